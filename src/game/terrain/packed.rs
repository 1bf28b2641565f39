//! Small integers packed into an array of longs, and the entries of the palettes that they index.

use crate::nbt::{Dialect, Node, Tag, Value};
use std::borrow::Cow;

const WIDEST: usize = 16;

/// The width that can tell `kinds` values apart.
pub(crate) fn bits_for(kinds: usize) -> usize {
    kinds.next_power_of_two().trailing_zeros().max(1) as usize
}

/// An array whose values are read one at a time.
#[derive(Clone, Copy)]
pub(crate) struct PackedArray<'a> {
    longs: &'a [[u8; 8]],
    bits: usize,
    /// The values in one long. `None` where a value may straddle two.
    per_long: Option<usize>,
    /// 2³² ÷ `per_long`, rounded up. Multiplying is several times as fast as dividing.
    reciprocal: u64,
}

impl<'a> PackedArray<'a> {
    /// `None` if the array's length fits no layout of `count` values.
    ///
    /// The length decides width and packing, because writers disagree with their own `DataVersion`.
    /// Some widths share a length, so those from `likely_bits` up are tried first.
    pub(crate) fn of(array: Node<'a>, likely_bits: usize, count: usize) -> Option<Self> {
        let longs = longs_of(array)?;
        let is_padded = |bits: usize| count.div_ceil(64 / bits) == longs.len();
        let mut widths = (likely_bits..=WIDEST).chain(1..likely_bits.min(WIDEST));
        let bits = widths.find(|&bits| is_padded(bits) || count * bits == 64 * longs.len())?;
        let per_long = is_padded(bits).then_some(64 / bits);
        Some(Self { longs, bits, per_long, reciprocal: (1_u64 << 32).div_ceil(64 / bits as u64) })
    }

    /// An array whose values may straddle two longs, with the number that it has room for.
    pub(crate) fn spanning(array: Node<'a>, bits: usize) -> Option<(Self, usize)> {
        let longs = longs_of(array).filter(|_| (1..=WIDEST).contains(&bits))?;
        Some((Self { longs, bits, per_long: None, reciprocal: 0 }, longs.len().saturating_mul(64) / bits))
    }

    /// Fills `values` from the start of the array.
    pub(crate) fn fill(&self, values: &mut [u16]) {
        let Some(per_long) = self.per_long else {
            return values.iter_mut().enumerate().for_each(|(index, value)| *value = self.get(index));
        };
        let (bits, mask) = (self.bits, u16::MAX >> (WIDEST - self.bits));
        for (group, &long) in values.chunks_mut(per_long).zip(self.longs) {
            let mut long = u64::from_be_bytes(long);
            for value in group {
                *value = long as u16 & mask;
                long >>= bits;
            }
        }
    }

    /// Zero past the end.
    #[inline]
    pub(crate) fn get(&self, index: usize) -> u16 {
        let long = |at: usize| self.longs.get(at).map_or(0, |&long| u64::from_be_bytes(long));
        let value = match self.per_long {
            Some(per_long) => {
                let at = ((index as u64 * self.reciprocal) >> 32) as usize;
                long(at) >> ((index - at * per_long) * self.bits)
            }
            None => {
                let (at, shift) = (index * self.bits / 64, index * self.bits % 64);
                long(at) >> shift | if shift + self.bits > 64 { long(at + 1) << (64 - shift) } else { 0 }
            }
        };
        value as u16 & (u16::MAX >> (WIDEST - self.bits))
    }
}

fn longs_of(array: Node<'_>) -> Option<&[[u8; 8]]> {
    match array.value() {
        Value::Array(array) if array.element == Tag::Long && array.dialect != Dialect::Bedrock => {
            Some(array.bytes.as_chunks().0)
        }
        _ => None,
    }
}

/// Fills `entries`, or returns `None` if the array's length fits no layout.
pub(crate) fn unpack(array: Node, likely_bits: usize, entries: &mut [u16]) -> Option<()> {
    PackedArray::of(array, likely_bits, entries.len()).map(|packed| packed.fill(entries))
}

/// `Name` is the key through 26.2. The other three spellings are from 26.3.
pub(super) fn entry_name_tag(entry: Node<'_>) -> Option<Node<'_>> {
    let is_text = |tag: &Node| tag.tag() == Tag::String;
    Some(entry)
        .filter(is_text)
        .or_else(|| ["Name", "id", ""].into_iter().find_map(|key| entry.get(key).filter(is_text)))
}

pub(crate) fn entry_name(entry: Node<'_>) -> Option<Cow<'_, str>> {
    entry_name_tag(entry)?.text()
}

/// Big-endian longs. Unless `is_padded`, a value may straddle two.
pub(crate) fn pack(cells: &[u16], bits: usize, is_padded: bool) -> Vec<u8> {
    let (mut bytes, mut window, mut held) = (Vec::new(), 0_u128, 0);
    for &cell in cells {
        window |= u128::from(cell) << held;
        held += bits;
        if held >= 64 || (is_padded && held + bits > 64) {
            bytes.extend((window as u64).to_be_bytes());
            (window, held) = (window >> 64, held.saturating_sub(64));
        }
    }
    if held > 0 {
        bytes.extend((window as u64).to_be_bytes());
    }
    bytes
}

/// As `facing=north,half=top`, in the order of the alphabet.
pub(super) fn entry_properties(entry: Node) -> String {
    let listed = entry.get("Properties").or_else(|| entry.get("properties")).into_iter().flat_map(Node::children);
    let pair = |property: Node| Some(format!("{}={}", property.name()?.decoded(), property.text()?));
    let mut pairs: Vec<String> = listed.filter_map(pair).collect();
    pairs.sort();
    pairs.join(",")
}
