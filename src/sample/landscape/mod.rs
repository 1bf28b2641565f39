//! The lie of the land: a height and a biome for every column of the world.
//!
//! Noise only disturbs a fixed plan, so that region 0,0 has a little of everything under any seed:
//! sea in the west, snowy hills in the north-east, desert in the south-east, and a river between.

pub(crate) mod village;

use super::noise::{Noise, mix, ramp};

/// Minecraft 1.21.1, whose chunks the samples imitate.
pub(crate) const DATA_VERSION: i32 = 3955;
/// The height of the topmost water block.
pub(crate) const SEA_LEVEL: i32 = 62;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Biome {
    DeepOcean,
    Ocean,
    River,
    Beach,
    Plains,
    Forest,
    BirchForest,
    Taiga,
    Desert,
    StonyPeaks,
    SnowySlopes,
}

impl Biome {
    pub(crate) fn id(self) -> &'static str {
        match self {
            Self::DeepOcean => "minecraft:deep_ocean",
            Self::Ocean => "minecraft:ocean",
            Self::River => "minecraft:river",
            Self::Beach => "minecraft:beach",
            Self::Plains => "minecraft:plains",
            Self::Forest => "minecraft:forest",
            Self::BirchForest => "minecraft:birch_forest",
            Self::Taiga => "minecraft:taiga",
            Self::Desert => "minecraft:desert",
            Self::StonyPeaks => "minecraft:stony_peaks",
            Self::SnowySlopes => "minecraft:snowy_slopes",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct LandColumn {
    /// The height of the topmost block of ground, which may be under water.
    pub(crate) ground: i32,
    pub(crate) biome: Biome,
}

pub(crate) struct Landscape {
    bend_x: Noise,
    bend_z: Noise,
    relief: Noise,
    ridges: Noise,
    moisture: Noise,
    detail: Noise,
}

impl Landscape {
    pub(crate) fn new(seed: u64) -> Self {
        Self {
            bend_x: Noise::new(seed, "bend x"),
            bend_z: Noise::new(seed, "bend z"),
            relief: Noise::new(seed, "relief"),
            ridges: Noise::new(seed, "ridges"),
            moisture: Noise::new(seed, "moisture"),
            detail: Noise::new(seed, "detail"),
        }
    }

    /// The column at block coordinates.
    pub(crate) fn column(&self, x: i32, z: i32) -> LandColumn {
        let settled = ramp(village::distance(x, z), 84.0, village::RADIUS);
        let (x, z) = (x as f32, z as f32);
        // The plan is mirrored without end, so that other regions have land too.
        let east = mirror(x + 42.0 * self.bend_x.rough(x, z, 130.0, 3), 620.0);
        let south = mirror(z + 42.0 * self.bend_z.rough(x, z, 130.0, 3), 580.0);
        let relief = self.relief.rough(x, z, 120.0, 4);
        let detail = self.detail.rough(x, z, 26.0, 2);

        let inland = east - 70.0 - 0.22 * south + 75.0 * relief + 60.0 * settled;
        let hills = ramp(east - south + 40.0 * relief, 90.0, 380.0);
        let ridge = 1.0 - self.ridges.rough(x, z, 90.0, 3).abs();
        let land = 62.5 - 32.0 * ramp(inland, 25.0, -170.0)
            + ramp(inland, -15.0, 75.0) * (8.0 + 5.0 * relief + 1.6 * detail)
            + hills * (22.0 + 52.0 * ridge * ridge)
            + ramp(inland, 0.0, -40.0) * 2.0 * detail;

        let to_river = distance_to_river(east, south);
        let valley = mix(land.min(63.5), land, ramp(to_river, 5.0, 26.0 + 60.0 * hills));
        let carved = mix(valley.min(57.5 + detail), valley, ramp(to_river, 0.0, 9.0));
        let ground = mix(carved, village::GROUND as f32 + 0.5, settled) as i32;

        let altitude = ground as f32 + 5.0 * detail;
        let aridity = east.min(south) + 0.3 * east.max(south) + 45.0 * relief + 9.0 * detail;
        let moisture = self.moisture.rough(x, z, 95.0, 2) + 0.15 * detail - settled;
        let biome = match ground {
            _ if ground < 45 => Biome::DeepOcean,
            ..SEA_LEVEL if land < SEA_LEVEL as f32 => Biome::Ocean,
            ..SEA_LEVEL => Biome::River,
            _ if land < 64.0 && ground < 64 => Biome::Beach,
            _ if altitude > 112.0 => Biome::SnowySlopes,
            _ if altitude > 99.0 => Biome::StonyPeaks,
            _ if aridity - 200.0 * settled > 490.0 => Biome::Desert,
            _ if altitude > 77.0 && hills > 0.03 => Biome::Taiga,
            _ if moisture > 0.42 => Biome::BirchForest,
            _ if moisture > -0.05 => Biome::Forest,
            _ => Biome::Plains,
        };
        LandColumn { ground, biome }
    }
}

/// One river runs west to the sea. Another joins it from its source in the northern hills.
fn distance_to_river(east: f32, south: f32) -> f32 {
    const MAIN_SOUTH: f32 = 280.0;
    let main = (south - MAIN_SOUTH).abs() - 2.0 * ramp(east, 400.0, 100.0);
    let beyond_mouth = (south - MAIN_SOUTH).max(0.0);
    let narrowing = 1.5 + 9.0 * ramp(south, 170.0, 0.0);
    let tributary = (east - 375.0 + 0.15 * south).abs() + beyond_mouth + narrowing;
    main.min(tributary)
}

/// Runs from 0 to `span` and back, again and again.
fn mirror(position: f32, span: f32) -> f32 {
    span - (position.rem_euclid(2.0 * span) - span).abs()
}
