//! The operations. Each has one folder, and one type that implements [`Op`].

pub(crate) mod backup_file;
pub(crate) mod backups;
pub(crate) mod compact;
pub(crate) mod convert;
pub(crate) mod edit;
pub(crate) mod fix;
pub(crate) mod job;
pub(crate) mod meta;
pub(crate) mod planner;
pub(crate) mod remove;
pub(crate) mod repair;
pub(crate) mod rewrite;
pub(crate) mod rollback;
pub(crate) mod trim;

use super::notices::steps::Choice;
use super::workspace::Workspace;
use super::workspace::reading::Reading;
use super::write::Proposal;
use crate::analysis::Progress;
use crate::formats::Region;
use crate::model::Refusal;
use crate::world::layout::files::{FileId, Store};
use job::{Job, OpenFiles};
use planner::{JobList, Planner};
use serde::{Deserialize, Serialize};

/// What every operation does, in this order.
pub(crate) trait Op {
    /// What must be read before the operation can be split. The host asks again until nothing more is needed.
    fn readings(&self, _workspace: &Workspace) -> Vec<Reading> {
        Vec::new()
    }

    /// Splits the operation into jobs.
    ///
    /// # Errors
    ///
    /// When the operation as a whole cannot be done. A problem with one file is that job's refusal instead.
    fn split(&self, planner: &Planner) -> Result<JobList, Refusal>;

    /// Opens the backup files that a job needs, and refuses an unusable one.
    fn open_backups(&self, _job: &Job, _sources: &[Region], _store: &dyn Store) -> Result<Vec<Region>, Refusal> {
        Ok(Vec::new())
    }

    /// One job's part: its steps, its new files, and what it means to change.
    fn propose(&self, job: &Job, files: &OpenFiles, progress: Progress) -> Result<Proposal, Refusal>;
}

/// What the user asks for.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Operation {
    Repair(repair::Repair),
    Compact(compact::Compact),
    Convert(convert::Convert),
    Edit(edit::EditRecord),
    Trim(trim::Trim),
    Remove(remove::Remove),
    Fix(fix::FixFiles),
    Rollback(rollback::Rollback),
    NewMeta(meta::NewMeta),
}

impl Operation {
    pub(crate) fn op(&self) -> &dyn Op {
        match self {
            Self::Repair(op) => op,
            Self::Compact(op) => op,
            Self::Convert(op) => op,
            Self::Edit(op) => op,
            Self::Trim(op) => op,
            Self::Remove(op) => op,
            Self::Fix(op) => op,
            Self::Rollback(op) => op,
            Self::NewMeta(op) => op,
        }
    }
}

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

impl Reach {
    fn is_one_file(&self) -> bool {
        matches!(self, Self::File(_))
    }
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Order {
    pub operation: Operation,
    pub choices: Vec<Choice>,
    /// Unix milliseconds.
    pub now: i64,
}

impl Order {
    pub(crate) fn split(&self, workspace: &Workspace) -> Result<JobList, Refusal> {
        self.operation.op().split(&Planner { workspace, files: workspace.files(), order: self })
    }
}
