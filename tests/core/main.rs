//! Behaviour through the public API, on files that the tests build themselves.

mod anvil;
mod build;
mod detection;
mod mutations;
mod repair;
mod rewrite;
mod sectorfile;
