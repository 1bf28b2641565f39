//! What the benchmark needs from inside the very module that the page ships.

use super::library::{RawInput, RawRegion};
use crate::analysis::{search, verify, visit};
use crate::codec::Decoder;
use crate::limits::MAX_HITS;
use crate::nbt::Query;
use crate::render::solid::load::Loader;
use crate::render::solid::mesh::{Mesher, Quad};
use crate::render::solid::model::Provenance;
use crate::view::map::MapData;
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::inspection::Inspections;
use miniz_oxide::inflate::core::{DecompressorOxide, decompress, inflate_flags};
use std::hint::black_box;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = fullRegion)]
pub fn full_region() -> Vec<u8> {
    crate::sample::full_region()
}

#[wasm_bindgen]
impl RawInput {
    /// All that a world's check-up does with one file.
    #[wasm_bindgen(js_name = checkUp)]
    pub fn check_up(self) -> Result<(), JsError> {
        black_box(FileFacts::check(self.0)?);
        Ok(())
    }

    /// Like `check_up`, with a picture of `side` pixels and the map's pins.
    #[wasm_bindgen(js_name = checkUpAndDraw)]
    pub fn check_up_and_draw(self, side: usize) -> Result<(), JsError> {
        let (mut region, mut inspections) = (verify::lay_out(self.0)?, Inspections::default());
        black_box(MapData::while_verifying(&mut region, side, &mut inspections));
        black_box(FileFacts::of(&region, &inspections));
        Ok(())
    }

    #[wasm_bindgen(js_name = countHits)]
    pub fn count_hits(self, query: &str) -> Result<usize, JsError> {
        let mut query = Query::parse(query).map_err(|reason| JsError::new(&reason))?;
        let found = search::while_verifying(&mut verify::lay_out(self.0)?, &mut query, MAX_HITS);
        Ok(found.0.iter().map(|(_, hits)| hits.total).sum())
    }
}

#[wasm_bindgen]
impl RawRegion {
    /// miniz_oxide with reused state and buffer, on the same records and orphans. Returns the bytes written.
    #[wasm_bindgen(js_name = inflateAlone)]
    pub fn inflate_alone(&self) -> usize {
        let flags =
            inflate_flags::TINFL_FLAG_PARSE_ZLIB_HEADER | inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
        let (mut state, mut buffer) = (Box::<DecompressorOxide>::default(), vec![0; 1 << 20]);
        let inflate = |stream: &crate::model::Stream| {
            state.init();
            decompress(&mut state, stream.bytes(&self.0.input), &mut buffer, 0, flags).2
        };
        self.0.all_records().filter_map(|(_, record)| record.stream.as_ref()).map(inflate).sum()
    }

    /// Inflates, decodes and meshes every chunk. Returns how many those are, and their faces.
    #[wasm_bindgen(js_name = meshAll)]
    pub fn mesh_all(&self) -> Vec<u32> {
        let (mut loader, mut chunks) = (Loader::default(), 0);
        let from = Provenance { file: 0, record: 0, node: 0 };
        visit::visit_each(&self.0, self.0.layout.records.iter(), &mut Decoder::default(), &mut |_, record, tree| {
            let index = record.index.unwrap_or(0) as i32;
            chunks += 1;
            loader.add_chunk(tree, [index % 32, index / 32], from);
        });
        let model = loader.finish();
        let mut mesher = Mesher::new(&model, model.bounds().map_or(0, |[low, _]| low[1]), None);
        let meshes = model.columns_around([0; 3]).into_iter().map(|column| mesher.column(column));
        let bytes = |quads: Vec<Quad>| black_box(quads.iter().map(Quad::bytes).collect::<Vec<_>>()).len();
        vec![chunks, meshes.map(|mesh| (bytes(mesh.opaque) + bytes(mesh.clear)) as u32).sum()]
    }
}
