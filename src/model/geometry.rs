//! Where sectors lie in a file, and slots in a region.

use super::Position;
use crate::bytes::clip;
use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Geometry {
    pub sector_size: usize,
    /// The byte at which sector 0 starts.
    pub origin: usize,
    /// Table slots along x, y and z.
    pub grid: [u32; 3],
    /// The index runs through y, then x, then z. Otherwise x comes before y.
    pub y_first: bool,
    /// Chunks along one side of the region in the world, which a table may exceed.
    pub span: i32,
}

impl Geometry {
    pub(crate) const fn flat(sector_size: usize) -> Self {
        Self { sector_size, origin: 0, grid: [32, 1, 32], y_first: false, span: 32 }
    }

    /// Whether slots are columns of a world, as in Minecraft, rather than cubes.
    pub(crate) fn is_flat(&self) -> bool {
        self.grid[1] == 1 && !self.y_first
    }

    pub(crate) fn offset(&self, sector: u32) -> u64 {
        self.origin as u64 + u64::from(sector) * self.sector_size as u64
    }

    /// The bytes of a run of sectors that lie in a file of `size` bytes.
    pub(crate) fn bytes(&self, sector: u32, count: u32, size: usize) -> Range<usize> {
        clip(self.offset(sector), u64::from(count) * self.sector_size as u64, size)
    }

    pub(crate) fn sectors_for(&self, bytes: usize) -> u32 {
        bytes.div_ceil(self.sector_size) as u32
    }

    /// The sectors of a file, a short last one included.
    pub(crate) fn sectors_in(&self, size: usize) -> u32 {
        self.sectors_for(size.saturating_sub(self.origin))
    }

    pub(crate) fn local(&self, index: u32) -> [u32; 3] {
        let [width, height, _] = self.grid;
        let (x, y) = if self.y_first {
            (index / height % width, index % height)
        } else {
            (index % width, index / width % height)
        };
        [x, y, index / height / width]
    }

    pub(crate) fn index(&self, [x, y, z]: [u32; 3]) -> Option<u32> {
        let [width, height, depth] = self.grid;
        (x < width && y < height && z < depth)
            .then(|| if self.y_first { y + height * x } else { x + width * y } + width * height * z)
    }

    /// The region that a chunk belongs to, and its index there.
    pub(crate) fn place(&self, chunk: Position) -> ([i32; 3], u32) {
        let index = chunk.x.rem_euclid(self.span) + chunk.z.rem_euclid(self.span) * self.grid[0] as i32;
        ([chunk.x.div_euclid(self.span), 0, chunk.z.div_euclid(self.span)], index as u32)
    }

    pub(crate) fn absolute(&self, region: [i32; 3], index: u32) -> [i64; 3] {
        let local = self.local(index);
        let span = if self.is_flat() { [self.span as u32; 3] } else { self.grid };
        [0, 1, 2].map(|axis| i64::from(region[axis]) * i64::from(span[axis]) + i64::from(local[axis]))
    }
}

/// The runs of a file's bytes that lie outside all `claims`.
pub(crate) fn gaps(claims: impl Iterator<Item = Range<usize>>, size: usize) -> Vec<Range<usize>> {
    let mut claims: Vec<_> = claims.filter(|range| !range.is_empty()).chain(std::iter::once(size..size)).collect();
    claims.sort_by_key(|range| range.start);
    let mut end = 0;
    let gaps = claims.into_iter().map(|claim| {
        let gap = end..claim.start;
        end = end.max(claim.end);
        gap
    });
    gaps.filter(|gap| !gap.is_empty()).collect()
}
