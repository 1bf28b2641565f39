//! The files under a PATH, wherever their bytes lie.

use super::Failure;
use crate::formats::archive::{self, ArchiveEntry, Contents};
use crate::formats::{check_size, lce, tar_reader};
use crate::limits::MAX_FILE_BYTES;
use crate::model::name;
use crate::world::layout::catalog;
use crate::{Error, Input};
use rawzip::FileReader;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
enum Origin {
    Disk(PathBuf),
    Archive(Arc<FileReader>, ArchiveEntry),
    /// From a console save, or from a pipe, which can be read only once.
    Memory(Arc<Input>),
    /// A folder that could not be listed. Its reason comes out like any unreadable file's.
    Unlisted(Failure),
}

#[derive(Clone)]
pub(super) struct InputFile {
    /// The path from the PATH that the file was found under, with forward slashes.
    pub relative: String,
    /// The path as it is reported.
    pub path: String,
    origin: Origin,
}

pub(super) fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

fn read_file(path: &Path) -> Result<Vec<u8>, Failure> {
    let file = File::open(path).map_err(|error| error.to_string())?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    check_size(size).map_err(|error| error.to_string())?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).map_err(|_| "there is not enough memory to read it")?;
    // A pipe has no size to check beforehand.
    file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    Ok(bytes)
}

impl InputFile {
    pub(super) fn on_disk(path: &Path, relative: String) -> Self {
        Self { relative, path: slashed(path), origin: Origin::Disk(path.to_owned()) }
    }

    pub(super) fn disk_path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Disk(path) => Some(path),
            _ => None,
        }
    }

    /// Whether it is a file of the folder or the archive itself, and did not come out of a console save.
    pub(super) fn is_stored(&self) -> bool {
        matches!(self.origin, Origin::Disk(_) | Origin::Archive(..))
    }

    pub(super) fn is_unlisted(&self) -> bool {
        matches!(self.origin, Origin::Unlisted(_))
    }

    pub(super) fn read(&self) -> Result<Input, Failure> {
        self.read_unnamed().map_err(|reason| format!("{}: {reason}", self.path))
    }

    /// Reads the file. An error does not include its name.
    pub(super) fn read_unnamed(&self) -> Result<Input, Failure> {
        let bytes = match &self.origin {
            Origin::Disk(path) => read_file(path),
            Origin::Archive(archive, packed) => packed.read(archive).map_err(|error| error.to_string()),
            Origin::Memory(input) => return Ok(Input::clone(input)),
            Origin::Unlisted(reason) => Err(reason.clone()),
        };
        bytes.map(|bytes| Input::new(&self.path, bytes))
    }

    /// The files inside it if it is a console save, under `prefix`.
    fn unpacked(&self, input: &Input, prefix: &str) -> Option<Vec<Self>> {
        let inner = |file: Input| {
            let relative = format!("{prefix}{}", &file.path()[self.path.len() + 1..]);
            Self { relative, path: file.path().to_owned(), origin: Origin::Memory(Arc::new(file)) }
        };
        // A save that cannot be unpacked explains itself when it is opened.
        Some(input.unpack_save().ok()??.into_iter().map(inner).collect())
    }
}

pub(super) enum Listing {
    /// One file, then the side files beside it.
    File(InputFile, Vec<InputFile>),
    Many(Vec<InputFile>),
    /// The whole files of an archive that breaks off.
    Cut(Vec<InputFile>),
}

/// The files of a zip or a tar, and what to read them from. `None` for any other file.
fn open_archive(path: &Path, length: u64) -> Result<Option<(FileReader, Contents)>, Error> {
    let unreadable = |error: std::io::Error| Error::Unreadable(error.to_string());
    let file = FileReader::from(File::open(path).map_err(unreadable)?);
    if !tar_reader::is_gzipped(&file, length) {
        return Ok(archive::list(&file, length)?.map(|contents| (file, contents)));
    }
    // It has no name, so not even a kill leaves it behind.
    let mut tar = tempfile::tempfile().map_err(|error| {
        let folder = std::env::temp_dir();
        Error::Unreadable(format!("No temporary file can be made in {} to unpack it: {error}.", folder.display()))
    })?;
    let packed = BufReader::with_capacity(256 << 10, File::open(path).map_err(unreadable)?);
    let is_cut = tar_reader::unpack(packed, crate::limits::unpack_budget(length), &mut tar)?;
    let (length, tar) = (tar.stream_position().map_err(unreadable)?, FileReader::from(tar));
    Ok(archive::list(&tar, length)?.map(|contents| (tar, Contents { is_cut: is_cut || contents.is_cut, ..contents })))
}

pub(super) fn list(path: &Path) -> Result<Listing, Failure> {
    let failed = |error: &dyn std::fmt::Display| format!("{}: {error}", path.display());
    let metadata = fs::metadata(path).map_err(|error| failed(&error))?;
    if metadata.is_dir() {
        return Ok(Listing::Many(with_saves_unpacked(walk(path))));
    }
    let mut item =
        InputFile::on_disk(path, path.file_name().map_or("region".into(), |name| name.to_string_lossy().into()));
    if !metadata.is_file() {
        item.origin = Origin::Memory(Arc::new(item.read()?));
        return Ok(Listing::File(item, Vec::new()));
    }
    match open_archive(path, metadata.len()) {
        // A region's header may have been overwritten with the start of an archive.
        Err(_) | Ok(Some((_, Contents { is_cut: true, .. }))) if catalog::is_region_like(&item.path) => {}
        Err(error) => return Err(failed(&error)),
        Ok(None) => {}
        Ok(Some((archive, Contents { files, is_cut }))) => {
            let archive = Arc::new(archive);
            let entry = |(relative, packed)| InputFile {
                path: format!("{}/{relative}", item.path),
                relative,
                origin: Origin::Archive(archive.clone(), packed),
            };
            let items = with_saves_unpacked(files.into_iter().map(entry).collect());
            return Ok(if is_cut { Listing::Cut(items) } else { Listing::Many(items) });
        }
    }
    let saved = (!catalog::is_region_like(&item.path)).then(|| item.unpacked(&item.read().ok()?, "")).flatten();
    Ok(match saved {
        Some(inner) => Listing::Many(inner.into_iter().chain(split_regions(path)).collect()),
        None => Listing::File(item, side_files(path)),
    })
}

fn walk(root: &Path) -> Vec<InputFile> {
    let relative = |path: &Path| slashed(path.strip_prefix(root).unwrap_or(path));
    let item = |entry: Result<walkdir::DirEntry, walkdir::Error>| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| InputFile::on_disk(entry.path(), relative(entry.path()))),
        Err(error) => {
            let (path, reason) = (error.path()?, error.io_error()?);
            // A dangling link matters only where it stands for a region.
            let matters = reason.kind() != std::io::ErrorKind::NotFound || catalog::is_region_like(&slashed(path));
            matters.then(|| InputFile {
                relative: relative(path),
                path: slashed(path),
                origin: Origin::Unlisted(reason.to_string()),
            })
        }
    };
    walkdir::WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_map(item).collect()
}

/// Follows each console save by the files in it.
fn with_saves_unpacked(items: Vec<InputFile>) -> Vec<InputFile> {
    let unpack = |item: InputFile| {
        let is_candidate = catalog::may_be_save(&item.relative) && !catalog::is_litter(&item.relative);
        let inner = is_candidate.then(|| item.unpacked(&item.read().ok()?, &format!("{}/", item.relative)));
        [item].into_iter().chain(inner.flatten().unwrap_or_default())
    };
    items.into_iter().flat_map(unpack).collect()
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn files_in(folder: &Path, wanted: impl Fn(&str) -> bool) -> Vec<InputFile> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut items: Vec<_> = entries
        .map(|entry| InputFile::on_disk(&entry.path(), entry.file_name().to_string_lossy().into()))
        .filter(|item| wanted(&item.relative))
        .collect();
    items.sort_by(|a, b| a.relative.cmp(&b.relative));
    items
}

fn side_files(file: &Path) -> Vec<InputFile> {
    let path = slashed(file);
    if name::has_extension(&path, "vxr") {
        let places = ["../../meta.vxrm", "meta.vxrm"].map(|place| folder_of(file).join(place));
        return places
            .iter()
            .filter(|place| place.is_file())
            .map(|place| InputFile::on_disk(place, "meta.vxrm".into()))
            .collect();
    }
    let region = name::region(&path);
    files_in(folder_of(file), |name| {
        name::side_file_region(name).is_some_and(|owner| region.is_none_or(|region| region == owner))
    })
}

/// The newer consoles keep their regions beside the save, or in a folder named after it.
fn split_regions(save: &Path) -> Vec<InputFile> {
    let beside = save.file_name().is_some_and(|name| name.eq_ignore_ascii_case("GAMEDATA"));
    files_in(&if beside { folder_of(save).to_owned() } else { save.with_extension("sub") }, |name| {
        lce::split_name(name).is_some()
    })
}
