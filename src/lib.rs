//! Inspects, verifies and repairs Minecraft and Godot Voxel region files, in memory.
//!
//! [`Region::open`] detects the format and checks every record. Damage is not an error: it is in
//! the [`Report`]. Every change is a [`Plan`], which says what it loses before it is applied, and
//! verifies what it writes. [`World`] checks a whole world, one file at a time.
//!
//! ```
//! use sectorscope::{Input, Layer, Region, RepairOptions};
//!
//! // One uncompressed chunk, whose header was wiped.
//! let chunk = b"\x0a\0\0\x03\0\x04xPos\0\0\0\x01\x03\0\x04zPos\0\0\0\x02\0";
//! let bytes = [&[0; 8192][..], &[0, 0, 0, 27, 3], chunk].concat();
//!
//! let region = Region::open(Input::new("region/r.0.0.mca", bytes))?;
//! assert_eq!(region.verdict(), "The header is blank.");
//! assert_eq!(region.report().findings[0].code, "blank-header");
//!
//! let plan = region.plan_repair(&RepairOptions::default())?;
//! assert_eq!(plan.steps(), ["Write a new header", "Put 1 chunk back in its place"]);
//! assert!(plan.losses().is_empty());
//!
//! let file = plan.apply()?.files.remove(0);
//! let repaired = Region::open(Input::new(file.path, file.bytes))?;
//! assert!(repaired.is_healthy());
//! assert_eq!(repaired.read(Layer::BLOCK, 1, 0, 2)?.as_deref(), Some(&chunk[..]));
//! # Ok::<(), sectorscope::Error>(())
//! ```
//!
//! The `cli` feature, on by default, builds the `sectorscope` program. `wasm` builds the page's
//! bindings, which are not a public interface.

#![warn(missing_docs)]
// Much of the crate serves only the page or the command line, and is unused without them.
#![cfg_attr(not(all(feature = "cli", feature = "wasm")), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod bytes;
mod change;
#[cfg(feature = "cli")]
mod cli;
mod codec;
mod error;
mod formats;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod game;
mod limits;
mod model;
mod nbt;
mod render;
#[cfg(any(feature = "wasm", test))]
mod sample;
mod text;
#[cfg(feature = "wasm")]
mod view;
#[cfg(feature = "wasm")]
mod wasm;
mod words;
mod world;

pub use analysis::space::{Efficiency, Space};
pub use api::plan::{Plan, RepairOptions};
pub use api::report::{Report, ReportFinding, ReportRecord};
pub use api::world::{UnreadFile, World, WorldFinding, WorldReport};
pub use change::write::{Output, OutputFile};
#[cfg(feature = "cli")]
pub use cli::run_command_line;
pub use codec::Codec;
pub use error::Error;
pub use formats::Region;
pub use model::{Format, Input, Layer, Severity};

#[cfg(test)]
extern crate self as sectorscope;
#[cfg(test)]
#[path = "../tests/internal/mod.rs"]
mod internal;
