//! Rolls one region's part of an area back to a backup: terrain, entities and poi together.
//!
//! A chunk goes back in all its layers or in none, so that no villager is left with another day's bed.

use super::backups::Land;
use super::draft::{Carry, Draft, Fill, legible_codec};
use super::notices::{ChunkName, Detail, Hindrance, Loss, Refusal, Remedy, Warning};
use super::steps::{Choice, StepChunk, StepKind, Steps};
use super::{Proposal, backups, edit, legible};
use crate::Error;
use crate::analysis::compare::same_data;
use crate::analysis::verdict;
use crate::chunk::entities::{self, Uuid};
use crate::codec::Decoder;
use crate::formats::Region;
use crate::model::{Code, Layer, Record, Slot, Trust, name};
use crate::world::area::Mask;
use crate::world::checkup::vouches_for;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// How long copying a running world may take, in milliseconds. A region that is made meanwhile may be missed.
const COPYING_TIME: i64 = 60 * 60 * 1000;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Request {
    pub area: Mask,
    /// The paths of the region's files that do not exist yet. They follow the others among the sources.
    pub absent: Vec<String>,
    /// The layers in which a file that the backup lacks had no chunks.
    pub complete_layers: Vec<Layer>,
    /// When the backup was made, in Unix milliseconds.
    pub date: Option<i64>,
    /// The backup's entities that now live outside the area.
    pub elsewhere: BTreeSet<Uuid>,
    /// Both worlds give one seed.
    pub is_same_seed: bool,
}

/// What the backup says of one slot.
#[derive(Clone, Copy)]
enum Past<'a> {
    /// Its record, and the position of that record's file among the sources.
    Held(usize, &'a Record),
    Empty,
    Damaged,
    /// The backup has nothing of this layer, and may just be partial.
    Unknown,
}

/// One chunk in each of its layers, terrain first.
type Layers<'a> = [(Slot, Past<'a>); 3];

struct Rollback<'a> {
    /// The world's files, then the backup's.
    sources: Vec<&'a Region>,
    ours: usize,
    request: &'a Request,
    /// The layers that had chunks when the backup was made. If it has none of them, it is partial.
    predating: BTreeSet<Layer>,
    now: i64,
    steps: Steps<'a>,
    /// By the position of the file that each changes.
    drafts: BTreeMap<usize, Draft>,
    hindered: BTreeMap<Hindrance, Vec<ChunkName>>,
    decoders: [Decoder; 2],
}

pub(super) fn propose(
    ours: &[&Region],
    backups: &[&Region],
    request: &Request,
    choices: &[Choice],
    now: i64,
) -> Result<Proposal, Refusal> {
    ours.iter().try_for_each(|region| require_sound_table(region))?;
    let mut warnings = Vec::new();
    for backup in backups {
        backup.require_java()?;
        let terrain = ours.iter().find(|region| holds(region, Layer::BLOCK));
        if let Some(region) = terrain.filter(|_| holds(backup, Layer::BLOCK)) {
            require_same_era(region, backup)?;
            warnings.extend(require_same_land(region, backup, request)?);
        }
    }
    let mut rollback = Rollback {
        sources: [ours, backups].concat(),
        ours: ours.len(),
        request,
        predating: layers_older_than(ours, request.date),
        now,
        steps: Steps::new(choices),
        drafts: BTreeMap::new(),
        hindered: BTreeMap::new(),
        decoders: Default::default(),
    };
    request.area.indexes().for_each(|index| rollback.take_chunk(index));
    let kept_once = rollback.keep_entities_once()?;
    warnings.extend((kept_once > 0).then_some(Warning::EntitiesKeptOnce { count: kept_once }));
    Ok(rollback.finish(warnings))
}

/// Writing a header would make a destroyed one look sound.
fn require_sound_table(region: &Region) -> Result<(), Refusal> {
    region.require_writable()?;
    if edit::require_editable(region).is_ok() && !region.has_finding(Code::NameMismatch) {
        return Ok(());
    }
    Err(Refusal::Damaged {
        path: region.input.path.clone(),
        verdict: verdict::sentence(region),
        remedy: Remedy::Repair,
    })
}

fn require_same_era(region: &Region, backup: &Region) -> Result<(), Refusal> {
    match backup.layout.records.iter().any(|record| record.state.loads())
        && backup.is_mcregion() != region.is_mcregion()
    {
        true => Err(Refusal::BackupOfOtherEra { path: backup.input.path.clone() }),
        false => Ok(()),
    }
}

/// What was destroyed inside the area says little of whose land it is, so it counts only where nothing else does.
fn require_same_land(region: &Region, backup: &Region, request: &Request) -> Result<Option<Warning>, Refusal> {
    if request.is_same_seed {
        return Ok(None);
    }
    let refusal = Refusal::BackupOfOtherLand { path: backup.input.path.clone() };
    match backups::compare_land(region, backup, &!request.area) {
        Land::Same => Ok(None),
        Land::Other { .. } => Err(refusal),
        Land::NoneInCommon => match backups::compare_land(region, backup, &request.area) {
            Land::Other { is_wide: true } => Err(refusal),
            Land::Other { .. } => {
                Ok(Some(Warning::BackupOfOtherLand { name: name::file_name(&backup.input.path).into() }))
            }
            Land::Same | Land::NoneInCommon => Ok(None),
        },
    }
}

/// The layers that hold a chunk which was written well before a date.
fn layers_older_than(regions: &[&Region], date: Option<i64>) -> BTreeSet<Layer> {
    let is_older = |record: &&Record| {
        record.time.zip(date).is_some_and(|(written, date)| written > 0 && written < date - COPYING_TIME)
    };
    regions.iter().flat_map(|region| &region.layout.records).filter(is_older).map(|record| record.layer).collect()
}

fn holds(region: &Region, layer: Layer) -> bool {
    region.layout.layer.is_none_or(|own| own == layer)
}

/// What keeps a chunk from being rolled back at all.
fn hindrance(layers: &Layers) -> Option<Hindrance> {
    if layers.iter().any(|(_, past)| matches!(past, Past::Damaged)) {
        return Some(Hindrance::BackupDamaged);
    }
    matches!(layers[0].1, Past::Unknown).then_some(Hindrance::RegionMissing)
}

impl<'a> Rollback<'a> {
    fn target(&self, layer: Layer) -> Option<usize> {
        (0..self.ours).find(|&source| holds(self.sources[source], layer))
    }

    fn past(&self, slot: Slot) -> Past<'a> {
        let files = (self.ours..self.sources.len()).filter(|&source| holds(self.sources[source], slot.layer));
        let newest = |&source: &usize| {
            self.sources[source].live(slot).filter(|record| !record.damaged).map(|record| record.time)
        };
        let had_chunks = self.predating.contains(&slot.layer);
        let Some(source) = files.max_by_key(newest) else {
            let is_complete = self.request.complete_layers.contains(&slot.layer) && !had_chunks;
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
        let chunk = ChunkName::of(self.sources[self.target(Layer::BLOCK).unwrap_or(0)], terrain);
        if let Some(hindrance) = hindrance(&layers) {
            if self.is_on_either_side(&layers) {
                self.hindered.entry(hindrance).or_default().push(chunk);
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
        changes.into_iter().for_each(|(slot, past)| self.fill(slot, past));
        for (slot, past) in layers {
            if matches!(past, Past::Unknown) && self.present(slot).is_some() {
                match kind {
                    // Nothing may outlive its terrain.
                    StepKind::Unmake => self.fill(slot, Past::Empty),
                    _ => self.hindered.entry(Hindrance::LayerMissing(slot.layer)).or_default().push(chunk),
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

    fn fill(&mut self, slot: Slot, past: Past) {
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
    }

    /// Takes out of the restored chunks every entity that lives on in a chunk that stays. Returns how many.
    fn keep_entities_once(&mut self) -> Result<usize, Error> {
        let mut elsewhere = self.request.elsewhere.clone();
        for (source, region) in self.sources[..self.ours].iter().enumerate() {
            let is_replaced =
                |slot: Slot| self.drafts.get(&source).is_some_and(|draft| draft.fills.contains_key(&slot));
            let stays_in_area = |record: &&Record| {
                record.slot().is_some_and(|slot| self.request.area.contains(slot.index) && !is_replaced(slot))
            };
            let staying =
                region.layout.records.iter().filter(stays_in_area).filter(|record| record.may_hold_entities());
            elsewhere.extend(staying.filter_map(|record| region.tree(record)).flat_map(|tree| entities::uuids(&tree)));
        }
        let mut removed = 0;
        for draft in self.drafts.values_mut().filter(|_| !elsewhere.is_empty()) {
            for fill in draft.fills.values_mut() {
                let Some(carry) = fill.carry().filter(|carry| carry.record.may_hold_entities()) else { continue };
                let backup = self.sources[carry.source];
                let Some(thinned) = backup.tree(&carry.record).and_then(|tree| entities::without(&tree, &elsewhere))
                else {
                    continue;
                };
                let content = backup.reader.examine(&carry.record, &thinned.plain);
                let content =
                    content.map_err(|fault| Error::Refused(format!("An entity could not be taken out: {fault}.")))?;
                let codec = legible_codec(draft.format, Some(&content), carry.record.codec);
                removed += thinned.removed;
                *fill = Fill::New { plain: thinned.plain, content, codec, time: carry.time };
            }
        }
        Ok(removed)
    }

    fn finish(self, mut warnings: Vec<Warning>) -> Proposal {
        let Self { sources, steps, drafts, hindered, .. } = self;
        let mut proposal = Proposal { steps: steps.finish(), ..Proposal::default() };
        for (source, mut draft) in drafts {
            let (region, kept) = (sources[source], draft.kept(&sources));
            let is_emptied = kept.is_empty() && draft.fills.values().all(|fill| matches!(fill, Fill::Nothing { .. }));
            if is_emptied
                && region.orphans.iter().all(|orphan| orphan.slot().is_some_and(|slot| draft.fills.contains_key(&slot)))
            {
                proposal.deleted.push(source);
                continue;
            }
            let flawed: Vec<_> = kept
                .iter()
                .filter(|(_, record)| record.damaged || !record.state.loads())
                .map(|&(slot, _)| slot)
                .collect();
            warnings.extend((!flawed.is_empty()).then_some(Warning::DamageStays));
            warnings.extend(legible::foreign_chunks(&draft, region));
            warnings.extend(legible::large_chunks(&draft, &sources));
            draft.tolerated.extend(flawed);
            proposal.drafts.push(draft);
        }
        let (rolled_back, unmade) = (proposal.chosen(StepKind::RollBack), proposal.chosen(StepKind::Unmake));
        proposal.losses.extend((rolled_back > 0).then_some(Loss::RolledBack { count: rolled_back }));
        proposal.losses.extend((unmade > 0).then_some(Loss::NewerThanBackup { count: unmade }));
        let hindered = hindered.into_iter().filter(|(_, chunks)| !chunks.is_empty());
        proposal.warnings.extend(hindered.map(|(why, chunks)| Warning::NotRolledBack { why, chunks }));
        proposal.warnings.extend(warnings);
        proposal
    }
}
