//! Console files built from the reference.

use super::java::{compound, tag};

pub fn word(big: bool, value: usize) -> [u8; 4] {
    if big { (value as u32).to_be_bytes() } else { (value as u32).to_le_bytes() }
}

pub fn zlib(plain: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(plain, 6)
}

/// Frames of LZX "uncompressed" blocks.
pub fn lzx(plain: &[u8]) -> Vec<u8> {
    let mut stream = Vec::new();
    for (index, part) in plain.chunks(32_768).enumerate() {
        // The stream's first bit turns E8 translation off; then come the type, 3, and 24 bits of size.
        let head = (3 << 24 | part.len() as u32) << if index == 0 { 4 } else { 5 };
        let frame =
            [&((head >> 16) as u16).to_le_bytes()[..], &(head as u16).to_le_bytes(), &[1, 0, 0, 0].repeat(3), part]
                .concat();
        if (index + 1) * 32_768 >= plain.len() {
            stream.push(0xff);
            stream.extend((part.len() as u16).to_be_bytes());
        }
        stream.extend([&(frame.len() as u16).to_be_bytes()[..], &frame].concat());
    }
    [stream, vec![0; 5]].concat()
}

pub fn ps3(plain: &[u8]) -> Vec<u8> {
    [&word(true, plain.len())[..], &miniz_oxide::deflate::compress_to_vec(plain, 6)].concat()
}

fn runs(plain: &[u8], longest: usize) -> impl Iterator<Item = &[u8]> {
    plain.chunk_by(|a, b| a == b).flat_map(move |run| run.chunks(longest))
}

pub fn chunk_runs(plain: &[u8]) -> Vec<u8> {
    let code = |run: &[u8]| match (run[0], run.len()) {
        (value, length @ 4..) => vec![0xff, (length - 1) as u8, value],
        (0xff, length) => vec![0xff, length as u8 - 1],
        _ => run.to_vec(),
    };
    runs(plain, 256).flat_map(code).collect()
}

/// With `longest` above 255, the scheme of split regions; else the Vita's.
pub fn zero_runs(plain: &[u8], longest: usize) -> Vec<u8> {
    let code = |run: &[u8]| match (run[0], run.len()) {
        (0, length @ 256..) => [[0, 0], (length as u16 - 256).to_be_bytes()].concat(),
        (0, length) => vec![0, length as u8],
        _ => run.to_vec(),
    };
    runs(plain, longest).flat_map(code).collect()
}

/// A binary chunk of any version. `blocks` is its block stores, or all stone up to y = 3 if empty.
pub fn binary_chunk(version: u16, x: i32, z: i32, blocks: &[u8]) -> Vec<u8> {
    let nibbles = [&[0; 4][..], &[0x80; 128]].concat();
    let half =
        |lowest: u8| [&word(true, 1024)[..], &[[7, lowest].to_vec(), [7, 0].repeat(31)].concat().repeat(16)].concat();
    let stone = match version {
        ..12 => [half(1), half(0), nibbles.clone(), nibbles.clone()].concat(),
        _ => [&[0, 1][..], &[0; 32], &[1], &[0; 15], &[16, 0, 0, 0, 0, 0, 0, 0].repeat(16), &[0; 128]].concat(),
    };
    let head = [
        &version.to_be_bytes()[..],
        &[4, 0][..2 * usize::from(version == 13)],
        &x.to_be_bytes(),
        &z.to_be_bytes(),
        &77_i64.to_be_bytes(),
    ];
    let inhabited = &99_i64.to_be_bytes()[..8 * usize::from(version >= 9)];
    let tail = [
        nibbles.repeat(4),
        vec![4; 256],
        vec![7, 0xfe],
        vec![1; 256],
        compound("", &[tag(9, "TileEntities", &[0; 5])]),
    ];
    [&head.concat()[..], inhabited, if blocks.is_empty() { &stone } else { blocks }, &tail.concat()].concat()
}

/// Chunks at (0, 0), (1, 0) and so on.
pub fn region(big: bool, pack: fn(&[u8]) -> Vec<u8>, run_length: bool, chunks: &[Vec<u8>]) -> Vec<u8> {
    let mut file = vec![0; 8192];
    for (index, plain) in chunks.iter().enumerate() {
        file.resize(file.len().next_multiple_of(4096), 0);
        let stream = pack(&if run_length { chunk_runs(plain) } else { plain.clone() });
        let location = (file.len() / 4096) << 8 | ((stream.len() + 8) / 4096 + 1);
        file[4 * index..][..4].copy_from_slice(&word(big, location));
        file.extend(
            [
                &word(big, stream.len() | if run_length { 1 << 31 } else { 1 << 30 })[..],
                &word(big, plain.len()),
                &stream,
            ]
            .concat(),
        );
    }
    file
}

pub fn small_region(big: bool) -> Vec<u8> {
    region(big, zlib, true, &[binary_chunk(9, 0, 0, &[]), binary_chunk(12, 1, 0, &[])])
}

pub fn split(region: &[u8]) -> Vec<u8> {
    [&word(false, region.len())[..], &zero_runs(region, 65_000)].concat()
}

pub fn container(big: bool, files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let (mut body, mut table) = (Vec::new(), Vec::new());
    for (name, bytes) in files {
        let units = name.encode_utf16().chain(std::iter::repeat(0)).take(64);
        table.extend(units.flat_map(|unit| if big { unit.to_be_bytes() } else { unit.to_le_bytes() }));
        table.extend([word(big, bytes.len()), word(big, 12 + body.len()), [0; 4], [0; 4]].concat());
        body.extend(bytes);
    }
    [&word(big, 12 + body.len())[..], &word(big, files.len()), &word(big, 9 << 16 | 9), &body, &table].concat()
}
