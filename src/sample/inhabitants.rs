//! The chunks of `entities/` and `poi/`, which agree with the terrain of the same seed.

use fastrand::Rng;

use super::landscape::village::{self, BELL, GROUND, House, Plot, Spot};
use super::landscape::{Biome, DATA_VERSION, Landscape, SEA_LEVEL};
use super::noise::{Noise, chance, pick};
use crate::nbt::Writer;

const FARM_DROPS: [&str; 4] = ["minecraft:bone", "minecraft:arrow", "minecraft:rotten_flesh", "minecraft:string"];

#[derive(Clone, Copy)]
struct Species {
    id: &'static str,
    health: f32,
    speed: f64,
}

const fn species(id: &'static str, health: f32, speed: f64) -> Species {
    Species { id, health, speed }
}

const CAT: Species = species("minecraft:cat", 10.0, 0.3);
const CHICKEN: Species = species("minecraft:chicken", 4.0, 0.25);
const COD: Species = species("minecraft:cod", 3.0, 0.7);
const COW: Species = species("minecraft:cow", 10.0, 0.2);
const GOAT: Species = species("minecraft:goat", 10.0, 0.2);
const IRON_GOLEM: Species = species("minecraft:iron_golem", 100.0, 0.25);
const PIG: Species = species("minecraft:pig", 10.0, 0.25);
const RABBIT: Species = species("minecraft:rabbit", 3.0, 0.3);
const SALMON: Species = species("minecraft:salmon", 3.0, 0.7);
const SHEEP: Species = species("minecraft:sheep", 8.0, 0.23);
const SQUID: Species = species("minecraft:squid", 10.0, 0.7);
const TURTLE: Species = species("minecraft:turtle", 30.0, 0.25);
const VILLAGER: Species = species("minecraft:villager", 20.0, 0.5);
const WOLF: Species = species("minecraft:wolf", 8.0, 0.3);

struct Mob {
    species: Species,
    spot: Spot,
    home: Option<House>,
}

#[derive(Clone, Copy)]
struct Chunk {
    x: i32,
    z: i32,
}

impl Chunk {
    fn absolute(self, [x, y, z]: Spot) -> [i32; 3] {
        [self.x * 16 + x, y, self.z * 16 + z]
    }
}

/// The uncompressed entities chunk at absolute chunk coordinates, if anything lives there.
pub(crate) fn entities(seed: u64, x: i32, z: i32) -> Option<Vec<u8>> {
    let chunk = Chunk { x, z };
    let mut rng = Noise::new(seed, "mobs").rng(x, z);
    let mobs = match village::plot(seed, x, z) {
        Some(plot) => vec![entity(plot, &mut rng)],
        None => herd(seed, chunk, &mut rng),
    };
    (!mobs.is_empty()).then(|| entities_chunk(chunk, mobs, |w, mob| write_mob(w, &mob, chunk, &mut rng)))
}

/// An entities chunk with `count` dropped items, as under a mob farm that nobody empties.
pub(crate) fn crowd(x: i32, z: i32, count: usize) -> Vec<u8> {
    let chunk = Chunk { x, z };
    let mut rng = Noise::new(0, "crowd").rng(x, z);
    entities_chunk(chunk, 0..count, |w, _| {
        let spot = [rng.i32(6..10), GROUND + 1, rng.i32(6..10)];
        write_entity(w, "minecraft:item", chunk.absolute(spot), &mut rng);
        w.short("Age", rng.i16(0..6000)).short("Health", 5).short("PickupDelay", 0);
        w.compound("Item", |w| {
            w.string("id", pick(&mut rng, &FARM_DROPS)).int("count", rng.i32(1..=64));
        });
    })
}

/// The uncompressed points of interest of a chunk, if it has any.
pub(crate) fn poi(seed: u64, x: i32, z: i32) -> Option<Vec<u8>> {
    // A ticket is a place for one more villager.
    let records = match village::plot(seed, x, z)? {
        Plot::Well { .. } => vec![("minecraft:meeting", BELL, 24)],
        Plot::House(house) => vec![("minecraft:home", house.bed(), 0), (house.trade.id(), house.workstation(), 0)],
        Plot::Farm | Plot::Green => return None,
    };
    let section = ((GROUND + 1) >> 4).to_string();
    let write_section = |w: &mut Writer| {
        w.byte("Valid", 1).compounds("Records", records, |w, (kind, spot, free_tickets)| {
            w.int_array("pos", &Chunk { x, z }.absolute(spot));
            w.int("free_tickets", free_tickets).string("type", kind);
        });
    };
    Some(Writer::root(|w| {
        w.compound("Sections", |w| {
            w.compound(&section, write_section);
        });
        w.int("DataVersion", DATA_VERSION);
    }))
}

fn entity(plot: Plot, rng: &mut Rng) -> Mob {
    let (species, home) = match plot {
        Plot::Well { .. } => (IRON_GOLEM, None),
        Plot::House(house) => (VILLAGER, Some(house)),
        Plot::Farm => (CHICKEN, None),
        Plot::Green => (CAT, None),
    };
    let in_the_street = [rng.i32(0..16), GROUND + 1, rng.i32(0..2)];
    Mob { species, spot: in_the_street, home }
}

fn herd(seed: u64, chunk: Chunk, rng: &mut Rng) -> Vec<Mob> {
    let landscape = Landscape::new(seed);
    let column_at = |x, z| landscape.column(chunk.x * 16 + x, chunk.z * 16 + z);
    let biome = column_at(8, 8).biome;
    let (natives, percent): (&[Species], _) = match biome {
        Biome::DeepOcean | Biome::Ocean => (&[COD, SQUID], 10),
        Biome::River => (&[SALMON, SQUID], 25),
        Biome::Beach => (&[TURTLE], 15),
        Biome::Plains => (&[COW, SHEEP, PIG, CHICKEN], 40),
        Biome::Forest | Biome::BirchForest => (&[PIG, CHICKEN, SHEEP, WOLF], 25),
        Biome::Taiga => (&[WOLF, RABBIT], 20),
        Biome::Desert => (&[RABBIT], 10),
        Biome::StonyPeaks | Biome::SnowySlopes => (&[GOAT], 15),
    };
    if !chance(rng, percent) {
        return Vec::new();
    }
    let species = pick(rng, natives);
    (0..rng.u32(2..7))
        .filter_map(|_| {
            let (x, z) = (rng.i32(0..16), rng.i32(0..16));
            let column = column_at(x, z);
            // Fish swim between the bed and the surface.
            let y = (column.ground + 1).max((column.ground + SEA_LEVEL) / 2);
            (column.biome == biome).then_some(Mob { species, spot: [x, y, z], home: None })
        })
        .collect()
}

fn entities_chunk<T>(
    chunk: Chunk,
    entities: impl IntoIterator<Item = T>,
    write: impl FnMut(&mut Writer, T),
) -> Vec<u8> {
    Writer::root(|w| {
        w.int_array("Position", &[chunk.x, chunk.z]).int("DataVersion", DATA_VERSION);
        w.compounds("Entities", entities, write);
    })
}

/// The tags that every entity has.
fn write_entity(w: &mut Writer, id: &str, [x, y, z]: [i32; 3], rng: &mut Rng) {
    let mut fraction = || f64::from(rng.u32(..)) / (f64::from(u32::MAX) + 1.0);
    w.string("id", id);
    w.doubles("Pos", &[f64::from(x) + fraction(), f64::from(y), f64::from(z) + fraction()]);
    w.doubles("Motion", &[0.0, -0.0784, 0.0]);
    w.floats("Rotation", &[(360.0 * fraction()) as f32, 0.0]);
    w.int_array("UUID", &[(); 4].map(|()| rng.i32(..)));
    w.short("Air", 300).short("Fire", -1).float("FallDistance", 0.0);
    w.byte("OnGround", 1).byte("Invulnerable", 0).int("PortalCooldown", 0);
}

fn write_mob(w: &mut Writer, mob: &Mob, chunk: Chunk, rng: &mut Rng) {
    let Species { id, health, speed } = mob.species;
    write_entity(w, id, chunk.absolute(mob.spot), rng);
    w.float("Health", health).float("AbsorptionAmount", 0.0);
    w.short("HurtTime", 0).short("DeathTime", 0).byte("PersistenceRequired", 0);
    let attributes = [("minecraft:generic.max_health", f64::from(health)), ("minecraft:generic.movement_speed", speed)];
    w.compounds("attributes", attributes, |w, (id, base)| {
        w.string("id", id).double("base", base);
    });
    w.compounds("ArmorItems", 0..4, |_, _| {}).floats("ArmorDropChances", &[0.085; 4]);
    w.compounds("HandItems", 0..2, |_, _| {}).floats("HandDropChances", &[0.085; 2]);
    if let Some(house) = mob.home {
        write_villager(w, house, chunk);
    }
}

fn write_villager(w: &mut Writer, house: House, chunk: Chunk) {
    w.compound("VillagerData", |w| {
        w.string("profession", house.trade.id()).string("type", "minecraft:plains").int("level", 1);
    });
    let remember = |w: &mut Writer, memory: &str, spot: Spot| {
        w.compound(memory, |w| {
            w.compound("value", |w| {
                w.int_array("pos", &chunk.absolute(spot)).string("dimension", "minecraft:overworld");
            });
        });
    };
    w.compound("Brain", |w| {
        w.compound("memories", |w| {
            remember(w, "minecraft:home", house.bed());
            remember(w, "minecraft:job_site", house.workstation());
        });
    });
}
