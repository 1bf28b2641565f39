//! From columns to pixels: biome tint, water and relief, all of which look past a chunk's edge.

use super::climate::Climate;
use crate::game::terrain::paint::{Form, Rgb, mix};
use crate::game::terrain::surface::{Column, SurfaceOptions};

/// Biome colours are averaged over this many blocks each way.
const BLEND_RADIUS: isize = 2;
/// How far a shadow can reach, in diagonal steps.
const SHADOW_REACH: isize = 4;
const COVER_PERCENT: u16 = 42;
const BURIED_LIGHT: f32 = 0.3;
const SEA_LEVEL: f32 = 64.0;

#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub column: Column,
    pub climate: Climate,
}

pub(super) struct Canvas {
    side: usize,
    look: SurfaceOptions,
    spots: Vec<Option<Spot>>,
}

impl Canvas {
    pub(super) fn new(chunks_a_side: usize, look: SurfaceOptions) -> Self {
        let side = look.side() * chunks_a_side;
        Self { side, look, spots: vec![None; side * side] }
    }

    /// Takes a chunk's spots row by row.
    pub(super) fn place(&mut self, [chunk_x, chunk_z]: [usize; 2], mut spots: impl Iterator<Item = Option<Spot>>) {
        let across = self.look.side();
        for row in self.spots.chunks_mut(self.side).skip(across * chunk_z).take(across) {
            row[across * chunk_x..][..across].iter_mut().zip(&mut spots).for_each(|(place, spot)| *place = spot);
        }
    }

    pub(super) fn pixels(&self) -> Vec<u8> {
        self.coloured(|spot, x, z| Some(self.colour(spot, x, z)))
    }

    pub(super) fn biome_pixels(&self) -> Vec<u8> {
        self.coloured(|spot, _, _| (spot.column.biome > 0).then_some(spot.climate.on_map))
    }

    fn coloured(&self, colour: impl Fn(&Spot, isize, isize) -> Option<Rgb>) -> Vec<u8> {
        let mut pixels = vec![0; 4 * self.spots.len()];
        for (z, (row, spots)) in
            pixels.as_chunks_mut().0.chunks_mut(self.side).zip(self.spots.chunks(self.side)).enumerate()
        {
            for (x, (pixel, spot)) in row.iter_mut().zip(spots).enumerate() {
                if let Some([red, green, blue]) = spot.as_ref().and_then(|spot| colour(spot, x as isize, z as isize)) {
                    *pixel = [red, green, blue, 255];
                }
            }
        }
        pixels
    }

    #[inline]
    fn get(&self, x: isize, z: isize) -> Option<&Spot> {
        let inside = |at: isize| usize::try_from(at).ok().filter(|&at| at < self.side);
        self.spots[inside(z)? * self.side + inside(x)?].as_ref()
    }

    fn colour(&self, &Spot { ref column, climate }: &Spot, x: isize, z: isize) -> Rgb {
        // From afar, a pixel is as wide as the blend.
        let climate = if self.look.stride == 1 { self.blended_climate(climate, x, z) } else { climate };
        let mut colour = column.floor.beside(climate.grass);
        if column.buried {
            return lit(colour, BURIED_LIGHT);
        }
        let relief = self.relief(column, x, z);
        if column.depth > 0 {
            let depth = f32::from(column.depth);
            let water = lit(climate.water, (1.12 - 0.6 * depth / (depth + 18.0)) * (0.8 + 0.2 * relief));
            colour = mix(lit(colour, relief), water, (98.0 - 190.0 / (depth + 3.0)) as u16);
        }
        if let Some(cover) = column.cover {
            colour = mix(colour, cover.beside(climate.grass), COVER_PERCENT);
        }
        let distance = 1.0 - f32::from(column.below_cut.min(120)) / 400.0;
        match column.floor.form {
            _ if column.depth > 0 => lit(colour, distance),
            // It gives its own light.
            Form::Lava => colour,
            _ => lit(colour, distance * relief * self.shadow(column, x, z) * altitude(column)),
        }
    }

    /// Slopes that face north-west are brighter, and those that face away darker.
    fn relief(&self, column: &Column, x: isize, z: isize) -> f32 {
        let rise = |x, z| self.get(x, z).map(|other| f32::from(column.height - other.column.height));
        // At an edge the slope on the other side stands in, so that regions meet without a line.
        let slope = |dx, dz| rise(x - dx, z - dz).or_else(|| rise(x + dx, z + dz).map(|rise| -rise)).unwrap_or(0.0);
        let slope = 2.0 * (slope(1, 0) + slope(0, 1)) / (1.0 + self.look.stride as f32);
        1.0 + 0.34 * slope / (slope.abs() + 2.5)
    }

    fn shadow(&self, column: &Column, x: isize, z: isize) -> f32 {
        let stride = self.look.stride as isize;
        let blocks_sun = |&step: &isize| {
            let rise = self.get(x - step, z - step).map(|other| isize::from(other.column.height - column.height));
            rise.is_some_and(|rise| rise > step * stride + 1)
        };
        1.0 - 0.05 * (1..=SHADOW_REACH / stride).filter(blocks_sun).count() as f32
    }

    fn blended_climate(&self, own: Climate, x: isize, z: isize) -> Climate {
        let at = |dx, dz| self.get(x + dx, z + dz).map_or(own, |spot| spot.climate);
        let corners = [(-1, -1), (1, -1), (-1, 1), (1, 1)];
        if corners.into_iter().all(|(dx, dz)| at(dx * BLEND_RADIUS, dz * BLEND_RADIUS) == own) {
            return own;
        }
        let mut sums = [[0_u16; 3]; 2];
        for dz in -BLEND_RADIUS..=BLEND_RADIUS {
            for Climate { grass, water, .. } in (-BLEND_RADIUS..=BLEND_RADIUS).map(|dx| at(dx, dz)) {
                for channel in 0..3 {
                    sums[0][channel] += u16::from(grass[channel]);
                    sums[1][channel] += u16::from(water[channel]);
                }
            }
        }
        let [grass, water] = sums.map(|sum| sum.map(|channel| (channel / (2 * BLEND_RADIUS as u16 + 1).pow(2)) as u8));
        Climate { grass, water, ..own }
    }
}

/// High ground is a little lighter, which tells a plateau from a plain.
fn altitude(column: &Column) -> f32 {
    1.0 + ((f32::from(column.height) - SEA_LEVEL) / 600.0).clamp(-0.08, 0.08)
}

fn lit(colour: Rgb, light: f32) -> Rgb {
    colour.map(|channel| (f32::from(channel) * light) as u8)
}
