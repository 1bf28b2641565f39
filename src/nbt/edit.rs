//! Edits as replacements of byte ranges, so that everything else stays byte for byte.

use super::literal::{Literal, string_of};
use super::{Node, Tag, Value, snbt};
use serde::Deserialize;
use std::ops::Range;

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Edit {
    /// A number or a string as typed, keeping its type.
    Set {
        text: String,
    },
    /// Any value as SNBT. Numbers without a suffix keep their types.
    Replace {
        snbt: String,
    },
    Rename {
        name: String,
    },
    /// Appends to a compound, a list or an array. Only the first uses the name.
    Add {
        name: String,
        snbt: String,
    },
    Delete,
}

/// Ranges in rising order that do not overlap, with what replaces each.
pub(crate) type Patches = Vec<(Range<usize>, Vec<u8>)>;

pub(crate) fn apply(bytes: &mut Vec<u8>, patches: &[(Range<usize>, Vec<u8>)]) -> Result<(), String> {
    for (range, new) in patches.iter().rev() {
        bytes.get(range.clone()).ok_or("The edit does not fit the data.")?;
        bytes.splice(range.clone(), new.iter().copied());
    }
    Ok(())
}

/// The count of a list or an array, changed by one.
fn recount(node: Node, change: isize) -> (Range<usize>, Vec<u8>) {
    let (at, length) = match node.value() {
        Value::Array(array) => (node.payload().start, array.len()),
        _ => (node.payload().start + 1, node.child_count()),
    };
    (at..at + 4, (length.saturating_add_signed(change) as u32).to_be_bytes().to_vec())
}

fn unused_name(compound: Option<Node>, name: &str) -> Result<Vec<u8>, String> {
    let taken = compound.is_some_and(|compound| {
        compound.children().any(|child| child.name().is_some_and(|other| other.decoded() == name))
    });
    if taken { Err(format!("There is a tag named \"{name}\" here already.")) } else { string_of(name.encode_utf16()) }
}

fn typed(tag: Tag, text: &str) -> Result<Vec<u8>, String> {
    match tag {
        Tag::String => string_of(text.encode_utf16()),
        _ if tag.width().is_some() => {
            let literal = Some(Literal::of(text.trim())).filter(|literal| literal.tag == Some(tag));
            literal.unwrap_or(Literal::bare(text.trim())).bytes(tag)
        }
        _ => Err(format!("A {} is edited as SNBT.", tag.name())),
    }
}

fn same_type(list: Node, tag: Tag) -> Result<(), String> {
    match list.element_type() {
        Some(held) if held != tag => {
            Err(format!("This list holds the type {}, and the value has the type {}.", held.name(), tag.name()))
        }
        _ => Ok(()),
    }
}

impl Edit {
    /// What to change in a Java tree to edit `node`, or its `element` if it is an array.
    pub(crate) fn patches(&self, node: Node, element: Option<usize>) -> Result<Patches, String> {
        let (range, payload) = (node.range(), node.payload());
        let list = node.parent().filter(|parent| parent.tag() == Tag::List);
        if let (Some(index), Value::Array(array)) = (element, node.value()) {
            let start = payload.start + 4 + index * array.width();
            return match self {
                Self::Set { text } => Ok(vec![(start..start + array.width(), typed(array.element, text)?)]),
                Self::Delete => Ok(vec![recount(node, -1), (start..start + array.width(), Vec::new())]),
                _ => Err("An element of an array can only be changed or deleted.".into()),
            };
        }
        Ok(match self {
            Self::Set { text } => vec![(payload, typed(node.tag(), text)?)],
            Self::Replace { snbt } => match (snbt::parse_over(snbt, node)?, list) {
                ((tag, new), Some(list)) => same_type(list, tag).map(|()| vec![(payload, new)])?,
                ((tag, _), None) if node.parent().is_none() && tag != node.tag() => {
                    return Err(format!("The root must stay a {}.", node.tag().name()));
                }
                ((tag, new), None) => vec![(range.start..range.start + 1, vec![tag as u8]), (payload, new)],
            },
            Self::Rename { .. } if list.is_some() => return Err("An element of a list has no name.".into()),
            Self::Rename { name } => vec![(range.start + 1..payload.start, unused_name(node.parent(), name)?)],
            Self::Add { name, snbt } => match (node.tag(), node.tag().element()) {
                (Tag::Compound, _) => {
                    let (tag, new) = snbt::parse(snbt)?;
                    vec![(
                        range.end - 1..range.end - 1,
                        [vec![tag as u8], unused_name(Some(node), name)?, new].concat(),
                    )]
                }
                (Tag::List, _) => {
                    let (tag, new) = snbt::parse_element(snbt, node)?;
                    same_type(node, tag)?;
                    vec![
                        (payload.start..payload.start + 1, vec![tag as u8]),
                        recount(node, 1),
                        (range.end..range.end, new),
                    ]
                }
                (_, Some(element)) => vec![recount(node, 1), (range.end..range.end, typed(element, snbt)?)],
                (tag, None) => return Err(format!("Nothing can be added to a {}.", tag.name())),
            },
            Self::Delete if node.parent().is_none() => return Err("The root cannot be deleted.".into()),
            Self::Delete => list.map(|list| recount(list, -1)).into_iter().chain([(range, Vec::new())]).collect(),
        })
    }
}
