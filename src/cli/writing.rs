//! Carries out one operation: asks the core for its jobs, runs them on every core, and writes the results.

use super::arguments::Target;
use super::audit::{self, Skipped};
use super::completion::Completion;
use super::destination::{Destination, require_no_layer_lost};
use super::inputs::{Files, Inputs};
use super::plans::{self, Notes};
use super::runner::{Outcome, Status, Unread, run_all, run_quietly, worst};
use super::{Failure, disk};
use crate::change::history;
use crate::change::notices::steps::Choice;
use crate::change::ops::job::Job;
use crate::change::ops::planner::JobList;
use crate::change::ops::{Operation, Order};
use crate::change::run::{Depth, Done, JobReport};
use crate::change::summary::ChangeSummary;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::Reading;
use crate::cli::saves::SaveChanges;
use crate::formats::archive::Attributes;
use crate::model::dimension::DimensionId;
use crate::model::name;
use crate::model::omission::Omission;
use crate::world::backup::BackupId;
use crate::world::layout::files::{BlobId, DimensionRef};
use crate::{OutputFile, text};
use std::collections::HashSet;
use std::path::Path;
use std::sync::Mutex;
use std::time::SystemTime;

/// The files of a PATH and of its backup, in a workspace.
pub(super) struct Session {
    pub inputs: Inputs,
    pub backup: Option<(BackupId, Inputs)>,
    pub workspace: Workspace,
    /// What the command leaves undone before its operation is planned.
    pub skipped: Vec<Skipped>,
}

impl Session {
    pub(super) fn open(path: &Path, backup: Option<&Path>) -> Result<Self, Failure> {
        let inputs = Inputs::find_worlds(path)?;
        let mut workspace = Workspace::new(inputs.given(), inputs.given_files(0));
        workspace.add_omissions(inputs.full_omissions());
        workspace.set_top(inputs.root());
        let mut add = |path: &Path| {
            let backup = Inputs::find_worlds(path)?;
            if let Some(folder) = backup.unlisted().next() {
                folder
                    .open()
                    .map_err(|failure| format!("the backup cannot be read, so nothing is written. {failure}"))?;
            }
            let id = workspace.add_backup(path.display().to_string(), &backup.file_set(inputs.blob_count()), "");
            Ok::<_, Failure>((id.map_err(|error| error.to_string())?, backup))
        };
        let backup = backup.map(&mut add).transpose()?;

        Ok(Self { inputs, backup, workspace, skipped: Vec::new() })
    }

    /// A dimension of the PATH's one world. Without a name, the overworld, or the only one that there is.
    pub(super) fn dimension_ref(&self, dimension: Option<&str>) -> Result<DimensionRef, Failure> {
        let path = self.inputs.path.display();
        let mut worlds = Vec::from_iter(&self.workspace.files().catalog.worlds);
        let has_land = worlds.iter().any(|world| world.regions().next().is_some());
        // A world that has lost all its regions can still be restored.
        worlds.retain(|world| if has_land { world.regions().next().is_some() } else { world.other_files.is_root });
        let world = match &worlds[..] {
            [world] => world,
            [] => return Err(format!("{path}: no file in it is named as a region of a world.")),
            several => {
                let names: Vec<_> = several.iter().map(|world| self.inputs.as_given(&world.folder)).collect();
                return Err(format!("{path} holds several worlds: {}. Give one of them.", names.join(", ")));
            }
        };
        let only =
            world.dimensions.first().map(|first| first.id.clone()).filter(|first| {
                world.level.is_none() && world.dimensions.iter().all(|dimension| dimension.id == *first)
            });
        let dimension = dimension.map(DimensionId::typed).or(only).unwrap_or(DimensionId::Overworld);
        Ok(DimensionRef::of(&world.folder, &dimension))
    }

    fn all_inputs(&self) -> impl Iterator<Item = &Inputs> {
        [&self.inputs].into_iter().chain(self.backup.as_ref().map(|(_, backup)| backup))
    }

    pub(super) fn store(&self) -> Files<'_> {
        Files(self.all_inputs().flat_map(|inputs| &inputs.items).collect())
    }

    /// A text of the core's, with the paths in it as the user gave them. The longer root goes first.
    pub(super) fn as_given(&self, text: &str) -> String {
        let mut all = Vec::from_iter(self.all_inputs());
        all.sort_by_key(|inputs| std::cmp::Reverse(inputs.root().len()));
        all.iter().fold(text.into(), |text: String, inputs| inputs.as_given(&text))
    }

    /// Carries out readings, round by round, until no more are needed.
    pub(super) fn read(&mut self, needed: impl Fn(&Workspace) -> Vec<Reading>) -> Result<(), Failure> {
        loop {
            let (readings, store) = (needed(&self.workspace), self.store());
            if readings.is_empty() {
                return Ok(());
            }
            for learned in run_quietly(&readings, |reading| reading.run(&store))? {
                self.workspace.learn(learned);
            }
        }
    }

    /// Everything that can refuse the operation as a whole does so here, before anything is written.
    fn plan(&mut self, order: &Order) -> Result<JobList, Failure> {
        self.read(|workspace| order.operation.op().readings(workspace))?;
        let job_list = order.split(&self.workspace).map_err(|error| self.as_given(&error.to_string()))?;
        let store = self.store();
        let with_backups = if self.backup.is_some() { &job_list.jobs[..] } else { &[] };
        match run_quietly(with_backups, |job| job.fault_of_backups(&store))?.iter().flatten().next() {
            Some(fault) => Err(format!("{} Nothing was written.", self.as_given(&fault.to_string()))),
            None => Ok(job_list),
        }
    }

    /// The jobs of several operations under the first one's heading. A job on a file that an earlier one changes is skipped.
    fn plan_all(&mut self, orders: Vec<Order>) -> Result<JobList, Failure> {
        let mut lists = orders.iter().map(|order| self.plan(order)).collect::<Result<Vec<_>, _>>()?.into_iter();
        let mut all = lists.next().ok_or("there is nothing to do.")?;
        let mut taken: HashSet<BlobId> = all.jobs.iter().flat_map(Job::inputs).map(|file| file.blob).collect();
        for job in lists.flat_map(|list| list.jobs) {
            if job.inputs().any(|file| taken.contains(&file.blob)) {
                let reason = "Another fix changes the same file. Run this one on the result.";
                Outcome { errors: vec![format!("{}: {reason}", job.name)], ..Outcome::default() }.print();
                self.skipped.push(Skipped { file: Some(job.name), count: 1, reason: reason.into() });
            } else {
                taken.extend(job.inputs().map(|file| file.blob));
                all.jobs.push(job);
            }
        }
        Ok(all)
    }

    pub(super) fn carry_out(
        self,
        operation: Operation,
        choices: Vec<Choice>,
        target: &Target,
    ) -> Result<Status, Failure> {
        self.carry_out_all(vec![(operation, choices)], target)
    }

    pub(super) fn carry_out_all(
        mut self,
        operations: Vec<(Operation, Vec<Choice>)>,
        target: &Target,
    ) -> Result<Status, Failure> {
        let folder = target.output.as_deref().filter(|_| !target.dry_run);
        let destination = folder.map(|folder| Destination::new(folder, self.all_inputs())).transpose()?;
        let now = disk::unix_milliseconds(SystemTime::now());
        let orders = operations.into_iter().map(|(operation, choices)| Order { operation, choices, now });
        let JobList { heading, mut jobs } = self.plan_all(orders.collect())?;
        jobs.sort_by(|a, b| a.name.cmp(&b.name));
        let begin =
            |destination| Completion::begin(&self.inputs, self.workspace.files(), destination, target.changed_only);
        let completion = destination.as_ref().map(begin).transpose()?;
        let writer = Writer {
            session: &self,
            destination: destination.as_ref(),
            target,
            reports: Mutex::default(),
            saves: SaveChanges::default(),
        };
        let store = self.store();
        let mut status = worst(run_all(&jobs, Unread::CarryOn, |job| writer.run(job, &store)));
        let reports = writer.reports.lock().map(|mut reports| std::mem::take(&mut *reports)).unwrap_or_default();
        if let Some(Err(failure)) =
            writer.destination.map(|destination| writer.saves.write(&self.inputs, self.workspace.files(), destination))
        {
            Outcome::failed(failure).print();
            status = Status::Unusable;
        }
        let unlisted = Vec::from_iter(self.inputs.unlisted());
        status =
            status.max(worst(run_all(&unlisted, Unread::CarryOn, |folder| folder.open().map(|_| Outcome::default()))));
        status = status.max(completion.as_ref().map_or(Status::Fine, |completion| completion.copy_the_rest(&reports)));
        let unchanged = self.all_inputs().try_for_each(|inputs| inputs.require_unchanged(|_| true));
        let is_whole =
            unchanged.is_ok() && unlisted.is_empty() && reports.len() == jobs.len() && !self.workspace.files().is_cut();
        let summary = ChangeSummary::of(heading, reports);
        if target.json {
            let mut outcome = Outcome::default();
            outcome.line(&audit::json(&summary, self.all_skipped()).to_string());
            outcome.deliver()?;
        } else {
            plans::summary(&summary, destination.is_none()).print();
        }
        if let Some(folder) = folder.filter(|_| !target.changed_only) {
            self.tell_what_is_left_out(folder);
        }
        completion.map(|completion| completion.end(is_whole)).transpose()?;
        unchanged?;
        status = status.max(if self.skipped.is_empty() { Status::Fine } else { Status::Faulty });
        Ok(self.all_inputs().map(Inputs::status).fold(status, Status::max))
    }

    fn all_skipped(&self) -> Vec<Skipped> {
        let left_out = self.inputs.omissions.iter().map(|omission| Skipped {
            file: omission.path().map(Into::into),
            count: 1,
            reason: text::files::omission(omission),
        });
        self.skipped.iter().cloned().chain(left_out).collect()
    }

    fn tell_what_is_left_out(&self, folder: &Path) {
        self.inputs.tell(|omission| !omission.hides_files());
        if self.inputs.omissions.iter().any(|omission| matches!(omission, Omission::Cut | Omission::DeadLink { .. })) {
            let what =
                if self.workspace.files().is_cut() { "what lay after the cut" } else { "what its dead links led to" };
            let message = format!("{} is an incomplete world: it lacks {what}.", folder.display());
            Outcome { errors: vec![message], ..Outcome::default() }.print();
        }
    }
}

struct Writer<'a> {
    session: &'a Session,
    /// `None` in a dry run.
    destination: Option<&'a Destination>,
    target: &'a Target,
    /// The reports of the jobs that were written or refused.
    reports: Mutex<Vec<JobReport>>,
    saves: SaveChanges,
}

impl Writer<'_> {
    fn run(&self, job: &Job, store: &Files) -> Result<Outcome, Failure> {
        let mut notes = Notes::default();
        let Done { report, mut files } = job.run(store, Depth::Write, &mut notes);
        let report = history::admit(&self.session.workspace, report);
        if let Some(destination) = self.destination.filter(|_| report.outcome.is_ok()) {
            self.saves.take(self.session.workspace.files(), &report, &mut files);
            let wanted = files.iter().filter(|file| file.changed || !self.target.changed_only);
            let files: Vec<_> = wanted.map(|file| (self.session.inputs.relative(&file.path), file)).collect();
            for &(path, file) in &files {
                let target = destination.target(path)?;
                if name::has_extension(path, "sf")
                    && !name::has_extension(&job.name, "sf")
                    && matches!(job.operation, Operation::Convert(_))
                {
                    require_no_layer_lost(&target, &file.bytes)?;
                }
            }
            // Side files come first, so that no region ever points to one that is not there yet.
            files.iter().rev().try_for_each(|&(path, file)| {
                destination.write(path, &file.bytes, self.attributes_of(file, &report))
            })?;
        }
        let mut outcome = plans::of_job(self.session, job, &report, &notes, self.destination.is_none());
        if self.target.json {
            outcome.out.clear();
        }
        self.reports.lock().map_err(|error| error.to_string())?.push(report);
        Ok(outcome)
    }

    /// A result has the mode of the file that it replaces, and its time too if it is the same.
    fn attributes_of(&self, file: &OutputFile, report: &JobReport) -> Attributes {
        let input = report.input_at(&file.path).or(report.inputs.first());
        let old = input.map(|input| self.session.inputs.items[input.blob.0 as usize].attributes).unwrap_or_default();
        Attributes { modified: old.modified.filter(|_| !file.changed), ..old }
    }
}
