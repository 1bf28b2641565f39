//! Reads the browser's files straight into the core's memory.

use super::argument;
use crate::bytes::ByteOrder;
use crate::formats::archive::{ArchiveEntry, Attributes, Section};
use crate::formats::{NbtFile, check_size};
use crate::game::Level;
use crate::model::Registry;
use crate::world::layout::files::{BlobId, Store};
use crate::{Error, Input, Region};
use js_sys::Function;
use rawzip::ReaderAt;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::io;
use std::io::{BufReader, Read};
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
    pub blob: Blob,
    #[serde(default)]
    pub packed: Option<ArchiveEntry>,
    /// The byte order of the console save that it came out of.
    #[serde(default)]
    pub console: Option<ByteOrder>,
    /// For a folder, and for a result. Otherwise they are those of the entry, or of the browser's file.
    #[serde(default)]
    pub attributes: Option<Attributes>,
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

pub(super) struct BlobReader<'a>(pub &'a Blob);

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
        let _ = item.stream().map(|mut bytes| io::copy(&mut bytes, &mut io::sink()));
    }
    Ok(())
}

impl Item {
    pub(super) fn new(path: String, blob: Blob) -> Self {
        Self { id: None, path, blob, packed: None, console: None, attributes: None }
    }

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

    pub(super) fn read(&self) -> Result<Vec<u8>, Error> {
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

    pub(super) fn attributes(&self) -> Attributes {
        let modified = || js_sys::Reflect::get(&self.blob, &"lastModified".into()).ok()?.as_f64();
        let of_file = || Attributes::new(None, modified().map(|milliseconds| milliseconds as i64 / 1000));
        self.attributes.or(self.packed.map(|packed| packed.attributes)).unwrap_or_else(of_file)
    }

    fn has_checksum(&self) -> bool {
        self.packed.is_some_and(|packed| packed.zipped.is_some())
    }

    /// The bytes of a file of any size.
    pub(super) fn stream(&self) -> Result<impl Read + '_, Error> {
        let size = self.packed.map_or(self.blob.size() as u64, |packed| packed.size);
        let source = match self.packed {
            Some(packed) => packed.stream(BlobReader(&self.blob))?,
            None => Box::new(Section { archive: BlobReader(&self.blob), range: 0..size }),
        };
        // Each read of a blob is slow, however short.
        Ok(BufReader::with_capacity(
            size.clamp(1, 1 << 20) as usize,
            Watched { item: self, source, hash: Xxh64::new(0) },
        ))
    }
}

/// A stream that reports its file's hash when it ends, as `Item::read` does.
struct Watched<'a> {
    item: &'a Item,
    source: Box<dyn Read + 'a>,
    hash: Xxh64,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (read, has_checksum) = (self.source.read(buffer), self.item.has_checksum());
        match read {
            Ok(0) => self.item.report_read(Some(if has_checksum { 1 } else { self.hash.digest() })),
            Ok(length) => self.hash.update(&buffer[..length]),
            Err(_) => self.item.report_read(has_checksum.then_some(0)),
        }
        read
    }
}

/// The files that one job may read.
pub(super) struct Items(pub Vec<Item>);

impl Items {
    fn item(&self, blob: BlobId) -> Result<&Item, Error> {
        self.0
            .iter()
            .find(|item| item.id == Some(blob))
            .ok_or_else(|| Error::Unreadable("The file has been closed.".into()))
    }
}

impl Store for Items {
    fn stream(&self, blob: BlobId) -> Result<Box<dyn Read + '_>, Error> {
        Ok(Box::new(self.item(blob)?.stream()?))
    }

    fn has_checksum(&self, blob: BlobId) -> bool {
        self.item(blob).is_ok_and(Item::has_checksum)
    }

    fn read(&self, blob: BlobId) -> Result<Input, Error> {
        let item = self.item(blob)?;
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
