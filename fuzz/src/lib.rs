//! Seeds, so that a first run starts inside each format.

#[allow(dead_code)]
#[path = "../../tests/support"]
mod support {
    pub mod console;
    pub mod java;
    pub mod others;
    pub mod samples;
    pub mod shaped;
    pub mod voxel;
}

use miniz_oxide::deflate::{compress_to_vec, compress_to_vec_zlib};
use sectorscope::fuzzing::NAMES;
use std::fs;
use std::path::Path;
use support::{java, samples, shaped, voxel};

const SNBT: [&str; 3] = [
    r#"{a: 1b, "b c": [I; 1, -2], d: [{e: 'x\u00e9\n'}, {}], f: [1.5f, 2e3f], g: [L; 9l], h: true}"#,
    "[1, 0x7fs, 1_000L, word, [B; 1b], .5d]",
    "Items[].id=/^minecraft:.*$/",
];

const LOG_LINES: [&str; 6] = [
    "-- Entity being ticked --\n\tEntity Type: a:b\n\tEntity's Exact location: 1.50, 2.00, 3.50\n\tLevel dimension: a:c",
    "\x1b[31m[10:00:00 ERROR]: Entity threw exception at w_nether:1.5,2.0,3.5, l='w', x=1,50, y=2,00, z=3,50",
    "Chunk file at [-31, 0] is in the wrong location; relocating. (Expected [-31, 0], got [-30, 0])",
    "Region file ./world/DIM-1/region/r.-1.2.mca has invalid sector at index: 428; sector 1 overlaps with header",
    "/execute in minecraft:the_nether run tp @s 10.5 64.00 -200.5",
    "Block location: World: (12,64,-9), Section: (at 12,0,7 in 0,4,-1)",
];

/// Writes a target's seeds to the folder in which `cargo fuzz run` looks.
pub fn seed(target: &str) {
    let named = |(name, bytes): (&str, Vec<u8>)| {
        [vec![NAMES.iter().position(|&known| known == name).unwrap_or(0) as u8], bytes].concat()
    };
    let seeds = match target {
        "formats" => samples::all().into_iter().map(named).collect(),
        "archives" => {
            let files = [("w/level.dat", vec![1; 600]), ("w/empty", Vec::new())];
            vec![samples::zip(&files), samples::tar(&files), shaped::gzip(&samples::tar(&files))]
        }
        "decoders" => {
            let plain = java::chunk(1, 2, 3, 4);
            let deflated = |level| [compress_to_vec(&plain, level), compress_to_vec_zlib(&plain, level)];
            [0, 1, 6].into_iter().flat_map(deflated).chain([support::others::zstd(&plain)]).collect()
        }
        "nbt" => vec![java::chunk(1, 2, 3, 4), java::entities(1, 2), java::poi(1, 2)],
        "variants" => (0..40).map(|kind| voxel::words(&[kind, 2, 2, 7, 4, 2, 0x6968, 0, 0, 0, 0])).collect(),
        "snbt" => SNBT.map(Vec::from).to_vec(),
        _ => LOG_LINES.map(Vec::from).to_vec(),
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
    fs::create_dir_all(&folder).expect("the corpus folder can be made");
    for (number, bytes) in seeds.iter().enumerate() {
        fs::write(folder.join(format!("seed-{number}")), bytes).expect("a seed can be written");
    }
}
