//! Whether two saves of a chunk hold the same builds. Any chunk near a player is saved again and again
//! with new times, light and mobs, which says nothing of what was built or broken.

use crate::nbt::{Node, Tree};

/// A section's tags that hold blocks, in every era.
const BLOCK_TAGS: [&str; 6] = ["block_states", "Palette", "BlockStates", "Blocks", "Add", "Data"];

fn blocks_of(section: Node<'_>) -> [Option<&[u8]>; 6] {
    BLOCK_TAGS.map(|name| section.get(name).map(Node::payload_bytes))
}

/// The stored bytes of the blocks, and of the block entities with what they hold.
fn builds(tree: &Tree) -> Option<Vec<&[u8]>> {
    let chunk = tree.root()?.get("Level").or(tree.root())?;
    let children = |names: [&str; 2]| chunk.get(names[0]).or(chunk.get(names[1])).into_iter().flat_map(Node::children);
    // Before Anvil, the chunk itself holds the blocks.
    let blocks = children(["sections", "Sections"]).chain([chunk]).flat_map(blocks_of).flatten();
    Some(blocks.chain(children(["block_entities", "TileEntities"]).map(Node::payload_bytes)).collect())
}

/// It compares bytes, so a chunk that another version of the game has saved counts as changed.
pub(crate) fn are_same(old: &Tree, new: &Tree) -> bool {
    builds(old).is_some_and(|old| Some(old) == builds(new))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::nbt::{Dialect, snbt};

    fn chunk(block: &str, item: &str, tick: u8) -> Tree {
        let text = format!(
            "{{LastUpdate:{tick},sections:[{{SkyLight:[B;{tick}b],block_states:{{palette:[{block}]}}}}],block_entities:[{{Items:[{item}]}}]}}"
        );
        Tree::parse([vec![10, 0, 0], snbt::parse(&text).unwrap().1].concat(), Dialect::Java)
    }

    #[test]
    fn a_new_save_is_no_new_build_but_a_block_or_a_stolen_item_is() {
        let old = chunk("stone", "sword", 1);
        let later = [chunk("stone", "sword", 2), chunk("lava", "sword", 1), chunk("stone", "", 1)];
        assert_eq!(later.map(|new| are_same(&old, &new)), [true, false, false]);
    }
}
