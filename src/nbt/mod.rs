//! NBT: one walker without recursion, and what is built on it.

mod content;
pub(crate) mod diff;
pub(crate) mod edit;
pub(crate) mod export;
mod literal;
mod meaning;
pub(crate) mod mutf8;
mod query;
pub(crate) mod snbt;
mod tag;
mod tape;
pub(crate) mod trail;
mod value;
pub(crate) mod version;
mod walk;
mod writer;

pub(crate) use content::{Content, Position};
pub(crate) use export::Notation;
pub(crate) use query::Query;
pub(crate) use tag::Tag;
pub(crate) use tape::{Field, Node, NodeId, Taping, Tree};
pub(crate) use value::Value;
pub(crate) use walk::{Dialect, Problem, TreeFault, count_tags};
pub(crate) use writer::Writer;

#[cfg(test)]
mod tests;
