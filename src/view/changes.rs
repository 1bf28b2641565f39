//! An edit history as the page keeps it: plain data, which survives the loss of a worker.

use super::{Typed, Uint8Array};
use crate::change::edit::Revision;
use crate::model::Slot;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

#[derive(Serialize, Deserialize, Tsify)]
pub(crate) struct Splice {
    start: usize,
    end: usize,
    bytes: Uint8Array,
}

#[derive(Serialize, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ChangeKind {
    Patch,
    /// Its one splice holds the whole new record.
    Replace,
    Remove,
}

#[derive(Serialize, Deserialize, Tsify)]
pub(crate) struct Change {
    /// The slot.
    key: u32,
    kind: ChangeKind,
    splices: Vec<Splice>,
}

impl Change {
    pub(crate) fn new(slot: Slot, revision: Revision) -> Self {
        let (kind, patches) = match revision {
            Revision::Patch(patches) => (ChangeKind::Patch, patches),
            Revision::Replace(plain) => (ChangeKind::Replace, vec![(0..0, plain)]),
            Revision::Remove => (ChangeKind::Remove, Vec::new()),
        };
        let splices = patches.into_iter().map(|(range, bytes)| Splice {
            start: range.start,
            end: range.end,
            bytes: Typed(bytes),
        });
        Self { key: slot.key(), kind, splices: splices.collect() }
    }
}

pub(crate) fn history(changes: Vec<Change>) -> Vec<(Slot, Revision)> {
    let revision = |Change { key, kind, splices }| {
        let mut patches = splices.into_iter().map(|Splice { start, end, bytes }| (start..end, bytes.0));
        let revision = match kind {
            ChangeKind::Patch => Revision::Patch(patches.collect()),
            ChangeKind::Replace => Revision::Replace(patches.next().map_or(Vec::new(), |(_, plain)| plain)),
            ChangeKind::Remove => Revision::Remove,
        };
        (Slot::from_key(key), revision)
    };
    changes.into_iter().map(revision).collect()
}
