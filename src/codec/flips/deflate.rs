//! The few bits of a zlib or gzip stream that are worth flipping.
//!
//! After a flipped bit, a deflate decoder falls back in step within a few tokens. If the output then has
//! its old length, the checksum's difference says at once whether that bit is the one. If not, everything
//! after it has moved, so the bit lies shortly before the place where the data stops making sense.

use super::sums::Sum;
use super::tokens::{Bits, Block, Coding, Parse, Placed, Token};
use crate::bytes::ByteOrder;
use crate::codec::Codec;
use crate::codec::deflate::gzip_header_length;
use std::ops::Range;

/// A decoder that is still out of step after this many tokens is taken to stay so.
const REJOIN_WITHIN: usize = 200;
/// The bytes of a wrapper's header that decide how the stream is read.
const WRAPPER_FIELDS: usize = 4;
const ZLIB_HEADER: usize = 2;

/// What a flipped bit does to the tokens that follow it.
enum Effect {
    Invalid,
    /// They are back in step at this token, with the output at the same place.
    InPlace {
        rejoined: usize,
    },
    Moves,
}

/// A stream that reads to its end, and fails its checksum.
struct ChecksumMismatch<'a> {
    sum: Sum,
    plain: &'a [u8],
    weights: Vec<u32>,
    actual: u32,
    stated: u32,
}

struct CandidateFilter<'a> {
    stream: &'a [u8],
    parse: &'a Parse,
    balance: Option<ChecksumMismatch<'a>>,
    /// The tokens that the last flip gave, and their bytes.
    replacement: Vec<Token>,
    changed: Vec<u8>,
}

/// `plain` is what the stream decodes to as it is, and `suspect` the part of that where it goes wrong.
pub(super) fn likely_bits(codec: Codec, stream: &[u8], plain: &[u8], suspect: Range<usize>) -> Vec<usize> {
    let mut bits: Vec<usize> = (0..8 * WRAPPER_FIELDS.min(stream.len())).collect();
    let start = if codec == Codec::Gzip { gzip_header_length(stream) } else { Some(ZLIB_HEADER) };
    let Some(start) = start else { return bits };
    let parse = Parse::of(stream, start, plain.len());
    let trailer = parse.blocks.last().map_or(start, |block| block.end.div_ceil(8));
    let is_whole = parse.stuck_at.is_none() && parse.output == plain.len();
    let balance = is_whole.then(|| ChecksumMismatch::of(codec, &stream[trailer..], plain, &parse)).flatten();
    let mut filter = CandidateFilter { stream, parse: &parse, balance, replacement: Vec::new(), changed: Vec::new() };
    for block in &parse.blocks {
        bits.extend(block.header.clone().filter(|&bit| header_reads(stream, block.header.start, bit)));
        for position in block.tokens.clone() {
            filter.sift(block, position, &suspect, &mut bits);
        }
    }
    match &parse.stuck_at {
        Some(stuck) => bits.extend(stuck.clone()),
        None => bits.extend(8 * trailer..8 * (trailer + 8)),
    }
    bits.retain(|&bit| bit < 8 * stream.len());
    bits
}

fn header_reads(stream: &[u8], start: usize, flipped: usize) -> bool {
    Coding::read(&mut Bits { bytes: stream, at: start + 1, flipped: Some(flipped) }).is_some()
}

impl<'a> ChecksumMismatch<'a> {
    fn of(codec: Codec, trailer: &[u8], plain: &'a [u8], parse: &Parse) -> Option<Self> {
        let (sum, order) =
            if codec == Codec::Gzip { (Sum::Crc, ByteOrder::Little) } else { (Sum::Adler, ByteOrder::Big) };
        let stated = order.u32(trailer, 0)?;
        Some(Self { sum, plain, weights: sum.weights(&parse.tokens, plain.len()), actual: sum.of(plain), stated })
    }

    /// Whether the checksum holds once the bytes of the `old` tokens are `changed`.
    fn holds_with(&self, old: &[Placed], changed: &[u8]) -> bool {
        let start = old.first().map_or(0, |first| first.output);
        let mut sum = self.actual;
        for placed in old {
            for at in placed.output..placed.output + placed.token.length() {
                // What the old token would now give here is already counted in the weight of its source.
                let counted = match placed.token {
                    Token::Copy { distance, .. } if at >= start + usize::from(distance) => {
                        changed[at - usize::from(distance) - start]
                    }
                    _ => self.plain[at],
                };
                if counted != changed[at - start] {
                    sum = self.sum.add(sum, self.sum.gain(self.weights[at], counted, changed[at - start]));
                }
            }
        }
        sum == self.stated
    }
}

impl CandidateFilter<'_> {
    /// Adds the bits of one token that are worth a real try.
    fn sift(&mut self, block: &Block, position: usize, suspect: &Range<usize>, bits: &mut Vec<usize>) {
        let Placed { token, bit: start, output } = self.parse.tokens[position];
        let is_suspect = output <= suspect.end && suspect.start <= output + token.length();
        if !is_suspect && self.balance.is_none() {
            return;
        }
        let end = if position + 1 < block.tokens.end { self.parse.tokens[position + 1].bit } else { block.end };
        for bit in start..end {
            let is_likely = match self.effect(block, position, bit) {
                Effect::Invalid => false,
                Effect::InPlace { rejoined } => self.balances(position..rejoined),
                Effect::Moves => is_suspect,
            };
            bits.extend(is_likely.then_some(bit));
        }
    }

    fn effect(&mut self, block: &Block, position: usize, flipped: usize) -> Effect {
        let tokens = &self.parse.tokens[..block.tokens.end];
        let mut bits = Bits { bytes: self.stream, at: tokens[position].bit, flipped: Some(flipped) };
        let (mut output, mut next) = (tokens[position].output, position + 1);
        self.replacement.clear();
        while self.replacement.len() < REJOIN_WITHIN {
            let token = match block.coding.token(&mut bits, output) {
                None => return Effect::Invalid,
                Some(Token::End) => return Effect::Moves,
                Some(token) => token,
            };
            self.replacement.push(token);
            output += token.length();
            if matches!(block.coding, Coding::Stored { .. }) {
                return Effect::InPlace { rejoined: next };
            }
            while tokens.get(next).is_some_and(|placed| placed.bit < bits.at) {
                next += 1;
            }
            if let Some(rejoined) = tokens.get(next).filter(|placed| placed.bit == bits.at && bits.at > flipped) {
                return if rejoined.output == output { Effect::InPlace { rejoined: next } } else { Effect::Moves };
            }
        }
        Effect::Moves
    }

    /// Whether the checksum holds with the last flip's tokens in the place of the `old` ones.
    fn balances(&mut self, old: Range<usize>) -> bool {
        let Some(balance) = &self.balance else { return false };
        let old = &self.parse.tokens[old];
        let start = old[0].output;
        self.changed.clear();
        for &token in &self.replacement {
            for _ in 0..token.length() {
                let byte = match token {
                    Token::Copy { distance, .. } => {
                        let source = start + self.changed.len() - usize::from(distance);
                        if source < start { balance.plain[source] } else { self.changed[source - start] }
                    }
                    Token::Literal(byte) => byte,
                    Token::End => 0,
                };
                self.changed.push(byte);
            }
        }
        balance.holds_with(old, &self.changed)
    }
}
