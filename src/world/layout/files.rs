//! The files that were given, without their bytes. The host keeps those, and lends them through a [`Store`].

pub(crate) use super::catalog::Given;
use super::catalog::{
    Catalog, Listed, ListedDimension, ListedWorld, has_region_extension, is_named_save, is_region_like,
};
use super::placement::Family;
use crate::Error;
use crate::analysis::verify;
use crate::formats::{Region, check_size};
use crate::model::area::RegionKey;
use crate::model::dimension::DimensionId;
use crate::model::omission::Omission;
use crate::model::{Input, Refusal, name};
use crate::world::layout::paths;
use crate::world::layout::placement::Placement;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashSet};

/// Identifies a file. It stays the same when the file's content changes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct FileId(pub u32);

/// Bytes that the host holds and that never change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct BlobId(pub u32);

pub(crate) trait Store {
    /// The bytes of a blob. The path of the result is replaced by the caller's.
    fn read(&self, blob: BlobId) -> Result<Input, Error>;

    /// The bytes of a blob of any size.
    fn stream(&self, blob: BlobId) -> Result<Box<dyn std::io::Read + '_>, Error> {
        Ok(Box::new(std::io::Cursor::new(self.read(blob)?.bytes)))
    }

    /// Whether a blob lies in a zip. Its stream then fails with `InvalidData` if it does not match its checksum.
    fn has_checksum(&self, _blob: BlobId) -> bool {
        false
    }
}

/// A file as the host hands it over.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct GivenFile {
    pub path: String,
    pub blob: BlobId,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct StoredFile {
    pub id: FileId,
    pub path: String,
    pub blob: BlobId,
}

impl StoredFile {
    pub(crate) fn read(&self, store: &dyn Store) -> Result<Input, Error> {
        Ok(Input { path: self.path.clone(), ..store.read(self.blob)? })
    }
}

/// A file with its side files: all that is needed to open it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Bundle {
    pub file: StoredFile,
    pub sides: Vec<StoredFile>,
    /// A side file that is not among `sides` is really gone.
    pub whole_folder: bool,
}

impl Bundle {
    pub(crate) fn files(&self) -> impl Iterator<Item = &StoredFile> {
        [&self.file].into_iter().chain(&self.sides)
    }

    /// The bundle's blobs, which are the key for what is known of it.
    pub(crate) fn blobs(&self) -> Vec<BlobId> {
        self.files().map(|file| file.blob).collect()
    }

    pub(crate) fn read(&self, store: &dyn Store) -> Result<Input, Error> {
        let mut input = Input { whole_folder: self.whole_folder, ..self.file.read(store)? };
        for side in &self.sides {
            let bytes = store.read(side.blob)?.bytes;
            check_size((input.total_bytes() + bytes.len()) as u64)?;
            input = input.side_file(&side.path, bytes);
        }
        Ok(input)
    }

    pub(crate) fn open(&self, store: &dyn Store) -> Result<Region, Error> {
        verify::open(self.read(store)?)
    }
}

/// One dimension of one world.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct DimensionRef {
    /// The world's folder.
    pub world: String,
    #[cfg_attr(feature = "wasm", tsify(type = "string"))]
    pub dimension: DimensionId,
    /// The dimension's folder. Without it, a world that holds the dimension twice leaves open which is meant.
    #[serde(default)]
    pub folder: Option<String>,
}

impl DimensionRef {
    pub(crate) fn of(world: &str, dimension: &DimensionId) -> Self {
        Self { world: world.into(), dimension: dimension.clone(), folder: None }
    }
}

/// A file of a world, with the dimension that lists it.
#[derive(Clone, Copy)]
pub(crate) struct Placed<'a> {
    pub listed: &'a Listed,
    pub dimension: &'a ListedDimension,
}

/// Files, and how they belong together.
pub(crate) struct FileSet {
    pub given: Given,
    /// Every file. The catalog refers to them by index.
    pub files: Vec<StoredFile>,
    /// Console saves whose contents are among `files`.
    pub unpacked: Vec<StoredFile>,
    pub catalog: Catalog,
    /// What the folder or the archive holds, or may have held, that is not among the files.
    pub omissions: Vec<Omission>,
    /// The folder that was given, where paths start above it. Nothing outside it was seen.
    pub top: String,
}

impl FileSet {
    pub(crate) fn new(given: Given, files: Vec<StoredFile>) -> Self {
        let folders: HashSet<String> =
            files.iter().flat_map(|file| folders_above(&file.path)).map(Into::into).collect();
        let (unpacked, files): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| folders.contains(&file.path));
        let paths: Vec<String> = files.iter().map(|file| file.path.clone()).collect();
        Self { given, catalog: Catalog::of(&paths, given), files, unpacked, omissions: Vec::new(), top: String::new() }
    }

    /// Whether the files came from a truncated archive, so that any number of others may be missing.
    pub(crate) fn is_cut(&self) -> bool {
        self.omissions.contains(&Omission::Cut)
    }

    /// Whether a file that is not here may exist all the same.
    pub(crate) fn may_lack_files(&self) -> bool {
        self.omissions.iter().any(Omission::hides_files)
    }

    /// Where a region at this path belongs, whether or not there is one.
    pub(crate) fn place(&self, path: &str) -> Option<Placement> {
        self.catalog.folders.place(path)
    }

    /// Numbers the files in order.
    pub(crate) fn of(given: Given, files: Vec<GivenFile>) -> Self {
        let numbered = (0..).zip(files).map(|(id, GivenFile { path, blob })| StoredFile { id: FileId(id), path, blob });
        Self::new(given, numbered.collect())
    }

    pub(crate) fn path(&self, listed: &Listed) -> &str {
        &self.files[listed.file].path
    }

    pub(crate) fn bundle(&self, listed: &Listed) -> Bundle {
        let sides = listed.sides.iter().map(|&side| self.files[side].clone()).collect();
        Bundle { sides, ..self.alone(listed.file) }
    }

    /// The bundle of the file at `position`, for a kind of file that has no side files.
    pub(crate) fn alone(&self, position: usize) -> Bundle {
        Bundle { file: self.files[position].clone(), sides: Vec::new(), whole_folder: self.given != Given::Picked }
    }

    /// Every file that can be opened.
    pub(crate) fn listed(&self) -> impl Iterator<Item = &Listed> {
        self.catalog.worlds.iter().flat_map(ListedWorld::regions).chain(&self.catalog.others)
    }

    /// Every region file, in a world or not. A server's backups of damaged files would fail each
    /// nightly check, so they count only when they are all there is.
    pub(crate) fn regions(&self) -> Vec<&Listed> {
        let others = || self.catalog.others.iter();
        let is_wanted = |listed: &&Listed| {
            self.given == Given::OneFile || has_region_extension(self.path(listed)) || is_named_save(self.path(listed))
        };
        let in_worlds = self.catalog.worlds.iter().flat_map(ListedWorld::regions);
        let regions: Vec<_> = in_worlds.chain(others().filter(is_wanted)).collect();
        match regions.is_empty() {
            true => others().filter(|listed| is_region_like(self.path(listed))).collect(),
            false => regions,
        }
    }

    /// The region files that an operation on everything may change. A mod's own are only copied.
    pub(crate) fn own_regions(&self) -> Vec<&Listed> {
        let mut regions = self.regions();
        regions.retain(|listed| !self.catalog.folders.is_a_mods(self.path(listed)));
        regions
    }

    /// The same files, with the layers of each region together.
    pub(crate) fn by_region(&self) -> Vec<Vec<&Listed>> {
        let dimensions = self.catalog.worlds.iter().flat_map(|world| &world.dimensions);
        let placed = dimensions.flat_map(|dimension| dimension.files.chunk_by(|one, next| one.region == next.region));
        let mut groups: Vec<Vec<_>> = placed.map(Vec::from_iter).collect();
        let others = self.regions().into_iter().skip(groups.iter().map(Vec::len).sum());
        groups.extend(others.map(|listed| vec![listed]));
        groups
    }

    /// Whether more of a world was given than its terrain, so that it has no entity or poi files unseen.
    pub(crate) fn shows_every_layer(&self, world: &str) -> bool {
        let shows_more = |dimension: &ListedDimension| {
            dimension.family != Family::Anvil || dimension.files.iter().any(|listed| !listed.may_hold_terrain())
        };
        self.world(world).is_ok_and(|world| world.level.is_some() || world.dimensions.iter().any(shows_more))
    }

    /// A world's `level.dat` and its players' files.
    pub(crate) fn landmark_holders(&self, world: &str) -> impl Iterator<Item = Bundle> {
        let positions = self.world(world).into_iter().flat_map(|world| world.level.iter().chain(&world.players));
        positions.map(|&position| self.alone(position))
    }

    /// The other worlds of a Bukkit server. Its main world keeps the players of all of them.
    pub(crate) fn bukkit_siblings<'a>(&'a self, world: &'a ListedWorld) -> impl Iterator<Item = &'a ListedWorld> {
        self.catalog.worlds.iter().filter(move |other| {
            let is_beside =
                other.folder != world.folder && paths::parent(&other.folder) == paths::parent(&world.folder);
            is_beside && world.other_files.uid.is_some() && other.other_files.uid.is_some()
        })
    }

    /// A Bukkit world's `uid.dat`, and then the players of other worlds, who may stand in it.
    pub(crate) fn visitor_holders(&self, world: &str) -> Vec<Bundle> {
        let Ok(world) = self.world(world) else { return Vec::new() };
        let players = self.bukkit_siblings(world).flat_map(|sibling| &sibling.players);
        world.other_files.uid.iter().chain(players).map(|&position| self.alone(position)).collect()
    }

    pub(crate) fn position_of(&self, id: FileId) -> Result<usize, Refusal> {
        self.files.binary_search_by_key(&id, |file| file.id).map_err(|_| Refusal::FileGone)
    }

    pub(crate) fn find(&self, id: FileId) -> Result<&Listed, Refusal> {
        self.listed().find(|listed| self.files[listed.file].id == id).ok_or(Refusal::FileGone)
    }

    pub(crate) fn world(&self, folder: &str) -> Result<&ListedWorld, Refusal> {
        self.catalog.worlds.iter().find(|world| world.folder == folder).ok_or(Refusal::WorldGone)
    }

    /// The files of all layers of a file's region, itself among them. `None` for a file that is in no world.
    pub(crate) fn layers_with(&self, own: &Listed) -> Option<Vec<&Listed>> {
        let mut dimensions = self.catalog.worlds.iter().flat_map(|world| &world.dimensions);
        let dimension = dimensions.find(|dimension| dimension.files.contains(own))?;
        Some(dimension.files.iter().filter(|other| other.region == own.region).collect())
    }

    /// Where a file that is replaced can be kept, under an ending that the game ignores.
    pub(crate) fn free_path_beside(&self, path: &str) -> String {
        let numbered = (1..)
            .map(|number| if number == 1 { format!("{path}.damaged") } else { format!("{path}.damaged-{number}") });
        numbered.into_iter().find(|path| self.files.iter().all(|file| file.path != *path)).unwrap_or_default()
    }

    pub(crate) fn is_part_of(&self, dimension: &ListedDimension, dimension_ref: &DimensionRef) -> bool {
        let is_its_folder = dimension_ref.folder.as_ref().is_none_or(|folder| *folder == dimension.folder);
        dimension.id == dimension_ref.dimension && !dimension.is_leftover && is_its_folder
    }

    /// A dimension's files by region. What an upgrade left behind is not among them.
    pub(crate) fn columns(&self, dimension_ref: &DimensionRef) -> BTreeMap<RegionKey, Vec<Placed<'_>>> {
        let dimensions = self.world(&dimension_ref.world).into_iter().flat_map(|world| &world.dimensions);
        let mut columns: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for dimension in dimensions.filter(|dimension| self.is_part_of(dimension, dimension_ref)) {
            for listed in &dimension.files {
                columns.entry(listed.key()).or_default().push(Placed { listed, dimension });
            }
        }
        columns
    }

    /// Chunks along the side of a dimension's regions.
    pub(crate) fn span(&self, dimension_ref: &DimensionRef) -> u32 {
        let mut dimensions = self.world(&dimension_ref.world).into_iter().flat_map(|world| &world.dimensions);
        dimensions.find(|dimension| self.is_part_of(dimension, dimension_ref)).map_or(32, |dimension| dimension.span)
    }

    /// The console save that a file came out of.
    pub(crate) fn save_of(&self, path: &str) -> Option<&StoredFile> {
        self.unpacked.iter().find(|save| path.strip_prefix(&save.path).is_some_and(|inner| inner.starts_with('/')))
    }

    pub(crate) fn is_unpacked(&self, path: &str) -> bool {
        self.save_of(path).is_some()
    }

    /// Whether a console save must be written again even if none of its files changes.
    pub(crate) fn is_damaged_save(&self, save: &StoredFile) -> bool {
        self.omissions
            .iter()
            .any(|omission| matches!(omission, Omission::DamagedSave { path, .. } if *path == save.path))
    }

    /// A path from its world's folder, as long as that names the file well enough.
    pub(crate) fn short_path<'a>(&self, path: &'a str) -> &'a str {
        match &self.catalog.worlds[..] {
            _ if self.given == Given::OneFile => name::file_name(path),
            [world] => path.strip_prefix(&world.folder).unwrap_or(path),
            _ => path,
        }
    }
}

/// `a` and `a/b`, for `a/b/c`.
fn folders_above(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').map(|(at, _)| &path[..at])
}
