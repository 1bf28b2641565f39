//! Which files make up a world, judged by their paths.

pub(crate) mod catalog;
pub(crate) mod files;
pub(crate) mod placement;
