//! UUIDs, which NBT stores as numbers and people know as text.

use super::{Node, Tag, Value};

/// The length of a UUID's usual text form.
pub(crate) const LENGTH: usize = 36;

/// Five groups of hexadecimal digits. As in Java, a group may lack its leading zeros.
pub(crate) fn parse(text: &str) -> Option<u128> {
    let mut groups = text.split('-');
    let bits = [8, 4, 4, 4, 12].into_iter().try_fold(0, |bits, digits| {
        let group = groups.next().filter(|group| group.len() <= digits && !group.starts_with('+'))?;
        Some(bits << (4 * digits) | u128::from_str_radix(group, 16).ok()?)
    });
    bits.filter(|_| groups.next().is_none())
}

pub(crate) fn spelled(bits: u128) -> String {
    let hex = format!("{bits:032x}");
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

/// The long `…Least` that goes with a long `…Most`.
pub(super) fn lower_half(most: Node<'_>) -> Option<Node<'_>> {
    let partner = format!("{}Least", most.name()?.decoded().strip_suffix("Most")?);
    most.parent()?.get(&partner).filter(|least| most.tag() == Tag::Long && least.tag() == Tag::Long)
}

/// The UUID that a tag would be: four ints, or before 1.16 a long `…Most` with its `…Least`.
pub(crate) fn of(node: Node) -> Option<u128> {
    match (node.tag(), node.value()) {
        (Tag::IntArray, Value::Array(array)) if array.len() == 4 => {
            Some(array.iter().fold(0, |bits, word| bits << 32 | u128::from(word as u32)))
        }
        (Tag::Long, Value::Integer(most)) => {
            let least = lower_half(node)?.value().integer()?;
            Some(u128::from(most as u64) << 64 | u128::from(least as u64))
        }
        _ => None,
    }
}
