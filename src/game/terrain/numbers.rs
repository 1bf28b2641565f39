//! The ways in which games and mods stored blocks as numbers, before 1.13.

use super::block::Number;
use super::cells::{CELLS, bytes_of};
use crate::nbt::{Node, Tag, Value};

/// Every array that holds a part of each block's number or data, with the bits that it has for one block.
/// `Add2`, `Blocks16` and `Data16` are NotEnoughIDs'. The last four are EndlessIDs'.
pub(super) const ARRAYS: [(&str, usize); 10] = [
    ("Blocks", 8),
    ("Data", 4),
    ("Add", 4),
    ("Add2", 4),
    ("Blocks16", 16),
    ("Data16", 16),
    ("BlocksB2Hi", 4),
    ("BlocksB3", 8),
    ("Data1High", 4),
    ("Data2", 8),
];

#[derive(Clone, Copy)]
pub(super) enum Numbers<'a> {
    /// 1.2 to 1.12.
    Layers { ids: &'a [u8], data: &'a [u8], add: &'a [u8] },
    /// Like `Layers`, plus bits 12 to 15 and 16 to 23 of the id, and 4 to 7 and 8 to 15 of the data.
    Extended { ids: &'a [u8], data: &'a [u8], add: &'a [u8], high_ids: [&'a [u8]; 2], high_data: [&'a [u8]; 2] },
    /// NotEnoughIDs' `Blocks16`, with `Data16` or with half a byte of data.
    Wide { ids: &'a [u8], data: &'a [u8] },
    /// JEID: a block's id and its data together index a palette of states.
    Indexed { palette: &'a [u8], ids: &'a [u8], data: &'a [u8], add: &'a [u8] },
    /// McRegion and console NBT: columns 128 high, then any upper halves.
    Columns { ids: &'a [u8], data: &'a [u8], bottom: usize },
    /// The states of a whole console chunk.
    Console { states: &'a [u16], bottom: usize },
}

#[inline]
fn nibble(nibbles: &[u8], index: usize) -> u32 {
    nibbles.get(index / 2).map_or(0, |&pair| u32::from(pair >> (4 * (index % 2)) & 15))
}

impl<'a> Numbers<'a> {
    /// `None` unless the section's blocks are all in arrays that are known here.
    pub(super) fn of(section: Node<'a>) -> Option<Self> {
        let is_unknown = |name: &str| name.starts_with("Blocks") && ARRAYS.iter().all(|&(known, _)| known != name);
        if section.children().filter_map(Node::name).any(|name| is_unknown(&name.decoded())) {
            return None;
        }
        let [ids, data, add, add2, wide, wide_data, b2_high, b3, data1_high, data2] =
            ARRAYS.map(|(name, _)| bytes_of(section.get(name)));
        if wide.len() == 2 * CELLS {
            return Some(Self::Wide { ids: wide, data: if wide_data.is_empty() { data } else { wide_data } });
        }
        let (high_ids, high_data) = ([if add2.is_empty() { b2_high } else { add2 }, b3], [data1_high, data2]);
        match section.get("Palette").map(Node::value) {
            _ if ids.len() < CELLS => None,
            Some(Value::Array(palette)) if palette.element == Tag::Int => {
                Some(Self::Indexed { palette: palette.bytes, ids, data, add })
            }
            Some(_) => None,
            None if high_ids.iter().chain(&high_data).all(|array| array.is_empty()) => {
                Some(Self::Layers { ids, data, add })
            }
            None => Some(Self::Extended { ids, data, add, high_ids, high_data }),
        }
    }

    /// Where a cell lies in the arrays.
    #[inline]
    pub(super) fn index(&self, cell: usize, is_pocketmine: bool) -> usize {
        let (layer, column) = (cell / 256, cell % 16 * 16 + cell / 16 % 16);
        match *self {
            Self::Layers { .. } if is_pocketmine => 16 * column + layer,
            Self::Columns { bottom, .. } => (bottom + layer) / 128 * 32_768 + column * 128 + (bottom + layer) % 128,
            Self::Console { bottom, .. } => column * 256 + bottom + layer,
            _ => cell,
        }
    }

    #[inline]
    pub(super) fn at(&self, cell: usize, is_pocketmine: bool) -> Number {
        let at = self.index(cell, is_pocketmine);
        let state = |ids: &[u8], data, add| nibble(add, at) << 12 | u32::from(ids[at]) << 4 | nibble(data, at);
        let short = |bytes: &[u8]| u16::from_be_bytes([bytes[2 * at], bytes[2 * at + 1]]);
        match *self {
            Self::Layers { ids, data, add } => Number::of_state(state(ids, data, add)),
            Self::Extended { ids, data, add, high_ids, high_data } => {
                let low = Number::of_state(state(ids, data, add));
                let high = |[half, whole]: [&[u8]; 2]| {
                    nibble(half, at) | whole.get(at).map_or(0, |&byte| u32::from(byte) << 4)
                };
                Number { id: low.id | high(high_ids) << 12, data: low.data | (high(high_data) << 4) as u16, ..low }
            }
            Self::Wide { ids, data } => {
                let data = if data.len() == 2 * CELLS { short(data) } else { nibble(data, at) as u16 };
                Number { id: short(ids).into(), data, is_waterlogged: false }
            }
            Self::Indexed { palette, ids, data, add } => {
                let entry = palette.as_chunks().0.get(state(ids, data, add) as usize);
                Number::of_state(entry.map_or(0, |&state| u32::from_be_bytes(state)))
            }
            Self::Columns { ids, data, .. } => Number::of_state(state(ids, data, &[])),
            Self::Console { states, .. } => {
                Number { is_waterlogged: states[at] > 0x7fff, ..Number::of_state(u32::from(states[at] & 0x7fff)) }
            }
        }
    }
}
