//! The files of a zip that has lost its directory, from the header before each.

use rawzip::ReaderAt;

use super::archive::{ArchiveEntry, Attributes, Contents, read_up_to};
use super::archive_listing::{EntryKind, Listing};
use super::zip_entry::{LOCAL_HEADER, Zipped, decoded_name, encrypted, extra_field};
use super::zip_reader::LARGEST_SIZE;
use crate::Error;
use crate::bytes::ByteOrder::Little;

const LOCAL: &[u8] = b"PK\x03\x04";
const CENTRAL: &[u8] = b"PK\x01\x02";
const DESCRIPTOR: &[u8] = b"PK\x07\x08";
/// The length of a data descriptor with 64-bit sizes. With 32-bit sizes it is 8 bytes shorter.
const WIDE_DESCRIPTOR: usize = 24;
const ENCRYPTED: u16 = 1;
const SIZES_FOLLOW: u16 = 8;

struct Sizes {
    crc: u32,
    stored: u64,
    size: u64,
    /// The length of the descriptor after the data.
    trailer: usize,
}

/// The two sizes in the extra field of a zip64 header.
fn wide_sizes(extra: &[u8]) -> Option<(u64, u64)> {
    let field = extra_field(extra, 1)?;
    Some((Little.u64(field, 8)?, Little.u64(field, 0)?))
}

fn stated_sizes(header: &[u8], extra: &[u8]) -> Option<Sizes> {
    let (stored, size) = match (Little.u32(header, 18)?, Little.u32(header, 22)?) {
        (u32::MAX, _) | (_, u32::MAX) => wide_sizes(extra)?,
        (stored, size) => (stored.into(), size.into()),
    };
    Some(Sizes { crc: Little.u32(header, 14)?, stored, size, trailer: 0 })
}

/// A descriptor is the entry's own if it states its distance from the start of the data.
fn descriptor(bytes: &[u8], stored: u64) -> Option<Sizes> {
    let crc = Little.u32(bytes.strip_prefix(DESCRIPTOR)?, 0)?;
    let is_narrow =
        Little.u64(bytes, 8)? != stored || [LOCAL, CENTRAL].iter().any(|next| bytes[16..].starts_with(next));
    match is_narrow {
        true if u64::from(Little.u32(bytes, 8)?) != stored => None,
        true => Some(Sizes { crc, stored, size: Little.u32(bytes, 12)?.into(), trailer: WIDE_DESCRIPTOR - 8 }),
        false => Some(Sizes { crc, stored, size: Little.u64(bytes, 16)?, trailer: WIDE_DESCRIPTOR }),
    }
}

/// Writers that stream, Java's among them, give the sizes after the data.
fn following_sizes(archive: impl ReaderAt, length: u64, start: u64) -> Result<Option<Sizes>, Error> {
    // Windows grow, so that the work stays in proportion to the entry.
    let (mut offset, mut step) = (start, 1 << 10);
    while offset < length {
        let window = read_up_to(&archive, length, offset, step + WIDE_DESCRIPTOR)?;
        let mut candidates = (0..step.min(window.len())).filter(|&at| window[at] == DESCRIPTOR[0]);
        if let Some(sizes) = candidates.find_map(|at| descriptor(&window[at..], offset - start + at as u64)) {
            return Ok(Some(sizes));
        }
        (offset, step) = (offset + step as u64, (2 * step).min(4 << 20));
    }
    Ok(None)
}

/// The whole files from the start on. They count as cut unless the directory begins after the last.
pub(super) fn walk(archive: impl ReaderAt, length: u64) -> Result<Contents, Error> {
    let mut listing = Listing::default();
    let reaches_directory = add_entries(archive, length, &mut listing)?;
    Ok(listing.finish(length)?.cut_if(!reaches_directory))
}

/// Returns whether the directory follows the last entry.
fn add_entries(archive: impl ReaderAt, length: u64, listing: &mut Listing) -> Result<bool, Error> {
    let mut offset = 0;
    loop {
        let header = read_up_to(&archive, length, offset, LOCAL_HEADER)?;
        if header.len() < LOCAL_HEADER || !header.starts_with(LOCAL) {
            return Ok(header.starts_with(CENTRAL));
        }
        let [flags, method, name, extra] = [6, 8, 26, 28].map(|at| Little.u16(&header, at).unwrap_or(0));
        let labels_length = usize::from(name) + usize::from(extra);
        let labels = read_up_to(&archive, length, offset + LOCAL_HEADER as u64, labels_length)?;
        let Some((name, extra)) = labels.split_at_checked(name.into()) else { return Ok(false) };
        let start = offset + (LOCAL_HEADER + labels_length) as u64;
        let sizes = match flags & SIZES_FOLLOW {
            0 => stated_sizes(&header, extra),
            _ => following_sizes(&archive, length, start)?,
        };
        let Some(Sizes { crc, stored, size, trailer }) =
            sizes.filter(|sizes| start.saturating_add(sizes.stored) <= length)
        else {
            return Ok(false);
        };
        if flags & ENCRYPTED != 0 {
            return Err(encrypted());
        }
        let (name, zipped, attributes) =
            (decoded_name(name, extra), Some(Zipped { stored, method, crc }), Attributes::default());
        let entry = ArchiveEntry { offset, size: size.min(LARGEST_SIZE), zipped, attributes };
        listing.add(&name, if name.ends_with('/') { EntryKind::Folder(attributes) } else { EntryKind::File(entry) })?;
        offset = start + stored + trailer as u64;
    }
}
