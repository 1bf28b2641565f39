//! What is remembered of `level.dat`, the generator's settings and a player's file.

use std::collections::{HashMap, HashSet};

use crate::formats::NbtFile;
use crate::game::generator::{GeneratorEntry, LAST_IN_LEVEL, LISTS_DIMENSIONS};
use crate::game::new_files::WorldAge;
use crate::game::player::{Place, PlayerFault};
use crate::game::{Level, Player, Uuid};
use crate::model::dimension::DimensionId;
use crate::model::{Input, Refusal, Registry, name};
use crate::nbt::Tree;
use crate::world::layout::bukkit;
use crate::world::layout::catalog::roles::{Role, role_of};
use crate::world::layout::files::{Store, StoredFile};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct DocumentFacts {
    pub is_level: bool,
    /// The game itself wrote the file. Other servers write a `level.dat` of their own, with any tags.
    pub is_the_games: bool,
    pub is_java_without_gzip: bool,
    pub data_version: Option<i32>,
    /// The version of the game that saved it, behind which `data_version` can lag.
    pub newest_version: Option<i32>,
    /// In ticks.
    pub time: Option<i64>,
    /// The names in `datapacks/` that are enabled.
    pub packs: Vec<String>,
    /// Forge's table, as the hash of each block's name and its number.
    pub block_numbers: Vec<(u32, u32)>,
    /// Forge's tag can be taken from it, even if the rest is broken.
    pub has_whole_forge_tag: bool,
    pub name: Option<String>,
    pub version_name: Option<String>,
    pub seed: Option<i64>,
    pub spawn: Option<Place>,
    pub generator: Option<GeneratorFacts>,
    pub player: Option<PlayerFacts>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct GeneratorFacts {
    pub has_seed: bool,
    pub dimensions: Vec<GeneratorEntry>,
}

impl GeneratorFacts {
    pub(crate) fn lists(&self, id: &DimensionId) -> bool {
        self.dimensions.iter().any(|entry| DimensionId::named(&entry.id) == *id)
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.has_seed && self.lists(&DimensionId::Overworld)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct PlayerFacts {
    pub name: Option<String>,
    pub fault: Option<PlayerFault>,
    /// The bytes of the items in a list that is too large for a client.
    pub overload: Option<usize>,
}

impl DocumentFacts {
    pub(crate) fn of(tree: &Tree) -> Option<Self> {
        let level = Level::of(tree)?;
        let player = |player: Player| PlayerFacts {
            name: player.name().map(Into::into),
            fault: player.fault(),
            overload: player.overload(),
        };
        Some(Self {
            is_level: level.is_level(),
            is_the_games: level.is_the_games(),
            is_java_without_gzip: false,
            data_version: level.data_version(),
            newest_version: level.newest_version(),
            time: level.time(),
            has_whole_forge_tag: level.whole_forge_tag().is_some(),
            packs: level.enabled_packs().map(|(name, _)| name).collect(),
            block_numbers: level
                .registry()
                .blocks
                .iter()
                .map(|(&number, name)| (xxhash_rust::xxh32::xxh32(name.as_bytes(), 0), number))
                .collect(),
            name: level.name(),
            version_name: level.version_name(),
            seed: level.seed(),
            spawn: level.spawn(),
            generator: level
                .generator()
                .map(|own| GeneratorFacts { has_seed: own.seed().is_some(), dimensions: own.dimensions() }),
            player: level.player().map(player),
        })
    }

    /// How many blocks have another number in an earlier `level.dat`. Adding and removing mods changes none.
    /// Without a table, in a version that needs one, all the mods' blocks count.
    pub(crate) fn renumbered_since(&self, earlier: &Self) -> usize {
        const FIRST_OF_MODS: u32 = 256;
        let age = WorldAge { version: self.data_version.unwrap_or(0), time: 0, is_mcregion: false };
        if self.is_level && self.block_numbers.is_empty() && age.has_numbered_blocks() {
            return earlier.block_numbers.iter().filter(|&&(_, number)| number >= FIRST_OF_MODS).count();
        }
        let mut numbers: HashMap<u32, HashSet<u32>> = HashMap::new();
        earlier.block_numbers.iter().for_each(|&(name, number)| _ = numbers.entry(name).or_default().insert(number));
        let mut moved = HashSet::<u32>::from_iter(
            self.block_numbers.iter().map(|&(name, _)| name).filter(|name| numbers.contains_key(name)),
        );
        for (name, number) in &self.block_numbers {
            if numbers.get(name).is_some_and(|old| old.contains(number)) {
                moved.remove(name);
            }
        }
        moved.len()
    }

    fn has_generator(&self) -> bool {
        self.generator.as_ref().is_some_and(GeneratorFacts::is_complete)
    }

    /// Whether the file should list the seed and the dimensions, and does not.
    pub(crate) fn lacks_generator(&self, role: Role) -> bool {
        let keeps_it = self.data_version.is_some_and(|version| (LISTS_DIMENSIONS..=LAST_IN_LEVEL).contains(&version));
        (role == Role::Generator || (role == Role::Level && self.is_the_games && keeps_it)) && !self.has_generator()
    }

    /// Refuses an edit that leaves a `level.dat` or a player's file invalid, or drops the generator or the seed.
    pub(crate) fn require_as_fit_as(&self, old: Option<&Self>, path: &str) -> Result<(), Refusal> {
        let was = |test: fn(&Self) -> bool| old.is_some_and(test);
        let is_named_level = role_of(name::file_name(path), false) == Some(Role::Level);
        let loses_generator = was(Self::has_generator) && !self.has_generator();
        // A file that reads but is no `level.dat` yet may be mended one tag at a time.
        if ((is_named_level && old.is_none()) || was(|old| old.is_level)) && !self.is_level {
            Err(Refusal::NotALevel)
        } else if loses_generator || (was(|old| old.seed.is_some()) && self.seed.is_none()) {
            Err(Refusal::NoGenerator)
        } else if was(|old| old.player.is_some() && !old.is_level) && self.player.is_none() {
            Err(Refusal::NotAPlayer)
        } else {
            Ok(())
        }
    }
}

/// The tree of an NBT file, as far as it can be read.
pub(crate) fn tree_of(file: &StoredFile, store: &dyn Store) -> Option<Tree> {
    Some(NbtFile::open(&file.read(store).ok()?).into_tree())
}

/// Forge's table of numbers in a `level.dat`. It is empty where that cannot be read.
pub(crate) fn registry_in(level: Option<&StoredFile>, store: &dyn Store) -> Registry {
    let tree = level.and_then(|level| tree_of(level, store));
    tree.as_ref().and_then(Level::of).map(Level::registry).unwrap_or_default()
}

/// The places in one file that trimming spares.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Landmarks {
    /// The spawn in a `level.dat`, and then where a player stands.
    pub places: Vec<Place>,
    /// The Bukkit world that the player is in, or that a `uid.dat` stands for.
    pub world: Option<Uuid>,
}

/// The UUID in a Bukkit world's `uid.dat`.
pub(crate) fn world_uuid(file: &Input) -> Option<Uuid> {
    Some(Uuid::from_be_bytes(file.bytes[..].try_into().ok()?))
}

impl Landmarks {
    pub(crate) fn of(file: &Input) -> Self {
        if name::file_name(&file.path) == bukkit::UID_FILE {
            return Self { places: Vec::new(), world: world_uuid(file) };
        }
        let tree = NbtFile::open(file).into_tree();
        let Some(level) = Level::of(&tree) else { return Self::default() };
        let places = level.spawn().into_iter().chain(level.player().and_then(Player::place)).collect();
        Self { places, world: level.player().and_then(Player::bukkit_world) }
    }
}
