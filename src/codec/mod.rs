//! Bytes to bytes. Decoders keep whatever they produced before a fault.

#[cfg(any(fuzzing, test))]
pub(crate) mod agreement;
mod deflate;
pub(crate) mod flips;
mod inflate;
pub(crate) mod line_ends;
mod lz4;
mod lzx;
pub(crate) mod runs;
mod zstd;

pub(crate) use deflate::encode_raw as encode_deflate;
pub(crate) use lz4::encode_block as encode_lz4_block;
pub(crate) use lzx::encode_stored as encode_lzx;
pub(crate) use zstd::{LONG_LEVEL as LONG_ZSTD_LEVEL, encode_long as encode_long_zstd};

use crate::limits::MAX_RECORD_BYTES;
use serde::{Deserialize, Serialize};

/// How a record is compressed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Codec {
    /// gzip (RFC 1952).
    Gzip,
    /// zlib (RFC 1950), the game's default.
    Zlib,
    /// No compression.
    None,
    /// lz4-java's block stream, which the game reads from 1.20.5.
    Lz4,
    /// Zstandard, which SectorFile has and the game does not.
    Zstd,
}

impl Codec {
    pub(crate) const ALL: [Self; 5] = [Self::Gzip, Self::Zlib, Self::None, Self::Lz4, Self::Zstd];
    /// The codecs whose streams always carry a checksum.
    pub(crate) const SUMMED: [Self; 3] = [Self::Gzip, Self::Zlib, Self::Lz4];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zlib => "zlib",
            Self::None => "none",
            Self::Lz4 => "lz4",
            Self::Zstd => "zstd",
        }
    }

    /// The codec that a stream's first bytes suggest. Uncompressed means an unnamed NBT compound.
    pub(crate) fn sniff(stream: &[u8]) -> Option<Self> {
        match *stream {
            [0x1f, 0x8b, 8, ..] => Some(Self::Gzip),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Some(Self::Zstd),
            [10, 0, 0, 1..=12, ..] => Some(Self::None),
            [method, flags, ..] if deflate::is_zlib_header(method, flags) => Some(Self::Zlib),
            _ => stream.starts_with(lz4::MAGIC).then_some(Self::Lz4),
        }
    }

    pub(crate) fn encode(self, plain: &[u8]) -> Vec<u8> {
        match self {
            Self::Gzip => deflate::encode_gzip(plain),
            Self::Zlib => deflate::encode_zlib(plain),
            Self::None => plain.to_vec(),
            Self::Lz4 => lz4::encode(plain),
            Self::Zstd => zstd::encode(plain),
        }
    }
}

/// Why a stream did not end as it should.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StreamFault {
    /// The input ran out. The output may still be complete.
    Unterminated,
    /// It decoded to the end, but a checksum disagrees.
    Checksum,
    Corrupt(&'static str),
    TooLarge,
}

/// The number of input bytes that a decoder used, and how the stream ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Outcome {
    pub consumed: usize,
    pub fault: Option<StreamFault>,
}

impl Outcome {
    pub(crate) fn whole(consumed: usize) -> Self {
        let fault = None;
        Self { consumed, fault }
    }

    pub(crate) fn failed(consumed: usize, fault: StreamFault) -> Self {
        let fault = Some(fault);
        Self { consumed, fault }
    }

    fn checked(consumed: usize, checksum_matches: bool) -> Self {
        let fault = (!checksum_matches).then_some(StreamFault::Checksum);
        Self { consumed, fault }
    }
}

/// A buffer that stays initialised between records, so that reusing it costs nothing.
struct Output {
    buffer: Vec<u8>,
    length: usize,
    limit: usize,
}

impl Output {
    /// Makes room for up to `wanted` more bytes, and returns how much room there is.
    fn reserve(&mut self, wanted: usize) -> usize {
        let needed = self.length.saturating_add(wanted).min(self.limit);
        if needed > self.buffer.len() {
            let grown = needed.max(self.buffer.len().saturating_mul(2)).min(self.limit);
            // Running out of memory is reported like the limit; aborting would lose the session.
            if self.buffer.try_reserve_exact(grown - self.buffer.len()).is_ok() {
                self.buffer.resize(grown, 0);
            }
        }
        self.buffer.len().min(self.limit) - self.length
    }

    /// Appends `count` bytes for the caller to fill.
    fn append(&mut self, count: usize) -> Result<&mut [u8], StreamFault> {
        if count > self.limit - self.length || self.reserve(count) < count {
            return Err(StreamFault::TooLarge);
        }
        self.length += count;
        Ok(&mut self.buffer[self.length - count..self.length])
    }

    fn filled(&self) -> &[u8] {
        &self.buffer[..self.length]
    }
}

/// Decoder state and an output buffer, reused from record to record.
pub(crate) struct Decoder {
    inflater: deflate::Inflater,
    zstd: zstd::Decoders,
    output: Output,
    /// The input of a second stage.
    spare: Vec<u8>,
    work: u64,
}

impl Default for Decoder {
    fn default() -> Self {
        Self::with_limit(MAX_RECORD_BYTES)
    }
}

impl Decoder {
    pub(crate) fn with_limit(limit: usize) -> Self {
        Self {
            inflater: deflate::Inflater::default(),
            zstd: zstd::Decoders::default(),
            output: Output { buffer: Vec::new(), length: 0, limit },
            spare: Vec::new(),
            work: 0,
        }
    }

    /// The most that later streams may decode to.
    pub(crate) fn set_limit(&mut self, limit: usize) {
        self.output.limit = limit;
    }

    pub(crate) fn decode(&mut self, codec: Codec, stream: &[u8]) -> Outcome {
        self.run(|Self { inflater, zstd, output, .. }| match codec {
            Codec::Gzip => deflate::decode_gzip(inflater, stream, output),
            Codec::Zlib => deflate::decode_zlib(inflater, stream, output),
            Codec::Lz4 => lz4::decode(stream, output),
            Codec::Zstd => zstd.decode(stream, output),
            Codec::None => match output.append(stream.len()) {
                Ok(room) => {
                    room.copy_from_slice(stream);
                    Outcome::whole(stream.len())
                }
                Err(fault) => Outcome::failed(0, fault),
            },
        })
    }

    /// Deflate without a wrapper.
    pub(crate) fn decode_deflate(&mut self, stream: &[u8]) -> Outcome {
        self.run(|this| deflate::decode_raw(&mut this.inflater, stream, &mut this.output))
    }

    /// One raw LZ4 block, which must give exactly `plain` bytes.
    pub(crate) fn decode_lz4_block(&mut self, block: &[u8], plain: usize) -> Outcome {
        // A block that fails has still been written, up to its claimed size.
        self.charge(plain.min(block.len().saturating_mul(256)));
        self.run(|this| Outcome {
            consumed: block.len(),
            fault: lz4::decode_block(block, plain, &mut this.output).err(),
        })
    }

    /// The Xbox 360's framed LZX.
    pub(crate) fn decode_lzx(&mut self, stream: &[u8]) -> Outcome {
        self.charge(lzx::WINDOW);
        self.run(|this| lzx::decode(stream, &mut this.output))
    }

    /// Undoes a run-length scheme on `coded`.
    pub(crate) fn expand(&mut self, scheme: runs::Scheme, coded: &[u8]) -> Outcome {
        self.run(|this| runs::expand(scheme, coded, &mut this.output))
    }

    /// Undoes a run-length scheme on the last output.
    pub(crate) fn expand_output(&mut self, scheme: runs::Scheme) -> Outcome {
        let mut coded = std::mem::take(&mut self.spare);
        std::mem::swap(&mut coded, &mut self.output.buffer);
        let outcome = self.expand(scheme, &coded[..self.output.length]);
        self.spare = coded;
        outcome
    }

    fn run(&mut self, decode: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        self.output.length = 0;
        let outcome = decode(self);
        self.charge(outcome.consumed);
        self.charge(self.output.length);
        outcome
    }

    /// What the last stream decoded to, up to its fault if it had one.
    pub(crate) fn output(&self) -> &[u8] {
        self.output.filled()
    }

    pub(crate) fn into_output(mut self) -> Vec<u8> {
        self.output.buffer.truncate(self.output.length);
        self.output.buffer.shrink_to_fit();
        self.output.buffer
    }

    /// Bytes read and written so far, for the limits on total work.
    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn charge(&mut self, bytes: usize) {
        self.work += bytes as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn text() -> Vec<u8> {
        let mut random = fastrand::Rng::with_seed(1);
        (0..200_000).map(|_| random.u8(b'a'..b'e')).collect()
    }

    #[test]
    fn every_codec_returns_its_input_and_ignores_bytes_after_the_stream() {
        let mut decoder = Decoder::default();
        for codec in [Codec::Gzip, Codec::Zlib, Codec::Lz4, Codec::Zstd] {
            for plain in [text(), Vec::new()] {
                let stream = codec.encode(&plain);
                let padded = [&stream[..], &[0; 99]].concat();
                assert_eq!(Codec::sniff(&stream), Some(codec));
                assert_eq!(decoder.decode(codec, &padded), Outcome::whole(stream.len()));
                assert_eq!(decoder.output(), plain);
            }
        }
    }

    #[test]
    fn a_stream_without_its_ending_still_gives_all_its_bytes() {
        let mut decoder = Decoder::default();
        for (codec, ending) in [(Codec::Gzip, 8), (Codec::Zlib, 4), (Codec::Lz4, 21)] {
            let stream = codec.encode(&text());
            let outcome = decoder.decode(codec, &stream[..stream.len() - ending]);
            assert_eq!(outcome.fault, Some(StreamFault::Unterminated));
            assert_eq!(decoder.output(), text());
        }
    }

    #[test]
    fn a_wrong_checksum_is_told_apart_from_a_broken_stream() {
        let mut decoder = Decoder::default();
        for codec in [Codec::Gzip, Codec::Zlib, Codec::Lz4] {
            let mut stream = codec.encode(&text());
            let at = if codec == Codec::Lz4 { 17 } else { stream.len() - 1 };
            stream[at] ^= 1;
            assert_eq!(decoder.decode(codec, &stream).fault, Some(StreamFault::Checksum));
            assert_eq!(decoder.output(), text());
        }
    }

    #[test]
    fn output_may_reach_the_limit_but_not_pass_it() {
        for codec in Codec::ALL {
            let stream = codec.encode(&text());
            assert_eq!(Decoder::with_limit(200_000).decode(codec, &stream).fault, None);
            let outcome = Decoder::with_limit(199_999).decode(codec, &stream);
            assert_eq!(outcome.fault, Some(StreamFault::TooLarge), "{codec:?}");
        }
    }
}
