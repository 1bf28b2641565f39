//! A chunk of any era, edition and layer.

use super::poi::Poi;
use super::terrain::Terrain;
use super::terrain::block::Block;
use super::{BlockEntity, Entity, entity};
use crate::nbt::edit::Editor;
use crate::nbt::{Node, Tag, Tree};

/// Before 1.18, and from then on.
pub(super) const ENTITY_LISTS: [&str; 2] = ["Entities", "entities"];
pub(super) const BLOCK_ENTITY_LISTS: [&str; 2] = ["TileEntities", "block_entities"];
/// The `DataVersion` of the snapshot of 1.14 from which the game lights a chunk that does not say that it is lit.
const RELIGHTS: i32 = 1901;

#[derive(Clone, Copy)]
pub(crate) struct Chunk<'a> {
    pub(super) tree: &'a Tree,
    pub(super) root: Node<'a>,
    /// The compound that holds its lists: the root from 1.18, and `Level` before.
    pub(super) fields: Node<'a>,
}

impl<'a> Chunk<'a> {
    pub(crate) fn of(tree: &'a Tree) -> Option<Self> {
        let root = tree.root()?;
        // A binary console chunk keeps its NBT after its other fields.
        let fields = if root.is_field() { root.children().last()? } else { root.get("Level").unwrap_or(root) };
        Some(Self { tree, root, fields })
    }

    /// The chunks in the file in which a split console save keeps a dimension's entities.
    pub(crate) fn all_in_entity_file(tree: &'a Tree) -> impl Iterator<Item = Self> {
        let entries = tree.root().into_iter().flat_map(Node::children).flat_map(Node::children);
        entries.map(move |entry| Self { tree, root: entry, fields: entry })
    }

    pub(super) fn has_level(self) -> bool {
        self.root.id != self.fields.id
    }

    pub(crate) fn data_version(self) -> Option<i32> {
        self.root.integer("DataVersion").map(|version| version as i32)
    }

    pub(crate) fn last_update(self) -> Option<i64> {
        self.fields.integer("LastUpdate")
    }

    fn lists(self, names: [&'static str; 2]) -> impl Iterator<Item = Node<'a>> {
        let lists = names.into_iter().filter_map(move |name| self.fields.get(name));
        lists.filter(|list| list.element_type() == Some(Tag::Compound))
    }

    /// The entities that it lists itself, without their riders and mounts.
    pub(crate) fn listed_entities(self) -> impl Iterator<Item = Entity<'a>> {
        self.lists(ENTITY_LISTS).flat_map(Node::children).map(Entity)
    }

    /// Every entity, riders and mounts included.
    pub(crate) fn entities(self) -> Vec<Entity<'a>> {
        entity::with_riders_and_mounts(self.listed_entities())
    }

    pub(crate) fn uuids(self) -> Vec<super::Uuid> {
        self.entities().into_iter().filter_map(Entity::uuid).collect()
    }

    pub(crate) fn block_entities(self) -> impl Iterator<Item = BlockEntity<'a>> {
        self.lists(BLOCK_ENTITY_LISTS).flat_map(Node::children).map(BlockEntity)
    }

    pub(crate) fn poi(self) -> impl Iterator<Item = Poi<'a>> {
        let sections = self.root.get("Data").unwrap_or(self.root).get("Sections");
        let sections = sections.filter(|sections| sections.tag() == Tag::Compound).into_iter().flat_map(Node::children);
        sections.flat_map(|section| section.elements("Records")).map(Poi)
    }

    /// `None` for a record that stores no blocks.
    pub(crate) fn terrain(self) -> Option<Terrain<'a>> {
        Terrain::of(self)
    }

    /// The block entities whose block is air. `corner` is the chunk's first block along x and z.
    pub(crate) fn block_entities_in_air(self, corner: [i32; 2]) -> Vec<BlockEntity<'a>> {
        let Some(terrain) = self.block_entities().next().and_then(|_| self.terrain()) else { return Vec::new() };
        let is_in_air = |own: &BlockEntity| {
            let block = own.place_in(corner).and_then(|place| terrain.block_at(place, false));
            !own.is_packed() && block.as_ref().is_some_and(Block::is_air)
        };
        self.block_entities().filter(is_in_air).collect()
    }

    /// Whether two saves hold the same blocks and block entities, byte for byte. A chunk near a player is saved again
    /// and again with new times, light and mobs, which says nothing of what was built or broken.
    pub(crate) fn has_same_builds(self, other: Chunk) -> bool {
        let [ours, theirs] = [self.terrain(), other.terrain()];
        ours.as_ref().map(Terrain::stored_blocks) == theirs.as_ref().map(Terrain::stored_blocks)
            && self
                .block_entities()
                .map(|own| own.0.payload_bytes())
                .eq(other.block_entities().map(|own| own.0.payload_bytes()))
    }

    /// Takes these entities out. Whoever rides one, or is ridden by one, stays.
    pub(crate) fn remove_entities(self, editor: &mut Editor, removed: &[Entity]) {
        let removed = entity::Removed::of(removed);
        for list in self.lists(ENTITY_LISTS).filter(|&list| removed.lie_in(list)) {
            let staying: Vec<_> = list.children().flat_map(|own| Entity(own).without(&removed)).collect();
            editor.set_compounds(list, &staying);
        }
    }

    /// Has the game work out light and height maps again. Before 1.14 it has no switch for that, and needs both.
    pub(super) fn reset_light(self, editor: &mut Editor) {
        if self.data_version() < Some(RELIGHTS) && self.fields.get("isLightOn").is_none() {
            return;
        }
        // Paper always writes `isLightOn` 0, and goes by its own version tag.
        for holder in [self.root, self.fields] {
            editor.delete_children(holder, &["isLightOn", "starlight.light_version"]);
        }
        for section in self.section_list().into_iter().flat_map(Node::children) {
            editor.delete_children(section, &["BlockLight", "SkyLight"]);
        }
        self.fields.elements("Heightmaps").for_each(|map| editor.delete(map));
    }

    pub(super) fn section_list(self) -> Option<Node<'a>> {
        self.fields.get("sections").or_else(|| self.fields.get("Sections"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::spelled_tree;

    #[test]
    fn a_new_save_is_no_new_build_but_a_block_or_a_stolen_item_is() {
        let chunk = |block: &str, item: &str, tick: u8| {
            spelled_tree(&format!(
                "{{LastUpdate:{tick},sections:[{{Y:0b,SkyLight:[B;{tick}b],block_states:{{palette:[{block}]}}}}],block_entities:[{{Items:[{item}]}}]}}"
            ))
        };
        let old = chunk("stone", "sword", 1);
        let later = [chunk("stone", "sword", 2), chunk("lava", "sword", 1), chunk("stone", "", 1)];
        let is_same = |new: Tree| Chunk::of(&old).unwrap().has_same_builds(Chunk::of(&new).unwrap());
        assert_eq!(later.map(is_same), [true, false, false]);
    }
}
