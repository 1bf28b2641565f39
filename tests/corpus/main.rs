//! Real files against their known answers. Needs `SECTORSCOPE_CORPUS`.

mod anvil;
mod damaged;
mod repairs;
mod rewrite;
mod sectorfile;
#[path = "../support/mod.rs"]
mod support;
