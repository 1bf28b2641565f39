//! Zstandard.
//!
//! structured-zstd writes it, and reads first because it is the faster. ruzstd reads whatever that refuses, and so
//! decides what each fault is called and how much output comes before it.

use super::{Outcome, Output, StreamFault};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::cell::RefCell;
use std::io::Read;
use structured_zstd::decoding as fast;
use structured_zstd::encoding::{
    CompressionLevel, CompressionParameters, FrameCompressor, RowMatchFinderMode, Strategy,
};

const MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];
const LARGE_CHUNK: usize = 1 << 20;

/// Both decoders' tables, kept between streams.
#[derive(Default)]
pub(super) struct Decoders {
    fast: fast::FrameDecoder,
    telling: FrameDecoder,
}

impl Decoders {
    pub(super) fn decode(&mut self, stream: &[u8], output: &mut Output) -> Outcome {
        if let Some(consumed) = self.decode_sound(stream, output) {
            return Outcome::whole(consumed);
        }
        output.length = 0;
        self.decode_to_fault(stream, output)
    }

    /// Returns the length of a stream that is one frame of a chunk's size, and has no fault.
    pub(super) fn decode_sound(&mut self, stream: &[u8], output: &mut Output) -> Option<usize> {
        let length = fast::find_frame_compressed_size(stream).ok().filter(|_| stream.starts_with(&MAGIC))?;
        let (frame, rest) = stream.split_at_checked(length)?;
        let wanted = match fast::read_frame_content_size(frame).ok()? {
            fast::FrameContentSize::Known(size) => usize::try_from(size).ok()?,
            fast::FrameContentSize::Unknown => LARGE_CHUNK,
        };
        // A few bytes can claim any size, and room costs time.
        (wanted <= LARGE_CHUNK && has_usual_window(frame) && !rest.starts_with(&MAGIC)).then_some(())?;
        let room = output.reserve(wanted);
        self.fast.set_content_checksum(fast::ContentChecksum::Verify);
        output.length = self.fast.decode_all(frame, &mut output.buffer[..room]).ok()?;
        Some(length)
    }

    pub(super) fn decode_to_fault(&mut self, stream: &[u8], output: &mut Output) -> Outcome {
        decode_frames(&mut self.telling, stream, output)
    }
}

/// Readers refuse a frame that asks for a huge window, each from another size on. All take 8 MiB.
fn has_usual_window(frame: &[u8]) -> bool {
    const IS_ITS_OWN_WINDOW: u8 = 0x20;
    const EIGHT_MEBIBYTES: u8 = 13 << 3;
    matches!(*frame, [_, _, _, _, descriptor, window, ..] if descriptor & IS_ITS_OWN_WINDOW != 0 || window <= EIGHT_MEBIBYTES)
}

fn decode_frames(state: &mut FrameDecoder, stream: &[u8], output: &mut Output) -> Outcome {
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

/// Level 5 alone leaves real chunks up to 8% larger than zlib does. Matching lazily closes that gap, and on inputs this
/// small, hash chains are faster than the level's own search.
fn encoder() -> FrameCompressor {
    const LEVEL: CompressionLevel = CompressionLevel::Level(5);
    let lazy = CompressionParameters::builder(LEVEL).strategy(Strategy::Lazy).min_match(4).search_log(2);
    let parameters = lazy.hash_log(14).chain_log(15).row_match_finder(RowMatchFinderMode::Disable).build();
    let mut encoder = FrameCompressor::new(LEVEL);
    encoder.set_parameters(&parameters.expect("these parameters are in range"));
    encoder
}

pub(super) fn encode(plain: &[u8]) -> Vec<u8> {
    thread_local! {
        /// Its tables are slow to set up.
        static ENCODER: RefCell<FrameCompressor> = RefCell::new(encoder());
    }
    ENCODER.with_borrow_mut(|encoder| encoder.compress_independent_frame(plain))
}

/// Whether the first frame ends with a checksum, which is optional.
pub(super) fn has_checksum(stream: &[u8]) -> bool {
    stream.get(MAGIC.len()).is_some_and(|descriptor| descriptor & 4 != 0)
}

/// Compresses many chunks as one frame, with a checksum. Matches reach across chunks.
pub(crate) fn encode_long(plain: &[u8]) -> Vec<u8> {
    let mut encoder: FrameCompressor = FrameCompressor::new(CompressionLevel::Level(LONG_LEVEL.into()));
    encoder.set_content_checksum(true);
    encoder.compress_independent_frame(plain)
}

pub(crate) const LONG_LEVEL: u8 = 6;
