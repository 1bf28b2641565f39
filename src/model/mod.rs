//! The one model that every format fills: slots, records and findings.

mod advice;
mod code;
mod content;
mod finding;
mod format;
mod geometry;
mod header;
mod input;
mod layout;
pub(crate) mod name;
mod record;
mod registry;

pub(crate) use advice::Topic;
pub(crate) use code::Code;
pub(crate) use content::{Content, Misfit, Paletted, Position};
pub use finding::Severity;
pub(crate) use finding::{Fault, Finding};
pub use format::Format;
pub(crate) use geometry::{Geometry, gaps};
pub(crate) use header::{HeaderRow, HeaderSection};
pub use input::Input;
pub(crate) use layout::{Bucket, Layout, Trust};
pub use record::Layer;
pub(crate) use record::{Annex, Home, Record, RecordId, Slot, State, Stream};
pub(crate) use registry::Registry;
