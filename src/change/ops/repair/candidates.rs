//! Every copy of each chunk in one file, newest first.

use crate::analysis::position::{self, stated};
use crate::change::notices::CopyLocation;
use crate::formats::Region;
use crate::game::version;
use crate::model::{Position, Record, RecordId, Save, Slot, State};
use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

/// How good a copy's data is, wherever it lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grade {
    Sound,
    /// Intact, but unusable by the game or by us: nested too deep, a raw string, or a mod's codec.
    Refused,
    /// The tree is whole, but the checksum fails.
    Doubtful,
    /// The bytes are known to have changed, or do not decode.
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
            // The checksum is its Linear bucket's, or the one in a libclod header.
            State::Sound | State::Unterminated if self.region.fails_checksum(self.record) => Grade::Doubtful,
            State::Sound | State::Unterminated if !is_refused => Grade::Sound,
            State::Sound | State::Unterminated | State::Opaque => Grade::Refused,
            State::BadChecksum => Grade::Doubtful,
            _ => Grade::Broken,
        }
    }

    pub(super) fn stream(self) -> &'a [u8] {
        self.record.stream.as_ref().map_or(&[], |stream| stream.bytes(&self.region.input))
    }

    pub(super) fn save(self) -> Save {
        self.region.save_of(self.record)
    }

    /// Which of two copies was saved later. `None` where nothing orders them.
    pub(super) fn compare(self, other: Self) -> Option<Ordering> {
        let (ours, theirs) = (self.save(), other.save());
        if self.source == other.source { ours.compare_in_file(theirs) } else { ours.compare(theirs) }
    }

    pub(super) fn location(self) -> CopyLocation {
        if self.record.external {
            CopyLocation::SideFile
        } else if self.region.is_stray(self.record) {
            CopyLocation::OffItsSectors { byte: self.record.claim.start }
        } else {
            CopyLocation::Sector(self.record.sector)
        }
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
        for (&slot, list) in &mut all.by_slot {
            // Of two copies in neighbouring sectors that have both slipped, the entry means the nearer.
            let slip = |copy: &Candidate| super::table::slip(region, region.live(slot)?, copy.record);
            let least = list.iter().filter_map(slip).min();
            let is_listed = |copy: &Candidate| copy.entry == Some(slot) || (least.is_some() && slip(copy) == least);
            list.sort_by_cached_key(|copy| Reverse(copy.save().sort_key(copy.record, is_listed(copy))));
        }
        all
    }

    /// The slot that a record belongs in. Its position beats its framing and the table, unless a converter wrote it.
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
