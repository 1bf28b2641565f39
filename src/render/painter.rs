//! A region's picture, painted one chunk at a time.

use super::climate::Climate;
use super::shade::{Canvas, Spot};
use crate::formats::Region;
use crate::game::terrain::Terrain;
use crate::game::terrain::catalog::BlockCatalog;
use crate::game::terrain::paint::Rgb;
use crate::game::terrain::surface::{self, SurfaceOptions};
use crate::model::{Layer, Record};
use crate::nbt::Tree;

/// What a map can show of a chunk. The page knows them by number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Visibility {
    Absent,
    Drawn,
    /// It exists, and has no block in view.
    Blank,
    /// Some or all of its blocks are in a form that is not known here.
    Undecodable,
}

pub(crate) struct Painter {
    span: usize,
    look: SurfaceOptions,
    canvas: Canvas,
    catalog: BlockCatalog,
    /// For each of the catalog's biomes.
    climates: Vec<Climate>,
    /// Both are by `x + span * z`. A chunk's biome is an index into [`Self::biome_legend`].
    pub sights: Vec<Visibility>,
    pub biomes: Vec<u16>,
}

impl Painter {
    pub(super) fn new(span: usize, look: SurfaceOptions, catalog: BlockCatalog) -> Self {
        let (sights, biomes) = (vec![Visibility::Absent; span * span], vec![0; span * span]);
        Self { span, look, canvas: Canvas::new(span, look), catalog, climates: Vec::new(), sights, biomes }
    }

    pub(crate) fn for_region(region: &Region, look: SurfaceOptions) -> Self {
        Self::new(region.layout.geometry.span.unsigned_abs().min(32) as usize, look, BlockCatalog::of(&region.input))
    }

    /// Paints a record if it is terrain.
    pub(crate) fn visit(&mut self, region: &Region, record: &Record, tree: &Tree) {
        let layer = record.content.as_ref().and_then(|content| content.layer).unwrap_or(record.layer);
        let Some([x, _, z]) = record.index.map(|index| region.layout.geometry.local(index)) else { return };
        if layer == Layer::BLOCK && region.layout.geometry.is_flat() && (x.max(z) as usize) < self.span {
            self.paint([x as usize, z as usize], tree);
        }
    }

    pub(super) fn paint(&mut self, [x, z]: [usize; 2], tree: &Tree) {
        let at = x + self.span * z;
        self.sights[at] = Visibility::Blank;
        let Some(chunk) = Terrain::in_tree(tree) else { return };
        self.catalog.make_room();
        let mut surface = surface::survey(&chunk, self.look, &mut self.catalog);
        let unmet = self.catalog.biomes.iter().skip(self.climates.len());
        self.climates.extend(unmet.map(|biome| Climate::of(biome)));
        let seen = surface.columns.iter().cycle().skip(surface.columns.len() / 2).take(surface.columns.len());
        if let Some(middle) = seen.flatten().next() {
            (self.sights[at], self.biomes[at]) = (Visibility::Drawn, middle.biome);
        }
        if surface.is_undecodable {
            self.sights[at] = Visibility::Undecodable;
        }
        let spots = surface
            .columns
            .drain(..)
            .map(|column| column.map(|column| Spot { column, climate: self.climates[usize::from(column.biome)] }));
        self.canvas.place([x, z], spots);
    }

    /// Pixels along a side of the pictures.
    pub(crate) fn side(&self) -> usize {
        self.span * self.look.side()
    }

    /// RGBA with north up.
    pub(crate) fn terrain(&self) -> Vec<u8> {
        self.canvas.pixels()
    }

    /// The same, with each biome in its colour.
    pub(crate) fn biome_map(&self) -> Vec<u8> {
        self.canvas.biome_pixels()
    }

    /// The names and colours of the biomes that were met. The first stands for none.
    pub(crate) fn biome_legend(&self) -> impl Iterator<Item = (&str, Rgb)> {
        self.catalog.biomes.iter().zip(&self.climates).map(|(name, climate)| (name.as_str(), climate.on_map))
    }
}

/// A square RGBA picture at `side` pixels, which must divide its own. Transparent pixels do not darken the rest.
pub(crate) fn shrunk(pixels: Vec<u8>, side: usize) -> Vec<u8> {
    let full = (pixels.len() / 4).isqrt();
    if side >= full {
        return pixels;
    }
    let (factor, mut sums) = (full / side, vec![Mean::default(); side * side]);
    for (z, row) in pixels.as_chunks().0.chunks(full).enumerate() {
        for (sum, group) in sums[z / factor * side..].iter_mut().zip(row.chunks(factor)) {
            group.iter().for_each(|&pixel| sum.add(pixel));
        }
    }
    sums.into_iter().flat_map(Mean::pixel).collect()
}

/// The average of the opaque pixels that are added.
#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    channels: [u32; 3],
    count: u32,
}

impl Mean {
    pub(super) fn add(&mut self, [red, green, blue, alpha]: [u8; 4]) {
        if alpha > 0 {
            self.channels.iter_mut().zip([red, green, blue]).for_each(|(sum, value)| *sum += u32::from(value));
            self.count += 1;
        }
    }

    pub(super) fn pixel(self) -> [u8; 4] {
        let [red, green, blue] = self.channels.map(|sum| (sum / self.count.max(1)) as u8);
        [red, green, blue, if self.count > 0 { 255 } else { 0 }]
    }
}
