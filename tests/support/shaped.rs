//! Chunks with the shape of real ones, and regions that were saved again and again.

use super::java::{Mca, Sf, compound, ints, sf_record, tag};
use std::collections::BTreeMap;
use xxhash_rust::xxh32::xxh32;

pub fn int(name: &str, value: i32) -> Vec<u8> {
    tag(3, name, &value.to_be_bytes())
}

pub fn text(name: &str, value: &[u8]) -> Vec<u8> {
    tag(8, name, &[&(value.len() as u16).to_be_bytes(), value].concat())
}

/// A list of compounds, each given as its children.
pub fn list(name: &str, items: &[Vec<Vec<u8>>]) -> Vec<u8> {
    let payloads: Vec<u8> = items.iter().flat_map(|item| [item.concat(), vec![0]].concat()).collect();
    tag(
        9,
        name,
        &[&[if items.is_empty() { 0 } else { 10 }][..], &(items.len() as u32).to_be_bytes(), &payloads].concat(),
    )
}

/// Terrain of 1.20.1 that compresses as the game's does. Each tick gives other blocks.
pub fn land(x: i32, z: i32, tick: i64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed((x * 31 + z) as u64 ^ (tick as u64) << 16);
    let mut section = |y: u8| {
        let names = ["stone", "dirt", "gravel", "coal_ore", "andesite"]
            .map(|name| vec![text("Name", format!("minecraft:{name}").as_bytes())]);
        let blocks: Vec<u8> =
            (0..2048).map(|_| if random.u8(..6) == 0 { random.u8(..5) * 16 + random.u8(..5) } else { 0x11 }).collect();
        let data = tag(12, "data", &[&256_u32.to_be_bytes()[..], &blocks].concat());
        vec![tag(1, "Y", &[y]), compound("block_states", &[list("palette", &names), data])]
    };
    let sections: Vec<_> = (0..2 + (x + tick as i32 / 100).rem_euclid(7) as u8).map(&mut section).collect();
    let last_update = tag(4, "LastUpdate", &tick.to_be_bytes());
    compound("", &[int("xPos", x), int("zPos", z), last_update, list("sections", &sections), int("DataVersion", 3465)])
}

/// An entity chunk, which has no tick of its own.
pub fn herd(x: i32, z: i32, tick: i64) -> Vec<u8> {
    let cow = |number: i32| {
        vec![
            text("id", b"minecraft:cow"),
            int("Age", number * tick as i32),
            ints("UUID", &[x, z, number, 7919 * number]),
        ]
    };
    compound(
        "",
        &[ints("Position", &[x, z]), list("Entities", &Vec::from_iter((1..40).map(cow))), int("DataVersion", 3465)],
    )
}

/// Terrain from before 1.18.
pub fn old_chunk(x: i32, z: i32, version: i32, fields: &[Vec<u8>]) -> Vec<u8> {
    compound(
        "",
        &[int("DataVersion", version), compound("Level", &[&[int("xPos", x), int("zPos", z)], fields].concat())],
    )
}

pub fn deflated(plain: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(plain, 6)
}

pub fn gzip(plain: &[u8]) -> Vec<u8> {
    let trailer = [crc32fast::hash(plain), plain.len() as u32].map(u32::to_le_bytes).concat();
    [&[0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff][..], &miniz_oxide::deflate::compress_to_vec(plain, 6), &trailer].concat()
}

/// lz4-java's stream, in blocks of 4 KiB.
pub fn lz4(plain: &[u8]) -> Vec<u8> {
    let block = |method: u8, stored: &[u8], plain: usize, sum: u32| {
        [
            &b"LZ4Block"[..],
            &[method | 2],
            &[stored.len() as u32, plain as u32, sum].map(u32::to_le_bytes).concat(),
            stored,
        ]
        .concat()
    };
    let full = plain
        .chunks(4096)
        .map(|part| block(0x20, &lz4_flex::block::compress(part), part.len(), xxh32(part, 0x9747_b28c) & 0x0fff_ffff));
    full.chain([block(0x10, &[], 0, 0)]).flatten().collect()
}

pub fn flipped(bytes: &[u8], bit: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[bit / 8] ^= 1 << (bit % 8);
    bytes
}

/// A region as a server keeps it: each save takes the first free run, and then frees the old one.
#[derive(Clone)]
pub struct Played {
    pub bytes: Vec<u8>,
    /// The latest save of each chunk, by table index.
    pub chunks: BTreeMap<u32, Vec<u8>>,
    runs: BTreeMap<u32, (usize, usize)>,
    is_anvil: bool,
}

impl Played {
    pub fn anvil() -> Self {
        Self { bytes: Mca::new().0, chunks: BTreeMap::new(), runs: BTreeMap::new(), is_anvil: true }
    }

    pub fn sector_file(layer: u8) -> Self {
        Self { bytes: Sf::new(layer).0, is_anvil: false, ..Self::anvil() }
    }

    pub fn save(&mut self, layer: u8, index: u32, tick: i64, plain: Vec<u8>) {
        let (stream, seconds) = (deflated(&plain), 1_700_000_000 + tick);
        let (sector_size, first, record) = match self.is_anvil {
            true => (4096, 2, [&(stream.len() as u32 + 1).to_be_bytes()[..], &[2], &stream].concat()),
            false => (512, 9, sf_record(layer, index as u16, 1000 * seconds, 2, &stream)),
        };
        let count = record.len().div_ceil(sector_size);
        let is_free = |start: &usize| {
            self.runs.values().all(|&(other, length)| other + length <= *start || start + count <= other)
        };
        let start = (first..).find(is_free).unwrap();
        let mut bytes = std::mem::take(&mut self.bytes);
        bytes.resize(bytes.len().max((start + count) * sector_size), 0);
        bytes[start * sector_size..][..record.len()].copy_from_slice(&record);
        self.bytes = match self.is_anvil {
            true => {
                Mca(bytes)
                    .entry(index as usize, start as u32, count as u32)
                    .set(4096 + 4 * index as usize, &(seconds as u32).to_be_bytes())
                    .0
            }
            false => Sf(bytes, layer).entry(index as u16, (start << 10 | count) as u32).0,
        };
        self.runs.insert(index, (start, count));
        self.chunks.insert(index, plain);
    }
}
