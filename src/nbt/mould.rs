//! The types in a tag, by path, for the text that is typed over it to keep.

use super::{Node, Tag};
use std::collections::HashMap;

/// One path. All elements of a list share theirs, because the text may add, drop and reorder them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Spot(usize);

#[derive(Default)]
pub(super) struct Mould {
    /// `None` where the tags at one path differ.
    tags: Vec<Option<Tag>>,
    /// By the parent and the name. An element has none.
    children: HashMap<(Spot, Option<Vec<u8>>), Spot>,
}

impl Mould {
    pub(super) const ROOT: Spot = Spot(0);

    pub(super) fn of(root: Node) -> Self {
        let mut mould = Self { tags: vec![Some(root.tag())], children: HashMap::new() };
        let mut pending = vec![(root, Self::ROOT)];
        while let Some((node, parent)) = pending.pop() {
            for child in node.children() {
                let (name, next) = (child.name().map(|name| name.bytes.to_vec()), Spot(mould.tags.len()));
                let spot = *mould.children.entry((parent, name)).or_insert(next);
                match mould.tags.get_mut(spot.0) {
                    Some(tag) => *tag = tag.filter(|&tag| tag == child.tag()),
                    None => mould.tags.push(Some(child.tag())),
                }
                pending.extend(child.tag().is_container().then_some((child, spot)));
            }
        }
        mould
    }

    pub(super) fn tag(&self, spot: Option<Spot>) -> Option<Tag> {
        *self.tags.get(spot?.0)?
    }

    pub(super) fn child(&self, parent: Option<Spot>, name: Option<&[u8]>) -> Option<Spot> {
        self.children.get(&(parent?, name.map(Vec::from))).copied()
    }
}
