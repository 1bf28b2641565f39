//! Randomness that depends only on a seed and a place.
//!
//! Samples must be the same bytes everywhere. So they use only the float operations that IEEE 754
//! defines exactly (no `sin`, no `powf`), and never draw a `usize`, whose width changes the result.

use fastrand::Rng;

const DIAGONAL: f32 = std::f32::consts::FRAC_1_SQRT_2;
const GRADIENTS: [(f32, f32); 8] = [
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.0, 1.0),
    (0.0, -1.0),
    (DIAGONAL, DIAGONAL),
    (DIAGONAL, -DIAGONAL),
    (-DIAGONAL, DIAGONAL),
    (-DIAGONAL, -DIAGONAL),
];

#[derive(Clone, Copy)]
pub(crate) struct Noise(u64);

impl Noise {
    /// Noises of one seed are unrelated when their purposes differ.
    pub(crate) fn new(seed: u64, purpose: &str) -> Self {
        purpose.bytes().fold(Self(seed), Self::variant)
    }

    pub(crate) fn variant(self, number: u8) -> Self {
        Self(scramble(self.0 ^ u64::from(number)).wrapping_add(1))
    }

    /// A generator that belongs to one point of a grid.
    pub(crate) fn rng(self, x: i32, z: i32) -> Rng {
        Rng::with_seed(self.hash(x, z))
    }

    /// Smooth swells about `size` blocks across, between -1 and 1.
    pub(crate) fn smooth(self, x: f32, z: f32, size: f32) -> f32 {
        // Turned, so that the lattice does not line up with the chunks.
        let (cell_x, x) = split((0.8 * x + 0.6 * z) / size);
        let (cell_z, z) = split((0.8 * z - 0.6 * x) / size);
        let corner = |east: i32, south: i32| {
            let hash = self.hash(cell_x + east, cell_z + south);
            let (slope_x, slope_z) = GRADIENTS[(hash >> 61) as usize];
            slope_x * (x - east as f32) + slope_z * (z - south as f32)
        };
        let north = mix(corner(0, 0), corner(1, 0), ease(x));
        let south = mix(corner(0, 1), corner(1, 1), ease(x));
        mix(north, south, ease(z)) / DIAGONAL
    }

    /// [`Self::smooth`] plus finer layers, each half as wide and half as strong as the last.
    pub(crate) fn rough(self, x: f32, z: f32, size: f32, layers: u8) -> f32 {
        (0..layers).fold(0.0, |sum, layer| {
            let share = 1.0 / f32::from(1u8 << layer);
            sum + share * self.variant(layer).smooth(x, z, size * share)
        })
    }

    fn hash(self, x: i32, z: i32) -> u64 {
        scramble(self.0 ^ (u64::from(x as u32) << 32 | u64::from(z as u32)))
    }
}

pub(crate) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.u32(..choices.len() as u32) as usize]
}

pub(crate) fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

pub(crate) fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

/// Rises smoothly from 0 where `value` is `start` to 1 where it is `end`.
pub(crate) fn ramp(value: f32, start: f32, end: f32) -> f32 {
    ease(((value - start) / (end - start)).clamp(0.0, 1.0))
}

fn ease(share: f32) -> f32 {
    share * share * (3.0 - 2.0 * share)
}

/// The whole and fractional parts. `floor` would be a slow library call on baseline x86-64.
fn split(value: f32) -> (i32, f32) {
    let whole = value as i32 - i32::from(value < 0.0);
    (whole, value - whole as f32)
}

/// The SplitMix64 finaliser.
fn scramble(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}
