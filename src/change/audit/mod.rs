//! The audit: what differs between a job's files before and after it. It knows no operation, only what was meant.
//!
//! Files are compared by their bytes and chunks by their streams. Only where those differ is anything decoded.

mod chunks;
mod contents;
mod copies;
mod files;
mod intent;
pub(crate) mod state;

pub(crate) use intent::{Intent, Meant};

use crate::analysis::unlisted::CopyKind;
use crate::change::notices::Loss;
use crate::game::tally::Counts;
use crate::game::terrain::block::Numbering;
use crate::model::{ChunkName, Refusal};
use serde::{Deserialize, Serialize};
use state::JobState;
use std::collections::BTreeMap;

/// How many deleted chunks and changed tags are listed by name.
const NAMED: usize = 6;

/// A tag that the user changed. A missing value is that of a tag that was added or deleted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct TagChange {
    pub name: String,
    pub before: Option<String>,
    pub after: Option<String>,
}

/// A count, with the first few by name.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listing<T> {
    pub total: usize,
    pub first: Vec<T>,
}

impl<T> Default for Listing<T> {
    fn default() -> Self {
        Self { total: 0, first: Vec::new() }
    }
}

impl<T: Clone> Listing<T> {
    fn push(&mut self, item: T) {
        self.total += 1;
        self.first.extend((self.first.len() < NAMED).then_some(item));
    }

    fn add(&mut self, other: &Self) {
        self.total += other.total;
        self.first.extend(other.first.iter().take(NAMED - self.first.len()).cloned());
    }
}

/// Counts of the things that a change removes and adds.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Turnover {
    pub gone: Counts,
    pub new: Counts,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Audit {
    /// `added`, `removed` and `changed` count each layer of a chunk separately.
    pub added: usize,
    pub removed: usize,
    pub changed: usize,
    /// A chunk whose terrain is deleted counts once, with all its layers.
    pub deleted: Listing<ChunkName>,
    /// The entities, block entities and items in the deleted chunks.
    pub in_deleted: Counts,
    /// How many loadable chunks are replaced by another save.
    pub replaced: usize,
    pub in_chunks: Turnover,
    pub in_players: Turnover,
    pub tags: Listing<TagChange>,
    pub deleted_tags: Listing<String>,
    /// The chunks whose copies in free space can no longer be restored. Outdated ones are not counted.
    pub erased: BTreeMap<CopyKind, usize>,
    /// Chunks that differ, and that are too large or too strange to say how.
    pub unmeasured: usize,
}

/// # Errors
///
/// At the first difference that was not meant.
pub(crate) fn compare(
    before: &JobState,
    after: &JobState,
    intent: &Intent,
    numbering: &Numbering,
) -> Result<Audit, Refusal> {
    let mut audit = Audit::default();
    chunks::compare(before, after, intent, numbering, &mut audit)?;
    files::compare(before, after, intent, numbering, &mut audit)?;
    audit.erased = copies::erased(before, after, intent);
    Ok(audit)
}

impl Audit {
    pub(crate) fn add(&mut self, other: &Self) {
        self.added += other.added;
        self.removed += other.removed;
        self.changed += other.changed;
        self.replaced += other.replaced;
        self.unmeasured += other.unmeasured;
        self.deleted.add(&other.deleted);
        self.tags.add(&other.tags);
        self.deleted_tags.add(&other.deleted_tags);
        self.in_deleted.add_all(&other.in_deleted);
        for (ours, theirs) in [(&mut self.in_chunks, &other.in_chunks), (&mut self.in_players, &other.in_players)] {
            ours.gone.add_all(&theirs.gone);
            ours.new.add_all(&theirs.new);
        }
        other.erased.iter().for_each(|(&kind, count)| *self.erased.entry(kind).or_default() += count);
    }

    /// The things removed from players, and from chunks that are not deleted.
    pub(crate) fn gone(&self) -> Counts {
        let mut gone = self.in_chunks.gone.clone();
        gone.add_all(&self.in_players.gone);
        gone
    }

    /// The losses that the audit found. Empty only if nothing was lost.
    pub(crate) fn losses(&self) -> Vec<Loss> {
        let gone = self.gone();
        let losses = [
            (self.deleted.total > 0)
                .then(|| Loss::ChunksDeleted { count: self.deleted.total, first: self.deleted.first.clone() }),
            (!self.in_deleted.is_empty()).then(|| Loss::InDeletedChunks(self.in_deleted.clone())),
            (self.replaced > 0).then_some(Loss::ChunksReplaced { count: self.replaced }),
            // Deleted tags are named only if nothing counted is gone, since the counts say more.
            (self.deleted_tags.total > 0 && gone.is_empty())
                .then(|| Loss::TagsDeleted { count: self.deleted_tags.total, first: self.deleted_tags.first.clone() }),
            (!gone.is_empty()).then_some(Loss::Gone(gone)),
            (self.unmeasured > 0).then_some(Loss::Unmeasured { count: self.unmeasured }),
        ];
        let erased = self.erased.iter().map(|(&kind, &count)| Loss::CopiesErased { kind, count });
        losses.into_iter().flatten().chain(erased).collect()
    }
}
