//! What must be read before an operation can be split into jobs.
//!
//! The host asks an operation for its readings, runs them on any worker, and gives the results to the workspace, until
//! nothing more is needed.

use super::Workspace;
use crate::model::Severity;
use crate::model::area::Mask;
use crate::world::backup::pairing::Pairing;
use crate::world::facts::checkup::{Checkup, EntityIndex, FileFacts};
use crate::world::facts::culprit::{CulpritMatch, CulpritSearch};
use crate::world::facts::documents::Landmarks;
use crate::world::facts::land::LandComparison;
use crate::world::facts::probe::{Probe, probe};
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::files::{BlobId, Bundle, DimensionRef, Store};
use crate::world::layout::placement::Family;
use crate::world::logs::{Lead, culprits};
use serde::{Deserialize, Serialize};

const PROBED_AT_ONCE: usize = 64;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Reading {
    Checkup(Bundle),
    Landmarks(Bundle),
    Entities(Bundle),
    Culprit(CulpritSearch),
    /// Several files, since most are tiny.
    Probes(Vec<BlobId>),
    /// A region of a world, and the same in a backup.
    Land(Box<[Bundle; 2]>),
}

/// The result of a reading, by the blobs that were read.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Learned {
    Checkup(Vec<BlobId>, Box<Checkup>),
    /// The check failed for a reason that says nothing about the file.
    Failure(BlobId, String),
    Probes(Vec<(BlobId, Result<Probe, String>)>),
    Land([BlobId; 2], LandComparison),
    Landmarks(BlobId, Landmarks),
    Entities(Vec<BlobId>, Box<EntityIndex>),
    Culprit(CulpritSearch, Option<CulpritMatch>),
}

impl Reading {
    /// Every blob that the reading may read.
    pub(crate) fn blobs(&self) -> Vec<BlobId> {
        match self {
            Self::Checkup(bundle) | Self::Landmarks(bundle) | Self::Entities(bundle) => bundle.blobs(),
            Self::Probes(blobs) => blobs.clone(),
            Self::Land(pair) => pair.iter().flat_map(Bundle::blobs).collect(),
            Self::Culprit(search) => search.bundle.files().chain(&search.level).map(|file| file.blob).collect(),
        }
    }

    pub(crate) fn run(&self, store: &dyn Store) -> Learned {
        let learned = match self {
            Self::Checkup(bundle) => {
                let checkup = bundle.read(store).and_then(FileFacts::check).map_err(|error| error.to_string());
                Ok(Learned::Checkup(bundle.blobs(), Box::new(checkup)))
            }
            Self::Probes(blobs) => Ok(Learned::Probes(blobs.iter().map(|&blob| (blob, probe(store, blob))).collect())),
            Self::Land(pair) => pair[0].open(store).and_then(|ours| {
                let comparison = LandComparison::of(&ours, &pair[1].open(store)?, &Mask::ALL);
                Ok(Learned::Land(pair.each_ref().map(|bundle| bundle.file.blob), comparison))
            }),
            Self::Landmarks(bundle) => {
                bundle.read(store).map(|file| Learned::Landmarks(bundle.file.blob, Landmarks::of(&file)))
            }
            Self::Culprit(search) => {
                search.bundle.open(store).map(|region| Learned::Culprit(search.clone(), search.run(&region, store)))
            }
            Self::Entities(bundle) => {
                bundle.open(store).map(|region| Learned::Entities(bundle.blobs(), Box::new(EntityIndex::of(&region))))
            }
        };
        learned.unwrap_or_else(|error| self.failed(error.to_string()))
    }

    /// The result of a reading that failed. The game loads no player and no entity from an unreadable file.
    pub(crate) fn failed(&self, reason: String) -> Learned {
        match self {
            Self::Checkup(bundle) => Learned::Failure(bundle.file.blob, reason),
            Self::Probes(blobs) => Learned::Probes(blobs.iter().map(|&blob| (blob, Err(reason.clone()))).collect()),
            Self::Land(pair) => {
                Learned::Land(pair.each_ref().map(|bundle| bundle.file.blob), LandComparison::default())
            }
            Self::Landmarks(bundle) => Learned::Landmarks(bundle.file.blob, Landmarks::default()),
            Self::Entities(bundle) => Learned::Entities(bundle.blobs(), Box::new(EntityIndex::UNREADABLE)),
            Self::Culprit(search) => Learned::Culprit(search.clone(), None),
        }
    }
}

impl Workspace {
    pub(crate) fn learn(&mut self, learned: Learned) {
        match learned {
            Learned::Checkup(blobs, checkup) => {
                blobs.first().map(|blob| self.knowledge.failures.remove(blob));
                self.knowledge.checkups.insert(blobs, *checkup);
            }
            Learned::Failure(blob, reason) => _ = self.knowledge.failures.insert(blob, reason),
            Learned::Probes(results) => {
                results.into_iter().for_each(|(blob, result)| self.knowledge.note_probe(blob, result))
            }
            Learned::Land(blobs, comparison) => _ = self.knowledge.land_comparisons.insert(blobs, comparison),
            Learned::Landmarks(blob, landmarks) => _ = self.knowledge.landmarks.insert(blob, landmarks),
            Learned::Entities(blobs, index) => _ = self.knowledge.entity_indexes.insert(blobs, *index),
            Learned::Culprit(search, culprit) => self.knowledge.culprits_found.push((search, culprit)),
        }
    }
}

/// The readings of every world's files other than regions, and of the copies of those that are unusable.
pub(crate) fn for_documents(workspace: &Workspace) -> Vec<Reading> {
    let of_backups = for_backups(workspace);
    if !of_backups.is_empty() {
        return of_backups;
    }
    let mut readings = Vec::new();
    for context in workspace.files().catalog.checked_worlds().map(|world| workspace.context(world)) {
        readings.extend(context.unread_documents().into_iter().map(Reading::Checkup));
        readings.extend(context.unprobed().chunks(PROBED_AT_ONCE).map(|blobs| Reading::Probes(blobs.into())));
    }
    readings
}

/// The same, and the regions too if a fix may depend on them: on their version, their age or their format.
pub(crate) fn for_fixes(workspace: &Workspace) -> Vec<Reading> {
    let documents = for_documents(workspace);
    let has_fault = |world| {
        workspace.context(world).findings_of_documents().iter().any(|finding| finding.severity() < Severity::Note)
    };
    let has_backup = workspace.backups().iter().any(|backup| !backup.worlds.is_empty());
    let has_voxels = workspace
        .files()
        .catalog
        .worlds
        .iter()
        .flat_map(|world| &world.dimensions)
        .any(|dimension| dimension.family == Family::Voxel);
    let needs_regions =
        documents.is_empty() && (has_backup || has_voxels || workspace.files().catalog.worlds.iter().any(has_fault));
    if needs_regions { for_check_up(workspace) } else { documents }
}

/// The readings that the check-up of every world needs.
pub(crate) fn for_check_up(workspace: &Workspace) -> Vec<Reading> {
    let files = workspace.files();
    let regions = unchecked(
        workspace,
        files.catalog.worlds.iter().flat_map(ListedWorld::regions).map(|listed| files.bundle(listed)),
    );
    if regions.is_empty() { for_documents(workspace) } else { regions }
}

/// The files that may hold what a log blames.
pub(crate) fn for_leads(workspace: &Workspace, leads: &[Lead]) -> Vec<Reading> {
    culprits::pending_searches(workspace.files(), &workspace.knowledge, leads)
        .into_iter()
        .map(Reading::Culprit)
        .collect()
}

/// The files that tell each backup's date, and whether it is of this world.
pub(crate) fn for_backups(workspace: &Workspace) -> Vec<Reading> {
    let files = workspace.files();
    let worlds = files.catalog.worlds.iter().filter(|_| !workspace.backups().is_empty());
    let ours = worlds.flat_map(|world| world.seed_holders()).map(|position| files.alone(position));
    let readings =
        unchecked(workspace, ours.chain(workspace.backups().iter().flat_map(|backup| backup.dating_files().cloned())));
    if !readings.is_empty() {
        return readings;
    }
    let uncompared = |pairing: Pairing| {
        Vec::from_iter(
            files.catalog.worlds.iter().flat_map(|world| pairing.uncompared_land(&workspace.knowledge, world)),
        )
    };
    workspace.pairings().into_iter().flat_map(uncompared).map(|pair| Reading::Land(Box::new(pair))).collect()
}

/// The terrain of a dimension, and the files that say where spawn and the players are.
pub(crate) fn for_selecting(workspace: &Workspace, dimension_ref: &DimensionRef) -> Vec<Reading> {
    let files = workspace.files();
    let columns = files.columns(dimension_ref);
    let terrain = columns.values().flatten().filter(|placed| placed.listed.may_hold_terrain());
    let mut readings = unchecked(workspace, terrain.map(|placed| files.bundle(placed.listed)));
    let is_unread = |holder: &Bundle| !workspace.knowledge.landmarks.contains_key(&holder.file.blob);
    let holders = files.landmark_holders(&dimension_ref.world).chain(files.visitor_holders(&dimension_ref.world));
    readings.extend(holders.filter(is_unread).map(Reading::Landmarks));
    readings
}

fn unchecked(workspace: &Workspace, bundles: impl Iterator<Item = Bundle>) -> Vec<Reading> {
    bundles.filter(|bundle| workspace.knowledge.is_unread(bundle)).map(Reading::Checkup).collect()
}
