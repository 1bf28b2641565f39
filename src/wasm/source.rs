//! Reads the browser's files straight into the core's memory.

use super::{Reply, argument, reply};
use crate::bytes::Order;
use crate::formats::check_size;
use crate::formats::zip_reader::{self, Packed};
use crate::{Error, Input, Region};
use rawzip::ReaderAt;
use serde::{Deserialize, Serialize};
use std::io;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};

/// Reading in slices keeps the browser from holding a second copy of a large file.
const SLICE: usize = 16 << 20;

#[derive(Serialize, Deserialize, Tsify)]
pub(crate) struct Item {
    path: String,
    /// The file, or the zip that holds it.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    blob: Blob,
    #[serde(default)]
    packed: Option<Packed>,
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

struct BlobReader<'a>(&'a Blob);

impl ReaderAt for BlobReader<'_> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let read = || {
            let slice = self.0.slice_with_f64_and_f64(offset as f64, offset as f64 + buffer.len().min(SLICE) as f64)?;
            FileReaderSync::new()?.read_as_array_buffer(&slice)
        };
        let gone =
            |_| io::Error::other("the browser could not read the file; if it was moved or changed, add it again");
        let bytes = js_sys::Uint8Array::new(&read().map_err(gone)?.into());
        bytes.copy_to(&mut buffer[..bytes.length() as usize]);
        Ok(bytes.length() as usize)
    }
}

impl Item {
    fn read(&self) -> Result<Vec<u8>, Error> {
        if let Some(packed) = self.packed {
            return packed.read(BlobReader(&self.blob));
        }
        check_size(self.blob.size() as u64)?;
        let mut bytes = vec![0; self.blob.size() as usize];
        BlobReader(&self.blob)
            .read_exact_at(&mut bytes, 0)
            .map_err(|error| Error::Unreadable(format!("Reading failed: {error}.")))?;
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
        for side in &self.sides {
            let bytes = side.read()?;
            check_size((input.total_bytes() + bytes.len()) as u64)?;
            input = input.side_file(&side.path, bytes);
        }
        Ok(input)
    }
}

fn blob_of(bytes: &[u8]) -> Result<Blob, JsError> {
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    Blob::new_with_u8_array_sequence(&parts).map_err(|_| JsError::new("The browser has no room for the unpacked file."))
}

/// The entries of a zip, or nothing for any other file. No entry is read yet.
#[wasm_bindgen(js_name = listZip, unchecked_return_type = "Item[] | undefined")]
pub fn list_zip(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    let blob = if item.packed.is_some() { blob_of(&item.read()?)? } else { item.blob };
    let mut start = [0; 4];
    if BlobReader(&blob).read_exact_at(&mut start, 0).is_err() || !zip_reader::has_signature(&start) {
        return Ok(JsValue::UNDEFINED);
    }
    let entries = zip_reader::list(BlobReader(&blob), blob.size() as u64)?.into_iter();
    reply(
        entries
            .map(|(path, packed)| Item { path, blob: blob.clone(), packed: Some(packed), console: None })
            .collect::<Vec<_>>(),
    )
}

/// The files inside a console save, or nothing for any other file.
#[wasm_bindgen(js_name = unpackSave, unchecked_return_type = "Item[] | undefined")]
pub fn unpack_save(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    let files = Input::new(&item.path, item.read()?).unpack_save()?;
    let to_item = |Input { path, bytes, console, .. }| Ok(Item { path, blob: blob_of(&bytes)?, packed: None, console });
    reply(files.map(|files| files.into_iter().map(to_item).collect::<Result<Vec<_>, JsError>>()).transpose()?)
}
