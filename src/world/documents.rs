//! What the check-up asks of `level.dat`, the generator's settings and a player's file.

use crate::chunk::removal::CLIENT_LIMIT;
use crate::nbt::{Node, Tree, Value};
use serde::{Deserialize, Serialize};

/// The `DataVersion` of 1.16, from which `level.dat` lists the dimensions.
pub(crate) const LISTS_DIMENSIONS: i32 = 2566;
/// That of 1.21.11, the last release that keeps them in `level.dat`.
pub(crate) const LAST_WITH_GENERATOR_IN_LEVEL: i32 = 4671;
/// Past the world's border, the game moves nobody and may hang.
const FARTHEST: f64 = 32_000_000.0;
pub(crate) const ITEM_LISTS: [&str; 2] = ["Inventory", "EnderItems"];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct DocumentFacts {
    /// It has Java's `Data`, or Bedrock's fields at its root.
    pub is_level: bool,
    /// The game itself wrote it. Other servers write a `level.dat` of their own, with what they like.
    pub is_the_games: bool,
    pub data_version: Option<i32>,
    pub generator: Option<Generator>,
    pub player: Option<Player>,
    pub spawn: Option<[i32; 3]>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Generator {
    pub has_seed: bool,
    pub dimensions: Vec<Entry>,
}

/// One dimension that the generator lists.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub id: String,
    /// The namespace of the mod or data pack that defines its type or its generator.
    pub needs: Option<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Player {
    pub name: Option<String>,
    pub is_lost: bool,
    pub has_no_health: bool,
    /// The bytes of the items in a list that is too large for a client.
    pub overload: Option<usize>,
}

pub(crate) fn generator_of(tree: &Tree) -> Option<Node<'_>> {
    let root = tree.root()?;
    root.get("Data")
        .map_or(root.get("data").filter(|data| data.get("seed").or(data.get("dimensions")).is_some()), |data| {
            data.get("WorldGenSettings")
        })
}

/// The one in `level.dat`, or the whole of a player's file.
pub(crate) fn player_of(tree: &Tree) -> Option<Node<'_>> {
    let root = tree.root()?;
    root.get("Data").map_or(Some(root), |data| data.get("Player")).filter(|player| player.get("Pos").is_some())
}

fn is_finite(node: Node, limit: f64) -> bool {
    match node.value() {
        Value::Double(value) => value.abs() <= limit,
        Value::Float(value) => f64::from(value).abs() <= limit,
        _ => true,
    }
}

/// Whether its position, its motion or the way it faces is no number that the game can use.
pub(crate) fn is_lost(player: Node) -> bool {
    let is_sound =
        |(name, limit)| player.get(name).into_iter().flat_map(Node::children).all(|axis| is_finite(axis, limit));
    ![("Pos", FARTHEST), ("Motion", f64::MAX), ("Rotation", f64::MAX)].into_iter().all(is_sound)
}

/// The tags of its health that are no numbers.
pub(crate) fn broken_health(player: Node<'_>) -> Vec<Node<'_>> {
    let tags = ["Health", "HealF", "AbsorptionAmount"].into_iter().filter_map(|name| player.get(name));
    tags.filter(|&tag| !is_finite(tag, f64::MAX)).collect()
}

fn integer(parent: Node, name: &str) -> Option<i32> {
    Some(parent.get(name)?.value().integer()? as i32)
}

fn spawn_of(data: Node) -> Option<[i32; 3]> {
    if let Some(Value::Array(position)) = data.get("spawn").and_then(|spawn| spawn.get("pos")).map(Node::value) {
        return Some([position.get(0)? as i32, position.get(1)? as i32, position.get(2)? as i32]);
    }
    Some([integer(data, "SpawnX")?, integer(data, "SpawnY").unwrap_or(64), integer(data, "SpawnZ")?])
}

fn entry_of(dimension: Node) -> Entry {
    let generator = dimension.get("generator");
    let of_generator = ["type", "settings"].map(|name| generator.and_then(|generator| generator.get(name)));
    let ids = [dimension.get("type")].into_iter().chain(of_generator).flatten().filter_map(Node::text);
    let namespaces = ids.filter_map(|id| Some(id.split_once(':')?.0.to_owned()));
    Entry {
        id: dimension.name().map(|name| name.decoded().into_owned()).unwrap_or_default(),
        needs: namespaces.into_iter().find(|namespace| namespace != "minecraft"),
    }
}

impl DocumentFacts {
    pub(crate) fn of(tree: &Tree) -> Option<Self> {
        let root = tree.root()?;
        let data = root.get("Data").unwrap_or(root);
        let generator = |settings: Node| Generator {
            has_seed: settings.get("seed").is_some(),
            dimensions: settings.get("dimensions").into_iter().flat_map(Node::children).map(entry_of).collect(),
        };
        let player = |player: Node| Player {
            name: player.get("bukkit").and_then(|bukkit| bukkit.get("lastKnownName")?.text()).map(Into::into),
            is_lost: is_lost(player),
            has_no_health: !broken_health(player).is_empty(),
            overload: ITEM_LISTS
                .iter()
                .filter_map(|name| Some(player.get(name)?.range().len()))
                .max()
                .filter(|&bytes| bytes > CLIENT_LIMIT),
        };
        Some(Self {
            is_level: root.get("Data").is_some_and(|data| data.child_count() > 0) || root.get("LevelName").is_some(),
            is_the_games: data.get("ServerBrands").is_some(),
            data_version: integer(data, "DataVersion"),
            generator: generator_of(tree).map(generator),
            player: player_of(tree).map(player),
            spawn: spawn_of(data),
        })
    }
}
