//! The sector map: one cell for each sector, in file order.

use super::{Int32Array, Typed, Uint8Array, numbering};
use crate::analysis::space::{ByteKind, Extent};
use crate::formats::Region;
use serde::Serialize;
use tsify::Tsify;

/// More cells than a screen has pixels help nobody. Past this, a cell covers several sectors.
const MAX_CELLS: usize = 1 << 22;

/// Every kind at the position of its number.
pub(super) const KINDS: [ByteKind; 8] = [
    ByteKind::Free,
    ByteKind::Padding,
    ByteKind::Damaged,
    ByteKind::Overlap,
    ByteKind::Orphan,
    ByteKind::Payload,
    ByteKind::Framing,
    ByteKind::Header,
];

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SectorCells {
    /// The bytes in one cell.
    size: usize,
    /// Cells before sector 0, where a header is not counted in sectors.
    lead: usize,
    /// The offset at which cell 0 would start. It is negative where the header is no whole number of cells.
    origin: f64,
    /// Indexes `kindNames`.
    kind: Uint8Array,
    kind_names: Vec<ByteKind>,
    /// The share of the cell that is neither padding nor free, out of 255.
    fill: Uint8Array,
    /// A record's number, or -1.
    owner: Int32Array,
}

impl SectorCells {
    pub(crate) fn of(region: &Region, extents: &[Extent]) -> Self {
        let geometry = &region.layout.geometry;
        let size =
            geometry.sector_size * region.bytes().len().div_ceil(geometry.sector_size).div_ceil(MAX_CELLS).max(1);
        let lead = geometry.origin.div_ceil(size);
        let shift = lead * size - geometry.origin;
        let count = (region.bytes().len() + shift).div_ceil(size);
        let (mut kinds, mut used, mut owner) = (vec![ByteKind::Free; count], vec![0; count], vec![-1; count]);
        for extent in extents.iter().filter(|extent| extent.kind != ByteKind::Free) {
            let (start, end) = (extent.range.start + shift, extent.range.end + shift);
            let kind = if extent.kind == ByteKind::Framing { ByteKind::Payload } else { extent.kind };
            for cell in start / size..end.div_ceil(size) {
                if kind != ByteKind::Padding {
                    used[cell] += end.min((cell + 1) * size) - start.max(cell * size);
                }
                if kind > kinds[cell] {
                    kinds[cell] = kind;
                    owner[cell] = extent.owner.map_or(-1, |id| numbering::number_of(region, id) as i32);
                }
            }
        }
        // The header's bytes still count as header in `space`, but the map should point at them.
        for finding in region.layout.findings.iter().filter(|finding| finding.code.condemns_header()) {
            kinds[(finding.range.start + shift) / size..(finding.range.end + shift).div_ceil(size)]
                .fill(ByteKind::Damaged);
        }
        Self {
            size,
            lead,
            origin: 0.0 - shift as f64,
            kind: kinds.into_iter().map(|kind| kind as u8).collect(),
            kind_names: KINDS.to_vec(),
            fill: used.into_iter().map(|bytes| (bytes as u64 * 255).div_ceil(size as u64) as u8).collect(),
            owner: Typed(owner),
        }
    }
}
