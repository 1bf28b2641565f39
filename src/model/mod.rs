//! The one model that every format fills: slots, records and findings.

mod advice;
pub(crate) mod area;
mod code;
mod content;
pub(crate) mod dimension;
mod finding;
mod format;
mod geometry;
mod header;
mod input;
mod layout;
pub(crate) mod name;
pub(crate) mod omission;
pub(crate) mod raw_name;
mod record;
pub(crate) mod refusal;
mod registry;
pub(crate) mod save;
mod skips;

pub(crate) use advice::Topic;
pub(crate) use code::Code;
pub(crate) use content::{Content, Misfit, Paletted, Position};
pub use finding::Severity;
pub(crate) use finding::{Fault, Finding};
pub use format::Format;
pub(crate) use format::{Dates, Game};
pub(crate) use geometry::{Geometry, gaps};
pub(crate) use header::{HeaderRow, HeaderSection};
pub use input::Input;
pub(crate) use layout::{Bucket, Layout, Trust};
pub use record::Layer;
pub(crate) use record::{Annex, ChunkName, Home, Record, RecordId, Slot, State, Stream};
pub(crate) use refusal::Refusal;
pub(crate) use registry::Registry;
pub(crate) use save::Save;
pub(crate) use skips::{SkipReason, Skips};
