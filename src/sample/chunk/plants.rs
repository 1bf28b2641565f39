//! Trees and undergrowth.

use fastrand::Rng;

use super::Site;
use super::block::Block::{self, *};
use super::block::Substance;
use super::volume::Volume;
use crate::sample::landscape::village::{self, Spot};
use crate::sample::landscape::{Biome, SEA_LEVEL};
use crate::sample::noise::{Noise, chance};

/// Each square of this many blocks holds at most one tree.
const TREE_SPACING: i32 = 5;
const CROWN_RADIUS: i32 = 2;

struct Species {
    log: Block,
    leaves: Block,
    /// The squared radius of each layer of leaves, from the bottom up.
    crown: &'static [i32],
}

const OAK: Species = Species { log: OakLog, leaves: OakLeaves, crown: &[5, 5, 2, 1] };
const BIRCH: Species = Species { log: BirchLog, leaves: BirchLeaves, crown: &[5, 4, 2, 1] };
const SPRUCE: Species = Species { log: SpruceLog, leaves: SpruceLeaves, crown: &[5, 1, 4, 1, 1, 0] };

pub(super) fn grow(site: &Site, volume: &mut Volume) {
    if village::plot(site.seed, site.chunk_x, site.chunk_z).is_none() {
        grow_undergrowth(site, volume);
    }
    grow_trees(site, volume);
}

fn grow_undergrowth(site: &Site, volume: &mut Volume) {
    let mut rng = site.rng("undergrowth");
    for (x, z, column) in site.columns() {
        let (plant, height) = match (column.biome, rng.u32(..400)) {
            (Biome::Plains | Biome::Forest, 0..2) => (Poppy, 1),
            (Biome::Plains | Biome::BirchForest, 2..4) => (Dandelion, 1),
            (Biome::Plains, 4..60) | (Biome::Forest | Biome::BirchForest, 4..24) => (ShortGrass, 1),
            (Biome::Taiga, 0..30) => (Fern, 1),
            (Biome::Desert, 0) => (Cactus, 3),
            (Biome::Desert, 1..3) => (DeadBush, 1),
            (Biome::Ocean | Biome::River, 0..24) if column.ground < SEA_LEVEL - 1 => (Seagrass, 1),
            _ => continue,
        };
        volume.fill([x, column.ground + 1, z], [x, column.ground + height, z], plant);
    }
}

/// Also draws the trees of neighbouring chunks, whose crowns may reach in.
fn grow_trees(site: &Site, volume: &mut Volume) {
    let trees = Noise::new(site.seed, "trees");
    let (west, north) = site.absolute(0, 0);
    let squares = |edge: i32| {
        (edge - CROWN_RADIUS).div_euclid(TREE_SPACING)..=(edge + 15 + CROWN_RADIUS).div_euclid(TREE_SPACING)
    };
    for square_z in squares(north) {
        for square_x in squares(west) {
            let mut rng = trees.rng(square_x, square_z);
            let x = square_x * TREE_SPACING + rng.i32(0..TREE_SPACING - 1);
            let z = square_z * TREE_SPACING + rng.i32(0..TREE_SPACING - 1);
            let column = site.landscape.column(x, z);
            if village::distance(x, z) > village::RADIUS + 4.0
                && let Some(species) = choose_species(column.biome, &mut rng)
            {
                let root = [x - west, column.ground + 1, z - north];
                grow_tree(volume, species, root, rng.i32(2..5));
            }
        }
    }
}

fn choose_species(biome: Biome, rng: &mut Rng) -> Option<&'static Species> {
    let (species, percent) = match biome {
        Biome::Forest if chance(rng, 15) => (&BIRCH, 85),
        Biome::Forest => (&OAK, 85),
        Biome::BirchForest => (&BIRCH, 80),
        Biome::Taiga => (&SPRUCE, 70),
        Biome::Plains => (&OAK, 2),
        _ => return None,
    };
    chance(rng, percent).then_some(species)
}

fn grow_tree(volume: &mut Volume, species: &Species, [x, y, z]: Spot, bare_trunk: i32) {
    let is_open = |block: Block| matches!(block.state().substance, Substance::Air | Substance::Passable);
    for (layer_y, &radius_squared) in (y + bare_trunk..).zip(species.crown) {
        for south in -CROWN_RADIUS..=CROWN_RADIUS {
            for east in -CROWN_RADIUS..=CROWN_RADIUS {
                if east * east + south * south <= radius_squared {
                    volume.replace([x + east, layer_y, z + south], species.leaves, is_open);
                }
            }
        }
    }
    let trunk_top = y + bare_trunk + species.crown.len() as i32 - 2;
    volume.fill([x, y, z], [x, trunk_top, z], species.log);
}
