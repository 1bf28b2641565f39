//! One slice through a volume, with what its values mean.

use super::Float64Array;
use crate::game::volume::{ValueMeaning, Volume};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use tsify::Tsify;

/// More kinds than this are counted, but not listed.
const LISTED_KINDS: usize = 512;

#[derive(Clone, Copy, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Axis {
    X,
    Y,
    Z,
}

#[derive(Serialize, Tsify)]
pub(crate) struct VolumeView {
    name: String,
    /// Along x, y and z.
    size: [usize; 3],
    bottom: i32,
    step: i32,
    low: f32,
    high: f32,
    /// The commonest first. Empty for a quantity.
    kinds: Vec<ValueKind>,
    /// The highest layer that is mostly not empty, which is the one worth seeing first.
    surface: usize,
}

#[derive(Serialize, Tsify)]
pub(crate) struct ValueKind {
    value: f32,
    label: String,
    count: usize,
    /// Red, green and blue, for a value that has a colour of its own.
    colour: Option<[u8; 3]>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct Slice {
    width: usize,
    height: usize,
    /// Row by row from the top.
    values: Float64Array,
}

impl VolumeView {
    pub(crate) fn of(volume: &Volume) -> Self {
        let [width, height, depth] = volume.size;
        let each = width * height * depth / volume.values.len().max(1);
        let mut counts: HashMap<u32, usize> = HashMap::new();
        for value in volume.values.iter().filter(|_| !matches!(volume.meaning, ValueMeaning::Scale)) {
            *counts.entry(value.to_bits()).or_default() += each;
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_by_key(|&(bits, count)| (usize::MAX - count, bits));
        let kind = |(bits, count)| {
            let value = f32::from_bits(bits);
            let named = match &volume.meaning {
                ValueMeaning::Names(names) => names.get(value as usize),
                _ => None,
            };
            ValueKind {
                value,
                label: named.map_or(value.to_string(), |(name, _)| name.clone()),
                count,
                colour: named.map(|&(_, colour)| colour),
            }
        };
        let finite = || volume.values.iter().copied().filter(|value| value.is_finite());
        let is_filled = |layer: &[f32]| 2 * layer.iter().filter(|&&value| value != 0.0).count() > layer.len();
        Self {
            name: volume.name.clone(),
            size: volume.size,
            bottom: volume.bottom,
            step: volume.step,
            low: finite().reduce(f32::min).unwrap_or(0.0),
            high: finite().reduce(f32::max).unwrap_or(0.0),
            kinds: counts.into_iter().take(LISTED_KINDS).map(kind).collect(),
            surface: volume.values.chunks(width * depth).rposition(is_filled).unwrap_or(0),
        }
    }
}

impl Slice {
    /// Across y the picture is a map, with north up. Across x and z it is a wall.
    pub(crate) fn of(volume: &Volume, axis: Axis, position: usize) -> Self {
        let [x_size, y_size, z_size] = volume.size;
        let (width, height) = match axis {
            Axis::X => (z_size, y_size),
            Axis::Y => (x_size, z_size),
            Axis::Z => (x_size, y_size),
        };
        let value = |pixel: usize| {
            let (column, row) = (pixel % width, pixel / width);
            f64::from(match axis {
                Axis::X => volume.get(position.min(x_size - 1), y_size - 1 - row, column),
                Axis::Y => volume.get(column, position.min(y_size - 1), row),
                Axis::Z => volume.get(column, y_size - 1 - row, position.min(z_size - 1)),
            })
        };
        Self { width, height, values: (0..width * height).map(value).collect() }
    }
}
