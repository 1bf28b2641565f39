//! The numbers by which the page names records.

use crate::formats::Region;
use crate::model::RecordId;

/// The page numbers table entries first and orphans after them.
pub(crate) fn number_of(region: &Region, id: RecordId) -> usize {
    match id {
        RecordId::Live(index) => index,
        RecordId::Orphan(index) => region.layout.records.len() + index,
    }
}

/// A header that is a tree is numbered after the orphans.
pub(crate) fn header_number(region: &Region) -> usize {
    region.layout.records.len() + region.orphans.len()
}

pub(crate) fn id_of(region: &Region, number: usize) -> RecordId {
    number.checked_sub(region.layout.records.len()).map_or(RecordId::Live(number), RecordId::Orphan)
}
