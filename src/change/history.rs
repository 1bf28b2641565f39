//! The changes that were made to a workspace: what each did, and how the results of its jobs become one commit.

use super::notices::Warning;
use super::ops::planner::Heading;
use super::run::JobReport;
use super::summary::ChangeSummary;
use super::workspace::Workspace;
use crate::model::{Refusal, name};
use crate::world::layout::catalog::Listed;
use crate::world::layout::files::{BlobId, FileId, Given, GivenFile};
use std::collections::{BTreeMap, HashSet};

/// A job's report, and where the host put each file that the job wrote.
pub(crate) struct Delivered {
    pub report: JobReport,
    pub blobs: Vec<BlobId>,
}

pub(crate) struct History {
    pub workspace: Workspace,
    /// One for each of the workspace's commits.
    pub summaries: Vec<ChangeSummary>,
}

/// Refuses a result that would take the place of a file which its job did not read.
pub(crate) fn admit(workspace: &Workspace, mut report: JobReport) -> JobReport {
    // Files that were picked one by one may come from different folders, and may share a name.
    let targets = report.outcome.iter().filter(|_| workspace.files().given == Given::Folder);
    let is_taken = |path: &&String| {
        workspace.file_at(path).is_some_and(|file| report.inputs.iter().all(|input| input.id != file.id))
    };
    if let Some(path) = targets.flat_map(|planned| &planned.written).find(is_taken) {
        report.outcome = Err(Refusal::Occupied { other: workspace.files().short_path(path).into() });
    }
    report
}

impl History {
    pub(crate) fn of(workspace: Workspace) -> Self {
        Self { workspace, summaries: Vec::new() }
    }

    /// Makes the results of one operation part of the working copy, as one change. Returns the blobs of the
    /// changes that could be redone until now, which nothing uses any more.
    ///
    /// # Errors
    ///
    /// When the working copy has changed since the jobs were made, or nothing would change.
    pub(crate) fn commit(&mut self, heading: Heading, results: Vec<Delivered>) -> Result<Vec<BlobId>, Refusal> {
        let workspace = &mut self.workspace;
        let live: HashSet<_> = workspace.files().files.iter().map(|file| (file.id, file.blob)).collect();
        let (mut files, mut reports, mut targets) = (BTreeMap::new(), Vec::new(), HashSet::new());
        for Delivered { report, blobs } in results {
            if !report.inputs.iter().all(|input| live.contains(&(input.id, input.blob))) {
                return Err(Refusal::WorkingCopyChanged);
            }
            let report = admit(workspace, report);
            if let Ok(planned) = &report.outcome {
                if blobs.len() != planned.written.len() {
                    return Err(Refusal::NotWritten);
                }
                files.extend(planned.removed.iter().map(|&id| (id, None)));
                for (path, blob) in planned.written.iter().zip(blobs) {
                    let id = report.input_at(path).map_or_else(|| workspace.new_id(path.clone()), |input| input.id);
                    if !targets.insert(path.to_lowercase()) && workspace.files().given == Given::Folder {
                        return Err(Refusal::WrittenTwice { path: path.clone() });
                    }
                    files.insert(id, Some(blob));
                }
            }
            reports.push(report);
        }
        if files.is_empty() {
            return Err(Refusal::NoChange);
        }
        Ok(self.push(ChangeSummary::of(heading, reports), files))
    }

    fn push(&mut self, summary: ChangeSummary, files: BTreeMap<FileId, Option<BlobId>>) -> Vec<BlobId> {
        self.summaries.truncate(self.workspace.cursor());
        self.summaries.push(summary);
        self.workspace.commit(files)
    }

    /// Adds side files, as one change, beside the regions that lack them. A file that one replaces is kept. Returns the
    /// freed blobs, or `None` if any of them is no side file that a damaged region of the world could use.
    ///
    /// A name tells neither layer nor dimension, so the region must be the `open` file, or the only one that fits.
    pub(crate) fn add_side_files(
        &mut self,
        world: &str,
        open: Option<FileId>,
        given: Vec<GivenFile>,
    ) -> Result<Option<Vec<BlobId>>, Refusal> {
        let mut placed = Vec::new();
        for GivenFile { path, blob } in given {
            let Some(folder) = folder_for_side_file(&self.workspace, world, open, &path)? else { return Ok(None) };
            placed.push((format!("{folder}{}", name::side_key(&path)), blob));
        }
        let file = placed
            .first()
            .filter(|_| placed.len() == 1)
            .map(|(path, _)| self.workspace.files().short_path(path).to_owned());
        let (mut files, mut warnings) = (BTreeMap::new(), Vec::new());
        for (path, blob) in placed {
            let occupant = self.workspace.file_at(&path).cloned();
            if let Some(old) = &occupant {
                let kept_at = self.workspace.files().free_path_beside(&old.path);
                warnings.push(Warning::KeptAs { name: name::file_name(&kept_at).into() });
                files.insert(self.workspace.new_id(kept_at), Some(old.blob));
            }
            files.insert(occupant.map_or_else(|| self.workspace.new_id(path), |old| old.id), Some(blob));
        }
        Ok(Some(self.push(ChangeSummary::of(Heading { operation: None, file, warnings }, Vec::new()), files)))
    }
}

fn folder_for_side_file<'a>(
    workspace: &'a Workspace,
    world: &str,
    open: Option<FileId>,
    path: &str,
) -> Result<Option<&'a str>, Refusal> {
    let files = workspace.files();
    let Some(region) = name::side_file_region(path).filter(|_| name::folder(path).is_empty()) else { return Ok(None) };
    let could_use_it = |listed: &&Listed| {
        listed.region == Some(region)
            && workspace.knowledge.facts(&files.bundle(listed)).is_some_and(|facts| facts.is_damaged())
    };
    let takers: Vec<_> = files.world(world)?.regions().filter(could_use_it).collect();
    match (takers.iter().find(|listed| Some(files.files[listed.file].id) == open), &takers[..]) {
        (Some(owner), _) | (None, [owner]) => Ok(Some(name::folder(files.path(owner)))),
        (None, []) => Ok(None),
        (None, _) => Err(Refusal::SideFileFitsSeveral),
    }
}
