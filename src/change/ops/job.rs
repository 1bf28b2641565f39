//! One job: an operation's work on the files that it must take together. It is plain data, so any worker can run it.

use super::Operation;
use super::backup_file::BackupFile;
use crate::analysis::verify;
use crate::change::notices::steps::Choice;
use crate::change::write::paths::Naming;
use crate::formats::Region;
use crate::model::area::Mask;
use crate::model::{Input, Refusal, name};
use crate::world::layout::files::{BlobId, Bundle, Store, StoredFile};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Job {
    /// The short path of its first file.
    pub name: String,
    /// The operation, narrowed to this job's files.
    pub operation: Operation,
    pub sources: Vec<Bundle>,
    /// The paths of region files that do not exist yet. They follow the others among the open sources.
    pub absent: Vec<String>,
    /// Files that are read as bytes, whatever they hold.
    pub documents: Vec<StoredFile>,
    pub backup_files: Vec<BackupFile>,
    /// The world's `level.dat`, where numbered blocks need their names.
    pub level: Option<StoredFile>,
    /// The chunks that the job applies to.
    pub area: Mask,
    /// The job is one of many, so the user does not review its plan chunk by chunk.
    pub is_bulk: bool,
    pub must_be_lossless: bool,
    /// Why the job is refused, if that is known before any file is read.
    pub refusal: Option<Refusal>,
    pub choices: Vec<Choice>,
    /// Unix milliseconds.
    pub now: i64,
    pub naming: Naming,
}

impl Job {
    /// The files that the job may change.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &StoredFile> {
        self.sources.iter().flat_map(Bundle::files).chain(&self.documents)
    }

    /// Every blob that the job may read.
    pub(crate) fn blobs(&self) -> Vec<BlobId> {
        let backups = self.backup_files.iter().flat_map(|backup_file| backup_file.bundle.files());
        self.inputs().chain(backups).chain(&self.level).map(|file| file.blob).collect()
    }
}

pub(crate) struct OpenFiles<'a> {
    pub sources: Vec<Region>,
    pub backups: Vec<Region>,
    pub documents: Vec<Input>,
    pub store: &'a dyn Store,
}

impl<'a> OpenFiles<'a> {
    pub(crate) fn of(job: &Job, store: &'a dyn Store) -> Result<Self, Refusal> {
        job.refusal.clone().map_or(Ok(()), Err)?;
        let registry = Arc::new(crate::world::facts::documents::registry_in(job.level.as_ref(), store));
        let open = |input: Input| verify::open(Input { registry: registry.clone(), ..input });
        let existing = job.sources.iter().map(|bundle| bundle.read(store).and_then(open));
        // Nothing in an empty file says that it is a console's, so the backup that will fill it must.
        let sample =
            job.backup_files.first().filter(|_| job.absent.iter().any(|path| name::has_extension(path, "mcr")));
        let console = sample.and_then(|backup| verify::lay_out(backup.bundle.read(store).ok()?).ok()?.input.console);
        let absent =
            job.absent.iter().map(|path| open(Input { console, ..Input::new(path, Vec::new()).whole_folder() }));
        let sources = existing.chain(absent).collect::<Result<Vec<_>, _>>()?;
        let documents = job.documents.iter().map(|file| Ok(Input { registry: registry.clone(), ..file.read(store)? }));
        let documents = documents.collect::<Result<_, Refusal>>()?;
        let backups = job.operation.op().open_backups(job, &sources, store)?;
        Ok(Self { sources, backups, documents, store })
    }

    pub(super) fn regions(&self) -> Vec<&Region> {
        self.sources.iter().collect()
    }
}
