//! Light levels, one for each block. Light does not cross into the next chunk, and daylight only
//! falls straight down.

use std::collections::VecDeque;

use super::block::{Block, Substance};
use super::volume::{self, LAYER, SECTION, Volume};

const BRIGHTEST: u8 = 15;

/// Like the game's, it reaches one section above the last that has blocks.
pub(super) fn from_sky(volume: &Volume) -> Vec<u8> {
    let blocks = volume.blocks();
    let mut light = vec![0; blocks.len() + SECTION];
    light[blocks.len()..].fill(BRIGHTEST);
    for column in 0..LAYER {
        let mut level = BRIGHTEST;
        for index in (column..blocks.len()).step_by(LAYER).rev() {
            level = match blocks[index].state().substance {
                Substance::Solid => break,
                Substance::Air | Substance::Passable if level == BRIGHTEST => level,
                _ => level.saturating_sub(1),
            };
            light[index] = level;
        }
    }
    light
}

pub(super) fn from_blocks(volume: &Volume) -> Vec<u8> {
    let blocks = volume.blocks();
    let mut light: Vec<u8> = blocks.iter().map(|&block| emission(block)).collect();
    let mut lit = VecDeque::new();
    for (start, layer) in (0..).step_by(LAYER).zip(light.chunks(LAYER)) {
        // Nearly every layer is dark, which one comparison shows.
        if layer != [0; LAYER] {
            lit.extend((start..start + LAYER).filter(|&index| light[index] > 0));
        }
    }
    while let Some(index) = lit.pop_front() {
        let dimmed = light[index] - 1;
        let [x, y, z] = volume::spot(index);
        let neighbours = [[x - 1, y, z], [x + 1, y, z], [x, y - 1, z], [x, y + 1, z], [x, y, z - 1], [x, y, z + 1]];
        for next in neighbours.into_iter().filter_map(volume::index) {
            if light.get(next).is_some_and(|&level| level < dimmed)
                && blocks[next].state().substance != Substance::Solid
            {
                light[next] = dimmed;
                lit.push_back(next);
            }
        }
    }
    light
}

fn emission(block: Block) -> u8 {
    match block {
        Block::Lava => BRIGHTEST,
        Block::Torch => BRIGHTEST - 1,
        Block::GlowLichen => 7,
        _ => 0,
    }
}
