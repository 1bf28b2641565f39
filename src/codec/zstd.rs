//! Zstandard. One library writes it and another reads it, so verifying our output means something.

use super::{Outcome, Output, StreamFault};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::Read;
use structured_zstd::encoding::{CompressionLevel, compress_slice_to_vec};

const MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];

pub(super) fn decode(state: &mut FrameDecoder, stream: &[u8], output: &mut Output) -> Outcome {
    let mut rest = stream;
    loop {
        let result = decode_frame(state, &mut rest, output);
        let consumed = stream.len() - rest.len();
        match result {
            Err(fault) => return Outcome::failed(consumed, fault),
            Ok(()) if rest.starts_with(&MAGIC) => {}
            Ok(()) => return Outcome::whole(consumed),
        }
    }
}

fn decode_frame(state: &mut FrameDecoder, rest: &mut &[u8], output: &mut Output) -> Result<(), StreamFault> {
    const INVALID: StreamFault = StreamFault::Corrupt("the zstd data is invalid or cut short");
    state.reset(&mut *rest).map_err(|_| StreamFault::Corrupt("it does not start with a usable zstd header"))?;
    if state.content_size() > (output.limit - output.length) as u64 {
        return Err(StreamFault::TooLarge);
    }
    while !state.is_finished() {
        if state.decode_blocks(&mut *rest, BlockDecodingStrategy::UptoBlocks(1)).is_err() {
            // The decoder holds back a window of output until the frame ends. An empty last block,
            // and a dummy checksum, release what was decoded before the fault.
            if state.decode_blocks(&[1u8, 0, 0, 0, 0, 0, 0][..], BlockDecodingStrategy::All).is_ok() {
                collect(state, output)?;
            }
            return Err(INVALID);
        }
        collect(state, output)?;
    }
    match state.get_checksum_from_data() {
        Some(stored) if Some(stored) != state.get_calculated_checksum() => Err(StreamFault::Checksum),
        _ => Ok(()),
    }
}

fn collect(state: &mut FrameDecoder, output: &mut Output) -> Result<(), StreamFault> {
    let room = output.append(state.can_collect())?;
    state.read_exact(room).map_err(|_| StreamFault::Corrupt("the zstd data is invalid"))
}

/// Level 3, the library default that the SectorFile reference uses.
pub(super) fn encode(plain: &[u8]) -> Vec<u8> {
    compress_slice_to_vec(plain, CompressionLevel::Default)
}
