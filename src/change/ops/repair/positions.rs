//! Chunks whose tags disagree with their place: a new name for the file, or a move for the chunk.
//! Whatever is still wrong after that is announced.

use super::case::Case;
use super::propose::Repairer;
use crate::analysis::position::stated;
use crate::change::audit::Meant;
use crate::change::notices::steps::{Argument, StepChunk, StepKind};
use crate::change::notices::{Detail, Loss, Warning};
use crate::change::write::draft::{Carry, Fill, legible_codec};
use crate::change::write::paths;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::relocate::{Unmoved, relocate};
use crate::game::version;
use crate::model::{ChunkName, Code, Position, Slot, State};
use std::collections::{BTreeMap, BTreeSet};

/// Where the chunks of the file are to be.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    /// The name and the chunks agree, or are made to by a new name.
    Agreed,
    /// The chunks move to the region that the name gives.
    Named,
    /// The name and the chunks still disagree.
    Unsettled,
}

impl Repairer<'_, '_> {
    pub(super) fn settle_positions(&mut self, slots: &BTreeSet<Slot>, sources: &[&Region]) {
        let region = self.evidence.region;
        let home = if region.has_finding(Code::NameMismatch) { self.settle_name(slots) } else { Home::Agreed };
        self.draft.keeps_wrong_name = home == Home::Unsettled;
        let mut unmoved: BTreeMap<Unmoved, Vec<ChunkName>> = BTreeMap::new();
        for &slot in slots {
            let Some(mut carry) = self.outcome(slot) else { continue };
            let mut is_misplaced = self.is_misplaced(slot, &carry, home);
            if is_misplaced && let Some(to) = self.destination(slot, &carry, home) {
                if let Ok(plain) = carry.plain(sources, &mut Decoder::default()) {
                    let chunk = region.chunk_name(slot);
                    relocate(&plain, to)
                        .unmoved
                        .into_iter()
                        .for_each(|what| unmoved.entry(what).or_default().push(chunk));
                }
                let codec = legible_codec(self.draft.format, carry.record.content.as_ref(), carry.record.codec);
                (carry.move_to, carry.recompress) = (Some(to), Some(codec));
                self.draft.fills.insert(slot, carry.clone().into());
                self.proposal.intent.chunks.entry(slot).or_insert(Meant::Move);
                is_misplaced = false;
            }
            if is_misplaced || self.stays_faulty(slot, &carry) {
                self.announce_fault(slot, &carry);
            }
        }
        self.proposal.warnings.extend(unmoved.into_iter().map(|(what, chunks)| Warning::Unmoved { what, chunks }));
    }

    /// Offers to rename a file whose chunks are all of another region, or to move them. Only the user knows which.
    fn settle_name(&mut self, slots: &BTreeSet<Slot>) -> Home {
        let region = self.evidence.region;
        let proper = paths::file_name(region, region.layout.format, region.home);
        // A new name could be another region's, so it is decided file by file.
        if !self.is_bulk && self.steps.suggest(StepKind::Rename, 1, Some(Argument::FileName(proper.clone()))) {
            (self.draft.region, self.draft.path) = (region.home, paths::beside(region, region.home));
            self.proposal.superseded.push(0);
            return Home::Agreed;
        }
        let movable = slots
            .iter()
            .filter_map(|&slot| self.outcome(slot))
            .filter(|carry| stated(&carry.record).is_some() && region.is_java());
        if self.steps.suggest(StepKind::Retag, movable.count(), None) {
            return Home::Named;
        }
        self.proposal.losses.push(Loss::KeepsWrongName);
        self.proposal.warnings.push(Warning::KeepsName { proper });
        Home::Unsettled
    }

    /// The record that a slot will hold, as things stand.
    fn outcome(&self, slot: Slot) -> Option<Carry> {
        match self.draft.fills.get(&slot) {
            Some(fill) => Fill::carry(fill).cloned(),
            None => self.evidence.region.live(slot).map(|record| Carry::untouched(0, record, record.time.unwrap_or(0))),
        }
    }

    fn proper_position(&self, slot: Slot, home: Home) -> Option<Position> {
        let region = self.evidence.region;
        let home = if home == Home::Named { region.layout.named } else { region.home }?;
        let [x, _, z] = region.layout.geometry.absolute(home, slot.index);
        Some(Position { x: x as i32, z: z as i32 })
    }

    fn is_misplaced(&self, slot: Slot, carry: &Carry, home: Home) -> bool {
        stated(&carry.record).is_some_and(|stated| match self.proper_position(slot, home) {
            Some(proper) => stated != proper,
            None => !self.evidence.region.is_position_of(slot, stated),
        })
    }

    /// Where a misplaced chunk is to be moved, if it can be and the user wants it.
    fn destination(&mut self, slot: Slot, carry: &Carry, home: Home) -> Option<Position> {
        let is_of_this_layer = carry.record.content.as_ref()?.layer.is_none_or(|layer| layer == slot.layer);
        let proper = self.proper_position(slot, home).filter(|_| is_of_this_layer && self.evidence.region.is_java())?;
        if home == Home::Named {
            return Some(proper);
        }
        // A record that the table merely points at by mistake belongs to another slot, and stays as it is.
        let (case, candidates) = (Case::of(self.evidence, slot), &self.evidence.file.candidates);
        let is_this_slots =
            self.draft.fills.contains_key(&slot) || candidates.stranded(slot).or(candidates.listed(slot)).is_some();
        let offer = StepChunk {
            chunk: case.region.chunk_name(slot),
            on: false,
            detail: Detail::Reason(case.reason()),
            record: case.id,
        };
        let is_renamed = case.region.has_finding(Code::NameMismatch);
        (is_this_slots && !is_renamed && self.steps.offer(StepKind::Retag, offer)).then_some(proper)
    }

    fn stays_faulty(&self, slot: Slot, carry: &Carry) -> bool {
        let record = &carry.record;
        let is_untouched = !self.draft.fills.contains_key(&slot);
        let Some(content) = &record.content else { return true };
        (is_untouched && record.damaged)
            || content.layer.is_some_and(|layer| layer != slot.layer)
            || content.too_deep_at.is_some()
            || content.misfit.is_some()
            || (content.raw_string_at.is_some() && version::is_from_java(content))
            || record.annex.as_ref().is_some_and(|annex| !annex.is_readable)
    }

    fn announce_fault(&mut self, slot: Slot, carry: &Carry) {
        let chunk = self.evidence.region.chunk_name(slot);
        self.draft.tolerated.insert(slot);
        self.proposal.losses.push(match carry.record.state == State::Unverified && !carry.record.damaged {
            true => Loss::Unchecked { chunk },
            false => Loss::KeepsFault { chunk, reason: Case::of(self.evidence, slot).reason() },
        });
    }
}
