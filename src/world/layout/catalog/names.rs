//! What a file probably is, judged by its name.

use crate::formats::{lce, nbt_file};
use crate::model::name;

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
    let is_archive = [".zip", ".tar", ".tgz", ".tar.gz"].iter().any(|ending| path.to_lowercase().ends_with(ending));
    is_region_like(path) || may_be_save(path) || nbt_file::is_named(path) || is_archive
}
