//! The facts about one slot: its entry, its candidates, and which of them is its own.

use super::candidates::{Candidate, Candidates, Grade};
use super::rank::Latest;
use super::saves::DamagedSave;
use super::table::{Table, has_slipped, is_plausible, starts_with_zeros};
use crate::codec::Codec;
use crate::formats::Region;
use crate::formats::anvil::record::CUSTOM;
use crate::formats::container::Container;
use crate::model::{Code, Finding, Layer, Record, RecordId, Severity, Slot, State};
use std::cmp::Ordering;
use std::collections::BTreeSet;

/// A file's copies, and how far its table can be believed.
pub(super) struct FileCopies<'a> {
    pub candidates: Candidates<'a>,
    pub table: Table,
}

impl<'a> FileCopies<'a> {
    pub(super) fn of(source: usize, region: &'a Region) -> Self {
        let candidates = Candidates::of(source, region);
        Self { table: Table::of(&candidates), candidates }
    }

    /// What a backup has for a slot. Where its own table is right, its old and deleted copies do not count.
    pub(super) fn backed_up(&self, slot: Slot) -> Vec<Candidate<'a>> {
        let is_sound = |copy: &Candidate| copy.grade() == Grade::Sound;
        match self.candidates.listed(slot).filter(is_sound) {
            Some(listed) if self.table.speaks_for(slot) => vec![listed],
            None if self.table.speaks_for(slot) && self.candidates.region.live(slot).is_none() => Vec::new(),
            _ => self.candidates.of_slot(slot).iter().copied().filter(is_sound).collect(),
        }
    }
}

/// All the facts that a repair decides from.
pub(super) struct Evidence<'a> {
    pub region: &'a Region,
    pub container: &'a dyn Container,
    pub file: FileCopies<'a>,
    pub backups: Vec<FileCopies<'a>>,
    pub now: i64,
    /// The file lists nothing, and the user wants its chunks back.
    pub refills: bool,
    /// The table indexes of whole chunks under a long run of zeroed entries.
    pub zeroed: BTreeSet<u32>,
    /// Every time in the header is one that a game could have written, whatever became of the entries.
    pub times_survive: bool,
}

pub(super) fn times_survive(region: &Region, container: &dyn Container, now: i64) -> bool {
    let slots = (0..region.layout.geometry.grid.iter().product()).map(|index| Slot { layer: Layer::BLOCK, index });
    slots
        .map(|slot| container.header_time(region, slot))
        .all(|time| time.is_some_and(|time| time == 0 || is_plausible(time, now)))
}

pub(super) struct Case<'a, 'e> {
    pub evidence: &'e Evidence<'a>,
    pub region: &'a Region,
    pub slot: Slot,
    pub id: Option<RecordId>,
    pub entry: Option<&'a Record>,
    /// The file's, then each backup's.
    pub candidates: Vec<Candidate<'a>>,
}

impl<'a, 'e> Case<'a, 'e> {
    pub(super) fn of(evidence: &'e Evidence<'a>, slot: Slot) -> Self {
        let region = evidence.region;
        let mut candidates = evidence.file.candidates.of_slot(slot).to_vec();
        candidates.extend(evidence.backups.iter().flat_map(|backup| backup.backed_up(slot)));
        let id = region.layout.find(slot).map(RecordId::Live);
        Self { evidence, region, slot, id, entry: region.live(slot), candidates }
    }

    pub(super) fn table(&self) -> &'e Table {
        &self.evidence.file.table
    }

    pub(super) fn in_file(&self) -> &'e [Candidate<'a>] {
        self.evidence.file.candidates.of_slot(self.slot)
    }

    pub(super) fn latest(&self) -> Latest<'a> {
        let listed = self.evidence.file.candidates.listed(self.slot);
        let own = listed.or_else(|| self.presumed_own());
        let is_another_chunks = self.has(Code::WrongPosition) || self.has(Code::Overlap);
        let damaged = match own {
            Some(own) if own.record.state.loads() && own.grade() != Grade::Doubtful => None,
            // A salvaged record has lost its entry's time.
            Some(own) => {
                Some(self.entry.filter(|entry| listed.is_some() && entry.salvage.is_none()).unwrap_or(own.record))
            }
            None => self.entry.filter(|entry| entry.stream.is_some() && !is_another_chunks),
        };
        Latest { own, save: damaged.map(|record| DamagedSave::of(self.region, record)) }
    }

    /// Where the entry tells nothing, the newest copy in the file is the slot's own, unless a backup is newer still.
    fn presumed_own(&self) -> Option<Candidate<'a>> {
        let newest = self.in_file().iter().copied().find(|copy| copy.grade() != Grade::Broken)?;
        let is_newer = |other: &Candidate| other.is_backup() && other.compare(newest) == Some(Ordering::Greater);
        (!self.led_to_a_later_save(newest) && !self.candidates.iter().any(is_newer)).then_some(newest)
    }

    /// Whether the entry may have led to a later save than `copy`, now destroyed, rather than just to the wrong place.
    pub(super) fn led_to_a_later_save(&self, copy: Candidate) -> bool {
        let Some(entry) = self.entry else { return false };
        if copy.entry.is_some() && copy.entry != Some(self.slot) {
            return self.evidence.file.candidates.listed(self.slot).is_some();
        }
        if self.table().is_lost(self.slot) && !self.evidence.container.table_is_proven(self.region, self.slot.layer) {
            return self.evidence.file.candidates.listed(self.slot).is_some();
        }
        if self.region.is_stray(copy.record) {
            return !has_slipped(self.region, entry, copy.record);
        }
        match &entry.stream {
            _ if entry.external && !entry.misframed => true,
            Some(_) => !self.has(Code::WrongPosition),
            None if entry.claim.is_empty() => self.cause() == Some(Code::Truncated),
            None => starts_with_zeros(self.region, entry) || !(self.table().is_stale || self.has(Code::Overlap)),
        }
    }

    /// Whether the slot is empty on purpose, as far as anyone can tell.
    pub(super) fn is_deleted(&self) -> bool {
        let is_pointed_at = self.in_file().iter().any(|copy| copy.entry.is_some());
        self.entry.is_none() && self.table().speaks_for(self.slot) && !is_pointed_at
    }

    /// Whether the entry leads to a record that we cannot read but have no reason to doubt.
    pub(super) fn is_unread(&self) -> bool {
        self.entry.is_some_and(|entry| entry.state == State::Unverified || self.is_in_a_mods_codec(entry))
    }

    /// Whether an unknown codec is a mod's: not if the stream is plainly the game's own, or the prefix has shifted.
    fn is_in_a_mods_codec(&self, entry: &Record) -> bool {
        let is_the_games = entry.salvage.as_ref().is_some_and(|salvage| salvage.codec != Some(Codec::Zstd));
        let has_shifted = |copy: &Candidate| {
            let claim = &copy.record.claim;
            let is_wrapped =
                entry.inline_range().is_some_and(|stream| stream.start <= claim.start && claim.end <= stream.end);
            has_slipped(self.region, entry, copy.record) && !is_wrapped
        };
        entry.state == State::Opaque
            && (entry.codec_id == Some(CUSTOM) || !is_the_games)
            && !self.in_file().iter().any(has_shifted)
    }

    /// Whether the record is in a side file that may be safe on disk.
    pub(super) fn is_unseen(&self) -> bool {
        // One wrong bit can make a whole record look like a stub.
        let is_false_stub =
            |entry: &Record| entry.misframed && self.in_file().iter().any(|copy| copy.record.state.is_whole());
        // The side files of a renamed region still have their old names, so they were not looked for.
        self.entry.is_some_and(|entry| entry.state == State::Absent && !is_false_stub(entry))
            && (!self.region.input.whole_folder || self.region.has_finding(Code::NameMismatch))
    }

    /// Whether the entry leads to a record of its own that passes its checksum, whatever it holds.
    pub(super) fn checksum_holds(&self) -> bool {
        self.entry.is_some_and(|entry| {
            let is_summed =
                entry.decoded_bytes.is_some() && entry.codec.is_some_and(|codec| Codec::SUMMED.contains(&codec));
            let is_hashed = self.region.reader.hash_matches(&self.region.input, entry) == Some(true);
            (is_summed || is_hashed) && !entry.best().state.is_whole() && !self.has(Code::WrongPosition)
        })
    }

    /// Whether the entry itself is noise, so that clearing it loses no chunk that we know of.
    pub(super) fn is_noise(&self) -> bool {
        let Some(entry) = self.entry else { return false };
        let is_under_destroyed_header = matches!(self.cause(), Some(Code::GarbageHeader | Code::HeaderChecksum));
        // A table that lies apart from its header can outlive it.
        let is_vouched = self.evidence.container.table_is_proven(self.region, self.slot.layer)
            || (self.evidence.container.shape().roaming_tables > 0
                && entry.claim.is_empty()
                && self.region.has_finding(Code::Truncated));
        let leads_to_no_damaged_record = entry.stream.is_none() || entry.best().state.is_whole();
        is_under_destroyed_header && !is_vouched && !self.was_saved() && !entry.external && leads_to_no_damaged_record
    }

    /// Whether a time that outlived the slot's entry shows that it held terrain. Other layers empty all the time.
    pub(super) fn was_saved(&self) -> bool {
        let time = self.evidence.container.header_time(self.region, self.slot);
        self.evidence.times_survive && self.slot.layer == Layer::BLOCK && time.is_some_and(|time| time != 0)
    }

    /// The write time for a candidate in this slot.
    pub(super) fn time_for(&self, candidate: Candidate) -> i64 {
        let now = self.evidence.now;
        let is_intact = self.entry.is_some_and(|entry| entry.state.is_whole());
        match self.evidence.container.header_time(self.region, self.slot) {
            _ if candidate.is_backup() => self.region.time_of_new(self.slot, now),
            Some(time) if is_intact || is_plausible(time, now) => time,
            Some(_) => now,
            None => candidate.record.time.unwrap_or(now),
        }
    }

    fn errors(&self) -> impl Iterator<Item = &'a Finding> + use<'a> {
        self.region.findings_of(self.id).filter(|finding| finding.code.severity() == Severity::Error)
    }

    pub(super) fn has(&self, code: Code) -> bool {
        self.errors().any(|finding| finding.code == code)
    }

    fn cause(&self) -> Option<Code> {
        self.errors().next().map(|finding| finding.cause)
    }

    /// What is wrong with the entry, in the words of its worst finding.
    pub(super) fn reason(&self) -> String {
        let worst = self.errors().min_by_key(|finding| finding.code == Code::Overlap);
        worst.map_or(String::new(), |finding| finding.message.clone())
    }
}
