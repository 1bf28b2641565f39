//! The blocks of one section, in each way that a game or a mod stores them. Only what is asked for is decoded.

use super::block::{Block, Number};
use super::catalog::{AIR, BlockCatalog};
use super::numbers::Numbers;
use super::packed::{PackedArray, bits_for, entry_name};
use crate::nbt::{Node, Tag, Value};
use std::collections::HashMap;
use xxhash_rust::xxh3::Xxh3DefaultBuilder;

/// The blocks in a section. A cell's number is `256 * y + 16 * z + x`.
pub(crate) const CELLS: usize = 4096;
/// The game keeps entries that are no longer used, so a palette may outgrow its cells.
const MAX_PALETTE: usize = 2 * CELLS;

/// The cell of a block in its section.
pub(crate) fn cell_of([x, y, z]: [i32; 3]) -> usize {
    (256 * (y & 15) + 16 * (z & 15) + (x & 15)) as usize
}

/// The block in a cell of the section that starts at `bottom`, in the chunk whose first block is `corner`.
pub(crate) fn place_of([x, z]: [i32; 2], bottom: i32, cell: usize) -> [i32; 3] {
    [x.wrapping_add(cell as i32 % 16), bottom + cell as i32 / 256, z.wrapping_add(cell as i32 / 16 % 16)]
}

/// Where a section keeps its blocks.
#[derive(Clone, Copy)]
pub(super) enum Store<'a> {
    /// From 1.13.
    Palette {
        palette: Node<'a>,
        data: Option<Node<'a>>,
    },
    Numbers(Numbers<'a>),
    /// The section has blocks, in an unknown form.
    Undecodable,
}

pub(crate) fn bytes_of(array: Option<Node<'_>>) -> &[u8] {
    match array.map(Node::value) {
        Some(Value::Array(array)) if array.element == Tag::Byte => array.bytes,
        _ => &[],
    }
}

/// A section with every cell decoded.
pub(crate) struct Blocks<'a> {
    pub palette: Vec<Block<'a>>,
    /// Positions in the palette.
    pub cells: Vec<u16>,
}

impl<'a> Blocks<'a> {
    pub(crate) fn air() -> Self {
        Self { palette: vec![Block::AIR], cells: vec![0; CELLS] }
    }

    pub(crate) fn at(&self, cell: usize) -> &Block<'a> {
        &self.palette[usize::from(self.cells[cell])]
    }

    /// How many of these cells hold each entry of the palette.
    pub(crate) fn counts(&self, cells: impl IntoIterator<Item = usize>) -> Vec<u64> {
        let mut counts = vec![0; self.palette.len()];
        cells.into_iter().for_each(|cell| counts[usize::from(self.cells[cell])] += 1);
        counts
    }
}

fn named(entry: Node<'_>) -> Block<'_> {
    entry_name(entry).map_or(Block::AIR, Block::Named)
}

/// The array of a palette that has several entries.
fn indexes<'a>(palette: Node, data: Option<Node<'a>>) -> Option<PackedArray<'a>> {
    PackedArray::of(data?, bits_for(palette.child_count().min(MAX_PALETTE)), CELLS)
}

impl<'a> Store<'a> {
    /// `None` for a section that holds only light or biomes.
    pub(super) fn of(section: Node<'a>) -> Option<Self> {
        if let Some(states) = section.get("block_states") {
            let listed = |palette| Self::Palette { palette, data: states.get("data") };
            return Some(states.get("palette").map_or(Self::Undecodable, listed));
        }
        if let Some(palette) = section.get("Palette").filter(|palette| palette.tag() == Tag::List) {
            return Some(Self::Palette { palette, data: section.get("BlockStates") });
        }
        // Paper adds tags such as `starlight.blocklight_state` to a section of light alone.
        let is_of_blocks = |name: String| name.contains("block") && !name.contains("light");
        let mut names = section.children().filter_map(Node::name).map(|name| name.decoded().to_ascii_lowercase());
        Numbers::of(section).map(Self::Numbers).or_else(|| names.any(is_of_blocks).then_some(Self::Undecodable))
    }

    /// The blocks that it may hold, where a palette tells that without reading each cell.
    pub(super) fn listed(&self) -> Option<impl Iterator<Item = Block<'a>> + use<'a>> {
        if let Self::Palette { palette, .. } = self { Some(palette.children().map(named)) } else { None }
    }

    /// `None` if it cannot be decoded.
    pub(super) fn block(&self, cell: usize, is_pocketmine: bool) -> Option<Block<'a>> {
        match *self {
            Self::Palette { palette, .. } if palette.child_count() <= 1 => {
                Some(palette.children().next().map_or(Block::AIR, named))
            }
            Self::Palette { palette, data } => {
                palette.children().nth(indexes(palette, data)?.get(cell).into()).map(named)
            }
            Self::Numbers(numbers) => Some(Block::Numbered(numbers.at(cell, is_pocketmine))),
            Self::Undecodable => None,
        }
    }

    /// `None` if any cell cannot be decoded.
    pub(super) fn blocks(&self, is_pocketmine: bool) -> Option<Blocks<'a>> {
        let mut blocks = Blocks::air();
        match *self {
            Self::Palette { palette, .. } if palette.child_count() <= 1 => blocks.palette = vec![self.block(0, false)?],
            Self::Palette { palette, data } => {
                indexes(palette, data)?.fill(&mut blocks.cells);
                blocks.palette = palette.children().take(MAX_PALETTE).map(named).collect();
            }
            Self::Numbers(numbers) => {
                let mut known = HashMap::<Number, u16, Xxh3DefaultBuilder>::default();
                // Blocks come in runs.
                let mut last = (Number::of_state(0), 0);
                known.insert(last.0, last.1);
                for (cell, entry) in blocks.cells.iter_mut().enumerate() {
                    let number = numbers.at(cell, is_pocketmine);
                    if number != last.0 {
                        let next = blocks.palette.len() as u16;
                        last = (number, *known.entry(number).or_insert(next));
                        blocks.palette.extend((last.1 == next).then_some(Block::Numbered(number)));
                    }
                    *entry = last.1;
                }
            }
            Self::Undecodable => return None,
        }
        blocks.cells.iter().all(|&entry| usize::from(entry) < blocks.palette.len()).then_some(blocks)
    }
}

/// A section that is open for drawing. A cell is decoded when it is asked for, to a kind of a catalog.
pub(crate) struct Cells<'a>(Reading<'a>);

enum Reading<'a> {
    Uniform(u16),
    /// Each entry with its kind, once that has been asked for.
    Palette {
        indexes: PackedArray<'a>,
        entries: Vec<(Node<'a>, Option<u16>)>,
    },
    Numbers(Numbers<'a>),
}

impl<'a> Cells<'a> {
    /// `None` if the blocks cannot be decoded.
    pub(super) fn open(store: Store<'a>, catalog: &mut BlockCatalog) -> Option<Self> {
        Some(Self(match store {
            Store::Undecodable => return None,
            Store::Numbers(numbers) => Reading::Numbers(numbers),
            Store::Palette { palette, .. } if palette.child_count() <= 1 => {
                Reading::Uniform(palette.children().next().map_or(AIR, |only| catalog.entry(only)))
            }
            Store::Palette { palette, data } => {
                let entries = palette.children().take(MAX_PALETTE).map(|entry| (entry, None)).collect();
                Reading::Palette { indexes: indexes(palette, data)?, entries }
            }
        }))
    }

    /// True only if that is known without reading each cell.
    pub(crate) fn is_all_air(&self) -> bool {
        matches!(self.0, Reading::Uniform(AIR))
    }

    /// The kind of block in a cell.
    #[inline]
    pub(crate) fn at(&mut self, cell: usize, catalog: &mut BlockCatalog) -> u16 {
        match &mut self.0 {
            Reading::Uniform(kind) => *kind,
            Reading::Palette { indexes, entries } => match entries.get_mut(usize::from(indexes.get(cell))) {
                Some((_, Some(kind))) => *kind,
                Some((entry, unknown)) => *unknown.insert(catalog.entry(*entry)),
                None => AIR,
            },
            Reading::Numbers(numbers) => catalog.numbered(numbers.at(cell, catalog.numbering.is_pocketmine)),
        }
    }

    /// The kind of every cell.
    pub(crate) fn fill(&mut self, cells: &mut [u16; CELLS], catalog: &mut BlockCatalog) {
        match &mut self.0 {
            Reading::Uniform(kind) => cells.fill(*kind),
            Reading::Palette { indexes, entries } => {
                let kinds = entries.iter_mut().map(|(entry, kind)| *kind.get_or_insert_with(|| catalog.entry(*entry)));
                let kinds: Vec<u16> = kinds.collect();
                indexes.fill(cells);
                cells.iter_mut().for_each(|cell| *cell = kinds.get(usize::from(*cell)).copied().unwrap_or(AIR));
            }
            Reading::Numbers(_) => cells.iter_mut().enumerate().for_each(|(cell, kind)| *kind = self.at(cell, catalog)),
        }
    }

    /// The entries of its palette whose kinds have been asked for, if it has several.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (u16, Node<'a>)> {
        let entries = if let Reading::Palette { entries, .. } = &self.0 { &entries[..] } else { &[] };
        entries.iter().filter_map(|&(entry, kind)| Some((kind?, entry)))
    }
}
