//! How much each output byte weighs in a stream's checksum, counting every later copy of it.
//!
//! Both checksums are linear, so the effect of changing a few bytes follows without inflating again.

use super::tokens::{Placed, Token};

const ADLER_MODULUS: u32 = 65_521;
const CRC_POLYNOMIAL: u32 = 0xedb8_8320;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sum {
    Adler,
    Crc,
}

/// Adler-32 is two sums of 16 bits.
fn halves(sum: u32) -> [u32; 2] {
    [sum >> 16, sum & 0xffff]
}

fn joined([high, low]: [u32; 2]) -> u32 {
    (high % ADLER_MODULUS) << 16 | (low % ADLER_MODULUS)
}

/// Moves a CRC on by one zero bit.
fn advanced(crc: u32) -> u32 {
    crc >> 1 ^ if crc & 1 == 1 { CRC_POLYNOMIAL } else { 0 }
}

impl Sum {
    pub(super) fn of(self, plain: &[u8]) -> u32 {
        match self {
            Self::Adler => miniz_oxide::mz_adler32_oxide(1, plain),
            Self::Crc => crc32fast::hash(plain),
        }
    }

    pub(super) fn add(self, one: u32, other: u32) -> u32 {
        match self {
            Self::Adler => joined([0, 1].map(|half| halves(one)[half] + halves(other)[half])),
            Self::Crc => one ^ other,
        }
    }

    /// What the sum gains when a byte of this weight changes from `old` to `new`.
    pub(super) fn gain(self, weight: u32, old: u8, new: u8) -> u32 {
        match self {
            Self::Adler => {
                let step = (ADLER_MODULUS + u32::from(new) - u32::from(old)) % ADLER_MODULUS;
                joined(halves(weight).map(|half| half * step))
            }
            // The weight is that of the highest bit. Each lower bit enters the register one step earlier.
            Self::Crc => {
                (0..8).fold(0, |gain, bit| advanced(gain) ^ if (old ^ new) >> bit & 1 == 1 { weight } else { 0 })
            }
        }
    }

    /// One weight for each of `length` output bytes.
    pub(super) fn weights(self, tokens: &[Placed], length: usize) -> Vec<u32> {
        let (last, earlier): (u32, fn(u32) -> u32) = match self {
            Self::Adler => (joined([1, 1]), |weight| Self::Adler.add(weight, joined([1, 0]))),
            Self::Crc => (CRC_POLYNOMIAL, |weight| (0..8).fold(weight, |crc, _| advanced(crc))),
        };
        let mut weights: Vec<u32> =
            std::iter::successors(Some(last), |&weight| Some(earlier(weight))).take(length).collect();
        weights.reverse();
        for placed in tokens.iter().rev() {
            let Token::Copy { length, distance } = placed.token else { continue };
            for copy in (placed.output..placed.output + usize::from(length)).rev() {
                let original = copy - usize::from(distance);
                weights[original] = self.add(weights[original], weights[copy]);
            }
        }
        weights
    }
}
