//! A deflate stream as its tokens, each with its place in bits and in the output.
//!
//! No library shows tokens. This reader only narrows a search: the real decoder judges every result.

use std::ops::Range;

const MAX_CODE_BITS: usize = 15;
const END_OF_BLOCK: u16 = 256;
/// The order in which a block's header gives the lengths of its first code.
const LENGTH_ORDER: [usize; 19] = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/// Reads bits from the low end of each byte, with one of them inverted.
pub(super) struct Bits<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
    pub flipped: Option<usize>,
}

impl Bits<'_> {
    #[inline(always)]
    fn bit(&mut self) -> Option<usize> {
        let bit = usize::from(self.bytes.get(self.at / 8)? >> (self.at % 8) & 1);
        let is_flipped = self.flipped == Some(self.at);
        self.at += 1;
        Some(bit ^ usize::from(is_flipped))
    }

    fn number(&mut self, bits: usize) -> Option<usize> {
        (0..bits).try_fold(0, |number, place| Some(number | self.bit()? << place))
    }
}

/// A canonical Huffman code.
pub(super) struct Code {
    /// How many symbols have each length.
    counts: [u16; MAX_CODE_BITS + 1],
    /// By length, then by value.
    symbols: Vec<u16>,
}

impl Code {
    /// `None` for lengths that leave codes over or need too many. A lone symbol is allowed.
    fn from_lengths(lengths: &[u8]) -> Option<Self> {
        let mut counts = [0; MAX_CODE_BITS + 1];
        lengths.iter().for_each(|&length| counts[usize::from(length)] += 1);
        let room: usize = (1..=MAX_CODE_BITS).map(|bits| usize::from(counts[bits]) << (MAX_CODE_BITS - bits)).sum();
        if room != 1 << MAX_CODE_BITS && lengths.len() - usize::from(counts[0]) > 1 {
            return None;
        }
        let mut symbols: Vec<u16> = (0..lengths.len() as u16).filter(|&at| lengths[usize::from(at)] > 0).collect();
        symbols.sort_by_key(|&symbol| lengths[usize::from(symbol)]);
        Some(Self { counts, symbols })
    }

    #[inline(always)]
    fn read(&self, bits: &mut Bits) -> Option<u16> {
        // `rank` is the code's place among the codes of its length, and `passed` counts the shorter ones.
        let (mut rank, mut passed) = (0, 0);
        for &count in &self.counts[1..] {
            rank = 2 * rank + bits.bit()?;
            if rank < usize::from(count) {
                return self.symbols.get(passed + rank).copied();
            }
            rank -= usize::from(count);
            passed += usize::from(count);
        }
        None
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Token {
    Literal(u8),
    Copy { length: u16, distance: u16 },
    End,
}

impl Token {
    pub(super) fn length(self) -> usize {
        match self {
            Self::Literal(_) => 1,
            Self::Copy { length, .. } => length.into(),
            Self::End => 0,
        }
    }
}

pub(super) enum Coding {
    Stored { length: usize },
    Huffman { literals: Code, distances: Code },
}

impl Coding {
    /// Reads a block's header after its first bit.
    pub(super) fn read(bits: &mut Bits) -> Option<Self> {
        match bits.number(2)? {
            0 => {
                bits.at = bits.at.next_multiple_of(8);
                let (length, complement) = (bits.number(16)?, bits.number(16)?);
                (length ^ complement == 0xffff).then_some(Self::Stored { length })
            }
            1 => Self::huffman(&[&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat(), &[5; 32]),
            2 => Self::read_codes(bits),
            _ => None,
        }
    }

    fn huffman(literals: &[u8], distances: &[u8]) -> Option<Self> {
        Some(Self::Huffman { literals: Code::from_lengths(literals)?, distances: Code::from_lengths(distances)? })
    }

    fn read_codes(bits: &mut Bits) -> Option<Self> {
        let (literals, distances, given) = (257 + bits.number(5)?, 1 + bits.number(5)?, 4 + bits.number(4)?);
        let mut first_lengths = [0; LENGTH_ORDER.len()];
        for &symbol in &LENGTH_ORDER[..given] {
            first_lengths[symbol] = bits.number(3)? as u8;
        }
        let code = Code::from_lengths(&first_lengths)?;
        let mut lengths = Vec::with_capacity(literals + distances);
        while lengths.len() < literals + distances {
            let (length, times) = match code.read(bits)? {
                16 => (*lengths.last()?, 3 + bits.number(2)?),
                17 => (0, 3 + bits.number(3)?),
                18 => (0, 11 + bits.number(7)?),
                length => (length as u8, 1),
            };
            lengths.resize(lengths.len() + times, length);
        }
        (lengths.len() == literals + distances).then(|| Self::huffman(&lengths[..literals], &lengths[literals..]))?
    }

    /// Reads one token. `output` is the number of bytes before it, past which no copy may reach.
    #[inline]
    pub(super) fn token(&self, bits: &mut Bits, output: usize) -> Option<Token> {
        let Self::Huffman { literals, distances } = self else { return Some(Token::Literal(bits.number(8)? as u8)) };
        let length = match literals.read(bits)? {
            byte @ ..END_OF_BLOCK => return Some(Token::Literal(byte as u8)),
            END_OF_BLOCK => return Some(Token::End),
            symbol @ ..285 => 3 + spread(usize::from(symbol - 257), 4, bits)?,
            285 => 258,
            _ => return None,
        };
        let symbol = distances.read(bits).filter(|&symbol| symbol < 30)?;
        let distance = 1 + spread(symbol.into(), 2, bits)?;
        (distance <= output).then_some(Token::Copy { length: length as u16, distance: distance as u16 })
    }
}

/// The value of a length or distance symbol. After the first two groups, each group has one more extra bit.
#[inline(always)]
fn spread(symbol: usize, group: usize, bits: &mut Bits) -> Option<usize> {
    match (symbol / group).checked_sub(1) {
        None => Some(symbol),
        Some(extra) => Some(((group + symbol % group) << extra) + bits.number(extra)?),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub token: Token,
    pub bit: usize,
    pub output: usize,
}

pub(super) struct Block {
    pub header: Range<usize>,
    pub coding: Coding,
    /// Positions in [`Parse::tokens`].
    pub tokens: Range<usize>,
    /// The bit after its last token.
    pub end: usize,
}

/// A stream as far as it can be read.
#[derive(Default)]
pub(super) struct Parse {
    pub blocks: Vec<Block>,
    pub tokens: Vec<Placed>,
    pub output: usize,
    /// The bits of the header or the token that could not be read. `None` when the last block ended.
    pub stuck_at: Option<Range<usize>>,
}

impl Parse {
    /// Reads from byte `start`, and gives up past `max_output` bytes.
    pub(super) fn of(bytes: &[u8], start: usize, max_output: usize) -> Self {
        let (mut parse, mut bits) = (Self::default(), Bits { bytes, at: 8 * start, flipped: None });
        loop {
            let header = bits.at;
            let (Some(is_last), Some(coding)) = (bits.bit(), Coding::read(&mut bits)) else {
                return Self { stuck_at: Some(header..bits.at), ..parse };
            };
            let (header, first) = (header..bits.at, parse.tokens.len());
            parse.stuck_at = parse.read_tokens(&coding, &mut bits, max_output).err();
            let end = parse.stuck_at.as_ref().map_or(bits.at, |stuck| stuck.start);
            parse.blocks.push(Block { header, coding, tokens: first..parse.tokens.len(), end });
            if is_last == 1 || parse.stuck_at.is_some() {
                return parse;
            }
        }
    }

    fn read_tokens(&mut self, coding: &Coding, bits: &mut Bits, max_output: usize) -> Result<(), Range<usize>> {
        let count = if let Coding::Stored { length } = coding { *length } else { usize::MAX };
        for _ in 0..count {
            let bit = bits.at;
            let token = coding.token(bits, self.output).filter(|_| self.output <= max_output).ok_or(bit..bits.at)?;
            self.tokens.push(Placed { token, bit, output: self.output });
            self.output += token.length();
            if token == Token::End {
                break;
            }
        }
        Ok(())
    }
}
