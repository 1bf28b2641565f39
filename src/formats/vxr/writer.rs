//! Writes Godot Voxel regions. The engine allows no gap between blocks, so every change lays the file out anew.

use super::container::Form;
use super::{PREFIX, Vxr};
use crate::codec::Codec;
use crate::formats::Region;
use crate::formats::anvil::table::MAX_SECTORS;
use crate::formats::container::{Container, ContainerShape, Encoded, RegionWriter, Stored};
use crate::model::{Geometry, Layer, Record, Refusal, Slot, Trust};

pub(super) struct VxrContainer {
    geometry: Geometry,
    /// All that comes before the table.
    head: Vec<u8>,
    form: Form,
}

impl VxrContainer {
    pub(super) fn of(file: &Vxr, region: &Region) -> Self {
        let sample =
            region.sample().and_then(|block| Some((block.stream.as_ref()?.bytes(&region.input), block.decoded_bytes?)));
        let head = region.bytes().get(..file.table_at).map_or_else(|| file.settings.header().into(), <[u8]>::to_vec);
        Self { geometry: region.layout.geometry, head, form: Form::of(file.version, sample) }
    }

    fn blank(&self) -> VxrWriter {
        let mut bytes = self.head.clone();
        bytes.resize(self.geometry.origin, 0);
        VxrWriter { geometry: self.geometry, table_at: self.head.len(), bytes, tail: Vec::new() }
    }
}

struct VxrWriter {
    geometry: Geometry,
    table_at: usize,
    bytes: Vec<u8>,
    /// The sectors after the last block of the old file, which may hold blocks that no entry points to.
    tail: Vec<u8>,
}

impl RegionWriter for VxrWriter {
    fn put_inline(&mut self, slot: Slot, stored: Stored) {
        let (sector, sectors) =
            (self.geometry.sectors_in(self.bytes.len()), self.geometry.sectors_for(PREFIX + stored.stream.len()));
        self.bytes[self.table_at + 4 * slot.index as usize..][..4]
            .copy_from_slice(&(sector << 8 | sectors).to_le_bytes());
        self.bytes.extend((stored.stream.len() as u32).to_le_bytes());
        self.bytes.extend(stored.stream);
        self.bytes.resize(self.geometry.offset(sector + sectors) as usize, 0);
    }

    fn finish(mut self: Box<Self>, _now: i64) -> Vec<u8> {
        // Blocks behind an empty table would read as a table that was never saved.
        if self.bytes.len() > self.geometry.origin {
            self.bytes.append(&mut self.tail);
        }
        self.bytes
    }
}

impl Container for VxrContainer {
    fn shape(&self) -> ContainerShape {
        ContainerShape::of(self.geometry, self.geometry.origin, PREFIX)
    }

    fn create(&self, _layers: &[Layer], _region: Option<[i32; 3]>) -> Box<dyn RegionWriter> {
        Box::new(self.blank())
    }

    fn extend(&self, old: &Region, kept: &[&Record]) -> Result<Box<dyn RegionWriter>, Refusal> {
        let (mut writer, mut kept) = (self.blank(), kept.to_vec());
        kept.sort_by_key(|record| record.sector);
        for record in kept {
            writer.put_inline(
                record.slot().filter(|_| !record.damaged).ok_or(Refusal::RepairFirst)?,
                old.stored(record, self, 0),
            );
        }
        let end = old.layout.records.iter().map(|record| record.claim.end).max().unwrap_or(self.geometry.origin);
        writer.tail = old.bytes().get(end..).unwrap_or_default().into();
        Ok(Box::new(writer))
    }

    fn encode(&self, _codec: Codec, plain: &[u8]) -> Result<Encoded, Refusal> {
        Ok(Encoded { codec_id: 0, stream: self.form.encode(plain) })
    }

    fn is_too_large(&self, stream: usize) -> bool {
        self.geometry.sectors_for(PREFIX + stream) > MAX_SECTORS
    }

    fn table_is_lost(&self, region: &Region, _layer: Layer) -> bool {
        region.layout.trust == Trust::Lost || (1..self.geometry.origin).contains(&region.bytes().len())
    }
}
