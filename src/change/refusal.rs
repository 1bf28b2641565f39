//! Why a job leaves its files as they are.

use super::check::Failure;
use crate::Error;
use serde::{Deserialize, Serialize};

/// What to do about a file that is too damaged for an operation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Remedy {
    Repair,
    RestoreDeleted,
    /// It is in a format that we cannot repair.
    ConvertByItself,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Refusal {
    Damaged {
        path: String,
        verdict: String,
        remedy: Remedy,
    },
    /// Another file is the same region, and nothing tells which is current.
    Rival {
        other: String,
    },
    /// The result would take the place of a file that is not part of the job.
    Occupied {
        other: String,
    },
    AwaitsSideFile,
    /// It was to be repaired only if that loses nothing.
    MayLose,
    InConsoleSave,
    BackupUnreadable {
        path: String,
        reason: String,
    },
    BackupOfOtherLand {
        path: String,
    },
    /// One side is McRegion and the other is not, and neither game reads the other's chunks.
    BackupOfOtherEra {
        path: String,
    },
    /// The text of the [`Error`] that says why.
    BackupUnusable(String),
    FailedCheck(Failure),
    /// The text of an [`Error`].
    Failed(String),
}

impl Refusal {
    pub(crate) fn blames_backup(&self) -> bool {
        matches!(
            self,
            Self::BackupUnreadable { .. }
                | Self::BackupOfOtherLand { .. }
                | Self::BackupOfOtherEra { .. }
                | Self::BackupUnusable(_)
        )
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error.to_string())
    }
}
