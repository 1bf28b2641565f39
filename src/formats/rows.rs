//! The header rows that every format with a table has.

use super::Region;
use crate::model::{HeaderRow, Slot};
use crate::words::{count, number};

/// A field of a table, labelled by its index and chunk.
pub(crate) fn of_slot(region: &Region, slot: Slot, offset: usize, meaning: Option<String>) -> HeaderRow {
    let label = format!("#{} {}", slot.index, region.label(slot));
    let empty = meaning.is_none();
    HeaderRow { empty, ..HeaderRow::new(offset, 4, label, meaning.unwrap_or_else(|| "empty".into())) }
}

/// A four-byte location entry.
pub(crate) fn location(region: &Region, slot: Slot, offset: usize) -> HeaderRow {
    let meaning = region.live(slot).map(|record| match record.sectors {
        0 if record.external => "in a side file".to_owned(),
        sectors => format!("sector {}, {}", number(record.sector), count(sectors as usize, "sector")),
    });
    HeaderRow { slot: Some(slot), ..of_slot(region, slot, offset, meaning) }
}
