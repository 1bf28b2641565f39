//! Java's modified UTF-8: U+0000 is two bytes, and a surrogate is three.

use std::borrow::Cow;

/// The number of bytes that a lead byte announces, or `None` where Java rejects it.
fn sequence_length(lead: u8) -> Option<usize> {
    match lead {
        0x00..=0x7f => Some(1),
        0xc0..=0xdf => Some(2),
        0xe0..=0xef => Some(3),
        _ => None,
    }
}

/// The first UTF-16 unit and its length in bytes.
fn first_unit(bytes: &[u8]) -> Option<(u16, usize)> {
    let lead = *bytes.first()?;
    let length = sequence_length(lead)?;
    let mut unit = u16::from(lead & [0x7f, 0x1f, 0x0f][length - 1]);
    for &byte in bytes.get(1..length)? {
        if byte & 0xc0 != 0x80 {
            return None;
        }
        unit = unit << 6 | u16::from(byte & 0x3f);
    }
    Some((unit, length))
}

/// Whether Java's `readUTF` accepts these bytes. It allows raw zeros and lone surrogates.
#[inline]
pub(crate) fn is_valid(mut bytes: &[u8]) -> bool {
    if bytes.is_ascii() {
        return true;
    }
    while let Some((_, length)) = first_unit(bytes) {
        bytes = &bytes[length..];
    }
    bytes.is_empty()
}

/// UTF-16 units. Standard UTF-8 is read too, for Bedrock and consoles; other bytes give U+FFFD.
pub(crate) fn units(mut bytes: &[u8]) -> Vec<u16> {
    let mut units = Vec::with_capacity(bytes.len());
    while !bytes.is_empty() {
        let length = if let Some((unit, length)) = first_unit(bytes) {
            units.push(unit);
            length
        } else if let Some(wide) = bytes.get(..4).and_then(|four| str::from_utf8(four).ok()) {
            units.extend(wide.encode_utf16());
            4
        } else {
            units.push(0xfffd);
            1
        };
        bytes = &bytes[length..];
    }
    units
}

/// The text, with U+FFFD for each lone surrogate.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => Cow::Owned(String::from_utf16_lossy(&units(bytes))),
    }
}

pub(crate) fn encode(text: &str) -> Cow<'_, [u8]> {
    if text.bytes().all(|byte| byte != 0 && byte < 0xf0) {
        return Cow::Borrowed(text.as_bytes());
    }
    Cow::Owned(encode_units(text.encode_utf16()))
}

pub(crate) fn encode_units(units: impl IntoIterator<Item = u16>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for unit in units {
        let tail = |shift: u16| 0x80 | (unit >> shift & 0x3f) as u8;
        match unit {
            1..=0x7f => bytes.push(unit as u8),
            0 | 0x80..=0x7ff => bytes.extend([0xc0 | (unit >> 6) as u8, tail(0)]),
            _ => bytes.extend([0xe0 | (unit >> 12) as u8, tail(6), tail(0)]),
        }
    }
    bytes
}
