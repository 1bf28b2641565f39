//! What a search or an operation passed over, and why.

use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum SkipReason {
    Damaged,
    TooManyTags,
    /// The limit of work for the file was reached first.
    WorkLimit,
    UnknownBlockForm,
    /// Some of its blocks have numbers that nothing names.
    UnnamedBlocks,
    /// Writing it would wipe a newer save in free space.
    NewerCopy,
    /// Others ride the entity that a player rides, and the player's file has no room for them without it.
    SharedVehicle,
}

/// How many records were passed over for each reason.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Skips(pub BTreeMap<SkipReason, usize>);

impl Skips {
    pub(crate) fn add(&mut self, reason: SkipReason) {
        *self.0.entry(reason).or_default() += 1;
    }

    pub(crate) fn add_all(&mut self, other: Self) {
        other.0.into_iter().for_each(|(reason, count)| *self.0.entry(reason).or_default() += count);
    }

    pub(crate) fn total(&self) -> usize {
        self.0.values().sum()
    }
}
