//! A console save: a container of files, whose list comes last.

use super::outer::Outer;
use super::salvage;
use crate::Error;
use crate::bytes::{ByteOrder, slice};
use crate::codec::StreamFault;
use crate::formats::Reader;
use crate::formats::archive_listing::confined;
use crate::limits::{MAX_FILE_BYTES, MAX_RECORDS};
use crate::model::omission::SaveDamage;
use crate::model::{Input, Layout, Refusal, name};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

pub(super) const HEADER: usize = 12;
const NAME: usize = 128;
/// An empty file that keeps a save written from a cut one from passing for whole.
pub(crate) const SALVAGE_MARK: &str = "salvaged/incomplete";
/// No real container has a higher version, or nearly so many files.
const MAX_VERSION: u16 = 16;
const MAX_FILES: usize = 20_000;

/// What the first bytes of a container say.
pub(super) struct Header {
    order: ByteOrder,
    pub table: Range<usize>,
    /// The size of an entry.
    row: usize,
}

impl Header {
    fn read(container: &[u8], order: ByteOrder, is_early: bool) -> Option<Self> {
        let (start, count) = (order.u32(container, 0)? as usize, order.u32(container, 4)? as usize);
        // Before release, the second word was the table's size, and entries had no time.
        let (row, length) = if is_early { (136, count) } else { (144, count.checked_mul(144)?) };
        let is_possible = start >= HEADER
            && length > 0
            && length.is_multiple_of(row)
            && (!is_early || order.u16(container, 10)? <= 1);
        is_possible.then_some(Self { order, table: start..start.checked_add(length)?, row })
    }

    fn readings(container: &[u8]) -> impl Iterator<Item = Self> {
        let orders = [ByteOrder::Big, ByteOrder::Little].into_iter();
        orders.flat_map(move |order| [true, false].map(|is_early| Self::read(container, order, is_early))).flatten()
    }

    /// The header of a container that does not end where its table does.
    pub(super) fn guess(container: &[u8]) -> Option<Self> {
        Self::readings(container).find(|Self { order, table, row }| {
            let [first, current] = [8, 10].map(|at| order.u16(container, at).unwrap_or(u16::MAX));
            first <= current
                && (1..=MAX_VERSION).contains(&current)
                && table.end <= MAX_FILE_BYTES
                && table.len() / row <= MAX_FILES
        })
    }
}

/// The table ends exactly where the container does, which also gives the byte order.
pub(super) fn table(container: &[u8]) -> Option<Header> {
    Header::readings(container).find(|header| header.table.end == container.len())
}

pub(crate) fn is_save(bytes: &[u8]) -> bool {
    // A region whose first entries happen to look like an outer header is still a region.
    Outer::of(bytes).is_some()
        && super::framed_entries(bytes) == 0
        && crate::formats::anvil::framed_entries(bytes) == 0
        && crate::formats::anvil::framed_sectors(bytes) == 0
}

pub(in crate::formats) fn refuse(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    input.unpack_save()?;
    Err(Error::Unsupported("This is a console save, which holds several files. Unpack it to open them.".into()))
}

fn damaged(what: &str) -> Error {
    Error::Unreadable(format!("This console save is damaged: {what}."))
}

#[derive(Clone)]
pub(super) struct Entry {
    pub name: String,
    pub range: Range<usize>,
    /// Its row of the table, which holds the name as it is stored and the time. Empty for a file that had none.
    pub row: Vec<u8>,
}

/// The new content of files, by their names in the save. `None` removes one.
pub(crate) type Changes = BTreeMap<String, Option<Vec<u8>>>;

pub(crate) struct ConsoleSave<'a> {
    input: &'a Input,
    outer: Outer,
    header: Header,
    container: Cow<'a, [u8]>,
    entries: Vec<Entry>,
    pub damage: Option<SaveDamage>,
}

/// The rows of the table that are there.
fn listed(container: &[u8], &Header { order, ref table, row }: &Header) -> Result<Vec<Entry>, Error> {
    // Entries may all name the same bytes, and each gets a copy.
    let (mut entries, mut room) = (Vec::new(), 2 * container.len());
    for row in container.get(table.start..table.end.min(container.len())).unwrap_or_default().chunks_exact(row) {
        let units = (0..NAME).step_by(2).map_while(|at| order.u16(row, at).filter(|&unit| unit != 0));
        let name = String::from_utf16_lossy(&units.collect::<Vec<_>>());
        let [length, offset] = [NAME, NAME + 4].map(|at| order.u32(row, at).unwrap_or(0) as usize);
        slice(container, offset, length).ok_or_else(|| damaged(&format!("{name} lies outside it")))?;
        room = room
            .checked_sub(length)
            .filter(|_| entries.len() < MAX_RECORDS)
            .ok_or_else(|| damaged("its files overlap"))?;
        entries.push(Entry {
            name: confined(&name.replace('\\', "/")),
            range: offset..offset + length,
            row: row.into(),
        });
    }
    Ok(entries)
}

impl<'a> ConsoleSave<'a> {
    /// Opens a save, and salvages the files of one that has lost its table. `None` for any other file.
    pub(crate) fn open(input: &'a Input) -> Result<Option<Self>, Error> {
        let Some(outer) = Outer::of(&input.bytes).filter(|_| is_save(&input.bytes)) else { return Ok(None) };
        let (container, fault) = outer.expand(&input.bytes)?;
        let unusable = || {
            let reason = if let Some(StreamFault::Corrupt(reason)) = fault { reason } else { "it is cut short" };
            damaged(&format!("{reason}. Its list of files comes last, and no whole file was found without it"))
        };
        let (header, damage) = match table(&container) {
            Some(header) => (header, fault.map(|_| SaveDamage::Checksum)),
            None => (Header::guess(&container).ok_or_else(unusable)?, Some(SaveDamage::Cut)),
        };
        let mut entries = Vec::new();
        if damage == Some(SaveDamage::Cut) {
            entries.extend(listed(&container, &header).unwrap_or_default());
            salvage::add_unlisted(&container[..header.table.start.min(container.len())], header.order, &mut entries);
        } else {
            entries = listed(&container, &header)?;
        }
        if entries.is_empty() {
            return Err(unusable());
        }
        if damage == Some(SaveDamage::Cut) && entries.iter().all(|entry| entry.name != SALVAGE_MARK) {
            entries.push(Entry { name: SALVAGE_MARK.into(), range: HEADER..HEADER, row: Vec::new() });
        }
        Ok(Some(Self { input, outer, header, container, entries, damage }))
    }

    /// The files inside, each under the save's path.
    pub(crate) fn files(&self) -> Vec<Input> {
        let file = |entry: &Entry| Input {
            console: Some(self.header.order),
            whole_folder: true,
            ..Input::new(format!("{}/{}", self.input.path, entry.name), self.container[entry.range.clone()].to_vec())
        };
        self.entries.iter().map(file).collect()
    }

    /// Each entry with its new content, in the order of the table.
    fn changed<'c>(&'c self, changes: &'c Changes) -> Vec<(Entry, &'c [u8])> {
        let is_last = |at: usize| self.entries[at + 1..].iter().all(|later| later.name != self.entries[at].name);
        let old = self.entries.iter().enumerate().filter_map(|(at, entry)| {
            let bytes = match changes.get(&entry.name).filter(|_| is_last(at)) {
                Some(Some(bytes)) => &bytes[..],
                // The game lists regions that it has not made yet, with no bytes.
                Some(None) => name::has_extension(&entry.name, "mcr").then_some(&[][..])?,
                None => &self.container[entry.range.clone()],
            };
            Some((entry.clone(), bytes))
        });
        let new = changes.iter().filter(|(name, _)| self.entries.iter().all(|entry| entry.name != **name));
        let last = usize::MAX..usize::MAX;
        let new = new.filter_map(|(name, bytes)| {
            Some((Entry { name: name.clone(), range: last.clone(), row: Vec::new() }, bytes.as_deref()?))
        });
        old.chain(new).collect()
    }

    fn container_of(&self, files: &[(Entry, &[u8])]) -> Vec<u8> {
        let Header { order, row: row_size, .. } = self.header;
        let (mut container, mut rows) = (self.container[..HEADER].to_vec(), vec![Vec::new(); files.len()]);
        let mut by_place = Vec::from_iter(files.iter().zip(&mut rows));
        by_place.sort_by_key(|((entry, _), _)| entry.range.start);
        for ((entry, bytes), row) in by_place {
            let name = entry
                .name
                .encode_utf16()
                .flat_map(|unit| if order == ByteOrder::Big { unit.to_be_bytes() } else { unit.to_le_bytes() });
            *row = if entry.row.is_empty() { name.take(NAME - 2).collect() } else { entry.row.clone() };
            row.resize(row_size, 0);
            row[NAME..NAME + 8].copy_from_slice(
                [bytes.len(), container.len()].map(|word| order.u32_bytes(word as u32)).as_flattened(),
            );
            container.extend(*bytes);
        }
        let count = if row_size == 136 { row_size * files.len() } else { files.len() };
        let words = [container.len(), count].map(|word| order.u32_bytes(word as u32));
        container[..8].copy_from_slice(words.as_flattened());
        container.extend(rows.concat());
        container
    }

    /// The save with some files changed, as its platform stores it. It has been opened again, and compared file by file.
    pub(crate) fn packed(&self, changes: &Changes) -> Result<Vec<u8>, Refusal> {
        let files = self.changed(changes);
        let result = Input::new(
            &self.input.path,
            self.outer.wrap(self.container_of(&files), self.header.order, &self.input.bytes),
        );
        let is_as_planned = ConsoleSave::open(&result)?.is_some_and(|save| {
            let written = save.entries.iter().map(|entry| (&entry.name, &save.container[entry.range.clone()]));
            save.damage.is_none()
                && save.outer == self.outer
                && written.eq(files.iter().map(|(entry, bytes)| (&entry.name, *bytes)))
        });
        let mismatch = crate::model::refusal::Mismatch::OtherFiles;
        is_as_planned.then_some(result.bytes).ok_or(Refusal::FailedCheck { mismatch, chunk: None })
    }
}

/// A save with some of its files changed. `changes` has their full paths.
pub(crate) fn repack(
    save: &Input,
    changes: impl IntoIterator<Item = (String, Option<Vec<u8>>)>,
) -> Result<Vec<u8>, Refusal> {
    let folder = format!("{}/", save.path);
    let changes = changes.into_iter().filter_map(|(path, bytes)| Some((path.strip_prefix(&folder)?.to_owned(), bytes)));
    ConsoleSave::open(save)?.ok_or(Refusal::WorkingCopyChanged)?.packed(&changes.collect())
}

impl Input {
    /// The files inside a Legacy Console Edition save, each under this one's path. `None` when
    /// this is not such a save.
    ///
    /// # Errors
    ///
    /// When it is one, but is damaged or past a limit.
    pub fn unpack_save(&self) -> Result<Option<Vec<Self>>, Error> {
        match ConsoleSave::open(self)? {
            Some(save) if save.damage == Some(SaveDamage::Cut) => {
                Err(damaged("it is cut short, and has lost its list of files"))
            }
            save => Ok(save.map(|save| save.files())),
        }
    }
}
