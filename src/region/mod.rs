//! The one model that every format fills: slots, records and findings.

mod code;
mod finding;
mod header;
mod input;
pub(crate) mod name;
mod record;

pub(crate) use code::Code;
pub use finding::Severity;
pub(crate) use finding::{Fault, Finding};
pub(crate) use header::{HeaderRow, HeaderSection};
pub use input::Input;
pub use record::Layer;
pub(crate) use record::{Annex, Home, Record, RecordId, Slot, State, Stream};

use crate::bytes::clip;
use crate::formats::{Format, Reader};
use crate::nbt::Position;
use std::collections::HashMap;
use std::ops::Range;

/// How far the table can be believed. It decides what an empty slot means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Trust {
    Sound,
    /// Some entries are wrong.
    Suspect,
    /// It is blank or overwritten, so an empty slot means nothing.
    Lost,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Geometry {
    pub sector_size: usize,
    /// The byte at which sector 0 starts.
    pub origin: usize,
    /// Table slots along x, y and z.
    pub grid: [u32; 3],
    /// The index runs through y, then x, then z. Otherwise x comes before y.
    pub y_first: bool,
    /// Chunks along one side of the region in the world, which a table may exceed.
    pub span: i32,
}

impl Geometry {
    pub(crate) const fn flat(sector_size: usize) -> Self {
        Self { sector_size, origin: 0, grid: [32, 1, 32], y_first: false, span: 32 }
    }

    /// Whether slots are columns of a world, as in Minecraft, rather than cubes.
    pub(crate) fn is_flat(&self) -> bool {
        self.grid[1] == 1 && !self.y_first
    }

    pub(crate) fn offset(&self, sector: u32) -> u64 {
        self.origin as u64 + u64::from(sector) * self.sector_size as u64
    }

    /// The bytes of a run of sectors that lie in a file of `size` bytes.
    pub(crate) fn bytes(&self, sector: u32, count: u32, size: usize) -> Range<usize> {
        clip(self.offset(sector), u64::from(count) * self.sector_size as u64, size)
    }

    pub(crate) fn sectors_for(&self, bytes: usize) -> u32 {
        bytes.div_ceil(self.sector_size) as u32
    }

    /// The sectors of a file, a short last one included.
    pub(crate) fn sectors_in(&self, size: usize) -> u32 {
        self.sectors_for(size.saturating_sub(self.origin))
    }

    pub(crate) fn local(&self, index: u32) -> [u32; 3] {
        let [width, height, _] = self.grid;
        let (x, y) = if self.y_first {
            (index / height % width, index % height)
        } else {
            (index % width, index / width % height)
        };
        [x, y, index / height / width]
    }

    pub(crate) fn index(&self, [x, y, z]: [u32; 3]) -> Option<u32> {
        let [width, height, depth] = self.grid;
        (x < width && y < height && z < depth)
            .then(|| if self.y_first { y + height * x } else { x + width * y } + width * height * z)
    }

    /// The region that a chunk belongs to, and its index there.
    pub(crate) fn place(&self, chunk: Position) -> ([i32; 3], u32) {
        let index = chunk.x.rem_euclid(self.span) + chunk.z.rem_euclid(self.span) * self.grid[0] as i32;
        ([chunk.x.div_euclid(self.span), 0, chunk.z.div_euclid(self.span)], index as u32)
    }

    pub(crate) fn absolute(&self, region: [i32; 3], index: u32) -> [i64; 3] {
        let local = self.local(index);
        let span = if self.is_flat() { [self.span as u32; 3] } else { self.grid };
        [0, 1, 2].map(|axis| i64::from(region[axis]) * i64::from(span[axis]) + i64::from(local[axis]))
    }
}

pub(crate) struct Bucket {
    pub range: Range<usize>,
    pub damaged: bool,
}

/// What a format reads from tables and record prefixes, before anything is decompressed.
pub(crate) struct Layout {
    pub format: Format,
    pub geometry: Geometry,
    /// The region that the file's name gives.
    pub named: Option<[i32; 3]>,
    /// The layer of every record, in a format that holds one layer a file.
    pub layer: Option<Layer>,
    pub headers: Vec<Range<usize>>,
    /// Compressed bytes that hold several records, in a format without sectors.
    pub buckets: Vec<Bucket>,
    /// One for each table entry that is not empty, in table order.
    pub records: Vec<Record>,
    pub findings: Vec<Finding>,
    pub trust: Trust,
}

impl Layout {
    pub(crate) fn new(format: Format, geometry: Geometry, named: Option<[i32; 3]>) -> Self {
        let (headers, buckets, records, findings) = Default::default();
        Self { format, geometry, named, layer: None, headers, buckets, records, findings, trust: Trust::Sound }
    }

    /// Adds a record, and the fault that keeps it from being read if there is one.
    pub(crate) fn push(&mut self, mut record: Record, fault: Option<Fault>) {
        if fault.is_some() && record.state == State::Unverified && !record.readable_anyway {
            record.state = State::Unreadable;
        }
        self.records.push(record);
        if let Some(fault) = fault {
            self.blame(self.records.len() - 1, fault);
        }
    }

    pub(crate) fn blame(&mut self, record: usize, fault: Fault) {
        self.records[record].damaged |= fault.code.severity() == Severity::Error;
        if fault.code.blames_table() {
            self.trust = self.trust.max(Trust::Suspect);
        }
        self.findings.push(Finding::new(fault, Some(RecordId::Live(record))));
    }

    /// Adds a finding about the file as a whole.
    pub(crate) fn note(&mut self, fault: Fault) {
        self.findings.push(Finding::new(fault, None));
    }

    /// The position in `records` of the entry for a slot.
    pub(crate) fn find(&self, slot: Slot) -> Option<usize> {
        self.records.binary_search_by_key(&Some(slot), Record::slot).ok()
    }
}

/// A region file that has been read and checked.
pub struct Region {
    pub(crate) input: Input,
    pub(crate) reader: Box<dyn Reader>,
    pub(crate) layout: Layout,
    /// Whole records that no entry points to, in file order.
    pub(crate) orphans: Vec<Record>,
    /// The region that the chunks belong to, which is not the named one in a renamed file.
    pub(crate) home: Option<[i32; 3]>,
    /// Free sectors that start like a record which cannot be read.
    pub(crate) remains: usize,
    /// Positions in the list of findings, by record. Filled when that list is final.
    pub(crate) findings_by_record: HashMap<RecordId, Vec<usize>>,
    /// The codes of the other findings. Filled at the same time.
    pub(crate) file_codes: Vec<Code>,
}

impl Region {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.input.bytes
    }

    pub(crate) fn record(&self, id: RecordId) -> Option<&Record> {
        match id {
            RecordId::Live(index) => self.layout.records.get(index),
            RecordId::Orphan(index) => self.orphans.get(index),
        }
    }

    /// The file and the side files that its table points to.
    pub(crate) fn bytes_in_use(&self) -> usize {
        let external =
            self.layout.records.iter().filter(|record| record.external).filter_map(|record| record.stream.as_ref());
        self.bytes().len() + external.map(|stream| stream.buffer(&self.input).len()).sum::<usize>()
    }

    /// Table entries, then orphans.
    pub(crate) fn all_records(&self) -> impl Iterator<Item = (RecordId, &Record)> {
        let live = self.layout.records.iter().enumerate().map(|(index, record)| (RecordId::Live(index), record));
        live.chain(self.orphans.iter().enumerate().map(|(index, record)| (RecordId::Orphan(index), record)))
    }

    pub(crate) fn live(&self, slot: Slot) -> Option<&Record> {
        self.layout.find(slot).map(|index| &self.layout.records[index])
    }

    /// Whether the file as a whole, rather than a record, has this finding.
    pub(crate) fn has_finding(&self, code: Code) -> bool {
        self.file_codes.contains(&code)
    }

    /// A record's findings, the worst first.
    pub(crate) fn findings_of(&self, id: Option<RecordId>) -> impl Iterator<Item = &Finding> {
        let positions = id.and_then(|id| self.findings_by_record.get(&id));
        positions.into_iter().flatten().map(|&position| &self.layout.findings[position])
    }

    /// The time for new data in a slot. It is later than any old copy's, so that it wins a recalculation.
    pub(crate) fn time_of_new(&self, slot: Slot, now: i64) -> i64 {
        let copies =
            self.live(slot).into_iter().chain(self.orphans.iter().filter(|orphan| orphan.slot() == Some(slot)));
        let latest = copies
            .filter_map(|record| record.time)
            .max()
            .filter(|_| self.layout.format.container().is_ok_and(|container| container.shape().stamps_records));
        latest.map_or(now, |latest| now.max(latest.saturating_add(1)))
    }

    /// World coordinates of a slot, where the region's own are known.
    pub(crate) fn absolute(&self, index: u32) -> Option<[i64; 3]> {
        self.home.map(|home| self.layout.geometry.absolute(home, index))
    }

    /// The position that a chunk in this slot should state.
    pub(crate) fn position_of(&self, slot: Slot) -> Option<Position> {
        self.absolute(slot.index).map(|[x, _, z]| Position { x: x as i32, z: z as i32 })
    }

    /// Whether a stated position is the slot's, as far as the region's own place is known.
    pub(crate) fn is_position_of(&self, slot: Slot, stated: Position) -> bool {
        self.position_of(slot).map_or(self.layout.geometry.place(stated).1 == slot.index, |proper| proper == stated)
    }

    /// A slot in words: `chunk (3, -25)`, `entity chunk (3, -25)`.
    pub(crate) fn label(&self, slot: Slot) -> String {
        let geometry = &self.layout.geometry;
        let [x, y, z] = self.absolute(slot.index).unwrap_or(geometry.local(slot.index).map(i64::from));
        let noun = self.layout.format.noun();
        let layer = if slot.layer == Layer::BLOCK { String::new() } else { format!("{} ", slot.layer) };
        match geometry.is_flat() {
            _ if self.layout.format == Format::Nbt => "the file".into(),
            true => format!("{layer}{noun} ({x}, {z})"),
            false => format!("{layer}{noun} ({x}, {y}, {z})"),
        }
    }

    /// A record's name in a file system: `block.3.7`, with y in the middle in a 3D format.
    pub(crate) fn record_stem(&self, record: &Record) -> String {
        match record.index.map(|index| self.layout.geometry.local(index)) {
            None => format!("{}.sector-{}", record.layer, record.sector),
            Some([x, _, z]) if self.layout.geometry.is_flat() => format!("{}.{x}.{z}", record.layer),
            Some([x, y, z]) => format!("{}.{x}.{y}.{z}", record.layer),
        }
    }

    /// True when no finding is an error.
    pub fn is_healthy(&self) -> bool {
        self.layout.findings.iter().all(|finding| finding.code.severity() != Severity::Error)
    }
}
