//! A deflate decoder (RFC 1951) for sound streams only. It gives up on anything else, even the incomplete codes that
//! zlib allows, and never says why.
//!
//! It exists because no library is as fast in WebAssembly: `docs/reference/speed.md` has the figures.

mod bits;
mod table;

use super::Output;
use bits::Bits;
use table::{Entry, MOST_SYMBOLS, Table};

const END_OF_BLOCK: usize = 256;
const LENGTH_SYMBOLS: usize = 286;
const DISTANCE_SYMBOLS: usize = 30;
/// The order in which a block gives the lengths of the codes that its own code lengths are written in.
const HEADER_ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
/// Matches are copied this many bytes at a time, past their end if need be.
const STRIDE: usize = 16;
/// Room for what one turn of the loop may write: three literals and the longest match.
const SLACK: usize = 3 + 258 + 3 * STRIDE;
const GROWTH: usize = 64 << 10;

static LITERALS_AND_LENGTHS: [Entry; MOST_SYMBOLS] = {
    let (mut meanings, mut symbol, mut base) = ([Entry::FORBIDDEN; MOST_SYMBOLS], 0, 3);
    while symbol < END_OF_BLOCK {
        meanings[symbol] = Entry::literal(symbol);
        symbol += 1;
    }
    meanings[END_OF_BLOCK] = Entry::END_OF_BLOCK;
    while symbol < LENGTH_SYMBOLS - 2 {
        let extra_bits = ((symbol - END_OF_BLOCK) / 4).saturating_sub(1);
        symbol += 1;
        meanings[symbol] = Entry::number(base, extra_bits);
        base += 1 << extra_bits;
    }
    meanings[LENGTH_SYMBOLS - 1] = Entry::number(258, 0);
    meanings
};

static DISTANCES: [Entry; 32] = {
    let (mut meanings, mut symbol, mut base) = ([Entry::FORBIDDEN; 32], 0, 1);
    while symbol < DISTANCE_SYMBOLS {
        let extra_bits = (symbol / 2).saturating_sub(1);
        meanings[symbol] = Entry::number(base, extra_bits);
        base += 1 << extra_bits;
        symbol += 1;
    }
    meanings
};

/// The tables, which are reused from block to block.
#[derive(Default)]
pub(super) struct Inflate {
    literals: Table<1024>,
    distances: Table<256>,
}

/// Why [`Inflate::decode_symbols`] returned.
enum Stop {
    EndOfBlock,
    OutOfRoom,
}

impl Inflate {
    /// Appends what a raw stream holds to `output`, and returns the stream's length.
    pub(super) fn run(&mut self, stream: &[u8], output: &mut Output) -> Option<usize> {
        let (mut bits, start) = (Bits::at(stream, 0), output.length);
        loop {
            bits.refill()?;
            let is_last = bits.take(1) == 1;
            match bits.take(2) {
                0 => bits = copy_stored(stream, bits.byte_position(), output)?,
                kind @ (1 | 2) => {
                    if kind == 1 { self.use_fixed_codes() } else { self.read_codes(&mut bits) }?;
                    self.decode_block(&mut bits, start, output)?;
                }
                _ => return None,
            }
            if is_last {
                return Some(bits.byte_position()).filter(|&end| end <= stream.len());
            }
        }
    }

    fn use_fixed_codes(&mut self) -> Option<()> {
        let mut lengths = [8; MOST_SYMBOLS];
        lengths[144..256].fill(9);
        lengths[256..280].fill(7);
        self.literals.build(&lengths, &LITERALS_AND_LENGTHS)?;
        self.distances.build(&[5; 32], &DISTANCES)
    }

    fn read_codes(&mut self, bits: &mut Bits) -> Option<()> {
        let (literals, distances, given) = (257 + bits.take(5), 1 + bits.take(5), 4 + bits.take(4));
        (literals <= LENGTH_SYMBOLS && distances <= DISTANCE_SYMBOLS).then_some(())?;
        let mut header_lengths = [0; HEADER_ORDER.len()];
        for &symbol in &HEADER_ORDER[..given] {
            bits.refill()?;
            header_lengths[symbol] = bits.take(3) as u8;
        }
        // The header's code borrows a table, and its symbols stand for their own numbers, as literals do.
        self.distances.build(&header_lengths, &LITERALS_AND_LENGTHS)?;
        let mut lengths = [0; LENGTH_SYMBOLS + DISTANCE_SYMBOLS];
        let (lengths, mut filled) = (&mut lengths[..literals + distances], 0);
        while filled < lengths.len() {
            bits.refill()?;
            let (length, repeats) = match self.distances.look_up(bits).take_code(bits) {
                16 => (lengths[filled.checked_sub(1)?], 3 + bits.take(2)),
                17 => (0, 3 + bits.take(3)),
                18 => (0, 11 + bits.take(7)),
                length => {
                    lengths[filled] = length as u8;
                    filled += 1;
                    continue;
                }
            };
            lengths.get_mut(filled..filled + repeats)?.fill(length);
            filled += repeats;
        }
        (lengths[END_OF_BLOCK] > 0).then_some(())?;
        self.literals.build(&lengths[..literals], &LITERALS_AND_LENGTHS)?;
        self.distances.build(&lengths[literals..], &DISTANCES)
    }

    /// `start` is where the stream's own output starts. No match may reach before it.
    fn decode_block(&self, bits: &mut Bits, start: usize, output: &mut Output) -> Option<()> {
        loop {
            let room = Some(output.reserve(GROWTH)).filter(|&room| room > SLACK)?;
            let own = &mut output.buffer[start..output.length + room];
            let (stop, length) = self.decode_symbols(bits, own, output.length - start)?;
            output.length = start + length;
            if matches!(stop, Stop::EndOfBlock) {
                return Some(());
            }
        }
    }

    /// Writes from `at` on, and returns how far it came.
    #[inline(never)]
    fn decode_symbols(&self, source: &mut Bits, output: &mut [u8], mut at: usize) -> Option<(Stop, usize)> {
        // A copy can live in registers.
        let mut bits = *source;
        let last_start = output.len().checked_sub(SLACK)?;
        bits.refill()?;
        // Each entry is looked up as early as it can be, so that the wait for it overlaps other work.
        let mut entry = self.literals.look_up(&bits);
        let stop = loop {
            if at >= last_start {
                break Stop::OutOfRoom;
            }
            bits.refill()?;
            if entry.is_literal() {
                output[at] = entry.take_code(&mut bits) as u8;
                at += 1;
                entry = self.literals.look_up(&bits);
                if entry.is_literal() {
                    output[at] = entry.take_code(&mut bits) as u8;
                    at += 1;
                    entry = self.literals.look_up(&bits);
                    if entry.is_literal() {
                        output[at] = entry.take_code(&mut bits) as u8;
                        at += 1;
                        entry = self.literals.look_up(&bits);
                        continue;
                    }
                }
                bits.refill()?;
            }
            if entry.is_rare() {
                entry = self.literals.follow(entry, &bits);
                if entry.is_literal() {
                    output[at] = entry.take_code(&mut bits) as u8;
                    at += 1;
                    entry = self.literals.look_up(&bits);
                    continue;
                }
                if entry.is_rare() {
                    entry.is_end_of_block().then_some(())?;
                    entry.take_code(&mut bits);
                    break Stop::EndOfBlock;
                }
            }
            let length = entry.take_number(&mut bits);
            entry = self.distances.look_up(&bits);
            if entry.is_rare() {
                entry = self.distances.follow(entry, &bits);
                if entry.is_rare() {
                    return None;
                }
            }
            let distance = entry.take_number(&mut bits);
            // A refill loads all 64 bits, though it counts only whole bytes, and a match takes at most 48.
            entry = self.literals.look_up(&bits);
            copy_match(output, at, distance, length)?;
            at += length;
        };
        *source = bits;
        Some((stop, at))
    }
}

/// Returns the bits after the block whose length stands at `at`.
fn copy_stored<'a>(stream: &'a [u8], at: usize, output: &mut Output) -> Option<Bits<'a>> {
    let (&[low, high, not_low, not_high], rest) = stream.get(at..)?.split_first_chunk()?;
    let length = Some(usize::from(u16::from_le_bytes([low, high]))).filter(|_| [low, high] == [!not_low, !not_high])?;
    output.append(length).ok()?.copy_from_slice(rest.get(..length)?);
    Some(Bits::at(stream, at + 4 + length))
}

#[inline(always)]
fn read<const N: usize>(output: &[u8], at: usize) -> Option<[u8; N]> {
    output.get(at..at.wrapping_add(N))?.try_into().ok()
}

#[inline(always)]
fn write<const N: usize>(output: &mut [u8], at: usize, bytes: [u8; N]) -> Option<()> {
    let place: &mut [u8; N] = output.get_mut(at..at.wrapping_add(N))?.try_into().ok()?;
    *place = bytes;
    Some(())
}

#[inline(always)]
fn copy_match(output: &mut [u8], mut at: usize, mut distance: usize, length: usize) -> Option<()> {
    let (from, end) = (at.checked_sub(distance)?, at + length);
    write(output, at, read::<STRIDE>(output, from)?)?;
    if distance >= length && length <= STRIDE {
        return Some(());
    }
    // Runs of one byte or one long make up most of a chunk. Writing them from a register spares reading what was
    // just written.
    if matches!(distance, 1 | 8) {
        let long = u64::from_le_bytes(read(output, from)?);
        let long = (if distance == 1 { (long & 0xff) * 0x0101_0101_0101_0101 } else { long }).to_le_bytes();
        while at < end {
            let run: &mut [u8; 2 * STRIDE] = output.get_mut(at..at.wrapping_add(2 * STRIDE))?.try_into().ok()?;
            write(run, 0, long)?;
            write(run, 8, long)?;
            write(run, 16, long)?;
            write(run, 24, long)?;
            at += 2 * STRIDE;
        }
        return Some(());
    }
    // Each copy of a short pattern doubles it.
    while distance < STRIDE {
        at += distance;
        distance *= 2;
        write(output, at, read::<STRIDE>(output, from)?)?;
    }
    at += STRIDE;
    while at < end {
        write(output, at, read::<STRIDE>(output, at - distance)?)?;
        write(output, at + STRIDE, read::<STRIDE>(output, at + STRIDE - distance)?)?;
        at += 2 * STRIDE;
    }
    Some(())
}
