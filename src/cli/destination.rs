//! The output folder: nothing is written outside it, over an input, or by halves.

use super::Failure;
use super::inputs::Inputs;
use crate::formats::zip_reader::confined;
use atomic_write_file::AtomicWriteFile;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};
use std::sync::Mutex;

pub(super) struct Destination {
    root: PathBuf,
    /// Input files and folders, with links resolved.
    protected: HashSet<PathBuf>,
    /// With a hash of the content. Two regions may share a side file.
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
            .flat_map(|inputs| inputs.files.iter().flat_map(|file| file.disk_paths()).chain([inputs.path.as_path()]));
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

    /// On Linux the file has no name until it is whole, so even a kill leaves nothing behind.
    pub(super) fn write(&self, relative: &str, bytes: &[u8]) -> Result<(), Failure> {
        let path = self.target(relative)?;
        let hash = xxhash_rust::xxh64::xxh64(bytes, 0);
        if !self.written.lock().is_ok_and(|mut written| *written.entry(path.clone()).or_insert(hash) == hash) {
            return Err(format!(
                "{}: two inputs would be written to this one file. The first was kept.",
                path.display()
            ));
        }
        let write = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            let mut file = AtomicWriteFile::open(&path)?;
            file.write_all(bytes)?;
            file.commit()
        };
        write().map_err(|error| format!("cannot write {}: {error}", path.display()))
    }
}
