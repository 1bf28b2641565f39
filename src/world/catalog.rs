//! Which of the given files belong together, judged by their paths.

use crate::region::name;
use serde::Serialize;
use std::collections::HashMap;

/// A file to open, by position in the list of paths.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Listed {
    pub file: usize,
    pub sides: Vec<usize>,
}

/// Gives each side file to the regions beside it. One that no region takes is listed by itself.
pub(crate) fn group(paths: &[String]) -> Vec<Listed> {
    let mut listed = Vec::new();
    let mut owners: HashMap<(&str, Option<[i32; 3]>), Vec<usize>> = HashMap::new();
    for (file, path) in paths.iter().enumerate().filter(|(_, path)| name::side_file(path).is_none()) {
        owners.entry((name::folder(path), name::region(path))).or_default().push(listed.len());
        listed.push(Listed { file, sides: Vec::new() });
    }
    for (file, path) in paths.iter().enumerate() {
        let Some((chunk, _)) = name::side_file(path) else { continue };
        let of = |region| owners.get(&(name::folder(path), region));
        match of(Some([chunk.x >> 5, 0, chunk.z >> 5])).or(of(None)) {
            Some(owners) => owners.iter().for_each(|&owner| listed[owner].sides.push(file)),
            None => listed.push(Listed { file, sides: Vec::new() }),
        }
    }
    let metas: Vec<usize> = (0..paths.len()).filter(|&file| name::has_extension(&paths[file], "vxrm")).collect();
    for entry in listed.iter_mut().filter(|entry| name::has_extension(&paths[entry.file], "vxr")) {
        let above = metas.iter().filter(|&&meta| paths[entry.file].starts_with(name::folder(&paths[meta])));
        entry.sides.extend(above.max_by_key(|&&meta| name::folder(&paths[meta]).len()));
    }
    let used: Vec<usize> =
        metas.into_iter().filter(|meta| listed.iter().any(|entry| entry.sides.contains(meta))).collect();
    listed.retain(|entry| !used.contains(&entry.file));
    listed
}
