//! Every copy of each chunk in one file, newest first.

use crate::analysis::position::{self, stated};
use crate::change::notices::Whereabouts;
use crate::chunk::version;
use crate::formats::Region;
use crate::model::{Position, Record, RecordId, Slot, State};
use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(super) const MILLISECONDS_A_TICK: i64 = 50;

/// How good a copy's data is, wherever it lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grade {
    Sound,
    /// It is as it was written, but the game or we cannot use it: too deep, a raw string, a mod's codec.
    Refused,
    /// Its tree is whole, and its checksum fails.
    Doubtful,
    /// Its bytes are known to have changed, or do not decode.
    Broken,
}

/// A record that could go in a slot.
#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    /// 0 for the file being repaired, and then each backup.
    pub source: usize,
    pub region: &'a Region,
    pub id: RecordId,
    pub record: &'a Record,
    /// The slot whose entry points at it.
    pub entry: Option<Slot>,
}

impl<'a> Candidate<'a> {
    pub(super) fn is_backup(self) -> bool {
        self.source > 0
    }

    pub(super) fn is(self, other: Self) -> bool {
        std::ptr::eq(self.record, other.record)
    }

    pub(super) fn grade(self) -> Grade {
        let is_refused = self.record.content.as_ref().is_some_and(|content| {
            content.too_deep_at.is_some()
                || content.misfit.is_some()
                || (content.raw_string_at.is_some() && version::is_from_java(content))
        });
        match self.record.state {
            State::Sound | State::Unterminated if !is_refused => Grade::Sound,
            State::Sound | State::Unterminated | State::Opaque => Grade::Refused,
            State::BadChecksum => Grade::Doubtful,
            _ => Grade::Broken,
        }
    }

    pub(super) fn stream(self) -> &'a [u8] {
        self.record.stream.as_ref().map_or(&[], |stream| stream.bytes(&self.region.input))
    }

    pub(super) fn age(self) -> Option<i64> {
        age(self.region, self.record)
    }

    pub(super) fn whereabouts(self) -> Whereabouts {
        if self.record.external {
            Whereabouts::SideFile
        } else if self.region.is_stray(self.record) {
            Whereabouts::OffItsSectors { byte: self.record.claim.start }
        } else {
            Whereabouts::Sector(self.record.sector)
        }
    }
}

pub(super) fn stamps_records(region: &Region) -> bool {
    region.layout.format.container().is_ok_and(|container| container.shape().stamps_records)
}

/// What orders the copies in one file, as milliseconds: the write time where records have one, else `LastUpdate`.
pub(super) fn age(region: &Region, record: &Record) -> Option<i64> {
    match stamps_records(region) {
        true => record.time,
        false => record.last_update().map(|ticks| ticks.saturating_mul(MILLISECONDS_A_TICK)),
    }
}

pub(super) struct Candidates<'a> {
    source: usize,
    pub region: &'a Region,
    /// The position that a converter's bug wrote into many chunks.
    bogus: Option<Position>,
    by_slot: BTreeMap<Slot, Vec<Candidate<'a>>>,
    /// Whole orphans that do not say where in this region they belong.
    pub unplaced: usize,
}

impl<'a> Candidates<'a> {
    pub(super) fn of(source: usize, region: &'a Region) -> Self {
        let bogus = position::stated_by_many(region);
        let mut all = Self { source, region, bogus, by_slot: BTreeMap::new(), unplaced: 0 };
        for (id, listed) in region.all_records() {
            let (entry, record) = (listed.slot().filter(|_| matches!(id, RecordId::Live(_))), listed.best());
            if entry.is_some() && !record.state.is_whole() {
                continue;
            }
            match all.destination(record, entry) {
                Some(slot) => {
                    all.by_slot.entry(slot).or_default().push(Candidate { source, region, id, record, entry })
                }
                None => all.unplaced += usize::from(entry.is_none()),
            }
        }
        // On a tie a SectorFile server takes the lower sector and Paper the higher. Both prefer inline.
        let direction = if stamps_records(region) { -1 } else { 1 };
        for (&slot, list) in &mut all.by_slot {
            list.sort_by_cached_key(|&candidate| {
                let Candidate { record, entry, .. } = candidate;
                // Upgrading a world rewrites its chunks and keeps their `LastUpdate`.
                let version = record.content.as_ref().and_then(|content| content.data_version);
                let place = (!record.external, direction * i64::from(record.sector));
                Reverse((candidate.age(), entry == Some(slot), version, record.state.loads(), place))
            });
        }
        all
    }

    /// A record's own position beats its framing and the table, unless a converter wrote it.
    fn destination(&self, record: &Record, entry: Option<Slot>) -> Option<Slot> {
        let framed = record.slot();
        match stated(record) {
            Some(position) if Some(position) != self.bogus => {
                let layer = framed.or(entry).map_or(record.layer, |slot| slot.layer);
                position::own_slot_in(self.region, record, layer).or(framed.filter(|_| entry.is_none()))
            }
            _ => framed.or(entry),
        }
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.by_slot.keys().copied()
    }

    pub(super) fn of_slot(&self, slot: Slot) -> &[Candidate<'a>] {
        self.by_slot.get(&slot).map_or(&[], Vec::as_slice)
    }

    /// The whole record of this slot that the slot's entry points at.
    pub(super) fn listed(&self, slot: Slot) -> Option<Candidate<'a>> {
        self.of_slot(slot).iter().copied().find(|candidate| candidate.entry == Some(slot))
    }

    /// A whole record that an entry points at, and that has no place in this file.
    pub(super) fn stranded(&self, slot: Slot) -> Option<Candidate<'a>> {
        let (source, region) = (self.source, self.region);
        let index = region.layout.find(slot)?;
        let record = region.layout.records[index].best();
        let is_stranded = record.state.is_whole() && self.destination(record, Some(slot)).is_none();
        is_stranded.then_some(Candidate { source, region, id: RecordId::Live(index), record, entry: Some(slot) })
    }
}
