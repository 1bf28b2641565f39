//! A small world around a spawn point, with one damaged region and one overcrowded chunk.

use super::{FIRST_SAVE, SEED, chunk, inhabitants};
use crate::analysis::Progress;
use crate::codec::Codec;
use crate::formats::anvil::record::codec_id;
use crate::formats::anvil::writer::AnvilWriter;
use crate::formats::container::{RegionWriter as _, Stored};
use crate::model::{Layer, Slot};
use crate::nbt::Writer;
use crate::world::layout::placement::Family;
use std::collections::BTreeMap;

const CENTRE: (i32, i32) = (9, 11);
const RADIUS: i32 = 20;
const CROWDED: (i32, i32) = (15, 10);

/// Each layer's decompressed bytes for a chunk, where it has any.
pub(super) fn layers(x: i32, z: i32, last_update: i64) -> impl Iterator<Item = (Layer, Vec<u8>)> {
    let plain = [
        Some(chunk::terrain(SEED, x, z, last_update)),
        inhabitants::poi(SEED, x, z),
        inhabitants::entities(SEED, x, z),
    ];
    Layer::KNOWN.into_iter().zip(plain).filter_map(|(layer, plain)| Some((layer, plain?)))
}

pub(super) fn files(progress: Progress) -> Vec<(String, Vec<u8>)> {
    let distance = |&(x, z): &(i32, i32)| (x - CENTRE.0).pow(2) + (z - CENTRE.1).pow(2);
    let square = (-RADIUS..=RADIUS).flat_map(|z| (-RADIUS..=RADIUS).map(move |x| (x + CENTRE.0, z + CENTRE.1)));
    let mut chunks: Vec<_> = square.filter(|chunk| distance(chunk) < RADIUS * RADIUS).collect();
    chunks.sort_by_key(distance);
    let mut writers = BTreeMap::new();
    for (step, &(x, z)) in chunks.iter().enumerate() {
        progress(step, chunks.len());
        let crowd = ((x, z) == CROWDED).then(|| (Layer::ENTITY, inhabitants::crowd(x, z, 4000)));
        for (layer, plain) in layers(x, z, step as i64 * 1200).chain(crowd) {
            let writer = writers.entry((layer, x >> 5, z >> 5)).or_insert_with(AnvilWriter::new);
            let stored = Stored {
                plain_bytes: 0,
                codec_id: codec_id(Codec::Zlib),
                stream: &Codec::Zlib.encode(&plain),
                time: FIRST_SAVE + step as i64 * 60_000,
            };
            writer.put_inline(Slot { layer, index: ((x & 31) + 32 * (z & 31)) as u32 }, stored);
        }
    }
    let file = |((layer, x, z), writer): ((Layer, i32, i32), AnvilWriter)| {
        let mut bytes = Box::new(writer).finish(0);
        if (layer, x, z) == (Layer::BLOCK, -1, 0) {
            // Chunks (-4, 12) and (-3, 12) change places.
            bytes[4 * (28 + 32 * 12)..][..8].rotate_left(4);
        }
        (Family::Anvil.path("world/", layer, [x, z]), bytes)
    };
    writers.into_iter().map(file).chain([("world/level.dat".into(), level())]).collect()
}

fn level() -> Vec<u8> {
    Codec::Gzip.encode(&Writer::root(|root| {
        root.compound("Data", |data| {
            data.string("LevelName", "Example world").int("DataVersion", 3955).long("LastPlayed", FIRST_SAVE);
            data.int("SpawnX", 16 * CENTRE.0).int("SpawnY", 70).int("SpawnZ", 16 * CENTRE.1);
        });
    }))
}
