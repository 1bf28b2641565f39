//! Reads every chunk of a region to `fastnbt::Value`, and prints the milliseconds of a round after warming up.

use std::error::Error;
use std::hint::black_box;
use std::io::Cursor;
use std::time::{Duration, Instant};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, warm_up] = &arguments[..] else { return Err("usage: fastanvil-peer FILE WARM_UP_ROUNDS".into()) };
    let bytes = std::fs::read(path)?;
    let mut elapsed = Duration::ZERO;
    for _ in 0..=warm_up.parse()? {
        let stream = Cursor::new(bytes.clone());
        let start = Instant::now();
        for chunk in fastanvil::Region::from_stream(stream)?.iter() {
            black_box(fastnbt::from_bytes::<fastnbt::Value>(&chunk?.data)?);
        }
        elapsed = start.elapsed();
    }
    println!("{}", elapsed.as_secs_f64() * 1000.0);
    Ok(())
}
