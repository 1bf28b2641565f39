//! Writes Anvil and SectorFile files, record by record.

use super::anvil::{self, table};
use super::{Format, sectorfile};
use crate::Error;
use crate::codec::Codec;
use crate::region::{Geometry, Layer, Slot, name};
use std::collections::BTreeMap;

/// A record to write.
#[derive(Clone, Copy)]
pub(crate) struct Stored<'a> {
    /// In the numbering of the file being written.
    pub codec_id: u8,
    pub stream: &'a [u8],
    /// Unix milliseconds.
    pub time: i64,
}

pub(crate) struct Built {
    pub bytes: Vec<u8>,
    pub side_files: BTreeMap<String, Vec<u8>>,
}

pub(crate) struct Builder {
    anvil: bool,
    geometry: Geometry,
    /// Side files are named after it.
    region: Option<[i32; 3]>,
    bytes: Vec<u8>,
    /// SectorFile only: the first sector of each type's table.
    tables: BTreeMap<Layer, u32>,
    side_files: BTreeMap<String, Vec<u8>>,
}

impl Builder {
    /// An empty file. SectorFile gets a table for each of `layers` at its start.
    pub(crate) fn new(format: Format, region: Option<[i32; 3]>, layers: impl IntoIterator<Item = Layer>) -> Self {
        let anvil = format != Format::SectorFile;
        let (geometry, header) =
            if anvil { (anvil::GEOMETRY, table::HEADER) } else { (sectorfile::GEOMETRY, sectorfile::SECTOR) };
        let (tables, side_files) = Default::default();
        let mut builder = Self { anvil, geometry, region, bytes: vec![0; header], tables, side_files };
        for layer in layers {
            builder.table(layer);
        }
        builder
    }

    pub(crate) fn codec_id(&self, codec: Codec) -> u8 {
        if self.anvil { anvil::record::codec_id(codec) } else { sectorfile::record::codec_id(codec) }
    }

    /// The sectors that a stream takes, with its prefix.
    pub(crate) fn sectors_for(&self, stream: &[u8]) -> u32 {
        match self.anvil {
            true => anvil::sectors_needed(stream.len(), false),
            false => self.geometry.sectors_for(sectorfile::record::PREFIX + stream.len()),
        }
    }

    /// Appends a record, or writes it to a side file where the real writer would.
    pub(crate) fn put(&mut self, slot: Slot, stored: Stored) -> Result<(), Error> {
        self.table(slot.layer);
        if self.sectors_for(stored.stream) <= if self.anvil { 255 } else { 1022 } {
            self.put_at(self.end(), slot, stored);
            return Ok(());
        }
        let unnamed = || {
            Error::Refused("A chunk needs a side file, whose name needs the region's coordinates. Rename the file to r.X.Z.mca first.".into())
        };
        let chunk = self.geometry.absolute(self.region.ok_or_else(unnamed)?, slot.index);
        let (name, bytes) = match self.anvil {
            true => (name::mcc(chunk), stored.stream.to_vec()),
            false => (name::sfe(chunk, slot.layer), [&sector_file_prefix(slot, stored), stored.stream].concat()),
        };
        self.side_files.insert(name, bytes);
        self.put_stub(slot, stored.codec_id, stored.time);
        Ok(())
    }

    /// Marks a slot as living in a side file.
    pub(crate) fn put_stub(&mut self, slot: Slot, codec_id: u8, time: i64) {
        match self.anvil {
            true => self.put_at(
                self.end(),
                slot,
                Stored { codec_id: codec_id | anvil::record::EXTERNAL, stream: &[], time },
            ),
            false => self.set_entry(slot, sectorfile::EXTERNAL),
        }
    }

    /// Writes a record inline at a sector of the caller's choice, and points its slot at it.
    pub(crate) fn put_at(&mut self, sector: u32, slot: Slot, stored: Stored) {
        let prefix = match self.anvil {
            true => [&(stored.stream.len() as u32 + 1).to_be_bytes()[..], &[stored.codec_id]].concat(),
            false => sector_file_prefix(slot, stored),
        };
        let (start, sectors) = (self.geometry.offset(sector) as usize, self.sectors_for(stored.stream));
        self.write(start, &prefix);
        self.write(start + prefix.len(), stored.stream);
        if self.anvil {
            self.write(self.geometry.offset(sector + sectors) as usize, &[]);
        }
        self.point(slot, sector, sectors);
        self.set_time(slot, stored.time);
    }

    pub(crate) fn point(&mut self, slot: Slot, sector: u32, sectors: u32) {
        self.set_entry(slot, if self.anvil { sector << 8 | sectors.min(255) } else { sector << 10 | sectors });
    }

    /// Empties a slot. Like the game, this leaves its time and its bytes.
    pub(crate) fn clear(&mut self, slot: Slot) {
        self.set_entry(slot, 0);
    }

    /// Anvil keeps times in its header; SectorFile keeps them in each record.
    pub(crate) fn set_time(&mut self, slot: Slot, time: i64) {
        if self.anvil {
            let seconds = time.div_euclid(1000).clamp(0, u32::MAX.into()) as u32;
            self.write(table::SECTOR + 4 * slot.index as usize, &seconds.to_be_bytes());
        }
    }

    /// The first sector after everything written.
    pub(crate) fn end(&self) -> u32 {
        self.geometry.sectors_in(self.bytes.len())
    }

    pub(crate) fn finish(mut self) -> Built {
        if self.anvil {
            self.write(self.geometry.offset(self.end()) as usize, &[]);
        } else {
            self.bytes[..sectorfile::SECTOR].fill(0);
            for (layer, sector) in std::mem::take(&mut self.tables) {
                let (hash_at, sector_at) = sectorfile::type_fields(layer);
                let hash = sectorfile::hash(&self.bytes[self.geometry.bytes(sector, 8, self.bytes.len())]);
                self.write(hash_at, &hash.to_be_bytes());
                self.write(sector_at, &sector.to_be_bytes());
            }
            self.write(0, &sectorfile::hash(&self.bytes[8..sectorfile::SECTOR]).to_be_bytes());
        }
        Built { bytes: self.bytes, side_files: self.side_files }
    }

    fn set_entry(&mut self, slot: Slot, location: u32) {
        let table = self.table(slot.layer);
        self.write(table + 4 * slot.index as usize, &location.to_be_bytes());
    }

    /// The byte offset of a layer's table, which is appended if it does not exist.
    fn table(&mut self, layer: Layer) -> usize {
        if self.anvil {
            return 0;
        }
        let end = self.end();
        let sector = *self.tables.entry(layer).or_insert(end);
        let start = self.geometry.offset(sector) as usize;
        self.write(start + sectorfile::TYPE_HEADER, &[]);
        start
    }

    fn write(&mut self, at: usize, bytes: &[u8]) {
        let end = at + bytes.len();
        if self.bytes.len() < end {
            self.bytes.resize(end, 0);
        }
        self.bytes[at..end].copy_from_slice(bytes);
    }
}

fn sector_file_prefix(slot: Slot, stored: Stored) -> Vec<u8> {
    let fields = [
        &sectorfile::hash(stored.stream).to_be_bytes()[..],
        &stored.time.to_be_bytes(),
        &(stored.stream.len() as u32).to_be_bytes(),
        &(slot.index as u16).to_be_bytes(),
        &[slot.layer.0, stored.codec_id],
    ]
    .concat();
    [&sectorfile::hash(&fields).to_be_bytes()[..], &fields].concat()
}
