//! Deflate and its two wrappers, zlib and gzip.
//!
//! Our own decoder is the faster and reads every stream first. miniz_oxide reads those that it refuses, and so
//! decides what each fault is called and how much output comes before it.

use super::inflate::Inflate;
use super::{Outcome, Output, StreamFault};
use crate::bytes::ByteOrder;
use miniz_oxide::deflate::{compress_to_vec, compress_to_vec_zlib};
use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::{DecompressorOxide, decompress, inflate_flags};

/// zlib's default level, which the game uses.
const LEVEL: u8 = 6;
const GZIP_HEADER: [u8; 10] = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

/// The least room that a decoder is given to write in.
const STEP: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Wrapper {
    Zlib,
    None,
}

/// Both decoders' tables, kept between streams.
#[derive(Default)]
pub(super) struct Inflater {
    fast: Box<Inflate>,
    telling: Box<DecompressorOxide>,
}

pub(super) fn is_zlib_header(method: u8, flags: u8) -> bool {
    method & 0x8f == 8 && flags & 0x20 == 0 && u16::from_be_bytes([method, flags]).is_multiple_of(31)
}

pub(super) fn decode_zlib(inflater: &mut Inflater, stream: &[u8], output: &mut Output) -> Outcome {
    if matches!(*stream, [method, flags, ..] if !is_zlib_header(method, flags)) {
        return Outcome::failed(0, StreamFault::Corrupt("it does not start with a zlib header"));
    }
    inflater.inflate(stream, Wrapper::Zlib, output)
}

pub(super) fn decode_raw(inflater: &mut Inflater, stream: &[u8], output: &mut Output) -> Outcome {
    inflater.inflate(stream, Wrapper::None, output)
}

/// Reads every member, as Java does: parallel compressors write several.
pub(super) fn decode_gzip(inflater: &mut Inflater, stream: &[u8], output: &mut Output) -> Outcome {
    if !stream.starts_with(&GZIP_HEADER[..3]) {
        return Outcome::failed(0, StreamFault::Corrupt("it does not start with a gzip header"));
    }
    let (mut at, mut sums_match) = (0, true);
    while stream[at..].starts_with(&GZIP_HEADER[..3]) {
        let Some(header) = gzip_header_length(&stream[at..]) else {
            return Outcome::failed(stream.len(), StreamFault::Unterminated);
        };
        let member = output.length;
        let body = decode_raw(inflater, &stream[at + header..], output);
        at += header + body.consumed;
        if let Some(fault) = body.fault {
            return Outcome::failed(at, fault);
        }
        let Some(trailer) = ByteOrder::Little.u64(stream, at) else {
            return Outcome::failed(stream.len(), StreamFault::Unterminated);
        };
        sums_match &= trailer == gzip_trailer(&output.filled()[member..]);
        at += 8;
    }
    Outcome::checked(at, sums_match)
}

pub(super) fn gzip_header_length(stream: &[u8]) -> Option<usize> {
    const HEADER_CRC: u8 = 2;
    const EXTRA: u8 = 4;
    const NAME: u8 = 8;
    const COMMENT: u8 = 16;
    let flags = *stream.get(3)?;
    let mut at = GZIP_HEADER.len();
    if flags & EXTRA != 0 {
        at += 2 + usize::from(ByteOrder::Little.u16(stream, at)?);
    }
    for text in [NAME, COMMENT] {
        if flags & text != 0 {
            at += 1 + stream.get(at..)?.iter().position(|&byte| byte == 0)?;
        }
    }
    if flags & HEADER_CRC != 0 {
        at += 2;
    }
    (at <= stream.len()).then_some(at)
}

fn gzip_trailer(plain: &[u8]) -> u64 {
    u64::from(crc32fast::hash(plain)) | (plain.len() as u64) << 32
}

impl Inflater {
    fn inflate(&mut self, stream: &[u8], wrapper: Wrapper, output: &mut Output) -> Outcome {
        let start = output.length;
        if let Some(consumed) = self.inflate_sound(stream, wrapper, output) {
            return Outcome::whole(consumed);
        }
        output.length = start;
        self.inflate_to_fault(stream, wrapper, output)
    }

    /// Returns the length of a stream that has no fault.
    pub(super) fn inflate_sound(&mut self, stream: &[u8], wrapper: Wrapper, output: &mut Output) -> Option<usize> {
        if wrapper == Wrapper::None {
            return self.fast.run(stream, output);
        }
        let (_, body) = stream.split_first_chunk().filter(|&(&[method, flags], _)| is_zlib_header(method, flags))?;
        let (start, end) = (output.length, 2 + self.fast.run(body, output)?);
        let mut adler = simd_adler32::Adler32::new();
        adler.write(&output.filled()[start..]);
        (ByteOrder::Big.u32(stream, end) == Some(adler.finish())).then_some(end + 4)
    }

    pub(super) fn inflate_to_fault(&mut self, stream: &[u8], wrapper: Wrapper, output: &mut Output) -> Outcome {
        let header = if wrapper == Wrapper::Zlib { inflate_flags::TINFL_FLAG_PARSE_ZLIB_HEADER } else { 0 };
        let flags = header | inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
        self.telling.init();
        output.reserve(STEP);
        let mut consumed = 0;
        loop {
            let end = output.buffer.len().min(output.limit);
            let (status, read, written) =
                decompress(&mut self.telling, &stream[consumed..], &mut output.buffer[..end], output.length, flags);
            consumed += read;
            output.length += written;
            let fault = match status {
                TINFLStatus::Done => return Outcome::whole(consumed),
                TINFLStatus::HasMoreOutput if output.reserve(STEP) > 0 => continue,
                TINFLStatus::HasMoreOutput => StreamFault::TooLarge,
                TINFLStatus::Adler32Mismatch => StreamFault::Checksum,
                TINFLStatus::NeedsMoreInput | TINFLStatus::FailedCannotMakeProgress => StreamFault::Unterminated,
                _ => StreamFault::Corrupt("the deflate data is invalid"),
            };
            return Outcome::failed(consumed, fault);
        }
    }
}

pub(super) fn encode_zlib(plain: &[u8]) -> Vec<u8> {
    compress_to_vec_zlib(plain, LEVEL)
}

pub(super) fn encode_gzip(plain: &[u8]) -> Vec<u8> {
    let trailer = gzip_trailer(plain).to_le_bytes();
    [&GZIP_HEADER[..], &compress_to_vec(plain, LEVEL), &trailer].concat()
}

/// Deflate without a wrapper.
pub(crate) fn encode_raw(plain: &[u8]) -> Vec<u8> {
    let wrapped = encode_zlib(plain);
    wrapped[2..wrapped.len() - 4].to_vec()
}
