//! Removes entities, blocks or tags from many chunks at once.

use super::Proposal;
use super::account::{Deed, Heading};
use super::edit::{self, Revision};
use super::job::{Job, Task};
use super::jobs::{Agenda, Planner};
use super::notices::{ChunkName, Loss, Refusal, Remedy, Warning};
use super::rewrite::Naming;
use super::steps::{Step, StepKind};
use crate::Error;
use crate::analysis::verdict;
use crate::chunk::removal::{self, Haul, Limits, Quarry};
use crate::chunk::{blocks, version};
use crate::formats::Region;
use crate::model::{Code, Layer, Record, Slot};
use crate::world::area::{Mask, Shape};
use crate::world::dimension::DimensionId;
use crate::world::files::{FileId, Realm};
use crate::world::selection::ChunkSelection;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// What to do to each chunk.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Action {
    Take(Quarry),
    /// Deletes its entities and poi, which have no terrain.
    DropFurnishings,
    /// Writes what one of Paper's side files holds into the chunk itself.
    MergeAnnex,
}

/// Tags of one record, which the user picked. A quarry that goes by numbers in the tree must be its record's only one.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Picked {
    pub file: FileId,
    /// The slot, by its key.
    pub key: u32,
    pub quarry: Quarry,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Removal {
    Picked(Vec<Picked>),
    Sweep(Sweep),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Sweep {
    pub world: String,
    pub action: Action,
    /// `None` is every dimension.
    #[serde(default)]
    #[cfg_attr(feature = "wasm", tsify(type = "string | undefined"))]
    pub dimension: Option<DimensionId>,
    /// Whole chunks. `None` is all of them.
    #[serde(default)]
    pub selection: Option<ChunkSelection>,
    /// Exactly these blocks.
    #[serde(default)]
    pub within: Option<Shape>,
    /// Named, tamed and leashed mobs go too.
    pub takes_cherished: bool,
}

/// A removal's part of one file.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Request {
    /// By the keys of their slots.
    Picked(Vec<(u32, Quarry)>),
    Sweep {
        sweep: Box<Sweep>,
        area: Mask,
    },
}

pub(super) fn agenda(planner: &Planner, removal: &Removal) -> Result<Agenda, Error> {
    let jobs = match removal {
        Removal::Sweep(sweep) => sweep_jobs(planner, sweep)?,
        Removal::Picked(picked) => {
            let mut by_file: BTreeMap<FileId, Vec<_>> = BTreeMap::new();
            picked.iter().for_each(|tags| by_file.entry(tags.file).or_default().push((tags.key, tags.quarry.clone())));
            let job = |(file, tags)| Ok(planner.job(&[planner.files.find(file)?], Task::Remove(Request::Picked(tags))));
            by_file.into_iter().map(job).collect::<Result<_, Error>>()?
        }
    };
    Ok(Agenda { heading: Heading { deed: Deed::Remove, file: None, warnings: Vec::new() }, jobs })
}

fn sweep_jobs(planner: &Planner, sweep: &Sweep) -> Result<Vec<Job>, Error> {
    let (files, knowledge) = (planner.files, &planner.workspace.knowledge);
    let realm = |dimension: &DimensionId| Realm { world: sweep.world.clone(), dimension: dimension.clone() };
    sweep.dimension.iter().try_for_each(|dimension| planner.require_dimension(&realm(dimension)))?;
    require_sensible(&sweep.action)?;
    let is_of_entities = matches!(&sweep.action, Action::Take(quarry) if quarry.is_of_entities());
    let mut jobs = Vec::new();
    for dimension in files.world(&sweep.world)?.dimensions.iter().filter(|dimension| !dimension.is_leftover) {
        if sweep.dimension.as_ref().is_some_and(|wanted| *wanted != dimension.id) {
            continue;
        }
        let chosen =
            sweep.selection.as_ref().map(|selection| selection.evaluate(files, knowledge, &realm(&dimension.id), &[]));
        for listed in &dimension.files {
            let selected = chosen.as_ref().map_or(Mask::ALL, |chosen| {
                chosen.get(&listed.key()).map_or(Mask::default(), |chosen| chosen.selected)
            });
            let area = selected & sweep.within.map_or(Mask::ALL, |shape| shape.mask(listed.key()));
            let is_bare = knowledge
                .facts(&files.bundle(listed))
                .is_some_and(|facts| is_of_entities && !facts.has_entities && !facts.is_damaged());
            let is_of_no_use = listed.layer == Some(Layer::POI.0) && !matches!(sweep.action, Action::DropFurnishings);
            if !area.is_empty() && !is_bare && !is_of_no_use {
                jobs.push(planner.job(
                    &[listed],
                    Task::Remove(Request::Sweep { sweep: Box::new(Sweep { selection: None, ..sweep.clone() }), area }),
                ));
            }
        }
    }
    Ok(jobs)
}

fn require_sensible(action: &Action) -> Result<(), Error> {
    match action {
        Action::Take(Quarry::Entity(id) | Quarry::Block(id) | Quarry::Mod(id)) if id.trim().is_empty() => {
            Err(Error::Refused("Name what to remove.".into()))
        }
        Action::Take(Quarry::Mod(namespace))
            if namespace.trim().trim_end_matches(':').eq_ignore_ascii_case("minecraft") =>
        {
            Err(Error::Refused("minecraft is the game itself, and no mod. To delete land, trim it.".into()))
        }
        _ => Ok(()),
    }
}

/// What a removal has gathered in one file.
#[derive(Default)]
struct Gathered {
    history: Vec<(Slot, Revision)>,
    haul: Haul,
    unread: Vec<ChunkName>,
    /// Their blocks are kept in a way that is not known.
    undecoded: Vec<ChunkName>,
}

impl Gathered {
    fn take(
        &mut self,
        region: &Region,
        record: &Record,
        slot: Slot,
        quarries: &[&Quarry],
        sweep: Option<&Sweep>,
    ) -> Result<(), Refusal> {
        let may_hold_it = quarries.iter().any(|quarry| !quarry.is_of_entities()) || record.may_hold_entities();
        if record.damaged || !record.state.loads() {
            self.unread.push(ChunkName::of(region, slot));
            return Ok(());
        }
        let Some(mut tree) = may_hold_it.then(|| region.tree(record)).flatten() else { return Ok(()) };
        let is_after_blocks = quarries.iter().any(|quarry| matches!(quarry, Quarry::Block(_) | Quarry::Mod(_)));
        if is_after_blocks && slot.layer == Layer::BLOCK && blocks::sections(&tree).is_none() {
            self.undecoded.push(ChunkName::of(region, slot));
        }
        let corner =
            region.position_of(slot).map_or([0, 0], |chunk| [chunk.x.wrapping_mul(16), chunk.z.wrapping_mul(16)]);
        let is_inside = |block| sweep.and_then(|sweep| sweep.within).is_none_or(|shape| shape.contains(block));
        let limits =
            Limits { corner, is_inside: &is_inside, takes_cherished: sweep.is_none_or(|sweep| sweep.takes_cherished) };
        let mut is_changed = false;
        for quarry in quarries {
            let purged = removal::purge(&tree, quarry, limits)
                .map_err(|reason| Refusal::Failed(format!("{}: {reason}.", region.label(slot))))?;
            // PocketMine orders its blocks otherwise.
            if purged.haul.blocks > 0 && !record.content.as_ref().is_some_and(version::is_from_java) {
                return Err(Refusal::Failed("Blocks are removed only from Java Edition's own chunks.".into()));
            }
            self.haul = self.haul.plus(purged.haul);
            if let Some(plain) = purged.plain {
                (tree, is_changed) = (region.reader.tree(plain), true);
            }
        }
        self.history.extend(is_changed.then(|| (slot, Revision::Replace(tree.bytes().to_vec()))));
        Ok(())
    }
}

pub(super) fn propose(region: &Region, request: &Request, now: i64) -> Result<Proposal, Refusal> {
    if region.layout.format.is_writable()
        && (edit::require_editable(region).is_err() || region.has_finding(Code::NameMismatch))
    {
        return Err(Refusal::Damaged {
            path: region.input.path.clone(),
            verdict: verdict::sentence(region),
            remedy: Remedy::Repair,
        });
    }
    edit::require_editable(region)?;
    let mut gathered = Gathered::default();
    let mut other_step = None;
    for (slot, record) in region.layout.records.iter().filter_map(|record| Some((record.slot()?, record))) {
        match request {
            Request::Picked(picked) => {
                let quarries = Vec::from_iter(picked.iter().filter(|&&(key, _)| key == slot.key()).map(|(_, own)| own));
                if !quarries.is_empty() {
                    gathered.take(region, record, slot, &quarries, None)?;
                }
            }
            Request::Sweep { area, .. } if !area.contains(slot.index) => {}
            Request::Sweep { sweep, .. } => match &sweep.action {
                Action::Take(quarry) if slot.layer != Layer::POI => {
                    gathered.take(region, record, slot, &[quarry], Some(sweep))?
                }
                Action::DropFurnishings if slot.layer != Layer::BLOCK => {
                    gathered.history.push((slot, Revision::Remove));
                    other_step = Some(StepKind::Remove);
                }
                Action::MergeAnnex if record.has_readable_annex() && !record.damaged => {
                    gathered.history.push((slot, Revision::Patch(Vec::new())));
                    other_step = Some(StepKind::MergeAnnex);
                }
                _ => {}
            },
        }
    }
    let takes_cherished = !matches!(request, Request::Sweep { sweep, .. } if !sweep.takes_cherished);
    finish(region, gathered, other_step, takes_cherished, now)
}

fn finish(
    region: &Region,
    gathered: Gathered,
    other_step: Option<StepKind>,
    takes_cherished: bool,
    now: i64,
) -> Result<Proposal, Refusal> {
    let Gathered { history, haul, unread, undecoded } = gathered;
    let mut proposal =
        if history.is_empty() { Proposal::default() } else { edit::propose(region, &history, now, Naming::AsInput)? };
    let cherished = if takes_cherished { haul.cherished } else { 0 };
    let mut amounts = vec![
        (StepKind::RemoveEntities, haul.entities),
        (StepKind::RemoveCherished, cherished),
        (StepKind::RemoveBlocks, haul.blocks),
        (StepKind::RemoveBlockEntities, haul.block_entities),
        (StepKind::RemoveTags, haul.tags),
    ];
    amounts.extend(other_step.map(|kind| (kind, history.len())));
    amounts.sort_by_key(|&(kind, _)| kind);
    let step = |(kind, amount)| Step { kind, chunks: Vec::new(), amount, chosen: amount, argument: None };
    proposal.steps = amounts.into_iter().filter(|&(_, amount)| amount > 0).map(step).collect();
    let taken = Haul { cherished, ..haul };
    proposal.losses.splice(0..0, (taken != Haul::default()).then_some(Loss::Removed(taken)));
    proposal.warnings.extend((haul.cherished > cherished).then_some(Warning::CherishedKept { count: haul.cherished }));
    proposal.warnings.extend((!unread.is_empty()).then_some(Warning::NotSearched { chunks: unread }));
    proposal.warnings.extend((!undecoded.is_empty()).then_some(Warning::BlocksNotSearched { chunks: undecoded }));
    Ok(proposal)
}
