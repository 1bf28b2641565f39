//! New files without gaps: compaction within a format, conversion between formats, and deletion.

use super::job::Job;
use crate::analysis::unlisted::{CopyKind, kind_of};
use crate::analysis::verdict;
use crate::change::audit::Meant;
use crate::change::notices::steps::{Argument, Choice, StepChunk, StepKind, Steps};
use crate::change::notices::{Detail, Loss, Warning};
use crate::change::write::draft::{Carry, Draft, Fill};
use crate::change::write::paths::{self, Naming};
use crate::change::write::{Proposal, legible};
use crate::codec::Codec;
use crate::formats::Region;
use crate::formats::container::Container;
use crate::model::area::Mask;
use crate::model::refusal::Remedy;
use crate::model::{Code, Format, Layer, Record, RecordId, Refusal, Severity, Slot, State, Trust, name};
use std::collections::{BTreeMap, BTreeSet};

/// From this many chunks left out on, their total is given first, since the page shows only a few losses.
const MANY: usize = 3;

#[derive(Default)]
pub(crate) struct Rewrite<'a> {
    /// The format to convert to. `None` keeps each file's format and path.
    pub to: Option<Format>,
    /// The codec to recompress with. `None` copies the streams.
    pub codec: Option<Codec>,
    pub choices: &'a [Choice],
    /// The chunks to leave out of every layer.
    pub delete: Mask,
    pub naming: Naming,
    /// The user does not review the plan chunk by chunk, so a damaged file is refused.
    pub is_bulk: bool,
}

/// The records of one source that go into the result, and a loss for each that does not.
#[derive(Default)]
struct Triage {
    carried: Vec<(Slot, Carry)>,
    losses: Vec<Loss>,
}

/// What becomes of one listed record.
enum Passage {
    Carried,
    /// The record's side file may be safe on disk, so the user must confirm that it is gone.
    AwaitsSideFile,
    Unreadable,
    /// The new format has no place for its layer.
    NoPlaceForLayer,
    /// An entry made of whatever overwrote the table.
    Noise,
}

struct Rewriter<'a> {
    request: &'a Rewrite<'a>,
    sources: &'a [&'a Region],
    format: Format,
    container: Box<dyn Container>,
    region: Option<[i32; 3]>,
    steps: Steps<'a>,
    drafts: BTreeMap<String, Draft>,
    proposal: Proposal,
}

/// Refuses a file if rewriting it would destroy what a repair can still recover.
fn require_nothing_to_recover(region: &Region, to: Format, is_bulk: bool) -> Result<(), Refusal> {
    let has = |code| region.layout.findings.iter().any(|finding| finding.code == code);
    // The result would have a sound table or a new checksum, and so hide what is wrong.
    let hides_damage = to == Format::Vxr
        || (region.layout.records.iter().any(|record| record.state.loads() && region.fails_checksum(record))
            && to == region.layout.format);
    let remedy = match region.is_healthy() {
        false if (is_bulk || hides_damage) && region.is_writable() => Remedy::Repair,
        false if is_bulk => Remedy::ConvertByItself,
        true if is_bulk && has(Code::EmptyTable) => Remedy::RestoreDeleted,
        _ if has(Code::InterruptedWrite) && !region.stamps_records() && to == region.layout.format => {
            Remedy::DecideOnUnplaced
        }
        _ if has(Code::NewerCopy) || has(Code::InterruptedWrite) => Remedy::DecideOnNewerCopies,
        _ if has(Code::ZeroedEntries) => Remedy::DecideOnZeroedEntries,
        _ => return Ok(()),
    };
    Err(Refusal::Damaged { path: region.input.path.clone(), verdict: verdict::sentence(region), remedy })
}

impl<'a> Rewrite<'a> {
    pub(super) fn for_job(job: &'a Job) -> Self {
        Self { choices: &job.choices, naming: job.naming, is_bulk: job.is_bulk, ..Self::default() }
    }

    /// Plans the rewrite of `sources`, which are the layers of one region.
    pub(crate) fn propose(&self, sources: &[&Region]) -> Result<Proposal, Refusal> {
        let first = sources.first().ok_or(Refusal::NothingToConvert)?;
        sources.iter().filter(|_| self.to.is_some()).try_for_each(|source| source.require_java())?;
        let format = self.to.unwrap_or(first.layout.format);
        let container = format.container_for(first)?;
        let mut layers = sources.iter().flat_map(|source| &source.layout.records).map(|record| record.layer);
        // A conversion to Anvil is the way back to the game, so it goes ahead and tells what it leaves out.
        if let Some(layer) = layers.find(|&layer| !container.holds(layer) && format != Format::Anvil) {
            return Err(Refusal::NoPlaceForLayer { layer, format });
        }
        self.require_known_codec(format)?;
        sources.iter().try_for_each(|source| require_nothing_to_recover(source, format, self.is_bulk))?;
        let mut rewriter = Rewriter {
            request: self,
            sources,
            format,
            container,
            region: common_region(sources)?,
            steps: Steps::of(format, self.choices),
            drafts: BTreeMap::new(),
            proposal: Proposal {
                skips_repair: !sources.iter().all(|source| source.is_healthy()),
                ..Proposal::default()
            },
        };
        for source in 0..sources.len() {
            rewriter.add_source(source)?;
        }
        Ok(rewriter.finish())
    }

    fn require_known_codec(&self, format: Format) -> Result<(), Refusal> {
        let Some(codec) = self.codec.filter(|&codec| !format.accepts(codec)) else { return Ok(()) };
        Err(Refusal::CodecNotRead {
            codec,
            others: Codec::ALL.into_iter().filter(|&codec| format.accepts(codec)).collect(),
        })
    }

    /// How many chunks are deleted. One that lies in several layers counts once.
    fn deleted_chunks(&self, sources: &[&Region]) -> usize {
        let listed = sources.iter().flat_map(|source| &source.layout.records).filter_map(|record| record.index);
        listed.filter(|&index| self.delete.contains(index)).collect::<BTreeSet<_>>().len()
    }
}

fn common_region(sources: &[&Region]) -> Result<Option<[i32; 3]>, Refusal> {
    let mut regions = sources.iter().filter_map(|source| source.layout.named.or(source.home));
    let region = regions.next();
    match regions.any(|other| Some(other) != region) {
        true => Err(Refusal::DifferentRegions),
        false => Ok(region),
    }
}

impl Rewriter<'_> {
    /// Puts one source's records into the drafts, and announces what stays behind.
    fn add_source(&mut self, source: usize) -> Result<(), Refusal> {
        let from = self.sources[source];
        let Triage { carried, mut losses } = self.triage(source);
        if !self.request.delete.is_empty() && carried.is_empty() && !from.layout.records.is_empty() {
            self.proposal.deleted.push(source);
        } else {
            // A file with nothing in it still gets its counterpart.
            if carried.is_empty() {
                self.draft_for(source, from.layout.layer.unwrap_or_default());
            }
            for (slot, carry) in carried {
                self.place(slot, carry)?;
            }
            if from.layout.format != self.format {
                self.proposal.superseded.push(source);
            }
        }
        note_orphans(from, self.request, &mut losses, &mut self.proposal.warnings);
        let folder = from.layout.layer.and_then(Layer::folder).filter(|_| self.sources.len() > 1);
        self.proposal.losses.extend(losses.into_iter().map(|loss| match folder {
            Some(folder) => {
                Loss::InFile { file: format!("{folder}/{}", name::file_name(&from.input.path)), loss: Box::new(loss) }
            }
            None => loss,
        }));
        Ok(())
    }

    fn passage(&self, from: &Region, record: &Record) -> Passage {
        let converts = from.layout.format != self.format;
        let is_foreign_codec = !record.state.loads() && !record.codec.is_some_and(|codec| self.format.accepts(codec));
        let cannot_convert =
            matches!(record.state, State::Absent | State::Opaque) || record.stream.is_none() || is_foreign_codec;
        if converts && record.state == State::Absent && !from.input.whole_folder {
            Passage::AwaitsSideFile
        } else if !record.is_carried() || (converts && cannot_convert) {
            let is_noise = from.layout.trust == Trust::Lost && record.claim.is_empty();
            if is_noise { Passage::Noise } else { Passage::Unreadable }
        } else if !self.container.holds(record.layer) {
            Passage::NoPlaceForLayer
        } else {
            Passage::Carried
        }
    }

    fn triage(&mut self, source: usize) -> Triage {
        let from = self.sources[source];
        let Triage { mut carried, mut losses } = Triage::default();
        let mut noise = 0;
        for (index, record) in from.layout.records.iter().enumerate() {
            let Some(slot) = record.slot() else { continue };
            if self.request.delete.contains(slot.index) {
                self.proposal.intent.chunks.insert(slot, Meant::Delete);
                continue;
            }
            let chunk = from.chunk_name(slot);
            let finding = from.findings_of(Some(RecordId::Live(index))).next();
            let reason = finding.map_or(String::new(), |finding| finding.message.clone());
            let passage = self.passage(from, record);
            match passage {
                Passage::Carried => {}
                Passage::NoPlaceForLayer => _ = self.proposal.intent.chunks.insert(slot, Meant::Delete),
                _ => _ = self.proposal.intent.chunks.insert(slot, Meant::Clear),
            }
            match passage {
                Passage::AwaitsSideFile => {
                    let offer = StepChunk { chunk, on: false, detail: Detail::Reason(reason.clone()), record: None };
                    match self.steps.offer(StepKind::Gone, offer) {
                        true => losses.push(Loss::LeftOut { chunk, reason }),
                        false => self.proposal.awaits_side_file = true,
                    }
                }
                Passage::Unreadable => losses.push(Loss::LeftOut { chunk, reason }),
                Passage::NoPlaceForLayer => losses.push(Loss::NoPlaceForType { chunk }),
                Passage::Noise => noise += 1,
                Passage::Carried => {
                    self.proposal.warnings.extend(record.damaged.then_some(Warning::CarriedDamaged { chunk, reason }));
                    carried.push((slot, self.carry(source, record)));
                }
            }
        }
        if losses.len() >= MANY {
            losses.insert(0, Loss::ManyLeftOut { count: losses.len(), of: losses.len() + carried.len() });
        }
        losses.extend((noise > 0).then_some(Loss::ImpossibleEntries { count: noise }));
        Triage { carried, losses }
    }

    fn carry(&self, source: usize, record: &Record) -> Carry {
        let time = record.time.unwrap_or(0);
        match self.sources[source].layout.format != self.format || self.request.codec.is_some() {
            true => Carry::into_format(source, record, time, self.format, self.request.codec),
            false => Carry::untouched(source, record, time),
        }
    }

    fn draft_for(&mut self, source: usize, layer: Layer) -> &mut Draft {
        let (from, format, region) = (self.sources[source], self.format, self.region);
        let path = match self.request.naming {
            _ if from.layout.format != format => paths::converted(from, format, layer, region),
            Naming::Proper => paths::beside(from, region),
            Naming::AsInput => from.input.path.clone(),
        };
        let draft = self.drafts.entry(path.clone()).or_insert_with(|| Draft {
            path,
            format,
            region,
            replaces: Vec::new(),
            in_place: false,
            ..Draft::over(source, from, 0)
        });
        if !draft.replaces.contains(&source) {
            draft.replaces.push(source);
            draft.keeps_wrong_name |= from.has_finding(Code::NameMismatch);
            draft.overruled.extend(
                self.request.delete.indexes().flat_map(|index| Layer::KNOWN.map(|layer| Slot { layer, index })),
            );
        }
        draft
    }

    fn place(&mut self, slot: Slot, carry: Carry) -> Result<(), Refusal> {
        let from = self.sources[carry.source];
        // Layers that disagree on their region are each sound alone, but not together.
        let disagree =
            from.home.is_some() && self.sources.iter().any(|other| other.home.is_some() && other.home != from.home);
        let draft = self.draft_for(carry.source, slot.layer);
        if carry.record.damaged || carry.record.state == State::Unverified || disagree {
            draft.tolerated.insert(slot);
        }
        match draft.fills.insert(slot, carry.into()) {
            Some(_) => Err(Refusal::HeldTwice { chunk: from.chunk_name(slot) }),
            None => Ok(()),
        }
    }

    fn finish(self) -> Proposal {
        let Self { request, sources, format, mut steps, drafts, mut proposal, .. } = self;
        proposal.drafts = drafts.into_values().collect();
        proposal.warnings.extend(codecs_too_new(&proposal.drafts, request.codec, format));
        for draft in &mut proposal.drafts {
            proposal.warnings.extend(legible::large_chunks(draft, sources));
            leave_alone_if_no_smaller(draft, sources);
        }
        if proposal.drafts.iter().any(|draft| draft.keeps_wrong_name) {
            proposal.warnings.push(Warning::DamageStays);
        }
        if format != Format::Anvil && !proposal.superseded.is_empty() {
            proposal.warnings.insert(0, Warning::Converted(format));
        }
        steps.require(StepKind::Delete, request.deleted_chunks(sources), None);
        require_carrying(&mut steps, &proposal.drafts);
        Proposal { steps: steps.finish(), ..proposal }
    }
}

fn carries(drafts: &[Draft]) -> impl Iterator<Item = &Carry> {
    drafts.iter().flat_map(|draft| draft.fills.values()).filter_map(Fill::carry)
}

/// A warning for each codec that chunks do not get, because the game that saved them could not read it.
fn codecs_too_new(drafts: &[Draft], requested: Option<Codec>, format: Format) -> Vec<Warning> {
    let mut counts: BTreeMap<Codec, usize> = BTreeMap::new();
    for carry in carries(drafts).filter(|carry| carry.record.state.loads()) {
        let Some(wanted) = requested.or(carry.record.codec.filter(|_| carry.record.own_codec.is_none())) else {
            continue;
        };
        let written = carry.recompress.or(carry.record.codec);
        if format.accepts(wanted) && written != Some(wanted) {
            *counts.entry(wanted).or_default() += 1;
        }
    }
    counts.into_iter().map(|(codec, count)| Warning::CodecTooNew { codec, count }).collect()
}

/// Adds the steps that copy and recompress. The codec is named if there is only one.
fn require_carrying(steps: &mut Steps, drafts: &[Draft]) {
    let codecs = carries(drafts).filter_map(|carry| carry.recompress).collect::<BTreeSet<_>>();
    let only_codec = codecs
        .first()
        .filter(|&&codec| codecs.len() == 1 && drafts[0].format.accepts(codec))
        .map(|&codec| Argument::Codec(codec));
    let recompressed = carries(drafts).filter(|carry| carry.recompress.is_some()).count();
    steps.require(StepKind::Copy, carries(drafts).count() - recompressed, None);
    steps.require(StepKind::Recompress, recompressed, only_codec);
}

/// Reports the unlisted data that a rewrite drops. The audit counts the orphans that are more than old copies.
fn note_orphans(source: &Region, request: &Rewrite, losses: &mut Vec<Loss>, warnings: &mut Vec<Warning>) {
    let of_file = source.layout.findings.iter().filter(|finding| {
        finding.record.is_none() && finding.code.severity() == Severity::Error && finding.code != Code::NameMismatch
    });
    losses.extend(of_file.map(|finding| Loss::UnlistedLeftOut { finding: finding.message.clone() }));
    let stays =
        |orphan: &&Record| !orphan.external && !orphan.index.is_some_and(|index| request.delete.contains(index));
    let outdated =
        source.orphans.iter().filter(stays).filter(|orphan| kind_of(source, orphan) == CopyKind::Outdated).count();
    warnings.extend((outdated > 0).then_some(Warning::OutdatedCopiesDropped { count: outdated }));
}

/// Keeps a file as it is if rewriting would not shrink it. One whose last sector is short would even grow.
fn leave_alone_if_no_smaller(draft: &mut Draft, sources: &[&Region]) {
    let [source] = draft.replaces[..] else { return };
    let source = sources[source];
    let is_copied = |fill: &Fill| fill.carry().is_some_and(|carry| carry.recompress.is_none());
    let is_same = source.layout.format == draft.format
        && draft.fills.len() == source.layout.records.len()
        && draft.fills.values().all(is_copied);
    let has_nothing_to_gain = source.reader.compact_size(source) >= source.file_bytes().len() as u64;
    if is_same && source.is_healthy() && has_nothing_to_gain && source.orphans.iter().all(|orphan| orphan.external) {
        draft.in_place = true;
        draft.fills.clear();
    }
}
