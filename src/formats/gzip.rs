//! Unpacks a gzip of any size as a stream.

use flate2::bufread::GzDecoder;
use std::io::{self, BufRead, Read};

const SIGNATURE: [u8; 3] = [0x1f, 0x8b, 8];

pub(crate) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(&SIGNATURE)
}

/// Reads every member, as parallel compressors write several, and ignores padding after the last.
/// A stream that is cut ends with [`io::ErrorKind::UnexpectedEof`].
pub(crate) struct Gunzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Gunzip<R> {
    pub(crate) fn new(source: R) -> Self {
        Self(Some(GzDecoder::new(source)))
    }
}

impl<R: BufRead> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            if let read @ 1.. = member.read(buffer)? {
                return Ok(read);
            }
            let has_more = member.get_mut().fill_buf()?.first() == SIGNATURE.first();
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}
