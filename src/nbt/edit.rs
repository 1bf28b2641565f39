//! Edits as replacements of byte ranges, so that everything else stays byte for byte.

use super::literal::{Literal, string_of};
use super::{Node, Tag, Value, snbt};
use crate::nbt::Dialect;
use serde::Deserialize;
use std::collections::BTreeMap;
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
    if name.is_empty() {
        Err("Give the tag a name.".into())
    } else if taken {
        Err(format!("There is a tag named \"{name}\" here already."))
    } else {
        string_of(name.encode_utf16())
    }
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
    /// What to change in a tree to edit `node`, or its `element` if it is an array.
    pub(crate) fn patches(&self, node: Node, element: Option<usize>) -> Result<Patches, String> {
        if node.is_field() {
            return super::field_edit::patches(self, node, element);
        } else if !matches!(node.dialect(), Dialect::Java | Dialect::Console) {
            return Err("Only big-endian NBT with UTF-8 strings can be edited.".into());
        }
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

/// Gathers changes to the bytes of one Java tag. Every offset is that of the tree as it was.
pub(crate) struct Editor<'a> {
    start: usize,
    bytes: std::borrow::Cow<'a, [u8]>,
    patches: Patches,
    /// The new length of each list that loses elements, by the offset of that number.
    lengths: BTreeMap<usize, u32>,
    deleted: std::collections::HashSet<super::NodeId>,
}

impl<'a> Editor<'a> {
    pub(crate) fn of(tag: Node<'a>) -> Self {
        let (patches, lengths, deleted) = Default::default();
        Self { start: tag.range().start, bytes: tag.bytes().into(), patches, lengths, deleted }
    }

    /// For changes that keep the length.
    pub(crate) fn bytes_mut(&mut self, range: Range<usize>) -> &mut [u8] {
        &mut self.bytes.to_mut()[range.start - self.start..range.end - self.start]
    }

    /// A change inside a range that is replaced has no effect.
    pub(crate) fn replace(&mut self, range: Range<usize>, new: Vec<u8>) {
        self.patches.push((range, new));
    }

    /// One edit of the kind that a user makes.
    pub(crate) fn apply(&mut self, edit: Edit, tag: Node) -> Result<(), String> {
        self.patches.extend(edit.patches(tag, None)?);
        Ok(())
    }

    pub(crate) fn delete(&mut self, tag: Node) {
        if !self.deleted.insert(tag.id) {
            return;
        }
        self.replace(tag.range(), Vec::new());
        if let Some(list) = tag.parent().filter(|parent| parent.tag() == Tag::List) {
            *self.lengths.entry(list.payload().start + 1).or_insert(list.child_count() as u32) -= 1;
        }
    }

    pub(crate) fn delete_children(&mut self, compound: Node, names: &[&str]) {
        names.iter().filter_map(|name| compound.get(name)).for_each(|tag| self.delete(tag));
    }

    /// Adds a tag to the end of a compound.
    pub(crate) fn append(&mut self, compound: Node, tag: Tag, name: &str, payload: &[u8]) {
        let (end, name) = (compound.range().end - 1, super::mutf8::encode(name));
        self.replace(end..end, [&[tag as u8][..], &(name.len() as u16).to_be_bytes(), &name, payload].concat());
    }

    /// Gives a compound's child this value, whether it exists or not.
    pub(crate) fn set(&mut self, compound: Node, name: &str, snbt: &str) -> Result<(), String> {
        let (tag, payload) = snbt::parse(snbt)?;
        self.delete_children(compound, &[name]);
        self.append(compound, tag, name, &payload);
        Ok(())
    }

    /// Gives a list these compounds, by their payloads.
    pub(crate) fn set_compounds(&mut self, list: Node, compounds: &[Vec<u8>]) {
        // The game gives an empty list no type.
        let element = if compounds.is_empty() { 0 } else { Tag::Compound as u8 };
        let head = [&[element][..], &(compounds.len() as u32).to_be_bytes()].concat();
        self.replace(list.payload(), [head, compounds.concat()].concat());
    }

    /// Changes a tag for which [`super::uuid::of`] gives a UUID.
    pub(crate) fn set_uuid(&mut self, tag: Node, uuid: u128) {
        let (bytes, end) = (uuid.to_be_bytes(), tag.payload().end);
        match super::uuid::lower_half(tag) {
            Some(lower) => {
                self.replace(tag.payload(), bytes[..8].to_vec());
                self.replace(lower.payload(), bytes[8..].to_vec());
            }
            None if super::uuid::of(tag).is_some() => self.replace(end - bytes.len()..end, bytes.to_vec()),
            None => {}
        }
    }

    pub(crate) fn finish_if_changed(self) -> Option<Vec<u8>> {
        let is_changed = !self.patches.is_empty() || matches!(self.bytes, std::borrow::Cow::Owned(_));
        is_changed.then(|| self.finish())
    }

    /// The tag's new bytes, with its type and its name.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        self.patches.extend(self.lengths.iter().map(|(&at, length)| (at..at + 4, length.to_be_bytes().to_vec())));
        self.patches.sort_by_key(|(range, _)| (range.start, !range.is_empty(), std::cmp::Reverse(range.end)));
        let (mut result, mut copied) = (Vec::with_capacity(self.bytes.len()), self.start);
        for (range, new) in self.patches {
            if range.start >= copied {
                result.extend(&self.bytes[copied - self.start..range.start - self.start]);
                result.extend(new);
                copied = range.end;
            }
        }
        result.extend(&self.bytes[copied - self.start..]);
        result
    }
}
