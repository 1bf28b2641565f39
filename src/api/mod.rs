//! The crate's public types, and the public methods of [`crate::Region`].

pub(crate) mod plan;
mod region;
pub(crate) mod report;
pub(crate) mod world;
