//! What the check-up asks of a region's chunks, beyond whether they can be read.

use super::area::Mask;
use super::inspection::Inspections;
use crate::analysis::{verdict, verify};
use crate::chunk::entities::Uuid;
use crate::codec::line_ends;
use crate::formats::Region;
use crate::model::{Code, Content, Input, Layer, Record, Severity, Topic};
use serde::{Deserialize, Serialize};

/// More findings of one cause than this are told in one line.
const TOLD_APART: usize = 3;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Oddity {
    /// With the commonest id, and how many have it.
    Crowded {
        entities: usize,
        id: String,
        alike: usize,
    },
    TooLargeForClients {
        bytes: usize,
    },
    BlockEntityInAir {
        id: String,
        place: [i32; 3],
        count: usize,
    },
    /// Part of it lies in one of Paper's side files.
    Annexed {
        file: String,
    },
}

/// One line about a file's damage.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Flaw {
    pub code: String,
    pub severity: Severity,
    pub topic: Topic,
    pub message: String,
    pub chunk: Option<[i64; 2]>,
}

impl Flaw {
    fn new(code: Code, message: String, chunk: Option<[i64; 2]>) -> Self {
        Self { code: code.name().into(), severity: code.severity(), topic: code.advice().topic, message, chunk }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Survey {
    pub flaws: Vec<Flaw>,
    /// It was transferred as text, which a repair undoes.
    pub is_reversible: bool,
    /// By table index.
    pub oddities: Vec<(u16, Oddity)>,
    pub uuids: Vec<(u16, Uuid)>,
    /// The chunks that hold an entity or a poi in a layer of its own.
    pub furnished: Mask,
    /// The terrain of which it has a sound copy, listed or not.
    pub held: Mask,
    /// The chunks that each `DataVersion` saved.
    pub versions: Vec<(i32, Mask)>,
}

impl Survey {
    pub(crate) fn of(region: &Region, inspections: &Inspections) -> Self {
        let is_reversible = is_from_text_transfer(region);
        let flaws = if is_reversible { vec![text_transfer()] } else { flaws(region) };
        let mut survey = Self { flaws, is_reversible, ..Self::default() };
        if region.require_java().is_err() {
            return survey;
        }
        let all = region.all_records().map(|(_, record)| record.best());
        survey.held = all
            .filter(|record| record.layer == Layer::BLOCK && record.state.loads())
            .filter_map(|record| record.index)
            .collect();
        for record in region.layout.records.iter().filter(|record| !record.damaged && record.state.loads()) {
            if let (Some(index), Some(content)) = (record.index, &record.content) {
                survey.add(record, index, content);
                if let Some(found) = inspections.get(region, record) {
                    survey.uuids.extend(found.uuids.into_iter().map(|uuid| (index as u16, uuid)));
                    survey.oddities.extend(found.oddities.into_iter().map(|oddity| (index as u16, oddity)));
                }
            }
        }
        survey
    }

    fn add(&mut self, record: &Record, index: u32, content: &Content) {
        let only: Mask = [index].into_iter().collect();
        match (record.layer, content.data_version) {
            (Layer::BLOCK, Some(version)) => match self.versions.iter_mut().find(|(known, _)| *known == version) {
                Some((_, chunks)) => *chunks = *chunks | only,
                None => self.versions.push((version, only)),
            },
            (Layer::ENTITY, _) if content.entities > 0 => self.furnished = self.furnished | only,
            (Layer::POI, _) if content.position.is_some() => self.furnished = self.furnished | only,
            _ => {}
        }
        let annexed = record.annex.as_ref().map(|annex| Oddity::Annexed { file: annex.name.clone() });
        self.oddities.extend(annexed.map(|oddity| (index as u16, oddity)));
    }
}

/// A small file has too few line ends to prove it, so it is tried.
fn is_from_text_transfer(region: &Region) -> bool {
    let is_sound_when_undone = || {
        let input = Input { bytes: line_ends::restored(region.bytes()), ..region.input.clone() };
        verify::open(input).is_ok_and(|undone| undone.is_healthy())
    };
    let is_suspect = !region.is_healthy() && line_ends::converted(region.bytes()) > 0;
    region.has_finding(Code::TextMode) || (is_suspect && is_sound_when_undone())
}

fn text_transfer() -> Flaw {
    let message = "It was transferred as text, which added a byte before each line end. That can be undone.".into();
    Flaw::new(Code::TextMode, message, None)
}

/// One cause is one line, unless it has only a few findings.
fn flaws(region: &Region) -> Vec<Flaw> {
    let mut flaws = Vec::new();
    for group in verdict::groups(region).into_iter().filter(|group| group.cause.severity() != Severity::Note) {
        let chunk_of = |record: Option<_>| region.absolute(region.record(record?)?.index?).map(|[x, _, z]| [x, z]);
        match group.findings.len() <= TOLD_APART && group.findings.iter().all(|finding| finding.code == group.cause) {
            true => flaws.extend(
                group
                    .findings
                    .iter()
                    .map(|finding| Flaw::new(finding.code, region.finding_text(finding), chunk_of(finding.record))),
            ),
            false => {
                flaws.push(Flaw::new(group.cause, format!("{}.", group.headline), chunk_of(group.findings[0].record)))
            }
        }
    }
    flaws
}
