//! The three run-length schemes of console saves.

use super::{Outcome, Output, StreamFault};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scheme {
    /// Inside each chunk: `FF n` is n + 1 of `FF` up to n = 2, and `FF n v` is n + 1 of v.
    Chunk,
    /// Around a Vita save: `00 n` is n zeros.
    Vita,
    /// Around a split region: like Vita, and `00 00 hi lo` is 256 more zeros than that number.
    Split,
}

enum Piece<'a> {
    Literal(&'a [u8]),
    Run(u8, usize),
}

/// The next piece, and the coded bytes that it takes. `None` when the input ends inside it.
#[inline]
fn next(scheme: Scheme, coded: &[u8]) -> Option<(Piece<'_>, usize)> {
    let escape = if scheme == Scheme::Chunk { 0xff } else { 0 };
    let literal = coded.iter().position(|&byte| byte == escape).unwrap_or(coded.len());
    Some(match (scheme, coded) {
        _ if literal > 0 => (Piece::Literal(&coded[..literal]), literal),
        (Scheme::Chunk, &[_, count @ 0..=2, ..]) => (Piece::Run(0xff, usize::from(count) + 1), 2),
        (Scheme::Chunk, &[_, count, value, ..]) => (Piece::Run(value, usize::from(count) + 1), 3),
        (Scheme::Split, &[_, 0, high, low, ..]) => {
            (Piece::Run(0, 256 + usize::from(u16::from_be_bytes([high, low]))), 4)
        }
        (Scheme::Split, &[_, count @ 1..=255, ..]) | (Scheme::Vita, &[_, count, ..]) => {
            (Piece::Run(0, count.into()), 2)
        }
        _ => return None,
    })
}

/// The size that `coded` expands to, without expanding it.
pub(crate) fn measure(scheme: Scheme, mut coded: &[u8]) -> u64 {
    let mut size = 0;
    while let Some((piece, taken)) = next(scheme, coded) {
        size += match piece {
            Piece::Literal(bytes) => bytes.len(),
            Piece::Run(_, count) => count,
        } as u64;
        coded = &coded[taken..];
    }
    size
}

pub(super) fn expand(scheme: Scheme, coded: &[u8], output: &mut Output) -> Outcome {
    let mut at = 0;
    while at < coded.len() {
        let Some((piece, taken)) = next(scheme, &coded[at..]) else {
            return Outcome::failed(at, StreamFault::Corrupt("the run-length coding stops inside a run"));
        };
        let written = match piece {
            Piece::Literal(bytes) => output.append(bytes.len()).map(|room| room.copy_from_slice(bytes)),
            Piece::Run(value, count) => output.append(count).map(|room| room.fill(value)),
        };
        if let Err(fault) = written {
            return Outcome::failed(at, fault);
        }
        at += taken;
    }
    Outcome::whole(at)
}

pub(crate) fn encode(scheme: Scheme, mut plain: &[u8]) -> Vec<u8> {
    let mut coded = Vec::with_capacity(plain.len() / 2);
    while let [value, ..] = *plain {
        let longest = match scheme {
            Scheme::Chunk => 256,
            _ if value != 0 => {
                let literal = plain.iter().position(|&byte| byte == 0).unwrap_or(plain.len());
                coded.extend(&plain[..literal]);
                plain = &plain[literal..];
                continue;
            }
            Scheme::Vita => 255,
            Scheme::Split => 256 + usize::from(u16::MAX),
        };
        let run = plain.iter().take(longest).take_while(|&&byte| byte == value).count();
        match (scheme, run) {
            (Scheme::Chunk, 4..) => coded.extend([0xff, (run - 1) as u8, value]),
            (Scheme::Chunk, _) if value == 0xff => coded.extend([0xff, (run - 1) as u8]),
            (Scheme::Chunk, _) => coded.extend(&plain[..run]),
            (_, ..256) => coded.extend([0, run as u8]),
            _ => coded.extend([0, 0].into_iter().chain(((run - 256) as u16).to_be_bytes())),
        }
        plain = &plain[run..];
    }
    coded
}
