//! Lists a zip and reads one entry at a time, without holding the archive.

use crate::Error;
use crate::bytes::Order;
use crate::codec::{Codec, Decoder};
use crate::formats::check_size;
use crate::limits::MAX_ZIP_ENTRIES;
use crate::words::number;
use rawzip::{ReaderAt, ZipLocator};
use serde::{Deserialize, Serialize};

const LOCAL_HEADER: usize = 30;

/// Where an entry lies in its archive.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Packed {
    offset: u64,
    stored: u64,
    pub size: u64,
    method: u16,
    crc: u32,
    encrypted: bool,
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

pub(crate) fn list(archive: impl ReaderAt, length: u64) -> Result<Vec<(String, Packed)>, Error> {
    let mut buffer = vec![0; 4 * rawzip::RECOMMENDED_BUFFER_SIZE];
    let archive =
        ZipLocator::new().locate_in_reader(archive, &mut buffer, length).map_err(|(_, error)| damaged(error))?;
    let mut entries = archive.entries(&mut buffer);
    let (mut files, mut stored) = (Vec::new(), 0_u64);
    while let Some(entry) = entries.next_entry().map_err(damaged)? {
        let packed = Packed {
            offset: entry.local_header_offset().min(length),
            stored: entry.compressed_size_hint(),
            // Past any limit, and still exact as a JavaScript number.
            size: entry.uncompressed_size_hint().min(1 << 50),
            method: entry.compression_method().as_u16(),
            crc: entry.crc32(),
            encrypted: entry.flags().is_encrypted(),
        };
        // Entries that share their bytes would let a small file cause any amount of work.
        stored = stored.saturating_add(packed.stored);
        if stored > length {
            return Err(damaged("its entries claim more bytes than it has"));
        }
        if files.len() >= MAX_ZIP_ENTRIES {
            return Err(Error::Limit(format!("The zip has more than the limit of {} files.", number(MAX_ZIP_ENTRIES))));
        }
        let path = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
        if !path.ends_with(['/', '\\']) {
            files.push((confined(&path), packed));
        }
    }
    Ok(files)
}

impl Packed {
    pub(crate) fn read(&self, archive: impl ReaderAt) -> Result<Vec<u8>, Error> {
        if self.encrypted {
            return Err(Error::Unsupported("The zip has a password. Unpack it first.".into()));
        }
        check_size(self.size.max(self.stored))?;
        let mut header = [0; LOCAL_HEADER];
        archive.read_exact_at(&mut header, self.offset).map_err(damaged)?;
        let names: u64 = [26, 28].into_iter().filter_map(|at| Order::Little.u16(&header, at)).map(u64::from).sum();
        let mut stream = vec![0; self.stored as usize];
        archive.read_exact_at(&mut stream, self.offset + LOCAL_HEADER as u64 + names).map_err(damaged)?;
        // The stated size is the limit, and memory is only taken as the data really arrives.
        let mut decoder = Decoder::with_limit(self.size as usize);
        let (fault, bytes) = match self.method {
            0 => (None, stream),
            8 => (decoder.decode_deflate(&stream).fault.filter(|_| self.size > 0), decoder.into_output()),
            93 => (decoder.decode(Codec::Zstd, &stream).fault, decoder.into_output()),
            other => {
                return Err(Error::Unsupported(format!(
                    "The zip uses compression method {other}, which Sectorscope does not read. Unpack it first."
                )));
            }
        };
        if fault.is_some() || bytes.len() as u64 != self.size || crc32fast::hash(&bytes) != self.crc {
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

    #[test]
    fn entries_come_back_and_false_sizes_are_refused() {
        let archive = zip(&[("w/a", &[7; 90_000]), ("w/empty", &[])]);
        let files = list(&archive[..], archive.len() as u64).unwrap();
        assert_eq!((files[0].1.read(&archive[..]), files[1].1.read(&archive[..])), (Ok(vec![7; 90_000]), Ok(vec![])));
        for size in [0, 10, 90_001, 1 << 30, 1 << 32, 1 << 50] {
            assert!(Packed { size, ..files[0].1 }.read(&archive[..]).is_err(), "{size}");
        }
        assert!(list(&archive[..archive.len() - 30], archive.len() as u64 - 30).is_err());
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
