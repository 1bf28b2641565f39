//! The search for the one flipped bit that broke a checksum.

mod deflate;
mod sums;
mod tokens;

use super::{Codec, Decoder, StreamFault, lz4, zstd};
use crate::limits::MAX_FLIP_PLAIN_BYTES;
use std::collections::BTreeMap;
use std::ops::Range;
use xxhash_rust::xxh64::xxh64;

/// Hashing and LZ4 run about this many times as fast as inflating, which is the unit of work.
const CHEAPER: u64 = 8;
/// The work of starting a try, and of looking at one bit while narrowing.
const TRY: u64 = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flip {
    /// This bit, counted from the low end of the first byte, and no other gives an intact result.
    Found(usize),
    NotFound,
    /// Several bits give sound results that differ.
    Ambiguous,
    OutOfWork,
}

/// What the caller knows of the data, which a codec does not.
pub(crate) trait DataCheck {
    /// The part of decoded bytes in which they most likely first went wrong. `is_cut` says
    /// that the stream broke off there.
    fn suspect(&self, plain: &[u8], is_cut: bool) -> Range<usize>;

    /// Whether a stream that passes its checksum is really what was written.
    fn accepts(&self, stream: &[u8], plain: &[u8]) -> bool;
}

/// How far before the first fault of a deflate stream to look. Other streams are always searched whole.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SearchRange {
    Nearby,
    Everywhere,
}

/// The work that one search may do.
pub(crate) struct Effort<'a> {
    pub left: u64,
    pub reach: SearchRange,
    /// Told of the bits tried and their total.
    pub progress: &'a mut dyn FnMut(usize, usize),
}

/// The outcome of one try.
struct Tried {
    work: u64,
    /// A hash of the result, if it is sound.
    result: Option<u64>,
}

pub(crate) fn invert(bytes: &mut [u8], bit: usize) {
    bytes[bit / 8] ^= 1 << (bit % 8);
}

impl Effort<'_> {
    fn spend(&mut self, work: u64) -> bool {
        let is_enough = work <= self.left;
        self.left = self.left.saturating_sub(work);
        is_enough
    }

    fn try_each(
        &mut self,
        bytes: &[u8],
        bits: impl ExactSizeIterator<Item = usize>,
        mut test: impl FnMut(&[u8], usize) -> Tried,
    ) -> Flip {
        let (mut bytes, total) = (bytes.to_vec(), bits.len());
        let mut results = BTreeMap::new();
        for (done, bit) in bits.enumerate() {
            invert(&mut bytes, bit);
            let Tried { work, result } = test(&bytes, bit);
            invert(&mut bytes, bit);
            results.extend(result.map(|result| (result, bit)));
            if !self.spend(TRY + work) {
                return Flip::OutOfWork;
            }
            (self.progress)(done, total);
        }
        match results.into_values().collect::<Vec<_>>()[..] {
            [] => Flip::NotFound,
            [bit] => Flip::Found(bit),
            _ => Flip::Ambiguous,
        }
    }

    /// Searches bytes that a hash covers. It gives up at once if it could not try them all.
    pub(crate) fn search_hashed(&mut self, bytes: &[u8], holds: impl Fn(&[u8]) -> bool) -> Flip {
        let (bits, work) = (bytes.len().saturating_mul(8), bytes.len() as u64 / CHEAPER);
        if (bits as u64).saturating_mul(TRY + work) > self.left {
            return Flip::OutOfWork;
        }
        self.try_each(bytes, 0..bits, |bytes, bit| Tried { work, result: holds(bytes).then_some(bit as u64) })
    }

    /// Searches a stream that has a checksum of its own.
    pub(crate) fn search_stream(&mut self, codec: Codec, stream: &[u8], check: &dyn DataCheck) -> Flip {
        let mut decoder = Decoder::with_limit(MAX_FLIP_PLAIN_BYTES);
        let fault = decoder.decode(codec, stream).fault;
        if fault == Some(StreamFault::TooLarge) || stream.len() > MAX_FLIP_PLAIN_BYTES {
            return Flip::OutOfWork;
        }
        match codec {
            Codec::Zlib | Codec::Gzip => {
                if !self.spend(decoder.work() + 8 * stream.len() as u64 * TRY) {
                    return Flip::OutOfWork;
                }
                let suspect = check.suspect(decoder.output(), fault != Some(StreamFault::Checksum));
                let suspect = if self.reach == SearchRange::Everywhere { 0..suspect.end } else { suspect };
                let bits = deflate::likely_bits(codec, stream, decoder.output(), suspect);
                self.try_each(stream, bits.into_iter(), |stream, _| decoded(codec, stream, check, &mut decoder))
            }
            Codec::Lz4 => self.search_lz4(stream, check, &mut decoder),
            Codec::Zstd if zstd::has_checksum(stream) => {
                self.try_each(stream, 0..8 * stream.len(), |stream, _| decoded(codec, stream, check, &mut decoder))
            }
            Codec::Zstd | Codec::None => Flip::NotFound,
        }
    }

    /// Each block has its own checksum, so only the first bad one is searched.
    fn search_lz4(&mut self, stream: &[u8], check: &dyn DataCheck, decoder: &mut Decoder) -> Flip {
        let mut scratch = Vec::new();
        let Some(block) = lz4::first_bad_block(stream, &mut scratch) else { return Flip::NotFound };
        self.try_each(stream, 8 * block.start..8 * block.end, |stream, _| {
            match lz4::sound_block_end(stream, block.start, &mut scratch) {
                Some(_) => decoded(Codec::Lz4, stream, check, decoder),
                None => Tried { work: scratch.len().max(block.len()) as u64 / CHEAPER, result: None },
            }
        })
    }
}

fn decoded(codec: Codec, stream: &[u8], check: &dyn DataCheck, decoder: &mut Decoder) -> Tried {
    let before = decoder.work();
    // A flip that only turns zstd's checksum off proves nothing.
    let is_summed = codec != Codec::Zstd || zstd::has_checksum(stream);
    let is_sound =
        is_summed && decoder.decode(codec, stream).fault.is_none() && check.accepts(stream, decoder.output());
    Tried { work: decoder.work() - before, result: is_sound.then(|| xxh64(decoder.output(), 0)) }
}
