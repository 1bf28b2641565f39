//! The search of one file for the entity or block entity that a crash report blames.

use crate::formats::Region;
use crate::game::removal::{EXACT_REACH, RemovalTarget};
use crate::game::terrain::block::Numbering;
use crate::game::{Chunk, Id};
use crate::model::{Layer, Slot};
use crate::world::layout::files::{Bundle, Store, StoredFile};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct CulpritSearch {
    pub bundle: Bundle,
    /// Its world's `level.dat`, in which Forge names its blocks.
    pub level: Option<StoredFile>,
    pub target: RemovalTarget,
    /// What the report calls a block entity, or its block.
    pub id: Option<String>,
    pub chunks: Vec<[i32; 2]>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct CulpritMatch {
    /// The key of the chunk's slot.
    pub key: u32,
    /// The culprit's node number in the chunk's tree.
    pub node: u32,
    /// The distance from where the report saw the culprit, in blocks.
    pub distance: f64,
    /// The culprit is named, tamed or leashed.
    pub is_protected: bool,
}

impl CulpritMatch {
    pub(crate) fn is_exact(&self) -> bool {
        self.distance <= EXACT_REACH
    }
}

impl CulpritSearch {
    /// Finds the nearest match in a region.
    pub(crate) fn run(&self, region: &Region, store: &dyn Store) -> Option<CulpritMatch> {
        let registry = super::documents::registry_in(self.level.as_ref(), store).into();
        let numbering = Numbering { registry, ..Numbering::of(&region.input) };
        let records = region.layout.records.iter().filter(|record| !record.damaged && record.state.loads());
        let culprits_found = records.filter_map(|record| {
            let slot = record.slot().filter(|slot| slot.layer != Layer::POI)?;
            let position = region.position_of(slot).filter(|chunk| self.chunks.contains(&[chunk.x, chunk.z]))?;
            let corner = [position.x, position.z].map(|axis| axis.wrapping_mul(16));
            self.match_in(Chunk::of(&region.tree(record)?)?, slot, corner, &numbering)
        });
        culprits_found.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    fn match_in(&self, chunk: Chunk, slot: Slot, corner: [i32; 2], numbering: &Numbering) -> Option<CulpritMatch> {
        if let Some(&entity) = self.target.among(chunk.entities()).first() {
            let distance =
                if let RemovalTarget::Culprit { near, .. } = self.target { entity.distance(near)? } else { 0.0 };
            return Some(CulpritMatch {
                key: slot.key(),
                node: entity.0.id,
                distance,
                is_protected: entity.is_protected(),
            });
        }
        let own = *self.target.block_entities(chunk, corner, numbering).first()?;
        let is_its_block = |id: &Id| {
            let terrain = chunk.terrain();
            let block = terrain
                .as_ref()
                .zip(own.place())
                .and_then(|(terrain, place)| terrain.block_at(place, numbering.is_pocketmine));
            block.is_some_and(|block| id.is_block(&block, numbering))
        };
        let is_so_called = self
            .id
            .as_deref()
            .map(Id::typed)
            .is_none_or(|id| id.is_block_entity(&own.stored_id()) || is_its_block(&id));
        is_so_called.then_some(CulpritMatch { key: slot.key(), node: own.0.id, distance: 0.0, is_protected: false })
    }
}
