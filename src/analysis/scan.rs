//! The search of every sector that no readable record accounts for.

use super::{assess, position, strays};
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

/// Finds orphans, and the whole records behind entries whose lengths are wrong.
pub(super) fn free_space(region: &mut Region, decoder: &mut Decoder, progress: &mut dyn FnMut(usize)) {
    let (geometry, file_size) = (region.layout.geometry, region.bytes().len());
    let budget = decoder.work() + scan_budget(region.input.total_bytes());
    let mut used = used_ranges(region).into_iter().peekable();
    let mut entries: HashMap<u32, Vec<usize>> = HashMap::new();
    for (index, record) in region.layout.records.iter().enumerate() {
        entries.entry(record.sector).or_default().push(index);
    }
    let (mut sector, mut stopped) = (0, None);
    while sector < geometry.sectors_in(file_size) {
        let start = geometry.offset(sector) as usize;
        if let Some(range) = used.next_if(|range| range.start <= start) {
            sector = sector.max(geometry.sectors_in(range.end.saturating_sub(SPILL).max(range.start + 1)));
            continue;
        }
        if decoder.work() > budget || region.orphans.len() >= MAX_RECORDS {
            stopped = Some(start);
            break;
        }
        let pointing = entries.get(&sector).map_or(&[][..], Vec::as_slice);
        let known = |&index: &usize| matches!(&region.layout.records[index], record if record.state.is_whole() || (record.state == State::Unverified && record.sectors > 0));
        let room = used.peek().map_or(file_size, |range| range.start);
        let found = if pointing.iter().any(known) {
            None
        } else {
            read_candidates(region, sector, room, pointing.is_empty(), decoder)
        };
        let passed = found.as_ref().filter(|record| is_self_checking(region, record)).and_then(Record::inline_range);
        sector = passed.map_or(0, |stream| geometry.sectors_in(stream.end.saturating_sub(SPILL))).max(sector + 1);
        let Some(found) = found else { continue };
        for &index in pointing.iter().filter(|_| found.state.is_whole()) {
            region.layout.records[index].salvage = Some(Box::new(found.clone()));
        }
        if pointing.is_empty() {
            add_orphan(region, found);
        }
        progress(sector as usize);
    }
    if let Some(start) = stopped.or_else(|| strays::add(region, budget, decoder)) {
        let limit = format!("{} records or {}", number(MAX_RECORDS), size(scan_budget(region.input.total_bytes())));
        let sector = number(geometry.sectors_in(start));
        let message = format!("The search of free space stopped at sector {sector} at its limit of {limit} of work.");
        region.layout.note(Code::ScanIncomplete.at(start..file_size, message));
    }
    add_loose_side_files(region, budget, decoder);
}

/// The bytes that the main header and loadable records really use, in file order.
fn used_ranges(region: &Region) -> Vec<Range<usize>> {
    let loadable = region.layout.records.iter().filter(|record| record.state.loads() || is_stub(record));
    let used = loadable.map(|record| {
        record.claim.start
            ..record
                .inline_range()
                .map_or(record.claim.end.min(record.claim.start + 1), |stream| stream.start + record.consumed)
    });
    let mut ranges: Vec<_> =
        used.chain(region.layout.headers.first().cloned()).filter(|range| !range.is_empty()).collect();
    ranges.order_by(|range| range.start);
    ranges
}

/// Whether a later write into the middle of the record would have shown. If not, the scan looks inside it.
pub(super) fn is_self_checking(region: &Region, record: &Record) -> bool {
    let summed = record.codec.is_some_and(|codec| Codec::SUMMED.contains(&codec));
    record.state == State::Sound && (summed || region.reader.hash_matches(&region.input, record) == Some(true))
}

/// The best reading of a sector. `room` is where the next record in use starts.
fn read_candidates(region: &mut Region, sector: u32, room: usize, free: bool, decoder: &mut Decoder) -> Option<Record> {
    let geometry = region.layout.geometry;
    let start = geometry.offset(sector) as usize;
    let mut best: Option<Record> = None;
    let mut framed = false;
    for mut record in region.reader.probe(region, sector) {
        framed |= !record.misframed;
        if record.state == State::Unverified {
            assess::record(region, &mut record, decoder);
        }
        let Some(mut stream) = record.inline_range() else { continue };
        let hashed = region.reader.hash_matches(&region.input, &record) == Some(true);
        decoder.charge(if hashed { stream.len() } else { 0 });
        // A stream knows where it ends better than a length field without a hash does.
        let length_is_proven = hashed && !record.misframed;
        if record.state.is_whole() && record.consumed < stream.len() && !length_is_proven {
            stream.end = stream.start + record.consumed;
            (record.stored_bytes, record.misframed) = (stream.len(), true);
            record.stream.iter_mut().for_each(|whole| whole.range = stream.clone());
        }
        // Stale records are often partly overwritten. Without a checksum, only the overlap shows it.
        let overwritten = stream.end > room && !is_self_checking(region, &record);
        let usable = record.state.is_whole() || hashed || (record.state == State::Opaque && !record.misframed);
        if !usable || (free && (overwritten || record.state == State::Altered)) {
            continue;
        }
        record.sectors = geometry.sectors_for(stream.end - start).max(1);
        record.claim = geometry.bytes(sector, record.sectors, region.bytes().len());
        record.damaged = !record.state.loads();
        if best.as_ref().is_none_or(|best| record.state < best.state) {
            best = Some(record);
        }
        if best.as_ref().is_some_and(|best| best.state == State::Sound) {
            break;
        }
    }
    region.remains += usize::from(free && framed && best.is_none());
    best
}

fn add_orphan(region: &mut Region, found: Record) {
    let holds = |outer: &Record| {
        let inside = outer.inline_range().is_some_and(|stream| stream.contains(&found.claim.start));
        inside && outer.state.is_whole() && !is_self_checking(region, outer)
    };
    let overwritten = region.orphans.last().is_some_and(holds);
    if let Some(outer) = region.orphans.last_mut().filter(|_| overwritten) {
        (outer.state, outer.damaged) = (State::Altered, true);
    }
    region.orphans.push(found);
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

pub(super) fn note_orphans(region: &mut Region) {
    for (index, orphan) in region.orphans.iter().enumerate() {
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
