//! One job: a task on the files that it must take together. It is plain data, so that any worker can run it.

use super::account::{JobReport, Planned, Sizes};
use super::edit::{self, Revision};
use super::loan::{Loan, Origin};
use super::notices::{Loss, Refusal, Remedy};
use super::rewrite::{Naming, Rewrite};
use super::steps::{Choice, StepKind};
use super::{Output, OutputFile, Proposal, mend, remove, repair, restore};
use crate::Error;
use crate::analysis::{verdict, verify};
use crate::codec::Codec;
use crate::formats::Region;
use crate::model::{Code, Format, Input, Layer, Slot, name};
use crate::world::area::Mask;
use crate::world::checkup::restorable_terrain;
use crate::world::files::{BlobId, Bundle, FileId, Store, StoredFile};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum OnDamage {
    Refuse,
    /// Plan it, and mark the plan as one that needs the user's consent.
    Ask,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) enum Task {
    Repair {
        /// Nobody reads this file's plan by itself.
        is_bulk: bool,
        /// Backups are read even for a sound file, to offer their versions of its chunks.
        offers_backups_versions: bool,
    },
    /// Compacts or, given a format, converts.
    Rewrite {
        to: Option<Format>,
        codec: Option<Codec>,
        on_damage: OnDamage,
    },
    Edit {
        key: u32,
        revision: Revision,
    },
    Trim {
        area: Mask,
    },
    Restore(restore::Request),
    Remove(remove::Request),
    Mend(mend::Request),
    /// A repair that is refused unless it is known to lose nothing.
    RepairIfLossless,
    Refuse(Refusal),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    /// The short path of its first file.
    pub name: String,
    pub sources: Vec<Bundle>,
    pub loans: Vec<Loan>,
    pub task: Task,
    pub choices: Vec<Choice>,
    /// Unix milliseconds.
    pub now: i64,
    pub naming: Naming,
}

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

    /// A region of the result has passed its check.
    fn verified(&mut self, _result: &Region) {}
}

impl Observer for () {}

pub(crate) struct Done {
    pub report: JobReport,
    /// Those that are `changed` are the report's `written`, in its order.
    pub files: Vec<OutputFile>,
}

impl Job {
    /// All that it may read.
    pub(crate) fn blobs(&self) -> Vec<BlobId> {
        let copies = if let Task::Mend(request) = &self.task { Vec::from_iter(request.copies()) } else { Vec::new() };
        self.sources
            .iter()
            .chain(self.loans.iter().map(|loan| &loan.bundle))
            .chain(copies)
            .flat_map(Bundle::blobs)
            .collect()
    }

    pub(crate) fn run(&self, store: &dyn Store, depth: Depth, observer: &mut dyn Observer) -> Done {
        match self.attempt(store, depth, observer) {
            Ok((planned, files)) => Done { report: self.report(Ok(planned)), files },
            Err(refusal) => Done { report: self.report(Err(refusal)), files: Vec::new() },
        }
    }

    /// Why a backup that the user gave cannot serve this job, if it is needed and cannot.
    pub(crate) fn fault_of_backups(&self, store: &dyn Store) -> Option<Refusal> {
        if self.loans.iter().all(|loan| loan.origin == Origin::Found) {
            return None;
        }
        let refusal = match self.task {
            Task::Restore(_) => self.run(store, Depth::Plan, &mut ()).report.outcome.err(),
            _ => self.open_backups(store, &self.open_sources(store).ok()?).err(),
        };
        refusal.filter(Refusal::blames_backup)
    }

    pub(crate) fn report(&self, outcome: Result<Planned, Refusal>) -> JobReport {
        JobReport { name: self.name.clone(), inputs: self.inputs().cloned().collect(), outcome }
    }

    fn inputs(&self) -> impl Iterator<Item = &StoredFile> {
        self.sources.iter().flat_map(Bundle::files)
    }

    fn attempt(
        &self,
        store: &dyn Store,
        depth: Depth,
        observer: &mut dyn Observer,
    ) -> Result<(Planned, Vec<OutputFile>), Refusal> {
        if let Task::Mend(request) = &self.task {
            let (planned, files) = request.run(self.sources.first(), store, self.now)?;
            return Ok((planned, if depth == Depth::Write { files } else { Vec::new() }));
        }
        let sources = self.open_sources(store)?;
        let backups = self.open_backups(store, &sources)?;
        let (ours, theirs) = (Vec::from_iter(&sources), Vec::from_iter(&backups));
        let proposal = self.propose(&ours, &theirs, observer)?;
        observer.proposed(&proposal, &sources, &backups);
        if proposal.awaits_side_file {
            return Err(Refusal::AwaitsSideFile);
        }
        let all = [&ours[..], &theirs].concat();
        let before = sources.iter().map(|source| source.bytes_in_use() as u64).sum();
        let mut planned = self.planned(&proposal, &sources);
        if depth == Depth::Plan {
            planned.sizes = proposal.size_without_compressing(&all, ours.len()).map(|after| Sizes { before, after });
            return Ok((planned, Vec::new()));
        }
        let mut after = proposal.untouched(&ours).map(|source| source.bytes_in_use() as u64).sum();
        let observer = std::cell::RefCell::new(observer);
        let output =
            proposal.apply(&all, &mut |done, total| observer.borrow_mut().progress(done, total), &mut |result| {
                after += result.bytes_in_use() as u64;
                observer.borrow_mut().verified(result);
            })?;
        planned.sizes = Some(Sizes { before, after });
        planned.written = output.files.iter().filter(|file| file.changed).map(|file| file.path.clone()).collect();
        planned.removed = self.removed(&proposal, &output);
        Ok((planned, output.files))
    }

    fn open_sources(&self, store: &dyn Store) -> Result<Vec<Region>, Refusal> {
        if let Task::Refuse(refusal) = &self.task {
            return Err(refusal.clone());
        }
        let mut sources = Vec::new();
        for bundle in &self.sources {
            sources.push(bundle.open(store)?);
        }
        if let Task::Restore(request) = &self.task {
            // A file that does not exist yet is an empty one.
            for path in &request.absent {
                sources.push(verify::open(Input::new(path, Vec::new()).whole_folder())?);
            }
        }
        Ok(sources)
    }

    fn open_backups(&self, store: &dyn Store, sources: &[Region]) -> Result<Vec<Region>, Refusal> {
        let mut backups = Vec::new();
        for loan in &self.loans {
            backups.extend(match self.task {
                Task::Repair { .. } if !self.has_use_for_backups(&sources[0]) => None,
                Task::Repair { .. } | Task::RepairIfLossless => loan.open_for_repair(store, &sources[0])?,
                _ => Some(loan.open(store)?),
            });
        }
        Ok(backups)
    }

    /// Reading a backup for each sound file of a world would double the work, for nothing.
    fn has_use_for_backups(&self, region: &Region) -> bool {
        let restores_deleted = self.choices.iter().any(|choice| choice.step == StepKind::Deleted && choice.on);
        let is_emptied = restores_deleted && region.layout.records.is_empty();
        region.layout.format != Format::Nbt
            && (matches!(self.task, Task::Repair { offers_backups_versions: true, .. })
                || needs_recovery(region)
                || is_emptied)
    }

    fn propose(
        &self,
        sources: &[&Region],
        backups: &[&Region],
        observer: &mut dyn Observer,
    ) -> Result<Proposal, Refusal> {
        let (choices, now, naming) = (&self.choices[..], self.now, self.naming);
        let rewrite = Rewrite { choices, naming, ..Rewrite::default() };
        Ok(match &self.task {
            Task::Refuse(refusal) => return Err(refusal.clone()),
            Task::Restore(request) => restore::propose(sources, backups, request, choices, now)?,
            Task::Mend(_) => Proposal::default(),
            Task::Remove(request) => remove::propose(sources[0], request, now)?,
            Task::RepairIfLossless => {
                let request = repair::Request { choices, now, naming, is_bulk: true, is_forecast: false };
                let proposal =
                    repair::propose(sources[0], backups, request, &mut |done, total| observer.progress(done, total))?;
                proposal.is_lossless().then_some(proposal).ok_or(Refusal::MayLose)?
            }
            Task::Edit { key, revision } => {
                edit::propose(sources[0], &[(Slot::from_key(*key), revision.clone())], now, naming)?
            }
            &Task::Repair { is_bulk, .. } => {
                let request = repair::Request { choices, now, naming, is_bulk, is_forecast: false };
                repair::propose(sources[0], backups, request, &mut |done, total| observer.progress(done, total))?
            }
            &Task::Rewrite { to, codec, on_damage } => {
                let proposal = Rewrite { to, codec, ..rewrite }.propose(sources)?;
                if on_damage == OnDamage::Refuse {
                    require_nothing_to_recover(sources)?;
                }
                proposal
            }
            Task::Trim { area } => {
                require_nothing_to_recover(sources)?;
                trim(rewrite, sources, area)?
            }
        })
    }

    /// What can be said before anything is written.
    fn planned(&self, proposal: &Proposal, sources: &[Region]) -> Planned {
        let is_rewrite = matches!(self.task, Task::Rewrite { .. } | Task::Trim { .. });
        let is_changed =
            proposal.steps.iter().any(|step| step.chosen > 0) || proposal.drafts.iter().any(|draft| !draft.in_place);
        let gone = proposal.superseded.iter().chain(&proposal.deleted).filter_map(|&source| self.sources.get(source));
        Planned {
            steps: proposal.steps.iter().map(Into::into).collect(),
            losses: proposal.losses.clone(),
            warnings: proposal.warnings.clone(),
            written: proposal.drafts.iter().filter(|_| is_changed).map(|draft| draft.path.clone()).collect(),
            removed: gone.map(|bundle| bundle.file.id).collect(),
            sizes: None,
            erased: sources.iter().filter(|_| is_rewrite && is_changed).map(restorable_terrain).sum(),
            needs_consent: is_rewrite
                && !proposal.losses.is_empty()
                && sources.iter().any(|source| !source.is_healthy()),
        }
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

/// Whether a path of a result names this file. Side files are known by the names that the game gives them.
pub(super) fn is_at(file: &StoredFile, path: &str) -> bool {
    let is_same_side_file = name::side_file_region(path).is_some()
        && name::folder(&file.path) == name::folder(path)
        && name::side_key(&file.path) == name::file_name(path);
    file.path == path || is_same_side_file
}

fn needs_recovery(region: &Region) -> bool {
    !region.is_healthy() || region.has_finding(Code::EmptyTable)
}

/// A new file without gaps would destroy what a repair can still recover.
fn require_nothing_to_recover(sources: &[&Region]) -> Result<(), Refusal> {
    let Some(region) = sources.iter().find(|region| needs_recovery(region)) else { return Ok(()) };
    let remedy = match (region.layout.format.is_writable(), region.is_healthy()) {
        (true, false) => Remedy::Repair,
        (true, true) => Remedy::RestoreDeleted,
        (false, _) => Remedy::ConvertByItself,
    };
    Err(Refusal::Damaged { path: region.input.path.clone(), verdict: verdict::sentence(region), remedy })
}

/// A region that holds no chunk of the area stays as it is.
fn trim(rewrite: Rewrite, sources: &[&Region], area: &Mask) -> Result<Proposal, Error> {
    let mut proposal = Rewrite { delete: &Vec::from_iter(area.indexes()), ..rewrite }.propose(sources)?;
    let slots = sources.iter().flat_map(|source| &source.layout.records).filter_map(|record| record.slot());
    let count = slots.filter(|slot| slot.layer == Layer::BLOCK && area.contains(slot.index)).count();
    if proposal.chosen(StepKind::Delete) == 0 {
        return Ok(Proposal::default());
    }
    proposal.losses.splice(0..0, (count > 0).then_some(Loss::Trimmed { count }));
    Ok(proposal)
}
