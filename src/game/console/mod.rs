//! The chunks of Legacy Console Edition.

pub(crate) mod blocks;
pub(crate) mod payload;
