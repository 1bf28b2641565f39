//! Tests that need more than the public API. They are compiled into the crate's own test build.

mod audits;
mod backups;
mod chains;
mod check_up;
mod checks;
mod console;
mod data;
mod edits;
mod host;
mod later_saves;
mod limits;
mod literals;
mod log_pieces;
mod manual;
mod modded;
mod moves;
mod placement;
mod real_console;
mod real_rescues;
mod real_voxel;
mod real_worlds;
mod removals;
mod removed_things;
mod solid;
mod spelled_worlds;
#[path = "../support/mod.rs"]
mod support;
mod terrain;
mod terrain_chunks;
mod terrain_corpus;
mod voxel;
mod workspace;
mod world_files;
mod world_layouts;
mod writers;

use crate::nbt::{Node, Tree, Value};
use crate::{Input, Region};

type Pack = fn(&[u8]) -> Vec<u8>;

fn open(path: &str, bytes: &[u8]) -> Region {
    Region::open(Input::new(path, bytes.to_vec())).unwrap()
}

fn first_tree(region: &Region) -> Tree {
    region.tree(&region.layout.records[0]).unwrap()
}

/// A node and all below it in one line.
fn spelled(node: Node) -> String {
    match node.value() {
        Value::Text(text) => text.decoded().into(),
        Value::Integer(value) => value.to_string(),
        Value::Array(array) => format!("{:?}", array.iter().collect::<Vec<_>>()),
        _ => format!("{{{}}}", node.children().map(spelled).collect::<Vec<_>>().join(" ")),
    }
}
