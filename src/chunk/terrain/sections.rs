//! The blocks of a chunk of any era, as sections that are unpacked only when asked for.

use super::catalog::Catalog;
use super::packed::{bits_for, unpack, unpack_palette};
use crate::chunk::console::blocks::Blocks;
use crate::nbt::{Node, Tag, Tree, Value};

/// A section's catalog entries, at `256 * y + 16 * z + x`.
pub(crate) type Cells = [u16; 4096];

pub(crate) struct Chunk<'a> {
    /// The compound that holds the sections, biomes and height maps.
    pub level: Node<'a>,
    /// From the bottom up, no two at one height, and at least one.
    pub sections: Vec<Section<'a>>,
    pub console: Option<Blocks>,
    /// The world's lowest height, from which height maps count.
    pub bottom: i32,
}

pub(crate) struct Section<'a> {
    /// A byte, as in the game, which bounds a chunk to 256 sections.
    y: i8,
    store: Store<'a>,
    pub biomes: Option<Node<'a>>,
}

enum Store<'a> {
    /// From 1.13.
    Palette { palette: Node<'a>, data: Option<Node<'a>> },
    /// 1.2 to 1.12.
    Layers { ids: &'a [u8], data: &'a [u8], add: &'a [u8] },
    /// McRegion and console NBT: columns 128 high, then any upper halves.
    Columns { ids: &'a [u8], data: &'a [u8] },
    /// Part of [`Chunk::console`].
    Console,
}

impl<'a> Chunk<'a> {
    /// `None` for a record that stores no blocks.
    pub(crate) fn of(tree: &'a Tree) -> Option<Self> {
        let root = tree.root()?;
        let level = root.get("Level").unwrap_or(root);
        let console = root.is_field().then(|| Blocks::of(tree.bytes())).flatten();
        let (ids, data) = (bytes(level, "Blocks"), bytes(level, "Data"));
        let plain = |y, store| Section { y, store, biomes: None };
        let sections: Vec<Section> = if console.is_some() {
            (0..16).map(|y| plain(y, Store::Console)).collect()
        } else if matches!(ids.len(), 32_768 | 65_536) {
            (0..(ids.len() / 4096) as i8).map(|y| plain(y, Store::Columns { ids, data })).collect()
        } else {
            listed_sections(level.get("sections").or_else(|| level.get("Sections"))?)
        };
        let mut chunk = Self { bottom: sections.first()?.bottom().min(0), level, sections, console };
        let stated = level.get("yPos").and_then(section_y).map(|y| 16 * i32::from(y));
        chunk.bottom = stated.or_else(|| chunk.moved_bottom()).unwrap_or(chunk.bottom);
        Some(chunk)
    }

    /// Before 1.18 the bottom is not stored. It is 0 unless a data pack moved it, and then the
    /// highest count in the height map must end in the highest section that has blocks.
    fn moved_bottom(&self) -> Option<i32> {
        let Value::Array(biomes) = self.level.get("Biomes")?.value() else { return None };
        if matches!(biomes.len(), 0 | 256 | 1024) && self.sections[0].y >= 0 && self.top() <= 256 {
            return None;
        }
        let (mut counts, mut cells, mut catalog) = ([0; 256], [0; 4096], Catalog::new());
        unpack(self.level.get("Heightmaps")?.get("WORLD_SURFACE")?, bits_for(biomes.len() / 4 + 1), &mut counts)?;
        let layer = i32::from(counts.into_iter().max()?.checked_sub(1)?);
        let highest = self.sections.iter().rfind(|section| {
            self.unpack(section, &mut catalog, &mut cells);
            cells != [0; 4096]
        })?;
        Some(highest.bottom() - layer / 16 * 16).filter(|bottom| (-2048..=self.sections[0].bottom()).contains(bottom))
    }

    /// The height just above the highest section.
    pub(crate) fn top(&self) -> i32 {
        self.sections.last().map_or(0, |section| section.bottom() + 16)
    }

    pub(crate) fn unpack(&self, section: &Section, catalog: &mut Catalog, cells: &mut Cells) {
        let height = |cell: usize| section.bottom() as usize + cell / 256;
        let column = |cell: usize| cell % 16 * 16 + cell / 16 % 16;
        match section.store {
            Store::Palette { palette, data } => unpack_palette(palette, data, cells, &mut |name| catalog.named(name)),
            Store::Layers { ids, data, add } => {
                for (at, (cell, &id)) in cells.iter_mut().zip(ids).enumerate() {
                    *cell = catalog.numbered(nibble(add, at) << 12 | u16::from(id) << 4 | nibble(data, at), false);
                }
            }
            Store::Columns { ids, data } => {
                for (index, cell) in cells.iter_mut().enumerate() {
                    let at = height(index) / 128 * 32_768 + column(index) * 128 + height(index) % 128;
                    *cell = catalog.numbered(u16::from(ids[at]) << 4 | nibble(data, at), false);
                }
            }
            Store::Console => {
                let Some(blocks) = &self.console else { return };
                cells.fill(0);
                for index in 0..256 {
                    let states = &blocks.states[column(index) * 256 + height(0)..][..16];
                    if states == [0; 16] {
                        continue;
                    }
                    for (y, &state) in states.iter().enumerate() {
                        cells[256 * y + index] = catalog.numbered(state & 0x7fff, state > 0x7fff);
                    }
                }
            }
        }
    }
}

impl<'a> Section<'a> {
    /// `None` for a section that holds only light.
    fn of(node: Node<'a>) -> Option<Self> {
        let store = if let Some(states) = node.get("block_states") {
            Store::Palette { palette: states.get("palette")?, data: states.get("data") }
        } else if let Some(palette) = node.get("Palette").filter(|palette| palette.tag() == Tag::List) {
            Store::Palette { palette, data: node.get("BlockStates") }
        } else {
            let ids = bytes(node, "Blocks").get(..4096)?;
            Store::Layers { ids, data: bytes(node, "Data"), add: bytes(node, "Add") }
        };
        let biomes = node.get("noise_biomes").or_else(|| node.get("biomes"));
        Some(Self { y: section_y(node.get("Y")?)?, store, biomes })
    }

    pub(crate) fn bottom(&self) -> i32 {
        16 * i32::from(self.y)
    }
}

/// Of two sections at one height the later wins, as in the game.
fn listed_sections(list: Node<'_>) -> Vec<Section<'_>> {
    let mut sections: Vec<Section> = Vec::new();
    for section in list.children().filter_map(Section::of) {
        match sections.binary_search_by_key(&section.y, |known| known.y) {
            Ok(at) => sections[at] = section,
            Err(at) => sections.insert(at, section),
        }
    }
    sections
}

fn section_y(node: Node) -> Option<i8> {
    Some(node.value().integer()?.clamp(i8::MIN.into(), i8::MAX.into()) as i8)
}

fn bytes<'a>(parent: Node<'a>, name: &str) -> &'a [u8] {
    match parent.get(name).map(Node::value) {
        Some(Value::Array(array)) if array.element == Tag::Byte => array.bytes,
        _ => &[],
    }
}

fn nibble(nibbles: &[u8], index: usize) -> u16 {
    nibbles.get(index / 2).map_or(0, |&pair| u16::from(pair >> (4 * (index % 2)) & 15))
}
