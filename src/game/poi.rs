//! A point of interest: the record by which villagers and bees find a bed, a bell or a hive.

use crate::nbt::Node;
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(crate) struct Poi<'a>(pub Node<'a>);

impl<'a> Poi<'a> {
    pub(crate) fn stored_id(self) -> Cow<'a, str> {
        self.0.get("type").and_then(Node::text).unwrap_or(Cow::Borrowed(super::id::UNKNOWN))
    }

    pub(crate) fn place(self) -> Option<[i32; 3]> {
        self.0.get("pos")?.ints()
    }
}
