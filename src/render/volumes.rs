//! A chunk's blocks, biomes and height maps, for viewing slice by slice.

use super::climate::{Climate, map_colour};
use crate::game::id::clipped;
use crate::game::terrain::Terrain;
use crate::game::terrain::biomes::Biomes;
use crate::game::terrain::catalog::{BlockCatalog, BlockKind};
use crate::game::terrain::cells::CELLS;
use crate::game::terrain::packed::{bits_for, unpack};
use crate::game::volume::{ValueMeaning, Volume};
use crate::nbt::{Node, Tag, Tree, Value};
use std::collections::HashMap;

/// The game has six.
const MAX_HEIGHT_MAPS: usize = 16;

/// Empty for a record that stores no blocks.
pub(crate) fn volumes(tree: &Tree, mut catalog: BlockCatalog) -> Vec<Volume> {
    let Some(chunk) = Terrain::in_tree(tree) else { return Vec::new() };
    let mut volumes = vec![blocks(&chunk, &mut catalog)];
    volumes.extend(biomes(&chunk, &mut catalog));
    volumes.extend(light_height_map(&chunk));
    volumes.extend(chunk.height_maps().take(MAX_HEIGHT_MAPS).filter_map(|map| packed_height_map(&chunk, map)));
    volumes
}

fn blocks(chunk: &Terrain, catalog: &mut BlockCatalog) -> Volume {
    let bottom = chunk.bottom.min(chunk.sections[0].bottom());
    let height = (chunk.top() - bottom) as usize;
    let mut kinds = vec![0; 256 * height];
    for section in &chunk.sections {
        let Some(mut cells) = chunk.open(section, catalog) else { continue };
        if let Some(own) = kinds[256 * (section.bottom() - bottom) as usize..].first_chunk_mut::<CELLS>() {
            cells.fill(own, catalog);
        }
    }
    let named = |(kind, own): (u16, &BlockKind)| (own.label(), catalog.paint(kind).beside(Climate::TEMPERATE.grass));
    let names: Vec<_> = (0..).zip(&catalog.kinds).map(named).collect();
    // The states of one block are counted and coloured as one.
    let mut first = HashMap::new();
    let merged: Vec<u16> = (0..).zip(&names).map(|(kind, (label, _))| *first.entry(label).or_insert(kind)).collect();
    let values = kinds.into_iter().map(|kind| merged[usize::from(kind)].into()).collect();
    Volume { bottom, ..Volume::new("blocks", [16, height, 16], values, ValueMeaning::Names(names)) }
}

fn biomes(chunk: &Terrain, catalog: &mut BlockCatalog) -> Option<Volume> {
    let mut biomes = Biomes::of(chunk);
    let (side, layers, bottom) = biomes.grid();
    let step = if side == 4 { 4 } else { (chunk.top() - bottom).max(1) };
    let value = |cell: usize| {
        let (x, z) = (cell % side * 16 / side, cell / side % side * 16 / side);
        f32::from(biomes.at(x, bottom + step * (cell / side / side) as i32, z, catalog))
    };
    let values = (0..side * side * layers).map(value).collect();
    let names = ValueMeaning::Names(catalog.biomes.iter().map(|name| (name.clone(), map_colour(name))).collect());
    (layers > 0).then(|| Volume { bottom, step, ..Volume::new("biomes", [side, layers, side], values, names) })
}

/// The one map from before 1.13, which follows sky light.
fn light_height_map(chunk: &Terrain) -> Option<Volume> {
    let Value::Array(array) = chunk.light_height_map()?.value() else { return None };
    let mask = if array.element == Tag::Byte { 255 } else { -1 };
    (array.len() == 256).then(|| height_map("height map", 0, &mut array.iter().map(|count| (count & mask) as f32)))
}

fn packed_height_map(chunk: &Terrain, map: Node) -> Option<Volume> {
    let mut counts = [0; 256];
    unpack(map, bits_for((chunk.top() - chunk.bottom).max(0) as usize + 1), &mut counts)?;
    Some(height_map(clipped(&map.name()?.visible()), chunk.bottom, &mut counts.into_iter().map(f32::from)))
}

/// Maps count blocks from the world's bottom, so an empty column comes out one below it.
fn height_map(name: &str, bottom: i32, counts: &mut dyn Iterator<Item = f32>) -> Volume {
    let heights = counts.map(|count| count + (bottom - 1) as f32).collect();
    Volume { bottom, ..Volume::new(name, [16, 1, 16], heights, ValueMeaning::Scale) }
}
