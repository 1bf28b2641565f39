//! The blocks of one section, in each way that a game or a mod stores them. Only what is asked for is decoded.

use super::catalog::{AIR, Catalog, Number};
use super::packed::{Packed, bits_for};
use crate::nbt::{Node, Tag, Value};

/// The blocks in a section. A cell's number is `256 * y + 16 * z + x`.
pub(crate) const CELLS: usize = 4096;
/// The game keeps entries that are no longer used, so a palette may outgrow its cells.
const MAX_PALETTE: usize = 2 * CELLS;

/// Where a section keeps its blocks.
#[derive(Clone, Copy)]
pub(super) enum Store<'a> {
    /// From 1.13.
    Palette {
        palette: Node<'a>,
        data: Option<Node<'a>>,
    },
    Numbers(Numbers<'a>),
    /// It has blocks, in a form that is not known here.
    Undecodable,
}

/// The forms from before 1.13.
#[derive(Clone, Copy)]
pub(super) enum Numbers<'a> {
    /// 1.2 to 1.12. NotEnoughIDs adds `Add2`.
    Layers { ids: &'a [u8], data: &'a [u8], add: &'a [u8], add2: &'a [u8] },
    /// NotEnoughIDs' `Blocks16`, with `Data16` or with half a byte of data.
    Wide { ids: &'a [u8], data: &'a [u8] },
    /// JEID: a block's byte and its data together index a palette of states.
    Indexed { palette: &'a [u8], ids: &'a [u8], data: &'a [u8] },
    /// McRegion and console NBT: columns 128 high, then any upper halves.
    Columns { ids: &'a [u8], data: &'a [u8], bottom: usize },
    /// The states of a whole console chunk.
    Console { states: &'a [u16], bottom: usize },
}

pub(crate) fn bytes_of(array: Option<Node<'_>>) -> &[u8] {
    match array.map(Node::value) {
        Some(Value::Array(array)) if array.element == Tag::Byte => array.bytes,
        _ => &[],
    }
}

#[inline]
fn nibble(nibbles: &[u8], index: usize) -> u32 {
    nibbles.get(index / 2).map_or(0, |&pair| u32::from(pair >> (4 * (index % 2)) & 15))
}

impl<'a> Store<'a> {
    /// `None` for a section that holds only light or biomes.
    pub(super) fn of(section: Node<'a>) -> Option<Self> {
        if let Some(states) = section.get("block_states") {
            let listed = |palette| Self::Palette { palette, data: states.get("data") };
            return Some(states.get("palette").map_or(Self::Undecodable, listed));
        }
        let palette = section.get("Palette");
        if let Some(palette) = palette.filter(|palette| palette.tag() == Tag::List) {
            return Some(Self::Palette { palette, data: section.get("BlockStates") });
        }
        let bytes = |name| bytes_of(section.get(name));
        let (ids, wide, data) = (bytes("Blocks"), bytes("Blocks16"), bytes("Data"));
        let names = || section.children().filter_map(Node::name).map(|name| name.decoded());
        // Other mods keep more bits of each id in arrays such as `BlocksB3`.
        let is_extended = names().any(|name| name.starts_with("Blocks") && !matches!(&*name, "Blocks" | "Blocks16"));
        let numbers = match palette.map(Node::value) {
            _ if is_extended => return Some(Self::Undecodable),
            _ if wide.len() == 2 * CELLS => {
                Numbers::Wide { ids: wide, data: Some(bytes("Data16")).filter(|own| !own.is_empty()).unwrap_or(data) }
            }
            Some(Value::Array(palette)) if palette.element == Tag::Int && ids.len() >= CELLS => {
                Numbers::Indexed { palette: palette.bytes, ids, data }
            }
            None if ids.len() >= CELLS => Numbers::Layers { ids, data, add: bytes("Add"), add2: bytes("Add2") },
            _ => {
                // Paper adds tags such as `starlight.blocklight_state` to a section of light alone.
                let is_of_blocks = |name: String| name.contains("block") && !name.contains("light");
                return names().any(|name| is_of_blocks(name.to_ascii_lowercase())).then_some(Self::Undecodable);
            }
        };
        Some(Self::Numbers(numbers))
    }
}

impl Numbers<'_> {
    #[inline]
    fn at(self, cell: usize, is_pocketmine: bool) -> Number {
        let (layer, column) = (cell / 256, cell % 16 * 16 + cell / 16 % 16);
        let short = |bytes: &[u8]| u16::from_be_bytes([bytes[2 * cell], bytes[2 * cell + 1]]);
        match self {
            Self::Layers { ids, data, add, add2 } => {
                let at = if is_pocketmine { 16 * column + layer } else { cell };
                Number::of_state(
                    nibble(add2, at) << 16 | nibble(add, at) << 12 | u32::from(ids[at]) << 4 | nibble(data, at),
                )
            }
            Self::Wide { ids, data } => {
                let data = if data.len() == 2 * CELLS { short(data) } else { nibble(data, cell) as u16 };
                Number { id: short(ids).into(), data, is_waterlogged: false }
            }
            Self::Indexed { palette, ids, data } => {
                let entry = palette.as_chunks().0.get(usize::from(ids[cell]) << 4 | nibble(data, cell) as usize);
                Number::of_state(entry.map_or(0, |&state| u32::from_be_bytes(state)))
            }
            Self::Columns { ids, data, bottom } => {
                let at = (bottom + layer) / 128 * 32_768 + column * 128 + (bottom + layer) % 128;
                Number::of_state(u32::from(ids[at]) << 4 | nibble(data, at))
            }
            Self::Console { states, bottom } => {
                let state = states[column * 256 + bottom + layer];
                Number { is_waterlogged: state > 0x7fff, ..Number::of_state(u32::from(state & 0x7fff)) }
            }
        }
    }
}

/// A section that is open for reading.
pub(crate) struct Cells<'a>(Reading<'a>);

enum Reading<'a> {
    Uniform(u16),
    /// Each entry with its kind, once that has been asked for.
    Palette {
        indexes: Packed<'a>,
        entries: Vec<(Node<'a>, Option<u16>)>,
    },
    Numbers(Numbers<'a>),
}

impl<'a> Cells<'a> {
    /// `None` if the blocks cannot be decoded.
    pub(super) fn open(store: Store<'a>, catalog: &mut Catalog) -> Option<Self> {
        Some(Self(match store {
            Store::Undecodable => return None,
            Store::Numbers(numbers) => Reading::Numbers(numbers),
            Store::Palette { palette, .. } if palette.child_count() <= 1 => {
                Reading::Uniform(palette.children().next().map_or(AIR, |only| catalog.entry(only)))
            }
            Store::Palette { palette, data } => {
                let entries: Vec<_> = palette.children().take(MAX_PALETTE).map(|entry| (entry, None)).collect();
                Reading::Palette { indexes: Packed::of(data?, bits_for(entries.len()), CELLS)?, entries }
            }
        }))
    }

    /// True only if that is known without reading each cell.
    pub(crate) fn is_all_air(&self) -> bool {
        matches!(self.0, Reading::Uniform(AIR))
    }

    /// The kind of block in a cell.
    #[inline]
    pub(crate) fn at(&mut self, cell: usize, catalog: &mut Catalog) -> u16 {
        match &mut self.0 {
            Reading::Uniform(kind) => *kind,
            Reading::Palette { indexes, entries } => match entries.get_mut(usize::from(indexes.get(cell))) {
                Some((_, Some(kind))) => *kind,
                Some((entry, unknown)) => *unknown.insert(catalog.entry(*entry)),
                None => AIR,
            },
            Reading::Numbers(numbers) => catalog.numbered(numbers.at(cell, catalog.is_pocketmine)),
        }
    }

    /// The kind of every cell.
    pub(crate) fn fill(&mut self, cells: &mut [u16; CELLS], catalog: &mut Catalog) {
        match (self.listed_kinds(catalog), &self.0) {
            (_, &Reading::Uniform(kind)) => cells.fill(kind),
            (Some(kinds), Reading::Palette { indexes, .. }) => {
                indexes.fill(cells);
                cells.iter_mut().for_each(|cell| *cell = kinds.get(usize::from(*cell)).copied().unwrap_or(AIR));
            }
            _ => cells.iter_mut().enumerate().for_each(|(cell, kind)| *kind = self.at(cell, catalog)),
        }
    }

    /// The entries of its palette whose kinds have been asked for, if it has several.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (u16, Node<'a>)> {
        let entries = if let Reading::Palette { entries, .. } = &self.0 { &entries[..] } else { &[] };
        entries.iter().filter_map(|&(entry, kind)| Some((kind?, entry)))
    }

    /// The kinds that it may hold, where a palette tells that.
    pub(crate) fn listed_kinds(&mut self, catalog: &mut Catalog) -> Option<Vec<u16>> {
        match &mut self.0 {
            Reading::Uniform(kind) => Some(vec![*kind]),
            Reading::Palette { entries, .. } => Some(
                entries.iter_mut().map(|(entry, kind)| *kind.get_or_insert_with(|| catalog.entry(*entry))).collect(),
            ),
            Reading::Numbers(_) => None,
        }
    }
}
