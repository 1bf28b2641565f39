//! From paths and archives to regions and their side files.

pub(crate) mod catalog;
pub(crate) mod zip_writer;
