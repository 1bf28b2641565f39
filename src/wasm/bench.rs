//! What the benchmark needs from inside the very module that the page ships.

use super::library::RawRegion;
use crate::codec::{Codec, Decoder};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = fullRegion)]
pub fn full_region() -> Vec<u8> {
    crate::sample::full_region()
}

#[wasm_bindgen]
impl RawRegion {
    /// The floor for verifying: miniz_oxide with reused state and buffer, on the same records and
    /// orphans. Returns the bytes written.
    #[wasm_bindgen(js_name = inflateAlone)]
    pub fn inflate_alone(&self) -> f64 {
        let mut decoder = Decoder::default();
        let inflate = |stream: &crate::model::Stream| {
            decoder.decode(Codec::Zlib, stream.bytes(&self.0.input));
            decoder.output().len() as f64
        };
        self.0.all_records().filter_map(|(_, record)| record.stream.as_ref()).map(inflate).sum()
    }
}
