//! Writes Anvil files: new ones, or on top of an old one.

use super::table::{self, HEADER, MAX_SECTORS};
use super::{Anvil, GEOMETRY, record, sectors_needed};
use crate::bytes::{ByteOrder, slice};
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::formats::buffer::SectorBuffer;
use crate::formats::container::{Container, ContainerShape, RegionWriter, Stored};
use crate::model::{Layer, Record, Refusal, Slot, name};
use std::ops::Range;

pub(crate) struct AnvilWriter(SectorBuffer);

impl AnvilWriter {
    pub(crate) fn new() -> Self {
        Self(SectorBuffer::new(GEOMETRY, HEADER))
    }

    /// Writes a record at a sector of the caller's choice, and points its slot at it.
    pub(crate) fn put_at(&mut self, sector: u32, slot: Slot, stored: Stored) {
        let (start, sectors) = (self.0.offset(sector), sectors_needed(stored.stream.len(), false));
        self.0.write(start, &record::prefix_of(stored));
        self.0.write(start + record::PREFIX, stored.stream);
        self.0.grow_to(self.0.offset(sector + sectors));
        self.point(slot, sector, sectors);
        self.set_time(slot.index, stored.time);
    }

    pub(crate) fn point(&mut self, slot: Slot, sector: u32, sectors: u32) {
        table::write_entry(&mut self.0, ByteOrder::Big, slot.index, sector, sectors);
    }

    fn set_time(&mut self, index: u32, time: i64) {
        table::write_time(&mut self.0, ByteOrder::Big, index, time);
    }
}

impl RegionWriter for AnvilWriter {
    fn put_inline(&mut self, slot: Slot, stored: Stored) {
        let sector = self.0.allocate(sectors_needed(stored.stream.len(), false));
        self.put_at(sector, slot, stored);
    }

    fn put_external(&mut self, slot: Slot, stored: Stored) -> Vec<u8> {
        self.put_inline(slot, Stored { codec_id: stored.codec_id | record::EXTERNAL, stream: &[], ..stored });
        stored.stream.to_vec()
    }

    fn adopt(&mut self, slot: Slot, record: &Record, time: i64) -> bool {
        let sectors = sectors_needed(record.stored_bytes, false);
        let is_free = self.0.take(record.sector, sectors);
        if is_free {
            self.point(slot, record.sector, sectors);
            self.set_time(slot.index, time);
        }
        is_free
    }

    fn clear(&mut self, slot: Slot, time: i64) {
        self.point(slot, 0, 0);
        self.set_time(slot.index, time);
    }

    fn erase(&mut self, range: Range<usize>) {
        self.0.erase(range);
    }

    fn finish(self: Box<Self>, now: i64) -> Vec<u8> {
        table::finish(self.0, ByteOrder::Big, now)
    }
}

impl Container for Anvil {
    fn shape(&self) -> ContainerShape {
        ContainerShape { stub: Some(record::PREFIX), ..ContainerShape::of(GEOMETRY, HEADER, record::PREFIX) }
    }

    fn create(&self, _layers: &[Layer], _region: Option<[i32; 3]>) -> Box<dyn RegionWriter> {
        Box::new(AnvilWriter::new())
    }

    fn extend(&self, old: &Region, kept: &[&Record]) -> Result<Box<dyn RegionWriter>, Refusal> {
        Ok(Box::new(AnvilWriter(SectorBuffer::over(GEOMETRY, HEADER, old.bytes(), kept))))
    }

    fn codec_id(&self, codec: Codec) -> u8 {
        record::codec_id(codec)
    }

    fn is_too_large(&self, stream: usize) -> bool {
        sectors_needed(stream, false) > MAX_SECTORS
    }

    fn side_name(&self, chunk: [i64; 3], _layer: Layer) -> Option<String> {
        Some(name::mcc(chunk))
    }

    fn table_is_lost(&self, region: &Region, _layer: Layer) -> bool {
        table::is_lost(region)
    }

    fn header_time(&self, region: &Region, slot: Slot) -> Option<i64> {
        Some(i64::from(table::seconds(region.bytes(), ByteOrder::Big, slot.index)) * 1000)
    }

    fn framed_length(&self, bytes: &[u8], start: usize) -> Option<usize> {
        ByteOrder::Big
            .u32(bytes, start)
            .filter(|_| record::looks_framed(bytes, start))
            .map(|length| 4 + length as usize)
    }

    fn starts_with_intact_record(&self, bytes: &[u8], decoder: &mut Decoder) -> bool {
        let stream =
            self.framed_length(bytes, 0).and_then(|length| slice(bytes, record::PREFIX, length - record::PREFIX));
        let codec = stream.and_then(Codec::sniff).filter(|codec| Codec::SUMMED.contains(codec));
        codec.zip(stream).is_some_and(|(codec, stream)| decoder.decode(codec, stream).fault.is_none())
    }
}
