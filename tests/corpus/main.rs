//! Real files against their known answers. Needs `SECTORSCOPE_CORPUS`.

mod anvil;
mod damaged;
mod files;
mod rewrite;
mod sectorfile;
