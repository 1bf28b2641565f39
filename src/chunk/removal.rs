//! Takes entities, block entities and blocks out of one chunk.

use super::blocks::{self, Section, cell_of, place_of};
use super::entities;
use crate::nbt::edit::{self, Patches};
use crate::nbt::{Node, Tag, Tree, uuid};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// A crash report gives the place at the crash, and the file that of the last save.
pub(crate) const CULPRIT_REACH: f64 = 8.0;
/// What a client accepts in one piece of NBT, and in one packet.
pub(crate) const CLIENT_LIMIT: usize = 2 << 20;
/// A block entity that sends less than this is not to blame for a chunk's size.
const HEAVY: usize = 16 << 10;
/// The contents of these stay on the server until a player opens them.
const CONTAINERS: [&str; 12] = [
    "chest",
    "barrel",
    "shulker_box",
    "hopper",
    "dispenser",
    "dropper",
    "furnace",
    "smoker",
    "brewing_stand",
    "crafter",
    "lectern",
    "bookshelf",
];

/// What to remove.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Quarry {
    /// Every entity of an id.
    Entity(String),
    /// Every block of an id, with its block entity. Before 1.13 the id is a number, or a block entity's.
    Block(String),
    /// The entities, blocks and block entities of a namespace.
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
    /// Those that make a chunk too large for a client, with their blocks.
    HeavyBlockEntities,
    /// By their numbers in the tree. A tag inside an element of a list stands for that element.
    Hits(Vec<u32>),
    /// By their numbers in the tree.
    Tags(Vec<u32>),
}

/// What narrows a removal.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    /// The chunk's first block along x and z.
    pub corner: [i32; 2],
    /// Whether a block's x and z lie in the area.
    pub is_inside: &'a dyn Fn([i32; 2]) -> bool,
    /// Named, tamed and leashed mobs go too.
    pub takes_cherished: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Haul {
    pub entities: usize,
    /// Named, tamed or leashed. They are not among `entities`, whether they were taken or not.
    pub cherished: usize,
    pub block_entities: usize,
    pub blocks: usize,
    pub tags: usize,
}

impl Haul {
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            entities: self.entities + other.entities,
            cherished: self.cherished + other.cherished,
            block_entities: self.block_entities + other.block_entities,
            blocks: self.blocks + other.blocks,
            tags: self.tags + other.tags,
        }
    }
}

/// An id in the form in which ids are compared: `EnderDragon`, `ender_dragon` and `minecraft:ender_dragon` are one.
fn plain_id(id: &str) -> String {
    id.trim().to_lowercase().trim_start_matches("minecraft:").replace('_', "")
}

/// Before 1.11, a mod's ids have a dot.
fn namespace_of(id: &str) -> Option<String> {
    id.split_once([':', '.']).map(|(namespace, _)| namespace.to_lowercase())
}

fn id_of(thing: Node) -> String {
    thing.get("id").and_then(Node::text).unwrap_or_default().into_owned()
}

pub(crate) fn has_id(thing: Node, id: &str) -> bool {
    plain_id(id) == plain_id(&id_of(thing))
}

impl Quarry {
    fn names(&self, id: &str) -> bool {
        match self {
            Self::Entity(wanted) | Self::Block(wanted) => plain_id(wanted) == plain_id(id),
            Self::Mod(wanted) => {
                namespace_of(id).is_some_and(|own| own == wanted.trim().trim_end_matches(':').to_lowercase())
            }
            _ => false,
        }
    }

    /// Whether it can lie only in a chunk that has entities.
    pub(crate) fn is_of_entities(&self) -> bool {
        matches!(self, Self::Entity(_) | Self::Uuids(_) | Self::Culprit { .. })
    }

    /// The entities that it means, cherished or not.
    pub(crate) fn entities<'a>(&self, tree: &'a Tree) -> Vec<Node<'a>> {
        let all = entities::all(tree).into_iter();
        match self {
            Self::Entity(_) | Self::Mod(_) => all.filter(|&entity| self.names(&id_of(entity))).collect(),
            Self::Uuids(wanted) => all
                .filter(|&entity| entities::uuid_of(entity).is_some_and(|uuid| wanted.contains(&uuid::spelled(uuid))))
                .collect(),
            Self::Culprit { id, near } => {
                let distance = |entity: Node| entities::distance(entity, *near);
                // Without an id, only the very place tells it from a bystander.
                let reach = if id.is_some() { CULPRIT_REACH } else { 0.1 };
                let alike = all.filter(|&entity| id.as_ref().is_none_or(|id| has_id(entity, id)));
                let close =
                    alike.filter_map(|entity| Some((distance(entity).filter(|&distance| distance <= reach)?, entity)));
                close.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, entity)| entity).into_iter().collect()
            }
            _ => Vec::new(),
        }
    }

    /// The block entities that it means by themselves, apart from those whose blocks it means.
    pub(crate) fn block_entities<'a>(&self, tree: &'a Tree, corner: [i32; 2]) -> Vec<Node<'a>> {
        let all = blocks::block_entities(tree).into_iter().flat_map(Node::children);
        // From 1.13 on, one block entity's id serves many blocks, such as every sign.
        let is_numeric =
            || blocks::sections(tree).is_none_or(|sections| sections.iter().all(|section| section.names().is_empty()));
        match self {
            Self::Block(_) if !is_numeric() => Vec::new(),
            Self::Block(_) | Self::Mod(_) => all.filter(|&own| self.names(&id_of(own))).collect(),
            Self::BlockEntityAt(place) => all.filter(|&own| place_of(own) == Some(*place)).collect(),
            Self::BlockEntitiesInAir => blocks::in_air(tree, corner),
            Self::HeavyBlockEntities => all.filter(|&own| bytes_sent(own) >= HEAVY).collect(),
            _ => Vec::new(),
        }
    }
}

/// About what a block entity adds to its chunk's packet.
pub(crate) fn bytes_sent(block_entity: Node) -> usize {
    let id = id_of(block_entity).to_lowercase();
    let is_vanilla = namespace_of(&id).is_none_or(|namespace| namespace == "minecraft");
    if is_vanilla && !CONTAINERS.iter().any(|name| id.ends_with(name)) { block_entity.range().len() } else { 0 }
}

/// A mob that someone named, tamed or leashed. Dropped items and arrows have owners too.
pub(crate) fn is_cherished(entity: Node) -> bool {
    let is_set = |name: &str| {
        entity
            .get(name)
            .is_some_and(|tag| tag.text().is_none_or(|text| !text.is_empty()) && tag.value().integer() != Some(0))
    };
    let is_mob = entity.get("Item").is_none() && entity.get("Health").is_some();
    let has_any = |names: &[&str]| names.iter().any(|name| is_set(name));
    (entity.get("Item").is_none() && has_any(&["CustomName", "Leash", "leash"]))
        || (is_mob && has_any(&["Owner", "OwnerUUID", "Tame"]))
}

/// A chunk after a removal. `plain` is `None` when it stays as it is.
pub(crate) struct Purged {
    pub plain: Option<Vec<u8>>,
    pub haul: Haul,
}

pub(crate) fn purge(tree: &Tree, quarry: &Quarry, limits: Limits) -> Result<Purged, String> {
    let (mut patches, mut haul) = (Patches::new(), Haul::default());
    match quarry {
        Quarry::Hits(nodes) => {
            delete_tags(nodes.iter().filter_map(|&id| tree.node(id)).map(holder_of).collect(), &mut patches, &mut haul)?
        }
        Quarry::Tags(nodes) => {
            delete_tags(nodes.iter().filter_map(|&id| tree.node(id)).collect(), &mut patches, &mut haul)?
        }
        _ => {
            take_entities(tree, quarry, limits, &mut patches, &mut haul);
            take_blocks(tree, quarry, limits, &mut patches, &mut haul)?;
        }
    }
    if patches.is_empty() {
        return Ok(Purged { plain: None, haul });
    }
    patches.sort_by_key(|(range, _)| (range.start, range.end));
    let mut plain = tree.bytes().to_vec();
    edit::apply(&mut plain, &patches)?;
    Ok(Purged { plain: Some(plain), haul })
}

fn take_entities(tree: &Tree, quarry: &Quarry, limits: Limits, patches: &mut Patches, haul: &mut Haul) {
    let is_in_area = |entity: &Node| {
        let block = entities::position_of(*entity).filter(|[x, _, z]| x.is_finite() && z.is_finite());
        (limits.is_inside)(block.map_or(limits.corner, |[x, _, z]| [x.floor() as i32, z.floor() as i32]))
    };
    let mut doomed = HashSet::new();
    for entity in quarry.entities(tree).into_iter().filter(is_in_area) {
        let is_cherished = is_cherished(entity);
        *if is_cherished { &mut haul.cherished } else { &mut haul.entities } += 1;
        doomed.extend((limits.takes_cherished || !is_cherished).then(|| entity.range().start));
    }
    if let Some(list) = entities::list_of(tree).filter(|_| !doomed.is_empty()) {
        patches.push((list.payload(), entities::thinned_list(list, &|entity| doomed.contains(&entity.range().start))));
    }
}

fn take_blocks(
    tree: &Tree,
    quarry: &Quarry,
    limits: Limits,
    patches: &mut Patches,
    haul: &mut Haul,
) -> Result<(), String> {
    if quarry.is_of_entities() {
        return Ok(());
    }
    let places = quarry.block_entities(tree, limits.corner).into_iter().filter_map(place_of);
    let mut emptied: BTreeSet<[i32; 3]> = BTreeSet::new();
    emptied.extend(places.filter(|&[x, _, z]| (limits.is_inside)([x, z])));
    let data_version = tree.root().and_then(|root| root.get("DataVersion")?.value().integer()).unwrap_or(0) as i32;
    match blocks::sections(tree) {
        Some(sections) => {
            for section in &sections {
                let (cleared, changes) = clear(section, quarry, limits, data_version, &mut emptied);
                haul.blocks += cleared;
                patches.extend(changes);
            }
        }
        None if emptied.is_empty() => {}
        None => return Err("Its blocks are kept in a way that Sectorscope does not write".into()),
    }
    if let Some(list) = blocks::block_entities(tree) {
        let stays = |own: &Node| place_of(*own).is_none_or(|place| !emptied.contains(&place));
        let staying: Vec<_> = list.children().filter(stays).map(|own| own.payload_bytes().to_vec()).collect();
        haul.block_entities = list.child_count() - staying.len();
        patches.extend((haul.block_entities > 0).then(|| (list.payload(), entities::as_list(&staying))));
    }
    patches.extend(blocks::fields(tree).filter(|_| haul.blocks > 0).into_iter().flat_map(leave_light_to_the_game));
    Ok(())
}

/// Clears the blocks that the quarry names and those at the `emptied` places, to which it adds the former.
fn clear(
    section: &Section,
    quarry: &Quarry,
    limits: Limits,
    data_version: i32,
    emptied: &mut BTreeSet<[i32; 3]>,
) -> (usize, Patches) {
    let is_here = |[x, y, z]: &&[i32; 3]| y >> 4 == section.y && [x & !15, z & !15] == limits.corner;
    let marked: HashSet<usize> = emptied.iter().filter(is_here).map(|&place| cell_of(place)).collect();
    let names = section.names();
    let may_be_named =
        (names.is_empty() && matches!(quarry, Quarry::Block(_))) || names.iter().any(|name| quarry.names(name));
    let Some(blocks) = (may_be_named || !marked.is_empty()).then(|| section.cells()).flatten() else {
        return (0, Vec::new());
    };
    let is_named: Vec<bool> = blocks.names.iter().map(|name| quarry.names(name)).collect();
    let mut cleared = Vec::new();
    for (cell, &entry) in blocks.cells.iter().enumerate() {
        let place = [
            limits.corner[0] + cell as i32 % 16,
            16 * section.y + cell as i32 / 256,
            limits.corner[1] + cell as i32 / 16 % 16,
        ];
        let is_wanted =
            marked.contains(&cell) || (is_named[usize::from(entry)] && (limits.is_inside)([place[0], place[2]]));
        if is_wanted && !blocks::is_air(blocks.name_at(cell)) {
            cleared.push(cell);
            emptied.insert(place);
        }
    }
    (cleared.len(), if cleared.is_empty() { Vec::new() } else { section.clearing(&blocks, &cleared, data_version) })
}

/// The game makes missing height maps anew, and lights a chunk that says it is unlit.
fn leave_light_to_the_game(fields: Node) -> Patches {
    let flags = ["isLightOn", "LightPopulated"].into_iter().filter_map(|name| fields.get(name));
    let unlit = flags.filter(|flag| flag.tag() == Tag::Byte).map(|flag| (flag.payload(), vec![0]));
    let maps = fields.get("Heightmaps").filter(|maps| maps.tag() == Tag::Compound);
    unlit.chain(maps.map(|maps| (maps.payload(), vec![0]))).collect()
}

/// The item, entity or other element of a list that a tag is part of.
fn holder_of(tag: Node) -> Node {
    let is_element =
        |node: &Node| node.tag() == Tag::Compound && node.parent().is_some_and(|parent| parent.tag() == Tag::List);
    std::iter::successors(Some(tag), |node| node.parent()).find(is_element).unwrap_or(tag)
}

fn delete_tags(mut tags: Vec<Node>, patches: &mut Patches, haul: &mut Haul) -> Result<(), String> {
    tags.sort_by_key(|tag| (tag.range().start, std::cmp::Reverse(tag.range().end)));
    let (mut end, mut counts) = (0, BTreeMap::new());
    for tag in tags {
        let parent = tag.parent().ok_or("The root cannot be deleted")?;
        // It lies inside one that goes already.
        if tag.range().start < end {
            continue;
        }
        if parent.name().is_some_and(|name| name.is("palette") || name.is("Palette")) {
            return Err(
                "Deleting an entry of a palette would shift every block. Remove the block by its id instead".into()
            );
        }
        end = tag.range().end;
        haul.tags += 1;
        patches.push((tag.range(), Vec::new()));
        if parent.tag() == Tag::List {
            *counts.entry(parent.payload().start + 1).or_insert(parent.child_count() as u32) -= 1;
        }
    }
    patches.extend(counts.into_iter().map(|(at, count)| (at..at + 4, count.to_be_bytes().to_vec())));
    Ok(())
}

/// What a chunk holds of each mod, by namespace.
pub(crate) fn count_mods(tree: &Tree, mods: &mut BTreeMap<String, Haul>) {
    let mut add = |id: &str, count: &dyn Fn(&mut Haul)| {
        if let Some(namespace) = namespace_of(id).filter(|namespace| namespace != "minecraft") {
            count(mods.entry(namespace).or_default());
        }
    };
    entities::all(tree).into_iter().for_each(|entity| add(&id_of(entity), &|haul| haul.entities += 1));
    for block_entity in blocks::block_entities(tree).into_iter().flat_map(Node::children) {
        add(&id_of(block_entity), &|haul| haul.block_entities += 1);
    }
    let is_modded = |section: &Section| section.names().iter().any(|name| !name.starts_with("minecraft:"));
    for blocks in blocks::sections(tree).into_iter().flatten().filter(is_modded).filter_map(|section| section.cells()) {
        let mut counts = vec![0; blocks.names.len()];
        blocks.cells.iter().for_each(|&entry| counts[usize::from(entry)] += 1);
        for (name, count) in blocks.names.iter().zip(counts).filter(|&(_, count)| count > 0) {
            add(name, &|haul| haul.blocks += count);
        }
    }
}
