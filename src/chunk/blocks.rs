//! Single blocks of a Java chunk: what stands at a place, and turning blocks to air.

use super::palettes::PADDED_FROM;
use super::terrain::packed::{bits_for, entry_name, unpack};
use crate::nbt::edit::Patches;
use crate::nbt::{Node, Tag, Tree, Value};
use std::borrow::Cow;

const CELLS: usize = 4096;
const AIR: &str = "minecraft:air";
/// With any of these, a mod keeps ids in a way of its own.
const MODDED_ARRAYS: [&str; 4] = ["Blocks16", "Data16", "Add2", "Palette"];

/// The compound that holds a chunk's fields.
pub(crate) fn fields(tree: &Tree) -> Option<Node<'_>> {
    tree.root()?.get("Level").or(tree.root())
}

pub(crate) fn block_entities(tree: &Tree) -> Option<Node<'_>> {
    let fields = fields(tree)?;
    fields
        .get("block_entities")
        .or(fields.get("TileEntities"))
        .filter(|list| list.element_type() == Some(Tag::Compound))
}

/// The x, y and z of a block entity.
pub(crate) fn place_of(block_entity: Node) -> Option<[i32; 3]> {
    let axis = |name| Some(block_entity.get(name)?.value().integer()? as i32);
    Some([axis("x")?, axis("y")?, axis("z")?])
}

pub(crate) fn is_air(name: &str) -> bool {
    matches!(name.strip_prefix("minecraft:").unwrap_or(name), "air" | "cave_air" | "void_air" | "0")
}

enum Store<'a> {
    /// From 1.13. `holder` is the compound with the palette and the array.
    Palette { holder: Node<'a>, palette: Node<'a>, data: Option<Node<'a>> },
    /// 1.2 to 1.12: a byte for each block, and half a byte in `Add` and `Data`.
    Numbers { ids: Node<'a>, halves: [Option<Node<'a>>; 2] },
}

/// Sixteen layers of a chunk.
pub(crate) struct Section<'a> {
    pub y: i32,
    store: Store<'a>,
}

/// The sections that hold blocks. `None` where they are kept in a way that is not known here.
pub(crate) fn sections(tree: &Tree) -> Option<Vec<Section<'_>>> {
    let fields = fields(tree)?;
    let mut found = Vec::new();
    for section in fields.get("sections").or(fields.get("Sections"))?.children() {
        let holder = section.get("block_states").unwrap_or(section);
        let palette = holder.get("palette").or(holder.get("Palette")).filter(|palette| palette.tag() == Tag::List);
        let store = match (palette, section.get("Blocks")) {
            (Some(palette), _) => {
                Store::Palette { holder, palette, data: holder.get("data").or(holder.get("BlockStates")) }
            }
            _ if MODDED_ARRAYS.iter().any(|name| section.get(name).is_some()) => return None,
            (None, Some(ids)) if bytes_of(ids).len() == CELLS => {
                Store::Numbers { ids, halves: [section.get("Add"), section.get("Data")] }
            }
            (None, Some(_)) => return None,
            (None, None) => continue,
        };
        found.push(Section { y: section.get("Y")?.value().integer()? as i32, store });
    }
    Some(found)
}

fn bytes_of(array: Node<'_>) -> &[u8] {
    match array.value() {
        Value::Array(array) if array.element == Tag::Byte => array.bytes,
        _ => &[],
    }
}

/// The place of a block in its section's arrays.
pub(crate) fn cell_of([x, y, z]: [i32; 3]) -> usize {
    (256 * (y & 15) + 16 * (z & 15) + (x & 15)) as usize
}

/// A section's blocks: each cell is an index into `names`. A numeric id is named by its digits.
pub(crate) struct Cells<'a> {
    pub names: Vec<Cow<'a, str>>,
    pub cells: Vec<u16>,
}

impl Cells<'_> {
    pub(crate) fn name_at(&self, cell: usize) -> &str {
        &self.names[usize::from(self.cells[cell])]
    }
}

impl<'a> Section<'a> {
    /// The palette's names. Empty before 1.13.
    pub(crate) fn names(&self) -> Vec<Cow<'a, str>> {
        match self.store {
            Store::Palette { palette, .. } => {
                palette.children().map(|entry| entry_name(entry).unwrap_or_default()).collect()
            }
            Store::Numbers { .. } => Vec::new(),
        }
    }

    /// `None` if the array does not fit its palette.
    pub(crate) fn cells(&self) -> Option<Cells<'a>> {
        let mut cells = vec![0; CELLS];
        match self.store {
            Store::Palette { data, .. } => {
                let names = self.names();
                if names.len() > 1 {
                    unpack(data?, bits_for(names.len()).max(4), &mut cells)?;
                }
                cells.iter().all(|&cell| usize::from(cell) < names.len()).then_some(Cells { names, cells })
            }
            Store::Numbers { ids, halves: [add, _] } => {
                let add = add.map_or(&[][..], bytes_of);
                let (mut names, mut known) = (Vec::new(), vec![None; CELLS]);
                for (at, (cell, &low)) in cells.iter_mut().zip(bytes_of(ids)).enumerate() {
                    let high = add.get(at / 2).map_or(0, |pair| pair >> (4 * (at % 2)) & 15);
                    let id = usize::from(high) << 8 | usize::from(low);
                    *cell = *known[id].get_or_insert_with(|| {
                        names.push(Cow::Owned(id.to_string()));
                        names.len() as u16 - 1
                    });
                }
                Some(Cells { names, cells })
            }
        }
    }

    /// What to change so that the `cleared` cells hold air.
    pub(crate) fn clearing(&self, blocks: &Cells, cleared: &[usize], data_version: i32) -> Patches {
        match self.store {
            Store::Palette { holder, palette, data } => {
                let air = air_like(palette);
                let mut entries: Vec<&[u8]> = palette.children().map(Node::payload_bytes).collect();
                let index = blocks.names.iter().position(|name| name == AIR).unwrap_or(entries.len());
                entries.push(&air);
                let mut cells = blocks.cells.clone();
                cleared.iter().for_each(|&cell| cells[cell] = index as u16);
                repacked(holder, palette, data, &without_unused(entries, &mut cells), &cells, data_version)
            }
            Store::Numbers { ids, halves } => {
                let zeroed = |array: Node, per_byte: usize| {
                    let mut bytes = bytes_of(array).to_vec();
                    for &cell in cleared {
                        let kept = if per_byte == 1 { 0 } else { 0xf0 >> (4 * (cell % 2)) };
                        bytes.get_mut(cell / per_byte).into_iter().for_each(|byte| *byte &= kept);
                    }
                    (array.payload().end - bytes.len()..array.payload().end, bytes)
                };
                [zeroed(ids, 1)].into_iter().chain(halves.into_iter().flatten().map(|half| zeroed(half, 2))).collect()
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
    let key = if entry.get("Name").is_some() { "Name" } else { "id" };
    [&[Tag::String as u8][..], &string(key), &string(AIR), &[0]].concat()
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

fn repacked(
    holder: Node,
    palette: Node,
    data: Option<Node>,
    entries: &[&[u8]],
    cells: &[u16],
    data_version: i32,
) -> Patches {
    let element = palette.element_type().unwrap_or(Tag::Compound) as u8;
    let list = [&[element][..], &(entries.len() as u32).to_be_bytes(), &entries.concat()].concat();
    // From 1.18 on, a section of one block has no array.
    let is_modern = holder.get("palette").is_some();
    let array = match is_modern && entries.len() == 1 {
        true => Vec::new(),
        false => {
            let longs = pack(cells, bits_for(entries.len()).max(4), is_modern || data_version >= PADDED_FROM);
            let name = string(if is_modern { "data" } else { "BlockStates" });
            [&[Tag::LongArray as u8][..], &name, &(longs.len() as u32 / 8).to_be_bytes(), &longs].concat()
        }
    };
    let end = holder.range().end - 1;
    vec![(palette.payload(), list), (data.map_or(end..end, Node::range), array)]
}

/// Big-endian longs. Unless `is_padded`, a value may straddle two.
pub(super) fn pack(cells: &[u16], bits: usize, is_padded: bool) -> Vec<u8> {
    let (mut bytes, mut window, mut held) = (Vec::new(), 0_u128, 0);
    for &cell in cells {
        window |= u128::from(cell) << held;
        held += bits;
        if held >= 64 || (is_padded && held + bits > 64) {
            bytes.extend((window as u64).to_be_bytes());
            (window, held) = (window >> 64, held.saturating_sub(64));
        }
    }
    if held > 0 {
        bytes.extend((window as u64).to_be_bytes());
    }
    bytes
}

/// The block entities of a finished chunk whose block is air. `corner` is the chunk's first block along x and z.
pub(crate) fn in_air(tree: &Tree, corner: [i32; 2]) -> Vec<Node<'_>> {
    let (Some(list), Some(sections)) = (block_entities(tree), sections(tree)) else { return Vec::new() };
    let mut unpacked: Vec<Option<Option<Cells>>> = sections.iter().map(|_| None).collect();
    let mut is_in_air = |block_entity: &Node| {
        let is_inside = |[x, _, z]: &[i32; 3]| [x & !15, z & !15] == corner;
        // A packed one is only a note that the game has yet to make it.
        let is_made = block_entity.get("keepPacked").and_then(|flag| flag.value().integer()) != Some(1);
        let Some(place) = place_of(*block_entity).filter(|place| is_made && is_inside(place)) else { return false };
        match sections.iter().rposition(|section| section.y == place[1] >> 4) {
            Some(at) => unpacked[at]
                .get_or_insert_with(|| sections[at].cells())
                .as_ref()
                .is_some_and(|blocks| is_air(blocks.name_at(cell_of(place)))),
            None => !sections.is_empty(),
        }
    };
    list.children().filter(|block_entity| is_in_air(block_entity)).collect()
}
