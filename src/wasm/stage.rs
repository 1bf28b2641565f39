//! The 3D view's models, which live in a worker of their own.

use super::document::OpenFile;
use super::source::Source;
use super::{Reply, argument, reply};
use crate::Format;
use crate::game::schematic::Schematic;
use crate::view::stage::{self, Plot};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = limitedPlot, unchecked_return_type = "Plot")]
pub fn limited_plot(#[wasm_bindgen(unchecked_param_type = "Plot")] plot: JsValue) -> Reply {
    reply(argument::<Plot>(plot)?.limited())
}

#[wasm_bindgen]
impl OpenFile {
    #[wasm_bindgen(js_name = isSchematic)]
    pub fn is_schematic(&self) -> bool {
        let file = self.region.layout.records.first().filter(|_| self.region.layout.format == Format::Nbt);
        file.and_then(|record| self.region.tree(record)).is_some_and(|tree| Schematic::of(&tree).is_some())
    }
}

#[wasm_bindgen]
#[derive(Default)]
pub struct Stage(stage::Stage);

#[wasm_bindgen]
impl Stage {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a file's blocks to the first model, or to the second.
    #[wasm_bindgen(js_name = loadModel)]
    pub fn load_model(
        &mut self,
        is_second: bool,
        #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
        #[wasm_bindgen(unchecked_param_type = "Take")] take: JsValue,
    ) -> Result<(), JsError> {
        Ok(self.0.load(is_second, argument::<Source>(source)?.read()?, &argument(take)?)?)
    }

    #[wasm_bindgen(js_name = finishModels, unchecked_return_type = "StageView")]
    pub fn finish_models(
        &mut self,
        sides: usize,
        #[wasm_bindgen(unchecked_param_type = "[x: number, y: number | undefined, z: number] | undefined")]
        focus: JsValue,
    ) -> Reply {
        reply(self.0.finish(sides, argument(focus)?))
    }

    /// `columns` are pairs of x and z.
    #[wasm_bindgen(unchecked_return_type = "Meshes")]
    pub fn meshes(&self, side: usize, columns: &[i32], cut: Option<i32>, earlier_bytes: usize) -> Reply {
        reply(self.0.meshes(side, columns, cut, earlier_bytes))
    }

    #[wasm_bindgen(unchecked_return_type = "RayHitView | undefined")]
    pub fn strike(
        &self,
        side: usize,
        #[wasm_bindgen(unchecked_param_type = "[origin: number[], direction: number[]]")] ray: JsValue,
        cut: Option<i32>,
    ) -> Reply {
        let (origin, direction) = argument(ray)?;
        reply(self.0.strike(side, origin, direction, cut))
    }
}
