//! Whether a chunk's block and biome arrays fit their palettes. It is judged during the one walk of the tree.

use crate::model::{Misfit, Paletted};
use crate::nbt::{Tag, WalkedTag};

/// From this `DataVersion` on, no value straddles two longs.
pub(crate) const PADDED_FROM: i32 = 2529;
const WIDEST: usize = 16;

/// A palette and its array, as far as the walk has met them.
#[derive(Clone, Copy)]
struct Container {
    kind: Paletted,
    /// From 1.18 on, the game takes only the width that the palette asks for.
    is_strict: bool,
    /// The depth of its tags.
    depth: usize,
    start: usize,
    palette: Option<usize>,
    /// Where its longs start, and how many there are.
    longs: Option<(usize, usize)>,
}

/// Follows the walk through a chunk's list of sections.
#[derive(Default)]
pub(super) struct Watcher {
    /// The depth of that list, while the walk is inside it.
    list: Option<usize>,
    open: Option<Container>,
    pub misfit: Option<Misfit>,
}

impl Watcher {
    /// Takes each tag of the walk. The list lies at the root, or under `Level`.
    #[inline(always)]
    pub(super) fn visit(&mut self, found: &WalkedTag, bytes: &[u8], is_field_of_chunk: bool) {
        match self.list {
            // Most tags are the insides of palette entries.
            Some(list) if found.depth > list + 3 => {}
            Some(list) if found.depth > list => self.visit_section(found, bytes, list),
            _ => {
                self.close(bytes);
                let is_list =
                    is_field_of_chunk && found.tag == Tag::List && matches!(found.name, b"sections" | b"Sections");
                self.list = is_list.then_some(found.depth);
            }
        }
    }

    fn visit_section(&mut self, found: &WalkedTag, bytes: &[u8], list: usize) {
        let container = |kind, is_strict| {
            Some(Container { kind, is_strict, depth: found.depth + 1, start: found.start, palette: None, longs: None })
        };
        if self.open.is_some_and(|open| found.depth < open.depth) {
            self.close(bytes);
        }
        match (found.depth - list, found.name, found.tag, &mut self.open) {
            (1, _, Tag::Compound, _) => self.open = container(Paletted::Blocks, false),
            (2, b"block_states", Tag::Compound, _) => self.open = container(Paletted::Blocks, true),
            (2, b"biomes", Tag::Compound, _) => self.open = container(Paletted::Biomes, true),
            (_, b"palette" | b"Palette", Tag::List, Some(open)) if found.depth == open.depth => {
                open.palette = Some(found.count)
            }
            (_, b"data" | b"BlockStates", Tag::LongArray, Some(open)) if found.depth == open.depth => {
                open.longs = Some((found.payload + 4, found.count));
            }
            _ => {}
        }
    }

    pub(super) fn close(&mut self, bytes: &[u8]) {
        if let Some(container) = self.open.take().filter(|_| self.misfit.is_none()) {
            self.misfit = container.misfit(bytes);
        }
    }
}

impl Container {
    fn misfit(&self, bytes: &[u8]) -> Option<Misfit> {
        let entries = self.palette.filter(|&entries| entries > usize::from(self.is_strict))?;
        let (cells, least) = if self.kind == Paletted::Blocks { (4096, 4) } else { (64, 1) };
        let proper = (entries.next_power_of_two().trailing_zeros() as usize).max(least);
        let (start, count) = self.longs.filter(|&(_, count)| count > 0).or(self.is_strict.then_some((0, 0)))?;
        let longs = bytes.get(start..start + 8 * count)?.as_chunks().0;
        let widths = if self.is_strict { proper..=proper } else { 1..=WIDEST };
        let mut has_layout = false;
        for bits in widths.filter(|&bits| bits <= WIDEST) {
            let is_padded = count == usize::div_ceil(cells, 64 / bits);
            let is_dense = !is_padded && !self.is_strict && count == cells * bits / 64;
            has_layout |= is_padded || is_dense;
            if (is_padded && padded_fit(longs, bits, cells, entries)) || (is_dense && dense_fit(longs, bits, entries)) {
                return None;
            }
        }
        Some(Misfit { kind: self.kind, at: self.start, is_of_length: !has_layout })
    }
}

/// Whether every value is below `entries`. Adding what is missing to a full field carries out of just
/// those that are not, so every other field is tested at once.
fn padded_fit(longs: &[[u8; 8]], bits: usize, cells: usize, entries: usize) -> bool {
    let Some(missing) = (1_u64 << bits).checked_sub(entries as u64).filter(|&missing| missing > 0) else { return true };
    let per_long = 64 / bits;
    // A width that fills the long divides it evenly, so the last even field always has room for its carry.
    let ones = (0..per_long).step_by(2).fold(0, |ones, field| ones | 1_u64 << (field * bits));
    let (mask, addend) = (ones * ((1 << bits) - 1), ones * missing);
    let used_by = |fields: usize| u64::MAX >> (64 - fields * bits);
    let carries = |used: u64| ((used & mask) + addend) | ((used >> bits & mask) + addend);
    let Some((last, full)) = longs.split_last() else { return true };
    let (mut all, used) =
        (carries(u64::from_be_bytes(*last) & used_by(cells - per_long * full.len())), used_by(per_long));
    // Swapping bytes is slow in WebAssembly, and their order does not matter where each holds whole fields.
    if 8 % bits == 0 {
        for long in full {
            all |= carries(u64::from_le_bytes(*long));
        }
    } else {
        for long in full {
            all |= carries(u64::from_be_bytes(*long) & used);
        }
    }
    all & (ones << bits) == 0
}

fn dense_fit(longs: &[[u8; 8]], bits: usize, entries: usize) -> bool {
    let (mut window, mut held) = (0_u128, 0);
    for long in longs {
        window |= u128::from(u64::from_be_bytes(*long)) << held;
        held += 64;
        while held >= bits {
            if window as usize & ((1 << bits) - 1) >= entries {
                return false;
            }
            window >>= bits;
            held -= bits;
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::game::terrain::packed::pack;

    #[test]
    fn one_index_past_the_palette_is_found_wherever_it_lies() {
        for (bits, entries) in (1..=15).map(|bits| (bits, (1 << bits) - 1)).chain([
            (3, 5),
            (4, 11),
            (5, 17),
            (7, 100),
            (12, 4000),
            (16, 40_000),
        ]) {
            for at in (0..64).chain([2049, 4095]).map(Some).chain([None]) {
                let mut cells = vec![entries - 1; 4096];
                at.inspect(|&at| cells[at] = entries);
                let [padded, dense] = [true, false].map(|is_padded| pack(&cells, bits, is_padded));
                assert_eq!(padded_fit(padded.as_chunks().0, bits, 4096, entries.into()), at.is_none(), "{bits} {at:?}");
                assert_eq!(dense_fit(dense.as_chunks().0, bits, entries.into()), at.is_none(), "{bits} {at:?}");
            }
        }
    }
}
