//! What a change needs from a format that we write, so that no change has to ask which format it is.

use super::{Region, anvil, sectorfile};
use crate::codec::{Codec, Decoder};
use crate::model::{Format, Geometry, Home, Layer, Record, Refusal, Slot};
use std::ops::Range;

/// A record to write.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'a> {
    /// In the numbering of the file being written.
    pub codec_id: u8,
    pub stream: &'a [u8],
    /// Unix milliseconds.
    pub time: i64,
}

/// Writes one file, record by record.
pub(crate) trait RegionWriter {
    /// Appends a record, however large, and points its slot at it.
    fn put_inline(&mut self, slot: Slot, stored: Stored);

    /// Marks a slot as living in a side file, and returns what that file must hold.
    fn put_external(&mut self, slot: Slot, stored: Stored) -> Vec<u8>;

    /// Points a slot at a record of the old file where it lies. False when it cannot serve from there.
    fn adopt(&mut self, slot: Slot, record: &Record, time: i64) -> bool;

    /// Empties a slot. Like the game, this leaves the record's bytes.
    fn clear(&mut self, slot: Slot, time: i64);

    /// Overwrites bytes of the old file with zeros.
    fn erase(&mut self, range: Range<usize>);

    fn finish(self: Box<Self>, now: i64) -> Vec<u8>;
}

/// The fixed facts of a format.
pub(crate) struct ContainerShape {
    pub geometry: Geometry,
    /// The bytes at the start of every file that hold no record.
    pub header: usize,
    /// The most bytes that the game's own tables take elsewhere in the file.
    pub roaming_tables: usize,
    /// The bytes before each stream.
    pub prefix: usize,
    /// The length of a record that only points to a side file, where the format has one.
    pub stub: Option<usize>,
    /// Each record carries its own write time. Otherwise only `LastUpdate` orders copies.
    pub stamps_records: bool,
    /// The game itself reads it, so the game's version limits what may be written.
    pub is_the_games: bool,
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

pub(crate) trait Container: Sync {
    fn shape(&self) -> &'static ContainerShape;

    /// An empty file, with room for these layers.
    fn create(&self, layers: &[Layer]) -> Box<dyn RegionWriter>;

    /// An existing file, in which the `kept` entries stay as they are.
    fn extend(&self, old: &Region, kept: &[&Record]) -> Box<dyn RegionWriter>;

    fn codec_id(&self, codec: Codec) -> u8;

    /// Whether the format's real writer would move a stream of this length to a side file.
    fn needs_side_file(&self, stream: usize) -> bool;

    fn side_name(&self, chunk: [i64; 3], layer: Layer) -> String;

    /// The folder, inside a dimension's, that holds a layer. `None` where the format has no place for it.
    fn folder(&self, layer: Layer) -> Option<&'static str>;

    /// Whether an empty slot of this layer says nothing, because its table is destroyed.
    fn table_is_lost(&self, region: &Region, layer: Layer) -> bool;

    /// Whether a hash proves the table of this layer, whatever became of the rest of the header.
    fn table_is_proven(&self, _region: &Region, _layer: Layer) -> bool {
        false
    }

    /// The write time that the header keeps for a slot, even an empty one. 0 where it was never set.
    fn header_time(&self, _region: &Region, _slot: Slot) -> Option<i64> {
        None
    }

    /// The length, prefix included, that a record starting here gives itself.
    fn framed_length(&self, bytes: &[u8], start: usize) -> Option<usize>;

    /// Whether the record at the start of `bytes` passes its checksum.
    fn starts_with_intact_record(&self, bytes: &[u8], decoder: &mut Decoder) -> bool;

    fn broken_seals(&self, _region: &Region) -> Vec<BrokenSeal> {
        Vec::new()
    }
}

impl Format {
    pub(crate) fn is_writable(self) -> bool {
        self.container().is_ok()
    }

    /// # Errors
    ///
    /// When the format is only read.
    pub(crate) fn container(self) -> Result<&'static dyn Container, Refusal> {
        match self {
            Self::Anvil => Ok(&anvil::Anvil),
            Self::SectorFile => Ok(&sectorfile::SectorFile),
            _ => Err(Refusal::FormatNotWritten),
        }
    }
}
