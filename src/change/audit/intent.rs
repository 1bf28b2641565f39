//! What an operation means to change. All else must stay as it is.

use crate::game::tally::Tally;
use crate::model::Slot;
use std::collections::BTreeMap;

/// What is meant for one chunk or one file.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Meant {
    /// The chunk gets a save that is no older, or any save if it had none that loads.
    Update,
    /// The chunk gets another save, whatever it held. An entity or poi chunk may get none.
    Replace,
    Delete,
    /// The table entry is removed. It led to no loadable chunk of its own.
    Clear,
    /// The user edits tags.
    Edit,
    /// The chunk moves to another position, with all its contents.
    Move,
    /// Exactly these things are removed, and nothing is added.
    Loses(Tally),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Intent {
    pub chunks: BTreeMap<Slot, Meant>,
    /// For the files that are no regions, by their paths.
    pub files: BTreeMap<String, Meant>,
}
