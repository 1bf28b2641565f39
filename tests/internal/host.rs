//! The least that a host of a workspace must do, with the bytes in memory.

use super::support::worlds::{Files, Land, Place};
use crate::change::account::Heading;
use crate::change::fixes::{self, Fix, Offer};
use crate::change::job::Depth;
use crate::change::jobs;
use crate::change::operation::{Operation, Order};
use crate::change::reading::{self, Reading};
use crate::change::steps::Choice;
use crate::change::workspace::{Delivered, Workspace};
use crate::world::area::Shape;
use crate::world::backup::BackupId;
use crate::world::dimension::DimensionId;
use crate::world::files::{BlobId, FileSet, Given, GivenFile, Realm, Store, StoredFile};
use crate::world::selection::{ChunkSelection, Stroke};
use crate::world_check::report_of;
use crate::{Error, Input, WorldReport};

#[derive(Default)]
struct Memory(Vec<Vec<u8>>);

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
        Ok(Input::new("", self.0[blob.0 as usize].clone()))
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
    pub workspace: Workspace,
}

impl Host {
    pub fn of(files: &Files) -> Self {
        let mut memory = Memory::default();
        Self { workspace: Workspace::new(Given::Folder, memory.keep_all(files)), memory }
    }

    pub fn add(&mut self, files: &Files) {
        self.workspace.add(self.memory.keep_all(files));
    }

    pub fn add_backup(&mut self, files: &Files) -> BackupId {
        self.workspace.add_backup("old".into(), &FileSet::of(Given::Folder, self.memory.keep_all(files)), "").unwrap()
    }

    pub fn read(&mut self, needed: impl Fn(&Workspace) -> Vec<Reading>) {
        while let readings @ [_, ..] = &needed(&self.workspace)[..] {
            readings.iter().for_each(|reading| self.workspace.learn(reading.run(&self.memory)));
        }
    }

    /// Of its first world.
    pub fn check_up(&mut self) -> WorldReport {
        self.read(reading::for_check_up);
        report_of(&self.workspace.patient(&self.workspace.files().catalog.worlds[0]))
    }

    /// Those of each trouble, the worst first.
    pub fn fixes(&mut self) -> Vec<Vec<Fix>> {
        self.read(reading::for_check_up);
        let patient = self.workspace.patient(&self.workspace.files().catalog.worlds[0]);
        patient.troubles().iter().map(|diagnosis| fixes::fixes(&patient, diagnosis)).collect()
    }

    pub fn fix_all(&mut self) -> Option<Operation> {
        self.read(reading::for_check_up);
        let patient = self.workspace.patient(&self.workspace.files().catalog.worlds[0]);
        fixes::fix_all(&patient, &patient.troubles())
    }

    /// `typed` answers the fix's question, if it has one.
    pub fn take(&mut self, Fix { mut operation, choices, offer, .. }: Fix, typed: &str) {
        if let (Operation::Mend { answer, .. }, Offer::WriteAnew | Offer::MoveElsewhere) = (&mut operation, offer) {
            *answer = Some(typed.into());
        }
        let pending = self.prepare_with(operation, choices).unwrap();
        self.commit(pending).unwrap();
    }

    pub fn prepare(&mut self, operation: Operation) -> Result<Pending, Error> {
        self.prepare_with(operation, Vec::new())
    }

    fn prepare_with(&mut self, operation: Operation, choices: Vec<Choice>) -> Result<Pending, Error> {
        self.read(|workspace| reading::needed(workspace, &operation));
        let agenda = jobs::agenda(&self.workspace, &Order { operation, choices, now: 1_800_000_000_000 })?;
        let mut results = Vec::new();
        for job in agenda.jobs {
            let done = job.run(&self.memory, Depth::Write, &mut ());
            let blobs = done.files.into_iter().filter(|file| file.changed).map(|file| self.memory.keep(file.bytes));
            results.push(Delivered { report: done.report, blobs: blobs.collect() });
        }
        Ok(Pending { heading: agenda.heading, results })
    }

    pub fn commit(&mut self, pending: Pending) -> Result<Vec<BlobId>, Error> {
        self.workspace.commit(pending.heading, pending.results)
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
        self.bytes_of(&self.workspace.files().files)
    }

    pub fn land(&self) -> Land {
        Land::read(&self.files(), "w/")
    }
}

pub fn overworld() -> Realm {
    Realm { world: "w/".into(), dimension: DimensionId::Overworld }
}

/// Between two chunks, both included.
pub fn chunks(from: Place, to: Place) -> Shape {
    Shape::Box { from: from.map(|axis| 16 * axis), to: to.map(|axis| 16 * axis) }
}

fn selection(shape: Shape) -> ChunkSelection {
    ChunkSelection { strokes: vec![Stroke::Add(shape)], ..ChunkSelection::default() }
}

pub fn trim(shape: Shape) -> Operation {
    Operation::Trim { realm: overworld(), selection: selection(shape) }
}

pub fn restore(shape: Shape, backup: BackupId) -> Operation {
    Operation::Restore { realm: overworld(), selection: selection(shape), backup }
}
