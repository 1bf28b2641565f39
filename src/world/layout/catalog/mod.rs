//! Which of the given files belong together, judged by their paths.

mod names;
pub(crate) mod roles;
mod roots;
mod sides;
#[cfg(test)]
mod tests;

pub(crate) use names::{
    has_region_extension, is_archive, is_litter, is_named_save, is_never_empty, is_region_like, may_be_save,
};

use super::placement::{self, Family};
use crate::formats::lce;
use crate::model::dimension::DimensionId;
use crate::model::{Layer, name};
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::paths::DimensionFolders;
use crate::world::layout::world_folders::WorldFolders;
use crate::world::layout::{bukkit, paths};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// Fewer loose regions than this are looked at one by one, not as a world.
const LOOSE_WORLD: usize = 4;
/// Before 1.7.6, since then, and from 26.1 on.
const PLAYER_FOLDERS: [&str; 3] = ["players/", "playerdata/", "players/data/"];

/// How the names of players' files start on the consoles that have no folder for them.
const CONSOLE_PLAYERS: [&str; 3] = ["p_", "n_", "players_"];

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
    /// The game never reads it again: the `.mcr` files of an upgraded world, or the folders from before 26.1.
    pub is_leftover: bool,
    /// Chunks along a region's side, as far as the names tell.
    pub span: u32,
    /// By region, and then by layer.
    pub files: Vec<Listed>,
}

#[derive(Debug, Default, Serialize)]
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
    /// The file that holds the overworld's seed, where `level.dat` no longer does.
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
        let generators = self.other_files.documents.iter().filter(|(role, _)| *role == Role::Generator);
        // On Paper the other dimensions have a copy. A plugin's may have a seed of its own, so they come last.
        let others = generators.map(|&(_, position)| position).filter(|&position| Some(position) != self.generator);
        self.level.into_iter().chain(self.generator).chain(others)
    }

    /// Whether it is Bukkit's nether or end, without the world in which its players are kept.
    pub(crate) fn is_bukkit_dimension(&self) -> bool {
        let is_its_own =
            |dimension: &ListedDimension| dimension.id == DimensionId::Overworld && !dimension.files.is_empty();
        bukkit::split(&self.folder).is_some() && self.players.is_empty() && !self.dimensions.iter().any(is_its_own)
    }
}

#[derive(Debug, Default, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Catalog {
    pub worlds: Vec<ListedWorld>,
    /// Standalone NBT, copies and backups of regions, and every file that was given by itself.
    pub others: Vec<Listed>,
    /// The `level.dat`s and players that were given by themselves, which get the checks that they would get in a world.
    #[serde(skip)]
    pub lone_documents: Option<ListedWorld>,
    #[serde(skip)]
    pub folders: WorldFolders,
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
    main_world: String,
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
        let (listed, folders) = (sides::list(paths, given), WorldFolders::of(paths));
        let bare_files_are_a_world = bare_regions(paths, &listed, given) >= LOOSE_WORLD;
        let mut dimensions: BTreeMap<DimensionKey, Vec<Listed>> = BTreeMap::new();
        let mut others = Vec::new();
        let mut seen = HashSet::new();
        // Of two files with one path, the later is the one in the world.
        for entry in listed.into_iter().rev() {
            let path = &paths[entry.file];
            let may_join = bare_files_are_a_world || !is_bare(path, given);
            if let Some(at) = folders.place(path).filter(|_| may_join && seen.insert(path)) {
                let key = DimensionKey {
                    world: at.world,
                    main_world: at.main_world,
                    id: at.dimension,
                    family: at.family,
                    folder: at.folder,
                };
                dimensions.entry(key).or_default().push(Listed { region: Some(at.region), ..entry });
            } else if given != Given::Folder || names::is_of_interest(path) {
                others.push(entry);
            }
        }
        others.reverse();
        if given == Given::Folder {
            let known = dimensions.keys().map(|key| key.world.clone()).collect::<BTreeSet<_>>();
            for world in roots::bare_roots(paths, &known, &folders) {
                dimensions.insert(empty_overworld(world, paths), Vec::new());
            }
        }
        let mut worlds = worlds(paths, dimensions, &others);
        if given != Given::OneFile {
            roots::share_out(paths, &mut worlds, &folders);
        }
        let lone_documents = roots::lone_documents(paths, &worlds).filter(|_| given != Given::Folder);
        Self { worlds, others, lone_documents, folders }
    }

    /// The worlds, and then the documents that were given without one.
    pub(crate) fn checked_worlds(&self) -> impl Iterator<Item = &ListedWorld> {
        self.worlds.iter().chain(&self.lone_documents)
    }
}

/// Whether a world has the folders that came with 26.1.
fn has_named_folders(world: &str, all: &[String]) -> bool {
    let overworld_data = format!("{}overworld/data/minecraft/", paths::OWN_DIMENSIONS);
    let mut inner = all.iter().filter_map(|path| path.strip_prefix(world));
    inner.any(|inner| {
        inner == paths::GENERATOR || inner.starts_with(&overworld_data) || inner.starts_with("players/data/")
    })
}

/// The overworld of a world that has no region file.
fn empty_overworld(world: String, all: &[String]) -> DimensionKey {
    let folders = if has_named_folders(&world, all) { DimensionFolders::Named } else { DimensionFolders::Numbered };
    let folder = format!("{world}{}", paths::dimension_folder(&DimensionId::Overworld, folders));
    DimensionKey { main_world: world.clone(), world, id: DimensionId::Overworld, family: Family::Anvil, folder }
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
        let world = if folders.contains(&key.main_world) { &key.main_world } else { &key.world };
        worlds.entry(world.clone()).or_default().push(Dimension { key, files });
    }
    let listed = |(folder, dimensions): (String, _)| {
        let dimensions = named_apart(dimensions, &folder, paths);
        listed_world(folder, dimensions, paths, others)
    };
    worlds.into_iter().map(listed).collect()
}

fn listed_world(folder: String, dimensions: Vec<ListedDimension>, paths: &[String], others: &[Listed]) -> ListedWorld {
    let (mut level, mut save, mut data, mut players) = (None, None, Vec::new(), Vec::new());
    let is_console = dimensions.iter().all(|dimension| {
        dimension.files.iter().all(|listed| listed.layer.is_none()) && dimension.family != Family::SectorFile
    });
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
            let is_a_consoles = is_console && CONSOLE_PLAYERS.iter().any(|prefix| inner.starts_with(prefix));
            let is_salvaged = is_console && inner.starts_with("salvaged/") && inner.ends_with("-player.dat");
            players.extend(
                (PLAYER_FOLDERS.contains(&name::folder(&inner)) || is_a_consoles || is_salvaged).then_some(file),
            );
        }
    }
    let at = |home: &str| {
        data.iter().copied().find(|&file| paths[file][folder.len()..].strip_prefix(home) == Some(paths::GENERATOR))
    };
    let generator = at(&paths::dimension_folder(&DimensionId::Overworld, DimensionFolders::Named)).or_else(|| at(""));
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

/// Puts the overworld, the nether and the end first, and tells dimensions of one name apart.
fn named_apart(mut dimensions: Vec<Dimension>, world: &str, all: &[String]) -> Vec<ListedDimension> {
    // Where layouts coexist, the newer one is the deeper folder.
    dimensions.sort_by_cached_key(|Dimension { key, .. }| (key.id.clone(), key.family, usize::MAX - key.folder.len()));
    let is_named =
        |folder: &str| folder.strip_prefix(world).is_some_and(|inner| inner.starts_with(paths::OWN_DIMENSIONS));
    let mut listed: Vec<ListedDimension> = Vec::new();
    let mut previous: Option<DimensionKey> = None;
    for Dimension { key, files } in dimensions {
        let span = if matches!(key.family, Family::Split | Family::Voxel) { 16 } else { 32 };
        let namesake = previous.as_ref().filter(|previous| previous.id == key.id);
        let has_successor = listed.iter().any(|other| other.id == key.id && is_named(&other.folder));
        let is_of_old_layout = has_successor && !is_named(&key.folder) && has_named_folders(world, all);
        listed.push(ListedDimension {
            id: key.id.clone(),
            name: label(&key, namesake),
            folder: key.folder.clone(),
            family: key.family,
            is_leftover: is_of_old_layout || (key.family == Family::McRegion && namesake.is_some()),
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
