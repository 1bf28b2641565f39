//! Lists a tar, whose files are ranges of it. A gzipped one is unpacked once, by the host.

use super::archive::{ArchiveEntry, Attributes, Contents, read_up_to};
use super::archive_listing::{EntryKind, Listing};
use super::gzip::{self, Gunzip};
use crate::Error;
use crate::bytes::is_zero;
use crate::limits::MAX_TAR_HEADER_BYTES;
use crate::model::raw_name;
use crate::words::size;
use rawzip::ReaderAt;
use std::cell::Cell;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use tar::{Archive, Entry, EntryType, Header};

pub(super) const BLOCK: usize = 512;
const MOST_PADDING: u64 = 130 * BLOCK as u64;
const CHECKSUM: Range<usize> = 148..156;

/// Old tars have no magic, but every header has a checksum.
pub(super) fn has_signature(start: &[u8]) -> bool {
    let Some(block) = start.get(..BLOCK) else { return false };
    let summed = |(at, &byte): (usize, &u8)| u32::from(if CHECKSUM.contains(&at) { b' ' } else { byte });
    Header::from_byte_slice(block)
        .cksum()
        .is_ok_and(|stated| stated == block.iter().enumerate().map(summed).sum::<u32>())
}

/// Whether a file is a gzip with a tar in it. Only its start is read.
pub(crate) fn is_gzipped(archive: impl ReaderAt, length: u64) -> bool {
    // A gzip's own header may take 64 KiB.
    let start = read_up_to(archive, length, 0, 80 << 10).unwrap_or_default();
    let mut block = [0; BLOCK];
    gzip::has_signature(&start) && Gunzip::new(&start[..]).read_exact(&mut block).is_ok() && has_signature(&block)
}

/// Unpacks a gzip as far as it goes, to at most `limit` bytes. Returns whether it is cut.
pub(crate) fn unpack(source: impl BufRead, limit: u64, tar: &mut impl Write) -> Result<bool, Error> {
    let (mut source, mut buffer, mut room) = (Gunzip::new(source), vec![0; 256 << 10], limit);
    loop {
        let read = match source.read(&mut buffer) {
            Ok(0) => return Ok(false),
            Ok(read) => read,
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Ok(true),
            // Nothing tells which of the files so far holds the wrong bytes.
            Err(error) => return Err(Error::Unreadable(format!("The archive is damaged: {error}."))),
        };
        room = room.checked_sub(read as u64).ok_or_else(|| {
            let limit = size(limit);
            Error::Limit(format!(
                "The archive unpacks to more than the limit of {limit} for its size. Unpack it first."
            ))
        })?;
        let unwritten =
            |error| Error::Unreadable(format!("The archive cannot be unpacked to a temporary file: {error}."));
        tar.write_all(&buffer[..read]).map_err(unwritten)?;
    }
}

/// What the listing and the library's reader both see.
#[derive(Default)]
struct Progress {
    at: Cell<u64>,
    /// The library holds long names and pax records in memory, whatever length they claim.
    header_bytes: Cell<usize>,
    /// A failure that is not the tar's own.
    failure: Cell<Option<Error>>,
    met_the_end: Cell<bool>,
}

struct Cursor<'a, R> {
    archive: R,
    length: u64,
    progress: &'a Progress,
}

impl<R: ReaderAt> Read for Cursor<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Progress { at, header_bytes, failure, met_the_end } = self.progress;
        let read = match header_bytes.get() {
            ..=MAX_TAR_HEADER_BYTES => read_up_to(&self.archive, self.length, at.get(), buffer.len()),
            _ => Err(Error::Limit(format!(
                "A header in the tar is past the limit of {} MiB.",
                MAX_TAR_HEADER_BYTES >> 20
            ))),
        };
        let bytes = read.map_err(|error| {
            failure.set(Some(error));
            ErrorKind::Other
        })?;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        at.set(at.get() + bytes.len() as u64);
        header_bytes.set(header_bytes.get() + bytes.len());
        met_the_end.set(bytes.len() < buffer.len());
        Ok(bytes.len())
    }
}

impl<R> Seek for Cursor<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::Current(by) => self.progress.at.get().checked_add_signed(by),
            SeekFrom::End(by) => self.length.checked_add_signed(by),
        };
        self.progress.at.set(at.ok_or(ErrorKind::InvalidInput)?);
        Ok(self.progress.at.get())
    }
}

fn is_sparse(entry: &mut Entry<impl Read>) -> bool {
    match entry.header().entry_type() {
        EntryType::Regular => {
            let mut records = entry.pax_extensions().into_iter().flatten().flatten().flatten();
            records.any(|record| record.key_bytes().starts_with(b"GNU.sparse."))
        }
        kind => kind == EntryType::GNUSparse,
    }
}

/// What an entry is. `None` for one that only describes the archive.
fn kind_of(entry: &Entry<impl Read>) -> Option<EntryKind> {
    let header = entry.header();
    let attributes = Attributes::new(header.mode().ok(), header.mtime().ok().and_then(|time| time.try_into().ok()));
    let target = || raw_name::from_bytes(&entry.link_name_bytes().unwrap_or_default());
    Some(match header.entry_type() {
        EntryType::XGlobalHeader => return None,
        EntryType::Link => EntryKind::HardLink(target()),
        EntryType::Symlink => EntryKind::SymbolicLink(target()),
        kind if kind.is_dir() || entry.path_bytes().ends_with(b"/") => EntryKind::Folder(attributes),
        EntryType::Regular | EntryType::Continuous => EntryKind::File(ArchiveEntry {
            offset: entry.raw_file_position(),
            size: entry.size(),
            zipped: None,
            attributes,
        }),
        _ => EntryKind::Special,
    })
}

/// A header that cannot be read ends the list like a cut.
pub(super) fn contents(archive: impl ReaderAt, length: u64) -> Result<Contents, Error> {
    let (progress, mut listing) = (Progress::default(), Listing::default());
    let mut tar = Archive::new(Cursor { archive: &archive, length, progress: &progress });
    for entry in tar.entries_with_seek().map_err(|error| Error::Unreadable(error.to_string()))? {
        let is_whole = |entry: &Entry<_>| entry.raw_file_position().saturating_add(entry.size()) <= length;
        let Some(mut entry) = entry.ok().filter(|entry| entry.header().entry_type().is_gnu_sparse() || is_whole(entry))
        else {
            return progress.failure.take().map_or_else(|| Ok(listing.finish(length)?.cut_if(true)), Err);
        };
        progress.header_bytes.set(0);
        if is_sparse(&mut entry) {
            return Err(Error::Unsupported(
                "The tar holds sparse files, which Sectorscope does not read. Unpack it first.".into(),
            ));
        } else if let Some(kind) = kind_of(&entry) {
            listing.add(&raw_name::from_bytes(&entry.path_bytes()), kind)?;
        }
    }
    // A whole tar ends with blocks of zeros. One such block with data after it is a lost header.
    let after = read_up_to(&archive, length, progress.at.get(), 16 * BLOCK)?;
    // More zeros than any tar is padded with are room that was reserved for a download, and never filled.
    let is_unfilled = length.saturating_sub(progress.at.get()) > MOST_PADDING;
    Ok(listing.finish(length)?.cut_if(progress.met_the_end.get() || !is_zero(&after) || is_unfilled))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Codec;
    use crate::limits::MAX_ARCHIVE_NAME_BYTES;

    fn add(builder: &mut tar::Builder<Vec<u8>>, kind: EntryType, name: &str, bytes: &[u8]) {
        let mut header = Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_entry_type(kind);
        header.set_size(bytes.len() as u64);
        header.set_cksum();
        builder.append(&header, bytes).unwrap();
    }

    fn tar(entries: &[(EntryType, &str, &[u8])]) -> Vec<u8> {
        let mut builder = tar::Builder::new(Vec::new());
        entries.iter().for_each(|&(kind, name, bytes)| add(&mut builder, kind, name, bytes));
        builder.into_inner().unwrap()
    }

    fn listed(tar: &[u8]) -> Result<Contents, Error> {
        contents(tar, tar.len() as u64)
    }

    #[test]
    fn long_names_are_read_dead_links_are_named_and_no_name_leads_out() {
        let long = format!("{}/a", "w".repeat(200));
        let archive = tar(&[
            (EntryType::Directory, "./w/", b""),
            (EntryType::GNULongName, "././@LongLink", long.as_bytes()),
            (EntryType::Regular, "short", b"1"),
            (EntryType::XHeader, "pax", "15 path=w/\u{f6}/b\n".as_bytes()),
            (EntryType::Regular, "short", b"22"),
            (EntryType::Symlink, "w/soft", b""),
            (EntryType::Link, "w/hard", b""),
            (EntryType::Regular, "/../c", b""),
        ]);
        let Contents { files, omissions, .. } = listed(&archive).unwrap();
        let read: Vec<_> = files.iter().map(|(name, packed)| (&name[..], packed.read(&archive[..]).unwrap())).collect();
        assert_eq!(read, [(&long[..], b"1".to_vec()), ("w/ö/b", b"22".to_vec()), ("c", Vec::new())]);
        assert!(has_signature(&archive));
        assert_eq!(
            Vec::from_iter(omissions.iter().map(|omission| omission.path())),
            ["w/hard", "c", "w/soft"].map(Some)
        );
    }

    #[test]
    fn a_tar_that_is_cut_anywhere_says_so_and_gives_its_whole_files() {
        let mut archive = tar(&[(EntryType::Regular, "a", &[1; 600]), (EntryType::Regular, "b", &[2; 512])]);
        for length in BLOCK..archive.len() {
            let contents = listed(&archive[..length]).unwrap();
            let whole = usize::from(length >= BLOCK + 600) + usize::from(length >= 5 * BLOCK);
            assert_eq!((contents.files.len(), contents.is_cut()), (whole, length < 6 * BLOCK), "{length}");
        }
        for filler in [0, 9] {
            archive[3 * BLOCK..4 * BLOCK].fill(filler);
            assert!(listed(&archive).is_ok_and(|contents| contents.is_cut() && contents.files.len() == 1));
        }
    }

    #[test]
    fn endless_names_and_sparse_files_are_refused() {
        for length in [MAX_ARCHIVE_NAME_BYTES + 1, 4 * MAX_TAR_HEADER_BYTES] {
            let archive = tar(&[(EntryType::GNULongName, "l", &vec![b'a'; length]), (EntryType::Regular, "a", b"")]);
            assert!(matches!(listed(&archive), Err(Error::Limit(_))), "{length}");
        }
        let sparse = tar(&[(EntryType::XHeader, "x", b"22 GNU.sparse.major=1\n"), (EntryType::Regular, "a", b"")]);
        assert!(matches!(listed(&sparse), Err(Error::Unsupported(_))));
    }

    #[test]
    fn a_gzip_may_have_several_members_and_padding_or_be_cut_but_not_be_wrong() {
        let archive = tar(&[(EntryType::Regular, "a", &[1; 600])]);
        let mut packed =
            [Codec::Gzip.encode(&archive[..700]), Codec::Gzip.encode(&archive[700..]), vec![0; 9]].concat();
        let unpacked = |packed: &[u8]| {
            let mut plain = Vec::new();
            unpack(packed, 1 << 20, &mut plain).map(|is_cut| (is_cut, plain == archive))
        };
        assert!(is_gzipped(&packed[..], packed.len() as u64));
        assert_eq!(unpacked(&packed), Ok((false, true)));
        assert_eq!(unpacked(&packed[..packed.len() - 22]), Ok((true, false)));
        assert!(
            matches!(unpack(&packed[..], 1000, &mut Vec::new()), Err(Error::Limit(text)) if text.contains("1.0 kB"))
        );
        let checksum = packed.len() - 15;
        packed[checksum] ^= 1;
        assert!(unpacked(&packed).is_err());
    }

    #[test]
    fn no_changed_byte_makes_the_listing_fail() {
        let archive = tar(&[(EntryType::XHeader, "x", b"12 size=600\n"), (EntryType::Regular, "a", &[1; 600])]);
        for (at, byte) in (0..3 * BLOCK).flat_map(|at| [(at, b'7'), (at, 0xff)]) {
            let mut changed = archive.clone();
            changed[at] = byte;
            for (_, packed) in listed(&changed).into_iter().flat_map(|contents| contents.files) {
                assert!(packed.read(&changed[..]).is_ok(), "byte {at}");
            }
        }
    }
}
