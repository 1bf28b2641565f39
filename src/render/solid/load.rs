//! Fills a model from chunks, from a schematic, or from the blocks of a voxel world.

use super::material::Material;
use super::model::{BlockOutline, ChunkProblem, Mark, Model, Provenance, cell_of, key_of};
use crate::game::schematic::{Fixture, Schematic};
use crate::game::terrain::Terrain;
use crate::game::terrain::biomes::Biomes;
use crate::game::terrain::catalog::{AIR, BlockCatalog};
use crate::game::terrain::cells::CELLS;
use crate::game::volume::Voxels;
use crate::game::{Chunk, captions};
use crate::limits::{MAX_MODEL_MARKS, MAX_SCHEMATIC_SIDE};
use crate::model::Input;
use crate::nbt::Tree;
use crate::render::climate::Climate;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The biome at this height colours a column.
const SEA_LEVEL: i32 = 64;

/// A model while it is filled. All its files share one catalog, as they are of one world.
#[derive(Default)]
pub(crate) struct Loader {
    pub model: Model,
    catalog: Option<BlockCatalog>,
    /// The material of each of the catalog's kinds.
    materials: Vec<u16>,
    climates: Vec<Climate>,
    /// The materials of voxels, by their type and colour.
    voxel_materials: HashMap<(u32, [u8; 4]), u16>,
    /// The corners of the voxel blocks that the tables list, and their size.
    listed: HashSet<[i32; 3]>,
    block_size: [i32; 3],
}

/// How much of a block a schematic has.
pub(crate) struct BlockCount {
    pub name: String,
    pub count: u64,
    pub colour: [u8; 4],
}

fn label_of(fixture: &Fixture) -> String {
    let id = fixture.id();
    captions::custom_name(fixture.tag)
        .or_else(|| captions::sign_text(fixture.tag))
        .map_or(id.clone(), |name| format!("{id} “{name}”"))
}

impl Loader {
    /// Says which file the next records are from.
    pub(crate) fn begin_file(&mut self, input: &Input) {
        self.catalog.get_or_insert_with(|| BlockCatalog::of(input));
    }

    /// Gives each kind that the catalog has met since a material.
    fn catch_up(&mut self, catalog: &BlockCatalog) {
        for kind in self.materials.len() as u16..catalog.kinds.len() as u16 {
            let material = Material::of(catalog.kind(kind), catalog.paint(kind));
            self.materials.push(if kind == AIR { 0 } else { self.model.add_material(material) });
        }
        self.climates.extend(catalog.biomes.iter().skip(self.climates.len()).map(|biome| Climate::of(biome)));
    }

    /// `at` is the chunk's x and z. Returns whether all its blocks could be decoded.
    pub(crate) fn add_chunk(&mut self, tree: &Tree, at: [i32; 2], from: Provenance) -> bool {
        self.add_marks(tree, at, from);
        let Some(chunk) = Terrain::in_tree(tree) else { return true };
        let (mut catalog, mut is_decoded) = (self.catalog.take().unwrap_or_else(BlockCatalog::new), true);
        for section in &chunk.sections {
            let cells = chunk.open(section, &mut catalog);
            is_decoded &= cells.is_some();
            let Some(mut cells) = cells.filter(|cells| !cells.is_all_air()) else { continue };
            let mut kinds = [AIR; CELLS];
            cells.fill(&mut kinds, &mut catalog);
            self.catch_up(&catalog);
            let key = [at[0], at[1], section.bottom() >> 4];
            if let Some(own) = kinds.iter().any(|&kind| kind != AIR).then(|| self.model.section_mut(key)).flatten() {
                own.cells.iter_mut().zip(kinds).for_each(|(cell, kind)| *cell = self.materials[usize::from(kind)]);
                own.entries =
                    cells.entries().map(|(kind, entry)| (self.materials[usize::from(kind)], entry.id)).collect();
                own.provenance = Some(Provenance { node: section.node.map_or(0, |node| node.id), ..from });
            }
        }
        let mut biomes = Biomes::of(&chunk);
        let biomes: [u16; 16] =
            std::array::from_fn(|square| biomes.at(square % 4 * 4, SEA_LEVEL, square / 4 * 4, &mut catalog));
        self.catch_up(&catalog);
        self.model.climates.insert(at, biomes.map(|biome| self.climates[usize::from(biome)]));
        self.catalog = Some(catalog);
        is_decoded
    }

    /// A chunk in another's slot is drawn there, so its things are placed by where they lie inside it.
    fn add_marks(&mut self, tree: &Tree, [chunk_x, chunk_z]: [i32; 2], from: Provenance) {
        let Some(chunk) = Chunk::of(tree) else { return };
        let blocks = chunk.block_entities().map(|own| (own.0, own.place(), false));
        let entities = chunk.entities().into_iter().map(|own| (own.0, own.block(), true));
        for (thing, place, is_entity) in blocks.chain(entities) {
            if let Some([x, y, z]) = place.filter(|_| self.model.marks.len() < MAX_MODEL_MARKS) {
                let position = [16 * chunk_x + (x & 15), y, 16 * chunk_z + (z & 15)];
                let label = label_of(&Fixture { tag: thing, position, is_entity });
                self.model.add_mark(Mark {
                    position,
                    is_entity,
                    label,
                    provenance: Provenance { node: thing.id, ..from },
                });
            }
        }
    }

    /// Returns the materials of the whole schematic, the commonest first, and why not all its blocks could be read.
    pub(crate) fn add_schematic(
        &mut self,
        schematic: &Schematic,
        from: Provenance,
    ) -> (Vec<BlockCount>, Option<&'static str>) {
        let (mut catalog, mut counts) = (self.catalog.take().unwrap_or_else(BlockCatalog::new), vec![0_u64; 1 << 16]);
        let margin = schematic.size.map(|side| (side - MAX_SCHEMATIC_SIDE).max(0) / 2);
        let is_shown =
            |block: [i32; 3]| (0..3).all(|axis| (0..MAX_SCHEMATIC_SIDE).contains(&(block[axis] - margin[axis])));
        // The cells hold the catalog's kinds until all are known.
        let read = schematic.blocks(&mut catalog, &mut |block, kind| {
            counts[usize::from(kind)] += 1;
            match is_shown(block).then(|| self.model.section_mut(key_of(block))).flatten() {
                Some(section) => (section.cells[cell_of(block)], section.provenance) = (kind, Some(from)),
                None => self.model.is_cropped = true,
            }
        });
        self.catch_up(&catalog);
        for section in self.model.sections.values_mut() {
            section.cells.iter_mut().for_each(|cell| *cell = self.materials[usize::from(*cell)]);
        }
        for fixture in schematic.fixtures().into_iter().filter(|fixture| is_shown(fixture.position)) {
            let (label, provenance) = (label_of(&fixture), Provenance { node: fixture.tag.id, ..from });
            self.model.add_mark(Mark { position: fixture.position, is_entity: fixture.is_entity, label, provenance });
        }
        let mut by_name: BTreeMap<&str, (u64, &Material)> = BTreeMap::new();
        for (&index, count) in self.materials.iter().zip(counts).filter(|&(_, count)| count > 0) {
            let material = &self.model.materials[usize::from(index)];
            by_name.entry(&material.name).or_insert((0, material)).0 += count;
        }
        let tally = |(name, (count, material)): (&str, (u64, &Material))| BlockCount {
            name: name.into(),
            count,
            colour: material.colour(Climate::TEMPERATE.grass, true),
        };
        let mut tallies: Vec<BlockCount> = by_name.into_iter().map(tally).collect();
        tallies.sort_by_key(|tally| std::cmp::Reverse(tally.count));
        (tallies, read.err())
    }

    /// A block that a voxel region lists. It has no voxels if it is damaged.
    pub(crate) fn add_voxels(&mut self, corner: [i32; 3], size: [i32; 3], voxels: Option<&Voxels>, from: Provenance) {
        self.listed.insert(corner);
        self.block_size = size;
        let Some(voxels) = voxels else {
            return self.model.outlines.push(BlockOutline { problem: ChunkProblem::Damaged, corner, size });
        };
        let has_cubes =
            voxels.types.iter().any(|&number| number != 0) || voxels.colours.iter().any(|colour| colour[3] > 0);
        // The default distance is far outside, and a blocky world leaves it so.
        let has_field =
            !has_cubes && (voxels.distances.len() > 1 || voxels.distances.iter().any(|&distance| distance < 0.0));
        let [width, height, depth] = voxels.size;
        let mut last = ((0, [0; 4]), 0);
        for at in (0..width * height * depth).filter(|_| has_cubes || has_field) {
            let offset = [at % width, at / width / depth, at / width % depth];
            let block = [0, 1, 2].map(|axis| corner[axis] + offset[axis] as i32);
            let distance = voxels.distances[at % voxels.distances.len()];
            let look = match has_field {
                true => (if distance < 0.0 { u32::MAX } else { 0 }, [0; 4]),
                false => (voxels.types[at % voxels.types.len()], voxels.colours[at % voxels.colours.len()]),
            };
            if look != last.0 {
                last = (look, self.voxel_material(look));
            }
            let Some(section) = (last.1 != 0 || has_field).then(|| self.model.section_mut(key_of(block))).flatten()
            else {
                continue;
            };
            (section.cells[cell_of(block)], section.provenance) = (last.1, Some(from));
            if has_field {
                section.field.get_or_insert_with(|| Box::new([f32::NAN; CELLS]))[cell_of(block)] = distance;
            }
        }
    }

    fn voxel_material(&mut self, look: (u32, [u8; 4])) -> u16 {
        let material = match look {
            (0, [.., 0]) => return 0,
            _ if self.voxel_materials.contains_key(&look) => return self.voxel_materials[&look],
            (u32::MAX, _) => Material::matter(),
            (0, colour) => Material::of_voxel_colour(colour),
            (number, _) => Material::of_voxel_type(number),
        };
        let index = self.model.add_material(material);
        self.voxel_materials.extend((index < u16::MAX).then_some((look, index)));
        index
    }

    pub(crate) fn finish(mut self) -> Model {
        let step = |mut corner: [i32; 3], axis: usize, blocks: i32| {
            corner[axis] += blocks * self.block_size[axis];
            corner
        };
        let between = self
            .listed
            .iter()
            .flat_map(|&corner| (0..3).map(move |axis| (step(corner, axis, 1), step(corner, axis, 2))));
        let missing = between.filter(|(next, beyond)| !self.listed.contains(next) && self.listed.contains(beyond));
        let missing: std::collections::BTreeSet<[i32; 3]> = missing.map(|(next, _)| next).collect();
        self.model.outlines.extend(missing.into_iter().map(|corner| BlockOutline {
            problem: ChunkProblem::Missing,
            corner,
            size: self.block_size,
        }));
        self.model
    }
}
