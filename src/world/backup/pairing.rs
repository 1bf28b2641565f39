//! Which files of a backup stand for each file of a world.

use super::{Backup, BackupKind, WholeWorld};
use crate::model::area::RegionKey;
use crate::model::dimension::DimensionId;
use crate::model::refusal::BackupFault;
use crate::model::{Layer, Refusal, name};
use crate::world::layout::catalog::Listed;
use crate::world::layout::files::{Bundle, DimensionRef, FileSet};
use crate::world::layout::paths;
use crate::world::layout::placement::{self, Family, Placement};
use std::collections::{BTreeMap, BTreeSet};

/// A region file of the backup that has a place in a world.
struct Filed {
    position: usize,
    place: Placement,
    layer: Option<Layer>,
}

/// A region of one of the backup's worlds.
type Address = (String, DimensionId, [i32; 3]);

pub(crate) struct Pairing<'a> {
    pub(super) ours: &'a FileSet,
    pub backup: &'a Backup,
    /// The backup's world for each of ours that has one.
    worlds: BTreeMap<String, Result<String, Refusal>>,
    filed: BTreeMap<Address, Vec<Filed>>,
    /// The user chose one file on each side, so a mismatch is reported instead of skipped.
    pub is_chosen: bool,
}

impl<'a> Pairing<'a> {
    pub(crate) fn new(ours: &'a FileSet, backup: &'a Backup) -> Self {
        let mut filed: BTreeMap<Address, Vec<Filed>> = BTreeMap::new();
        for (position, path) in backup.paths.iter().enumerate() {
            let Some(place) = backup.folders.place(path) else { continue };
            let address = (place.main_world.clone(), place.dimension.clone(), place.region);
            filed.entry(address).or_default().push(Filed { position, place, layer: name::layer_of_folder(path) });
        }
        let places = ours.listed().filter_map(|listed| ours.place(&placement::as_the_game_names_it(ours, listed)));
        let without_regions =
            ours.catalog.worlds.iter().filter(|world| world.other_files.is_root && world.regions().next().is_none());
        let our_worlds = BTreeSet::from_iter(
            places.map(|place| place.main_world).chain(without_regions.map(|world| world.folder.clone())),
        );
        let mut their_worlds = filed.keys().map(|address| address.0.clone()).collect::<BTreeSet<_>>();
        if their_worlds.is_empty() {
            their_worlds.extend(backup.worlds.iter().map(|world| world.folder.clone()));
        }
        let counterpart = |world: &String| {
            let found = backup_of(world, &our_worlds, &their_worlds).transpose()?;
            Some((world.clone(), found.cloned()))
        };
        let is_chosen = backup.kind == BackupKind::Files && backup.regions.len() == 1 && ours.regions().len() <= 1;
        Self { ours, backup, worlds: our_worlds.iter().filter_map(counterpart).collect(), filed, is_chosen }
    }

    /// The folder of the backup's world that stands for one of ours.
    ///
    /// # Errors
    ///
    /// When the backup holds several worlds, and their folders do not tell which is meant.
    pub(crate) fn world_for(&self, folder: &str) -> Result<Option<&str>, Refusal> {
        let first = self.ours.world(folder).ok().and_then(|world| world.regions().next());
        let place = first.and_then(|listed| self.ours.place(self.ours.path(listed)));
        self.counterpart(&place.map_or(folder.into(), |place| place.main_world))
    }

    fn counterpart(&self, world: &str) -> Result<Option<&str>, Refusal> {
        self.worlds.get(world).map(|found| found.as_deref().map_err(Refusal::clone)).transpose()
    }

    pub(super) fn whole_world_for(&self, folder: &str) -> Option<&'a WholeWorld> {
        self.backup.whole_world(self.world_for(folder).ok()??)
    }

    /// The backup's files that may hold the chunks of one of ours.
    pub(crate) fn files_for(&self, listed: &Listed) -> Result<Vec<&'a Bundle>, Refusal> {
        let own = &self.ours.files[listed.file];
        let mut found = match self.is_chosen {
            true => self.backup.regions.iter().collect(),
            false => self.files_at(&placement::as_the_game_names_it(self.ours, listed))?,
        };
        found.retain(|bundle| bundle.file.blob != own.blob);
        Ok(found)
    }

    /// Like `files_for`, by path. The world need not have a file there.
    pub(crate) fn files_at(&self, path: &str) -> Result<Vec<&'a Bundle>, Refusal> {
        let Some(place) = self.ours.place(path) else { return Ok(self.namesakes(path)) };
        let Some(world) = self.counterpart(&place.main_world)? else { return Ok(Vec::new()) };
        let same_place = self.filed.get(&(world.into(), place.dimension.clone(), place.region));
        let positions = likeliest(&place, name::layer_of_folder(path), same_place.map_or(&[], Vec::as_slice));
        Ok(positions.into_iter().map(|position| &self.backup.regions[position]).collect())
    }

    /// The backup's copy of a file in or around a world that is no region.
    pub(crate) fn document(&self, world: &str, path: &str) -> Option<&'a Bundle> {
        let sole_world =
            self.backup.worlds.first().filter(|_| self.backup.worlds.len() == 1).map(|world| &world.folder[..]);
        let theirs = self.world_for(world).ok()?.or(sole_world).and_then(|theirs| paths::moved(path, world, theirs));
        let is_it = |bundle: &&Bundle| match self.backup.kind {
            BackupKind::Folder => Some(&bundle.file.path) == theirs.as_ref(),
            _ => name::file_name(&bundle.file.path) == name::file_name(path),
        };
        self.backup.documents.iter().filter(is_it).min_by_key(|bundle| bundle.file.path.len())
    }

    /// The backup's files to compare one of ours with: its region's, or its copy if it is no region.
    #[cfg(feature = "wasm")]
    pub(crate) fn counterparts_of(&self, listed: &Listed) -> Result<Vec<&'a Bundle>, Refusal> {
        let (path, documents) = (self.ours.path(listed), &self.backup.documents);
        if crate::world::layout::catalog::is_region_like(path) {
            return self.files_for(listed);
        }
        let worlds = self.ours.catalog.worlds.iter().map(|world| &world.folder[..]);
        let in_place = worlds.filter_map(|world| self.document(world, path)).next();
        let likeness =
            |bundle: &&Bundle| (shared_ending(path, &bundle.file.path), std::cmp::Reverse(bundle.file.path.len()));
        let is_lone = self.ours.catalog.worlds.is_empty();
        let namesake = documents.iter().max_by_key(likeness).filter(|bundle| is_lone && likeness(bundle).0 > 0);
        let chosen = documents.first().filter(|_| self.backup.kind == BackupKind::Files && documents.len() == 1);
        in_place.or(namesake).or(chosen).map_or_else(|| self.files_for(listed), |bundle| Ok(vec![bundle]))
    }

    /// For a file that has no place in a world: the one with its name whose folders are most alike.
    fn namesakes(&self, path: &str) -> Vec<&'a Bundle> {
        let likeness = |bundle: &&Bundle| shared_ending(path, &bundle.file.path);
        self.backup.regions.iter().max_by_key(likeness).filter(|bundle| likeness(bundle) > 0).into_iter().collect()
    }

    fn filed_in(&self, world: &str) -> impl Iterator<Item = &Filed> {
        let theirs = self.world_for(world).ok().flatten();
        self.filed.iter().filter(move |(address, _)| Some(&address.0[..]) == theirs).flat_map(|(_, files)| files)
    }

    /// The dimensions that the backup has of a world.
    pub(crate) fn dimensions(&self, world: &str) -> BTreeSet<DimensionId> {
        self.filed_in(world).map(|file| file.place.dimension.clone()).collect::<BTreeSet<_>>()
    }

    /// Where each of the backup's files of a dimension lies.
    pub(crate) fn places(&self, dimension_ref: &DimensionRef) -> impl Iterator<Item = &Placement> {
        self.filed_in(&dimension_ref.world)
            .map(|file| &file.place)
            .filter(|place| place.dimension == dimension_ref.dimension)
    }

    /// All that the backup has of one region.
    pub(crate) fn files_in(&self, dimension_ref: &DimensionRef, [x, z]: RegionKey) -> Vec<&'a Bundle> {
        let Ok(Some(world)) = self.world_for(&dimension_ref.world) else { return Vec::new() };
        let address = |y| (world.to_owned(), dimension_ref.dimension.clone(), [x, y, z]);
        let files = self.filed.range(address(i32::MIN)..=address(i32::MAX)).filter(|(address, _)| address.2[2] == z);
        files.flat_map(|(_, files)| files).map(|file| &self.backup.regions[file.position]).collect()
    }

    /// The regions that the backup has of a dimension.
    pub(crate) fn regions(&self, dimension_ref: &DimensionRef) -> BTreeSet<RegionKey> {
        self.places(dimension_ref).map(|place| [place.region[0], place.region[2]]).collect::<BTreeSet<_>>()
    }

    /// The layers in which a missing file means that there were no such chunks. A backup without
    /// `level.dat`, or without a layer's folder, may just be partial.
    pub(crate) fn complete_layers(&self, world: &str) -> Vec<Layer> {
        let is_whole = self.whole_world_for(world).is_some() && !self.backup.is_cut;
        let has = |layer: &Layer| {
            self.filed_in(world).any(|file| file.layer == Some(*layer) || file.place.family == Family::SectorFile)
        };
        Layer::KNOWN.into_iter().filter(|layer| is_whole && has(layer)).collect()
    }
}

/// How many parts two paths share at their end.
fn shared_ending(one: &str, other: &str) -> usize {
    let [one, other] = [one, other].map(|path| path.trim_end_matches('/').rsplit('/'));
    one.zip(other).take_while(|(ours, theirs)| ours == theirs).count()
}

/// One world pairs with one backup whatever they are called. Otherwise the world's own folder must have
/// the same name, and the folders above it settle a tie.
fn backup_of<'a>(
    world: &str,
    ours: &BTreeSet<String>,
    theirs: &'a BTreeSet<String>,
) -> Result<Option<&'a String>, Refusal> {
    if ours.len() == 1 && theirs.len() <= 1 {
        return Ok(theirs.first());
    }
    let best = theirs.iter().map(|other| shared_ending(world, other)).max().unwrap_or(0);
    let alike: Vec<_> = theirs.iter().filter(|other| shared_ending(world, other) == best).collect();
    let has_rival = |backup: &str| ours.iter().any(|other| other != world && shared_ending(other, backup) >= best);
    let has_better_rival = |backup: &str| ours.iter().any(|other| shared_ending(other, backup) > best);
    match alike[..] {
        _ if best == 0 && ours.len() > 1 => Ok(None),
        [backup] if best > 0 && has_better_rival(backup) => Ok(None),
        [backup] if best > 0 && !has_rival(backup) => Ok(Some(backup)),
        _ => {
            let theirs = alike.iter().take(4).map(|folder| folder.trim_end_matches('/').into()).collect();
            Err(BackupFault::SeveralWorlds { ours: world.trim_end_matches('/').into(), theirs }.of(""))
        }
    }
}

/// Picks a region's current files in a backup: those in our format and layout, if any, since a conversion or an upgrade
/// leaves the old files behind.
fn likeliest(ours: &Placement, layer: Option<Layer>, same_place: &[Filed]) -> Vec<usize> {
    let fits = |other: &&Filed| other.layer.zip(layer).is_none_or(|(theirs, ours)| theirs == ours);
    let likeness = |Filed { place: theirs, .. }: &Filed| {
        let is_same_layout = theirs.folder.strip_prefix(&theirs.world) == ours.folder.strip_prefix(&ours.world);
        let is_same_server = theirs.lies_beside_its_world() == ours.lies_beside_its_world();
        (theirs.family == ours.family, theirs.family != Family::McRegion, is_same_layout, is_same_server)
    };
    let best = same_place.iter().filter(fits).map(likeness).max();
    same_place.iter().filter(fits).filter(|other| Some(likeness(other)) == best).map(|other| other.position).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::world::backup::BackupId;
    use crate::world::layout::files::{BlobId, Given, GivenFile};

    fn folder(paths: &str, first_blob: u32) -> FileSet {
        let files = (first_blob..).zip(paths.split(' '));
        FileSet::of(
            Given::Folder,
            files.map(|(blob, path)| GivenFile { path: path.into(), blob: BlobId(blob) }).collect(),
        )
    }

    /// The backup's files for the first of ours.
    fn paired(ours: &str, backup: &str) -> Result<Vec<String>, Refusal> {
        let (ours, backup) = (folder(ours, 0), Backup::of(BackupId(1), String::new(), &folder(backup, 100), ""));
        let found = Pairing::new(&ours, &backup).files_for(ours.listed().find(|listed| listed.file == 0).unwrap())?;
        Ok(found.iter().map(|bundle| bundle.file.path.clone()).collect())
    }

    #[test]
    fn the_worlds_own_folder_chooses_among_several() {
        let both = "b/survival/region/r.0.0.mca b/world/region/r.0.0.mca";
        assert_eq!(paired("survival/world/region/r.0.0.mca", both).unwrap(), ["b/world/region/r.0.0.mca"]);
        let servers = "b/hub/world/region/r.0.0.mca b/survival/world/region/r.0.0.mca";
        assert_eq!(paired("survival/world/region/r.0.0.mca", servers).unwrap(), ["b/survival/world/region/r.0.0.mca"]);
        assert!(paired("other/world/region/r.0.0.mca", servers).is_err());
        assert!(paired("creative/region/r.0.0.mca", both).is_err());
        assert_eq!(paired("s/new/region/r.0.0.mca s/world/region/r.0.0.mca", both).unwrap(), [""; 0]);
    }

    #[test]
    fn bukkits_nether_is_part_of_its_world() {
        let backup = "b/w/region/r.0.0.mca b/w_nether/DIM-1/region/r.0.0.mca";
        assert_eq!(paired("x/DIM-1/region/r.0.0.mca", backup).unwrap(), ["b/w_nether/DIM-1/region/r.0.0.mca"]);
    }

    #[test]
    fn of_two_nethers_in_a_backup_the_one_in_the_same_place_is_taken() {
        let backup = "b/w/DIM-1/region/r.0.0.mca b/w_nether/DIM-1/region/r.0.0.mca";
        assert_eq!(paired("w/DIM-1/region/r.0.0.mca", backup).unwrap(), ["b/w/DIM-1/region/r.0.0.mca"]);
        assert_eq!(paired("w_nether/DIM-1/region/r.0.0.mca", backup).unwrap(), ["b/w_nether/DIM-1/region/r.0.0.mca"]);
    }

    #[test]
    fn a_leftover_in_another_format_changes_nothing() {
        let ours = "w/sectors/0.0.sf w/region/r.5.5.mca";
        assert_eq!(paired(ours, "b/sectors/0.0.sf").unwrap(), ["b/sectors/0.0.sf"]);
        assert_eq!(paired(ours, "b/region/r.0.0.mca b/sectors/0.0.sf").unwrap(), ["b/sectors/0.0.sf"]);
        let layers = "b/region/r.0.0.mcr b/region/r.0.0.mca b/poi/r.0.0.mca";
        assert_eq!(paired(ours, layers).unwrap(), ["b/region/r.0.0.mca", "b/poi/r.0.0.mca"]);
    }

    #[test]
    fn a_plugin_world_called_nether_is_not_the_nether() {
        let backup =
            "b/dimensions/minecraft/nether/region/r.0.0.mca b/dimensions/minecraft/the_nether/region/r.0.0.mca";
        let [plugin, real] = [0, 1].map(|at| backup.split(' ').nth(at).unwrap());
        assert_eq!(paired("w/DIM-1/region/r.0.0.mca", backup).unwrap(), [real]);
        assert_eq!(paired("w/dimensions/minecraft/nether/region/r.0.0.mca", backup).unwrap(), [plugin]);
    }
}
