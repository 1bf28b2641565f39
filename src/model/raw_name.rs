//! A file's name is bytes. Paths are text here, in which a private-use letter stands for each byte that is no UTF-8.
//! So does one for a backslash in a name, which would otherwise be taken for Windows's separator.

use std::fmt::Write;

const FIRST_STAND_IN: u32 = 0xf700;

fn stand_in(byte: u8) -> char {
    char::from_u32(FIRST_STAND_IN + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

fn byte_of(letter: char) -> Option<u8> {
    u8::try_from(u32::from(letter).checked_sub(FIRST_STAND_IN)?).ok().filter(|&byte| byte == b'\\' || !byte.is_ascii())
}

pub(crate) fn from_bytes(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for run in bytes.utf8_chunks() {
        for letter in run.valid().chars() {
            if letter == '\\' || byte_of(letter).is_some() {
                text.extend(letter.to_string().bytes().map(stand_in));
            } else {
                text.push(letter);
            }
        }
        text.extend(run.invalid().iter().copied().map(stand_in));
    }
    text
}

pub(crate) fn to_bytes(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for letter in text.chars() {
        match byte_of(letter) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// A text with each such byte spelled as `%E9`.
pub(crate) fn legible(text: &str) -> String {
    let mut legible = String::with_capacity(text.len());
    for letter in text.chars() {
        let _ = match byte_of(letter) {
            Some(byte) => write!(legible, "%{byte:02X}"),
            None => legible.write_char(letter),
        };
    }
    legible
}

#[cfg(test)]
proptest::proptest! {
    #[test]
    fn any_bytes_come_back(start in "[a\\\\\u{f75c}\u{f780}\u{f72f}é]{0,4}", rest: Vec<u8>) {
        let bytes = [start.as_bytes(), &rest].concat();
        assert_eq!(to_bytes(&from_bytes(&bytes)), bytes);
    }
}
