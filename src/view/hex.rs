//! Windows of bytes, each byte with the class that colours it.

use super::{Typed, Uint8Array, numbering};
use crate::analysis::space::{ByteKind, Extent};
use crate::bytes::clip;
use crate::formats::Region;
use crate::nbt::{Tag, Tree};
use serde::Serialize;
use tsify::Tsify;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(crate) struct HexWindow {
    bytes: Uint8Array,
    /// Indexes `classNames`.
    classes: Uint8Array,
    class_names: Vec<ByteClass>,
}

#[derive(Clone, Copy, Serialize, Tsify)]
#[serde(untagged)]
pub(crate) enum ByteClass {
    File(ByteKind),
    Tree(TreePart),
}

#[derive(Clone, Copy, Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TreePart {
    /// Type bytes, lengths and end tags.
    Structure,
    Name,
    Number,
    Text,
    Array,
    /// After the root, or after a fault.
    Unread,
}

/// The extent that holds a byte of the file.
#[derive(Serialize, Tsify)]
pub(crate) struct Located {
    start: usize,
    end: usize,
    kind: ByteKind,
    record: Option<usize>,
}

fn extent_at(extents: &[Extent], offset: usize) -> Option<&Extent> {
    extents.get(extents.partition_point(|extent| extent.range.end <= offset))
}

pub(crate) fn locate(region: &Region, extents: &[Extent], offset: usize) -> Option<Located> {
    let Extent { range, kind, owner } = extent_at(extents, offset)?.clone();
    let entry = || {
        region.layout.records.iter().position(|record| record.entry.is_some_and(|at| (at..at + 4).contains(&offset)))
    };
    Some(match entry().filter(|_| kind == ByteKind::Header) {
        Some(index) => {
            let start = region.layout.records[index].entry.unwrap_or(offset);
            Located { start, end: start + 4, kind, record: Some(index) }
        }
        None => Located {
            start: range.start,
            end: range.end,
            kind,
            record: owner.map(|id| numbering::number_of(region, id)),
        },
    })
}

pub(crate) fn of_file(bytes: &[u8], extents: &[Extent], start: usize, length: usize) -> HexWindow {
    let range = clip(start as u64, length as u64, bytes.len());
    HexWindow {
        classes: range.clone().map(|offset| extent_at(extents, offset).map_or(0, |extent| extent.kind as u8)).collect(),
        bytes: Typed(bytes[range].to_vec()),
        class_names: super::sectors::KINDS.map(ByteClass::File).to_vec(),
    }
}

pub(crate) fn of_tree(tree: &Tree, start: usize, length: usize) -> HexWindow {
    use TreePart::*;
    let range = clip(start as u64, length as u64, tree.bytes().len());
    HexWindow {
        classes: range.clone().map(|offset| part_at(tree, offset) as u8).collect(),
        bytes: Typed(tree.bytes()[range].to_vec()),
        class_names: [Structure, Name, Number, Text, Array, Unread].map(ByteClass::Tree).to_vec(),
    }
}

fn part_at(tree: &Tree, offset: usize) -> TreePart {
    let Some(node) = tree.node_at(offset) else { return TreePart::Unread };
    let Some(inside) = offset.checked_sub(node.payload().start) else {
        return if offset < node.range().start + 3 { TreePart::Structure } else { TreePart::Name };
    };
    match node.tag() {
        Tag::String if node.is_field() => TreePart::Text,
        Tag::ByteArray if node.is_field() => TreePart::Array,
        Tag::String if inside >= 2 => TreePart::Text,
        tag if tag.element().is_some() && inside >= 4 => TreePart::Array,
        tag if tag.width().is_some() => TreePart::Number,
        _ => TreePart::Structure,
    }
}
