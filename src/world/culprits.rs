//! Finds in a world's files what a log or a crash report blames.

use super::catalog::{Listed, ListedWorld};
use super::checkup::Knowledge;
use super::dimension::DimensionId;
use super::files::{Bundle, FileId, FileSet};
use super::logs::{Culprit, Lead};
use crate::chunk::entities;
use crate::chunk::removal::{self, CULPRIT_REACH, Quarry};
use crate::formats::Region;
use crate::model::{Layer, Slot, name};
use crate::nbt::{Node, Tree, uuid};
use serde::{Deserialize, Serialize};

/// Of a log's leads, this many are looked for.
pub(crate) const FOLLOWED: usize = 50;
/// Reports round a location to two decimals.
const EXACT: f64 = 0.1;

/// A search for one culprit in some chunks of one file.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hunt {
    pub bundle: Bundle,
    pub quarry: Quarry,
    /// What the report calls it.
    id: Option<String>,
    chunks: Vec<[i32; 2]>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Sighting {
    /// Of its slot.
    pub key: u32,
    /// Its number in the chunk's tree.
    pub node: u32,
    /// From where the report saw it, in blocks.
    pub distance: f64,
    /// It is named, tamed or leashed.
    pub is_cherished: bool,
}

impl Sighting {
    pub(crate) fn is_exact(&self) -> bool {
        self.distance <= EXACT
    }
}

pub(crate) enum Found {
    One {
        file: FileId,
        quarry: Quarry,
        sighting: Sighting,
    },
    /// The text does not say in which dimension or world, and more than one has such a thing there.
    Several,
    Nothing,
}

impl Hunt {
    /// The nearest that fits.
    pub(crate) fn run(&self, region: &Region) -> Option<Sighting> {
        let records = region.layout.records.iter().filter(|record| !record.damaged && record.state.loads());
        let sightings = records.filter_map(|record| {
            let slot = record.slot().filter(|slot| slot.layer != Layer::POI)?;
            let chunk = region.position_of(slot).filter(|chunk| self.chunks.contains(&[chunk.x, chunk.z]))?;
            self.sight(&region.tree(record)?, slot, [chunk.x, chunk.z].map(|axis| axis.wrapping_mul(16)))
        });
        sightings.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    fn sight(&self, tree: &Tree, slot: Slot, corner: [i32; 2]) -> Option<Sighting> {
        let mut fitting = self.quarry.entities(tree).into_iter().chain(self.quarry.block_entities(tree, corner));
        let is_so_called = |thing: &Node| self.id.as_ref().is_none_or(|id| removal::has_id(*thing, id));
        let thing = fitting.find(is_so_called)?;
        let distance = match self.quarry {
            Quarry::Culprit { near, .. } => entities::distance(thing, near)?,
            _ => 0.0,
        };
        Some(Sighting {
            key: slot.key(),
            node: thing.id,
            distance,
            is_cherished: self.quarry.is_of_entities() && removal::is_cherished(thing),
        })
    }
}

/// A region file that may hold what a lead names.
struct Lair<'a> {
    world: &'a ListedWorld,
    dimension: &'a DimensionId,
    listed: &'a Listed,
}

/// The worlds that the text names, or else all.
fn worlds_for<'a>(files: &'a FileSet, lead: &Lead) -> Vec<&'a ListedWorld> {
    let is_named = |world: &&ListedWorld| {
        let folder = name::file_name(world.folder.trim_end_matches('/'));
        let rest = lead.world.as_ref().and_then(|named| named.strip_prefix(folder));
        matches!(rest, Some("" | "_nether" | "_the_end"))
    };
    let named: Vec<_> = files.catalog.worlds.iter().filter(is_named).collect();
    if named.is_empty() { files.catalog.worlds.iter().collect() } else { named }
}

fn lairs<'a>(files: &'a FileSet, lead: &Lead, chunks: &[[i32; 2]]) -> Vec<Lair<'a>> {
    let mut lairs = Vec::new();
    for world in worlds_for(files, lead) {
        // Files that were picked one by one do not say which dimension they are of.
        let is_unplaced = world.folder.is_empty() && world.dimensions.iter().all(|own| own.folder.is_empty());
        for dimension in world.dimensions.iter().filter(|dimension| !dimension.is_leftover) {
            if !is_unplaced && lead.dimension.as_ref().is_some_and(|named| *named != dimension.id) {
                continue;
            }
            let span = dimension.span as i32;
            let holds =
                |listed: &&Listed| chunks.iter().any(|chunk| chunk.map(|axis| axis.div_euclid(span)) == listed.key());
            lairs.extend(dimension.files.iter().filter(holds).map(|listed| Lair {
                world,
                dimension: &dimension.id,
                listed,
            }));
        }
    }
    lairs
}

/// The file that a lead is about. Where the text leaves the dimension open, a damaged one is the likeliest.
pub(crate) fn file_of(files: &FileSet, knowledge: &Knowledge, lead: &Lead) -> Option<FileId> {
    let Some(chunk) = lead.chunk else {
        let ending = format!("/{}", lead.file.as_ref()?);
        let worlds = worlds_for(files, lead);
        let is_in_a_world = |path: &str| worlds.iter().any(|world| path.starts_with(&world.folder));
        let named = files.listed().map(|listed| &files.files[listed.file]);
        let named = named.filter(|file| format!("/{}", file.path).ends_with(&ending) && is_in_a_world(&file.path));
        return named.min_by_key(|file| file.path.len()).map(|file| file.id);
    };
    let layer = lead.layer.unwrap_or(Layer::BLOCK).0;
    let unlikeliness = |Lair { listed, .. }: &Lair| {
        let is_damaged = knowledge.facts(&files.bundle(listed)).is_none_or(|facts| facts.is_damaged());
        (listed.layer.is_some_and(|own| own != layer), !is_damaged)
    };
    lairs(files, lead, &[chunk]).into_iter().min_by_key(unlikeliness).map(|lair| files.files[lair.listed.file].id)
}

/// What to look for, and in which chunks. An entity may have crossed a chunk's border since the last save.
fn quarry_of(lead: &Lead) -> Option<(Quarry, Vec<[i32; 2]>)> {
    let block = lead.block?;
    if lead.culprit? == Culprit::BlockEntity {
        return Some((Quarry::BlockEntityAt(block), vec![lead.chunk?]));
    }
    let near = lead.exact.unwrap_or([0.5 + f64::from(block[0]), f64::from(block[1]), 0.5 + f64::from(block[2])]);
    let ends = |axis: f64| [axis - CULPRIT_REACH, axis + CULPRIT_REACH].map(|end| (end / 16.0).floor() as i32);
    let chunks = ends(near[0]).into_iter().flat_map(|x| ends(near[2]).map(|z| [x, z])).collect();
    let by_uuid = lead.uuid.map(|uuid| Quarry::Uuids(vec![uuid::spelled(uuid)]));
    Some((by_uuid.unwrap_or(Quarry::Culprit { id: lead.id.clone(), near }), chunks))
}

/// Entities lie with the terrain until 1.17, and after it until their chunk is next loaded, so both are searched.
fn hunts<'a>(files: &'a FileSet, lead: &Lead) -> Vec<(Lair<'a>, Hunt)> {
    let Some((quarry, chunks)) = quarry_of(lead) else { return Vec::new() };
    let may_hold = |lair: &Lair| {
        lair.listed.may_hold_terrain() || (quarry.is_of_entities() && lair.listed.layer == Some(Layer::ENTITY.0))
    };
    let id = lead.id.clone().filter(|_| lead.uuid.is_none());
    let hunt = |lair: Lair<'a>| {
        let bundle = files.bundle(lair.listed);
        (lair, Hunt { bundle, quarry: quarry.clone(), id: id.clone(), chunks: chunks.clone() })
    };
    lairs(files, lead, &chunks).into_iter().filter(may_hold).map(hunt).collect()
}

/// The hunts that must be run before [`find`] can answer.
pub(crate) fn open_hunts(files: &FileSet, knowledge: &Knowledge, leads: &[Lead]) -> Vec<Hunt> {
    let all = leads.iter().take(FOLLOWED).flat_map(|lead| hunts(files, lead)).map(|(_, hunt)| hunt);
    all.filter(|hunt| knowledge.sightings.iter().all(|(done, _)| done != hunt)).collect()
}

pub(crate) fn find(files: &FileSet, knowledge: &Knowledge, lead: &Lead) -> Found {
    let result_of = |hunt: &Hunt| knowledge.sightings.iter().find(|(done, _)| done == hunt)?.1.clone();
    let hunts = hunts(files, lead).into_iter();
    let sighted: Vec<_> = hunts.filter_map(|(lair, hunt)| Some((result_of(&hunt)?, lair, hunt))).collect();
    let Some((nearest, home, hunt)) = sighted.iter().min_by(|a, b| a.0.distance.total_cmp(&b.0.distance)) else {
        return Found::Nothing;
    };
    let has_rival = sighted.iter().any(|(sighting, lair, _)| {
        let is_elsewhere = lair.dimension != home.dimension || lair.world.folder != home.world.folder;
        is_elsewhere && sighting.is_exact() == nearest.is_exact()
    });
    match has_rival {
        true => Found::Several,
        false => Found::One { file: hunt.bundle.file.id, quarry: hunt.quarry.clone(), sighting: nearest.clone() },
    }
}
