//! Small integers packed into an array of longs.

use crate::nbt::{Node, Tag, Value};

const WIDEST: usize = 16;

/// The width that can tell `kinds` values apart.
pub(crate) fn bits_for(kinds: usize) -> usize {
    kinds.next_power_of_two().trailing_zeros().max(1) as usize
}

/// Fills `entries`, or returns `None` if the array's length fits no layout.
///
/// The length decides width and packing, because writers disagree with their own `DataVersion`.
/// Some widths share a length, so those from `likely_bits` up are tried first.
pub(crate) fn unpack(array: Node, likely_bits: usize, entries: &mut [u16]) -> Option<()> {
    let Value::Array(array) = array.value() else { return None };
    let (count, length) = (entries.len(), array.len());
    let is_padded = |bits: usize| count.div_ceil(64 / bits) == length;
    let mut widths = (likely_bits..=WIDEST).chain(1..likely_bits.min(WIDEST));
    let bits = widths.find(|&bits| array.element == Tag::Long && (is_padded(bits) || count * bits / 64 == length))?;
    let (mask, mut longs) = (u16::MAX >> (WIDEST - bits), array.iter().map(|long| long as u64));
    if is_padded(bits) {
        for (group, long) in entries.chunks_mut(64 / bits).zip(longs) {
            for (place, entry) in group.iter_mut().enumerate() {
                *entry = (long >> (place * bits)) as u16 & mask;
            }
        }
        return Some(());
    }
    let (mut window, mut held) = (0_u128, 0);
    for entry in entries {
        if held < bits {
            window |= u128::from(longs.next()?) << held;
            held += 64;
        }
        *entry = window as u16 & mask;
        window >>= bits;
        held -= bits;
    }
    Some(())
}

/// Fills `cells` with what `resolve` makes of each one's palette entry, and with 0 where it has none.
pub(crate) fn unpack_palette(
    palette: Node,
    data: Option<Node>,
    cells: &mut [u16],
    resolve: &mut dyn FnMut(&str) -> u16,
) {
    // The game keeps entries that are no longer used, so a palette may outgrow its cells.
    let entries = palette.children().take(2 * cells.len());
    let values: Vec<u16> = entries.map(|entry| entry_name(entry).map_or(0, |name| resolve(&name))).collect();
    if let [only] = values[..] {
        cells.fill(only);
    } else if data.and_then(|data| unpack(data, bits_for(values.len()), cells)).is_some() {
        cells.iter_mut().for_each(|cell| *cell = values.get(usize::from(*cell)).copied().unwrap_or(0));
    } else {
        cells.fill(0);
    }
}

/// `Name` is the key through 26.2. The other three spellings are from 26.3.
pub(crate) fn entry_name(entry: Node<'_>) -> Option<std::borrow::Cow<'_, str>> {
    entry.text().or_else(|| ["Name", "id", ""].into_iter().find_map(|key| entry.get(key)?.text()))
}
