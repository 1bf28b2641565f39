//! What the game stores, in every era. Only this module names a tag.

pub(crate) mod block_entity;
pub(crate) mod captions;
pub(crate) mod chunk;
pub(crate) mod console;
pub(crate) mod content;
pub(crate) mod entity;
pub(crate) mod generator;
pub(crate) mod id;
pub(crate) mod item;
pub(crate) mod level;
pub(crate) mod meaning;
pub(crate) mod mods;
pub(crate) mod new_files;
pub(crate) mod oversized;
mod palettes;
pub(crate) mod player;
pub(crate) mod poi;
pub(crate) mod release;
pub(crate) mod relocate;
pub(crate) mod removal;
pub(crate) mod schematic;
pub(crate) mod structure;
pub(crate) mod tally;
pub(crate) mod terrain;
pub(crate) mod version;
pub(crate) mod volume;

pub(crate) use block_entity::BlockEntity;
pub(crate) use chunk::Chunk;
pub(crate) use entity::{Entity, Uuid};
pub(crate) use id::Id;
pub(crate) use item::Item;
pub(crate) use level::Level;
pub(crate) use player::Player;

/// What a client accepts in one piece of NBT, and in one packet.
pub(crate) const CLIENT_LIMIT: usize = 2 << 20;

/// A tree for a test, from SNBT.
#[cfg(test)]
pub(crate) fn spelled_tree(text: &str) -> crate::nbt::Tree {
    crate::nbt::Tree::parse(crate::nbt::snbt::document(text).unwrap(), crate::nbt::Dialect::Java)
}
