//! The working copy: the files as they were given, and the changes made to them since.
//!
//! It holds no bytes. Undoing moves the cursor, and every view and download is of the files at the cursor.

pub(crate) mod download;
pub(crate) mod reading;

use crate::model::omission::Omission;
use crate::model::refusal::BackupFault;
use crate::model::{Refusal, name};
use crate::world::backup::pairing::Pairing;
use crate::world::backup::{Backup, BackupId};
use crate::world::check::WorldContext;
use crate::world::facts::knowledge::Knowledge;
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::files::{BlobId, Bundle, FileId, FileSet, Given, GivenFile, StoredFile};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Paper's files are found rather than added, so they have a fixed id.
const PAPER: BackupId = BackupId(0);

/// The new content of each file that one change touches. `None` removes the file.
pub(crate) type Commit = BTreeMap<FileId, Option<BlobId>>;

pub(crate) struct Workspace {
    /// Every path that a file has had, by its id.
    paths: Vec<String>,
    base: BTreeMap<FileId, BlobId>,
    history: Vec<Commit>,
    /// The commits before this one are in force. The rest can be redone.
    cursor: usize,
    current: FileSet,
    /// The position of each path in `current`, without regard to case, as on Windows and macOS.
    occupied: HashMap<String, usize>,
    backups: Vec<Backup>,
    backups_added: u32,
    pub knowledge: Knowledge,
}

impl Workspace {
    pub(crate) fn new(given: Given, files: Vec<GivenFile>) -> Self {
        let (paths, base, history, occupied, backups, knowledge) = Default::default();
        let current = FileSet::new(given, Vec::new());
        let mut workspace =
            Self { paths, base, history, cursor: 0, current, occupied, backups, backups_added: 0, knowledge };
        workspace.add(files);
        workspace
    }

    /// Adds files as if they had been there from the start.
    pub(crate) fn add(&mut self, files: Vec<GivenFile>) {
        for GivenFile { path, blob } in files {
            let id = self.new_id(path);
            self.base.insert(id, blob);
        }
        self.refresh();
    }

    /// Says what their folder or archive holds besides the files.
    pub(crate) fn add_omissions(&mut self, omissions: Vec<Omission>) {
        self.current.omissions.extend(omissions);
    }

    /// Says which folder was given, if paths start above it.
    #[cfg(feature = "cli")]
    pub(crate) fn set_top(&mut self, folder: &str) {
        self.current.top = folder.into();
    }

    pub(crate) fn files(&self) -> &FileSet {
        &self.current
    }

    /// The file at a path, ignoring case.
    pub(crate) fn file_at(&self, path: &str) -> Option<&StoredFile> {
        self.occupied.get(&path.to_lowercase()).map(|&position| &self.current.files[position])
    }

    pub(crate) fn context<'a>(&'a self, world: &'a ListedWorld) -> WorldContext<'a> {
        WorldContext { files: self.files(), knowledge: &self.knowledge, world, backups: self.backups() }
    }

    pub(crate) fn pairings(&self) -> Vec<Pairing<'_>> {
        self.backups.iter().map(|backup| Pairing::new(self.files(), backup)).collect()
    }

    pub(crate) fn cursor(&self) -> usize {
        self.cursor
    }

    /// Undoes or redoes, until this many changes are in force.
    pub(crate) fn move_to(&mut self, cursor: usize) {
        self.cursor = cursor.min(self.history.len());
        self.refresh();
    }

    /// The files as they were given.
    pub(crate) fn originals(&self) -> impl Iterator<Item = StoredFile> {
        self.base.iter().map(|(&id, &blob)| self.stored(id, blob))
    }

    pub(crate) fn backups(&self) -> &[Backup] {
        &self.backups
    }

    pub(crate) fn backup(&self, id: BackupId) -> Result<&Backup, Refusal> {
        let found = self.backups.iter().find(|backup| backup.id == id);
        found.ok_or(Refusal::BackupRemoved)
    }

    /// Adds a backup. `home` is the folder of the dimension that files without a folder are from.
    pub(crate) fn add_backup(&mut self, name: String, files: &FileSet, home: &str) -> Result<BackupId, Refusal> {
        let backup = Backup::of(BackupId(self.backups_added + 1), name, files, home);
        let is_of_use = |file: &Bundle| files.given != Given::Folder || name::has_extension(&file.file.path, "dat");
        if backup.regions.is_empty() && !backup.documents.iter().any(is_of_use) {
            return Err(BackupFault::NoRegions.of(&backup.name));
        }
        self.backups_added += 1;
        self.backups.push(backup);
        Ok(BackupId(self.backups_added))
    }

    pub(crate) fn remove_backup(&mut self, id: BackupId) {
        self.backups.retain(|backup| backup.id != id);
    }

    /// Makes one more change. Returns the blobs of those that could be redone until now, which nothing uses any more.
    pub(crate) fn commit(&mut self, commit: Commit) -> Vec<BlobId> {
        let undone = self.history.split_off(self.cursor);
        self.history.push(commit);
        self.move_to(self.history.len());
        let used: HashSet<_> =
            self.base.values().chain(self.history.iter().flat_map(|commit| commit.values().flatten())).collect();
        undone
            .into_iter()
            .flat_map(|commit| commit.into_values().flatten())
            .filter(|blob| !used.contains(blob))
            .collect()
    }

    pub(crate) fn new_id(&mut self, path: String) -> FileId {
        self.paths.push(path);
        FileId(self.paths.len() as u32 - 1)
    }

    fn stored(&self, id: FileId, blob: BlobId) -> StoredFile {
        StoredFile { id, path: self.paths[id.0 as usize].clone(), blob }
    }

    fn refresh(&mut self) {
        let mut blobs = self.base.clone();
        for (&id, &blob) in self.history[..self.cursor].iter().flatten() {
            match blob {
                Some(blob) => blobs.insert(id, blob),
                None => blobs.remove(&id),
            };
        }
        let files = blobs.into_iter().map(|(id, blob)| self.stored(id, blob)).collect();
        let (omissions, top) = (std::mem::take(&mut self.current.omissions), std::mem::take(&mut self.current.top));
        self.current = FileSet { omissions, top, ..FileSet::new(self.current.given, files) };
        self.occupied = self.current.files.iter().map(|file| file.path.to_lowercase()).zip(0..).collect();
        self.remove_backup(PAPER);
        self.backups.extend(Backup::left_by_paper(PAPER, &self.current));
    }
}
