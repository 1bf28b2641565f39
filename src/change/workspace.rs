//! The working copy: the files as they were given, and the changes made to them since.
//!
//! It holds no bytes. Undoing moves the cursor, and every view and download is of the files at the cursor.

use super::account::{Account, Heading, JobReport};
use super::notices::Refusal;
use crate::Error;
use crate::world::backup::{Backup, BackupId};
use crate::world::checkup::Knowledge;
use crate::world::files::{BlobId, FileId, FileSet, Given, GivenFile, StoredFile};
use std::collections::{BTreeMap, HashMap, HashSet};

/// Paper's files are found rather than added, so they have a fixed id.
const PAPER: BackupId = BackupId(0);

pub(crate) struct Commit {
    pub account: Account,
    /// `None` removes the file.
    pub files: BTreeMap<FileId, Option<BlobId>>,
}

/// A job's report, and where the host put each file that the job wrote.
pub(crate) struct Delivered {
    pub report: JobReport,
    pub blobs: Vec<BlobId>,
}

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

    /// More files, as if they had been there from the start.
    pub(crate) fn add(&mut self, files: Vec<GivenFile>) {
        for GivenFile { path, blob } in files {
            let id = self.new_id(path);
            self.base.insert(id, blob);
        }
        self.refresh();
    }

    /// Says that the files came out of an archive that is cut short.
    pub(crate) fn mark_cut(&mut self) {
        self.current.is_cut = true;
    }

    pub(crate) fn files(&self) -> &FileSet {
        &self.current
    }

    pub(crate) fn history(&self) -> &[Commit] {
        &self.history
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

    pub(crate) fn backup(&self, id: BackupId) -> Result<&Backup, Error> {
        let found = self.backups.iter().find(|backup| backup.id == id);
        found.ok_or_else(|| Error::Refused("That backup has been removed.".into()))
    }

    /// `home` is the folder of the dimension that files without a folder are from.
    pub(crate) fn add_backup(&mut self, name: String, files: &FileSet, home: &str) -> Result<BackupId, Error> {
        let backup = Backup::of(BackupId(self.backups_added + 1), name, files, home);
        if backup.regions.is_empty() && backup.documents.is_empty() {
            return Err(Error::Refused(format!("The backup {} holds no region files.", backup.name)));
        }
        self.backups_added += 1;
        self.backups.push(backup);
        Ok(BackupId(self.backups_added))
    }

    /// Keeps a rollback from deleting chunks because their file lay after the cut in an archive.
    pub(crate) fn mark_backup_cut(&mut self, id: BackupId) {
        self.backups.iter_mut().filter(|backup| backup.id == id).for_each(|backup| backup.is_cut = true);
    }

    pub(crate) fn remove_backup(&mut self, id: BackupId) {
        self.backups.retain(|backup| backup.id != id);
    }

    /// Refuses a result that would take the place of a file which its job did not read.
    pub(crate) fn admit(&self, mut report: JobReport) -> JobReport {
        // Files that were picked one by one may come from different folders, and may share a name.
        let targets = report.outcome.iter().filter(|_| self.current.given == Given::Folder);
        let is_taken = |path: &&String| {
            let occupant = self.occupied.get(&path.to_lowercase()).map(|&position| &self.current.files[position]);
            occupant.is_some_and(|file| report.inputs.iter().all(|input| input.id != file.id))
        };
        if let Some(path) = targets.flat_map(|planned| &planned.written).find(is_taken) {
            report.outcome = Err(Refusal::Occupied { other: self.current.short_path(path).into() });
        }
        report
    }

    /// Makes the results of one operation part of the working copy, as one change. Returns the blobs of the
    /// changes that could be redone until now, which nothing uses any more.
    ///
    /// # Errors
    ///
    /// When the working copy has changed since the jobs were made, or nothing would change.
    pub(crate) fn commit(&mut self, heading: Heading, results: Vec<Delivered>) -> Result<Vec<BlobId>, Error> {
        let live: HashSet<_> = self.current.files.iter().map(|file| (file.id, file.blob)).collect();
        let (mut files, mut reports, mut targets) = (BTreeMap::new(), Vec::new(), HashSet::new());
        for Delivered { report, blobs } in results {
            if !report.inputs.iter().all(|input| live.contains(&(input.id, input.blob))) {
                return Err(Error::Refused(
                    "The working copy has changed since this was planned. Plan it again.".into(),
                ));
            }
            let report = self.admit(report);
            if let Ok(planned) = &report.outcome {
                if blobs.len() != planned.written.len() {
                    return Err(Error::Refused("The result has not been written yet.".into()));
                }
                files.extend(planned.removed.iter().map(|&id| (id, None)));
                for (path, blob) in planned.written.iter().zip(blobs) {
                    let id = report.input_at(path).map_or_else(|| self.new_id(path.clone()), |input| input.id);
                    if !targets.insert(path.to_lowercase()) && self.current.given == Given::Folder {
                        return Err(Error::Refused(format!("Two files would both be written to {path}.")));
                    }
                    files.insert(id, Some(blob));
                }
            }
            reports.push(report);
        }
        let account = Account::of(heading, reports);
        if files.is_empty() {
            return Err(Error::Refused("Nothing would change.".into()));
        }
        Ok(self.push(Commit { account, files }))
    }

    /// Puts new files into the working copy, as one change.
    pub(crate) fn commit_files(&mut self, heading: Heading, added: Vec<GivenFile>) -> Vec<BlobId> {
        let mut files = BTreeMap::new();
        for GivenFile { path, blob } in added {
            let occupant = self.occupied.get(&path.to_lowercase()).map(|&position| self.current.files[position].id);
            files.insert(occupant.unwrap_or_else(|| self.new_id(path)), Some(blob));
        }
        self.push(Commit { account: Account::of(heading, Vec::new()), files })
    }

    fn push(&mut self, commit: Commit) -> Vec<BlobId> {
        let undone = self.history.split_off(self.cursor);
        self.history.push(commit);
        self.move_to(self.history.len());
        undone.into_iter().flat_map(|commit| commit.files.into_values().flatten()).collect()
    }

    fn new_id(&mut self, path: String) -> FileId {
        self.paths.push(path);
        FileId(self.paths.len() as u32 - 1)
    }

    fn stored(&self, id: FileId, blob: BlobId) -> StoredFile {
        StoredFile { id, path: self.paths[id.0 as usize].clone(), blob }
    }

    fn refresh(&mut self) {
        let mut blobs = self.base.clone();
        for (&id, &blob) in self.history[..self.cursor].iter().flat_map(|commit| &commit.files) {
            match blob {
                Some(blob) => blobs.insert(id, blob),
                None => blobs.remove(&id),
            };
        }
        let files = blobs.into_iter().map(|(id, blob)| self.stored(id, blob)).collect();
        self.current = FileSet { is_cut: self.current.is_cut, ..FileSet::new(self.current.given, files) };
        self.occupied = self.current.files.iter().map(|file| file.path.to_lowercase()).zip(0..).collect();
        self.remove_backup(PAPER);
        self.backups.extend(Backup::left_by_paper(PAPER, &self.current));
    }
}
