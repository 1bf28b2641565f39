//! Inspects and verifies Minecraft region files, in memory.

#![warn(missing_docs)]
// Much of the crate serves only the page, and is unused without its feature.
#![cfg_attr(not(feature = "wasm"), allow(dead_code, unused_imports))]

mod analysis;
mod bytes;
mod codec;
mod error;
mod formats;
mod limits;
mod nbt;
mod region;
mod repair;
mod report;
#[cfg(any(feature = "wasm", test))]
mod sample;
mod terrain;
#[cfg(feature = "wasm")]
mod view;
mod volume;
#[cfg(feature = "wasm")]
mod wasm;
mod words;
mod world;

pub use analysis::space::{Efficiency, Space};
pub use codec::Codec;
pub use error::Error;
pub use formats::Format;
pub use region::{Input, Layer, Region, Severity};
pub use repair::{Output, OutputFile, Plan, RepairOptions};
pub use report::{Report, ReportFinding, ReportRecord};

#[cfg(test)]
extern crate self as sectorscope;
#[cfg(test)]
#[path = "../tests/internal/mod.rs"]
mod internal;
