//! Rolls an area back to a backup, with one job for each region that the world or the backup has in it.

mod propose;

use super::backup_file::{BackupFile, Origin};
use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::{Op, Operation};
use crate::analysis::Progress;
use crate::change::notices::Warning;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::{self, Reading};
use crate::change::write::Proposal;
use crate::formats::Region;
use crate::game::Uuid;
use crate::model::area::{Mask, RegionKey};
use crate::model::dimension::DimensionId;
use crate::model::refusal::BackupFault;
use crate::model::{Layer, Refusal};
use crate::world::backup::BackupId;
use crate::world::backup::counterparts::{self, Counterparts};
use crate::world::backup::pairing::Pairing;
use crate::world::facts::checkup::EntityInChunk;
use crate::world::layout::files::{Bundle, DimensionRef, Store};
use crate::world::selection::{ChunkSelection, Stroke};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Rollback {
    pub dimension_ref: DimensionRef,
    pub selection: ChunkSelection,
    pub backup: BackupId,
    /// Other dimensions of the world, which are rolled back with the same selection.
    #[serde(default)]
    #[cfg_attr(feature = "wasm", tsify(type = "string[]"))]
    pub others: Vec<DimensionId>,
    /// Filled in when the operation is split into jobs.
    #[serde(default)]
    #[cfg_attr(feature = "wasm", tsify(type = "unknown"))]
    pub backup_facts: BackupFacts,
}

/// What one job must know of the whole backup.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct BackupFacts {
    /// The layers that the backup has in full, so that a missing file means that there were no chunks.
    complete_layers: Vec<Layer>,
    /// When the backup was made, in Unix milliseconds.
    pub date: Option<i64>,
    /// The restored entities of the job's region that the world has outside the area.
    /// They are text, since an operation's tagged form cannot hold numbers of 128 bits.
    elsewhere: BTreeSet<String>,
    /// The world and the backup have the same seed.
    is_same_seed: bool,
}

impl Rollback {
    pub(crate) fn of(dimension_ref: DimensionRef, selection: ChunkSelection, backup: BackupId) -> Operation {
        Operation::Rollback(Self {
            dimension_ref,
            selection,
            backup,
            others: Vec::new(),
            backup_facts: BackupFacts::default(),
        })
    }

    /// Takes all that the backup has of the overworld and of `others`.
    pub(crate) fn whole(world: &str, others: Vec<DimensionId>, backup: BackupId) -> Operation {
        let selection = ChunkSelection { strokes: vec![Stroke::Invert], ..ChunkSelection::default() };
        let dimension_ref = DimensionRef::of(world, &DimensionId::Overworld);
        Operation::Rollback(Self { dimension_ref, selection, backup, others, backup_facts: BackupFacts::default() })
    }

    fn of_other_dimensions(&self) -> impl Iterator<Item = Self> {
        self.others
            .iter()
            .map(|id| Self { dimension_ref: DimensionRef::of(&self.dimension_ref.world, id), ..self.clone() })
    }

    fn with_facts(&self, backup_facts: BackupFacts) -> Operation {
        Operation::Rollback(Self {
            dimension_ref: self.dimension_ref.clone(),
            selection: ChunkSelection::default(),
            backup: self.backup,
            others: Vec::new(),
            backup_facts,
        })
    }
}

impl Op for Rollback {
    fn readings(&self, workspace: &Workspace) -> Vec<Reading> {
        let mut first = reading::for_backups(workspace);
        if self.selection.rule.is_set() {
            first.extend(reading::for_selecting(workspace, &self.dimension_ref));
        }
        if !first.is_empty() {
            return first;
        }
        self.of_other_dimensions()
            .chain([self.clone()])
            .flat_map(|rollback| entity_readings(workspace, &rollback))
            .collect()
    }

    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let mut all = split(planner, self)?;
        for other in self.of_other_dimensions() {
            all.jobs.extend(split(planner, &other)?.jobs);
        }
        Ok(all)
    }

    fn open_backups(&self, job: &Job, sources: &[Region], store: &dyn Store) -> Result<Vec<Region>, Refusal> {
        let backups =
            job.backup_files.iter().map(|backup_file| backup_file.open(store)).collect::<Result<Vec<_>, _>>()?;
        propose::require_fitting(sources, &backups, job.area, &self.backup_facts)?;
        Ok(backups)
    }

    fn propose(&self, job: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        propose::propose(job, files, &self.backup_facts)
    }
}

/// The regions that the selection touches.
struct Area<'a> {
    regions: Vec<Counterparts<'a>>,
    masks: BTreeMap<RegionKey, Mask>,
    complete_layers: Vec<Layer>,
}

impl<'a> Area<'a> {
    fn of(
        workspace: &'a Workspace,
        pairing: &Pairing<'a>,
        dimension_ref: &DimensionRef,
        selection: &ChunkSelection,
    ) -> Result<Self, Refusal> {
        let mut regions = counterparts::of(workspace.files(), pairing, dimension_ref)?;
        let keys: Vec<_> = regions.iter().map(|region| region.key).collect();
        let chosen = selection.evaluate(workspace.files(), &workspace.knowledge, dimension_ref, &keys);
        let masks: BTreeMap<_, _> = chosen.into_iter().map(|(key, chosen)| (key, chosen.selected)).collect();
        regions.retain(|region| !masks[&region.key].is_empty() && region.ours.len() + region.absent.len() > 0);
        Ok(Self { regions, masks, complete_layers: pairing.complete_layers(&dimension_ref.world) })
    }

    /// The chunks of a region that are selected, and that the backup can roll back.
    fn replaced(&self, workspace: &Workspace, key: RegionKey) -> Mask {
        let Ok(position) = self.regions.binary_search_by_key(&key, |region| region.key) else { return Mask::default() };
        let theirs = &self.regions[position].theirs;
        if theirs.is_empty() && !self.complete_layers.contains(&Layer::BLOCK) {
            return Mask::default();
        }
        let entity_indexes = theirs.iter().filter_map(|bundle| workspace.knowledge.entity_indexes.get(&bundle.blobs()));
        entity_indexes.fold(self.masks[&key], |mask, index| mask & !index.doubtful)
    }
}

/// Every file of the world that may hold an entity, with the part of it that is being rolled back.
fn entity_files(workspace: &Workspace, dimension_ref: &DimensionRef, area: &Area) -> Vec<(Bundle, Mask)> {
    let files = workspace.files();
    let dimensions = files.world(&dimension_ref.world).into_iter().flat_map(|world| &world.dimensions);
    let mut found = Vec::new();
    for dimension in dimensions.filter(|dimension| !dimension.is_leftover) {
        for listed in dimension.files.iter().filter(|listed| listed.layer != Some(Layer::POI.0)) {
            let bundle = files.bundle(listed);
            if workspace.knowledge.facts(&bundle).is_none_or(|facts| facts.has_entities) {
                let mask = files.is_part_of(dimension, dimension_ref).then(|| area.replaced(workspace, listed.key()));
                found.push((bundle, mask.unwrap_or_default()));
            }
        }
    }
    found
}

fn entities<'a>(workspace: &'a Workspace, bundle: &Bundle) -> &'a [EntityInChunk] {
    workspace.knowledge.entity_indexes.get(&bundle.blobs()).map_or(&[], |index| &index.entities)
}

/// The entities that the backup has in one region's part of the area.
fn restored_entities(workspace: &Workspace, area: &Area, region: &Counterparts) -> Vec<Uuid> {
    let all = region.theirs.iter().flat_map(|bundle| entities(workspace, bundle));
    all.filter(|EntityInChunk(index, _)| area.masks[&region.key].contains((*index).into()))
        .map(|entity| entity.1)
        .collect()
}

/// The entity readings still needed: the backup's in the area, then all of the world's if the backup has any.
fn entity_readings(
    workspace: &Workspace,
    Rollback { dimension_ref, selection, backup, .. }: &Rollback,
) -> Vec<Reading> {
    // A problem with the backup is reported when the jobs are made.
    let Ok(backup) = workspace.backup(*backup) else { return Vec::new() };
    let pairing = Pairing::new(workspace.files(), backup);
    let Ok(area) = Area::of(workspace, &pairing, dimension_ref, selection) else { return Vec::new() };
    let is_unread = |bundle: &Bundle| !workspace.knowledge.entity_indexes.contains_key(&bundle.blobs());
    let mut unread: Vec<_> =
        area.regions.iter().flat_map(|region| region.theirs.iter().copied().cloned()).filter(is_unread).collect();
    if unread.is_empty() && area.regions.iter().any(|region| !restored_entities(workspace, &area, region).is_empty()) {
        unread.extend(
            entity_files(workspace, dimension_ref, &area).into_iter().map(|(bundle, _)| bundle).filter(is_unread),
        );
    }
    unread.into_iter().map(Reading::Entities).collect()
}

fn split(planner: &Planner, rollback: &Rollback) -> Result<JobList, Refusal> {
    let Rollback { dimension_ref, selection, backup, .. } = rollback;
    let (workspace, knowledge) = (planner.workspace, &planner.workspace.knowledge);
    let pairing = Pairing::new(planner.files, workspace.backup(*backup)?);
    planner.require_terrain(dimension_ref)?;
    pairing.require_same_world(knowledge, &dimension_ref.world)?;
    if pairing.renumbered_blocks(knowledge, &dimension_ref.world) > 0 {
        return Err(BackupFault::OtherNumbers.of(&pairing.backup.name));
    }
    let is_same_seed = pairing.has_same_seed(knowledge, &dimension_ref.world) == Some(true);
    let mut warnings = Vec::from_iter(require_common_ground(planner, &pairing, dimension_ref, is_same_seed)?);
    let area = Area::of(workspace, &pairing, dimension_ref, selection)?;
    let mut outside = HashSet::new();
    for (bundle, mask) in entity_files(workspace, dimension_ref, &area) {
        let staying =
            entities(workspace, &bundle).iter().filter(|EntityInChunk(index, _)| !mask.contains((*index).into()));
        outside.extend(staying.map(|entity| entity.1));
    }
    let (complete_layers, date) = (area.complete_layers.clone(), pairing.backup.date(knowledge));
    let facts = BackupFacts { complete_layers, date, elsewhere: BTreeSet::new(), is_same_seed };
    let job = |region: &Counterparts| {
        let restored = restored_entities(workspace, &area, region).into_iter();
        let elsewhere = restored.filter(|uuid| outside.contains(uuid)).map(crate::nbt::uuid::spelled).collect();
        let backup_file = |bundle: &&Bundle| BackupFile { bundle: (*bundle).clone(), origin: Origin::Paired };
        let mut job = Job {
            backup_files: region.theirs.iter().map(backup_file).collect(),
            area: area.masks[&region.key],
            absent: region.absent.clone(),
            ..planner.column_job(&region.ours, rollback.with_facts(BackupFacts { elsewhere, ..facts.clone() }))
        };
        if let Some(path) = region.absent.first().filter(|_| region.ours.is_empty()) {
            job.name = planner.files.short_path(path).into();
        }
        job
    };
    warnings.extend(planner.layers_left_out(dimension_ref));
    Ok(JobList::of(rollback.with_facts(facts.clone()), area.regions.iter().map(job).collect(), warnings))
}

/// Refuses a backup that lacks the dimension, and a whole world that nothing ties to this one. A partial backup may be
/// just the region that was lost, so it only gets a warning.
fn require_common_ground(
    planner: &Planner,
    pairing: &Pairing,
    dimension_ref: &DimensionRef,
    is_same_seed: bool,
) -> Result<Option<Warning>, Refusal> {
    let (name, theirs) = (&pairing.backup.name, pairing.regions(dimension_ref));
    if !counterparts::can_bring_back(planner.files, pairing, dimension_ref) {
        planner.require_dimension(dimension_ref)?;
    }
    if theirs.is_empty() {
        return Err(BackupFault::LacksDimension(dimension_ref.dimension.clone()).of(name));
    }
    let ours = planner.files.columns(dimension_ref);
    if is_same_seed || ours.keys().any(|key| theirs.contains(key)) {
        return Ok(None);
    }
    if ours.is_empty() || pairing.complete_layers(&dimension_ref.world).is_empty() {
        return Ok(Some(Warning::BackupUnproven));
    }
    Err(BackupFault::NoRegionShared.of(name))
}
