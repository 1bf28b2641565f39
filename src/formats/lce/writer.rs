//! Writes console regions, in the byte order and the compression of the file that they replace.

use super::{LZX, Lce, PREFIX, PS3, Prefix, looks_framed, pack_split};
use crate::bytes::{ByteOrder, slice};
use crate::codec::runs::{self, Scheme};
use crate::codec::{self, Codec};
use crate::formats::Region;
use crate::formats::anvil::table::{self, HEADER, MAX_SECTORS, SECTOR};
use crate::formats::buffer::SectorBuffer;
use crate::formats::container::{Container, ContainerShape, Encoded, RegionWriter, Stored};
use crate::model::{Geometry, Layer, Record, Refusal, Slot, Trust};
use std::ops::Range;

/// The two flags of a prefix, as a record's `codec_id`.
pub(super) const RUN_LENGTH_CODED: u8 = 2;
pub(super) const BIT_30: u8 = 1;
/// Chunks of this version and later have bit 30 set.
const FIRST_WITH_BIT_30: u16 = 12;

/// As the game counts, which gives an exact fit one sector more.
pub(super) fn sectors_needed(stream: usize) -> u32 {
    ((PREFIX + stream) / SECTOR + 1) as u32
}

pub(super) struct LceContainer {
    file: Lce,
    geometry: Geometry,
    /// The table of times. They count play time, so each slot keeps its own.
    times: Vec<u8>,
    /// A chunk that shows how this platform compresses.
    sample: Option<Record>,
}

impl LceContainer {
    pub(super) fn of(file: Lce, region: &Region) -> Self {
        let times = slice(region.bytes(), SECTOR, SECTOR).filter(|_| region.layout.trust != Trust::Lost);
        Self {
            file,
            geometry: region.layout.geometry,
            times: times.unwrap_or_default().into(),
            sample: region.sample().cloned(),
        }
    }

    fn blank(&self) -> LceWriter {
        let mut buffer = SectorBuffer::new(self.geometry, HEADER);
        buffer.write(SECTOR, &self.times);
        LceWriter { file: self.file, buffer }
    }

    /// The size of the file without gaps. A split region's zeros take no room, so it is measured packed.
    pub(super) fn compact_size(&self, region: &Region) -> u64 {
        let carried = region.layout.records.iter().filter(|record| record.is_carried());
        if !self.file.split {
            return (HEADER + SECTOR * carried.map(|record| sectors_needed(record.stored_bytes) as usize).sum::<usize>())
                as u64;
        }
        let mut writer = Box::new(self.blank());
        // Entries that share sectors must not multiply the work.
        for record in carried.filter(|record| !record.damaged) {
            writer.put_inline(record.slot().unwrap_or(Slot::from_key(0)), region.stored(record, self, 0));
        }
        writer.finish(0).len() as u64
    }
}

struct LceWriter {
    file: Lce,
    buffer: SectorBuffer,
}

impl LceWriter {
    fn point(&mut self, slot: Slot, sector: u32, sectors: u32) {
        self.buffer.grow_to(self.buffer.offset(sector + sectors));
        table::write_entry(&mut self.buffer, self.file.order, slot.index, sector, sectors);
    }
}

impl RegionWriter for LceWriter {
    fn put_inline(&mut self, slot: Slot, stored: Stored) {
        let sectors = sectors_needed(stored.stream.len());
        let sector = self.buffer.allocate(sectors);
        let words = [u32::from(stored.codec_id) << 30 | stored.stream.len() as u32, stored.plain_bytes as u32];
        let start = self.buffer.offset(sector);
        self.buffer.write(start, words.map(|word| self.file.order.u32_bytes(word)).as_flattened());
        self.buffer.write(start + PREFIX, stored.stream);
        self.point(slot, sector, sectors);
    }

    fn adopt(&mut self, slot: Slot, record: &Record, _time: i64) -> bool {
        let sectors = sectors_needed(record.stored_bytes);
        let is_free = sectors <= MAX_SECTORS && self.buffer.take(record.sector, sectors);
        if is_free {
            self.point(slot, record.sector, sectors);
        }
        is_free
    }

    fn clear(&mut self, slot: Slot, _time: i64) {
        self.point(slot, 0, 0);
    }

    fn erase(&mut self, range: Range<usize>) {
        self.buffer.erase(range);
    }

    fn finish(self: Box<Self>, _now: i64) -> Vec<u8> {
        let bytes = table::finish(self.buffer, self.file.order, 0);
        if self.file.split { pack_split(&bytes) } else { bytes }
    }
}

impl Container for LceContainer {
    fn shape(&self) -> ContainerShape {
        ContainerShape { zeroes_free_sectors: true, ..ContainerShape::of(self.geometry, HEADER, PREFIX) }
    }

    fn create(&self, _layers: &[Layer], _region: Option<[i32; 3]>) -> Box<dyn RegionWriter> {
        Box::new(self.blank())
    }

    fn extend(&self, old: &Region, kept: &[&Record]) -> Result<Box<dyn RegionWriter>, Refusal> {
        let mut buffer = SectorBuffer::over(self.geometry, HEADER, old.bytes(), kept);
        buffer.grow_to(HEADER);
        if self.times.is_empty() {
            buffer.write(SECTOR, &[0; SECTOR]);
        }
        Ok(Box::new(LceWriter { file: self.file, buffer }))
    }

    fn id_of(&self, record: &Record) -> u8 {
        record.codec_id.unwrap_or(0)
    }

    fn encode(&self, _codec: Codec, plain: &[u8]) -> Result<Encoded, Refusal> {
        let own_codec = match &self.sample {
            Some(sample) => sample.own_codec,
            None if self.file.order == ByteOrder::Little => None,
            None => return Err(Refusal::ConsoleUnknown),
        };
        let version = ByteOrder::Big.u16(plain, 0).filter(|_| !crate::game::console::payload::is_nbt_form(plain));
        let bit_30 = if version >= Some(FIRST_WITH_BIT_30) { BIT_30 } else { 0 };
        let coded = runs::encode(Scheme::Chunk, plain);
        let stream = match own_codec {
            Some(PS3) => [&(coded.len() as u32).to_be_bytes()[..], &codec::encode_deflate(&coded)].concat(),
            Some(LZX) => codec::encode_lzx(&coded),
            _ => Codec::Zlib.encode(&coded),
        };
        Ok(Encoded { codec_id: RUN_LENGTH_CODED | bit_30, stream })
    }

    fn is_too_large(&self, stream: usize) -> bool {
        sectors_needed(stream) > MAX_SECTORS
    }

    fn table_is_lost(&self, region: &Region, _layer: Layer) -> bool {
        table::is_lost(region)
    }

    fn framed_length(&self, bytes: &[u8], start: usize) -> Option<usize> {
        let prefix =
            Prefix::read(bytes, start, self.file.order).filter(|_| looks_framed(bytes, start, self.file.order));
        Some(PREFIX + prefix?.stored)
    }
}
