//! Finds blocks, entities, items and players by plain words.

use super::corner_of;
use super::people::Person;
use super::wanted::{Thing, Wanted};
use crate::Error;
use crate::analysis::{verify, visit};
use crate::game::terrain::block::{BlockFilter, Numbering};
use crate::game::terrain::cells::place_of;
use crate::game::{BlockEntity, Chunk, Entity, Item, Player, id, item};
use crate::model::area::Shape;
use crate::model::{Input, Layer, Registry, SkipReason, Skips};
use crate::nbt::{Node, Tree};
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
    /// How many items the stack holds.
    pub count: Option<i64>,
    /// What holds an item, the innermost first.
    pub holders: Vec<Named>,
    pub position: [i32; 3],
    /// The layer of the hit's chunk. `node` is the hit's tag in that chunk.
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
    pub skips: Skips,
    layer: Layer,
    /// The square of the latest hits and their count, batched because blocks come by the thousand.
    run: ([i32; 2], u32),
}

fn named(id: &str, name: Option<String>) -> Named {
    Named { id: id::in_full(id), name }
}

impl<'a> Finder<'a> {
    pub(crate) fn new(wanted: &'a Wanted, area: Option<Shape>, limit: usize) -> Self {
        let (hits, squares, skips) = Default::default();
        Self { wanted, area, limit, hits, total: 0, squares, skips, layer: Layer::BLOCK, run: ([0, 0], 0) }
    }

    pub(crate) fn search_region(&mut self, input: Input) -> Result<(), Error> {
        let mut region = verify::lay_out(input)?;
        let (wanted, numbering) = (self.wanted, Numbering::of(&region.input));
        let mut filter = BlockFilter::new(|block| wanted.is_block(block, &numbering));
        let skips = visit::verify_and_visit(&mut region, &mut |_, _| {}, &mut |region, record, tree| {
            let corner = corner_of(region, record).filter(|_| region.layout.geometry.is_flat());
            if let Some((corner, chunk)) = corner.zip(Chunk::of(tree)) {
                self.layer = record.content.as_ref().and_then(|content| content.layer).unwrap_or(record.layer);
                if wanted.covers(Thing::Block) {
                    self.search_blocks(chunk, corner, &mut filter, &numbering);
                }
                self.search_things(chunk, corner, &numbering.registry);
            }
        });
        self.skips.add_all(skips);
        self.end_run();
        Ok(())
    }

    /// Searches the file in which a split console save keeps a dimension's entities.
    pub(crate) fn search_entity_file(&mut self, tree: &Tree) {
        for chunk in Chunk::all_in_entity_file(tree) {
            self.search_things(chunk, [0, 0], &Registry::default());
        }
        self.end_run();
    }

    pub(crate) fn search_person(&mut self, person: &Person, player: Player, registry: &Registry) {
        let position = person.place.as_ref().map_or([0; 3], |place| place.position);
        let owner = named("player", Some(person.name.clone()));
        let is_known_by = |name: &String| self.wanted.is_caption("player", name);
        if self.wanted.covers(Thing::Player) && [&person.name].into_iter().chain(&person.uuid).any(is_known_by) {
            self.add(Thing::Player, position, Some(player.0), || owner.clone());
        }
        self.search_items(player.0, position, &|| owner.clone(), registry);
        self.search_entities(player.entities(), position, registry);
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

    fn search_blocks(&mut self, chunk: Chunk, corner: [i32; 2], filter: &mut BlockFilter, numbering: &Numbering) {
        // A block entity is taken out of this map when its block is a hit, so that it is not counted twice.
        let mut block_entities: HashMap<_, _> =
            chunk.block_entities().filter_map(|own| Some((own.place()?, own))).collect();
        if let Some(terrain) = chunk.terrain() {
            let by_block_entity = self.wanted.id.block_entities(chunk, numbering);
            let places = Vec::from_iter(by_block_entity.iter().filter_map(|own| own.place_in(corner)));
            let mut is_undecodable = false;
            for selected in terrain.select(filter, &places, numbering) {
                is_undecodable |= selected.is_none();
                for (selected, &cell) in
                    selected.iter().flat_map(|selected| selected.cells.iter().map(move |cell| (selected, cell)))
                {
                    let (position, block) =
                        (place_of(corner, selected.section.bottom(), cell), selected.blocks.at(cell));
                    let own = if block_entities.is_empty() { None } else { block_entities.remove(&position) };
                    let describe = || named(&numbering.label(block), own.and_then(BlockEntity::caption));
                    self.add(Thing::Block, position, own.map(|own| own.0), describe);
                }
            }
            if is_undecodable {
                self.skips.add(SkipReason::UnknownBlockForm);
            } else if self.wanted.id.may_be_unnamed(numbering) && terrain.has_unnamed_blocks(numbering) {
                self.skips.add(SkipReason::UnnamedBlocks);
            }
        }
        let rest = chunk.block_entities().filter(|_| self.wanted.reads_captions());
        for (position, own) in rest.filter_map(|own| block_entities.remove_entry(&own.place()?)) {
            if let Some(caption) = own.caption().filter(|caption| self.wanted.is_caption(&own.id(), caption)) {
                self.add(Thing::Block, position, Some(own.0), || named(&own.id(), Some(caption)));
            }
        }
    }

    fn search_things(&mut self, chunk: Chunk, [x, z]: [i32; 2], registry: &Registry) {
        for own in chunk.block_entities() {
            self.search_items(
                own.0,
                own.place().unwrap_or([x, 0, z]),
                &|| named(&own.id(), own.custom_name()),
                registry,
            );
        }
        self.search_entities(chunk.entities(), [x, 0, z], registry);
    }

    /// Searches entities. `fallback` is the place of one that has no position.
    fn search_entities(&mut self, entities: Vec<Entity>, fallback: [i32; 3], registry: &Registry) {
        for entity in entities {
            let (position, owner) = (entity.block().unwrap_or(fallback), || named(&entity.id(), entity.custom_name()));
            let is_so_named = || entity.custom_name().is_some_and(|name| self.wanted.is_caption(&entity.id(), &name));
            if self.wanted.covers(Thing::Entity) && (self.wanted.is_entity(entity) || is_so_named()) {
                self.add(Thing::Entity, position, Some(entity.0), owner);
            }
            self.search_items(entity.0, position, &owner, registry);
        }
    }

    fn search_items(&mut self, holder: Node, position: [i32; 3], owner: &dyn Fn() -> Named, registry: &Registry) {
        if !self.wanted.covers(Thing::Item) {
            return;
        }
        let describe = |item: Item| named(&item.id(registry).unwrap_or_default(), item.custom_name());
        item::for_each(holder, &mut |around, item| {
            let is_so_named = |id: &str| item.custom_name().is_some_and(|name| self.wanted.is_caption(id, &name));
            if !item.id(registry).is_some_and(|id| self.wanted.is_id(&id) || is_so_named(&id)) {
                return;
            }
            if let Some(hit) = self.add(Thing::Item, position, Some(item.0), || describe(item)) {
                let chest = around.first().unwrap_or(&item).is_in_ender_chest().then(|| named("ender_chest", None));
                hit.count = Some(item.count());
                hit.holders = around.iter().rev().copied().map(describe).chain(chest).chain([owner()]).collect();
            }
        });
    }
}
