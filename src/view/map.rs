//! What the world map keeps of a region, and what it says of one place.

use super::detail::{self, RecordDetail};
use super::{Typed, Uint8Array, summary};
use crate::analysis::visit;
use crate::formats::Region;
use crate::game::terrain::Terrain;
use crate::game::terrain::catalog::BlockCatalog;
use crate::game::terrain::paint::Rgb;
use crate::game::terrain::surface::{self, SurfaceOptions};
use crate::model::{Layer, Record, RecordId};
use crate::render::painter::{Painter, Visibility, shrunk};
use crate::world::explore::bases::{self, Base};
use crate::world::explore::pins::{Pin, Pins};
use crate::world::facts::inspection::Inspections;
use serde::Serialize;
use tsify::Tsify;

/// The small picture that checking a region leaves.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Sketch {
    /// Square RGBA.
    pixels: Uint8Array,
    /// Each chunk's `Visibility`, by `x + span * z`. `biomes` holds its index into `biome_legend` in the same order.
    sights: Uint8Array,
    biomes: Uint8Array,
    biome_legend: Vec<(String, Rgb)>,
    /// Left, top, right and bottom of the chunks that show something, the last two exclusive.
    bounds: Option<[u32; 4]>,
}

/// All that the map takes from the check of one file.
#[derive(Serialize, Tsify)]
pub(crate) struct MapData {
    sketch: Option<Sketch>,
    pins: Vec<Pin>,
    bases: Vec<Base>,
}

/// The stride at which a region gives at least `side` pixels.
pub(crate) fn look_for(region: &Region, side: usize, cut: Option<i32>) -> SurfaceOptions {
    let blocks = 16 * region.layout.geometry.span.unsigned_abs() as usize;
    SurfaceOptions { cut, stride: [4, 2].into_iter().find(|stride| blocks / stride >= side).unwrap_or(1) }
}

impl Sketch {
    fn of(painter: &Painter, side: usize) -> Option<Self> {
        let span = painter.sights.len().isqrt() as u32;
        let shown = (0..)
            .zip(&painter.sights)
            .filter(|(_, sight)| matches!(sight, Visibility::Drawn | Visibility::Undecodable));
        painter.sights.iter().any(|&sight| sight != Visibility::Absent).then(|| Self {
            pixels: Typed(shrunk(painter.terrain(), side)),
            sights: painter.sights.iter().map(|&sight| sight as u8).collect(),
            biomes: painter.biomes.iter().map(|&biome| u8::try_from(biome).unwrap_or(0)).collect(),
            biome_legend: painter.biome_legend().take(256).map(|(name, colour)| (biome_words(name), colour)).collect(),
            bounds: summary::bounds_of(shown.map(|(column, _)| column), span),
        })
    }
}

impl MapData {
    /// Verifies a region that is laid out, and in the same pass inspects it and draws it at `side` pixels.
    pub(crate) fn while_verifying(region: &mut Region, side: usize, inspections: &mut Inspections) -> Self {
        let mut painter = Painter::for_region(region, look_for(region, side, None));
        let (mut pins, mut candidates) = (Pins::new(region), Vec::new());
        visit::verify_and_visit(region, &mut |_, _| {}, &mut |region, record, tree| {
            inspections.visit(record, tree);
            painter.visit(region, record, tree);
            pins.visit(region, record, tree);
            candidates.extend(bases::candidate(region, record, tree));
        });
        Self { sketch: Sketch::of(&painter, side), pins: pins.found, bases: bases::offered(candidates) }
    }
}

/// `dark_forest (29)` as `dark forest`. A number stays where it is all that is known.
fn biome_words(name: &str) -> String {
    name.split_once(" (").map(|(name, _)| name).filter(|&name| name != "biome").unwrap_or(name).replace('_', " ")
}

/// What is seen from above at one block.
#[derive(Serialize, Tsify)]
pub(crate) struct SpotView {
    block: String,
    y: i32,
    biome: Option<String>,
}

impl SpotView {
    /// `x` and `z` are in the chunk.
    pub(crate) fn of(region: &Region, record: &Record, [x, z]: [usize; 2], cut: Option<i32>) -> Option<Self> {
        let (tree, mut catalog) =
            (region.tree(record).filter(|tree| tree.fault.is_none())?, BlockCatalog::of(&region.input));
        let column = surface::survey(&Terrain::in_tree(&tree)?, SurfaceOptions { cut, stride: 1 }, &mut catalog)
            .columns[16 * z + x]?;
        let kind = catalog.kind(column.top.kind);
        let name =
            kind.name.as_ref().map(|name| if name.contains(':') { name.clone() } else { name.replace('_', " ") });
        Some(Self {
            block: name.unwrap_or_else(|| kind.label()),
            y: column.top.y.into(),
            biome: (column.biome > 0).then(|| biome_words(&catalog.biomes[usize::from(column.biome)])),
        })
    }
}

/// A chunk, as it opens beside the map.
#[derive(Serialize, Tsify)]
pub(crate) struct ChunkCard {
    detail: RecordDetail,
    /// 16 by 16 RGBA.
    thumbnail: Option<Uint8Array>,
}

impl ChunkCard {
    /// The damaged record in a column of a verified region if there is one, and else that of the wanted layer.
    pub(crate) fn of(region: &Region, column: u32, layer: Layer) -> Option<Self> {
        let is_there = |record: &Record| record.index.and_then(|index| summary::column(region, index)) == Some(column);
        let rank = |(id, record): &(RecordId, &Record)| {
            (matches!(id, RecordId::Orphan(_)), record.layer != layer, !record.damaged)
        };
        let (id, _) = region.all_records().filter(|(_, record)| is_there(record)).min_by_key(rank)?;
        let terrain = visit::current_records(region).find(|record| record.layer == Layer::BLOCK && is_there(record));
        let picture = |record| crate::render::thumbnail(&region.tree(record)?, BlockCatalog::of(&region.input));
        Some(Self { detail: detail::of(region, id)?, thumbnail: terrain.and_then(picture).map(Typed) })
    }
}
