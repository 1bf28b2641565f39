//! The limit for every reader: libdeflate does nothing but inflate the chunks of regions that are already in memory.
//! Prints the milliseconds of the fastest round.

use libdeflater::Decompressor;
use rayon::prelude::*;
use std::error::Error;
use std::time::Instant;

const SECTOR: usize = 4096;
const ROUNDS: usize = 3;
const LARGEST_CHUNK: usize = 4 << 20;

fn streams(region: &[u8]) -> impl Iterator<Item = &[u8]> {
    let word = |at: usize| u32::from_be_bytes([region[at], region[at + 1], region[at + 2], region[at + 3]]) as usize;
    let starts = (0..SECTOR).step_by(4).map(move |entry| (word(entry) >> 8) * SECTOR).filter(|&start| start > 0);
    starts.map(move |start| &region[start + 5..start + 4 + word(start)])
}

fn inflate(region: &[u8], buffer: &mut [u8]) {
    let mut decompressor = Decompressor::new();
    for stream in streams(region) {
        decompressor.zlib_decompress(stream, buffer).expect("the benchmark's chunks are sound zlib");
    }
}

/// Each region goes to one core, so a single file measures one core and a world all of them.
fn main() -> Result<(), Box<dyn Error>> {
    let regions = std::env::args().skip(1).map(std::fs::read).collect::<Result<Vec<_>, _>>()?;
    let round = |_| {
        let start = Instant::now();
        regions.par_iter().for_each_init(|| vec![0; LARGEST_CHUNK], |buffer, region| inflate(region, buffer));
        start.elapsed()
    };
    println!("{}", (0..ROUNDS).map(round).min().unwrap_or_default().as_secs_f64() * 1000.0);
    Ok(())
}
