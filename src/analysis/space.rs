//! Where every byte went.

use crate::formats::Region;
use crate::model::{Record, RecordId};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

/// What a byte is, in rising precedence: where two descriptions cover a byte, the later wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum ByteKind {
    Free,
    Padding,
    Damaged,
    Overlap,
    Orphan,
    Payload,
    Framing,
    Header,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Extent {
    pub range: Range<usize>,
    pub kind: ByteKind,
    pub owner: Option<RecordId>,
}

/// The bytes of a file by kind. They always add up to its size.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, serde::Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Space {
    /// Tables and other file-wide structures.
    pub header: u64,
    /// The prefix of each record.
    pub framing: u64,
    /// Compressed streams.
    pub payload: u64,
    /// The unused end of each record's sectors.
    pub padding: u64,
    /// The sectors of whole records that no entry points to.
    pub orphaned: u64,
    /// Sectors that hold nothing.
    pub free: u64,
    /// The sectors of records with an error.
    pub damaged: u64,
}

impl Space {
    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self {
            header: self.header + other.header,
            framing: self.framing + other.framing,
            payload: self.payload + other.payload,
            padding: self.padding + other.padding,
            orphaned: self.orphaned + other.orphaned,
            free: self.free + other.free,
            damaged: self.damaged + other.damaged,
        }
    }

    pub(crate) fn of(extents: &[Extent]) -> Self {
        let mut space = Self::default();
        for extent in extents {
            *match extent.kind {
                ByteKind::Header => &mut space.header,
                ByteKind::Framing => &mut space.framing,
                ByteKind::Payload => &mut space.payload,
                ByteKind::Padding => &mut space.padding,
                ByteKind::Orphan => &mut space.orphaned,
                ByteKind::Free => &mut space.free,
                ByteKind::Damaged | ByteKind::Overlap => &mut space.damaged,
            } += extent.range.len() as u64;
        }
        space
    }
}

/// How well a file uses its bytes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Efficiency {
    /// Stored bytes over the same rounded up to whole sectors, as the SectorFile specification defines it.
    pub sector: f64,
    /// Payload over the file's size.
    pub file: f64,
    /// Runs of sectors that no entry claims.
    pub holes: u64,
    /// The share of the file that lies in those runs.
    pub fragmentation: f64,
    /// What compaction alone would save.
    pub reclaimable_bytes: u64,
}

/// A part and its whole, in bytes. Those of several files add up.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Share(pub u64, pub u64);

impl Share {
    pub(crate) fn ratio(self) -> f64 {
        self.0 as f64 / self.1.max(1) as f64
    }
}

/// The figures of [`Efficiency`], before they are divided.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Shares {
    pub sector: Share,
    pub file: Share,
    pub fragmentation: Share,
    pub saving: Share,
}

fn sector_share(stored: impl Iterator<Item = usize>, sector_size: usize) -> Share {
    stored.fold(Share(0, 0), |Share(used, rounded), bytes| {
        Share(used + bytes as u64, rounded + (bytes as u64).next_multiple_of(sector_size as u64))
    })
}

/// With nothing stored, nothing is wasted.
pub(crate) fn sector_efficiency(stored: impl Iterator<Item = usize>, sector_size: usize) -> f64 {
    Some(sector_share(stored, sector_size)).filter(|share| share.1 > 0).map_or(1.0, Share::ratio)
}

/// What compaction would save, of the file as it is stored.
pub(crate) fn saving(region: &Region) -> Share {
    let size = region.file_bytes().len() as u64;
    Share(size.saturating_sub(region.reader.compact_size(region)), size)
}

pub(crate) fn shares(region: &Region, space: &Space) -> Shares {
    let stored =
        region.layout.records.iter().filter(|record| record.stream.is_some()).map(|record| record.stored_bytes);
    let size = region.bytes().len() as u64;
    Shares {
        sector: sector_share(stored, region.sector_size().unwrap_or(1)),
        file: Share(space.payload, size),
        fragmentation: Share(region.holes().iter().map(|hole| hole.len() as u64).sum(), size),
        saving: saving(region),
    }
}

/// The parts of a record's sectors, each laid over the one before.
fn parts(id: RecordId, record: &Record) -> Vec<(Range<usize>, ByteKind)> {
    let claim = record.claim.clone();
    if matches!(id, RecordId::Orphan(_)) {
        return vec![(claim, ByteKind::Orphan)];
    }
    if record.damaged {
        let salvage = record.salvage.iter().map(|salvage| salvage.claim.clone());
        return salvage.chain([claim]).map(|range| (range, ByteKind::Damaged)).collect();
    }
    // A stub is a prefix with no stream behind it.
    let stub_end = claim.end.min(claim.start + crate::formats::anvil::record::PREFIX);
    let stream = record.inline_range().unwrap_or(stub_end..stub_end);
    vec![
        (claim.clone(), ByteKind::Padding),
        (claim.start..stream.start, ByteKind::Framing),
        (stream, ByteKind::Payload),
    ]
}

/// The whole file as consecutive extents, so that each byte has exactly one kind.
pub(crate) fn extents(region: &Region) -> Vec<Extent> {
    let mut layers = vec![Extent { range: 0..region.bytes().len(), kind: ByteKind::Free, owner: None }];
    layers.extend(region.layout.headers.iter().map(|range| Extent {
        range: range.clone(),
        kind: ByteKind::Header,
        owner: None,
    }));
    for bucket in &region.layout.buckets {
        let owner = region
            .layout
            .records
            .iter()
            .position(|record| record.bucket.as_ref() == Some(&bucket.range))
            .map(RecordId::Live);
        layers.push(Extent {
            range: bucket.range.clone(),
            kind: if bucket.damaged { ByteKind::Damaged } else { ByteKind::Payload },
            owner,
        });
    }
    for (id, record) in region.all_records() {
        layers.extend(parts(id, record).into_iter().map(|(range, kind)| Extent { range, kind, owner: Some(id) }));
    }
    let overlaps = region.layout.findings.iter().filter(|finding| finding.code == crate::model::Code::Overlap);
    let overlaps = overlaps.filter(|finding| finding.record.is_some());
    layers.extend(overlaps.map(|finding| Extent {
        range: finding.range.clone(),
        kind: ByteKind::Overlap,
        owner: finding.record,
    }));
    flatten(&layers, region.bytes().len())
}

pub(crate) fn efficiency(region: &Region, space: &Space) -> Efficiency {
    let Shares { sector, file, fragmentation, saving } = shares(region, space);
    Efficiency {
        sector: if sector.1 == 0 { 1.0 } else { sector.ratio() },
        file: file.ratio(),
        holes: region.holes().len() as u64,
        fragmentation: fragmentation.ratio(),
        reclaimable_bytes: saving.0,
    }
}

/// Sweeps over overlapping layers and keeps the topmost at each byte.
fn flatten(layers: &[Extent], size: usize) -> Vec<Extent> {
    let mut edges = Vec::with_capacity(2 * layers.len());
    for (index, layer) in layers.iter().enumerate() {
        let (start, end) = (layer.range.start.min(size), layer.range.end.min(size));
        if start < end {
            edges.extend([(start, index), (end, index)]);
        }
    }
    edges.sort_unstable();
    let mut open = BTreeSet::new();
    let mut flat: Vec<Extent> = Vec::new();
    let mut from = 0;
    for (at, index) in edges {
        if let Some(&(kind, Reverse(top))) = open.last().filter(|_| from < at) {
            let Extent { owner, .. } = layers[top];
            match flat.last_mut() {
                Some(last) if (last.kind, last.owner) == (kind, owner) => last.range.end = at,
                _ => flat.push(Extent { range: from..at, kind, owner }),
            }
        }
        from = at;
        let key: (ByteKind, Reverse<usize>) = (layers[index].kind, Reverse(index));
        if !open.remove(&key) {
            open.insert(key);
        }
    }
    flat
}
