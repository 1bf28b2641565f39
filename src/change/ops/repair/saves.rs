//! What a damaged record still reveals about the save that it held.

use super::candidates::Candidate;
use crate::change::notices::Gap;
use crate::codec::Codec;
use crate::formats::Region;
use crate::game::chunk::Chunk;
use crate::model::{Record, Save};

/// Chunks written this close together come from one autosave, and share its game time.
const ONE_AUTOSAVE: u64 = 5 * 60_000;
const DAY: i64 = 86_400_000;

pub(super) struct DamagedSave<'a> {
    region: &'a Region,
    record: &'a Record,
    /// The save's times, as far as they can be read before the fault.
    save: Save,
}

/// The length of a zlib or gzip stream and its last eight bytes, which hold its checksum.
pub(crate) fn ending(region: &Region, record: &Record) -> Option<(usize, u32)> {
    let stream = record.stream.as_ref()?.bytes(&region.input);
    let from_end = match record.codec? {
        Codec::Zlib => 4,
        Codec::Gzip => 8,
        _ => return None,
    };
    Some((stream.len(), crate::bytes::ByteOrder::Big.u32(stream, stream.len().checked_sub(from_end)?)?))
}

impl<'a> DamagedSave<'a> {
    pub(super) fn of(region: &'a Region, record: &'a Record) -> Self {
        let tree = region.tree(record);
        let chunk = tree.as_ref().and_then(Chunk::of);
        let (ticks, data_version) = (chunk.and_then(Chunk::last_update), chunk.and_then(Chunk::data_version));
        Self { region, record, save: Save { ticks, data_version, ..region.save_of(record) } }
    }

    /// Whether a sound copy is of this very save.
    pub(super) fn is_held_by(&self, copy: Candidate) -> bool {
        let is_same_time = self.record.time.is_some() && self.record.time == copy.record.time;
        // Entities and poi have no tick, so the stream itself must tell.
        let ours = ending(self.region, self.record);
        let is_same_stream = ours.is_some() && ours == ending(copy.region, copy.record);
        let is_same_entry =
            is_same_time && copy.record.last_update().is_none() && self.record.stored_bytes == copy.record.stored_bytes;
        self.save.is_same(copy.save()) || is_same_stream || is_same_entry
    }

    /// How much older a copy in the same file is.
    pub(super) fn gap_to(&self, copy: Candidate) -> Gap {
        let Some(then) = copy.save().clock() else { return Gap::Unknown };
        let region = self.region;
        let since = |now: i64| now.saturating_sub(then);
        let sound = || region.layout.records.iter().filter(|record| !record.damaged);
        let newest = sound().filter_map(|record| region.save_of(record).clock()).max().unwrap_or(then).max(then);
        let is_plausible = |now: &i64| (then..=newest.saturating_add(DAY)).contains(now);
        if region.stamps_records() {
            return self.record.time.map_or(Gap::BeforeNewestChunk(since(newest)), |now| Gap::Clock(since(now)));
        }
        if let Some(now) = self.save.clock().filter(is_plausible) {
            return Gap::PlayTime(since(now));
        }
        let apart =
            |other: &&Record| Some(other.time?.abs_diff(self.record.time?)).filter(|&apart| apart <= ONE_AUTOSAVE);
        let neighbour = sound().filter(|other| apart(other).is_some()).min_by_key(apart);
        match neighbour.and_then(|record| region.save_of(record).clock()).filter(is_plausible) {
            Some(now) => Gap::AboutPlayTime(since(now)),
            None => Gap::BeforeNewestChunk(since(newest)),
        }
    }
}
