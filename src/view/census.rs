//! A chunk's entities and block entities, counted by id.

use crate::game::{BlockEntity, Chunk, Entity};
use crate::nbt::{Node, Tree};
use serde::Serialize;
use std::cmp::Reverse;
use std::collections::HashMap;
use tsify::Tsify;

/// How many of each id are listed with their position, the heaviest first.
const LISTED: usize = 50;
const KINDS: usize = 500;
const MAX_ID_LETTERS: usize = 100;

#[derive(Serialize, Tsify)]
pub(crate) struct Population {
    id: String,
    /// True for block entities, false for entities.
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

fn position(member: Node, is_block_entity: bool) -> String {
    let axes = match is_block_entity {
        true => BlockEntity(member).place().map(|axes| axes.map(|axis| axis.to_string())),
        false => Entity(member).position().map(|axes| axes.map(|axis| format!("{axis:.1}"))),
    };
    axes.map_or("no position".into(), |axes| axes.join(", "))
}

/// Counts a chunk's entities and block entities by id, the heaviest id first.
pub(crate) fn of(tree: &Tree) -> Vec<Population> {
    let Some(chunk) = Chunk::of(tree) else { return Vec::new() };
    let mut groups: HashMap<(bool, String), Vec<Node>> = HashMap::new();
    let entities = chunk.listed_entities().map(|own| (false, own.stored_id(), own.0));
    for (blocks, id, member) in entities.chain(chunk.block_entities().map(|own| (true, own.stored_id(), own.0))) {
        groups.entry((blocks, id.chars().take(MAX_ID_LETTERS).collect())).or_default().push(member);
    }
    let population = |((blocks, id), mut nodes): ((bool, String), Vec<Node>)| {
        nodes.sort_by_key(|node| Reverse(node.range().len()));
        let member =
            |&node: &Node| Member { position: position(node, blocks), bytes: node.range().len(), node: node.id };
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
