//! The 32 bytes before each payload, in the `.sf` or in a `.sfe`.

use super::{GEOMETRY, SECTOR, TYPES, hash};
use crate::bytes::{ByteOrder, clip, slice};
use crate::codec::Codec;
use crate::formats::anvil::table::SLOTS;
use crate::model::{Code, Fault, Home, Layer, Record, Slot, State, Stream};
use crate::words::{count, number};
use std::ops::Range;

pub(crate) const PREFIX: usize = 32;
/// What 1,023 sectors hold.
const MAX_INLINE: usize = 523_744;

pub(crate) fn codec_id(codec: Codec) -> u8 {
    Codec::ALL.iter().position(|&known| known == codec).map_or(0, |index| index as u8 + 1)
}

fn codec_of(id: u8) -> Option<Codec> {
    Codec::ALL.get(usize::from(id).checked_sub(1)?).copied()
}

pub(crate) struct Prefix {
    pub is_intact: bool,
    pub payload_hash: u64,
    pub time: i64,
    /// `None` when negative.
    pub length: Option<usize>,
    pub slot: Slot,
    pub codec_id: u8,
}

impl Prefix {
    pub(crate) fn read(bytes: &[u8], start: usize) -> Option<Self> {
        let prefix = slice(bytes, start, PREFIX)?;
        Some(Self {
            is_intact: ByteOrder::Big.u64(prefix, 0)? == hash(&prefix[8..]),
            payload_hash: ByteOrder::Big.u64(prefix, 8)?,
            time: ByteOrder::Big.i64(prefix, 16)?,
            length: usize::try_from(ByteOrder::Big.i32(prefix, 24)?).ok(),
            slot: Slot { index: ByteOrder::Big.u16(prefix, 28)?.into(), layer: Layer(prefix[30]) },
            codec_id: prefix[31],
        })
    }

    fn fill(&self, record: &mut Record) {
        record.time = Some(self.time);
        record.codec_id = Some(self.codec_id);
        record.codec = codec_of(self.codec_id);
        record.stored_bytes = self.length.unwrap_or(0);
    }
}

/// Reads the prefix of a record that an entry points to, testing in the reference's order.
pub(super) fn read(bytes: &[u8], home: Home, record: &mut Record) -> Option<Fault> {
    let (start, inline) = (record.claim.start, home == Home::File);
    let (place, field) = match &home {
        Home::Side(name) => (name.as_str(), record.entry.map_or(0..0, |entry| entry..entry + 4)),
        _ => ("The file", clip(start as u64, PREFIX as u64, bytes.len())),
    };
    let fault = |code: Code, message: String| Some(code.at(field.clone(), message));
    let cut_code = if inline { Code::Truncated } else { Code::BadLength };
    let Some(prefix) = Prefix::read(bytes, start) else {
        return fault(cut_code, format!("{place} ends inside its 32-byte record header."));
    };
    if !prefix.is_intact {
        return fault(Code::Checksum, "Its record header does not match its hash.".into());
    }
    prefix.fill(record);
    let Some(length) = prefix.length else {
        return fault(Code::BadLength, "Its length field is negative.".into());
    };
    let stream = clip((start + PREFIX) as u64, length as u64, bytes.len());
    let (cut, after) = (length - stream.len(), bytes.len() - stream.end);
    record.stream = Some(Stream { home: home.clone(), range: stream });
    if Some(prefix.slot) != record.slot() {
        let Slot { layer, index } = prefix.slot;
        return fault(Code::WrongPosition, format!("The record there belongs to index {index} of the {layer} table."));
    }
    let needed = GEOMETRY.sectors_for(PREFIX + length);
    if inline && needed != record.sectors {
        let message = format!(
            "Its length needs {}, but the table gives it {}.",
            count(needed as usize, "sector"),
            number(record.sectors)
        );
        return fault(Code::BadLength, message);
    }
    if cut > 0 {
        return fault(cut_code, format!("{place} ends {} before this record does.", count(cut, "byte")));
    }
    if !inline && after > 0 {
        return fault(Code::BadLength, format!("{place} is {} longer than its record.", count(after, "byte")));
    }
    if record.codec.is_none() {
        record.state = State::Opaque;
        return fault(
            Code::UnknownCodec,
            format!("Its compression id is {}; SectorFile knows 1 to 5.", prefix.codec_id),
        );
    }
    None
}

/// A record whose prefix is intact, or else the stream behind a damaged prefix.
pub(super) fn probe(bytes: &[u8], start: usize) -> Option<Record> {
    let prefix = Prefix::read(bytes, start)?;
    let slot = Some(prefix.slot).filter(|slot| slot.layer.0 < TYPES && slot.index < SLOTS);
    let reach = |length: usize| Some(Stream::inline(clip((start + PREFIX) as u64, length as u64, bytes.len())));
    let mut record = Record { sector: (start / SECTOR) as u32, ..Record::default() };
    match (slot, prefix.length) {
        (Some(slot), Some(length @ ..=MAX_INLINE)) if prefix.is_intact => {
            prefix.fill(&mut record);
            (record.layer, record.index, record.stream) = (slot.layer, Some(slot.index), reach(length));
            if record.codec.is_none() {
                record.state = State::Opaque;
            }
        }
        _ => {
            let codec = Codec::sniff(&bytes[start + PREFIX..])?;
            (record.codec, record.codec_id) = (Some(codec), Some(codec_id(codec)));
            (record.stream, record.misframed) = (reach(MAX_INLINE), true);
        }
    }
    Some(record)
}

pub(super) fn first_stray(bytes: &[u8], range: Range<usize>) -> Option<Record> {
    // The type and the codec rule out most places without a hash.
    let is_possible =
        |start: &usize| matches!(slice(bytes, start + 30, 2), Some(&[..TYPES, id]) if codec_of(id).is_some());
    let is_intact = |start| Prefix::read(bytes, start).is_some_and(|prefix| prefix.is_intact);
    range.filter(is_possible).filter(|&start| !start.is_multiple_of(SECTOR) && is_intact(start)).find_map(|start| {
        let record = probe(bytes, start)?;
        Some(Record { claim: start..record.inline_range()?.end, ..record })
    })
}
