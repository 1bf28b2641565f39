//! What is remembered of each file once it has been read, so that a world can be judged without holding it.

use super::chunk_findings::ChunkSurvey;
use super::documents::DocumentFacts;
use super::inspection::Inspections;
use crate::Error;
use crate::analysis::space::{self, Space};
use crate::analysis::{verdict, verify};
use crate::codec::Codec;
use crate::formats::Region;
use crate::formats::vxr::meta::VoxelFacts;
use crate::game::{Chunk, Level, Uuid};
use crate::model::area::Mask;
use crate::model::{Code, Format, Input, Layer, Record, Severity, Slot, Trust};
use crate::nbt::Dialect;
use serde::{Deserialize, Serialize};

/// What the rules of a selection ask of a terrain chunk. Nothing is known of a damaged one.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct ChunkFacts {
    #[serde(rename = "i")]
    pub index: u16,
    /// In ticks.
    #[serde(rename = "h")]
    pub inhabited: Option<i64>,
    /// Unix milliseconds.
    #[serde(rename = "w")]
    pub written: Option<i64>,
    #[serde(rename = "u")]
    pub is_unfinished: bool,
}

/// A file that could be opened.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct FileFacts {
    pub format: Format,
    /// The severity of the worst finding that is more than a note.
    pub worst: Option<Severity>,
    pub region: Option<[i32; 3]>,
    /// `None` in a format that holds several.
    pub layer: Option<Layer>,
    pub is_convertible: bool,
    pub is_writable: bool,
    pub voxel: Option<VoxelFacts>,
    /// The table may not list all the terrain that the file holds.
    pub hides_terrain: bool,
    pub chunks: usize,
    /// Terrain that survives in free space. The game itself clears entity and poi chunks.
    pub deleted: usize,
    pub has_entities: bool,
    pub size: u64,
    pub space: Space,
    pub reclaimable: u64,
    /// Unix milliseconds: its newest chunk, or when its world was last played.
    pub written: Option<i64>,
    pub terrain: Vec<ChunkFacts>,
    /// The region that its chunks say they are in, whatever its name.
    pub home: Option<[i32; 3]>,
    pub is_mcregion: bool,
    pub document: Option<DocumentFacts>,
    pub survey: ChunkSurvey,
}

/// A file's facts, or why it cannot be opened.
pub(crate) type Checkup = Result<FileFacts, String>;

impl FileFacts {
    /// Verifies a file and gathers its facts in one pass.
    pub(crate) fn check(input: Input) -> Result<Self, Error> {
        let mut region = verify::lay_out(input)?;
        let inspections = Inspections::while_verifying(&mut region, &mut |_, _| {});
        Ok(Self::of(&region, &inspections))
    }

    pub(crate) fn of(region: &Region, inspections: &Inspections) -> Self {
        let (records, space) = (&region.layout.records, Space::of(&space::extents(region)));
        let tree = records.first().filter(|_| region.layout.format == Format::Nbt).and_then(|file| region.tree(file));
        let level = tree.as_ref().and_then(Level::of).filter(|level| level.is_level() || level.seed().is_some());
        let sound = || records.iter().filter(|record| !record.damaged);
        let has_terrain = region.layout.layer.is_none_or(|layer| layer == Layer::BLOCK);
        let is_on_a_map = region.layout.format.is_on_a_map() && region.layout.geometry.is_flat();
        Self {
            format: region.layout.format,
            worst: verdict::worst(region),
            region: region.layout.named.or(region.home),
            layer: region.layout.layer,
            is_convertible: region.is_java(),
            is_writable: region.is_writable(),
            voxel: region.reader.voxel_facts(region),
            hides_terrain: has_terrain && !lists_all_it_holds(region),
            chunks: verdict::chunk_count(region),
            deleted: restorable_terrain(region),
            has_entities: records.iter().any(Record::may_hold_entities),
            size: region.file_bytes().len() as u64,
            reclaimable: space::efficiency(region, &space).reclaimable_bytes,
            space,
            // A console's clock does not count from 1970.
            written: level
                .map_or(sound().filter_map(|record| record.time).max(), Level::last_played)
                .filter(|_| region.input.console.is_none()),
            terrain: records.iter().filter(|_| is_on_a_map).filter_map(chunk_facts).collect(),
            home: region.home,
            is_mcregion: region.is_mcregion(),
            document: tree.as_ref().and_then(|tree| {
                let is_gzip = records.iter().all(|file| file.codec == Some(Codec::Gzip));
                Some(DocumentFacts {
                    is_java_without_gzip: tree.dialect == Dialect::Java && !is_gzip,
                    ..DocumentFacts::of(tree)?
                })
            }),
            survey: ChunkSurvey::of(region, inspections),
        }
    }

    pub(crate) fn is_damaged(&self) -> bool {
        self.worst == Some(Severity::Error)
    }
}

/// Whether an empty slot proves that the file had no such chunk.
fn lists_all_it_holds(region: &Region) -> bool {
    let is_of_file_and_fatal =
        |&code: &Code| code.severity() == Severity::Error || matches!(code, Code::EmptyTable | Code::ZeroedEntries);
    region.layout.trust != Trust::Lost && !region.file_codes.iter().any(is_of_file_and_fatal)
}

/// Whether a backup can be believed about a slot: it has a sound record there, or surely had none.
pub(crate) fn vouches_for(backup: &Region, slot: Slot) -> bool {
    match backup.live(slot) {
        _ if backup.has_finding(Code::NameMismatch) => false,
        Some(record) => record.state.loads() && !record.damaged,
        // The game leaves empty entity and poi files, but empty terrain is as likely a copy that failed.
        None if slot.layer == Layer::BLOCK => !backup.layout.records.is_empty() && lists_all_it_holds(backup),
        None => lists_all_it_holds(backup) || backup.is_healthy(),
    }
}

/// Deleted terrain chunks that a repair can bring back.
pub(crate) fn restorable_terrain(region: &Region) -> usize {
    verdict::deleted_slots(region).into_iter().filter(|slot| slot.layer == Layer::BLOCK).count()
}

fn chunk_facts(record: &Record) -> Option<ChunkFacts> {
    let index = record.index.filter(|_| record.layer == Layer::BLOCK)? as u16;
    let Some(content) = record.content.as_ref().filter(|_| !record.damaged) else {
        return Some(ChunkFacts { index, ..ChunkFacts::default() });
    };
    Some(ChunkFacts {
        index,
        inhabited: content.inhabited_time.filter(|&ticks| ticks >= 0),
        written: record.time.filter(|&time| time > 0),
        is_unfinished: !content.is_finished(),
    })
}

/// An entity, and the chunk that holds it.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct EntityInChunk(pub u16, pub Uuid);

/// The entities in one file.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct EntityIndex {
    /// Every entity in the chunks that the table lists.
    pub entities: Vec<EntityInChunk>,
    /// The chunks that the file, as a backup, cannot roll back.
    pub doubtful: Mask,
}

impl EntityIndex {
    pub(crate) const UNREADABLE: Self = Self { entities: Vec::new(), doubtful: Mask::ALL };

    pub(crate) fn of(region: &Region) -> Self {
        let mut entities = Vec::new();
        for record in region.layout.records.iter().filter(|record| record.may_hold_entities()) {
            if let (Some(index), Some(tree)) = (record.index, region.tree(record)) {
                entities.extend(
                    Chunk::of(&tree).into_iter().flat_map(Chunk::uuids).map(|uuid| EntityInChunk(index as u16, uuid)),
                );
            }
        }
        let layers = region.layout.layer.map_or(Layer::KNOWN.to_vec(), |layer| vec![layer]);
        let is_doubtful = |&index: &u32| !layers.iter().all(|&layer| vouches_for(region, Slot { layer, index }));
        Self { entities, doubtful: Mask::ALL.indexes().filter(is_doubtful).collect() }
    }
}
