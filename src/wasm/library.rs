//! What the npm package is built on: regions from bytes, without blobs or workers.

use super::{Reply, argument, reply};
use crate::view::plan::PlanRequest;
use crate::view::{Typed, Uint8Array};
use crate::{Input, Layer, Region};
use serde::Serialize;
use std::rc::Rc;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct RawInput(Input);

#[wasm_bindgen]
impl RawInput {
    #[wasm_bindgen(constructor)]
    pub fn new(path: &str, bytes: Vec<u8>, whole_folder: bool) -> Self {
        Self(Input { whole_folder, ..Input::new(path, bytes) })
    }

    #[wasm_bindgen(js_name = withSideFile)]
    pub fn with_side_file(self, name: &str, bytes: Vec<u8>) -> Self {
        Self(self.0.side_file(name, bytes))
    }

    pub fn open(self) -> Result<RawRegion, JsError> {
        Ok(RawRegion(Rc::new(Region::open(self.0)?)))
    }
}

#[wasm_bindgen]
pub struct RawRegion(pub(super) Rc<Region>);

#[wasm_bindgen]
impl RawRegion {
    pub fn report(&self) -> String {
        self.0.report().to_json()
    }

    pub fn verdict(&self) -> String {
        self.0.verdict()
    }

    pub fn read(&self, layer: &str, x: u32, y: u32, z: u32) -> Result<Option<Vec<u8>>, JsError> {
        let known = (0..=u8::MAX).map(Layer).find(|known| known.to_string() == layer);
        Ok(self.0.read(known.ok_or_else(|| JsError::new(&format!("There is no layer \"{layer}\".")))?, x, y, z)?)
    }
}

#[derive(Serialize, Tsify)]
pub(crate) struct RawFile {
    path: String,
    bytes: Uint8Array,
    changed: bool,
}

#[derive(Serialize, Tsify)]
pub(crate) struct RawOutcome {
    steps: Vec<String>,
    losses: Vec<String>,
    warnings: Vec<String>,
    files: Vec<RawFile>,
    remove: Vec<String>,
}

/// The regions that one plan is about.
#[wasm_bindgen]
#[derive(Default)]
pub struct RawPlanner {
    sources: Vec<Rc<Region>>,
    backups: Vec<Rc<Region>>,
}

#[wasm_bindgen]
impl RawPlanner {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    pub fn add(&mut self, region: &RawRegion, is_backup: bool) {
        if is_backup { &mut self.backups } else { &mut self.sources }.push(region.0.clone());
    }

    /// Without `apply`, there are no files.
    #[wasm_bindgen(unchecked_return_type = "RawOutcome")]
    pub fn run(&self, #[wasm_bindgen(unchecked_param_type = "PlanRequest")] request: JsValue, apply: bool) -> Reply {
        let [sources, backups] =
            [&self.sources, &self.backups].map(|regions| regions.iter().map(Rc::as_ref).collect::<Vec<_>>());
        let plan = argument::<PlanRequest>(request)?.plan(&sources, &backups, &mut |_, _| {})?;
        let output = apply.then(|| plan.apply()).transpose()?.unwrap_or_default();
        let files = output.files.into_iter().map(|file| RawFile {
            path: file.path,
            bytes: Typed(file.bytes),
            changed: file.changed,
        });
        reply(RawOutcome {
            steps: plan.steps(),
            losses: plan.losses().to_vec(),
            warnings: plan.warnings().to_vec(),
            files: files.collect(),
            remove: output.remove,
        })
    }
}
