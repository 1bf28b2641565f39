//! One record, or one page of findings, in words.

use super::numbering;
use crate::formats::Region;
use crate::game::release::release;
use crate::model::{Finding, Home, Record, RecordId, Severity, name};
use crate::words::{capitalised, date, number, size};
use serde::Serialize;
use tsify::Tsify;

#[derive(Serialize, Tsify)]
pub(crate) struct FindingView {
    code: String,
    severity: Severity,
    /// The chunk, or nothing for a finding about the whole file.
    subject: Option<String>,
    message: String,
    /// Block coordinates, table index and byte offset.
    place: String,
    record: Option<usize>,
    start: usize,
    end: usize,
}

#[derive(Serialize, Tsify)]
pub(crate) struct RecordDetail {
    title: String,
    orphan: bool,
    /// Label and value.
    facts: Vec<(String, String)>,
    findings: Vec<FindingView>,
    /// The table entry's byte offset.
    entry: Option<usize>,
    /// For naming a download. Absent when there are no bytes behind the entry.
    stem: Option<String>,
    /// For an entry, its newest other copy in free space. For such a copy, the entry.
    counterpart: Option<usize>,
}

pub(crate) fn record_title(region: &Region, record: &Record) -> String {
    let unplaced = || format!("Record at sector {}", number(record.sector));
    record.slot().map_or_else(unplaced, |slot| capitalised(&region.label(slot)))
}

/// The corner of a record in the coordinates that a player sees.
fn block_coordinates(region: &Region, record: &Record) -> Option<String> {
    let [x, _, z] = region.absolute(record.index?).filter(|_| region.layout.geometry.is_flat())?;
    Some(format!("x {}, z {}", x * 16, z * 16))
}

pub(crate) fn finding_view(region: &Region, finding: &Finding) -> FindingView {
    let record = finding.record.and_then(|id| region.record(id));
    let place = [
        record.and_then(|record| block_coordinates(region, record)).map(|blocks| format!("block {blocks}")),
        record.and_then(|record| record.index).map(|index| format!("index {index}")),
        (finding.range.end > 0).then(|| format!("byte {}", number(finding.range.start))),
    ];
    FindingView {
        code: finding.code.name().into(),
        severity: finding.code.severity(),
        subject: record.map(|record| record_title(region, record)),
        message: finding.message.clone(),
        place: place.into_iter().flatten().collect::<Vec<_>>().join(" · "),
        record: finding.record.map(|id| numbering::number_of(region, id)),
        start: finding.range.start,
        end: finding.range.end,
    }
}

fn counterpart(region: &Region, id: RecordId) -> Option<RecordId> {
    let slot = region.record(id)?.slot()?;
    if let RecordId::Orphan(_) = id {
        return region.layout.find(slot).map(RecordId::Live);
    }
    let copies = region.orphans.iter().enumerate().filter(|(_, orphan)| orphan.slot() == Some(slot));
    let newest =
        copies.max_by_key(|(_, orphan)| (orphan.time, orphan.content.as_ref().and_then(|content| content.last_update)));
    newest.map(|(index, _)| RecordId::Orphan(index))
}

pub(crate) fn of(region: &Region, id: RecordId) -> Option<RecordDetail> {
    let record = region.record(id)?;
    let content = record.best().content.as_ref();
    let sectors = match record.sectors {
        0 => None,
        1 => Some(number(record.sector)),
        count => Some(format!("{}–{}", number(record.sector), number(record.sector + count - 1))),
    };
    let side_file = record.stream.as_ref().and_then(|stream| match &stream.home {
        Home::Side(name) => Some(name.clone()),
        _ => None,
    });
    let stored = record
        .codec_name()
        .filter(|_| record.stream.is_some())
        .map(|codec| format!("{} {codec}", size(record.stored_bytes as u64)));
    let facts = [
        ("Blocks from", block_coordinates(region, record)),
        ("Index", record.index.filter(|_| region.layout.format != crate::Format::Nbt).map(|index| index.to_string())),
        (if record.sectors > 1 { "Sectors" } else { "Sector" }, sectors),
        ("Side file", side_file),
        ("Stored", stored),
        ("Decoded", record.best().decoded_bytes.map(|bytes| size(bytes as u64))),
        ("Written", record.time.map(date)),
        ("Version", content.and_then(|content| content.data_version).map(release)),
        ("Status", content.and_then(|content| content.status.clone())),
    ];
    let findings = region.findings_of(Some(id));
    let stem = || match region.layout.format {
        crate::Format::Nbt => name::file_name(&region.input.path).to_owned(),
        _ => region.record_stem(record),
    };
    Some(RecordDetail {
        title: record_title(region, record),
        orphan: matches!(id, RecordId::Orphan(_)),
        facts: facts.into_iter().filter_map(|(label, value)| Some((label.into(), value?))).collect(),
        findings: findings.map(|finding| finding_view(region, finding)).collect(),
        entry: record.entry,
        counterpart: counterpart(region, id).map(|id| numbering::number_of(region, id)),
        stem: (record.best().stream.is_some() || !record.claim.is_empty()).then(stem),
    })
}
