//! The items that an entity, a block entity or a player holds, however deep.

use super::{captions, id};
use crate::model::Registry;
use crate::nbt::{Node, Tag};

/// Tags whose items are not the holder's own: trades, what a spawner would make, patterns, and other entities.
const NOT_HELD: [&str; 13] = [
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
    "Passengers",
    "Riding",
    "RootVehicle",
];
/// Tags that hold an item even without a count, which the game leaves out when it is 1.
const ITEM_KEYS: [&str; 7] =
    ["Item", "item", "Items", "RecordItem", "Book", "minecraft:bundle_contents", "minecraft:charged_projectiles"];

/// A stack.
#[derive(Clone, Copy)]
pub(crate) struct Item<'a>(pub Node<'a>);

impl Item<'_> {
    /// The id without the game's own namespace. `None` for an empty slot. An unknown number stays a number.
    pub(crate) fn id(self, registry: &Registry) -> Option<String> {
        // From 26.1, a single item in a bundle may be only its id.
        let stored = if self.0.text().is_some() { self.0 } else { self.0.get("id")? };
        match stored.value().integer() {
            Some(number) => id::of_numbered_item(number as u16, self.0.integer("Damage").unwrap_or(0) as u16, registry),
            None => Some(id::clipped(&stored.text()?).to_owned()).filter(|id| id != "air" && !id.is_empty()),
        }
    }

    pub(crate) fn count(self) -> i64 {
        self.0.integer("count").or_else(|| self.0.integer("Count")).unwrap_or(1)
    }

    pub(crate) fn custom_name(self) -> Option<String> {
        captions::custom_name(self.0)
    }

    /// Whether it lies directly in a player's ender chest.
    pub(crate) fn is_in_ender_chest(self) -> bool {
        self.0.parent().is_some_and(|list| is_named(list, &[super::player::ENDER_CHEST]))
    }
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

/// Gives `found` each item inside `holder`, after the items around it, the outermost first.
pub(crate) fn for_each<'a>(holder: Node<'a>, found: &mut dyn FnMut(&[Item<'a>], Item<'a>)) {
    // Each open container's children, and how many items lie around them.
    let (mut open, mut around) = (vec![(holder.children(), 0)], Vec::new());
    while let Some((children, depth)) = open.last_mut() {
        let (Some(node), depth) = (children.next(), *depth) else {
            open.pop();
            continue;
        };
        let may_hold_items =
            node.tag() == Tag::Compound || matches!(node.element_type(), Some(Tag::Compound | Tag::List | Tag::String));
        if (!may_hold_items && node.tag() != Tag::String) || is_named(node, &NOT_HELD) {
            continue;
        }
        around.truncate(depth);
        if is_item(node) {
            found(&around, Item(node));
            around.push(Item(node));
        }
        open.extend(may_hold_items.then(|| (node.children(), around.len())));
    }
}
