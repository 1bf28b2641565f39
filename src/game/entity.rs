//! An entity, with its riders and its mount.
//!
//! Before 1.9 a mount lies inside its rider, as `Riding`. Since then riders lie inside their mount, as `Passengers`.

use super::{captions, id};
use crate::nbt::edit::Editor;
use crate::nbt::{Node, Tag, Value, uuid};
use std::borrow::Cow;
use std::collections::BTreeSet;

pub(crate) type Uuid = u128;

#[derive(Clone, Copy)]
pub(crate) struct Entity<'a>(pub Node<'a>);

impl<'a> Entity<'a> {
    /// The id as the file spells it.
    pub(crate) fn stored_id(self) -> Cow<'a, str> {
        id::stored(self.0)
    }

    /// The id in today's spelling, without the game's own namespace.
    pub(crate) fn id(self) -> String {
        id::of_entity(&self.stored_id())
    }

    /// Four ints from 1.16 on, and two longs before.
    pub(crate) fn uuid(self) -> Option<Uuid> {
        ["UUID", "UUIDMost"].into_iter().find_map(|name| uuid::of(self.0.get(name)?))
    }

    /// The stored position, whose values may be NaN.
    pub(crate) fn position(self) -> Option<[f64; 3]> {
        let mut axes = self.0.elements("Pos").map(|axis| match axis.value() {
            Value::Double(value) => Some(value),
            _ => None,
        });
        Some([axes.next()??, axes.next()??, axes.next()??])
    }

    /// The block in which it stands.
    pub(crate) fn block(self) -> Option<[i32; 3]> {
        let position = self.position().filter(|axes| axes.iter().all(|axis| axis.is_finite()))?;
        Some(position.map(|axis| axis.floor() as i32))
    }

    /// The distance from a point, in blocks.
    pub(crate) fn distance(self, from: [f64; 3]) -> Option<f64> {
        let position = self.position()?;
        Some((0..3).map(|axis| (position[axis] - from[axis]).powi(2)).sum::<f64>().sqrt())
    }

    pub(crate) fn custom_name(self) -> Option<String> {
        captions::custom_name(self.0)
    }

    /// Whether the entity has health and is no dropped item, since those had health too.
    pub(crate) fn is_mob(self) -> bool {
        self.0.get("Health").is_some() && self.0.get("Item").is_none()
    }

    /// Named, tamed or leashed. Dropped items and arrows have owners too.
    pub(crate) fn is_protected(self) -> bool {
        let is_set = |tag: Node| tag.text().is_none_or(|text| !text.is_empty()) && tag.value().integer() != Some(0);
        let has_any = |names: &[&str]| names.iter().any(|name| self.0.get(name).is_some_and(is_set));
        (self.0.get("Item").is_none() && has_any(&["CustomName", "Leash", "leash"]))
            || (self.is_mob() && has_any(&["Owner", "OwnerUUID", "Tame"]))
    }

    fn rider_list(self) -> Option<Node<'a>> {
        self.0.get("Passengers").filter(|list| list.element_type() == Some(Tag::Compound))
    }

    pub(super) fn mount(self) -> Option<Self> {
        self.0.get("Riding").filter(|mount| mount.tag() == Tag::Compound).map(Self)
    }

    /// The payloads of the entities that take its place in a list once the `removed` ones are gone: itself first, if
    /// it stays, and then those that no longer ride anything. The depth of a tree that loads bounds the recursion.
    pub(super) fn without(self, removed: &Removed) -> Vec<Vec<u8>> {
        if !removed.lie_in(self.0) {
            return vec![self.0.payload_bytes().to_vec()];
        }
        let riders = self.rider_list().into_iter().flat_map(Node::children);
        let riders: Vec<_> = riders.flat_map(|rider| Self(rider).without(removed)).collect();
        let mut below = self.mount().map_or(Vec::new(), |mount| mount.without(removed));
        if removed.contains(self) {
            return [riders, below].concat();
        }
        let mut editor = Editor::of(self.0);
        self.rider_list().inspect(|&list| editor.set_compounds(list, &riders));
        match self.mount() {
            Some(mount) if removed.contains(mount) => editor.delete(mount.0),
            Some(mount) => editor.replace(mount.0.payload(), below.remove(0)),
            None => {}
        }
        let mut own = editor.finish();
        own.drain(..self.0.payload().start - self.0.range().start);
        [vec![own], below].concat()
    }
}

/// These entities, and then all that ride them or are ridden by them.
pub(super) fn with_riders_and_mounts<'a>(entities: impl IntoIterator<Item = Entity<'a>>) -> Vec<Entity<'a>> {
    let mut all = Vec::from_iter(entities);
    let mut done = 0;
    while let Some(&entity) = all.get(done) {
        all.extend(entity.rider_list().into_iter().flat_map(Node::children).map(Entity).chain(entity.mount()));
        done += 1;
    }
    all
}

/// Some entities of one tree, by where they start.
pub(super) struct Removed(BTreeSet<usize>);

impl Removed {
    pub(super) fn of(entities: &[Entity]) -> Self {
        Self(entities.iter().map(|entity| entity.0.range().start).collect())
    }

    pub(super) fn contains(&self, entity: Entity) -> bool {
        self.0.contains(&entity.0.range().start)
    }

    /// Whether any of them is this tag, or lies inside it.
    pub(super) fn lie_in(&self, tag: Node) -> bool {
        self.0.range(tag.range()).next().is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::{Chunk, spelled_tree};

    #[track_caller]
    fn assert_leaves(before: &str, id: &str, after: &str) {
        let tree = spelled_tree(&format!("{{Entities:[{before}],end:1b}}"));
        let (chunk, mut editor) = (Chunk::of(&tree).unwrap(), Editor::of(tree.root().unwrap()));
        let removed = Vec::from_iter(chunk.entities().into_iter().filter(|entity| entity.stored_id() == id));
        chunk.remove_entities(&mut editor, &removed);
        assert_eq!(editor.finish(), spelled_tree(&format!("{{Entities:[{after}],end:1b}}")).bytes());
    }

    #[test]
    fn a_rider_outlives_its_mount_and_a_mount_its_rider() {
        let stack = "{id:a,Passengers:[{id:b,Passengers:[{id:c}]},{id:d}],x:1b}";
        assert_leaves(stack, "a", "{id:b,Passengers:[{id:c}]},{id:d}");
        assert_leaves(stack, "b", "{id:a,Passengers:[{id:c},{id:d}],x:1b}");
    }

    #[test]
    fn the_same_holds_where_the_mount_lies_inside_its_rider() {
        let stack = "{id:a,Riding:{id:b,Riding:{id:c},y:1b},x:1b}";
        assert_leaves(stack, "a", "{id:b,Riding:{id:c},y:1b}");
        assert_leaves(stack, "b", "{id:a,x:1b},{id:c}");
        assert_leaves(stack, "c", "{id:a,Riding:{id:b,y:1b},x:1b}");
    }

    #[test]
    fn an_entity_keeps_its_uuid_across_the_change_of_format() {
        let [old, new] = ["{UUIDMost:-1L,UUIDLeast:4294967298L}", "{UUID:[I;-1,-1,1,2]}"].map(spelled_tree);
        let expected = Some(0xffff_ffff_ffff_ffff_0000_0001_0000_0002);
        assert_eq!([old, new].map(|tree| Entity(tree.root().unwrap()).uuid()), [expected; 2]);
    }
}
