//! Fixes that concern whole files: their places, their names, or a few tags of `level.dat` or a player.
//!
//! A file that is replaced or set aside stays in the world under another ending, so none of them loses a byte.

mod answers;
pub(crate) mod causes;
mod chunk_offers;
mod file_offers;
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
use crate::game::new_files::WorldAge;
use crate::game::player::Place;
use crate::model::Refusal;
use crate::model::dimension::DimensionId;
use crate::world::check::{CheckFinding, FindingKind};
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::{Bundle, DimensionRef, FileId, FileSet};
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
    /// In one file's job, the terrain where its player is moved to.
    #[serde(default)]
    pub ground: Option<Bundle>,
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
    /// It is no earlier state of the file, but the same from another dimension.
    pub is_of_other_dimension: bool,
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
    /// Takes the copy, whatever the file holds.
    Restore(ReplacementCopy),
    Gzip,
    CountMaps {
        last: i32,
        age: WorldAge,
    },
    ForgetPacks(Vec<String>),
    /// Writes the file anew, with the game's defaults.
    WriteAnew {
        #[cfg_attr(feature = "wasm", tsify(type = "string"))]
        role: Role,
        age: WorldAge,
        /// As text, which holds all of its 64 bits. Without it, the user types one.
        #[serde(default)]
        seed: Option<String>,
        /// The file's `_old` copy, in which Forge's numbers may have survived.
        #[serde(default)]
        spare: Option<Bundle>,
    },
    AddStockDimensions,
    DropDimension(String),
    /// Resets a player's broken numbers, and moves them to the place that the user typed or to `to`, if any.
    SetPlayerRight {
        #[serde(default)]
        to: Option<Place>,
    },
    DropHeavyItems,
    SetAside,
    Rename(String),
}

impl FixAction {
    /// The copy that it puts in the file's place.
    fn copy(&self) -> Option<&ReplacementCopy> {
        match self {
            Self::Rescue { copy, .. } => copy.as_ref(),
            Self::Restore(copy) => Some(copy),
            _ => None,
        }
    }

    /// The other file that it reads.
    fn source(&self) -> Option<&Bundle> {
        if let Self::WriteAnew { spare, .. } = self { spare.as_ref() } else { self.copy().map(|copy| &copy.bundle) }
    }
}

impl FixFiles {
    fn typed(&self) -> Option<&str> {
        self.answer.as_deref().filter(|answer| !answer.trim().is_empty())
    }

    /// Where an action moves a player: to the place that it names, or to the one that the user typed.
    fn destination(&self, action: &FixAction) -> Result<Option<Place>, Refusal> {
        let FixAction::SetPlayerRight { to } = action else { return Ok(None) };
        let typed = self.typed().filter(|_| to.is_none()).map(answers::place).transpose()?;
        Ok(typed.map(|position| Place { dimension: DimensionId::Overworld, position }).or(to.clone()))
    }

    /// The file that holds the terrain at a place.
    fn ground_at(&self, files: &FileSet, Place { dimension, position: [x, _, z] }: &Place) -> Option<Bundle> {
        let column = files.columns(&DimensionRef::of(&self.world, dimension)).remove(&[x >> 9, z >> 9])?;
        column.iter().find(|placed| placed.listed.may_hold_terrain()).map(|placed| files.bundle(placed.listed))
    }

    pub(crate) fn of(world: &str, file_fixes: Vec<FileFix>) -> Self {
        Self { world: world.into(), file_fixes, answer: None, keep_at: String::new(), ground: None }
    }

    /// One job for each file.
    fn jobs(&self, planner: &Planner) -> Result<Vec<Job>, Refusal> {
        let (files, pairings) = (planner.files, planner.workspace.pairings());
        let mut by_path: BTreeMap<&str, Vec<FileFix>> = BTreeMap::new();
        self.file_fixes.iter().for_each(|file_fix| by_path.entry(&file_fix.path).or_default().push(file_fix.clone()));
        let mut jobs = Vec::new();
        for (path, mut file_fixes) in by_path {
            if let (FixAction::RepairRegion, Some(id)) = (&file_fixes[0].action, file_fixes[0].file) {
                let job =
                    Repair { reach: Reach::World(self.world.clone()) }.job(planner, &pairings, files.find(id)?)?;
                jobs.push(Job { is_bulk: true, must_be_lossless: true, ..job });
                continue;
            }
            let position = file_fixes[0].file.map(|id| files.position_of(id)).transpose()?;
            // The other fixes were meant for the file that a copy replaces.
            if let Some(replacing) = file_fixes.iter().find(|file_fix| file_fix.action.copy().is_some()) {
                file_fixes = vec![replacing.clone()];
            }
            let destination = file_fixes.iter().find_map(|file_fix| self.destination(&file_fix.action).ok()?);
            let ground = destination.and_then(|place| self.ground_at(files, &place));
            let sources = file_fixes.iter().filter_map(|file_fix| file_fix.action.source()).chain(&ground);
            let backup_files =
                sources.map(|bundle| BackupFile { bundle: bundle.clone(), origin: Origin::Found }).collect();
            let own = Self {
                answer: self.answer.clone(),
                keep_at: files.free_path_beside(path),
                ground,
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
    // A backup that was given to mend a file, and cannot be trusted with that, is refused rather than passed over.
    let wants_copy = |finding: &CheckFinding| {
        matches!(
            finding.kind,
            FindingKind::Missing(_) | FindingKind::Unreadable { .. } | FindingKind::NoGenerator { .. }
        )
    };
    let is_unfixed =
        |finding: &CheckFinding| offers::fixes(&context, finding).iter().all(|fix| fix.consent > Consent::Automatic);
    if findings.iter().any(|finding| wants_copy(finding) && is_unfixed(finding)) {
        context.added_backups().find_map(|(_, refusal)| refusal).map_or(Ok(()), Err)?;
    }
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
