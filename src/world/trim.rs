//! Choosing chunks to delete by the time that players spent near them.

use crate::formats::Region;
use crate::model::Layer;
use std::collections::HashMap;

/// In ticks: any visit, 10 seconds, then 1, 5, 30 and 120 minutes.
const THRESHOLDS: [i64; 6] = [1, 200, 1200, 6000, 36_000, 144_000];
const ABSENT: u8 = 0;
/// Damaged, or too old to say. Such a chunk is always kept.
const UNKNOWN: u8 = u8::MAX;
const SLOTS: usize = 1024;
const MAX_MARGIN: usize = 32;

impl Region {
    /// For each terrain slot, 1 plus the number of thresholds that its inhabited time reaches.
    pub(crate) fn habitation(&self) -> Vec<u8> {
        let mut levels = vec![ABSENT; SLOTS];
        for record in self.layout.records.iter().filter(|record| record.layer == Layer::BLOCK) {
            let ticks = record
                .content
                .as_ref()
                .and_then(|content| content.inhabited_time)
                .filter(|&ticks| !record.damaged && ticks >= 0);
            if let Some(level) = record.index.and_then(|index| levels.get_mut(index as usize)) {
                *level = ticks.map_or(UNKNOWN, |ticks| {
                    1 + THRESHOLDS.iter().filter(|&&threshold| ticks >= threshold).count() as u8
                });
            }
        }
        levels
    }
}

/// Marks the chunks below a threshold that have no kept chunk within `margin` chunks, across
/// region borders. `regions` holds x and z for each 1,024 of `levels`.
pub(crate) fn unvisited(regions: &[i32], levels: &[u8], threshold: u8, margin: usize) -> Vec<u8> {
    let margin = margin.min(MAX_MARGIN);
    let keys = || regions.as_chunks::<2>().0.iter().zip(levels.as_chunks::<SLOTS>().0);
    // One bit for each kept chunk, a word a row.
    let row = |levels: &[u8]| {
        levels.iter().rev().fold(0, |bits, &level| bits << 1 | u128::from(level > threshold.saturating_add(1)))
    };
    let kept: HashMap<[i32; 2], [u32; 32]> =
        keys().map(|(&key, levels)| (key, std::array::from_fn(|z| row(&levels[32 * z..][..32]) as u32))).collect();
    let mut marks = Vec::with_capacity(levels.len());
    for (&[x, z], levels) in keys() {
        let widened: [u32; 96] = std::array::from_fn(|line| {
            let of = |step: i32| {
                kept.get(&[x.wrapping_add(step), z.wrapping_add(line as i32 / 32 - 1)])
                    .map_or(0, |rows| u128::from(rows[line % 32]))
            };
            let wide = of(-1) | of(0) << 32 | of(1) << 64;
            ((0..=margin).fold(0, |near, shift| near | wide << shift | wide >> shift) >> 32) as u32
        });
        for (line, levels) in (32..).zip(levels.chunks(32)) {
            let near = widened[line - margin..=line + margin].iter().fold(0, |near, bits| near | bits);
            marks.extend(levels.iter().enumerate().map(|(x, &level)| u8::from(level != ABSENT && near >> x & 1 == 0)));
        }
    }
    marks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_margin_reaches_across_regions_and_unknown_chunks_are_kept() {
        let mut levels = vec![1; 2 * SLOTS];
        // The far corner of region (-1, -1) touches the near corner of region (0, 0).
        (levels[1023], levels[SLOTS + 500], levels[SLOTS + 900], levels[SLOTS + 901]) = (3, UNKNOWN, ABSENT, 2);
        let spared = |threshold, margin| {
            unvisited(&[-1, -1, 0, 0], &levels, threshold, margin)
                .into_iter()
                .skip(SLOTS)
                .enumerate()
                .filter(|&(_, mark)| mark == 0)
                .map(|(slot, _)| slot)
                .collect::<Vec<_>>()
        };
        assert_eq!(spared(0, 0), [500, 900, 901]);
        assert_eq!(spared(1, 0), [500, 900]);
        assert_eq!(spared(1, 2)[..5], [0, 1, 32, 33, 434]);
        assert_eq!(spared(2, 2).len(), 25 + 1);
    }
}
