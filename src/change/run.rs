//! Runs one job: opens its files, has its operation propose, and writes and audits the result.

use super::audit::Audit;
use super::notices::steps::StepCount;
use super::notices::{Loss, Warning};
use super::ops::backup_file::Origin;
use super::ops::job::{Job, OpenFiles};
use super::write::{JobFiles, Output, OutputFile, Proposal};
use crate::formats::Region;
use crate::model::{Refusal, name};
use crate::world::layout::files::{FileId, Store, StoredFile};
use serde::{Deserialize, Serialize};

/// How far a job is taken.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Depth {
    Plan,
    /// Write the result, and check it.
    Write,
}

/// Lets the host see a job's regions while they are open.
pub(crate) trait Observer {
    fn progress(&mut self, _done: usize, _total: usize) {}
    fn proposed(&mut self, _proposal: &Proposal, _sources: &[Region], _backups: &[Region]) {}
    /// A region of the result has passed its check and the audit.
    fn verified(&mut self, _result: &Region) {}
}

impl Observer for () {}

/// A job's size before and after, in bytes, side files included.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Sizes {
    pub before: u64,
    pub after: u64,
}

/// A job that can be carried out, or has been.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Planned {
    pub steps: Vec<StepCount>,
    pub audit: Audit,
    /// The losses that the audit cannot see: data that was unreadable to begin with.
    pub losses: Vec<Loss>,
    pub warnings: Vec<Warning>,
    /// The paths of the files that are new or differ. Until they are written, without side files.
    pub written: Vec<String>,
    pub removed: Vec<FileId>,
    /// `None` until the result is written, where only compressing would tell.
    pub sizes: Option<Sizes>,
    /// The job loses data that a repair might have saved.
    pub needs_consent: bool,
}

impl Planned {
    pub(crate) fn changes_anything(&self) -> bool {
        !self.written.is_empty() || !self.removed.is_empty()
    }

    pub(crate) fn all_losses(&self) -> Vec<Loss> {
        [self.audit.losses(), self.losses.clone()].concat()
    }

    /// Whether it is known that nothing is lost, older or doubtful.
    pub(crate) fn is_lossless(&self) -> bool {
        self.all_losses().is_empty() && !self.warnings.iter().any(Warning::casts_doubt)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct JobReport {
    pub name: String,
    /// The files that the job may change, as they were when it read them.
    pub inputs: Vec<StoredFile>,
    pub outcome: Result<Planned, Refusal>,
}

impl JobReport {
    /// The inputs that the result does without.
    pub(crate) fn removed(&self) -> impl Iterator<Item = &StoredFile> {
        self.inputs
            .iter()
            .filter(|input| self.outcome.as_ref().is_ok_and(|planned| planned.removed.contains(&input.id)))
    }

    /// The input whose place a file of the result takes.
    pub(crate) fn input_at(&self, path: &str) -> Option<&StoredFile> {
        self.inputs.iter().find(|input| is_at(input, path))
    }
}

/// Whether a path of a result names this file. Side files are known by the names that the game gives them.
fn is_at(file: &StoredFile, path: &str) -> bool {
    let is_same_side_file = name::side_file_region(path).is_some()
        && name::folder(&file.path) == name::folder(path)
        && name::side_key(&file.path) == name::file_name(path);
    file.path == path || is_same_side_file
}

pub(crate) struct Done {
    pub report: JobReport,
    /// The result's files. The `changed` ones match the report's `written`, in the same order.
    pub files: Vec<OutputFile>,
}

impl Job {
    pub(crate) fn run(&self, store: &dyn Store, depth: Depth, observer: &mut dyn Observer) -> Done {
        match self.attempt(store, depth, observer) {
            Ok((planned, files)) => Done { report: self.report(Ok(planned)), files },
            Err(refusal) => Done { report: self.report(Err(refusal)), files: Vec::new() },
        }
    }

    /// Why a backup that the user gave cannot serve this job, if it is needed and cannot.
    pub(crate) fn fault_of_backups(&self, store: &dyn Store) -> Option<Refusal> {
        let is_given = self.backup_files.iter().any(|backup_file| backup_file.origin != Origin::Found);
        is_given.then(|| OpenFiles::of(self, store).err())?.filter(|refusal| matches!(refusal, Refusal::Backup { .. }))
    }

    pub(crate) fn report(&self, outcome: Result<Planned, Refusal>) -> JobReport {
        JobReport { name: self.name.clone(), inputs: self.inputs().cloned().collect(), outcome }
    }

    fn attempt(
        &self,
        store: &dyn Store,
        depth: Depth,
        observer: &mut dyn Observer,
    ) -> Result<(Planned, Vec<OutputFile>), Refusal> {
        let files = OpenFiles::of(self, store)?;
        let proposal = self.operation.op().propose(self, &files, &mut |done, total| observer.progress(done, total))?;
        observer.proposed(&proposal, &files.sources, &files.backups);
        if proposal.awaits_side_file {
            return Err(Refusal::AwaitsSideFile);
        }
        let (regions, backups) = (Vec::from_iter(&files.sources), Vec::from_iter(&files.backups));
        let given = JobFiles { regions: &regions, backups: &backups, documents: &files.documents };
        let (planned, files) = match depth {
            Depth::Plan => (self.forecast(&proposal, given)?, Vec::new()),
            Depth::Write => self.write(&proposal, given, observer)?,
        };
        if self.must_be_lossless && !planned.is_lossless() {
            return Err(Refusal::MayLose);
        }
        Ok((planned, files))
    }

    fn forecast(&self, proposal: &Proposal, given: JobFiles) -> Result<Planned, Refusal> {
        let is_changed =
            proposal.steps.iter().any(|step| step.chosen > 0) || proposal.drafts.iter().any(|draft| !draft.in_place);
        let drafts = proposal.drafts.iter().filter(|_| is_changed).map(|draft| &draft.path);
        let documents = proposal.documents.iter().filter(|(_, bytes)| bytes.is_some()).map(|(path, _)| path);
        let gone = proposal.superseded.iter().chain(&proposal.deleted).filter_map(|&source| self.sources.get(source));
        let is_removed =
            |file: &&StoredFile| proposal.documents.iter().any(|(path, bytes)| *path == file.path && bytes.is_none());
        Ok(Planned {
            written: drafts.chain(documents).cloned().collect(),
            removed: gone
                .map(|bundle| &bundle.file)
                .chain(self.documents.iter().filter(is_removed))
                .map(|file| file.id)
                .collect(),
            sizes: proposal.size_without_compressing(given).map(|regions| sizes(proposal, given, regions)),
            ..planned(proposal, proposal.forecast(given)?)
        })
    }

    fn write(
        &self,
        proposal: &Proposal,
        given: JobFiles,
        observer: &mut dyn Observer,
    ) -> Result<(Planned, Vec<OutputFile>), Refusal> {
        let mut size = proposal.untouched(given).map(|source| source.bytes_in_use() as u64).sum();
        let observer = std::cell::RefCell::new(observer);
        let (output, audit) =
            proposal.apply(given, &mut |done, total| observer.borrow_mut().progress(done, total), &mut |result| {
                size += result.bytes_in_use() as u64;
                observer.borrow_mut().verified(result);
            })?;
        let planned = Planned {
            written: output.files.iter().filter(|file| file.changed).map(|file| file.path.clone()).collect(),
            removed: self.removed(proposal, &output),
            sizes: Some(sizes(proposal, given, size)),
            ..planned(proposal, audit)
        };
        Ok((planned, output.files))
    }

    /// The inputs that the result does without, and those that it has under a new name.
    fn removed(&self, proposal: &Proposal, output: &Output) -> Vec<FileId> {
        let replaced =
            proposal.drafts.iter().flat_map(|draft| &draft.replaces).filter_map(|&source| self.sources.get(source));
        let is_kept = |file: &StoredFile| output.files.iter().any(|result| result.path == file.path);
        let renamed = replaced.map(|bundle| &bundle.file).filter(|file| !is_kept(file));
        let obsolete = self.inputs().filter(|file| output.remove.iter().any(|path| is_at(file, path)));
        renamed.chain(obsolete).map(|file| file.id).collect()
    }
}

/// What a plan says, without its files.
fn planned(proposal: &Proposal, audit: Audit) -> Planned {
    Planned {
        steps: proposal.steps.iter().map(Into::into).collect(),
        needs_consent: proposal.skips_repair && !(proposal.losses.is_empty() && audit.losses().is_empty()),
        audit,
        losses: proposal.losses.clone(),
        warnings: proposal.warnings.clone(),
        written: Vec::new(),
        removed: Vec::new(),
        sizes: None,
    }
}

/// A job's size before and after. `regions` is the total size of the result's regions.
fn sizes(proposal: &Proposal, given: JobFiles, regions: u64) -> Sizes {
    let before = given
        .regions
        .iter()
        .map(|region| region.bytes_in_use())
        .chain(given.documents.iter().map(|file| file.bytes.len()));
    let documents = proposal.documents.iter().filter_map(|(_, bytes)| bytes.as_ref()).take(1);
    Sizes {
        before: before.sum::<usize>() as u64,
        after: regions + documents.map(|bytes| bytes.len() as u64).sum::<u64>(),
    }
}
