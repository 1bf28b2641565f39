//! A console chunk: NBT throughout, or a binary form (versions 8 to 13) that ends in NBT.

use crate::bytes::{ByteOrder, slice};
use crate::game::content;
use crate::model::{Content, Layer, Position};
use crate::nbt::{Dialect, Field, Problem, Tag, Taping, Tree, TreeFault};
use crate::words::count;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Number,
    /// 128 layers of block ids.
    BlockHalf,
    /// 128 layers of four-bit values.
    Nibbles,
    /// Sixteen sections of ids with their data.
    Sections,
    Columns,
}

pub(super) struct Part {
    pub name: &'static str,
    pub kind: Kind,
    pub range: Range<usize>,
}

/// The parts of the binary form, up to a fault if there is one. The NBT follows the last.
pub(super) fn parts(plain: &[u8]) -> (Vec<Part>, Option<TreeFault>) {
    use Kind::*;
    let version = ByteOrder::Big.u16(plain, 0).unwrap_or(0);
    if !(8..=13).contains(&version) {
        return (
            Vec::new(),
            Some(Problem::Malformed("it is neither NBT nor a console chunk of version 8 to 13").at(0)),
        );
    }
    let plan = [
        ("version", Number, 2, true),
        ("extra word", Number, 2, version == 13),
        ("chunk x", Number, 4, true),
        ("chunk z", Number, 4, true),
        ("last update", Number, 8, true),
        ("inhabited time", Number, 8, version >= 9),
        ("blocks, lower", BlockHalf, 0, version < 12),
        ("blocks, upper", BlockHalf, 0, version < 12),
        ("block data, lower", Nibbles, 0, version < 12),
        ("block data, upper", Nibbles, 0, version < 12),
        ("blocks", Sections, 0, version >= 12),
        ("sky light, lower", Nibbles, 0, true),
        ("sky light, upper", Nibbles, 0, true),
        ("block light, lower", Nibbles, 0, true),
        ("block light, upper", Nibbles, 0, true),
        ("height map", Columns, 256, true),
        ("terrain flags", Number, 2, true),
        ("biomes", Columns, 256, true),
    ];
    let (mut parts, mut at) = (Vec::new(), 0);
    for (name, kind, fixed, _) in plan.into_iter().filter(|part| part.3) {
        let length = match kind {
            Number | Columns => Some(fixed),
            BlockHalf => ByteOrder::Big.u32(plain, at).map(|bytes| 4 + u64::from(bytes)),
            Nibbles => ByteOrder::Big.u32(plain, at).map(|planes| 132 + 128 * u64::from(planes)),
            Sections => ByteOrder::Big.u16(plain, at).map(|units| 50 + 256 * u64::from(units)),
        };
        let Some(bytes) = length.and_then(|length| slice(plain, at, usize::try_from(length).ok()?)) else {
            return (parts, Some(Problem::Truncated.at(at)));
        };
        parts.push(Part { name, kind, range: at..at + bytes.len() });
        at += bytes.len();
    }
    (parts, None)
}

fn integer(bytes: &[u8]) -> i64 {
    let sign = if bytes.len() > 2 && bytes[0] >= 0x80 { -1 } else { 0 };
    bytes.iter().fold(sign, |value, &byte| value << 8 | i64::from(byte))
}

pub(crate) fn is_nbt_form(plain: &[u8]) -> bool {
    plain.first() == Some(&(Tag::Compound as u8))
}

/// Real files have UTF-8 strings. UTF-16, which the first description gave, is tried when those
/// fail or leave bytes unread.
fn nbt_at(plain: &[u8], start: usize) -> (Dialect, Result<Content, TreeFault>) {
    let narrow = content::of(plain, start, Dialect::Console);
    if narrow.as_ref().is_ok_and(|content| content.end == plain.len()) {
        return (Dialect::Console, narrow);
    }
    match content::of(plain, start, Dialect::Wide) {
        Ok(wide) if narrow.as_ref().is_ok_and(|narrow| narrow.end >= wide.end) => (Dialect::Console, narrow),
        Ok(wide) => (Dialect::Wide, Ok(wide)),
        Err(_) => (Dialect::Console, narrow),
    }
}

pub(crate) fn examine(plain: &[u8]) -> Result<Content, TreeFault> {
    if is_nbt_form(plain) {
        return nbt_at(plain, 0).1;
    }
    let (parts, fault) = parts(plain);
    fault.map_or(Ok(()), Err)?;
    let number = |name| parts.iter().find(|part| part.name == name).map(|part| integer(&plain[part.range.clone()]));
    Ok(Content {
        layer: Some(Layer::BLOCK),
        position: number("chunk x").zip(number("chunk z")).map(|(x, z)| Position { x: x as i32, z: z as i32 }),
        last_update: number("last update"),
        inhabited_time: number("inhabited time"),
        ..nbt_at(plain, parts.last().map_or(0, |part| part.range.end)).1?
    })
}

pub(crate) fn tree(plain: Vec<u8>) -> Tree {
    if is_nbt_form(&plain) {
        let dialect = nbt_at(&plain, 0).0;
        return Tree::parse(plain, dialect);
    }
    let (parts, fault) = parts(&plain);
    let end = parts.last().map_or(0, |part| part.range.end);
    let dialect = nbt_at(&plain, end).0;
    let mut taping = Taping::default();
    let mut tape = || {
        taping.begin("chunk", "binary", 0)?;
        parts.iter().try_for_each(|part| tape_part(&mut taping, &plain, part))?;
        fault.map_or_else(|| taping.nbt(&plain, end, dialect), Err)
    };
    let fault = tape().err();
    taping.finish(plain, dialect, fault)
}

fn tape_part(taping: &mut Taping, plain: &[u8], Part { name, kind, range }: &Part) -> Result<(), TreeFault> {
    const BYTES: Field = Field::Array(Tag::Byte, true);
    let (noun, count_width, tables): (_, _, &[_]) = match kind {
        Kind::Number => {
            return taping.field(
                *name,
                ["short", "int", "", "long"][range.len() / 2 - 1],
                range.clone(),
                Field::Integer(integer(&plain[range.clone()])),
            );
        }
        Kind::Columns => return taping.field(*name, "byte[]", range.clone(), BYTES),
        Kind::BlockHalf => ("byte", 4, &[("grid words", 1024, Tag::Short)]),
        Kind::Nibbles => ("plane", 4, &[("plane of each layer", 128, Tag::Byte)]),
        Kind::Sections => ("256-byte unit", 2, &[("section offsets", 32, Tag::Byte), ("section sizes", 16, Tag::Byte)]),
    };
    let mut at = range.start + count_width;
    let amount = integer(&plain[range.start..at]);
    taping.field(*name, "store", range.clone(), Field::Group(count(amount as usize, noun)))?;
    taping.field("count", if count_width == 2 { "short" } else { "int" }, range.start..at, Field::Integer(amount))?;
    for &(name, length, element) in tables.iter().filter(|table| range.start + count_width + table.1 <= range.end) {
        taping.field(
            name,
            if element == Tag::Short { "short[]" } else { "byte[]" },
            at..at + length,
            Field::Array(element, true),
        )?;
        at += length;
    }
    taping.field("data", "byte[]", at..range.end, BYTES)?;
    taping.end(range.end);
    Ok(())
}
