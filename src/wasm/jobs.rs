//! Runs the workspace's readings and jobs, on whichever worker is free.

use super::source::Items;
use super::{Reply, argument, progress, reply, seal, unseal};
use crate::analysis::space;
use crate::bytes::ByteOrder;
use crate::change::ops::job::Job;
use crate::change::run::{Depth, Observer};
use crate::change::workspace::reading::Reading;
use crate::change::write::Proposal;
use crate::formats::Region;
use crate::view::sectors::SectorCells;
use crate::view::summary::{self, Heavy, Summary};
use crate::view::{NamedBytes, Typed, plan};
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::inspection::Inspections;
use crate::world::layout::files::FileId;
use js_sys::Function;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

/// What is kept of a file that has been checked.
#[derive(Serialize, Tsify)]
pub(crate) struct Checked {
    summary: Summary,
    heavy: Vec<Heavy>,
    /// The file's facts as JSON, which the page passes on to the workspace.
    facts: String,
}

impl Checked {
    /// Sums up a checked region, with its records that are heavier than `floor`.
    pub(super) fn of(region: &Region, inspections: &Inspections, floor: usize) -> Result<Self, JsError> {
        let (summary, heavy) = (summary::of(region), summary::heaviest(region, floor));
        Ok(Self { summary, heavy, facts: seal(&FileFacts::of(region, inspections))? })
    }
}

/// A region of a result, which has passed its check.
#[derive(Serialize, Tsify)]
pub(crate) struct Verified {
    path: String,
    checked: Checked,
    /// Only where the plan is shown chunk by chunk.
    cells: Option<SectorCells>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct JobResult {
    /// The job's report as JSON, which the page passes on to the workspace.
    report: String,
    changes: bool,
    /// The files that differ from the input, in the report's order.
    files: Vec<NamedBytes>,
    regions: Vec<Verified>,
    removed: Vec<FileId>,
    /// The byte order of the console save that the files belong in.
    console: Option<ByteOrder>,
}

struct Watcher<'a> {
    progress: &'a mut dyn FnMut(usize, usize),
    /// A callback for the steps of a plan that is shown chunk by chunk.
    planned: Option<Function>,
    regions: Vec<Verified>,
}

impl Observer for Watcher<'_> {
    fn progress(&mut self, done: usize, total: usize) {
        (self.progress)(done, total);
    }

    fn proposed(&mut self, proposal: &Proposal, sources: &[Region], _backups: &[Region]) {
        if let Some((planned, first)) = self.planned.as_ref().zip(sources.first())
            && let Ok(steps) = reply(plan::steps(proposal, first))
        {
            let _ = planned.call1(&JsValue::NULL, &steps);
        }
    }

    fn verified(&mut self, result: &Region) {
        let cells = self.planned.as_ref().map(|_| SectorCells::of(result, &space::extents(result)));
        let checked = Checked::of(result, &Inspections::default(), 0).ok();
        self.regions.extend(checked.map(|checked| Verified { path: result.input.path.clone(), checked, cells }));
    }
}

#[wasm_bindgen(js_name = runJob, unchecked_return_type = "JobResult")]
pub fn run_job(
    job: &str,
    #[wasm_bindgen(unchecked_param_type = "Item[]")] items: JsValue,
    writes: bool,
    #[wasm_bindgen(unchecked_param_type = "((steps: StepView[]) => void) | undefined")] planned: Option<Function>,
    #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function,
) -> Reply {
    let mut watcher = Watcher { progress: &mut progress(report), planned, regions: Vec::new() };
    let depth = if writes { Depth::Write } else { Depth::Plan };
    let items = Items(argument(items)?);
    let done = unseal::<Job>(job)?.run(&items, depth, &mut watcher);
    let changed = done.files.into_iter().filter(|file| file.changed);
    reply(JobResult {
        report: seal(&done.report)?,
        removed: done.report.removed().map(|file| file.id).collect(),
        changes: done.report.outcome.is_ok_and(|planned| planned.changes_anything()),
        files: changed.map(|file| NamedBytes { path: file.path, bytes: Typed(file.bytes) }).collect(),
        regions: watcher.regions,
        console: items.0.iter().find_map(|item| item.console),
    })
}

/// The report of a job whose worker died.
#[wasm_bindgen(js_name = failedJob)]
pub fn failed_job(job: &str, reason: String) -> Result<String, JsError> {
    seal(&unseal::<Job>(job)?.report(Err(crate::Error::Unreadable(reason).into())))
}

#[wasm_bindgen(js_name = runReading)]
pub fn run_reading(
    reading: &str,
    #[wasm_bindgen(unchecked_param_type = "Item[]")] items: JsValue,
) -> Result<String, JsError> {
    seal(&unseal::<Reading>(reading)?.run(&Items(argument(items)?)))
}

/// The result of a reading whose worker died.
#[wasm_bindgen(js_name = failedReading)]
pub fn failed_reading(reading: &str, reason: String) -> Result<String, JsError> {
    seal(&unseal::<Reading>(reading)?.failed(reason))
}
