//! Zips and tars as lists of files, each of which is read when it is needed.

use std::io::{self, Read};

use rawzip::ReaderAt;
use serde::{Deserialize, Serialize};

use super::detect::check_size;
use super::tar_reader;
use super::zip_entry::Zipped;
use super::zip_reader;
use crate::Error;
use crate::model::omission::Omission;

/// What is kept of a file besides its name and its bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(default)]
pub(crate) struct Attributes {
    /// Unix permissions.
    pub mode: Option<u32>,
    /// Unix seconds.
    pub modified: Option<i64>,
}

impl Attributes {
    /// Some archivers state a mode of 0, or a time that no file system holds. Those count as unknown.
    pub(crate) fn new(mode: Option<u32>, modified: Option<i64>) -> Self {
        const OWNER_READS: u32 = 0o400;
        Self {
            mode: mode.map(|mode| mode & 0o777).filter(|mode| mode & OWNER_READS != 0),
            modified: modified.filter(|time| (0..=i64::from(u32::MAX)).contains(time)),
        }
    }
}

/// Where an entry lies in its archive.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct ArchiveEntry {
    pub(super) offset: u64,
    pub size: u64,
    /// Without it the entry is a tar's: plain bytes from `offset` on, with no checksum.
    #[serde(default)]
    pub zipped: Option<Zipped>,
    pub attributes: Attributes,
}

#[derive(Debug, Default)]
pub(crate) struct Contents {
    /// No two have one path. A link is listed as what it leads to.
    pub files: Vec<(String, ArchiveEntry)>,
    /// The folders that have an entry of their own, as an empty one must.
    pub folders: Vec<(String, Attributes)>,
    pub omissions: Vec<Omission>,
}

impl Contents {
    /// Whether the archive breaks off. Its files are whole, and any number of others is missing.
    pub(crate) fn is_cut(&self) -> bool {
        self.omissions.contains(&Omission::Cut)
    }

    pub(crate) fn cut_if(mut self, is_cut: bool) -> Self {
        if is_cut && !self.is_cut() {
            self.omissions.insert(0, Omission::Cut);
        }
        self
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

/// A range of an archive, as a stream.
pub(crate) struct Section<R> {
    pub archive: R,
    pub range: std::ops::Range<u64>,
}

impl<R: ReaderAt> Read for Section<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.range.end.saturating_sub(self.range.start).min(buffer.len() as u64) as usize;
        self.archive.read_exact_at(&mut buffer[..length], self.range.start)?;
        self.range.start += length as u64;
        Ok(length)
    }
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

    /// The bytes of an entry of any size. The stream ends in an error if they fail their checksum.
    pub(crate) fn stream<'a>(&self, archive: impl ReaderAt + 'a) -> Result<Box<dyn Read + 'a>, Error> {
        match self.zipped {
            Some(zipped) => zipped.stream(archive, self.offset, self.size),
            None => Ok(Box::new(Section { archive, range: self.offset..self.offset.saturating_add(self.size) })),
        }
    }
}
