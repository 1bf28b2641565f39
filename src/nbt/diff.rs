//! The differences between two trees, as a tree of their own.

use super::{Node, Tag, Value};
use crate::words::count;
use serde::Serialize;
use std::collections::{HashMap, VecDeque};

/// More rows than this help nobody, and two unrelated chunks would give millions.
pub(crate) const MAX_ROWS: usize = 5000;

#[derive(Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Difference {
    pub depth: usize,
    pub name: String,
    /// Absent for an added tag. Both are absent for a container with differences inside.
    pub before: Option<String>,
    pub after: Option<String>,
}

type Pair<'a> = (String, Option<Node<'a>>, Option<Node<'a>>);

/// A field's value need not come from its own bytes, so fields are compared by value too.
fn is_same(old: Node, new: Node) -> bool {
    old.type_name() == new.type_name()
        && old.payload_bytes() == new.payload_bytes()
        && (!old.is_field() || old.preview() == new.preview())
}

fn shown(node: Node) -> String {
    if node.type_name() == "string" { format!("\"{}\"", node.preview()) } else { node.preview() }
}

fn by_name<'a>(old: Node<'a>, new: Node<'a>) -> Vec<Pair<'a>> {
    let name = |node: Node| node.name().map_or(String::new(), |name| name.visible());
    let mut unmatched: HashMap<String, Node> = new.children().map(|child| (name(child), child)).collect();
    let mut pairs: Vec<Pair> =
        old.children().map(|child| (name(child), Some(child), unmatched.remove(&name(child)))).collect();
    pairs.extend(
        new.children()
            .filter(|&child| unmatched.contains_key(&name(child)))
            .map(|child| (name(child), None, Some(child))),
    );
    pairs
}

/// Numbers in a list, such as a position, mean what their place says, so they all count as alike.
fn content(element: Node<'_>) -> Vec<&[u8]> {
    element.tag().width().map_or(vec![element.payload_bytes()], |_| Vec::new())
}

/// What tells an element from its siblings when its content changes.
fn identity(element: Node<'_>) -> Vec<&[u8]> {
    ["UUID", "UUIDMost", "Y", "Slot", "x", "y", "z", "Name"]
        .into_iter()
        .filter_map(|key| element.get(key))
        .map(Node::payload_bytes)
        .collect()
}

/// Elements that only moved are no difference. The rest are paired by identity, then in order.
fn by_content<'a>(old: Node<'a>, new: Node<'a>) -> Vec<Pair<'a>> {
    let mut olds: Vec<_> = old.children().enumerate().collect();
    let mut news: Vec<_> = new.children().enumerate().map(Some).collect();
    let mut pairs = Vec::new();
    for key in [content, identity] {
        let mut waiting: HashMap<_, VecDeque<usize>> = HashMap::new();
        news.iter()
            .flatten()
            .for_each(|&(position, element)| waiting.entry(key(element)).or_default().push_back(position));
        olds.retain(|&(_, element)| {
            let partner =
                waiting.get_mut(&key(element)).and_then(VecDeque::pop_front).and_then(|position| news[position].take());
            pairs.extend(partner.map(|(position, partner)| (position, Some(element), Some(partner))));
            partner.is_none()
        });
    }
    pairs.extend(olds.into_iter().map(|(position, element)| (position, Some(element), None)));
    pairs.extend(news.into_iter().flatten().map(|(position, element)| (position, None, Some(element))));
    pairs.sort_by_key(|&(position, ..)| position);
    pairs.into_iter().map(|(position, old, new)| (format!("[{position}]"), old, new)).collect()
}

/// At most [`MAX_ROWS`], in tree order. Empty when only the order of tags differs.
pub(crate) fn differences<'a>(old: Option<Node<'a>>, new: Option<Node<'a>>) -> Vec<Difference> {
    let mut rows: Vec<Difference> = Vec::new();
    let drop_empty_containers = |rows: &mut Vec<Difference>, depth| {
        while rows.pop_if(|row| row.depth >= depth && row.before.is_none() && row.after.is_none()).is_some() {}
    };
    let mut stack = vec![(0, ("root".to_owned(), old, new))];
    while let Some((depth, (name, old, new))) = stack.pop().filter(|_| rows.len() < MAX_ROWS) {
        drop_empty_containers(&mut rows, depth);
        let (mut before, mut after) = (old.map(shown), new.map(shown));
        match old.zip(new) {
            Some((old, new)) if is_same(old, new) => continue,
            Some((old, new)) if old.type_name() != new.type_name() => {
                [before, after] = [old, new].map(|node| Some(format!("{} {}", node.type_name(), shown(node))));
            }
            Some((old, new)) if old.tag().is_container() => {
                let pairs = if old.tag() == Tag::List { by_content(old, new) } else { by_name(old, new) };
                let differing = pairs
                    .into_iter()
                    .filter(|(_, old, new)| !old.zip(*new).is_some_and(|(old, new)| is_same(old, new)));
                stack.extend(
                    differing.take(MAX_ROWS).collect::<Vec<_>>().into_iter().rev().map(|pair| (depth + 1, pair)),
                );
                (before, after) = (None, None);
            }
            Some((old, new)) => {
                if let (Value::Array(old), Value::Array(new)) = (old.value(), new.value()) {
                    let changed = old.iter().zip(new.iter()).filter(|(old, new)| old != new).count();
                    after = after.map(|length| format!("{length}, with {}", count(changed, "change")));
                }
            }
            None => {}
        }
        rows.push(Difference { depth, name, before, after });
    }
    drop_empty_containers(&mut rows, 0);
    rows
}
