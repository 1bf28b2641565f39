//! Terrain seen from above, and a chunk's blocks as volumes. `docs/terrain.md` describes the picture.

mod climate;
mod shade;
mod volumes;

pub(crate) use volumes::volumes;

use crate::chunk::terrain::catalog::Catalog;
use crate::chunk::terrain::sections::Chunk;
use crate::chunk::terrain::surface;
use crate::chunk::volume::Volume;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::limits::verify_budget;
use crate::model::Record;
use crate::nbt::Tree;
use climate::Climate;
use shade::Canvas;

/// RGBA with north up, `16 * span` pixels a side. Blocks above `cut` are hidden.
pub(crate) fn draw<'a>(
    region: &Region,
    records: impl Iterator<Item = &'a Record>,
    cut: Option<i32>,
    decoder: &mut Decoder,
) -> Vec<u8> {
    let geometry = region.layout.geometry;
    let span = geometry.span.unsigned_abs();
    let (mut canvas, mut catalog) = (Canvas::new(span as usize), Catalog::new());
    let limit = decoder.work().saturating_add(verify_budget(region.bytes_in_use()));
    for record in records {
        if decoder.work() > limit {
            break;
        }
        let Some([x, _, z]) = record.index.map(|index| geometry.local(index)) else { continue };
        if x >= span || z >= span || region.decode(record.best(), decoder).is_none() {
            continue;
        }
        let tree = region.reader.tree(decoder.output().to_vec());
        let Some(chunk) = Chunk::of(&tree).filter(|_| tree.fault.is_none()) else { continue };
        catalog.make_room();
        canvas.place(x as usize, z as usize, &surface::survey(&chunk, cut, &mut catalog, Climate::of));
    }
    canvas.pixels()
}

/// The grids of values in a record of any format.
pub(crate) fn volumes_in(region: &Region, tree: &Tree) -> Vec<Volume> {
    region.reader.volumes(tree).unwrap_or_else(|| volumes(tree))
}

/// 16 × 16 RGBA, or `None` for a record without blocks. A broken tree shows what precedes its fault.
pub(crate) fn thumbnail(tree: &Tree) -> Option<Vec<u8>> {
    let columns = surface::survey(&Chunk::of(tree)?, None, &mut Catalog::new(), Climate::of);
    let mut canvas = Canvas::new(1);
    canvas.place(0, 0, &columns);
    columns.iter().any(Option::is_some).then(|| canvas.pixels())
}
