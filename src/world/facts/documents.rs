//! What is remembered of `level.dat`, the generator's settings and a player's file.

use crate::formats::NbtFile;
use crate::game::generator::{GeneratorEntry, LAST_IN_LEVEL, LISTS_DIMENSIONS};
use crate::game::player::Place;
use crate::game::{Level, Player};
use crate::model::dimension::DimensionId;
use crate::model::{Input, Refusal, Registry, name};
use crate::nbt::Tree;
use crate::world::layout::catalog::roles::{Role, role_of};
use crate::world::layout::files::{Store, StoredFile};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct DocumentFacts {
    pub is_level: bool,
    /// The game itself wrote the file. Other servers write a `level.dat` of their own, with any tags.
    pub is_the_games: bool,
    pub data_version: Option<i32>,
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
    pub is_lost: bool,
    pub has_no_health: bool,
    /// The bytes of the items in a list that is too large for a client.
    pub overload: Option<usize>,
}

impl DocumentFacts {
    pub(crate) fn of(tree: &Tree) -> Option<Self> {
        let level = Level::of(tree)?;
        let player = |player: Player| PlayerFacts {
            name: player.name().map(Into::into),
            is_lost: player.is_lost(),
            has_no_health: player.broken_health().next().is_some(),
            overload: player.overload(),
        };
        Some(Self {
            is_level: level.is_level(),
            is_the_games: level.is_the_games(),
            data_version: level.data_version(),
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

/// The places that trimming spares: the spawn in a `level.dat`, and then where a player stands.
pub(crate) fn landmarks(file: &Input) -> Vec<Place> {
    let tree = NbtFile::open(file).into_tree();
    let Some(level) = Level::of(&tree) else { return Vec::new() };
    level.spawn().into_iter().chain(level.player().and_then(Player::place)).collect()
}
