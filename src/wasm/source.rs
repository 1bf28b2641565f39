//! Reads the browser's files straight into the core's memory.

use super::{Reply, argument, reply};
use crate::bytes::ByteOrder;
use crate::formats::archive::{self, ArchiveEntry, Contents};
use crate::formats::{NbtFile, check_size, tar_reader};
use crate::game::Level;
use crate::limits::unpack_budget;
use crate::model::Registry;
use crate::world::layout::files::{BlobId, Store};
use crate::{Error, Input, Region};
use js_sys::Function;
use rawzip::ReaderAt;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::io;
use std::sync::Arc;
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};
use xxhash_rust::xxh64::{Xxh64, xxh64};

/// Reading in slices keeps the browser from holding a second copy of a large file.
const SLICE: usize = 16 << 20;

#[derive(Serialize, Deserialize, Tsify)]
pub(crate) struct Item {
    /// Given by the page to the files that it keeps.
    #[serde(default)]
    id: Option<BlobId>,
    pub path: String,
    /// The file, or the archive that holds it.
    #[serde(with = "serde_wasm_bindgen::preserve")]
    blob: Blob,
    #[serde(default)]
    packed: Option<ArchiveEntry>,
    /// The byte order of the console save that it came out of.
    #[serde(default)]
    console: Option<ByteOrder>,
}

/// A file to open, with its side files.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Source {
    item: Item,
    sides: Vec<Item>,
    whole_folder: bool,
    /// Its world's `level.dat`, in which Forge names its blocks.
    #[serde(default)]
    level: Option<Item>,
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

thread_local! {
    static READ_LISTENER: RefCell<Option<Function>> = const { RefCell::new(None) };
    /// The cached registry of the `level.dat` that was needed last.
    static REGISTRY: RefCell<(Option<BlobId>, Arc<Registry>)> = RefCell::default();
}

/// Tells `listener` of every read of a file with an id: the hash of its bytes, or nothing if it failed.
/// Firefox gives a changed file's new bytes, cut to the old size and without an error, so only a hash shows it.
#[wasm_bindgen(js_name = watchReads)]
pub fn watch_reads(
    #[wasm_bindgen(unchecked_param_type = "(id: BlobId, hash: string | undefined) => void")] listener: Function,
) {
    READ_LISTENER.set(Some(listener));
}

/// Reads files only for their hashes.
#[wasm_bindgen(js_name = readThrough)]
pub fn read_through(#[wasm_bindgen(unchecked_param_type = "Item[]")] items: JsValue) -> Result<(), JsError> {
    for item in argument::<Vec<Item>>(items)? {
        // The listener hears of a failure too.
        let _ = item.pieces().try_for_each(|piece| piece.map(drop));
    }
    Ok(())
}

impl Item {
    fn report_read(&self, hash: Option<u64>) {
        let hash = hash.map_or(JsValue::UNDEFINED, |hash| format!("{hash:x}").into());
        READ_LISTENER.with_borrow(|listener| {
            if let Some((listener, id)) = listener.as_ref().zip(self.id) {
                let _ = listener.call2(&JsValue::NULL, &id.0.into(), &hash);
            }
        });
    }

    fn read_into(&self, buffer: &mut [u8], offset: u64) -> Result<(), Error> {
        let read = BlobReader(&self.blob).read_exact_at(buffer, offset);
        read.inspect_err(|_| self.report_read(None))
            .map_err(|error| Error::Unreadable(format!("Reading failed: {error}.")))
    }

    fn read(&self) -> Result<Vec<u8>, Error> {
        if let Some(packed) = self.packed {
            let bytes = packed.read(BlobReader(&self.blob));
            self.report_read(match packed.zipped {
                // A zip entry's checksum replaces the hash. One that fails from the start is damaged, not changed.
                Some(_) => Some(bytes.is_ok().into()),
                None => Some(bytes.as_ref().map_or(0, |bytes| xxh64(bytes, 0))),
            });
            return bytes;
        }
        check_size(self.blob.size() as u64)?;
        let mut bytes = vec![0; self.blob.size() as usize];
        self.read_into(&mut bytes, 0)?;
        self.report_read(Some(xxh64(&bytes, 0)));
        Ok(bytes)
    }

    /// Names are a nicety, so a `level.dat` that has changed or is broken gives none, and stops nothing.
    fn registry(&self) -> Arc<Registry> {
        REGISTRY.with_borrow_mut(|(id, registry)| {
            if std::mem::replace(id, self.id) != self.id {
                let unwatched = Self { id: None, path: self.path.clone(), blob: self.blob.clone(), ..*self };
                let tree = unwatched.read().map(|bytes| NbtFile::open(&Input::new("level.dat", bytes)).into_tree());
                *registry = Arc::new(tree.ok().and_then(|tree| Some(Level::of(&tree)?.registry())).unwrap_or_default());
            }
            registry.clone()
        })
    }

    /// The bytes of a file of any size, a slice at a time.
    pub(super) fn pieces(&self) -> Box<dyn Iterator<Item = Result<Vec<u8>, Error>> + '_> {
        let size = self.blob.size() as u64;
        if self.packed.is_some() || size <= SLICE as u64 {
            return Box::new(std::iter::once(self.read()));
        }
        let mut hash = Xxh64::new(0);
        Box::new((0..size).step_by(SLICE).map(move |offset| {
            let mut piece = vec![0; (size - offset).min(SLICE as u64) as usize];
            self.read_into(&mut piece, offset)?;
            hash.update(&piece);
            if offset + piece.len() as u64 == size {
                self.report_read(Some(hash.digest()));
            }
            Ok(piece)
        }))
    }
}

/// The files that one job may read.
pub(super) struct Items(pub Vec<Item>);

impl Store for Items {
    fn read(&self, blob: BlobId) -> Result<Input, Error> {
        let item = self.0.iter().find(|item| item.id == Some(blob));
        let item = item.ok_or_else(|| Error::Unreadable("The file has been closed.".into()))?;
        Ok(Input { console: item.console, ..Input::new(&item.path, item.read()?) })
    }
}

pub(super) fn open_all(sources: JsValue) -> Result<Vec<Region>, JsError> {
    let open = |source: &Source| source.open().map_err(|error| JsError::new(&format!("{}: {error}", source.item.path)));
    argument::<Vec<Source>>(sources)?.iter().map(open).collect()
}

impl Source {
    pub(super) fn open(&self) -> Result<Region, Error> {
        Region::open(self.read()?)
    }

    pub(super) fn read(&self) -> Result<Input, Error> {
        let mut input = Input::new(&self.item.path, self.item.read()?);
        (input.whole_folder, input.console) = (self.whole_folder, self.item.console);
        input.registry = self.level.as_ref().map(Item::registry).unwrap_or_default();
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

/// What a file is as an archive.
#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Archive {
    Listed {
        items: Vec<Item>,
        #[serde(rename = "isCut")]
        is_cut: bool,
    },
    /// A gzipped tar, which the page unpacks to at most `limit` bytes and lists again.
    Gzipped { item: Item, limit: f64 },
}

/// The entries of a zip or a tar, or nothing for any other file. No entry is read yet.
#[wasm_bindgen(js_name = listArchive, unchecked_return_type = "Archive | undefined")]
pub fn list_archive(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    let blob = if item.packed.is_some() { blob_of(&item.read()?)? } else { item.blob };
    let (reader, length) = (BlobReader(&blob), blob.size() as u64);
    let inside = |path, packed| Item { id: None, path, blob: blob.clone(), packed, console: None };
    if tar_reader::is_gzipped(&reader, length) {
        return reply(Archive::Gzipped { item: inside(item.path, None), limit: unpack_budget(length) as f64 });
    }
    let Some(Contents { files, is_cut }) = archive::list(&reader, length)? else { return Ok(JsValue::UNDEFINED) };
    let items = files.into_iter().map(|(path, packed)| inside(path, Some(packed))).collect();
    reply(Archive::Listed { items, is_cut })
}

/// The files inside a console save, or nothing for any other file.
#[wasm_bindgen(js_name = unpackSave, unchecked_return_type = "Item[] | undefined")]
pub fn unpack_save(#[wasm_bindgen(unchecked_param_type = "Item")] item: JsValue) -> Reply {
    let item: Item = argument(item)?;
    let files = Input::new(&item.path, item.read()?).unpack_save()?;
    let to_item =
        |Input { path, bytes, console, .. }| Ok(Item { id: None, path, blob: blob_of(&bytes)?, packed: None, console });
    reply(files.map(|files| files.into_iter().map(to_item).collect::<Result<Vec<_>, JsError>>()).transpose()?)
}
