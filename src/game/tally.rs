//! Counts of what chunks and players hold, by which two states of a world are compared.

use super::poi::Poi;
use super::terrain::block::{Block, Numbering};
use super::{BlockEntity, Chunk, Entity, Item, Player, id, item};
use crate::nbt::Node;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The kinds of thing that are counted, in the order in which they are listed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Category {
    Entity,
    Block,
    BlockEntity,
    Poi,
    Item,
}

/// Things of one id.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Sort {
    pub category: Category,
    /// The id as the file spells it. Before 1.13 a block's is `ID:DATA`, in numbers. An item's is in today's spelling.
    pub id: String,
    /// In today's spelling, without the game's own namespace.
    pub name: String,
}

/// How many there are of each sort.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "Vec<(Sort, u64)>", from = "Vec<(Sort, u64)>")]
pub(crate) struct Counts(pub BTreeMap<Sort, u64>);

impl From<Counts> for Vec<(Sort, u64)> {
    fn from(counts: Counts) -> Self {
        counts.0.into_iter().collect()
    }
}

impl From<Vec<(Sort, u64)>> for Counts {
    fn from(pairs: Vec<(Sort, u64)>) -> Self {
        let mut counts = Self::default();
        pairs.into_iter().for_each(|(sort, amount)| counts.add(sort, amount));
        counts
    }
}

impl Counts {
    pub(crate) fn add(&mut self, sort: Sort, amount: u64) {
        let sum = self.0.entry(sort).or_default();
        *sum = sum.saturating_add(amount);
    }

    pub(crate) fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|(sort, &amount)| self.add(sort.clone(), amount));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn of(&self, category: Category) -> impl Iterator<Item = (&Sort, u64)> {
        self.0.iter().filter(move |(sort, _)| sort.category == category).map(|(sort, &amount)| (sort, amount))
    }

    pub(crate) fn total(&self, category: Category) -> u64 {
        self.of(category).fold(0, |sum, (_, amount)| sum.saturating_add(amount))
    }
}

/// Like `Counts`, but tells entities apart by their UUIDs, and block entities and poi by their places.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Tally(BTreeMap<(Sort, u128), u64>);

fn identity_at(place: Option<[i32; 3]>) -> u128 {
    place.into_iter().flatten().fold(0, |identity, axis| identity << 32 | u128::from(axis as u32))
}

impl Tally {
    /// Counts everything in a chunk but its blocks, which are compared cell by cell.
    pub(crate) fn of_chunk(chunk: Chunk, numbering: &Numbering) -> Self {
        let mut tally = Self::default();
        chunk.entities().into_iter().for_each(|entity| tally.add_entity(entity, numbering));
        chunk.block_entities().for_each(|own| tally.add_block_entity(own, numbering));
        chunk.poi().for_each(|poi| tally.add_poi(poi));
        tally
    }

    pub(crate) fn of_player(player: Player, numbering: &Numbering) -> Self {
        let mut tally = Self::default();
        tally.add_items_in(player.0, numbering);
        player.entities().into_iter().for_each(|entity| tally.add_entity(entity, numbering));
        tally
    }

    fn add(&mut self, sort: Sort, identity: u128, amount: u64) {
        if amount > 0 {
            let sum = self.0.entry((sort, identity)).or_default();
            *sum = sum.saturating_add(amount);
        }
    }

    /// Counts an entity and its items, but not its riders or its mount.
    pub(crate) fn add_entity(&mut self, entity: Entity, numbering: &Numbering) {
        let sort = Sort { category: Category::Entity, id: entity.stored_id().into(), name: entity.id() };
        self.add(sort, entity.uuid().unwrap_or(0), 1);
        self.add_items_in(entity.0, numbering);
    }

    pub(crate) fn add_block_entity(&mut self, own: BlockEntity, numbering: &Numbering) {
        let sort = Sort { category: Category::BlockEntity, id: own.stored_id().into(), name: own.id() };
        self.add(sort, identity_at(own.place()), 1);
        self.add_items_in(own.0, numbering);
    }

    pub(crate) fn add_poi(&mut self, poi: Poi) {
        let stored = poi.stored_id();
        let sort = Sort { category: Category::Poi, name: id::clipped(&stored).into(), id: stored.into() };
        self.add(sort, identity_at(poi.place()), 1);
    }

    /// Air is not counted.
    pub(crate) fn add_blocks(&mut self, block: &Block, amount: u64, numbering: &Numbering) {
        if amount > 0 && !block.is_air() {
            let name = numbering.name(block).unwrap_or_else(|| block.stored_id());
            self.add(Sort { category: Category::Block, id: block.stored_id(), name }, 0, amount);
        }
    }

    /// Counts an item and the items in it.
    pub(crate) fn add_item(&mut self, item: Item, numbering: &Numbering) {
        self.add_stack(item, numbering);
        self.add_items_in(item.0, numbering);
    }

    fn add_stack(&mut self, item: Item, numbering: &Numbering) {
        if let Some(name) = item.id(&numbering.registry) {
            self.add(Sort { category: Category::Item, id: id::in_full(&name), name }, 0, item.count().max(0) as u64);
        }
    }

    fn add_items_in(&mut self, holder: Node, numbering: &Numbering) {
        item::for_each(holder, &mut |_, item| self.add_stack(item, numbering));
    }

    pub(crate) fn add_all(&mut self, other: Self) {
        other.0.into_iter().for_each(|((sort, identity), amount)| self.add(sort, identity, amount));
    }

    /// What this has and `other` lacks.
    pub(crate) fn minus(&self, other: &Self) -> Self {
        let left =
            self.0.iter().map(|(key, amount)| (key, amount.saturating_sub(other.0.get(key).copied().unwrap_or(0))));
        Self(left.filter(|&(_, amount)| amount > 0).map(|(key, amount)| (key.clone(), amount)).collect())
    }

    pub(crate) fn any_id(&self) -> Option<String> {
        self.0.keys().next().map(|(sort, _)| sort.id.clone())
    }

    pub(crate) fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        self.0.iter().for_each(|((sort, _), &amount)| counts.add(sort.clone(), amount));
        counts
    }
}
