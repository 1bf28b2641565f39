//! Whether a backup is of this world: by the seed, and where that does not settle it, by the land and the version.

use super::BackupKind;
use super::pairing::Pairing;
use crate::model::Layer;
use crate::model::refusal::{BackupFault, Refusal};
use crate::world::backup::name;
use crate::world::facts::knowledge::Knowledge;
use crate::world::facts::land::{LandComparison, LandMatch};
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::files::Bundle;

/// The regions that are compared, from the middle of the world outwards.
const COMPARED_REGIONS: usize = 6;

impl Pairing<'_> {
    /// Whether the world and its backup have the same seed. `None` if either seed is unknown.
    pub(crate) fn has_same_seed(&self, knowledge: &Knowledge, folder: &str) -> Option<bool> {
        let seed_in = |holder: &Bundle| knowledge.facts(holder)?.document.as_ref()?.seed;
        let theirs = self.whole_world_for(folder)?.seed_holders.iter().find_map(seed_in)?;
        let ours = self.ours.world(folder).ok()?.seed_holders().find_map(|file| seed_in(&self.ours.alone(file)))?;
        Some(ours == theirs)
    }

    /// How many kinds of block have another number in the world than in the backup, by Forge's tables.
    pub(crate) fn renumbered_blocks(&self, knowledge: &Knowledge, folder: &str) -> usize {
        let document = |holder: &Bundle| knowledge.facts(holder)?.document.as_ref();
        let theirs = self.whole_world_for(folder).and_then(|world| document(world.seed_holders.first()?));
        let ours = self.ours.world(folder).ok().and_then(|world| document(&self.ours.alone(world.level?)));
        ours.zip(theirs).map_or(0, |(ours, theirs)| ours.renumbered_since(theirs))
    }

    /// Some regions of terrain that both have, each as ours and theirs.
    fn shared_land(&self, world: &ListedWorld) -> Vec<[Bundle; 2]> {
        let mut shared = Vec::new();
        for dimension in world.dimensions.iter().filter(|dimension| !dimension.is_leftover) {
            let mut terrain = Vec::from_iter(dimension.files.iter().filter(|listed| listed.may_hold_terrain()));
            terrain.sort_by_key(|listed| listed.key().map(|axis| (2 * i64::from(axis) + 1).abs()).iter().sum::<i64>());
            let pairs = terrain.into_iter().filter_map(|listed| {
                let theirs = self.files_for(listed).ok()?.into_iter();
                let mut theirs = theirs
                    .filter(|file| name::layer_of_folder(&file.file.path).is_none_or(|layer| layer == Layer::BLOCK));
                Some([self.ours.bundle(listed), theirs.next()?.clone()])
            });
            shared.extend(pairs.take(COMPARED_REGIONS - shared.len()));
        }
        shared
    }

    /// The regions that must be compared before the backup can be judged. Call it when the seeds have been read.
    pub(crate) fn uncompared_land(&self, knowledge: &Knowledge, world: &ListedWorld) -> Vec<[Bundle; 2]> {
        if self.whole_world_for(&world.folder).is_none() || self.has_same_seed(knowledge, &world.folder) == Some(true) {
            return Vec::new();
        }
        let mut pairs = self.shared_land(world);
        pairs.retain(|[ours, theirs]| !knowledge.land_comparisons.contains_key(&[ours.file.blob, theirs.file.blob]));
        pairs
    }

    fn land(&self, knowledge: &Knowledge, folder: &str) -> LandComparison {
        let pairs = self.ours.world(folder).map(|world| self.shared_land(world)).unwrap_or_default();
        let compared = pairs
            .iter()
            .filter_map(|[ours, theirs]| knowledge.land_comparisons.get(&[ours.file.blob, theirs.file.blob]));
        compared.fold(LandComparison::default(), |total, &more| total.plus(more))
    }

    /// Refuses a backup that is ambiguous, or whose seed or land shows it to be of another world. The same land outweighs
    /// another seed, since a `level.dat` that the game made anew has one.
    pub(crate) fn require_same_world(&self, knowledge: &Knowledge, folder: &str) -> Result<(), Refusal> {
        self.world_for(folder)?;
        let fault = match self.has_same_seed(knowledge, folder) {
            Some(false) if !self.land(knowledge, folder).proves_same_world() => BackupFault::OtherSeed,
            None if self.land(knowledge, folder).verdict() == (LandMatch::Other { is_wide: true }) => {
                BackupFault::OtherGround
            }
            _ => return Ok(()),
        };
        Err(fault.of(&self.backup.name))
    }

    /// Refuses a backup whose other files cannot be trusted to be this world's. Unlike a chunk, a `level.dat` does not
    /// say where it belongs, so more is asked of its backup. `version` is the highest of the world's chunks, or 0
    /// if they are too old to have one.
    pub(crate) fn require_same_files(
        &self,
        knowledge: &Knowledge,
        world: &ListedWorld,
        version: Option<i32>,
    ) -> Result<(), Refusal> {
        let folder = &world.folder;
        self.require_same_world(knowledge, folder)?;
        let Some(theirs) = self.whole_world_for(folder).filter(|_| self.backup.kind == BackupKind::Folder) else {
            return Ok(());
        };
        let their_documents =
            theirs.seed_holders.iter().filter_map(|holder| knowledge.facts(holder)?.document.as_ref());
        let their_version = their_documents.map(|document| document.data_version.unwrap_or(0)).max();
        let land = self.land(knowledge, folder);
        let both_have_land = world.regions().next().is_some() && !self.dimensions(folder).is_empty();
        let fault = match (land.verdict(), their_version.zip(version)) {
            _ if self.has_same_seed(knowledge, folder).is_some() => return Ok(()),
            (LandMatch::Same, _) if land.proves_same_world() => return Ok(()),
            (LandMatch::Other { .. }, _) => BackupFault::OtherGround,
            // Even ground, such as the nether's roof, is alike in all worlds.
            (_, Some((theirs, ours))) if theirs != ours => BackupFault::OtherVersion { theirs, ours },
            _ if both_have_land && self.shared_land(world).is_empty() => BackupFault::NoRegionShared,
            _ => return Ok(()),
        };
        Err(fault.of(&self.backup.name))
    }
}
