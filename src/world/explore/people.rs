//! A player, as read from their file.

use super::find::Named;
use crate::game::player::Place;
use crate::game::{Player, id, item};
use crate::limits::MAX_USER_CACHE_BYTES;
use crate::model::{Registry, name};
use crate::nbt::{Node, uuid};
use crate::words::decoded_text;
use crate::world::layout::files::StoredFile;
use serde::Serialize;
use std::collections::HashMap;

/// A name is 16 letters, and a proxy may add a few.
const MAX_NAME_LETTERS: usize = 64;
/// More items than a player can carry in full shulker boxes.
const MAX_STACKS: usize = 4000;

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Person {
    /// The player's name, or their UUID if the name is unknown.
    pub name: String,
    pub uuid: Option<String>,
    /// `None` if the stored position is not a number.
    pub place: Option<Place>,
    pub bed: Option<Place>,
    pub death: Option<Place>,
    pub health: Option<f32>,
    pub level: Option<i32>,
    /// The file that was read, then `level.dat` if that holds them too.
    pub files: Vec<StoredFile>,
}

/// The names in a server's `usercache.json`.
#[derive(Default)]
pub(crate) struct UserCache(HashMap<u128, String>);

impl UserCache {
    /// A file that cannot be read names nobody.
    pub(crate) fn parse(bytes: &[u8]) -> Self {
        let text = (bytes.len() <= MAX_USER_CACHE_BYTES).then(|| decoded_text(bytes)).flatten();
        let entries: Vec<serde_json::Value> =
            text.and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default();
        let entry =
            |entry: &serde_json::Value| Some((uuid::parse(entry["uuid"].as_str()?)?, entry["name"].as_str()?.into()));
        // The game lists the newest first.
        Self(entries.iter().rev().filter_map(entry).collect())
    }
}

impl Person {
    pub(super) fn of(player: Player, file: &StoredFile, names: &UserCache) -> Self {
        let stem = name::file_name(&file.path).rsplit_once('.').map_or("", |(stem, _)| stem);
        let uuid = uuid::parse(stem).or_else(|| player.uuid());
        let name = uuid.and_then(|uuid| names.0.get(&uuid).cloned()).or_else(|| Some(player.name()?.into_owned()));
        let name = name.unwrap_or_else(|| if stem == "level" { "The single player" } else { stem }.into());
        Self {
            name: name.chars().filter(|letter| !letter.is_control()).take(MAX_NAME_LETTERS).collect(),
            uuid: uuid.map(uuid::spelled),
            place: player.place(),
            bed: player.bed(),
            death: player.last_death(),
            health: player.health(),
            level: player.experience_level(),
            files: vec![file.clone()],
        }
    }
}

pub(crate) struct Stack {
    pub named: Named,
    pub count: i64,
    /// How many items, such as shulker boxes, this stack is nested in.
    pub depth: usize,
}

/// The items under these tags of a player, each followed by those that it holds.
pub(crate) fn stacks<'a>(lists: impl IntoIterator<Item = Node<'a>>, registry: &Registry) -> Vec<Stack> {
    let mut stacks = Vec::new();
    for list in lists {
        item::for_each(list, &mut |around, item| {
            if let Some(id) = item.id(registry).filter(|_| stacks.len() < MAX_STACKS) {
                let named = Named { id: id::in_full(&id), name: item.custom_name() };
                stacks.push(Stack { named, count: item.count(), depth: around.len() });
            }
        });
    }
    stacks
}
