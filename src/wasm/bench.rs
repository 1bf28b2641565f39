//! What the benchmark needs from inside the very module that the page ships.

use super::library::RawRegion;
use crate::analysis::tour;
use crate::codec::{Codec, Decoder};
use crate::render::solid::load::Loader;
use crate::render::solid::mesh::{Mesher, Quad};
use crate::render::solid::model::Provenance;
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

#[wasm_bindgen]
impl RawRegion {
    /// Inflates, decodes and meshes every chunk. Returns how many those are, and their faces.
    #[wasm_bindgen(js_name = meshAll)]
    pub fn mesh_all(&self) -> Vec<u32> {
        let (mut loader, mut chunks) = (Loader::default(), 0);
        let from = Provenance { file: 0, record: 0, node: 0 };
        tour::visit_each(&self.0, self.0.layout.records.iter(), &mut Decoder::default(), &mut |_, record, tree| {
            let index = record.index.unwrap_or(0) as i32;
            chunks += 1;
            loader.add_chunk(tree, [index % 32, index / 32], from);
        });
        let model = loader.finish();
        let mut mesher = Mesher::new(&model, model.bounds().map_or(0, |[low, _]| low[1]), None);
        let meshes = model.columns_around([0; 3]).into_iter().map(|column| mesher.column(column));
        let bytes = |quads: Vec<Quad>| std::hint::black_box(quads.iter().map(Quad::bytes).collect::<Vec<_>>()).len();
        vec![chunks, meshes.map(|mesh| (bytes(mesh.opaque) + bytes(mesh.clear)) as u32).sum()]
    }
}
