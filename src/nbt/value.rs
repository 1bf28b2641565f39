//! Leaves, decoded on demand from their bytes.

use super::{Dialect, Tag, mutf8};
use crate::bytes::slice;
use crate::words::count;
use std::borrow::Cow;
use std::fmt::Write;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value<'a> {
    Integer(i64),
    Float(f32),
    Double(f64),
    Text(Text<'a>),
    Array(Array<'a>),
    Container,
}

impl<'a> Value<'a> {
    pub(crate) fn read(tag: Tag, bytes: &'a [u8], at: usize, dialect: Dialect) -> Self {
        let order = dialect.order();
        let value = match tag {
            Tag::Byte => bytes.get(at).map(|&byte| Self::Integer(i64::from(byte as i8))),
            Tag::Short => order.u16(bytes, at).map(|short| Self::Integer(i64::from(short as i16))),
            Tag::Int => order.i32(bytes, at).map(|int| Self::Integer(i64::from(int))),
            Tag::Long => order.i64(bytes, at).map(Self::Integer),
            Tag::Float => order.u32(bytes, at).map(|bits| Self::Float(f32::from_bits(bits))),
            Tag::Double => order.u64(bytes, at).map(|bits| Self::Double(f64::from_bits(bits))),
            Tag::String => Text::read(bytes, at, dialect).map(Self::Text),
            _ => tag.element().and_then(|element| {
                let length = (order.u32(bytes, at)? as usize).checked_mul(element.width()?)?;
                Some(Self::Array(Array { element, bytes: slice(bytes, at + 4, length)?, dialect, unsigned: false }))
            }),
        };
        value.unwrap_or(Self::Container)
    }

    pub(crate) fn integer(self) -> Option<i64> {
        match self {
            Self::Integer(value) => Some(value),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Text<'a> {
    pub bytes: &'a [u8],
    wide: bool,
}

impl<'a> Text<'a> {
    pub(crate) fn new(bytes: &'a [u8], dialect: Dialect) -> Self {
        Self { bytes, wide: dialect == Dialect::Wide }
    }

    pub(super) fn read(bytes: &'a [u8], at: usize, dialect: Dialect) -> Option<Self> {
        let length = usize::from(dialect.order().u16(bytes, at)?) * dialect.unit();
        Some(Self::new(slice(bytes, at + 2, length)?, dialect))
    }

    /// For names that are the same in every kind of UTF-8.
    #[inline]
    pub(crate) fn is(self, name: &str) -> bool {
        if self.wide { self.decoded() == name } else { self.bytes == name.as_bytes() }
    }

    /// Its bytes, if they need no decoding.
    #[inline]
    pub(super) fn ascii(self) -> Option<&'a [u8]> {
        (!self.wide && self.bytes.is_ascii()).then_some(self.bytes)
    }

    pub(crate) fn decoded(self) -> Cow<'a, str> {
        if self.wide { String::from_utf16_lossy(&self.units()).into() } else { mutf8::decode(self.bytes) }
    }

    pub(crate) fn units(self) -> Vec<u16> {
        match self.wide {
            true => self.bytes.as_chunks().0.iter().copied().map(u16::from_be_bytes).collect(),
            false => mutf8::units(self.bytes),
        }
    }

    /// Whether it is text in neither kind of UTF-8. PocketMine keeps pixels in strings.
    pub(crate) fn is_raw(self) -> bool {
        !self.wide && !mutf8::is_valid(self.bytes) && str::from_utf8(self.bytes).is_err()
    }

    /// The text with `\u` escapes for what would be invisible or would reorder its neighbours.
    pub(crate) fn visible(self) -> String {
        if self.is_raw() {
            let bytes = self.bytes.iter().map(|byte| format!(" {byte:02x}")).collect::<String>();
            return format!("{}, not text:{bytes}", count(self.bytes.len(), "byte"));
        }
        let mut shown = String::new();
        for unit in char::decode_utf16(self.units()) {
            let _ = match unit {
                Ok('\n') => shown.write_str("\\n"),
                Ok(
                    hidden
                    @ ('\0'..='\u{1f}' | '\u{7f}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}'),
                ) => {
                    write!(shown, "\\u{:04x}", u32::from(hidden))
                }
                Ok(letter) => shown.write_char(letter),
                Err(lone) => write!(shown, "\\u{:04x}", lone.unpaired_surrogate()),
            };
        }
        shown
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Array<'a> {
    pub element: Tag,
    pub bytes: &'a [u8],
    pub dialect: Dialect,
    pub unsigned: bool,
}

impl<'a> Array<'a> {
    /// Little-endian values without a length before them, as formats other than NBT store them.
    pub(super) fn raw(element: Tag, bytes: &'a [u8], unsigned: bool) -> Self {
        Self { element, bytes, dialect: Dialect::Bedrock, unsigned }
    }

    pub(crate) fn width(self) -> usize {
        self.element.width().unwrap_or(1)
    }

    pub(crate) fn len(self) -> usize {
        self.bytes.len() / self.width()
    }

    #[inline]
    pub(crate) fn get(self, index: usize) -> Option<i64> {
        let value = Value::read(self.element, self.bytes, index.checked_mul(self.width())?, self.dialect).integer()?;
        Some(if self.unsigned { value & (u64::MAX >> (64 - 8 * self.width())) as i64 } else { value })
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = i64> + 'a {
        (0..self.len()).filter_map(move |index| self.get(index))
    }
}
