//! What a rollback, an edit or a deletion must wipe. When Paper or a SectorFile server rebuilds a header,
//! it takes the newest copy that it finds, which would undo the change.

use super::draft::{Draft, Fill};
use crate::analysis::position;
use crate::formats::Region;
use crate::model::{Record, Save, Slot};
use std::ops::Range;

/// The slot to which a rebuild would give a record.
pub(crate) fn claimed_slot(region: &Region, record: &Record) -> Option<Slot> {
    position::own_slot(region, record).or(record.slot()).filter(|_| record.state.is_whole())
}

/// Whether a rebuild might prefer `rival` to what its slot holds.
pub(crate) fn may_win(rival: Save, held: Option<Save>) -> bool {
    held.is_none_or(|held| !rival.is_surely_before(held))
}

/// When the data that a slot ends up with was saved. `None` if it ends up empty.
fn outcome(draft: &Draft, base: &Region, slot: Slot) -> Option<Save> {
    match draft.fills.get(&slot) {
        None => base.live(slot).map(|live| base.save_of(live)),
        Some(Fill::Nothing { .. }) => None,
        Some(fill) => {
            let ticks = fill.content().and_then(|content| content.last_update);
            Some(Save { ticks, ..Save::dated(Some(fill.time())) })
        }
    }
}

/// Whether a record of the old file is the replaced one of an overruled slot, or could win against its successor.
pub(crate) fn is_overruled(draft: &Draft, base: &Region, record: &Record) -> bool {
    claimed_slot(base, record).filter(|slot| draft.overruled.contains(slot)).is_some_and(|slot| {
        match base.live(slot).is_some_and(|live| std::ptr::eq(live.best(), record)) {
            true => draft.fills.contains_key(&slot),
            false => may_win(base.save_of(record), outcome(draft, base, slot)),
        }
    })
}

fn used_bytes(record: &Record) -> Range<usize> {
    record.claim.start..record.inline_range().map_or(record.claim.start, |stream| stream.end)
}

/// The bytes to wipe. Those that a `staying` record uses are spared.
pub(crate) fn ranges(draft: &Draft, base: &Region, staying: &[&Record]) -> Vec<Range<usize>> {
    if draft.overruled.is_empty() {
        return Vec::new();
    }
    let spared: Vec<_> = staying.iter().map(|record| used_bytes(record.best())).collect();
    let is_free = |range: &Range<usize>| !spared.iter().any(|used| used.start < range.end && range.start < used.end);
    let records = base.all_records().map(|(_, record)| record.best());
    records.filter(|record| is_overruled(draft, base, record)).map(used_bytes).filter(is_free).collect()
}
