//! The biome at a block, in a chunk of any era.

use super::Terrain;
use super::catalog::BlockCatalog;
use super::packed::{PackedArray, bits_for};
use crate::nbt::{Array, Node, Tag, Value};

/// The 4 × 4 × 4 cells of 256 sections.
const MAX_CELLS: usize = 256 * 64;

enum Store<'a> {
    Console(&'a [u8]),
    /// One layer of 16 × 16 columns, or from 1.15 on layers of 4 × 4 cubes.
    Numbers(Array<'a>),
    /// From 1.18, each section has a palette.
    Sections,
}

/// The biomes of one section.
struct Paletted<'a> {
    indexes: Option<PackedArray<'a>>,
    entries: Vec<u16>,
}

pub(crate) struct Biomes<'a> {
    chunk: &'a Terrain<'a>,
    store: Store<'a>,
    /// The sections that have been read, by their position in the chunk's list.
    opened: Vec<(usize, Paletted<'a>)>,
}

fn compound_of(section: Option<Node<'_>>) -> Option<Node<'_>> {
    section?.get("noise_biomes").or_else(|| section?.get("biomes"))
}

impl<'a> Biomes<'a> {
    pub(crate) fn of(chunk: &'a Terrain<'a>) -> Self {
        let store = match (&chunk.console, chunk.level.get("Biomes").map(Node::value)) {
            (Some(blocks), _) => Store::Console(&blocks.biomes),
            (_, Some(Value::Array(ids))) if ids.len() % 16 == 0 && ids.len() <= MAX_CELLS => Store::Numbers(ids),
            _ => Store::Sections,
        };
        Self { chunk, store, opened: Vec::new() }
    }

    /// The cells along x and z, the layers of cells, and the height of the lowest.
    pub(crate) fn grid(&self) -> (usize, usize, i32) {
        let Terrain { sections, bottom, .. } = self.chunk;
        match &self.store {
            Store::Numbers(ids) if ids.len() != 256 => (4, ids.len() / 16, *bottom),
            Store::Console(_) | Store::Numbers(_) => (16, 1, *bottom),
            Store::Sections => {
                let highest = sections.iter().rfind(|section| compound_of(section.node).is_some());
                let layers = highest.map_or(0, |highest| (highest.bottom() + 16 - sections[0].bottom()) / 4);
                (4, layers as usize, sections[0].bottom())
            }
        }
    }

    /// An index into the catalog's biomes: the one at a block, or at the nearest height that has one.
    pub(crate) fn at(&mut self, x: usize, y: i32, z: usize, catalog: &mut BlockCatalog) -> u16 {
        let cube = |layer: usize| 16 * layer + 4 * (z / 4) + x / 4;
        let unsigned = |id: i64| if id == -1 { id } else { id & 255 };
        match &self.store {
            Store::Console(ids) => {
                catalog.numbered_biome(ids.get(16 * z + x).map_or(-1, |&id| unsigned((id as i8).into())))
            }
            Store::Numbers(ids) => {
                let layer = ((y - self.chunk.bottom).max(0) as usize / 4).min((ids.len() / 16).saturating_sub(1));
                let id = ids.get(if ids.len() == 256 { 16 * z + x } else { cube(layer) }).unwrap_or(-1);
                catalog.numbered_biome(if ids.element == Tag::Byte { unsigned(id) } else { id })
            }
            Store::Sections => {
                let sections = &self.chunk.sections;
                let position = sections.partition_point(|section| section.bottom() <= y).saturating_sub(1);
                let layer = (y - sections[position].bottom()).clamp(0, 15) as usize / 4;
                let Paletted { indexes, entries } = self.open(position, catalog);
                entries.get(indexes.map_or(0, |indexes| indexes.get(cube(layer)).into())).copied().unwrap_or(0)
            }
        }
    }

    fn open(&mut self, position: usize, catalog: &mut BlockCatalog) -> &Paletted<'a> {
        let at = self.opened.iter().rposition(|(known, _)| *known == position).unwrap_or_else(|| {
            let biomes = compound_of(self.chunk.sections[position].node);
            let palette = biomes.and_then(|biomes| biomes.get("palette")).into_iter().flat_map(Node::children);
            let entries: Vec<u16> = palette.take(128).map(|entry| catalog.biome_entry(entry)).collect();
            let data = biomes.and_then(|biomes| biomes.get("data")).filter(|_| entries.len() > 1);
            let indexes = data.and_then(|data| PackedArray::of(data, bits_for(entries.len()), 64));
            self.opened.push((position, Paletted { indexes, entries }));
            self.opened.len() - 1
        });
        &self.opened[at].1
    }
}
