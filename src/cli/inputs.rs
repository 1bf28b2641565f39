//! The files under a PATH, as the core wants them: by their full paths, whose folders name their world.

use super::Failure;
use super::disk::slashed;
use super::listing::{self, InputFile, Listing};
use super::runner::{Outcome, Status};
use crate::analysis::verify;
use crate::formats::Region;
use crate::formats::archive::Attributes;
use crate::model::omission::Omission;
use crate::model::{Input, name};
use crate::words::count;
use crate::world::layout::catalog::{has_region_extension, is_region_like};
use crate::world::layout::files::{BlobId, Bundle, FileId, FileSet, Given, GivenFile, Store, StoredFile};
use crate::{Error, text};
use std::collections::HashSet;
use std::path::{Path, PathBuf};

/// A region file with its side files, named as it is reported.
#[derive(Clone)]
pub(super) struct Unopened {
    pub item: InputFile,
    sides: Vec<InputFile>,
}

impl Unopened {
    pub(super) fn open(&self) -> Result<Region, Failure> {
        self.read_with(verify::open)
    }

    /// Opens the file without verifying it, for work that is done during verification.
    pub(super) fn lay_out(&self) -> Result<Region, Failure> {
        self.read_with(verify::lay_out)
    }

    fn read_with(&self, open: fn(crate::Input) -> Result<Region, crate::Error>) -> Result<Region, Failure> {
        let files: Vec<_> = [&self.item].into_iter().chain(&self.sides).collect();
        let stored =
            |at: usize| StoredFile { id: FileId(at as u32), path: files[at].path.clone(), blob: BlobId(at as u32) };
        // The folder was listed, so a side file that is not among these is really gone.
        let bundle = Bundle { file: stored(0), sides: (1..files.len()).map(stored).collect(), whole_folder: true };
        let input = bundle.read(&Files(files));
        input.and_then(open).map_err(|error| format!("{}: {error}", self.item.path))
    }
}

/// Files whose blob ids are their positions.
pub(super) struct Files<'a>(pub Vec<&'a InputFile>);

impl Store for Files<'_> {
    fn read(&self, blob: BlobId) -> Result<Input, Error> {
        self.0[blob.0 as usize].read_unnamed().map_err(Error::Unreadable)
    }

    fn stream(&self, blob: BlobId) -> Result<Box<dyn std::io::Read + '_>, Error> {
        self.0[blob.0 as usize].stream().map_err(Error::Unreadable)
    }

    fn has_checksum(&self, blob: BlobId) -> bool {
        self.0[blob.0 as usize].has_checksum()
    }
}

pub(super) struct Inputs {
    pub path: PathBuf,
    /// The PATH was one region file.
    pub is_file: bool,
    /// The PATH was one console save.
    is_save: bool,
    /// What the PATH holds besides its items, by relative paths.
    pub omissions: Vec<Omission>,
    pub folders: Vec<(String, Attributes)>,
    /// The archive or the console save that the items came out of.
    container: Option<InputFile>,
    /// All that lies under the PATH.
    pub items: Vec<InputFile>,
    /// The region files among `items`.
    pub files: Vec<Unopened>,
    /// What each item's relative path starts from, with links resolved and a closing slash.
    root: String,
}

fn no_regions(path: &Path) -> Failure {
    format!("{}: there are no region files in it.", path.display())
}

impl Inputs {
    /// Refuses a PATH without region files.
    pub(super) fn find(path: &Path) -> Result<Self, Failure> {
        let inputs = Self::list(path)?;
        inputs.tell(Omission::hides_files);
        Some(inputs).filter(|inputs| !inputs.files.is_empty()).ok_or_else(|| no_regions(path))
    }

    /// Also takes a world that has no region file that could be read.
    pub(super) fn find_worlds(path: &Path) -> Result<Self, Failure> {
        let holds_any = |inputs: &Self| !inputs.files.is_empty() || !inputs.file_set(0).catalog.worlds.is_empty();
        let inputs = Self::list(path)?;
        inputs.tell(Omission::hides_files);
        Some(inputs).filter(holds_any).ok_or_else(|| no_regions(path))
    }

    /// Prints some of the omissions.
    pub(super) fn tell(&self, is_wanted: impl Fn(&Omission) -> bool) {
        let notice = |omission: &Omission| match omission {
            Omission::Cut => {
                let whole = count(self.items.len(), "whole file");
                format!(
                    "{}: the archive is cut short. It has {whole} before the cut, and any others are missing.",
                    self.path.display()
                )
            }
            _ => format!("{}: {}", self.path.display(), text::files::omission_with_path(omission)),
        };
        let errors = self.omissions.iter().filter(|omission| is_wanted(omission)).map(notice).collect();
        Outcome { errors, ..Outcome::default() }.print();
    }

    /// Refuses to vouch for a run during which a file that `matters` changed, came or went.
    pub(super) fn require_unchanged(&self, matters: impl Fn(&str) -> bool) -> Result<(), Failure> {
        let known: HashSet<&str> = self.items.iter().map(|item| item.path.as_str()).collect();
        let now = if self.path.is_dir() { listing::walk(&self.path).items } else { Vec::new() };
        let changed = self.items.iter().filter(|item| item.has_changed());
        let new = now.iter().filter(|item| !known.contains(item.path.as_str()));
        let container = self.container.iter().filter(|container| container.has_changed());
        match container.chain(changed.chain(new).filter(|item| matters(&item.path))).next() {
            Some(item) => {
                Err(format!("{} changed during the run. Stop the game or the server, and run this again.", item.path))
            }
            None => Ok(()),
        }
    }

    /// The status of a command that has only read the regions.
    pub(super) fn status_after_reading(&self) -> Status {
        let Err(failure) = self.require_unchanged(has_region_extension) else { return self.status() };
        Outcome::failed(failure).print();
        Status::Unusable
    }

    pub(super) fn full_omissions(&self) -> Vec<Omission> {
        self.omissions.iter().map(|omission| omission.clone().under(&self.root)).collect()
    }

    fn list(path: &Path) -> Result<Self, Failure> {
        let Listing { is_file, is_save, items, folders, omissions, container } = listing::list(path)?;
        let root =
            if is_file || is_save { Path::new(".").join(path.parent().unwrap_or(path)) } else { path.to_owned() };
        let root = slashed(&std::fs::canonicalize(&root).unwrap_or(root));
        let root = format!("{}/", root.trim_end_matches('/'));
        let mut inputs = Self {
            path: path.to_owned(),
            is_file,
            is_save,
            omissions,
            folders,
            container,
            items,
            files: Vec::new(),
            root,
        };
        let set = inputs.file_set(0);
        let regions = set.regions().into_iter().map(|listed| inputs.unopened(&set.bundle(listed)));
        inputs.files = regions.chain(inputs.unlisted()).collect();
        inputs.files.sort_by(|a, b| a.item.relative.cmp(&b.item.relative));
        Ok(inputs)
    }

    /// The best exit status that a command on these files can have.
    pub(super) fn status(&self) -> Status {
        if self.omissions.iter().any(Omission::hides_files) { Status::Faulty } else { Status::Fine }
    }

    pub(super) fn given(&self) -> Given {
        if self.is_file { Given::OneFile } else { Given::Folder }
    }

    pub(super) fn blob_count(&self) -> u32 {
        self.items.len() as u32
    }

    /// The files for a workspace, with blobs numbered from `first_blob` on.
    pub(super) fn given_files(&self, first_blob: u32) -> Vec<GivenFile> {
        let file = |(blob, item): (u32, &InputFile)| GivenFile { path: self.full_path(item), blob: BlobId(blob) };
        (first_blob..).zip(&self.items).map(file).collect()
    }

    pub(super) fn file_set(&self, first_blob: u32) -> FileSet {
        FileSet { omissions: self.full_omissions(), ..FileSet::of(self.given(), self.given_files(first_blob)) }
    }

    pub(super) fn full_path(&self, item: &InputFile) -> String {
        format!("{}{}", self.root, item.relative)
    }

    /// A bundle of [`Self::file_set`], whose file ids are positions.
    pub(super) fn unopened(&self, bundle: &Bundle) -> Unopened {
        let item = |file: &StoredFile| self.items[file.id.0 as usize].clone();
        Unopened { item: item(&bundle.file), sides: bundle.sides.iter().map(item).collect() }
    }

    /// Folders that could not be listed. Opening one gives the reason.
    pub(super) fn unlisted(&self) -> impl Iterator<Item = Unopened> {
        let is_folder = |item: &&InputFile| item.is_unlisted() && !is_region_like(&item.relative);
        self.items.iter().filter(is_folder).map(|item| Unopened { item: item.clone(), sides: Vec::new() })
    }

    /// Where a full path lies from the PATH. A conversion's result may lie beside the PATH instead.
    pub(super) fn relative<'a>(&self, full: &'a str) -> &'a str {
        let beside = || full.strip_prefix(name::dimension_folder(&self.root));
        full.strip_prefix(&self.root).or_else(beside).unwrap_or(name::file_name(full))
    }

    pub(super) fn root(&self) -> &str {
        &self.root
    }

    /// An item's path from the PATH, which for a console save is its name in that save.
    pub(super) fn inner_path<'a>(&self, item: &'a InputFile) -> &'a str {
        item.relative.split_once('/').filter(|_| self.is_save).map_or(&item.relative, |(_, inner)| inner)
    }

    /// A world's folder as the user would write it. It may lie above the PATH.
    pub(super) fn folder_as_given(&self, folder: &str) -> String {
        let given = slashed(&self.path);
        let inner = folder.strip_prefix(&self.root).filter(|inner| !inner.is_empty() && !self.is_file && !self.is_save);
        let joined = inner.map_or(given.clone(), |inner| format!("{}/{inner}", given.trim_end_matches('/')));
        joined.trim_end_matches('/').into()
    }

    /// A text of the core's, with the full paths in it as the user gave them.
    pub(super) fn as_given(&self, text: &str) -> String {
        let given = self.items.first().and_then(|item| item.path.strip_suffix(&item.relative));
        given.filter(|_| self.root.len() > 1).map_or(text.into(), |given| text.replace(&self.root, given))
    }
}
