//! Questions about many files, and about files that are not kept open.

use super::source::Source;
use super::{Reply, argument, reply};
use crate::analysis::verify;
use crate::codec::Decoder;
use crate::model::Layer;
use crate::view::plan::{StepView, Tally};
use crate::world::catalog::{self, Catalog};
use crate::world::level::Level;
use crate::world::{locate, trim};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(unchecked_return_type = "Catalog")]
pub fn catalog(paths: Vec<String>, loose: bool) -> Reply {
    reply(Catalog::of(&paths, loose))
}

/// The positions of the paths that are worth unpacking.
#[wasm_bindgen(js_name = mayBePacked)]
pub fn may_be_packed(paths: Vec<String>, loose: bool) -> Vec<u32> {
    let worth = |path: &str| {
        !catalog::is_litter(path) && if loose { !catalog::is_region_like(path) } else { catalog::may_be_save(path) }
    };
    (0..).zip(&paths).filter(|(_, path)| worth(path)).map(|(position, _)| position).collect()
}

#[wasm_bindgen(unchecked_return_type = "Level | undefined")]
pub fn level(#[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue) -> Reply {
    reply(Level::read(argument::<Source>(source)?.read()?)?)
}

#[wasm_bindgen(unchecked_return_type = "Place[]")]
pub fn places(text: &str) -> Reply {
    reply(locate::locate(text))
}

#[wasm_bindgen]
pub fn unvisited(regions: &[i32], levels: &[u8], threshold: u8, margin: usize) -> Vec<u8> {
    trim::unvisited(regions, levels, threshold, margin)
}

#[wasm_bindgen]
pub fn release(data_version: i32) -> String {
    crate::chunk::release::release(data_version)
}

/// Words for steps that were added up over many plans.
#[wasm_bindgen(js_name = describeSteps, unchecked_return_type = "StepView[]")]
pub fn describe_steps(#[wasm_bindgen(unchecked_param_type = "Tally[]")] tallies: JsValue) -> Reply {
    reply(StepView::of_tallies(argument::<Vec<Tally>>(tallies)?))
}

/// A region's terrain as square RGBA. Verifying would decompress everything twice, so it is done
/// only where side files must be found.
#[wasm_bindgen(js_name = terrainOf)]
pub fn terrain_of(
    #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
    cut: Option<i32>,
) -> Result<Vec<u8>, JsError> {
    let mut region = verify::lay_out(argument::<Source>(source)?.read()?)?;
    let mut decoder = Decoder::default();
    if region.layout.records.iter().any(|record| record.external) {
        verify::all(&mut region, &mut decoder, &mut |_, _| {});
    }
    let terrain = region.layout.records.iter().filter(|record| record.layer == Layer::BLOCK);
    Ok(crate::render::draw(&region, terrain, cut, &mut decoder))
}
