//! Writes Anvil and SectorFile files record by record: new ones, or on top of an old one.

use super::anvil::{self, table};
use super::{Format, sectorfile};
use crate::Error;
use crate::codec::Codec;
use crate::region::{Geometry, Layer, Record, Region, Slot, name};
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
    /// Runs of sectors that entries of the old file hold, as start and end.
    claimed: Vec<(u32, u32)>,
}

impl Builder {
    /// An empty file. SectorFile gets a table for each of `layers` at its start.
    pub(crate) fn new(format: Format, region: Option<[i32; 3]>, layers: impl IntoIterator<Item = Layer>) -> Self {
        let anvil = format != Format::SectorFile;
        let (geometry, header) =
            if anvil { (anvil::GEOMETRY, table::HEADER) } else { (sectorfile::GEOMETRY, sectorfile::SECTOR) };
        let (tables, side_files, claimed) = Default::default();
        let mut builder = Self { anvil, geometry, region, bytes: vec![0; header], tables, side_files, claimed };
        for layer in layers {
            builder.table(layer);
        }
        builder
    }

    /// An existing file, in which the `kept` entries stay. Its bytes are only ever added to.
    pub(crate) fn over<'a>(old: &Region, region: Option<[i32; 3]>, kept: impl Iterator<Item = &'a Record>) -> Self {
        let mut builder = Self::new(old.layout.format, region, []);
        builder.bytes = old.bytes().to_vec();
        let kept: Vec<_> = kept.collect();
        for record in kept.iter().filter(|record| record.sectors > 0) {
            let sectors = record.sectors.max(builder.geometry.sectors_for(record.claim.len()));
            builder.claimed.push((record.sector, record.sector + sectors));
        }
        if builder.anvil {
            return builder;
        }
        // A table that cannot be trusted may lie on top of records, so it is written anew elsewhere.
        for layer in (0..sectorfile::TYPES).map(Layer) {
            let intact = sectorfile::type_header(old.bytes(), layer)
                .filter(|range| sectorfile::table_is_intact(old.bytes(), layer) && old.layout.headers.contains(range));
            let sector = intact.map(|range| builder.geometry.sectors_in(range.start));
            if let Some(sector) = sector.filter(|&sector| builder.take(sector, 8)) {
                builder.tables.insert(layer, sector);
            }
        }
        let moved = kept.iter().filter(|record| !builder.tables.contains_key(&record.layer));
        for (slot, record) in moved.filter_map(|record| Some((record.slot()?, *record))).collect::<Vec<_>>() {
            builder.point(slot, record.sector, record.sectors);
        }
        builder
    }

    /// Points a slot at a well-framed record of the old file, unless its sectors are taken.
    pub(crate) fn claim(&mut self, slot: Slot, record: &Record) -> bool {
        let sectors = self.sectors_for(record.stored_bytes);
        let free = self.take(record.sector, sectors);
        if free {
            self.point(slot, record.sector, sectors);
        }
        free
    }

    fn take(&mut self, sector: u32, sectors: u32) -> bool {
        let free = self.claimed.iter().all(|&(start, end)| end <= sector || sector + sectors <= start);
        if free {
            self.claimed.push((sector, sector + sectors));
        }
        free
    }

    /// The first run after everything written that no old entry reaches into.
    fn allocate(&self, sectors: u32) -> u32 {
        let mut sector = self.end();
        while let Some(&(_, end)) = self.claimed.iter().find(|&&(start, end)| start < sector + sectors && sector < end)
        {
            sector = end;
        }
        sector
    }

    pub(crate) fn codec_id(&self, codec: Codec) -> u8 {
        if self.anvil { anvil::record::codec_id(codec) } else { sectorfile::record::codec_id(codec) }
    }

    /// The sectors that a stream of this length takes, with its prefix.
    pub(crate) fn sectors_for(&self, stream: usize) -> u32 {
        match self.anvil {
            true => anvil::sectors_needed(stream, false),
            false => self.geometry.sectors_for(sectorfile::record::PREFIX + stream),
        }
    }

    fn needs_side_file(&self, stream: usize) -> bool {
        self.sectors_for(stream) > if self.anvil { 255 } else { 1022 }
    }

    pub(crate) fn was_oversized_inline(&self, record: &Record) -> bool {
        !record.external && self.needs_side_file(record.stored_bytes)
    }

    /// Appends a record, or writes it to a side file where the real writer would.
    pub(crate) fn put(&mut self, slot: Slot, stored: Stored) -> Result<(), Error> {
        if self.needs_side_file(stored.stream.len()) {
            return self.put_external(slot, stored);
        }
        self.put_inline(slot, stored);
        Ok(())
    }

    pub(crate) fn put_inline(&mut self, slot: Slot, stored: Stored) {
        self.table(slot.layer);
        let sector = self.allocate(self.sectors_for(stored.stream.len()));
        self.put_at(sector, slot, stored);
    }

    pub(crate) fn put_external(&mut self, slot: Slot, stored: Stored) -> Result<(), Error> {
        let prefix = if self.anvil { Vec::new() } else { sector_file_prefix(slot, stored) };
        self.put_stub(slot, stored.codec_id, stored.time);
        self.add_side_file(slot, None, [&prefix, stored.stream].concat())
    }

    /// `old_name` serves where the region's coordinates are unknown.
    pub(crate) fn add_side_file(&mut self, slot: Slot, old_name: Option<&String>, bytes: Vec<u8>) -> Result<(), Error> {
        let chunk = self.region.map(|region| self.geometry.absolute(region, slot.index));
        let name = chunk.map(|chunk| if self.anvil { name::mcc(chunk) } else { name::sfe(chunk, slot.layer) });
        let unnamed =
            "A chunk needs a side file, whose name needs the region's coordinates. Give the file its r.X.Z name first.";
        self.side_files.insert(name.or(old_name.cloned()).ok_or_else(|| Error::Refused(unnamed.into()))?, bytes);
        Ok(())
    }

    /// Marks a slot as living in a side file.
    pub(crate) fn put_stub(&mut self, slot: Slot, codec_id: u8, time: i64) {
        match self.anvil {
            true => self.put_inline(slot, Stored { codec_id: codec_id | anvil::record::EXTERNAL, stream: &[], time }),
            false => self.set_entry(slot, sectorfile::EXTERNAL),
        }
    }

    /// Writes a record inline at a sector of the caller's choice, and points its slot at it.
    pub(crate) fn put_at(&mut self, sector: u32, slot: Slot, stored: Stored) {
        let prefix = match self.anvil {
            true => [&(stored.stream.len() as u32 + 1).to_be_bytes()[..], &[stored.codec_id]].concat(),
            false => sector_file_prefix(slot, stored),
        };
        let (start, sectors) = (self.geometry.offset(sector) as usize, self.sectors_for(stored.stream.len()));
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
        if self.anvil || self.tables.contains_key(&slot.layer) {
            self.set_entry(slot, 0);
        }
    }

    /// Anvil keeps times in its header; SectorFile keeps them in each record.
    pub(crate) fn set_time(&mut self, slot: Slot, time: i64) {
        if self.anvil {
            let seconds = time.div_euclid(1000).clamp(0, u32::MAX.into()) as u32;
            self.write(table::SECTOR + 4 * slot.index as usize, &seconds.to_be_bytes());
        }
    }

    /// An Anvil header of zeros over data reads as wiped. One time marks it as emptied on purpose.
    pub(crate) fn avoid_blank_header(&mut self, now: i64) {
        if self.anvil && self.bytes.len() > table::HEADER && crate::bytes::is_zero(&self.bytes[..table::HEADER]) {
            self.set_time(Slot { layer: Layer::BLOCK, index: 0 }, now.max(1000));
        }
    }

    /// The first sector after the header and everything written.
    fn end(&self) -> u32 {
        self.geometry.sectors_in(self.bytes.len()).max(if self.anvil { 2 } else { 1 })
    }

    /// The old file's bytes, with no header rewritten and no padding added.
    pub(crate) fn unchanged(self) -> Built {
        Built { bytes: self.bytes, side_files: self.side_files }
    }

    pub(crate) fn finish(mut self) -> Built {
        if self.anvil {
            self.write(self.geometry.offset(self.end()) as usize, &[]);
        } else {
            self.write(0, &[0; sectorfile::SECTOR]);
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
        let sector = self.tables.get(&layer).copied().unwrap_or_else(|| self.allocate(8));
        self.tables.insert(layer, sector);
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
