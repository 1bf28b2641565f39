//! Godot's Variant encoding, read without recursion.

use crate::bytes::{ByteOrder, slice};
use crate::nbt::{Field, Problem, Tag, Taping, TreeFault};
use crate::words::count;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Engine {
    Three,
    Four,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Nothing,
    Bool,
    Int,
    Float,
    Text,
    /// This many of the engine's reals.
    Reals(usize),
    Floats(usize),
    Ints(usize),
    NodePath,
    Id,
    Object,
    Signal,
    Dictionary,
    Array,
    Packed(Tag),
    /// Elements of this many components, and their width where it is not the engine's real.
    PackedReals(usize, Option<usize>),
    PackedTexts,
}

/// Every type in Godot 4's order, and whether Godot 3, which keeps that order, has it.
#[rustfmt::skip]
const TYPES: [(&str, Shape, bool); 39] = {
    use Shape::*;
    [
        ("null", Nothing, true), ("bool", Bool, true), ("int", Int, true), ("float", Float, true), ("string", Text, true),
        ("Vector2", Reals(2), true), ("Vector2i", Ints(2), false), ("Rect2", Reals(4), true), ("Rect2i", Ints(4), false),
        ("Vector3", Reals(3), true), ("Vector3i", Ints(3), false), ("Transform2D", Reals(6), true),
        ("Vector4", Reals(4), false), ("Vector4i", Ints(4), false), ("Plane", Reals(4), true), ("Quaternion", Reals(4), true),
        ("AABB", Reals(6), true), ("Basis", Reals(9), true), ("Transform3D", Reals(12), true), ("Projection", Reals(16), false),
        ("Color", Floats(4), true), ("StringName", Text, false), ("NodePath", NodePath, true), ("RID", Id, true),
        ("Object", Object, true), ("Callable", Nothing, false), ("Signal", Signal, false),
        ("Dictionary", Dictionary, true), ("Array", Array, true),
        ("byte array", Packed(Tag::Byte), true), ("int32 array", Packed(Tag::Int), true), ("int64 array", Packed(Tag::Long), false),
        ("float32 array", PackedReals(1, Some(4)), true), ("float64 array", PackedReals(1, Some(8)), false),
        ("string array", PackedTexts, true), ("Vector2 array", PackedReals(2, None), true), ("Vector3 array", PackedReals(3, None), true),
        ("Color array", PackedReals(4, Some(4)), true), ("Vector4 array", PackedReals(4, None), false),
    ]
};

/// An open container, and the values that it still expects.
struct Frame {
    shape: Shape,
    done: u64,
    total: u64,
}

struct Reader<'a> {
    bytes: &'a [u8],
    at: usize,
    engine: Engine,
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> Result<&'a [u8], TreeFault> {
        let padded = slice(self.bytes, self.at, length.saturating_add(3) & !3).ok_or(Problem::Truncated.at(self.at))?;
        self.at += padded.len();
        Ok(&padded[..length])
    }

    fn word(&mut self) -> Result<u32, TreeFault> {
        Ok(ByteOrder::Little.u32(self.take(4)?, 0).unwrap_or(0))
    }

    fn integer(&mut self, wide: bool) -> Result<i64, TreeFault> {
        if wide { Ok(ByteOrder::Little.i64(self.take(8)?, 0).unwrap_or(0)) } else { Ok((self.word()? as i32).into()) }
    }

    fn real(&mut self, width: usize) -> Result<String, TreeFault> {
        let bits = self.integer(width == 8)?;
        Ok(if width == 8 {
            format!("{:?}", f64::from_bits(bits as u64))
        } else {
            format!("{:?}", f32::from_bits(bits as u32))
        })
    }

    fn tuple(
        &mut self,
        components: usize,
        mut read: impl FnMut(&mut Self) -> Result<String, TreeFault>,
    ) -> Result<String, TreeFault> {
        let values = (0..components).map(|_| read(self)).collect::<Result<Vec<_>, _>>()?.join(", ");
        Ok(if components == 1 { values } else { format!("({values})") })
    }

    fn text(&mut self) -> Result<String, TreeFault> {
        let length = self.word()? as usize;
        Ok(String::from_utf8_lossy(self.take(length)?).trim_end_matches('\0').to_owned())
    }

    fn node_path(&mut self) -> Result<String, TreeFault> {
        let (names, subnames, flags) = (self.word()? & 0x7fff_ffff, self.word()?, self.word()?);
        let mut path = String::from(if flags & 1 == 1 { "/" } else { "" });
        for index in 0..u64::from(names) + u64::from(subnames) + u64::from(flags >> 1 & 1) {
            path += if index >= names.into() {
                ":"
            } else if index > 0 {
                "/"
            } else {
                ""
            };
            path += &self.text()?;
        }
        Ok(path)
    }

    /// Skips the types of a typed container, which two bits of the header announce each.
    fn skip_types(&mut self, header: u32, fields: u32) -> Result<(), TreeFault> {
        for field in 0..if self.engine == Engine::Four { fields } else { 0 } {
            match header >> (16 + 2 * field) & 3 {
                0 => {}
                1 => _ = self.word()?,
                _ => _ = self.text()?,
            }
        }
        Ok(())
    }

    /// Adds a leaf, or opens a container and returns its frame.
    fn value(&mut self, taping: &mut Taping, name: String) -> Result<Option<Frame>, TreeFault> {
        let start = self.at;
        let header = self.word()?;
        let mut known = TYPES.into_iter().filter(|&(.., in_three)| in_three || self.engine == Engine::Four);
        let (kind, shape, _) =
            known.nth(header as usize & 0xff).ok_or(Problem::Malformed("a Variant's type does not exist").at(start))?;
        let flagged = header >> 16 & 1 == 1;
        let real = if flagged && self.engine == Engine::Four { 8 } else { 4 };
        let mut open = |summary: String, total: u64| {
            taping
                .field(name.clone(), kind, start..start, Field::Group(summary))
                .map(|()| Some(Frame { shape, done: 0, total }))
        };
        let text = match shape {
            Shape::Nothing => kind.to_owned(),
            Shape::Bool => (self.word()? != 0).to_string(),
            Shape::Int => self.integer(flagged)?.to_string(),
            Shape::Float => self.real(if flagged { 8 } else { 4 })?,
            Shape::Text => self.text()?,
            Shape::Reals(components) => self.tuple(components, |this| this.real(real))?,
            Shape::Floats(components) => self.tuple(components, |this| this.real(4))?,
            Shape::Ints(components) => self.tuple(components, |this| Ok(this.integer(false)?.to_string()))?,
            Shape::NodePath => self.node_path()?,
            Shape::Id if self.engine == Engine::Three => String::new(),
            Shape::Id => self.integer(true)?.to_string(),
            Shape::Signal => format!("{} of object {}", self.text()?, self.integer(true)?),
            Shape::Object if flagged => format!("instance {}", self.integer(true)?),
            Shape::Object => {
                let class = self.text()?;
                let properties = if class.is_empty() { 0 } else { self.word()? };
                return open(class, properties.into());
            }
            Shape::Dictionary | Shape::Array => {
                let fields = if shape == Shape::Array { 1 } else { 2 };
                self.skip_types(header, fields)?;
                let length = self.word()? & 0x7fff_ffff;
                return open(
                    count(length as usize, if fields == 1 { "item" } else { "pair" }),
                    u64::from(length) * u64::from(fields),
                );
            }
            Shape::Packed(element) => {
                let length = (self.word()? as usize).saturating_mul(element.width().unwrap_or(1));
                let data = self.at..self.at + self.take(length)?.len();
                return taping.field(name, kind, data, Field::Array(element, element == Tag::Byte)).map(|()| None);
            }
            Shape::PackedReals(..) | Shape::PackedTexts => {
                let length = self.word()?;
                open(count(length as usize, "item"), 0)?;
                for index in 0..length {
                    let start = self.at;
                    let (kind, text) = match shape {
                        Shape::PackedReals(components, width) => {
                            ("element", self.tuple(components, |this| this.real(width.unwrap_or(real)))?)
                        }
                        _ => ("string", self.text()?),
                    };
                    taping.field(index.to_string(), kind, start..self.at, Field::Text(text))?;
                }
                return Ok(Some(Frame { shape, done: 0, total: 0 }));
            }
        };
        taping.field(name, kind, start..self.at, Field::Text(text)).map(|()| None)
    }
}

/// Adds the Variant at `start`, and returns where it ends.
pub(crate) fn tape(
    taping: &mut Taping,
    bytes: &[u8],
    start: usize,
    name: String,
    engine: Engine,
) -> Result<usize, TreeFault> {
    let mut reader = Reader { bytes, at: start, engine };
    let mut stack: Vec<Frame> = reader.value(taping, name)?.into_iter().collect();
    while let Some(frame) = stack.last_mut() {
        if frame.done == frame.total {
            stack.pop();
            taping.end(reader.at);
            continue;
        }
        let name = match frame.shape {
            Shape::Object => reader.text()?,
            Shape::Dictionary => format!("{} {}", if frame.done % 2 == 0 { "key" } else { "value" }, frame.done / 2),
            _ => frame.done.to_string(),
        };
        frame.done += 1;
        stack.extend(reader.value(taping, name)?);
    }
    Ok(reader.at)
}
