//! A world's state, added up from the checkups of its files.

use super::{CheckFinding, WorldContext};
use crate::analysis::space::Space;
use crate::model::{Format, Layer, Severity};
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::knowledge::Knowledge;
use crate::world::layout::catalog::Listed;
use crate::world::layout::catalog::roles::Unread;
use crate::world::layout::files::Bundle;
use serde::Serialize;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Condition {
    Error,
    Warning,
    /// Not every file has been read yet.
    Waiting,
    /// The terrain is in a form that we do not read, or a file could not be checked.
    Skipped,
    Healthy,
}

/// Totals over a world's region files.
#[derive(Debug, Clone, Default, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Totals {
    pub files: usize,
    pub checked: usize,
    pub damaged: usize,
    pub warned: usize,
    pub writable: usize,
    pub convertible: usize,
    /// Terrain only.
    pub chunks: usize,
    pub deleted: usize,
    pub size: u64,
    pub space: Space,
    /// The bytes that compaction would save, in the files that can be rewritten as they are.
    pub compaction_saves: u64,
}

#[derive(Debug, Clone)]
pub(crate) struct WorldStatus {
    pub totals: Totals,
    /// The worst first.
    pub findings: Vec<CheckFinding>,
    pub unread: Vec<(Unread, String)>,
    /// Files besides its regions that have yet to be read.
    pub unread_documents: usize,
    /// The files that could not be checked, from the world's folder, each with the reason.
    pub unchecked: Vec<(String, String)>,
    /// How many of those are regions.
    pub unchecked_regions: usize,
    /// How many of the game's own NBT files were read, and how many other files were only probed.
    pub documents: usize,
    pub probed: usize,
}

/// The condition of one file. One that we cannot open counts as an error.
fn condition_of(knowledge: &Knowledge, bundle: &Bundle) -> Condition {
    match knowledge.checkup(bundle).map(|checkup| checkup.as_ref().map(|facts| facts.worst)) {
        None => Condition::Waiting,
        Some(Err(_) | Ok(Some(Severity::Error))) => Condition::Error,
        Some(Ok(Some(_))) => Condition::Warning,
        Some(Ok(None)) => Condition::Healthy,
    }
}

impl WorldStatus {
    pub(crate) fn of(context: &WorldContext) -> Self {
        let WorldContext { files, knowledge, world, .. } = *context;
        let mut totals = Totals::default();
        for bundle in world.regions().map(|listed| files.bundle(listed)) {
            let condition = condition_of(knowledge, &bundle);
            totals.files += 1;
            totals.checked += usize::from(condition != Condition::Waiting);
            totals.damaged += usize::from(condition == Condition::Error);
            totals.warned += usize::from(condition == Condition::Warning);
            knowledge.facts(&bundle).inspect(|facts| totals.add(facts));
        }
        let unread = context.unread_terrain().cloned().collect();
        let is_given_up = |listed: &&Listed| knowledge.failures.contains_key(&files.files[listed.file].blob);
        let unchecked = context.unchecked().into_iter().map(|(path, reason)| (context.inner_path(path), reason.into()));
        Self {
            totals,
            findings: context.findings(),
            unread,
            unread_documents: context.unread_documents().len() + context.unprobed().len(),
            unchecked: unchecked.collect(),
            unchecked_regions: world.regions().filter(is_given_up).count(),
            documents: world
                .other_files
                .documents
                .iter()
                .filter(|&&(_, file)| knowledge.checkup(&files.alone(file)).is_some())
                .count(),
            probed: context
                .probed_files()
                .filter(|&file| knowledge.probes.contains_key(&files.files[file].blob))
                .count(),
        }
    }

    /// Whether there is nothing left to read.
    pub(crate) fn is_complete(&self) -> bool {
        self.totals.checked + self.unchecked_regions >= self.totals.files && self.unread_documents == 0
    }

    /// The world's condition. Sound regions are not enough: nothing else may be broken or unread.
    pub(crate) fn condition(&self) -> Condition {
        match self.findings.first().map(CheckFinding::severity) {
            Some(Severity::Error) => Condition::Error,
            _ if !self.is_complete() => Condition::Waiting,
            _ if !self.unread.is_empty() || !self.unchecked.is_empty() => Condition::Skipped,
            Some(Severity::Warning) => Condition::Warning,
            _ => Condition::Healthy,
        }
    }

    /// No finding is an error, and nothing went unread.
    pub(crate) fn is_healthy(&self) -> bool {
        matches!(self.condition(), Condition::Healthy | Condition::Warning)
    }
}

impl Totals {
    pub(crate) fn condition(&self) -> Condition {
        if self.damaged > 0 {
            Condition::Error
        } else if self.checked < self.files {
            Condition::Waiting
        } else if self.warned > 0 {
            Condition::Warning
        } else {
            Condition::Healthy
        }
    }

    fn add(&mut self, facts: &FileFacts) {
        self.space = self.space.plus(&facts.space);
        self.size += facts.size;
        self.chunks += match facts.layer {
            None if facts.format == Format::SectorFile && !facts.hides_terrain => facts.terrain.len(),
            None | Some(Layer::BLOCK) => facts.chunks,
            Some(_) => 0,
        };
        self.deleted += facts.deleted;
        self.writable += usize::from(facts.is_writable);
        self.convertible += usize::from(facts.is_convertible);
        if facts.is_writable && !facts.is_damaged() {
            self.compaction_saves += facts.reclaimable;
        }
    }
}
