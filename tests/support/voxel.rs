//! Godot Voxel files built from the reference.

pub const EPILOGUE: [u8; 4] = [0x0d, 0xf0, 0x0d, 0x90];

pub fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// Channel 0 holds noise, and the others are uniform.
pub fn block(version: u8, edge: u16, depths: [u8; 8], seed: u64, metadata: &[u8]) -> Vec<u8> {
    let mut plain = if version > 1 { [vec![version], edge.to_le_bytes().repeat(3)].concat() } else { Vec::new() };
    for (channel, depth) in depths.into_iter().enumerate() {
        plain.push(u8::from(channel > 0) | if version > 1 { depth << 4 } else { 0 });
        let values = if channel == 0 { usize::from(edge).pow(3) } else { 1 };
        let noise = super::java::noise(seed, 40 + 90 * (seed as usize % 7));
        plain.extend(noise.into_iter().chain(std::iter::repeat(3)).take(values << depth));
    }
    if !metadata.is_empty() {
        plain.extend([&words(&[metadata.len() as u32])[..], metadata].concat());
    }
    [plain, EPILOGUE.to_vec()].concat()
}

pub fn bare(plain: &[u8]) -> Vec<u8> {
    [words(&[plain.len() as u32]), lz4_flex::block::compress(plain)].concat()
}

pub fn tagged(tag: u8, plain: &[u8]) -> Vec<u8> {
    let size = plain.len() as u32;
    match tag {
        0 => [&[0], plain].concat(),
        1 => [&[1][..], &size.to_be_bytes(), &lz4_flex::block::compress(plain)].concat(),
        2 => [vec![2], bare(plain)].concat(),
        _ => [vec![3], words(&[size]), super::others::zstd(plain)].concat(),
    }
}

pub fn v3_header(grid: [u8; 3], sector_size: u16, palette: bool) -> Vec<u8> {
    let palette = if palette { [vec![0xff], vec![9; 1024]].concat() } else { vec![0] };
    [&b"VXR_\x03\x04"[..], &grid, &[1, 1, 0, 1, 1, 0, 0, 0], &sector_size.to_le_bytes(), &palette].concat()
}

/// Streams at table indexes 0, 1 and so on.
pub fn region(header: &[u8], slots: usize, sector_size: usize, streams: &[Vec<u8>]) -> Vec<u8> {
    let (mut table, mut body) = (vec![0; slots], Vec::new());
    for (entry, stream) in table.iter_mut().zip(streams) {
        *entry = ((body.len() / sector_size) << 8 | (stream.len() + 4).div_ceil(sector_size)) as u32;
        body.extend([&words(&[stream.len() as u32])[..], stream].concat());
        body.resize(body.len().next_multiple_of(sector_size), 0);
    }
    [header, &words(&table), &body].concat()
}

pub fn small_region() -> Vec<u8> {
    // A Variant array that holds an int and a string.
    let metadata = [vec![32], words(&[28, 2, 2, 7, 4, 2, 0x6968])].concat();
    let streams: Vec<_> =
        (0..6).map(|seed| tagged(seed as u8 % 4, &block(4, 4, [1, 1, 0, 1, 1, 0, 0, 0], seed, &metadata))).collect();
    region(&v3_header([2, 3, 4], 128, false), 24, 128, &streams)
}

/// The depths that [`v3_header`] states.
pub const DEPTHS: [u8; 8] = [1, 1, 0, 1, 1, 0, 0, 0];
