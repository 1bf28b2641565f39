//! The library's way to find and check whole worlds.

use crate::change::ops::fix::offers;
use crate::model::{Input, Severity};
use crate::text::world::Scan;
use crate::world::backup::{Backup, BackupId};
use crate::world::check::verdict::WorldStatus;
use crate::world::check::{CheckFinding, FindingKind, WorldContext};
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::knowledge::Knowledge;
use crate::world::facts::probe::probe;
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::files::{BlobId, FileSet, Given, GivenFile, Store};
use crate::world::layout::{catalog, paths};
use crate::{Error, text};
use serde::Serialize;
use std::cell::RefCell;
use std::sync::Arc;

/// One world among a folder's files. It holds their paths, and none of their bytes.
///
/// ```
/// use sectorscope::World;
///
/// let worlds = World::find(["server/world/region/r.0.0.mca", "server/world_nether/DIM-1/region/r.0.0.mca"]);
/// assert_eq!(worlds.len(), 1);
///
/// // A program would pass `|path| std::fs::read(path)`.
/// let report = worlds[0].check(|_path| Ok(Vec::new()));
/// assert_eq!((report.path.as_str(), report.healthy), ("server/world", true));
/// ```
#[derive(Clone)]
pub struct World {
    files: Arc<FileSet>,
    position: usize,
}

/// The check-up of a whole world.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify), tsify(missing_as_null))]
#[non_exhaustive]
pub struct WorldReport {
    /// The version of this shape.
    pub schema: u32,
    /// The world's folder.
    pub path: String,
    /// No finding is an error, and nothing went unread.
    pub healthy: bool,
    /// Its state in one sentence.
    pub verdict: String,
    /// What was checked and what was not, in plain words.
    pub checked: String,
    /// Files that could not be opened or checked at all, and terrain in a form that Sectorscope does not read.
    pub unread: Vec<UnreadFile>,
    /// The worst first.
    pub findings: Vec<WorldFinding>,
}

impl WorldReport {
    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// A file or a folder of a world that was not read.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct UnreadFile {
    /// From the world's folder.
    pub path: String,
    /// In plain words.
    pub reason: String,
}

/// Something wrong in one file of a world.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify), tsify(missing_as_null))]
#[non_exhaustive]
pub struct WorldFinding {
    /// One of the codes in `docs/reference/findings.md`.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// In plain words.
    pub message: String,
    /// From the world's folder. The file may be missing.
    pub file: String,
    /// The game's id, such as `minecraft:the_nether`, or the folder where it has no other.
    pub dimension: Option<String>,
    /// The chunk's x and z in the world.
    pub chunk: Option<[i64; 2]>,
    /// What Sectorscope can do about it.
    pub fix: Option<String>,
}

/// Lends files through the caller's function.
struct CallbackStore<'a, F> {
    files: &'a FileSet,
    read: RefCell<F>,
}

impl<F: FnMut(&str) -> std::io::Result<Vec<u8>>> Store for CallbackStore<'_, F> {
    fn read(&self, blob: BlobId) -> Result<Input, Error> {
        let position = self.files.files.binary_search_by_key(&blob, |file| file.blob).unwrap_or_default();
        let path = &self.files.files[position].path;
        let bytes = self.read.borrow_mut()(path).map_err(|error| Error::Unreadable(error.to_string()))?;
        Ok(Input::new(path, bytes))
    }
}

impl World {
    /// Sorts the paths of all files in a folder, with forward slashes, into worlds. Nothing is read.
    pub fn find(paths: impl IntoIterator<Item = impl Into<String>>) -> Vec<Self> {
        let given = (0..).zip(paths).map(|(blob, path)| GivenFile { path: path.into(), blob: BlobId(blob) });
        let mut files = FileSet::of(Given::Folder, given.collect());
        // A file comes whole from the caller, and a server's backups may be larger than its memory.
        for world in &mut files.catalog.worlds {
            let is_backup = |path: &str| catalog::is_archive(path) && !path.contains(paths::DATA_PACKS);
            world.other_files.opaque.retain(|&position| !is_backup(&files.files[position].path));
        }
        let files = Arc::new(files);
        (0..files.catalog.worlds.len()).map(|position| Self { files: files.clone(), position }).collect()
    }

    /// The world's folder.
    pub fn path(&self) -> &str {
        self.listed().folder.trim_end_matches('/')
    }

    /// Checks its regions and the game's other files, one at a time, and that no other file of the world or its server
    /// is wiped. Archives other than data packs are not read.
    /// `read` is given their paths as [`Self::find`] was.
    pub fn check(&self, read: impl FnMut(&str) -> std::io::Result<Vec<u8>>) -> WorldReport {
        let (files, world) = (&*self.files, self.listed());
        let backups = Vec::from_iter(Backup::left_by_paper(BackupId(0), files));
        let mut knowledge = Knowledge::default();
        let store = CallbackStore { files, read: RefCell::new(read) };
        let mut unread: Vec<_> = world.regions().map(|listed| files.bundle(listed)).collect();
        loop {
            for bundle in unread {
                let checkup = bundle.read(&store).and_then(FileFacts::check);
                knowledge.checkups.insert(bundle.blobs(), checkup.map_err(|error| error.to_string()));
            }
            let context = WorldContext { files, knowledge: &knowledge, world, backups: &backups };
            let unprobed = context.unprobed();
            unread = context.unread_documents();
            if unread.is_empty() && unprobed.is_empty() {
                return report_of(&context);
            }
            unprobed.into_iter().for_each(|blob| knowledge.note_probe(blob, probe(&store, blob)));
        }
    }

    fn listed(&self) -> &ListedWorld {
        &self.files.catalog.worlds[self.position]
    }
}

pub(crate) fn report_of(context: &WorldContext) -> WorldReport {
    let status = WorldStatus::of(context);
    let inner = |path: &str| context.inner_path(path).trim_end_matches('/').to_owned();
    let finding = |finding: &CheckFinding| WorldFinding {
        code: finding.class().code.into(),
        severity: finding.severity(),
        message: text::findings::message(finding),
        file: inner(&finding.path),
        dimension: finding.dimension.as_ref().map(ToString::to_string),
        chunk: finding.chunk(),
        fix: offers::fixes(context, finding).first().map(|fix| text::findings::offer(&fix.offer)),
    };
    let findings: Vec<_> = status.findings.iter().map(finding).collect();
    let unopened =
        status.findings.iter().zip(&findings).filter(|(finding, _)| matches!(finding.kind, FindingKind::Unopenable(_)));
    let unopened =
        unopened.map(|(_, finding)| UnreadFile { path: finding.file.clone(), reason: finding.message.clone() });
    let foreign = status
        .unread
        .iter()
        .map(|(kind, folder)| UnreadFile { path: inner(folder), reason: text::findings::unread(*kind).into() });
    WorldReport {
        schema: 1,
        path: context.world.folder.trim_end_matches('/').into(),
        healthy: status.is_healthy(),
        verdict: text::world::verdict(&status, Scan::Stopped),
        checked: text::world::coverage(&status),
        unread: foreign
            .chain(unopened)
            .chain(status.unchecked.iter().cloned().map(|(path, reason)| UnreadFile { path, reason }))
            .collect(),
        findings,
    }
}
