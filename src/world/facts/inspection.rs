//! What the check-up reads from a chunk's entities and block entities. It is gathered while the file is verified, so
//! that no chunk is decompressed again for it.

use super::chunk_findings::ChunkFinding;
use crate::analysis::{Progress, verify};
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::{BlockEntity, CLIENT_LIMIT, Chunk, Uuid, version};
use crate::model::{Record, Stream};
use crate::nbt::Tree;
use std::collections::{BTreeMap, HashMap};

/// From this many entities in one chunk on, a server spends its ticks there.
const CROWD: usize = 2000;

#[derive(Clone, Default)]
pub(super) struct Inspection {
    pub uuids: Vec<Uuid>,
    pub chunk_findings: Vec<ChunkFinding>,
}

impl Inspection {
    fn of(record: &Record, tree: &Tree) -> Self {
        let Some(chunk) = Chunk::of(tree) else { return Self::default() };
        let chunk_findings = [crowd(chunk), weight(chunk), block_entity_in_air(record, chunk)];
        Self { uuids: chunk.uuids(), chunk_findings: chunk_findings.into_iter().flatten().collect() }
    }
}

/// The inspections of one file's chunks. A chunk that is missing here is read on demand.
#[derive(Default)]
pub(crate) struct Inspections(HashMap<Stream, Inspection>);

impl Inspections {
    /// Verifies a region from [`verify::lay_out`], and inspects its chunks in the same pass.
    pub(crate) fn while_verifying(region: &mut Region, progress: Progress) -> Self {
        let mut inspections = Self::default();
        verify::all_observed(region, &mut Decoder::default(), progress, &mut |region, record, plain| {
            if needs_inspection(record) {
                inspections.visit(record, &region.parse(plain.to_vec()));
            }
        });
        inspections
    }

    pub(crate) fn visit(&mut self, record: &Record, tree: &Tree) {
        if let Some(stream) = whole_stream(record).filter(|_| needs_inspection(record)) {
            self.0.insert(stream.clone(), Inspection::of(record, tree));
        }
    }

    pub(super) fn get(&self, region: &Region, record: &Record) -> Option<Inspection> {
        needs_inspection(record).then_some(())?;
        let known = whole_stream(record).and_then(|stream| self.0.get(stream)).cloned();
        known.or_else(|| Some(Inspection::of(record, &region.tree(record)?)))
    }
}

fn needs_inspection(record: &Record) -> bool {
    let has_block_entities = record.content.as_ref().is_some_and(|content| content.block_entities > 0);
    record.state.loads() && (record.may_hold_entities() || has_block_entities)
}

/// A record's stream, unless a part of the chunk lies in a side file.
fn whole_stream(record: &Record) -> Option<&Stream> {
    record.best().stream.as_ref().filter(|_| record.annex.is_none())
}

fn block_entity_in_air(record: &Record, chunk: Chunk) -> Option<ChunkFinding> {
    let content = record.content.as_ref().filter(|content| content.is_finished() && version::is_from_java(content))?;
    let position = content.position?;
    let stranded = chunk.block_entities_in_air([position.x.wrapping_mul(16), position.z.wrapping_mul(16)]);
    let first = *stranded.first()?;
    Some(ChunkFinding::BlockEntityInAir {
        id: shortened(&first.stored_id()),
        place: first.place()?,
        count: stranded.len(),
    })
}

fn shortened(id: &str) -> String {
    id.chars().take(100).collect()
}

fn crowd(chunk: Chunk) -> Option<ChunkFinding> {
    let entities = Some(chunk.entities()).filter(|entities| entities.len() >= CROWD)?;
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    entities.iter().for_each(|entity| *counts.entry(shortened(&entity.stored_id())).or_default() += 1);
    let (id, alike) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    Some(ChunkFinding::Crowded { entities: entities.len(), id, alike })
}

fn weight(chunk: Chunk) -> Option<ChunkFinding> {
    // The stored sizes are cheaper to add up, and rule out nearly every chunk.
    (chunk.block_entities().map(|own| own.0.range().len()).sum::<usize>() > CLIENT_LIMIT).then_some(())?;
    let bytes = chunk.block_entities().map(BlockEntity::bytes_sent).sum();
    (bytes > CLIENT_LIMIT).then_some(ChunkFinding::TooLargeForClients { bytes })
}
