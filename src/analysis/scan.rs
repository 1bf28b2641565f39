//! The search of every sector that no readable record accounts for.

use super::{assess, position, strays};
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::limits::MAX_RECORDS;
use crate::model::{Code, Finding, Record, RecordId, Severity, Slot, State, Trust, name};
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

/// A sector to search.
struct Site<'a> {
    sector: u32,
    /// The table entries that point to it, by position.
    entries: &'a [usize],
    /// The byte at which the next record in use starts.
    next_used: usize,
}

impl Site<'_> {
    fn is_free(&self) -> bool {
        self.entries.is_empty()
    }
}

/// Finds orphans, and the whole records behind entries whose lengths are wrong.
pub(super) fn free_space(region: &mut Region, decoder: &mut Decoder, progress: &mut dyn FnMut(usize)) {
    let budget = decoder.work() + region.input.scan_budget();
    let stopped = search_sectors(region, budget, decoder, progress).or_else(|| strays::add(region, budget, decoder));
    if let Some(offset) = stopped {
        note_incomplete(region, offset);
    }
    add_loose_side_files(region, budget, decoder);
}

/// Tries the start of every sector that is not in use. Returns the byte where it stopped, if at a limit.
fn search_sectors(
    region: &mut Region,
    budget: u64,
    decoder: &mut Decoder,
    progress: &mut dyn FnMut(usize),
) -> Option<usize> {
    let (geometry, file_size) = (region.layout.geometry, region.bytes().len());
    let mut used = used_ranges(region).into_iter().peekable();
    let entries = entries_by_sector(region);
    let mut sector = 0;
    while sector < geometry.sectors_in(file_size) {
        let start = geometry.offset(sector) as usize;
        if let Some(range) = used.next_if(|range| range.start <= start) {
            sector = sector.max(geometry.sectors_in(range.end.saturating_sub(SPILL).max(range.start + 1)));
            continue;
        }
        if decoder.work() > budget || region.orphans.len() >= MAX_RECORDS {
            return Some(start);
        }
        let site = Site {
            sector,
            entries: entries.get(&sector).map_or(&[], Vec::as_slice),
            next_used: used.peek().map_or(file_size, |range| range.start),
        };
        sector += 1;
        if site.entries.iter().any(|&entry| needs_no_search(&region.layout.records[entry])) {
            continue;
        }
        let Some(found) = best_reading(region, &site, decoder) else { continue };
        if let Some(stream) = found.inline_range().filter(|_| is_self_checking(region, &found)) {
            sector = sector.max(geometry.sectors_in(stream.end.saturating_sub(SPILL)));
        }
        if site.is_free() {
            add_orphan(region, found);
        } else if found.state.is_whole() {
            for &entry in site.entries {
                region.layout.records[entry].salvage = Some(Box::new(found.clone()));
            }
        }
        progress(sector as usize);
    }
    None
}

fn entries_by_sector(region: &Region) -> HashMap<u32, Vec<usize>> {
    let mut entries: HashMap<u32, Vec<usize>> = HashMap::new();
    for (entry, record) in region.layout.records.iter().enumerate() {
        entries.entry(record.sector).or_default().push(entry);
    }
    entries
}

/// Whether an entry's record was read whole, or was left unread at a limit.
fn needs_no_search(record: &Record) -> bool {
    record.state.is_whole() || (record.state == State::Unverified && record.sectors > 0)
}

fn note_incomplete(region: &mut Region, stopped_at: usize) {
    let limit = format!("{} records or {}", number(MAX_RECORDS), size(region.input.scan_budget()));
    let sector = number(region.layout.geometry.sectors_in(stopped_at));
    let message = format!("The search of free space stopped at sector {sector} at its limit of {limit} of work.");
    region.layout.note(Code::ScanIncomplete.at(stopped_at..region.bytes().len(), message));
}

/// The bytes that the main header and loadable records really use, in file order.
fn used_ranges(region: &Region) -> Vec<Range<usize>> {
    let loadable = region.layout.records.iter().filter(|record| record.state.loads() || is_stub(record));
    let used = loadable.map(used_range).chain(region.layout.headers.first().cloned());
    let mut ranges: Vec<_> = used.filter(|range| !range.is_empty()).collect();
    ranges.sort_by_key(|range| range.start);
    ranges
}

/// From a record's prefix to the real end of its stream. A stub uses one byte, which marks its sector.
fn used_range(record: &Record) -> Range<usize> {
    let Range { start, end } = record.claim;
    match record.inline_range() {
        Some(stream) => start..stream.start + record.consumed,
        None => start..end.min(start + 1),
    }
}

/// Whether a later write into the middle of the record would have shown. If not, the scan looks inside it.
pub(super) fn is_self_checking(region: &Region, record: &Record) -> bool {
    let summed = record.codec.is_some_and(|codec| Codec::SUMMED.contains(&codec));
    record.state == State::Sound && (summed || region.reader.hash_matches(&region.input, record) == Some(true))
}

/// The soundest way to read a sector as the start of a record.
fn best_reading(region: &mut Region, site: &Site, decoder: &mut Decoder) -> Option<Record> {
    let readings = region.reader.probe(region, site.sector);
    let looks_framed = readings.iter().any(|reading| !reading.misframed);
    let mut best: Option<Record> = None;
    for reading in readings {
        let Some(record) = confirmed(region, site, reading, decoder) else { continue };
        if best.as_ref().is_none_or(|best| record.state < best.state) {
            best = Some(record);
        }
        if best.as_ref().is_some_and(|best| best.state == State::Sound) {
            break;
        }
    }
    if best.is_none() && looks_framed && site.is_free() {
        region.remains += 1;
    }
    best
}

/// The record with its true extent, if its data confirms this reading of the sector.
fn confirmed(region: &Region, site: &Site, mut record: Record, decoder: &mut Decoder) -> Option<Record> {
    if record.state == State::Unverified {
        assess::record(region, &mut record, decoder);
    }
    let mut stream = record.inline_range()?;
    let hash_holds = region.reader.hash_matches(&region.input, &record) == Some(true);
    if hash_holds {
        decoder.charge(stream.len());
    }
    // A stream knows where it ends better than a length field without a hash does.
    let length_is_proven = hash_holds && !record.misframed;
    if record.state.is_whole() && record.consumed < stream.len() && !length_is_proven {
        stream.end = stream.start + record.consumed;
        record.stored_bytes = stream.len();
        record.misframed = true;
        if let Some(own) = &mut record.stream {
            own.range = stream.clone();
        }
    }
    // Stale records are often partly overwritten. Without a checksum, only the overlap shows it.
    let is_overwritten = stream.end > site.next_used && !is_self_checking(region, &record);
    let is_usable = record.state.is_whole() || hash_holds || (record.state == State::Opaque && !record.misframed);
    if !is_usable || (site.is_free() && (is_overwritten || record.state == State::Altered)) {
        return None;
    }
    let geometry = region.layout.geometry;
    record.sectors = geometry.sectors_for(stream.end - geometry.offset(site.sector) as usize).max(1);
    record.claim = geometry.bytes(site.sector, record.sectors, region.bytes().len());
    record.damaged = !record.state.loads();
    Some(record)
}

/// Adds an orphan. If it starts inside the one before, that one was written over.
fn add_orphan(region: &mut Region, found: Record) {
    let overwrites = region.orphans.last().is_some_and(|last| is_overwritten_at(region, last, found.claim.start));
    if let Some(last) = region.orphans.last_mut().filter(|_| overwrites) {
        last.state = State::Altered;
        last.damaged = true;
    }
    region.orphans.push(found);
}

/// Whether a record that starts at `offset` shows that `earlier` only seems whole.
fn is_overwritten_at(region: &Region, earlier: &Record, offset: usize) -> bool {
    let is_inside = earlier.inline_range().is_some_and(|stream| stream.contains(&offset));
    is_inside && earlier.state.is_whole() && !is_self_checking(region, earlier)
}

/// Side files of this region that no entry points to.
fn add_loose_side_files(region: &mut Region, budget: u64, decoder: &mut Decoder) {
    let geometry = region.layout.geometry;
    let own =
        region.layout.named.or(position::commonest_region(region, region.layout.records.iter().chain(&region.orphans)));
    let attached: HashSet<_> =
        region.layout.records.iter().filter(|record| record.external).filter_map(Record::slot).collect();
    for name in region.input.side_files.keys() {
        let Some((chunk, layer)) = name::side_file(name) else { continue };
        let (home, index) = geometry.place(chunk);
        let slot = Slot { layer: layer.or(region.layout.layer).unwrap_or_default(), index };
        let ours = own.is_none_or(|own| own == home)
            && region.reader.side_name(geometry.absolute(home, index), slot).as_ref() == Some(name);
        if !ours || attached.contains(&slot) || decoder.work() > budget {
            continue;
        }
        let mut record = Record { layer: slot.layer, index: Some(index), external: true, ..Record::default() };
        if region.reader.attach(&region.input, name, &mut record).is_ok() {
            assess::record(region, &mut record, decoder);
            if record.state.loads() {
                region.orphans.push(record);
            }
        }
    }
}

/// Gives each orphan a finding that says what it probably is, unless an error names it.
pub(super) fn note_orphans(region: &mut Region) {
    let errors = region.layout.findings.iter().filter(|finding| finding.code.severity() == Severity::Error);
    let named: HashSet<_> = errors.filter_map(|finding| finding.record).collect();
    for (index, orphan) in region.orphans.iter().enumerate() {
        if named.contains(&RecordId::Orphan(index)) {
            continue;
        }
        let message = match orphan.slot().map(|slot| region.live(slot)) {
            _ if region.is_stray(orphan) => "Whole, but off its sectors: bytes were lost from the file or added to it.",
            None => "A whole record that does not say where in this region it belongs.",
            Some(Some(live)) if !live.damaged => "Another copy, besides the one in use.",
            Some(Some(_)) => "A whole copy, which the table does not point to.",
            Some(None) if region.layout.trust == Trust::Lost => "Whole, and found without the table.",
            Some(None) => "Not in the table, so probably deleted. Its data is whole.",
        };
        region
            .layout
            .findings
            .push(Finding::new(Code::Orphan.at(orphan.claim.clone(), message), Some(RecordId::Orphan(index))));
    }
}
