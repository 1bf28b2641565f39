//! The jobs that roll an area back: one for each region that the world or the backup has in it.

use super::account::{Deed, Heading};
use super::job::{Job, Loan, Task};
use super::jobs::{Agenda, Planner};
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
        Ok(Self { regions, masks })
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
                let mask = area.masks.get(&listed.key()).filter(|_| dimension.id == realm.dimension);
                found.push((bundle, mask.copied().unwrap_or_default()));
            }
        }
    }
    found
}

fn residents<'a>(workspace: &'a Workspace, bundle: &Bundle) -> &'a [Resident] {
    workspace.knowledge.residents.get(&bundle.blobs()).map_or(&[], Vec::as_slice)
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
    let is_unread = |bundle: &Bundle| !workspace.knowledge.residents.contains_key(&bundle.blobs());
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
    pairing.require_same_world(knowledge, &realm.world)?;
    let is_same_seed = pairing.has_same_seed(knowledge, &realm.world) == Some(true);
    require_common_ground(planner, &pairing, realm, is_same_seed)?;
    let area = Area::of(workspace, &pairing, realm, selection)?;
    let mut outside = HashSet::new();
    for (bundle, mask) in dwellings(workspace, realm, &area) {
        let staying = residents(workspace, &bundle).iter().filter(|Resident(index, _)| !mask.contains((*index).into()));
        outside.extend(staying.map(|resident| resident.1));
    }
    let complete_layers = pairing.complete_layers(&realm.world);
    let job = |region: &Counterparts| {
        let mut elsewhere = BTreeSet::new();
        elsewhere.extend(arrivals(workspace, &area, region).into_iter().filter(|uuid| outside.contains(uuid)));
        let request = Request {
            area: area.masks[&region.key],
            absent: region.absent.clone(),
            complete_layers: complete_layers.clone(),
            elsewhere,
            is_same_seed,
        };
        let loan = |bundle: &&Bundle| Loan { bundle: (*bundle).clone(), is_chosen: false, is_unasked: false };
        let mut job = Job {
            loans: region.theirs.iter().map(loan).collect(),
            ..planner.column_job(&region.ours, Task::Restore(request))
        };
        if let Some(path) = region.absent.first().filter(|_| region.ours.is_empty()) {
            job.name = planner.files.short_path(path).into();
        }
        job
    };
    let warnings =
        Vec::from_iter((!planner.files.shows_every_layer(&realm.world)).then_some(Warning::OnlyTerrainIsOpen));
    let deed = Deed::Restore { dimension: realm.dimension.clone(), date: pairing.backup.date(knowledge) };
    Ok(Agenda { heading: Heading { deed, file: None, warnings }, jobs: area.regions.iter().map(job).collect() })
}

/// Refuses a backup that says nothing of the dimension, and one that nothing ties to this world.
fn require_common_ground(planner: &Planner, pairing: &Pairing, realm: &Realm, is_same_seed: bool) -> Result<(), Error> {
    let (name, theirs) = (&pairing.backup.name, pairing.regions(realm));
    if theirs.is_empty() {
        planner.require_dimension(realm)?;
        return Err(Error::Refused(format!(
            "The backup {name} has no region of this world's {}.",
            realm.dimension.short()
        )));
    }
    let ours = planner.files.columns(realm);
    let is_whole = !pairing.complete_layers(&realm.world).is_empty();
    match is_whole && !is_same_seed && !ours.is_empty() && !ours.keys().any(|key| theirs.contains(key)) {
        true => Err(Error::Refused(format!(
            "The backup {name} seems to be of another world: it shares no region with this one."
        ))),
        false => Ok(()),
    }
}
