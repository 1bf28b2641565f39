//! Single values as people type them.

use super::{Tag, mutf8};
use crate::words::number;

/// The big-endian bytes of a number of a given type, or why the text is not one.
pub(super) fn number_of(tag: Tag, text: &str) -> Result<Vec<u8>, String> {
    let digits = text.trim().replace('\u{2212}', "-").replace('_', "");
    let (name, width) = (tag.name(), tag.width().unwrap_or(8));
    let article = if tag == Tag::Int { "an" } else { "a" };
    if matches!(tag, Tag::Float | Tag::Double) {
        let hint = if digits.contains(',') { " Write decimals with a point." } else { "" };
        let (wide, narrow) = digits
            .parse::<f64>()
            .ok()
            .zip(digits.parse::<f32>().ok())
            .ok_or(format!("\"{text}\" is not a number.{hint}"))?;
        let overflows = if tag == Tag::Float { narrow.is_infinite() } else { wide.is_infinite() };
        return match tag {
            _ if overflows && digits.contains(|c: char| c.is_ascii_digit()) => {
                Err(format!("{text} is too large for a {name}."))
            }
            Tag::Float => Ok(narrow.to_be_bytes().to_vec()),
            _ => Ok(wide.to_be_bytes().to_vec()),
        };
    }
    let value = match (digits.to_ascii_lowercase().as_str(), digits.strip_prefix("0x")) {
        ("true", _) if tag == Tag::Byte => Ok(1),
        ("false", _) if tag == Tag::Byte => Ok(0),
        (_, Some(hex)) => i128::from_str_radix(hex, 16),
        _ => digits.parse(),
    };
    let value = value.map_err(|_| format!("\"{text}\" is not a whole number, which {article} {name} must be."))?;
    let limit = 1_i128 << (8 * width - 1);
    match (-limit..limit).contains(&value) {
        true => Ok(value.to_be_bytes()[16 - width..].to_vec()),
        false => Err(format!(
            "{text} does not fit {article} {name}, which holds {} to {}.",
            number(-limit),
            number(limit - 1)
        )),
    }
}

/// The type that a number's last letter gives it, and the number without that letter.
pub(super) fn split_suffix(word: &str) -> Option<(Tag, &str)> {
    let tag = match word.chars().last()?.to_ascii_lowercase() {
        'l' => Tag::Long,
        's' => Tag::Short,
        _ if word.starts_with("0x") => return None,
        'b' => Tag::Byte,
        'f' => Tag::Float,
        'd' => Tag::Double,
        _ => return None,
    };
    Some((tag, &word[..word.len() - 1]))
}

/// A string or a name with its length.
pub(super) fn string_of(units: impl IntoIterator<Item = u16>) -> Result<Vec<u8>, String> {
    let bytes = mutf8::encode_units(units);
    let length = u16::try_from(bytes.len())
        .map_err(|_| format!("The text takes {} bytes, and NBT allows 65,535.", number(bytes.len())))?;
    Ok([&length.to_be_bytes()[..], &bytes].concat())
}
