//! What the check-up asks of a region's chunks, beyond whether they can be read.

use super::inspection::Inspections;
use crate::analysis::{verdict, verify};
use crate::codec::line_ends;
use crate::formats::Region;
use crate::game::Uuid;
use crate::model::area::Mask;
use crate::model::{Code, Content, Input, Layer, Record, Save, Severity, Topic};
use serde::{Deserialize, Serialize};

/// A cause with more findings than this is summed up in one line.
const TOLD_APART: usize = 3;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum ChunkFinding {
    /// Too many entities. `id` is the commonest id, and `alike` is how many have it.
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
    /// Part of the chunk lies in one of Paper's side files.
    Annexed {
        file: String,
    },
}

/// One line about a file's damage.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct FileFinding {
    pub code: String,
    pub severity: Severity,
    pub topic: Topic,
    pub message: String,
    pub chunk: Option<[i64; 2]>,
}

impl FileFinding {
    fn new(code: Code, message: String, chunk: Option<[i64; 2]>) -> Self {
        Self { code: code.name().into(), severity: code.severity(), topic: code.advice().topic, message, chunk }
    }
}

/// The entities of one chunk, and when it was saved.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ChunkEntities {
    pub index: u16,
    pub save: Save,
    pub uuids: Vec<Uuid>,
}

/// When a file's terrain was last saved, in the world's ticks.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct LastUpdates {
    pub median: i64,
    pub highest: i64,
}

impl LastUpdates {
    fn of(region: &Region) -> Option<Self> {
        let terrain = region.layout.records.iter().filter(|record| record.layer == Layer::BLOCK && !record.damaged);
        let mut ticks = Vec::from_iter(terrain.filter_map(|record| record.content.as_ref()?.last_update));
        ticks.sort_unstable();
        Some(Self { highest: *ticks.last()?, median: ticks[(ticks.len() - 1) / 2] })
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct ChunkSurvey {
    pub last_updates: Option<LastUpdates>,
    pub file_findings: Vec<FileFinding>,
    /// The file was transferred as text, which a repair undoes.
    pub is_reversible: bool,
    /// The findings of single chunks, each with its table index.
    pub chunk_findings: Vec<(u16, ChunkFinding)>,
    pub entities: Vec<ChunkEntities>,
    /// The chunks that hold an entity or a poi in a layer of its own.
    pub with_entities_or_poi: Mask,
    /// The terrain chunks of which the file has a sound copy, listed or not.
    pub held: Mask,
    /// The chunks that each `DataVersion` saved.
    pub versions: Vec<(i32, Mask)>,
}

impl ChunkSurvey {
    pub(crate) fn of(region: &Region, inspections: &Inspections) -> Self {
        let is_reversible = is_from_text_transfer(region);
        let file_findings = if is_reversible { vec![text_transfer()] } else { file_findings(region) };
        let mut survey = Self { file_findings, is_reversible, ..Self::default() };
        if !region.is_java() {
            return survey;
        }
        survey.last_updates = LastUpdates::of(region);
        let all = region.all_records().map(|(_, record)| record.best());
        survey.held = all
            .filter(|record| record.layer == Layer::BLOCK && record.state.loads())
            .filter_map(|record| record.index)
            .collect();
        for record in region.layout.records.iter().filter(|record| !record.damaged && record.state.loads()) {
            if let (Some(index), Some(content)) = (record.index, &record.content) {
                survey.add(record, index, content);
                if let Some(found) = inspections.get(region, record) {
                    if !found.uuids.is_empty() {
                        let save = region.save_of(record);
                        survey.entities.push(ChunkEntities { index: index as u16, save, uuids: found.uuids });
                    }
                    survey
                        .chunk_findings
                        .extend(found.chunk_findings.into_iter().map(|chunk_finding| (index as u16, chunk_finding)));
                }
            }
        }
        survey
    }

    fn add(&mut self, record: &Record, index: u32, content: &Content) {
        let only = Mask::only(index);
        match (record.layer, content.data_version) {
            (Layer::BLOCK, Some(version)) => match self.versions.iter_mut().find(|(known, _)| *known == version) {
                Some((_, chunks)) => *chunks = *chunks | only,
                None => self.versions.push((version, only)),
            },
            (Layer::ENTITY, _) if content.entities > 0 => self.with_entities_or_poi = self.with_entities_or_poi | only,
            (Layer::POI, _) if content.position.is_some() => {
                self.with_entities_or_poi = self.with_entities_or_poi | only
            }
            _ => {}
        }
        let annexed = record.annex.as_ref().map(|annex| ChunkFinding::Annexed { file: annex.name.clone() });
        self.chunk_findings.extend(annexed.map(|chunk_finding| (index as u16, chunk_finding)));
    }
}

/// Whether a file was transferred as text. A small one has too few line ends to prove it, so undoing is tried.
fn is_from_text_transfer(region: &Region) -> bool {
    let is_sound_when_undone = || {
        let input = Input { bytes: line_ends::restored(region.bytes()), ..region.input.clone() };
        verify::open(input).is_ok_and(|undone| undone.is_healthy())
    };
    let is_suspect = !region.is_healthy() && line_ends::converted(region.bytes()) > 0;
    region.has_finding(Code::TextMode) || (is_suspect && is_sound_when_undone())
}

fn text_transfer() -> FileFinding {
    let message = "It was transferred as text, which added a byte before each line end. That can be undone.".into();
    FileFinding::new(Code::TextMode, message, None)
}

/// A region's findings, one for each cause. A cause with only a few findings keeps them separate.
fn file_findings(region: &Region) -> Vec<FileFinding> {
    let mut file_findings = Vec::new();
    for group in verdict::groups(region).into_iter().filter(|group| group.cause.severity() != Severity::Note) {
        let chunk_of = |record: Option<_>| region.absolute(region.record(record?)?.index?).map(|[x, _, z]| [x, z]);
        match group.findings.len() <= TOLD_APART && group.findings.iter().all(|finding| finding.code == group.cause) {
            true => {
                file_findings.extend(group.findings.iter().map(|finding| {
                    FileFinding::new(finding.code, region.finding_text(finding), chunk_of(finding.record))
                }))
            }
            false => file_findings.push(FileFinding::new(
                group.cause,
                format!("{}.", group.headline),
                chunk_of(group.findings[0].record),
            )),
        }
    }
    file_findings
}
