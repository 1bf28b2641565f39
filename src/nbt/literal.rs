//! Single values as people type them.

use super::{Tag, mutf8};
use crate::words::number;

/// A number's text, parted from its suffixes.
#[derive(Clone, Copy)]
pub(super) struct Literal<'a> {
    pub digits: &'a str,
    /// The type that its last letter gives it.
    pub tag: Option<Tag>,
    /// From a `u` or an `s` before that letter.
    is_unsigned: Option<bool>,
}

/// The base of digits without a sign, and the digits after its prefix.
fn radix(digits: &str) -> (u32, &str) {
    match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
        // `0b` by itself is a byte.
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, &digits[2..]),
        _ => (10, digits),
    }
}

fn with_article(tag: Tag) -> String {
    format!("{} {}", if tag == Tag::Int { "an" } else { "a" }, tag.name())
}

impl<'a> Literal<'a> {
    /// Takes no letter for a suffix.
    pub(super) fn bare(digits: &'a str) -> Self {
        Self { digits, tag: None, is_unsigned: None }
    }

    pub(super) fn of(word: &'a str) -> Self {
        Self::suffixed(word).unwrap_or(Self::bare(word))
    }

    fn suffixed(word: &'a str) -> Option<Self> {
        let tag = match word.chars().last()?.to_ascii_lowercase() {
            'b' => Tag::Byte,
            's' => Tag::Short,
            'i' => Tag::Int,
            'l' => Tag::Long,
            'f' => Tag::Float,
            'd' => Tag::Double,
            _ => return None,
        };
        let rest = &word[..word.len() - 1];
        if let Some(digits) = rest.strip_suffix(['u', 'U', 's', 'S']).filter(|_| tag.is_integer()) {
            return Some(Self { digits, tag: Some(tag), is_unsigned: Some(rest.ends_with(['u', 'U'])) });
        }
        let is_digit = Self::bare(word).radix() == 16 && word.ends_with(|last: char| last.is_ascii_hexdigit());
        (!is_digit && !word.to_ascii_lowercase().ends_with("inf"))
            .then_some(Self { tag: Some(tag), ..Self::bare(rest) })
    }

    fn radix(self) -> u32 {
        radix(self.digits.trim_start_matches(['+', '-', '\u{2212}'])).0
    }

    /// The type that the game gives it.
    pub(super) fn own_tag(self) -> Tag {
        let is_decimal = self.radix() == 10 && self.digits.contains(['.', 'e', 'E']);
        self.tag.unwrap_or(if is_decimal { Tag::Double } else { Tag::Int })
    }

    fn plain(self) -> String {
        self.digits.trim().replace('\u{2212}', "-").replace('_', "")
    }

    /// Its value as it is stored in a tag of this type, which is signed.
    pub(super) fn integer(self, tag: Tag) -> Result<i64, String> {
        let (text, plain) = (self.digits, self.plain());
        let (radix, digits) = radix(plain.strip_prefix(['+', '-']).unwrap_or(&plain));
        let value = match plain.to_ascii_lowercase().as_str() {
            "true" if tag == Tag::Byte => Some(1),
            "false" if tag == Tag::Byte => Some(0),
            _ => i128::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with(['+', '-'])),
        };
        let value =
            value.ok_or_else(|| format!("\"{text}\" is not a whole number, which {} must be.", with_article(tag)))?;
        let value = if plain.starts_with('-') { -value } else { value };
        let bits = 8 * tag.width().unwrap_or(8);
        let is_unsigned = self.is_unsigned.unwrap_or(radix != 10 && value >= 0);
        let least = if is_unsigned { 0 } else { -1_i128 << (bits - 1) };
        let most = least + (1 << bits) - 1;
        if !(least..=most).contains(&value) {
            let kind = if is_unsigned { format!("an unsigned {}", tag.name()) } else { with_article(tag) };
            return Err(format!("{text} does not fit {kind}, which holds {} to {}.", number(least), number(most)));
        }
        Ok((value as i64) << (64 - bits) >> (64 - bits))
    }

    /// Its big-endian bytes as a number of this type, or why it is not one.
    pub(super) fn bytes(self, tag: Tag) -> Result<Vec<u8>, String> {
        if tag.is_integer() {
            return self.integer(tag).map(|value| integer_bytes(tag, value));
        }
        let (text, digits) = (self.digits, self.plain());
        let hint = if digits.contains(',') { " Write decimals with a point." } else { "" };
        let parsed = digits.parse::<f64>().ok().zip(digits.parse::<f32>().ok());
        let (wide, narrow) = parsed.ok_or_else(|| format!("\"{text}\" is not a number.{hint}"))?;
        let overflows = if tag == Tag::Float { narrow.is_infinite() } else { wide.is_infinite() };
        match tag {
            _ if overflows && digits.contains(|c: char| c.is_ascii_digit()) => {
                Err(format!("{text} is too large for {}.", with_article(tag)))
            }
            Tag::Float => Ok(narrow.to_be_bytes().to_vec()),
            _ => Ok(wide.to_be_bytes().to_vec()),
        }
    }
}

pub(super) fn integer_bytes(tag: Tag, value: i64) -> Vec<u8> {
    value.to_be_bytes()[8 - tag.width().unwrap_or(8)..].to_vec()
}

/// A string or a name with its length.
pub(super) fn string_of(units: impl IntoIterator<Item = u16>) -> Result<Vec<u8>, String> {
    let bytes = mutf8::encode_units(units);
    let length = u16::try_from(bytes.len())
        .map_err(|_| format!("The text takes {} bytes, and NBT allows 65,535.", number(bytes.len())))?;
    Ok([&length.to_be_bytes()[..], &bytes].concat())
}
