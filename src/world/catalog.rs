//! Which of the given files belong together, judged by their paths.

use super::placement::{self, Family};
use crate::formats::{lce, nbt_file};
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

/// What macOS leaves in folders and archives.
pub(crate) fn is_litter(path: &str) -> bool {
    path.split('/').any(|part| part == "__MACOSX" || part == ".DS_Store" || part.starts_with("._"))
}

/// Whether a file has one of the names that consoles give their saves.
pub(crate) fn is_named_save(path: &str) -> bool {
    let file = name::file_name(path).to_ascii_lowercase();
    let (stem, extension) = file.rsplit_once('.').unwrap_or((&file, ""));
    let usual = ["gamedata", "savegame", "savedata"].iter().any(|prefix| stem.starts_with(prefix))
        && lce::split_name(path).is_none();
    (usual && matches!(extension, "" | "dat" | "bin" | "ms")) || matches!(extension, "wii" | "mcs")
}

/// Whether a file in a folder is worth reading to find out. Some consoles name a save by its date.
pub(crate) fn may_be_save(path: &str) -> bool {
    let stem = name::file_name(path).trim_end_matches(".dat");
    is_named_save(path) || (stem.len() >= 6 && stem.bytes().all(|byte| byte.is_ascii_digit()))
}

const REGION_EXTENSIONS: [&str; 5] = ["mca", "mcr", "sf", "linear", "vxr"];

/// A region under any name, but not a leftover with a further extension.
pub(crate) fn has_region_extension(path: &str) -> bool {
    let last = name::file_name(path).rsplit_once('.').map_or("", |(_, last)| last);
    REGION_EXTENSIONS.iter().any(|extension| last.eq_ignore_ascii_case(extension))
}

/// A region, or a copy that a server or a person set aside.
pub(crate) fn is_region_like(path: &str) -> bool {
    let last = path.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
    let set_aside = ["backup", "bak", "old", "orig", "corrupt", "broken"].iter().any(|word| last.starts_with(word))
        || last.parse::<i64>().is_ok();
    let copy = set_aside && REGION_EXTENSIONS.iter().any(|extension| name::has_extension(path, extension));
    has_region_extension(path) || copy || lce::split_name(path).is_some()
}

impl Catalog {
    /// `loose` files were picked one by one, so each is listed whatever it is. In a folder, files
    /// that are none of our business are passed over.
    pub(crate) fn of(paths: &[String], loose: bool) -> Self {
        let mut catalog = Self::default();
        let mut dimensions: BTreeMap<_, Vec<Listed>> = BTreeMap::new();
        let mut seen = HashSet::new();
        let mut listed = with_side_files(paths, loose);
        let bare =
            |entry: &Listed| loose && !paths[entry.file].contains('/') && lce::split_name(&paths[entry.file]).is_none();
        let placed: HashSet<_> = listed
            .iter()
            .filter(|entry| bare(entry))
            .map(|entry| &paths[entry.file])
            .filter(|path| placement::of(path).is_some())
            .collect();
        // Of two files with one path, the later is the one in the world.
        while let Some(entry) = listed.pop() {
            let path = &paths[entry.file];
            match placement::of(path).filter(|_| (!bare(&entry) || placed.len() >= LOOSE_WORLD) && seen.insert(path)) {
                Some(at) => dimensions
                    .entry((at.world, at.dimension, at.family, at.folder))
                    .or_default()
                    .push(Listed { region: Some(at.region), ..entry }),
                None if loose
                    || is_region_like(path)
                    || may_be_save(path)
                    || nbt_file::is_named(path)
                    || name::has_extension(path, "zip") =>
                {
                    catalog.others.push(entry)
                }
                None => {}
            }
        }
        catalog.others.reverse();
        let roots: HashSet<String> = dimensions.keys().map(|key| key.0.clone()).collect();
        let mut worlds: BTreeMap<String, Vec<_>> = BTreeMap::new();
        for ((world, name, family, folder), mut files) in dimensions {
            // Bukkit keeps the nether and the end in worlds of their own.
            let main =
                ["_nether/", "_the_end/"].iter().find_map(|suffix| Some(format!("{}/", world.strip_suffix(suffix)?)));
            files.order_by(|entry| (entry.region, entry.layer));
            worlds
                .entry(main.filter(|main| roots.contains(main)).unwrap_or(world))
                .or_default()
                .push((name, family, folder, files));
        }
        let positions: HashMap<String, usize> = paths
            .iter()
            .zip(0..)
            .filter(|(path, _)| name::file_name(path).eq_ignore_ascii_case("level.dat"))
            .map(|(path, file)| (name::folder(path).to_owned(), file))
            .collect();
        catalog.worlds = worlds
            .into_iter()
            .map(|(folder, found)| ListedWorld {
                level: positions.get(&folder).copied(),
                dimensions: named_apart(found),
                folder,
            })
            .collect();
        catalog
    }
}

/// Puts the overworld, the nether and the end first, and tells dimensions of one name apart.
fn named_apart(mut found: Vec<(String, Family, String, Vec<Listed>)>) -> Vec<ListedDimension> {
    let rank = |name: &str| ["overworld", "nether", "end"].iter().position(|&known| known == name).unwrap_or(3);
    // Where layouts coexist, the newer one is the deeper folder.
    found.order_by(|(name, family, folder, _)| (rank(name), name.clone(), *family, usize::MAX - folder.len()));
    let mut previous: Option<(String, Family)> = None;
    let dimension = |(name, family, folder, files): (String, Family, String, _)| {
        let label = match previous.replace((name.clone(), family)) {
            Some(before) if before == (name.clone(), family) => format!("{name} (in /{folder})"),
            Some((before, _)) if before == name => format!("{name} ({})", family.name()),
            _ => name,
        };
        ListedDimension {
            name: label,
            span: if matches!(family, Family::Split | Family::Voxel) { 16 } else { 32 },
            files,
        }
    };
    found.into_iter().map(dimension).collect()
}

/// Gives each side file to the regions that it may belong to.
fn with_side_files(paths: &[String], loose: bool) -> Vec<Listed> {
    let is_side = |path: &str| name::side_file_region(path).is_some() || name::has_extension(path, "vxrm");
    let present = || paths.iter().enumerate().filter(|(_, path)| !is_litter(path));
    let entry = |file: usize| Listed {
        file,
        sides: Vec::new(),
        region: name::region(&paths[file]),
        layer: name::layer_of_folder(&paths[file]).map(|layer| layer.0),
    };
    let mut listed: Vec<Listed> = present().filter(|(_, path)| !is_side(path)).map(|(file, _)| entry(file)).collect();
    let mut owners: HashMap<(&str, Option<[i32; 3]>), Vec<usize>> = HashMap::new();
    for (position, entry) in listed
        .iter()
        .enumerate()
        .filter(|(_, entry)| is_region_like(&paths[entry.file]) || !paths[entry.file].contains('.'))
    {
        owners.entry((name::folder(&paths[entry.file]), entry.region)).or_default().push(position);
    }
    let mut sides: Vec<_> = present().filter(|(_, path)| is_side(path)).collect();
    // A later side file replaces an earlier one, so the nearest meta.vxrm must come last.
    sides.order_by(|(_, path)| name::folder(path).len());
    for (file, path) in sides {
        let folder = name::folder(path);
        let takers: Vec<usize> = match name::side_file_region(path) {
            Some(region) => {
                owners.get(&(folder, Some(region))).or(owners.get(&(folder, None))).cloned().unwrap_or_default()
            }
            None => (0..listed.len())
                .filter(|&at| {
                    paths[listed[at].file].starts_with(folder) && name::has_extension(&paths[listed[at].file], "vxr")
                })
                .collect(),
        };
        takers.iter().for_each(|&taker| listed[taker].sides.push(file));
        if takers.is_empty() && loose {
            listed.push(entry(file));
        }
    }
    listed
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each dimension as `world|name|files`, then the other files.
    fn outline(paths: &str, loose: bool) -> Vec<String> {
        let paths: Vec<String> = paths.split_whitespace().map(Into::into).collect();
        let catalog = Catalog::of(&paths, loose);
        let dimensions = catalog.worlds.iter().flat_map(|world| {
            world.dimensions.iter().map(|d| format!("{}|{}|{}", world.folder, d.name, d.files.len()))
        });
        dimensions.chain(catalog.others.iter().map(|other| paths[other.file].clone())).collect()
    }

    #[test]
    fn every_layout_gives_its_dimensions() {
        let cases: [(&str, &[&str]); 9] = [
            (
                "w/region/r.0.0.mca w/poi/r.0.0.mca w/DIM-1/region/r.0.0.mca w/DIM7/region/r.0.0.mca",
                &["w/|overworld|2", "w/|nether|1", "w/|DIM7|1"],
            ),
            (
                "s/w/region/r.0.0.mca s/w_the_end/DIM1/region/r.0.0.mca s/hub/region/r.0.0.mca",
                &["s/hub/|overworld|1", "s/w/|overworld|1", "s/w/|end|1"],
            ),
            (
                "w/dimensions/minecraft/the_nether/region/r.0.0.mca w/dimensions/mod/a/b/region/r.0.0.mca",
                &["w/|nether|1", "w/|mod:a/b|1"],
            ),
            (
                "w/region/r.0.0.mca w/dimensions/minecraft/overworld/region/r.0.0.mca",
                &["w/|overworld|1", "w/|overworld (in /w/)|1"],
            ),
            (
                "region/r.0.0.mca region/r.0.0.mcr sectors/0.0.sf",
                &["|overworld|1", "|overworld (SectorFile)|1", "|overworld (McRegion)|1"],
            ),
            ("the_end/entities/r.0.0.mca __MACOSX/the_end/._r.0.0.mca the_end/region/._r.0.0.mca", &["|end|1"]),
            (
                "save.wii/r.0.0.mcr save.wii/DIM-1r.0.0.mcr save.wii/DIM1/r.0.0.mcr",
                &["save.wii/|overworld|1", "save.wii/|nether|1", "save.wii/|end|1"],
            ),
            (
                "1.dat/level.dat 1.sub/GAMEDATA_0001ff00 1.sub/GAMEDATA_00020000",
                &["1.dat/|nether|1", "1.dat/|end|1", "1.dat/level.dat"],
            ),
            (
                "g/meta.vxrm g/regions/lod0/r.0.1.0.vxr g/regions/lod1/r.0.0.0.vxr g/icon.png",
                &["g/|LOD 0|1", "g/|LOD 1|1"],
            ),
        ];
        for (paths, expected) in cases {
            assert_eq!(outline(paths, false), expected);
        }
    }

    #[test]
    fn copies_are_not_part_of_the_world_and_a_few_loose_files_are_no_world() {
        assert_eq!(
            outline("region/r.0.0.mca region/r.0.0.mca.1.backup", false),
            ["|overworld|1", "region/r.0.0.mca.1.backup"]
        );
        assert_eq!(outline("r.0.0.mca a.png c.99.0.mcc c.1.0.mcc", true), ["r.0.0.mca", "a.png", "c.99.0.mcc"]);
        assert_eq!(outline("r.0.0.mca r.0.1.mca r.0.2.mca r.0.3.mca r.0.0.mca", true), ["|overworld|4", "r.0.0.mca"]);
    }

    #[test]
    fn a_side_file_goes_to_the_region_in_its_own_folder() {
        let paths = ["region/r.-1.0.mca", "entities/r.-1.0.mca", "entities/c.-1.5.mcc"].map(String::from);
        let files = &Catalog::of(&paths, false).worlds[0].dimensions[0].files;
        assert_eq!([&files[0].sides, &files[1].sides], [&vec![], &vec![2]]);
    }
}
