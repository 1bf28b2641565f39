//! The things in a chunk of any edition, and the items that those hold, however deep.

use crate::nbt::{Node, Tag, Tree, Value};

/// These name items that nobody has: trades, what a spawner would make, and patterns.
const UNREAL: [&str; 12] = [
    "Offers",
    "SpawnData",
    "SpawnPotentials",
    "spawn_data",
    "normal_config",
    "ominous_config",
    "config",
    "shared_data",
    "minecraft:use_remainder",
    "hover_event",
    // These two are entities of their own.
    "Passengers",
    "Riding",
];
/// What lies under these is an item even without a count, which the game leaves out when it is 1.
const ITEM_KEYS: [&str; 7] =
    ["Item", "item", "Items", "RecordItem", "Book", "minecraft:bundle_contents", "minecraft:charged_projectiles"];

/// The compound that holds a chunk's lists. A binary console chunk keeps it after its fields.
pub(crate) fn fields(tree: &Tree) -> Option<Node<'_>> {
    let root = tree.root()?;
    if root.is_field() { root.children().last() } else { root.get("Level").or(Some(root)) }
}

fn listed<'a>(fields: Node<'a>, names: [&'static str; 2]) -> impl Iterator<Item = Node<'a>> {
    names.into_iter().filter_map(move |name| fields.get(name)).flat_map(Node::children)
}

pub(crate) fn block_entities(fields: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    listed(fields, ["block_entities", "TileEntities"])
}

/// With their passengers and, before 1.9, their mounts.
pub(crate) fn entities(fields: Node<'_>) -> Vec<Node<'_>> {
    let mut all: Vec<Node> = listed(fields, ["Entities", "entities"]).collect();
    let mut done = 0;
    while let Some(&entity) = all.get(done) {
        all.extend(entity.get("Passengers").into_iter().flat_map(Node::children).chain(entity.get("Riding")));
        done += 1;
    }
    all
}

/// The block in which an entity or a player stands.
pub(crate) fn block_of(entity: Node) -> Option<[i32; 3]> {
    let mut axes = entity.get("Pos")?.children().map(|axis| match axis.value() {
        Value::Double(value) if value.is_finite() => Some(value.floor() as i32),
        _ => None,
    });
    Some([axes.next()??, axes.next()??, axes.next()??])
}

fn is_named(node: Node, names: &[&str]) -> bool {
    node.name().is_some_and(|own| names.iter().any(|name| own.is(name)))
}

fn is_item(node: Node) -> bool {
    let list = node.parent().filter(|parent| parent.tag() == Tag::List);
    let is_under_item_key = || is_named(list.unwrap_or(node), &ITEM_KEYS);
    match node.tag() {
        Tag::String => list.is_some() && is_under_item_key(),
        Tag::Compound if node.get("id").is_some() => {
            let is_worn = node.parent().is_some_and(|parent| is_named(parent, &["equipment"]));
            is_worn || ["Count", "count", "Slot"].iter().any(|key| node.get(key).is_some()) || is_under_item_key()
        }
        _ => false,
    }
}

/// How many a stack has.
pub(crate) fn count_of(item: Node) -> i64 {
    item.get("count").or_else(|| item.get("Count")).and_then(|count| count.value().integer()).unwrap_or(1)
}

/// Gives `found` each item inside `owner`, after the items around it, the outermost first.
pub(crate) fn for_each_item<'a>(owner: Node<'a>, found: &mut dyn FnMut(&[Node<'a>], Node<'a>)) {
    // Each open container's children, and how many items lie around them.
    let (mut open, mut around) = (vec![(owner.children(), 0)], Vec::new());
    while let Some((children, depth)) = open.last_mut() {
        let (Some(node), depth) = (children.next(), *depth) else {
            open.pop();
            continue;
        };
        let may_hold_items =
            node.tag() == Tag::Compound || matches!(node.element_type(), Some(Tag::Compound | Tag::List | Tag::String));
        if (!may_hold_items && node.tag() != Tag::String) || is_named(node, &UNREAL) {
            continue;
        }
        around.truncate(depth);
        if is_item(node) {
            found(&around, node);
            around.push(node);
        }
        open.extend(may_hold_items.then(|| (node.children(), around.len())));
    }
}
