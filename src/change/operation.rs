//! What the user asks for.

use super::edit::Revision;
use super::mend::Mend;
use super::remove::Removal;
use super::steps::Choice;
use crate::codec::Codec;
use crate::model::Format;
use crate::world::backup::BackupId;
use crate::world::files::{FileId, Realm};
use crate::world::selection::ChunkSelection;
use serde::{Deserialize, Serialize};

/// The files that an operation is about.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Reach {
    /// One file, whose plan the user reads chunk by chunk.
    File(FileId),
    /// The region files of the world in this folder.
    World(String),
    /// Every region file.
    Everything,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Operation {
    Repair {
        reach: Reach,
    },
    Compact {
        reach: Reach,
        #[serde(default)]
        codec: Option<Codec>,
    },
    Convert {
        reach: Reach,
        to: Format,
        #[serde(default)]
        codec: Option<Codec>,
    },
    Edit {
        file: FileId,
        /// The slot, by its key.
        key: u32,
        #[cfg_attr(feature = "wasm", tsify(type = "unknown"))]
        revision: Revision,
    },
    Trim {
        realm: Realm,
        selection: ChunkSelection,
    },
    Remove {
        removal: Removal,
    },
    /// Fixes for single files, as one change.
    Mend {
        world: String,
        mends: Vec<Mend>,
        /// What the user typed, for a fix that asks for a seed or a place.
        #[serde(default)]
        answer: Option<String>,
    },
    /// Rolls an area back.
    Restore {
        realm: Realm,
        selection: ChunkSelection,
        backup: BackupId,
    },
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Order {
    pub operation: Operation,
    pub choices: Vec<Choice>,
    /// Unix milliseconds.
    pub now: i64,
}
