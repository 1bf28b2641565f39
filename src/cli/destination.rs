//! The output folder. Nothing is written outside it or over an input, and no file is left half written.

use super::Failure;
use super::inputs::Inputs;
use super::listing::{InputFile, slashed};
use crate::analysis::verify;
use crate::formats::zip_reader::confined;
use crate::model::Input;
use crate::world::layout::catalog::has_region_extension;
use crate::world::layout::files::{BlobId, FileSet, Given, GivenFile};
use atomic_write_file::AtomicWriteFile;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::io::{ErrorKind, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

/// How deep regions are looked for, as in `server/world/dimensions/mod/caves/region/r.0.0.mca`. The folder may be huge.
const DEEPEST_REGION: usize = 7;

pub(super) struct Destination {
    root: PathBuf,
    /// Input files and folders, with links resolved.
    protected: HashSet<PathBuf>,
    /// The files written so far, each with a hash of its content. Two regions may share a side file.
    written: Mutex<HashMap<PathBuf, u64>>,
}

/// Resolves links and `..` in a path whose end may not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or(path.to_owned());
    absolute.components().fold(PathBuf::new(), |mut so_far, part| {
        match part {
            Component::ParentDir => _ = so_far.pop(),
            part => so_far.push(part),
        }
        fs::canonicalize(&so_far).unwrap_or(so_far)
    })
}

impl Destination {
    pub(super) fn new<'a>(root: &Path, inputs: impl IntoIterator<Item = &'a Inputs>) -> Result<Self, Failure> {
        let paths = inputs
            .into_iter()
            .flat_map(|inputs| inputs.items.iter().filter_map(InputFile::disk_path).chain([inputs.path.as_path()]));
        // An input that is a link must be safe both as the link and as what it leads to.
        let both = |path: &Path| {
            [
                fs::canonicalize(path).ok(),
                path.parent()
                    .zip(path.file_name())
                    .and_then(|(folder, name)| Some(fs::canonicalize(Path::new(".").join(folder)).ok()?.join(name))),
            ]
        };
        let destination = Self {
            root: resolved(root),
            protected: paths.flat_map(both).flatten().collect(),
            written: Mutex::default(),
        };
        destination.check(&destination.root).map(|()| destination)
    }

    fn check(&self, path: &Path) -> Result<(), Failure> {
        match path.ancestors().find(|ancestor| self.protected.contains(*ancestor)) {
            Some(input) => Err(format!(
                "refusing to write to {}: that would change the input {}. Choose another folder for -o.",
                path.display(),
                input.display()
            )),
            None => Ok(()),
        }
    }

    /// Where a file would go, if it may go there.
    pub(super) fn target(&self, relative: &str) -> Result<PathBuf, Failure> {
        let path = self.root.join(confined(relative));
        // The file itself is replaced rather than followed, so only its folder is resolved.
        let path =
            path.parent().zip(path.file_name()).map_or(path.clone(), |(folder, name)| resolved(folder).join(name));
        self.check(&path).map(|()| path)
    }

    /// Writes a file. On Linux it has no name until it is whole, so even a kill leaves nothing behind.
    pub(super) fn write(&self, relative: &str, bytes: &[u8]) -> Result<(), Failure> {
        let path = self.target(relative)?;
        let hash = xxhash_rust::xxh64::xxh64(bytes, 0);
        if !self.written.lock().is_ok_and(|mut written| *written.entry(path.clone()).or_insert(hash) == hash) {
            return Err(format!(
                "{}: two inputs would be written to this one file. The first was kept.",
                path.display()
            ));
        }
        self.fill(&path, &mut &bytes[..])
    }

    /// Copies a file of any size.
    pub(super) fn copy(&self, item: &InputFile) -> Result<(), Failure> {
        let Some(source) = item.disk_path() else { return self.write(&item.relative, item.read()?.bytes()) };
        let mut source = fs::File::open(source).map_err(|error| format!("{}: {error}", item.path))?;
        self.fill(&self.target(&item.relative)?, &mut source)
    }

    fn fill(&self, path: &Path, source: &mut dyn Read) -> Result<(), Failure> {
        let mut write = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            let mut file = AtomicWriteFile::open(path)?;
            std::io::copy(source, &mut file)?;
            file.commit()
        };
        write().map_err(|error| format!("cannot write {}: {error}", path.display()))
    }

    /// Takes out what an earlier run left under a name that the result does without.
    pub(super) fn remove(&self, relative: &str) -> Result<(), Failure> {
        let path = self.target(relative)?;
        match fs::remove_file(&path) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                Err(format!("cannot remove {}: {error}", path.display()))
            }
            _ => Ok(()),
        }
    }

    /// The region files that it holds, by their paths from its root.
    pub(super) fn regions(&self) -> FileSet {
        let entries = walkdir::WalkDir::new(&self.root).max_depth(DEEPEST_REGION).into_iter().flatten();
        let paths = entries.filter_map(|entry| Some(slashed(entry.path().strip_prefix(&self.root).ok()?)));
        let files = paths.filter(|path| has_region_extension(path)).map(|path| GivenFile { path, blob: BlobId(0) });
        FileSet::of(Given::Folder, files.collect())
    }

    pub(super) fn was_written(&self, relative: &str) -> bool {
        self.target(relative).is_ok_and(|path| self.written.lock().is_ok_and(|written| written.contains_key(&path)))
    }
}

/// Refuses to overwrite a SectorFile with one that lacks a layer of it, as converting layers one by one would.
pub(super) fn require_no_layer_lost(existing: &Path, replacement: &[u8]) -> Result<(), Failure> {
    let layers = |bytes: Vec<u8>| {
        let region = verify::lay_out(Input::new("", bytes)).ok().filter(|region| region.layout.layer.is_none())?;
        Some(region.layout.records.iter().map(|record| record.layer).collect::<BTreeSet<_>>())
    };
    let Some(before) = std::fs::read(existing).ok().and_then(layers) else { return Ok(()) };
    match before.difference(&layers(replacement.to_vec()).unwrap_or_default()).next() {
        Some(layer) => Err(format!(
            "{} already holds {layer} data, which would be lost. Convert the folder that has all of the region's files.",
            existing.display()
        )),
        None => Ok(()),
    }
}
