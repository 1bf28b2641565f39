//! The report that the page, the command line and the libraries share.

use crate::codec::Decoder;
use crate::formats::Region;
use crate::model::{Code, Finding, Record};
use crate::sorting::Sort;
use crate::words::{capitalised, count};
use crate::{Efficiency, Error, Format, Layer, Severity, Space};
use serde::Serialize;
use std::collections::BTreeMap;

/// Past this many findings of one code under a destroyed header, the report gives their count.
const LISTED_UNDER_ONE_CAUSE: usize = 16;

/// Everything known about one region file. `docs/report.md` describes its JSON form.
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
    /// One of the codes in `docs/findings.md`. More may be added.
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

impl Region {
    /// The records, space and findings of the file.
    pub fn report(&self) -> Report {
        let space = Space::of(&self.extents());
        Report {
            schema: 1,
            path: self.input.path.clone(),
            format: self.layout.format,
            size: self.bytes().len() as u64,
            sector_size: self.sector_size().map(|size| size as u32),
            healthy: self.is_healthy(),
            records: self.layout.records.iter().map(|record| self.report_record(record)).collect(),
            orphans: self.orphans.iter().map(|record| self.report_record(record)).collect(),
            efficiency: self.efficiency(&space),
            space,
            findings: self.report_findings(),
        }
    }

    /// The decompressed bytes of the record at a position inside the region, or `None` where the
    /// table has no entry. `y` is 0 in a flat format.
    ///
    /// # Errors
    ///
    /// When the entry exists but the game could not load its record.
    pub fn read(&self, layer: Layer, x: u32, y: u32, z: u32) -> Result<Option<Vec<u8>>, Error> {
        let Some(slot) = self.layout.geometry.index([x, y, z]).map(|index| crate::model::Slot { layer, index }) else {
            return Ok(None);
        };
        let Some(index) = self.layout.find(slot) else { return Ok(None) };
        let record = &self.layout.records[index];
        let mut decoder = Decoder::default();
        if record.state.loads() && self.decode(record, &mut decoder).is_some() {
            return Ok(Some(decoder.into_output()));
        }
        let id = Some(crate::model::RecordId::Live(index));
        let reason = self.findings_of(id).next().map_or("", |finding| &finding.message);
        Err(Error::Unreadable(format!("{} cannot be read. {reason}", capitalised(&self.label(slot)))))
    }

    fn local(&self, record: Option<&Record>) -> [Option<u32>; 3] {
        let index = record.and_then(|record| record.index);
        index.map_or([None; 3], |index| self.layout.geometry.local(index).map(Some))
    }

    fn report_record(&self, record: &Record) -> ReportRecord {
        let [x, y, z] = self.local(Some(record));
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

    fn report_findings(&self) -> Vec<ReportFinding> {
        let follows_header = |finding: &Finding| {
            matches!(finding.cause, Code::GarbageHeader | Code::HeaderChecksum)
                && finding.code != finding.cause
                && finding.code != Code::Orphan
        };
        let mut totals: BTreeMap<Code, (usize, bool)> = BTreeMap::new();
        for finding in self.layout.findings.iter().filter(|finding| follows_header(finding)) {
            totals.entry(finding.code).or_default().0 += 1;
        }
        let mut findings = Vec::new();
        for finding in &self.layout.findings {
            let mut message = self.finding_text(finding);
            let crowd = totals
                .get_mut(&finding.code)
                .filter(|(total, _)| follows_header(finding) && *total > LISTED_UNDER_ONE_CAUSE);
            if let Some((total, listed)) = crowd {
                if std::mem::replace(listed, true) {
                    continue;
                }
                message += &format!(" The destroyed header has {} like it.", count(*total - 1, "more entry"));
            }
            let record = finding.record.and_then(|id| self.record(id));
            let [x, y, z] = self.local(record);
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
        findings.order_by(|finding| finding.severity);
        findings
    }
}
