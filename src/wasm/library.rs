//! What the npm package is built on: regions from bytes, without blobs or workers.

use super::{Reply, argument, reply};
use crate::api::plan::{self, Plan, RepairOptions};
use crate::view::{Typed, Uint8Array};
use crate::{Codec, Format, Input, Layer, Region, World};
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct RawInput(pub(super) Input);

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
        let known = Layer::named(layer);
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

#[derive(Deserialize, Tsify)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum RawRequest {
    Repair {
        #[serde(rename = "restoreDeleted")]
        restore_deleted: bool,
        #[serde(default, rename = "useNewerCopies")]
        use_newer_copies: Option<bool>,
        /// Unix milliseconds.
        now: i64,
    },
    Compact {
        #[serde(default)]
        codec: Option<Codec>,
    },
    Convert {
        to: Format,
        #[serde(default)]
        codec: Option<Codec>,
    },
}

impl RawRequest {
    fn plan<'a>(self, sources: &[&'a Region], backups: &[&'a Region]) -> Result<Plan<'a>, JsError> {
        let first = *sources.first().ok_or_else(|| JsError::new("No file was given."))?;
        Ok(match self {
            Self::Compact { codec } => plan::compact(first, codec),
            Self::Convert { to, codec } => Plan::convert(sources, to, codec),
            Self::Repair { restore_deleted, use_newer_copies, now } => {
                let options = backups.iter().copied().fold(RepairOptions::default().now(now), RepairOptions::backup);
                let options = use_newer_copies.into_iter().fold(options, RepairOptions::use_newer_copies);
                plan::repair(first, &if restore_deleted { options.restore_deleted() } else { options })
            }
        }?)
    }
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
    pub fn run(&self, #[wasm_bindgen(unchecked_param_type = "RawRequest")] request: JsValue, apply: bool) -> Reply {
        let [sources, backups] =
            [&self.sources, &self.backups].map(|regions| regions.iter().map(Rc::as_ref).collect::<Vec<_>>());
        let plan = argument::<RawRequest>(request)?.plan(&sources, &backups)?;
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

/// The reports of the worlds among `paths`, as JSON. `read` gives a file's bytes, or throws.
#[wasm_bindgen(js_name = checkWorlds)]
pub fn check_worlds(
    paths: Vec<String>,
    #[wasm_bindgen(unchecked_param_type = "(path: string) => Uint8Array")] read: &js_sys::Function,
) -> Result<String, JsError> {
    let read = |path: &str| match read.call1(&JsValue::NULL, &path.into()) {
        Ok(bytes) => Ok(js_sys::Uint8Array::new(&bytes).to_vec()),
        Err(thrown) => {
            let message = thrown.dyn_ref::<js_sys::Error>().map(|error| String::from(error.message()));
            Err(std::io::Error::other(message.unwrap_or("It could not be read.".into())))
        }
    };
    Ok(serde_json::to_string(&Vec::from_iter(World::find(paths).iter().map(|world| world.check(read))))?)
}
