//! Terrain seen from above, and a chunk's blocks as volumes. `docs/reference/terrain.md` describes the picture.

mod climate;
pub(crate) mod painter;
pub(crate) mod picture;
mod shade;
pub(crate) mod solid;
mod volumes;

pub(crate) use volumes::volumes;

use crate::analysis::visit;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::terrain::catalog::BlockCatalog;
use crate::game::terrain::surface::SurfaceOptions;
use crate::game::volume::Volume;
use crate::model::Record;
use crate::nbt::Tree;
use painter::{Painter, Visibility};

/// RGBA with north up, `16 * span` pixels a side. Blocks above `cut` are hidden.
pub(crate) fn draw<'a>(
    region: &Region,
    records: impl Iterator<Item = &'a Record>,
    cut: Option<i32>,
    decoder: &mut Decoder,
) -> Vec<u8> {
    let mut painter = Painter::for_region(region, SurfaceOptions { cut, stride: 1 });
    visit::visit_each(region, records, decoder, &mut |region, record, tree| painter.visit(region, record, tree));
    painter.terrain()
}

/// The grids of values in a record of any format.
pub(crate) fn volumes_in(region: &Region, tree: &Tree) -> Vec<Volume> {
    region.reader.volumes(tree).unwrap_or_else(|| volumes(tree, BlockCatalog::of(&region.input)))
}

/// 16 × 16 RGBA, or `None` for a record without blocks. A broken tree shows what precedes its fault.
pub(crate) fn thumbnail(tree: &Tree, catalog: BlockCatalog) -> Option<Vec<u8>> {
    let mut painter = Painter::new(1, SurfaceOptions::WHOLE, catalog);
    painter.paint([0, 0], tree);
    (painter.sights[0] == Visibility::Drawn).then(|| painter.terrain())
}
