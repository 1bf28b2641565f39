//! The types in a tag, by path, for the text that is typed over it to keep.

use super::{Node, Tag};
use std::collections::HashMap;

/// One path. All elements of a list share theirs, because the text may add, drop and reorder them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Spot(usize);

#[derive(Default)]
pub(super) struct TypeTemplate {
    /// `None` where the tags at one path differ.
    tags: Vec<Option<Tag>>,
    /// Each child, by its parent and its name. A list element has no name.
    children: HashMap<(Spot, Option<Vec<u8>>), Spot>,
}

impl TypeTemplate {
    pub(super) const ROOT: Spot = Spot(0);

    pub(super) fn of(root: Node) -> Self {
        let mut template = Self { tags: vec![Some(root.tag())], children: HashMap::new() };
        let mut pending = vec![(root, Self::ROOT)];
        while let Some((node, parent)) = pending.pop() {
            for child in node.children() {
                let (name, next) = (child.name().map(|name| name.bytes.to_vec()), Spot(template.tags.len()));
                let spot = *template.children.entry((parent, name)).or_insert(next);
                match template.tags.get_mut(spot.0) {
                    Some(tag) => *tag = tag.filter(|&tag| tag == child.tag()),
                    None => template.tags.push(Some(child.tag())),
                }
                pending.extend(child.tag().is_container().then_some((child, spot)));
            }
        }
        template
    }

    pub(super) fn tag(&self, spot: Option<Spot>) -> Option<Tag> {
        *self.tags.get(spot?.0)?
    }

    pub(super) fn child(&self, parent: Option<Spot>, name: Option<&[u8]>) -> Option<Spot> {
        self.children.get(&(parent?, name.map(Vec::from))).copied()
    }
}
