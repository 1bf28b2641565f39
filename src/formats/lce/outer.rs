//! The compression around a whole console save, which differs by platform.

use super::save::{HEADER, Header, table};
use crate::Error;
use crate::bytes::ByteOrder;
use crate::codec::runs::{self, Scheme};
use crate::codec::{self, Codec, Decoder, StreamFault};
use crate::limits::MAX_FILE_BYTES;
use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outer {
    None,
    Zlib,
    Vita,
    /// Frames start at this offset: 12 in `savegame.dat`, 8 in `.mcs`.
    Lzx(usize),
    Ps3Deflate,
}

/// Whether this is a truncated Vita save: its start still says that the table ends at the stated size.
fn is_cut_vita(bytes: &[u8]) -> bool {
    let mut decoder = Decoder::default();
    decoder.expand(Scheme::Vita, &bytes[8..bytes.len().min(8 + 2 * HEADER)]);
    let word = |bytes, at| ByteOrder::Little.u32(bytes, at).map(u64::from);
    let table = word(decoder.output(), 0).zip(word(decoder.output(), 4).filter(|&count| count > 0));
    table.map(|(start, count)| start + 144 * count) == word(bytes, 4)
}

impl Outer {
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        let [first, second, third] = [0, 4, 8].map(|at| ByteOrder::Big.u32(bytes, at).map(|word| word as usize));
        let (first, second, third) = (first?, second?, third?);
        let plausible = |size: usize| (HEADER + 136..=MAX_FILE_BYTES).contains(&size);
        let lzx_at = |at: usize| {
            matches!(bytes.get(at..), Some([0xff, ..] | [0..=0x98, ..]))
                && Decoder::with_limit(0).decode_lzx(&bytes[at..]).fault == Some(StreamFault::TooLarge)
        };
        let deflates = || {
            Decoder::with_limit(256)
                .decode_deflate(&bytes[HEADER..])
                .fault
                .is_none_or(|fault| fault == StreamFault::TooLarge)
        };
        let is_vita =
            || ByteOrder::Little.u32(bytes, 4).map(u64::from) == Some(runs::measure(Scheme::Vita, &bytes[8..]));
        Some(match (first, second) {
            _ if table(bytes).is_some() => Self::None,
            (0, 1..) if bytes[8] == 0x78 && Codec::sniff(&bytes[8..]) == Some(Codec::Zlib) => Self::Zlib,
            (0, 1..) if is_vita() || is_cut_vita(bytes) => Self::Vita,
            (0, _) if plausible(second) && lzx_at(8) => Self::Lzx(8),
            (0, _) if plausible(second) && deflates() => Self::Ps3Deflate,
            (1.., 0) if plausible(third) && lzx_at(HEADER) => Self::Lzx(HEADER),
            _ if Header::guess(bytes).is_some_and(|header| header.table.end > bytes.len()) => Self::None,
            _ => return None,
        })
    }

    /// The container, as far as it can be read, and how its stream ended.
    pub(super) fn expand(self, bytes: &[u8]) -> Result<(Cow<'_, [u8]>, Option<StreamFault>), Error> {
        let mut decoder = Decoder::with_limit(MAX_FILE_BYTES / 2);
        let outcome = match self {
            Self::None => return Ok((Cow::Borrowed(bytes), None)),
            Self::Zlib => decoder.decode(Codec::Zlib, &bytes[8..]),
            Self::Vita => decoder.expand(Scheme::Vita, &bytes[8..]),
            Self::Lzx(start) => decoder.decode_lzx(&bytes[start..]),
            Self::Ps3Deflate => decoder.decode_deflate(&bytes[HEADER..]),
        };
        match outcome.fault {
            Some(StreamFault::TooLarge) => {
                Err(Error::Limit(format!("This console save expands past the limit of {} MiB.", MAX_FILE_BYTES >> 21)))
            }
            fault => Ok((Cow::Owned(decoder.into_output()), fault)),
        }
    }

    /// `old` is the save as it was, whose words of unknown meaning are kept.
    pub(super) fn wrap(self, container: Vec<u8>, order: ByteOrder, old: &[u8]) -> Vec<u8> {
        let size = |order: ByteOrder| order.u32_bytes(container.len() as u32);
        match self {
            Self::None => container,
            Self::Zlib => [&[0; 4][..], &size(order), &Codec::Zlib.encode(&container)].concat(),
            Self::Vita => [&[0; 4][..], &size(ByteOrder::Little), &runs::encode(Scheme::Vita, &container)].concat(),
            Self::Ps3Deflate => {
                [&[0; 4][..], &size(ByteOrder::Big), &old[8..HEADER], &codec::encode_deflate(&container)].concat()
            }
            Self::Lzx(start) => {
                let rest = [&[0; 4][..], &size(ByteOrder::Big), &codec::encode_lzx(&container)].concat();
                if start == HEADER { [&(rest.len() as u32).to_be_bytes()[..], &rest].concat() } else { rest }
            }
        }
    }
}
