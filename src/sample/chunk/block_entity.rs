//! The blocks that carry data of their own.

use fastrand::Rng;

use super::Site;
use super::block::Block;
use crate::nbt::Writer;
use crate::sample::landscape::village::Spot;
use crate::sample::noise::{chance, pick};

/// Items, each with the most that one slot holds.
type Loot = &'static [(&'static str, i32)];

pub(super) const HOUSEHOLD_GOODS: Loot = &[
    ("minecraft:apple", 12),
    ("minecraft:bread", 24),
    ("minecraft:cobblestone", 64),
    ("minecraft:emerald", 9),
    ("minecraft:iron_pickaxe", 1),
    ("minecraft:oak_log", 64),
    ("minecraft:torch", 48),
    ("minecraft:wheat_seeds", 64),
];

pub(super) const DUNGEON_LOOT: Loot = &[
    ("minecraft:bone", 8),
    ("minecraft:golden_apple", 1),
    ("minecraft:gunpowder", 8),
    ("minecraft:iron_ingot", 4),
    ("minecraft:music_disc_cat", 1),
    ("minecraft:saddle", 1),
    ("minecraft:string", 8),
];

#[derive(Clone, Copy)]
pub(super) enum BlockEntity {
    /// One half of a bed.
    Bed(Block),
    Bell,
    Chest(Loot),
    Sign([&'static str; 4]),
    Spawner(&'static str),
}

impl BlockEntity {
    pub(super) fn block(self) -> Block {
        match self {
            Self::Bed(half) => half,
            Self::Bell => Block::Bell,
            Self::Chest(_) => Block::Chest,
            Self::Sign(_) => Block::Sign,
            Self::Spawner(_) => Block::Spawner,
        }
    }

    pub(super) fn write(self, w: &mut Writer, site: &Site, [x, y, z]: Spot) {
        let (x, z) = site.absolute(x, z);
        w.string("id", self.id()).int("x", x).int("y", y).int("z", z).byte("keepPacked", 0);
        match self {
            Self::Bed(_) | Self::Bell => {}
            Self::Chest(loot) => write_items(w, loot, &mut site.rng(loot[0].0)),
            Self::Sign(lines) => {
                w.compound("front_text", |w| write_sign_text(w, lines));
                w.compound("back_text", |w| write_sign_text(w, [""; 4]));
                w.byte("is_waxed", 0);
            }
            Self::Spawner(monster) => write_spawner(w, monster),
        }
    }

    fn id(self) -> &'static str {
        match self {
            Self::Bed(_) => "minecraft:bed",
            Self::Bell => "minecraft:bell",
            Self::Chest(_) => "minecraft:chest",
            Self::Sign(_) => "minecraft:sign",
            Self::Spawner(_) => "minecraft:mob_spawner",
        }
    }
}

fn write_items(w: &mut Writer, loot: Loot, rng: &mut Rng) {
    let slots: Vec<i8> = (0..27).filter(|_| chance(rng, 45)).collect();
    w.compounds("Items", slots, |w, slot| {
        let (id, most) = pick(rng, loot);
        w.byte("Slot", slot).string("id", id).int("count", rng.i32(1..=most));
    });
}

fn write_sign_text(w: &mut Writer, lines: [&str; 4]) {
    // Each line is a JSON text component.
    w.strings("messages", lines.map(|line| format!("\"{line}\"")));
    w.string("color", "black").byte("has_glowing_text", 0);
}

fn write_spawner(w: &mut Writer, monster: &str) {
    w.compound("SpawnData", |w| {
        w.compound("entity", |w| {
            w.string("id", monster);
        });
    });
    w.short("Delay", 20).short("MinSpawnDelay", 200).short("MaxSpawnDelay", 800);
    w.short("SpawnCount", 4).short("SpawnRange", 4);
    w.short("MaxNearbyEntities", 6).short("RequiredPlayerRange", 16);
}
