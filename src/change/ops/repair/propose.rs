//! Builds a repair's proposal from the first ticked step of each slot.

use super::candidates::Candidate;
use super::case::{self, Case, Evidence, FileCopies};
use super::offers::{self, Effect, Offer};
use super::{recover, unlisted};
use crate::analysis::Progress;
use crate::change::audit::{Intent, Meant};
use crate::change::notices::steps::{Choice, StepChunk, StepKind, Steps};
use crate::change::notices::{Detail, Loss, Warning};
use crate::change::ops::backups;
use crate::change::ops::repair::candidates::Grade;
use crate::change::write::draft::{Carry, Draft, Fill, legible_codec};
use crate::change::write::paths::{self, Naming};
use crate::change::write::{Proposal, legible};
use crate::formats::Region;
use crate::model::{ChunkName, Code, Finding, Format, Layer, Record, RecordId, Refusal, Severity, Slot, State};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Default)]
pub(crate) struct RepairSettings<'a> {
    pub choices: &'a [Choice],
    /// Unix milliseconds, or 0 when unknown.
    pub now: i64,
    pub naming: Naming,
    /// The file is one of many, so the user does not review its plan chunk by chunk.
    pub is_bulk: bool,
    /// Leave out the search for flipped bits, which can take seconds.
    pub is_forecast: bool,
}

/// Whether a repair can do anything for this kind of file.
pub(crate) fn require_repairable(region: &Region) -> Result<(), Refusal> {
    if region.layout.format == Format::Nbt { Ok(()) } else { region.container().map(drop) }
}

/// Whether a repair would search it for a flipped bit.
pub(crate) fn may_have_flipped_bit(region: &Region) -> bool {
    recover::has_suspects(region)
}

pub(crate) fn propose(
    given: &Region,
    backups: &[&Region],
    settings: RepairSettings,
    progress: Progress,
) -> Result<Proposal, Refusal> {
    require_repairable(given)?;
    if given.layout.format == Format::Nbt && !backups.is_empty() {
        return Err(Refusal::NbtTakesNoBackup);
    }
    let mut steps = Steps::of(given.layout.format, settings.choices);
    let recovery = recover::recover(given, backups, settings.is_forecast, &mut steps, progress)?;
    let region = recovery.region.as_deref().unwrap_or(given);
    backups.iter().try_for_each(|backup| backups::require_usable(region, backup))?;
    let mut proposal = match region.layout.format {
        Format::Nbt => propose_for_nbt(region, steps),
        Format::Vxr => super::voxels::propose(region, backups, settings, steps)?,
        _ => propose_for_region(region, backups, settings, steps)?,
    };
    if recovery.region.is_some() {
        point_at_given_records(&mut proposal, region, given);
        intend_recovery(&mut proposal.intent, region, given);
    }
    proposal.warnings.extend(recovery.warnings);
    // Warnings that cast doubt on the result come first.
    proposal.warnings.sort_by_key(|warning| !warning.casts_doubt());
    Ok(Proposal { recovered: recovery.region, ..proposal })
}

/// Marks the entries that may change when damage to the whole file is undone.
fn intend_recovery(intent: &mut Intent, recovered: &Region, given: &Region) {
    if given.layout.format == Format::Nbt {
        intent.files.insert(given.input.path.clone(), Meant::Update);
        return;
    }
    let layer = recovered.layout.layer;
    for slot in [given, recovered].into_iter().flat_map(|region| &region.layout.records).filter_map(Record::slot) {
        let slot = Slot { layer: layer.unwrap_or(slot.layer), ..slot };
        intent.chunks.entry(slot).or_insert(if recovered.live(slot).is_some() { Meant::Update } else { Meant::Clear });
    }
}

/// What a step means for its slot. `None` where the chunk stays as it is.
fn meant_by(kind: StepKind, effect: Effect) -> Option<Meant> {
    match (effect, kind) {
        (Effect::EraseCopies, _) | (_, StepKind::Separate | StepKind::Finish) => None,
        (Effect::Take(_), StepKind::Instead | StepKind::Restore | StepKind::UndoReset) => Some(Meant::Replace),
        (Effect::Take(_), _) => Some(Meant::Update),
        (Effect::Clear, StepKind::Discard) => Some(Meant::Delete),
        (Effect::Clear, _) => Some(Meant::Clear),
    }
}

/// The proposal for a standalone NBT file. It holds no other copy, so any remaining error is reported as a loss.
fn propose_for_nbt(region: &Region, steps: Steps) -> Proposal {
    let (mut draft, slot) = (Draft::over(0, region, 0), Slot::from_key(0));
    let error = region.layout.findings.iter().find(|finding| finding.code.severity() == Severity::Error);
    let loss =
        error.map(|finding| Loss::KeepsFault { chunk: region.chunk_name(slot), reason: finding.message.clone() });
    draft.tolerated.extend(error.map(|_| slot));
    Proposal { steps: steps.finish(), losses: loss.into_iter().collect(), drafts: vec![draft], ..Proposal::default() }
}

fn propose_for_region(
    region: &Region,
    backups: &[&Region],
    settings: RepairSettings,
    steps: Steps,
) -> Result<Proposal, Refusal> {
    let container = &*region.container()?;
    let evidence = Evidence {
        region,
        container,
        file: FileCopies::of(0, region),
        backups: (1..).zip(backups).map(|(source, backup)| FileCopies::of(source, backup)).collect(),
        now: settings.now,
        refills: region.layout.records.is_empty()
            && !(settings.is_bulk && region.layout.layer.is_some_and(|layer| layer != Layer::BLOCK))
            && steps.choice(StepKind::Deleted, None) == Some(true),
        zeroed: crate::analysis::unlisted::under_zeroed_entries(region),
        times_survive: case::times_survive(region, container, settings.now),
    };
    let sources = [&[region], backups].concat();
    let slots = slots_of(&evidence);
    let mut repair = Repairer {
        evidence: &evidence,
        steps,
        draft: Draft::over(0, region, settings.now),
        proposal: Proposal::default(),
        is_bulk: settings.is_bulk,
    };
    slots.iter().for_each(|&slot| repair.decide(&Case::of(&evidence, slot)));
    repair.settle_positions(&slots, &sources);
    repair.settle_header();
    repair.warn(&sources);
    let Repairer { steps, mut draft, mut proposal, .. } = repair;
    if settings.naming == Naming::Proper {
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

/// Renumbers the steps' records to those of the file as given, which is the one that the user sees.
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

pub(super) struct Repairer<'a, 'e> {
    pub evidence: &'e Evidence<'a>,
    pub steps: Steps<'e>,
    pub draft: Draft,
    pub proposal: Proposal,
    pub is_bulk: bool,
}

/// Whether a step must not be ticked for a whole world at once. Restoring every cleared entity chunk would duplicate
/// its mobs and items, and going back to a backup is for a chosen area.
fn needs_a_closer_look(kind: StepKind, slot: Slot) -> bool {
    kind == StepKind::Restore || (kind == StepKind::Deleted && slot.layer != Layer::BLOCK)
}

impl Repairer<'_, '_> {
    fn decide(&mut self, case: &Case) {
        let chunk = case.region.chunk_name(case.slot);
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
        let Offer { kind, effect, detail, outcome } = offer;
        let time = case.entry.and_then(|entry| entry.time).unwrap_or(self.evidence.now);
        let meant = meant_by(kind, effect);
        if matches!(effect, Effect::EraseCopies) || matches!(meant, Some(Meant::Replace | Meant::Delete)) {
            self.draft.overruled.insert(case.slot);
        }
        self.proposal.intent.chunks.extend(meant.map(|meant| (case.slot, meant)));
        let fill = match effect {
            Effect::EraseCopies => return,
            Effect::Take(copy) => self.carry(case, copy).into(),
            Effect::Clear => Fill::Nothing { time: if kind == StepKind::Garbage { 0 } else { time } },
        };
        self.draft.fills.insert(case.slot, fill);
        self.proposal.losses.extend(match kind {
            StepKind::Lost => Some(Loss::Unrecoverable { chunk, reason: case.reason() }),
            _ => matches!(effect, Effect::Take(copy) if copy.record.state == State::Altered)
                .then_some(Loss::Altered { chunk }),
        });
        self.proposal.warnings.extend(outcome.map(|outcome| Warning::Chunk { chunk, outcome, detail }));
    }

    fn carry(&self, case: &Case, copy: Candidate) -> Carry {
        let (record, time, format) = (copy.record, case.time_for(copy), self.draft.format);
        let mut carry = match copy.is_backup() {
            true => Carry::into_format(copy.source, record, time, format, None),
            false => Carry::untouched(copy.source, record, time),
        };
        if matches!(record.state, State::Unterminated | State::BadChecksum | State::Altered)
            || copy.grade() == Grade::Doubtful
        {
            carry.recompress = Some(legible_codec(format, record.content.as_ref(), record.codec));
        }
        carry
    }

    /// Rewrites a header that has an error of its own, and announces the chunks that it can no longer name.
    fn settle_header(&mut self) {
        let (region, table) = (self.evidence.region, &self.evidence.file.table);
        let is_of_header = |finding: &&Finding| {
            let is_wrong = finding.code.severity() == Severity::Error || finding.code == Code::InterruptedWrite;
            let is_of_file = finding.record.is_none() && is_wrong;
            is_of_file && !matches!(finding.code, Code::LimitExceeded | Code::NameMismatch)
        };
        let errors: Vec<_> = region.layout.findings.iter().filter(is_of_header).collect();
        self.draft.reseal = !errors.is_empty();
        self.steps.require(StepKind::Header, errors.len().min(1), None);
        let mut unnamed: Vec<_> = (errors.iter().filter(|finding| finding.cuts_a_table()))
            .map(|finding| Loss::PastTheCut { finding: finding.message.clone() })
            .collect();
        if region.sector_size().is_none() {
            let hiding = errors.first().filter(|_| table.is_partly_lost() && unnamed.is_empty());
            unnamed.extend(hiding.map(|finding| Loss::UnlistedLeftOut { finding: finding.message.clone() }));
        } else if table.is_partly_lost() || table.is_stale {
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
            (is_lost && !region.input.whole_folder && region.layout.format.abilities().has_side_files)
                .then_some(Warning::AddSideFiles),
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
