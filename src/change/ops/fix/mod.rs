//! Fixes that concern whole files: their places, their names, or a few tags of `level.dat` or a player.
//!
//! A file that is replaced or set aside stays in the world under another ending, so none of them loses a byte.

mod answers;
pub(crate) mod offers;
mod propose;

use super::backup_file::{BackupFile, Origin};
use super::job::{Job, OpenFiles};
use super::planner::{Heading, JobList, Planner};
use super::repair::Repair;
use super::{Op, Operation, Reach};
use crate::analysis::Progress;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::{self, Reading};
use crate::change::write::Proposal;
use crate::model::Refusal;
use crate::world::check::FindingKind;
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::{Bundle, FileId};
use offers::Consent;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Fixes for single files, as one change.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct FixFiles {
    pub world: String,
    pub file_fixes: Vec<FileFix>,
    /// What the user typed, for a fix that asks for a seed or a place.
    #[serde(default)]
    pub answer: Option<String>,
    /// In one file's job, a free path at which the file as it was can be kept.
    #[serde(default)]
    pub keep_at: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct FileFix {
    pub path: String,
    /// `None` for a file that is missing.
    #[serde(default)]
    pub file: Option<FileId>,
    pub action: FixAction,
}

/// A file that could take a broken one's place.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct ReplacementCopy {
    pub bundle: Bundle,
    /// When it was saved, in Unix milliseconds.
    #[serde(default)]
    pub saved: Option<i64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum FixAction {
    /// Repairs a region, but only if that loses nothing.
    RepairRegion,
    /// Undoes exact damage if it can, and otherwise takes the copy.
    Rescue {
        #[cfg_attr(feature = "wasm", tsify(type = "string"))]
        role: Role,
        #[serde(default)]
        copy: Option<ReplacementCopy>,
    },
    /// Writes the file anew, with the game's defaults and the seed that the user typed.
    WriteAnew {
        #[cfg_attr(feature = "wasm", tsify(type = "string"))]
        role: Role,
        version: i32,
    },
    AddStockDimensions,
    DropDimension(String),
    /// Resets a player's broken health, and moves them to the place that the user typed or to `to`, if any.
    SetPlayerRight {
        #[serde(default)]
        to: Option<[i32; 3]>,
    },
    DropHeavyItems,
    SetAside,
    Rename(String),
}

impl FixFiles {
    pub(crate) fn of(world: &str, file_fixes: Vec<FileFix>) -> Self {
        Self { world: world.into(), file_fixes, answer: None, keep_at: String::new() }
    }

    /// One job for each file.
    fn jobs(&self, planner: &Planner) -> Result<Vec<Job>, Refusal> {
        let (files, pairings) = (planner.files, planner.workspace.pairings());
        let mut by_path: BTreeMap<&str, Vec<FileFix>> = BTreeMap::new();
        self.file_fixes.iter().for_each(|file_fix| by_path.entry(&file_fix.path).or_default().push(file_fix.clone()));
        let mut jobs = Vec::new();
        for (path, file_fixes) in by_path {
            if let (FixAction::RepairRegion, Some(id)) = (&file_fixes[0].action, file_fixes[0].file) {
                let job =
                    Repair { reach: Reach::World(self.world.clone()) }.job(planner, &pairings, files.find(id)?)?;
                jobs.push(Job { is_bulk: true, must_be_lossless: true, ..job });
                continue;
            }
            let position = file_fixes[0].file.map(|id| files.position_of(id)).transpose()?;
            let copies = file_fixes.iter().filter_map(|file_fix| match &file_fix.action {
                FixAction::Rescue { copy, .. } => {
                    Some(BackupFile { bundle: copy.as_ref()?.bundle.clone(), origin: Origin::Found })
                }
                _ => None,
            });
            let backup_files = copies.collect();
            let own = Self {
                answer: self.answer.clone(),
                keep_at: files.free_path_beside(path),
                ..Self::of(&self.world, file_fixes)
            };
            let documents = Vec::from_iter(position.map(|position| files.files[position].clone()));
            jobs.push(Job {
                name: files.short_path(path).into(),
                documents,
                backup_files,
                ..planner.job(&[], Operation::Fix(own))
            });
        }
        Ok(jobs)
    }
}

impl Op for FixFiles {
    fn readings(&self, workspace: &Workspace) -> Vec<Reading> {
        reading::for_backups(workspace)
    }

    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let jobs = self.jobs(planner)?;
        let file = jobs.first().filter(|_| jobs.len() == 1).map(|job| job.name.clone());
        Ok(JobList {
            heading: Heading { operation: Some(Operation::Fix(self.clone())), file, warnings: Vec::new() },
            jobs,
        })
    }

    fn propose(&self, job: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        propose::propose(self, files, job.now)
    }
}

/// The jobs that a world's repair adds for its NBT files. An unreadable file is tried even if it has no copy.
pub(super) fn automatic_jobs(planner: &Planner, world: &ListedWorld) -> Result<Vec<Job>, Refusal> {
    let context = planner.workspace.context(world);
    let findings = context.findings_of_documents();
    let mut file_fixes = offers::default_file_fixes(&context, &findings, Consent::Automatic);
    for finding in findings.iter().filter(|finding| !planner.files.is_unpacked(&finding.path)) {
        if let FindingKind::Unreadable { role, .. } | FindingKind::NoGenerator { role } = finding.kind
            && file_fixes.iter().all(|file_fix| file_fix.path != finding.path)
        {
            file_fixes.push(FileFix {
                path: finding.path.clone(),
                file: finding.file,
                action: FixAction::Rescue { role, copy: None },
            });
        }
    }
    FixFiles::of(&world.folder, file_fixes).jobs(planner)
}
