//! The chunks of Legacy Console Edition.

pub(crate) mod blocks;
pub(crate) mod dimension;
pub(crate) mod payload;
