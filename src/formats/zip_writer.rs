//! Writes a zip entry by entry, handing over its bytes as it goes so that none are held.

use crate::Error;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchiveWriter};
use std::cell::RefCell;
use std::io::Write;
use std::rc::Rc;

/// Regions are compressed already. The fastest level still removes their padding, and unlike
/// stored entries it suits every unzipper when sizes follow the data.
const LEVEL: u8 = 1;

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

fn failed(error: impl std::fmt::Display) -> Error {
    Error::Refused(format!("The zip could not be written: {error}"))
}

impl ZipWriter {
    pub(crate) fn new(now: i64) -> Self {
        let sink = Sink::default();
        Self { archive: ZipArchiveWriter::new(sink.clone()), sink, time: UtcDateTime::from_unix(now / 1000) }
    }

    /// Returns the next part of the archive.
    pub(crate) fn add(&mut self, path: &str, bytes: &[u8]) -> Result<Vec<u8>, Error> {
        let file = self.archive.new_file(path).compression_method(CompressionMethod::DEFLATE).last_modified(self.time);
        let (mut entry, _) = file.start().map_err(failed)?;
        entry.write_all(&miniz_oxide::deflate::compress_to_vec(bytes, LEVEL)).map_err(failed)?;
        entry.finish(DataDescriptorOutput::new(crc32fast::hash(bytes), bytes.len() as u64)).map_err(failed)?;
        Ok(self.sink.0.take())
    }

    /// Returns the last part.
    pub(crate) fn finish(self) -> Result<Vec<u8>, Error> {
        self.archive.finish().map_err(failed)?;
        Ok(self.sink.0.take())
    }
}
