//! A console save: an outer layer of compression around a container of files.

use crate::Error;
use crate::bytes::{ByteOrder, slice};
use crate::codec::runs::{self, Scheme};
use crate::codec::{Codec, Decoder, StreamFault};
use crate::formats::Reader;
use crate::formats::archive_listing::confined;
use crate::limits::{MAX_FILE_BYTES, MAX_RECORDS};
use crate::model::{Input, Layout};
use std::borrow::Cow;

const HEADER: usize = 12;
const NAME: usize = 128;

#[derive(Clone, Copy, PartialEq)]
enum Outer {
    None,
    Zlib,
    Vita,
    /// Frames start at this offset: 12 in `savegame.dat`, 8 in `.mcs`.
    Lzx(usize),
    Ps3Deflate,
}

/// The table ends exactly where the container does, which also gives the byte order.
/// Returns the table's bytes and the size of an entry.
fn table(container: &[u8]) -> Option<(ByteOrder, &[u8], usize)> {
    [ByteOrder::Big, ByteOrder::Little].into_iter().find_map(|order| {
        let (start, count) = (order.u32(container, 0)? as usize, u64::from(order.u32(container, 4)?));
        let table = container.get(start..).filter(|table| start >= HEADER && !table.is_empty())?;
        // Before release, the second word was the table's size, and entries had no time.
        let early = order.u16(container, 10)? <= 1 && count == table.len() as u64 && table.len().is_multiple_of(136);
        (early || count * 144 == table.len() as u64).then_some((order, table, if early { 136 } else { 144 }))
    })
}

/// Whether this is a truncated Vita save: its start still says that the table ends at the stated size.
fn is_cut_vita(bytes: &[u8]) -> bool {
    let mut decoder = Decoder::default();
    decoder.expand(Scheme::Vita, &bytes[8..bytes.len().min(8 + 2 * HEADER)]);
    let word = |bytes, at| ByteOrder::Little.u32(bytes, at).map(u64::from);
    let table = word(decoder.output(), 0).zip(word(decoder.output(), 4).filter(|&count| count > 0));
    table.map(|(start, count)| start + 144 * count) == word(bytes, 4)
}

fn outer(bytes: &[u8]) -> Option<Outer> {
    let (first, second, third) = (
        ByteOrder::Big.u32(bytes, 0)? as usize,
        ByteOrder::Big.u32(bytes, 4)? as usize,
        ByteOrder::Big.u32(bytes, 8)? as usize,
    );
    let plausible = |size: usize| (HEADER + 136..=MAX_FILE_BYTES).contains(&size);
    let lzx_at = |at: usize| {
        matches!(bytes.get(at..), Some([0xff, ..] | [0..=0x98, ..]))
            && Decoder::with_limit(0).decode_lzx(&bytes[at..]).fault == Some(StreamFault::TooLarge)
    };
    let deflates = || {
        Decoder::with_limit(256)
            .decode_deflate(&bytes[HEADER..])
            .fault
            .is_none_or(|fault| fault == StreamFault::TooLarge)
    };
    Some(match (first, second) {
        _ if table(bytes).is_some() => Outer::None,
        (0, 1..) if bytes[8] == 0x78 && Codec::sniff(&bytes[8..]) == Some(Codec::Zlib) => Outer::Zlib,
        (0, 1..)
            if ByteOrder::Little.u32(bytes, 4).map(u64::from) == Some(runs::measure(Scheme::Vita, &bytes[8..])) =>
        {
            Outer::Vita
        }
        (0, 1..) if is_cut_vita(bytes) => Outer::Vita,
        (0, _) if plausible(second) && lzx_at(8) => Outer::Lzx(8),
        (0, _) if plausible(second) && deflates() => Outer::Ps3Deflate,
        (1.., 0) if plausible(third) && lzx_at(HEADER) => Outer::Lzx(HEADER),
        _ => return None,
    })
}

pub(crate) fn is_save(bytes: &[u8]) -> bool {
    // A region whose first entries happen to look like an outer header is still a region.
    outer(bytes).is_some()
        && super::framed_entries(bytes) == 0
        && crate::formats::anvil::framed_entries(bytes) == 0
        && crate::formats::anvil::framed_sectors(bytes) == 0
}

pub(in crate::formats) fn refuse(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    input.unpack_save()?;
    Err(Error::Unsupported("This is a console save, which holds several files. Unpack it to open them.".into()))
}

fn expand(bytes: &[u8], outer: Outer) -> Result<Cow<'_, [u8]>, Error> {
    let mut decoder = Decoder::with_limit(MAX_FILE_BYTES / 2);
    let outcome = match outer {
        Outer::None => return Ok(Cow::Borrowed(bytes)),
        Outer::Zlib => decoder.decode(Codec::Zlib, &bytes[8..]),
        Outer::Vita => decoder.expand(Scheme::Vita, &bytes[8..]),
        Outer::Lzx(start) => decoder.decode_lzx(&bytes[start..]),
        Outer::Ps3Deflate => decoder.decode_deflate(&bytes[HEADER..]),
    };
    let damaged = |reason: &str| {
        Err(Error::Unreadable(format!(
            "This console save is damaged: {reason}. Its list of files comes last, so none can be opened."
        )))
    };
    match outcome.fault {
        None => Ok(Cow::Owned(decoder.into_output())),
        Some(StreamFault::TooLarge) => {
            Err(Error::Limit(format!("This console save expands past the limit of {} MiB.", MAX_FILE_BYTES >> 21)))
        }
        // The files inside have checks of their own, which say more than refusing them all would.
        Some(StreamFault::Checksum | StreamFault::Unterminated) if table(decoder.output()).is_some() => {
            Ok(Cow::Owned(decoder.into_output()))
        }
        Some(StreamFault::Corrupt(reason)) => damaged(reason),
        Some(_) => damaged("it is cut short or fails its checksum"),
    }
}

impl Input {
    /// The files inside a Legacy Console Edition save, each under this one's path. `None` when
    /// this is not such a save.
    ///
    /// # Errors
    ///
    /// When it is one, but is damaged or past a limit.
    pub fn unpack_save(&self) -> Result<Option<Vec<Self>>, Error> {
        let Some(outer) = outer(&self.bytes).filter(|_| is_save(&self.bytes)) else { return Ok(None) };
        let container = expand(&self.bytes, outer)?;
        let damaged = |what: String| Error::Unreadable(format!("This console save is damaged: {what}."));
        let (order, table, entry_size) = table(&container)
            .ok_or_else(|| damaged("it is cut short, or its list of files is not where its header says".into()))?;
        // Entries may all name the same bytes, and each gets a copy.
        let (mut files, mut room) = (Vec::new(), 2 * container.len());
        for entry in table.chunks_exact(entry_size) {
            let units = (0..NAME).step_by(2).map_while(|at| order.u16(entry, at).filter(|&unit| unit != 0));
            let name = String::from_utf16_lossy(&units.collect::<Vec<_>>());
            let [length, offset] = [NAME, NAME + 4].map(|at| order.u32(entry, at).unwrap_or(0) as usize);
            let bytes = slice(&container, offset, length).ok_or_else(|| damaged(format!("{name} lies outside it")))?;
            room = room
                .checked_sub(length)
                .filter(|_| files.len() < MAX_RECORDS)
                .ok_or_else(|| damaged("its files overlap".into()))?;
            files.push(Self {
                console: Some(order),
                whole_folder: true,
                ..Self::new(format!("{}/{}", self.path, confined(&name.replace('\\', "/"))), bytes.to_vec())
            });
        }
        Ok(Some(files))
    }
}
