//! Questions about many files, and about files that are not kept open.

use super::{Reply, reply};
use crate::model::area::Shape;
use crate::world::layout::{catalog, paths};
use crate::world::logs::locate;
use wasm_bindgen::prelude::*;

/// The positions of the paths that are worth unpacking.
#[wasm_bindgen(js_name = mayBePacked)]
pub fn may_be_packed(paths: Vec<String>, loose: bool) -> Vec<u32> {
    let worth = |path: &str| {
        !catalog::is_litter(path) && if loose { !catalog::is_region_like(path) } else { catalog::may_be_save(path) }
    };
    (0..).zip(&paths).filter(|(_, path)| worth(path)).map(|(position, _)| position).collect()
}

/// Whether folders of these names are the parts of one world, such as `region` and `entities`.
#[wasm_bindgen(js_name = arePartsOfAWorld)]
pub fn are_parts_of_a_world(folders: Vec<String>) -> bool {
    folders.iter().any(|folder| paths::is_part_of_a_world(folder))
}

#[wasm_bindgen(unchecked_return_type = "LogPlace[]")]
pub fn places(text: &str) -> Reply {
    reply(locate::locate(text))
}

#[wasm_bindgen(js_name = parseBox, unchecked_return_type = "Shape")]
pub fn parse_box(text: &str) -> Reply {
    reply(Shape::parse_box(text)?)
}

#[wasm_bindgen(js_name = parseCircle, unchecked_return_type = "Shape")]
pub fn parse_circle(text: &str) -> Reply {
    reply(Shape::parse_circle(text)?)
}

#[wasm_bindgen]
pub fn release(data_version: i32) -> String {
    crate::game::release::release(data_version)
}
