//! The output folder. Nothing is written outside it or over an input, no file is left half written, and a file that
//! is in the way moves to a folder beside it.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::io::{self, ErrorKind, Read, Seek};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::SystemTime;

use atomic_write_file::AtomicWriteFile;

use super::Failure;
use super::disk::{self, slashed};
use super::inputs::Inputs;
use super::listing::InputFile;
use crate::Input;
use crate::analysis::verify;
use crate::formats::archive::Attributes;
use crate::words::{count, date};
use crate::world::layout::catalog::has_region_extension;
use crate::world::layout::files::{BlobId, FileSet, Given, GivenFile};

/// How deep regions are looked for, as in `server/world/dimensions/mod/caves/region/r.0.0.mca`. The folder may be huge.
const DEEPEST_REGION: usize = 7;

pub(super) struct Destination {
    root: PathBuf,
    /// Input files and folders, with links resolved.
    protected: HashSet<PathBuf>,
    /// The folder that takes what is in the way. It is made when it is first needed.
    aside: OnceLock<Result<PathBuf, Failure>>,
    log: Mutex<Log>,
}

/// What has been done so far.
#[derive(Default)]
struct Log {
    /// The files that were written, each with a hash of its content. Two regions may share a side file.
    written: HashMap<String, Option<u64>>,
    /// The same in lower case.
    folded: HashSet<String>,
    moved_aside: usize,
    renamed: BTreeSet<(String, String)>,
    has_failed: bool,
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

fn have_same_bytes(one: &mut fs::File, other: &Path) -> io::Result<bool> {
    let mut other = fs::File::open(other)?;
    if one.metadata()?.len() != other.metadata()?.len() {
        return Ok(false);
    }
    one.rewind()?;
    loop {
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        one.take(1 << 20).read_to_end(&mut ours)?;
        other.by_ref().take(1 << 20).read_to_end(&mut theirs)?;
        if ours != theirs || ours.is_empty() {
            return Ok(ours == theirs);
        }
    }
}

/// Whether the file system will not have a name, as exFAT will not have a colon.
fn refuses_name(path: &Path) -> bool {
    let is_of_the_name =
        |error: io::Error| matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::InvalidFilename);
    let attempt = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        fs::File::create_new(path).map(drop).and_then(|()| fs::remove_file(path))
    };
    attempt().is_err_and(is_of_the_name)
}

/// Whether a path exists only because the file system ignores case.
fn is_spelled_otherwise(path: &Path) -> bool {
    let listed = || fs::read_dir(path.parent().unwrap_or(path)).into_iter().flatten().flatten();
    path.exists() && listed().all(|entry| Some(&*entry.file_name()) != path.file_name())
}

impl Destination {
    pub(super) fn new<'a>(root: &Path, inputs: impl IntoIterator<Item = &'a Inputs>) -> Result<Self, Failure> {
        let paths = inputs
            .into_iter()
            .flat_map(|inputs| inputs.items.iter().filter_map(InputFile::disk_path).chain([inputs.path.as_path()]));
        // An input that is a link must be safe both as the link and as what it leads to.
        let both = |path: &Path| {
            let as_link = |(folder, name)| Some(fs::canonicalize(Path::new(".").join(folder)).ok()?.join(name));
            [fs::canonicalize(path).ok(), path.parent().zip(path.file_name()).and_then(as_link)]
        };
        let protected = paths.flat_map(both).flatten().collect();
        let destination = Self { root: resolved(root), protected, aside: OnceLock::new(), log: Mutex::default() };
        destination.check(&destination.root).map(|()| destination)
    }

    fn log(&self) -> std::sync::MutexGuard<'_, Log> {
        self.log.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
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
        let path = self.root.join(disk::system_path(relative));
        // The file itself is replaced rather than followed, so only its folder is resolved.
        let path =
            path.parent().zip(path.file_name()).map_or(path.clone(), |(folder, name)| resolved(folder).join(name));
        self.check(&path).map(|()| path)
    }

    /// Notes a failure, after which the folder cannot be complete.
    pub(super) fn watch<T>(&self, result: Result<T, Failure>) -> Result<T, Failure> {
        result.inspect_err(|_| self.log().has_failed = true)
    }

    pub(super) fn has_failed(&self) -> bool {
        self.log().has_failed
    }

    /// Writes a file. On Linux it has no name until it is whole, so even a kill leaves nothing behind.
    pub(super) fn write(&self, relative: &str, bytes: &[u8], attributes: Attributes) -> Result<(), Failure> {
        let hash = Some(xxhash_rust::xxh64::xxh64(bytes, 0));
        let earlier = *self.log().written.entry(relative.into()).or_insert(hash);
        self.watch(match earlier == hash {
            true => self.fill(relative, &mut &bytes[..], attributes),
            false => Err(format!("{relative}: two inputs would be written to this one file. The first was kept.")),
        })
    }

    /// Copies a file of any size.
    pub(super) fn copy(&self, item: &InputFile) -> Result<(), Failure> {
        self.log().written.insert(item.relative.clone(), None);
        let source = item.stream().map_err(|reason| format!("{}: {reason}", item.path));
        self.watch(source.and_then(|mut source| self.fill(&item.relative, &mut source, item.attributes)))
    }

    /// The path that a file gets: its own, unless the system forces another.
    fn possible_path(&self, relative: &str) -> Result<String, Failure> {
        let portable = Vec::from_iter(relative.split('/').map(disk::portable_name)).join("/");
        let is_forced = portable != relative && (!cfg!(unix) || refuses_name(&self.target(relative)?));
        let wanted = if is_forced { portable } else { relative.into() };
        let mut path = wanted.clone();
        for number in 2.. {
            let is_new = self.log().folded.insert(path.to_lowercase());
            if is_new || !is_spelled_otherwise(&self.target(&path)?) {
                break;
            }
            path = format!("{wanted}.{number}");
        }
        if path != relative {
            self.log().renamed.insert((relative.into(), path.clone()));
        }
        Ok(path)
    }

    fn fill(&self, relative: &str, source: &mut dyn Read, attributes: Attributes) -> Result<(), Failure> {
        let relative = self.possible_path(relative)?;
        let path = self.target(&relative)?;
        let failed = |error: io::Error| format!("cannot write {}: {error}", path.display());
        fs::create_dir_all(path.parent().unwrap_or(&self.root)).map_err(failed)?;
        let mut file = AtomicWriteFile::options().read(true).open(&path).map_err(failed)?;
        io::copy(source, file.as_file_mut()).map_err(failed)?;
        disk::set_attributes(file.as_file(), attributes);
        if !path.is_file() || !have_same_bytes(file.as_file_mut(), &path).unwrap_or(false) {
            self.move_aside(&relative)?;
        }
        file.commit().map_err(failed)
    }

    /// Makes a folder, which may be empty. Call it after the files are written, since those change its time.
    pub(super) fn add_folder(&self, relative: &str, attributes: Attributes) -> Result<(), Failure> {
        const OWNER_USES: u32 = 0o700;
        let portable = || Vec::from_iter(relative.split('/').map(disk::portable_name)).join("/");
        let make = |relative: &str| {
            let path = self.target(relative)?;
            fs::create_dir_all(&path).map_err(|error| format!("cannot make {}: {error}", path.display()))?;
            Ok(path)
        };
        let path = self.watch(make(relative).or_else(|_: Failure| make(&portable())))?;
        if let Ok(folder) = fs::File::open(path) {
            disk::set_attributes(
                &folder,
                Attributes { mode: attributes.mode.map(|mode| mode | OWNER_USES), ..attributes },
            );
        }
        Ok(())
    }

    fn new_folder_beside(&self) -> Result<PathBuf, Failure> {
        let now = date(disk::unix_milliseconds(SystemTime::now()));
        let stamp = now.trim_end_matches(" UTC").replace(' ', "-").replace(':', "");
        for number in 1.. {
            let mut name = self.root.clone().into_os_string();
            name.push(if number == 1 { format!(".replaced-{stamp}") } else { format!(".replaced-{stamp}-{number}") });
            match fs::create_dir(&name) {
                Ok(()) => return Ok(name.into()),
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(format!("{} cannot be made: {error}", name.display())),
            }
        }
        Err("no name is free".into())
    }

    /// Moves whatever lies at a path to the folder beside the output.
    pub(super) fn move_aside(&self, relative: &str) -> Result<(), Failure> {
        let path = self.target(relative)?;
        if fs::symlink_metadata(&path).is_err() {
            return Ok(());
        }
        let attempt = || {
            if self.protected.iter().any(|input| input.starts_with(&path)) {
                return Err("it holds an input".into());
            }
            let new = self.aside.get_or_init(|| self.new_folder_beside()).clone()?.join(disk::system_path(relative));
            let moved = fs::create_dir_all(new.parent().unwrap_or(&new)).and_then(|()| fs::rename(&path, &new));
            moved.map_err(|error| error.to_string())
        };
        let failed = |reason: Failure| {
            format!(
                "{} is in the way, and cannot be moved aside: {reason}. Choose an empty folder for -o.",
                path.display()
            )
        };
        self.watch(attempt().map_err(failed)).map(|()| self.log().moved_aside += 1)
    }

    /// Replaces or removes a file that is ours to lose.
    pub(super) fn set(&self, relative: &str, bytes: Option<&[u8]>) -> Result<(), Failure> {
        let path = self.target(relative)?;
        let write = |bytes| {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            let mut file = AtomicWriteFile::open(&path)?;
            io::Write::write_all(&mut file, bytes).and_then(|()| file.commit())
        };
        bytes
            .map_or_else(|| fs::remove_file(&path), write)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))
    }

    /// What the user must be told: files that were moved aside or renamed.
    pub(super) fn notices(&self) -> Vec<String> {
        let log = self.log();
        let renamed = log
            .renamed
            .iter()
            .map(|(from, to)| format!("{from} is written as {to}, since this file system cannot have its name."));
        let moved =
            self.aside.get().and_then(|aside| aside.as_ref().ok()).filter(|_| log.moved_aside > 0).map(|aside| {
                format!(
                    "{} of the output folder had to make way, and went to {}.",
                    count(log.moved_aside, "file"),
                    aside.display()
                )
            });
        renamed.chain(moved).collect()
    }

    /// The region files that it holds, by their paths from its root.
    pub(super) fn regions(&self) -> FileSet {
        let entries = walkdir::WalkDir::new(&self.root).max_depth(DEEPEST_REGION).into_iter().flatten();
        let paths = entries.filter_map(|entry| Some(slashed(entry.path().strip_prefix(&self.root).ok()?)));
        let files = paths.filter(|path| has_region_extension(path)).map(|path| GivenFile { path, blob: BlobId(0) });
        FileSet::of(Given::Folder, files.collect())
    }

    pub(super) fn was_written(&self, relative: &str) -> bool {
        self.log().written.contains_key(relative)
    }
}

/// Refuses to replace a SectorFile with one that lacks a layer of it, as converting layers one by one would.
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
