//! Behaviour through the public API, on files that the tests build themselves.

mod anvil;
mod detection;
mod mutations;
mod other_formats;
mod repair;
mod rewrite;
mod sectorfile;
#[path = "../support/mod.rs"]
mod support;
