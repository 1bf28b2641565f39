//! The page's workspaces. They live in one worker, which reads no file and is never cancelled.

use super::{Reply, argument, reply, seal, unseal};
use crate::change::history::{self, Delivered, History};
use crate::change::ops::{Operation, Order};
use crate::change::summary::ChangeSummary;
use crate::change::workspace::reading::{self, Learned, Reading};
use crate::change::workspace::{Workspace, download};
use crate::text::world::Scan;
use crate::view::check_up::CheckUpView;
use crate::view::plan::ChangeSummaryView;
use crate::view::workspace as view;
use crate::world::backup::BackupId;
use crate::world::backup::pairing::Pairing;
use crate::world::check::verdict::WorldStatus;
use crate::world::explore::directory::Directory;
use crate::world::layout::files::{BlobId, DimensionRef, FileId, FileSet};
use crate::world::logs::Lead;
use crate::world::logs::causes::Cause;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

/// A reading or a job for another worker, with the blobs that it may read.
#[derive(Serialize, Tsify)]
pub(crate) struct WorkItem {
    work: String,
    blobs: Vec<BlobId>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct JobListView {
    heading: String,
    jobs: Vec<WorkItem>,
}

/// What the page is about to ask for.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Need {
    Operation(Operation),
    Selecting(DimensionRef),
    Backups,
    /// The NBT files of every world.
    Documents,
    /// A log's leads, as `readLog` gave them.
    Leads(String),
}

/// A file that the page has checked: its facts, or why it cannot be opened.
#[derive(Deserialize, Tsify)]
pub(crate) struct Scanned {
    blobs: Vec<BlobId>,
    #[serde(default)]
    facts: Option<String>,
    #[serde(default)]
    error: Option<String>,
    /// The error is that of a worker which died, and says nothing about the file.
    #[serde(default, rename = "hasDied")]
    has_died: Option<bool>,
}

/// A job's report, and the blobs that hold the files that it wrote.
#[derive(Deserialize, Tsify)]
pub(crate) struct Delivery {
    report: String,
    blobs: Vec<BlobId>,
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Workspaces(BTreeMap<u32, History>);

impl Workspaces {
    fn at(&mut self, id: u32) -> Result<&mut Workspace, JsError> {
        Ok(&mut self.history(id)?.workspace)
    }

    fn history(&mut self, id: u32) -> Result<&mut History, JsError> {
        self.0.get_mut(&id).ok_or_else(|| JsError::new("These files have been closed. Open them again."))
    }
}

#[wasm_bindgen]
impl Workspaces {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts a workspace, or adds to the one with this id.
    #[wasm_bindgen(js_name = addFiles)]
    pub fn add_files(
        &mut self,
        id: u32,
        #[wasm_bindgen(unchecked_param_type = "Given")] given: JsValue,
        #[wasm_bindgen(unchecked_param_type = "GivenFile[]")] files: JsValue,
    ) -> Result<(), JsError> {
        let given = argument(given)?;
        self.0
            .entry(id)
            .or_insert_with(|| History::of(Workspace::new(given, Vec::new())))
            .workspace
            .add(argument(files)?);
        Ok(())
    }

    /// Returns the blobs that are free now, or nothing if the files are no side files of the world.
    #[wasm_bindgen(js_name = adoptSideFiles, unchecked_return_type = "BlobId[] | undefined")]
    pub fn adopt_side_files(
        &mut self,
        id: u32,
        world: &str,
        open: Option<u32>,
        #[wasm_bindgen(unchecked_param_type = "GivenFile[]")] files: JsValue,
    ) -> Reply {
        reply(self.history(id)?.add_side_files(world, open.map(FileId), argument(files)?)?)
    }

    /// Says what the folder or archive holds besides the files.
    #[wasm_bindgen(js_name = addOmissions)]
    pub fn add_omissions(
        &mut self,
        id: u32,
        #[wasm_bindgen(unchecked_param_type = "Omission[]")] omissions: JsValue,
    ) -> Result<(), JsError> {
        self.at(id)?.add_omissions(argument(omissions)?);
        Ok(())
    }

    /// Lets the files that could not be checked be tried again.
    #[wasm_bindgen(js_name = forgetFailures)]
    pub fn forget_failures(&mut self, id: u32) -> Result<(), JsError> {
        self.at(id).map(|workspace| workspace.knowledge.failures.clear())
    }

    /// The check-up of the `level.dat`s and players that were given by themselves.
    #[wasm_bindgen(js_name = loneCheckUp, unchecked_return_type = "CheckUpView | undefined")]
    pub fn lone_check_up(&mut self, id: u32) -> Reply {
        let workspace = self.at(id)?;
        let context = workspace.files().catalog.lone_documents.as_ref().map(|world| workspace.context(world));
        reply(context.map(|context| CheckUpView::of(&context, &WorldStatus::of(&context))))
    }

    #[wasm_bindgen(js_name = closeWorkspace)]
    pub fn close_workspace(&mut self, id: u32) {
        self.0.remove(&id);
    }

    #[wasm_bindgen(unchecked_return_type = "Snapshot")]
    pub fn snapshot(&mut self, id: u32) -> Reply {
        reply(view::snapshot(self.history(id)?))
    }

    #[wasm_bindgen(js_name = noteScanned)]
    pub fn note_scanned(
        &mut self,
        id: u32,
        #[wasm_bindgen(unchecked_param_type = "Scanned[]")] files: JsValue,
    ) -> Result<(), JsError> {
        for Scanned { blobs, facts, error, has_died } in argument::<Vec<Scanned>>(files)? {
            if let Some(&blob) = blobs.first().filter(|_| has_died == Some(true)) {
                self.at(id)?.learn(Learned::Failure(blob, error.unwrap_or_default()));
                continue;
            }
            let checkup = facts.as_deref().map(unseal).transpose()?.ok_or(error.unwrap_or_default());
            self.at(id)?.learn(Learned::Checkup(blobs, Box::new(checkup)));
        }
        Ok(())
    }

    #[wasm_bindgen(unchecked_return_type = "WorldStatusView[]")]
    pub fn statuses(&mut self, id: u32, is_scanning: bool) -> Reply {
        reply(view::statuses(self.at(id)?, if is_scanning { Scan::Running } else { Scan::Stopped }))
    }

    /// Takes the results of the last round of readings, and returns the next round.
    #[wasm_bindgen(unchecked_return_type = "WorkItem[]")]
    pub fn readings(
        &mut self,
        id: u32,
        #[wasm_bindgen(unchecked_param_type = "Need")] need: JsValue,
        learned: Vec<String>,
    ) -> Reply {
        let workspace = self.at(id)?;
        for learned in learned {
            workspace.learn(unseal(&learned)?);
        }
        let readings = match argument(need)? {
            Need::Operation(operation) => operation.op().readings(workspace),
            Need::Selecting(dimension_ref) => reading::for_selecting(workspace, &dimension_ref),
            Need::Documents => reading::for_documents(workspace),
            Need::Leads(leads) => reading::for_leads(workspace, &unseal::<Vec<Lead>>(&leads)?),
            Need::Backups => reading::for_backups(workspace),
        };
        let work_item = |reading: &Reading| Ok(WorkItem { work: seal(reading)?, blobs: reading.blobs() });
        reply(readings.iter().map(work_item).collect::<Result<Vec<_>, JsError>>()?)
    }

    /// The files that tell of a world's players and places.
    #[wasm_bindgen(unchecked_return_type = "WorkItem")]
    pub fn directory(&mut self, id: u32, world: &str) -> Reply {
        let files = self.at(id)?.files();
        let directory = Directory::of(files, files.world(world)?);
        reply(WorkItem { work: seal(&directory)?, blobs: directory.blobs() })
    }

    #[wasm_bindgen(unchecked_return_type = "LeadView[]")]
    pub fn leads(&mut self, id: u32, leads: &str) -> Reply {
        reply(crate::view::leads::leads(self.at(id)?, &unseal::<Vec<Lead>>(leads)?))
    }

    #[wasm_bindgen(unchecked_return_type = "CauseView[]")]
    pub fn causes(&mut self, id: u32, causes: &str) -> Reply {
        reply(crate::view::leads::causes(self.at(id)?, &unseal::<Vec<Cause>>(causes)?))
    }

    #[wasm_bindgen(js_name = jobList, unchecked_return_type = "JobListView")]
    pub fn job_list(&mut self, id: u32, #[wasm_bindgen(unchecked_param_type = "Order")] order: JsValue) -> Reply {
        let job_list = argument::<Order>(order)?.split(self.at(id)?)?;
        let work_items = job_list.jobs.iter().map(|job| Ok(WorkItem { work: seal(job)?, blobs: job.blobs() }));
        reply(JobListView { heading: seal(&job_list.heading)?, jobs: work_items.collect::<Result<_, JsError>>()? })
    }

    #[wasm_bindgen(unchecked_return_type = "ChangeSummaryView")]
    pub fn summary(&mut self, id: u32, heading: &str, reports: Vec<String>) -> Reply {
        let workspace = self.at(id)?;
        let reports = reports.iter().map(|report| unseal(report).map(|report| history::admit(workspace, report)));
        reply(ChangeSummaryView::of(&ChangeSummary::of(unseal(heading)?, reports.collect::<Result<_, _>>()?)))
    }

    /// Returns the blobs that are free now.
    #[wasm_bindgen(unchecked_return_type = "BlobId[]")]
    pub fn commit(
        &mut self,
        id: u32,
        heading: &str,
        #[wasm_bindgen(unchecked_param_type = "Delivery[]")] results: JsValue,
    ) -> Reply {
        let delivered = |Delivery { report, blobs }| Ok(Delivered { report: unseal(&report)?, blobs });
        let results = argument::<Vec<Delivery>>(results)?.into_iter().map(delivered).collect::<Result<_, JsError>>()?;
        reply(self.history(id)?.commit(unseal(heading)?, results)?)
    }

    /// Undoes or redoes, until this many changes are in force.
    #[wasm_bindgen(js_name = moveTo)]
    pub fn move_to(&mut self, id: u32, cursor: usize) -> Result<(), JsError> {
        self.at(id).map(|workspace| workspace.move_to(cursor))
    }

    /// What each change in force did and lost.
    #[wasm_bindgen(unchecked_return_type = "ChangeSummaryView[]")]
    pub fn statement(&mut self, id: u32) -> Reply {
        let History { workspace, summaries } = self.history(id)?;
        reply(Vec::from_iter(summaries[..workspace.cursor()].iter().map(ChangeSummaryView::of)))
    }

    #[wasm_bindgen(js_name = downloadList, unchecked_return_type = "DownloadList")]
    pub fn download_list(
        &mut self,
        id: u32,
        #[wasm_bindgen(unchecked_param_type = "Portion")] portion: JsValue,
    ) -> Reply {
        reply(download::download_list(self.at(id)?, argument(portion)?))
    }

    /// What does not reach a download under its own name, in words.
    #[wasm_bindgen(js_name = leftOut)]
    pub fn left_out(&mut self, id: u32) -> Result<Vec<String>, JsError> {
        Ok(self.at(id)?.files().omissions.iter().map(crate::text::files::omission_with_path).collect())
    }

    /// Adds a backup. `home` is the folder of the dimension that files without a folder are from.
    #[wasm_bindgen(js_name = addBackup)]
    pub fn add_backup(
        &mut self,
        id: u32,
        name: String,
        #[wasm_bindgen(unchecked_param_type = "Given")] given: JsValue,
        #[wasm_bindgen(unchecked_param_type = "GivenFile[]")] files: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Omission[]")] omissions: JsValue,
        home: &str,
    ) -> Result<u32, JsError> {
        let files = FileSet { omissions: argument(omissions)?, ..FileSet::of(argument(given)?, argument(files)?) };
        Ok(self.at(id)?.add_backup(name, &files, home)?.0)
    }

    /// Throws the reason if a backup is not of a world.
    #[wasm_bindgen(js_name = requireSameWorld)]
    pub fn require_same_world(&mut self, id: u32, backup: u32, world: &str) -> Result<(), JsError> {
        let workspace = self.at(id)?;
        let pairing = Pairing::new(workspace.files(), workspace.backup(BackupId(backup))?);
        Ok(pairing.require_same_world(&workspace.knowledge, world)?)
    }

    #[wasm_bindgen(js_name = removeBackup)]
    pub fn remove_backup(&mut self, id: u32, backup: u32) -> Result<(), JsError> {
        self.at(id).map(|workspace| workspace.remove_backup(BackupId(backup)))
    }

    #[wasm_bindgen(unchecked_return_type = "BackupView[]")]
    pub fn backups(&mut self, id: u32) -> Reply {
        reply(view::backups(self.at(id)?))
    }

    /// What a backup has for one file.
    #[wasm_bindgen(js_name = backedUp, unchecked_return_type = "Bundle[]")]
    pub fn backed_up(&mut self, id: u32, backup: u32, file: u32) -> Reply {
        let workspace = self.at(id)?;
        let pairing = Pairing::new(workspace.files(), workspace.backup(BackupId(backup))?);
        reply(pairing.counterparts_of(workspace.files().find(FileId(file))?)?)
    }

    #[wasm_bindgen(unchecked_return_type = "PairView[]")]
    pub fn pairs(&mut self, id: u32, backup: u32, world: &str) -> Reply {
        reply(view::pairs(self.at(id)?, world, BackupId(backup))?)
    }

    #[wasm_bindgen(unchecked_return_type = "SelectionView")]
    pub fn select(
        &mut self,
        id: u32,
        #[wasm_bindgen(unchecked_param_type = "DimensionRef")] dimension_ref: JsValue,
        #[wasm_bindgen(unchecked_param_type = "ChunkSelection")] selection: JsValue,
    ) -> Reply {
        reply(view::selection(self.at(id)?, &argument(dimension_ref)?, &argument(selection)?))
    }
}
