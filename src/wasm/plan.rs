//! Planning, applying, and packing the result.

use super::source::Source;
use super::{Reply, argument, progress, reply};
use crate::Region;
use crate::formats::zip_writer::ZipWriter;
use crate::view::plan::{PlanRequest, PlanView, ResultView};
use js_sys::Function;
use wasm_bindgen::prelude::*;

pub(super) fn open_all(sources: JsValue) -> Result<Vec<Region>, JsError> {
    let sources: Vec<Source> = argument(sources)?;
    sources
        .iter()
        .map(|source| source.open().map_err(|error| JsError::new(&format!("{}: {error}", source.path()))))
        .collect()
}

/// Shows the plan through `planned`, and applies it if that returns true and nothing blocks it.
#[wasm_bindgen(js_name = carryOut, unchecked_return_type = "ResultView | undefined")]
pub fn carry_out(
    #[wasm_bindgen(unchecked_param_type = "PlanRequest")] request: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Source[]")] sources: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Source[]")] backups: JsValue,
    #[wasm_bindgen(unchecked_param_type = "(plan: PlanView) => boolean")] planned: &Function,
    #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function,
) -> Reply {
    let (sources, backups) = (open_all(sources)?, open_all(backups)?);
    let plan = argument::<PlanRequest>(request)?.plan(
        &Vec::from_iter(&sources),
        &Vec::from_iter(&backups),
        &mut progress(report),
    )?;
    let wanted = planned.call1(&JsValue::NULL, &reply(PlanView::of(&plan, &sources[0]))?);
    if plan.proposal.awaits_side_file || !wanted.is_ok_and(|wanted| wanted.is_truthy()) {
        return Ok(JsValue::UNDEFINED);
    }
    reply(ResultView::of(&plan, &sources, &mut progress(report))?)
}

/// Each call returns the next part of the archive.
#[wasm_bindgen]
pub struct Zip(ZipWriter);

#[wasm_bindgen]
impl Zip {
    #[wasm_bindgen(constructor)]
    pub fn new(now: f64) -> Self {
        Self(ZipWriter::new(now as i64))
    }

    pub fn add(&mut self, path: &str, bytes: &[u8]) -> Result<Vec<u8>, JsError> {
        Ok(self.0.add(path, bytes)?)
    }

    pub fn finish(self) -> Result<Vec<u8>, JsError> {
        Ok(self.0.finish()?)
    }
}
