//! Ranks the places that were lived in and built on.

use super::corner_of;
use crate::formats::Region;
use crate::game::{BlockEntity, Chunk};
use crate::model::Record;
use crate::nbt::Tree;
use serde::{Deserialize, Serialize};

/// Chunks this close to a better one are part of its base, in blocks.
const REACH: u32 = 64;
/// How many of its best chunks each file contributes.
const OFFERED: usize = 24;
const LISTED: usize = 20;
const TICKS_A_MINUTE: f64 = 1200.0;
/// Without anything built, a chunk is a base only after this long: a quarter of an hour.
const LIVED_IN: i64 = 18_000;

/// Endings of the ids of block entities that players set up, each with its weight as a sign of a base.
const FITTINGS: [(&str, u32); 13] = [
    ("beacon", 8),
    ("enchanting_table", 5),
    ("ender_chest", 4),
    ("shulker_box", 3),
    ("jukebox", 2),
    ("brewing_stand", 2),
    ("furnace", 1),
    ("smoker", 1),
    ("bed", 1),
    ("hopper", 1),
    ("dropper", 1),
    ("comparator", 1),
    ("crafter", 1),
];

/// One chunk, or the chunks around the best of them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Base {
    pub position: [i32; 3],
    /// How long players were near. `None` in a world from before the game counted that.
    pub ticks: Option<f64>,
    /// Filled chests, written signs, furnaces, beds and the like.
    pub fittings: u32,
    /// The sum of the fittings' weights.
    pub weight: u32,
}

impl Base {
    /// Scores time and fittings. Square roots keep either from dominating, as at spawn or in a village.
    fn score(&self) -> f64 {
        (self.ticks.unwrap_or(0.0) / TICKS_A_MINUTE + 1.0).sqrt() * (f64::from(self.weight) + 0.05).sqrt()
    }

    fn is_likely(&self) -> bool {
        self.fittings > 0 || self.ticks >= Some(LIVED_IN as f64)
    }
}

fn weight_of(own: BlockEntity) -> u32 {
    if own.has_loot_table() {
        return 0;
    }
    let id = own.id();
    let fitting = FITTINGS.iter().find(|(ending, _)| id.ends_with(ending)).map_or(0, |&(_, weight)| weight);
    fitting + 2 * u32::from(own.holds_items() || own.sign_text().is_some())
}

/// A terrain chunk as a possible base, if it shows any sign of one.
pub(crate) fn candidate(region: &Region, record: &Record, tree: &Tree) -> Option<Base> {
    let ticks = record.best().content.as_ref()?.inhabited_time;
    // Nobody has been near, so whatever stands there was generated.
    if ticks.is_some_and(|ticks| ticks <= 0) {
        return None;
    }
    let [x, z] = corner_of(region, record)?;
    let middle = [x.wrapping_add(8), 64, z.wrapping_add(8)];
    let mut base = Base { position: middle, ticks: ticks.map(|ticks| ticks as f64), fittings: 0, weight: 0 };
    for (own, weight) in Chunk::of(tree)?.block_entities().map(|own| (own, weight_of(own))) {
        if weight > 0 {
            base.position = own.place().filter(|_| base.fittings == 0).unwrap_or(base.position);
            (base.fittings, base.weight) = (base.fittings + 1, base.weight + weight);
        }
    }
    (base.fittings > 0 || ticks.is_some()).then_some(base)
}

fn best_first(bases: &mut [Base]) {
    bases.sort_by(|a, b| b.score().total_cmp(&a.score()).then(a.position.cmp(&b.position)));
}

/// The few of a file's candidates that are worth keeping.
pub(crate) fn offered(mut candidates: Vec<Base>) -> Vec<Base> {
    best_first(&mut candidates);
    candidates.truncate(OFFERED);
    candidates
}

/// Joins neighbours into bases, the likeliest first.
fn ranked(mut candidates: Vec<Base>) -> Vec<Base> {
    best_first(&mut candidates);
    let mut bases: Vec<Base> = Vec::new();
    for chunk in candidates {
        // Time is counted for every chunk within 128 blocks of a player, so bare land near a base is no second one.
        let reach = if chunk.fittings == 0 { 4 * REACH } else { REACH };
        let is_near =
            |base: &Base| [0, 2].iter().all(|&axis| base.position[axis].abs_diff(chunk.position[axis]) <= reach);
        match bases.iter().position(is_near) {
            Some(at) => {
                bases[at].fittings = bases[at].fittings.saturating_add(chunk.fittings);
                bases[at].weight = bases[at].weight.saturating_add(chunk.weight);
            }
            None if bases.len() < 10 * LISTED => bases.push(chunk),
            None => {}
        }
    }
    best_first(&mut bases);
    bases.truncate(LISTED);
    bases
}

/// The likeliest bases of a world, given the candidates of each dimension, with their dimension's position.
pub(crate) fn of_world(dimensions: Vec<Vec<Base>>) -> Vec<(usize, Base)> {
    let own = |(dimension, candidates)| ranked(candidates).into_iter().map(move |base| (dimension, base));
    let mut bases: Vec<_> = dimensions.into_iter().enumerate().flat_map(own).collect();
    bases.sort_by(|(_, a), (_, b)| b.score().total_cmp(&a.score()));
    // In a young world, the place where players stayed longest is the best guess that there is.
    let likely = bases.iter().filter(|(_, base)| base.is_likely()).count();
    bases.truncate(likely.clamp(1, LISTED));
    bases
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_home_beats_a_village_and_an_empty_spawn_and_is_listed_once() {
        let base = |x, minutes: f64, weight| Base {
            position: [x, 64, 0],
            ticks: Some(1200.0 * minutes),
            fittings: weight,
            weight,
        };
        let ranked = ranked(vec![base(0, 900.0, 0), base(1000, 2.0, 30), base(2000, 300.0, 12), base(2032, 300.0, 6)]);
        assert_eq!(
            Vec::from_iter(ranked.iter().map(|base| (base.position[0], base.fittings))),
            [(2000, 18), (1000, 30), (0, 0)]
        );
    }

    #[test]
    fn a_short_stay_is_listed_only_where_there_is_nothing_better() {
        let stay =
            |x, minutes: f64| Base { position: [x, 64, 0], ticks: Some(1200.0 * minutes), fittings: 0, weight: 0 };
        let listed = |stays| Vec::from_iter(of_world(vec![stays]).into_iter().map(|(_, base)| base.position[0]));
        assert_eq!(listed(vec![stay(0, 1.0), stay(1000, 3.0)]), [1000]);
        assert_eq!(listed(vec![stay(0, 20.0), stay(1000, 3.0), stay(2000, 90.0)]), [2000, 0]);
    }
}
