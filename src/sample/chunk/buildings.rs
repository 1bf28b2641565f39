//! Villages and dungeons.

use fastrand::Rng;

use super::Site;
use super::block::Block::*;
use super::block_entity::{BlockEntity, DUNGEON_LOOT, HOUSEHOLD_GOODS};
use super::volume::Volume;
use crate::sample::landscape::village::{self, BELL, GROUND, House, Plot, Spot, Trade};
use crate::sample::noise::{chance, pick};

const ABOVE_GROUND: i32 = GROUND + 1;

/// Returns the block entities of what it built.
pub(super) fn build(site: &Site, volume: &mut Volume) -> Vec<(Spot, BlockEntity)> {
    let mut builder = Builder { volume, rng: site.rng("buildings"), block_entities: Vec::new() };
    if let Some(plot) = village::plot(site.seed, site.chunk_x, site.chunk_z) {
        builder.streets();
        match plot {
            Plot::Well { village } => builder.well(village),
            Plot::House(house) => builder.house(house),
            Plot::Farm => builder.farm(),
            Plot::Green => builder.green(),
        }
    }
    if chance(&mut builder.rng, 6) {
        builder.dungeon();
    }
    builder.block_entities
}

struct Builder<'a> {
    volume: &'a mut Volume,
    rng: Rng,
    block_entities: Vec<(Spot, BlockEntity)>,
}

impl Builder<'_> {
    /// Worn paths along the north and west edges, which meet those of the next plots.
    fn streets(&mut self) {
        for along in 0..16 {
            for across in 0..2 {
                for spot in [[along, GROUND, across], [across, GROUND, along]] {
                    if chance(&mut self.rng, 85) {
                        self.volume.replace(spot, Path, |old| old == Grass);
                    }
                }
            }
        }
    }

    fn well(&mut self, village: &'static str) {
        self.volume.fill([2, GROUND, 2], [15, GROUND, 15], Path);
        self.volume.fill([7, GROUND - 4, 7], [10, ABOVE_GROUND, 10], Cobblestone);
        self.volume.fill([8, GROUND - 3, 8], [9, ABOVE_GROUND, 9], Water);
        self.volume.set([12, ABOVE_GROUND, 12], Torch);
        self.place(BELL, BlockEntity::Bell);
        self.place([8, ABOVE_GROUND, 5], BlockEntity::Sign(["Welcome to", village, "", "Mind the well"]));
    }

    fn house(&mut self, house: House) {
        let House { west, east, north, south, trade } = house;
        let (door, eaves) = ((west + east) / 2, GROUND + 4);
        let roof = pick(&mut self.rng, &[SprucePlanks, Bricks, Bricks, OakPlanks]);
        let volume = &mut *self.volume;

        volume.fill([west, GROUND, north], [east, GROUND, south], Cobblestone);
        volume.fill([west, ABOVE_GROUND, north], [east, eaves, south], OakPlanks);
        volume.fill([west, GROUND + 2, north + 2], [east, GROUND + 2, south - 2], Glass);
        volume.fill([west + 1, ABOVE_GROUND, north + 1], [east - 1, eaves - 1, south - 1], Air);
        for step in 0..=(south - north) / 2 + 1 {
            let y = eaves + step;
            volume.fill([west - 1, y, north - 1 + step], [east + 1, y, south + 1 - step], roof);
        }
        volume.fill([door, ABOVE_GROUND, north], [door, GROUND + 2, north], Air);
        volume.fill([door, GROUND, 2], [door, GROUND, north - 1], Path);
        volume.set([west + 1, ABOVE_GROUND, north + 1], Torch);
        let workstation = match trade {
            Trade::Farmer => Composter,
            Trade::Fletcher => FletchingTable,
            Trade::Toolsmith => SmithingTable,
        };
        volume.set(house.workstation(), workstation);

        let [x, y, z] = house.bed();
        self.place([x, y, z], BlockEntity::Bed(BedHead));
        self.place([x, y, z + 1], BlockEntity::Bed(BedFoot));
        self.place([east - 1, y, north + 1], BlockEntity::Chest(HOUSEHOLD_GOODS));
    }

    fn farm(&mut self) {
        let south = self.rng.i32(10..15);
        self.volume.fill([3, GROUND, 3], [13, GROUND, south], OakLog);
        self.volume.fill([4, GROUND, 4], [12, GROUND, south - 1], Farmland);
        self.volume.fill([8, GROUND, 4], [8, GROUND, south - 1], Water);
        for west in [4, 9] {
            let crop = pick(&mut self.rng, &[Wheat, Wheat, Carrots]);
            self.volume.fill([west, ABOVE_GROUND, 4], [west + 3, ABOVE_GROUND, south - 1], crop);
        }
    }

    fn green(&mut self) {
        for _ in 0..24 {
            let spot = [self.rng.i32(3..15), ABOVE_GROUND, self.rng.i32(3..15)];
            self.volume.set(spot, pick(&mut self.rng, &[Poppy, Dandelion, ShortGrass]));
        }
    }

    fn dungeon(&mut self) {
        let (x, y, z) = (self.rng.i32(4..12), self.rng.i32(-48..12), self.rng.i32(4..12));
        self.volume.fill([x - 4, y, z - 4], [x + 4, y + 4, z + 4], Cobblestone);
        self.volume.fill([x - 4, y - 1, z - 4], [x + 4, y - 1, z + 4], MossyCobblestone);
        self.volume.fill([x - 3, y, z - 3], [x + 3, y + 3, z + 3], Air);
        let monster = pick(&mut self.rng, &["minecraft:zombie", "minecraft:skeleton", "minecraft:spider"]);
        self.place([x, y, z], BlockEntity::Spawner(monster));
        self.place([x + 1, y, z - 3], BlockEntity::Chest(DUNGEON_LOOT));
    }

    fn place(&mut self, spot: Spot, entity: BlockEntity) {
        self.volume.set(spot, entity.block());
        self.block_entities.push((spot, entity));
    }
}
