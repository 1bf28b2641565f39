//! Carries out one operation: asks the core for its jobs, runs them on every core, and writes the results.

use super::Failure;
use super::arguments::Target;
use super::audit::{self, Skipped};
use super::destination::{Destination, require_no_layer_lost};
use super::inputs::{Files, Inputs};
use super::plans::{self, Notes};
use super::runner::{Outcome, Status, Unread, run_all, run_quietly, worst};
use crate::change::history;
use crate::change::notices::steps::Choice;
use crate::change::ops::job::Job;
use crate::change::ops::planner::JobList;
use crate::change::ops::{Operation, Order};
use crate::change::run::{Depth, Done, JobReport};
use crate::change::summary::ChangeSummary;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::Reading;
use crate::model::dimension::DimensionId;
use crate::model::name;
use crate::words::count;
use crate::world::backup::BackupId;
use crate::world::layout::files::{BlobId, DimensionRef};
use std::collections::HashSet;
use std::path::Path;
use std::sync::Mutex;
use std::time::{SystemTime, UNIX_EPOCH};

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
        if inputs.is_cut {
            workspace.mark_cut();
        }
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
        backup.iter().filter(|(_, inputs)| inputs.is_cut).for_each(|&(id, _)| workspace.mark_backup_cut(id));
        Ok(Self { inputs, backup, workspace, skipped: Vec::new() })
    }

    /// A dimension of the PATH's one world. Without a name, the overworld, or the only one that there is.
    pub(super) fn dimension_ref(&self, dimension: Option<&str>) -> Result<DimensionRef, Failure> {
        let path = self.inputs.path.display();
        let worlds = self.workspace.files().catalog.worlds.iter();
        let worlds: Vec<_> = worlds.filter(|world| world.regions().next().is_some()).collect();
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
        all.sort_by_key(|inputs| std::cmp::Reverse(inputs.root_length()));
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

    pub(super) fn carry_out(
        mut self,
        operation: Operation,
        choices: Vec<Choice>,
        target: &Target,
    ) -> Result<Status, Failure> {
        let folder = target.output.as_deref().filter(|_| !target.dry_run);
        let destination = folder.map(|folder| Destination::new(folder, self.all_inputs())).transpose()?;
        let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64);
        let JobList { heading, mut jobs } = self.plan(&Order { operation, choices, now })?;
        jobs.sort_by(|a, b| a.name.cmp(&b.name));
        let writer = Writer { session: &self, destination: destination.as_ref(), target, reports: Mutex::default() };
        let store = self.store();
        let mut status = worst(run_all(&jobs, Unread::CarryOn, |job| writer.run(job, &store)));
        let reports = writer.reports.lock().map(|mut reports| std::mem::take(&mut *reports)).unwrap_or_default();
        status = status.max(writer.finish(&reports));
        let summary = ChangeSummary::of(heading, reports);
        if target.json {
            let mut outcome = Outcome::default();
            outcome.line(&audit::json(&summary, self.skipped.clone()).to_string());
            outcome.deliver()?;
        } else {
            plans::summary(&summary, destination.is_none()).print();
        }
        if let Some(folder) = folder.filter(|_| self.inputs.is_cut && !target.changed_only) {
            let message = format!("{} is an incomplete world: it lacks what lay after the cut.", folder.display());
            Outcome { errors: vec![message], ..Outcome::default() }.print();
        }
        Ok(self.all_inputs().map(Inputs::status).fold(status, Status::max))
    }
}

struct Writer<'a> {
    session: &'a Session,
    /// `None` in a dry run.
    destination: Option<&'a Destination>,
    target: &'a Target,
    /// The reports of the jobs that were written or refused.
    reports: Mutex<Vec<JobReport>>,
}

impl Writer<'_> {
    fn run(&self, job: &Job, store: &Files) -> Result<Outcome, Failure> {
        let mut notes = Notes::default();
        let Done { report, files } = job.run(store, Depth::Write, &mut notes);
        let report = history::admit(&self.session.workspace, report);
        if let Some(destination) = self.destination.filter(|_| report.outcome.is_ok()) {
            let wanted = files.iter().filter(|file| file.changed || !self.target.changed_only);
            let files: Vec<_> = wanted.map(|file| (self.session.inputs.relative(&file.path), &file.bytes)).collect();
            for &(path, bytes) in &files {
                let target = destination.target(path)?;
                if name::has_extension(path, "sf")
                    && !name::has_extension(&job.name, "sf")
                    && matches!(job.operation, Operation::Convert(_))
                {
                    require_no_layer_lost(&target, bytes)?;
                }
            }
            // Side files come first, so that no region ever points to one that is not there yet.
            files.iter().rev().try_for_each(|&(path, bytes)| destination.write(path, bytes))?;
        }
        let mut outcome = plans::of_job(self.session, job, &report, &notes, self.destination.is_none());
        if self.target.json {
            outcome.out.clear();
        }
        self.reports.lock().map_err(|error| error.to_string())?.push(report);
        Ok(outcome)
    }

    /// Makes the destination a complete world, unless only the changes are wanted.
    fn finish(&self, reports: &[JobReport]) -> Status {
        let inputs = &self.session.inputs;
        let unlisted = run_all(&Vec::from_iter(inputs.unlisted()), Unread::CarryOn, |folder| {
            folder.open().map(|_| Outcome::default())
        });
        let Some(destination) = self.destination.filter(|_| !inputs.is_file) else { return worst(unlisted) };
        let removed: HashSet<BlobId> = reports.iter().flat_map(JobReport::removed).map(|file| file.blob).collect();
        // Of two entries of a zip with one name, the later is the one in the world.
        let mut seen = HashSet::new();
        let stored = (0..inputs.blob_count())
            .zip(&inputs.items)
            .rev()
            .filter(|(_, item)| item.is_stored() && seen.insert(&item.relative));
        let rest: Vec<_> = stored.filter(|(_, item)| !destination.was_written(&item.relative)).collect();
        let tally = run_all(&rest, Unread::CarryOn, |&(blob, item)| {
            match (removed.contains(&BlobId(blob)), self.target.changed_only) {
                (true, _) => destination.remove(&item.relative)?,
                (false, false) => destination.copy(item)?,
                (false, true) => {}
            }
            Ok(Outcome::default())
        });
        let strays = if self.target.changed_only { Status::Fine } else { self.report_strays(destination) };
        worst(tally).max(worst(unlisted)).max(strays)
    }

    /// Regions that the destination held before would be loaded as part of the result. They may be
    /// someone's only copy, so they are named and left alone.
    fn report_strays(&self, destination: &Destination) -> Status {
        let given: HashSet<&str> = self.session.inputs.items.iter().map(|item| item.relative.as_str()).collect();
        let is_ours = |path: &&str| given.contains(path) || destination.was_written(path);
        let held = destination.regions();
        let mut strays = Vec::new();
        for world in &held.catalog.worlds {
            let (ours, others): (Vec<_>, Vec<_>) = world.regions().map(|listed| held.path(listed)).partition(is_ours);
            if !ours.is_empty() {
                strays.extend(others);
            }
        }
        let Some(first) = strays.first() else { return Status::Fine };
        let message = format!(
            "the output folder also holds {} from before, such as {first}, which the game would load with the result. Write to an empty folder.",
            count(strays.len(), "region file")
        );
        Outcome { errors: vec![message], ..Outcome::default() }.print();
        Status::Faulty
    }
}
