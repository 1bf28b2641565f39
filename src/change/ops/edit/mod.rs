//! A user's edit of one record, and the drafts in which records get new trees.

pub(crate) mod replacement;

use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::{Op, Operation, Reach};
use crate::analysis::{Progress, verdict};
use crate::change::audit::Meant;
use crate::change::notices::steps::{StepKind, Steps};
use crate::change::notices::{EditFault, Loss, Warning};
use crate::change::write::draft::{Draft, Fill, legible_codec};
use crate::change::write::paths::{self, Naming};
use crate::change::write::{Proposal, legible};
use crate::codec::Codec;
use crate::formats::Region;
use crate::game::relocate::{Relocated, relocate};
use crate::game::version;
use crate::model::refusal::Remedy;
use crate::model::{Code, Content, Finding, Format, Record, Refusal, SkipReason, Slot};
use crate::nbt::Dialect;
use crate::nbt::edit::{self, Patches};
use crate::world::facts::documents::DocumentFacts;
use crate::world::layout::files::FileId;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct EditRecord {
    pub file: FileId,
    /// The slot, by its key.
    pub key: u32,
    #[cfg_attr(feature = "wasm", tsify(type = "unknown"))]
    pub revision: Revision,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Revision {
    /// Edits to the chunk's bytes. With none, the chunk's annex is only merged into it.
    Patch(Patches),
    /// A whole chunk. One from another position is moved to the slot's.
    Replace(Vec<u8>),
    Remove,
}

impl Op for EditRecord {
    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let (listed, reach) = (planner.files.find(self.file)?, Reach::File(self.file));
        let job = Job { naming: planner.naming(&reach), ..planner.job(&[listed], Operation::Edit(self.clone())) };
        Ok(planner.job_list(&reach, vec![job]))
    }

    fn propose(&self, job: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        propose(&files.sources[0], Slot::from_key(self.key), &self.revision, job.now, job.naming)
    }
}

fn is_editable_nbt(region: &Region) -> bool {
    region.layout.format == Format::Nbt && matches!(region.parse(Vec::new()).dialect, Dialect::Java | Dialect::Console)
}

pub(crate) fn require_editable(region: &Region) -> Result<(), Refusal> {
    if region.layout.format == Format::Nbt {
        return is_editable_nbt(region).then_some(()).ok_or(Refusal::NotJavaNbt);
    }
    region.container()?;
    if matches!(region.layout.format, Format::Linear | Format::Vxr) && !region.is_healthy() {
        return Err(Refusal::RepairFirst);
    }
    // Saving writes the header, which would make a destroyed one look sound.
    let is_fatal = |finding: &Finding| {
        finding.code.condemns_header()
            || finding.code == Code::TextMode
            || finding.cuts_a_table()
            || (finding.record.is_none() && region.layout.format == Format::Libclod && finding.code == Code::BadHeader)
    };
    if region.layout.findings.iter().any(is_fatal) { Err(Refusal::HeaderDamaged) } else { Ok(()) }
}

/// Like `require_editable`, and also refuses a misnamed file: an operation on many chunks needs their positions.
pub(super) fn require_sound_table(region: &Region) -> Result<(), Refusal> {
    match require_editable(region) {
        Err(Refusal::HeaderDamaged | Refusal::RepairFirst) => {}
        Ok(()) if region.has_finding(Code::NameMismatch) => {}
        outcome => return outcome,
    }
    Err(Refusal::Damaged {
        path: region.input.path.clone(),
        verdict: verdict::sentence(region),
        remedy: Remedy::Repair,
    })
}

/// A slot's decompressed bytes after a revision. `None` when it ends up with no record.
pub(crate) fn revised(region: &Region, slot: Slot, revision: &Revision) -> Result<Option<Relocated>, Refusal> {
    let as_it_is = |plain| Relocated { plain, unmoved: BTreeSet::new() };
    match (revision, region.live(slot)) {
        (Revision::Remove, _) | (Revision::Patch(_), None) => Ok(None),
        (Revision::Replace(plain), _) => {
            let stated = region.reader.examine(&Record::default(), plain).ok().and_then(|content| content.position);
            let proper = region.position_of(slot).filter(|&proper| stated.is_some_and(|stated| stated != proper));
            if proper.is_some() && !region.is_java() {
                return Err(Refusal::ChunkCannotMove);
            }
            Ok(Some(proper.map_or_else(|| as_it_is(plain.clone()), |proper| relocate(plain, proper))))
        }
        (Revision::Patch(patches), Some(record)) => {
            let mut plain = match region.whole_tree(record) {
                Ok(tree) if record.state.loads() => tree.bytes().to_vec(),
                Err(SkipReason::TooManyTags) => return Err(Refusal::TooManyTags),
                _ => return Err(Refusal::RecordDamaged),
            };
            edit::apply(&mut plain, patches).map_err(Refusal::BadEdit)?;
            Ok(Some(as_it_is(plain)))
        }
    }
}

/// Plans an edit of one slot. Every other record keeps its bytes.
pub(crate) fn propose(
    region: &Region,
    slot: Slot,
    revision: &Revision,
    now: i64,
    naming: Naming,
) -> Result<Proposal, Refusal> {
    require_editable(region)?;
    let (mut proposal, mut steps, is_file) =
        (Proposal::default(), Steps::of(region.layout.format, &[]), region.layout.format == Format::Nbt);
    let (plain, unmoved) = revised(region, slot, revision)?.map(|chunk| (chunk.plain, chunk.unmoved)).unzip();
    let (kind, meant) = match revision {
        _ if plain.is_none() => (StepKind::Remove, Meant::Delete),
        Revision::Patch(patches) if patches.is_empty() => (StepKind::MergeAnnex, Meant::Edit),
        _ => (if is_file { StepKind::SaveFile } else { StepKind::Save }, Meant::Edit),
    };
    steps.require(kind, 1, None);
    add_draft(&mut proposal, 0, region, vec![(slot, plain, meant)], now)?;
    let chunks = || vec![region.chunk_name(slot)];
    proposal.warnings.extend(unmoved.into_iter().flatten().map(|what| Warning::Unmoved { what, chunks: chunks() }));
    for draft in proposal.drafts.iter_mut().filter(|_| naming == Naming::Proper && !is_file) {
        draft.path = paths::beside(region, draft.region);
    }
    Ok(Proposal { steps: steps.finish(), ..proposal })
}

/// Adds the draft in which each of these slots gets a new tree, or none, and states what is meant by it.
pub(super) fn add_draft(
    proposal: &mut Proposal,
    source: usize,
    region: &Region,
    revised: Vec<(Slot, Option<Vec<u8>>, Meant)>,
    now: i64,
) -> Result<(), Refusal> {
    let (mut draft, is_file) = (Draft::over(source, region, now), region.layout.format == Format::Nbt);
    for (slot, plain, meant) in revised {
        let time = region.time_of_new(slot, now);
        let fill = match plain {
            Some(plain) => new_tree(proposal, &mut draft, region, slot, plain, time)?,
            None if is_file => return Err(Refusal::OnlyRecordDeleted),
            None => Fill::Nothing { time },
        };
        draft.fills.insert(slot, fill);
        draft.overruled.insert(slot);
        match is_file {
            true => proposal.intent.files.insert(draft.path.clone(), meant),
            false => proposal.intent.chunks.insert(slot, meant),
        };
    }
    proposal.warnings.extend(legible::of_changed_file(&mut draft, &vec![region; source + 1]));
    proposal.drafts.push(draft);
    Ok(())
}

fn new_tree(
    proposal: &mut Proposal,
    draft: &mut Draft,
    region: &Region,
    slot: Slot,
    plain: Vec<u8>,
    time: i64,
) -> Result<Fill, Refusal> {
    let (chunk, before) = (region.chunk_name(slot), region.live(slot));
    let content = region.reader.examine(&Record { layer: slot.layer, ..Record::default() }, &plain);
    let content = content.map_err(|fault| Refusal::Unsaveable { chunk, fault: fault.to_string() })?;
    for fault in faults_of(region, slot, &content) {
        proposal.losses.push(Loss::EditLeavesFault { chunk, fault });
        draft.tolerated.insert(slot);
    }
    let was_chunk = before.and_then(|old| old.content.as_ref()).is_some_and(|old| old.layer.is_some());
    proposal.losses.extend((was_chunk && content.layer.is_none()).then_some(Loss::EditRemovesPosition { chunk }));
    let own = before.and_then(|record| record.codec);
    if region.layout.format != Format::Nbt {
        return Ok(Fill::New { codec: legible_codec(draft.format, Some(&content), own), plain, content, time });
    }
    let old = before.and_then(|record| region.whole_tree(record).ok());
    let [old, new] = [old, Some(region.parse(plain.clone()))].map(|tree| tree.as_ref().and_then(DocumentFacts::of));
    new.unwrap_or_default().require_as_fit_as(old.as_ref(), &region.input.path)?;
    Ok(Fill::New { plain, content, codec: own.unwrap_or(Codec::Gzip), time })
}

fn faults_of(region: &Region, slot: Slot, content: &Content) -> impl Iterator<Item = EditFault> + use<> {
    let faults = [
        content.position.is_some_and(|stated| !region.is_position_of(slot, stated)).then_some(EditFault::WrongPosition),
        content.too_deep_at.map(|_| EditFault::TooDeep),
        content.misfit.map(|_| EditFault::BadPalette),
        content.layer.filter(|&layer| layer != slot.layer).map(|_| EditFault::WrongLayer),
        content.raw_string_at.filter(|_| version::is_from_java(content)).map(|_| EditFault::RawString),
    ];
    faults.into_iter().flatten()
}
