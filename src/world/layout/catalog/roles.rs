//! What a file that is no region means to its world, judged by its path from the world's folder.

use crate::model::name;
use crate::world::layout::paths;
use serde::{Deserialize, Serialize};

/// The game's own files in `data/`, without their ending. Mods keep theirs there too, in any form.
const SAVED_DATA: [&str; 27] = [
    "raids",
    "raids_end",
    "raids_nether",
    "scoreboard",
    "idcounts",
    "random_sequences",
    "chunks",
    "chunk_tickets",
    "world_border",
    "villages",
    "villages_nether",
    "villages_end",
    "mineshaft",
    "village",
    "fortress",
    "stronghold",
    "temple",
    "monument",
    "endcity",
    "mansion",
    "game_rules",
    "weather",
    "world_clocks",
    "wandering_trader",
    "scheduled_events",
    "custom_boss_events",
    "ender_dragon_fight",
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Role {
    Level,
    /// From 26.1 on, the seed and the dimensions.
    Generator,
    Player,
    SavedData,
}

/// Terrain in a form that we do not read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Unread {
    Bedrock,
    CubicChunks,
    Alpha,
    Hytale,
    BLinear,
}

pub(super) fn is_uuid(stem: &str) -> bool {
    stem.len() == 36
        && stem
            .bytes()
            .enumerate()
            .all(|(at, byte)| if [8, 13, 18, 23].contains(&at) { byte == b'-' } else { byte.is_ascii_hexdigit() })
}

/// `has_playerdata` says that the world has the folder which replaced `players/`, where mods may keep other things.
pub(crate) fn role_of(inner: &str, has_playerdata: bool) -> Option<Role> {
    let inner = inner.to_ascii_lowercase();
    let (folder, stem) = (name::folder(&inner), name::file_name(&inner).strip_suffix(".dat")?);
    let is_number = |digits: &str| digits.parse::<u32>().is_ok();
    let is_name = stem.len() <= 16 && stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    match folder {
        "" => (stem == "level").then_some(Role::Level),
        "playerdata/" | "players/data/" => is_uuid(stem).then_some(Role::Player),
        "players/" => (is_name && !has_playerdata).then_some(Role::Player),
        _ if inner
            .strip_suffix(paths::GENERATOR)
            .is_some_and(|home| home.is_empty() || home.starts_with("dimensions/")) =>
        {
            Some(Role::Generator)
        }
        _ if folder.starts_with("dimensions/") && folder.ends_with("/data/paper/") => Some(Role::SavedData),
        "data/minecraft/maps/" => (is_number(stem) || stem == "last_id").then_some(Role::SavedData),
        _ => {
            let home = folder.strip_suffix("data/minecraft/").or(folder.strip_suffix("data/"))?;
            let is_dimension = home.is_empty() || home.starts_with("dimensions/") || matches!(home, "dim-1/" | "dim1/");
            let is_known = SAVED_DATA.contains(&stem)
                || stem.strip_prefix("map_").is_some_and(is_number)
                || stem.starts_with("command_storage_");
            (is_dimension && is_known).then_some(Role::SavedData)
        }
    }
}

/// The role of a file that was given without its folder. A browser may have numbered it, as `level (1).dat`.
pub(super) fn lone_role_of(path: &str) -> Option<Role> {
    match name::file_name(path).strip_suffix(".dat")?.split([' ', '(']).next()? {
        "level" => Some(Role::Level),
        "world_gen_settings" => Some(Role::Generator),
        stem => is_uuid(stem).then_some(Role::Player),
    }
}

/// The number of the map that a file holds.
pub(crate) fn map_number(path: &str) -> Option<i32> {
    let stem = name::file_name(path).strip_suffix(".dat")?;
    stem.strip_prefix("map_").unwrap_or(stem).parse().ok()
}

/// Whether a file holds the number of the last map.
pub(crate) fn is_map_count(path: &str) -> bool {
    matches!(name::file_name(path), "idcounts.dat" | "last_id.dat")
}

/// The kind of unread terrain that a file holds, and the folder that holds all of it.
pub(super) fn unread_terrain(path: &str) -> Option<(Unread, &str)> {
    let (folder, file) = (name::folder(path), name::file_name(path));
    let above = paths::parent;
    let is_alpha = || {
        let is_base_36 = |part: &str| i32::from_str_radix(part, 36).is_ok();
        let is_shard = |folder: &str| {
            i32::from_str_radix(name::file_name(folder.trim_end_matches('/')), 36)
                .is_ok_and(|shard| (0..64).contains(&shard))
        };
        let coordinates = file.strip_prefix("c.").and_then(|rest| rest.strip_suffix(".dat")?.split_once('.'));
        coordinates.is_some_and(|(x, z)| is_base_36(x) && is_base_36(z)) && is_shard(folder) && is_shard(above(folder))
    };
    match (name::file_name(folder.trim_end_matches('/')), file.rsplit_once('.').map_or("", |(_, ending)| ending)) {
        ("db", "ldb") => Some((Unread::Bedrock, folder)),
        ("db", _) if file == "CURRENT" => Some((Unread::Bedrock, folder)),
        ("region2d", "2dr") | ("region3d", "3dr") => Some((Unread::CubicChunks, folder)),
        ("chunks", _) if file.ends_with(".region.bin") => Some((Unread::Hytale, folder)),
        ("region", "b_linear") => Some((Unread::BLinear, folder)),
        _ => is_alpha().then(|| (Unread::Alpha, above(above(folder)))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_games_own_files_have_a_role() {
        let uuid = "00000000-0000-4000-8000-000000000001";
        let own = [
            "level.dat",
            "DIM-1/data/raids.dat",
            "data/map_12.dat",
            "data/minecraft/maps/3.dat",
            &format!("playerdata/{uuid}.dat"),
        ];
        assert!(own.iter().all(|path| role_of(path, true).is_some()));
        let others = [
            "uid.dat",
            "data/capabilities.dat",
            "data/mod/raids.dat",
            "plugins/x/data/chunks.dat",
            "players/Notch.dat",
            &format!("playerdata/{uuid}-77.dat"),
        ];
        assert!(others.iter().all(|path| role_of(path, true).is_none()));
    }

    #[test]
    fn an_alpha_chunk_is_told_by_its_two_folders() {
        assert_eq!(unread_terrain("w/1f/0/c.-d.0.dat"), Some((Unread::Alpha, "w/")));
        assert_eq!(unread_terrain("w/data/things/c.1.2.dat"), None);
    }
}
