//! lz4-java's block stream, which is not the LZ4 frame format.

use super::{Outcome, Output, StreamFault};
use crate::bytes::{ByteOrder, slice};
use std::ops::Range;
use xxhash_rust::xxh32::xxh32;

pub(super) const MAGIC: &[u8] = b"LZ4Block";
const HEADER: usize = 21;
const STORED: u8 = 0x10;
const COMPRESSED: u8 = 0x20;
/// Blocks hold at most `1 << (10 + level)` bytes. The game writes 64 KiB.
const LEVEL: u8 = 6;

fn checksum(plain: &[u8]) -> u32 {
    xxh32(plain, 0x9747_b28c) & 0x0fff_ffff
}

/// The 21 bytes before each block.
struct Header {
    method: u8,
    stored: usize,
    plain: usize,
    sum: u32,
}

impl Header {
    /// `None` when it is invalid. The block that ends a stream has no `plain` bytes.
    fn read(header: &[u8]) -> Option<Self> {
        let word = |offset| ByteOrder::Little.u32(header, offset);
        let (method, stored, plain, sum) = (header[8] & 0xf0, word(9)? as usize, word(13)? as usize, word(17)?);
        let is_known = header.starts_with(MAGIC) && matches!(method, STORED | COMPRESSED);
        let fits = plain > 0 && plain <= 1 << (10 + (header[8] & 0x0f)) && (method != STORED || stored == plain);
        (is_known && (fits || (stored, plain, sum) == (0, 0, 0))).then_some(Self { method, stored, plain, sum })
    }
}

pub(super) fn decode(stream: &[u8], output: &mut Output) -> Outcome {
    let (mut at, mut sums_match) = (0, true);
    while let Some(header) = slice(stream, at, HEADER) {
        let Some(Header { method, stored, plain, sum }) = Header::read(header) else {
            return Outcome::failed(at, StreamFault::Corrupt("an LZ4 block header is invalid"));
        };
        if plain == 0 {
            return Outcome::checked(at + HEADER, sums_match);
        }
        let Some(block) = slice(stream, at + HEADER, stored) else { break };
        let start = output.length;
        let result = match method {
            STORED => output.append(plain).map(|room| room.copy_from_slice(block)),
            _ => decode_block(block, plain, output),
        };
        at += HEADER + stored;
        if let Err(fault) = result {
            return Outcome::failed(at, fault);
        }
        sums_match &= checksum(&output.filled()[start..]) == sum;
    }
    let fault = if sums_match { StreamFault::Unterminated } else { StreamFault::Checksum };
    Outcome::failed(stream.len(), fault)
}

/// Where the block at `start` ends, if it passes its checksum. `scratch` is left with its plain bytes.
pub(super) fn sound_block_end(stream: &[u8], start: usize, scratch: &mut Vec<u8>) -> Option<usize> {
    let Header { method, stored, plain, sum } = Header::read(slice(stream, start, HEADER)?)?;
    let block = slice(stream, start + HEADER, stored).filter(|block| plain / 256 <= block.len())?;
    scratch.resize(plain, 0);
    let is_sound = match method {
        _ if plain == 0 => true,
        STORED => checksum(block) == sum,
        _ => lz4_flex::block::decompress_into(block, scratch).ok()? == plain && checksum(scratch) == sum,
    };
    is_sound.then_some(start + HEADER + stored)
}

/// The bytes of the first block that is not sound: its header, and its data if the header is valid.
pub(super) fn first_bad_block(stream: &[u8], scratch: &mut Vec<u8>) -> Option<Range<usize>> {
    let start = std::iter::successors(Some(0), |&start| sound_block_end(stream, start, scratch)).last()?;
    let stored = Header::read(slice(stream, start, HEADER)?).map_or(0, |header| header.stored);
    Some(start..start + HEADER + slice(stream, start + HEADER, stored).map_or(0, <[u8]>::len))
}

/// Appends one raw block, which must give exactly `plain` bytes.
pub(super) fn decode_block(block: &[u8], plain: usize, output: &mut Output) -> Result<(), StreamFault> {
    const INVALID: StreamFault = StreamFault::Corrupt("an LZ4 block is invalid");
    // LZ4 expands at most 255 times, so a larger claim is refused before anything is allocated.
    if plain / 256 > block.len() {
        return Err(INVALID);
    }
    match lz4_flex::block::decompress_into(block, output.append(plain)?) {
        Ok(written) if written == plain => Ok(()),
        _ => {
            output.length -= plain;
            Err(INVALID)
        }
    }
}

pub(super) fn encode(plain: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    let mut push = |method: u8, stored: &[u8], plain: usize, sum: u32| {
        stream.extend(MAGIC);
        stream.push(method | LEVEL);
        stream.extend([stored.len() as u32, plain as u32, sum].into_iter().flat_map(u32::to_le_bytes));
        stream.extend(stored);
    };
    for block in plain.chunks(1 << (10 + LEVEL)) {
        let packed = lz4_flex::block::compress(block);
        if packed.len() < block.len() {
            push(COMPRESSED, &packed, block.len(), checksum(block));
        } else {
            push(STORED, block, block.len(), checksum(block));
        }
    }
    push(STORED, &[], 0, 0);
    stream
}

/// One raw block, without its size.
pub(crate) fn encode_block(plain: &[u8]) -> Vec<u8> {
    lz4_flex::block::compress(plain)
}
