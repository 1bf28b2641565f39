//! The bytes of a file being written, and the sectors that are spoken for.

use crate::model::{Geometry, Record};
use std::ops::Range;

pub(super) struct Sheet {
    geometry: Geometry,
    pub bytes: Vec<u8>,
    /// No record goes before this sector, even in a file that is cut inside its header.
    first_sector: u32,
    taken: Vec<Range<u32>>,
}

impl Sheet {
    pub(super) fn new(geometry: Geometry, header: usize) -> Self {
        Self { geometry, bytes: vec![0; header], first_sector: geometry.sectors_for(header), taken: Vec::new() }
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

    /// The first run after everything written that no old entry reaches into.
    pub(super) fn allocate(&self, count: u32) -> u32 {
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

    /// Overwrites bytes with zeros. Sectors at the end that then hold nothing are given up, so that
    /// editing one chunk again and again does not grow the file.
    pub(super) fn erase(&mut self, range: Range<usize>) {
        let range = range.start.min(self.bytes.len())..range.end.min(self.bytes.len());
        self.bytes[range.clone()].fill(0);
        let (first, end) = (self.geometry.sectors_in(range.start).max(self.first_sector), self.end());
        let is_last = first < end && self.geometry.sectors_in(range.end) >= end;
        if is_last && self.obstacle(first, end - first).is_none() {
            self.bytes.truncate(self.offset(first));
        }
    }

    pub(super) fn write(&mut self, at: usize, bytes: &[u8]) {
        self.grow_to(at + bytes.len());
        self.bytes[at..at + bytes.len()].copy_from_slice(bytes);
    }
}
