//! Packs the working copy for its download.

use super::argument;
use super::source::Item;
use crate::formats::zip_writer::ZipWriter;
use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct Zip(ZipWriter);

#[wasm_bindgen]
impl Zip {
    #[wasm_bindgen(constructor)]
    pub fn new(now: f64) -> Self {
        Self(ZipWriter::new(now as i64))
    }

    /// Adds a file, or a folder if the path ends with a slash. Gives `part` the next parts of the archive.
    pub fn add(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue,
        #[wasm_bindgen(unchecked_param_type = "(part: Uint8Array) => void")] part: &Function,
    ) -> Result<(), JsError> {
        let item: Item = argument(item)?;
        let mut emit = |bytes: Vec<u8>| drop(part.call1(&JsValue::NULL, &Uint8Array::from(&bytes[..])));
        let added = match item.path.ends_with('/') {
            true => self.0.add_folder(&item.path, item.attributes()).map(&mut emit),
            false => item
                .stream()
                .map_err(Into::into)
                .and_then(|mut bytes| self.0.add_stream(&item.path, item.attributes(), &mut bytes, &mut emit)),
        };
        added.map_err(|error| JsError::new(&format!("{}: {error}", item.path)))
    }

    /// Returns the last part.
    pub fn finish(self) -> Result<Vec<u8>, JsError> {
        Ok(self.0.finish()?)
    }
}
