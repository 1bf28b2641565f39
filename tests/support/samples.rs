//! One small sound file of each kind, to be damaged.

use super::java::{Mca, Sf, chunk, zlib};
use super::{console, others, voxel};

pub fn all() -> Vec<(&'static str, Vec<u8>)> {
    let anvil = Mca::with_chunks(5).add(2, &chunk(2, 0, 9, 6000)).add_stream(7, 3, &chunk(7, 0, 1, 5000)).add_stream(
        8,
        130,
        &[],
    );
    let old_blocks: Vec<_> = (0..4).map(|seed| voxel::bare(&voxel::block(1, 4, [0; 8], seed, &[]))).collect();
    let xbox = console::region(true, console::lzx, true, &[console::binary_chunk(8, 0, 0, &[]), chunk(1, 0, 1, 99)]);
    vec![
        ("r.0.0.mca", anvil.0),
        ("0.0.sf", Sf::with_chunks(9).add(2, 2000, &chunk(2, 0, 9, 2000)).0),
        ("r.0.0.linear", others::linear_v1()),
        ("r.0.0.linear", others::linear_v2()),
        ("r.0.0.mca", others::Clod::default().build()),
        ("r.0.0.mca", others::Clod { compound: true, ..Default::default() }.build()),
        ("r.0.0.mcr", xbox),
        ("GAMEDATA_00000000", console::split(&console::small_region(false))),
        ("GAMEDATA", console::container(true, &[("r.0.0.mcr", console::small_region(true))])),
        ("r.0.0.0.vxr", voxel::small_region()),
        ("r.0.0.0.vxr", voxel::region(b"VXR_\x02", 8, 64, &old_blocks)),
        ("level.dat", zlib(&chunk(0, 0, 1, 99))),
    ]
}

/// A stored zip. Names are written as they are, however unsafe.
pub fn zip(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for (name, bytes) in files {
        let sizes = [crc32fast::hash(bytes), bytes.len() as u32, bytes.len() as u32, name.len() as u32]
            .map(u32::to_le_bytes)
            .concat();
        directory.extend(
            [&b"PK\x01\x02"[..], &[0; 12], &sizes, &[0; 10], &(body.len() as u32).to_le_bytes(), name.as_bytes()]
                .concat(),
        );
        body.extend([&b"PK\x03\x04"[..], &[0; 10], &sizes, name.as_bytes(), bytes].concat());
    }
    let end =
        [0, files.len() as u32 * 0x1_0001, directory.len() as u32, body.len() as u32].map(u32::to_le_bytes).concat();
    [&body[..], &directory, b"PK\x05\x06", &end, &[0; 2]].concat()
}

/// A tar of the oldest kind, with names of up to 100 bytes.
pub fn tar(files: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let mut archive = Vec::new();
    for (name, bytes) in files {
        let mut header = [0; 512];
        header[..name.len()].copy_from_slice(name.as_bytes());
        header[124..135].copy_from_slice(format!("{:011o}", bytes.len()).as_bytes());
        header[148..156].fill(b' ');
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
        archive.extend(header.iter().chain(bytes));
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    [archive, vec![0; 1024]].concat()
}

/// The samples that are regions, of every format.
pub fn regions() -> Vec<(&'static str, Vec<u8>)> {
    all().into_iter().filter(|(path, _)| !["GAMEDATA", "level.dat"].contains(path)).collect()
}
