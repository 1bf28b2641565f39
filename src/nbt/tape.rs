//! A tree as a flat list of nodes in byte order, each with its byte range.

use super::value::{Array, Text};
use super::walk::{Visitor, WalkedTag, walk};
use super::{Dialect, Problem, Tag, TreeFault, Value};
use crate::limits::{MAX_DEPTH, MAX_FIELDS, MAX_TREE_NODES};
use std::borrow::Cow;
use std::ops::Range;

pub(crate) type NodeId = u32;

/// A guess at the size of a chunk's tape, which spares growing it in steps.
const USUAL_BYTES_A_TAG: usize = 16;
const USUAL_TAGS: usize = 4096;
/// The bytes before a tag's name.
const TYPE_AND_LENGTH: usize = 3;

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

/// What a node is in a structure that is not NBT, and so does not describe itself.
#[derive(Debug, Clone)]
struct Label {
    node: NodeId,
    name: String,
    kind: &'static str,
    value: Field,
}

#[derive(Debug, Clone)]
pub(crate) enum Field {
    /// It has children, and this summary if that is not empty.
    Group(String),
    Integer(i64),
    Text(String),
    /// Little-endian elements, which are unsigned if so marked.
    Array(Tag, bool),
}

/// Decompressed bytes and their tags. After a fault it holds the tags before the fault.
#[derive(Debug, Clone)]
pub(crate) struct Tree {
    bytes: Vec<u8>,
    pub dialect: Dialect,
    entries: Vec<Entry>,
    /// In node order.
    labels: Vec<Label>,
    pub fault: Option<TreeFault>,
}

#[derive(Clone, Copy, Default)]
struct Open {
    node: NodeId,
    children: u32,
}

/// Builds a tree from NBT, from labelled fields, or from both.
pub(crate) struct Taping {
    entries: Vec<Entry>,
    labels: Vec<Label>,
    /// For each open container, what `innermost` was before it.
    open: Vec<Open>,
    innermost: Open,
    most_tags: usize,
}

impl Default for Taping {
    fn default() -> Self {
        let (entries, labels, open, innermost) = Default::default();
        Self { entries, labels, open, innermost, most_tags: MAX_TREE_NODES }
    }
}

impl Taping {
    /// Adds a field. A group stays open until [`Self::end`].
    pub(crate) fn field(
        &mut self,
        name: impl Into<String>,
        kind: &'static str,
        range: Range<usize>,
        value: Field,
    ) -> Result<(), TreeFault> {
        let tag = match value {
            Field::Group(_) => Tag::Compound,
            Field::Integer(_) => Tag::Long,
            Field::Text(_) => Tag::String,
            Field::Array(..) => Tag::ByteArray,
        };
        let (start, depth) = (range.start, self.open.len());
        if self.labels.len() >= MAX_FIELDS || depth >= MAX_DEPTH {
            return Err(if depth >= MAX_DEPTH { Problem::TooDeep } else { Problem::TooManyTags }.at(start));
        }
        let node = self.entries.len() as NodeId;
        self.tag(&WalkedTag { tag, name: &[], start, payload: start, end: range.end, count: 0, depth })
            .map_err(|problem| problem.at(start))?;
        self.labels.push(Label { node, name: name.into(), kind, value });
        Ok(())
    }

    pub(crate) fn begin(&mut self, name: impl Into<String>, kind: &'static str, start: usize) -> Result<(), TreeFault> {
        self.field(name, kind, start..start, Field::Group(String::new()))
    }

    pub(crate) fn end(&mut self, end: usize) {
        self.close(end);
    }

    /// Adds the named tag at `start`, and returns where it ends.
    pub(crate) fn nbt(&mut self, bytes: &[u8], start: usize, dialect: Dialect) -> Result<usize, TreeFault> {
        walk(bytes, start, dialect, self).map(|walked| walked.end)
    }

    pub(crate) fn finish(mut self, bytes: Vec<u8>, dialect: Dialect, fault: Option<TreeFault>) -> Tree {
        while !self.open.is_empty() {
            self.close(fault.map_or(bytes.len(), |fault| fault.offset.min(bytes.len())));
        }
        Tree { bytes, dialect, entries: self.entries, labels: self.labels, fault }
    }
}

impl Visitor for Taping {
    const NUMBERS_IN_LISTS: bool = true;

    #[inline(always)]
    fn tag(&mut self, found: &WalkedTag) -> Result<(), Problem> {
        if self.entries.len() >= self.most_tags {
            return Err(Problem::TooManyTags);
        }
        let (id, parent) = (self.entries.len() as NodeId, self.innermost.node);
        self.innermost.children += 1;
        let (start, payload, end) = (found.start as u32, found.payload as u32, found.end as u32);
        self.entries.push(Entry { tag: found.tag, start, payload, end, parent, after: id + 1, children: 0 });
        if found.tag.is_container() {
            self.open.push(std::mem::replace(&mut self.innermost, Open { node: id, children: 0 }));
        }
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, end: usize) {
        let after = self.entries.len() as NodeId;
        if let Some(outer) = self.open.pop() {
            let Open { node, children } = std::mem::replace(&mut self.innermost, outer);
            let entry = &mut self.entries[node as usize];
            (entry.end, entry.after, entry.children) = (end as u32, after, children);
        }
    }
}

impl Tree {
    pub(crate) fn parse(bytes: Vec<u8>, dialect: Dialect) -> Self {
        Self::parse_at_most(bytes, dialect, MAX_TREE_NODES)
    }

    pub(crate) fn parse_at_most(bytes: Vec<u8>, dialect: Dialect, most_tags: usize) -> Self {
        let mut taping = Taping { most_tags, ..Taping::default() };
        taping.entries.reserve((bytes.len() / USUAL_BYTES_A_TAG).min(USUAL_TAGS));
        let fault = taping.nbt(&bytes, 0, dialect).err();
        taping.finish(bytes, dialect, fault)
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
    #[inline]
    fn entry(self) -> &'a Entry {
        &self.tree.entries[self.id as usize]
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        self.entry().tag
    }

    #[inline]
    fn label(self) -> Option<&'a Label> {
        let labels = Some(&self.tree.labels).filter(|labels| !labels.is_empty())?;
        labels.binary_search_by_key(&self.id, |label| label.node).ok().map(|index| &labels[index])
    }

    /// Whether it is a field of another structure rather than an NBT tag.
    pub(crate) fn is_field(self) -> bool {
        self.label().is_some()
    }

    pub(crate) fn dialect(self) -> Dialect {
        self.tree.dialect
    }

    pub(crate) fn type_name(self) -> &'static str {
        self.label().map_or(self.tag().name(), |label| label.kind)
    }

    /// What a group of fields says of itself.
    pub(crate) fn summary(self) -> Option<&'a str> {
        match &self.label()?.value {
            Field::Group(summary) if !summary.is_empty() => Some(summary),
            _ => None,
        }
    }

    /// The whole tag: type, name and payload.
    pub(crate) fn range(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize
    }

    #[inline]
    pub(crate) fn payload(self) -> Range<usize> {
        self.entry().payload as usize..self.entry().end as usize
    }

    /// `None` for a list element.
    #[inline]
    pub(crate) fn name(self) -> Option<Text<'a>> {
        if let Some(label) = self.label() {
            return Some(Text::new(label.name.as_bytes(), Dialect::Console));
        }
        let Entry { start, payload, .. } = *self.entry();
        (start != payload).then(|| Text::read(&self.tree.bytes, start as usize + 1, self.tree.dialect))?
    }

    pub(crate) fn value(self) -> Value<'a> {
        match self.label().map(|label| &label.value) {
            None => Value::read(self.tag(), &self.tree.bytes, self.payload().start, self.tree.dialect),
            Some(Field::Group(_)) => Value::Container,
            Some(Field::Integer(value)) => Value::Integer(*value),
            Some(Field::Text(text)) => Value::Text(Text::new(text.as_bytes(), Dialect::Console)),
            Some(&Field::Array(element, unsigned)) => {
                Value::Array(Array::raw(element, &self.tree.bytes[self.range()], unsigned))
            }
        }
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
        let Tree { bytes, dialect, entries, labels, .. } = self.tree;
        let &Entry { tag: Tag::Compound, after, .. } = self.entry() else { return None };
        if !labels.is_empty() || *dialect == Dialect::Wide {
            return self.children().filter(|child| child.name().is_some_and(|text| text.is(name))).last();
        }
        // Drawing spends much of its time here, so plain NBT is compared in place.
        let (mut id, mut found, first_byte) = (self.id + 1, None, name.as_bytes().first());
        while id < after {
            let child = &entries[id as usize];
            let (start, end) = (child.start as usize + TYPE_AND_LENGTH, child.payload as usize);
            if start + name.len() == end
                && (name.is_empty() || bytes.get(start) == first_byte)
                && &bytes[start..end] == name.as_bytes()
            {
                found = Some(Self { id, ..self });
            }
            id = child.after;
        }
        found
    }

    /// The value of a child that is a whole number of any width.
    pub(crate) fn integer(self, name: &str) -> Option<i64> {
        self.get(name)?.value().integer()
    }

    /// The first values of an array, if it has that many.
    pub(crate) fn ints<const N: usize>(self) -> Option<[i32; N]> {
        let Value::Array(array) = self.value() else { return None };
        (array.len() >= N).then(|| std::array::from_fn(|at| array.get(at).unwrap_or(0) as i32))
    }

    /// The elements of a child, or none if there is no such child.
    pub(crate) fn elements(self, name: &str) -> impl Iterator<Item = Self> + use<'a> {
        self.get(name).into_iter().flat_map(Self::children)
    }

    pub(crate) fn text(self) -> Option<Cow<'a, str>> {
        match self.value() {
            Value::Text(text) => Some(text.decoded()),
            _ => None,
        }
    }

    pub(crate) fn bytes(self) -> &'a [u8] {
        self.tree.bytes.get(self.range()).unwrap_or_default()
    }

    pub(crate) fn payload_bytes(self) -> &'a [u8] {
        self.tree.bytes.get(self.payload()).unwrap_or_default()
    }

    /// The type of a list's elements, if it has any.
    pub(crate) fn element_type(self) -> Option<Tag> {
        self.children().next().filter(|_| self.tag() == Tag::List).map(Self::tag)
    }
}
