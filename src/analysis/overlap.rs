//! Sectors that are claimed twice.

use crate::formats::Region;
use crate::model::Code;
use std::collections::BTreeMap;
use std::ops::Range;

/// Blames each record once, naming one thing that it overlaps.
pub(super) fn find(region: &mut Region) {
    let records = region.layout.records.iter().enumerate().map(|(index, record)| (record.claim.clone(), Some(index)));
    let headers = region.layout.headers.iter().map(|range| (range.clone(), None));
    let mut claims: Vec<(Range<usize>, Option<usize>)> =
        records.chain(headers).filter(|(range, _)| !range.is_empty()).collect();
    claims.sort_by_key(|(range, _)| range.start);

    let mut partners = BTreeMap::new();
    let mut furthest = (0..0, None);
    for claim in claims {
        let shared = claim.0.start..claim.0.end.min(furthest.0.end);
        if !shared.is_empty() {
            for (one, other) in [(claim.1, furthest.1), (furthest.1, claim.1)] {
                one.map(|record| partners.entry(record).or_insert((other, shared.clone())));
            }
        }
        if claim.0.end > furthest.0.end {
            furthest = claim;
        }
    }
    for (record, (other, shared)) in partners {
        let slot = other.and_then(|index| region.layout.records[index].slot());
        let other = slot.map_or("a table".into(), |slot| region.label(slot));
        let sector = region.layout.geometry.sectors_in(shared.start);
        region.layout.blame(record, Code::Overlap.at(shared, format!("It shares sector {sector} with {other}.")));
    }
}
