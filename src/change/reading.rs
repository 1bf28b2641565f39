//! What must be read before an operation can be split into jobs.
//!
//! The host asks for [`needed`], carries each out wherever it likes, and tells the workspace, until
//! nothing more is needed.

use super::operation::{Operation, Reach};
use super::remove::{Removal, Sweep};
use super::rollback;
use super::workspace::Workspace;
use crate::world::checkup::{Census, Checkup, FileFacts};
use crate::world::culprits::{self, Hunt, Sighting};
use crate::world::files::{BlobId, Bundle, Realm, Store};
use crate::world::level::{self, Landmark};
use crate::world::logs::Lead;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Reading {
    Checkup(Bundle),
    Landmarks(Bundle),
    Residents(Bundle),
    Culprit(Hunt),
}

/// The result of a reading, by the blobs that were read.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Learned {
    Checkup(Vec<BlobId>, Box<Checkup>),
    Landmarks(BlobId, Vec<Landmark>),
    Residents(Vec<BlobId>, Box<Census>),
    Culprit(Hunt, Option<Sighting>),
}

impl Reading {
    pub(crate) fn bundle(&self) -> &Bundle {
        let (Self::Checkup(bundle)
        | Self::Landmarks(bundle)
        | Self::Residents(bundle)
        | Self::Culprit(Hunt { bundle, .. })) = self;
        bundle
    }

    pub(crate) fn run(&self, store: &dyn Store) -> Learned {
        let learned = match self {
            Self::Checkup(bundle) => bundle
                .read(store)
                .and_then(FileFacts::check)
                .map(|facts| Learned::Checkup(bundle.blobs(), Box::new(Ok(facts)))),
            Self::Landmarks(bundle) => {
                bundle.read(store).map(|file| Learned::Landmarks(bundle.file.blob, level::landmarks(file)))
            }
            Self::Culprit(hunt) => {
                hunt.bundle.open(store).map(|region| Learned::Culprit(hunt.clone(), hunt.run(&region)))
            }
            Self::Residents(bundle) => {
                bundle.open(store).map(|region| Learned::Residents(bundle.blobs(), Box::new(Census::of(&region))))
            }
        };
        learned.unwrap_or_else(|error| self.failed(error.to_string()))
    }

    /// The game loads no player and no entity from a file that cannot be read.
    pub(crate) fn failed(&self, reason: String) -> Learned {
        match self {
            Self::Checkup(bundle) => Learned::Checkup(bundle.blobs(), Box::new(Err(reason))),
            Self::Landmarks(bundle) => Learned::Landmarks(bundle.file.blob, Vec::new()),
            Self::Residents(bundle) => Learned::Residents(bundle.blobs(), Box::new(Census::UNREADABLE)),
            Self::Culprit(hunt) => Learned::Culprit(hunt.clone(), None),
        }
    }
}

impl Workspace {
    pub(crate) fn learn(&mut self, learned: Learned) {
        match learned {
            Learned::Checkup(blobs, checkup) => _ = self.knowledge.checkups.insert(blobs, *checkup),
            Learned::Landmarks(blob, landmarks) => _ = self.knowledge.landmarks.insert(blob, landmarks),
            Learned::Residents(blobs, census) => _ = self.knowledge.censuses.insert(blobs, *census),
            Learned::Culprit(hunt, sighting) => self.knowledge.sightings.push((hunt, sighting)),
        }
    }
}

/// The next round of readings. Empty when the operation can be planned.
pub(crate) fn needed(workspace: &Workspace, operation: &Operation) -> Vec<Reading> {
    match operation {
        Operation::Repair { reach: Reach::File(_) } | Operation::Mend { .. } => for_backups(workspace),
        Operation::Repair { .. } => for_papers(workspace),
        Operation::Remove {
            removal: Removal::Sweep(Sweep { world, dimension: Some(dimension), selection: Some(selection), .. }),
        } if selection.rule.is_set() => {
            for_selecting(workspace, &Realm { world: world.clone(), dimension: dimension.clone() })
        }
        Operation::Trim { realm, .. } => for_selecting(workspace, realm),
        Operation::Restore { realm, selection, backup } => {
            let mut first = for_backups(workspace);
            first.extend(selection.rule.is_set().then(|| for_selecting(workspace, realm)).into_iter().flatten());
            if first.is_empty() { rollback::readings(workspace, realm, selection, *backup) } else { first }
        }
        Operation::Compact { .. } | Operation::Convert { .. } | Operation::Edit { .. } | Operation::Remove { .. } => {
            Vec::new()
        }
    }
}

/// Every world's files besides its regions, and the copies of those that are unfit.
pub(crate) fn for_papers(workspace: &Workspace) -> Vec<Reading> {
    let of_backups = for_backups(workspace);
    if !of_backups.is_empty() {
        return of_backups;
    }
    let worlds = workspace.files().catalog.worlds.iter();
    worlds.flat_map(|world| workspace.patient(world).unread_papers()).map(Reading::Checkup).collect()
}

/// All that the check-up of every world needs.
pub(crate) fn for_check_up(workspace: &Workspace) -> Vec<Reading> {
    let files = workspace.files();
    let regions = unchecked(
        workspace,
        files.catalog.worlds.iter().flat_map(|world| world.regions()).map(|listed| files.bundle(listed)),
    );
    if regions.is_empty() { for_papers(workspace) } else { regions }
}

/// The files that may hold what a log blames.
pub(crate) fn for_leads(workspace: &Workspace, leads: &[Lead]) -> Vec<Reading> {
    culprits::open_hunts(workspace.files(), &workspace.knowledge, leads).into_iter().map(Reading::Culprit).collect()
}

/// The files that tell each backup's date, and whether it is of this world.
pub(crate) fn for_backups(workspace: &Workspace) -> Vec<Reading> {
    let files = workspace.files();
    let worlds = files.catalog.worlds.iter().filter(|_| !workspace.backups().is_empty());
    let ours = worlds.flat_map(|world| world.seed_holders()).map(|position| files.alone(position));
    unchecked(workspace, ours.chain(workspace.backups().iter().flat_map(|backup| backup.papers().cloned())))
}

/// The terrain of a dimension, and the files that say where spawn and the players are.
pub(crate) fn for_selecting(workspace: &Workspace, realm: &Realm) -> Vec<Reading> {
    let files = workspace.files();
    let columns = files.columns(realm);
    let terrain = columns.values().flatten().filter(|placed| placed.listed.may_hold_terrain());
    let mut readings = unchecked(workspace, terrain.map(|placed| files.bundle(placed.listed)));
    let is_unread = |holder: &Bundle| !workspace.knowledge.landmarks.contains_key(&holder.file.blob);
    readings.extend(files.landmark_holders(&realm.world).filter(is_unread).map(Reading::Landmarks));
    readings
}

fn unchecked(workspace: &Workspace, bundles: impl Iterator<Item = Bundle>) -> Vec<Reading> {
    bundles.filter(|bundle| workspace.knowledge.checkup(bundle).is_none()).map(Reading::Checkup).collect()
}
