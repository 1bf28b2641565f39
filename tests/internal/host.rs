//! The least that a host of a workspace must do, with the bytes in memory.

use super::support::worlds::{Files, Land, Place};
use crate::api::world::report_of;
use crate::change::history::{Delivered, History};
use crate::change::notices::steps::Choice;
use crate::change::ops::fix::FixFiles;
use crate::change::ops::fix::offers::{self, Fix};
use crate::change::ops::job::Job;
use crate::change::ops::planner::Heading;
use crate::change::ops::remove::{RemovalScope, Sweep};
use crate::change::ops::rollback::Rollback;
use crate::change::ops::trim::Trim;
use crate::change::ops::{Operation, Order};
use crate::change::run::{Depth, Done, Planned};
use crate::change::summary::ChangeSummary;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::{self, Reading};
use crate::game::removal::RemovalTarget;
use crate::limits::Limits;
use crate::model::area::Shape;
use crate::model::dimension::DimensionId;
use crate::world::backup::BackupId;
use crate::world::layout::files::{BlobId, DimensionRef, FileId, FileSet, Given, GivenFile, Store, StoredFile};
use crate::world::selection::{ChunkSelection, Stroke};
use crate::{Error, Input, WorldReport};

#[derive(Default)]
struct Memory(Vec<Vec<u8>>, Limits);

impl Memory {
    fn keep(&mut self, bytes: Vec<u8>) -> BlobId {
        self.0.push(bytes);
        BlobId(self.0.len() as u32 - 1)
    }

    fn keep_all(&mut self, files: &Files) -> Vec<GivenFile> {
        files.iter().map(|(path, bytes)| GivenFile { path: path.clone(), blob: self.keep(bytes.clone()) }).collect()
    }
}

impl Store for Memory {
    fn read(&self, blob: BlobId) -> Result<Input, Error> {
        Ok(Input { limits: self.1, ..Input::new("", self.0[blob.0 as usize].clone()) })
    }
}

/// An operation whose files are written, and not yet part of the working copy.
pub struct Pending {
    pub heading: Heading,
    pub results: Vec<Delivered>,
}

/// Its world lies in `w/`.
pub struct Host {
    memory: Memory,
    pub history: History,
}

impl Host {
    pub fn of(files: &Files) -> Self {
        let mut memory = Memory::default();
        Self { history: History::of(Workspace::new(Given::Folder, memory.keep_all(files))), memory }
    }

    pub fn set_limits(&mut self, limits: Limits) {
        self.memory.1 = limits;
    }

    pub fn workspace(&self) -> &Workspace {
        &self.history.workspace
    }

    /// What the last change did.
    pub fn summary(&self) -> &ChangeSummary {
        self.history.summaries.last().unwrap()
    }

    pub fn file(&self, path: &str) -> FileId {
        self.workspace().file_at(path).unwrap().id
    }

    pub fn add(&mut self, files: &Files) {
        self.history.workspace.add(self.memory.keep_all(files));
    }

    pub fn add_backup(&mut self, files: &Files) -> BackupId {
        self.history
            .workspace
            .add_backup("old".into(), &FileSet::of(Given::Folder, self.memory.keep_all(files)), "")
            .unwrap()
    }

    pub fn read(&mut self, needed: impl Fn(&Workspace) -> Vec<Reading>) {
        while let readings @ [_, ..] = &needed(&self.history.workspace)[..] {
            readings.iter().for_each(|reading| self.history.workspace.learn(reading.run(&self.memory)));
        }
    }

    /// Of its first world.
    pub fn check_up(&mut self) -> WorldReport {
        self.read(reading::for_check_up);
        report_of(&self.history.workspace.context(&self.history.workspace.files().catalog.worlds[0]))
    }

    /// Those of each trouble, the worst first.
    pub fn fixes(&mut self) -> Vec<Vec<Fix>> {
        self.read(reading::for_check_up);
        let context = self.history.workspace.context(&self.history.workspace.files().catalog.worlds[0]);
        context.findings().iter().map(|finding| offers::fixes(&context, finding)).collect()
    }

    pub fn fix_all(&mut self) -> Option<Operation> {
        self.read(reading::for_check_up);
        let context = self.history.workspace.context(&self.history.workspace.files().catalog.worlds[0]);
        offers::fix_all(&context, &context.findings())
    }

    /// `typed` answers the fix's question, if it has one.
    pub fn take(&mut self, Fix { mut operation, choices, offer, .. }: Fix, typed: &str) {
        if let (Operation::Fix(FixFiles { answer, .. }), Some(_)) = (&mut operation, offer.question()) {
            *answer = Some(typed.into());
        }
        let pending = self.prepare_with(operation, choices).unwrap();
        self.commit(pending).unwrap();
    }

    pub fn prepare(&mut self, operation: Operation) -> Result<Pending, Error> {
        self.prepare_with(operation, Vec::new())
    }

    pub fn prepare_with(&mut self, operation: Operation, choices: Vec<Choice>) -> Result<Pending, Error> {
        self.read(|workspace| operation.op().readings(workspace));
        let job_list = Order { operation, choices, now: 1_800_000_000_000 }.split(self.workspace())?;
        let mut results = Vec::new();
        for job in job_list.jobs {
            // The page passes jobs and reports between workers as JSON.
            let job: Job = serde_json::from_str(&serde_json::to_string(&job).unwrap()).unwrap();
            let mut done = job.run(&self.memory, Depth::Write, &mut ());
            done.report = serde_json::from_str(&serde_json::to_string(&done.report).unwrap()).unwrap();
            // The page shows the plan before anything is written, so both must tell the same losses.
            let losses = |done: &Done| done.report.outcome.as_ref().ok().map(Planned::all_losses);
            assert_eq!(losses(&job.run(&self.memory, Depth::Plan, &mut ())), losses(&done), "{}", job.name);
            let blobs = done.files.into_iter().filter(|file| file.changed).map(|file| self.memory.keep(file.bytes));
            results.push(Delivered { report: done.report, blobs: blobs.collect() });
        }
        Ok(Pending { heading: job_list.heading, results })
    }

    pub fn commit(&mut self, pending: Pending) -> Result<Vec<BlobId>, Error> {
        Ok(self.history.commit(pending.heading, pending.results)?)
    }

    /// Returns the blobs that the change frees.
    pub fn apply(&mut self, operation: Operation) -> Vec<BlobId> {
        let pending = self.prepare(operation).unwrap();
        self.commit(pending).unwrap()
    }

    pub fn bytes_of(&self, files: &[StoredFile]) -> Files {
        files.iter().map(|file| (file.path.clone(), self.memory.0[file.blob.0 as usize].clone())).collect()
    }

    pub fn files(&self) -> Files {
        self.bytes_of(&self.history.workspace.files().files)
    }

    pub fn land(&self) -> Land {
        Land::read(&self.files(), "w/")
    }
}

pub fn overworld() -> DimensionRef {
    DimensionRef::of("w/", &DimensionId::Overworld)
}

/// Between two chunks, both included.
pub fn chunks(from: Place, to: Place) -> Shape {
    Shape::Box { from: from.map(|axis| 16 * axis), to: to.map(|axis| 16 * axis) }
}

fn selection(shape: Shape) -> ChunkSelection {
    ChunkSelection { strokes: vec![Stroke::Add(shape)], ..ChunkSelection::default() }
}

pub fn trim(shape: Shape) -> Operation {
    Trim::of(overworld(), selection(shape))
}

pub fn restore(shape: Shape, backup: BackupId) -> Operation {
    Rollback::of(overworld(), selection(shape), backup)
}

/// In every dimension.
pub fn sweep(target: RemovalTarget, within: Option<Shape>, takes_protected: bool) -> Operation {
    RemovalScope::Sweep(Sweep { world: "w/".into(), target, dimension: None, selection: None, within, takes_protected })
        .into()
}
