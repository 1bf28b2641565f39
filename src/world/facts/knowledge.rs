//! All that has been read so far. It is keyed by blobs, so undoing a change forgets nothing.

use std::collections::HashMap;

use super::checkup::{Checkup, EntityIndex, FileFacts};
use super::culprit::{CulpritMatch, CulpritSearch};
use super::documents::Landmarks;
use super::land::LandComparison;
use super::probe::Probe;
use crate::game::player::Place;
use crate::model::dimension::DimensionId;
use crate::world::layout::files::{BlobId, Bundle, DimensionRef, FileSet};

#[derive(Default)]
pub(crate) struct Knowledge {
    pub checkups: HashMap<Vec<BlobId>, Checkup>,
    pub probes: HashMap<BlobId, Probe>,
    /// The files whose check failed for a reason that says nothing about them, such as a worker that died.
    pub failures: HashMap<BlobId, String>,
    pub landmarks: HashMap<BlobId, Landmarks>,
    pub entity_indexes: HashMap<Vec<BlobId>, EntityIndex>,
    /// By a region of a world, and the same in a backup.
    pub land_comparisons: HashMap<[BlobId; 2], LandComparison>,
    pub culprits_found: Vec<(CulpritSearch, Option<CulpritMatch>)>,
}

impl Knowledge {
    pub(crate) fn checkup(&self, bundle: &Bundle) -> Option<&Checkup> {
        self.checkups.get(&bundle.blobs())
    }

    pub(crate) fn facts(&self, bundle: &Bundle) -> Option<&FileFacts> {
        self.checkup(bundle)?.as_ref().ok()
    }

    /// Whether a file has been neither checked nor given up.
    pub(crate) fn is_unread(&self, bundle: &Bundle) -> bool {
        self.checkup(bundle).is_none() && !self.failures.contains_key(&bundle.file.blob)
    }

    pub(crate) fn is_unprobed(&self, blob: BlobId) -> bool {
        !self.probes.contains_key(&blob) && !self.failures.contains_key(&blob)
    }

    pub(crate) fn note_probe(&mut self, blob: BlobId, result: Result<Probe, String>) {
        match result {
            Ok(probe) => _ = self.probes.insert(blob, probe),
            Err(reason) => _ = self.failures.insert(blob, reason),
        }
    }

    /// Whether spawn and the place of every player could be read.
    pub(crate) fn knows_all_landmarks(&self, files: &FileSet, world: &str) -> bool {
        let is_read =
            |holder: Bundle| self.landmarks.get(&holder.file.blob).is_some_and(|found| !found.places.is_empty());
        let Ok(listed) = files.world(world) else { return false };
        // A plugin's world that was given by itself has its players elsewhere.
        let lacks_its_players = listed.other_files.uid.is_some()
            && listed.players.is_empty()
            && files.bukkit_siblings(listed).next().is_none();
        listed.level.is_some()
            && !listed.is_bukkit_dimension()
            && !lacks_its_players
            && files.landmark_holders(world).chain(files.visitor_holders(world).into_iter().skip(1)).all(is_read)
    }

    /// Spawn, and the places where players stand.
    pub(crate) fn landmarks(&self, files: &FileSet, dimension_ref: &DimensionRef) -> Vec<Place> {
        let DimensionRef { world, dimension, .. } = dimension_ref;
        let of = |holder: &Bundle| self.landmarks.get(&holder.file.blob);
        let visitors = files.visitor_holders(world);
        let uid = visitors.first().and_then(of).and_then(|own| own.world);
        let visiting = visitors.iter().filter_map(of).filter(|visitor| uid.is_some() && visitor.world == uid);
        let has_folder =
            |id: &DimensionId| files.world(world).is_ok_and(|world| world.dimensions.iter().any(|own| own.id == *id));
        // Nothing says which number a mod's own folder has, so anyone who is in no other known place may be in it.
        let may_be_here =
            |id: &DimensionId| matches!(dimension, DimensionId::Folder(_)) && !id.is_vanilla() && !has_folder(id);
        let all = files
            .landmark_holders(world)
            .filter_map(|holder| of(&holder))
            .chain(visiting)
            .flat_map(|found| &found.places);
        all.filter(|place| place.dimension == *dimension || may_be_here(&place.dimension)).cloned().collect()
    }
}
