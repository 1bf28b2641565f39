//! Behaviour through the public API, on files that the tests build themselves.

mod accounting;
mod anvil;
mod choices;
mod detection;
mod legibility;
mod mutations;
mod other_formats;
mod recovery;
mod repair;
mod rewrite;
mod sectorfile;
#[path = "../support/mod.rs"]
mod support;
mod worlds;
