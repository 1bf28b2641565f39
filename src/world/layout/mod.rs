//! Which files make up a world, judged by their paths. No other module knows where the game or a server puts a file.

pub(crate) mod bukkit;
pub(crate) mod catalog;
pub(crate) mod files;
pub(crate) mod paths;
pub(crate) mod placement;
pub(crate) mod world_folders;
