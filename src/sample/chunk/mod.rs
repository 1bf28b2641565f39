//! A terrain chunk, shaped as the game would save it.

mod block;
mod block_entity;
mod buildings;
mod ground;
mod light;
mod plants;
mod sections;
mod volume;

use fastrand::Rng;

use super::landscape::{DATA_VERSION, LandColumn, Landscape, village};
use super::noise::{Noise, ramp};
use crate::nbt::Writer;
use volume::{MIN_Y, Volume};

/// Forty hours, in ticks.
const TIME_SPENT_AT_A_WELL: f32 = 40.0 * 3600.0 * 20.0;

/// The uncompressed NBT of the chunk at absolute chunk coordinates.
pub(crate) fn terrain(seed: u64, x: i32, z: i32, last_update: i64) -> Vec<u8> {
    let site = Site::new(seed, x, z);
    let mut volume = Volume::new();
    ground::shape(&site, &mut volume);
    plants::grow(&site, &mut volume);
    let block_entities = buildings::build(&site, &mut volume);

    Writer::root(|w| {
        w.string("Status", "minecraft:full").int("zPos", z);
        w.compounds("block_entities", block_entities, |w, (spot, entity)| {
            entity.write(w, &site, spot);
        });
        w.int("yPos", MIN_Y / 16).long("LastUpdate", last_update);
        w.compound("structures", |w| {
            w.compound("References", |_| {}).compound("starts", |_| {});
        });
        w.long("InhabitedTime", site.inhabited_time()).int("xPos", x);
        w.compound("Heightmaps", |w| sections::write_heightmaps(w, &volume));
        sections::write(w, &site, &volume);
        w.byte("isLightOn", 1);
        for pending_ticks in ["block_ticks", "fluid_ticks"] {
            w.compounds(pending_ticks, [], |_, ()| {});
        }
        w.int("DataVersion", DATA_VERSION);
    })
}

/// Where a chunk is, and what the landscape is like there.
struct Site {
    seed: u64,
    chunk_x: i32,
    chunk_z: i32,
    landscape: Landscape,
    columns: [[LandColumn; 16]; 16],
}

impl Site {
    fn new(seed: u64, chunk_x: i32, chunk_z: i32) -> Self {
        let landscape = Landscape::new(seed);
        let columns = std::array::from_fn(|z| {
            std::array::from_fn(|x| landscape.column(chunk_x * 16 + x as i32, chunk_z * 16 + z as i32))
        });
        Self { seed, chunk_x, chunk_z, landscape, columns }
    }

    fn column(&self, x: i32, z: i32) -> LandColumn {
        self.columns[z as usize][x as usize]
    }

    fn columns(&self) -> impl Iterator<Item = (i32, i32, LandColumn)> {
        (0..256).map(|index| (index % 16, index / 16, self.column(index % 16, index / 16)))
    }

    /// From block coordinates in the chunk to those in the world.
    fn absolute(&self, x: i32, z: i32) -> (i32, i32) {
        (self.chunk_x * 16 + x, self.chunk_z * 16 + z)
    }

    fn rng(&self, purpose: &str) -> Rng {
        Noise::new(self.seed, purpose).rng(self.chunk_x, self.chunk_z)
    }

    fn inhabited_time(&self) -> i64 {
        let (x, z) = self.absolute(8, 8);
        let nearness = ramp(village::distance(x, z), 190.0, 0.0);
        let passing_through = self.rng("visits").i64(0..60);
        (TIME_SPENT_AT_A_WELL * nearness * nearness * nearness) as i64 + passing_through
    }
}
