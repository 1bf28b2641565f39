//! Turns a slot's ranking into the steps that it is offered. The first that is ticked is taken.

use super::candidates::{Candidate, Grade};
use super::case::Case;
use super::rank::{Latest, Rank, is_guess, ranked};
use super::saves::DamagedSave;
use super::table::has_slipped;
use crate::analysis::compare::same_data;
use crate::analysis::unlisted::{self, CopyKind};
use crate::change::notices::steps::StepKind;
use crate::change::notices::{ChunkOutcome, Detail, Gap};
use crate::model::{Code, State};

#[derive(Clone, Copy)]
pub(super) enum Effect<'a> {
    Take(Candidate<'a>),
    Clear,
    /// The slot stays as it is, and the copies in free space that could take its place are wiped.
    EraseCopies,
}

pub(super) struct Offer<'a> {
    pub kind: StepKind,
    pub effect: Effect<'a>,
    pub detail: Detail,
    /// What the user is told about the chunk if this offer is taken.
    pub outcome: Option<ChunkOutcome>,
}

impl<'a> Offer<'a> {
    fn take(kind: StepKind, candidate: Candidate<'a>, detail: Detail, outcome: Option<ChunkOutcome>) -> Self {
        Self { kind, effect: Effect::Take(candidate), detail, outcome }
    }

    fn erase(kind: StepKind, detail: Detail) -> Self {
        Self { kind, effect: Effect::EraseCopies, detail, outcome: None }
    }

    fn clear(kind: StepKind, detail: Detail) -> Self {
        Self { kind, effect: Effect::Clear, detail, outcome: None }
    }
}

/// A slot's offers in order, each with whether it is ticked unless the user says otherwise.
pub(super) struct Offers<'a, 'c> {
    case: &'c Case<'a, 'c>,
    latest: Latest<'a>,
    ranking: Vec<(Rank, Candidate<'a>)>,
    list: Vec<(Offer<'a>, bool)>,
}

pub(super) fn offers<'a>(case: &Case<'a, '_>) -> Vec<(Offer<'a>, bool)> {
    let latest = case.latest();
    let ranking = ranked(&case.candidates, &latest);
    let mut offers = Offers { case, latest, ranking, list: Vec::new() };
    if case.is_deleted() {
        offers.for_deleted();
    } else if case.is_unread() {
        offers.for_unread();
    } else {
        offers.by_rank();
    }
    offers.list
}

impl<'a> Offers<'a, '_> {
    /// Adds an offer, unless the slot already has one for the same step.
    fn add(&mut self, offer: Offer<'a>, on: bool) {
        if self.list.iter().all(|(other, _)| other.kind != offer.kind) {
            self.list.push((offer, on));
        }
    }

    fn best(&self, wanted: impl Fn(Rank, Candidate) -> bool) -> Option<Candidate<'a>> {
        self.ranking.iter().find(|&&(rank, candidate)| wanted(rank, candidate)).map(|&(_, candidate)| candidate)
    }

    fn for_deleted(&mut self) {
        let (in_file, in_backup) = (self.best(|_, copy| !copy.is_backup()), self.best(|_, copy| copy.is_backup()));
        if let Some(copy) = in_backup {
            let refills = self.case.evidence.refills && self.best(|_, _| true).is_some_and(Candidate::is_backup);
            self.add(self.other_copy(if refills { StepKind::Backup } else { StepKind::Restore }, copy), refills);
        }
        if let Some(copy) = in_file {
            let outcome = (!copy.record.state.loads()).then_some(ChunkOutcome::Doubtful);
            let offer = |kind| Offer::take(kind, copy, self.found(copy), outcome);
            let (deleted, relisted) = (offer(StepKind::Deleted), offer(StepKind::Relist));
            if self.case.evidence.zeroed.contains(&self.case.slot.index) {
                self.add(Offer::erase(StepKind::EraseUnlisted, self.found(copy)), false);
                self.add(relisted, true);
            } else {
                self.add(deleted, false);
            }
        }
    }

    /// The offers for a record that we cannot read but do not doubt. By default it is at most moved.
    fn for_unread(&mut self) {
        if let Some(copy) = self.best(|_, copy| copy.grade() == Grade::Sound && copy.entry != Some(self.case.slot)) {
            self.add(self.other_copy(StepKind::Instead, copy), false);
        }
        self.separate_entry();
    }

    fn separate_entry(&mut self) {
        let (case, entry) = (self.case, Some(self.case.slot));
        if let Some((id, record)) = case.id.zip(case.entry).filter(|(_, record)| record.stream.is_some())
            && case.has(Code::Overlap)
        {
            let own = Candidate { source: 0, region: case.region, id, record, entry };
            self.add(Offer::take(StepKind::Separate, own, Detail::None, None), true);
        }
    }

    fn by_rank(&mut self) {
        for (rank, copy) in self.ranking.clone() {
            let is_listed = !copy.is_backup() && copy.entry == Some(self.case.slot);
            match rank {
                Rank::Own if is_listed => return self.keep_listed(copy),
                Rank::Own => {
                    self.alternatives_to(copy);
                    self.add(self.put_back(copy), true);
                }
                Rank::SameSave => self
                    .add(Offer::take(StepKind::SameSave, copy, self.origin(copy), Some(ChunkOutcome::SameSave)), true),
                Rank::Doubtful => {
                    self.alternatives_to(copy);
                    self.add(self.last_resort(copy), true);
                }
                Rank::Sound if copy.is_backup() => self.add(self.other_copy(StepKind::Backup, copy), true),
                Rank::Sound if self.is_older(copy) => self.add(self.other_copy(StepKind::Older, copy), true),
                Rank::Sound => self.add(self.put_back(copy), true),
                Rank::LastResort => self.add(self.last_resort(copy), true),
            }
        }
        self.without_any_copy();
    }

    fn is_older(&self, copy: Candidate) -> bool {
        self.latest.own.is_some() || self.case.led_to_a_later_save(copy)
    }

    /// The offers for a slot whose entry points at its own intact record.
    fn keep_listed(&mut self, own: Candidate<'a>) {
        self.newer_than(own);
        self.before_reset(own);
        self.alternatives_to(own);
        let is_misframed = self.case.entry.is_some_and(|entry| entry.salvage.is_some());
        let kind = match own.record.state {
            State::Unterminated => StepKind::Finish,
            _ if is_misframed || self.case.has(Code::BadLength) => StepKind::Reframe,
            _ if self.case.has(Code::Overlap) => StepKind::Separate,
            _ => return,
        };
        self.add(Offer::take(kind, own, Detail::None, None), true);
    }

    /// Offers a copy newer than `own`. Ticking it needs more evidence: a rolled-back world has later dead copies.
    fn newer_than(&mut self, own: Candidate) {
        let case = self.case;
        let Some(newest) = case.in_file().iter().copied().find(|copy| copy.record.state.loads()) else { return };
        let clocks = newest.save().clock().zip(own.save().clock());
        let Some((theirs, ours)) = clocks.filter(|(theirs, ours)| theirs > ours) else { return };
        let is_recalculation = case.region.stamps_records() && !case.region.is_healthy();
        let is_evident = is_recalculation || !case.table().speaks_for(case.slot) || newest.entry.is_some();
        let detail = Detail::Newer { milliseconds: theirs.saturating_sub(ours) };
        if let Some(newest) = case.in_file().iter().copied().find(|copy| copy.grade() == Grade::Sound)
            && newest.save().clock() > Some(ours)
        {
            self.add(Offer::take(StepKind::Newer, newest, detail.clone(), Some(ChunkOutcome::Newer)), is_evident);
        }
        if !is_evident && !own.record.damaged {
            self.add(Offer::erase(StepKind::EraseNewer, detail), false);
        }
    }

    fn before_reset(&mut self, own: Candidate) {
        let is_before_reset = |copy: &Candidate| {
            copy.entry.is_none()
                && copy.grade() == Grade::Sound
                && unlisted::kind_of(own.region, copy.record) == CopyKind::BeforeReset
        };
        if let Some(copy) = self.case.in_file().iter().copied().find(is_before_reset) {
            self.add(self.other_copy(StepKind::UndoReset, copy), false);
        }
    }

    /// Offers the copies that the user may take instead of the slot's own record.
    fn alternatives_to(&mut self, own: Candidate) {
        if own.grade() == Grade::Sound {
            let differs = |copy: &Candidate| {
                !same_data((own.region, own.record), (copy.region, copy.record), &mut Default::default())
            };
            if let Some(copy) = self.best(|_, copy| copy.is_backup()).filter(differs) {
                self.add(self.other_copy(StepKind::Restore, copy), false);
            }
            return;
        }
        if let Some(copy) = self.best(|rank, _| matches!(rank, Rank::SameSave | Rank::Sound)) {
            // No server can use blocks that do not fit their palette, so the copy is taken without asking.
            let is_useless = own.record.content.as_ref().is_some_and(|content| content.misfit.is_some());
            self.add(self.other_copy(StepKind::Instead, copy), is_useless);
        }
        if own.grade() == Grade::Refused {
            self.add(Offer::clear(StepKind::Discard, Detail::Reason(self.case.reason())), self.cannot_stay());
        }
    }

    /// Linear is compressed anew, which would vouch for a chunk that fails its checksum.
    fn cannot_stay(&self) -> bool {
        let Case { region, entry, .. } = self.case;
        region.layout.format == crate::Format::Linear
            && entry.is_some_and(|entry| entry.stream.is_none() || region.fails_checksum(entry))
    }

    /// The offers that remain when no candidate is taken.
    fn without_any_copy(&mut self) {
        let case = self.case;
        let Some(entry) = case.entry else { return };
        let reason = Detail::Reason(case.reason());
        if let Some(stranded) = case.evidence.file.candidates.stranded(case.slot) {
            self.add(Offer::clear(StepKind::Discard, reason), self.cannot_stay());
            if !stranded.record.state.loads() {
                self.add(self.last_resort(stranded), true);
            } else if entry.salvage.is_some() || case.has(Code::Overlap) {
                self.add(Offer::take(StepKind::Reframe, stranded, Detail::None, None), true);
            }
        } else if case.checksum_holds() {
            self.add(Offer::clear(StepKind::Discard, reason), self.cannot_stay());
            self.separate_entry();
        } else if self.ranking.is_empty() && case.is_noise() {
            self.add(Offer::clear(StepKind::Garbage, Detail::None), true);
        } else if self.ranking.is_empty() {
            self.add(Offer::clear(StepKind::Lost, reason), true);
        }
    }

    fn put_back(&self, copy: Candidate<'a>) -> Offer<'a> {
        let case = self.case;
        let has_slipped = case.entry.is_some_and(|entry| has_slipped(case.region, entry, copy.record));
        // Where no entry was believed in the first place, one warning says this of every chunk.
        let overrides_entry = case.entry.is_some() && !case.table().is_lost(case.slot);
        let is_unproven = copy.entry.is_none() && !has_slipped && (overrides_entry || is_guess(copy, &case.candidates));
        Offer::take(StepKind::PutBack, copy, self.found(copy), is_unproven.then_some(ChunkOutcome::Unproven))
    }

    fn last_resort(&self, copy: Candidate<'a>) -> Offer<'a> {
        let is_listed = copy.entry == Some(self.case.slot);
        let detail = if is_listed { Detail::None } else { self.found(copy) };
        match copy.record.state {
            State::Altered => Offer::take(StepKind::Altered, copy, Detail::Reason(self.case.reason()), None),
            _ if copy.grade() == Grade::Doubtful => {
                Offer::take(StepKind::Rewrap, copy, detail, Some(ChunkOutcome::Doubtful))
            }
            _ => self.put_back(copy),
        }
    }

    /// A sound copy that is not, or may not be, the slot's latest save.
    fn other_copy(&self, kind: StepKind, copy: Candidate<'a>) -> Offer<'a> {
        if copy.is_backup() {
            return Offer::take(kind, copy, self.origin(copy), Some(ChunkOutcome::FromBackup));
        }
        let case = self.case;
        let gap = match (&self.latest.save, case.entry) {
            (Some(save), _) => save.gap_to(copy),
            (None, Some(entry)) => DamagedSave::of(case.region, entry).gap_to(copy),
            (None, None) => Gap::Unknown,
        };
        Offer::take(
            kind,
            copy,
            Detail::Older { gap, is_guess: is_guess(copy, &case.candidates) },
            Some(ChunkOutcome::Older),
        )
    }

    fn origin(&self, copy: Candidate) -> Detail {
        let is_guess = self.latest.own.is_none() && is_guess(copy, &self.case.candidates);
        if copy.is_backup() { Detail::InBackup { written: copy.record.time, is_guess } } else { self.found(copy) }
    }

    fn found(&self, copy: Candidate) -> Detail {
        let is_guess = copy.entry.is_none() && is_guess(copy, &self.case.candidates);
        Detail::Found { place: copy.location(), is_sound: copy.record.state.loads(), is_guess }
    }
}
