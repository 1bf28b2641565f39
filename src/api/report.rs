//! The report that the page, the command line and the libraries share.

use crate::analysis::space;
use crate::formats::Region;
use crate::model::{Code, Finding, Record};
use crate::words::count;
use crate::{Efficiency, Format, Layer, Severity, Space};
use serde::Serialize;
use std::collections::BTreeMap;

/// Past this many findings of one code under a destroyed header, the report gives their count.
const LISTED_UNDER_ONE_CAUSE: usize = 16;

/// Everything known about one region file. `docs/reference/report.md` describes its JSON form.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify), tsify(missing_as_null))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Report {
    /// The version of this structure.
    pub schema: u32,
    /// The path that the input was given.
    pub path: String,
    /// The format that the content is in.
    pub format: Format,
    /// The size in bytes.
    pub size: u64,
    /// `None` for a format without sectors.
    pub sector_size: Option<u32>,
    /// True when no finding is an error.
    pub healthy: bool,
    /// One for each table entry that is not empty.
    pub records: Vec<ReportRecord>,
    /// Whole records that no entry points to.
    pub orphans: Vec<ReportRecord>,
    /// The bytes of the file by kind.
    pub space: Space,
    /// How well the file uses its bytes.
    pub efficiency: Efficiency,
    /// Errors first.
    pub findings: Vec<ReportFinding>,
}

/// A table entry or an orphan.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify), tsify(missing_as_null))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ReportRecord {
    /// The kind of data.
    #[cfg_attr(feature = "wasm", tsify(type = "string"))]
    pub layer: Layer,
    /// Inside the region. `None` for an orphan that does not say.
    pub x: Option<u32>,
    /// 0 in a flat format.
    pub y: Option<u32>,
    /// Inside the region.
    pub z: Option<u32>,
    /// The first sector, as the table gives it.
    pub sector: u32,
    /// The number of sectors, as the table gives it.
    pub sectors: u32,
    /// The stream is in a side file.
    pub external: bool,
    /// `None` when the record's prefix cannot be read.
    pub codec: Option<String>,
    /// The compressed stream alone, without framing.
    pub stored_bytes: u64,
    /// `None` when it does not decode.
    pub decoded_bytes: Option<u64>,
    /// It has a finding that is an error.
    pub damaged: bool,
}

/// Something wrong or worth knowing, and where.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify), tsify(missing_as_null))]
#[non_exhaustive]
pub struct ReportFinding {
    /// One of the codes in `docs/reference/findings.md`. More may be added.
    pub code: String,
    /// How much it matters.
    pub severity: Severity,
    /// For people. Its wording may change.
    pub message: String,
    /// `None`, like the coordinates, when it concerns the whole file.
    #[cfg_attr(feature = "wasm", tsify(type = "string | null"))]
    pub layer: Option<Layer>,
    /// Inside the region.
    pub x: Option<u32>,
    /// 0 in a flat format.
    pub y: Option<u32>,
    /// Inside the region.
    pub z: Option<u32>,
    /// The first byte of the file that shows it.
    pub offset: u64,
    /// The number of bytes that show it.
    pub length: u64,
}

impl Report {
    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

/// The records, space and findings of the file.
pub(crate) fn of(region: &Region) -> Report {
    let space = Space::of(&space::extents(region));
    Report {
        schema: 1,
        path: region.input.path.clone(),
        format: region.layout.format,
        size: region.bytes().len() as u64,
        sector_size: region.sector_size().map(|size| size as u32),
        healthy: region.is_healthy(),
        records: region.layout.records.iter().map(|record| report_record(region, record)).collect(),
        orphans: region.orphans.iter().map(|record| report_record(region, record)).collect(),
        efficiency: space::efficiency(region, &space),
        space,
        findings: report_findings(region),
    }
}

fn local(region: &Region, record: Option<&Record>) -> [Option<u32>; 3] {
    let index = record.and_then(|record| record.index);
    index.map_or([None; 3], |index| region.layout.geometry.local(index).map(Some))
}

fn report_record(region: &Region, record: &Record) -> ReportRecord {
    let [x, y, z] = local(region, Some(record));
    ReportRecord {
        layer: record.layer,
        x,
        y,
        z,
        sector: record.sector,
        sectors: record.sectors,
        external: record.external,
        codec: record.codec_name().map(str::to_owned),
        stored_bytes: record.stored_bytes as u64,
        decoded_bytes: record.decoded_bytes.map(|bytes| bytes as u64),
        damaged: record.damaged,
    }
}

fn report_findings(region: &Region) -> Vec<ReportFinding> {
    let follows_header = |finding: &Finding| {
        matches!(finding.cause, Code::GarbageHeader | Code::HeaderChecksum)
            && finding.code != finding.cause
            && finding.code != Code::Orphan
    };
    let mut totals: BTreeMap<Code, (usize, bool)> = BTreeMap::new();
    for finding in region.layout.findings.iter().filter(|finding| follows_header(finding)) {
        totals.entry(finding.code).or_default().0 += 1;
    }
    let mut findings = Vec::new();
    for finding in &region.layout.findings {
        let mut message = region.finding_text(finding);
        let crowd = totals
            .get_mut(&finding.code)
            .filter(|(total, _)| follows_header(finding) && *total > LISTED_UNDER_ONE_CAUSE);
        if let Some((total, listed)) = crowd {
            if std::mem::replace(listed, true) {
                continue;
            }
            message += &format!(" The destroyed header has {} like it.", count(*total - 1, "more entry"));
        }
        let record = finding.record.and_then(|id| region.record(id));
        let [x, y, z] = local(region, record);
        findings.push(ReportFinding {
            code: finding.code.name().to_owned(),
            severity: finding.code.severity(),
            message,
            layer: record.map(|record| record.layer),
            x,
            y,
            z,
            offset: finding.range.start as u64,
            length: finding.range.len() as u64,
        });
    }
    findings.sort_by_key(|finding| finding.severity);
    findings
}
