//! The numbers that a Forge world gave to its mods' blocks, items and biomes before 1.13.

use std::collections::HashMap;

/// Ids by number. All are empty for a world without Forge.
#[derive(Debug, Default)]
pub(crate) struct Registry {
    pub blocks: HashMap<u32, String>,
    pub items: HashMap<u32, String>,
    pub biomes: HashMap<u32, String>,
    /// The id of each mod that the world was last played with.
    pub mods: Vec<String>,
}
