//! The copies in free space that are more than old saves: newer ones, ones from before a reset, and the only ones.

use crate::formats::Region;
use crate::model::save::was_reset;
use crate::model::{Code, Finding, Format, Layer, Record, RecordId, Slot, Trust};
use crate::words::{count, duration};
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// The entries in one sector of a disk, which is what a crash or a failing disk wipes.
const ENTRIES_A_DISK_SECTOR: u32 = 128;
/// Fewer unlisted chunks in such sectors are as likely to have been deleted.
const CHUNKS_IN_WIPED_SECTORS: usize = 8;
/// An area that someone deletes rarely spans the region, so it leaves no longer run than this.
const CHUNKS_A_ROW: usize = 32;

/// What a whole record that no entry points to is to its slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(crate) enum CopyKind {
    /// The slot has no sound record.
    Only,
    Newer,
    /// An earlier save, of a chunk that has since been generated afresh.
    BeforeReset,
    /// The game unlists an entity or poi chunk when it empties.
    Emptied,
    /// Its format gives records no position.
    Unplaced,
    Outdated,
}

pub(crate) fn kind_of(region: &Region, orphan: &Record) -> CopyKind {
    if region.layout.format == Format::Vxr {
        return CopyKind::Unplaced;
    }
    let Some(live) = orphan.slot().and_then(|slot| region.live(slot)) else {
        let is_emptied = orphan.layer != Layer::BLOCK && region.is_healthy();
        return if is_emptied { CopyKind::Emptied } else { CopyKind::Only };
    };
    if live.damaged {
        return CopyKind::Only;
    }
    let is_comparable = orphan.state.loads() && live.state.loads();
    let (theirs, ours) = (region.save_of(orphan), region.save_of(live));
    match theirs.compare_in_file(ours) {
        Some(Ordering::Greater) if is_comparable && theirs.clock() > ours.clock() => CopyKind::Newer,
        _ if is_comparable && was_reset(live, orphan) => CopyKind::BeforeReset,
        _ => CopyKind::Outdated,
    }
}

/// The latest copy of this kind for each slot that has one, by its position among the orphans.
pub(crate) fn latest_copies(region: &Region, kind: CopyKind) -> Vec<(Slot, usize)> {
    let of_kind = region.orphans.iter().enumerate().filter(|(_, orphan)| kind_of(region, orphan) == kind);
    let mut copies: Vec<_> = of_kind.filter_map(|(index, orphan)| Some((orphan.slot()?, index))).collect();
    copies.sort_by_cached_key(|&(slot, index)| {
        let orphan = &region.orphans[index];
        (slot, std::cmp::Reverse(region.save_of(orphan).sort_key(orphan, false)))
    });
    copies.dedup_by_key(|&mut (slot, _)| slot);
    copies
}

/// The table indexes of whole terrain chunks whose entries lie in a long run of zeros. A table with a hash has none.
pub(crate) fn under_zeroed_entries(region: &Region) -> BTreeSet<u32> {
    let mut found = BTreeSet::new();
    if region.layout.layer != Some(Layer::BLOCK) || !region.layout.format.is_on_a_map() {
        return found;
    }
    let whole = region.orphans.iter().filter(|orphan| orphan.state.loads() && !orphan.external);
    let whole: BTreeSet<u32> = whole.filter_map(|orphan| orphan.index).collect();
    let listed = region.layout.records.iter().filter_map(|record| record.index);
    let mut start: u32 = 0;
    for end in listed.chain([crate::model::area::SLOTS]) {
        let first_sector = start.next_multiple_of(ENTRIES_A_DISK_SECTOR);
        let in_sectors = whole.range(first_sector..first_sector.max(end - end % ENTRIES_A_DISK_SECTOR)).count();
        if in_sectors >= CHUNKS_IN_WIPED_SECTORS || whole.range(start..end).count() > CHUNKS_A_ROW {
            found.extend(whole.range(start..end));
        }
        start = end + 1;
    }
    found
}

/// Adds a warning for each copy that the user must decide about. Only copies that hold their position can be told.
pub(super) fn note(region: &mut Region) {
    if !region.layout.format.is_on_a_map() || region.layout.trust == Trust::Lost {
        return;
    }
    let newer = if region.stamps_records() { Code::InterruptedWrite } else { Code::NewerCopy };
    for (kind, code) in [(CopyKind::Newer, newer), (CopyKind::BeforeReset, Code::ChunkReset)] {
        for (slot, index) in latest_copies(region, kind) {
            let Some(live) = region.live(slot) else { continue };
            let orphan = &region.orphans[index];
            let message =
                if kind == CopyKind::Newer { how_new(region, orphan, live) } else { how_lived_in(orphan, live) };
            let finding = Finding::new(code.at(orphan.claim.clone(), message), Some(RecordId::Orphan(index)));
            region.layout.findings.push(finding);
        }
    }
    let zeroed = under_zeroed_entries(region);
    if let Some((&first, &last)) = zeroed.first().zip(zeroed.last()).filter(|_| !region.layout.records.is_empty()) {
        let chunks = count(zeroed.len(), "whole chunk");
        let message = format!("A long run of its table is zeros, so it does not list {chunks} that it holds.");
        region.layout.note(Code::ZeroedEntries.at(4 * first as usize..4 * last as usize + 4, message));
    }
}

fn how_new(region: &Region, orphan: &Record, live: &Record) -> String {
    let clock = |record| region.save_of(record).clock().unwrap_or(0);
    let gap = duration(clock(orphan).saturating_sub(clock(live)));
    format!("Free space holds a save that is {gap} newer than the one in use.")
}

fn how_lived_in(orphan: &Record, live: &Record) -> String {
    let [then, now] = [orphan, live].map(|record| {
        let ticks = record.content.as_ref().and_then(|content| content.inhabited_time).unwrap_or(0);
        duration(ticks.saturating_mul(crate::model::save::MILLISECONDS_A_TICK))
    });
    format!(
        "It seems to have been reset. An earlier save in free space was inhabited for {then}, and this one for {now}."
    )
}
