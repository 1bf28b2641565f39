//! A tree as the rows that are unfolded, so that the page can ask for any window of them.

use crate::game::meaning;
use crate::nbt::{Node, NodeId, Tree, Value, trail};
use crate::words::{count, number};
use serde::{Deserialize, Serialize};
use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;
use tsify::Tsify;

/// Array elements under one row. A huge array gets larger pages instead of millions of them.
fn page_size(elements: usize) -> usize {
    elements.isqrt().next_power_of_two().max(256)
}

const PREVIEW_ELEMENTS: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Part {
    /// The tag itself, with its position among its siblings.
    Tag(u32),
    /// Elements of an array, from this one.
    Page(u32),
    Element(u32),
}

#[derive(Clone, Copy)]
struct Row {
    node: NodeId,
    depth: u16,
    part: Part,
}

#[derive(Serialize, Tsify)]
pub(crate) struct TreeRow {
    depth: u16,
    name: String,
    /// The name is an index or a range, not text from the file.
    indexed: bool,
    #[serde(rename = "type")]
    kind: String,
    value: String,
    meaning: Option<String>,
    /// Absent on a leaf.
    open: Option<bool>,
    start: usize,
    end: usize,
}

#[derive(Serialize, Tsify)]
pub(crate) struct TreeState {
    rows: usize,
    size: usize,
    fault: Option<String>,
}

/// The selected row, with what is too long or too slow to give for every row.
#[derive(Serialize, Tsify)]
pub(crate) struct TagDetail {
    row: usize,
    parent: Option<usize>,
    path: String,
    #[serde(rename = "type")]
    kind: String,
    start: usize,
    end: usize,
    open: Option<bool>,
    node: u32,
    /// For an element of an array.
    element: Option<u32>,
    /// The row is a page of an array, which cannot be edited as a whole.
    page: bool,
    /// It is part of a structure that is not NBT, so only its value can be changed.
    field: bool,
    /// Absent for a list element.
    name: Option<String>,
    /// A number or a whole string, as it would be typed.
    value: Option<String>,
    /// A string with escapes for what is invisible.
    text: Option<String>,
    packed: bool,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TagOrder {
    Stored,
    Name,
    Weight,
}

pub(crate) struct Outline {
    pub tree: Tree,
    rows: Vec<Row>,
    order: TagOrder,
}

/// What is unfolded, in a form that still applies after an edit has moved every byte.
pub(crate) struct Folds {
    order: TagOrder,
    /// The number of each open row, by its parent's number and its own place under it. The root's parent is 0.
    open: HashMap<(usize, Part), usize>,
}

#[derive(Clone, Copy, Deserialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Seek {
    /// The innermost tag or array element that holds this byte.
    Byte(usize),
    Node(NodeId),
    /// As far down as one child holds a third or more of its parent.
    Heaviest,
    Deepest,
}

impl Outline {
    /// Unfolds the root, and below it any tag that wraps nearly everything, such as `Level`.
    pub(crate) fn new(tree: Tree) -> Self {
        let rows = tree.root().map(|root| Row { node: root.id, depth: 0, part: Part::Tag(0) }).into_iter().collect();
        let mut outline = Self { tree, rows, order: TagOrder::Stored };
        outline.set_open(0, true);
        let wraps =
            |row: &Row| outline.node(*row).and_then(Node::name).is_some_and(|name| name.is("Level") || name.is("Data"));
        if let Some(wrapper) = outline.rows.iter().rposition(wraps) {
            outline.set_open(wrapper, true);
        }
        outline
    }

    pub(crate) fn folds(&self) -> Folds {
        let (mut open, mut parents) = (HashMap::new(), vec![0]);
        for (index, row) in self.rows.iter().enumerate().filter(|&(index, _)| self.is_open(index)) {
            parents.truncate(usize::from(row.depth) + 1);
            open.insert((parents[parents.len() - 1], row.part), index + 1);
            parents.push(index + 1);
        }
        Folds { order: self.order, open }
    }

    pub(crate) fn with_folds(tree: Tree, folds: &Folds) -> Self {
        let mut outline = Self { tree, rows: Vec::new(), order: folds.order };
        outline.unfold(folds);
        outline
    }

    fn unfold(&mut self, folds: &Folds) {
        self.rows.clear();
        let mut waiting: Vec<_> =
            self.tree.root().map(|root| (0, Row { node: root.id, depth: 0, part: Part::Tag(0) })).into_iter().collect();
        while let Some((parent, row)) = waiting.pop() {
            self.rows.push(row);
            if let Some(&number) = folds.open.get(&(parent, row.part)) {
                waiting.extend(self.children(row).into_iter().rev().map(|child| (number, child)));
            }
        }
    }

    pub(crate) fn sort(&mut self, order: TagOrder) {
        if std::mem::replace(&mut self.order, order) != order {
            self.unfold(&self.folds());
        }
    }

    /// Unfolds down to a tag, and returns its row.
    pub(crate) fn seek(&mut self, seek: Seek) -> Option<usize> {
        let root = self.tree.root()?;
        let node = match seek {
            Seek::Byte(offset) => return self.reveal_byte(offset),
            Seek::Node(node) => node,
            Seek::Heaviest => {
                let heavy = |parent: &Node<'_>, child: &Node<'_>| {
                    parent.id == root.id || 3 * child.range().len() >= parent.range().len()
                };
                let descent = std::iter::successors(Some(root), |parent| {
                    parent.children().max_by_key(|child| child.range().len()).filter(|child| heavy(parent, child))
                });
                descent.last()?.id
            }
            Seek::Deepest => {
                let mut deepest = (0, root.id);
                trail::follow(root, |_, steps| deepest = deepest.max((steps.len(), steps[steps.len() - 1].0.id)));
                deepest.1
            }
        };
        self.reveal(node)
    }

    pub(crate) fn state(&self) -> TreeState {
        let fault = self.tree.fault.map(|fault| format!("The tree stops here: {fault}."));
        TreeState { rows: self.rows.len(), size: self.tree.bytes().len(), fault }
    }

    fn node(&self, row: Row) -> Option<Node<'_>> {
        self.tree.node(row.node)
    }

    fn is_open(&self, index: usize) -> bool {
        self.rows.get(index + 1).is_some_and(|next| next.depth > self.rows[index].depth)
    }

    /// The array elements that a row stands for.
    fn elements(&self, row: Row) -> Option<Range<usize>> {
        let Value::Array(array) = self.node(row)?.value() else { return None };
        Some(match row.part {
            Part::Tag(_) => 0..array.len(),
            Part::Page(first) => first as usize..array.len().min(first as usize + page_size(array.len())),
            Part::Element(index) => index as usize..index as usize + 1,
        })
    }

    fn children(&self, row: Row) -> Vec<Row> {
        let child = |node, part| Row { node, depth: row.depth + 1, part };
        match (self.elements(row), row.part) {
            (Some(_), Part::Element(_)) => Vec::new(),
            (Some(all), Part::Tag(_)) if all.len() > page_size(all.len()) => all
                .clone()
                .step_by(page_size(all.len()))
                .map(|first| child(row.node, Part::Page(first as u32)))
                .collect(),
            (Some(elements), _) => elements.map(|index| child(row.node, Part::Element(index as u32))).collect(),
            (None, _) => {
                let nodes = self.node(row).into_iter().flat_map(Node::children);
                let mut rows: Vec<Row> =
                    nodes.zip(0..).map(|(node, position)| child(node.id, Part::Tag(position))).collect();
                match self.order {
                    TagOrder::Stored => {}
                    TagOrder::Name => {
                        rows.sort_by_cached_key(|&row| Some(self.node(row)?.name()?.decoded().to_lowercase()))
                    }
                    TagOrder::Weight => rows.sort_by_cached_key(|&row| Reverse(self.range(row).len())),
                }
                rows
            }
        }
    }

    /// The rows below a row that belong to it.
    fn descendants(&self, index: usize) -> Range<usize> {
        let count = self.rows[index + 1..].iter().take_while(|row| row.depth > self.rows[index].depth).count();
        index + 1..index + 1 + count
    }

    pub(crate) fn set_open(&mut self, index: usize, open: bool) {
        if index < self.rows.len() && open != self.is_open(index) {
            let children = if open { self.children(self.rows[index]) } else { Vec::new() };
            self.rows.splice(self.descendants(index), children);
        }
    }

    fn range(&self, row: Row) -> Range<usize> {
        let Some(node) = self.node(row) else { return 0..0 };
        match (node.value(), self.elements(row), row.part) {
            (Value::Array(array), Some(elements), Part::Page(_) | Part::Element(_)) => {
                let first = node.payload().end - array.bytes.len();
                first + elements.start * array.width()..first + elements.end * array.width()
            }
            _ => node.range(),
        }
    }

    fn reveal_byte(&mut self, offset: usize) -> Option<usize> {
        let mut index = self.reveal(self.tree.node_at(offset)?.id)?;
        while self.elements(self.rows[index]).is_some() {
            let Some(child) =
                self.children(self.rows[index]).into_iter().find(|&child| self.range(child).contains(&offset))
            else {
                break;
            };
            self.set_open(index, true);
            index = self.descendants(index).find(|&below| self.rows[below].part == child.part)?;
        }
        Some(index)
    }

    fn reveal(&mut self, node: NodeId) -> Option<usize> {
        let lineage: Vec<NodeId> = self.tree.node(node)?.lineage().map(|node| node.id).collect();
        let mut index = 0;
        for &step in lineage.iter().rev().skip(1) {
            self.set_open(index, true);
            index += self.rows[index..].iter().position(|row| row.node == step)?;
        }
        Some(index)
    }

    pub(crate) fn rows(&self, start: usize, count: usize) -> Vec<TreeRow> {
        (start..self.rows.len()).take(count).filter_map(|index| self.describe(index)).collect()
    }

    fn describe(&self, index: usize) -> Option<TreeRow> {
        let row = *self.rows.get(index)?;
        let (node, elements, range) = (self.node(row)?, self.elements(row).unwrap_or_default(), self.range(row));
        let name = node.name().map(|name| name.visible());
        let indexed = name.is_none()
            || !matches!(row.part, Part::Tag(_))
            || name.as_deref() == Some("") && node.parent().is_none_or(Node::is_field);
        let name = match row.part {
            Part::Tag(_) if indexed && name.is_some() => "root".into(),
            Part::Tag(position) => name.unwrap_or_else(|| position.to_string()),
            Part::Page(_) => format!("{} … {}", number(elements.start), number(elements.end - 1)),
            Part::Element(index) => index.to_string(),
        };
        let (tag, value, children) = match (node.value(), row.part) {
            (Value::Array(array), Part::Element(index)) => {
                (array.element.name(), array.get(index as usize)?.to_string(), 0)
            }
            (Value::Array(array), _) => {
                let first: Vec<_> = elements
                    .clone()
                    .take(PREVIEW_ELEMENTS)
                    .filter_map(|index| array.get(index))
                    .map(|value| value.to_string())
                    .collect();
                let preview = match elements.len() {
                    0..=PREVIEW_ELEMENTS => format!("[{}]", first.join(", ")),
                    length => format!("{}: {}, …", count(length, "value"), first.join(", ")),
                };
                (node.type_name(), preview, elements.len())
            }
            _ => (node.type_name(), node.preview(), node.child_count()),
        };
        let open = (children > 0).then(|| self.is_open(index));
        Some(TreeRow {
            depth: row.depth,
            name,
            indexed,
            kind: tag.into(),
            value,
            meaning: matches!(row.part, Part::Tag(_)).then(|| meaning::of(node)).flatten(),
            open,
            start: range.start,
            end: range.end,
        })
    }

    pub(crate) fn detail(&self, index: usize) -> Option<TagDetail> {
        let TreeRow { kind, start, end, open, depth, value, .. } = self.describe(index)?;
        let node = self.node(self.rows[index])?;
        let path = match self.rows[index].part {
            Part::Element(element) => format!("{}[{element}]", node.path()),
            _ => node.path(),
        };
        let text = match node.value() {
            Value::Text(text) => Some(text.visible()),
            _ => None,
        };
        let parent = self.rows[..index].iter().rposition(|row| row.depth < depth);
        let part = self.rows[index].part;
        let element = if let Part::Element(element) = part { Some(element) } else { None };
        let value = match node.value() {
            // A text box would change control characters and lone surrogates, so such a string is edited as SNBT.
            Value::Text(whole) => text.clone().filter(|visible| *visible == whole.decoded()),
            _ => Some(value).filter(|_| element.is_some() || node.tag().width().is_some()),
        };
        let name = node.name().filter(|_| matches!(part, Part::Tag(_))).map(|name| name.decoded().into());
        let (page, packed) = (matches!(part, Part::Page(_)), meaning::is_packed(node));
        Some(TagDetail {
            row: index,
            parent,
            path,
            kind,
            start,
            end,
            open,
            node: node.id,
            element,
            page,
            field: node.is_field(),
            name,
            value,
            text,
            packed,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nbt::{Dialect, Writer};

    #[test]
    fn a_byte_in_a_long_array_unfolds_its_page_and_finds_its_element() {
        let values: Vec<i64> = (0..1000).map(|index| i64::MAX - index).collect();
        let bytes = Writer::root(|root| {
            root.int("before", 1).compound("outer", |outer| {
                outer.long_array("data", &values);
            });
        });
        let last_value = bytes.len() - 3;
        let mut outline = Outline::new(Tree::parse(bytes, Dialect::Java));
        assert_eq!(outline.state().rows, 3);
        let row = outline.reveal_byte(last_value).unwrap();
        assert_eq!(outline.detail(row).unwrap().path, "outer.data[999]");
        assert_eq!(outline.rows(row, 1)[0].value, (i64::MAX - 999).to_string());
        assert_eq!(outline.state().rows, 4 + 4 + (1000 - 768));
        outline.set_open(2, false);
        assert_eq!(outline.state().rows, 3);
    }
}
