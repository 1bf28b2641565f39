//! Zips and tars as lists of files, each of which is read when it is needed.

use super::zip_reader::{self, Zipped};
use super::{check_size, tar_reader};
use crate::Error;
use crate::limits::MAX_ARCHIVE_ENTRIES;
use crate::words::number;
use rawzip::ReaderAt;
use serde::{Deserialize, Serialize};

/// Where an entry lies in its archive.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct ArchiveEntry {
    pub(super) offset: u64,
    pub size: u64,
    /// Without it the entry is a tar's: plain bytes from `offset` on, with no checksum.
    #[serde(default)]
    pub zipped: Option<Zipped>,
}

#[derive(Debug, Default)]
pub(crate) struct Contents {
    pub files: Vec<(String, ArchiveEntry)>,
    /// The archive breaks off. These files are whole, and any number of others is missing.
    pub is_cut: bool,
}

impl Contents {
    /// Passes over a folder.
    pub(super) fn add(&mut self, path: &[u8], packed: ArchiveEntry) -> Result<(), Error> {
        if self.files.len() >= MAX_ARCHIVE_ENTRIES {
            let limit = number(MAX_ARCHIVE_ENTRIES);
            return Err(Error::Limit(format!("The archive has more than the limit of {limit} files.")));
        }
        let path = String::from_utf8_lossy(path);
        if !path.ends_with(['/', '\\']) {
            self.files.push((zip_reader::confined(&path), packed));
        }
        Ok(())
    }
}

/// As many of `wanted` bytes as the archive has from `offset` on.
pub(super) fn read_up_to(archive: impl ReaderAt, length: u64, offset: u64, wanted: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = vec![0; length.saturating_sub(offset).min(wanted as u64) as usize];
    archive
        .read_exact_at(&mut bytes, offset)
        .map_err(|error| Error::Unreadable(format!("Reading failed: {error}.")))?;
    Ok(bytes)
}

/// `None` for a file that is neither a zip nor a plain tar.
pub(crate) fn list(archive: impl ReaderAt, length: u64) -> Result<Option<Contents>, Error> {
    match read_up_to(&archive, length, 0, tar_reader::BLOCK)? {
        start if zip_reader::has_signature(&start) => zip_reader::contents(archive, length).map(Some),
        start if tar_reader::has_signature(&start) => tar_reader::contents(archive, length).map(Some),
        _ => Ok(None),
    }
}

impl ArchiveEntry {
    pub(crate) fn read(&self, archive: impl ReaderAt) -> Result<Vec<u8>, Error> {
        match self.zipped {
            Some(zipped) => zipped.read(archive, self.offset, self.size),
            None => check_size(self.size).and_then(|()| read_up_to(archive, u64::MAX, self.offset, self.size as usize)),
        }
    }
}
