//! The jobs that roll an area back: one for each region that the world or the backup has in it.

use super::account::{Deed, Heading};
use super::job::{Job, Task};
use super::jobs::{Agenda, Planner};
use super::loan::{Loan, Origin};
use super::notices::Warning;
use super::reading::Reading;
use super::restore::Request;
use super::workspace::Workspace;
use crate::Error;
use crate::chunk::entities::Uuid;
use crate::model::Layer;
use crate::world::area::Mask;
use crate::world::backup::BackupId;
use crate::world::checkup::Resident;
use crate::world::counterparts::{self, Counterparts};
use crate::world::files::{Bundle, Realm, RegionKey};
use crate::world::pairing::Pairing;
use crate::world::selection::ChunkSelection;
use std::collections::{BTreeMap, BTreeSet, HashSet};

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
        realm: &Realm,
        selection: &ChunkSelection,
    ) -> Result<Self, Error> {
        let mut regions = counterparts::of(workspace.files(), pairing, realm)?;
        let keys: Vec<_> = regions.iter().map(|region| region.key).collect();
        let chosen = selection.evaluate(workspace.files(), &workspace.knowledge, realm, &keys);
        let masks: BTreeMap<_, _> = chosen.into_iter().map(|(key, chosen)| (key, chosen.selected)).collect();
        regions.retain(|region| !masks[&region.key].is_empty() && region.ours.len() + region.absent.len() > 0);
        Ok(Self { regions, masks, complete_layers: pairing.complete_layers(&realm.world) })
    }

    /// The chunks of a region that are selected, and that the backup can roll back.
    fn replaced(&self, workspace: &Workspace, key: RegionKey) -> Mask {
        let Ok(position) = self.regions.binary_search_by_key(&key, |region| region.key) else { return Mask::default() };
        let theirs = &self.regions[position].theirs;
        if theirs.is_empty() && !self.complete_layers.contains(&Layer::BLOCK) {
            return Mask::default();
        }
        let censuses = theirs.iter().filter_map(|bundle| workspace.knowledge.censuses.get(&bundle.blobs()));
        censuses.fold(self.masks[&key], |mask, census| mask & !census.doubtful)
    }
}

/// Every file of the world that may hold an entity, with the part of it that is being rolled back.
fn dwellings(workspace: &Workspace, realm: &Realm, area: &Area) -> Vec<(Bundle, Mask)> {
    let files = workspace.files();
    let dimensions = files.world(&realm.world).into_iter().flat_map(|world| &world.dimensions);
    let mut found = Vec::new();
    for dimension in dimensions.filter(|dimension| !dimension.is_leftover) {
        for listed in dimension.files.iter().filter(|listed| listed.layer != Some(Layer::POI.0)) {
            let bundle = files.bundle(listed);
            if workspace.knowledge.facts(&bundle).is_none_or(|facts| facts.has_entities) {
                let mask = (dimension.id == realm.dimension).then(|| area.replaced(workspace, listed.key()));
                found.push((bundle, mask.unwrap_or_default()));
            }
        }
    }
    found
}

fn residents<'a>(workspace: &'a Workspace, bundle: &Bundle) -> &'a [Resident] {
    workspace.knowledge.censuses.get(&bundle.blobs()).map_or(&[], |census| &census.residents)
}

/// The entities that the backup has in one region's part of the area.
fn arrivals(workspace: &Workspace, area: &Area, region: &Counterparts) -> Vec<Uuid> {
    let all = region.theirs.iter().flat_map(|bundle| residents(workspace, bundle));
    all.filter(|Resident(index, _)| area.masks[&region.key].contains((*index).into()))
        .map(|resident| resident.1)
        .collect()
}

/// First the backup's entities in the area. Only if there are any, all of the world's.
pub(super) fn readings(
    workspace: &Workspace,
    realm: &Realm,
    selection: &ChunkSelection,
    backup: BackupId,
) -> Vec<Reading> {
    // What is wrong with the backup is said when the jobs are made.
    let Ok(backup) = workspace.backup(backup) else { return Vec::new() };
    let pairing = Pairing::new(workspace.files(), backup);
    let Ok(area) = Area::of(workspace, &pairing, realm, selection) else { return Vec::new() };
    let is_unread = |bundle: &Bundle| !workspace.knowledge.censuses.contains_key(&bundle.blobs());
    let mut unread: Vec<_> =
        area.regions.iter().flat_map(|region| region.theirs.iter().copied().cloned()).filter(is_unread).collect();
    if unread.is_empty() && area.regions.iter().any(|region| !arrivals(workspace, &area, region).is_empty()) {
        unread.extend(dwellings(workspace, realm, &area).into_iter().map(|(bundle, _)| bundle).filter(is_unread));
    }
    unread.into_iter().map(Reading::Residents).collect()
}

pub(super) fn agenda(
    planner: &Planner,
    realm: &Realm,
    selection: &ChunkSelection,
    backup: BackupId,
) -> Result<Agenda, Error> {
    let (workspace, knowledge) = (planner.workspace, &planner.workspace.knowledge);
    let pairing = Pairing::new(planner.files, workspace.backup(backup)?);
    planner.require_terrain(realm)?;
    pairing.require_same_world(knowledge, &realm.world)?;
    let is_same_seed = pairing.has_same_seed(knowledge, &realm.world) == Some(true);
    let mut warnings = Vec::from_iter(require_common_ground(planner, &pairing, realm, is_same_seed)?);
    let area = Area::of(workspace, &pairing, realm, selection)?;
    let mut outside = HashSet::new();
    for (bundle, mask) in dwellings(workspace, realm, &area) {
        let staying = residents(workspace, &bundle).iter().filter(|Resident(index, _)| !mask.contains((*index).into()));
        outside.extend(staying.map(|resident| resident.1));
    }
    let date = pairing.backup.date(knowledge);
    let job = |region: &Counterparts| {
        let mut elsewhere = BTreeSet::new();
        elsewhere.extend(arrivals(workspace, &area, region).into_iter().filter(|uuid| outside.contains(uuid)));
        let request = Request {
            area: area.masks[&region.key],
            absent: region.absent.clone(),
            complete_layers: area.complete_layers.clone(),
            date,
            elsewhere,
            is_same_seed,
        };
        let loan = |bundle: &&Bundle| Loan { bundle: (*bundle).clone(), origin: Origin::Paired };
        let mut job = Job {
            loans: region.theirs.iter().map(loan).collect(),
            ..planner.column_job(&region.ours, Task::Restore(request))
        };
        if let Some(path) = region.absent.first().filter(|_| region.ours.is_empty()) {
            job.name = planner.files.short_path(path).into();
        }
        job
    };
    warnings.extend((!planner.files.shows_every_layer(&realm.world)).then_some(Warning::OnlyTerrainIsOpen));
    let deed = Deed::Restore { dimension: realm.dimension.clone(), date };
    Ok(Agenda { heading: Heading { deed, file: None, warnings }, jobs: area.regions.iter().map(job).collect() })
}

/// Refuses a backup that says nothing of the dimension, and a whole world that nothing ties to this one.
/// A partial backup may be just the region that was lost, so it is only doubted.
fn require_common_ground(
    planner: &Planner,
    pairing: &Pairing,
    realm: &Realm,
    is_same_seed: bool,
) -> Result<Option<Warning>, Error> {
    let (name, theirs) = (&pairing.backup.name, pairing.regions(realm));
    if !counterparts::can_bring_back(planner.files, pairing, realm) {
        planner.require_dimension(realm)?;
    }
    if theirs.is_empty() {
        return Err(Error::Refused(format!(
            "The backup {name} has no region of this world's {}.",
            realm.dimension.short()
        )));
    }
    let ours = planner.files.columns(realm);
    if is_same_seed || ours.keys().any(|key| theirs.contains(key)) {
        return Ok(None);
    }
    if ours.is_empty() || pairing.complete_layers(&realm.world).is_empty() {
        return Ok(Some(Warning::BackupUnproven));
    }
    Err(Error::Refused(format!("The backup {name} seems to be of another world: it shares no region with this one.")))
}
