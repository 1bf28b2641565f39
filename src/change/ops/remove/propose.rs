//! One job's part of a removal: the layers of one region, or one player's file.

use super::{RemovalScope, Sweep};
use crate::analysis::unlisted::{CopyKind, latest_copies};
use crate::change::audit::Meant;
use crate::change::notices::Warning;
use crate::change::notices::steps::{StepKind, Steps};
use crate::change::ops::edit;
use crate::change::ops::job::{Job, OpenFiles};
use crate::change::write::Proposal;
use crate::formats::{NbtFile, Region};
use crate::game::Level;
use crate::game::removal::{Cleared, Removal, RemovalTarget, Removed};
use crate::game::tally::Category;
use crate::game::terrain::block::Numbering;
use crate::model::{ChunkName, Format, Input, Layer, Record, Refusal, SkipReason, Slot};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// What a job has gathered so far.
struct Remover<'a> {
    job: &'a Job,
    numbering: &'a Numbering,
    proposal: Proposal,
    steps: Steps<'a>,
    /// The cleared blocks of each chunk, by table index, so that their poi can be removed next.
    cleared: HashMap<u32, Cleared>,
    skipped: BTreeMap<SkipReason, Vec<ChunkName>>,
    protected_kept: usize,
    items_left: usize,
}

pub(super) fn propose(scope: &RemovalScope, job: &Job, files: &OpenFiles) -> Result<Proposal, Refusal> {
    let first = files.sources.first().map(|region| &region.input).or(files.documents.first());
    let numbering = first.map(Numbering::of).unwrap_or_default();
    let (proposal, cleared, skipped) = Default::default();
    let steps = Steps::new(&[]);
    let mut remover =
        Remover { job, numbering: &numbering, proposal, steps, cleared, skipped, protected_kept: 0, items_left: 0 };
    for (source, region) in files.sources.iter().enumerate() {
        if region.layout.format != Format::Nbt {
            region.require_java()?;
        }
        edit::require_sound_table(region)?;
        remover.take_from_region(source, region, scope)?;
    }
    if let (RemovalScope::Sweep(sweep), Some(file)) = (scope, files.documents.first()) {
        remover.take_from_player(file, sweep);
    }
    Ok(remover.finish())
}

impl<'a> Remover<'a> {
    fn take_from_region(&mut self, source: usize, region: &Region, scope: &'a RemovalScope) -> Result<(), Refusal> {
        let (numbering, file) = (self.numbering, self.job.sources[source].file.id);
        let newer: BTreeSet<Slot> = latest_copies(region, CopyKind::Newer).into_iter().map(|(slot, _)| slot).collect();
        let mut sweeping = match scope {
            RemovalScope::Sweep(sweep) => {
                vec![Removal::new(&sweep.target, sweep.within, sweep.takes_protected, numbering)]
            }
            RemovalScope::Picked(_) => Vec::new(),
        };
        let mut revised = Vec::new();
        for (slot, record) in region.layout.records.iter().filter_map(|record| Some((record.slot()?, record))) {
            let mut picked = Vec::new();
            if let RemovalScope::Picked(picks) = scope {
                // The poi of a block that was picked lie in another slot.
                let is_here = |pick: &&super::Picked| match slot.layer == Layer::POI && pick.target.is_of_blocks() {
                    true => Slot::from_key(pick.key).index == slot.index,
                    false => pick.file == file && pick.key == slot.key(),
                };
                picked.extend(
                    picks
                        .iter()
                        .filter(is_here)
                        .map(|pick| Removal::new(&pick.target, None, !pick.spares_protected, numbering)),
                );
            }
            let removals = if picked.is_empty() { &mut sweeping } else { &mut picked };
            if removals.is_empty() || !self.job.area.contains(slot.index) {
                continue;
            }
            if removals.iter().any(|removal| *removal.target() == RemovalTarget::Record) {
                self.steps.require(StepKind::Remove, 1, None);
                revised.push((slot, None, Meant::Delete));
            } else if let Some((plain, meant)) =
                self.take_from_chunk(region, slot, record, removals, newer.contains(&slot))?
            {
                revised.push((slot, Some(plain), meant));
            }
        }
        if !revised.is_empty() {
            edit::add_draft(&mut self.proposal, source, region, revised, self.job.now)?;
        }
        Ok(())
    }

    /// The chunk's new bytes, if it loses anything.
    fn take_from_chunk(
        &mut self,
        region: &Region,
        slot: Slot,
        record: &Record,
        removals: &mut [Removal],
        has_newer_copy: bool,
    ) -> Result<Option<(Vec<u8>, Meant)>, Refusal> {
        let may_hold_it = |removal: &Removal| match removal.target() {
            RemovalTarget::Mod(_) | RemovalTarget::Hits(_) | RemovalTarget::Tags(_) => true,
            _ if slot.layer == Layer::POI => self.cleared.contains_key(&slot.index),
            target if target.is_of_entities() => record.damaged || !record.state.loads() || record.may_hold_entities(),
            _ => slot.layer == Layer::BLOCK,
        };
        if !removals.iter().any(may_hold_it) {
            return Ok(None);
        }
        let chunk = region.chunk_name(slot);
        let sound =
            if record.damaged || !record.state.loads() { Err(SkipReason::Damaged) } else { region.whole_tree(record) };
        let mut tree = match sound {
            Ok(tree) => tree,
            Err(reason) => {
                self.skipped.entry(reason).or_default().push(chunk);
                return Ok(None);
            }
        };
        let corner =
            region.position_of(slot).map_or([0, 0], |chunk| [chunk.x, chunk.z].map(|axis| axis.wrapping_mul(16)));
        let cleared = if slot.layer == Layer::POI { self.cleared.remove(&slot.index) } else { None };
        let (mut removed, mut is_changed) =
            (Removed { cleared: cleared.unwrap_or_default(), ..Removed::default() }, false);
        for removal in removals.iter_mut() {
            if let Some(plain) = removal.take_from_chunk(&tree, corner, &mut removed)? {
                (tree, is_changed) = (region.parse(plain), true);
            }
        }
        if is_changed && has_newer_copy {
            self.skipped.entry(SkipReason::NewerCopy).or_default().push(chunk);
            return Ok(None);
        }
        self.note(chunk, &removed);
        if slot.layer == Layer::BLOCK && !removed.cleared.is_empty() {
            self.cleared.insert(slot.index, removed.cleared);
        }
        let meant = if removed.tags > 0 { Meant::Edit } else { Meant::Loses(removed.things) };
        Ok(is_changed.then(|| (tree.bytes().to_vec(), meant)))
    }

    fn take_from_player(&mut self, file: &Input, sweep: &Sweep) {
        let (nbt, chunk) = (NbtFile::open(file), ChunkName::WHOLE_FILE);
        let codec = nbt.encoding.codec;
        // Bedrock's level.dat holds no player, and nothing is removed from a console's world.
        if !nbt.is_java() {
            return;
        }
        let tree = match nbt.into_whole_tree() {
            Ok(tree) => tree,
            Err(reason) => return self.skipped.entry(reason).or_default().push(chunk),
        };
        let Some(player) = Level::of(&tree).and_then(Level::player) else { return };
        let is_there = match player.place() {
            Some(place) => {
                let index = (place.position[0] >> 4 & 31) + 32 * (place.position[2] >> 4 & 31);
                self.job.area.contains(index as u32)
                    && sweep.dimension.as_ref().is_none_or(|wanted| *wanted == place.dimension)
            }
            None => sweep.dimension.is_none() && sweep.within.is_none(),
        };
        let (removal, mut removed) =
            (Removal::new(&sweep.target, sweep.within, sweep.takes_protected, self.numbering), Removed::default());
        let plain = is_there.then(|| removal.take_from_player(&tree, player, &mut removed)).flatten();
        self.note(chunk, &removed);
        if let Some(plain) = plain {
            self.proposal.documents.push((file.path.clone(), Some(codec.encode(&plain))));
            self.proposal.intent.files.insert(file.path.clone(), Meant::Loses(removed.things));
        }
    }

    fn note(&mut self, chunk: ChunkName, removed: &Removed) {
        let counts = removed.things.counts();
        let total = |category| counts.total(category) as usize;
        for (kind, amount) in [
            (StepKind::RemoveEntities, total(Category::Entity) - removed.protected_taken),
            (StepKind::RemoveProtected, removed.protected_taken),
            (StepKind::RemoveBlocks, total(Category::Block)),
            (StepKind::RemoveBlockEntities, total(Category::BlockEntity)),
            (StepKind::RemovePoi, total(Category::Poi)),
            (StepKind::RemoveTags, removed.tags),
        ] {
            self.steps.require(kind, amount, None);
        }
        self.protected_kept += removed.protected_kept;
        self.items_left += removed.items_left;
        removed.skipped.iter().for_each(|&reason| self.skipped.entry(reason).or_default().push(chunk));
    }

    fn finish(self) -> Proposal {
        let Self { mut proposal, steps, skipped, protected_kept, items_left, .. } = self;
        proposal.warnings.extend((protected_kept > 0).then_some(Warning::ProtectedKept { count: protected_kept }));
        proposal.warnings.extend((items_left > 0).then_some(Warning::ModItemsStay { stacks: items_left }));
        proposal.warnings.extend(skipped.into_iter().map(|(reason, chunks)| Warning::Skipped { reason, chunks }));
        Proposal { steps: steps.finish(), ..proposal }
    }
}
