//! What a file's tables say.

use super::{Fault, Finding, Format, Geometry, Layer, Record, RecordId, Severity, Slot, State};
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
