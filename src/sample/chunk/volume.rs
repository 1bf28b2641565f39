//! The blocks of one chunk while it is being made.

use super::block::Block;
use crate::sample::landscape::village::Spot;

pub(super) const MIN_Y: i32 = -64;
pub(super) const SECTIONS: usize = 24;
pub(super) const LAYER: usize = 16 * 16;
pub(super) const SECTION: usize = 16 * LAYER;

const END_Y: i32 = MIN_Y + 16 * SECTIONS as i32;

pub(super) struct Volume {
    /// In the order of the file: by y, then z, then x.
    blocks: Vec<Block>,
    /// Everything from this index on is air.
    end: usize,
}

impl Volume {
    pub(super) fn new() -> Self {
        Self { blocks: vec![Block::Air; SECTIONS * SECTION], end: 0 }
    }

    /// The sections from the bottom up, without those of the empty sky.
    pub(super) fn blocks(&self) -> &[Block] {
        &self.blocks[..self.end.next_multiple_of(SECTION)]
    }

    /// Ignores a spot outside the chunk, so that a tree can be drawn whole and clipped.
    pub(super) fn set(&mut self, spot: Spot, block: Block) {
        self.replace(spot, block, |_| true);
    }

    pub(super) fn replace(&mut self, spot: Spot, block: Block, yields: impl Fn(Block) -> bool) {
        if let Some(index) = index(spot)
            && yields(self.blocks[index])
        {
            self.blocks[index] = block;
            self.end = self.end.max(index + 1);
        }
    }

    /// Fills a box, both corners included.
    pub(super) fn fill(&mut self, from: Spot, to: Spot, block: Block) {
        for y in from[1]..=to[1] {
            for z in from[2]..=to[2] {
                for x in from[0]..=to[0] {
                    self.set([x, y, z], block);
                }
            }
        }
    }

    pub(super) fn fill_layer(&mut self, y: i32, block: Block) {
        if let Some(start) = index([0, y, 0]) {
            self.blocks[start..start + LAYER].fill(block);
            self.end = self.end.max(start + LAYER);
        }
    }
}

pub(super) fn index([x, y, z]: Spot) -> Option<usize> {
    let inside = (0..16).contains(&x) && (0..16).contains(&z) && (MIN_Y..END_Y).contains(&y);
    inside.then(|| (((y - MIN_Y) * 16 + z) * 16 + x) as usize)
}

pub(super) fn spot(index: usize) -> Spot {
    let index = index as i32;
    [index % 16, index / 256 + MIN_Y, index / 16 % 16]
}
