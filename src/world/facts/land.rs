//! Whether two region files hold the same land, judged by the height of the ground.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::formats::Region;
use crate::game::terrain::Terrain;
use crate::model::Content;
use crate::model::area::Mask;
use crate::model::{Layer, Record};

/// How many chunks are compared: enough that one large build does not decide the result.
const SAMPLED: usize = 16;
/// A chunk with fewer different heights looks the same in many worlds, as in every flat one.
const DISTINCT_HEIGHTS: usize = 3;

#[derive(PartialEq)]
pub(crate) enum LandMatch {
    NoneInCommon,
    Same,
    /// Most of the ground lies at another height.
    Other {
        /// Too much differs to have been dug up or built over.
        is_wide: bool,
    },
}

/// Counts of columns, and of the chunks that both files have.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct LandComparison {
    chunks: usize,
    same: usize,
    /// The part of `same` that lies in uneven chunks.
    same_and_uneven: usize,
    different: usize,
}

impl LandComparison {
    pub(crate) fn of(region: &Region, backup: &Region, area: &Mask) -> Self {
        let is_finished = |record: &&Record| {
            record.layer == Layer::BLOCK && !record.damaged && record.content.as_ref().is_some_and(Content::is_finished)
        };
        let pairs: Vec<_> = (region.all_records().map(|(_, record)| record).filter(is_finished))
            .filter(|ours| ours.index.is_some_and(|index| area.contains(index)))
            .filter_map(|ours| Some((ours, backup.live(ours.slot()?).filter(is_finished)?)))
            .collect();
        let heights = |region: &Region, record| {
            region.tree(record).and_then(|tree| Some(Terrain::in_tree(&tree)?.heights())).unwrap_or_default()
        };
        let mut total = Self { chunks: pairs.len(), ..Self::default() };
        for &(ours, theirs) in pairs.iter().step_by(pairs.len().div_ceil(SAMPLED).max(1)) {
            let (ours, theirs) = (heights(region, ours), heights(backup, theirs));
            let same = ours.iter().zip(&theirs).filter(|(ours, theirs)| ours.is_some() && ours == theirs).count();
            total.same += same;
            total.same_and_uneven +=
                if ours.iter().collect::<HashSet<_>>().len() >= DISTINCT_HEIGHTS { same } else { 0 };
            total.different += ours.iter().zip(&theirs).filter(|(ours, theirs)| ours != theirs).count();
        }
        total
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            chunks: self.chunks + other.chunks,
            same: self.same + other.same,
            same_and_uneven: self.same_and_uneven + other.same_and_uneven,
            different: self.different + other.different,
        }
    }

    pub(crate) fn verdict(self) -> LandMatch {
        match (self.same, self.different) {
            (0, 0) => LandMatch::NoneInCommon,
            (same, different) if different > 2 * same => LandMatch::Other { is_wide: self.chunks >= SAMPLED },
            _ => LandMatch::Same,
        }
    }

    /// Whether the land is so much alike that it outweighs two different seeds.
    pub(crate) fn proves_same_world(self) -> bool {
        self.same_and_uneven > 2 * self.different
    }
}
