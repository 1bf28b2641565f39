//! Zstandard. One library writes it and another reads it, so verifying our output means something.

use super::zstd_matcher::Chains;
use super::{Outcome, Output, StreamFault};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::Read;
use structured_zstd::encoding::{CompressionLevel, FrameCompressor};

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

pub(super) fn encode(plain: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    let mut encoder = FrameCompressor::new_with_matcher(Chains::for_length(plain.len()), CompressionLevel::Default);
    encoder.set_source_size_hint(plain.len() as u64);
    encoder.set_source(plain);
    encoder.set_drain(&mut stream);
    encoder.compress();
    drop(encoder);
    stream
}

/// Whether the first frame ends with a checksum, which is optional.
pub(super) fn has_checksum(stream: &[u8]) -> bool {
    stream.get(MAGIC.len()).is_some_and(|descriptor| descriptor & 4 != 0)
}
