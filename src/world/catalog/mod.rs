//! Which of the given files belong together, judged by their paths.

mod names;
mod sides;
#[cfg(test)]
mod tests;

pub(crate) use names::{has_region_extension, is_litter, is_named_save, is_region_like, may_be_save};

use super::placement::{self, Family};
use crate::formats::lce;
use crate::model::name;
use crate::sorting::Sort;
use serde::Serialize;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Fewer loose regions than this are looked at one by one, not as a world.
const LOOSE_WORLD: usize = 4;

/// A file to open, by position in the list of paths.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Listed {
    pub file: usize,
    pub sides: Vec<usize>,
    /// Along x, y and z, if the name gives it.
    pub region: Option<[i32; 3]>,
    /// If the folder gives it.
    pub layer: Option<u8>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct ListedDimension {
    pub name: String,
    /// Chunks along a region's side, as far as the names tell.
    pub span: u32,
    /// By region, and then by layer.
    pub files: Vec<Listed>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct ListedWorld {
    pub folder: String,
    pub level: Option<usize>,
    pub dimensions: Vec<ListedDimension>,
}

#[derive(Debug, Default, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Catalog {
    pub worlds: Vec<ListedWorld>,
    /// Standalone NBT, copies and backups of regions, and every file that was given by itself.
    pub others: Vec<Listed>,
}

/// How the files were chosen.
#[derive(Clone, Copy, PartialEq)]
enum Selection {
    /// One by one, so each is listed whatever it is.
    Loose,
    /// As a folder, in which files that are none of our business are passed over.
    Folder,
}

/// What the region files of one dimension have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DimensionKey {
    world: String,
    name: String,
    family: Family,
    folder: String,
}

struct Dimension {
    key: DimensionKey,
    files: Vec<Listed>,
}

impl Catalog {
    /// `loose` says that the files were picked one by one, and not as a folder.
    pub(crate) fn of(paths: &[String], loose: bool) -> Self {
        let selection = if loose { Selection::Loose } else { Selection::Folder };
        let listed = sides::list(paths, selection);
        let bare_files_are_a_world = bare_regions(paths, &listed, selection) >= LOOSE_WORLD;
        let mut dimensions: BTreeMap<DimensionKey, Vec<Listed>> = BTreeMap::new();
        let mut others = Vec::new();
        let mut seen = HashSet::new();
        // Of two files with one path, the later is the one in the world.
        for entry in listed.into_iter().rev() {
            let path = &paths[entry.file];
            let may_join = bare_files_are_a_world || !is_bare(path, selection);
            if let Some(at) = placement::of(path).filter(|_| may_join && seen.insert(path)) {
                let key = DimensionKey { world: at.world, name: at.dimension, family: at.family, folder: at.folder };
                dimensions.entry(key).or_default().push(Listed { region: Some(at.region), ..entry });
            } else if selection == Selection::Loose || names::is_of_interest(path) {
                others.push(entry);
            }
        }
        others.reverse();
        Self { worlds: worlds(paths, dimensions), others }
    }
}

/// Whether a file was picked by itself, and neither a folder nor its name tells its dimension.
fn is_bare(path: &str, selection: Selection) -> bool {
    selection == Selection::Loose && !path.contains('/') && lce::split_name(path).is_none()
}

/// How many different bare files are named like regions of a world.
fn bare_regions(paths: &[String], listed: &[Listed], selection: Selection) -> usize {
    let bare = listed.iter().map(|entry| &paths[entry.file]).filter(|path| is_bare(path, selection));
    bare.filter(|path| placement::of(path).is_some()).collect::<HashSet<_>>().len()
}

/// Gathers dimensions into worlds, each with its `level.dat`.
fn worlds(paths: &[String], dimensions: BTreeMap<DimensionKey, Vec<Listed>>) -> Vec<ListedWorld> {
    let folders: HashSet<String> = dimensions.keys().map(|key| key.world.clone()).collect();
    let mut worlds: BTreeMap<String, Vec<Dimension>> = BTreeMap::new();
    for (key, mut files) in dimensions {
        files.order_by(|entry| (entry.region, entry.layer));
        let main = bukkit_main_world(&key.world).filter(|main| folders.contains(main));
        worlds.entry(main.unwrap_or_else(|| key.world.clone())).or_default().push(Dimension { key, files });
    }
    let levels = levels_by_folder(paths);
    let mut listed = Vec::new();
    for (folder, dimensions) in worlds {
        let level = levels.get(folder.as_str()).copied();
        listed.push(ListedWorld { folder, level, dimensions: named_apart(dimensions) });
    }
    listed
}

/// Bukkit keeps the nether and the end in worlds of their own, named after the main one.
fn bukkit_main_world(folder: &str) -> Option<String> {
    let main = folder.strip_suffix("_nether/").or_else(|| folder.strip_suffix("_the_end/"))?;
    Some(format!("{main}/"))
}

fn levels_by_folder(paths: &[String]) -> HashMap<&str, usize> {
    let levels = paths.iter().enumerate().filter(|(_, path)| name::file_name(path).eq_ignore_ascii_case("level.dat"));
    levels.map(|(file, path)| (name::folder(path), file)).collect()
}

/// Puts the overworld, the nether and the end first, and tells dimensions of one name apart.
fn named_apart(mut dimensions: Vec<Dimension>) -> Vec<ListedDimension> {
    // Where layouts coexist, the newer one is the deeper folder.
    dimensions.order_by(|Dimension { key, .. }| {
        (rank(&key.name), key.name.clone(), key.family, usize::MAX - key.folder.len())
    });
    let mut listed = Vec::new();
    let mut previous = None;
    for Dimension { key, files } in dimensions {
        let span = if matches!(key.family, Family::Split | Family::Voxel) { 16 } else { 32 };
        listed.push(ListedDimension { name: label(&key, previous.as_ref()), span, files });
        previous = Some(key);
    }
    listed
}

fn rank(dimension: &str) -> usize {
    const FIRST: [&str; 3] = ["overworld", "nether", "end"];
    FIRST.iter().position(|&known| known == dimension).unwrap_or(FIRST.len())
}

/// A dimension's name, with what sets it apart if the one before it has the same.
fn label(key: &DimensionKey, previous: Option<&DimensionKey>) -> String {
    let DimensionKey { name, family, folder, .. } = key;
    match previous.filter(|previous| previous.name == *name) {
        Some(namesake) if namesake.family == *family => format!("{name} (in /{folder})"),
        Some(_) => format!("{name} ({})", family.name()),
        None => name.clone(),
    }
}
