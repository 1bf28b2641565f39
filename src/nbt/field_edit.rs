//! Edits of the numbers in a structure that is not NBT, such as a console chunk's head or a voxel block's channels.

use super::edit::{Edit, Patches};
use super::{Dialect, Node, Value};

fn bytes_of(text: &str, width: usize, is_signed: bool) -> Result<Vec<u8>, String> {
    let (low, high) =
        if is_signed { (-1_i128 << (8 * width - 1), (1 << (8 * width - 1)) - 1) } else { (0, (1 << (8 * width)) - 1) };
    let value = text.trim().parse::<i128>().ok().filter(|value| (low..=high).contains(value));
    Ok(value.ok_or(format!("Type a whole number from {low} to {high}."))?.to_le_bytes()[..width].into())
}

/// A field keeps its size and its place, so only its value can change.
pub(super) fn patches(edit: &Edit, field: Node, element: Option<usize>) -> Result<Patches, String> {
    let refusal = || Err("This is no NBT tag. Only its numbers can be changed, one at a time.".into());
    let (Edit::Set { text }, range) = (edit, field.range()) else { return refusal() };
    let is_channel = field.parent().is_some_and(|block| block.id == 0);
    Ok(vec![match (field.value(), element) {
        (Value::Array(array), Some(index)) if index < array.len() => {
            let start = range.start + index * array.width();
            (start..start + array.width(), bytes_of(text, array.width(), !array.unsigned || array.width() == 8)?)
        }
        // Its first byte is the channel's mode.
        (Value::Text(_), None) if is_channel && field.type_name().starts_with("uniform") => {
            (range.start + 1..range.end, bytes_of(text, range.len() - 1, false)?)
        }
        (Value::Integer(_), None) if field.dialect() != Dialect::Bedrock => {
            (range.clone(), bytes_of(text, range.len(), range.len() > 2)?.into_iter().rev().collect())
        }
        _ => return refusal(),
    }])
}
