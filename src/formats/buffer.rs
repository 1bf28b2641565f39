//! The bytes of a file being written, and the sectors that are spoken for.

use crate::model::{Geometry, Record};
use std::ops::Range;

pub(super) struct SectorBuffer {
    geometry: Geometry,
    pub bytes: Vec<u8>,
    /// No record goes before this sector, even in a file that is cut inside its header.
    first_sector: u32,
    taken: Vec<Range<u32>>,
    /// Runs of sectors whose records were erased, in order. Other gaps may hold old copies, and are not reused.
    erased: Vec<Range<u32>>,
}

impl SectorBuffer {
    pub(super) fn new(geometry: Geometry, header: usize) -> Self {
        Self {
            geometry,
            bytes: vec![0; header],
            first_sector: geometry.sectors_for(header),
            taken: Vec::new(),
            erased: Vec::new(),
        }
    }

    /// Starts from an old file, whose `kept` records hold on to their sectors.
    pub(super) fn over(geometry: Geometry, header: usize, bytes: &[u8], kept: &[&Record]) -> Self {
        let sectors = |record: &&Record| {
            record.sector..record.sector + record.sectors.max(geometry.sectors_for(record.claim.len()))
        };
        let taken = kept.iter().filter(|record| record.sectors > 0).map(sectors).collect();
        Self { bytes: bytes.to_vec(), taken, ..Self::new(geometry, header) }
    }

    fn obstacle(&self, sector: u32, count: u32) -> Option<&Range<u32>> {
        self.taken.iter().find(|taken| taken.start < sector + count && sector < taken.end)
    }

    /// Reserves a run of sectors. False when any of them is taken.
    pub(super) fn take(&mut self, sector: u32, count: u32) -> bool {
        let is_free = self.obstacle(sector, count).is_none();
        if is_free {
            self.taken.push(sector..sector + count);
        }
        is_free
    }

    /// The first sector after the header and everything written.
    pub(super) fn end(&self) -> u32 {
        self.geometry.sectors_in(self.bytes.len()).max(self.first_sector)
    }

    /// The first erased run that fits, or else the first after everything written that no old entry reaches into.
    pub(super) fn allocate(&mut self, count: u32) -> u32 {
        if let Some(run) = self.erased.iter_mut().find(|run| run.len() >= count as usize) {
            let sector = run.start;
            run.start += count;
            self.write(self.offset(sector), &vec![0; count as usize * self.geometry.sector_size]);
            return sector;
        }
        let mut sector = self.end();
        while let Some(taken) = self.obstacle(sector, count) {
            sector = taken.end;
        }
        sector
    }

    pub(super) fn offset(&self, sector: u32) -> usize {
        self.geometry.offset(sector) as usize
    }

    pub(super) fn grow_to(&mut self, length: usize) {
        if self.bytes.len() < length {
            self.bytes.resize(length, 0);
        }
    }

    /// Overwrites bytes with zeros. Their sectors are used again, or given up at the end of the file, so that edits
    /// do not grow it.
    pub(super) fn erase(&mut self, range: Range<usize>) {
        let range = range.start.min(self.bytes.len())..range.end.min(self.bytes.len());
        self.bytes[range.clone()].fill(0);
        let mut run = self.geometry.sectors_in(range.start).max(self.first_sector)..self.geometry.sectors_in(range.end);
        if run.is_empty() || self.obstacle(run.start, run.len() as u32).is_some() {
            return;
        }
        let first = self.erased.partition_point(|other| other.end < run.start);
        let last = self.erased.partition_point(|other| other.start <= run.end);
        for other in self.erased.drain(first..last) {
            run = run.start.min(other.start)..run.end.max(other.end);
        }
        if run.end >= self.end() {
            self.bytes.truncate(self.offset(run.start));
        } else {
            self.erased.insert(first, run);
        }
    }

    pub(super) fn write(&mut self, at: usize, bytes: &[u8]) {
        self.grow_to(at + bytes.len());
        self.bytes[at..at + bytes.len()].copy_from_slice(bytes);
    }
}
