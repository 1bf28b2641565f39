//! Lists a zip, without holding the archive.

use rawzip::{ReaderAt, ZipArchive, ZipFileHeaderRecord, ZipLocator};

use super::archive::{ArchiveEntry, Attributes, Contents};
use super::archive_listing::{EntryKind, Listing};
use super::zip_entry::{Zipped, damaged, decoded_name, encrypted};
use super::zip_walk;
use crate::Error;
use crate::limits::MAX_ARCHIVE_NAME_BYTES;
use crate::model::raw_name;

/// The system that made an entry, for which its attributes hold a mode.
const UNIX: u16 = 3;

/// Past any limit, and still exact as a JavaScript number.
pub(super) const LARGEST_SIZE: u64 = 1 << 50;

pub(crate) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06")
}

fn attributes_of(entry: &ZipFileHeaderRecord) -> Attributes {
    let time = entry.last_modified();
    let (month, day) = (time.month(), time.day());
    // A zip's own times have no zone. They are taken as UTC, which is how ours are written.
    let utc = rawzip::time::UtcDateTime::from_components(
        time.year(),
        month,
        day,
        time.hour(),
        time.minute(),
        time.second(),
        0,
    );
    let is_of_unix = entry.version_made_by().as_u16() >> 8 == UNIX;
    Attributes::new(is_of_unix.then(|| entry.external_attributes() >> 16), utc.map(|utc| utc.to_unix()))
}

fn kind_of(entry: &ZipFileHeaderRecord, name: &str, packed: ArchiveEntry, archive: impl ReaderAt) -> EntryKind {
    let is_link = entry.mode().is_symlink() && packed.size <= MAX_ARCHIVE_NAME_BYTES as u64;
    match is_link.then(|| packed.read(archive)) {
        _ if name.ends_with('/') => EntryKind::Folder(packed.attributes),
        Some(Ok(target)) => EntryKind::SymbolicLink(raw_name::from_bytes(&target)),
        _ => EntryKind::File(packed),
    }
}

/// What a directory lists, and whether one of its entries lies at the very start.
fn directory(archive: &ZipArchive<impl ReaderAt>, buffer: &mut [u8], length: u64) -> Result<(Contents, bool), Error> {
    let mut entries = archive.entries(buffer);
    let (mut listing, mut stored, mut covers_start) = (Listing::default(), 0_u64, false);
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        if entry.flags().is_encrypted() {
            return Err(encrypted());
        }
        let zipped = Zipped {
            stored: entry.compressed_size_hint(),
            method: entry.compression_method().as_u16(),
            crc: entry.crc32(),
        };
        // Entries that share their bytes would let a small file cause any amount of work.
        stored = stored.saturating_add(zipped.stored);
        if stored > length {
            return Err(damaged("its entries claim more bytes than it has"));
        }
        let (offset, size) =
            (entry.local_header_offset().min(length), entry.uncompressed_size_hint().min(LARGEST_SIZE));
        covers_start |= offset == 0;
        let packed = ArchiveEntry { offset, size, zipped: Some(zipped), attributes: attributes_of(&entry) };
        let name = decoded_name(entry.file_path().as_ref(), entry.extra_fields().remaining_bytes());
        listing.add(&name, kind_of(&entry, &name, packed, archive.get_ref()))?;
    }
    Ok((listing.finish(length)?, covers_start))
}

pub(super) fn contents(archive: impl ReaderAt, length: u64) -> Result<Contents, Error> {
    let mut buffer = vec![0; 4 * rawzip::RECOMMENDED_BUFFER_SIZE];
    let located = match ZipLocator::new().locate_in_reader(&archive, &mut buffer, length) {
        Ok(located) => located,
        Err(_) => {
            let walked = zip_walk::walk(&archive, length)?;
            return match walked.files.is_empty() {
                true => Err(damaged("it is cut short before the end of its first file")),
                false => Ok(walked.cut_if(true)),
            };
        }
    };
    let listed = directory(&located, &mut buffer, length);
    // The last directory before a cut may be that of a jar or a data pack inside the zip.
    if !matches!(listed, Ok((_, true)) | Err(Error::Limit(_))) {
        let walked = zip_walk::walk(&archive, length)?;
        let end = walked.files.iter().filter_map(|(_, entry)| Some(entry.offset + entry.zipped?.stored)).max();
        if end.is_some_and(|end| walked.is_cut() || located.directory_offset() < end) {
            return Ok(walked.cut_if(true));
        }
    }
    let (contents, _) = listed?;
    let is_empty = contents.files.is_empty() && contents.omissions.is_empty();
    if is_empty { Err(Error::Unsupported("The zip holds no files.".into())) } else { Ok(contents) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::zip_writer::ZipWriter;

    fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
        let mut writer = ZipWriter::new(0);
        let parts: Vec<_> = files.iter().map(|(path, bytes)| writer.add(path, bytes).unwrap()).collect();
        [parts.concat(), writer.finish().unwrap()].concat()
    }

    fn list(archive: &[u8], length: u64) -> Result<Vec<(String, ArchiveEntry)>, Error> {
        contents(archive, length).map(|contents| contents.files)
    }

    #[test]
    fn a_zip_that_is_cut_anywhere_says_so_and_gives_its_whole_files() {
        let inner = zip(&[("inner", b"pack")]);
        let files: [(&str, &[u8]); 4] = [("a", &[7; 900]), ("empty", &[]), ("pack.zip", &inner), ("b", &[8; 90])];
        let mut stored = rawzip::ZipArchiveWriter::new(Vec::new());
        for (name, bytes) in files {
            let (mut entry, _) = stored.new_file(name).start().unwrap();
            std::io::Write::write_all(&mut entry, bytes).unwrap();
            entry.finish(rawzip::DataDescriptorOutput::new(crc32fast::hash(bytes), bytes.len() as u64)).unwrap();
        }
        for archive in [zip(&files), stored.finish().unwrap()] {
            let mut most = 0;
            for length in 4..=archive.len() {
                let cut = &archive[..length];
                let listed = contents(cut, length as u64).unwrap_or_default();
                let (is_cut, found) = (listed.is_cut(), listed.files);
                assert!(found.len() >= most && (found.is_empty() || is_cut == (length < archive.len())), "{length}");
                assert!(length < archive.len() - 1 || found.len() == files.len());
                for ((name, packed), (expected, bytes)) in found.iter().zip(files) {
                    assert_eq!((&name[..], &packed.read(cut).unwrap()[..]), (expected, bytes), "{length}");
                }
                most = found.len();
            }
        }
    }

    #[test]
    fn entries_come_back_and_false_sizes_are_refused() {
        let archive = zip(&[("w/a", &[7; 90_000]), ("w/empty", &[])]);
        let files = list(&archive[..], archive.len() as u64).unwrap();
        assert_eq!((files[0].1.read(&archive[..]), files[1].1.read(&archive[..])), (Ok(vec![7; 90_000]), Ok(vec![])));
        for size in [0, 10, 90_001, 1 << 30, 1 << 32, 1 << 50] {
            assert!(ArchiveEntry { size, ..files[0].1 }.read(&archive[..]).is_err(), "{size}");
        }
    }

    #[test]
    fn more_entries_than_sixteen_bits_count_use_zip64() {
        let names: Vec<_> = (0..66_000).map(|index| index.to_string()).collect();
        let mut writer = rawzip::ZipArchiveWriter::new(Vec::new());
        for name in &names {
            writer.new_file(&name[..]).start().unwrap().0.finish(rawzip::DataDescriptorOutput::new(0, 0)).unwrap();
        }
        let archive = writer.finish().unwrap();
        assert_eq!(
            list(&archive[..], archive.len() as u64).unwrap().into_iter().map(|(name, _)| name).collect::<Vec<_>>(),
            names
        );
    }

    #[test]
    fn a_name_keeps_every_letter_and_cannot_lead_out_of_its_folder() {
        let names = ["../../etc/./x", "12:30/\u{43c}:\u{438}", "12_30/a", "tab\there", ".../ "];
        let archive = zip(&names.map(|name| (name, &b"1"[..])));
        let listed = list(&archive, archive.len() as u64).unwrap().into_iter().map(|(name, _)| name);
        assert_eq!(Vec::from_iter(listed), [&["etc/x"], &names[1..]].concat());
    }

    #[test]
    fn a_name_is_read_by_its_unicode_field_then_as_utf_8_then_in_code_page_437() {
        let field = |stored| {
            let content = crate::formats::zip_entry::unicode_field(stored, "\u{43c}");
            [&[0x75, 0x70, content.len() as u8, 0][..], &content].concat()
        };
        assert_eq!(decoded_name(b"\xac", &field(b"\xac")), "\u{43c}");
        assert_eq!(decoded_name(b"\xac", &field(b"renamed since")), "\u{bc}");
        assert_eq!(decoded_name("w\\\u{f6}".as_bytes(), &[]), "w/\u{f6}");
    }

    #[test]
    fn deflate_64_is_read_and_an_encrypted_or_empty_zip_is_called_so() {
        let refusal = |archive: &[u8]| list(archive, archive.len() as u64).unwrap_err().to_string();
        assert!(refusal(&zip(&[])).contains("holds no files"));
        let mut archive = zip(&[("a", b"1")]);
        let central = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        (archive[6], archive[central + 8]) = (archive[6] | 1, archive[central + 8] | 1);
        assert!(refusal(&archive).contains("encrypted"));

        // A fixed block: `a`, then length code 285 with 16 extra bits, which only Deflate64 has, for 1,000 more.
        let reversed = |code: u64, bits: u32| code.reverse_bits() >> (64 - bits);
        let bits = 0b011 | reversed(0x30 + 97, 8) << 3 | reversed(0xc5, 8) << 11 | (1000 - 3) << 19;
        let archive = [&[0; 30][..], &bits.to_le_bytes()].concat();
        let zipped = Some(Zipped { stored: 8, method: 9, crc: crc32fast::hash(&[b'a'; 1001]) });
        let entry = ArchiveEntry { offset: 0, size: 1001, zipped, attributes: Attributes::default() };
        assert_eq!(entry.read(&archive[..]), Ok(vec![b'a'; 1001]));
    }
}
