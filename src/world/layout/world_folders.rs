//! Which folders are worlds. That decides where a region belongs when its own path leaves it open.

use std::collections::HashSet;

use super::catalog::is_litter;
use super::catalog::roles::{Role, role_of};
use super::placement::{self, Family, Placement};
use super::{bukkit, paths};
use crate::model::dimension::DimensionId;
use crate::model::name;

#[derive(Debug, Clone, Default)]
pub(crate) struct WorldFolders {
    /// The folders with a `level.dat` or a `session.lock`.
    roots: HashSet<String>,
    /// The folders that are named like Bukkit's nether or end, and have an overworld or players of their own.
    independent: HashSet<String>,
}

impl WorldFolders {
    pub(crate) fn of(all: &[String]) -> Self {
        let (mut folders, mut with_uid) = (Self::default(), HashSet::new());
        for path in all.iter().filter(|path| !is_litter(path)) {
            let folder = name::folder(path);
            match name::file_name(path) {
                paths::LEVEL | "level.dat_old" | "session.lock" => _ = folders.roots.insert(folder.into()),
                bukkit::UID_FILE => _ = with_uid.insert(folder),
                _ => {}
            }
            if let Some(world) = paths::ancestors(path).find(|world| bukkit::split(world).is_some()) {
                let is_overworld = |at: Placement| at.world == world && at.dimension == DimensionId::Overworld;
                let is_player = role_of(&path[world.len()..], true) == Some(Role::Player);
                if is_player || placement::of(path).is_some_and(is_overworld) {
                    folders.independent.insert(world.into());
                }
            }
        }
        // Where both are a Bukkit server's, it reads the nether from there, whatever else the folder holds.
        let is_bukkits = |world: &str| with_uid.contains(world) && with_uid.contains(&*bukkit::main_world(world));
        folders.independent.retain(|world| !is_bukkits(world));
        folders
    }

    /// The main world of which a folder holds the nether or the end, if it does.
    pub(crate) fn bukkit_main_world(&self, folder: &str) -> Option<(String, DimensionId)> {
        bukkit::split(folder).filter(|_| !self.independent.contains(folder))
    }

    fn root_of<'a>(&self, path: &'a str) -> Option<&'a str> {
        paths::ancestors(path).find(|folder| self.roots.contains(*folder))
    }

    /// Whether a `.mca` lies inside a world, where the game keeps no region. Mods store their own data in that form.
    pub(crate) fn is_a_mods(&self, path: &str) -> bool {
        let Some(root) = self.root_of(path).filter(|_| name::has_extension(path, "mca")) else { return false };
        let folder = name::folder(&path[root.len()..]);
        !folder.is_empty() && (name::layer_of_folder(path).is_none() || folder.split('/').any(|part| part == "data"))
    }

    /// Where a region belongs. `None` for a file that the game does not read as one.
    pub(crate) fn place(&self, path: &str) -> Option<Placement> {
        let mut place = placement::of(path).filter(|_| !self.is_a_mods(path))?;
        let is_in_layer_folder = place.folder != name::folder(path) && place.family != Family::Voxel;
        // A mod may name its dimension's folder freely.
        if let Some(root) = self.root_of(path).filter(|root| is_in_layer_folder && root.len() < place.world.len()) {
            if place.dimension.is_vanilla() {
                place.dimension = DimensionId::Folder(place.folder[root.len()..].trim_end_matches('/').into());
            }
            place.world = root.into();
        }
        let main = self.bukkit_main_world(&place.world).filter(|(_, dimension)| *dimension == place.dimension);
        place.main_world = main.map_or(place.world.clone(), |(main, _)| main);
        Some(place)
    }
}
