//! What a chunk says about itself.

use super::Layer;

/// An absolute chunk position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Position {
    pub x: i32,
    pub z: i32,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Content {
    /// Where the tree ends. Anything after it is ignored, as the game ignores it.
    pub end: usize,
    pub too_deep_at: Option<usize>,
    /// The first array that does not fit its palette.
    pub misfit: Option<Misfit>,
    /// The first string that is not text to Java.
    pub raw_string_at: Option<usize>,
    pub layer: Option<Layer>,
    pub position: Option<Position>,
    /// Its fields lie under `Level`, as they do before 1.18.
    pub has_level: bool,
    pub data_version: Option<i32>,
    pub last_update: Option<i64>,
    pub inhabited_time: Option<i64>,
    pub status: Option<String>,
    pub entities: usize,
    pub block_entities: usize,
    /// Blocks lie in one array rather than in sections, as in McRegion.
    pub unsectioned: bool,
}

impl Content {
    /// Whether the game has generated all of a terrain chunk.
    pub(crate) fn is_finished(&self) -> bool {
        matches!(self.status.as_deref(), None | Some("full" | "fullchunk" | "postprocessed"))
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Paletted {
    Blocks,
    Biomes,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Misfit {
    pub kind: Paletted,
    /// Where its section or its compound starts.
    pub at: usize,
    /// True if the array's length is wrong, false if one of its values is.
    pub is_of_length: bool,
}
