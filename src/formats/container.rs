//! What a change needs from a file's format, so that no change has to ask which format it is.

use super::{Region, anvil, libclod, linear, sectorfile};
use crate::codec::{Codec, Decoder};
use crate::model::{Format, Geometry, Home, Layer, Record, Refusal, Slot};
use std::ops::Range;

/// A record to write.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stored<'a> {
    /// In the numbering of the file being written.
    pub codec_id: u8,
    pub stream: &'a [u8],
    /// What the stream decodes to, for a format that states it. 0 where it is unknown.
    pub plain_bytes: usize,
    /// Unix milliseconds.
    pub time: i64,
}

/// A stream that was just compressed.
pub(crate) struct Encoded {
    pub codec_id: u8,
    pub stream: Vec<u8>,
}

/// Unix milliseconds as most tables keep them.
pub(crate) fn unsigned_seconds(time: i64) -> u32 {
    time.div_euclid(1000).clamp(0, u32::MAX.into()) as u32
}

/// Writes one file, record by record. The defaults suit a format whose files are always laid out anew.
pub(crate) trait RegionWriter {
    /// Appends a record, however large, and points its slot at it.
    fn put_inline(&mut self, slot: Slot, stored: Stored);

    /// Marks a slot as living in a side file, and returns what that file must hold. Only for formats that have them.
    fn put_external(&mut self, _slot: Slot, stored: Stored) -> Vec<u8> {
        stored.stream.to_vec()
    }

    /// Points a slot at a record of the old file where it lies. False when it cannot serve from there.
    fn adopt(&mut self, _slot: Slot, _record: &Record, _time: i64) -> bool {
        false
    }

    /// Empties a slot. Like the game, this leaves the record's bytes.
    fn clear(&mut self, _slot: Slot, _time: i64) {}

    /// Overwrites bytes of the old file with zeros.
    fn erase(&mut self, _range: Range<usize>) {}

    fn finish(self: Box<Self>, now: i64) -> Vec<u8>;
}

/// How a file is laid out.
pub(crate) struct ContainerShape {
    pub geometry: Geometry,
    /// The bytes at the start of the file that hold no record.
    pub header: usize,
    /// The most bytes that the game's own tables take elsewhere in the file.
    pub roaming_tables: usize,
    /// The bytes before each stream.
    pub prefix: usize,
    /// The length of a record that only points to a side file, where the format has one.
    pub stub: Option<usize>,
    /// The game wipes the sectors that it frees, so zeros are no sign of damage.
    pub zeroes_free_sectors: bool,
}

impl ContainerShape {
    pub(super) fn of(geometry: Geometry, header: usize, prefix: usize) -> Self {
        Self { geometry, header, roaming_tables: 0, prefix, stub: None, zeroes_free_sectors: false }
    }
}

/// Bytes that fail a hash of the format's own.
pub(crate) struct BrokenSeal {
    pub home: Home,
    pub range: Range<usize>,
    /// `None` where the first eight bytes of the range hash the rest.
    pub hash: Option<u64>,
    /// The slot whose record it is part of. `None` for a header or a table.
    pub slot: Option<Slot>,
}

/// A format, with the settings of one file of it: its byte order, its version or its header.
pub(crate) trait Container {
    fn shape(&self) -> ContainerShape;

    /// An empty file of a region, with room for these layers.
    fn create(&self, layers: &[Layer], region: Option<[i32; 3]>) -> Box<dyn RegionWriter>;

    /// An existing file, in which the `kept` entries stay as they are.
    fn extend(&self, old: &Region, kept: &[&Record]) -> Result<Box<dyn RegionWriter>, Refusal>;

    fn codec_id(&self, _codec: Codec) -> u8 {
        0
    }

    /// The id that a record's stream has when it is copied into this format.
    fn id_of(&self, record: &Record) -> u8 {
        record.codec.map_or(record.codec_id.unwrap_or(0), |codec| self.codec_id(codec))
    }

    /// Compresses a record with `codec`, unless the format has a compression of its own.
    fn encode(&self, codec: Codec, plain: &[u8]) -> Result<Encoded, Refusal> {
        Ok(Encoded { codec_id: self.codec_id(codec), stream: codec.encode(plain) })
    }

    /// Whether a stream of this length is more than a table entry can give room to.
    fn is_too_large(&self, stream: usize) -> bool;

    fn side_name(&self, _chunk: [i64; 3], _layer: Layer) -> Option<String> {
        None
    }

    /// Whether the format has a place for this layer.
    fn holds(&self, layer: Layer) -> bool {
        layer.folder().is_some()
    }

    /// Whether an empty slot of this layer says nothing, because its table is destroyed.
    fn table_is_lost(&self, region: &Region, layer: Layer) -> bool;

    /// Whether a hash proves the table of this layer, whatever became of the rest of the header.
    fn table_is_proven(&self, _region: &Region, _layer: Layer) -> bool {
        false
    }

    /// Where a slot's entry lies in the file. By default, in a table of words at its start.
    fn entry_offset(&self, _region: &Region, slot: Slot) -> Option<usize> {
        Some(4 * slot.index as usize)
    }

    /// The write time that the header keeps for a slot, even an empty one. 0 where it was never set.
    fn header_time(&self, _region: &Region, _slot: Slot) -> Option<i64> {
        None
    }

    /// The length, prefix included, that a record starting here gives itself.
    fn framed_length(&self, _bytes: &[u8], _start: usize) -> Option<usize> {
        None
    }

    /// Whether the record at the start of `bytes` passes its checksum.
    fn starts_with_intact_record(&self, _bytes: &[u8], _decoder: &mut Decoder) -> bool {
        false
    }

    fn broken_seals(&self, _region: &Region) -> Vec<BrokenSeal> {
        Vec::new()
    }
}

impl Format {
    /// How the records of `source` are written in this format: with its own settings, if it is in this format already.
    pub(crate) fn container_for(self, source: &Region) -> Result<Box<dyn Container>, Refusal> {
        Ok(match self {
            _ if source.layout.format == self => return source.container(),
            Self::Anvil => Box::new(anvil::Anvil),
            Self::SectorFile => Box::new(sectorfile::SectorFile),
            Self::Linear => Box::new(linear::writer::TARGET),
            Self::Libclod => Box::new(libclod::writer::Header::compound()),
            Self::Lce | Self::Vxr | Self::Nbt => return Err(Refusal::NoTarget),
        })
    }
}
