//! From bytes in any packing and encoding to plain lines, a block at a time.

use crate::Error;
use crate::formats::gzip::{self, Gunzip};
use crate::formats::zip_reader;
use crate::limits::MAX_LOG_LINE_BYTES;
use crate::words::number;
use std::io::{BufRead, BufReader, ErrorKind, Read};

/// Even, so that no block parts a unit of UTF-16.
const BLOCK: usize = 64 << 10;

#[derive(Clone, Copy)]
enum Encoding {
    /// UTF-8 or a code page. A log may change between them from line to line.
    Narrow,
    Wide(fn([u8; 2]) -> u16),
}

impl Encoding {
    fn of(start: &[u8]) -> Result<Self, Error> {
        let start = &start[..start.len().min(1024)];
        let zeros = |parity: usize| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let controls = start.iter().filter(|byte| matches!(byte, 1..=6 | 14..=20 | 22..=25 | 28..=31)).count();
        match start {
            [0xff, 0xfe, ..] => Ok(Self::Wide(u16::from_le_bytes)),
            [0xfe, 0xff, ..] => Ok(Self::Wide(u16::from_be_bytes)),
            _ if zip_reader::has_signature(start) => {
                Err(Error::Unsupported("This is a zip. Give the log or the crash report that is in it.".into()))
            }
            _ if 32 * controls > start.len() + 32 => {
                Err(Error::Unsupported("This is not text, so it is no log or crash report.".into()))
            }
            _ if zeros(1) > zeros(0) + start.len() / 4 => Ok(Self::Wide(u16::from_le_bytes)),
            _ if zeros(0) > zeros(1) + start.len() / 4 => Ok(Self::Wide(u16::from_be_bytes)),
            _ => Ok(Self::Narrow),
        }
    }
}

/// Calls `take` with each line. A truncated gzip gives the lines before the cut.
pub(super) fn for_each(source: impl Read, most_bytes: usize, take: &mut dyn FnMut(&str)) -> Result<(), Error> {
    let failed = |error| Error::Unreadable(format!("The log cannot be read: {error}."));
    let mut source = BufReader::new(source);
    let is_packed = gzip::has_signature(source.fill_buf().map_err(failed)?);
    let mut source: Box<dyn Read + '_> = if is_packed { Box::new(Gunzip::new(source)) } else { Box::new(source) };
    let mut splitter = Splitter { line: Vec::new(), plain: String::new(), take };
    let (mut block, mut known, mut total) = (Vec::with_capacity(BLOCK), None, 0);
    loop {
        block.clear();
        let is_cut = match source.by_ref().take(BLOCK as u64).read_to_end(&mut block) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof && total + block.len() > 0 => true,
            other => other.map(|_| false).map_err(failed)?,
        };
        total += block.len();
        if total > most_bytes {
            return Err(Error::Limit(format!("The log is past the limit of {} MiB.", number(most_bytes >> 20))));
        }
        match *known.insert(known.map_or_else(|| Encoding::of(&block), Ok)?) {
            Encoding::Narrow => splitter.feed(&block),
            Encoding::Wide(unit) => {
                let units: Vec<u16> = block.as_chunks().0.iter().copied().map(unit).collect();
                splitter.feed(String::from_utf16_lossy(&units).as_bytes());
            }
        }
        if is_cut {
            // The line at the cut may end in the middle of a number.
            return Ok(());
        } else if block.len() < BLOCK {
            splitter.end_line();
            return Ok(());
        }
    }
}

struct Splitter<'a> {
    line: Vec<u8>,
    plain: String,
    take: &'a mut dyn FnMut(&str),
}

impl Splitter<'_> {
    fn feed(&mut self, bytes: &[u8]) {
        for (index, part) in bytes.split(|&byte| byte == b'\n' || byte == b'\r').enumerate() {
            if index > 0 {
                self.end_line();
            }
            // A crash leaves runs of zeros in a file, and the next start goes on after them.
            let part = &part[part.iter().take_while(|&&byte| byte == 0).count()..];
            self.line.extend(&part[..part.len().min(MAX_LOG_LINE_BYTES - self.line.len())]);
        }
    }

    fn end_line(&mut self) {
        let is_plain = self.line.iter().fold(true, |plain, byte| plain & matches!(byte, b'\t' | b' '..=b'~'));
        match str::from_utf8(&self.line) {
            Ok(text) if text.is_empty() || (text.starts_with("\tat ") && !super::causes::is_telling_frame(text)) => {}
            Ok(text) if is_plain && !text.contains("0m") && !text.contains("[m") => (self.take)(text),
            decoded => {
                // Places are ASCII in every code page. Only a world's name can come out wrong.
                let text = decoded.map_or_else(|_| self.line.iter().copied().map(char::from).collect(), String::from);
                without_colours(&text, &mut self.plain);
                (self.take)(&self.plain);
            }
        }
        self.line.clear();
    }
}

/// What follows a terminal's code such as `[0;31m`. Copying from a terminal often drops the escape before it.
fn after_code(text: &str, was_escaped: bool) -> Option<&str> {
    let rest =
        text.strip_prefix('[')?.trim_start_matches(|letter: char| letter.is_ascii_digit() || ";?".contains(letter));
    rest.strip_prefix(|letter: char| letter == 'm' || (was_escaped && letter.is_ascii_alphabetic()))
        .filter(|after| was_escaped || rest.len() + 1 < text.len() || !after.starts_with(char::is_lowercase))
}

fn without_colours(mut text: &str, plain: &mut String) {
    plain.clear();
    while let Some(letter) = text.chars().next() {
        let rest = &text[letter.len_utf8()..];
        let skipped = match letter {
            '\u{1b}' => after_code(rest, true),
            '[' => after_code(text, false),
            // The game's section sign, also as DOS and Paper write it.
            '§' | '\u{15}' | '\u{7f}' => rest.strip_prefix(|code: char| code.is_ascii_alphanumeric()),
            'Â' if rest.starts_with('§') => Some(rest),
            _ => None,
        };
        match letter {
            _ if skipped.is_some() => {}
            '\u{2212}' | '\u{2013}' => plain.push('-'),
            '\u{2018}' | '\u{2019}' => plain.push('\''),
            '\u{ff0c}' => plain.push(','),
            _ if letter.is_whitespace() => plain.push(' '),
            _ if letter.is_control() || matches!(letter, '\u{feff}' | '\u{200b}') => {}
            _ => plain.push(letter),
        }
        text = skipped.unwrap_or(rest);
    }
}
