//! Sets of chunks: shapes, which may be any size, and masks, which are their part of one region.

use super::refusal::{BadCoordinates, Coordinates, Refusal};
use serde::{Deserialize, Serialize};
use std::ops::{BitAnd, BitOr, Not};

/// A region's x and z.
pub(crate) type RegionKey = [i32; 2];

/// Chunks along the side of a region.
pub(crate) const SPAN: i32 = 32;
pub(crate) const SLOTS: u32 = 1024;
/// The game's world border lies just inside this many blocks.
const MAX_BLOCK: f64 = 32_000_000.0;

/// Some of a region's chunks, by table index. One word is one row.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Mask(pub [u32; SPAN as usize]);

impl Mask {
    pub(crate) const ALL: Self = Self([u32::MAX; SPAN as usize]);

    pub(crate) fn only(index: impl Into<u32>) -> Self {
        Self::from_iter([index.into()])
    }

    pub(crate) fn contains(&self, index: u32) -> bool {
        self.0.get(index as usize / 32).is_some_and(|row| row >> (index % 32) & 1 == 1)
    }

    pub(crate) fn indexes(self) -> impl Iterator<Item = u32> {
        (0..SLOTS).filter(move |&index| self.contains(index))
    }

    /// A smaller region's chunks, moved to its corner inside one of the usual size.
    pub(crate) fn moved_to(self, [x, z]: [u32; 2], span: u32) -> Self {
        self.indexes().filter(|index| index % 32 < span && index / 32 < span).map(|index| index + x + 32 * z).collect()
    }

    /// The part that is the smaller region at this corner.
    pub(crate) fn part_at(self, [x, z]: [u32; 2], span: u32) -> Self {
        let row =
            |row: usize| if row < span as usize { self.0[row + z as usize] >> x & u32::MAX >> (32 - span) } else { 0 };
        Self(std::array::from_fn(row))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|row| row.count_ones() as usize).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl FromIterator<u32> for Mask {
    fn from_iter<I: IntoIterator<Item = u32>>(indexes: I) -> Self {
        let mut mask = Self::default();
        for index in indexes.into_iter().filter(|&index| index < SLOTS) {
            mask.0[index as usize / 32] |= 1 << (index % 32);
        }
        mask
    }
}

impl BitOr for Mask {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] | other.0[row]))
    }
}

impl BitAnd for Mask {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(std::array::from_fn(|row| self.0[row] & other.0[row]))
    }
}

impl Not for Mask {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(|row| !row))
    }
}

/// In blocks. It takes in every chunk that it touches.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Shape {
    /// Two opposite corners, both included.
    Box {
        from: [i32; 2],
        to: [i32; 2],
    },
    Circle {
        centre: [i32; 2],
        radius: u32,
    },
}

impl Shape {
    /// Reads `X1,Z1,X2,Z2`. Spaces may part the numbers too, as they do in the game's own screens.
    pub(crate) fn parse_box(text: &str) -> Result<Self, Refusal> {
        let [x1, z1, x2, z2] = blocks_in(text, Coordinates::Area)?;
        Ok(Self::Box { from: [x1, z1], to: [x2, z2] })
    }

    /// Reads `X,Z,RADIUS`.
    pub(crate) fn parse_circle(text: &str) -> Result<Self, Refusal> {
        let [x, z, radius] = blocks_in(text, Coordinates::Circle)?;
        Ok(Self::Circle { centre: [x, z], radius: radius.try_into().map_err(|_| Refusal::NegativeRadius)? })
    }

    /// The chunk that holds a block.
    pub(crate) fn at(block: [i32; 2]) -> Self {
        Self::Box { from: block, to: block }
    }

    /// Larger by this many chunks on every side.
    pub(crate) fn widened(self, chunks: u8) -> Self {
        let blocks = 16 * i32::from(chunks);
        match self {
            Self::Circle { centre, radius } => Self::Circle { centre, radius: radius.saturating_add(blocks as u32) },
            Self::Box { from, to } => Self::Box {
                from: [0, 1].map(|axis| from[axis].min(to[axis]).saturating_sub(blocks)),
                to: [0, 1].map(|axis| from[axis].max(to[axis]).saturating_add(blocks)),
            },
        }
    }

    pub(crate) fn mask(&self, [x, z]: RegionKey) -> Mask {
        let corner = [x, z].map(|axis| i64::from(axis) * i64::from(16 * SPAN));
        if !self.touches(corner, 16 * i64::from(SPAN)) {
            return Mask::default();
        }
        let chunk_corner =
            |index: u32| [corner[0] + 16 * i64::from(index % 32), corner[1] + 16 * i64::from(index / 32)];
        (0..SLOTS).filter(|&index| self.touches(chunk_corner(index), 16)).collect()
    }

    pub(crate) fn contains(&self, block: [i32; 2]) -> bool {
        self.touches(block.map(i64::from), 1)
    }

    /// Whether it holds a block of the square that starts at `corner`.
    fn touches(&self, corner: [i64; 2], side: i64) -> bool {
        match *self {
            Self::Box { from, to } => (0..2).all(|axis| {
                let (low, high) = (from[axis].min(to[axis]), from[axis].max(to[axis]));
                i64::from(low) < corner[axis] + side && corner[axis] <= i64::from(high)
            }),
            Self::Circle { centre, radius } => {
                let gap = |axis: usize| {
                    let centre = i64::from(centre[axis]);
                    (centre.clamp(corner[axis], corner[axis] + side - 1) - centre) as f64
                };
                gap(0).powi(2) + gap(1).powi(2) <= f64::from(radius).powi(2)
            }
        }
    }
}

/// The numbers in a text, each as the block that it lies in.
pub(crate) fn blocks_in<const N: usize>(text: &str, form: Coordinates) -> Result<[i32; N], Refusal> {
    // Documents and chat programs turn a minus into a longer dash.
    let text = text.replace(['\u{2212}', '\u{2013}'], "-");
    let parts = text.split(|letter: char| letter.is_whitespace() || ",;()\u{feff}\u{200b}".contains(letter));
    let block = |part: &str| match part.parse::<f64>() {
        Ok(_) if may_be_grouped(part) => Err(BadCoordinates::MayBeGrouped(part.into())),
        Ok(value) if value.abs() <= MAX_BLOCK => Ok(value.floor() as i32),
        Ok(value) if value.is_finite() => Err(BadCoordinates::OutsideAnyWorld(part.into())),
        _ => Err(BadCoordinates::NoNumber(part.chars().take(40).collect())),
    };
    let numbers: Result<Vec<i32>, _> = parts.filter(|part| !part.is_empty()).map(block).collect();
    let counted =
        numbers.and_then(|numbers| numbers.try_into().map_err(|found: Vec<_>| BadCoordinates::Count(found.len())));
    counted.map_err(|fault| Refusal::Coordinates { form, fault })
}

/// `1.500`, or the `000` of `1,000`. To guess would move a corner a thousand times as far.
fn may_be_grouped(number: &str) -> bool {
    let digits = number.trim_start_matches(['-', '+']);
    match digits.split_once('.') {
        Some((whole, rest)) => (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3,
        None => digits.len() == 3 && digits.starts_with('0'),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn indexes(shape: Shape, region: RegionKey) -> Vec<u32> {
        shape.mask(region).indexes().collect()
    }

    #[test]
    fn a_box_is_widened_to_whole_chunks_on_both_sides_of_zero() {
        let shape = Shape::parse_box("16,15,-1,0").unwrap();
        assert_eq!((indexes(shape, [0, 0]), indexes(shape, [-1, 0])), (vec![0, 1], vec![31]));
        assert!(shape.mask([0, -1]).is_empty());
        assert_eq!(indexes(Shape::at([40, 40]).widened(1), [0, 0]), [33, 34, 35, 65, 66, 67, 97, 98, 99]);
    }

    #[test]
    fn a_circle_takes_the_chunks_that_it_touches() {
        assert_eq!(indexes(Shape::parse_circle("24 24 9").unwrap(), [0, 0]), [1, 32, 33, 34, 65]);
    }

    #[test]
    fn pasted_corners_are_read_and_wrong_ones_are_explained() {
        let plain = Shape::parse_box("-64,0,15,31");
        for text in [" -64, 0, 15, 31\r\n", "(\u{2212}64, 0) (15, 31)", "-63.5 0.9\u{a0}15 +31"] {
            assert_eq!(Shape::parse_box(text), plain, "{text}");
        }
        for (text, reason) in [
            ("1,2,3", "has 3"),
            ("1,2,3,x", "no number"),
            ("1,2,3,1e9", "outside"),
            ("nan", "no number"),
            ("-1.000,0,1.500,9", "thousands"),
            ("1,000 2,000", "thousands"),
        ] {
            assert!(Shape::parse_box(text).unwrap_err().to_string().contains(reason), "{text}");
        }
    }
}
