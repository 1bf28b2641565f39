//! A chunk's blocks and biomes, decoded from the form of any era.

pub(crate) mod biomes;
pub(crate) mod catalog;
mod legacy;
pub(crate) mod packed;
pub(crate) mod paint;
pub(crate) mod sections;
pub(crate) mod surface;

use crate::nbt::Tree;
use catalog::Catalog;
use sections::Chunk;

/// The height of the ground in each column. Empty for a record without blocks.
pub(crate) fn heights(tree: &Tree) -> Vec<Option<i16>> {
    let columns =
        Chunk::of(tree).map_or(Vec::new(), |chunk| surface::survey(&chunk, None, &mut Catalog::new(), |_| ()));
    columns.iter().map(|column| column.map(|column| column.height)).collect()
}
