//! The blocks of a chunk of any era, as sections that are decoded only when asked for.

use super::catalog::{AIR, Catalog};
use super::cells::{CELLS, Cells, Numbers, Store, bytes_of};
use super::packed::{bits_for, unpack};
use crate::chunk::console::blocks::Blocks;
use crate::nbt::{Node, Tree, Value};
use memchr::{memchr3, memmem};

/// The nether's portal, the end's, and the end's gateway.
const PORTAL_NUMBERS: [u8; 3] = [90, 119, 209];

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
    /// `None` for a part of [`Chunk::console`].
    store: Option<Store<'a>>,
    /// Its own compound, where it has one.
    pub node: Option<Node<'a>>,
}

impl<'a> Chunk<'a> {
    /// `None` for a record that stores no blocks.
    pub(crate) fn of(tree: &'a Tree) -> Option<Self> {
        let root = tree.root()?;
        let level = root.get("Level").unwrap_or(root);
        let console = root.is_field().then(|| Blocks::of(tree.bytes())).flatten();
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
        let (mut counts, mut catalog) = ([0; 256], Catalog::new());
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

    /// `None` if the section's blocks cannot be decoded.
    pub(crate) fn open(&self, section: &Section<'a>, catalog: &mut Catalog) -> Option<Cells<'_>> {
        let of_console = || {
            let (states, bottom) = (&self.console.as_ref()?.states, section.bottom() as usize);
            Some(Store::Numbers(Numbers::Console { states, bottom }))
        };
        Cells::open(section.store.or_else(of_console)?, catalog)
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
                Numbers::Layers { ids, .. } | Numbers::Wide { ids, .. } | Numbers::Columns { ids, .. },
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
