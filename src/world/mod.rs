//! From paths to worlds, dimensions, regions and players; areas in them; their backups; and their verdict.

pub(crate) mod area;
pub(crate) mod backup;
pub(crate) mod catalog;
pub(crate) mod checkup;
pub(crate) mod counterparts;
pub(crate) mod culprits;
pub(crate) mod dimension;
pub(crate) mod documents;
pub(crate) mod explore;
pub(crate) mod files;
pub(crate) mod inspection;
pub(crate) mod level;
pub(crate) mod locate;
pub(crate) mod logs;
pub(crate) mod oddities;
pub(crate) mod pairing;
pub(crate) mod placement;
pub(crate) mod selection;
pub(crate) mod troubles;
pub(crate) mod verdict;
