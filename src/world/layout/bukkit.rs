//! Bukkit, Spigot and Paper before 26.1 keep the nether and the end of a world `X` in worlds of their own beside it:
//! `X_nether/DIM-1` and `X_the_end/DIM1`. Every name here may be a world's name, or its folder with the closing slash.

use crate::model::dimension::DimensionId;

/// The file that holds a world's UUID, by which a player names the world that they are in.
pub(crate) const UID_FILE: &str = "uid.dat";

const SUFFIXES: [(&str, DimensionId); 2] = [("_nether", DimensionId::Nether), ("_the_end", DimensionId::End)];

fn without_slash(world: &str) -> (&str, &str) {
    world.split_at(world.trim_end_matches('/').len())
}

/// The main world and the dimension that a name such as `world_nether` stands for.
pub(crate) fn split(world: &str) -> Option<(String, DimensionId)> {
    let (stem, slash) = without_slash(world);
    SUFFIXES.into_iter().find_map(|(suffix, id)| Some((format!("{}{slash}", stem.strip_suffix(suffix)?), id)))
}

/// The main world that a name stands for, which may be the world itself.
pub(crate) fn main_world(world: &str) -> String {
    split(world).map_or(world.into(), |(main, _)| main)
}

/// The world in which a dimension of `main` is kept. `None` for a dimension that stays in `main`.
pub(crate) fn world_of(main: &str, dimension: &DimensionId) -> Option<String> {
    let (stem, slash) = without_slash(main);
    let (suffix, _) = SUFFIXES.iter().find(|(_, id)| id == dimension && !stem.is_empty())?;
    Some(format!("{stem}{suffix}{slash}"))
}

/// The two worlds beside `main`.
pub(crate) fn worlds_beside(main: &str) -> impl Iterator<Item = String> {
    SUFFIXES.into_iter().filter_map(move |(_, id)| world_of(main, &id))
}
