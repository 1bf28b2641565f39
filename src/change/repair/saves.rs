//! What a damaged record still tells of the save that it held.

use super::candidates::{Candidate, MILLISECONDS_A_TICK, age, stamps_records};
use crate::change::notices::Gap;
use crate::codec::Codec;
use crate::formats::Region;
use crate::model::Record;

/// Chunks written this close together come from one autosave, and share its game time.
const ONE_AUTOSAVE: u64 = 5 * 60_000;
const DAY: i64 = 86_400_000;

pub(super) struct Save<'a> {
    region: &'a Region,
    record: &'a Record,
    /// As far as they can be read before the fault.
    last_update: Option<i64>,
    data_version: Option<i64>,
}

/// The length of a zlib or gzip stream and its last eight bytes, which hold its checksum.
pub(crate) fn ending(region: &Region, record: &Record) -> Option<(usize, u32)> {
    let stream = record.stream.as_ref()?.bytes(&region.input);
    let from_end = match record.codec? {
        Codec::Zlib => 4,
        Codec::Gzip => 8,
        _ => return None,
    };
    Some((stream.len(), crate::bytes::Order::Big.u32(stream, stream.len().checked_sub(from_end)?)?))
}

impl<'a> Save<'a> {
    pub(super) fn of(region: &'a Region, record: &'a Record) -> Self {
        let tree = region.tree(record);
        let root = tree.as_ref().and_then(|tree| tree.root());
        let last_update = root.and_then(|root| root.get("Level").unwrap_or(root).get("LastUpdate")?.value().integer());
        let data_version = root.and_then(|root| root.get("DataVersion")?.value().integer());
        Self { region, record, last_update, data_version }
    }

    /// Whether a sound copy is of this very save.
    pub(super) fn is_held_by(&self, copy: Candidate) -> bool {
        let version = copy.record.content.as_ref().and_then(|content| content.data_version).map(i64::from);
        let is_same_tick = self.last_update.is_some_and(|ticks| ticks != 0 && copy.record.last_update() == Some(ticks))
            && self.data_version.is_none_or(|ours| version == Some(ours));
        let is_same_time = self.record.time.is_some() && self.record.time == copy.record.time;
        let is_same_write = stamps_records(self.region) && stamps_records(copy.region) && is_same_time;
        // Entities and poi have no tick, so the stream itself must tell.
        let ours = ending(self.region, self.record);
        let is_same_stream = ours.is_some() && ours == ending(copy.region, copy.record);
        let is_same_entry =
            is_same_time && copy.record.last_update().is_none() && self.record.stored_bytes == copy.record.stored_bytes;
        is_same_tick || is_same_write || is_same_stream || is_same_entry
    }

    /// How much older a copy in the same file is.
    pub(super) fn gap_to(&self, copy: Candidate) -> Gap {
        let Some(then) = copy.age() else { return Gap::Unknown };
        let region = self.region;
        let since = |now: i64| now.saturating_sub(then);
        let sound = || region.layout.records.iter().filter(|record| !record.damaged);
        let newest = sound().filter_map(|record| age(region, record)).max().unwrap_or(then).max(then);
        let is_plausible = |now: &i64| (then..=newest.saturating_add(DAY)).contains(now);
        if stamps_records(region) {
            return self.record.time.map_or(Gap::BeforeNewestChunk(since(newest)), |now| Gap::Clock(since(now)));
        }
        if let Some(now) =
            self.last_update.and_then(|ticks| ticks.checked_mul(MILLISECONDS_A_TICK)).filter(is_plausible)
        {
            return Gap::PlayTime(since(now));
        }
        let apart =
            |other: &&Record| Some(other.time?.abs_diff(self.record.time?)).filter(|&apart| apart <= ONE_AUTOSAVE);
        let neighbour = sound().filter(|other| apart(other).is_some()).min_by_key(apart);
        match neighbour.and_then(|record| age(region, record)).filter(is_plausible) {
            Some(now) => Gap::AboutPlayTime(since(now)),
            None => Gap::BeforeNewestChunk(since(newest)),
        }
    }
}
