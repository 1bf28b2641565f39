//! Bounds-checked reads of integers at an offset.

use std::ops::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) enum ByteOrder {
    Big,
    Little,
}

#[inline]
pub(crate) fn slice(bytes: &[u8], at: usize, length: usize) -> Option<&[u8]> {
    bytes.get(at..)?.get(..length)
}

#[inline]
fn array<const N: usize>(bytes: &[u8], at: usize) -> Option<[u8; N]> {
    bytes.get(at..)?.first_chunk().copied()
}

macro_rules! reader {
    ($name:ident) => {
        #[inline]
        pub(crate) fn $name(self, bytes: &[u8], at: usize) -> Option<$name> {
            let bytes = array(bytes, at)?;
            Some(match self {
                ByteOrder::Big => $name::from_be_bytes(bytes),
                ByteOrder::Little => $name::from_le_bytes(bytes),
            })
        }
    };
}

impl ByteOrder {
    pub(crate) fn u32_bytes(self, value: u32) -> [u8; 4] {
        if self == Self::Big { value.to_be_bytes() } else { value.to_le_bytes() }
    }

    reader!(u16);
    reader!(u32);
    reader!(i32);
    reader!(u64);
    reader!(i64);
}

/// The part of `start..start + length` inside a file of `size` bytes. It takes `u64` because
/// offsets from a table overflow a 32-bit `usize`.
pub(crate) fn clip(start: u64, length: u64, size: usize) -> Range<usize> {
    let inside = |offset: u64| offset.min(size as u64) as usize;
    inside(start)..inside(start.saturating_add(length))
}

pub(crate) fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().all(|&byte| byte == 0)
}
