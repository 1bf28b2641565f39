//! Which mod each thing in a chunk is from.

use super::terrain::block::{Block, Numbering};
use super::{BlockEntity, Chunk, id};
use crate::model::{Registry, SkipReason};
use serde::Serialize;
use std::collections::BTreeMap;

/// What a world holds of one mod.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct ModCounts {
    pub entities: usize,
    pub block_entities: usize,
    pub blocks: usize,
}

/// The mod of a block, in lower case. `None` for the game's own blocks, and for an unknown number.
pub(super) fn of_block(block: &Block, numbering: &Numbering) -> Option<String> {
    id::namespace(&numbering.name(block)?)
}

pub(super) fn is_in_table(name: &str, registry: &Registry) -> bool {
    let mut ids = registry.blocks.values().chain(registry.items.values());
    !registry.blocks.is_empty()
        && (registry.mods.iter().any(|listed| listed.eq_ignore_ascii_case(name))
            || ids.any(|listed| id::namespace(listed).as_deref() == Some(name)))
}

/// The mod in a block entity's id. Before 1.11 an id is any text, so a dot marks a mod only if Forge lists it.
pub(super) fn in_id_of(block_entity: BlockEntity, registry: &Registry) -> Option<String> {
    let stored = block_entity.stored_id();
    let is_listed = |name: &String| registry.mods.iter().any(|listed| listed.eq_ignore_ascii_case(name));
    id::namespace(&stored).filter(|name| stored.contains(':') || registry.mods.is_empty() || is_listed(name))
}

/// Adds what a chunk holds of each mod. A block entity belongs to the mod of its block, whatever its own id.
/// Returns why some of its blocks could not be counted, if so.
pub(crate) fn count(chunk: Chunk, numbering: &Numbering, mods: &mut BTreeMap<String, ModCounts>) -> Option<SkipReason> {
    for name in chunk.entities().into_iter().filter_map(|entity| id::namespace(&entity.stored_id())) {
        mods.entry(name).or_default().entities += 1;
    }
    let terrain = chunk.terrain();
    for own in chunk.block_entities() {
        let block = terrain
            .as_ref()
            .zip(own.place())
            .and_then(|(terrain, place)| terrain.block_at(place, numbering.is_pocketmine));
        let of_its_block = block.and_then(|block| of_block(&block, numbering));
        if let Some(name) = of_its_block.or_else(|| in_id_of(own, &numbering.registry)) {
            mods.entry(name).or_default().block_entities += 1;
        }
    }
    let (terrain, mut decoded) = (terrain?, 0);
    for blocks in terrain.all_blocks(numbering) {
        decoded += 1;
        for (block, amount) in blocks.palette.iter().zip(blocks.counts(0..super::terrain::cells::CELLS)) {
            if let Some(name) = of_block(block, numbering).filter(|_| amount > 0) {
                mods.entry(name).or_default().blocks += amount as usize;
            }
        }
    }
    let unknown = (decoded < terrain.sections.len()).then_some(SkipReason::UnknownBlockForm);
    unknown.or(terrain.has_unnamed_blocks(numbering).then_some(SkipReason::UnnamedBlocks))
}
