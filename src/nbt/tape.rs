//! A tree as a flat list of nodes in byte order, each with its byte range.

use super::value::Text;
use super::walk::{Found, Visitor, walk};
use super::{Dialect, Problem, Tag, TreeFault, Value};
use crate::limits::MAX_TREE_NODES;
use std::borrow::Cow;
use std::ops::Range;

pub(crate) type NodeId = u32;

#[derive(Debug, Clone, Copy)]
struct Entry {
    tag: Tag,
    start: u32,
    payload: u32,
    end: u32,
    /// The root is its own parent.
    parent: NodeId,
    /// The first node after this one's descendants.
    after: NodeId,
    children: u32,
}

/// Decompressed bytes and their tags. After a fault it holds the tags before the fault.
#[derive(Debug, Clone)]
pub(crate) struct Tree {
    bytes: Vec<u8>,
    dialect: Dialect,
    entries: Vec<Entry>,
    open: Vec<NodeId>,
    pub fault: Option<TreeFault>,
}

struct Taping<'a> {
    entries: &'a mut Vec<Entry>,
    open: &'a mut Vec<NodeId>,
}

impl Visitor for Taping<'_> {
    const NUMBERS_IN_LISTS: bool = true;

    #[inline]
    fn tag(&mut self, found: &Found) -> Result<(), Problem> {
        if self.entries.len() >= MAX_TREE_NODES {
            return Err(Problem::TooManyTags);
        }
        let id = self.entries.len() as NodeId;
        let parent = self.open.last().copied();
        if let Some(parent) = parent {
            self.entries[parent as usize].children += 1;
        }
        let [start, payload, end] = [found.start, found.payload, found.end].map(|offset| offset as u32);
        let parent = parent.unwrap_or(0);
        self.entries.push(Entry { tag: found.tag, start, payload, end, parent, after: id + 1, children: 0 });
        if found.tag.is_container() {
            self.open.push(id);
        }
        Ok(())
    }

    fn close(&mut self, end: usize) {
        let after = self.entries.len() as NodeId;
        if let Some(id) = self.open.pop() {
            let entry = &mut self.entries[id as usize];
            (entry.end, entry.after) = (end as u32, after);
        }
    }
}

impl Tree {
    pub(crate) fn parse(bytes: Vec<u8>, dialect: Dialect) -> Self {
        let mut tree = Self { bytes, dialect, entries: Vec::new(), open: Vec::new(), fault: None };
        let mut taping = Taping { entries: &mut tree.entries, open: &mut tree.open };
        if let Err(fault) = walk(&tree.bytes, 0, dialect, &mut taping) {
            while !taping.open.is_empty() {
                taping.close(fault.offset);
            }
            tree.fault = Some(fault);
        }
        tree
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(crate) fn root(&self) -> Option<Node<'_>> {
        self.node(0)
    }

    pub(crate) fn node(&self, id: NodeId) -> Option<Node<'_>> {
        ((id as usize) < self.entries.len()).then_some(Node { tree: self, id })
    }

    /// The innermost tag that holds this byte.
    pub(crate) fn node_at(&self, offset: usize) -> Option<Node<'_>> {
        let started = self.entries.partition_point(|entry| entry.start as usize <= offset);
        let last = self.node(started.checked_sub(1)? as NodeId)?;
        last.lineage().find(|node| node.range().contains(&offset))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    tree: &'a Tree,
    pub id: NodeId,
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.id as usize]
    }

    pub(crate) fn tag(self) -> Tag {
        self.entry().tag
    }

    /// The whole tag: type, name and payload.
    pub(crate) fn range(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize
    }

    pub(crate) fn payload(self) -> Range<usize> {
        self.entry().payload as usize..self.entry().end as usize
    }

    /// `None` for a list element.
    pub(crate) fn name(self) -> Option<Text<'a>> {
        let Entry { start, payload, .. } = *self.entry();
        (start != payload).then(|| Text::read(&self.tree.bytes, start as usize + 1, self.tree.dialect))?
    }

    pub(crate) fn value(self) -> Value<'a> {
        Value::read(self.tag(), &self.tree.bytes, self.payload().start, self.tree.dialect)
    }

    pub(crate) fn parent(self) -> Option<Self> {
        (self.id != 0).then(|| Self { id: self.entry().parent, ..self })
    }

    /// This node, then each container around it up to the root.
    pub(crate) fn lineage(self) -> impl Iterator<Item = Self> + 'a {
        std::iter::successors(Some(self), |node| node.parent())
    }

    pub(crate) fn child_count(self) -> usize {
        self.entry().children as usize
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> + 'a {
        let inside = move |id| (id < self.entry().after).then_some(Self { id, ..self });
        std::iter::successors(inside(self.id + 1), move |child| inside(child.entry().after))
    }

    /// Of several children with one name the game keeps the last.
    pub(crate) fn get(self, name: &str) -> Option<Self> {
        let named = |child: &Self| child.name().is_some_and(|text| text.bytes == name.as_bytes());
        (self.tag() == Tag::Compound).then(|| self.children().filter(named).last())?
    }

    pub(crate) fn text(self) -> Option<Cow<'a, str>> {
        match self.value() {
            Value::Text(text) => Some(text.decoded()),
            _ => None,
        }
    }

    /// As the game's `/data` command spells it: `sections[3].block_states`.
    pub(crate) fn path(self) -> String {
        let mut steps: Vec<Self> = self.lineage().collect();
        steps.pop();
        let mut path = String::new();
        for node in steps.into_iter().rev() {
            let Some(name) = node.name().map(Text::visible) else {
                let siblings = node.parent().into_iter().flat_map(Self::children);
                path += &format!("[{}]", siblings.take_while(|sibling| sibling.id != node.id).count());
                continue;
            };
            if !path.is_empty() {
                path.push('.');
            }
            let plain = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || "_-+:".contains(c));
            path += &if plain { name } else { format!("\"{}\"", name.replace('"', "\\\"")) };
        }
        path
    }
}
