//! Findings about what a backup has and the world lacks. It may have been deleted on purpose.

use super::land::terrain_of;
use super::{CheckFinding, ChunkSet, FindingKind, WorldContext};
use crate::model::area::Mask;
use crate::model::dimension::DimensionId;
use crate::model::{Layer, name};
use crate::world::backup::counterparts;
use crate::world::backup::pairing::Pairing;
use crate::world::layout::catalog::roles::{Role, role_of};
use crate::world::layout::files::{Bundle, DimensionRef};
use crate::world::layout::{bukkit, paths};
use std::collections::HashSet;

/// A file of a backup, and the finding that it leads to if it holds anything.
type Lacked<'a> = (&'a Bundle, CheckFinding);

fn is_terrain(path: &str) -> bool {
    name::layer_of_folder(path).is_none_or(|layer| layer == Layer::BLOCK)
}

fn lacked_regions<'a>(context: &WorldContext<'a>, pairing: &Pairing<'a>) -> Vec<Lacked<'a>> {
    let (WorldContext { files, knowledge, world, .. }, mut lacked) = (*context, Vec::new());
    // A finding names its chunks within regions of the usual size.
    let is_usual = |dimension: &DimensionId| files.span(&DimensionRef::of(&world.folder, dimension)) == 32;
    for dimension in pairing.dimensions(&world.folder).into_iter().filter(is_usual) {
        for region in counterparts::of(files, pairing, &DimensionRef::of(&world.folder, &dimension)).unwrap_or_default()
        {
            let own = region.ours.iter().map(|placed| placed.listed).find(|listed| listed.may_hold_terrain());
            let is_empty = |listed| {
                knowledge.facts(&files.bundle(listed)).is_some_and(|facts| facts.chunks == 0 && facts.worst.is_none())
            };
            let path = match own {
                Some(listed) => Some(files.path(listed)).filter(|_| is_empty(listed)),
                None => region.absent.iter().map(String::as_str).find(|path| is_terrain(path)),
            };
            let Some((path, theirs)) = path.zip(region.theirs.iter().find(|bundle| is_terrain(&bundle.file.path)))
            else {
                continue;
            };
            let spot = Some(ChunkSet { region: region.key, chunks: Mask::default() });
            let may_be_trimmed = own.is_none() && context.has_land(&dimension);
            let kind = FindingKind::LandOnlyInBackup { backup: pairing.backup.name.clone(), may_be_trimmed };
            lacked.push((
                *theirs,
                CheckFinding { dimension: Some(dimension.clone()), spot, ..CheckFinding::at(path, kind) },
            ));
        }
    }
    lacked
}

fn lacked_documents<'a>(context: &WorldContext<'a>, pairing: &Pairing<'a>) -> Vec<Lacked<'a>> {
    let WorldContext { files, world, .. } = *context;
    let Ok(Some(theirs)) = pairing.world_for(&world.folder) else { return Vec::new() };
    let present: HashSet<&str> = files.files.iter().map(|file| &file.path[..]).collect();
    let is_given = |folder: &String| present.iter().any(|path| path.starts_with(folder));
    let homes = Vec::from_iter(bukkit::worlds_beside(&world.folder).filter(is_given).chain([world.folder.clone()]));
    let lacked = |bundle: &'a Bundle| {
        let path =
            paths::moved(&bundle.file.path, theirs, &world.folder).filter(|path| !present.contains(&path[..]))?;
        let role = role_of(homes.iter().find_map(|home| path.strip_prefix(home))?, true)
            .filter(|&role| role != Role::SavedData)?;
        Some((
            bundle,
            CheckFinding::at(&path, FindingKind::FileOnlyInBackup { role, backup: pairing.backup.name.clone() }),
        ))
    };
    pairing.backup.documents.iter().filter_map(lacked).collect()
}

fn lacked<'a>(context: &WorldContext<'a>) -> Vec<Lacked<'a>> {
    if context.backups.is_empty() || !context.is_whole() || !context.has_read_regions() {
        return Vec::new();
    }
    let trusted = context.added_backups().filter(|(_, refusal)| refusal.is_none());
    trusted
        .flat_map(|(pairing, _)| [lacked_regions(context, &pairing), lacked_documents(context, &pairing)].concat())
        .collect()
}

/// The backups' files that must be read.
pub(super) fn wanted(context: &WorldContext) -> Vec<Bundle> {
    lacked(context).into_iter().map(|(bundle, _)| bundle.clone()).collect()
}

/// Adds what no other finding tells already.
pub(super) fn add_findings(context: &WorldContext, found: &mut Vec<CheckFinding>) {
    let has_no_land = found.iter().any(|finding| matches!(finding.kind, FindingKind::NoLand));
    let mut told: HashSet<String> = found.iter().map(|finding| finding.path.clone()).collect();
    let is_gone = |finding: &&CheckFinding| matches!(finding.kind, FindingKind::TerrainGone);
    let gone = Vec::from_iter(
        found.iter().filter(is_gone).map(|gone| (gone.dimension.clone(), gone.spot.map(|spot| spot.region))),
    );
    for (bundle, mut finding) in lacked(context) {
        let Some(facts) = context.knowledge.facts(bundle) else { continue };
        if let Some(spot) = &mut finding.spot {
            spot.chunks = terrain_of(facts);
            if has_no_land || spot.chunks.is_empty() || gone.contains(&(finding.dimension.clone(), Some(spot.region))) {
                continue;
            }
        }
        found.extend(told.insert(finding.path.clone()).then_some(finding));
    }
}
