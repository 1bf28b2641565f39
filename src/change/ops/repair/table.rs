//! How far a file's table can be believed, slot by slot.

use super::candidates::Candidates;
use crate::bytes::is_zero;
use crate::formats::Region;
use crate::model::{Code, Layer, Record, RecordId, Slot};
use std::collections::BTreeSet;

/// 2010, before the first region file. An earlier time in a damaged header is not one.
const EARLIEST_TIME: i64 = 1_262_304_000_000;
/// The end of signed 32-bit seconds, for when the present is unknown.
const LATEST_TIME: i64 = i32::MAX as i64 * 1000;
const DAY: i64 = 86_400_000;
/// Disks overwrite in units of this many bytes.
const DISK_SECTOR: usize = 512;

pub(super) struct Table {
    lost_layers: Vec<Layer>,
    /// The indexes whose entries lie in a part of the table that was overwritten.
    overwritten: BTreeSet<u32>,
    /// The table is from another time, or another region, than the data.
    pub is_stale: bool,
}

impl Table {
    pub(super) fn of(candidates: &Candidates) -> Self {
        let region = candidates.region;
        let container = region.container().ok();
        let container = container.as_deref();
        let layers = region.all_records().map(|(_, record)| record.layer).chain(Layer::KNOWN);
        let mut lost_layers: Vec<_> = layers.collect::<BTreeSet<_>>().into_iter().collect();
        lost_layers.retain(|&layer| container.is_some_and(|container| container.table_is_lost(region, layer)));
        let garbage = region.layout.findings.iter().find(|finding| finding.code == Code::GarbageHeader);
        let overwritten = garbage.map_or(0..0, |finding| {
            finding.range.start / DISK_SECTOR * DISK_SECTOR..finding.range.end.next_multiple_of(DISK_SECTOR)
        });
        let is_overwritten = |&index: &u32| {
            let offset = container.and_then(|container| {
                container.entry_offset(region, Slot { layer: region.layout.layer.unwrap_or_default(), index })
            });
            offset.is_some_and(|offset| overwritten.contains(&offset))
        };
        let overwritten = (0..region.layout.geometry.grid.iter().product()).filter(is_overwritten).collect();
        let astray =
            region.layout.records.iter().enumerate().filter(|&(index, _)| is_astray(candidates, index)).count();
        Self { lost_layers, overwritten, is_stale: astray > 2 && 4 * astray >= region.layout.records.len() }
    }

    /// Whether the slot's entry is not what any writer put there.
    pub(super) fn is_lost(&self, slot: Slot) -> bool {
        self.lost_layers.contains(&slot.layer) || self.overwritten.contains(&slot.index)
    }

    pub(super) fn is_partly_lost(&self) -> bool {
        !self.lost_layers.is_empty() || !self.overwritten.is_empty()
    }

    /// Whether an empty slot was emptied on purpose, and a listed record is the latest, as far as anyone can tell.
    pub(super) fn speaks_for(&self, slot: Slot) -> bool {
        !self.is_stale && !self.is_lost(slot)
    }
}

/// Whether an entry lands on something other than its chunk, in a way that no damage to that chunk explains.
fn is_astray(candidates: &Candidates, index: usize) -> bool {
    let region = candidates.region;
    let entry = &region.layout.records[index];
    let Some(slot) = entry.slot().filter(|_| !entry.external && !entry.claim.is_empty()) else { return false };
    let mut copies = candidates.of_slot(slot).iter();
    let is_right = copies.any(|copy| copy.id == RecordId::Live(index) || has_slipped(region, entry, copy.record));
    let is_own_and_broken = entry.stream.is_some() && !entry.best().state.is_whole();
    !is_right && !is_own_and_broken && !starts_with_zeros(region, entry) && candidates.stranded(slot).is_none()
}

/// Whether `copy` is the record that an entry means, a few bytes from its place.
pub(super) fn has_slipped(region: &Region, entry: &Record, copy: &Record) -> bool {
    slip(region, entry, copy).is_some()
}

/// How many bytes such a record lies from its place.
pub(super) fn slip(region: &Region, entry: &Record, copy: &Record) -> Option<u64> {
    let geometry = &region.layout.geometry;
    let distance = geometry.offset(entry.sector).abs_diff(copy.claim.start as u64);
    (region.is_stray(copy) && distance < geometry.sector_size as u64).then_some(distance)
}

/// Whether an entry's first sector is all zeros. No save leaves that, so the data is damaged, not the entry.
pub(super) fn starts_with_zeros(region: &Region, entry: &Record) -> bool {
    is_zero(&region.bytes()[region.layout.geometry.bytes(entry.sector, 1, region.bytes().len())])
}

/// Whether a game could have written this time. `now` is 0 when unknown.
pub(super) fn is_plausible(time: i64, now: i64) -> bool {
    (EARLIEST_TIME..=if now == 0 { LATEST_TIME } else { now.saturating_add(DAY) }).contains(&time)
}
