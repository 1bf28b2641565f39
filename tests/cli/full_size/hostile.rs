//! Small files that ask for a great deal, each with the words that must be in the answer.

use crate::support::java::*;
use crate::support::samples::zip;
use crate::support::{console, others, voxel};

const MIB: usize = 1 << 20;
const RECORD_LIMIT: &str = "limit of 256 MiB";

pub struct Case {
    pub path: String,
    pub bytes: Vec<u8>,
    pub answer: &'static str,
}

fn case(path: &str, bytes: Vec<u8>, answer: &'static str) -> Case {
    Case { path: path.into(), bytes, answer }
}

/// Raw deflate of this many MiB of zeros. Each MiB is flushed to a byte boundary, so it can be repeated.
fn deflated_zeros(mebibytes: usize) -> Vec<u8> {
    use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, compress, create_comp_flags_from_zip_params};
    let (mut state, mut part) = (CompressorOxide::new(create_comp_flags_from_zip_params(6, -15, 0)), vec![0; MIB]);
    let (_, _, length) = compress(&mut state, &vec![0; MIB], &mut part, TDEFLFlush::Full);
    [part[..length].repeat(mebibytes), vec![3, 0]].concat()
}

fn zlib_zeros(mebibytes: usize) -> Vec<u8> {
    let adler = ((mebibytes * MIB % 65_521) as u32) << 16 | 1;
    [&[0x78, 0x9c][..], &deflated_zeros(mebibytes), &adler.to_be_bytes()].concat()
}

fn gzip_zeros(mebibytes: usize) -> Vec<u8> {
    [&[0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0][..], &deflated_zeros(mebibytes), &[0; 8]].concat()
}

/// A zstd frame that states no size: `start`, then run-length blocks of 128 KiB.
fn zstd_zeros(start: &[u8], mebibytes: usize) -> Vec<u8> {
    let raw = &((start.len() as u32) << 3).to_le_bytes()[..3];
    [&[0x28, 0xb5, 0x2f, 0xfd, 0, 0x58][..], raw, start, &[2, 0, 0x10, 0].repeat(8 * mebibytes), &[1, 0, 0]].concat()
}

fn lz4_zeros(mebibytes: usize) -> Vec<u8> {
    let block = lz4_flex::block::compress(&vec![0; MIB]);
    [&b"LZ4Block\x2a"[..], &voxel::words(&[block.len() as u32, MIB as u32, 0]), &block].concat().repeat(mebibytes)
}

fn sector_file(codec: u8, stream: &[u8]) -> Vec<u8> {
    Sf::with_chunks(1).add_record(1, &sf_record(0, 1, 5, codec, stream)).0
}

fn godot(stream: Vec<u8>) -> Vec<u8> {
    voxel::region(&voxel::v3_header([2, 2, 2], 32_768, false), 8, 32_768, &[stream])
}

pub fn bombs() -> Vec<Case> {
    let anvil = |codec, stream: Vec<u8>| Mca::with_chunks(1).add_stream(1, codec, &stream).0;
    let lz4_block = [voxel::words(&[300 * MIB as u32]), vec![0x1f, 0, 1, 0], vec![0xff; 300 * MIB / 255]].concat();
    let linear_table = [[0x40, 0, 0, 0, 0, 0, 0, 1], [0x40, 0, 0, 0, 0, 0, 0, 1]].concat();
    let pack =
        |plain: &[u8]| console::zlib(&if plain == [1] { [0xff, 0xff, 1].repeat(2 * MIB) } else { plain.to_vec() });
    let mut runs = console::region(true, pack, true, &[console::binary_chunk(9, 0, 0, &[]), vec![1]]);
    runs[3 * 4096 + 4..][..4].copy_from_slice(&console::word(true, 512 * MIB));
    let save = [&[0; 4][..], &console::word(true, 600 * MIB), &zlib_zeros(2048)].concat();
    vec![
        case("gzip.mca", anvil(1, gzip_zeros(900)), RECORD_LIMIT),
        case("zlib.mca", anvil(2, zlib_zeros(900)), RECORD_LIMIT),
        case("lz4.mca", Mca::with_chunks(1).add_stream(1, 132, &[]).0, RECORD_LIMIT),
        case("c.1.0.mcc", lz4_zeros(300), ""),
        case("zstd.sf", sector_file(5, &zstd_zeros(&[10], 8192)), RECORD_LIMIT),
        case("zlib.sf", sector_file(2, &zlib_zeros(400)), RECORD_LIMIT),
        case("lz4.vxr", godot([vec![2], lz4_block].concat()), RECORD_LIMIT),
        case("zstd.vxr", godot([vec![3], voxel::words(&[u32::MAX]), zstd_zeros(&[4], 8192)].concat()), RECORD_LIMIT),
        case("zstd.linear", others::linear_v1_of(&zstd_zeros(&linear_table, 8192), 2), "limit of 640 MiB"),
        case("runs.mcr", runs, RECORD_LIMIT),
        case("GAMEDATA_00000000", [vec![0, 0, 0, 1], [0, 0, 0xff, 0xff].repeat(70_000)].concat(), "limit of 1280 MiB"),
        case(
            "GAMEDATA.bin",
            [voxel::words(&[0, 255 * 4_000_001]), [0, 255].repeat(4_000_001)].concat(),
            "limit of 640 MiB",
        ),
        case("savegame.dat", save, "limit of 640 MiB"),
        case("gzip.dat", gzip_zeros(900), "limit"),
    ]
}

pub fn floods() -> Vec<Case> {
    let large =
        compound("", &[tag(7, "Ballast", &[&(100 * MIB as u32).to_be_bytes()[..], &vec![0; 100 * MIB]].concat())]);
    let shared = Mca::new().add(0, &large);
    let sectors = shared.0.len() as u32 / 4096 - 2;
    let bomb = zlib_zeros(200);
    let many = (0..100).fold(Mca::with_chunks(1), |file, index| file.add_stream(index + 1, 2, &bomb));
    let unlisted = (1..=100).fold(many.clone(), |file, index| file.entry(index, 0, 0));
    // Each sector starts a stream of stored blocks that runs on through all the sectors after it.
    let mut chained =
        [&[0, 0x0f, 0xe0, 0, 2, 0x78, 0x9c, 0, 0xfb, 0x0f, 0x04, 0xf0][..], &[7; 4084]].concat().repeat(8192);
    chained.splice(0..0, Mca::with_chunks(1).0);
    let look_alikes = [Mca::new().0, vec![0], [0, 0, 0x0f, 0, 2, 0x78, 0x9c, 0xff].repeat(4 * MIB)].concat();
    vec![
        case("strays.mca", look_alikes, "search of free space stopped"),
        case("shared.mca", (0..1024).fold(shared, |file, index| file.entry(index, 2, sectors)).0, "overlap"),
        case("many.mca", many.0, "of work for this file was reached"),
        case("unlisted.mca", unlisted.0, "search of free space stopped"),
        case("chained.mca", chained, "search of free space stopped"),
    ]
}

pub fn depths_and_counts() -> Vec<Case> {
    let anvil = |plain: Vec<u8>| Mca::with_chunks(1).add(1, &plain).0;
    let lists = |depth: usize| compound("", &[tag(9, "a", &[[9, 0, 0, 0, 1].repeat(depth - 2), vec![0; 5]].concat())]);
    let counted = |id: u8, head: &[u8], count: u32| {
        anvil(compound("", &[tag(id, "a", &[head, &count.to_be_bytes(), &[0; 64]].concat())]))
    };
    let variants = |words: Vec<u32>| {
        let metadata = [vec![32], voxel::words(&words)].concat();
        godot(voxel::tagged(2, &voxel::block(4, 4, [1, 1, 0, 1, 1, 0, 0, 0], 0, &metadata)))
    };
    vec![
        case("deepest.mca", anvil(lists(4096)), "too-deep"),
        case("deeper.mca", anvil(lists(1_000_000)), "limit of 4,096 levels"),
        case("deep.vxr", variants([28, 1].repeat(1_000_000)), "limit of 4,096 levels"),
        case("wide.vxr", variants([vec![28, 0x7fff_ffff], vec![0; 3_000_000]].concat()), "1,048,576 fields"),
        case("bytes.mca", counted(7, &[], 0x7fff_ffff), "past the end"),
        // Times their width, these counts are 8 more than 2³².
        case("longs.mca", counted(12, &[], 0x2000_0001), "past the end"),
        case("ints.mca", counted(9, &[3], 0x4000_0002), "past the end"),
        case("compounds.mca", counted(9, &[10], 0x7fff_ffff), "past the end"),
        case("negative.mca", counted(11, &[], 0x8000_0000), "negative"),
        // In 32 bits, this sector's offset would be that of sector 2.
        case("wrapped.mca", Mca::with_chunks(1).entry(0, (1 << 20) + 2, 1).0, "entry-out-of-bounds"),
    ]
}

pub fn zips() -> Vec<Case> {
    let claiming = |stream: Vec<u8>, stored: u32, size: u32| {
        let mut bytes = zip(&[("region/r.0.0.mca", stream.clone())]);
        let directory = 30 + 16 + stream.len();
        for start in [8, directory + 10] {
            bytes[start] = 8;
            bytes[start + 10..start + 18].copy_from_slice(&voxel::words(&[stored, size]));
        }
        bytes
    };
    let bomb = deflated_zeros(4000);
    let stored = bomb.len() as u32;
    vec![
        case("understated.zip", claiming(bomb.clone(), stored, 8192), "does not match its stated size"),
        case("honest.zip", claiming(bomb, stored, 4000 * MIB as u32), "limit of 1280 MiB"),
        case("overstated.zip", claiming(vec![3, 0], 2, 1200 * MIB as u32), "does not match its stated size"),
        case("outside.zip", claiming(vec![3, 0], 0xffff_fff0, 8192), "more bytes than it has"),
    ]
}
