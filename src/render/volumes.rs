//! A chunk's blocks, biomes and height maps, for viewing slice by slice.

use super::climate::{Climate, map_colour};
use crate::chunk::terrain::biomes::Biomes;
use crate::chunk::terrain::catalog::Catalog;
use crate::chunk::terrain::packed::{bits_for, unpack};
use crate::chunk::terrain::paint::clipped;
use crate::chunk::terrain::sections::Chunk;
use crate::chunk::volume::{Meaning, Volume};
use crate::nbt::{Node, Tag, Tree, Value};

/// The game has six.
const MAX_HEIGHT_MAPS: usize = 16;

/// Empty for a record that stores no blocks.
pub(crate) fn volumes(tree: &Tree) -> Vec<Volume> {
    let Some(chunk) = Chunk::of(tree) else { return Vec::new() };
    let mut volumes = vec![blocks(&chunk)];
    volumes.extend(biomes(&chunk));
    volumes.extend(light_height_map(&chunk));
    let maps = chunk.level.get("Heightmaps").into_iter().flat_map(Node::children);
    volumes.extend(maps.take(MAX_HEIGHT_MAPS).filter_map(|map| packed_height_map(&chunk, map)));
    volumes
}

fn blocks(chunk: &Chunk) -> Volume {
    let bottom = chunk.bottom.min(chunk.sections[0].bottom());
    let height = (chunk.top() - bottom) as usize;
    let (mut values, mut catalog, mut cells) = (vec![0.0; 256 * height], Catalog::new(), [0; 4096]);
    for section in &chunk.sections {
        chunk.unpack(section, &mut catalog, &mut cells);
        let start = 256 * (section.bottom() - bottom) as usize;
        values[start..].iter_mut().zip(&cells).for_each(|(value, &kind)| *value = kind.into());
    }
    let names = catalog.kinds.into_iter().map(|(name, paint)| (name, paint.beside(Climate::TEMPERATE.grass)));
    Volume { bottom, ..Volume::new("blocks", [16, height, 16], values, Meaning::Names(names.collect())) }
}

fn biomes(chunk: &Chunk) -> Option<Volume> {
    let Biomes { names, cells, side, bottom } = Biomes::of(chunk);
    let size = [side, cells.len() / side.pow(2), side];
    let step = if side == 4 { 4 } else { (chunk.top() - bottom).max(1) };
    let names = names.iter().map(|name| (name.clone(), map_colour(name))).collect();
    let values = cells.into_iter().map(f32::from).collect();
    (size[1] > 0).then(|| Volume { bottom, step, ..Volume::new("biomes", size, values, Meaning::Names(names)) })
}

/// The one map from before 1.13, which follows sky light.
fn light_height_map(chunk: &Chunk) -> Option<Volume> {
    let node = chunk.level.get("HeightMap").or_else(|| chunk.level.get("height map"))?;
    let Value::Array(array) = node.value() else { return None };
    let mask = if array.element == Tag::Byte { 255 } else { -1 };
    (array.len() == 256).then(|| height_map("height map", 0, &mut array.iter().map(|count| (count & mask) as f32)))
}

fn packed_height_map(chunk: &Chunk, map: Node) -> Option<Volume> {
    let mut counts = [0; 256];
    unpack(map, bits_for((chunk.top() - chunk.bottom).max(0) as usize + 1), &mut counts)?;
    Some(height_map(clipped(&map.name()?.visible()), chunk.bottom, &mut counts.into_iter().map(f32::from)))
}

/// Maps count blocks from the world's bottom, so an empty column comes out one below it.
fn height_map(name: &str, bottom: i32, counts: &mut dyn Iterator<Item = f32>) -> Volume {
    let heights = counts.map(|count| count + (bottom - 1) as f32).collect();
    Volume { bottom, ..Volume::new(name, [16, 1, 16], heights, Meaning::Scale) }
}
