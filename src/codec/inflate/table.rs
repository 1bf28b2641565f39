//! A Huffman code as a table that the next bits of the stream index.

use super::bits::Bits;

const LONGEST_CODE: usize = 15;
pub(super) const MOST_SYMBOLS: usize = 288;

/// What a code stands for. From the lowest byte up: all the bits that it takes, those of the code alone with the flags
/// below, and a value of two bytes.
#[derive(Clone, Copy)]
pub(super) struct Entry(u32);

impl Entry {
    const IS_LITERAL: u32 = 0x8000;
    const IS_RARE: u32 = 0x4000;
    const IS_LINK: u32 = 0x2000;
    const IS_END: u32 = 0x1000;

    pub(super) const END_OF_BLOCK: Self = Self(Self::IS_RARE | Self::IS_END);
    /// A symbol that has a code, and that no stream may use.
    pub(super) const FORBIDDEN: Self = Self(Self::IS_RARE);

    pub(super) const fn literal(byte: usize) -> Self {
        Self((byte as u32) << 16 | Self::IS_LITERAL)
    }

    /// A length or a distance: `base`, plus the `extra_bits` that follow the code.
    pub(super) const fn number(base: usize, extra_bits: usize) -> Self {
        Self((base as u32) << 16 | extra_bits as u32)
    }

    /// Codes that are longer than the first table's index go on in a second table, which starts here.
    fn link(start: usize, index_bits: usize) -> Self {
        Self(Self::number(start, index_bits).0 | Self::IS_RARE | Self::IS_LINK)
    }

    #[inline(always)]
    fn with_code_of(self, length: usize) -> Self {
        Self(self.0 + 0x101 * length as u32)
    }

    #[inline(always)]
    pub(super) fn is_literal(self) -> bool {
        self.0 & Self::IS_LITERAL != 0
    }

    /// Neither a literal nor a number.
    #[inline(always)]
    pub(super) fn is_rare(self) -> bool {
        self.0 & Self::IS_RARE != 0
    }

    pub(super) fn is_end_of_block(self) -> bool {
        self.0 & Self::IS_END != 0
    }

    #[inline(always)]
    fn all_bits(self) -> u32 {
        self.0 & 63
    }

    /// Takes a code that has no extra bits.
    #[inline(always)]
    pub(super) fn take_code(self, bits: &mut Bits) -> usize {
        bits.skip(self.all_bits());
        self.0 as usize >> 16
    }

    #[inline(always)]
    pub(super) fn take_number(self, bits: &mut Bits) -> usize {
        let extra = (bits.peek() as u32 & !(u32::MAX << (self.0 & 31))) >> (self.0 >> 8 & 31);
        self.take_code(bits) + extra as usize
    }
}

/// `SIZE` is a power of two: the entries of the first table.
pub(super) struct Table<const SIZE: usize> {
    first: [Entry; SIZE],
    second: Vec<Entry>,
}

impl<const SIZE: usize> Default for Table<SIZE> {
    fn default() -> Self {
        Self { first: [Entry::FORBIDDEN; SIZE], second: Vec::new() }
    }
}

impl<const SIZE: usize> Table<SIZE> {
    const INDEX_BITS: usize = SIZE.trailing_zeros() as usize;

    /// The entry for the next bits. A rare one may need [`Self::follow`].
    #[inline(always)]
    pub(super) fn look_up(&self, bits: &Bits) -> Entry {
        self.first[bits.peek() as usize % SIZE]
    }

    #[inline(always)]
    pub(super) fn follow(&self, entry: Entry, bits: &Bits) -> Entry {
        if entry.0 & Entry::IS_LINK == 0 {
            return entry;
        }
        let index = (bits.peek() as usize >> Self::INDEX_BITS) & ((1 << entry.all_bits()) - 1);
        self.second[(entry.0 as usize >> 16) + index]
    }

    /// Takes each symbol's code length and meaning. Fails unless the codes use up every pattern of bits exactly.
    pub(super) fn build(&mut self, lengths: &[u8], meanings: &[Entry]) -> Option<()> {
        fill(&mut self.first, &mut self.second, &Symbols::by_length(lengths)?, meanings)
    }
}

/// The symbols in the order of their codes.
struct Symbols {
    sorted: [u16; MOST_SYMBOLS],
    /// Where in `sorted` those of each code length end.
    ends: [usize; LONGEST_CODE + 1],
}

impl Symbols {
    fn by_length(lengths: &[u8]) -> Option<Self> {
        let mut counts = [0; LONGEST_CODE + 1];
        // Symbols without a code come in long runs, and counting those one by one would wait on each count.
        let mut used = [0; MOST_SYMBOLS + 1];
        let mut used_count = 0;
        for (symbol, &length) in lengths.iter().enumerate() {
            used[used_count] = symbol as u16;
            used_count += usize::from(length > 0);
        }
        let length_of = |symbol: u16| usize::from(lengths[usize::from(symbol)]) & LONGEST_CODE;
        for &symbol in &used[..used_count] {
            counts[length_of(symbol)] += 1;
        }
        let (mut ends, mut patterns) = ([0; LONGEST_CODE + 1], 0);
        for length in 1..=LONGEST_CODE {
            ends[length] = ends[length - 1] + counts[length - 1];
            patterns += counts[length] << (LONGEST_CODE - length);
        }
        let mut sorted = [0; MOST_SYMBOLS];
        for &symbol in &used[..used_count] {
            let end = &mut ends[length_of(symbol)];
            sorted[*end] = symbol;
            *end += 1;
        }
        (patterns == 1 << LONGEST_CODE).then_some(Self { sorted, ends })
    }

    fn of_length(&self, length: usize) -> &[u16] {
        &self.sorted[self.ends[length - 1]..self.ends[length]]
    }
}

/// The code after this one. Codes are held with their first bit lowest, so the carry runs downwards.
#[inline(always)]
fn next_code(code: usize, length: usize) -> usize {
    let highest_zero = 1 << ((code ^ ((1 << length) - 1)) | 1).ilog2();
    code & (highest_zero - 1) | highest_zero
}

fn fill(first: &mut [Entry], second: &mut Vec<Entry>, symbols: &Symbols, meanings: &[Entry]) -> Option<()> {
    let index_bits = first.len().trailing_zeros() as usize;
    let mut code = 0;
    for length in 1..=index_bits {
        // Shorter codes hold whatever the next bit is.
        first.copy_within(..1 << (length - 1), 1 << (length - 1));
        for &symbol in symbols.of_length(length) {
            first[code] = meanings[usize::from(symbol)].with_code_of(length);
            code = next_code(code, length);
        }
    }
    second.clear();
    let longest = (1..=LONGEST_CODE).rfind(|&length| !symbols.of_length(length).is_empty())?;
    let (mut linked_prefix, mut start) = (usize::MAX, 0);
    for length in index_bits + 1..=longest {
        for &symbol in symbols.of_length(length) {
            if code % first.len() != linked_prefix {
                (linked_prefix, start) = (code % first.len(), second.len());
                first[linked_prefix] = Entry::link(start, longest - index_bits);
                second.resize(start + (1 << (longest - index_bits)), Entry::FORBIDDEN);
            }
            let mut at = start + (code >> index_bits);
            while let Some(entry) = second.get_mut(at) {
                *entry = meanings[usize::from(symbol)].with_code_of(length);
                at += 1 << (length - index_bits);
            }
            code = next_code(code, length);
        }
    }
    Some(())
}
