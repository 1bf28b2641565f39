//! A chunk's entities and block entities, counted by id.

use crate::chunk::holdings;
use crate::nbt::{Node, Tree, Value};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::HashMap;
use tsify::Tsify;

/// Of each id, this many are listed with their position, the heaviest first.
const LISTED: usize = 50;
const KINDS: usize = 500;

#[derive(Serialize, Tsify)]
pub(crate) struct Population {
    id: String,
    /// They are block entities.
    blocks: bool,
    count: usize,
    bytes: usize,
    members: Vec<Member>,
}

#[derive(Serialize, Tsify)]
pub(crate) struct Member {
    position: String,
    bytes: usize,
    /// Its node in the tree.
    node: u32,
}

fn position(member: Node) -> String {
    let axis = |node: Node| match node.value() {
        Value::Double(value) => format!("{value:.1}"),
        _ => node.preview(),
    };
    let axes: Vec<String> = match member.get("Pos") {
        Some(list) => list.children().take(3).map(axis).collect(),
        None => ["x", "y", "z"].into_iter().filter_map(|key| member.get(key)).map(axis).collect(),
    };
    if axes.is_empty() { "no position".into() } else { axes.join(", ") }
}

/// The heaviest id first.
pub(crate) fn of(tree: &Tree) -> Vec<Population> {
    let Some(holder) = holdings::fields(tree) else { return Vec::new() };
    let mut groups: HashMap<(bool, String), Vec<Node>> = HashMap::new();
    for (key, blocks) in [("Entities", false), ("entities", false), ("TileEntities", true), ("block_entities", true)] {
        for member in holder.get(key).into_iter().flat_map(Node::children) {
            groups.entry((blocks, member.get("id").map_or("no id".into(), Node::preview))).or_default().push(member);
        }
    }
    let population = |((blocks, id), mut nodes): ((bool, String), Vec<Node>)| {
        nodes.sort_by_key(|node| Reverse(node.range().len()));
        let member = |&node: &Node| Member { position: position(node), bytes: node.range().len(), node: node.id };
        Population {
            id,
            blocks,
            count: nodes.len(),
            bytes: nodes.iter().map(|node| node.range().len()).sum(),
            members: nodes.iter().take(LISTED).map(member).collect(),
        }
    };
    let mut populations: Vec<_> = groups.into_iter().map(population).collect();
    populations.sort_by_cached_key(|population| (Reverse(population.bytes), population.id.clone()));
    populations.truncate(KINDS);
    populations
}
