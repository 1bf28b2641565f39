//! The blocks of a build that was saved apart from its world: `.schem`, `.schematic`, `.litematic` and structure files.

use super::id;
use super::terrain::block::Number;
use super::terrain::catalog::{AIR, BlockCatalog};
use super::terrain::cells::bytes_of;
use super::terrain::packed::{PackedArray, bits_for};
use crate::nbt::{Node, Tag, Tree, Value};

/// Takes a block's place from the schematic's least corner, and its kind. Air is left out.
pub(crate) type BlockVisitor<'a> = &'a mut dyn FnMut([i32; 3], u16);

/// No tool saves a longer side, and the three together cannot overflow.
const MAX_SIDE: i64 = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Flavour {
    Sponge,
    McEdit,
    Litematica,
    Structure,
}

/// A box of blocks. Only Litematica has several.
#[derive(Clone, Copy)]
struct Part<'a> {
    fields: Node<'a>,
    corner: [i32; 3],
    size: [i32; 3],
}

pub(crate) struct Schematic<'a> {
    pub flavour: Flavour,
    parts: Vec<Part<'a>>,
    /// Along x, y and z.
    pub size: [i32; 3],
}

/// An entity or a block entity, by the block that it is in.
pub(crate) struct Fixture<'a> {
    pub tag: Node<'a>,
    pub position: [i32; 3],
    pub is_entity: bool,
}

impl Fixture<'_> {
    /// The id in today's spelling. Sponge keeps it under a name of its own.
    pub(crate) fn id(&self) -> String {
        let stored = self.tag.get("Id").and_then(Node::text).unwrap_or_else(|| id::stored(self.tag));
        if self.is_entity { id::of_entity(&stored) } else { id::of_block_entity(&stored) }
    }
}

fn number(node: Node) -> Option<i32> {
    let value = match node.value() {
        Value::Double(value) => value.floor() as i64,
        other => other.integer()?,
    };
    (-MAX_SIDE..=MAX_SIDE).contains(&value).then_some(value as i32)
}

/// From an array, a list, or a compound of x, y and z.
fn triple(node: Node) -> Option<[i32; 3]> {
    let axes: Vec<i32> = match (node.tag(), node.value()) {
        (_, Value::Array(array)) => array.iter().take(4).map(|axis| axis.clamp(-MAX_SIDE, MAX_SIDE) as i32).collect(),
        (Tag::List, _) => node.children().take(4).filter_map(number).collect(),
        _ => ["x", "y", "z"].into_iter().filter_map(|axis| number(node.get(axis)?)).collect(),
    };
    axes.try_into().ok()
}

fn sum(a: [i32; 3], b: [i32; 3]) -> [i32; 3] {
    [0, 1, 2].map(|axis| a[axis] + b[axis])
}

impl<'a> Part<'a> {
    /// A size below zero reaches back from the position.
    fn of_litematica(fields: Node<'a>) -> Option<Self> {
        let (position, size) = (triple(fields.get("Position")?)?, triple(fields.get("Size")?)?);
        Some(Self { fields, corner: sum(position, size.map(|side| (side + 1).min(0))), size: size.map(i32::abs) })
    }

    fn volume(&self) -> u64 {
        self.size.iter().map(|&side| side as u64).product()
    }

    /// All three formats with arrays run through x, then z, then y.
    fn place(&self, kinds: impl Iterator<Item = u16>, place: BlockVisitor) -> Result<(), &'static str> {
        let [width, _, length] = self.size.map(|side| side as u64);
        let mut read = 0;
        for (index, kind) in (0..self.volume()).zip(kinds) {
            if kind != AIR {
                place(
                    sum(
                        self.corner,
                        [index % width, index / width / length, index / width % length].map(|axis| axis as i32),
                    ),
                    kind,
                );
            }
            read += 1;
        }
        (read == self.volume()).then_some(()).ok_or("its array of blocks is shorter than its size")
    }

    fn sponge_blocks(&self, catalog: &mut BlockCatalog, place: BlockVisitor) -> Result<(), &'static str> {
        // Version 3 moved both under `Blocks`.
        let holder = self.fields.get("Blocks").unwrap_or(self.fields);
        let mut kinds = std::collections::HashMap::new();
        for entry in holder.get("Palette").ok_or("it has no palette")?.children() {
            if let Some((name, index)) = entry.name().zip(entry.value().integer()) {
                kinds.insert(index, catalog.spelled(&name.decoded(), String::new()));
            }
        }
        let (mut bytes, mut is_in_palette) = (bytes_of(holder.get("Data").or(holder.get("BlockData"))).iter(), true);
        let mut varint = || {
            let mut value = 0;
            for shift in (0..35).step_by(7) {
                let byte = bytes.next()?;
                value |= i64::from(byte & 0x7f) << shift;
                if byte & 0x80 == 0 {
                    break;
                }
            }
            let kind = kinds.get(&value).copied();
            is_in_palette &= kind.is_some();
            Some(kind.unwrap_or(AIR))
        };
        self.place(std::iter::from_fn(&mut varint), place)?;
        is_in_palette.then_some(()).ok_or("some blocks are not in its palette")
    }

    fn mcedit_blocks(&self, catalog: &mut BlockCatalog, place: BlockVisitor) -> Result<(), &'static str> {
        let [ids, data, added] = ["Blocks", "Data", "AddBlocks"].map(|name| bytes_of(self.fields.get(name)));
        let kind = |(at, &id): (usize, &u8)| {
            let high = added.get(at / 2).map_or(0, |pair| pair >> (4 * (at % 2)) & 15);
            let data = data.get(at).map_or(0, |data| data & 15);
            catalog.numbered(Number::of_state(u32::from(high) << 12 | u32::from(id) << 4 | u32::from(data)))
        };
        self.place(ids.iter().enumerate().map(kind), place)
    }

    fn litematica_blocks(&self, catalog: &mut BlockCatalog, place: BlockVisitor) -> Result<(), &'static str> {
        let palette = self.fields.get("BlockStatePalette").ok_or("it has no palette")?;
        let kinds: Vec<u16> = palette.children().take(1 << 16).map(|entry| catalog.entry(entry)).collect();
        let states = self.fields.get("BlockStates");
        let (packed, count) = states
            .and_then(|states| PackedArray::spanning(states, bits_for(kinds.len()).max(2)))
            .ok_or("it has no blocks")?;
        self.place((0..count).map(|at| kinds.get(usize::from(packed.get(at))).copied().unwrap_or(AIR)), place)
    }

    fn structure_blocks(&self, catalog: &mut BlockCatalog, place: BlockVisitor) -> Result<(), &'static str> {
        // A shipwreck has a palette for each wood.
        let palette = self.fields.get("palette").or_else(|| self.fields.get("palettes")?.children().next());
        let kinds: Vec<u16> =
            palette.ok_or("it has no palette")?.children().map(|entry| catalog.entry(entry)).collect();
        let read = |block: Node| {
            Some((triple(block.get("pos")?)?, *kinds.get(usize::try_from(number(block.get("state")?)?).ok()?)?))
        };
        let mut is_whole = true;
        for block in self.fields.get("blocks").into_iter().flat_map(Node::children).map(read) {
            is_whole &= block.is_some();
            block.filter(|&(_, kind)| kind != AIR).into_iter().for_each(|(position, kind)| place(position, kind));
        }
        is_whole.then_some(()).ok_or("some blocks are not in its palette")
    }
}

impl<'a> Schematic<'a> {
    /// `None` for any other tree.
    pub(crate) fn of(tree: &'a Tree) -> Option<Self> {
        let fields = tree.root()?.get("Schematic").or(tree.root())?;
        // Sides are shorts that count to 65,535.
        let side = |name| Some(fields.get(name)?.value().integer()? as u16 as i32);
        let whole = |size| vec![Part { fields, corner: [0; 3], size }];
        let (flavour, mut parts) = if let Some(regions) = fields.get("Regions") {
            (Flavour::Litematica, regions.children().filter_map(Part::of_litematica).collect())
        } else if fields.get("blocks").is_some() {
            (Flavour::Structure, whole(triple(fields.get("size")?)?.map(|side| side.max(0))))
        } else {
            let is_numbered = fields.get("Blocks").is_some_and(|blocks| blocks.tag() == Tag::ByteArray);
            (
                if is_numbered { Flavour::McEdit } else { Flavour::Sponge },
                whole([side("Width")?, side("Height")?, side("Length")?]),
            )
        };
        let least = |axis: usize| parts.iter().map(|part: &Part| part.corner[axis]).min();
        let shift = [-least(0)?, -least(1)?, -least(2)?];
        parts.iter_mut().for_each(|part| part.corner = sum(part.corner, shift));
        let size =
            [0, 1, 2].map(|axis| parts.iter().map(|part| part.corner[axis] + part.size[axis]).max().unwrap_or(0));
        Some(Self { flavour, parts, size })
    }

    /// Gives every block that can be read, and returns the first reason why not all can.
    pub(crate) fn blocks(&self, catalog: &mut BlockCatalog, place: BlockVisitor) -> Result<(), &'static str> {
        let read = match self.flavour {
            Flavour::Sponge => Part::sponge_blocks,
            Flavour::McEdit => Part::mcedit_blocks,
            Flavour::Litematica => Part::litematica_blocks,
            Flavour::Structure => Part::structure_blocks,
        };
        let results: Vec<_> = self.parts.iter().map(|part| read(part, catalog, place)).collect();
        results.into_iter().collect()
    }

    pub(crate) fn fixtures(&self) -> Vec<Fixture<'a>> {
        let mut fixtures = Vec::new();
        for part in &self.parts {
            let holders = [Some(part.fields), part.fields.get("Blocks")].into_iter().flatten();
            // Litematica counts entities from the position that it was given, and all else from the least corner.
            let back =
                part.fields.get("Size").and_then(triple).map_or([0; 3], |size| size.map(|side| (-side - 1).max(0)));
            for (holder, list) in holders.flat_map(|holder| {
                ["BlockEntities", "TileEntities", "blocks", "Entities", "entities"].map(|list| (holder, list))
            }) {
                let is_entity = list.eq_ignore_ascii_case("entities");
                let origin =
                    if is_entity && self.flavour == Flavour::Litematica { sum(part.corner, back) } else { part.corner };
                let fixture = |own: Node<'a>| {
                    let tag = if self.flavour == Flavour::Structure { own.get("nbt")? } else { own };
                    let position = triple(own.get("Pos").or(own.get("pos")).unwrap_or(own))?;
                    Some(Fixture { tag, position: sum(origin, position), is_entity })
                };
                fixtures.extend(holder.get(list).into_iter().flat_map(Node::children).filter_map(fixture));
            }
        }
        fixtures
    }
}
