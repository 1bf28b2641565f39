//! Writes a zip entry by entry, handing over its bytes as it goes so that none are held.

use crate::model::Refusal;
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, TDEFLStatus, compress_to_output, create_comp_flags_from_zip_params,
};
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchiveWriter};
use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

/// Regions are compressed already. The fastest level still removes their padding, and unlike
/// stored entries it suits every unzipper when sizes follow the data.
const LEVEL: i32 = 1;
/// The window size that leaves out zlib's framing.
const RAW_DEFLATE: i32 = -15;
/// A mode marks an entry as made on Unix. Otherwise `unzip` reads its name in a DOS code page, and warns.
const PLAIN_FILE: u32 = 0o100_644;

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

impl ZipWriter {
    pub(crate) fn new(now: i64) -> Self {
        let sink = Sink::default();
        Self { archive: ZipArchiveWriter::new(sink.clone()), sink, time: UtcDateTime::from_unix(now / 1000) }
    }

    /// Returns the next part of the archive.
    pub(crate) fn add(&mut self, path: &str, bytes: &[u8]) -> Result<Vec<u8>, Refusal> {
        let mut part = Vec::new();
        self.add_pieces(path, &mut [Ok(bytes.to_vec())].into_iter(), &mut |more| part.extend(more))?;
        Ok(part)
    }

    /// Adds a file of any size, and gives `emit` the archive's next parts.
    pub(crate) fn add_pieces(
        &mut self,
        path: &str,
        pieces: &mut dyn Iterator<Item = Result<Vec<u8>, crate::Error>>,
        emit: &mut dyn FnMut(Vec<u8>),
    ) -> Result<(), Refusal> {
        let file = self.archive.new_file(path).compression_method(CompressionMethod::DEFLATE).last_modified(self.time);
        let (mut entry, _) = file.unix_permissions(PLAIN_FILE).start().map_err(failed)?;
        let mut compressor = CompressorOxide::new(create_comp_flags_from_zip_params(LEVEL, RAW_DEFLATE, 0));
        let (mut crc, mut size) = (crc32fast::Hasher::new(), 0);
        let mut compress = |bytes: &[u8], flush| match compress_to_output(&mut compressor, bytes, flush, |out| {
            entry.write_all(out).is_ok()
        }) {
            (TDEFLStatus::Okay | TDEFLStatus::Done, taken) if taken == bytes.len() => Ok(()),
            _ => Err(failed("a file could not be compressed")),
        };
        for piece in pieces {
            let piece = piece?;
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
