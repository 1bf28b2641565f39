//! Blocks, biomes, light and heights in the packed forms of the file.

use super::block::{Block, Substance};
use super::volume::{LAYER, MIN_Y, SECTION, SECTIONS, Volume};
use super::{Site, light};
use crate::nbt::Writer;
use crate::sample::landscape::Biome;

const LEAST_BLOCK_BITS: u32 = 4;
const HEIGHT_BITS: u32 = 9;

/// Each heightmap, and what counts as the top of a column in it.
const HEIGHTMAPS: [(&str, &[Substance]); 4] = {
    use Substance::*;
    [
        ("OCEAN_FLOOR", &[Solid, Leaves]),
        ("MOTION_BLOCKING_NO_LEAVES", &[Solid, Fluid]),
        ("MOTION_BLOCKING", &[Solid, Fluid, Leaves]),
        ("WORLD_SURFACE", &[Solid, Fluid, Leaves, Passable]),
    ]
};

pub(super) fn write(w: &mut Writer, site: &Site, volume: &Volume) {
    let lights = [("SkyLight", light::from_sky(volume)), ("BlockLight", light::from_blocks(volume))];
    let cells: [Biome; 64] = std::array::from_fn(|cell| site.columns[cell / 4 % 4 * 4 + 2][cell % 4 * 4 + 2].biome);
    let biomes = Paletted::new(&cells, |biome| biome as u8, 1);

    w.compounds("sections", 0..SECTIONS, |w, section| {
        let range = section * SECTION..(section + 1) * SECTION;
        let blocks = volume.blocks().get(range.clone()).unwrap_or(&[Block::Air]);
        let blocks = Paletted::new(blocks, |block| block as u8, LEAST_BLOCK_BITS);
        w.compound("block_states", |w| {
            blocks.write_data(w);
            w.compounds("palette", &blocks.palette, |w, &block| write_state(w, block));
        });
        w.compound("biomes", |w| {
            biomes.write_data(w);
            w.strings("palette", biomes.palette.iter().map(|biome| biome.id()));
        });
        for (name, light) in &lights {
            if let Some(levels) = light.get(range.clone())
                && levels != [0; SECTION]
            {
                let nibbles: Vec<u8> = levels.chunks_exact(2).map(|pair| pair[0] | pair[1] << 4).collect();
                w.byte_array(name, &nibbles);
            }
        }
        w.byte("Y", section as i8 + (MIN_Y / 16) as i8);
    });
}

pub(super) fn write_heightmaps(w: &mut Writer, volume: &Volume) {
    let blocks = volume.blocks();
    // Crossing the empty sky once serves all four maps.
    let height_below = |limit: usize, column: usize, counts: &dyn Fn(Block) -> bool| {
        (0..limit).rfind(|layer| counts(blocks[layer * LAYER + column])).map_or(0, |layer| layer + 1)
    };
    let surface: [usize; LAYER] =
        std::array::from_fn(|column| height_below(blocks.len() / LAYER, column, &|block| block != Block::Air));
    for (name, substances) in HEIGHTMAPS {
        let counts = |block: Block| substances.contains(&block.state().substance);
        let heights: [usize; LAYER] = std::array::from_fn(|column| height_below(surface[column], column, &counts));
        w.long_array(name, &pack(&heights, HEIGHT_BITS, |height| height as u64));
    }
}

fn write_state(w: &mut Writer, block: Block) {
    let state = block.state();
    w.string("Name", &["minecraft:", state.name].concat());
    if !state.properties.is_empty() {
        w.compound("Properties", |w| {
            for (key, value) in state.properties.split(',').filter_map(|pair| pair.split_once('=')) {
                w.string(key, value);
            }
        });
    }
}

struct Paletted<T> {
    palette: Vec<T>,
    /// A palette of one entry needs none.
    data: Option<Vec<i64>>,
}

impl<T: Copy> Paletted<T> {
    /// `id` must tell the values apart.
    fn new(values: &[T], id: impl Fn(T) -> u8, least_bits: u32) -> Self {
        const UNSEEN: u8 = u8::MAX;
        let mut palette = Vec::new();
        let mut positions = [UNSEEN; 256];
        for &value in values {
            let position = &mut positions[usize::from(id(value))];
            if *position == UNSEEN {
                *position = palette.len() as u8;
                palette.push(value);
            }
        }
        let bits = palette.len().next_power_of_two().ilog2().max(least_bits);
        let data = (palette.len() > 1).then(|| pack(values, bits, |value| positions[usize::from(id(value))].into()));
        Self { palette, data }
    }

    fn write_data(&self, w: &mut Writer) {
        if let Some(data) = &self.data {
            w.long_array("data", data);
        }
    }
}

/// Fills each long from its low end. No entry spans two longs.
fn pack<T: Copy>(values: &[T], bits: u32, entry: impl Fn(T) -> u64) -> Vec<i64> {
    values
        .chunks((64 / bits) as usize)
        .map(|group| group.iter().rfold(0, |long, &value| long << bits | entry(value)) as i64)
        .collect()
}
