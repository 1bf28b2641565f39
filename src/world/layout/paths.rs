//! The paths at which the game expects its files. Every folder ends with a slash, or is empty.

use super::bukkit;
use super::placement::Family;
use crate::formats::lce;
use crate::model::area::RegionKey;
use crate::model::dimension::DimensionId;
use crate::model::{Layer, name};

pub(crate) const LEVEL: &str = "level.dat";
/// From 26.1 on: in the world's folder, or on Paper in each dimension's.
pub(crate) const GENERATOR: &str = "data/minecraft/world_gen_settings.dat";
pub(crate) const DATA_PACKS: &str = "datapacks/";
/// From 26.1 on, the game's own dimensions lie here.
pub(crate) const OWN_DIMENSIONS: &str = "dimensions/minecraft/";
/// Lies in an output folder for as long as that is being written.
pub(crate) const UNFINISHED: &str = "SECTORSCOPE-UNFINISHED.txt";

impl Family {
    /// The family that a file's ending names, whatever else its name holds.
    pub(crate) fn of_name(path: &str) -> Self {
        let others = [Self::SectorFile, Self::McRegion, Self::PocketMine, Self::Linear];
        others.into_iter().find(|family| name::has_extension(path, family.extension())).unwrap_or(Self::Anvil)
    }

    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Anvil => "mca",
            Self::SectorFile => "sf",
            Self::Linear => "linear",
            Self::McRegion | Self::Split => "mcr",
            Self::PocketMine => "mcapm",
            Self::Voxel => "vxr",
        }
    }

    pub(crate) fn file_name(self, [x, z]: RegionKey) -> String {
        format!("{}{x}.{z}.{}", if self == Self::SectorFile { "" } else { "r." }, self.extension())
    }

    /// The folder of a layer, inside its dimension's.
    pub(crate) fn layer_folder(self, layer: Layer) -> String {
        format!("{}/", if self == Self::SectorFile { "sectors" } else { layer.folder().unwrap_or("region") })
    }

    /// The path of one layer of a region, in a dimension's folder.
    pub(crate) fn path(self, dimension: &str, layer: Layer, region: RegionKey) -> String {
        format!("{dimension}{}{}", self.layer_folder(layer), self.file_name(region))
    }

    /// Every file that a region may have, each with its layer. `None` stands for a file of all layers.
    pub(crate) fn paths(self, dimension: &str, region: RegionKey) -> Vec<(Option<Layer>, String)> {
        let of = |layer| (Some(layer), self.path(dimension, layer, region));
        match self {
            Self::SectorFile => vec![(None, self.path(dimension, Layer::BLOCK, region))],
            Self::McRegion | Self::PocketMine => vec![of(Layer::BLOCK)],
            Self::Anvil | Self::Linear => Layer::KNOWN.map(of).into(),
            Self::Split | Self::Voxel => Vec::new(),
        }
    }
}

/// The path of another region of the dimension that `sample` is of, in its folder and named like it.
pub(crate) fn sibling(sample: &str, [x, z]: RegionKey) -> Option<String> {
    let (folder, file) = (name::folder(sample), name::file_name(sample));
    if let Some((dimension, _)) = lce::split_name(file) {
        return Some(format!(
            "{folder}{}{dimension:04x}{:02x}{:02x}",
            &file[.."GAMEDATA_".len()],
            i8::try_from(x).ok()?,
            i8::try_from(z).ok()?
        ));
    }
    let (prefix, _) = file.split_once('.').filter(|_| name::coordinates(file).len() == 2)?;
    Some(format!("{folder}{prefix}.{x}.{z}.{}", Family::of_name(file).extension()))
}

/// How a world names its dimensions' folders.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum DimensionFolders {
    /// The overworld in the world's own folder, and `DIM-1` and `DIM1`.
    Numbered,
    /// All under `dimensions/`, as from 26.1 on.
    Named,
}

/// A dimension's folder, inside its world's.
pub(crate) fn dimension_folder(dimension: &DimensionId, folders: DimensionFolders) -> String {
    match (dimension, folders) {
        (DimensionId::Overworld, DimensionFolders::Numbered) | (DimensionId::Lod(_), _) => String::new(),
        (DimensionId::Nether, DimensionFolders::Numbered) => "DIM-1/".into(),
        (DimensionId::End, DimensionFolders::Numbered) => "DIM1/".into(),
        (DimensionId::Numbered(_), _) => format!("{dimension}/"),
        (DimensionId::Folder(folder), _) => format!("{folder}/"),
        _ => format!("dimensions/{}/", dimension.to_string().replacen(':', "/", 1)),
    }
}

/// The `DataVersion` of 26.1, which reads every dimension from `dimensions/`.
pub(crate) const NAMED_FOLDERS: i32 = 4786;

/// Where the game of a version keeps the files that are named by a player's UUID.
pub(crate) fn player_folder(data_version: Option<i32>) -> &'static str {
    if data_version >= Some(NAMED_FOLDERS) { "players/data/" } else { "playerdata/" }
}

/// The folder that holds a folder.
pub(crate) fn parent(folder: &str) -> &str {
    name::folder(folder.strip_suffix('/').unwrap_or(folder))
}

/// A folder's own name.
pub(crate) fn folder_name(folder: &str) -> &str {
    name::file_name(folder.trim_end_matches('/'))
}

/// The folders that hold a path, the innermost first. The last is the empty one.
pub(crate) fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name::folder(path)), |folder| (!folder.is_empty()).then(|| parent(folder)))
}

/// A path as seen from a folder, with a `../` for each step up.
pub(crate) fn relative(folder: &str, path: &str) -> String {
    let from = |(steps, above)| Some(format!("{}{}", "../".repeat(steps), path.strip_prefix::<&str>(above)?));
    ancestors(folder).enumerate().find_map(from).unwrap_or_else(|| path.into())
}

/// The path that a file in or around the world `from` would have with the world `to`. `None` above `to`'s top.
pub(crate) fn moved(path: &str, from: &str, to: &str) -> Option<String> {
    let mut beside = bukkit::worlds_beside(from).zip(bukkit::worlds_beside(to));
    let mut above = ancestors(from).zip(ancestors(to));
    let rebased = |old: &str, new: &str| Some(format!("{new}{}", path.strip_prefix(old)?));
    beside.find_map(|(old, new)| rebased(&old, &new)).or_else(|| above.find_map(|(old, new)| rebased(old, new)))
}

/// Whether a folder of this name is only a part of a world, so that it belongs with those that came with it.
#[cfg(feature = "wasm")]
pub(crate) fn is_part_of_a_world(folder: &str) -> bool {
    !name::dimension_folder(&format!("{folder}/")).starts_with(folder)
        || DimensionId::of_numbered_folder(folder).is_some()
        || bukkit::split(folder).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_told_from_its_world_and_found_again_with_another() {
        let paths = ["s/w/level.dat", "s/w_nether/uid.dat", "s/ops.json", "options.txt"];
        let told = ["level.dat", "../w_nether/uid.dat", "../ops.json", "../../options.txt"];
        assert_eq!(paths.map(|path| relative("s/w/", path)), told);
        let found = [Some("old/level.dat"), Some("old_nether/uid.dat"), Some("ops.json"), None];
        assert_eq!(paths.map(|path| moved(path, "s/w/", "old/")), found.map(|path| path.map(String::from)));
    }
}
