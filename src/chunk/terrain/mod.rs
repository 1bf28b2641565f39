//! A chunk's blocks and biomes, decoded from the form of any era.

pub(crate) mod biomes;
pub(crate) mod catalog;
pub(crate) mod cells;
pub(super) mod legacy;
pub(crate) mod packed;
pub(crate) mod paint;
pub(crate) mod sections;
pub(crate) mod surface;

use crate::nbt::Tree;
use catalog::Catalog;
use sections::Chunk;
use surface::Look;

/// The height of the ground in each column. Empty for a record without blocks.
pub(crate) fn heights(tree: &Tree) -> Vec<Option<i16>> {
    let columns_of = |chunk| surface::survey(&chunk, Look::WHOLE, &mut Catalog::new()).columns;
    let columns = Chunk::of(tree).map_or(Vec::new(), columns_of);
    columns.iter().map(|column| column.map(|column| column.height)).collect()
}
