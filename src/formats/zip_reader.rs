//! Lists a zip and reads one entry at a time, without holding the archive.

use super::archive::{ArchiveEntry, Contents};
use super::{check_size, zip_walk};
use crate::Error;
use crate::bytes::ByteOrder;
use crate::codec::{Codec, Decoder};
use rawzip::{ReaderAt, ZipArchive, ZipLocator};
use serde::{Deserialize, Serialize};

pub(super) const LOCAL_HEADER: usize = 30;

/// Past any limit, and still exact as a JavaScript number.
pub(super) const LARGEST_SIZE: u64 = 1 << 50;

/// How a zip stores one file.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Zipped {
    pub(super) stored: u64,
    pub(super) method: u16,
    pub(super) crc: u32,
    pub(super) encrypted: bool,
}

pub(crate) fn has_signature(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06")
}

/// A relative path that cannot lead out of its folder, on any system.
pub(crate) fn confined(path: &str) -> String {
    let parts = path.split(['/', '\\']).filter(|part| !part.trim_matches(['.', ' ']).is_empty());
    parts.map(|part| part.replace(|c: char| c == ':' || c.is_control(), "_")).collect::<Vec<_>>().join("/")
}

fn damaged(reason: impl std::fmt::Display) -> Error {
    Error::Unreadable(format!("The zip is damaged or incomplete: {reason}."))
}

/// The files that a directory lists, and whether one of its entries lies at the very start.
fn directory(archive: &ZipArchive<impl ReaderAt>, buffer: &mut [u8], length: u64) -> Result<(Contents, bool), Error> {
    let mut entries = archive.entries(buffer);
    let (mut contents, mut stored, mut covers_start) = (Contents::default(), 0_u64, false);
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let zipped = Zipped {
            stored: entry.compressed_size_hint(),
            method: entry.compression_method().as_u16(),
            crc: entry.crc32(),
            encrypted: entry.flags().is_encrypted(),
        };
        // Entries that share their bytes would let a small file cause any amount of work.
        stored = stored.saturating_add(zipped.stored);
        if stored > length {
            return Err(damaged("its entries claim more bytes than it has"));
        }
        let (offset, size) =
            (entry.local_header_offset().min(length), entry.uncompressed_size_hint().min(LARGEST_SIZE));
        covers_start |= offset == 0;
        contents.add(entry.file_path().as_ref(), ArchiveEntry { offset, size, zipped: Some(zipped) })?;
    }
    Ok((contents, covers_start))
}

pub(super) fn contents(archive: impl ReaderAt, length: u64) -> Result<Contents, Error> {
    let mut buffer = vec![0; 4 * rawzip::RECOMMENDED_BUFFER_SIZE];
    let located = match ZipLocator::new().locate_in_reader(&archive, &mut buffer, length) {
        Ok(located) => located,
        Err(_) => {
            let walked = zip_walk::walk(&archive, length)?;
            return match walked.files.is_empty() {
                true => Err(damaged("it is cut short before the end of its first file")),
                false => Ok(Contents { is_cut: true, ..walked }),
            };
        }
    };
    let listed = directory(&located, &mut buffer, length);
    // The last directory before a cut may be that of a jar or a data pack inside the zip.
    if !matches!(listed, Ok((_, true)) | Err(Error::Limit(_))) {
        let walked = zip_walk::walk(&archive, length)?;
        let end = walked.files.last().and_then(|(_, last)| Some(last.offset + last.zipped?.stored));
        if end.is_some_and(|end| walked.is_cut || located.directory_offset() < end) {
            return Ok(Contents { is_cut: true, ..walked });
        }
    }
    listed.map(|(contents, _)| contents)
}

impl Zipped {
    pub(super) fn read(&self, archive: impl ReaderAt, offset: u64, size: u64) -> Result<Vec<u8>, Error> {
        if self.encrypted {
            return Err(Error::Unsupported("The zip has a password. Unpack it first.".into()));
        }
        check_size(size.max(self.stored))?;
        let mut header = [0; LOCAL_HEADER];
        archive.read_exact_at(&mut header, offset).map_err(damaged)?;
        let names: u64 = [26, 28].into_iter().filter_map(|at| ByteOrder::Little.u16(&header, at)).map(u64::from).sum();
        let mut stream = vec![0; self.stored as usize];
        archive.read_exact_at(&mut stream, offset + LOCAL_HEADER as u64 + names).map_err(damaged)?;
        // The stated size is the limit, and memory is only taken as the data really arrives.
        let mut decoder = Decoder::with_limit(size as usize);
        let (fault, bytes) = match self.method {
            0 => (None, stream),
            8 => (decoder.decode_deflate(&stream).fault.filter(|_| size > 0), decoder.into_output()),
            93 => (decoder.decode(Codec::Zstd, &stream).fault, decoder.into_output()),
            other => {
                return Err(Error::Unsupported(format!(
                    "The zip uses compression method {other}, which Sectorscope does not read. Unpack it first."
                )));
            }
        };
        if fault.is_some() || bytes.len() as u64 != size || crc32fast::hash(&bytes) != self.crc {
            return Err(damaged("this file in it does not match its stated size and checksum"));
        }
        Ok(bytes)
    }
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
                let Contents { files: found, is_cut } = contents(cut, length as u64).unwrap_or_default();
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
    fn no_name_leads_out_of_its_folder() {
        assert_eq!(confined("../../etc/./x"), "etc/x");
        assert_eq!(confined("/abs\\..\\.. \\C:\\y"), "abs/C_/y");
    }
}
