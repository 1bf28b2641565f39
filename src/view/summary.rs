//! What is kept of a region that is not open, and the values that the world map shows.

use super::overview::{self, Verdict};
use super::{Float64Array, Typed, Uint32Array, detail};
use crate::analysis::{space, verdict};
use crate::model::{Layer, Record};
use crate::{Format, Region, Space};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use tsify::Tsify;

/// The length of the world's list of heaviest chunks.
const HEAVIEST: usize = 100;
/// How many of each file's heaviest records are always kept, so the list stays right when heavier files are trimmed.
const ALWAYS_KEPT: usize = 3;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Measure {
    Size,
    Time,
    Inhabited,
    Entities,
    BlockEntities,
    Version,
    Status,
}

impl Measure {
    const ALL: [Self; 7] =
        [Self::Size, Self::Time, Self::Inhabited, Self::Entities, Self::BlockEntities, Self::Version, Self::Status];

    fn of(self, record: &Record) -> Option<f64> {
        let content = record.content.as_ref();
        Some(match self {
            // The length of an unreadable record may be noise, which would flatten the scale.
            Self::Size => record.stream.as_ref().filter(|_| record.is_carried()).map(|_| record.stored_bytes)? as f64,
            Self::Time => record.time? as f64,
            Self::Inhabited => content?.inhabited_time? as f64,
            Self::Entities => content?.entities as f64,
            Self::BlockEntities => content?.block_entities as f64,
            Self::Version => content.filter(|_| record.layer == Layer::BLOCK)?.data_version?.into(),
            // 0 is barely begun, 1 has its terrain, and 2 is finished.
            Self::Status => match content.filter(|_| record.layer == Layer::BLOCK)?.status.as_deref() {
                _ if content?.is_finished() => 2.0,
                Some("empty" | "structure_starts" | "structure_references" | "biomes") => 0.0,
                _ => 1.0,
            },
        })
    }
}

/// The least and the greatest of a measure in one file.
#[derive(Serialize, Tsify)]
pub(crate) struct Spread {
    measure: Measure,
    low: f64,
    high: f64,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Summary {
    format: Format,
    verdict: Verdict,
    /// Where the game would load it: x, y and z in regions.
    region: Option<[i32; 3]>,
    /// Absent in a format that holds several.
    layer: Option<u8>,
    /// Chunks along a side.
    span: u32,
    /// Left, top, right and bottom of the chunks that exist, the last two exclusive.
    bounds: Option<[u32; 4]>,
    size: usize,
    chunks: usize,
    space: Space,
    shares: space::Shares,
    /// Nothing that looks unused may be needed for a repair.
    can_compact: bool,
    spreads: Vec<Spread>,
    /// The columns, `x + span * z`, that hold a damaged record.
    damaged: Uint32Array,
}

/// A record by its size, which a world keeps only while it is among the heaviest.
#[derive(Serialize, Tsify)]
pub(crate) struct Heavy {
    label: String,
    layer: u8,
    index: u32,
    stored: usize,
    decoded: usize,
}

fn span(region: &Region) -> u32 {
    let geometry = &region.layout.geometry;
    if geometry.is_flat() { (geometry.span as u32).min(32) } else { geometry.grid[0].max(geometry.grid[2]) }
}

/// Where a slot lies on the map, as `x + span * z`.
pub(crate) fn column(region: &Region, index: u32) -> Option<u32> {
    let [x, _, z] = region.layout.geometry.local(index);
    (x.max(z) < span(region)).then(|| x + span(region) * z)
}

fn bounds(region: &Region) -> Option<[u32; 4]> {
    let columns = region.layout.records.iter().filter_map(|record| column(region, record.index?));
    bounds_of(columns, span(region))
}

/// Left, top, right and bottom of some columns, the last two exclusive.
pub(super) fn bounds_of(columns: impl Iterator<Item = u32>, span: u32) -> Option<[u32; 4]> {
    let boxes = columns.map(|column| (column % span, column / span)).map(|(x, z)| [x, z, x + 1, z + 1]);
    boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])])
}

pub(crate) fn of(region: &Region) -> Summary {
    let (records, space) = (&region.layout.records, Space::of(&space::extents(region)));
    let spread = |measure: Measure| {
        let values = || records.iter().filter_map(|record| measure.of(record));
        Some(Spread { measure, low: values().reduce(f64::min)?, high: values().reduce(f64::max)? })
    };
    Summary {
        format: region.layout.format,
        verdict: overview::verdict(region),
        region: region.layout.named.or(region.home),
        layer: region.layout.layer.map(|layer| layer.0),
        span: span(region),
        bounds: bounds(region),
        size: region.bytes().len(),
        chunks: verdict::chunk_count(region),
        shares: space::shares(region, &space),
        can_compact: region.is_writable() && region.is_healthy() && !region.has_unlisted(),
        space,
        spreads: Measure::ALL.into_iter().filter_map(spread).collect(),
        damaged: records
            .iter()
            .filter(|record| record.damaged)
            .filter_map(|record| column(region, record.index?))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect(),
    }
}

/// The heaviest records when decompressed, of those above `floor` bytes.
pub(crate) fn heaviest(region: &Region, floor: usize) -> Vec<Heavy> {
    let mut records = Vec::from_iter(&region.layout.records);
    records.sort_by_key(|record| std::cmp::Reverse(record.decoded_bytes));
    let heavy = |record: &Record| {
        Some(Heavy {
            label: detail::record_title(region, record),
            layer: record.layer.0,
            index: record.index?,
            stored: record.stored_bytes,
            decoded: record.decoded_bytes?,
        })
    };
    let above = records.iter().take(HEAVIEST).take_while(|record| record.decoded_bytes > Some(floor)).count();
    records.into_iter().take(above.max(ALWAYS_KEPT)).filter_map(heavy).collect()
}

/// The greatest value in each column, or NaN.
pub(crate) fn measured(region: &Region, measure: Measure) -> Float64Array {
    let mut values = vec![f64::NAN; span(region).pow(2) as usize];
    for record in &region.layout.records {
        if let (Some(column), Some(value)) = (record.index.and_then(|index| column(region, index)), measure.of(record))
        {
            values[column as usize] = value.max(values[column as usize]);
        }
    }
    Typed(values)
}
