//! Blocks in cubes of 16, wherever they came from, with what is marked among them.

use super::material::{BlockShape, Material};
use crate::game::terrain::cells::CELLS;
use crate::limits::{MAX_MODEL_MARKS, MAX_MODEL_SECTIONS};
use crate::render::climate::Climate;
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// A section by its x, z and y, so that the sections of one column lie together.
pub(crate) type SectionKey = [i32; 3];

/// The tag that a block or a mark came from.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Provenance {
    /// The files are counted as they were loaded, and their records as the page numbers them.
    pub file: usize,
    pub record: usize,
    pub node: u32,
}

pub(crate) struct ModelSection {
    /// Indexes into the model's materials, at `256 * y + 16 * z + x`.
    pub cells: Box<[u16; CELLS]>,
    /// Distances to a smooth surface, below zero inside it.
    pub field: Option<Box<[f32; CELLS]>>,
    pub provenance: Option<Provenance>,
    /// The entry of its palette for each material.
    pub entries: Vec<(u16, u32)>,
}

/// An entity or a block entity.
pub(crate) struct Mark {
    pub position: [i32; 3],
    pub is_entity: bool,
    pub label: String,
    pub provenance: Provenance,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ChunkProblem {
    Damaged,
    /// Nothing is stored there, though something is on both sides of it.
    Missing,
}

pub(crate) struct BlockOutline {
    pub problem: ChunkProblem,
    pub corner: [i32; 3],
    pub size: [i32; 3],
}

pub(crate) struct Model {
    /// The first is air.
    pub materials: Vec<Material>,
    pub sections: BTreeMap<SectionKey, ModelSection>,
    /// For a column of sections, the colours of its 4 × 4 squares.
    pub(super) climates: HashMap<[i32; 2], [Climate; 16]>,
    pub marks: Vec<Mark>,
    pub outlines: Vec<BlockOutline>,
    /// Blocks were left out at the limit.
    pub is_cropped: bool,
}

pub(super) fn key_of([x, y, z]: [i32; 3]) -> SectionKey {
    [x >> 4, z >> 4, y >> 4]
}

pub(super) fn cell_of([x, y, z]: [i32; 3]) -> usize {
    (256 * (y & 15) + 16 * (z & 15) + (x & 15)) as usize
}

fn block_of([x, z, y]: SectionKey, cell: usize) -> [i32; 3] {
    [16 * x + cell as i32 % 16, 16 * y + cell as i32 / 256, 16 * z + cell as i32 / 16 % 16]
}

impl Default for Model {
    fn default() -> Self {
        let (sections, climates, marks, outlines) = Default::default();
        Self { materials: vec![Material::air()], sections, climates, marks, outlines, is_cropped: false }
    }
}

impl Model {
    /// The last index stands for all further materials.
    pub(super) fn add_material(&mut self, material: Material) -> u16 {
        if self.materials.len() <= usize::from(u16::MAX) {
            self.materials.push(material);
        }
        (self.materials.len() - 1) as u16
    }

    pub(super) fn add_mark(&mut self, mark: Mark) {
        if self.marks.len() < MAX_MODEL_MARKS {
            self.marks.push(mark);
        }
    }

    /// `None` at the limit.
    pub(super) fn section_mut(&mut self, key: SectionKey) -> Option<&mut ModelSection> {
        if self.sections.len() >= MAX_MODEL_SECTIONS && !self.sections.contains_key(&key) {
            self.is_cropped = true;
            return None;
        }
        let empty = || ModelSection { cells: Box::new([0; CELLS]), field: None, provenance: None, entries: Vec::new() };
        Some(self.sections.entry(key).or_insert_with(empty))
    }

    pub(super) fn index_at(&self, block: [i32; 3]) -> u16 {
        self.sections.get(&key_of(block)).map_or(0, |section| section.cells[cell_of(block)])
    }

    pub(crate) fn material_at(&self, block: [i32; 3]) -> &Material {
        &self.materials[usize::from(self.index_at(block))]
    }

    /// The least block, and the one past the greatest, of the sections and outlines.
    pub(crate) fn bounds(&self) -> Option<[[i32; 3]; 2]> {
        let of_sections = self.sections.keys().map(|&key| (block_of(key, 0), [16; 3]));
        let boxes = of_sections.chain(self.outlines.iter().map(|outline| (outline.corner, outline.size)));
        let join = |[low, high]: [[i32; 3]; 2], [from, to]: [[i32; 3]; 2]| {
            [[0, 1, 2].map(|axis| low[axis].min(from[axis])), [0, 1, 2].map(|axis| high[axis].max(to[axis]))]
        };
        boxes.map(|(corner, size)| [corner, [0, 1, 2].map(|axis| corner[axis] + size[axis])]).reduce(join)
    }

    /// The x and z of each column of sections, the nearest to a block first.
    pub(crate) fn columns_around(&self, [x, _, z]: [i32; 3]) -> Vec<[i32; 2]> {
        let mut columns: Vec<[i32; 2]> = self.sections.keys().map(|&[x, z, _]| [x, z]).collect();
        columns.dedup();
        columns.sort_by_key(|&[own_x, own_z]| {
            (i64::from(own_x) - i64::from(x >> 4)).pow(2) + (i64::from(own_z) - i64::from(z >> 4)).pow(2)
        });
        columns
    }

    pub(super) fn column(&self, [x, z]: [i32; 2]) -> impl DoubleEndedIterator<Item = (&SectionKey, &ModelSection)> {
        self.sections.range([x, z, i32::MIN]..=[x, z, i32::MAX])
    }

    /// The heights of the blocks at x and z that cannot be seen through, from the top down.
    fn solid_heights(&self, x: i32, z: i32) -> impl Iterator<Item = i32> {
        let heights = self.column([x >> 4, z >> 4]).rev().flat_map(|(key, _)| (16 * key[2]..16 * key[2] + 16).rev());
        heights
            .filter(move |&y| matches!(self.material_at([x, y, z]).shape, BlockShape::Opaque | BlockShape::Cuboids(_)))
    }

    /// A block among the bulk of its surface. The middle of its bounds may be far from anything.
    pub(crate) fn heart(&self) -> Option<[i32; 3]> {
        let tops: BTreeMap<[i32; 2], i32> = self.sections.keys().map(|&[x, z, y]| ([x, z], y)).collect();
        let median = |axis: usize| {
            let mut values: Vec<i32> = tops.iter().map(|(&[x, z], &y)| [x, y, z][axis]).collect();
            values.sort_unstable();
            Some(8 * (values.get(values.len() / 2)? + values[(values.len() - 1) / 2]) + 8)
        };
        Some([median(0)?, median(1)?, median(2)?])
    }

    /// The height to look at, and a cut that lays it open if it is buried or under the nether's roof.
    pub(crate) fn first_look(&self, x: i32, y: Option<i32>, z: i32) -> Option<(i32, Option<i32>)> {
        let Some(top) = self.solid_heights(x, z).next() else { return y.map(|y| (y, None)) };
        let is_roof = self.material_at([x, top, z]).is_bedrock() && top > 100;
        Some(match y {
            Some(y) => (y, (top > y + 2).then_some(y + 1)),
            None if is_roof => (top - 60, Some(top - 40)),
            None => (top, None),
        })
    }

    /// Lights, in both, the blocks in which two copies differ. Returns the first few places, and the number of all.
    pub(crate) fn light_differences(&mut self, other: &mut Self) -> (Vec<[i32; 3]>, usize) {
        let keys: BTreeSet<SectionKey> = self.sections.keys().chain(other.sections.keys()).copied().collect();
        let (mut places, mut count) = (Vec::new(), 0);
        // By the pair of materials that meet: `None` if they are alike, and else their lit versions.
        let mut lit: HashMap<[u16; 2], Option<[u16; 2]>> = HashMap::new();
        for key in keys {
            let cells_of = |model: &Self| model.sections.get(&key).map_or([0; CELLS], |section| *section.cells);
            let (mut cells, mut last, before) = ([cells_of(self), cells_of(other)], ([0, 0], None), count);
            let [our_cells, their_cells] = &mut cells;
            for (cell, (our_cell, their_cell)) in our_cells.iter_mut().zip(their_cells).enumerate() {
                let pair = [*our_cell, *their_cell];
                if pair != last.0 {
                    let versions = *lit.entry(pair).or_insert_with(|| {
                        let [ours, theirs] =
                            [&self.materials[usize::from(pair[0])], &other.materials[usize::from(pair[1])]];
                        let differing = (!ours.is_like(theirs)).then(|| (ours.lit(), theirs.lit()));
                        differing.map(|(ours, theirs)| [self.add_material(ours), other.add_material(theirs)])
                    });
                    last = (pair, versions);
                }
                if let Some(versions) = last.1 {
                    [*our_cell, *their_cell] = versions;
                    places.extend((places.len() < MAX_MODEL_MARKS).then(|| block_of(key, cell)));
                    count += 1;
                }
            }
            for (model, cells) in [&mut *self, &mut *other].into_iter().zip(cells).filter(|_| count > before) {
                if let Some(section) = model.section_mut(key) {
                    *section.cells = cells;
                }
            }
        }
        (places, count)
    }
}
