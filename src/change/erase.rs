//! What a rollback, an edit or a deletion must wipe. When Paper or a SectorFile server rebuilds a header,
//! it takes the newest copy that it finds, which would undo the change.

use super::draft::{Draft, Fill};
use crate::analysis::position;
use crate::formats::Region;
use crate::model::{Record, Slot};
use std::ops::Range;

/// When the data that a slot ends up with was saved.
#[derive(Clone, Copy)]
pub(super) struct Saved {
    pub last_update: Option<i64>,
    pub time: Option<i64>,
}

/// The slot to which a rebuild would give a record.
pub(super) fn claimed_slot(region: &Region, record: &Record) -> Option<Slot> {
    position::own_slot(region, record).or(record.slot()).filter(|_| record.state.is_whole())
}

/// Whether a rebuild might prefer `rival` to what its slot holds.
pub(super) fn may_win(rival: &Record, held: Option<Saved>) -> bool {
    let Some(held) = held else { return true };
    let is_earlier = rival.last_update().zip(held.last_update).is_some_and(|(theirs, ours)| theirs < ours);
    !is_earlier || rival.time.zip(held.time).is_some_and(|(theirs, ours)| theirs >= ours)
}

fn saved(fill: &Fill) -> Option<Saved> {
    let last_update = fill.content().and_then(|content| content.last_update);
    (!matches!(fill, Fill::Nothing { .. })).then(|| Saved { last_update, time: Some(fill.time()) })
}

/// Whether a record of the old file is the replaced one of an overruled slot, or could win against its successor.
pub(super) fn is_overruled(draft: &Draft, base: &Region, record: &Record) -> bool {
    claimed_slot(base, record).filter(|slot| draft.overruled.contains(slot)).is_some_and(|slot| {
        let is_replaced = base.live(slot).is_some_and(|live| std::ptr::eq(live.best(), record));
        is_replaced || may_win(record, draft.fills.get(&slot).and_then(saved))
    })
}

fn used_bytes(record: &Record) -> Range<usize> {
    record.claim.start..record.inline_range().map_or(record.claim.start, |stream| stream.end)
}

/// The bytes to wipe. Those that a `staying` record uses are spared.
pub(super) fn ranges(draft: &Draft, base: &Region, staying: &[&Record]) -> Vec<Range<usize>> {
    if draft.overruled.is_empty() {
        return Vec::new();
    }
    let spared: Vec<_> = staying.iter().map(|record| used_bytes(record.best())).collect();
    let is_free = |range: &Range<usize>| !spared.iter().any(|used| used.start < range.end && range.start < used.end);
    let records = base.all_records().map(|(_, record)| record.best());
    records.filter(|record| is_overruled(draft, base, record)).map(used_bytes).filter(is_free).collect()
}
