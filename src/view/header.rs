//! Header fields with their bytes and faults, and what a faulty entry should have said.

use super::numbering;
use crate::analysis::position;
use crate::formats::Region;
use crate::model::{Code, HeaderRow, Record, RecordId, Severity, Slot, Trust};
use crate::words::{count, number};
use serde::{Deserialize, Serialize};
use std::collections::HashMap;
use tsify::Tsify;

#[derive(Clone, Copy, PartialEq, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum HeaderFilter {
    All,
    Used,
    Faulty,
    /// Entries whose data the scan found elsewhere.
    Found,
}

#[derive(Clone, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct HeaderField {
    start: usize,
    end: usize,
    hex: String,
    /// The same bytes as characters, which gives away a header overwritten with text.
    text: String,
    label: String,
    meaning: String,
    fault: Option<String>,
    /// Where the scan found the data that this entry should point to.
    found: Option<String>,
    record: Option<usize>,
    #[serde(skip)]
    empty: bool,
}

#[derive(Serialize, Tsify)]
pub(crate) struct HeaderSummary {
    title: String,
    all: usize,
    used: usize,
    faulty: usize,
    found: usize,
    /// Some fields are longer than a word.
    wide: bool,
}

pub(crate) struct Header {
    sections: Vec<(String, Vec<HeaderField>)>,
}

impl Header {
    pub(crate) fn of(region: &Region) -> Self {
        let mut faults: HashMap<RecordId, &str> = HashMap::new();
        for finding in region.layout.findings.iter().filter(|finding| finding.code.severity() == Severity::Error) {
            finding.record.map(|id| faults.entry(id).or_insert(&finding.message));
        }
        let mut strays: HashMap<Slot, (RecordId, &Record)> = HashMap::new();
        for (id, record) in
            region.all_records().filter(|(id, record)| record.damaged || matches!(id, RecordId::Orphan(_)))
        {
            let whole = record.best();
            let slot = position::own_slot(region, whole)
                .or(whole.slot())
                .filter(|_| whole.state.is_whole() && !whole.claim.is_empty());
            let age = |record: &Record| (record.time, record.content.as_ref().and_then(|content| content.last_update));
            let Some(slot) = slot else { continue };
            if strays.get(&slot).is_none_or(|(_, other)| age(other) <= age(whole)) {
                strays.insert(slot, (id, whole));
            }
        }
        let field = |row: HeaderRow| describe(region, row, &faults, &strays);
        let sections = region.reader.header(region).into_iter();
        Self {
            sections: sections.map(|section| (section.title, section.rows.into_iter().map(field).collect())).collect(),
        }
    }

    pub(crate) fn summaries(&self) -> Vec<HeaderSummary> {
        let summary = |(section, (title, _)): (usize, &(String, _))| {
            let [all, used, faulty, found] =
                [HeaderFilter::All, HeaderFilter::Used, HeaderFilter::Faulty, HeaderFilter::Found]
                    .map(|filter| self.fields(section, filter).count());
            HeaderSummary {
                title: title.clone(),
                all,
                used,
                faulty,
                found,
                wide: self.fields(section, HeaderFilter::All).any(|field| field.end - field.start > 4),
            }
        };
        self.sections.iter().enumerate().map(summary).collect()
    }

    pub(crate) fn fields(&self, section: usize, filter: HeaderFilter) -> impl Iterator<Item = &HeaderField> {
        self.sections.get(section).into_iter().flat_map(|(_, fields)| fields).filter(move |field| match filter {
            HeaderFilter::All => true,
            HeaderFilter::Used => !field.empty || field.fault.is_some() || field.found.is_some(),
            HeaderFilter::Faulty => field.fault.is_some(),
            HeaderFilter::Found => field.found.is_some(),
        })
    }

    /// The section and row of the field that holds a byte.
    pub(crate) fn find(&self, filter: HeaderFilter, offset: usize) -> Option<[usize; 2]> {
        let row = |section| self.fields(section, filter).position(|field| (field.start..field.end).contains(&offset));
        (0..self.sections.len()).find_map(|section| Some([section, row(section)?]))
    }
}

fn describe(
    region: &Region,
    row: HeaderRow,
    faults: &HashMap<RecordId, &str>,
    strays: &HashMap<Slot, (RecordId, &Record)>,
) -> HeaderField {
    let bytes = region.bytes().get(row.range.start..row.range.end.min(region.bytes().len())).unwrap_or_default();
    let shown = &bytes[..bytes.len().min(8)];
    let live = row.slot.and_then(|slot| region.layout.find(slot)).map(RecordId::Live);
    let mut fault = row.fault.or_else(|| Some((*faults.get(&live?)?).to_owned()));
    let stray = row.slot.and_then(|slot| strays.get(&slot)).filter(|_| live.is_none() || fault.is_some());
    if fault.is_none() && stray.is_some() && region.layout.trust == Trust::Lost {
        fault = Some("It is empty, but its chunk is in the file.".into());
    } else if fault.is_none() && bytes.len() < row.range.len() && !region.bytes().is_empty() {
        fault = Some(format!("{}.", Code::Truncated.meaning().headline));
    }
    HeaderField {
        start: row.range.start,
        end: row.range.end,
        hex: shown.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
            + if shown.len() < bytes.len() { " …" } else { "" },
        text: shown.iter().map(|&byte| if (0x20..0x7f).contains(&byte) { char::from(byte) } else { '·' }).collect(),
        label: row.label,
        meaning: row.meaning,
        fault,
        found: stray.map(|(_, whole)| {
            format!("Its data is at sector {}, {}.", number(whole.sector), count(whole.sectors as usize, "sector"))
        }),
        record: live.or(stray.map(|&(id, _)| id)).map(|id| numbering::number_of(region, id)),
        empty: row.empty,
    }
}
