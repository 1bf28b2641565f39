//! The compression around a block.

use super::PREFIX;
use super::block::EPILOGUE;
use crate::bytes::{ByteOrder, slice};
use crate::codec::{Codec, Decoder, Outcome, StreamFault};
use std::ops::Range;

/// The stream behind a length field, if a record of at most 255 sectors can lie there.
pub(super) fn stream_at(bytes: &[u8], start: usize, sector_size: usize) -> Option<Range<usize>> {
    let length = ByteOrder::Little.u32(bytes, start)? as usize;
    slice(bytes, start + PREFIX, length).filter(|_| (9..=255 * sector_size - PREFIX).contains(&length))?;
    Some(start + PREFIX..start + PREFIX + length)
}

/// The compression that the first bytes suggest.
pub(super) fn name(stream: &[u8]) -> &'static str {
    match stream {
        [3, _, _, _, _, rest @ ..] if Codec::sniff(rest) == Some(Codec::Zstd) => "zstd",
        // An LZ4 block also ends in plain bytes, but a size does not look like a block's head.
        [0, 0..=4, _, _, _, _, ..]
            if stream.ends_with(&EPILOGUE)
                && ByteOrder::Little.u32(stream, 0).is_some_and(|size| size as usize / 256 > stream.len()) =>
        {
            "none"
        }
        _ => "lz4",
    }
}

/// A bare size can begin with any tag's value, so each reading is tried until one gives its stated
/// size and ends in the epilogue.
pub(super) fn decode(stream: &[u8], region_version: u8, decoder: &mut Decoder) -> Outcome {
    let size = |order: ByteOrder, at| order.u32(stream, at).map(|size| size as usize);
    let tag = stream.first().copied().filter(|_| region_version >= 3);
    let tagged = match tag {
        Some(0) => Some((Some(Codec::None), 1, Some(stream.len() - 1))),
        Some(1) => Some((None, 5, size(ByteOrder::Big, 1))),
        Some(2) => Some((None, 5, size(ByteOrder::Little, 1))),
        Some(3) => Some((Some(Codec::Zstd), 5, size(ByteOrder::Little, 1))),
        _ => None,
    };
    let bare = (None, 4, size(ByteOrder::Little, 0));
    let early_tag_1 = (tag == Some(1)).then(|| (None, 5, size(ByteOrder::Little, 1)));
    // The bare reading goes before "uncompressed", which nothing can refute.
    let readings = if tag == Some(0) { [Some(bare), tagged, None] } else { [tagged, Some(bare), early_tag_1] };
    let mut attempt = |(codec, start, plain): (Option<Codec>, usize, Option<usize>)| {
        let body = stream.get(start..).unwrap_or_default();
        let fault = match (codec, plain) {
            (Some(codec), _) => decoder.decode(codec, body).fault,
            (None, plain) => decoder.decode_lz4_block(body, plain.unwrap_or(0)).fault,
        };
        let wrong_size =
            (Some(decoder.output().len()) != plain).then_some(StreamFault::Corrupt("it does not give its stated size"));
        (Outcome { consumed: stream.len(), fault: fault.or(wrong_size) }, decoder.output().ends_with(&EPILOGUE))
    };
    let confirmed = readings.into_iter().flatten().map(&mut attempt).find(|(outcome, ends_well)| {
        (outcome.fault.is_none() && *ends_well) || outcome.fault == Some(StreamFault::TooLarge)
    });
    confirmed.unwrap_or_else(|| attempt(tagged.unwrap_or(bare))).0
}

/// One way to store a block. A build of the engine reads only the ones up to its own.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Bare,
    Plain,
    Lz4(u8, ByteOrder),
    Zstd,
}

impl Form {
    /// The form of a block of the file, given as its stream and its plain size. Without one, today's default.
    pub(super) fn of(region_version: u8, sample: Option<(&[u8], usize)>) -> Self {
        use ByteOrder::*;
        let all = [Self::Lz4(2, Little), Self::Lz4(1, Big), Self::Lz4(1, Little), Self::Zstd, Self::Bare, Self::Plain];
        let fits = |form: &Self| sample.is_some_and(|(stream, plain)| stream.starts_with(&form.head(plain)));
        if region_version < 3 { Self::Bare } else { all.into_iter().find(fits).unwrap_or(all[0]) }
    }

    fn head(self, plain: usize) -> Vec<u8> {
        let size = |order: ByteOrder| order.u32_bytes(plain as u32);
        match self {
            Self::Bare => size(ByteOrder::Little).into(),
            Self::Plain => vec![0],
            Self::Lz4(tag, order) => [&[tag][..], &size(order)].concat(),
            Self::Zstd => [&[3][..], &size(ByteOrder::Little)].concat(),
        }
    }

    pub(super) fn encode(self, plain: &[u8]) -> Vec<u8> {
        let body = match self {
            Self::Bare | Self::Lz4(..) => crate::codec::encode_lz4_block(plain),
            Self::Plain => plain.into(),
            Self::Zstd => Codec::Zstd.encode(plain),
        };
        [self.head(plain.len()), body].concat()
    }
}
