//! Rolls one region's part of an area back to a backup: terrain, entities and poi together.
//!
//! A chunk goes back in all its layers or in none, so that no villager is left with another day's bed.

use super::BackupFacts;
use crate::analysis::compare::same_data;
use crate::change::audit::{Intent, Meant};
use crate::change::notices::steps::{StepChunk, StepKind, Steps};
use crate::change::notices::{Detail, RollbackObstacle, Warning};
use crate::change::ops::job::{Job, OpenFiles};
use crate::change::ops::{backups, edit};
use crate::change::write::draft::{Carry, Draft, Fill, legible_codec};
use crate::change::write::{Proposal, legible};
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::Chunk;
use crate::model::area::Mask;
use crate::model::refusal::BackupFault;
use crate::model::{ChunkName, Layer, Record, Refusal, Save, Slot, Trust, name, save};
use crate::nbt::edit::Editor;
use crate::world::facts::checkup::vouches_for;
use crate::world::facts::land::{LandComparison, LandMatch};
use std::collections::{BTreeMap, BTreeSet};

/// How long copying a running world may take, in milliseconds. A region that is made meanwhile may be missed.
const COPYING_TIME: i64 = 60 * 60 * 1000;

/// What the backup says of one slot.
#[derive(Clone, Copy)]
enum Past<'a> {
    /// The index of the backup's file among the sources, and the record in it.
    Held(usize, &'a Record),
    Empty,
    Damaged,
    /// The backup has nothing of this layer, and may just be partial.
    Unknown,
}

/// One chunk in each of its layers, terrain first.
type Layers<'a> = [(Slot, Past<'a>); 3];

struct RegionRollback<'a> {
    /// The world's files, then the backup's.
    sources: Vec<&'a Region>,
    ours: usize,
    area: Mask,
    facts: &'a BackupFacts,
    intent: Intent,
    /// The layers that had chunks when the backup was made. A backup that lacks such a layer is partial.
    predating: BTreeSet<Layer>,
    now: i64,
    steps: Steps<'a>,
    /// The drafts, by the index of the source that each changes.
    drafts: BTreeMap<usize, Draft>,
    not_rolled_back: BTreeMap<RollbackObstacle, Vec<ChunkName>>,
    decoders: [Decoder; 2],
}

/// Refuses a backup of another era or of other land. Returns warnings for lesser doubts.
pub(super) fn require_fitting(
    ours: &[Region],
    backups: &[Region],
    area: Mask,
    facts: &BackupFacts,
) -> Result<Vec<Warning>, Refusal> {
    ours.iter().try_for_each(edit::require_sound_table)?;
    let mut warnings = Vec::new();
    for backup in backups {
        ours.iter().try_for_each(|region| backups::require_same_kind(region, backup))?;
        let terrain = ours.iter().find(|region| holds(region, Layer::BLOCK));
        if let Some(region) = terrain.filter(|_| holds(backup, Layer::BLOCK)) {
            require_same_era(region, backup)?;
            if !facts.is_same_seed {
                warnings.extend(require_same_land(region, backup, area)?);
            }
        }
    }
    Ok(warnings)
}

pub(super) fn propose(job: &Job, files: &OpenFiles, facts: &BackupFacts) -> Result<Proposal, Refusal> {
    let mut warnings = require_fitting(&files.sources, &files.backups, job.area, facts)?;
    let mut rollback = RegionRollback {
        sources: files.sources.iter().chain(&files.backups).collect(),
        ours: files.sources.len(),
        area: job.area,
        facts,
        intent: Intent::default(),
        predating: layers_older_than(&files.sources, facts.date),
        now: job.now,
        steps: Steps::new(&job.choices),
        drafts: BTreeMap::new(),
        not_rolled_back: BTreeMap::new(),
        decoders: Default::default(),
    };
    job.area.indexes().for_each(|index| rollback.take_chunk(index));
    let kept_once = rollback.keep_entities_once()?;
    warnings.extend((kept_once > 0).then_some(Warning::EntitiesKeptOnce { count: kept_once }));
    Ok(rollback.finish(warnings))
}

fn require_same_era(region: &Region, backup: &Region) -> Result<(), Refusal> {
    match region.is_java()
        && backup.layout.records.iter().any(|record| record.state.loads())
        && backup.is_mcregion() != region.is_mcregion()
    {
        true => Err(BackupFault::OtherEra.of(&backup.input.path)),
        false => Ok(()),
    }
}

/// Refuses a backup of other land. The area may have been griefed, so it is compared only as a last resort.
fn require_same_land(region: &Region, backup: &Region, area: Mask) -> Result<Option<Warning>, Refusal> {
    let refusal = BackupFault::OtherLand.of(&backup.input.path);
    match LandComparison::of(region, backup, &!area).verdict() {
        LandMatch::Same => Ok(None),
        LandMatch::Other { .. } => Err(refusal),
        LandMatch::NoneInCommon => match LandComparison::of(region, backup, &area).verdict() {
            LandMatch::Other { is_wide: true } => Err(refusal),
            LandMatch::Other { .. } => {
                Ok(Some(Warning::BackupOfOtherLand { name: name::file_name(&backup.input.path).into() }))
            }
            LandMatch::Same | LandMatch::NoneInCommon => Ok(None),
        },
    }
}

/// The layers that hold a chunk which was written well before a date.
fn layers_older_than(regions: &[Region], date: Option<i64>) -> BTreeSet<Layer> {
    let is_older = |record: &&Record| {
        record.time.zip(date).is_some_and(|(written, date)| written > 0 && written < date - COPYING_TIME)
    };
    regions.iter().flat_map(|region| &region.layout.records).filter(is_older).map(|record| record.layer).collect()
}

fn holds(region: &Region, layer: Layer) -> bool {
    region.layout.layer.is_none_or(|own| own == layer)
}

/// What keeps a chunk from being rolled back at all.
fn obstacle(layers: &Layers) -> Option<RollbackObstacle> {
    if layers.iter().any(|(_, past)| matches!(past, Past::Damaged)) {
        return Some(RollbackObstacle::BackupDamaged);
    }
    matches!(layers[0].1, Past::Unknown).then_some(RollbackObstacle::RegionMissing)
}

impl<'a> RegionRollback<'a> {
    fn target(&self, layer: Layer) -> Option<usize> {
        (0..self.ours).find(|&source| holds(self.sources[source], layer))
    }

    fn past(&self, slot: Slot) -> Past<'a> {
        let files = (self.ours..self.sources.len()).filter(|&source| holds(self.sources[source], slot.layer));
        let save_of = |&source: &usize| {
            let sound = self.sources[source].live(slot).filter(|record| !record.damaged);
            sound.map_or(Save::default(), |record| self.sources[source].save_of(record))
        };
        let had_chunks = self.predating.contains(&slot.layer);
        let Some(source) = save::latest(files.rev(), save_of) else {
            let is_complete = self.facts.complete_layers.contains(&slot.layer) && !had_chunks;
            return if is_complete { Past::Empty } else { Past::Unknown };
        };
        let backup = self.sources[source];
        match backup.live(slot) {
            _ if !vouches_for(backup, slot) => Past::Damaged,
            Some(record) => Past::Held(source, record),
            None if had_chunks && backup.layout.records.is_empty() => Past::Unknown,
            None => Past::Empty,
        }
    }

    fn present(&self, slot: Slot) -> Option<(&'a Region, &'a Record)> {
        let region = self.sources[self.target(slot.layer)?];
        Some((region, region.live(slot)?))
    }

    fn differs(&mut self, slot: Slot, past: Past<'a>) -> bool {
        match (self.present(slot), past) {
            (Some(ours), Past::Held(source, theirs)) => {
                ours.1.damaged || !same_data(ours, (self.sources[source], theirs), &mut self.decoders)
            }
            (None, Past::Held(..)) => self.target(slot.layer).is_some(),
            (Some(_), Past::Empty) => true,
            _ => false,
        }
    }

    fn take_chunk(&mut self, index: u32) {
        let layers = Layer::KNOWN.map(|layer| Slot { layer, index }).map(|slot| (slot, self.past(slot)));
        let (terrain, past_terrain) = layers[0];
        let chunk = self.sources[self.target(Layer::BLOCK).unwrap_or(0)].chunk_name(terrain);
        if let Some(obstacle) = obstacle(&layers) {
            if self.is_on_either_side(&layers) {
                self.not_rolled_back.entry(obstacle).or_default().push(chunk);
            }
            return;
        }
        let changes: Vec<_> = layers.into_iter().filter(|&(slot, past)| self.differs(slot, past)).collect();
        let kind = match (self.present(terrain), past_terrain) {
            (Some(_), Past::Empty) => StepKind::Unmake,
            (None, Past::Held(..)) => StepKind::BringBack,
            _ => StepKind::RollBack,
        };
        let offer = StepChunk { chunk, on: true, detail: Detail::None, record: None };
        if changes.is_empty() || !self.steps.offer(kind, offer) {
            return;
        }
        changes.into_iter().for_each(|(slot, past)| self.fill(slot, past, kind));
        for (slot, past) in layers {
            if matches!(past, Past::Unknown) && self.present(slot).is_some() {
                match kind {
                    // A chunk that loses its terrain loses its other layers too.
                    StepKind::Unmake => self.fill(slot, Past::Empty, kind),
                    _ => {
                        self.not_rolled_back.entry(RollbackObstacle::LayerMissing(slot.layer)).or_default().push(chunk)
                    }
                }
            }
        }
    }

    /// Whether the world or the backup has anything of a chunk. A destroyed table lists chunks that never were.
    fn is_on_either_side(&self, layers: &Layers) -> bool {
        let lists_it = |backup: &&Region| backup.layout.trust == Trust::Sound && backup.live(layers[0].0).is_some();
        layers.iter().any(|&(slot, past)| self.present(slot).is_some() || matches!(past, Past::Held(..)))
            || self.sources[self.ours..].iter().any(lists_it)
    }

    fn fill(&mut self, slot: Slot, past: Past, kind: StepKind) {
        let Some(target) = self.target(slot.layer) else { return };
        let (region, now) = (self.sources[target], self.now);
        let draft = self.drafts.entry(target).or_insert_with(|| Draft::over(target, region, now));
        let fill = match past {
            Past::Held(source, record) => {
                Carry::into_format(source, record, record.time.unwrap_or(now), draft.format, None).into()
            }
            _ => Fill::Nothing { time: now },
        };
        draft.fills.insert(slot, fill);
        draft.overruled.insert(slot);
        let is_deleted = kind == StepKind::Unmake && !matches!(past, Past::Held(..));
        self.intent.chunks.insert(slot, if is_deleted { Meant::Delete } else { Meant::Replace });
    }

    /// Takes out of the restored chunks every entity that lives on in a chunk that stays. Returns how many.
    fn keep_entities_once(&mut self) -> Result<usize, Refusal> {
        let mut elsewhere =
            BTreeSet::from_iter(self.facts.elsewhere.iter().filter_map(|text| crate::nbt::uuid::parse(text)));
        for (source, region) in self.sources[..self.ours].iter().enumerate() {
            let is_replaced =
                |slot: Slot| self.drafts.get(&source).is_some_and(|draft| draft.fills.contains_key(&slot));
            let stays_in_area = |record: &&Record| {
                record.slot().is_some_and(|slot| self.area.contains(slot.index) && !is_replaced(slot))
            };
            let staying =
                region.layout.records.iter().filter(stays_in_area).filter(|record| record.may_hold_entities());
            elsewhere.extend(
                staying
                    .filter_map(|record| region.tree(record))
                    .flat_map(|tree| Chunk::of(&tree).map(Chunk::uuids).unwrap_or_default()),
            );
        }
        let mut removed = 0;
        for draft in self.drafts.values_mut().filter(|_| !elsewhere.is_empty()) {
            for (&slot, fill) in &mut draft.fills {
                let Some(carry) = fill.carry().filter(|carry| carry.record.may_hold_entities()) else { continue };
                let backup = self.sources[carry.source];
                let Ok(tree) = backup.whole_tree(&carry.record) else { continue };
                let Some((chunk, root)) = Chunk::of(&tree).zip(tree.root()) else { continue };
                let (mut twins, mut editor) = (chunk.entities(), Editor::of(root));
                twins.retain(|entity| entity.uuid().is_some_and(|uuid| elsewhere.contains(&uuid)));
                chunk.remove_entities(&mut editor, &twins);
                let Some(plain) = editor.finish_if_changed() else { continue };
                let content = backup.reader.examine(&carry.record, &plain);
                let content = content.map_err(|fault| Refusal::Unsaveable {
                    chunk: backup.chunk_name(slot),
                    fault: fault.to_string(),
                })?;
                let codec = legible_codec(draft.format, Some(&content), carry.record.codec);
                removed += twins.len();
                *fill = Fill::New { plain, content, codec, time: carry.time };
            }
        }
        Ok(removed)
    }

    fn finish(self, mut warnings: Vec<Warning>) -> Proposal {
        let Self { sources, steps, drafts, not_rolled_back, intent, .. } = self;
        let mut proposal = Proposal { steps: steps.finish(), intent, ..Proposal::default() };
        for (source, mut draft) in drafts {
            let (region, kept) = (sources[source], draft.kept(&sources));
            let is_emptied = kept.is_empty() && draft.fills.values().all(|fill| matches!(fill, Fill::Nothing { .. }));
            if is_emptied
                && region.orphans.iter().all(|orphan| orphan.slot().is_some_and(|slot| draft.fills.contains_key(&slot)))
            {
                proposal.deleted.push(source);
                continue;
            }
            warnings.extend(legible::of_changed_file(&mut draft, &sources));
            proposal.drafts.push(draft);
        }
        let not_rolled_back = not_rolled_back.into_iter().filter(|(_, chunks)| !chunks.is_empty());
        proposal.warnings.extend(not_rolled_back.map(|(why, chunks)| Warning::NotRolledBack { why, chunks }));
        proposal.warnings.extend(warnings);
        proposal
    }
}
