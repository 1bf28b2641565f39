//! A repair: first undo what can be undone exactly, then give each slot the best candidate there is.
//!
//! `case` gathers a slot's facts and `rank` orders its candidates. `offers` makes steps of that order,
//! and `propose` writes down the one that is ticked.

mod candidates;
mod case;
mod offers;
pub(crate) mod placement;
mod positions;
mod propose;
mod rank;
mod recover;
mod saves;
mod table;
mod unlisted;
mod voxels;

pub(crate) use propose::{RepairSettings, may_have_flipped_bit, propose, require_repairable};

use super::backup_file::BackupFile;
use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::{Op, Operation, Reach, fix};
use crate::analysis::Progress;
use crate::change::notices::Warning;
use crate::change::notices::steps::StepKind;
use crate::change::ops::meta::NewMeta;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::{self, Reading};
use crate::change::write::Proposal;
use crate::formats::Region;
use crate::model::{Code, Format, Refusal};
use crate::world::backup::pairing::Pairing;
use crate::world::facts::checkup::FileFacts;
use crate::world::layout::catalog::{Listed, ListedWorld};
use crate::world::layout::files::Store;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Repair {
    pub reach: Reach,
}

impl Repair {
    pub(crate) fn of(reach: Reach) -> Operation {
        Operation::Repair(Self { reach })
    }

    /// The job for one file, with what every backup has for it.
    pub(super) fn job(&self, planner: &Planner, pairings: &[Pairing], listed: &Listed) -> Result<Job, Refusal> {
        let job = planner.job(&[listed], Operation::Repair(self.clone()));
        Ok(Job { backup_files: BackupFile::all_for(pairings, listed)?, naming: planner.naming(&self.reach), ..job })
    }

    fn touches(&self, planner: &Planner, world: &ListedWorld) -> bool {
        match &self.reach {
            Reach::File(id) => world.regions().any(|listed| planner.files.files[listed.file].id == *id),
            Reach::World(folder) => *folder == world.folder,
            Reach::Everything => true,
        }
    }
}

impl Op for Repair {
    fn readings(&self, workspace: &Workspace) -> Vec<Reading> {
        if self.reach.is_one_file() { reading::for_backups(workspace) } else { reading::for_fixes(workspace) }
    }

    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let pairings = planner.workspace.pairings();
        let worlds =
            Vec::from_iter(planner.files.catalog.checked_worlds().filter(|world| self.touches(planner, world)));
        for world in &worlds {
            pairings
                .iter()
                .try_for_each(|pairing| pairing.require_same_world(&planner.workspace.knowledge, &world.folder))?;
        }
        let needs_it = |facts: &FileFacts| facts.is_writable && (facts.worst.is_some() || facts.deleted > 0);
        let reached = planner.reached(&self.reach, needs_it)?;
        let is_bulk = matches!(self.reach, Reach::World(_)) || reached.len() > 1;
        let mut jobs = Vec::new();
        for listed in reached {
            jobs.push(Job { is_bulk, ..self.job(planner, &pairings, listed)? });
        }
        for world in worlds.iter().filter(|_| !self.reach.is_one_file()) {
            if let Some(meta) = NewMeta::job(planner, world) {
                // The regions are read without the file that is about to be replaced.
                let bundles = jobs.iter_mut().flat_map(|job| &mut job.sources);
                bundles.for_each(|bundle| bundle.sides.retain(|side| !meta.documents.contains(side)));
                jobs.push(meta);
            }
            let of_documents = fix::automatic_jobs(planner, world)?;
            // An NBT file that was given by itself has a job as a region too.
            jobs.retain(|job| {
                !of_documents.iter().flat_map(Job::inputs).any(|file| job.inputs().any(|own| own == file))
            });
            jobs.extend(of_documents);
        }
        let mut job_list = planner.job_list(&self.reach, jobs);
        let is_renumbered = |pairing: &&Pairing| {
            worlds.iter().any(|world| pairing.renumbered_blocks(&planner.workspace.knowledge, &world.folder) > 0)
        };
        let renumbered = pairings.iter().filter(is_renumbered);
        job_list
            .heading
            .warnings
            .extend(renumbered.map(|pairing| Warning::BackupHasOtherNumbers { name: pairing.backup.name.clone() }));
        Ok(job_list)
    }

    /// Opens backups only for a single file or one that may need them, since opening all would double a world's work.
    fn open_backups(&self, job: &Job, sources: &[Region], store: &dyn Store) -> Result<Vec<Region>, Refusal> {
        let region = &sources[0];
        let restores_deleted = job.choices.iter().any(|choice| choice.step == StepKind::Deleted && choice.on);
        let is_needed = self.reach.is_one_file()
            || !region.is_healthy()
            || region.has_finding(Code::EmptyTable)
            || (region.layout.format == Format::Vxr && region.has_unlisted())
            || (restores_deleted && region.layout.records.is_empty());
        let needed = job.backup_files.iter().filter(|_| is_needed && region.layout.format != Format::Nbt);
        needed.filter_map(|backup_file| backup_file.open_for_repair(store, region).transpose()).collect()
    }

    fn propose(&self, job: &Job, files: &OpenFiles, progress: Progress) -> Result<Proposal, Refusal> {
        let &Job { now, naming, is_bulk, .. } = job;
        let settings = RepairSettings { choices: &job.choices, now, naming, is_bulk, is_forecast: false };
        propose(&files.sources[0], &Vec::from_iter(&files.backups), settings, progress)
    }
}
