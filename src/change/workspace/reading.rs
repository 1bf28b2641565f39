//! What must be read before an operation can be split into jobs.
//!
//! The host asks an operation for its readings, runs them on any worker, and gives the results to the workspace, until
//! nothing more is needed.

use super::Workspace;
use crate::game::player::Place;
use crate::world::facts::checkup::{Checkup, EntityIndex, FileFacts};
use crate::world::facts::culprit::{CulpritMatch, CulpritSearch};
use crate::world::facts::documents;
use crate::world::layout::files::{BlobId, Bundle, DimensionRef, Store};
use crate::world::logs::{Lead, culprits};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Reading {
    Checkup(Bundle),
    Landmarks(Bundle),
    Entities(Bundle),
    Culprit(CulpritSearch),
}

/// The result of a reading, by the blobs that were read.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Learned {
    Checkup(Vec<BlobId>, Box<Checkup>),
    Landmarks(BlobId, Vec<Place>),
    Entities(Vec<BlobId>, Box<EntityIndex>),
    Culprit(CulpritSearch, Option<CulpritMatch>),
}

impl Reading {
    /// Every blob that the reading may read.
    pub(crate) fn blobs(&self) -> Vec<BlobId> {
        match self {
            Self::Checkup(bundle) | Self::Landmarks(bundle) | Self::Entities(bundle) => bundle.blobs(),
            Self::Culprit(search) => search.bundle.files().chain(&search.level).map(|file| file.blob).collect(),
        }
    }

    pub(crate) fn run(&self, store: &dyn Store) -> Learned {
        let learned = match self {
            Self::Checkup(bundle) => bundle
                .read(store)
                .and_then(FileFacts::check)
                .map(|facts| Learned::Checkup(bundle.blobs(), Box::new(Ok(facts)))),
            Self::Landmarks(bundle) => {
                bundle.read(store).map(|file| Learned::Landmarks(bundle.file.blob, documents::landmarks(&file)))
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
            Self::Checkup(bundle) => Learned::Checkup(bundle.blobs(), Box::new(Err(reason))),
            Self::Landmarks(bundle) => Learned::Landmarks(bundle.file.blob, Vec::new()),
            Self::Entities(bundle) => Learned::Entities(bundle.blobs(), Box::new(EntityIndex::UNREADABLE)),
            Self::Culprit(search) => Learned::Culprit(search.clone(), None),
        }
    }
}

impl Workspace {
    pub(crate) fn learn(&mut self, learned: Learned) {
        match learned {
            Learned::Checkup(blobs, checkup) => _ = self.knowledge.checkups.insert(blobs, *checkup),
            Learned::Landmarks(blob, landmarks) => _ = self.knowledge.landmarks.insert(blob, landmarks),
            Learned::Entities(blobs, index) => _ = self.knowledge.entity_indexes.insert(blobs, *index),
            Learned::Culprit(search, culprit) => self.knowledge.culprits_found.push((search, culprit)),
        }
    }
}

/// The readings of every world's NBT files, and of the copies of those that are unusable.
pub(crate) fn for_documents(workspace: &Workspace) -> Vec<Reading> {
    let of_backups = for_backups(workspace);
    if !of_backups.is_empty() {
        return of_backups;
    }
    let worlds = workspace.files().catalog.worlds.iter();
    worlds.flat_map(|world| workspace.context(world).unread_documents()).map(Reading::Checkup).collect()
}

/// The readings that the check-up of every world needs.
pub(crate) fn for_check_up(workspace: &Workspace) -> Vec<Reading> {
    let files = workspace.files();
    let regions = unchecked(
        workspace,
        files.catalog.worlds.iter().flat_map(|world| world.regions()).map(|listed| files.bundle(listed)),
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
    unchecked(workspace, ours.chain(workspace.backups().iter().flat_map(|backup| backup.dating_files().cloned())))
}

/// The terrain of a dimension, and the files that say where spawn and the players are.
pub(crate) fn for_selecting(workspace: &Workspace, dimension_ref: &DimensionRef) -> Vec<Reading> {
    let files = workspace.files();
    let columns = files.columns(dimension_ref);
    let terrain = columns.values().flatten().filter(|placed| placed.listed.may_hold_terrain());
    let mut readings = unchecked(workspace, terrain.map(|placed| files.bundle(placed.listed)));
    let is_unread = |holder: &Bundle| !workspace.knowledge.landmarks.contains_key(&holder.file.blob);
    readings.extend(files.landmark_holders(&dimension_ref.world).filter(is_unread).map(Reading::Landmarks));
    readings
}

fn unchecked(workspace: &Workspace, bundles: impl Iterator<Item = Bundle>) -> Vec<Reading> {
    bundles.filter(|bundle| workspace.knowledge.checkup(bundle).is_none()).map(Reading::Checkup).collect()
}
