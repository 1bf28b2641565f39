//! Reads every chunk of a region to `fastnbt::Value`, and prints the milliseconds of each round.

use std::error::Error;
use std::hint::black_box;
use std::io::Cursor;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, rounds] = &arguments[..] else { return Err("usage: fastanvil-peer FILE ROUNDS".into()) };
    let bytes = std::fs::read(path)?;
    for _ in 0..rounds.parse()? {
        let stream = Cursor::new(bytes.clone());
        let start = Instant::now();
        for chunk in fastanvil::Region::from_stream(stream)?.iter() {
            black_box(fastnbt::from_bytes::<fastnbt::Value>(&chunk?.data)?);
        }
        println!("{}", start.elapsed().as_secs_f64() * 1000.0);
    }
    Ok(())
}
