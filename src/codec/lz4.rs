//! lz4-java's block stream, which is not the LZ4 frame format.

use super::{Outcome, Output, StreamFault};
use crate::bytes::{Order, slice};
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

pub(super) fn decode(stream: &[u8], output: &mut Output) -> Outcome {
    let (mut at, mut sums_match) = (0, true);
    while let Some(header) = slice(stream, at, HEADER) {
        let word = |offset| Order::Little.u32(header, offset).unwrap_or(0);
        let (method, stored, plain, sum) = (header[8] & 0xf0, word(9) as usize, word(13) as usize, word(17));
        let known = header.starts_with(MAGIC) && matches!(method, STORED | COMPRESSED);
        if known && stored == 0 && plain == 0 && sum == 0 {
            return Outcome::checked(at + HEADER, sums_match);
        }
        let fits = plain > 0 && plain <= 1 << (10 + (header[8] & 0x0f));
        if !known || !fits || (method == STORED && stored != plain) {
            return Outcome::failed(at, StreamFault::Corrupt("an LZ4 block header is invalid"));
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
