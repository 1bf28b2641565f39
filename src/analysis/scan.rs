//! The search of every sector that no readable record accounts for.

use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::limits::{MAX_RECORDS, scan_budget};
use crate::model::{Code, Finding, Record, RecordId, Slot, State, Trust, name};
use crate::sorting::Sort;
use crate::words::{number, size};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

/// A writer that forgets the prefix when it counts sectors spills this far into the next record,
/// whose stream survives. So the sector in which a stream only just ends is searched too.
const SPILL: usize = 32;

/// A pointer to a side file, unless that file is unusable or its own sectors may hold the record after all.
fn is_stub(record: &Record) -> bool {
    record.external && record.state != State::Unreadable && !(record.misframed && record.state == State::Absent)
}

impl Region {
    /// Finds orphans, and the whole records behind entries whose lengths are wrong.
    pub(super) fn scan(&mut self, decoder: &mut Decoder, progress: &mut dyn FnMut(usize)) {
        let (geometry, file_size) = (self.layout.geometry, self.bytes().len());
        let budget = decoder.work() + scan_budget(self.input.total_bytes());
        let mut used = self.used_ranges().into_iter().peekable();
        let mut entries: HashMap<u32, Vec<usize>> = HashMap::new();
        for (index, record) in self.layout.records.iter().enumerate() {
            entries.entry(record.sector).or_default().push(index);
        }
        let (mut sector, mut stopped) = (0, None);
        while sector < geometry.sectors_in(file_size) {
            let start = geometry.offset(sector) as usize;
            if let Some(range) = used.next_if(|range| range.start <= start) {
                sector = sector.max(geometry.sectors_in(range.end.saturating_sub(SPILL).max(range.start + 1)));
                continue;
            }
            if decoder.work() > budget || self.orphans.len() >= MAX_RECORDS {
                stopped = Some(start);
                break;
            }
            let pointing = entries.get(&sector).map_or(&[][..], Vec::as_slice);
            let known = |&index: &usize| matches!(&self.layout.records[index], record if record.state.is_whole() || (record.state == State::Unverified && record.sectors > 0));
            let room = used.peek().map_or(file_size, |range| range.start);
            let found = if pointing.iter().any(known) {
                None
            } else {
                self.read_candidates(sector, room, pointing.is_empty(), decoder)
            };
            let passed = found.as_ref().filter(|record| self.is_self_checking(record)).and_then(Record::inline_range);
            sector = passed.map_or(0, |stream| geometry.sectors_in(stream.end.saturating_sub(SPILL))).max(sector + 1);
            let Some(found) = found else { continue };
            for &index in pointing.iter().filter(|_| found.state.is_whole()) {
                self.layout.records[index].salvage = Some(Box::new(found.clone()));
            }
            if pointing.is_empty() {
                self.add_orphan(found);
            }
            progress(sector as usize);
        }
        if let Some(start) = stopped.or_else(|| self.add_strays(budget, decoder)) {
            let limit = format!("{} records or {}", number(MAX_RECORDS), size(scan_budget(self.input.total_bytes())));
            let sector = number(geometry.sectors_in(start));
            let message =
                format!("The search of free space stopped at sector {sector} at its limit of {limit} of work.");
            self.layout.note(Code::ScanIncomplete.at(start..file_size, message));
        }
        self.add_loose_side_files(budget, decoder);
    }

    /// The bytes that the main header and loadable records really use, in file order.
    fn used_ranges(&self) -> Vec<Range<usize>> {
        let loadable = self.layout.records.iter().filter(|record| record.state.loads() || is_stub(record));
        let used = loadable.map(|record| {
            record.claim.start
                ..record
                    .inline_range()
                    .map_or(record.claim.end.min(record.claim.start + 1), |stream| stream.start + record.consumed)
        });
        let mut ranges: Vec<_> =
            used.chain(self.layout.headers.first().cloned()).filter(|range| !range.is_empty()).collect();
        ranges.order_by(|range| range.start);
        ranges
    }

    /// Whether a later write into the middle of the record would have shown. If not, the scan looks inside it.
    pub(super) fn is_self_checking(&self, record: &Record) -> bool {
        let summed = record.codec.is_some_and(|codec| Codec::SUMMED.contains(&codec));
        record.state == State::Sound && (summed || self.reader.hash_matches(&self.input, record) == Some(true))
    }

    /// The best reading of a sector. `room` is where the next record in use starts.
    fn read_candidates(&mut self, sector: u32, room: usize, free: bool, decoder: &mut Decoder) -> Option<Record> {
        let geometry = self.layout.geometry;
        let start = geometry.offset(sector) as usize;
        let mut best: Option<Record> = None;
        let mut framed = false;
        for mut record in self.reader.probe(self, sector) {
            framed |= !record.misframed;
            if record.state == State::Unverified {
                self.assess(&mut record, decoder);
            }
            let Some(mut stream) = record.inline_range() else { continue };
            let hashed = self.reader.hash_matches(&self.input, &record) == Some(true);
            decoder.charge(if hashed { stream.len() } else { 0 });
            // A stream knows where it ends better than a length field without a hash does.
            let length_is_proven = hashed && !record.misframed;
            if record.state.is_whole() && record.consumed < stream.len() && !length_is_proven {
                stream.end = stream.start + record.consumed;
                (record.stored_bytes, record.misframed) = (stream.len(), true);
                record.stream.iter_mut().for_each(|whole| whole.range = stream.clone());
            }
            // Stale records are often partly overwritten. Without a checksum, only the overlap shows it.
            let overwritten = stream.end > room && !self.is_self_checking(&record);
            let usable = record.state.is_whole() || hashed || (record.state == State::Opaque && !record.misframed);
            if !usable || (free && (overwritten || record.state == State::Altered)) {
                continue;
            }
            record.sectors = geometry.sectors_for(stream.end - start).max(1);
            record.claim = geometry.bytes(sector, record.sectors, self.bytes().len());
            record.damaged = !record.state.loads();
            if best.as_ref().is_none_or(|best| record.state < best.state) {
                best = Some(record);
            }
            if best.as_ref().is_some_and(|best| best.state == State::Sound) {
                break;
            }
        }
        self.remains += usize::from(free && framed && best.is_none());
        best
    }

    fn add_orphan(&mut self, found: Record) {
        let holds = |outer: &Record| {
            let inside = outer.inline_range().is_some_and(|stream| stream.contains(&found.claim.start));
            inside && outer.state.is_whole() && !self.is_self_checking(outer)
        };
        let overwritten = self.orphans.last().is_some_and(holds);
        if let Some(outer) = self.orphans.last_mut().filter(|_| overwritten) {
            (outer.state, outer.damaged) = (State::Altered, true);
        }
        self.orphans.push(found);
    }

    /// Side files of this region that no entry points to.
    fn add_loose_side_files(&mut self, budget: u64, decoder: &mut Decoder) {
        let geometry = self.layout.geometry;
        let region = self.layout.named.or(self.commonest_region(self.layout.records.iter().chain(&self.orphans)));
        let attached: HashSet<_> =
            self.layout.records.iter().filter(|record| record.external).filter_map(Record::slot).collect();
        for name in self.input.side_files.keys() {
            let Some((chunk, layer)) = name::side_file(name) else { continue };
            let (home, index) = geometry.place(chunk);
            let slot = Slot { layer: layer.or(self.layout.layer).unwrap_or_default(), index };
            let ours = region.is_none_or(|region| region == home)
                && self.reader.side_name(geometry.absolute(home, index), slot).as_ref() == Some(name);
            if !ours || attached.contains(&slot) || decoder.work() > budget {
                continue;
            }
            let mut record = Record { layer: slot.layer, index: Some(index), external: true, ..Record::default() };
            if self.reader.attach(&self.input, name, &mut record).is_ok() {
                self.assess(&mut record, decoder);
                if record.state.loads() {
                    self.orphans.push(record);
                }
            }
        }
    }

    pub(super) fn note_orphans(&mut self) {
        for (index, orphan) in self.orphans.iter().enumerate() {
            let message = match orphan.slot().map(|slot| self.live(slot)) {
                _ if self.is_stray(orphan) => {
                    "Whole, but off its sectors: bytes were lost from the file or added to it."
                }
                None => "A whole record that does not say where in this region it belongs.",
                Some(Some(live)) if !live.damaged => "Another copy, besides the one in use.",
                Some(Some(_)) => "A whole copy, which the table does not point to.",
                Some(None) if self.layout.trust == Trust::Lost => "Whole, and found without the table.",
                Some(None) => "Not in the table, so probably deleted. Its data is whole.",
            };
            self.layout
                .findings
                .push(Finding::new(Code::Orphan.at(orphan.claim.clone(), message), Some(RecordId::Orphan(index))));
        }
    }
}
