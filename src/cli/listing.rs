//! The files under a PATH, wherever their bytes lie.

use super::disk::{FileState, slashed};
use super::{Failure, disk};
use crate::formats::archive::{self, ArchiveEntry, Attributes, Contents};
use crate::formats::lce::save::ConsoleSave;
use crate::formats::{check_size, lce, tar_reader};
use crate::limits::MAX_FILE_BYTES;
use crate::model::name;
use crate::model::omission::Omission;
use crate::world::layout::catalog;
use crate::{Error, Input};
use rawzip::FileReader;
use std::fs::{self, File};
use std::io::{BufReader, Read, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone)]
enum Origin {
    /// With its state when it was listed.
    Disk(PathBuf, Option<FileState>),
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
    pub attributes: Attributes,
    origin: Origin,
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
        let metadata = fs::metadata(path).ok();
        let attributes = metadata.as_ref().map(disk::attributes_of).unwrap_or_default();
        Self {
            relative,
            path: slashed(path),
            attributes,
            origin: Origin::Disk(path.to_owned(), metadata.as_ref().map(FileState::of)),
        }
    }

    /// Whether a file on disk is no longer as it was listed.
    pub(super) fn has_changed(&self) -> bool {
        matches!(&self.origin, Origin::Disk(path, listed) if fs::metadata(path).ok().as_ref().map(FileState::of) != *listed)
    }

    pub(super) fn has_checksum(&self) -> bool {
        matches!(self.origin, Origin::Archive(_, packed) if packed.zipped.is_some())
    }

    /// The bytes of a file of any size. An error does not include its name.
    pub(super) fn stream(&self) -> Result<Box<dyn Read + '_>, Failure> {
        match &self.origin {
            Origin::Disk(path, _) => Ok(Box::new(File::open(path).map_err(|error| error.to_string())?)),
            Origin::Archive(archive, packed) => packed.stream(&**archive).map_err(|error| error.to_string()),
            Origin::Memory(input) => Ok(Box::new(input.bytes())),
            Origin::Unlisted(reason) => Err(reason.clone()),
        }
    }

    pub(super) fn disk_path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Disk(path, _) => Some(path),
            _ => None,
        }
    }

    /// Whether it is a file of the folder or the archive itself, and did not come out of a console save.
    pub(super) fn is_stored(&self) -> bool {
        matches!(self.origin, Origin::Disk(..) | Origin::Archive(..))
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
            Origin::Disk(path, _) => read_file(path),
            Origin::Archive(archive, packed) => packed.read(archive).map_err(|error| error.to_string()),
            Origin::Memory(input) => return Ok(Input::clone(input)),
            Origin::Unlisted(reason) => Err(reason.clone()),
        };
        bytes.map(|bytes| Input::new(&self.path, bytes))
    }

    /// The files inside it if it is a console save, and its damage.
    fn unpacked(&self) -> Option<(Vec<Self>, Option<Omission>)> {
        let inner = |file: Input| {
            let relative = format!("{}{}", self.relative, &file.path()[self.path.len()..]);
            Self {
                relative,
                path: file.path().to_owned(),
                attributes: self.attributes,
                origin: Origin::Memory(Arc::new(file)),
            }
        };
        let input = self.read().ok()?;
        // A save that cannot be unpacked explains itself when it is opened.
        let save = ConsoleSave::open(&input).ok()??;
        let damage = save.damage.map(|damage| Omission::DamagedSave { path: self.relative.clone(), damage });
        Some((save.files().into_iter().map(inner).collect(), damage))
    }
}

#[derive(Default)]
pub(super) struct Listing {
    /// The PATH is one region file. The items are that file, and then the side files beside it.
    pub is_file: bool,
    /// The PATH is one console save. The items are that file, those in it, and the split regions beside it.
    pub is_save: bool,
    pub items: Vec<InputFile>,
    pub folders: Vec<(String, Attributes)>,
    pub omissions: Vec<Omission>,
    /// The archive or the console save that the items came out of.
    pub container: Option<InputFile>,
}

impl Listing {
    /// Follows each console save by the files in it.
    fn with_saves_unpacked(mut self) -> Self {
        for item in std::mem::take(&mut self.items) {
            let is_candidate = catalog::may_be_save(&item.relative) && !catalog::is_litter(&item.relative);
            let (inner, damage) = is_candidate.then(|| item.unpacked()).flatten().unwrap_or_default();
            self.items.extend([item].into_iter().chain(inner));
            self.omissions.extend(damage);
        }
        self
    }

    fn of_file(item: InputFile, sides: Vec<InputFile>) -> Self {
        Self { is_file: true, items: [vec![item], sides].concat(), ..Self::default() }
    }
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
    Ok(archive::list(&tar, length)?.map(|contents| (tar, contents.cut_if(is_cut))))
}

pub(super) fn list(path: &Path) -> Result<Listing, Failure> {
    let failed = |error: &dyn std::fmt::Display| format!("{}: {error}", path.display());
    let metadata = fs::metadata(path).map_err(|error| failed(&error))?;
    if metadata.is_dir() {
        return Ok(walk(path).with_saves_unpacked());
    }
    let mut item = InputFile::on_disk(path, path.file_name().map_or("region".into(), |name| slashed(name.as_ref())));
    if !metadata.is_file() {
        item.origin = Origin::Memory(Arc::new(item.read()?));
        return Ok(Listing::of_file(item, Vec::new()));
    }
    match open_archive(path, metadata.len()) {
        // A region's header may have been overwritten with the start of an archive.
        Err(_) if catalog::is_region_like(&item.path) => {}
        Ok(Some((_, contents))) if contents.is_cut() && catalog::is_region_like(&item.path) => {}
        Err(error) => return Err(failed(&error)),
        Ok(None) => {}
        Ok(Some((archive, Contents { files, folders, omissions }))) => {
            let archive = Arc::new(archive);
            let entry = |(relative, packed): (String, ArchiveEntry)| InputFile {
                attributes: packed.attributes,
                path: format!("{}/{relative}", item.path),
                relative,
                origin: Origin::Archive(archive.clone(), packed),
            };
            let items = files.into_iter().map(entry).collect();
            return Ok(Listing { items, folders, omissions, container: Some(item), ..Listing::default() }
                .with_saves_unpacked());
        }
    }
    let saved = (!catalog::is_region_like(&item.path)).then(|| item.unpacked()).flatten();
    Ok(match saved {
        Some((inner, damage)) => Listing {
            is_save: true,
            items: [vec![item.clone()], inner, split_regions(path)].concat(),
            omissions: damage.into_iter().collect(),
            container: Some(item),
            ..Listing::default()
        },
        None => Listing::of_file(item, side_files(path)),
    })
}

pub(super) fn walk(root: &Path) -> Listing {
    let relative = |path: &Path| slashed(path.strip_prefix(root).unwrap_or(path));
    let mut listing = Listing::default();
    for entry in walkdir::WalkDir::new(root).follow_links(true).sort_by_file_name() {
        match entry {
            Ok(entry) if entry.file_type().is_file() => {
                listing.items.push(InputFile::on_disk(entry.path(), relative(entry.path())))
            }
            Ok(entry) if entry.file_type().is_dir() => {
                let attributes = fs::metadata(entry.path()).as_ref().map(disk::attributes_of).unwrap_or_default();
                listing.folders.extend((entry.depth() > 0).then(|| (relative(entry.path()), attributes)));
            }
            Ok(entry) => listing.omissions.push(Omission::Special { path: relative(entry.path()) }),
            Err(error) => {
                let path = error.path().unwrap_or(root);
                let is_closed =
                    error.io_error().is_some_and(|reason| reason.kind() == std::io::ErrorKind::PermissionDenied);
                match fs::read_link(path) {
                    // A link that stands for a region is reported like a region that cannot be read.
                    Ok(target) if !is_closed && !catalog::is_region_like(&slashed(path)) => {
                        listing.omissions.push(Omission::DeadLink { path: relative(path), target: slashed(&target) });
                    }
                    _ => {
                        let reason = error.io_error().map_or(error.to_string(), ToString::to_string);
                        let (attributes, origin) = (Attributes::default(), Origin::Unlisted(reason));
                        listing.items.push(InputFile {
                            relative: relative(path),
                            path: slashed(path),
                            attributes,
                            origin,
                        });
                    }
                }
            }
        }
    }
    listing
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn files_in(folder: &Path, wanted: impl Fn(&str) -> bool) -> Vec<InputFile> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut items: Vec<_> = entries
        .map(|entry| InputFile::on_disk(&entry.path(), slashed(entry.file_name().as_ref())))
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
    let folder = if beside { folder_of(save).to_owned() } else { save.with_extension("sub") };
    let prefix = folder.file_name().filter(|_| !beside).map_or(String::new(), |name| slashed(name.as_ref()) + "/");
    let regions = files_in(&folder, |name| lce::split_name(name).is_some()).into_iter();
    regions.map(|region| InputFile { relative: format!("{prefix}{}", region.relative), ..region }).collect()
}
