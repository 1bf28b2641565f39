//! What a file probably is, judged by its name.

use crate::formats::{lce, nbt_file};
use crate::model::name;
use crate::world::layout::paths;

/// Whether a path is metadata that macOS leaves in folders and archives.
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

const REGION_EXTENSIONS: [&str; 6] = ["mca", "mcapm", "mcr", "sf", "linear", "vxr"];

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

/// Whether a file in a folder may be something that we open.
pub(super) fn is_of_interest(path: &str) -> bool {
    is_region_like(path) || may_be_save(path) || nbt_file::is_named(path) || is_archive(path)
}

/// Whether a file is one that a fix of ours has put out of the game's way.
pub(super) fn is_set_aside(path: &str) -> bool {
    name::has_extension(path, "damaged")
}

pub(crate) fn is_archive(path: &str) -> bool {
    let path = path.to_ascii_lowercase();
    [".zip", ".tar", ".tgz", ".tar.gz"].iter().any(|ending| path.ends_with(ending))
}

/// Whether the game, a server or a common mod always writes something into a file of this name. Many mods leave
/// their own files empty on purpose.
pub(crate) fn is_never_empty(path: &str) -> bool {
    const NAMES: [&str; 12] = [
        "level_sponge.dat",
        "level_sponge.dat_old",
        "forcedchunks.dat",
        "capabilities.dat",
        "uid.dat",
        "pack.mcmeta",
        "usercache.json",
        "usernamecache.json",
        "ops.json",
        "whitelist.json",
        "banned-players.json",
        "banned-ips.json",
    ];
    let (file, folder) = (name::file_name(path), paths::folder_name(name::folder(path)));
    let is_players =
        matches!(folder, "stats" | "advancements") && file.strip_suffix(".json").is_some_and(super::roles::is_uuid);
    NAMES.contains(&file) || is_players || (folder == "datapacks" && file.ends_with(".zip"))
}
