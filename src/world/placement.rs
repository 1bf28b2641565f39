//! Where in a world a file belongs, judged by its path.

use crate::formats::lce;
use crate::model::name;

/// Files of different families can lie in one dimension, as after a conversion, and must not be mixed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Family {
    Anvil,
    SectorFile,
    Linear,
    McRegion,
    Split,
    Voxel,
}

impl Family {
    pub(super) fn name(self) -> &'static str {
        ["Anvil", "SectorFile", "Linear", "McRegion", "split", "Godot Voxel"][self as usize]
    }
}

pub(super) struct Placement {
    /// The world's folder, with its closing slash.
    pub world: String,
    pub dimension: String,
    /// The folder that holds the dimension's `region` folder.
    pub folder: String,
    pub family: Family,
    pub region: [i32; 3],
}

impl Placement {
    /// The folder of the world that it is played in. Bukkit keeps the nether and the end in worlds of their own.
    pub(super) fn main_world(&self) -> String {
        let suffix = match self.dimension.as_str() {
            "nether" => "_nether/",
            "end" => "_the_end/",
            _ => return self.world.clone(),
        };
        self.world.strip_suffix(suffix).map_or(self.world.clone(), |main| format!("{main}/"))
    }
}

/// Only a file with exactly the name that the game gives it is part of the world. Copies are not.
pub(super) fn of(path: &str) -> Option<Placement> {
    let file = name::file_name(path).to_ascii_lowercase();
    if let Some((dimension, region)) = lce::split_name(&file).filter(|_| file.len() == "gamedata_00000000".len()) {
        // The container is a folder to us: `GAMEDATA` beside the regions, or `N.dat` beside `N.sub`.
        let folder = name::folder(path);
        let world = folder.strip_suffix(".sub/").map_or(format!("{folder}GAMEDATA/"), |stem| format!("{stem}.dat/"));
        let dimension = numbered(if dimension == 2 { 1 } else { -i64::from(dimension) });
        return Some(Placement { folder: world.clone(), world, dimension, family: Family::Split, region });
    }
    let (console_nether, file) = file.strip_prefix("dim-1").map_or((false, &file[..]), |rest| (true, rest));
    let (stem, extension) = file.rsplit_once('.')?;
    let coordinates = name::coordinates(file);
    let spelled = coordinates.iter().map(i32::to_string).collect::<Vec<_>>().join(".");
    let (family, region) = match (extension, stem.strip_suffix(&spelled)?, &coordinates[..]) {
        ("mca", "r." | "region.", &[x, z]) => (Family::Anvil, [x, 0, z]),
        ("mcr", "r." | "region.", &[x, z]) => (Family::McRegion, [x, 0, z]),
        ("linear", "r.", &[x, z]) => (Family::Linear, [x, 0, z]),
        ("sf", "", &[x, z]) => (Family::SectorFile, [x, 0, z]),
        ("vxr", "r.", &[x, y, z]) => (Family::Voxel, [x, y, z]),
        _ => return None,
    };
    let folder = name::dimension_folder(path);
    let (world, dimension) = if console_nether { (folder, numbered(-1)) } else { split_dimension(folder, family) };
    Some(Placement { world: world.into(), dimension, folder: folder.into(), family, region })
}

fn numbered(dimension: i64) -> String {
    match dimension {
        0 => "overworld".into(),
        -1 => "nether".into(),
        1 => "end".into(),
        other => format!("DIM{other}"),
    }
}

/// A dimension's short name from its id, such as `minecraft:the_nether`.
pub(super) fn named(id: &str) -> String {
    match id.strip_prefix("minecraft:").unwrap_or(id) {
        "the_nether" => numbered(-1),
        "the_end" => numbered(1),
        // A plugin may call a world so, and it is neither of the two above.
        "nether" | "end" => id.into(),
        other => other.into(),
    }
}

/// Parts a dimension's folder into the world's folder and the dimension's name.
pub(super) fn split_dimension(folder: &str, family: Family) -> (&str, String) {
    let trimmed = folder.trim_end_matches('/');
    let (parent, last) = (name::folder(trimmed), name::file_name(trimmed));
    if family == Family::Voxel {
        let level = last.strip_prefix("lod").and_then(|level| level.parse::<u8>().ok());
        return level.map_or((folder, "LOD 0".into()), |level| {
            (parent.strip_suffix("regions/").unwrap_or(parent), format!("LOD {level}"))
        });
    }
    // A namespace and a path must follow, or the folder is just a world that is called so.
    let custom = trimmed
        .rmatch_indices("dimensions/")
        .find(|&(at, word)| (at == 0 || trimmed[..at].ends_with('/')) && trimmed[at + word.len()..].contains('/'));
    if let Some((at, word)) = custom {
        return (&folder[..at], named(&trimmed[at + word.len()..].replacen('/', ":", 1)));
    }
    match last.to_ascii_uppercase().strip_prefix("DIM").and_then(|number| number.parse().ok()) {
        Some(number) => (parent, numbered(number)),
        None if matches!(last, "overworld" | "the_nether" | "the_end") => (parent, named(last)),
        None => (folder, numbered(0)),
    }
}
