//! Old Paper servers moved the heaviest entities and block entities of a chunk to a file beside the
//! region. We call it the chunk's annex. The server appends its lists to the chunk's when it loads.

use super::chunk::{BLOCK_ENTITY_LISTS, Chunk, ENTITY_LISTS};
use crate::nbt::edit::{self, Patches};
use crate::nbt::{Dialect, Tag, Tree};

/// A list's element type and count.
const LIST_HEAD: usize = 5;

fn whole(tree: &Tree) -> Option<Chunk<'_>> {
    Chunk::of(tree).filter(|chunk| tree.fault.is_none() && chunk.fields.tag() == Tag::Compound)
}

/// The chunk as the server sees it. `None` when either is not what Paper writes.
pub(crate) fn merged(chunk: &[u8], annex: &[u8]) -> Option<Vec<u8>> {
    let [chunk, annex] = [chunk, annex].map(|bytes| Tree::parse(bytes.to_vec(), Dialect::Java));
    let (own, more) = (whole(&chunk)?, whole(&annex).filter(|annex| annex.has_level())?.fields);
    let (has_level, own) =
        (own.has_level(), Some(own.fields).filter(|fields| own.has_level() || fields.get("xPos").is_some())?);
    let mut patches = Patches::new();
    for [old_name, new_name] in [ENTITY_LISTS, BLOCK_ENTITY_LISTS] {
        let Some(added) = more.get(old_name).filter(|list| list.element_type() == Some(Tag::Compound)) else {
            continue;
        };
        let name = if has_level { old_name } else { new_name };
        let Some(list) = own.get(name) else {
            let end = own.range().end - 1;
            let head = [&[Tag::List as u8, 0, name.len() as u8][..], name.as_bytes()].concat();
            patches.push((end..end, [&head, added.payload_bytes()].concat()));
            continue;
        };
        if list.tag() != Tag::List || list.element_type().is_some_and(|element| element != Tag::Compound) {
            return None;
        }
        let count = (list.child_count() + added.child_count()) as u32;
        let [old, new] = [list, added].map(|list| &list.payload_bytes()[LIST_HEAD..]);
        patches.push((list.payload(), [&[Tag::Compound as u8][..], &count.to_be_bytes(), old, new].concat()));
    }
    patches.sort_by_key(|(range, _)| range.start);
    let mut bytes = chunk.bytes().to_vec();
    edit::apply(&mut bytes, &patches).ok().map(|()| bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nbt::snbt;

    fn plain(text: &str) -> Vec<u8> {
        [vec![10, 0, 0], snbt::parse(text).unwrap().1].concat()
    }

    #[test]
    fn a_chunk_without_level_takes_the_lists_under_their_newer_names() {
        let annex = plain("{Level:{TileEntities:[{id:b}],Entities:[{id:c}]}}");
        let expected = plain("{xPos:1,block_entities:[{id:a},{id:b}],entities:[{id:c}]}");
        assert_eq!(merged(&plain("{xPos:1,block_entities:[{id:a}]}"), &annex), Some(expected));
    }
}
