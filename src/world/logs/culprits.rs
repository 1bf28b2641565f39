//! Finds in a world's files what a log or a crash report blames.

use super::{Culprit, Lead};
use crate::game::removal::{CULPRIT_REACH, RemovalTarget};
use crate::model::Layer;
use crate::model::dimension::DimensionId;
use crate::nbt::uuid;
use crate::world::facts::culprit::{CulpritMatch, CulpritSearch};
use crate::world::facts::knowledge::Knowledge;
use crate::world::layout::catalog::{Listed, ListedWorld};
use crate::world::layout::files::{FileId, FileSet};
use crate::world::layout::{bukkit, paths};

/// How many of a log's leads are looked for.
pub(crate) const FOLLOWED: usize = 50;

pub(crate) enum CulpritResult {
    One {
        file: FileId,
        target: RemovalTarget,
        culprit: CulpritMatch,
    },
    /// The text does not say in which dimension or world, and more than one has such a thing there.
    Several,
    /// It was in an earlier state of the files. Any other of its kind nearby is a bystander.
    Removed,
    Nothing,
}

/// A region file that may hold what a lead names.
struct CandidateFile<'a> {
    world: &'a ListedWorld,
    dimension: &'a DimensionId,
    listed: &'a Listed,
}

/// The worlds that the text names, or else all.
fn worlds_for<'a>(files: &'a FileSet, lead: &Lead) -> Vec<&'a ListedWorld> {
    let is_named = |world: &&ListedWorld| {
        let folder = paths::folder_name(&world.folder);
        lead.world.as_ref().is_some_and(|named| named == folder || bukkit::main_world(named) == folder)
    };
    let named: Vec<_> = files.catalog.worlds.iter().filter(is_named).collect();
    if named.is_empty() { files.catalog.worlds.iter().collect() } else { named }
}

fn candidates<'a>(files: &'a FileSet, lead: &Lead, chunks: &[[i32; 2]]) -> Vec<CandidateFile<'a>> {
    let mut candidates = Vec::new();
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
            candidates.extend(dimension.files.iter().filter(holds).map(|listed| CandidateFile {
                world,
                dimension: &dimension.id,
                listed,
            }));
        }
    }
    candidates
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
    let unlikeliness = |CandidateFile { listed, .. }: &CandidateFile| {
        let is_damaged = knowledge.facts(&files.bundle(listed)).is_none_or(|facts| facts.is_damaged());
        (listed.layer.is_some_and(|own| own != layer), !is_damaged)
    };
    candidates(files, lead, &[chunk])
        .into_iter()
        .min_by_key(unlikeliness)
        .map(|candidate| files.files[candidate.listed.file].id)
}

/// What to look for, and in which chunks. An entity may have crossed a chunk's border since the last save.
fn target_of(lead: &Lead) -> Option<(RemovalTarget, Vec<[i32; 2]>)> {
    let block = lead.block?;
    if lead.culprit? == Culprit::BlockEntity {
        return Some((RemovalTarget::BlockEntityAt(block), vec![lead.chunk?]));
    }
    let near = lead.exact.unwrap_or([0.5 + f64::from(block[0]), f64::from(block[1]), 0.5 + f64::from(block[2])]);
    let ends = |axis: f64| [axis - CULPRIT_REACH, axis + CULPRIT_REACH].map(|end| (end / 16.0).floor() as i32);
    let chunks = ends(near[0]).into_iter().flat_map(|x| ends(near[2]).map(|z| [x, z])).collect();
    let by_uuid = lead.uuid.map(|uuid| RemovalTarget::Uuids(vec![uuid::spelled(uuid)]));
    Some((by_uuid.unwrap_or(RemovalTarget::Culprit { id: lead.id.clone(), near }), chunks))
}

/// Entities lie with the terrain until 1.17, and after it until their chunk is next loaded, so both are searched.
fn searches<'a>(files: &'a FileSet, lead: &Lead) -> Vec<(CandidateFile<'a>, CulpritSearch)> {
    let Some((target, chunks)) = target_of(lead) else { return Vec::new() };
    let may_hold = |candidate: &CandidateFile| {
        candidate.listed.may_hold_terrain()
            || (target.is_of_entities() && candidate.listed.layer == Some(Layer::ENTITY.0))
    };
    let id = lead.id.clone().filter(|_| lead.uuid.is_none());
    let search = |candidate: CandidateFile<'a>| {
        let bundle = files.bundle(candidate.listed);
        let level = candidate.world.level.map(|position| files.files[position].clone());
        (candidate, CulpritSearch { bundle, level, target: target.clone(), id: id.clone(), chunks: chunks.clone() })
    };
    candidates(files, lead, &chunks).into_iter().filter(may_hold).map(search).collect()
}

/// The searches that must be run before [`find`] can answer.
pub(crate) fn pending_searches(files: &FileSet, knowledge: &Knowledge, leads: &[Lead]) -> Vec<CulpritSearch> {
    let all = leads.iter().take(FOLLOWED).flat_map(|lead| searches(files, lead)).map(|(_, search)| search);
    all.filter(|search| knowledge.culprits_found.iter().all(|(done, _)| done != search)).collect()
}

pub(crate) fn find(files: &FileSet, knowledge: &Knowledge, lead: &Lead) -> CulpritResult {
    let result_of =
        |search: &CulpritSearch| knowledge.culprits_found.iter().find(|(done, _)| done == search)?.1.clone();
    let searches = searches(files, lead);
    let is_same_search = |done: &CulpritSearch| {
        searches
            .iter()
            .any(|(_, search)| (search.bundle.file.id, &search.target) == (done.bundle.file.id, &done.target))
    };
    let ever_found = knowledge
        .culprits_found
        .iter()
        .filter(|(done, _)| is_same_search(done))
        .filter_map(|(_, found)| found.as_ref());
    let nearest_ever = ever_found.map(|found| found.distance).min_by(f64::total_cmp);
    let searches = searches.into_iter();
    let matches: Vec<_> =
        searches.filter_map(|(candidate, search)| Some((result_of(&search)?, candidate, search))).collect();
    let nearest = matches.iter().min_by(|a, b| a.0.distance.total_cmp(&b.0.distance));
    let Some((nearest, home, search)) = nearest.filter(|(nearest, ..)| Some(nearest.distance) == nearest_ever) else {
        return if nearest_ever.is_some() { CulpritResult::Removed } else { CulpritResult::Nothing };
    };
    let has_rival = matches.iter().any(|(culprit, candidate, _)| {
        let is_elsewhere = candidate.dimension != home.dimension || candidate.world.folder != home.world.folder;
        is_elsewhere && culprit.is_exact() == nearest.is_exact()
    });
    match has_rival {
        true => CulpritResult::Several,
        false => {
            CulpritResult::One { file: search.bundle.file.id, target: search.target.clone(), culprit: nearest.clone() }
        }
    }
}
