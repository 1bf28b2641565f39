//! Files that are not ours, so that a refusal can say what the file seems to be.

use crate::Error;
use crate::bytes::slice;
use crate::model::name;

const WE_OPEN: &str = "Sectorscope opens region files (.mca, .mcr, .sf, .linear, .vxr), console saves and NBT files.";

#[derive(Clone, Copy)]
pub(crate) struct ForeignKind {
    pub name: &'static str,
    advice: &'static str,
    pub is_archive: bool,
    /// Parts of it can pass for a region's records.
    pub has_records_of_its_own: bool,
}

const fn kind(name: &'static str) -> ForeignKind {
    ForeignKind { name, advice: "", is_archive: false, has_records_of_its_own: false }
}

const fn archive(name: &'static str) -> ForeignKind {
    ForeignKind { advice: "Unpack it first. ", is_archive: true, ..kind(name) }
}

const SIGNATURES: &[(usize, &[u8], ForeignKind)] = &[
    (0, b"\x89PNG", kind("a PNG image")),
    (0, b"\xff\xd8\xff", kind("a JPEG image")),
    (0, b"GIF8", kind("a GIF image")),
    (0, b"%PDF-", kind("a PDF document")),
    (0, b"OggS", kind("an Ogg sound file")),
    (0, b"\x7fELF", kind("a program")),
    (0, b"MZ\x90\0", kind("a Windows program")),
    (0, b"\xca\xfe\xba\xbe", kind("a Java class")),
    (0, b"SQLite format 3", kind("an SQLite database")),
    (0, b"PK\x03\x04", archive("a zip archive")),
    (0, b"PK\x05\x06", ForeignKind { advice: "", ..archive("an empty zip archive") }),
    (0, b"Rar!\x1a", archive("a RAR archive")),
    (0, b"7z\xbc\xaf", archive("a 7-Zip archive")),
    (0, b"\xfd7zXZ", archive("an xz archive")),
    (0, b"\x1f\x8b\x08", ForeignKind { is_archive: false, ..archive("a gzip archive") }),
    (0, b"\x28\xb5\x2f\xfd", archive("a zstd archive")),
    (0, b"CON ", STFS),
    (0, b"\xff\xff\xdf\xf7\xed\xda\xfd\x97", kind("a .b_linear region, which is not the Linear format")),
    (0, b"HytaleIndexedStorage", ForeignKind { has_records_of_its_own: true, ..kind("a region of the game Hytale") }),
    (0, b"\0\x05\x16\x07", APPLE_DOUBLE),
    (0, b"version https://git-lfs", GIT_LFS),
    (257, b"ustar", archive("a tar archive")),
];

const STFS: ForeignKind = ForeignKind {
    advice: "Take savegame.dat out of it with an STFS tool, and open that. ",
    ..archive("an Xbox 360 package")
};
pub(super) const CUBIC_CHUNKS: ForeignKind = ForeignKind {
    advice: "Sectorscope does not read that format, and says nothing of its health. ",
    has_records_of_its_own: true,
    ..kind("a region of the Cubic Chunks mod")
};
const APPLE_DOUBLE: ForeignKind = ForeignKind {
    advice: "It holds none of the data. Open the file of the same name without \"._\". ",
    ..kind("an AppleDouble file, in which macOS keeps another file's attributes")
};
const GIT_LFS: ForeignKind = ForeignKind {
    advice: "The real file was not downloaded: run \"git lfs pull\" in its repository. ",
    ..kind("a Git LFS pointer")
};
const ENCRYPTED: ForeignKind = ForeignKind {
    advice: "Sony consoles encrypt their saves. Export a decrypted copy with a save tool, and open that. ",
    ..kind("an encrypted console save")
};
const LEVELDB_FOOTER: &[u8] = b"\x57\xfb\x80\x8b\x24\x75\x47\xdb";
const BEDROCK: ForeignKind = ForeignKind {
    advice: "Bedrock worlds have no region files. ",
    ..kind("a LevelDB table (.ldb) of a Bedrock Edition world")
};

pub(crate) fn identify(bytes: &[u8]) -> Option<ForeignKind> {
    let signed = SIGNATURES.iter().find(|(at, magic, _)| slice(bytes, *at, magic.len()) == Some(magic));
    let kind = signed.map(|&(_, _, kind)| kind).or(bytes.ends_with(LEVELDB_FOOTER).then_some(BEDROCK));
    kind.or_else(|| text_kind(bytes))
}

fn text_kind(bytes: &[u8]) -> Option<ForeignKind> {
    let start = &bytes[..bytes.len().min(4096)];
    let printable = |byte: &u8| *byte >= 0x20 || b"\t\r\n\x1b".contains(byte);
    let narrow = start.iter().all(printable) && 2 * start.iter().filter(|byte| byte.is_ascii()).count() > start.len();
    let wide = matches!(start, [0xff, 0xfe, _, 0, ..] | [0xfe, 0xff, 0, ..]);
    let unicode = start.iter().all(printable)
        && start.utf8_chunks().next().is_some_and(|run| run.valid().len() + 3 > start.len().max(8));
    let page = [b"<!doc", b"<html"]
        .iter()
        .any(|tag| start.trim_ascii().get(..5).is_some_and(|s| s.eq_ignore_ascii_case(*tag)));
    (narrow || wide || unicode).then_some(match page {
        true => ForeignKind { advice: "The download probably failed. ", ..kind("a web page") },
        false => kind("a text file"),
    })
}

/// Recognises files that only make sense beside a region.
pub(super) fn part_of_a_region(path: &str, bytes: &[u8]) -> Option<Error> {
    let message = if let Some((chunk, layer)) = name::side_file(path) {
        let (x, z) = (chunk.x >> 5, chunk.z >> 5);
        let owner = if layer.is_some() { format!("{x}.{z}.sf") } else { format!("r.{x}.{z}.mca") };
        format!("This side file holds chunk ({}, {}). Add {owner}, which it belongs to.", chunk.x, chunk.z)
    } else if name::has_extension(path, "vxrm") {
        match super::vxr::meta::parse(bytes) {
            Ok(settings) => {
                format!("This holds a Godot Voxel world's settings: {settings}. Add the world's .vxr files.")
            }
            Err(reason) => format!("This meta.vxrm cannot be read: {reason}."),
        }
    } else if path.to_ascii_lowercase().ends_with(".oversized.nbt") && bytes.len() == 1024 {
        "This is an old Paper server's list of oversized chunks, not NBT. Open the region file beside it.".to_owned()
    } else {
        return None;
    };
    Some(Error::Unsupported(message))
}

pub(super) fn refusal(path: &str, kind: Option<ForeignKind>) -> Error {
    let name = name::file_name(path).to_ascii_lowercase();
    let encrypted = ["gamedata", "sdimg_"].iter().any(|prefix| name.starts_with(prefix));
    Error::Unsupported(match kind.or(encrypted.then_some(ENCRYPTED)) {
        _ if name.ends_with("mapdatamappings.dat") || name::has_extension(path, "grf") => {
            "This is a normal part of a console save, in a form of its own that Sectorscope does not read.".into()
        }
        Some(ForeignKind { name, advice, .. }) => format!("This seems to be {name}. {advice}{WE_OPEN}"),
        None if super::nbt_file::is_named(path) => {
            format!("This file holds no NBT: it is empty, wiped or of another kind. {WE_OPEN}")
        }
        None => format!("Nothing in this file looks like a region table or a chunk. {WE_OPEN}"),
    })
}
