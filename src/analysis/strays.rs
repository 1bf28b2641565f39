//! The search for records that lie off their sectors, because bytes were lost from the file or added to it.

use super::{assess, scan};
use crate::codec::Decoder;
use crate::formats::Region;
use crate::limits::MAX_RECORDS;
use crate::model::{Record, State, Trust, gaps};
use std::ops::Range;

/// The least work that one try counts for, so that a file full of look-alikes meets the limit.
const TRY: usize = 4096;

/// Tries every byte that no readable record accounts for. Returns where it stopped, if at a limit.
pub(super) fn add(region: &mut Region, budget: u64, decoder: &mut Decoder) -> Option<usize> {
    let records = &region.layout.records;
    let is_broken = |record: &Record| {
        matches!(record.state, State::Unreadable | State::Altered | State::Opaque) || record.misframed
    };
    if region.layout.trust == Trust::Sound && !records.is_empty() && !records.iter().any(is_broken) {
        return None;
    }
    let stopped = unexplained(region).into_iter().find_map(|gap| search_gap(region, gap, budget, decoder));
    region.orphans.sort_by_key(|orphan| orphan.claim.start);
    stopped
}

fn unexplained(region: &Region) -> Vec<Range<usize>> {
    let readable = region.all_records().map(|(_, record)| record.best()).filter(|record| record.state.loads());
    let used = readable.filter_map(|record| Some(record.claim.start..record.inline_range()?.start + record.consumed));
    gaps(used, region.bytes().len())
}

fn search_gap(region: &mut Region, mut gap: Range<usize>, budget: u64, decoder: &mut Decoder) -> Option<usize> {
    let geometry = region.layout.geometry;
    while let Some(mut record) = region.reader.first_stray(region, gap.clone()) {
        if decoder.work() > budget || region.orphans.len() >= MAX_RECORDS {
            return Some(record.claim.start);
        }
        decoder.charge(TRY);
        assess::record(region, &mut record, decoder);
        gap.start = record.claim.start + 1;
        if scan::is_self_checking(region, &record) {
            gap.start = record.inline_range().map_or(gap.start, |stream| stream.start + record.consumed);
            record.sector = ((record.claim.start - geometry.origin) / geometry.sector_size) as u32;
            record.sectors = geometry.sectors_in(record.claim.end) - record.sector;
            region.orphans.push(Record { misframed: true, ..record });
        }
    }
    None
}
