//! Writes libclod files, under the header that the file has or under a new compound one.

use super::{Column, Libclod, MAGIC, STATIC_HEADER};
use crate::bytes::ByteOrder;
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::formats::anvil::table::{self, MAX_SECTORS};
use crate::formats::anvil::{self, record};
use crate::formats::buffer::SectorBuffer;
use crate::formats::container::{Container, ContainerShape, RegionWriter, Stored, unsigned_seconds};
use crate::model::area::SLOTS;
use crate::model::{Code, Geometry, Layer, Record, Refusal, Slot};
use crate::nbt::{Dialect, Tree, Writer};
use std::ops::Range;

const COLUMNS: [&str; 5] = ["Checksum", "UncompressedSize", "ModificationTime", "FileOffset", "FileSectors"];

#[derive(Clone)]
pub(in crate::formats) struct Header {
    /// Where it starts: at 0, or behind the vanilla tables.
    base: usize,
    geometry: Geometry,
    dimensions: u32,
    side: (String, String),
    /// The static fields and the NBT, with any tags that we do not know.
    bytes: Vec<u8>,
    /// The old header was of no use, so no entry of it carries over.
    is_new: bool,
    /// A position in `COVERAGE`.
    coverage: usize,
    has_offsets_in_bytes: bool,
}

impl Header {
    fn new(base: usize, geometry: Geometry, dimensions: u32, side: (String, String)) -> Self {
        let nbt = Writer::root(|root| {
            root.string("ChunkFilePrefix", &side.0).string("ChunkFileExtension", &side.1);
            root.byte("Dimensions", dimensions as i8).int("SectorSize", geometry.sector_size as i32);
            root.compound("Chunks", |chunks| {
                for &name in &COLUMNS[..if base == 0 { COLUMNS.len() } else { 2 }] {
                    match name {
                        "FileSectors" => chunks.byte_array(name, &[0; SLOTS as usize]),
                        _ => chunks.int_array(name, &[0; SLOTS as usize]),
                    };
                }
            });
        });
        let bytes = [MAGIC, &[0; STATIC_HEADER - MAGIC.len()], &nbt].concat();
        Self { base, geometry, dimensions, side, bytes, is_new: true, coverage: 0, has_offsets_in_bytes: false }
    }

    pub(in crate::formats) fn compound() -> Self {
        Self::new(table::HEADER, anvil::GEOMETRY, 2, ("c".into(), "mcc".into()))
    }

    pub(super) fn of(file: &Libclod, region: &Region) -> Self {
        let new = Self::new(file.base, region.layout.geometry, file.dimensions, file.side.clone());
        let own = Self {
            bytes: region.bytes()[file.base..file.nbt.end].into(),
            is_new: false,
            // Verifying settles it. Before that, only the header's size is asked for.
            coverage: file.computed.get().map_or(0, |&(coverage, _)| coverage),
            has_offsets_in_bytes: file.has_offsets_in_bytes,
            ..new.clone()
        };
        let has_table = file.base > 0 || own.columns()[3..].iter().all(Column::is_whole);
        if file.is_sound && has_table { own } else { new }
    }

    fn columns(&self) -> [Column; 5] {
        let tree = Tree::parse(self.bytes[STATIC_HEADER..].to_vec(), Dialect::Java);
        COLUMNS.map(|key| Column::of(tree.root().and_then(|root| root.get("Chunks")), key))
    }

    fn length(&self) -> usize {
        (self.base + self.bytes.len()).next_multiple_of(self.geometry.sector_size)
    }

    fn sectors_needed(&self, stream: usize) -> u32 {
        if self.geometry.sector_size == table::SECTOR {
            anvil::sectors_needed(stream, false)
        } else {
            self.geometry.sectors_for(record::PREFIX + stream)
        }
    }

    pub(super) fn compact_size(&self, region: &Region) -> u64 {
        let carried = region.layout.records.iter().filter(|record| record.is_carried());
        let sectors =
            carried.map(|record| u64::from(self.sectors_needed(if record.external { 0 } else { record.stored_bytes })));
        self.length() as u64 + sectors.sum::<u64>() * self.geometry.sector_size as u64
    }

    fn writer(&self, buffer: SectorBuffer) -> LibclodWriter {
        LibclodWriter { columns: self.columns(), header: self.clone(), buffer }
    }
}

struct LibclodWriter {
    header: Header,
    columns: [Column; 5],
    buffer: SectorBuffer,
}

impl LibclodWriter {
    /// Sets a slot's value in some columns, from the `first` on.
    fn set(&mut self, slot: Slot, first: usize, values: &[u32]) {
        for (column, &value) in self.columns[first..].iter().zip(values).filter(|(column, _)| column.is_whole()) {
            let at = STATIC_HEADER + column.offset + column.width * slot.index as usize;
            self.header.bytes[at..at + column.width]
                .copy_from_slice(&u64::from(value).to_be_bytes()[8 - column.width..]);
        }
    }

    fn point(&mut self, slot: Slot, sector: u32, sectors: u32, time: i64) {
        if self.header.base > 0 {
            table::write_entry(&mut self.buffer, ByteOrder::Big, slot.index, sector, sectors);
            return table::write_time(&mut self.buffer, ByteOrder::Big, slot.index, time);
        }
        let offset = if self.header.has_offsets_in_bytes { self.buffer.offset(sector) as u32 } else { sector };
        self.set(slot, 2, &[unsigned_seconds(time), offset, sectors.min(MAX_SECTORS)]);
    }

    /// Notes a stream's checksum and plain size. `prefix` is empty in a side file. Zero means "not set".
    fn seal(&mut self, slot: Slot, prefix: &[u8], stored: Stored) {
        let mut crc = crc32fast::Hasher::new();
        if let Some(&covered) = [0, 1, record::PREFIX].get(self.header.coverage) {
            crc.update(&prefix[prefix.len().saturating_sub(covered)..]);
            crc.update(stored.stream);
        } else if let Some(codec) = record::codec_of(stored.codec_id) {
            let mut decoder = Decoder::default();
            decoder.decode(codec, stored.stream);
            crc.update(decoder.output());
        }
        self.set(slot, 0, &[crc.finalize(), stored.plain_bytes as u32]);
    }
}

impl RegionWriter for LibclodWriter {
    fn put_inline(&mut self, slot: Slot, stored: Stored) {
        let (sectors, prefix) = (self.header.sectors_needed(stored.stream.len()), record::prefix_of(stored));
        let sector = self.buffer.allocate(sectors);
        self.buffer.write(self.buffer.offset(sector), &prefix);
        self.buffer.write(self.buffer.offset(sector) + prefix.len(), stored.stream);
        self.buffer.grow_to(self.buffer.offset(sector + sectors));
        self.point(slot, sector, sectors, stored.time);
        self.seal(slot, &prefix, stored);
    }

    fn put_external(&mut self, slot: Slot, stored: Stored) -> Vec<u8> {
        self.put_inline(slot, Stored { codec_id: stored.codec_id | record::EXTERNAL, stream: &[], ..stored });
        self.seal(slot, &[], stored);
        stored.stream.to_vec()
    }

    fn adopt(&mut self, slot: Slot, record: &Record, time: i64) -> bool {
        let (sectors, Some(stream)) = (self.header.sectors_needed(record.stored_bytes), record.inline_range()) else {
            return false;
        };
        let start = self.buffer.offset(record.sector);
        if start < self.header.length() || start != record.claim.start || !self.buffer.take(record.sector, sectors) {
            return false;
        }
        let framed = self.buffer.bytes[start..stream.end].to_vec();
        let (prefix, stream) = framed.split_at(stream.start - start);
        let (codec_id, plain_bytes) = (self.header.id_of(record), record.decoded_bytes.unwrap_or(0));
        self.point(slot, record.sector, sectors, time);
        self.seal(slot, prefix, Stored { codec_id, stream, plain_bytes, time });
        true
    }

    fn clear(&mut self, slot: Slot, time: i64) {
        self.point(slot, 0, 0, time);
        self.set(slot, 0, &[0, 0]);
    }

    fn erase(&mut self, range: Range<usize>) {
        self.buffer.erase(range);
    }

    fn finish(mut self: Box<Self>, now: i64) -> Vec<u8> {
        let (static_fields, nbt) = self.header.bytes.split_at_mut(STATIC_HEADER);
        // The generation goes up before and after each write, so it is even at rest.
        let generation = (ByteOrder::Big.u32(static_fields, 136).unwrap_or(0) & !1).wrapping_add(2);
        static_fields[128..140]
            .copy_from_slice([crc32fast::hash(nbt), nbt.len() as u32, generation].map(u32::to_be_bytes).as_flattened());
        self.buffer.write(self.header.base, &self.header.bytes);
        self.buffer.grow_to(self.buffer.offset(self.buffer.end()));
        if self.header.base > 0 { table::finish(self.buffer, ByteOrder::Big, now) } else { self.buffer.bytes }
    }
}

impl Container for Header {
    fn shape(&self) -> ContainerShape {
        ContainerShape {
            stub: Some(record::PREFIX),
            ..ContainerShape::of(self.geometry, self.length(), record::PREFIX)
        }
    }

    fn create(&self, _layers: &[Layer], _region: Option<[i32; 3]>) -> Box<dyn RegionWriter> {
        let mut writer = self.writer(SectorBuffer::new(self.geometry, self.length()));
        (0..SLOTS).for_each(|index| writer.clear(Slot { layer: Layer::BLOCK, index }, 0));
        Box::new(writer)
    }

    fn extend(&self, old: &Region, kept: &[&Record]) -> Result<Box<dyn RegionWriter>, Refusal> {
        let mut writer = self.writer(SectorBuffer::over(self.geometry, self.length(), old.bytes(), kept));
        for (slot, record) in kept.iter().filter(|_| self.is_new).filter_map(|record| Some((record.slot()?, record))) {
            let stored = old.stored(record, self, record.time.unwrap_or(0));
            writer.point(slot, record.sector, record.sectors, stored.time);
            writer.seal(slot, &[], stored);
        }
        Ok(Box::new(writer))
    }

    fn codec_id(&self, codec: Codec) -> u8 {
        record::codec_id(codec)
    }

    fn is_too_large(&self, stream: usize) -> bool {
        self.sectors_needed(stream) > MAX_SECTORS
    }

    fn side_name(&self, chunk: [i64; 3], _layer: Layer) -> Option<String> {
        Some(super::side_name(&self.side, self.dimensions, chunk))
    }

    fn table_is_lost(&self, region: &Region, _layer: Layer) -> bool {
        self.is_new || region.has_finding(Code::HeaderChecksum) || region.layout.trust == crate::model::Trust::Lost
    }

    fn entry_offset(&self, region: &Region, slot: Slot) -> Option<usize> {
        if self.base > 0 { Some(4 * slot.index as usize) } else { region.live(slot)?.entry }
    }

    fn header_time(&self, region: &Region, slot: Slot) -> Option<i64> {
        anvil::Anvil.header_time(region, slot).filter(|_| self.base > 0)
    }

    fn framed_length(&self, bytes: &[u8], start: usize) -> Option<usize> {
        anvil::Anvil.framed_length(bytes, start)
    }

    fn starts_with_intact_record(&self, bytes: &[u8], decoder: &mut Decoder) -> bool {
        anvil::Anvil.starts_with_intact_record(bytes, decoder)
    }
}
