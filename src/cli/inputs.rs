//! The regions under a PATH, each with its side files and its place in its world.

use super::Failure;
use super::listing::{self, Item, Listing};
use crate::Region;
use crate::formats::check_size;
use crate::model::name;
use crate::world::catalog::{self, Catalog, Listed};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// What makes two files the same region, in two versions of a world or in two layers of one.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Key {
    /// The world is named only where a PATH holds several.
    Place { world: String, dimension: String, region: [i32; 3] },
    /// A file that has no place in a world, by its relative path.
    Name(String),
}

#[derive(Clone)]
pub(super) struct Unopened {
    pub item: Item,
    sides: Vec<Item>,
    pub key: Key,
}

impl Unopened {
    pub(super) fn open(&self) -> Result<Region, Failure> {
        let failed = |error: crate::Error| format!("{}: {error}", self.item.path);
        // The folder was listed, so a side file that is not among these is really gone.
        let mut input = self.item.read()?.whole_folder();
        for side in &self.sides {
            let bytes = side.read()?.bytes;
            check_size((input.total_bytes() + bytes.len()) as u64).map_err(failed)?;
            input = input.side_file(&side.path, bytes);
        }
        Region::open(input).map_err(failed)
    }

    /// Where one of a plan's paths lies from the PATH that this file was found under.
    pub(super) fn relative<'a>(&self, planned: &'a str) -> &'a str {
        let base = self.item.path.strip_suffix(&self.item.relative).unwrap_or(name::folder(&self.item.path));
        let outside = || planned.strip_prefix(name::dimension_folder(&self.item.path));
        planned.strip_prefix(base).or_else(outside).unwrap_or(name::file_name(planned))
    }

    pub(super) fn disk_paths(&self) -> impl Iterator<Item = &Path> {
        self.sides.iter().chain([&self.item]).filter_map(Item::disk_path)
    }
}

pub(super) struct Inputs {
    pub path: PathBuf,
    /// The PATH was one region file.
    pub is_file: bool,
    pub files: Vec<Unopened>,
}

impl Inputs {
    pub(super) fn find(path: &Path) -> Result<Self, Failure> {
        let (is_file, files) = match listing::list(path)? {
            Listing::File(item, sides) => (true, vec![Unopened { key: key_of_file(path, &item), item, sides }]),
            Listing::Many(items) => (false, regions_among(&items, &way_from_world(path))),
        };
        match files.is_empty() {
            true => Err(format!("{}: there are no region files in it.", path.display())),
            false => Ok(Self { path: path.to_owned(), is_file, files }),
        }
    }

    /// Each file's path from the root of the file system, whose folders name its world and its dimension.
    pub(super) fn full_paths(&self) -> Vec<String> {
        let root = if self.is_file {
            Path::new(".").join(self.path.parent().unwrap_or(&self.path))
        } else {
            self.path.clone()
        };
        let root = listing::slashed(&std::fs::canonicalize(&root).unwrap_or(root));
        let full = |file: &Unopened| match &file.key {
            // A file that is given by itself stands for its region, whatever a browser added to its name.
            Key::Place { region: [x, _, z], .. } if self.is_file => match name::has_extension(&file.item.path, "sf") {
                true => format!("{root}/{x}.{z}.sf"),
                false if name::has_extension(&file.item.path, "mcr") => format!("{root}/r.{x}.{z}.mcr"),
                false => format!("{root}/r.{x}.{z}.mca"),
            },
            _ => format!("{root}/{}", file.item.relative),
        };
        self.files.iter().map(full).collect()
    }

    /// The layers of each region together.
    pub(super) fn by_key(&self) -> BTreeMap<&Key, Vec<&Unopened>> {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        self.files.iter().for_each(|file| groups.entry(&file.key).or_default().push(file));
        groups
    }
}

fn key_of_file(path: &Path, item: &Item) -> Key {
    // The folders above it name its dimension, even when it was given by its bare name.
    let folder = std::fs::canonicalize(Path::new(".").join(path.parent().unwrap_or(path)));
    let full = folder.map_or(item.path.clone(), |folder| format!("{}/{}", listing::slashed(&folder), item.relative));
    let catalog = Catalog::of(&[full], false);
    let dimension = catalog.worlds.first().and_then(|world| world.dimensions.first());
    match name::region(&item.path)
        .map(|named| dimension.and_then(|dimension| dimension.files[0].region).unwrap_or(named))
    {
        Some(region) => Key::Place {
            world: String::new(),
            dimension: dimension.map_or("overworld".into(), |dimension| dimension.name.clone()),
            region,
        },
        None => Key::Name(item.relative.clone()),
    }
}

/// For a folder inside a world, such as `DIM-1/region/`, the part of its path that names the dimension.
fn way_from_world(folder: &Path) -> String {
    let Some(full) = std::fs::canonicalize(folder).ok().filter(|full| full.is_dir()) else { return String::new() };
    let full = format!("{}/", listing::slashed(&full));
    let catalog = Catalog::of(&[format!("{full}r.0.0.mca")], false);
    catalog.worlds.first().and_then(|world| full.strip_prefix(&world.folder)).unwrap_or_default().to_owned()
}

fn regions_among(items: &[Item], prefix: &str) -> Vec<Unopened> {
    let catalog =
        Catalog::of(&items.iter().map(|item| format!("{prefix}{}", item.relative)).collect::<Vec<_>>(), false);
    let unopened = |listed: &Listed, key| Unopened {
        item: items[listed.file].clone(),
        sides: listed.sides.iter().map(|&side| items[side].clone()).collect(),
        key,
    };
    let by_name = |listed: &Listed| unopened(listed, Key::Name(items[listed.file].relative.clone()));
    let mut files = Vec::new();
    for world in &catalog.worlds {
        let name = if catalog.worlds.len() > 1 { name::file_name(world.folder.trim_end_matches('/')) } else { "" };
        // Worlds of one name in different folders must not be taken for layers of each other.
        let is_unique =
            catalog.worlds.iter().filter(|other| name::file_name(other.folder.trim_end_matches('/')) == name).count()
                <= 1;
        for (dimension, listed) in
            world.dimensions.iter().flat_map(|dimension| dimension.files.iter().map(move |listed| (dimension, listed)))
        {
            let world = if is_unique { name } else { &world.folder }.to_owned();
            files.push(unopened(
                listed,
                Key::Place { world, dimension: dimension.name.clone(), region: listed.region.unwrap_or_default() },
            ));
        }
    }
    // A server's backups of damaged files would fail every nightly check, so they count only when they are all there is.
    let path = |listed: &&Listed| &items[listed.file].relative;
    files.extend(
        catalog
            .others
            .iter()
            .filter(|listed| catalog::has_region_extension(path(listed)) || catalog::is_named_save(path(listed)))
            .map(by_name),
    );
    if files.is_empty() {
        files.extend(catalog.others.iter().filter(|listed| catalog::is_region_like(path(listed))).map(by_name));
    }
    let unlisted = items.iter().filter(|item| item.is_unlisted() && !catalog::is_region_like(&item.relative));
    files.extend(unlisted.map(|item| Unopened {
        item: item.clone(),
        sides: Vec::new(),
        key: Key::Name(item.relative.clone()),
    }));
    files.sort_by(|a, b| a.item.relative.cmp(&b.item.relative));
    files
}
