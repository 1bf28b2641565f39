//! The world map: tiles, the place under the pointer, and pictures to save.

use super::document::OpenFile;
use super::source::Source;
use super::{Reply, argument, reply};
use crate::analysis::{verify, visit};
use crate::model::{Layer, Slot};
use crate::render::painter::{Painter, shrunk};
use crate::render::picture::{Frame, Picture, PictureRequest, Piece};
use crate::view::map::{ChunkCard, SpotView, look_for};
use crate::view::{Typed, Uint8Array};
use crate::world::explore::bases;
use serde::{Deserialize, Serialize};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Theme {
    Terrain,
    Biomes,
}

/// A region as square RGBA, at most `side` pixels wide.
#[wasm_bindgen(js_name = tileOf)]
pub fn tile_of(
    #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Theme")] theme: JsValue,
    cut: Option<i32>,
    side: usize,
) -> Result<Vec<u8>, JsError> {
    let mut region = verify::lay_out(argument::<Source>(source)?.read()?)?;
    let mut painter = Painter::for_region(&region, look_for(&region, side, cut));
    visit::verify_and_visit(&mut region, &mut |_, _| {}, &mut |region, record, tree| {
        painter.visit(region, record, tree)
    });
    let pixels = match argument(theme)? {
        Theme::Terrain => painter.terrain(),
        Theme::Biomes => painter.biome_map(),
    };
    Ok(shrunk(pixels, side))
}

#[wasm_bindgen]
impl OpenFile {
    /// `x` and `z` are blocks from the region's corner. Only a file that is verified shows chunks that its table lacks.
    #[wasm_bindgen(unchecked_return_type = "SpotView | undefined")]
    pub fn spot(&self, x: u32, z: u32, cut: Option<i32>) -> Reply {
        let region = &self.region;
        let slot = Slot { layer: Layer::BLOCK, index: x / 16 + z / 16 * region.layout.geometry.grid[0] };
        let record = visit::current_records(region).find(|record| record.slot() == Some(slot)).or(region.live(slot));
        reply(record.and_then(|record| SpotView::of(region, record, [x as usize % 16, z as usize % 16], cut)))
    }

    /// `column` is `x + span * z`.
    #[wasm_bindgen(unchecked_return_type = "ChunkCard | undefined")]
    pub fn card(&self, column: u32, layer: u8) -> Reply {
        reply(ChunkCard::of(&self.region, column, Layer(layer)))
    }
}

#[wasm_bindgen(js_name = rankBases, unchecked_return_type = "[dimension: number, Base][]")]
pub fn rank_bases(#[wasm_bindgen(unchecked_param_type = "Base[][]")] candidates: JsValue) -> Reply {
    reply(bases::of_world(argument(candidates)?))
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FrameView {
    pixels: [u64; 2],
    finest_scale: u32,
    refusal: Option<String>,
}

#[wasm_bindgen(js_name = measureFrame, unchecked_return_type = "FrameView")]
pub fn measure_frame(#[wasm_bindgen(unchecked_param_type = "Frame")] frame: JsValue) -> Reply {
    let frame: Frame = argument(frame)?;
    let refusal = frame.require_fit().err().map(|error| error.to_string());
    reply(FrameView { pixels: frame.pixels(), finest_scale: frame.finest_scale(), refusal })
}

#[derive(Serialize, Deserialize, Tsify)]
pub(crate) struct PieceView {
    left: usize,
    top: usize,
    width: usize,
    pixels: Uint8Array,
    undrawn: usize,
}

/// A region's part of a picture. With `marks`, only the chunks whose mark is not 0 are drawn.
#[wasm_bindgen(js_name = pieceOf, unchecked_return_type = "PieceView")]
pub fn piece_of(
    #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Frame")] frame: JsValue,
    #[wasm_bindgen(unchecked_param_type = "[x: number, z: number]")] region: JsValue,
    cut: Option<i32>,
    marks: Option<Vec<u8>>,
) -> Reply {
    let is_wanted = |column: usize| marks.as_ref().is_none_or(|marks| marks.get(column).is_some_and(|&mark| mark > 0));
    let order = PictureRequest { frame: argument(frame)?, region: argument(region)?, cut, is_wanted: &is_wanted };
    let Piece { left, top, width, pixels, undrawn } = Piece::of(argument::<Source>(source)?.read()?, order)?;
    reply(PieceView { left, top, width, pixels: Typed(pixels), undrawn })
}

/// A picture while its pieces arrive.
#[wasm_bindgen]
pub struct PictureBuilder(Picture);

#[wasm_bindgen]
impl PictureBuilder {
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Frame")] frame: JsValue) -> Result<Self, JsError> {
        Ok(Self(Picture::new(argument(frame)?)?))
    }

    pub fn paste(&mut self, #[wasm_bindgen(unchecked_param_type = "PieceView")] piece: JsValue) -> Result<(), JsError> {
        let PieceView { left, top, width, pixels, undrawn } = argument(piece)?;
        self.0.paste(&Piece { left, top, width, pixels: pixels.0, undrawn });
        Ok(())
    }

    pub fn png(self) -> Result<Vec<u8>, JsError> {
        Ok(self.0.png()?)
    }
}
