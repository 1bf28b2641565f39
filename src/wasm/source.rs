//! Reads the browser's files straight into the core's memory.

use super::{Reply, argument, reply};
use crate::bytes::Order;
use crate::formats::check_size;
use crate::{Error, Input, Region};
use serde::{Deserialize, Serialize};
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};

/// Reading in slices keeps the browser from holding a second copy of a large file.
const SLICE: usize = 16 << 20;

#[derive(Serialize, Deserialize, Tsify)]
pub(crate) struct Item {
    path: String,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    blob: Blob,
    /// The byte order of the console save that it came out of.
    #[serde(default)]
    console: Option<Order>,
}

/// A file to open, with its side files.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Source {
    item: Item,
    sides: Vec<Item>,
    whole_folder: bool,
}

fn read_into(blob: &Blob, start: u64, buffer: &mut [u8]) -> Result<(), Error> {
    let gone =
        || Error::Unreadable("The browser could not read the file. If it was moved or changed, add it again.".into());
    let reader = FileReaderSync::new().map_err(|_| gone())?;
    for (part, start) in buffer.chunks_mut(SLICE).zip((start..).step_by(SLICE)) {
        let slice = blob.slice_with_f64_and_f64(start as f64, start as f64 + part.len() as f64).map_err(|_| gone())?;
        let bytes = js_sys::Uint8Array::new(&reader.read_as_array_buffer(&slice).map_err(|_| gone())?.into());
        if bytes.length() as usize != part.len() {
            return Err(gone());
        }
        bytes.copy_to(part);
    }
    Ok(())
}

impl Item {
    fn read(&self) -> Result<Vec<u8>, Error> {
        check_size(self.blob.size() as u64)?;
        let mut bytes = vec![0; self.blob.size() as usize];
        read_into(&self.blob, 0, &mut bytes)?;
        Ok(bytes)
    }
}

impl Source {
    pub(super) fn path(&self) -> &str {
        &self.item.path
    }

    pub(super) fn open(&self) -> Result<Region, Error> {
        Region::open(self.read()?)
    }

    pub(super) fn read(&self) -> Result<Input, Error> {
        let mut input = Input::new(&self.item.path, self.item.read()?);
        (input.whole_folder, input.console) = (self.whole_folder, self.item.console);
        self.sides.iter().try_fold(input, |input, side| Ok(input.side_file(&side.path, side.read()?)))
    }
}

/// The files inside a console save, or nothing for any other file.
#[wasm_bindgen(unchecked_return_type = "Item[] | undefined")]
pub fn unpack(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    let files = Input::new(&item.path, item.read()?).unpack_save()?;
    let to_item = |Input { path, bytes, console, .. }| {
        let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(&bytes[..]));
        let blob = Blob::new_with_u8_array_sequence(&parts)
            .map_err(|_| JsError::new("The browser has no room for the unpacked save."))?;
        Ok(Item { path, blob, console })
    };
    reply(files.map(|files| files.into_iter().map(to_item).collect::<Result<Vec<_>, JsError>>()).transpose()?)
}
