//! Where in a world a file belongs, judged by its path.

use super::catalog::Listed;
use super::files::{FileSet, Given};
use crate::formats::lce;
use crate::model::dimension::DimensionId;
use crate::model::name;

/// Files of different families can lie in one dimension, as after a conversion, and must not be mixed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    Anvil,
    SectorFile,
    Linear,
    McRegion,
    PocketMine,
    Split,
    Voxel,
}

impl Family {
    pub(crate) fn name(self) -> &'static str {
        ["Anvil", "SectorFile", "Linear", "McRegion", "PocketMine", "split", "Godot Voxel"][self as usize]
    }
}

pub(crate) struct Placement {
    /// The world's folder, with its closing slash.
    pub world: String,
    /// The folder of the world that it is played in, which for Bukkit's nether and end is another.
    pub main_world: String,
    pub dimension: DimensionId,
    /// The folder that holds the dimension's `region` folder.
    pub folder: String,
    pub family: Family,
    pub region: [i32; 3],
}

impl Placement {
    pub(crate) fn lies_beside_its_world(&self) -> bool {
        self.world != self.main_world
    }
}

/// Where a file's own path puts it. Only a file with exactly the name that the game gives it has a place; copies do not.
pub(super) fn of(path: &str) -> Option<Placement> {
    let file = name::file_name(path).to_ascii_lowercase();
    if let Some((dimension, region)) = lce::split_name(&file).filter(|_| file.len() == "gamedata_00000000".len()) {
        // The container is a folder to us: `GAMEDATA` beside the regions, or `N.dat` beside `N.sub`.
        let folder = name::folder(path);
        let world = folder.strip_suffix(".sub/").map_or(format!("{folder}GAMEDATA/"), |stem| format!("{stem}.dat/"));
        let dimension = DimensionId::numbered(if dimension == 2 { 1 } else { -i64::from(dimension) });
        return Some(Placement {
            folder: world.clone(),
            main_world: world.clone(),
            world,
            dimension,
            family: Family::Split,
            region,
        });
    }
    let (console_nether, file) = file.strip_prefix("dim-1").map_or((false, &file[..]), |rest| (true, rest));
    let (stem, extension) = file.rsplit_once('.')?;
    let coordinates = name::coordinates(file);
    let spelled = coordinates.iter().map(i32::to_string).collect::<Vec<_>>().join(".");
    let (family, region) = match (extension, stem.strip_suffix(&spelled)?, &coordinates[..]) {
        ("mca", "r." | "region.", &[x, z]) => (Family::Anvil, [x, 0, z]),
        ("mcr", "r." | "region.", &[x, z]) => (Family::McRegion, [x, 0, z]),
        ("mcapm", "r.", &[x, z]) => (Family::PocketMine, [x, 0, z]),
        ("linear", "r.", &[x, z]) => (Family::Linear, [x, 0, z]),
        ("sf", "", &[x, z]) => (Family::SectorFile, [x, 0, z]),
        ("vxr", "r.", &[x, y, z]) => (Family::Voxel, [x, y, z]),
        _ => return None,
    };
    let folder = name::dimension_folder(path);
    let (world, dimension) =
        if console_nether { (folder, DimensionId::numbered(-1)) } else { split_dimension(folder, family) };
    Some(Placement { world: world.into(), main_world: world.into(), dimension, folder: folder.into(), family, region })
}

/// The path with the name that the game would give the file, whatever a browser or a person added to it.
pub(crate) fn with_proper_name(path: &str) -> String {
    let Some([x, _, z]) = name::region(path).filter(|_| of(path).is_none()) else { return path.into() };
    format!("{}{}", name::folder(path), Family::of_name(path).file_name([x, z]))
}

/// A file's path, with the game's name if it was given by itself. In a folder, another name marks a copy.
pub(crate) fn as_the_game_names_it(files: &FileSet, listed: &Listed) -> String {
    if files.given == Given::Folder { files.path(listed).into() } else { with_proper_name(files.path(listed)) }
}

/// Parts a dimension's folder into the world's folder and the dimension's name.
pub(crate) fn split_dimension(folder: &str, family: Family) -> (&str, DimensionId) {
    let trimmed = folder.trim_end_matches('/');
    let (parent, last) = (name::folder(trimmed), name::file_name(trimmed));
    if family == Family::Voxel {
        let level = last.strip_prefix("lod").and_then(|level| level.parse::<u8>().ok());
        return level.map_or((folder, DimensionId::Lod(0)), |level| {
            (parent.strip_suffix("regions/").unwrap_or(parent), DimensionId::Lod(level))
        });
    }
    // A namespace and a path must follow, or the folder is just a world that is called so.
    let custom = trimmed
        .rmatch_indices("dimensions/")
        .find(|&(at, word)| (at == 0 || trimmed[..at].ends_with('/')) && trimmed[at + word.len()..].contains('/'));
    if let Some((at, word)) = custom {
        return (&folder[..at], DimensionId::named(&trimmed[at + word.len()..].replacen('/', ":", 1)));
    }
    match DimensionId::of_numbered_folder(last) {
        Some(id) => (parent, id),
        None if matches!(last, "overworld" | "the_nether" | "the_end") => (parent, DimensionId::named(last)),
        None => (folder, DimensionId::numbered(0)),
    }
}
