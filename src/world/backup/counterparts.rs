//! A dimension and its backup, side by side: for each region that either has, the files of both.

use super::pairing::Pairing;
use super::{Backup, BackupId};
use crate::model::area::RegionKey;
use crate::model::{Layer, Refusal};
use crate::world::layout::files::{Bundle, DimensionRef, FileSet, Given, Placed};
use crate::world::layout::paths::DimensionFolders;
use crate::world::layout::placement::Family;
use crate::world::layout::{bukkit, paths};
use std::collections::{BTreeMap, BTreeSet, HashSet};

pub(crate) struct Counterparts<'a> {
    pub key: RegionKey,
    pub ours: Vec<Placed<'a>>,
    pub theirs: Vec<&'a Bundle>,
    /// The paths that the region's missing files would have in the world.
    pub absent: Vec<String>,
}

/// Where a world keeps the files of a dimension.
struct DimensionFolder {
    folder: String,
    family: Family,
}

/// For a dimension that the world has lost altogether: where the world's own layout would have it.
/// `None` where that place was not given, since the dimension may lie there all the same.
fn new_folder(files: &FileSet, pairing: &Pairing, dimension_ref: &DimensionRef) -> Option<DimensionFolder> {
    let world =
        files.world(&dimension_ref.world).ok().filter(|world| world.level.is_some() && !world.is_bukkit_dimension())?;
    // A console has no folders for its dimensions.
    (!files.is_unpacked(&world.folder)).then_some(())?;
    let (theirs, first) = (pairing.places(dimension_ref).next()?, world.dimensions.first()?);
    // A world without any region has no format of its own.
    let family = if world.regions().next().is_some() { first.family } else { theirs.family };
    let has_named_folders =
        first.folder.strip_prefix(&world.folder).is_some_and(|inner| inner.starts_with(paths::OWN_DIMENSIONS));
    let folders = if has_named_folders { DimensionFolders::Named } else { DimensionFolders::Numbered };
    let inner = match &dimension_ref.dimension {
        vanilla if vanilla.is_vanilla() => paths::dimension_folder(vanilla, folders),
        _ => theirs.folder.strip_prefix(&theirs.world)?.into(),
    };
    if has_named_folders || !theirs.lies_beside_its_world() {
        return Some(DimensionFolder { folder: format!("{}{inner}", world.folder), family });
    }
    let shows_surroundings = files.files.iter().any(|file| !file.path.starts_with(&world.folder));
    let folder = format!("{}{inner}", bukkit::world_of(&world.folder, &dimension_ref.dimension)?);
    shows_surroundings.then_some(DimensionFolder { folder, family })
}

/// Whether a dimension that the world lacks can be made anew from the backup.
pub(crate) fn can_bring_back(files: &FileSet, pairing: &Pairing, dimension_ref: &DimensionRef) -> bool {
    new_folder(files, pairing, dimension_ref).is_some()
}

pub(crate) fn of<'a>(
    files: &'a FileSet,
    pairing: &Pairing<'a>,
    dimension_ref: &DimensionRef,
) -> Result<Vec<Counterparts<'a>>, Refusal> {
    let folder_of =
        |placed: &Placed| DimensionFolder { folder: placed.dimension.folder.clone(), family: placed.dimension.family };
    let mut columns = files.columns(dimension_ref);
    let usual = columns.values().flatten().next().map(folder_of).or_else(|| new_folder(files, pairing, dimension_ref));
    let is_a_consoles = |placed: &&Placed| {
        matches!(placed.dimension.family, Family::Split | Family::McRegion) && placed.listed.layer.is_none()
    };
    let console_sample = columns.values().flatten().find(is_a_consoles).map(|placed| files.path(placed.listed));
    for key in pairing.regions(dimension_ref) {
        columns.entry(key).or_default();
    }
    // A file that was not given may lie on the user's disk all the same, and must not be made anew.
    let has_other_layers = files.shows_every_layer(&dimension_ref.world);
    let is_seen = |layer: Option<Layer>| {
        (files.given == Given::Folder || console_sample.is_some_and(|sample| files.is_unpacked(sample)))
            && (has_other_layers || layer.is_none_or(|layer| layer == Layer::BLOCK))
    };
    let mut all = Vec::new();
    for (key, ours) in columns {
        let own_folder = ours.first().map(folder_of);
        let mut absent =
            own_folder.as_ref().or(usual.as_ref()).map_or(Vec::new(), |home| home.family.paths(&home.folder, key));
        if let Some(sample) = console_sample {
            absent = Vec::from_iter(paths::sibling(sample, key).map(|path| (Some(Layer::BLOCK), path)));
        }
        // A file outside the game's folders stands for the terrain.
        let is_present = |layer: Option<Layer>| {
            ours.iter().any(|placed| layer.is_none_or(|layer| placed.listed.layer.unwrap_or(Layer::BLOCK.0) == layer.0))
        };
        absent.retain(|&(layer, _)| !is_present(layer) && is_seen(layer));
        let absent: Vec<String> = absent.into_iter().map(|(_, path)| path).collect();
        let mut theirs: Vec<&Bundle> = Vec::new();
        for path in ours.iter().map(|placed| files.path(placed.listed)).chain(absent.iter().map(String::as_str)) {
            let found = pairing.files_at(path)?;
            let new: Vec<_> = found.into_iter().filter(|bundle| !theirs.contains(bundle)).collect();
            theirs.extend(new);
        }
        if ours.is_empty() && absent.is_empty() {
            theirs = pairing.files_in(dimension_ref, key);
        }
        all.push(Counterparts { key, ours, theirs, absent });
    }
    Ok(all)
}

/// The files of one region, in an earlier and a later state. Either may have none.
pub(crate) struct Versions {
    pub old: Vec<Bundle>,
    pub new: Vec<Bundle>,
}

/// The NBT files of the worlds in two sets of files, by their paths from each world's folder.
pub(crate) fn documents_side_by_side(old: &FileSet, new: &FileSet) -> Result<Vec<Versions>, Refusal> {
    let (backup, mut all) = (Backup::of(BackupId(0), String::new(), old, ""), Vec::new());
    let pairing = Pairing::new(new, &backup);
    for world in &new.catalog.worlds {
        let Some(theirs) = pairing.world_for(&world.folder)?.and_then(|folder| old.world(folder).ok()) else {
            continue;
        };
        let mut by_path: BTreeMap<String, [Vec<Bundle>; 2]> = BTreeMap::new();
        for (side, (files, world)) in [(old, theirs), (new, world)].into_iter().enumerate() {
            let of_others = world.other_files.documents.iter().map(|&(_, position)| position);
            for position in BTreeSet::from_iter(world.data.iter().copied().chain(of_others)) {
                let path = &files.files[position].path;
                let inner = paths::moved(path, &world.folder, "world/").unwrap_or(path.clone());
                by_path.entry(inner).or_default()[side].push(files.alone(position));
            }
        }
        all.extend(by_path.into_values().map(|[old, new]| Versions { old, new }));
    }
    Ok(all)
}

/// Every region of two sets of files, which must share no blob. A single file is compared with its own region only.
pub(crate) fn side_by_side(old: &FileSet, new: &FileSet) -> Result<Vec<Versions>, Refusal> {
    let backup = Backup::of(BackupId(0), String::new(), old, "");
    let pairing = Pairing::new(new, &backup);
    let (mut all, mut claimed) = (Vec::new(), HashSet::new());
    for layers in new.by_region() {
        let mut theirs: Vec<Bundle> = Vec::new();
        for listed in &layers {
            for bundle in pairing.files_for(listed)? {
                theirs.extend((!theirs.contains(bundle)).then(|| bundle.clone()));
            }
        }
        claimed.extend(theirs.iter().map(|bundle| bundle.file.blob));
        if old.given == Given::Folder || !theirs.is_empty() {
            all.push(Versions { old: theirs, new: layers.iter().map(|listed| new.bundle(listed)).collect() });
        }
    }
    for layers in old.by_region().into_iter().filter(|_| new.given == Given::Folder) {
        let unclaimed =
            layers.iter().map(|listed| old.bundle(listed)).filter(|bundle| !claimed.contains(&bundle.file.blob));
        let old: Vec<_> = unclaimed.collect();
        all.extend((!old.is_empty()).then_some(Versions { old, new: Vec::new() }));
    }
    Ok(all)
}
