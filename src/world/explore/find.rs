//! Finds blocks, entities, items and players by plain words.

use super::people::Person;
use super::wanted::{Thing, Wanted};
use super::{block_at, corner_of};
use crate::Error;
use crate::analysis::{tour, verify};
use crate::chunk::blocks::place_of;
use crate::chunk::terrain::catalog::{AIR, Catalog, Kind};
use crate::chunk::terrain::cells::CELLS;
use crate::chunk::terrain::sections::Chunk;
use crate::chunk::{captions, holdings, ids};
use crate::model::{Input, Layer, Registry};
use crate::nbt::{Node, Tree};
use crate::world::area::Shape;
use std::collections::HashMap;

/// Hits are also counted in squares of this many blocks a side, for a map on which there are too many to pin.
pub(crate) const SQUARE: i32 = 64;

/// A thing by its id, and what a player called it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Named {
    /// In today's spelling, with its namespace.
    pub id: String,
    /// A custom name, a sign's words, a spawner's mob or a player's name.
    pub name: Option<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Hit {
    pub thing: Thing,
    pub named: Named,
    /// Of a stack of items.
    pub count: Option<i64>,
    /// What holds an item, the innermost first.
    pub holders: Vec<Named>,
    pub position: [i32; 3],
    /// The layer of its chunk, and its tag there.
    pub layer: Layer,
    pub node: Option<u32>,
}

/// The search of one file, and what it has found.
pub(crate) struct Finder<'a> {
    wanted: &'a Wanted,
    area: Option<Shape>,
    /// Hits past this many are only counted.
    limit: usize,
    pub hits: Vec<Hit>,
    pub total: u64,
    /// The hits in each square that has any, by its x and z.
    pub squares: HashMap<[i32; 2], u32>,
    /// Chunks that could not be searched, or not all of whose blocks.
    pub unread: usize,
    layer: Layer,
    /// The square of the last hits, and how many they are. Blocks come by the thousand.
    run: ([i32; 2], u32),
}

/// Which of a catalog's kinds are wanted, worked out once for each.
struct Blocks {
    catalog: Catalog,
    are_wanted: Vec<bool>,
}

impl Blocks {
    fn is_wanted(&mut self, kind: u16, wanted: &Wanted) -> bool {
        if usize::from(kind) >= self.are_wanted.len() {
            let has_number = |own: &Kind| own.number.is_some_and(|number| wanted.is_id(&number.id.to_string()));
            let matches = |own: &Kind| own.name.as_deref().is_some_and(|name| wanted.is_id(name)) || has_number(own);
            self.are_wanted.extend(self.catalog.kinds[self.are_wanted.len()..].iter().map(matches));
        }
        kind != AIR && self.are_wanted[usize::from(kind)]
    }
}

fn named(id: &str, name: Option<String>) -> Named {
    Named { id: ids::in_full(id), name }
}

fn caption_of(block_entity: Node) -> Option<String> {
    let spawned = || captions::spawned_id(block_entity).map(|id| ids::entity_id(&id).replace('_', " "));
    captions::custom_name(block_entity).or_else(|| captions::sign_text(block_entity)).or_else(spawned)
}

impl<'a> Finder<'a> {
    pub(crate) fn new(wanted: &'a Wanted, area: Option<Shape>, limit: usize) -> Self {
        let (hits, squares) = Default::default();
        Self { wanted, area, limit, hits, total: 0, squares, unread: 0, layer: Layer::BLOCK, run: ([0, 0], 0) }
    }

    pub(crate) fn search_region(&mut self, input: Input) -> Result<(), Error> {
        let mut region = verify::lay_out(input)?;
        let mut blocks = Blocks { catalog: Catalog::of(&region.input), are_wanted: Vec::new() };
        tour::verify_and_visit(&mut region, &mut |_, _| {}, &mut |region, record, tree| {
            let corner = corner_of(region, record).filter(|_| region.layout.geometry.is_flat());
            if let Some((corner, fields)) = corner.zip(holdings::fields(tree)) {
                self.layer = record.content.as_ref().and_then(|content| content.layer).unwrap_or(record.layer);
                self.search_blocks(tree, fields, corner, &mut blocks);
                self.search_things(fields, corner, &region.input.registry);
            }
        });
        let unread = region.layout.records.iter().filter(|record| !record.best().state.is_whole()).count();
        self.unread += unread.saturating_sub(tour::standing(&region).filter(|record| record.entry.is_none()).count());
        self.end_run();
        Ok(())
    }

    /// The file in which a split console save keeps a dimension's entities.
    pub(crate) fn search_herds(&mut self, tree: &Tree) {
        for fields in tree.root().into_iter().flat_map(Node::children).flat_map(Node::children) {
            self.search_things(fields, [0, 0], &Registry::default());
        }
        self.end_run();
    }

    pub(crate) fn search_person(&mut self, person: &Person, player: Node, registry: &Registry) {
        let position = person.place.as_ref().map_or([0; 3], |place| place.position);
        let owner = named("player", Some(person.name.clone()));
        let is_known_by = |name: &String| self.wanted.is_caption("player", name);
        if self.wanted.covers(Thing::Player) && [&person.name].into_iter().chain(&person.uuid).any(is_known_by) {
            self.add(Thing::Player, position, Some(player), || owner.clone());
        }
        self.search_items(player, position, &|| owner.clone(), registry);
        self.end_run();
    }

    fn end_run(&mut self) {
        let (square, count) = std::mem::take(&mut self.run);
        if count > 0 {
            let sum = self.squares.entry(square).or_default();
            *sum = sum.saturating_add(count);
        }
    }

    /// Counts a hit, and returns it if it is also listed.
    fn add(
        &mut self,
        thing: Thing,
        position: [i32; 3],
        tag: Option<Node>,
        named: impl FnOnce() -> Named,
    ) -> Option<&mut Hit> {
        if self.area.is_some_and(|area| !area.contains([position[0], position[2]])) {
            return None;
        }
        let square = [position[0], position[2]].map(|axis| axis.div_euclid(SQUARE));
        if square != self.run.0 {
            self.end_run();
        }
        (self.run, self.total) = ((square, self.run.1.saturating_add(1)), self.total + 1);
        if self.hits.len() >= self.limit {
            return None;
        }
        let (layer, node) = (self.layer, tag.map(|tag| tag.id));
        self.hits.push(Hit { thing, named: named(), count: None, holders: Vec::new(), position, layer, node });
        self.hits.last_mut()
    }

    fn search_blocks(&mut self, tree: &Tree, fields: Node, corner: [i32; 2], blocks: &mut Blocks) {
        if !self.wanted.covers(Thing::Block) {
            return;
        }
        // Each is taken out when its block is a hit, so that none counts twice.
        let mut block_entities: HashMap<_, _> =
            holdings::block_entities(fields).filter_map(|own| Some((place_of(own)?, own))).collect();
        if blocks.catalog.make_room() {
            blocks.are_wanted.clear();
        }
        let (chunk, mut is_undecodable) = (Chunk::of(tree), false);
        for (chunk, section) in chunk.iter().flat_map(|chunk| chunk.sections.iter().map(move |own| (chunk, own))) {
            let Some(mut cells) = chunk.open(section, &mut blocks.catalog) else {
                is_undecodable = true;
                continue;
            };
            let listed = cells.listed_kinds(&mut blocks.catalog);
            if listed.is_some_and(|kinds| !kinds.into_iter().any(|kind| blocks.is_wanted(kind, self.wanted))) {
                continue;
            }
            for cell in 0..CELLS {
                let kind = cells.at(cell, &mut blocks.catalog);
                if blocks.is_wanted(kind, self.wanted) {
                    let (position, kind) = (block_at(corner, section.bottom(), cell), blocks.catalog.kind(kind));
                    let tag = if block_entities.is_empty() { None } else { block_entities.remove(&position) };
                    let id =
                        || kind.name.clone().or(kind.number.map(|number| number.id.to_string())).unwrap_or_default();
                    self.add(Thing::Block, position, tag, || named(&id(), tag.and_then(caption_of)));
                }
            }
        }
        self.unread += usize::from(is_undecodable);
        let rest = holdings::block_entities(fields).filter(|_| self.wanted.reads_captions());
        for (position, own) in rest.filter_map(|own| block_entities.remove_entry(&place_of(own)?)) {
            let id = ids::block_entity_id(&ids::stored_id(own));
            if let Some(caption) = caption_of(own).filter(|caption| self.wanted.is_caption(&id, caption)) {
                self.add(Thing::Block, position, Some(own), || named(&id, Some(caption)));
            }
        }
    }

    fn search_things(&mut self, fields: Node, [x, z]: [i32; 2], registry: &Registry) {
        for own in holdings::block_entities(fields) {
            let owner = || named(&ids::block_entity_id(&ids::stored_id(own)), captions::custom_name(own));
            self.search_items(own, place_of(own).unwrap_or([x, 0, z]), &owner, registry);
        }
        for entity in holdings::entities(fields) {
            let (id, position) =
                (ids::entity_id(&ids::stored_id(entity)), holdings::block_of(entity).unwrap_or([x, 0, z]));
            let owner = || named(&id, captions::custom_name(entity));
            if self.wanted.covers(Thing::Entity) && self.is_wanted(&id, entity) {
                self.add(Thing::Entity, position, Some(entity), owner);
            }
            self.search_items(entity, position, &owner, registry);
        }
    }

    fn is_wanted(&self, id: &str, thing: Node) -> bool {
        self.wanted.is_id(id) || captions::custom_name(thing).is_some_and(|name| self.wanted.is_caption(id, &name))
    }

    fn search_items(&mut self, holder: Node, position: [i32; 3], owner: &dyn Fn() -> Named, registry: &Registry) {
        if !self.wanted.covers(Thing::Item) {
            return;
        }
        let describe =
            |item: Node| named(&ids::item_id(item, registry).unwrap_or_default(), captions::custom_name(item));
        holdings::for_each_item(holder, &mut |around, item| {
            let is_wanted = ids::item_id(item, registry).is_some_and(|id| self.is_wanted(&id, item));
            if let Some(hit) =
                is_wanted.then(|| self.add(Thing::Item, position, Some(item), || describe(item))).flatten()
            {
                let is_in_ender_chest = around
                    .first()
                    .unwrap_or(&item)
                    .parent()
                    .and_then(Node::name)
                    .is_some_and(|list| list.is("EnderItems"));
                let chest = is_in_ender_chest.then(|| named("ender_chest", None));
                hit.count = Some(holdings::count_of(item));
                hit.holders = around.iter().rev().copied().map(describe).chain(chest).chain([owner()]).collect();
            }
        });
    }
}
