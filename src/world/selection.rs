//! The one way to choose chunks, for a rollback and for trimming.
//!
//! Rules choose first, and what the user did by hand is laid over them. So a chunk that was spared by
//! hand stays spared when a rule changes.

use super::facts::checkup::ChunkFacts;
use super::layout::files::{DimensionRef, FileSet, Placed};
use crate::game::player::Place;
use crate::model::Refusal;
use crate::model::area::{Mask, RegionKey, SPAN, Shape};
use crate::words::tidied;
use crate::world::facts::knowledge::Knowledge;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// One region's width, which is as far as a margin looks.
pub(crate) const MAX_MARGIN: u8 = 32;

/// A chunk must meet every part that is set. With none set, no chunk is chosen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Rule {
    /// In ticks.
    pub inhabited_under: Option<i64>,
    /// Unix milliseconds.
    pub written_before: Option<i64>,
    pub written_since: Option<i64>,
    pub unfinished: bool,
}

impl Rule {
    pub(crate) fn is_set(&self) -> bool {
        *self != Self::default()
    }

    /// Whether a chunk meets the rule. An unknown value never meets a condition.
    fn chooses(&self, chunk: &ChunkFacts) -> bool {
        let is_below = |value: Option<i64>, limit| value.is_some_and(|value| value < limit);
        self.inhabited_under.is_none_or(|limit| is_below(chunk.inhabited, limit))
            && self.written_before.is_none_or(|limit| is_below(chunk.written, limit))
            && self.written_since.is_none_or(|limit| chunk.written.is_some_and(|written| written >= limit))
            && (!self.unfinished || chunk.is_unfinished)
    }
}

/// Reads a time such as `30s`, `5m`, `1.5h` or `200t`, as ticks.
pub(crate) fn parse_ticks(text: &str) -> Result<i64, Refusal> {
    let text = tidied(text).to_ascii_lowercase();
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let ticks = match unit {
        "t" | "tick" | "ticks" => Some(1),
        "s" | "sec" | "second" | "seconds" => Some(20),
        "m" | "min" | "minute" | "minutes" => Some(20 * 60),
        "h" | "hour" | "hours" => Some(20 * 60 * 60),
        "d" | "day" | "days" => Some(20 * 60 * 60 * 24),
        _ => None,
    };
    let amount = amount.trim().parse::<f64>().ok().filter(|&amount| amount > 0.0);
    amount.zip(ticks).map(|(amount, ticks)| (amount * f64::from(ticks)).ceil() as i64).ok_or(Refusal::BadTime)
}

/// One thing that the user did by hand.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Stroke {
    Add(Shape),
    Subtract(Shape),
    /// Subtracts everything outside the shape.
    Within(Shape),
    Invert,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct ChunkSelection {
    pub rule: Rule,
    pub strokes: Vec<Stroke>,
    /// Chunks that are left around those that the rule keeps, and around landmarks.
    pub margin: u8,
    /// Trimming takes spawn and the places where players stand too.
    pub includes_landmarks: bool,
}

/// A selection's part of one region.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Chosen {
    pub selected: Mask,
    /// The chunks around spawn and players.
    pub landmarks: Mask,
    /// The chunks that have terrain.
    pub existing: Mask,
}

impl ChunkSelection {
    /// What trimming deletes.
    pub(crate) fn trimmed(&self, chosen: &Chosen) -> Mask {
        if self.includes_landmarks { chosen.selected } else { chosen.selected & !chosen.landmarks }
    }

    /// Evaluates it in every region of a dimension, and in `more` regions that have no file.
    pub(crate) fn evaluate(
        &self,
        files: &FileSet,
        knowledge: &Knowledge,
        dimension_ref: &DimensionRef,
        more: &[RegionKey],
    ) -> BTreeMap<RegionKey, Chosen> {
        let columns = files.columns(dimension_ref);
        let mut own: BTreeMap<_, _> = more.iter().map(|&region| (region, Land::default())).collect();
        own.extend(columns.iter().map(|(&region, column)| (region, self.land_of(files, knowledge, column))));
        // A split console region is a quarter of the usual one, in which shapes and margins are worked out.
        let span = files.span(dimension_ref);
        let within = |region: RegionKey| {
            let parts = SPAN / span as i32;
            (region.map(|axis| axis.div_euclid(parts)), region.map(|axis| axis.rem_euclid(parts) as u32 * span))
        };
        let mut land: BTreeMap<_, Land> = BTreeMap::new();
        for (&region, part) in &own {
            let (whole, corner) = within(region);
            let here = land.entry(whole).or_default();
            here.existing = here.existing | part.existing.moved_to(corner, span);
            here.kept = here.kept | part.kept.moved_to(corner, span);
        }
        let margin = self.margin.min(MAX_MARGIN);
        let around = |landmark: &Place| Shape::at([landmark.position[0], landmark.position[2]]).widened(margin);
        let landmarks: Vec<_> = knowledge.landmarks(files, dimension_ref).iter().map(around).collect();
        let choose = |&key: &RegionKey| {
            let (region, corner) = within(key);
            let here = land[&region];
            let by_rule = match self.rule.is_set() {
                true => here.existing & !near_kept(&land, region, margin.into()),
                false => Mask::default(),
            };
            let selected = self.strokes.iter().fold(by_rule, |mask, stroke| stroke.apply(mask, region));
            let landmarks = landmarks.iter().fold(Mask::default(), |mask, shape| mask | shape.mask(region));
            let [selected, landmarks, existing] =
                [selected, landmarks, here.existing].map(|mask| mask.part_at(corner, span));
            (key, Chosen { selected, landmarks, existing })
        };
        own.keys().map(choose).collect()
    }

    fn land_of(&self, files: &FileSet, knowledge: &Knowledge, column: &[Placed]) -> Land {
        let mut land = Land::default();
        for placed in column {
            let Some(facts) = knowledge.facts(&files.bundle(placed.listed)) else {
                // Terrain that cannot be judged counts as lived in, so that the margin protects its border too.
                if placed.listed.may_hold_terrain() {
                    land.kept = Mask::ALL;
                }
                continue;
            };
            let index = |chunk: &ChunkFacts| u32::from(chunk.index);
            let kept = facts.terrain.iter().filter(|chunk| !self.rule.chooses(chunk));
            land.existing = land.existing | facts.terrain.iter().map(index).collect();
            land.kept = land.kept | if facts.hides_terrain { Mask::ALL } else { kept.map(index).collect() };
        }
        land
    }
}

impl Stroke {
    fn apply(&self, mask: Mask, region: RegionKey) -> Mask {
        match self {
            Self::Add(shape) => mask | shape.mask(region),
            Self::Subtract(shape) => mask & !shape.mask(region),
            Self::Within(shape) => mask & shape.mask(region),
            Self::Invert => !mask,
        }
    }
}

/// One region as the rule sees it.
#[derive(Clone, Copy, Default)]
struct Land {
    existing: Mask,
    kept: Mask,
}

/// The chunks of a region that lie within `margin` of a kept one, in it or in a region beside it.
fn near_kept(land: &BTreeMap<RegionKey, Land>, [x, z]: RegionKey, margin: usize) -> Mask {
    const SIDE: usize = SPAN as usize;
    // Three regions side by side fit one number, so each row is widened by shifting.
    let widened_row = |line: usize| {
        let row_at = |step: i32| {
            let neighbour = [x.wrapping_add(step), z.wrapping_add((line / SIDE) as i32 - 1)];
            land.get(&neighbour).map_or(0, |land| u128::from(land.kept.0[line % SIDE]))
        };
        let wide = row_at(-1) | row_at(0) << SIDE | row_at(1) << (2 * SIDE);
        ((0..=margin).fold(0, |near, shift| near | wide << shift | wide >> shift) >> SIDE) as u32
    };
    let rows: [u32; 3 * SIDE] = std::array::from_fn(widened_row);
    Mask(std::array::from_fn(|row| {
        rows[SIDE + row - margin..=SIDE + row + margin].iter().fold(0, |all, row| all | row)
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_needs_its_unit() {
        assert_eq!(["5m", "\u{feff} 5 Min\n", "300s", "6000t"].map(parse_ticks), [const { Ok(6000) }; 4]);
        assert!(["5", "m", "-5m", "0s", "5 weeks", "1h30m"].map(parse_ticks).iter().all(Result::is_err));
    }

    #[test]
    fn the_margin_reaches_across_the_corner_of_a_region() {
        let land = BTreeMap::from([([-1, -1], Land { kept: [1023].into_iter().collect(), ..Land::default() })]);
        let near = |margin| near_kept(&land, [0, 0], margin).indexes().collect::<Vec<_>>();
        assert_eq!((near(0), near(2)), (vec![], vec![0, 1, 32, 33]));
        assert_eq!(near(MAX_MARGIN.into()).len(), 1024);
    }

    #[test]
    fn a_chunk_whose_facts_are_unknown_is_never_chosen() {
        let unknown = ChunkFacts::default();
        let rules = [
            Rule { inhabited_under: Some(100), ..Rule::default() },
            Rule { written_before: Some(100), ..Rule::default() },
            Rule { written_since: Some(0), ..Rule::default() },
            Rule { unfinished: true, ..Rule::default() },
        ];
        let known = ChunkFacts { inhabited: Some(99), written: Some(99), is_unfinished: true, ..unknown };
        assert!(rules.iter().all(|rule| !rule.chooses(&unknown) && rule.chooses(&known)));
    }
}
