//! The data that a chest, a sign or a machine keeps beside its block.

use super::{captions, id};
use crate::nbt::Node;
use std::borrow::Cow;

/// Block entities whose contents are not sent to a client until a player opens them.
const CONTAINERS: &str =
    "chest barrel shulker_box hopper dispenser dropper furnace smoker brewing_stand crafter lectern bookshelf";

#[derive(Clone, Copy)]
pub(crate) struct BlockEntity<'a>(pub Node<'a>);

impl<'a> BlockEntity<'a> {
    /// The id as the file spells it.
    pub(crate) fn stored_id(self) -> Cow<'a, str> {
        id::stored(self.0)
    }

    /// The id in today's spelling, without the game's own namespace.
    pub(crate) fn id(self) -> String {
        id::of_block_entity(&self.stored_id())
    }

    /// The x, y and z of its block.
    pub(crate) fn place(self) -> Option<[i32; 3]> {
        let axis = |name| Some(self.0.integer(name)? as i32);
        Some([axis("x")?, axis("y")?, axis("z")?])
    }

    /// Its place, if that lies in the chunk whose first block is `corner`.
    pub(crate) fn place_in(self, corner: [i32; 2]) -> Option<[i32; 3]> {
        self.place().filter(|[x, _, z]| [x & !15, z & !15] == corner)
    }

    /// Whether this is only a placeholder for a block entity that the game has yet to create.
    pub(super) fn is_packed(self) -> bool {
        self.0.integer("keepPacked") == Some(1)
    }

    pub(crate) fn custom_name(self) -> Option<String> {
        captions::custom_name(self.0)
    }

    pub(crate) fn sign_text(self) -> Option<String> {
        captions::sign_text(self.0)
    }

    /// Its name, the words on it, or the mob that it spawns.
    pub(crate) fn caption(self) -> Option<String> {
        let spawned = || captions::spawned_id(self.0).map(|stored| id::of_entity(&stored).replace('_', " "));
        self.custom_name().or_else(|| self.sign_text()).or_else(spawned)
    }

    pub(crate) fn holds_items(self) -> bool {
        self.0.elements("Items").next().is_some()
    }

    /// The game generated it, and nobody has opened it yet.
    pub(crate) fn has_loot_table(self) -> bool {
        self.0.get("LootTable").is_some()
    }

    /// Roughly how many bytes the block entity adds to its chunk's packet.
    pub(crate) fn bytes_sent(self) -> usize {
        let id = self.id();
        let is_sent = id::namespace(&id).is_none() && !CONTAINERS.split(' ').any(|name| id.ends_with(name));
        if is_sent { self.0.range().len() } else { 0 }
    }
}
