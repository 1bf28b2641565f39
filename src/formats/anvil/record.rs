//! The five bytes before each stream: a length and a codec.

use super::table::SECTOR;
use crate::bytes::{ByteOrder, clip, slice};
use crate::codec::Codec;
use crate::formats::Region;
use crate::formats::container::Stored;
use crate::limits::MAX_RECORD_BYTES;
use crate::model::{Code, Fault, Geometry, Record, State, Stream};
use crate::nbt::mutf8;
use crate::words::{count, number};
use std::ops::Range;

pub(crate) const PREFIX: usize = 5;
pub(crate) const EXTERNAL: u8 = 0x80;
pub(crate) const CUSTOM: u8 = 127;

pub(crate) fn codec_id(codec: Codec) -> u8 {
    match codec {
        Codec::Gzip => 1,
        Codec::Zlib => 2,
        Codec::None => 3,
        Codec::Lz4 => 4,
        // The Fireblanket mod's id. The game has none for zstd.
        Codec::Zstd => 53,
    }
}

pub(in crate::formats) fn prefix_of(stored: Stored) -> [u8; PREFIX] {
    let [a, b, c, d] = (stored.stream.len() as u32 + 1).to_be_bytes();
    [a, b, c, d, stored.codec_id]
}

pub(in crate::formats) fn codec_of(id: u8) -> Option<Codec> {
    Codec::ALL.into_iter().find(|&codec| codec_id(codec) == id)
}

fn prefix(bytes: &[u8], start: usize) -> Option<(i32, u8)> {
    Some((ByteOrder::Big.i32(bytes, start)?, *bytes.get(start + 4)?))
}

/// The sectors that Spigot and Paper reserve for a length field when the table says 255.
pub(crate) fn spigot_sectors(length: usize) -> u32 {
    ((length + 4) / SECTOR + 1) as u32
}

/// The name of a custom codec, which opens its stream.
fn custom_name(stream: &[u8]) -> Option<String> {
    let name = slice(stream, 2, usize::from(ByteOrder::Big.u16(stream, 0)?))?;
    (!name.is_empty() && name.len() <= 256 && name.iter().all(u8::is_ascii_graphic)).then(|| mutf8::decode(name).into())
}

/// Whether the prefix is possible and agrees with the first bytes of the stream.
pub(crate) fn looks_framed(bytes: &[u8], start: usize) -> bool {
    let Some((length, id)) = prefix(bytes, start) else { return false };
    let stream = &bytes[start + PREFIX..];
    match (length, id) {
        (1, _) => id & EXTERNAL != 0 && codec_of(id & !EXTERNAL).is_some(),
        (2..0x1000_0000, CUSTOM) => custom_name(stream).is_some(),
        (2..0x1000_0000, 3) => stream.starts_with(&[10, 0]),
        (2..0x1000_0000, _) => codec_of(id).is_some_and(|codec| Codec::sniff(stream) == Some(codec)),
        _ => false,
    }
}

/// Reads the prefix at the start of the record's claim, testing in the game's order.
pub(crate) fn read(bytes: &[u8], geometry: &Geometry, record: &mut Record) -> Option<Fault> {
    let start = record.claim.start;
    let Some((length, id)) = prefix(bytes, start) else {
        return Some(Code::Truncated.at(record.claim.clone(), "The file ends inside its five-byte prefix."));
    };
    let field = start..start + 4;
    record.external = id & EXTERNAL != 0;
    record.codec_id = Some(id & !EXTERNAL);
    record.codec = codec_of(id & !EXTERNAL);
    if length == 0 || (length < 0 && !record.external) {
        record.external = false;
        return Some(Code::BadLength.at(field, format!("Its length field is {}.", number(length))));
    }
    // A real stub has no stream. This is noise, or a whole record with one bit wrong.
    record.misframed = record.external && length != 1;
    if !record.external {
        record.stored_bytes = length as usize - 1;
        let (needed, room) = (length as u64 + 4, u64::from(record.sectors) * geometry.sector_size as u64);
        let stream = clip((start + PREFIX) as u64, record.stored_bytes as u64, bytes.len());
        let cut = record.stored_bytes - stream.len();
        if needed > room && record.sectors == 255 && cut == 0 {
            record.claim = geometry.bytes(record.sector, spigot_sectors(length as usize), bytes.len());
        } else if needed > room {
            let sectors = count(record.sectors as usize, "sector");
            let message = format!(
                "Its length field asks for {} bytes, but the table gives it {sectors} ({} bytes).",
                number(needed),
                number(room)
            );
            return Some(Code::BadLength.at(field, message));
        }
        record.stream = Some(Stream::inline(stream));
        if cut > 0 {
            return Some(
                Code::Truncated
                    .at(record.claim.clone(), format!("The file ends {} before this record does.", count(cut, "byte"))),
            );
        }
    }
    if record.codec.is_some() {
        return None;
    }
    let id = id & !EXTERNAL;
    let stream = record.inline_range().map_or(&[][..], |range| &bytes[range]);
    let message = match custom_name(stream).filter(|_| id == CUSTOM) {
        Some(name) => format!("It uses the custom compression \"{name}\", which only its mod can read."),
        None if id == CUSTOM => "It uses a custom compression, which only its mod can read.".into(),
        None => format!("Its compression id is {id}; the game knows 1 to 4."),
    };
    // A mod may have chosen any id, so a record whose length agrees with the table is kept as it is.
    let fitted = !record.external && geometry.sectors_for(PREFIX + record.stored_bytes) + 1 >= record.sectors;
    if (id == CUSTOM && !record.misframed) || (fitted && id != 0) {
        record.state = State::Opaque;
    }
    Some(Code::UnknownCodec.at(start + 4..start + PREFIX, message))
}

/// Why the unmodified game cannot read a record that is intact.
pub(crate) fn needs_mod(record: &Record) -> Option<&'static str> {
    if record.codec == Some(Codec::Zstd) {
        return Some("It is compressed with zstd, as the Fireblanket mod does.");
    }
    let oversized = !record.external && PREFIX + record.stored_bytes > 255 * SECTOR;
    oversized.then_some("It takes more than 255 sectors, which only Spigot and Paper read.")
}

/// The record as its prefix describes it, then as its stream alone does, in case the prefix is destroyed.
pub(crate) fn probe(region: &Region, sector: u32) -> Vec<Record> {
    let (bytes, geometry) = (region.bytes(), &region.layout.geometry);
    let start = geometry.offset(sector) as usize;
    let Some((length, id)) = prefix(bytes, start) else { return Vec::new() };
    let reading = |codec: Option<Codec>, stored_bytes: usize, misframed: bool| {
        let stream = clip((start + PREFIX) as u64, stored_bytes as u64, bytes.len());
        Record {
            layer: region.layout.layer.unwrap_or_default(),
            sector,
            codec,
            codec_id: Some(codec.map_or(id, codec_id)),
            stored_bytes: stream.len(),
            misframed: misframed || stream.len() < stored_bytes,
            stream: Some(Stream::inline(stream)),
            ..Record::default()
        }
    };
    let mut readings = Vec::new();
    let stream = &bytes[start + PREFIX..];
    // Some tools write id 0 for no compression, and a root may have a name.
    let sniffed =
        Codec::sniff(stream).or((id == 0 && length > 1 && stream.starts_with(&[10, 0])).then_some(Codec::None));
    if length > 1 && looks_framed(bytes, start) {
        let state = if id == CUSTOM { State::Opaque } else { State::Unverified };
        readings.push(Record { state, ..reading(codec_of(id), length as usize - 1, false) });
    }
    if sniffed.is_some() {
        readings.push(reading(sniffed, MAX_RECORD_BYTES, true));
    }
    readings
}

pub(super) fn first_stray(region: &Region, range: Range<usize>) -> Option<Record> {
    let bytes = region.bytes();
    // Without a checksum, a chance match could not be told from a record.
    let summed = Codec::SUMMED.map(codec_id);
    let is_summed = |start: &usize| bytes.get(start + 4).is_some_and(|id| summed.contains(id));
    let start = range.filter(is_summed).find(|&start| !start.is_multiple_of(SECTOR) && looks_framed(bytes, start))?;
    let (length, id) = prefix(bytes, start)?;
    let stream = clip((start + PREFIX) as u64, length as u64 - 1, bytes.len());
    Some(Record {
        layer: region.layout.layer.unwrap_or_default(),
        claim: start..stream.end,
        codec: codec_of(id),
        codec_id: Some(id),
        stored_bytes: stream.len(),
        stream: Some(Stream::inline(stream)),
        ..Record::default()
    })
}
