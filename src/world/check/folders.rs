//! Findings about where a world's regions lie: nowhere, twice, in an old layout, or under a name that the game ignores.

use super::{CheckFinding, FindingKind, WorldContext};
use crate::formats::lce::save::SALVAGE_MARK;
use crate::formats::vxr;
use crate::model::dimension::DimensionId;
use crate::model::{Format, Layer, Save, name};
use crate::world::facts::checkup::FileFacts;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::catalog::{Listed, ListedDimension};
use crate::world::layout::files::{Given, StoredFile};
use crate::world::layout::paths;
use crate::world::layout::paths::DimensionFolders;
use crate::world::layout::placement::Family;
use std::collections::{BTreeMap, HashSet};

pub(super) fn findings(context: &WorldContext) -> Vec<CheckFinding> {
    let mut found = misnamed(context);
    let land_can_be_renamed =
        found.iter().any(|finding| matches!(&finding.kind, FindingKind::Misnamed { proper } if proper != paths::LEVEL));
    found.extend(old_layout(context));
    found.extend(no_land(context).filter(|_| !land_can_be_renamed));
    found.extend(twice_kept(context));
    found.extend(also_linear(context));
    found.extend(salvaged(context));
    found.extend(context.lacks_voxel_meta().then(|| context.at(vxr::META, FindingKind::NoMeta)));
    found
}

impl WorldContext<'_> {
    pub(crate) fn voxel_meta(&self) -> Option<&StoredFile> {
        self.files.files.iter().find(|file| file.path.strip_prefix(&self.world.folder) == Some(vxr::META))
    }

    /// Whether the folder of a Godot Voxel world was given, and has no `meta.vxrm`.
    pub(crate) fn lacks_voxel_meta(&self) -> bool {
        let Self { files, world, .. } = *self;
        let is_in_world = |dimension: &ListedDimension| {
            dimension.family == Family::Voxel && self.inner_path(&dimension.folder).starts_with("regions/")
        };
        let is_seen = files.given == Given::Folder && !world.folder.is_empty() && world.folder.starts_with(&files.top);
        is_seen && world.dimensions.iter().any(is_in_world) && self.voxel_meta().is_none()
    }

    /// The overworld's folder from 26.1 on.
    pub(super) fn named_overworld(&self) -> String {
        format!("{}{}", self.world.folder, paths::dimension_folder(&DimensionId::Overworld, DimensionFolders::Named))
    }

    /// Whether a dimension has a chunk of terrain, or a file that may hide one.
    pub(crate) fn has_land(&self, id: &DimensionId) -> bool {
        let may_hold_any = |listed: &Listed| {
            self.knowledge.facts(&self.files.bundle(listed)).is_none_or(|facts| facts.chunks > 0 || facts.is_damaged())
        };
        let dimensions = self.world.dimensions.iter().filter(|dimension| dimension.id == *id && !dimension.is_leftover);
        dimensions.flat_map(|dimension| &dimension.files).filter(|listed| listed.may_hold_terrain()).any(may_hold_any)
    }
}

fn no_land(context: &WorldContext) -> Option<CheckFinding> {
    let WorldContext { files, world, .. } = *context;
    let has_players = world.other_files.documents.iter().any(|(role, _)| *role == Role::Player);
    let was_played = has_players || context.level().is_some_and(|level| level.time > Some(0));
    let has_any = world.dimensions.iter().any(|dimension| context.has_land(&dimension.id));
    // A plugin's world may be a nether and nothing else, but a world with players has an overworld.
    let lacks_it = !has_any || (has_players && !context.has_land(&DimensionId::Overworld));
    // A split console save keeps its land in files beside it, which may not have been given.
    let is_readable = context.unread_terrain().next().is_none() && !files.is_unpacked(&world.folder);
    let overworld = world.dimensions.iter().find(|dimension| dimension.id == DimensionId::Overworld);
    let is_named = context.level().and_then(|level| level.data_version) >= Some(paths::NAMED_FOLDERS);
    let usual = if is_named { context.named_overworld() } else { world.folder.clone() };
    let folder =
        overworld.map_or(usual, |dimension| dimension.folder.clone()) + &Family::Anvil.layer_folder(Layer::BLOCK);
    let finding =
        CheckFinding { dimension: Some(DimensionId::Overworld), ..CheckFinding::at(&folder, FindingKind::NoLand) };
    (context.is_whole() && is_readable && was_played && lacks_it).then_some(finding)
}

fn old_layout(context: &WorldContext) -> Option<CheckFinding> {
    let version = context.level().and_then(|level| level.data_version);
    let is_unread = |dimension: &&ListedDimension| {
        let is_numbered =
            dimension.id.is_vanilla() && !context.inner_path(&dimension.folder).starts_with(paths::OWN_DIMENSIONS);
        dimension.family == Family::Anvil
            && (dimension.is_leftover || (is_numbered && version >= Some(paths::NAMED_FOLDERS)))
    };
    let firsts = context.world.dimensions.iter().filter(is_unread).filter_map(|dimension| dimension.files.first());
    let folders = Vec::from_iter(firsts.map(|listed| name::folder(context.files.path(listed))));
    let kind = FindingKind::OldLayout { folders: folders.iter().map(|folder| context.inner_path(folder)).collect() };
    Some(CheckFinding::at(folders.first()?, kind))
}

/// The path from the world's folder at which the game would look for what a file holds.
fn proper_path(inner: &str, facts: &FileFacts) -> Option<String> {
    if facts.format == Format::Nbt {
        return facts
            .document
            .as_ref()
            .filter(|document| document.is_level && !facts.is_damaged())
            .map(|_| paths::LEVEL.into());
    }
    let [x, _, z] = facts.home.filter(|_| facts.chunks > 0)?;
    let family = match facts.format {
        Format::SectorFile => Family::SectorFile,
        Format::Anvil if facts.is_mcregion => Family::McRegion,
        Format::Anvil => Family::Anvil,
        _ => return None,
    };
    Some(family.path(name::dimension_folder(inner), facts.layer.unwrap_or(Layer::BLOCK), [x, z]))
}

/// Finds files that hold what the world lacks, under a name that the game ignores. The newest of several is reported.
fn misnamed(context: &WorldContext) -> Vec<CheckFinding> {
    let WorldContext { files, world, .. } = *context;
    if world.other_files.strays.is_empty() {
        return Vec::new();
    }
    let taken: HashSet<String> = files.files.iter().map(|file| file.path.to_lowercase()).collect();
    let mut best: BTreeMap<String, (usize, Option<i64>)> = BTreeMap::new();
    for (position, facts) in
        world.other_files.strays.iter().filter_map(|&position| Some((position, context.facts(position)?)))
    {
        let is_free = |proper: &String| !taken.contains(&format!("{}{proper}", world.folder).to_lowercase());
        if let Some(proper) = proper_path(&context.inner_path(&files.files[position].path), facts).filter(is_free) {
            let rival = best.entry(proper).or_insert((position, facts.written));
            *rival =
                if Save::dated(facts.written).beats(Save::dated(rival.1)) { (position, facts.written) } else { *rival };
        }
    }
    let lines = |(proper, (position, _)): (String, (usize, _))| {
        // The file's own findings are listed too, since they apply to the world once it is renamed.
        let file_findings = context
            .facts(position)
            .into_iter()
            .flat_map(|facts| &facts.survey.file_findings)
            .cloned()
            .map(FindingKind::FileFinding);
        file_findings.chain([FindingKind::Misnamed { proper }]).map(move |kind| context.about(position, kind))
    };
    best.into_iter().flat_map(lines).collect()
}

fn also_linear(context: &WorldContext) -> Vec<CheckFinding> {
    let paths = Vec::from_iter(context.world.regions().map(|listed| context.files.path(listed)));
    let linear: HashSet<_> = paths.iter().filter_map(|path| path.strip_suffix(".linear")).collect();
    let twice = paths.iter().filter(|path| path.strip_suffix(".mca").is_some_and(|stem| linear.contains(stem)));
    twice.map(|path| CheckFinding::at(path, FindingKind::AlsoLinear)).collect()
}

/// A save that is still cut has an error of its own.
fn salvaged(WorldContext { files, world, .. }: &WorldContext) -> Option<CheckFinding> {
    let mut marks = files.files.iter().filter(|file| file.path.ends_with(SALVAGE_MARK));
    let save = marks.find_map(|mark| files.save_of(&mark.path).filter(|_| mark.path.starts_with(&world.folder)))?;
    (!files.is_damaged_save(save)).then(|| CheckFinding::at(&save.path, FindingKind::SalvagedSave))
}

/// A nether or an end that lies both in the world and in a Bukkit world beside it.
fn twice_kept(context: &WorldContext) -> Vec<CheckFinding> {
    let world = context.world;
    let twice = |id: DimensionId| {
        let copies = || world.dimensions.iter().filter(|dimension| dimension.id == id && !dimension.is_leftover);
        let own = copies().find(|dimension| dimension.folder.starts_with(&world.folder))?;
        let bukkit = copies().find(|dimension| !dimension.folder.starts_with(&world.folder))?;
        let [own, bukkit] = [own, bukkit].map(|dimension| context.inner_path(&dimension.folder));
        Some(CheckFinding {
            dimension: Some(id.clone()),
            ..context.at(own.trim_end_matches('/'), FindingKind::TwoNethers { own: own.clone(), bukkit })
        })
    };
    [DimensionId::Nether, DimensionId::End].into_iter().filter_map(twice).collect()
}
