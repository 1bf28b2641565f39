//! The structures that the game has generated, such as villages and strongholds.

use super::Chunk;
use crate::nbt::{Node, Tree};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(crate) struct Structure<'a>(Node<'a>);

impl<'a> Structure<'a> {
    /// `None` for the placeholder of a structure that does not start here.
    fn of(start: Node<'a>) -> Option<Self> {
        start.get("id")?.text().filter(|id| id != "INVALID").map(|_| Self(start))
    }

    /// The structures in a file such as `data/Village.dat`, before 1.13.
    pub(crate) fn all_in_file(tree: &'a Tree) -> impl Iterator<Item = Self> {
        let starts =
            tree.root().and_then(|root| root.get("data")).into_iter().flat_map(|data| data.elements("Features"));
        starts.filter(|start| start.integer("Valid") != Some(0)).filter_map(Self::of)
    }

    pub(crate) fn stored_id(self) -> Cow<'a, str> {
        super::id::stored(self.0)
    }

    /// The middle of its first piece, which is a village's well or a stronghold's stairs.
    pub(crate) fn place(self) -> Option<[i32; 3]> {
        let first = self.0.elements("Children").next().and_then(|piece| piece.get("BB"));
        let ends: [i32; 6] = first.or(self.0.get("BB"))?.ints()?;
        Some([0, 1, 2].map(|axis| ((i64::from(ends[axis]) + i64::from(ends[axis + 3])) >> 1) as i32))
    }
}

impl<'a> Chunk<'a> {
    pub(super) fn structure_data(self) -> Option<Node<'a>> {
        self.fields.get("structures").or_else(|| self.fields.get("Structures"))
    }

    /// The structures that start in this chunk.
    pub(crate) fn structures(self) -> impl Iterator<Item = Structure<'a>> {
        let starts =
            self.structure_data().into_iter().flat_map(|data| data.elements("starts").chain(data.elements("Starts")));
        starts.filter_map(Structure::of)
    }
}
