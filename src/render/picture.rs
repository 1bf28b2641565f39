//! A picture of an area that may span many regions, as a PNG.

use super::painter::{Mean, Painter, Visibility};
use crate::Error;
use crate::analysis::{verify, visit};
use crate::formats::Region;
use crate::game::terrain::surface::SurfaceOptions;
use crate::limits::{MAX_PICTURE_PIXELS, MAX_PICTURE_SIDE};
use crate::model::area::RegionKey;
use crate::model::{Input, Layer, Record, Refusal};
use crate::nbt::Tree;
use serde::{Deserialize, Serialize};

/// The blocks that a picture shows.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Frame {
    /// The x and z of two opposite corners, both included.
    pub from: [i32; 2],
    pub to: [i32; 2],
    pub blocks_per_pixel: u32,
}

impl Frame {
    fn corner(&self) -> [i64; 2] {
        [0, 1].map(|axis| self.from[axis].min(self.to[axis]).into())
    }

    fn blocks(&self) -> [u64; 2] {
        [0, 1].map(|axis| u64::from(self.from[axis].abs_diff(self.to[axis])) + 1)
    }

    /// Width and height.
    pub(crate) fn pixels(&self) -> [u64; 2] {
        self.blocks().map(|blocks| blocks.div_ceil(self.blocks_per_pixel.max(1).into()))
    }

    fn fits(&self) -> bool {
        let [width, height] = self.pixels();
        width.max(height) <= MAX_PICTURE_SIDE && width * height <= MAX_PICTURE_PIXELS
    }

    /// The fewest blocks a pixel at which the picture is within the limits.
    pub(crate) fn finest_scale(&self) -> u32 {
        let by_side = self.blocks().into_iter().max().unwrap_or(1).div_ceil(MAX_PICTURE_SIDE) as u32;
        (by_side..u32::MAX).find(|&blocks_per_pixel| Self { blocks_per_pixel, ..*self }.fits()).unwrap_or(u32::MAX)
    }

    pub(crate) fn require_fit(&self) -> Result<(), Refusal> {
        if self.fits() {
            Ok(())
        } else {
            Err(Refusal::PictureTooLarge { pixels: self.pixels(), finest_scale: self.finest_scale() })
        }
    }

    /// Whether it shows any of a square of blocks.
    pub(crate) fn touches(&self, corner: [i64; 2], side: i64) -> bool {
        let (own, blocks) = (self.corner(), self.blocks());
        (0..2).all(|axis| corner[axis] + side > own[axis] && corner[axis] < own[axis] + blocks[axis] as i64)
    }

    /// The column or the row of pixels in which a block lies.
    fn pixel_of(&self, axis: usize, block: i64) -> Option<usize> {
        let offset = u64::try_from(block - self.corner()[axis]).ok().filter(|&offset| offset < self.blocks()[axis])?;
        Some((offset / u64::from(self.blocks_per_pixel.max(1))) as usize)
    }
}

/// The part of a picture that one region gives.
#[derive(Default)]
pub(crate) struct Piece {
    pub left: usize,
    pub top: usize,
    pub width: usize,
    /// RGBA.
    pub pixels: Vec<u8>,
    /// The chunks in the frame whose blocks cannot be decoded, or whose record cannot be read.
    pub undrawn: usize,
}

/// What to draw of one region.
pub(crate) struct PictureRequest<'a> {
    pub frame: Frame,
    pub region: RegionKey,
    pub cut: Option<i32>,
    /// Takes a chunk's `x + span * z`.
    pub is_wanted: &'a dyn Fn(usize) -> bool,
}

impl Piece {
    pub(crate) fn of(
        input: Input,
        PictureRequest { frame, region: key, cut, is_wanted }: PictureRequest,
    ) -> Result<Self, Error> {
        let mut region = verify::lay_out(input)?;
        let stride = [4, 2].into_iter().find(|&stride| frame.blocks_per_pixel as usize >= 2 * stride).unwrap_or(1);
        let mut painter = Painter::for_region(&region, SurfaceOptions { cut, stride });
        let span = painter.sights.len().isqrt();
        let corner = key.map(|axis| i64::from(axis) * 16 * span as i64);
        let column_of = |region: &Region, record: &Record| {
            let [x, _, z] = region.layout.geometry.local(record.index?).map(|axis| axis as usize);
            Some(x + span * z).filter(|&column| x.max(z) < span && is_wanted(column))
        };
        // Relief and shadows look past a chunk's edge, so the chunks around the frame are painted too.
        let is_near = |column: usize, margin: i64| {
            let own = [corner[0] + 16 * (column % span) as i64, corner[1] + 16 * (column / span) as i64];
            frame.touches(own.map(|axis| axis - margin), 16 + 2 * margin)
        };
        let mut visit = |region: &Region, record: &Record, tree: &Tree| {
            if column_of(region, record).is_some_and(|column| is_near(column, 16)) {
                painter.visit(region, record, tree);
            }
        };
        visit::verify_and_visit(&mut region, &mut |_, _| {}, &mut visit);
        let listed = region.layout.records.iter().filter(|record| record.layer == Layer::BLOCK);
        let in_frame = listed.filter_map(|record| column_of(&region, record)).filter(|&column| is_near(column, 0));
        let undrawn =
            in_frame.filter(|&at| matches!(painter.sights[at], Visibility::Absent | Visibility::Undecodable)).count();
        Ok(Self { undrawn, ..Self::scaled(&painter, frame, corner, stride) })
    }

    fn scaled(painter: &Painter, frame: Frame, corner: [i64; 2], stride: usize) -> Self {
        let targets = |axis: usize| -> Vec<Option<usize>> {
            (0..painter.side())
                .map(|at| frame.pixel_of(axis, corner[axis] + (at * stride + stride / 2) as i64))
                .collect()
        };
        let (columns, rows) = (targets(0), targets(1));
        let ends =
            |targets: &[Option<usize>]| Some((*targets.iter().flatten().next()?, *targets.iter().flatten().last()?));
        let Some(((left, right), (top, bottom))) = ends(&columns).zip(ends(&rows)) else { return Self::default() };
        let width = right + 1 - left;
        let mut means = vec![Mean::default(); width * (bottom + 1 - top)];
        for (source, row) in painter.terrain().as_chunks().0.chunks(painter.side()).zip(rows) {
            for (&pixel, column) in source.iter().zip(&columns) {
                if let Some((row, column)) = row.zip(*column) {
                    means[(row - top) * width + column - left].add(pixel);
                }
            }
        }
        Self { left, top, width, pixels: means.into_iter().flat_map(Mean::pixel).collect(), undrawn: 0 }
    }
}

pub(crate) struct Picture {
    width: usize,
    pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// It starts transparent.
    pub(crate) fn new(frame: Frame) -> Result<Self, Error> {
        frame.require_fit()?;
        let [width, height] = frame.pixels().map(|pixels| pixels as usize);
        Ok(Self { width, pixels: vec![[0; 4]; width * height] })
    }

    pub(crate) fn paste(&mut self, piece: &Piece) {
        let rows = self.pixels.chunks_mut(self.width).skip(piece.top);
        for (row, source) in rows.zip(piece.pixels.as_chunks().0.chunks(piece.width.max(1))) {
            // A pixel may lie in two regions. Taking the greater makes the order of the pieces not matter.
            row.iter_mut().skip(piece.left).zip(source).for_each(|(pixel, &new)| *pixel = new.max(*pixel));
        }
    }

    pub(crate) fn png(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, (self.pixels.len() / self.width) as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fast);
        let written = encoder.write_header().and_then(|mut writer| {
            writer.write_image_data(self.pixels.as_flattened())?;
            writer.finish()
        });
        written.map(|()| bytes).map_err(|error| Refusal::EncoderFailed { reason: error.to_string() }.into())
    }
}
