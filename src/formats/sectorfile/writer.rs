//! Writes SectorFile files: new ones, or on top of an old one.

use super::record::{self, PREFIX, Prefix};
use super::{
    EXTERNAL, GEOMETRY, SECTOR, SectorFile, TYPE_HEADER, TYPES, has_header, hash, table_is_intact, type_fields,
    type_header,
};
use crate::bytes::{ByteOrder, slice};
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::formats::buffer::SectorBuffer;
use crate::formats::container::{BrokenSeal, Container, ContainerShape, RegionWriter, Stored};
use crate::model::{Home, Layer, Record, Refusal, Slot, Trust, name};
use std::collections::BTreeMap;
use std::ops::Range;

const TABLE_SECTORS: u32 = (TYPE_HEADER / SECTOR) as u32;
/// The format allows 1,023, but the reference writer stops here.
const MAX_SECTORS: u32 = 1022;

fn sectors_for(stream: usize) -> u32 {
    GEOMETRY.sectors_for(PREFIX + stream)
}

fn framed(slot: Slot, stored: Stored) -> Vec<u8> {
    let fields = [
        &hash(stored.stream).to_be_bytes()[..],
        &stored.time.to_be_bytes(),
        &(stored.stream.len() as u32).to_be_bytes(),
        &(slot.index as u16).to_be_bytes(),
        &[slot.layer.0, stored.codec_id],
    ]
    .concat();
    [&hash(&fields).to_be_bytes()[..], &fields, stored.stream].concat()
}

struct SectorFileWriter {
    buffer: SectorBuffer,
    /// The first sector of each layer's table.
    tables: BTreeMap<Layer, u32>,
}

impl SectorFileWriter {
    /// The byte offset of a layer's table, which is appended if it does not exist.
    fn table(&mut self, layer: Layer) -> usize {
        let sector = *self.tables.entry(layer).or_insert_with(|| self.buffer.allocate(TABLE_SECTORS));
        let start = self.buffer.offset(sector);
        self.buffer.grow_to(start + TYPE_HEADER);
        start
    }

    fn set_entry(&mut self, slot: Slot, location: u32) {
        let table = self.table(slot.layer);
        self.buffer.write(table + 4 * slot.index as usize, &location.to_be_bytes());
    }

    fn point(&mut self, slot: Slot, sector: u32, sectors: u32) {
        self.set_entry(slot, sector << 10 | sectors);
    }
}

impl RegionWriter for SectorFileWriter {
    fn put_inline(&mut self, slot: Slot, stored: Stored) {
        self.table(slot.layer);
        let sectors = sectors_for(stored.stream.len());
        let sector = self.buffer.allocate(sectors);
        self.buffer.write(self.buffer.offset(sector), &framed(slot, stored));
        self.point(slot, sector, sectors);
    }

    fn put_external(&mut self, slot: Slot, stored: Stored) -> Vec<u8> {
        self.set_entry(slot, EXTERNAL);
        framed(slot, stored)
    }

    fn adopt(&mut self, slot: Slot, record: &Record, time: i64) -> bool {
        let sectors = sectors_for(record.stored_bytes);
        // A record names its own slot and time, so it cannot serve with others where it lies.
        let named = Prefix::read(&self.buffer.bytes, record.claim.start).map(|prefix| (prefix.slot, prefix.time));
        let serves = named == Some((slot, time)) && self.buffer.take(record.sector, sectors);
        if serves {
            self.point(slot, record.sector, sectors);
        }
        serves
    }

    fn clear(&mut self, slot: Slot, _time: i64) {
        if self.tables.contains_key(&slot.layer) {
            self.set_entry(slot, 0);
        }
    }

    fn erase(&mut self, range: Range<usize>) {
        self.buffer.erase(range);
    }

    fn finish(self: Box<Self>, _now: i64) -> Vec<u8> {
        let Self { mut buffer, tables } = *self;
        buffer.write(0, &[0; SECTOR]);
        for (layer, sector) in tables {
            let (hash_at, sector_at) = type_fields(layer);
            let table_hash = hash(&buffer.bytes[buffer.offset(sector)..][..TYPE_HEADER]);
            buffer.write(hash_at, &table_hash.to_be_bytes());
            buffer.write(sector_at, &sector.to_be_bytes());
        }
        buffer.write(0, &hash(&buffer.bytes[8..SECTOR]).to_be_bytes());
        buffer.bytes
    }
}

fn is_listed(bytes: &[u8], layer: Layer) -> bool {
    ByteOrder::Big.i32(bytes, type_fields(layer).1).is_some_and(|sector| sector != 0)
}

/// The prefix or the payload of an entry's record, whichever fails its hash first.
fn broken_seal_of(region: &Region, record: &Record) -> Option<BrokenSeal> {
    let slot = record.slot().filter(|_| !record.state.loads())?;
    let (home, bytes, start) = match (record.external, record.claim.is_empty()) {
        (true, _) => {
            let name = name::sfe(GEOMETRY.absolute(region.layout.named.or(region.home)?, slot.index), slot.layer);
            (Home::Side(name.clone()), &region.input.side_files.get(&name)?[..], 0)
        }
        (false, false) => (Home::File, region.bytes(), record.claim.start),
        (false, true) => return None,
    };
    let prefix = Prefix::read(bytes, start)?;
    if !prefix.is_intact {
        return Some(BrokenSeal { home, range: start..start + PREFIX, hash: None, slot: Some(slot) });
    }
    let payload = slice(bytes, start + PREFIX, prefix.length?)?;
    let range = start + PREFIX..start + PREFIX + payload.len();
    let is_broken = prefix.slot == slot && hash(payload) != prefix.payload_hash;
    is_broken.then_some(BrokenSeal { home, range, hash: Some(prefix.payload_hash), slot: Some(slot) })
}

impl Container for SectorFile {
    fn shape(&self) -> ContainerShape {
        ContainerShape {
            roaming_tables: Layer::KNOWN.len() * TYPE_HEADER,
            ..ContainerShape::of(GEOMETRY, SECTOR, PREFIX)
        }
    }

    fn create(&self, layers: &[Layer], _region: Option<[i32; 3]>) -> Box<dyn RegionWriter> {
        let mut writer = SectorFileWriter { buffer: SectorBuffer::new(GEOMETRY, SECTOR), tables: BTreeMap::new() };
        for &layer in layers {
            writer.table(layer);
        }
        Box::new(writer)
    }

    fn extend(&self, old: &Region, kept: &[&Record]) -> Result<Box<dyn RegionWriter>, Refusal> {
        let buffer = SectorBuffer::over(GEOMETRY, SECTOR, old.bytes(), kept);
        let mut writer = SectorFileWriter { buffer, tables: BTreeMap::new() };
        // A table that cannot be trusted may lie on top of records, so it is written anew elsewhere.
        for layer in (0..TYPES).map(Layer).filter(|&layer| table_is_intact(old.bytes(), layer)) {
            let range = type_header(old.bytes(), layer).filter(|range| old.layout.headers.contains(range));
            let sector = range.map(|range| GEOMETRY.sectors_in(range.start));
            if let Some(sector) = sector.filter(|&sector| writer.buffer.take(sector, TABLE_SECTORS)) {
                writer.tables.insert(layer, sector);
            }
        }
        let moved: Vec<_> = kept.iter().filter(|record| !writer.tables.contains_key(&record.layer)).collect();
        for record in moved {
            if let Some(slot) = record.slot() {
                writer.point(slot, record.sector, record.sectors);
            }
        }
        Ok(Box::new(writer))
    }

    fn codec_id(&self, codec: Codec) -> u8 {
        record::codec_id(codec)
    }

    fn is_too_large(&self, stream: usize) -> bool {
        sectors_for(stream) > MAX_SECTORS
    }

    fn side_name(&self, chunk: [i64; 3], layer: Layer) -> Option<String> {
        Some(name::sfe(chunk, layer))
    }

    fn holds(&self, _layer: Layer) -> bool {
        true
    }

    fn table_is_lost(&self, region: &Region, layer: Layer) -> bool {
        let bytes = region.bytes();
        let is_broken = |layer| is_listed(bytes, layer) && !table_is_intact(bytes, layer);
        // A file header that fits none of its tables may be another file's, which lacks a layer of this one.
        let is_foreign = || {
            Layer::KNOWN.into_iter().any(is_broken)
                && Layer::KNOWN.into_iter().all(|other| !is_listed(bytes, other) || is_broken(other))
        };
        region.layout.trust == Trust::Lost || is_broken(layer) || is_foreign()
    }

    fn table_is_proven(&self, region: &Region, layer: Layer) -> bool {
        table_is_intact(region.bytes(), layer)
    }

    fn framed_length(&self, bytes: &[u8], start: usize) -> Option<usize> {
        Some(PREFIX + Prefix::read(bytes, start).filter(|prefix| prefix.is_intact)?.length?)
    }

    fn starts_with_intact_record(&self, bytes: &[u8], _decoder: &mut Decoder) -> bool {
        let prefix = Prefix::read(bytes, 0).filter(|prefix| prefix.is_intact);
        prefix.is_some_and(|prefix| {
            prefix.length.and_then(|length| slice(bytes, PREFIX, length)).map(hash) == Some(prefix.payload_hash)
        })
    }

    fn broken_seals(&self, region: &Region) -> Vec<BrokenSeal> {
        let bytes = region.bytes();
        let of_header = |range, hash| BrokenSeal { home: Home::File, range, hash, slot: None };
        let mut seals = Vec::new();
        if has_header(bytes) {
            for layer in (0..TYPES).map(Layer).filter(|&layer| !table_is_intact(bytes, layer)) {
                let hash = ByteOrder::Big.u64(bytes, type_fields(layer).0);
                seals.extend(type_header(bytes, layer).map(|range| of_header(range, hash)));
            }
        } else if bytes.len() >= SECTOR {
            seals.push(of_header(0..SECTOR, None));
        }
        seals.extend(region.layout.records.iter().filter_map(|record| broken_seal_of(region, record)));
        seals
    }
}
