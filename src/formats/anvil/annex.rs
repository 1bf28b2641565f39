//! The files in which old Paper servers keep the heaviest part of a chunk, and the list of them.

use super::GEOMETRY;
use super::table::SLOTS;
use crate::formats::Region;
use crate::model::{Annex, Format, Layer, name};
use std::collections::BTreeMap;

/// Paper wrote them for terrain only.
pub(crate) fn may_have(region: &Region) -> bool {
    region.layout.format == Format::Anvil && region.layout.layer == Some(Layer::BLOCK)
}

fn list_name([x, _, z]: [i32; 3]) -> String {
    format!("r.{x}.{z}.oversized.nbt")
}

fn annex_name(region: [i32; 3], index: u32) -> String {
    let [x, _, z] = GEOMETRY.absolute(region, index);
    format!("r.{}.{}_oversized_{x}_{z}.nbt", region[0], region[2])
}

/// The name of each slot's annex, by table index. The file may be missing.
pub(crate) fn names(region: &Region) -> BTreeMap<u32, String> {
    let Some(home) = region.layout.named.filter(|_| may_have(region)) else { return BTreeMap::new() };
    let side_files = &region.input.side_files;
    let supplied =
        side_files.keys().filter_map(|file| Some((name::annex(file).filter(|found| found.0 == home)?.1, file.clone())));
    let mut supplied: BTreeMap<u32, String> = supplied.collect();
    match side_files.get(&list_name(home)) {
        Some(list) => {
            let marked = (0..SLOTS).zip(list).filter(|&(_, &mark)| mark == 1);
            marked
                .map(|(index, _)| (index, supplied.remove(&index).unwrap_or_else(|| annex_name(home, index))))
                .collect()
        }
        // The server reads no annex that its list does not mark.
        None if region.input.whole_folder => BTreeMap::new(),
        None => supplied,
    }
}

/// Adds a record's annex to the side files of a result, and marks it in their list.
pub(crate) fn carry(
    from: &Region,
    annex: &Annex,
    to: [i32; 3],
    index: u32,
    side_files: &mut BTreeMap<String, Vec<u8>>,
) {
    if let Some(bytes) = from.input.side_files.get(&annex.name) {
        let name =
            if name::annex(&annex.name) == Some((to, index)) { annex.name.clone() } else { annex_name(to, index) };
        side_files.insert(name, bytes.clone());
    }
    side_files.entry(list_name(to)).or_insert_with(|| vec![0; SLOTS as usize])[index as usize] = 1;
}
