//! A whole region at a glance.

use super::sectors::SectorCells;
use super::{Float64Array, Int32Array, Uint8Array, Uint32Array, numbering};
use crate::analysis::{space, verdict};
use crate::change::ops::edit;
use crate::change::ops::repair;
use crate::formats::Region;
use crate::model::{Record, RecordId, Severity, State, Topic, Trust};
use crate::{Efficiency, Format, Space, text};
use serde::Serialize;
use std::collections::BTreeSet;
use tsify::Tsify;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Overview {
    path: String,
    format: Format,
    title: String,
    release: Option<String>,
    /// "chunk" or "block".
    noun: String,
    size: usize,
    /// Absent in a format without sectors.
    sector_size: Option<usize>,
    /// Slots along x, y and z.
    grid: [u32; 3],
    flat: bool,
    editable: bool,
    y_first: bool,
    convertible: bool,
    /// The record number under which the header can be opened as a tree.
    header_tree: Option<usize>,
    /// The slots along x and z that a real file uses.
    span: [u32; 2],
    /// World coordinates of slot 0.
    corner: Option<[f64; 3]>,
    layers: Vec<LayerName>,
    /// The table is blank or garbage, so its entries say nothing of what the file holds.
    table_lost: bool,
    /// The records that the table lists or, without a table, that the scan found.
    chunks: usize,
    /// Absent until every record has been checked.
    verdict: Option<Verdict>,
    /// What a repair would achieve.
    outlook: Option<String>,
    /// Deleted chunks that can be restored.
    deleted: usize,
    /// The file can be repaired and compacted.
    writable: bool,
    /// A repair has something to offer, or can take a backup.
    repairable: bool,
    groups: Vec<GroupView>,
    space: Space,
    efficiency: Efficiency,
    /// One sentence on how well the file uses its space. Absent until every record has been checked.
    judgement: Option<String>,
    /// The records in free space may be the only ones, so they are no old copies.
    has_unlisted: bool,

    /// The size of each hole in bytes.
    holes: Uint32Array,
    records: Records,
    cells: SectorCells,
}

#[derive(Serialize, Tsify)]
pub(crate) struct LayerName {
    id: u8,
    name: String,
}

#[derive(Serialize, Tsify)]
pub(crate) struct Verdict {
    pub text: String,
    /// Absent when nothing is wrong.
    pub severity: Option<Severity>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct GroupView {
    code: String,
    severity: Severity,
    headline: String,
    happened: String,
    consequence: String,
    remedy: String,
    topic: Topic,
    count: usize,
}

#[derive(Clone, Copy, Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Health {
    Sound,
    Warning,
    Damaged,
    Unchecked,
    Orphan,
    /// An impossible entry of a destroyed table.
    Garbage,
}

/// One column for each property: table entries first, then orphans.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Records {
    live: usize,
    layer: Uint8Array,
    /// -1 when unknown.
    index: Int32Array,
    start: Uint32Array,
    end: Uint32Array,
    stored: Uint32Array,
    decoded: Uint32Array,
    /// Unix milliseconds, or NaN.
    time: Float64Array,
    /// Indexes `codecNames`.
    codec: Uint8Array,
    codec_names: Vec<String>,
    /// Indexes `healthNames`.
    health: Uint8Array,
    health_names: Vec<Health>,
}

pub(crate) fn verdict(region: &Region) -> Verdict {
    Verdict { text: region.verdict(), severity: verdict::worst(region) }
}

pub(crate) fn of(region: &Region, verified: bool) -> Overview {
    let geometry = &region.layout.geometry;
    let extents = space::extents(region);
    let space = Space::of(&extents);
    let mut layers = region.all_records().map(|(_, record)| record.layer).collect::<BTreeSet<_>>();
    if layers.is_empty() {
        layers.insert(region.layout.layer.unwrap_or_default());
    }
    let groups = verdict::groups(region).into_iter().filter(|_| verified).map(|group| {
        let (meaning, advice) = (group.cause.meaning(), group.cause.advice());
        GroupView {
            code: meaning.name.into(),
            severity: meaning.severity,
            headline: group.headline,
            happened: meaning.happened.into(),
            consequence: meaning.consequence.into(),
            remedy: advice.remedy.into(),
            topic: advice.topic,
            count: group.findings.len(),
        }
    });
    Overview {
        path: region.input.path.clone(),
        format: region.layout.format,
        title: region.reader.title(region),
        release: verdict::releases(region),
        noun: region.layout.format.noun().into(),
        size: region.bytes().len(),
        sector_size: region.sector_size(),
        flat: geometry.is_flat(),
        editable: edit::require_editable(region).is_ok(),
        y_first: geometry.y_first,
        convertible: region.is_java(),
        header_tree: region.reader.header_tree(region).map(|_| numbering::header_number(region)),
        grid: geometry.grid,
        span: [geometry.grid[0], geometry.grid[2]]
            .map(|side| if geometry.is_flat() { side.min(geometry.span as u32) } else { side }),
        corner: region.absolute(0).map(|corner| corner.map(|axis| axis as f64)),
        layers: layers.into_iter().map(|layer| LayerName { id: layer.0, name: layer.to_string() }).collect(),
        table_lost: region.layout.trust == Trust::Lost,
        chunks: verdict::chunk_count(region),
        verdict: verified.then(|| verdict(region)),
        outlook: verified.then(|| text::outlook(region)).flatten(),
        deleted: verdict::deleted_count(region),
        writable: region.is_writable(),
        judgement: verified.then(|| text::space::judgement(region, &space)).flatten(),
        has_unlisted: region.has_unlisted(),

        repairable: repair::require_repairable(region).is_ok() && (region.is_writable() || !region.is_healthy()),
        groups: groups.collect(),
        efficiency: space::efficiency(region, &space),
        space,
        holes: region.holes().iter().map(|hole| hole.len() as u32).collect(),
        records: record_columns(region),
        cells: SectorCells::of(region, &extents),
    }
}

fn record_columns(region: &Region) -> Records {
    let all = || region.all_records().map(|(_, record)| record);
    let codec = |record: &Record| record.codec_name().unwrap_or("unreadable");
    let codecs: Vec<_> = all().map(codec).collect::<BTreeSet<_>>().into_iter().collect();
    let warnings = region.layout.findings.iter().filter(|finding| finding.code.severity() == Severity::Warning);
    let warned = warnings.filter_map(|finding| finding.record).collect::<BTreeSet<_>>();
    let health = |(id, record): (RecordId, &Record)| match id {
        RecordId::Orphan(_) => Health::Orphan,
        _ if record.damaged && record.claim.is_empty() && region.layout.trust == Trust::Lost => Health::Garbage,
        _ if record.damaged => Health::Damaged,
        _ if record.state == State::Unverified => Health::Unchecked,
        _ if warned.contains(&id) => Health::Warning,
        _ => Health::Sound,
    } as u8;
    Records {
        live: region.layout.records.len(),
        layer: all().map(|record| record.layer.0).collect(),
        index: all().map(|record| record.index.map_or(-1, |index| index as i32)).collect(),
        start: all().map(|record| record.place().start as u32).collect(),
        end: all().map(|record| record.place().end as u32).collect(),
        stored: all().map(|record| if record.stream.is_some() { record.stored_bytes as u32 } else { 0 }).collect(),
        decoded: all().map(|record| record.decoded_bytes.unwrap_or(0) as u32).collect(),
        time: all().map(|record| record.time.map_or(f64::NAN, |time| time as f64)).collect(),
        codec: all().map(|record| codecs.binary_search(&codec(record)).unwrap_or(0) as u8).collect(),
        codec_names: codecs.into_iter().map(Into::into).collect(),
        health: region.all_records().map(health).collect(),
        health_names: vec![
            Health::Sound,
            Health::Warning,
            Health::Damaged,
            Health::Unchecked,
            Health::Orphan,
            Health::Garbage,
        ],
    }
}
