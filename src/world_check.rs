//! The library's way to find and check whole worlds.

use crate::Error;
use crate::formats::Region;
use crate::model::{Finding, Input, Record, Severity, name};
use crate::text;
use crate::text::world::Scan;
use crate::world::catalog::ListedWorld;
use crate::world::checkup::{FileFacts, Knowledge};
use crate::world::files::{BlobId, Bundle, FileSet, Given, GivenFile, Store};
use crate::world::verdict::{Condition, Standing};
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

/// The state of a world's region files and its `level.dat`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify), tsify(missing_as_null))]
#[non_exhaustive]
pub struct WorldReport {
    /// The version of this shape.
    pub schema: u32,
    /// The world's folder.
    pub path: String,
    /// No finding is an error, and no file went unread.
    pub healthy: bool,
    /// Its state in one sentence.
    pub verdict: String,
    /// Files that could not be opened at all.
    pub unread: Vec<UnreadFile>,
    /// The errors and warnings of every file.
    pub findings: Vec<WorldFinding>,
}

impl WorldReport {
    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// A file of a world that could not be opened.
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
    /// One of the codes in `docs/findings.md`.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// In plain words.
    pub message: String,
    /// From the world's folder.
    pub file: String,
    /// The game's id, such as `minecraft:the_nether`, or the folder where it has no other.
    pub dimension: Option<String>,
    /// The chunk's x and z in the world.
    pub chunk: Option<[i64; 2]>,
}

/// Lends files through the caller's function.
struct Lender<'a, F> {
    files: &'a FileSet,
    read: RefCell<F>,
}

impl<F: FnMut(&str) -> std::io::Result<Vec<u8>>> Store for Lender<'_, F> {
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
        let files = Arc::new(FileSet::of(Given::Folder, given.collect()));
        (0..files.catalog.worlds.len()).map(|position| Self { files: files.clone(), position }).collect()
    }

    /// The world's folder.
    pub fn path(&self) -> &str {
        self.listed().folder.trim_end_matches('/')
    }

    /// Checks each region file and `level.dat`, one at a time. `read` is given their paths as [`Self::find`] was.
    pub fn check(&self, read: impl FnMut(&str) -> std::io::Result<Vec<u8>>) -> WorldReport {
        let (files, world) = (&*self.files, self.listed());
        let (lender, mut knowledge) = (Lender { files, read: RefCell::new(read) }, Knowledge::default());
        let (mut unread, mut findings) = (Vec::new(), Vec::new());
        for (bundle, dimension) in self.bundles() {
            let file = self.inner_path(&bundle.file.path);
            let opened = bundle.open(&lender).map_err(|error| error.to_string());
            match &opened {
                Ok(region) => findings.extend(findings_of(region, &file, dimension.as_deref())),
                Err(reason) => unread.push(UnreadFile { path: file, reason: reason.clone() }),
            }
            knowledge.checkups.insert(bundle.blobs(), opened.map(|region| FileFacts::of(&region)));
        }
        let standing = Standing::of(files, &knowledge, world);
        WorldReport {
            schema: 1,
            path: self.path().into(),
            healthy: standing.condition() != Condition::Error,
            verdict: text::world::verdict(&standing, Scan::Stopped),
            unread,
            findings,
        }
    }

    fn listed(&self) -> &ListedWorld {
        &self.files.catalog.worlds[self.position]
    }

    /// The files that the verdict covers, each with its dimension.
    fn bundles(&self) -> Vec<(Bundle, Option<String>)> {
        let mut bundles = Vec::from_iter(self.listed().vital.map(|position| (self.files.alone(position), None)));
        for dimension in &self.listed().dimensions {
            bundles.extend(
                dimension.files.iter().map(|listed| (self.files.bundle(listed), Some(dimension.id.to_string()))),
            );
        }
        bundles
    }

    /// Bukkit's nether and end lie beside the world's folder.
    fn inner_path(&self, path: &str) -> String {
        let beside = || Some(format!("../{}", path.strip_prefix(name::folder(self.path()))?));
        path.strip_prefix(&self.listed().folder).map(Into::into).or_else(beside).unwrap_or_else(|| path.into())
    }
}

fn findings_of(region: &Region, file: &str, dimension: Option<&str>) -> Vec<WorldFinding> {
    let place =
        |record: &Record| region.absolute(record.index?).map(|[x, _, z]| [x, z]).filter(|_| dimension.is_some());
    let serious = region.layout.findings.iter().filter(|finding| finding.code.severity() != Severity::Note);
    let finding = |finding: &Finding| WorldFinding {
        code: finding.code.name().into(),
        severity: finding.code.severity(),
        message: region.finding_text(finding),
        file: file.into(),
        dimension: dimension.map(Into::into),
        chunk: finding.record.and_then(|id| place(region.record(id)?)),
    };
    serious.map(finding).collect()
}
