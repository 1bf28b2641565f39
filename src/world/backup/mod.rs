//! An earlier state of a world, or of some of its files. It is read, and never changed.

pub(crate) mod counterparts;
mod identity;
pub(crate) mod pairing;

use super::facts::knowledge::Knowledge;
use super::layout::catalog::{Listed, ListedWorld, is_region_like};
use super::layout::files::{Bundle, FileSet, Given};
use super::layout::placement;
use crate::model::name;
use crate::world::layout::bukkit;
use crate::world::layout::world_folders::WorldFolders;
use serde::{Deserialize, Serialize};

/// The region files that are read to date a backup without a `level.dat`.
const DATING_FILES: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct BackupId(pub u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BackupKind {
    Folder,
    /// Files that the user chose one by one.
    Files,
    /// The `.backup` files that Paper leaves beside a region whose header it rebuilt. Nobody asked for
    /// them, so one that is of no use is passed over.
    Paper,
}

pub(crate) struct Backup {
    pub id: BackupId,
    /// The name of the backup's folder, archive or first file.
    pub name: String,
    pub kind: BackupKind,
    pub regions: Vec<Bundle>,
    /// For each of `regions`, the path that it would have in its world.
    pub paths: Vec<String>,
    pub worlds: Vec<WholeWorld>,
    /// Its files that are no regions.
    pub documents: Vec<Bundle>,
    pub folders: WorldFolders,
    /// The backup comes from a truncated archive or has dead links, so a file that it lacks may well have existed.
    pub is_cut: bool,
}

/// A world of a backup that has its `level.dat`, and so is taken to be complete.
pub(crate) struct WholeWorld {
    pub(super) folder: String,
    /// `level.dat`, and from 26.1 on the generator's settings.
    pub seed_holders: Vec<Bundle>,
}

impl WholeWorld {
    fn of(files: &FileSet, world: &ListedWorld) -> Option<Self> {
        let seed_holders = world.seed_holders().map(|position| files.alone(position)).collect();
        world.level.map(|_| Self { folder: world.folder.clone(), seed_holders })
    }
}

impl Backup {
    /// Makes a backup of `files`. Those without a folder are taken to be from `home`, the folder of a dimension.
    pub(crate) fn of(id: BackupId, name: String, files: &FileSet, home: &str) -> Self {
        let (kind, listed) = match files.given {
            Given::Folder => (BackupKind::Folder, files.regions()),
            Given::OneFile => (BackupKind::Files, files.regions()),
            Given::Picked => {
                (BackupKind::Files, files.listed().filter(|listed| !is_data(files.path(listed))).collect())
            }
        };
        let path_in_world = |listed: &&Listed| {
            let path = placement::as_the_game_names_it(files, listed);
            if path.contains('/') { path } else { format!("{home}{path}") }
        };
        Self {
            id,
            name,
            kind,
            paths: listed.iter().map(path_in_world).collect(),
            regions: listed.iter().map(|listed| files.bundle(listed)).collect(),
            worlds: files.catalog.worlds.iter().filter_map(|world| WholeWorld::of(files, world)).collect(),
            documents: (0..files.files.len())
                .filter(|&file| !is_region_like(&files.files[file].path))
                .map(|file| files.alone(file))
                .collect(),
            folders: files.catalog.folders.clone(),
            is_cut: files.may_lack_files(),
        }
    }

    /// Paper's `r.0.0.mca.123.backup` files among a world's own.
    pub(crate) fn left_by_paper(id: BackupId, files: &FileSet) -> Option<Self> {
        let is_papers = |listed: &&Listed| {
            let path = files.path(listed);
            path.ends_with(".backup") && is_region_like(path) && listed.region.is_some()
        };
        let listed: Vec<_> = files.catalog.others.iter().filter(is_papers).collect();
        (!listed.is_empty()).then(|| Self {
            id,
            name: String::new(),
            kind: BackupKind::Paper,
            paths: listed.iter().map(|listed| placement::with_proper_name(files.path(listed))).collect(),
            regions: listed.iter().map(|listed| files.bundle(listed)).collect(),
            worlds: Vec::new(),
            documents: Vec::new(),
            folders: files.catalog.folders.clone(),
            is_cut: false,
        })
    }

    /// The files that tell its date and its world.
    pub(crate) fn dating_files(&self) -> impl Iterator<Item = &Bundle> {
        let step = self.regions.len().div_ceil(DATING_FILES).max(1);
        self.worlds.iter().flat_map(|world| &world.seed_holders).chain(self.regions.iter().step_by(step))
    }

    /// When it was last played or written, in Unix milliseconds.
    pub(crate) fn date(&self, knowledge: &Knowledge) -> Option<i64> {
        self.dating_files().filter_map(|bundle| knowledge.facts(bundle)?.written).max()
    }

    /// One of its worlds, if that is whole. Bukkit's nether or end stands for a main world that was not given.
    pub(crate) fn whole_world(&self, folder: &str) -> Option<&WholeWorld> {
        let folders = Vec::from_iter([folder.to_owned()].into_iter().chain(bukkit::worlds_beside(folder)));
        let has_main_world = self.paths.iter().filter_map(|path| self.folders.place(path)).any(|at| at.world == folder);
        let candidates = if has_main_world { &folders[..1] } else { &folders[..] };
        candidates.iter().find_map(|folder| self.worlds.iter().find(|world| world.folder == *folder))
    }
}

/// A file that is no region, whatever it holds.
fn is_data(path: &str) -> bool {
    name::side_file_region(path).is_some() || name::has_extension(path, "dat")
}
