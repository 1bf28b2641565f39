//! Turns blocks to air, in each form that [`Store`] reads.

use super::block::Block;
use super::cells::{Blocks, Store, bytes_of};
use super::numbers::{ARRAYS, Numbers};
use super::packed::{bits_for, entry_name_tag, pack};
use super::{Section, Terrain};
use crate::game::palettes::PADDED_FROM;
use crate::nbt::edit::Editor;
use crate::nbt::{Node, Tag};

const AIR: &str = "minecraft:air";
/// The entries of a JEID palette that a cell can point to without an `Add` array.
const INDEXED_WITHOUT_ADD: usize = 4096;

impl<'a> Terrain<'a> {
    /// Turns `cells` of a section with these `blocks` to air. False, and no change, if its form cannot be written.
    pub(crate) fn clear(
        &self,
        editor: &mut Editor,
        section: &Section<'a>,
        blocks: &Blocks,
        cells: &[usize],
        is_pocketmine: bool,
    ) -> bool {
        let holder = section.node.unwrap_or(self.level);
        match section.store {
            Some(Store::Palette { palette, data }) => {
                let is_padded = self.data_version >= Some(PADDED_FROM);
                clear_palette(editor, palette, data, blocks, cells, is_padded);
            }
            Some(Store::Numbers(numbers)) => {
                let Some(air) = state_of_air(editor, holder, &numbers) else { return false };
                set_numbers(
                    editor,
                    holder,
                    &Vec::from_iter(cells.iter().map(|&cell| numbers.index(cell, is_pocketmine))),
                    air,
                );
            }
            Some(Store::Undecodable) | None => return false,
        }
        true
    }
}

/// What a cell must hold to be air: zero, or for JEID the index of air in its palette, which may have to be added.
fn state_of_air(editor: &mut Editor, section: Node, numbers: &Numbers) -> Option<u16> {
    let Numbers::Indexed { palette, data, .. } = numbers else { return Some(0) };
    let states = palette.as_chunks::<4>().0;
    let index = states.iter().position(|&state| state == [0; 4]).unwrap_or(states.len());
    if index >= INDEXED_WITHOUT_ADD || (index % 16 != 0 && data.len() < super::cells::CELLS / 2) {
        return None;
    }
    if index == states.len() {
        editor.replace(
            section.get("Palette")?.payload(),
            [&(index as u32 + 1).to_be_bytes(), *palette, &[0; 4]].concat(),
        );
    }
    Some(index as u16)
}

/// Writes a state of up to twelve bits. Every other array gets zeros.
fn set_numbers(editor: &mut Editor, holder: Node, indexes: &[usize], state: u16) {
    for (name, bits) in ARRAYS {
        let Some(array) = holder.get(name) else { continue };
        let value = match name {
            "Blocks" => (state >> 4) as u8,
            "Data" => (state & 15) as u8,
            _ => 0,
        };
        let bytes = editor.bytes_mut(array.payload().end - bytes_of(Some(array)).len()..array.payload().end);
        for &index in indexes {
            match (bits, bytes.get_mut(index * bits / 8..((index + 1) * bits).div_ceil(8))) {
                (4, Some([pair])) => *pair = *pair & (0xf0 >> (4 * (index % 2))) | value << (4 * (index % 2)),
                (_, Some(own)) => own.fill(value),
                (_, None) => {}
            }
        }
    }
}

fn string(text: &str) -> Vec<u8> {
    [&(text.len() as u16).to_be_bytes()[..], text.as_bytes()].concat()
}

/// An entry for air, in the form that the palette's others have.
fn air_like(palette: Node) -> Vec<u8> {
    let Some(entry) = palette.children().next().filter(|entry| entry.tag() == Tag::Compound) else {
        return string(AIR);
    };
    let key = entry_name_tag(entry).and_then(Node::name).map_or("Name".into(), |name| name.decoded());
    [&[Tag::String as u8][..], &string(&key), &string(AIR), &[0]].concat()
}

/// Keeps the entries that a cell uses, and numbers the cells anew.
fn without_unused<'a>(entries: Vec<&'a [u8]>, cells: &mut [u16]) -> Vec<&'a [u8]> {
    let (mut kept, mut numbers) = (Vec::new(), vec![None; entries.len()]);
    for cell in cells {
        let old = usize::from(*cell);
        *cell = *numbers[old].get_or_insert_with(|| {
            kept.push(entries[old]);
            kept.len() as u16 - 1
        });
    }
    kept
}

fn clear_palette(
    editor: &mut Editor,
    palette: Node,
    data: Option<Node>,
    blocks: &Blocks,
    cleared: &[usize],
    is_padded: bool,
) {
    let (Some(holder), air) = (palette.parent(), air_like(palette)) else { return };
    let mut entries: Vec<&[u8]> = palette.children().take(blocks.palette.len()).map(Node::payload_bytes).collect();
    let index = blocks.palette.iter().position(|block| *block == Block::Named(AIR.into())).unwrap_or(entries.len());
    entries.push(&air);
    let mut cells = blocks.cells.clone();
    cleared.iter().for_each(|&cell| cells[cell] = index as u16);
    let entries = without_unused(entries, &mut cells);
    let element = palette.element_type().unwrap_or(Tag::Compound) as u8;
    editor.replace(
        palette.payload(),
        [&[element][..], &(entries.len() as u32).to_be_bytes(), &entries.concat()].concat(),
    );
    data.inspect(|&old| editor.delete(old));
    // From 1.18 on, a section of one block has no array.
    let is_modern = holder.get("palette").is_some();
    if !is_modern || entries.len() > 1 {
        let longs = pack(&cells, bits_for(entries.len()).max(4), is_modern || is_padded);
        let payload = [&(longs.len() as u32 / 8).to_be_bytes()[..], &longs].concat();
        editor.append(holder, Tag::LongArray, if is_modern { "data" } else { "BlockStates" }, &payload);
    }
}
