//! A chunk's blocks and biomes, decoded from the form of any era only when asked for.

pub(crate) mod biomes;
pub(crate) mod block;
pub(crate) mod catalog;
pub(crate) mod cells;
mod clear;
pub(super) mod legacy;
mod numbers;
pub(crate) mod packed;
pub(crate) mod paint;
pub(crate) mod select;
mod standing;
pub(crate) mod surface;

use super::Chunk;
use super::console::blocks::ConsoleBlocks;
use crate::nbt::{Node, Tree, Value};
use block::Block;
use catalog::{AIR, BlockCatalog};
use cells::{CELLS, Cells, Store, bytes_of, cell_of};
use memchr::{memchr3, memmem};
use numbers::{ARRAYS, Numbers};
use packed::{bits_for, unpack};

/// The nether's portal, the end's, and the end's gateway.
const PORTAL_NUMBERS: [u8; 3] = [90, 119, 209];

pub(crate) struct Terrain<'a> {
    /// The compound that holds the sections, biomes and height maps.
    pub(in crate::game) level: Node<'a>,
    data_version: Option<i32>,
    /// From the bottom up, no two at one height, and at least one.
    pub sections: Vec<Section<'a>>,
    pub console: Option<ConsoleBlocks>,
    /// The world's lowest height, from which height maps count.
    pub bottom: i32,
}

pub(crate) struct Section<'a> {
    /// A byte, as in the game, which bounds a chunk to 256 sections.
    y: i8,
    /// `None` for a part of [`Terrain::console`].
    store: Option<Store<'a>>,
    /// Its own compound, where it has one.
    pub node: Option<Node<'a>>,
}

impl<'a> Terrain<'a> {
    /// `None` for a record that stores no blocks.
    pub(crate) fn in_tree(tree: &'a Tree) -> Option<Self> {
        Chunk::of(tree)?.terrain()
    }

    pub(super) fn of(chunk: Chunk<'a>) -> Option<Self> {
        let level = if chunk.root.is_field() { chunk.root } else { chunk.fields };
        let console = chunk.root.is_field().then(|| ConsoleBlocks::of(chunk.tree.bytes())).flatten();
        let ids = bytes_of(level.get("Blocks"));
        let sections: Vec<Section> = if console.is_some() {
            (0..16).map(|y| Section { y, store: None, node: None }).collect()
        } else if matches!(ids.len(), 32_768 | 65_536) {
            let data = bytes_of(level.get("Data"));
            let store = |y: i8| Store::Numbers(Numbers::Columns { ids, data, bottom: 16 * y as usize });
            (0..(ids.len() / CELLS) as i8).map(|y| Section { y, store: Some(store(y)), node: None }).collect()
        } else if !ids.is_empty() {
            vec![Section { y: 0, store: Some(Store::Undecodable), node: None }]
        } else {
            listed_sections(chunk.section_list()?)
        };
        let (bottom, data_version) = (sections.first()?.bottom().min(0), chunk.data_version());
        let mut terrain = Self { bottom, level, data_version, sections, console };
        let stated = level.get("yPos").and_then(section_y).map(|y| 16 * i32::from(y));
        terrain.bottom = stated.or_else(|| terrain.moved_bottom()).unwrap_or(bottom);
        Some(terrain)
    }

    /// Before 1.18 the bottom is not stored. It is 0 unless a data pack moved it, and then the
    /// highest count in the height map must end in the highest section that has blocks.
    fn moved_bottom(&self) -> Option<i32> {
        let Value::Array(biomes) = self.level.get("Biomes")?.value() else { return None };
        if matches!(biomes.len(), 0 | 256 | 1024) && self.sections[0].y >= 0 && self.top() <= 256 {
            return None;
        }
        let (mut counts, mut catalog) = ([0; 256], BlockCatalog::new());
        unpack(self.level.get("Heightmaps")?.get("WORLD_SURFACE")?, bits_for(biomes.len() / 4 + 1), &mut counts)?;
        let layer = i32::from(counts.into_iter().max()?.checked_sub(1)?);
        let highest = self.sections.iter().rfind(|section| {
            let cells = self.open(section, &mut catalog);
            cells.is_some_and(|mut cells| (0..CELLS).any(|cell| cells.at(cell, &mut catalog) != AIR))
        })?;
        Some(highest.bottom() - layer / 16 * 16).filter(|bottom| (-2048..=self.sections[0].bottom()).contains(bottom))
    }

    /// The height just above the highest section.
    pub(crate) fn top(&self) -> i32 {
        self.sections.last().map_or(0, |section| section.bottom() + 16)
    }

    /// The packed height maps from 1.13 on, each under its name.
    pub(crate) fn height_maps(&self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        self.level.elements("Heightmaps")
    }

    /// The one height map from before 1.13, which follows sky light.
    pub(crate) fn light_height_map(&self) -> Option<Node<'a>> {
        self.level.get("HeightMap").or_else(|| self.level.get("height map"))
    }

    fn store(&self, section: &Section<'a>) -> Store<'_> {
        let bottom = section.bottom() as usize;
        let of_console = || Some(Store::Numbers(Numbers::Console { states: &self.console.as_ref()?.states, bottom }));
        section.store.or_else(of_console).unwrap_or(Store::Undecodable)
    }

    /// The section that holds a height.
    fn section_at(&self, y: i32) -> Option<&Section<'a>> {
        self.sections.binary_search_by_key(&(y & !15), Section::bottom).ok().map(|at| &self.sections[at])
    }

    /// `None` if the section's blocks cannot be decoded.
    pub(crate) fn open(&self, section: &Section<'a>, catalog: &mut BlockCatalog) -> Option<Cells<'_>> {
        Cells::open(self.store(section), catalog)
    }

    /// Only the last four bits of x and z count. `None` if it cannot be decoded.
    pub(crate) fn block_at(&self, place: [i32; 3], is_pocketmine: bool) -> Option<Block<'_>> {
        let Some(section) = self.section_at(place[1]) else { return Some(Block::AIR) };
        self.store(section).block(cell_of(place), is_pocketmine)
    }

    /// Whether its blocks are numbers, as before 1.13.
    pub(crate) fn is_numbered(&self) -> bool {
        self.sections.iter().any(|section| matches!(self.store(section), Store::Numbers(_)))
    }

    /// The bytes from which a section is decoded. Where these are equal, so are its blocks.
    fn stored(&self, section: &Section<'a>) -> Vec<&'a [u8]> {
        let holder = section.node.unwrap_or(self.level);
        let tags = match section.store {
            Some(Store::Palette { palette, data }) => vec![Some(palette), data],
            Some(Store::Numbers(_)) => {
                ARRAYS.iter().map(|(name, _)| holder.get(name)).chain([holder.get("Palette")]).collect()
            }
            Some(Store::Undecodable) | None => vec![Some(holder)],
        };
        tags.into_iter().map(|tag| tag.map_or(&[][..], Node::payload_bytes)).collect()
    }

    /// The stored bytes of every section, with its height.
    pub(super) fn stored_blocks(&self) -> Vec<(i8, Vec<&'a [u8]>)> {
        self.sections.iter().map(|section| (section.y, self.stored(section))).collect()
    }

    /// The height of the ground in each column.
    pub(crate) fn heights(&self) -> Vec<Option<i16>> {
        let columns = surface::survey(self, surface::SurfaceOptions::WHOLE, &mut BlockCatalog::new()).columns;
        columns.iter().map(|column| column.map(|column| column.height)).collect()
    }

    /// A quick test, which spares nearly every section a search for portals.
    pub(crate) fn may_hold_portal(&self, section: &Section) -> bool {
        let has_number = |ids: &[u8]| memchr3(PORTAL_NUMBERS[0], PORTAL_NUMBERS[1], PORTAL_NUMBERS[2], ids).is_some();
        let is_portal = |state: u32| u8::try_from(state >> 4).is_ok_and(|id| PORTAL_NUMBERS.contains(&id));
        match section.store {
            Some(Store::Palette { palette, .. }) => {
                static WORDS: std::sync::LazyLock<[memmem::Finder; 2]> =
                    std::sync::LazyLock::new(|| ["_portal", "_gateway"].map(memmem::Finder::new));
                WORDS.iter().any(|word| word.find(palette.payload_bytes()).is_some())
            }
            Some(Store::Numbers(Numbers::Indexed { palette, .. })) => {
                palette.as_chunks().0.iter().any(|&state| is_portal(u32::from_be_bytes(state)))
            }
            Some(Store::Numbers(
                Numbers::Layers { ids, .. }
                | Numbers::Extended { ids, .. }
                | Numbers::Wide { ids, .. }
                | Numbers::Columns { ids, .. },
            )) => has_number(ids),
            Some(Store::Numbers(Numbers::Console { .. }) | Store::Undecodable) => false,
            None => {
                self.console.iter().flat_map(|blocks| blocks.states.chunks(256)).any(|column| {
                    column[section.bottom() as usize..][..16].iter().any(|&state| is_portal(state.into()))
                })
            }
        }
    }
}

impl<'a> Section<'a> {
    /// `None` for a section that holds only light.
    fn of(node: Node<'a>) -> Option<Self> {
        Some(Self { store: Some(Store::of(node)?), y: section_y(node.get("Y")?)?, node: Some(node) })
    }

    pub(crate) fn bottom(&self) -> i32 {
        16 * i32::from(self.y)
    }
}

/// Of two sections at one height the later wins, as in the game.
fn listed_sections(list: Node<'_>) -> Vec<Section<'_>> {
    let mut sections: Vec<Section> = Vec::with_capacity(list.child_count().min(256));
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
