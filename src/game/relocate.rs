//! Moves a chunk to another position, with everything in it that has one.
//!
//! Each thing moves from the chunk that it says it is in. That is also right for a chunk whose
//! position tags alone were wrong.

use super::chunk::Chunk;
use super::entity::Entity;
use crate::model::Position;
use crate::nbt::{Dialect, Node, Tag, Tree, Value};
use std::collections::BTreeSet;

/// Lists whose compounds lie at `x` and `z`.
const TICK_LISTS: [&str; 4] = ["block_ticks", "fluid_ticks", "TileTicks", "LiquidTicks"];
/// Ticks for the blocks around a chunk, which an upgrade leaves behind.
const NEIGHBOUR_LISTS: [&str; 2] = ["neighbor_block_ticks", "neighbor_fluid_ticks"];
/// Pairs of tags in which an entity names a block.
const PAIRS: [[&str; 2]; 9] = [
    ["TileX", "TileZ"],
    ["xTile", "zTile"],
    ["SleepingX", "SleepingZ"],
    ["HomePosX", "HomePosZ"],
    ["TravelPosX", "TravelPosZ"],
    ["TreasurePosX", "TreasurePosZ"],
    ["BoundX", "BoundZ"],
    ["APX", "APZ"],
    ["AX", "AZ"],
];
/// Tags that hold one point: a list, an array, or a compound of `X`, `Y` and `Z`.
#[rustfmt::skip]
const POINTS: [&str; 19] = [
    "Pos", "block_pos", "sleeping_pos", "home_pos", "bound_pos", "anchor_pos", "Paper.Origin",
    "Leash", "leash", "HivePos", "hive_pos", "FlowerPos", "flower_pos", "PatrolTarget", "patrol_target",
    "WanderTarget", "wander_target", "BeamTarget", "beam_target",
];

/// What keeps its old coordinates.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(crate) enum Unmoved {
    /// A structure spans chunks, and its pieces belong to the land around the old place.
    Structures,
    /// The place that an end gateway leads to.
    GatewayExits,
    /// Only a mod knows which of its tags are positions. This is its namespace.
    Mod(String),
}

pub(crate) struct Relocated {
    pub plain: Vec<u8>,
    pub unmoved: BTreeSet<Unmoved>,
}

/// Blocks along x and z.
type Shift = [i64; 2];

struct Mover {
    to: Position,
    result: Relocated,
}

pub(crate) fn relocate(plain: &[u8], to: Position) -> Relocated {
    let tree = Tree::parse(plain.to_vec(), Dialect::Java);
    let mut mover = Mover { to, result: Relocated { plain: plain.to_vec(), unmoved: BTreeSet::new() } };
    if let Some(chunk) = Chunk::of(&tree) {
        mover.move_chunk(chunk);
    }
    mover.result
}

fn block_of(node: Node) -> Option<i64> {
    match node.value() {
        Value::Integer(value) => Some(value),
        Value::Double(value) if value.is_finite() => Some(value.floor() as i64),
        _ => None,
    }
}

fn pair<'a>(compound: Node<'a>, [x, z]: [&str; 2]) -> Option<[Node<'a>; 2]> {
    Some([compound.get(x)?, compound.get(z)?])
}

/// The x and z of a point that is a list or a compound.
fn axes(point: Node) -> Option<[Node; 2]> {
    match point.tag() {
        Tag::List if point.child_count() == 3 => Some([point.children().next()?, point.children().last()?]),
        _ => pair(point, ["X", "Z"]),
    }
}

impl Mover {
    fn move_chunk(&mut self, whole: Chunk) {
        let chunk = whole.fields;
        let target = [self.to.x, self.to.z].map(i64::from);
        if let Some(tags) = pair(chunk, ["xPos", "zPos"]) {
            let steps = [0, 1].map(|axis| target[axis].wrapping_sub(block_of(tags[axis]).unwrap_or(target[axis])));
            self.shift_pair(tags, steps);
            let around = chunk.get("UpgradeData").into_iter();
            for tick in around.flat_map(|data| NEIGHBOUR_LISTS.into_iter().flat_map(move |list| data.elements(list))) {
                pair(tick, ["x", "z"]).inspect(|&tags| self.shift_pair(tags, steps.map(|step| step.wrapping_mul(16))));
            }
        }
        if let Some(position) = chunk.get("Position").filter(|node| node.tag() == Tag::IntArray) {
            self.set_elements(position, 2, |axis, _| target[axis]);
        }
        let ticks = TICK_LISTS.into_iter().flat_map(|list| chunk.elements(list));
        whole.block_entities().map(|own| own.0).chain(ticks).for_each(|block| self.move_block(block));
        for entity in whole.listed_entities() {
            if let Some(shift) = entity.0.get("Pos").and_then(axes).and_then(|tags| self.shift_from(tags)) {
                self.move_entity(entity, shift);
            }
        }
        for point in whole.poi().filter_map(|poi| poi.0.get("pos")) {
            self.set_elements(point, 3, |axis, old| 16 * target[axis] + old.rem_euclid(16));
        }
        self.note_structures(whole);
    }

    /// The shift that takes a point into the target chunk.
    fn shift_from(&self, [x, z]: [Node; 2]) -> Option<Shift> {
        let step = |to: i32, node| Some((i64::from(to) - (block_of(node)? >> 4)).wrapping_mul(16));
        Some([step(self.to.x, x)?, step(self.to.z, z)?])
    }

    fn move_block(&mut self, block: Node) {
        let Some(tags) = pair(block, ["x", "z"]) else { return };
        let Some(shift) = self.shift_from(tags).filter(|&shift| shift != [0, 0]) else { return };
        self.shift_pair(tags, shift);
        self.move_references(block, shift);
        if block.get("ExitPortal").or(block.get("exit_portal")).is_some() {
            self.result.unmoved.insert(Unmoved::GatewayExits);
        }
    }

    /// Its riders and its mount move as far.
    fn move_entity(&mut self, entity: Entity, shift: Shift) {
        for Entity(entity) in super::entity::with_riders_and_mounts((shift != [0, 0]).then_some(entity)) {
            self.move_references(entity, shift);
            let memories = entity.get("Brain").into_iter().flat_map(|brain| brain.elements("memories"));
            for point in memories.filter_map(|memory| memory.get("value").unwrap_or(memory).get("pos")) {
                self.shift_point(point, shift);
            }
        }
    }

    fn move_references(&mut self, thing: Node, shift: Shift) {
        for tags in PAIRS.into_iter().filter_map(|names| pair(thing, names)) {
            self.shift_pair(tags, shift);
        }
        for point in POINTS.into_iter().filter_map(|name| thing.get(name)) {
            self.shift_point(point, shift);
        }
        let stored = super::id::stored(thing);
        if let Some(namespace) = super::id::namespace(&stored).filter(|_| stored.contains(':')) {
            self.result.unmoved.insert(Unmoved::Mod(namespace.chars().take(64).collect()));
        }
    }

    fn note_structures(&mut self, chunk: Chunk) {
        let Some(structures) = chunk.structure_data() else { return };
        let is_filled = |references: Node| matches!(references.value(), Value::Array(array) if array.len() > 0);
        if chunk.structures().next().is_some() || structures.elements("References").any(is_filled) {
            self.result.unmoved.insert(Unmoved::Structures);
        }
    }

    fn shift_point(&mut self, point: Node, shift: Shift) {
        match axes(point) {
            Some(tags) => self.shift_pair(tags, shift),
            None => self.set_elements(point, 3, |axis, old| old.wrapping_add(shift[axis])),
        }
    }

    fn shift_pair(&mut self, tags: [Node; 2], shift: Shift) {
        for (node, step) in tags.into_iter().zip(shift) {
            let new = match node.value() {
                Value::Integer(old) => old.wrapping_add(step).to_be_bytes(),
                Value::Double(old) => (old + step as f64).to_be_bytes(),
                _ => continue,
            };
            self.result.plain[node.payload()].copy_from_slice(&new[new.len() - node.payload().len()..]);
        }
    }

    /// Sets the first and last element of an int array of this length, given each one's axis and old value.
    fn set_elements(&mut self, node: Node, length: usize, new: impl Fn(usize, i64) -> i64) {
        let Value::Array(array) = node.value() else { return };
        if node.tag() != Tag::IntArray || array.len() != length {
            return;
        }
        for (axis, element) in [0, length - 1].into_iter().enumerate() {
            let value = new(axis, array.get(element).unwrap_or(0)) as i32;
            self.result.plain[node.payload().start + 4 + 4 * element..][..4].copy_from_slice(&value.to_be_bytes());
        }
    }
}
