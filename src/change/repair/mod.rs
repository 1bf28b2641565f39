//! A repair: first undo what can be undone exactly, then give each slot the best candidate there is.
//!
//! `case` gathers a slot's facts and `rank` orders its candidates. `offers` makes steps of that order,
//! and this file writes down the one that is ticked.

mod candidates;
mod case;
mod offers;
mod positions;
mod rank;
mod saves;
mod table;
mod unlisted;

pub(super) use saves::ending;

use super::draft::{Carry, Draft, Fill, legible_codec};
use super::notices::{ChunkName, Detail, Loss, Warning};
use super::rewrite::Naming;
use super::steps::{Choice, StepChunk, StepKind, Steps};
use super::{Proposal, backups, legible, paths, recover};
use crate::Error;
use crate::analysis::Progress;
use crate::formats::Region;
use crate::model::{Code, Finding, Format, Layer, Record, RecordId, Severity, Slot, State};
use candidates::Candidate;
use case::{Case, Evidence, Holdings};
use offers::{Effect, Offer};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Default)]
pub(crate) struct Request<'a> {
    pub choices: &'a [Choice],
    /// Unix milliseconds, or 0 when unknown.
    pub now: i64,
    pub naming: Naming,
    /// It is one of many files, whose plans nobody reads chunk by chunk.
    pub is_bulk: bool,
    /// Leave out the search for flipped bits, which can take seconds.
    pub is_forecast: bool,
}

/// Whether a repair can do anything for this kind of file.
pub(crate) fn require_repairable(region: &Region) -> Result<(), Error> {
    if region.layout.format == Format::Nbt { Ok(()) } else { region.require_writable() }
}

/// Whether a repair would search it for a flipped bit.
pub(crate) fn may_have_flipped_bit(region: &Region) -> bool {
    recover::has_suspects(region)
}

pub(crate) fn propose(
    given: &Region,
    backups: &[&Region],
    request: Request,
    progress: Progress,
) -> Result<Proposal, Error> {
    require_repairable(given)?;
    if given.layout.format == Format::Nbt && !backups.is_empty() {
        return Err(Error::Refused(
            "An NBT file takes nothing from a backup. Use the backup's file in its place.".into(),
        ));
    }
    let mut steps = Steps::new(request.choices);
    let recovery = recover::recover(given, backups, request.is_forecast, &mut steps, progress)?;
    let region = recovery.region.as_deref().unwrap_or(given);
    backups.iter().try_for_each(|backup| backups::require_usable(region, backup))?;
    let mut proposal = match region.layout.format {
        Format::Nbt => propose_for_nbt(region, steps),
        _ => propose_for_region(region, backups, request, steps)?,
    };
    if recovery.region.is_some() {
        point_at_given_records(&mut proposal, region, given);
    }
    proposal.warnings.extend(recovery.warnings);
    // What casts doubt on the result comes first.
    proposal.warnings.sort_by_key(|warning| !warning.casts_doubt());
    Ok(Proposal { recovered: recovery.region, ..proposal })
}

/// A file of one tree has no other copy, so all that can be done for it is done already.
fn propose_for_nbt(region: &Region, steps: Steps) -> Proposal {
    let (mut draft, slot) = (Draft::over(0, region, 0), Slot::from_key(0));
    let error = region.layout.findings.iter().find(|finding| finding.code.severity() == Severity::Error);
    let loss =
        error.map(|finding| Loss::KeepsFault { chunk: ChunkName::of(region, slot), reason: finding.message.clone() });
    draft.tolerated.extend(error.map(|_| slot));
    Proposal { steps: steps.finish(), losses: loss.into_iter().collect(), drafts: vec![draft], ..Proposal::default() }
}

fn propose_for_region(region: &Region, backups: &[&Region], request: Request, steps: Steps) -> Result<Proposal, Error> {
    let container = region.layout.format.container()?;
    let evidence = Evidence {
        region,
        container,
        file: Holdings::of(0, region),
        backups: (1..).zip(backups).map(|(source, backup)| Holdings::of(source, backup)).collect(),
        now: request.now,
        refills: region.layout.records.is_empty()
            && !(request.is_bulk && region.layout.layer.is_some_and(|layer| layer != Layer::BLOCK))
            && steps.choice(StepKind::Deleted, None) == Some(true),
        times_survive: case::times_survive(region, container, request.now),
    };
    let sources = [&[region], backups].concat();
    let slots = slots_of(&evidence);
    let mut repair = Repair {
        evidence: &evidence,
        steps,
        draft: Draft::over(0, region, request.now),
        proposal: Proposal::default(),
        is_bulk: request.is_bulk,
    };
    slots.iter().for_each(|&slot| repair.decide(&Case::of(&evidence, slot)));
    repair.settle_positions(&slots, &sources);
    repair.settle_header();
    repair.warn(&sources);
    let Repair { steps, mut draft, mut proposal, .. } = repair;
    if request.naming == Naming::Proper {
        draft.path = paths::beside(region, draft.region);
    }
    proposal.steps = steps.finish();
    proposal.warnings.extend(unticked(&proposal, &draft));
    Ok(Proposal { drafts: vec![draft], ..proposal })
}

/// Every slot that the file or a backup has anything for.
fn slots_of(evidence: &Evidence) -> BTreeSet<Slot> {
    let layout = &evidence.region.layout;
    let backed_up = evidence.backups.iter().flat_map(|backup| backup.candidates.slots());
    let backed_up = backed_up.filter(|slot| layout.layer.is_none_or(|layer| layer == slot.layer));
    layout
        .records
        .iter()
        .filter_map(Record::slot)
        .chain(evidence.file.candidates.slots())
        .chain(backed_up)
        .collect::<BTreeSet<_>>()
}

/// Names the chunks that exist somewhere, and stay out of the result because nobody asked for them.
fn unticked(proposal: &Proposal, draft: &Draft) -> Vec<Warning> {
    let left_out = |kind: StepKind| -> Vec<ChunkName> {
        let offered = proposal.steps.iter().filter(|step| step.kind == kind).flat_map(|step| &step.chunks);
        // Only an empty slot has no record to look at in the step that replaces records.
        let absent = offered.filter(|offer| kind == StepKind::Deleted || offer.record.is_none());
        absent.map(|offer| offer.chunk).filter(|chunk| !draft.fills.contains_key(&chunk.slot)).collect()
    };
    let (deleted, mut backed_up) = (left_out(StepKind::Deleted), left_out(StepKind::Restore));
    backed_up.retain(|chunk| !deleted.contains(chunk));
    let warnings = [
        (!deleted.is_empty()).then_some(Warning::StayDeleted { chunks: deleted }),
        (!backed_up.is_empty()).then_some(Warning::OnlyInBackup { chunks: backed_up }),
    ];
    warnings.into_iter().flatten().collect()
}

/// The user looks at the file as it was given, whose records are numbered differently.
fn point_at_given_records(proposal: &mut Proposal, recovered: &Region, given: &Region) {
    let counterpart = |id: RecordId| match (id, recovered.record(id)?) {
        (RecordId::Live(_), record) => given.layout.find(record.slot()?).map(RecordId::Live),
        (RecordId::Orphan(_), record) => {
            given.orphans.iter().position(|orphan| orphan.stream == record.stream).map(RecordId::Orphan)
        }
    };
    for offer in proposal.steps.iter_mut().flat_map(|step| &mut step.chunks) {
        offer.record = offer.record.and_then(counterpart);
    }
}

struct Repair<'a, 'e> {
    evidence: &'e Evidence<'a>,
    steps: Steps<'e>,
    draft: Draft,
    proposal: Proposal,
    is_bulk: bool,
}

/// What must not be ticked for a whole world at once. Restoring every cleared entity chunk would duplicate
/// its mobs and items, and going back to a backup is for a chosen area.
fn needs_a_closer_look(kind: StepKind, slot: Slot) -> bool {
    kind == StepKind::Restore || (kind == StepKind::Deleted && slot.layer != Layer::BLOCK)
}

impl Repair<'_, '_> {
    fn decide(&mut self, case: &Case) {
        let chunk = ChunkName::of(case.region, case.slot);
        let gone = || StepChunk { chunk, on: false, detail: Detail::Reason(case.reason()), record: case.id };
        if case.is_unseen() && !self.steps.offer(StepKind::Gone, gone()) {
            return;
        }
        for (offer, on) in offers::offers(case) {
            if self.is_bulk && needs_a_closer_look(offer.kind, case.slot) {
                continue;
            }
            let record = match offer.effect {
                Effect::Take(copy) if !copy.is_backup() => Some(copy.id),
                _ => case.id.filter(|_| offer.kind != StepKind::Garbage),
            };
            if self.steps.offer(offer.kind, StepChunk { chunk, on, detail: offer.detail.clone(), record }) {
                return self.take(case, chunk, offer);
            }
        }
    }

    fn take(&mut self, case: &Case, chunk: ChunkName, offer: Offer) {
        let Offer { kind, effect, detail, fate } = offer;
        let time = case.entry.and_then(|entry| entry.time).unwrap_or(self.evidence.now);
        let fill = match effect {
            Effect::Take(copy) => self.carry(case, copy).into(),
            Effect::Clear => Fill::Nothing { time: if kind == StepKind::Garbage { 0 } else { time } },
        };
        self.draft.fills.insert(case.slot, fill);
        if matches!(kind, StepKind::Instead | StepKind::Restore | StepKind::Discard) {
            self.draft.overruled.insert(case.slot);
        }
        self.proposal.losses.extend(match kind {
            StepKind::Lost => Some(Loss::Unrecoverable { chunk, reason: case.reason() }),
            StepKind::Discard => Some(Loss::Deleted { chunk }),
            _ => matches!(effect, Effect::Take(copy) if copy.record.state == State::Altered)
                .then_some(Loss::Altered { chunk }),
        });
        self.proposal.warnings.extend(fate.map(|fate| Warning::Chunk { chunk, fate, detail }));
    }

    fn carry(&self, case: &Case, copy: Candidate) -> Carry {
        let (record, time, format) = (copy.record, case.time_for(copy), self.draft.format);
        let mut carry = match copy.is_backup() {
            true => Carry::into_format(copy.source, record, time, format, None),
            false => Carry::untouched(copy.source, record, time),
        };
        if matches!(record.state, State::Unterminated | State::BadChecksum | State::Altered) {
            carry.recompress = Some(legible_codec(format, record.content.as_ref(), record.codec));
        }
        carry
    }

    /// Rewrites a header that has an error of its own, and announces the chunks that it can no longer name.
    fn settle_header(&mut self) {
        let (region, table) = (self.evidence.region, &self.evidence.file.table);
        let is_of_header = |finding: &&Finding| {
            let is_of_file = finding.record.is_none() && finding.code.severity() == Severity::Error;
            is_of_file && !matches!(finding.code, Code::LimitExceeded | Code::NameMismatch)
        };
        let errors: Vec<_> = region.layout.findings.iter().filter(is_of_header).collect();
        self.draft.reseal = !errors.is_empty();
        self.steps.require(StepKind::Header, errors.len().min(1), None);
        let mut unnamed: Vec<_> = (errors.iter().filter(|finding| finding.cuts_a_table()))
            .map(|finding| Loss::PastTheCut { finding: finding.message.clone() })
            .collect();
        if table.is_partly_lost() || table.is_stale {
            unnamed.extend(unlisted::losses(self.evidence, &self.draft));
        }
        if !unnamed.is_empty() && !self.evidence.backups.is_empty() {
            self.proposal.warnings.push(Warning::BackupFallsShort);
        }
        self.proposal.losses.extend(unnamed);
    }

    fn warn(&mut self, sources: &[&Region]) {
        let (region, file) = (self.evidence.region, &self.evidence.file);
        let is_lost = file.table.is_partly_lost();
        let is_unreliable = is_lost || file.table.is_stale;
        let incomplete = region.layout.findings.iter().find(|finding| finding.code == Code::ScanIncomplete);
        let (unplaced, remains) = (file.candidates.unplaced, region.remains);
        let of_table = [
            is_unreliable.then_some(Warning::NothingListsChunks),
            (is_lost && !region.input.whole_folder).then_some(Warning::AddSideFiles),
            (is_unreliable && !region.orphans.is_empty()).then_some(Warning::DeletedComeBack),
            (is_unreliable && unplaced > 0).then_some(Warning::UnplacedRecords { count: unplaced }),
            (is_lost && remains > 0).then_some(Warning::UnreadableRemains { count: remains }),
            incomplete.map(|finding| Warning::ScanIncomplete { finding: finding.message.clone() }),
        ];
        let mut general: Vec<_> = sources[1..].iter().flat_map(|backup| backups::doubts(region, backup)).collect();
        general.extend(legible::foreign_chunks(&self.draft, region));
        general.extend(legible::large_chunks(&self.draft, sources));
        general.extend(of_table.into_iter().flatten());
        self.proposal.warnings.splice(0..0, general);
    }
}
