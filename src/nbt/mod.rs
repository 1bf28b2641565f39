//! NBT: one walker without recursion, and what is built on it.

pub(crate) mod diff;
pub(crate) mod edit;
pub(crate) mod export;
mod field_edit;
mod literal;
pub(crate) mod mutf8;
mod preview;
mod query;
pub(crate) mod snbt;
mod tag;
mod tape;
mod template;
pub(crate) mod trail;
pub(crate) mod uuid;
mod value;
mod walk;
mod writer;

pub(crate) use export::Notation;
pub(crate) use query::Query;
pub(crate) use tag::Tag;
pub(crate) use tape::{Field, Node, NodeId, Taping, Tree};
pub(crate) use value::{Array, Text, Value};
pub(crate) use walk::{Dialect, Problem, TreeFault, Visitor, Walked, WalkedTag, check, count_tags, walk};
pub(crate) use writer::Writer;

#[cfg(test)]
mod tests;
