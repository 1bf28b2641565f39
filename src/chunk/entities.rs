//! The entities in a chunk, by their UUIDs.

use crate::nbt::{Node, Tag, Tree, Value};
use std::collections::BTreeSet;

pub(crate) type Uuid = u128;

/// `Entities` in an entity chunk or under `Level`, and `entities` in an unfinished chunk from 1.18 on.
pub(crate) fn list_of(tree: &Tree) -> Option<Node<'_>> {
    let chunk = tree.root()?.get("Level").or(tree.root())?;
    chunk.get("Entities").or(chunk.get("entities")).filter(|list| list.element_type() == Some(Tag::Compound))
}

/// Four ints from 1.16 on, and two longs before.
pub(crate) fn uuid_of(entity: Node) -> Option<Uuid> {
    if let Some(Value::Array(parts)) = entity.get("UUID").map(Node::value) {
        return (parts.len() == 4).then(|| parts.iter().fold(0, |uuid, part| uuid << 32 | Uuid::from(part as u32)));
    }
    let half = |name| Some(Uuid::from(entity.get(name)?.value().integer()? as u64));
    Some(half("UUIDMost")? << 64 | half("UUIDLeast")?)
}

fn passengers(entity: Node<'_>) -> Option<Node<'_>> {
    entity.get("Passengers").filter(|list| list.element_type() == Some(Tag::Compound))
}

/// Every entity, passengers included.
pub(crate) fn all(tree: &Tree) -> Vec<Node<'_>> {
    let (mut found, mut lists) = (Vec::new(), Vec::from_iter(list_of(tree)));
    while let Some(list) = lists.pop() {
        found.extend(list.children());
        lists.extend(list.children().filter_map(passengers));
    }
    found
}

pub(crate) fn uuids(tree: &Tree) -> Vec<Uuid> {
    all(tree).into_iter().filter_map(uuid_of).collect()
}

pub(crate) fn position_of(entity: Node) -> Option<[f64; 3]> {
    let mut axes = entity.get("Pos")?.children().map(|axis| match axis.value() {
        Value::Double(value) => Some(value),
        _ => None,
    });
    Some([axes.next()??, axes.next()??, axes.next()??])
}

/// In blocks.
pub(crate) fn distance(entity: Node, from: [f64; 3]) -> Option<f64> {
    let position = position_of(entity)?;
    Some((0..3).map(|axis| (position[axis] - from[axis]).powi(2)).sum::<f64>().sqrt())
}

/// The payload of a list of entities without the unwanted ones. Whoever rode one of them stays.
pub(crate) fn thinned_list(list: Node, is_unwanted: &dyn Fn(Node) -> bool) -> Vec<u8> {
    as_list(&survivors(list, is_unwanted))
}

/// A chunk from which entities were taken.
pub(crate) struct Thinned {
    pub plain: Vec<u8>,
    pub removed: usize,
}

/// The chunk without these entities, or `None` if it holds none of them. Whoever rode one of them stays.
pub(crate) fn without(tree: &Tree, unwanted: &BTreeSet<Uuid>) -> Option<Thinned> {
    let removed = uuids(tree).iter().filter(|uuid| unwanted.contains(uuid)).count();
    let list = list_of(tree).filter(|_| removed > 0)?;
    let is_unwanted = |entity: Node| uuid_of(entity).is_some_and(|uuid| unwanted.contains(&uuid));
    let (bytes, payload) = (tree.bytes(), list.payload());
    let plain = [&bytes[..payload.start], &thinned_list(list, &is_unwanted), &bytes[payload.end..]].concat();
    Some(Thinned { plain, removed })
}

/// The bytes of each entity that stays. The depth of a tree that loads bounds the recursion.
fn survivors(list: Node, is_unwanted: &dyn Fn(Node) -> bool) -> Vec<Vec<u8>> {
    let mut kept = Vec::new();
    for entity in list.children() {
        let riders = passengers(entity).map(|list| (list.payload(), survivors(list, is_unwanted)));
        let (bytes, start) = (entity.payload_bytes(), entity.payload().start);
        match (is_unwanted(entity), riders) {
            (true, riders) => kept.extend(riders.into_iter().flat_map(|(_, riders)| riders)),
            (false, None) => kept.push(bytes.to_vec()),
            (false, Some((range, riders))) => {
                kept.push([&bytes[..range.start - start], &as_list(&riders), &bytes[range.end - start..]].concat());
            }
        }
    }
    kept
}

pub(super) fn as_list(compounds: &[Vec<u8>]) -> Vec<u8> {
    [&[Tag::Compound as u8][..], &(compounds.len() as u32).to_be_bytes(), &compounds.concat()].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nbt::{Dialect, snbt};

    fn tree(text: &str) -> Tree {
        Tree::parse([vec![10, 0, 0], snbt::parse(text).unwrap().1].concat(), Dialect::Java)
    }

    #[test]
    fn a_rider_outlives_its_mount_and_a_mount_its_rider() {
        let chunk = tree("{Entities:[{UUID:[I;0,0,0,1],Passengers:[{UUID:[I;0,0,0,2]}],a:1b},{id:x}],b:2b}");
        let left = |uuid| without(&chunk, &BTreeSet::from([uuid])).map(|thinned| thinned.plain);
        assert_eq!(left(1).unwrap(), tree("{Entities:[{UUID:[I;0,0,0,2]},{id:x}],b:2b}").bytes());
        assert_eq!(uuids(&Tree::parse(left(2).unwrap(), Dialect::Java)), [1]);
        assert!(left(3).is_none());
    }

    #[test]
    fn an_entity_keeps_its_uuid_across_the_change_of_format() {
        let old = tree("{Level:{Entities:[{UUIDMost:-1L,UUIDLeast:4294967298L}]}}");
        assert_eq!(uuids(&old), uuids(&tree("{Entities:[{UUID:[I;-1,-1,1,2]}]}")));
    }
}
