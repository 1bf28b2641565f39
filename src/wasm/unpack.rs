//! Lists archives, and unpacks gzipped tars and console saves.

use std::io::{self, BufReader, BufWriter, Write};

use js_sys::Function;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::Blob;

use super::source::{BlobReader, Item};
use super::{Reply, argument, reply};
use crate::Input;
use crate::formats::archive::{self, Contents, Section};
use crate::formats::lce::save::{ConsoleSave, repack};
use crate::formats::tar_reader;
use crate::limits::unpack_budget;
use crate::model::omission::Omission;

/// How much of an unpacked tar is in memory at a time.
const PIECE: usize = 32 << 20;

fn blob_of(bytes: &[u8]) -> Result<Blob, JsError> {
    let parts = js_sys::Array::of1(&js_sys::Uint8Array::from(bytes));
    Blob::new_with_u8_array_sequence(&parts).map_err(|_| JsError::new("The browser has no room for the unpacked file."))
}

/// What a file is as an archive.
#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Archive {
    /// A folder is an item whose path ends with a slash.
    Listed { items: Vec<Item>, omissions: Vec<Omission> },
    /// A gzipped tar, which the page has unpacked and lists again.
    Gzipped { item: Item },
}

/// The entries of a zip or a tar, or nothing for any other file. No entry is read yet.
#[wasm_bindgen(js_name = listArchive, unchecked_return_type = "Archive | undefined")]
pub fn list_archive(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    let blob = if item.packed.is_some() { blob_of(&item.read()?)? } else { item.blob };
    let (reader, length) = (BlobReader(&blob), blob.size() as u64);
    if tar_reader::is_gzipped(&reader, length) {
        return reply(Archive::Gzipped { item: Item::new(item.path, blob.clone()) });
    }
    let Some(Contents { files, folders, omissions }) = archive::list(&reader, length)? else {
        return Ok(JsValue::UNDEFINED);
    };
    let inside = |path, packed, attributes| {
        let mut item = Item::new(path, blob.clone());
        (item.packed, item.attributes) = (packed, attributes);
        item
    };
    let files = files.into_iter().map(|(path, packed)| inside(path, Some(packed), None));
    let folders = folders.into_iter().map(|(path, attributes)| inside(path + "/", None, Some(attributes)));
    reply(Archive::Listed { items: files.chain(folders).collect(), omissions })
}

/// Hands each write to the page.
struct Pieces<'a>(&'a Function);

impl Write for Pieces<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let no_room = || io::Error::other("the browser has no room for it");
        self.0.call1(&JsValue::NULL, &blob_of(bytes).map_err(|_| no_room())?.into()).map_err(|_| no_room())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Unpacks a gzipped tar, and gives `piece` each part of it. Returns whether the gzip is cut short.
#[wasm_bindgen]
pub fn gunzip(
    #[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue,
    #[wasm_bindgen(unchecked_param_type = "(piece: Blob) => void")] piece: &Function,
    #[wasm_bindgen(unchecked_param_type = "(fraction: number) => void")] report: &Function,
) -> Result<bool, JsError> {
    struct Counted<'a>(Section<BlobReader<'a>>, &'a Function);
    impl io::Read for Counted<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let _ = self.1.call1(&JsValue::NULL, &(self.0.range.start as f64 / self.0.range.end as f64).into());
            self.0.read(buffer)
        }
    }
    let item: Item = argument(item)?;
    let length = item.blob.size() as u64;
    let packed = BufReader::with_capacity(
        4 << 20,
        Counted(Section { archive: BlobReader(&item.blob), range: 0..length }, report),
    );
    let mut tar = BufWriter::with_capacity(PIECE, Pieces(piece));
    let is_cut = tar_reader::unpack(packed, unpack_budget(length), &mut tar)?;
    tar.flush()?;
    Ok(is_cut)
}

#[derive(Serialize, Tsify)]
pub(crate) struct UnpackedSave {
    items: Vec<Item>,
    omissions: Vec<Omission>,
}

/// The files inside a console save, or nothing for any other file.
#[wasm_bindgen(js_name = unpackSave, unchecked_return_type = "UnpackedSave | undefined")]
pub fn unpack_save(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    let input = Input::new(&item.path, item.read()?);
    let Some(save) = ConsoleSave::open(&input)? else { return Ok(JsValue::UNDEFINED) };
    let to_item = |Input { path, bytes, console, .. }| {
        let mut item = Item::new(path, blob_of(&bytes)?);
        item.console = console;
        Ok(item)
    };
    let omissions = Vec::from_iter(save.damage.map(|damage| Omission::DamagedSave { path: item.path, damage }));
    reply(UnpackedSave { items: save.files().into_iter().map(to_item).collect::<Result<_, JsError>>()?, omissions })
}

/// A console save with some of its files changed, and some removed.
#[wasm_bindgen(js_name = packSave)]
pub fn pack_save(
    #[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Item[]")] changed: JsValue,
    removed: Vec<String>,
) -> Result<Blob, JsError> {
    let item: Item = argument(item)?;
    let mut changes = Vec::from_iter(removed.into_iter().map(|path| (path, None)));
    for file in argument::<Vec<Item>>(changed)? {
        changes.push((file.path.clone(), Some(file.read()?)));
    }
    blob_of(&repack(&Input::new(&item.path, item.read()?), changes)?)
}
