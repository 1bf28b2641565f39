//! Which of the given files belong together, judged by their paths.

mod names;
pub(crate) mod roles;
mod roots;
mod sides;
#[cfg(test)]
mod tests;

pub(crate) use names::{has_region_extension, is_litter, is_named_save, is_region_like, may_be_save};

use super::placement::{self, Family};
use crate::formats::lce;
use crate::model::dimension::DimensionId;
use crate::model::{Layer, name};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// Fewer loose regions than this are looked at one by one, not as a world.
const LOOSE_WORLD: usize = 4;
/// Before 1.7.6, since then, and from 26.1 on.
const PLAYER_FOLDERS: [&str; 3] = ["players/", "playerdata/", "players/data/"];
/// Where the game and Paper keep the seed from 26.1 on.
const GENERATOR_FILES: [&str; 2] =
    ["data/minecraft/world_gen_settings.dat", "dimensions/minecraft/overworld/data/minecraft/world_gen_settings.dat"];

/// A file to open, by position in the list of paths.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Listed {
    pub file: usize,
    pub sides: Vec<usize>,
    /// The region's x, y and z, if the file's name gives them.
    pub region: Option<[i32; 3]>,
    /// The layer, if the file's folder gives it.
    pub layer: Option<u8>,
}

impl Listed {
    /// The x and z of its region.
    pub(crate) fn key(&self) -> [i32; 2] {
        self.region.map_or([0, 0], |[x, _, z]| [x, z])
    }

    pub(crate) fn may_hold_terrain(&self) -> bool {
        self.layer.is_none_or(|layer| layer == Layer::BLOCK.0)
    }
}

/// The files of one dimension that are in one format and one folder.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct ListedDimension {
    #[cfg_attr(feature = "wasm", tsify(type = "string"))]
    pub id: DimensionId,
    /// The name to display, which is unique within the world.
    pub name: String,
    pub folder: String,
    #[serde(skip)]
    pub family: Family,
    /// An upgraded world keeps its `.mcr` files, which the game never reads again.
    pub is_leftover: bool,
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
    /// The file without which the game cannot open the world: `level.dat`, or the console save that should hold it.
    pub vital: Option<usize>,
    /// Its NBT files: players, maps, and a split console save's entities.
    pub data: Vec<usize>,
    #[serde(skip)]
    pub players: Vec<usize>,
    /// The file that holds the seed, where `level.dat` no longer does.
    #[serde(skip)]
    pub generator: Option<usize>,
    #[serde(skip)]
    pub other_files: roots::OtherFiles,
    pub dimensions: Vec<ListedDimension>,
}

impl ListedWorld {
    pub(crate) fn regions(&self) -> impl Iterator<Item = &Listed> {
        self.dimensions.iter().flat_map(|dimension| &dimension.files)
    }

    /// The files that may tell its seed.
    pub(crate) fn seed_holders(&self) -> impl Iterator<Item = usize> {
        self.level.into_iter().chain(self.generator)
    }

    /// Whether it is Bukkit's nether or end, without the world in which its players are kept.
    pub(crate) fn is_bukkit_dimension(&self) -> bool {
        bukkit_main_world(&self.folder).is_some()
    }
}

#[derive(Debug, Default, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Catalog {
    pub worlds: Vec<ListedWorld>,
    /// Standalone NBT, copies and backups of regions, and every file that was given by itself.
    pub others: Vec<Listed>,
}

/// How a set of files was given, which decides what the absence of a file means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Given {
    /// A folder or an archive, with all that it holds.
    Folder,
    /// Files that were picked one by one. Others may lie beside them unseen.
    Picked,
    /// One file, followed by every side file that lies beside it.
    OneFile,
}

/// What the region files of one dimension have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DimensionKey {
    world: String,
    id: DimensionId,
    family: Family,
    folder: String,
}

struct Dimension {
    key: DimensionKey,
    files: Vec<Listed>,
}

impl Catalog {
    /// Sorts paths into worlds. Picked files are always listed; in a folder, unrelated files are skipped.
    pub(crate) fn of(paths: &[String], given: Given) -> Self {
        let listed = sides::list(paths, given);
        let bare_files_are_a_world = bare_regions(paths, &listed, given) >= LOOSE_WORLD;
        let mut dimensions: BTreeMap<DimensionKey, Vec<Listed>> = BTreeMap::new();
        let mut others = Vec::new();
        let mut seen = HashSet::new();
        // Of two files with one path, the later is the one in the world.
        for entry in listed.into_iter().rev() {
            let path = &paths[entry.file];
            let may_join = bare_files_are_a_world || !is_bare(path, given);
            if let Some(at) = placement::of(path).filter(|_| may_join && seen.insert(path)) {
                let key = DimensionKey { world: at.world, id: at.dimension, family: at.family, folder: at.folder };
                dimensions.entry(key).or_default().push(Listed { region: Some(at.region), ..entry });
            } else if given != Given::Folder || names::is_of_interest(path) {
                others.push(entry);
            }
        }
        others.reverse();
        if given == Given::Folder {
            let known = dimensions.keys().map(|key| key.world.clone()).collect::<BTreeSet<_>>();
            for world in roots::bare_roots(paths, &known) {
                let key =
                    DimensionKey { folder: world.clone(), world, id: DimensionId::Overworld, family: Family::Anvil };
                dimensions.insert(key, Vec::new());
            }
        }
        let mut worlds = worlds(paths, dimensions, &others);
        if given != Given::OneFile {
            roots::share_out(paths, &mut worlds);
        }
        Self { worlds, others }
    }
}

/// Whether a file was picked by itself, and neither a folder nor its name tells its dimension.
fn is_bare(path: &str, given: Given) -> bool {
    given != Given::Folder && !path.contains('/') && lce::split_name(path).is_none()
}

/// How many different bare files are named like regions of a world.
fn bare_regions(paths: &[String], listed: &[Listed], given: Given) -> usize {
    let bare = listed.iter().map(|entry| &paths[entry.file]).filter(|path| is_bare(path, given));
    bare.filter(|path| placement::of(path).is_some()).collect::<HashSet<_>>().len()
}

/// Gathers dimensions into worlds, each with its `level.dat`.
fn worlds(paths: &[String], dimensions: BTreeMap<DimensionKey, Vec<Listed>>, others: &[Listed]) -> Vec<ListedWorld> {
    let folders: HashSet<String> = dimensions.keys().map(|key| key.world.clone()).collect();
    let mut worlds: BTreeMap<String, Vec<Dimension>> = BTreeMap::new();
    for (key, mut files) in dimensions {
        files.sort_by_key(|entry| (entry.region, entry.layer));
        let main = bukkit_main_world(&key.world).filter(|main| folders.contains(main));
        worlds.entry(main.unwrap_or_else(|| key.world.clone())).or_default().push(Dimension { key, files });
    }
    let listed = |(folder, dimensions)| listed_world(folder, named_apart(dimensions), paths, others);
    worlds.into_iter().map(listed).collect()
}

fn listed_world(folder: String, dimensions: Vec<ListedDimension>, paths: &[String], others: &[Listed]) -> ListedWorld {
    let (mut level, mut save, mut data, mut players) = (None, None, Vec::new(), Vec::new());
    for &Listed { file, .. } in others {
        // A console save is its world's folder, and is still a file only if it could not be unpacked.
        if folder.strip_suffix('/') == Some(&paths[file]) {
            save = Some(file);
        }
        let Some(inner) = paths[file].strip_prefix(&folder).map(str::to_ascii_lowercase) else { continue };
        if inner == "level.dat" {
            level = Some(file);
        }
        if inner.ends_with(".dat") {
            data.push(file);
            players.extend(PLAYER_FOLDERS.contains(&name::folder(&inner)).then_some(file));
        }
    }
    let generator = data.iter().copied().find(|&file| GENERATOR_FILES.contains(&&paths[file][folder.len()..]));
    ListedWorld {
        folder,
        level,
        vital: level.or(save),
        data,
        players,
        generator,
        other_files: Default::default(),
        dimensions,
    }
}

/// Bukkit keeps the nether and the end in worlds of their own, named after the main one.
fn bukkit_main_world(folder: &str) -> Option<String> {
    let main = folder.strip_suffix("_nether/").or_else(|| folder.strip_suffix("_the_end/"))?;
    Some(format!("{main}/"))
}

/// Puts the overworld, the nether and the end first, and tells dimensions of one name apart.
fn named_apart(mut dimensions: Vec<Dimension>) -> Vec<ListedDimension> {
    // Where layouts coexist, the newer one is the deeper folder.
    dimensions.sort_by_cached_key(|Dimension { key, .. }| (key.id.clone(), key.family, usize::MAX - key.folder.len()));
    let mut listed = Vec::new();
    let mut previous: Option<DimensionKey> = None;
    for Dimension { key, files } in dimensions {
        let span = if matches!(key.family, Family::Split | Family::Voxel) { 16 } else { 32 };
        let namesake = previous.as_ref().filter(|previous| previous.id == key.id);
        listed.push(ListedDimension {
            id: key.id.clone(),
            name: label(&key, namesake),
            folder: key.folder.clone(),
            family: key.family,
            is_leftover: key.family == Family::McRegion && namesake.is_some(),
            span,
            files,
        });
        previous = Some(key);
    }
    listed
}

/// A dimension's name, with what sets it apart if the one before it has the same.
fn label(key: &DimensionKey, namesake: Option<&DimensionKey>) -> String {
    let name = key.id.short();
    match namesake {
        Some(namesake) if namesake.family == key.family => format!("{name} (in /{})", key.folder),
        Some(_) => format!("{name} ({})", key.family.name()),
        None => name,
    }
}
