//! Finds the cells of a chunk that hold certain blocks, and those that differ between two saves.

use super::block::{Block, BlockFilter, Numbering};
use super::cells::{Blocks, CELLS, cell_of};
use super::{Section, Terrain};
use crate::game::tally::Tally;
use std::collections::BTreeSet;

/// Some cells of one section.
pub(crate) struct Selected<'a, 't> {
    pub section: &'t Section<'a>,
    pub blocks: Blocks<'t>,
    pub cells: Vec<usize>,
}

impl<'a> Terrain<'a> {
    /// The blocks that pass the filter or stand at one of the `places`, section by section. An item is `None` for a
    /// section that cannot be decoded. Air is never selected.
    pub(crate) fn select<'t>(
        &'t self,
        filter: &mut BlockFilter,
        places: &[[i32; 3]],
        numbering: &Numbering,
    ) -> impl Iterator<Item = Option<Selected<'a, 't>>> {
        self.sections.iter().filter_map(move |section| {
            let here = places.iter().filter(|place| place[1] & !15 == section.bottom());
            let marked: BTreeSet<usize> = here.map(|&place| cell_of(place)).collect();
            let store = self.store(section);
            if marked.is_empty() && store.listed().is_some_and(|mut listed| !listed.any(|block| filter.passes(&block)))
            {
                return None;
            }
            let Some(blocks) = store.blocks(numbering.is_pocketmine) else { return Some(None) };
            let passing: Vec<bool> = blocks.palette.iter().map(|block| filter.passes(block)).collect();
            let is_selected = |cell: &usize| {
                passing[usize::from(blocks.cells[*cell])] || (marked.contains(cell) && !blocks.at(*cell).is_air())
            };
            let cells: Vec<_> = (0..CELLS).filter(is_selected).collect();
            (!cells.is_empty()).then_some(Some(Selected { section, blocks, cells }))
        })
    }

    /// Every section that can be decoded.
    pub(crate) fn all_blocks(&self, numbering: &Numbering) -> impl Iterator<Item = Blocks<'_>> {
        self.sections.iter().filter_map(|section| self.store(section).blocks(numbering.is_pocketmine))
    }

    /// Whether any block has a number that nothing names.
    pub(crate) fn has_unnamed_blocks(&self, numbering: &Numbering) -> bool {
        // The game's own ids end at 255, and nearly all have names.
        let is_unnamed = |block: &Block| {
            matches!(block, Block::Numbered(number) if number.id > 255) && numbering.name(block).is_none()
        };
        self.is_numbered() && self.all_blocks(numbering).any(|blocks| blocks.palette.iter().any(is_unnamed))
    }
}

/// The blocks that two saves of a chunk have in the cells where they differ.
#[derive(Default)]
pub(crate) struct BlockChanges {
    pub before: Tally,
    pub after: Tally,
    /// A section that differs cannot be decoded on one side, and is not counted there.
    pub is_partial: bool,
}

pub(crate) fn changes(old: Option<&Terrain>, new: Option<&Terrain>, numbering: &Numbering) -> BlockChanges {
    let mut changes = BlockChanges::default();
    let heights: BTreeSet<i32> =
        old.iter().chain(&new).flat_map(|terrain| &terrain.sections).map(Section::bottom).collect();
    for bottom in heights {
        let [old, new] =
            [old, new].map(|terrain| terrain.and_then(|terrain| Some((terrain, terrain.section_at(bottom)?))));
        if old.zip(new).is_some_and(|(old, new)| old.0.stored(old.1) == new.0.stored(new.1)) {
            continue;
        }
        let [old, new] = [old, new].map(|side| {
            let decoded = side.map(|(terrain, section)| terrain.store(section).blocks(numbering.is_pocketmine));
            changes.is_partial |= matches!(decoded, Some(None));
            decoded.flatten().unwrap_or_else(Blocks::air)
        });
        let differing = Vec::from_iter((0..CELLS).filter(|&cell| old.at(cell) != new.at(cell)));
        for (blocks, tally) in [(old, &mut changes.before), (new, &mut changes.after)] {
            for (block, amount) in blocks.palette.iter().zip(blocks.counts(differing.iter().copied())) {
                tally.add_blocks(block, amount, numbering);
            }
        }
    }
    changes
}
