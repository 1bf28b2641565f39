//! From paths to worlds, dimensions, regions and side files.

pub(crate) mod catalog;
pub(crate) mod level;
pub(crate) mod locate;
pub(crate) mod pairing;
mod placement;
pub(crate) mod trim;
