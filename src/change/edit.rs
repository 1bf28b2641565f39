//! A user's edits of a file, and the proposal that saves them.

use super::draft::{Draft, Fill, legible_codec};
use super::notices::{ChunkName, EditFault, Loss, Warning};
use super::rewrite::Naming;
use super::steps::{StepKind, Steps};
use super::{Proposal, legible, paths};
use crate::analysis::verify;
use crate::chunk::relocate::{Relocated, Unmoved, relocate};
use crate::chunk::terrain::sections::Chunk;
use crate::chunk::{blocks, content, entities, version};
use crate::codec::{Codec, Decoder};
use crate::formats::{Region, nbt_file};
use crate::model::{Code, Content, Finding, Format, Layer, Record, Slot};
use crate::nbt::edit::{self, Patches};
use crate::nbt::{Dialect, Node, Tag, Tree, snbt};
use crate::words::{capitalised, decoded_text};
use crate::{Error, Input};
use std::collections::{BTreeMap, BTreeSet};

/// One step of an edit history. Each applies to the result of those before it.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub(crate) enum Revision {
    Patch(Patches),
    /// A whole chunk. One from another position is moved to the slot's.
    Replace(Vec<u8>),
    Remove,
}

fn is_java_nbt(region: &Region) -> bool {
    region.layout.format == Format::Nbt && region.reader.tree(Vec::new()).dialect == Dialect::Java
}

pub(crate) fn require_editable(region: &Region) -> Result<(), Error> {
    if region.layout.format == Format::Nbt {
        let refusal = || Error::Refused("Only Java Edition NBT can be edited.".into());
        return is_java_nbt(region).then_some(()).ok_or_else(refusal);
    }
    region.require_writable()?;
    // Saving writes the header, which would make a destroyed one look sound.
    let is_fatal =
        |finding: &Finding| finding.code.condemns_header() || finding.code == Code::TextMode || finding.cuts_a_table();
    match region.layout.findings.iter().any(is_fatal) {
        true => Err(Error::Refused("The header is damaged. Repair the file before editing it.".into())),
        false => Ok(()),
    }
}

/// A slot's decompressed bytes after a history. `None` when it ends up with no record.
pub(crate) fn revised(region: &Region, slot: Slot, history: &[(Slot, Revision)]) -> Result<Option<Relocated>, Error> {
    let own: Vec<_> = history.iter().filter(|(other, _)| *other == slot).map(|(_, revision)| revision).collect();
    let fresh = own.iter().rposition(|revision| !matches!(revision, Revision::Patch(_)));
    let mut chunk = match (fresh.map(|at| own[at]), region.live(slot)) {
        (Some(Revision::Replace(plain)), _) => moved_into(region, slot, plain),
        (None, Some(record)) if record.state.loads() => {
            Relocated { plain: region.plain(record, &mut Decoder::default())?.into_owned(), unmoved: BTreeSet::new() }
        }
        (None, Some(_)) => {
            let refusal = "This record is damaged. Repair the file, or replace the record, before editing it.";
            return Err(Error::Refused(refusal.into()));
        }
        _ => return Ok(None),
    };
    for revision in &own[fresh.map_or(0, |at| at + 1)..] {
        if let Revision::Patch(patches) = revision {
            edit::apply(&mut chunk.plain, patches).map_err(Error::Refused)?;
        }
    }
    Ok(Some(chunk))
}

fn moved_into(region: &Region, slot: Slot, plain: &[u8]) -> Relocated {
    let stated = content::of(plain, 0, Dialect::Java).ok().and_then(|content| content.position);
    match region.position_of(slot).filter(|&proper| stated.is_some_and(|stated| stated != proper)) {
        Some(proper) => relocate(plain, proper),
        None => Relocated { plain: plain.to_vec(), unmoved: BTreeSet::new() },
    }
}

/// The tree in a file of NBT or SNBT, if it can go in this slot.
pub(crate) fn replacement(region: &Region, slot: Slot, file: Input) -> Result<Vec<u8>, Error> {
    let plain = if nbt_file::is_nbt(&file) { read_nbt(file) } else { read_snbt(&file.bytes) }?;
    let content = content::of(&plain, 0, Dialect::Java)
        .map_err(|_| Error::Refused(format!("A chunk must be a {}.", Tag::Compound.name())))?;
    match content.layer {
        _ if region.layout.format == Format::Nbt => Ok(plain),
        Some(layer) if layer != slot.layer => {
            Err(Error::Refused(format!("That file holds {layer} data, and this record is of {} data.", slot.layer)))
        }
        None if slot.layer.folder().is_some() => {
            Err(Error::Refused("That file is NBT, but not a chunk: it does not say where it lies.".into()))
        }
        _ => Ok(plain),
    }
}

fn read_nbt(file: Input) -> Result<Vec<u8>, Error> {
    let opened = verify::open(file)?;
    let plain = opened.read(Layer::BLOCK, 0, 0, 0)?.filter(|_| is_java_nbt(&opened));
    plain.ok_or_else(|| Error::Refused("That file is not Java Edition NBT.".into()))
}

fn read_snbt(bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let no_text = "That file is neither NBT nor SNBT in UTF-8 or UTF-16. To take a chunk from a region, use Compare.";
    let text = decoded_text(bytes).ok_or_else(|| Error::Refused(no_text.into()))?;
    let (tag, payload) = snbt::parse(&text)
        .map_err(|reason| Error::Refused(format!("That file is neither NBT nor valid SNBT. {reason}")))?;
    Ok([vec![tag as u8, 0, 0], payload].concat())
}

/// Every other record keeps its bytes and its place.
pub(crate) fn propose(
    region: &Region,
    history: &[(Slot, Revision)],
    now: i64,
    naming: Naming,
) -> Result<Proposal, Error> {
    require_editable(region)?;
    let is_file = region.layout.format == Format::Nbt;
    let (mut proposal, mut draft, mut steps) = (Proposal::default(), Draft::over(0, region, now), Steps::new(&[]));
    let mut unmoved: BTreeMap<Unmoved, Vec<ChunkName>> = BTreeMap::new();
    for slot in history.iter().map(|&(slot, _)| slot).collect::<BTreeSet<_>>() {
        let (chunk, time) = (ChunkName::of(region, slot), region.time_of_new(slot, now));
        draft.overruled.insert(slot);
        let Some(revised) = revised(region, slot, history)? else {
            if is_file {
                return Err(Error::Refused("A standalone file's one record cannot be deleted.".into()));
            }
            steps.require(StepKind::Remove, 1, None);
            proposal.losses.push(Loss::Deleted { chunk });
            draft.fills.insert(slot, Fill::Nothing { time });
            continue;
        };
        let content = region.reader.examine(&Record { layer: slot.layer, ..Record::default() }, &revised.plain);
        let unsaveable =
            |fault| Error::Refused(format!("{} cannot be saved: {fault}.", capitalised(&region.label(slot))));
        let content = content.map_err(unsaveable)?;
        for fault in faults_of(region, slot, &content) {
            proposal.losses.push(Loss::EditLeavesFault { chunk, fault });
            draft.tolerated.insert(slot);
        }
        let before = region.live(slot);
        let was_chunk = before.and_then(|old| old.content.as_ref()).is_some_and(|old| old.layer.is_some());
        if was_chunk && content.layer.is_none() {
            proposal.losses.push(Loss::EditRemovesPosition { chunk });
        }
        if let Some(old) = before.and_then(|record| region.tree(record)).filter(|_| was_chunk) {
            proposal.losses.extend(removal(chunk, &old, &region.reader.tree(revised.plain.clone())));
        }
        revised.unmoved.into_iter().for_each(|what| unmoved.entry(what).or_default().push(chunk));
        let own = before.and_then(|record| record.codec);
        let codec = if is_file { own.unwrap_or(Codec::Gzip) } else { legible_codec(draft.format, Some(&content), own) };
        steps.require(if is_file { StepKind::SaveFile } else { StepKind::Save }, 1, None);
        draft.fills.insert(slot, Fill::New { plain: revised.plain, content, codec, time });
    }
    let flawed = draft.kept(&[region]).into_iter().filter(|(_, record)| record.damaged || !record.state.loads());
    let flawed: Vec<Slot> = flawed.map(|(slot, _)| slot).collect();
    proposal.warnings.extend(legible::foreign_chunks(&draft, region));
    proposal.warnings.extend(legible::large_chunks(&draft, &[region]));
    proposal.warnings.extend(unmoved.into_iter().map(|(what, chunks)| Warning::Unmoved { what, chunks }));
    proposal.warnings.extend((!flawed.is_empty() || draft.keeps_wrong_name).then_some(Warning::DamageStays));
    draft.tolerated.extend(flawed);
    if naming == Naming::Proper && !is_file {
        draft.path = paths::beside(region, draft.region);
    }
    Ok(Proposal { steps: steps.finish(), drafts: vec![draft], ..proposal })
}

/// A chunk is still sound without its blocks, so no check would notice that they are gone.
fn removal(chunk: ChunkName, old: &Tree, new: &Tree) -> Option<Loss> {
    let fewer = |count: fn(&Tree) -> usize| count(old).saturating_sub(count(new));
    let sections = fewer(|tree| Chunk::of(tree).map_or(0, |chunk| chunk.sections.len()));
    let block_entities = fewer(|tree| blocks::block_entities(tree).map_or(0, Node::child_count));
    let entities = fewer(|tree| entities::all(tree).len());
    (sections + block_entities + entities > 0).then_some(Loss::EditRemoves {
        chunk,
        sections,
        block_entities,
        entities,
    })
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
