//! The plan of the villages, which terrain, entities and points of interest all have to agree on.

use crate::sample::noise::{Noise, pick};

/// The height of a village's levelled ground.
pub(crate) const GROUND: i32 = 68;
/// How far from the well the ground is level, in blocks.
pub(crate) const RADIUS: f32 = 46.0;

/// The name of each village, and the chunk of its well.
const VILLAGES: [(&str, i32, i32); 2] = [("Oakhaven", 14, 9), ("Saltmere", 19, 25)];

/// Block coordinates inside a chunk: `x` and `z` are below 16.
pub(crate) type Spot = [i32; 3];

pub(crate) const BELL: Spot = [5, GROUND + 1, 5];

/// What stands in one chunk of a village. Nothing crosses into the next chunk.
#[derive(Clone, Copy)]
pub(crate) enum Plot {
    Well { village: &'static str },
    House(House),
    Farm,
    Green,
}

#[derive(Clone, Copy)]
pub(crate) struct House {
    pub(crate) west: i32,
    pub(crate) east: i32,
    pub(crate) north: i32,
    pub(crate) south: i32,
    pub(crate) trade: Trade,
}

impl House {
    /// The head of the bed, whose foot is one block south.
    pub(crate) fn bed(self) -> Spot {
        [self.west + 1, GROUND + 1, self.south - 2]
    }

    pub(crate) fn workstation(self) -> Spot {
        [self.east - 1, GROUND + 1, self.south - 1]
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Trade {
    Farmer,
    Fletcher,
    Toolsmith,
}

impl Trade {
    /// Names both the profession and the point of interest where it works.
    pub(crate) fn id(self) -> &'static str {
        match self {
            Self::Farmer => "minecraft:farmer",
            Self::Fletcher => "minecraft:fletcher",
            Self::Toolsmith => "minecraft:toolsmith",
        }
    }
}

pub(crate) fn plot(seed: u64, chunk_x: i32, chunk_z: i32) -> Option<Plot> {
    let (village, chunks_squared) = VILLAGES.into_iter().find_map(|(name, x, z)| {
        let squared = i64::from(chunk_x - x).pow(2) + i64::from(chunk_z - z).pow(2);
        (squared <= 5).then_some((name, squared))
    })?;
    let mut rng = Noise::new(seed, "plots").rng(chunk_x, chunk_z);
    match (chunks_squared, rng.u32(..10)) {
        (0, _) => Some(Plot::Well { village }),
        (1, _) | (_, 0..5) => {
            let (west, north) = (rng.i32(3..6), rng.i32(4..6));
            Some(Plot::House(House {
                west,
                east: west + rng.i32(5..10),
                north,
                south: north + pick(&mut rng, &[4, 6, 6, 8]),
                trade: pick(&mut rng, &[Trade::Farmer, Trade::Fletcher, Trade::Toolsmith]),
            }))
        }
        (_, 5..8) => Some(Plot::Farm),
        (5, _) => None,
        _ => Some(Plot::Green),
    }
}

/// Blocks from a column to the nearest well.
pub(crate) fn distance(x: i32, z: i32) -> f32 {
    let squares = VILLAGES.map(|(_, chunk_x, chunk_z)| {
        let (east, south) = ((x - chunk_x * 16 - 8) as f32, (z - chunk_z * 16 - 8) as f32);
        east * east + south * south
    });
    squares.into_iter().fold(f32::MAX, f32::min).sqrt()
}
