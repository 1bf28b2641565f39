//! One file of a zip: its name, and its bytes.

use std::io::{self, BufReader, Read};

use rawzip::ReaderAt;
use serde::{Deserialize, Serialize};

use super::archive::Section;
use super::detect::check_size;
use crate::Error;
use crate::bytes::ByteOrder::Little;
use crate::codec::Decoder;
use crate::model::raw_name;

pub(super) const LOCAL_HEADER: usize = 30;
/// The extra field that gives a name in UTF-8.
pub(super) const UNICODE_PATH: u16 = 0x7075;

const STORED: u16 = 0;
const DEFLATE: u16 = 8;
/// Windows writes it for large zips.
const DEFLATE_64: u16 = 9;
const ZSTD: u16 = 93;

const MISMATCH: &str = "this file in it does not match its stated size and checksum";

/// How a zip stores one file.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Zipped {
    pub(super) stored: u64,
    pub(super) method: u16,
    pub(super) crc: u32,
}

pub(super) fn damaged(reason: impl std::fmt::Display) -> Error {
    Error::Unreadable(format!("The zip is damaged or incomplete: {reason}."))
}

pub(super) fn encrypted() -> Error {
    Error::Unsupported("The zip is encrypted. Unpack it with its password first.".into())
}

/// The content of one of a header's extra fields.
pub(super) fn extra_field(mut extra: &[u8], id: u16) -> Option<&[u8]> {
    loop {
        let (content, rest) = extra.get(4..)?.split_at_checked(Little.u16(extra, 2)?.into())?;
        if Little.u16(extra, 0)? == id {
            return Some(content);
        }
        extra = rest;
    }
}

/// The Unicode field that belongs to a stored name.
pub(super) fn unicode_field(stored: &[u8], name: &str) -> Vec<u8> {
    [&[1][..], &crc32fast::hash(stored).to_le_bytes(), name.as_bytes()].concat()
}

/// An entry's name: by its Unicode field, or else as UTF-8, or else in code page 437.
pub(super) fn decoded_name(stored: &[u8], extra: &[u8]) -> String {
    let unicode = extra_field(extra, UNICODE_PATH).and_then(|field| field.strip_prefix(&unicode_field(stored, "")[..]));
    let in_code_page = |&byte: &u8| match byte.checked_sub(128) {
        Some(high) => oem_cp::code_table::DECODING_TABLE_CP437[usize::from(high)],
        None => char::from(byte),
    };
    let mut texts = unicode
        .filter(|name| !name.is_empty())
        .into_iter()
        .chain([stored])
        .filter_map(|name| str::from_utf8(name).ok());
    let name: String = texts.next().map_or_else(|| stored.iter().map(in_code_page).collect(), Into::into);
    // Zips that are made on Windows may have its separator.
    raw_name::from_bytes(name.replace('\\', "/").as_bytes())
}

/// A stream that must have a stated size and checksum.
struct Verified<R> {
    source: R,
    left: u64,
    crc: u32,
    so_far: crc32fast::Hasher,
}

impl<R: Read> Read for Verified<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mismatch = || io::Error::new(io::ErrorKind::InvalidData, damaged(MISMATCH));
        let read = self.source.read(buffer).map_err(|_| mismatch())?;
        self.so_far.update(&buffer[..read]);
        self.left = self.left.checked_sub(read as u64).ok_or_else(mismatch)?;
        let has_ended = read == 0 && !buffer.is_empty();
        if has_ended && (self.left > 0 || self.so_far.clone().finalize() != self.crc) {
            Err(mismatch())
        } else {
            Ok(read)
        }
    }
}

impl Zipped {
    fn stored_bytes<R: ReaderAt>(&self, archive: R, offset: u64) -> Result<Section<R>, Error> {
        let mut header = [0; LOCAL_HEADER];
        archive.read_exact_at(&mut header, offset).map_err(damaged)?;
        let labels: u64 = [26, 28].into_iter().filter_map(|at| Little.u16(&header, at)).map(u64::from).sum();
        let start = offset + LOCAL_HEADER as u64 + labels;
        Ok(Section { archive, range: start..start.saturating_add(self.stored) })
    }

    pub(super) fn stream<'a>(
        &self,
        archive: impl ReaderAt + 'a,
        offset: u64,
        size: u64,
    ) -> Result<Box<dyn Read + 'a>, Error> {
        let stored =
            BufReader::with_capacity(self.stored.clamp(1, 1 << 20) as usize, self.stored_bytes(archive, offset)?);
        let source: Box<dyn Read + 'a> = match self.method {
            _ if size == 0 => Box::new(io::empty()),
            STORED => Box::new(stored),
            DEFLATE => Box::new(flate2::bufread::DeflateDecoder::new(stored)),
            DEFLATE_64 => Box::new(deflate64::Deflate64Decoder::with_buffer(stored)),
            ZSTD => Box::new(ruzstd::decoding::StreamingDecoder::new(stored).map_err(damaged)?),
            other => {
                return Err(Error::Unsupported(format!(
                    "The zip uses compression method {other}, which Sectorscope does not read. Unpack it first."
                )));
            }
        };
        Ok(Box::new(Verified { source, left: size, crc: self.crc, so_far: crc32fast::Hasher::new() }))
    }

    /// Memory is taken only as the data really arrives, whatever size is stated.
    pub(super) fn read(&self, archive: impl ReaderAt, offset: u64, size: u64) -> Result<Vec<u8>, Error> {
        check_size(size.max(self.stored))?;
        let mut bytes = Vec::new();
        if self.method != DEFLATE || size == 0 {
            self.stream(archive, offset, size)?.read_to_end(&mut bytes).map_err(|_| damaged(MISMATCH))?;
            return Ok(bytes);
        }
        // Nearly every region comes this way, and the decoder of whole buffers is the faster one.
        bytes.resize(self.stored as usize, 0);
        self.stored_bytes(archive, offset)?.read_exact(&mut bytes).map_err(damaged)?;
        let mut decoder = Decoder::with_limit(size as usize);
        let (fault, bytes) = (decoder.decode_deflate(&bytes).fault, decoder.into_output());
        let is_sound = fault.is_none() && bytes.len() as u64 == size && crc32fast::hash(&bytes) == self.crc;
        if is_sound { Ok(bytes) } else { Err(damaged(MISMATCH)) }
    }
}
