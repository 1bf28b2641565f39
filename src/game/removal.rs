//! Takes entities, blocks, block entities and tags out of one chunk or one player.

use super::tally::Tally;
use super::terrain::Terrain;
use super::terrain::block::{BlockFilter, Numbering};
use super::terrain::cells::{CELLS, cell_of, place_of};
use super::{BlockEntity, Chunk, Entity, Id, Player, id, item, mods};
use crate::model::area::Shape;
use crate::model::{Refusal, SkipReason};
use crate::nbt::edit::Editor;
use crate::nbt::{Dialect, Node, Tag, Tree, uuid};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// How far, in blocks, a culprit may be from its reported place. It may have moved since the last save.
pub(crate) const CULPRIT_REACH: f64 = 8.0;
/// Reports round a location to two decimals.
pub(crate) const EXACT_REACH: f64 = 0.1;
/// A block entity that sends less than this is not to blame for a chunk's size.
const HEAVY: usize = 16 << 10;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum RemovalTarget {
    /// Every entity of an id.
    Entity(String),
    /// Every block of an id, with its block entity.
    Block(String),
    /// The entities, blocks, block entities and poi of a namespace.
    Mod(String),
    /// By the text of their UUIDs.
    Uuids(Vec<String>),
    /// The one entity that a crash report names.
    Culprit {
        id: Option<String>,
        near: [f64; 3],
    },
    /// One block entity, with its block.
    BlockEntityAt([i32; 3]),
    BlockEntitiesInAir,
    /// The block entities that make a chunk too large for a client, with their blocks.
    HeavyBlockEntities,
    /// Search hits, by node number. A tag inside an entity or a list element removes that entity or element.
    Hits(Vec<u32>),
    /// Exactly these tags, by node number.
    Tags(Vec<u32>),
    /// The whole record.
    Record,
}

impl RemovalTarget {
    /// Whether the target names only entities, so that chunks without any can be skipped.
    pub(crate) fn is_of_entities(&self) -> bool {
        matches!(self, Self::Entity(_) | Self::Uuids(_) | Self::Culprit { .. })
    }

    /// Whether the target may remove blocks, and with them their poi.
    pub(crate) fn is_of_blocks(&self) -> bool {
        matches!(self, Self::Block(_) | Self::Mod(_) | Self::BlockEntityAt(_) | Self::HeavyBlockEntities)
    }

    /// The mod's namespace, as it is compared.
    pub(crate) fn namespace(&self) -> Option<String> {
        if let Self::Mod(typed) = self { Some(id::typed_namespace(typed)) } else { None }
    }

    /// The entities that the target matches, protected or not.
    pub(crate) fn among<'a>(&self, mut entities: Vec<Entity<'a>>) -> Vec<Entity<'a>> {
        match self {
            Self::Entity(typed) => {
                let wanted = Id::typed(typed);
                entities.retain(|entity| wanted.is_entity(&entity.stored_id()));
            }
            Self::Mod(_) => {
                let wanted = self.namespace();
                entities.retain(|entity| id::namespace(&entity.stored_id()) == wanted);
            }
            Self::Uuids(wanted) => {
                let wanted: HashSet<_> = wanted.iter().filter_map(|text| uuid::parse(text)).collect();
                entities.retain(|entity| entity.uuid().is_some_and(|uuid| wanted.contains(&uuid)));
            }
            Self::Culprit { id, near } => {
                return Vec::from_iter(nearest(entities, id.as_deref().map(Id::typed), *near));
            }
            _ => entities.clear(),
        }
        entities
    }

    /// The block entities that the target matches directly, and not through their blocks.
    pub(crate) fn block_entities<'a>(
        &self,
        chunk: Chunk<'a>,
        corner: [i32; 2],
        numbering: &Numbering,
    ) -> Vec<BlockEntity<'a>> {
        let all = chunk.block_entities();
        match self {
            Self::Block(typed) => Id::typed(typed).block_entities(chunk, numbering),
            Self::Mod(_) => all.filter(|&own| mods::in_id_of(own, &numbering.registry) == self.namespace()).collect(),
            Self::BlockEntityAt(place) => all.filter(|own| own.place() == Some(*place)).collect(),
            Self::BlockEntitiesInAir => chunk.block_entities_in_air(corner),
            Self::HeavyBlockEntities => all.filter(|own| own.bytes_sent() >= HEAVY).collect(),
            _ => Vec::new(),
        }
    }

    fn block_filter<'f>(&self, numbering: &'f Numbering) -> BlockFilter<'f> {
        match (self, self.namespace()) {
            (Self::Block(typed), _) => {
                let wanted = Id::typed(typed);
                BlockFilter::new(move |block| wanted.is_block(block, numbering))
            }
            (_, wanted @ Some(_)) => BlockFilter::new(move |block| mods::of_block(block, numbering) == wanted),
            _ => BlockFilter::new(|_| false),
        }
    }
}

fn nearest(entities: Vec<Entity<'_>>, id: Option<Id>, near: [f64; 3]) -> Option<Entity<'_>> {
    // Without an id, only the very place tells it from a bystander.
    let reach = if id.is_some() { CULPRIT_REACH } else { EXACT_REACH };
    let alike = entities.into_iter().filter(|entity| id.as_ref().is_none_or(|id| id.is_entity(&entity.stored_id())));
    let close = alike.filter_map(|entity| Some((entity.distance(near).filter(|&distance| distance <= reach)?, entity)));
    close.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, entity)| entity)
}

/// The cells of one chunk that were turned to air, by the bottom of their section.
#[derive(Default)]
pub(crate) struct Cleared(BTreeMap<i32, Vec<bool>>);

impl Cleared {
    fn insert(&mut self, bottom: i32, cells: &[usize]) {
        let section = self.0.entry(bottom).or_insert_with(|| vec![false; CELLS]);
        cells.iter().for_each(|&cell| section[cell] = true);
    }

    fn contains(&self, place: [i32; 3]) -> bool {
        self.0.get(&(place[1] & !15)).is_some_and(|section| section[cell_of(place)])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

/// What removals took out of one tree, and what they left.
#[derive(Default)]
pub(crate) struct Removed {
    pub things: Tally,
    /// Tags that were deleted, whatever they held. They are not among `things`.
    pub tags: usize,
    pub cleared: Cleared,
    /// Named, tamed or leashed entities that the target means.
    pub protected_taken: usize,
    pub protected_kept: usize,
    /// Stacks of a removed mod, which stay where they are.
    pub items_left: usize,
    pub skipped: BTreeSet<SkipReason>,
}

/// One target, ready to be taken out of many trees. Each method returns the new bytes, if they differ.
pub(crate) struct Removal<'r> {
    target: &'r RemovalTarget,
    within: Option<Shape>,
    takes_protected: bool,
    numbering: &'r Numbering,
    blocks: BlockFilter<'r>,
}

impl<'r> Removal<'r> {
    pub(crate) fn new(
        target: &'r RemovalTarget,
        within: Option<Shape>,
        takes_protected: bool,
        numbering: &'r Numbering,
    ) -> Self {
        Self { target, within, takes_protected, numbering, blocks: target.block_filter(numbering) }
    }

    pub(crate) fn target(&self) -> &'r RemovalTarget {
        self.target
    }

    fn is_inside(&self, [x, _, z]: [i32; 3]) -> bool {
        self.within.is_none_or(|shape| shape.contains([x, z]))
    }

    /// Removes the target from a chunk whose first block is `corner`. A poi chunk must come after its terrain.
    pub(crate) fn take_from_chunk(
        &mut self,
        tree: &Tree,
        corner: [i32; 2],
        removed: &mut Removed,
    ) -> Result<Option<Vec<u8>>, Refusal> {
        let Some(chunk) = Chunk::of(tree) else { return Ok(None) };
        if let RemovalTarget::Hits(_) | RemovalTarget::Tags(_) = self.target {
            return self.take_tags(tree, removed);
        }
        let mut editor = Editor::of(chunk.root);
        let entities = self.choose(chunk.entities(), [corner[0], 0, corner[1]], removed);
        chunk.remove_entities(&mut editor, &entities);
        self.note_entities(&entities, removed);
        let mut gone: HashSet<u32> = entities.iter().map(|entity| entity.0.id).collect();
        if !self.target.is_of_entities() {
            gone.extend(self.take_blocks(chunk, corner, &mut editor, removed));
            self.take_poi(chunk, &mut editor, removed);
        }
        let holders = chunk.entities().into_iter().map(|own| own.0).chain(chunk.block_entities().map(|own| own.0));
        removed.items_left +=
            holders.filter(|holder| !gone.contains(&holder.id)).map(|holder| self.items_of_mod(holder)).sum::<usize>();
        Ok(editor.finish_if_changed())
    }

    /// Removes the target from what a player rides.
    pub(crate) fn take_from_player(&self, tree: &Tree, player: Player, removed: &mut Removed) -> Option<Vec<u8>> {
        removed.items_left += self.items_of_mod(player.0);
        let entities = self.choose(player.entities(), player.place().map_or([0; 3], |place| place.position), removed);
        let mut editor = Editor::of(tree.root()?);
        if !entities.is_empty() && !player.remove_entities(&mut editor, &entities) {
            removed.skipped.insert(SkipReason::SharedVehicle);
            return None;
        }
        self.note_entities(&entities, removed);
        editor.finish_if_changed()
    }

    fn items_of_mod(&self, holder: Node) -> usize {
        let (mut stacks, wanted @ Some(_)) = (0, self.target.namespace()) else { return 0 };
        item::for_each(holder, &mut |_, item| {
            stacks += usize::from(item.id(&self.numbering.registry).and_then(|id| id::namespace(&id)) == wanted);
        });
        stacks
    }

    /// The entities to remove. `fallback` is the place of one that has no position.
    fn choose<'a>(&self, entities: Vec<Entity<'a>>, fallback: [i32; 3], removed: &mut Removed) -> Vec<Entity<'a>> {
        let mut chosen = self.target.among(entities);
        chosen.retain(|entity| self.is_inside(entity.block().unwrap_or(fallback)));
        if !self.takes_protected {
            removed.protected_kept += chosen.extract_if(.., |entity| entity.is_protected()).count();
        }
        chosen
    }

    fn note_entities(&self, entities: &[Entity], removed: &mut Removed) {
        for &entity in entities {
            removed.things.add_entity(entity, self.numbering);
            removed.protected_taken += usize::from(entity.is_protected());
        }
    }

    /// Returns the block entities that go, by their numbers in the tree.
    fn take_blocks(&mut self, chunk: Chunk, corner: [i32; 2], editor: &mut Editor, removed: &mut Removed) -> Vec<u32> {
        let mut named = self.target.block_entities(chunk, corner, self.numbering);
        named.retain(|own| self.is_inside(own.place().unwrap_or([corner[0], 0, corner[1]])));
        if let Some(terrain) = chunk.terrain() {
            // A block entity stays with a block that cannot be read.
            let block_of = |own: &BlockEntity| {
                own.place_in(corner).map(|place| terrain.block_at(place, self.numbering.is_pocketmine))
            };
            named.retain(|own| !matches!(block_of(own), Some(None)));
            // A mod may give one of the game's own blocks a block entity, and the block is not the mod's.
            let is_the_games = |own: &&BlockEntity| {
                let name = block_of(own).flatten().and_then(|block| self.numbering.name(&block));
                matches!(self.target, RemovalTarget::Mod(_))
                    && name.is_some_and(|name| id::namespace(&name).is_none())
                    && !(terrain.is_numbered() && self.numbering.registry.blocks.is_empty())
            };
            let places =
                Vec::from_iter(named.iter().filter(|own| !is_the_games(own)).filter_map(|own| own.place_in(corner)));
            self.clear(&terrain, corner, &places, editor, removed);
            if !removed.cleared.is_empty() {
                chunk.reset_light(editor);
            }
        }
        let named: HashSet<u32> = named.iter().map(|own| own.0.id).collect();
        let goes = |own: &BlockEntity| {
            named.contains(&own.0.id) || own.place_in(corner).is_some_and(|place| removed.cleared.contains(place))
        };
        let going = Vec::from_iter(chunk.block_entities().filter(goes));
        for &own in &going {
            editor.delete(own.0);
            removed.things.add_block_entity(own, self.numbering);
        }
        going.iter().map(|own| own.0.id).collect()
    }

    fn clear(
        &mut self,
        terrain: &Terrain,
        corner: [i32; 2],
        places: &[[i32; 3]],
        editor: &mut Editor,
        removed: &mut Removed,
    ) {
        if !self.target.is_of_blocks() {
            return;
        }
        let (numbering, within) = (self.numbering, self.within);
        for selected in terrain.select(&mut self.blocks, places, numbering) {
            let Some(mut selected) = selected else {
                removed.skipped.insert(SkipReason::UnknownBlockForm);
                continue;
            };
            let (section, blocks, bottom) = (selected.section, &selected.blocks, selected.section.bottom());
            selected.cells.retain(|&cell| {
                let [x, _, z] = place_of(corner, bottom, cell);
                within.is_none_or(|shape| shape.contains([x, z]))
            });
            if selected.cells.is_empty() {
                continue;
            }
            if !terrain.clear(editor, section, blocks, &selected.cells, numbering.is_pocketmine) {
                removed.skipped.insert(SkipReason::UnknownBlockForm);
                continue;
            }
            removed.cleared.insert(bottom, &selected.cells);
            for (block, amount) in blocks.palette.iter().zip(blocks.counts(selected.cells)) {
                removed.things.add_blocks(block, amount, numbering);
            }
        }
        let may_be_unnamed = match self.target {
            RemovalTarget::Block(typed) => Id::typed(typed).may_be_unnamed(numbering),
            // Forge's table has every block of the mods that it knows.
            other => other.namespace().is_some_and(|name| !mods::is_in_table(&name, &numbering.registry)),
        };
        if may_be_unnamed && terrain.has_unnamed_blocks(numbering) {
            removed.skipped.insert(SkipReason::UnnamedBlocks);
        }
    }

    /// Removes the poi of cleared blocks or of the target mod. The game would keep a poi whose block is gone.
    fn take_poi(&self, chunk: Chunk, editor: &mut Editor, removed: &mut Removed) {
        let wanted = self.target.namespace();
        for poi in chunk.poi() {
            let is_of_the_mod = wanted.is_some() && id::namespace(&poi.stored_id()) == wanted;
            if poi
                .place()
                .is_some_and(|place| removed.cleared.contains(place) || (is_of_the_mod && self.is_inside(place)))
            {
                editor.delete(poi.0);
                removed.things.add_poi(poi);
            }
        }
    }

    /// Removes tags by node number. Entities go last and separately, so that their riders and mounts stay.
    pub(crate) fn take_tags(&self, tree: &Tree, removed: &mut Removed) -> Result<Option<Vec<u8>>, Refusal> {
        let (RemovalTarget::Hits(numbers) | RemovalTarget::Tags(numbers), Some(chunk)) = (self.target, Chunk::of(tree))
        else {
            return Ok(None);
        };
        let entities = chunk.entities();
        let ordinals: BTreeMap<u32, usize> = entities.iter().map(|entity| entity.0.id).zip(0..).collect();
        let is_holder = |tag: &Node| {
            let is_element = tag.tag() == Tag::Compound && tag.parent().is_some_and(|parent| parent.tag() == Tag::List);
            matches!(self.target, RemovalTarget::Hits(_)) && (is_element || ordinals.contains_key(&tag.id))
        };
        let tags = numbers.iter().filter_map(|&number| tree.node(number));
        let tags: BTreeMap<u32, Node> =
            tags.map(|tag| tag.lineage().find(is_holder).unwrap_or(tag)).map(|tag| (tag.id, tag)).collect();
        let (mut editor, mut chosen) = (Editor::of(chunk.root), Vec::new());
        for tag in tags.into_values() {
            match (ordinals.get(&tag.id), tag.parent()) {
                (Some(&ordinal), _) => chosen.push(ordinal),
                (None, None) => return Err(Refusal::RootDeleted),
                (None, Some(list)) if list.name().is_some_and(|name| name.is("palette") || name.is("Palette")) => {
                    return Err(Refusal::PaletteEntryDeleted);
                }
                (None, Some(_)) => editor.delete(tag),
            }
            removed.tags += 1;
        }
        let rest = Tree::parse(editor.finish(), Dialect::Java);
        let Some(chunk) = Chunk::of(&rest).filter(|_| removed.tags > 0) else { return Ok(None) };
        let (left, mut editor) = (chunk.entities(), Editor::of(chunk.root));
        if !chosen.is_empty() && left.len() != entities.len() {
            return Err(Refusal::EntitiesAndTheirList);
        }
        chunk.remove_entities(&mut editor, &Vec::from_iter(chosen.into_iter().map(|ordinal| left[ordinal])));
        Ok(Some(editor.finish()))
    }
}
