//! A player as their file tells of them.

use super::find::Named;
use crate::chunk::{captions, entities, holdings, ids};
use crate::limits::MAX_USER_CACHE_BYTES;
use crate::model::{Registry, name};
use crate::nbt::{Node, Value, uuid};
use crate::words::decoded_text;
use crate::world::dimension::DimensionId;
use crate::world::files::StoredFile;
use crate::world::level;
use serde::Serialize;
use std::collections::HashMap;

/// A name is 16 letters, and a proxy may add a few.
const MAX_NAME_LETTERS: usize = 64;
/// More items than a player can carry in full shulker boxes.
const MAX_STACKS: usize = 4000;

#[derive(Debug, Clone, PartialEq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Whereabouts {
    #[cfg_attr(feature = "wasm", tsify(type = "string"))]
    pub dimension: DimensionId,
    pub position: [i32; 3],
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Person {
    /// Their UUID, where nothing names them.
    pub name: String,
    pub uuid: Option<String>,
    /// `None` where it is no number.
    pub place: Option<Whereabouts>,
    pub bed: Option<Whereabouts>,
    pub death: Option<Whereabouts>,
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

fn integer(parent: Node, name: &str) -> Option<i32> {
    Some(parent.get(name)?.value().integer()? as i32)
}

/// From a compound with `pos` and `dimension`.
fn global_position(holder: Node) -> Option<Whereabouts> {
    let Value::Array(axes) = holder.get("pos")?.value() else { return None };
    let position = [axes.get(0)?, axes.get(1)?, axes.get(2)?].map(|axis| axis as i32);
    Some(Whereabouts { dimension: level::dimension(holder.get("dimension")), position })
}

fn bed_of(player: Node) -> Option<Whereabouts> {
    let before_1_21_5 = || {
        let position = [integer(player, "SpawnX")?, integer(player, "SpawnY")?, integer(player, "SpawnZ")?];
        Some(Whereabouts { dimension: level::dimension(player.get("SpawnDimension")), position })
    };
    player.get("respawn").and_then(global_position).or_else(before_1_21_5)
}

impl Person {
    pub(super) fn of(player: Node, file: &StoredFile, names: &UserCache) -> Self {
        let stem = name::file_name(&file.path).rsplit_once('.').map_or("", |(stem, _)| stem);
        let uuid = uuid::parse(stem).or_else(|| entities::uuid_of(player));
        let tagged = player.get("bukkit").and_then(|bukkit| bukkit.get("lastKnownName")).or(player.get("NameTag"));
        let name = uuid.and_then(|uuid| names.0.get(&uuid).cloned()).or_else(|| Some(tagged?.text()?.into_owned()));
        let name = name.unwrap_or_else(|| if stem == "level" { "The single player" } else { stem }.into());
        let health = player.get("HealF").or(player.get("Health")).and_then(|health| match health.value() {
            Value::Float(health) => Some(health).filter(|health| health.is_finite()),
            other => other.integer().map(|health| health as f32),
        });
        let place = |position| Whereabouts { dimension: level::dimension(player.get("Dimension")), position };
        Self {
            name: name.chars().filter(|letter| !letter.is_control()).take(MAX_NAME_LETTERS).collect(),
            uuid: uuid.map(uuid::spelled),
            place: holdings::block_of(player).map(place),
            bed: bed_of(player),
            death: player.get("LastDeathLocation").and_then(global_position),
            health,
            level: integer(player, "XpLevel"),
            files: vec![file.clone()],
        }
    }
}

pub(crate) struct Stack {
    pub named: Named,
    pub count: i64,
    /// The items around it, such as a shulker box.
    pub depth: usize,
}

/// The items under these tags of a player, each followed by those that it holds.
pub(crate) fn stacks(player: Node, lists: &[&str], registry: &Registry) -> Vec<Stack> {
    let mut stacks = Vec::new();
    for list in lists.iter().filter_map(|list| player.get(list)) {
        holdings::for_each_item(list, &mut |around, item| {
            if let Some(id) = ids::item_id(item, registry).filter(|_| stacks.len() < MAX_STACKS) {
                let named = Named { id: ids::in_full(&id), name: captions::custom_name(item) };
                stacks.push(Stack { named, count: holdings::count_of(item), depth: around.len() });
            }
        });
    }
    stacks
}
