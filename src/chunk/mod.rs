//! What a chunk holds, in every era.

pub(crate) mod blocks;
pub(crate) mod builds;
pub(crate) mod captions;
pub(crate) mod console;
pub(crate) mod content;
pub(crate) mod entities;
pub(crate) mod holdings;
pub(crate) mod ids;
pub(crate) mod meaning;
pub(crate) mod oversized;
mod palettes;
pub(crate) mod release;
pub(crate) mod relocate;
pub(crate) mod removal;
pub(crate) mod schematic;
pub(crate) mod terrain;
pub(crate) mod version;
pub(crate) mod volume;
