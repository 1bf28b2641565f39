//! What is kept of a region that is not open.

use super::overview::Verdict;
use crate::{Format, Region};
use serde::Serialize;
use tsify::Tsify;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Summary {
    format: Format,
    verdict: Verdict,
    /// Where the game would load it: x, y and z in regions.
    region: Option<[i32; 3]>,
    /// Absent in a format that holds several.
    layer: Option<u8>,
}

impl Region {
    pub(crate) fn summary(&self) -> Summary {
        Summary {
            format: self.layout.format,
            verdict: self.verdict_view(),
            region: self.layout.named.or(self.home),
            layer: self.layout.layer.map(|layer| layer.0),
        }
    }
}
