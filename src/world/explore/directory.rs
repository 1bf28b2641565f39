//! The files of a world that tell of its players and places, apart from its regions.

use super::find::Finder;
use super::people::{Person, UserCache};
use super::pins::{self, Pin};
use crate::game::{Level, Player};
use crate::model::dimension::DimensionId;
use crate::model::{Registry, name};
use crate::nbt::Tree;
use crate::world::facts::documents::{registry_in, tree_of, world_uuid};
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::files::{BlobId, FileSet, Store, StoredFile};
use crate::world::layout::paths;
use serde::{Deserialize, Serialize};

/// Before 1.13, each kind of structure has a file in `data/`.
const STRUCTURE_FILES: [(&str, DimensionId); 8] = [
    ("village", DimensionId::Overworld),
    ("temple", DimensionId::Overworld),
    ("stronghold", DimensionId::Overworld),
    ("mineshaft", DimensionId::Overworld),
    ("monument", DimensionId::Overworld),
    ("mansion", DimensionId::Overworld),
    ("fortress", DimensionId::Nether),
    ("endcity", DimensionId::End),
];

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Directory {
    level: Option<StoredFile>,
    players: Vec<StoredFile>,
    /// The players of a Bukkit server's other worlds, who may stand in this one.
    visitors: Vec<StoredFile>,
    /// The `uid.dat` of this world, and then of the server's others.
    uids: Vec<StoredFile>,
    user_cache: Option<StoredFile>,
    structures: Vec<(DimensionId, StoredFile)>,
    /// Where a split console save keeps its entities.
    pub entity_files: Vec<(DimensionId, StoredFile)>,
}

impl Directory {
    pub(crate) fn of(files: &FileSet, world: &ListedWorld) -> Self {
        let stored = |&position: &usize| files.files[position].clone();
        let is_above = |file: &&StoredFile| {
            name::file_name(&file.path) == "usercache.json" && world.folder.starts_with(name::folder(&file.path))
        };
        let data =
            || world.data.iter().map(stored).map(|file| (file.path[world.folder.len()..].to_ascii_lowercase(), file));
        let structure = |(inner, file): (String, StoredFile)| {
            let kind = inner.strip_prefix("data/")?.strip_suffix(".dat")?;
            Some((STRUCTURE_FILES.into_iter().find(|(known, _)| *known == kind)?.1, file))
        };
        let entity_file = |(inner, file): (String, StoredFile)| {
            let folder = inner.strip_suffix("entities.dat")?.trim_end_matches('/');
            Some((
                if folder.is_empty() { DimensionId::Overworld } else { DimensionId::of_numbered_folder(folder)? },
                file,
            ))
        };
        // Beside `playerdata/`, the folder `players/` holds only what the game has since converted.
        let has_uuids = world.players.iter().any(|player| stored(player).path.contains("playerdata/"));
        let is_current = |file: &StoredFile| {
            let stem = name::file_name(&file.path).trim_end_matches(".dat");
            !has_uuids || crate::nbt::uuid::parse(stem).is_some()
        };
        Self {
            level: world.level.as_ref().map(stored),
            players: world.players.iter().map(stored).filter(is_current).collect(),
            visitors: files.bukkit_siblings(world).flat_map(|sibling| &sibling.players).map(stored).collect(),
            uids: [world]
                .into_iter()
                .chain(files.bukkit_siblings(world))
                .filter_map(|own| own.other_files.uid.as_ref())
                .map(stored)
                .collect(),
            user_cache: files.files.iter().filter(is_above).max_by_key(|file| file.path.len()).cloned(),
            structures: data().filter_map(structure).collect(),
            entity_files: data().filter_map(entity_file).collect(),
        }
    }

    pub(crate) fn blobs(&self) -> Vec<BlobId> {
        let others = self
            .structures
            .iter()
            .chain(&self.entity_files)
            .map(|(_, file)| file)
            .chain(&self.visitors)
            .chain(&self.uids);
        self.level.iter().chain(&self.players).chain(&self.user_cache).chain(others).map(|file| file.blob).collect()
    }

    pub(crate) fn registry(&self, store: &dyn Store) -> Registry {
        registry_in(self.level.as_ref(), store)
    }

    /// The files that may hold a player.
    pub(crate) fn player_files(&self) -> impl Iterator<Item = &StoredFile> {
        self.level.iter().chain(&self.players)
    }

    /// `None` if no `usercache.json` was given with the world.
    pub(crate) fn user_cache(&self, store: &dyn Store) -> Option<UserCache> {
        Some(UserCache::parse(&store.read(self.user_cache.as_ref()?.blob).ok()?.bytes))
    }

    /// Visits each player once, with their tags. Returns how many players' files cannot be read.
    pub(crate) fn visit_people(
        &self,
        store: &dyn Store,
        names: &UserCache,
        visit: &mut dyn FnMut(Person, Player),
    ) -> usize {
        fn player_of(tree: &Tree) -> Option<Player<'_>> {
            Level::of(tree)?.player()
        }
        let level = self.level.as_ref().and_then(|file| Some((file, tree_of(file, store)?)));
        let mut host =
            level.as_ref().and_then(|(file, tree)| player_of(tree).map(|tags| (Person::of(tags, file, names), tags)));
        let worlds = Vec::from_iter(self.uids.iter().map(|file| file.read(store).ok().as_ref().and_then(world_uuid)));
        // The position of a player's world among `uids`.
        let world_of = |player: Player| worlds.iter().position(|&uuid| uuid.is_some() && uuid == player.bukkit_world());
        for file in &self.visitors {
            if let Some(tags) =
                tree_of(file, store).as_ref().and_then(player_of).filter(|&tags| world_of(tags) == Some(0))
            {
                visit(Person::of(tags, file, names), tags);
            }
        }
        let mut unread = 0;
        for file in &self.players {
            let tree = tree_of(file, store);
            let Some(tags) = tree.as_ref().and_then(player_of) else {
                unread += 1;
                continue;
            };
            let mut person = Person::of(tags, file, names);
            if let Some((place, other @ 1..)) = person.place.as_mut().zip(world_of(tags)) {
                place.dimension =
                    DimensionId::Folder(format!("../{}", paths::folder_name(name::folder(&self.uids[other].path))));
            }
            // The game saves a single player to both files.
            let same = host.take_if(|(host, _)| host.uuid.is_some() && host.uuid == person.uuid);
            person.files.extend(same.into_iter().flat_map(|(host, _)| host.files));
            visit(person, tags);
        }
        host.into_iter().for_each(|(person, tags)| visit(person, tags));
        unread
    }

    pub(crate) fn structure_pins(&self, store: &dyn Store) -> Vec<(DimensionId, Pin)> {
        let pins_of = |(dimension, file): &(DimensionId, StoredFile)| {
            let pins = tree_of(file, store).map(|tree| pins::of_structure_file(&tree)).unwrap_or_default();
            pins.into_iter().map(|pin| (dimension.clone(), pin)).collect::<Vec<_>>()
        };
        self.structures.iter().flat_map(pins_of).collect()
    }

    /// Searches the players and a console's entity files, each with a finder of its own, which is given to `done` with
    /// its dimension and its file. Returns how many players' files cannot be read.
    pub(crate) fn search<'a>(
        &self,
        store: &dyn Store,
        names: &UserCache,
        start: &dyn Fn() -> Finder<'a>,
        done: &mut dyn FnMut(&DimensionId, &StoredFile, Finder<'a>),
    ) -> usize {
        for (dimension, file) in &self.entity_files {
            let mut finder = start();
            tree_of(file, store).inspect(|tree| finder.search_entity_file(tree));
            done(dimension, file, finder);
        }
        let registry = self.registry(store);
        self.visit_people(store, names, &mut |person, tags| {
            let mut finder = start();
            finder.search_person(&person, tags, &registry);
            done(
                person.place.as_ref().map_or(&DimensionId::Overworld, |place| &place.dimension),
                &person.files[0],
                finder,
            );
        })
    }
}
