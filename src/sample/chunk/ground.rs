//! Rock, soil, water, ores and caves.

use std::ops::Range;

use super::Site;
use super::block::Block::{self, *};
use super::volume::{MIN_Y, Volume};
use crate::sample::landscape::{Biome, LandColumn, SEA_LEVEL};
use crate::sample::noise::{Noise, chance, mix, ramp};

const LAVA_LEVEL: i32 = -55;
const TUNNEL_LEVELS: [f32; 6] = [-50.0, -28.0, -6.0, 16.0, 38.0, 66.0];

/// The block, the heights where it occurs, how common its deposits are, and their greatest width.
const DEPOSITS: [(Block, Range<i32>, u8, i32); 14] = [
    (Granite, 4..60, 3, 9),
    (Diorite, 4..60, 3, 9),
    (Andesite, 4..110, 5, 9),
    (Dirt, 4..110, 5, 6),
    (Gravel, -56..110, 8, 6),
    (Tuff, -58..0, 4, 9),
    (CoalOre, 10..130, 34, 3),
    (CopperOre, 4..90, 22, 3),
    (IronOre, 4..70, 22, 2),
    (LapisOre, 4..30, 4, 2),
    (DeepIronOre, -58..0, 12, 2),
    (DeepGoldOre, -58..0, 8, 2),
    (DeepRedstoneOre, -60..-20, 12, 2),
    (DeepDiamondOre, -60..-24, 7, 2),
];

pub(super) fn shape(site: &Site, volume: &mut Volume) {
    lay_strata(site, volume);
    scatter_deposits(site, volume);
    carve_caves(site, volume);
}

/// From 0 under the deep sea to 1 well inland. Ores and caves follow it, so chunk sizes do too.
fn richness(column: LandColumn) -> f32 {
    ramp(column.ground as f32, 30.0, 88.0)
}

fn lay_strata(site: &Site, volume: &mut Volume) {
    let lowest = site.columns().fold(i32::MAX, |lowest, (_, _, column)| lowest.min(column.ground));
    volume.fill_layer(MIN_Y, Bedrock);
    for y in MIN_Y + 1..lowest {
        volume.fill_layer(y, if y < 0 { Deepslate } else { Stone });
    }

    let mut rng = site.rng("strata");
    let patches = Noise::new(site.seed, "patches");
    for (x, z, column) in site.columns() {
        // The game dithers these two boundaries, which costs every chunk several hundred bytes.
        for step in 0..4 {
            for (y, block) in [(MIN_Y + 1, Bedrock), (0, Deepslate)] {
                if chance(&mut rng, 80 - 20 * step) {
                    volume.set([x, y + step as i32, z], block);
                }
            }
        }
        let (world_x, world_z) = site.absolute(x, z);
        let (top, below) = soil(column.biome, patches.smooth(world_x as f32, world_z as f32, 11.0));
        let ground = column.ground;
        volume.fill([x, lowest, z], [x, ground, z], Stone);
        volume.fill([x, ground - 3, z], [x, ground, z], below);
        volume.set([x, ground, z], top);
        volume.fill([x, ground + 1, z], [x, SEA_LEVEL, z], Water);
    }
}

/// The top block and those just below it. `patch` is noise that breaks up large areas.
fn soil(biome: Biome, patch: f32) -> (Block, Block) {
    match biome {
        Biome::DeepOcean => (Gravel, Stone),
        Biome::Ocean if patch > 0.45 => (Gravel, Gravel),
        Biome::River if patch > 0.3 => (Clay, Dirt),
        Biome::Ocean | Biome::River | Biome::Beach | Biome::Desert => (Sand, Sandstone),
        Biome::Taiga if patch > 0.35 => (Podzol, Dirt),
        Biome::Plains | Biome::Forest | Biome::BirchForest | Biome::Taiga => (Grass, Dirt),
        Biome::StonyPeaks if patch > 0.35 => (Gravel, Stone),
        Biome::StonyPeaks => (Stone, Stone),
        Biome::SnowySlopes => (Snow, Stone),
    }
}

fn scatter_deposits(site: &Site, volume: &mut Volume) {
    let mut rng = site.rng("deposits");
    let share = mix(1.5, 4.2, richness(site.column(8, 8)));
    for (block, heights, count, greatest_width) in DEPOSITS {
        for _ in 0..(f32::from(count) * share + 0.5) as u32 {
            let (west, bottom, north) = (rng.i32(-1..15), rng.i32(heights.clone()), rng.i32(-1..15));
            let width = rng.i32(greatest_width * 2 / 3..=greatest_width);
            // Staying under the soil keeps chunk borders from showing on the surface.
            if bottom + width + 8 > site.column(west.max(0), north.max(0)).ground {
                continue;
            }
            for_each_in_ball(width, |x, y, z| {
                // Small veins are ragged.
                if width > 3 || rng.u8(..4) > 0 {
                    let spot = [west + x, bottom + y, north + z];
                    volume.replace(spot, block, |old| matches!(old, Stone | Deepslate));
                }
            });
        }
    }
}

/// Visits the ball that fills a cube of side `width`, by offset from the cube's lowest corner.
fn for_each_in_ball(width: i32, mut visit: impl FnMut(i32, i32, i32)) {
    let square = |offset: i32| (2 * offset + 1 - width).pow(2);
    for y in 0..width {
        for z in 0..width {
            for x in 0..width {
                if square(x) + square(y) + square(z) <= width * width {
                    visit(x, y, z);
                }
            }
        }
    }
}

/// A tunnel follows the zero line of a flat noise, which is far cheaper than noise in three
/// dimensions and still joins up across chunks.
fn carve_caves(site: &Site, volume: &mut Volume) {
    let caves = Noise::new(site.seed, "caves");
    let mut rng = site.rng("lichen");
    for (number, level) in (0..).zip(TUNNEL_LEVELS) {
        let cave = caves.variant(number);
        let (course, slope) = (cave.variant(0), cave.variant(1));
        for (x, z, column) in site.columns() {
            let (world_x, world_z) = site.absolute(x, z);
            let (world_x, world_z) = (world_x as f32, world_z as f32);
            let half_width = 0.22 * richness(column);
            let off_course = course.smooth(world_x, world_z, 44.0).abs();
            if off_course >= half_width {
                continue;
            }
            let half_height = 20.0 * (half_width * half_width - off_course * off_course).sqrt();
            let middle = level + 9.0 * slope.smooth(world_x, world_z, 30.0);
            let floor = ((middle - half_height) as i32).max(MIN_Y + 5);
            let ceiling = ((middle + half_height) as i32).min(column.ground - 6);
            for y in floor..=ceiling {
                volume.set([x, y, z], if y <= LAVA_LEVEL { Lava } else { Air });
            }
            if rng.u8(..96) == 0 {
                volume.replace([x, ceiling, z], GlowLichen, |old| old == Air);
            }
        }
    }
}
