//! LZX as the Xbox 360 frames it. There is no checksum.

use super::{Outcome, Output, StreamFault};
use crate::bytes::{ByteOrder, slice};
use lzxd::{Lzxd, WindowSize};

pub(super) const WINDOW: usize = 128 << 10;
const FRAME: usize = 32 << 10;
/// Opens the last frame, which states its own output size.
const LAST: u8 = 0xff;

pub(super) fn decode(stream: &[u8], output: &mut Output) -> Outcome {
    let mut state = Lzxd::new(WindowSize::KB128);
    let mut at = 0;
    loop {
        let last = stream.get(at) == Some(&LAST);
        let size_at = if last { at + 3 } else { at };
        let plain = if last { ByteOrder::Big.u16(stream, at + 1).map_or(0, usize::from) } else { FRAME };
        let frame = ByteOrder::Big.u16(stream, size_at).and_then(|size| slice(stream, size_at + 2, size.into()));
        let frame = match frame {
            // Output that is a whole number of frames has no short last one.
            Some([]) if at > 0 => return Outcome::whole(stream.len()),
            Some(frame) if plain <= FRAME => frame,
            Some(_) => return Outcome::failed(at, StreamFault::Corrupt("an LZX frame is too long")),
            None => return Outcome::failed(stream.len(), StreamFault::Unterminated),
        };
        let Ok(bytes) = state.decompress_next(frame, plain) else {
            return Outcome::failed(at, StreamFault::Corrupt("the LZX data is invalid"));
        };
        match output.append(bytes.len()) {
            Ok(room) => room.copy_from_slice(bytes),
            Err(fault) => return Outcome::failed(at, fault),
        }
        at = size_at + 2 + frame.len();
        if last {
            // Five zero bytes close the stream.
            return Outcome::whole(stream.len().min(at + 5));
        }
    }
}

/// Writes each frame as one stored block, which any decoder reads and which makes nothing smaller.
pub(crate) fn encode_stored(plain: &[u8]) -> Vec<u8> {
    const STORED: u32 = 3;
    /// The three recent match offsets, which a stored block must restate.
    const RECENT_OFFSETS: [u8; 12] = [1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0];
    let mut stream = Vec::with_capacity(plain.len() + plain.len() / 1024 + 32);
    for (index, frame) in plain.chunks(FRAME).enumerate() {
        if index == (plain.len() - 1) / FRAME {
            stream.push(LAST);
            stream.extend((frame.len() as u16).to_be_bytes());
        }
        // Three bits of type and 24 of length, after one bit at the very start that turns E8 translation off.
        let head = (STORED << 24 | frame.len() as u32) << if index == 0 { 4 } else { 5 };
        let padding = frame.len() % 2;
        stream.extend(((4 + RECENT_OFFSETS.len() + frame.len() + padding) as u16).to_be_bytes());
        stream.extend([head >> 16, head].into_iter().flat_map(|word| (word as u16).to_le_bytes()));
        stream.extend(RECENT_OFFSETS.iter().chain(frame).chain(&[0][..padding]));
    }
    stream.extend([0; 5]);
    stream
}
