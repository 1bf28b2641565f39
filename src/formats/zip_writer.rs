//! Writes a zip entry by entry, handing over its bytes as it goes so that none are held.

use super::archive::Attributes;
use super::zip_entry::{UNICODE_PATH, unicode_field};
use crate::Error;
use crate::model::{Refusal, raw_name};
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, TDEFLStatus, compress_to_output, create_comp_flags_from_zip_params,
};
use rawzip::Header;
use rawzip::extra_fields::ExtraFieldId;
use rawzip::path::EntryPath;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchiveWriter};
use std::cell::RefCell;
use std::io::{Read, Write};
use std::rc::Rc;

/// Regions are compressed already. The fastest level still removes their padding, and unlike
/// stored entries it suits every unzipper when sizes follow the data.
const LEVEL: i32 = 1;
/// How much of a file is in memory at a time.
const PIECE: u64 = 16 << 20;
/// The window size that leaves out zlib's framing.
const RAW_DEFLATE: i32 = -15;
/// A mode marks an entry as made on Unix. Otherwise `unzip` reads its name in a DOS code page, and warns.
const PLAIN_FILE: u32 = 0o100_000;
const FOLDER: u32 = 0o040_000;

#[derive(Clone, Default)]
struct Sink(Rc<RefCell<Vec<u8>>>);

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub(crate) struct ZipWriter {
    archive: ZipArchiveWriter<Sink>,
    sink: Sink,
    time: UtcDateTime,
}

fn failed(error: impl std::fmt::Display) -> Refusal {
    Refusal::EncoderFailed { reason: error.to_string() }
}

/// A path as it is stored, and its Unicode field if it needs one. The library would cut a path at a colon, and flags
/// only those that it has tidied as UTF-8.
fn stored_path(path: &str) -> (EntryPath<'_>, Option<Vec<u8>>) {
    let bytes = raw_name::to_bytes(path);
    if bytes == path.as_bytes() && !path.contains([':', '\\']) {
        return (EntryPath::conformant(path), None);
    }
    let field = str::from_utf8(&bytes).ok().filter(|text| !text.is_ascii()).map(|text| unicode_field(&bytes, text));
    (EntryPath::verbatim(bytes), field)
}

impl ZipWriter {
    fn time_of(&self, attributes: Attributes) -> UtcDateTime {
        attributes.modified.map_or(self.time, UtcDateTime::from_unix)
    }

    /// Adds a folder, whose path ends with a slash. Returns the next part of the archive.
    pub(crate) fn add_folder(&mut self, path: &str, attributes: Attributes) -> Result<Vec<u8>, Refusal> {
        let ((path, field), time) = (stored_path(path), self.time_of(attributes));
        let mut folder =
            self.archive.new_dir(path).last_modified(time).unix_permissions(FOLDER | attributes.mode.unwrap_or(0o755));
        if let Some(field) = field {
            folder = folder.extra_field(ExtraFieldId::new(UNICODE_PATH), &field, Header::default()).map_err(failed)?;
        }
        folder.create().map_err(failed)?;
        Ok(self.sink.0.take())
    }

    pub(crate) fn new(now: i64) -> Self {
        let sink = Sink::default();
        Self { archive: ZipArchiveWriter::new(sink.clone()), sink, time: UtcDateTime::from_unix(now / 1000) }
    }

    /// Returns the next part of the archive.
    pub(crate) fn add(&mut self, path: &str, bytes: &[u8]) -> Result<Vec<u8>, Refusal> {
        let mut part = Vec::new();
        self.add_stream(path, Attributes::default(), &mut &bytes[..], &mut |more| part.extend(more))?;
        Ok(part)
    }

    /// Adds a file of any size, and gives `emit` the archive's next parts.
    pub(crate) fn add_stream(
        &mut self,
        path: &str,
        attributes: Attributes,
        source: &mut dyn Read,
        emit: &mut dyn FnMut(Vec<u8>),
    ) -> Result<(), Refusal> {
        let ((path, field), time) = (stored_path(path), self.time_of(attributes));
        let mut file = self.archive.new_file(path).compression_method(CompressionMethod::DEFLATE).last_modified(time);
        if let Some(field) = field {
            file = file.extra_field(ExtraFieldId::new(UNICODE_PATH), &field, Header::default()).map_err(failed)?;
        }
        let (mut entry, _) =
            file.unix_permissions(PLAIN_FILE | attributes.mode.unwrap_or(0o644)).start().map_err(failed)?;
        let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(LEVEL, RAW_DEFLATE, 0));
        let (mut crc, mut size) = (crc32fast::Hasher::new(), 0);
        let mut compress = |bytes: &[u8], flush| match compress_to_output(&mut compressor, bytes, flush, |out| {
            entry.write_all(out).is_ok()
        }) {
            (TDEFLStatus::Okay | TDEFLStatus::Done, taken) if taken == bytes.len() => Ok(()),
            _ => Err(failed("a file could not be compressed")),
        };
        let mut piece = Vec::new();
        loop {
            piece.clear();
            if source.take(PIECE).read_to_end(&mut piece).map_err(|error| Error::Unreadable(error.to_string()))? == 0 {
                break;
            }
            crc.update(&piece);
            size += piece.len() as u64;
            compress(&piece, TDEFLFlush::None)?;
            emit(self.sink.0.take());
        }
        compress(&[], TDEFLFlush::Finish)?;
        entry.finish(DataDescriptorOutput::new(crc.finalize(), size)).map_err(failed)?;
        emit(self.sink.0.take());
        Ok(())
    }

    /// Returns the last part.
    pub(crate) fn finish(self) -> Result<Vec<u8>, Refusal> {
        self.archive.finish().map_err(failed)?;
        Ok(self.sink.0.take())
    }
}
