//! What a chunk holds, in every era.

pub(crate) mod oversized;
pub(crate) mod relocate;
pub(crate) mod version;
