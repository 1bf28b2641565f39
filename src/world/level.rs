//! What `level.dat` and the players' files say of a world.

use super::dimension::DimensionId;
use crate::chunk::release::release;
use crate::formats::{self, Document};
use crate::model::Input;
use crate::nbt::{Node, Tree, Value};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Level {
    pub name: Option<String>,
    pub version: Option<String>,
    pub seed: Option<i64>,
    /// Unix milliseconds.
    pub last_played: Option<i64>,
    pub spawn: Option<Landmark>,
}

/// A place that trimming spares.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Landmark {
    pub dimension: DimensionId,
    /// x and z.
    pub block: [i32; 2],
}

fn integer(parent: Node, name: &str) -> Option<i64> {
    parent.get(name)?.value().integer()
}

/// Java keeps everything under `Data`, and Bedrock at the root.
fn data_of(tree: &Tree) -> Option<Node<'_>> {
    tree.root()?.get("Data").or(tree.root())
}

impl Level {
    pub(crate) fn of(tree: &Tree) -> Option<Self> {
        let data = data_of(tree)?;
        let named_version = data.get("Version").and_then(|version| version.get("Name")?.text());
        let name = data.get("LevelName").and_then(Node::text).map(|name| without_colour_codes(&name));
        // From 26.1 on the settings are a file of their own, with everything under `data`.
        let settings = data.get("WorldGenSettings").or(data.get("data"));
        Some(Self {
            name: name.filter(|name| !name.is_empty()),
            version: named_version
                .map(Into::into)
                .or(integer(data, "DataVersion").map(|number| release(number as i32))),
            seed: settings.and_then(|settings| integer(settings, "seed")).or(integer(data, "RandomSeed")),
            last_played: integer(data, "LastPlayed").filter(|&time| time > 0),
            spawn: spawn(data),
        })
    }
}

/// The spawn and the player in a `level.dat`, or the player in a player's file.
pub(crate) fn landmarks(file: Input) -> Vec<Landmark> {
    let tree = match formats::read_document(file) {
        Ok(Document::Nbt(file)) => Some(file.into_tree()),
        Ok(Document::Region(region)) => region.layout.records.first().and_then(|record| region.tree(record)),
        Err(_) => None,
    };
    let Some(root) = tree.as_ref().and_then(Tree::root) else { return Vec::new() };
    match root.get("Data") {
        Some(data) => spawn(data).into_iter().chain(data.get("Player").and_then(whereabouts)).collect(),
        None => whereabouts(root).into_iter().collect(),
    }
}

fn spawn(data: Node) -> Option<Landmark> {
    if let (Some(x), Some(z)) = (integer(data, "SpawnX"), integer(data, "SpawnZ")) {
        return Some(Landmark { dimension: DimensionId::Overworld, block: [x as i32, z as i32] });
    }
    // From 1.21.9 it is a compound, and may lie in any dimension.
    let spawn = data.get("spawn")?;
    let Value::Array(position) = spawn.get("pos")?.value() else { return None };
    Some(Landmark {
        dimension: dimension(spawn.get("dimension")),
        block: [position.get(0)? as i32, position.get(2)? as i32],
    })
}

fn whereabouts(player: Node) -> Option<Landmark> {
    let axis = |at: usize| match player.get("Pos")?.children().nth(at)?.value() {
        Value::Double(value) if value.is_finite() => Some(value.floor() as i32),
        _ => None,
    };
    Some(Landmark { dimension: dimension(player.get("Dimension")), block: [axis(0)?, axis(2)?] })
}

/// An id from 1.16 on, and a number before.
pub(super) fn dimension(tag: Option<Node>) -> DimensionId {
    let named = tag.and_then(Node::text).map(|id| DimensionId::named(&id));
    named.unwrap_or_else(|| DimensionId::numbered(tag.and_then(|tag| tag.value().integer()).unwrap_or(0)))
}

fn without_colour_codes(name: &str) -> String {
    let parts = name.split('§').enumerate();
    parts.flat_map(|(index, part)| part.chars().skip(usize::from(index > 0))).take(80).collect::<String>().trim().into()
}
