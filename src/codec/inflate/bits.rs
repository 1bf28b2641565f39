//! A stream's bits, the lowest of each byte first.
//!
//! The page's build is optimised for size, and inlines only what it is told to.

#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    stream: &'a [u8],
    /// The next byte to load. Past the stream's end, zeros are loaded.
    next: usize,
    buffer: u64,
    /// How many of the buffer's bits count.
    held: u32,
}

impl<'a> Bits<'a> {
    pub(super) fn at(stream: &'a [u8], next: usize) -> Self {
        Self { stream, next, buffer: 0, held: 0 }
    }

    /// Makes at least 56 bits ready. Fails once bits from past the end have been used.
    #[inline(always)]
    pub(super) fn refill(&mut self) -> Option<()> {
        let word = match self.stream.get(self.next..self.next.wrapping_add(8)) {
            Some(&[a, b, c, d, e, f, g, h]) => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
            _ => last_word(self.stream, self.next)?,
        };
        self.buffer |= word << self.held;
        self.next += (63 - self.held as usize) / 8;
        self.held |= 56;
        Some(())
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> u64 {
        self.buffer
    }

    #[inline(always)]
    pub(super) fn skip(&mut self, count: u32) {
        self.buffer >>= count;
        self.held -= count;
    }

    #[inline(always)]
    pub(super) fn take(&mut self, count: u32) -> usize {
        let value = self.buffer as usize & ((1 << count) - 1);
        self.skip(count);
        value
    }

    /// The first byte of which no bit has been used.
    pub(super) fn byte_position(&self) -> usize {
        self.next - self.held as usize / 8
    }
}

#[cold]
fn last_word(stream: &[u8], next: usize) -> Option<u64> {
    let rest = stream.get(next..).unwrap_or_default();
    (next < stream.len() + 8).then(|| rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)))
}
