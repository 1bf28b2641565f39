//! Coordinates in a line: numbers with commas between them, or with the names of their axes.
//!
//! Slashes join numbers only after a dimension, and nothing else does, which is what keeps dates, times and versions out.

use super::has_clock;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Axes {
    Unnamed,
    /// `x=1, y=2, z=3`.
    Named,
    /// `cx=1, cz=3`.
    OfChunk,
    /// `dim 0: 1/2/3`, as some mods write it.
    OfBlock,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Tuple {
    pub x: f64,
    pub y: Option<f64>,
    pub z: f64,
    pub axes: Axes,
    pub start: usize,
    pub end: usize,
}

impl Tuple {
    pub(super) fn position(&self) -> Option<[f64; 3]> {
        Some([self.x, self.y?, self.z])
    }

    /// Its x and z, if they can be a chunk's.
    pub(super) fn chunk(&self) -> Option<[i32; 2]> {
        let whole = |axis: f64| (axis.fract() == 0.0 && axis.abs() < f64::from(i32::MAX)).then_some(axis as i32);
        Some([whole(self.x)?, whole(self.z)?])
    }
}

fn skip(bytes: &[u8], at: usize, wanted: impl Fn(u8) -> bool) -> usize {
    at + bytes[at..].iter().take_while(|&&byte| wanted(byte)).count()
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Where the number at `start` ends. Java writes no coordinate with a leading zero.
fn number_end(bytes: &[u8], start: usize, points: &[u8]) -> Option<usize> {
    let digits = |from: usize| {
        let from = from + usize::from(bytes.get(from) == Some(&b'-'));
        Some(skip(bytes, from, |byte| byte.is_ascii_digit())).filter(|&end| end > from)
    };
    let mut end = digits(start).filter(|&end| end == start + 1 || bytes[start] != b'0')?;
    if matches!(bytes[end..], [point, b'0'..=b'9', ..] if points.contains(&point)) {
        end = digits(end + 1)?;
        if bytes.get(end) == Some(&b'e') {
            end = digits(end + 1)?;
        }
    }
    let goes_on = matches!(bytes[end..], [b'.' | b':' | b'/' | b'-', b'0'..=b'9', ..]);
    (!goes_on && !bytes.get(end).copied().is_some_and(is_word)).then_some(end)
}

fn unnamed(line: &str, start: usize) -> Option<Tuple> {
    let bytes = line.as_bytes();
    let mut end = number_end(bytes, start, b".").filter(|&end| bytes.get(end) == Some(&b','))?;
    // As in `10:00:15,123`.
    if start >= 5 && has_clock(&bytes[start - 5..end]) {
        return None;
    }
    let mut values = vec![line[start..end].parse().ok()?];
    while bytes.get(end) == Some(&b',') && values.len() < 4 {
        let next = skip(bytes, end + 1, |byte| byte == b' ');
        let Some(next_end) = number_end(bytes, next, b".") else { break };
        values.push(line[next..next_end].parse().ok()?);
        end = next_end;
    }
    let (x, y, z) = match values[..] {
        _ if [" bytes", " ms", " ticks"].iter().any(|unit| line[end..].starts_with(unit)) => return None,
        [x, z] => (x, None, z),
        [x, y, z] => (x, Some(y), z),
        _ => return None,
    };
    Some(Tuple { x, y, z, axes: Axes::Unnamed, start, end })
}

/// The value after a name such as `cx=`, and its end. Old versions write it with the system's decimal comma.
fn axis(line: &str, at: usize, stem: &str, letter: char) -> Option<(f64, usize)> {
    let rest = line[at..].trim_start_matches([',', ';', ' ']).strip_prefix(stem)?.strip_prefix(letter)?;
    let start = line.len() - rest.strip_prefix(['=', ':'])?.trim_start_matches(' ').len();
    let end = number_end(line.as_bytes(), start, b".,")?;
    Some((line[start..end].replace(',', ".").parse().ok()?, end))
}

fn named(line: &str, start: usize, word: &str) -> Option<Tuple> {
    let (stem, axes) = match word {
        "x" => ("", Axes::Named),
        "posx" => ("pos", Axes::Named),
        "cx" | "chunkx" | "chunk_x" => (&word[..word.len() - 1], Axes::OfChunk),
        _ => return None,
    };
    let (x, end) = axis(line, start, stem, 'x')?;
    let y = axis(line, end, stem, 'y');
    let (z, end) = axis(line, y.map_or(end, |(_, end)| end), stem, 'z')?;
    Some(Tuple { x, y: y.map(|(y, _)| y), z, axes, start, end })
}

fn after_dimension(line: &str, start: usize) -> Option<Tuple> {
    let (number, rest) = line[start..].strip_prefix("dim ")?.split_once(": ")?;
    number.parse::<i32>().ok()?;
    let text = rest.split(|letter: char| !letter.is_ascii_digit() && !"-/".contains(letter)).next()?;
    let axes: Vec<f64> = text.split('/').map(|axis| axis.parse().ok()).collect::<Option<_>>()?;
    let [x, y, z] = axes[..] else { return None };
    Some(Tuple { x, y: Some(y), z, axes: Axes::OfBlock, start, end: line.len() - rest.len() + text.len() })
}

/// Every tuple in a line, which must be in lower case.
pub(super) fn find(line: &str) -> Vec<Tuple> {
    let (bytes, mut found, mut at) = (line.as_bytes(), Vec::new(), 0);
    while let Some(&byte) = bytes.get(at) {
        if !is_word(byte) && byte != b'-' {
            at += 1;
            continue;
        }
        let end = skip(bytes, at + 1, is_word);
        let tuple = match byte {
            b'-' | b'0'..=b'9' if at > 0 && (is_word(bytes[at - 1]) || b"./#".contains(&bytes[at - 1])) => None,
            b'-' | b'0'..=b'9' => unnamed(line, at),
            b'd' => after_dimension(line, at),
            _ => named(line, at, &line[at..end]),
        };
        at = tuple.map_or(end, |tuple| tuple.end);
        found.extend(tuple);
    }
    found
}
