//! Writes Anvil files: new ones, or on top of an old one.

use super::table::{self, HEADER, SECTOR};
use super::{Anvil, GEOMETRY, record, sectors_needed};
use crate::bytes::{ByteOrder, is_zero, slice};
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::formats::buffer::SectorBuffer;
use crate::formats::container::{Container, ContainerShape, RegionWriter, Stored};
use crate::model::{Layer, Record, Slot, Trust, name};
use std::ops::Range;

/// The most sectors that a table entry can give.
const MAX_SECTORS: u32 = 255;

pub(crate) struct AnvilWriter(SectorBuffer);

impl AnvilWriter {
    pub(crate) fn new() -> Self {
        Self(SectorBuffer::new(GEOMETRY, HEADER))
    }

    /// Writes a record at a sector of the caller's choice, and points its slot at it.
    pub(crate) fn put_at(&mut self, sector: u32, slot: Slot, stored: Stored) {
        let (start, sectors) = (self.0.offset(sector), sectors_needed(stored.stream.len(), false));
        self.0.write(start, &(stored.stream.len() as u32 + 1).to_be_bytes());
        self.0.write(start + 4, &[stored.codec_id]);
        self.0.write(start + record::PREFIX, stored.stream);
        self.0.grow_to(self.0.offset(sector + sectors));
        self.point(slot, sector, sectors);
        self.set_time(slot.index, stored.time);
    }

    pub(crate) fn point(&mut self, slot: Slot, sector: u32, sectors: u32) {
        self.0.write(4 * slot.index as usize, &(sector << 8 | sectors.min(MAX_SECTORS)).to_be_bytes());
    }

    fn set_time(&mut self, index: u32, time: i64) {
        let seconds = time.div_euclid(1000).clamp(0, u32::MAX.into()) as u32;
        self.0.write(SECTOR + 4 * index as usize, &seconds.to_be_bytes());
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

    fn finish(mut self: Box<Self>, now: i64) -> Vec<u8> {
        self.0.grow_to(self.0.offset(self.0.end()));
        // A header of zeros over data reads as wiped. One time marks it as emptied on purpose.
        if self.0.bytes.len() > HEADER && is_zero(&self.0.bytes[..HEADER]) {
            self.set_time(0, now.max(1000));
        }
        // So does a long file of zeros, which is what erasing the last chunk leaves.
        if is_zero(&self.0.bytes[HEADER..]) && is_zero(&self.0.bytes[..SECTOR]) {
            self.0.bytes.truncate(HEADER);
        }
        self.0.bytes
    }
}

impl Container for Anvil {
    fn shape(&self) -> &'static ContainerShape {
        &ContainerShape {
            geometry: GEOMETRY,
            header: HEADER,
            roaming_tables: 0,
            prefix: record::PREFIX,
            stub: Some(record::PREFIX),
            stamps_records: false,
            is_the_games: true,
        }
    }

    fn create(&self, _layers: &[Layer]) -> Box<dyn RegionWriter> {
        Box::new(AnvilWriter::new())
    }

    fn extend(&self, old: &Region, kept: &[&Record]) -> Box<dyn RegionWriter> {
        Box::new(AnvilWriter(SectorBuffer::over(GEOMETRY, HEADER, old.bytes(), kept)))
    }

    fn codec_id(&self, codec: Codec) -> u8 {
        record::codec_id(codec)
    }

    fn needs_side_file(&self, stream: usize) -> bool {
        sectors_needed(stream, false) > MAX_SECTORS
    }

    fn side_name(&self, chunk: [i64; 3], _layer: Layer) -> String {
        name::mcc(chunk)
    }

    fn folder(&self, layer: Layer) -> Option<&'static str> {
        layer.folder()
    }

    fn table_is_lost(&self, region: &Region, _layer: Layer) -> bool {
        region.layout.trust == Trust::Lost || (1..HEADER).contains(&region.bytes().len())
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
