//! Reads what the user typed for a fix.

use crate::model::Refusal;
use crate::model::area::blocks_in;
use crate::model::refusal::Coordinates;

/// A seed as the game reads one that is typed: a number, or else Java's hash of the text.
pub(super) fn seed(text: &str) -> Result<i64, Refusal> {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}');
    // `/seed` prints it as `Seed: [123]`.
    let bare = text
        .strip_prefix("Seed:")
        .unwrap_or(text)
        .trim()
        .trim_matches(['[', ']'])
        .replace(['\u{2212}', '\u{2013}'], "-");
    if text.is_empty() {
        return Err(Refusal::NoSeed);
    }
    let hash = || text.encode_utf16().fold(0_i32, |hash, unit| hash.wrapping_mul(31).wrapping_add(unit.into()));
    Ok(bare.parse().unwrap_or_else(|_| hash().into()))
}

/// Strips the labels from `x 1, y 2, z 3`. Labels in another order stay, and are refused later.
fn unlabelled(text: &str) -> String {
    let labels = String::from_iter(text.chars().filter(char::is_ascii_alphabetic));
    match labels.eq_ignore_ascii_case("xyz") {
        true => text.replace(|letter: char| letter.is_ascii_alphabetic() || ":=".contains(letter), " "),
        false => text.into(),
    }
}

/// Reads `X Y Z`.
pub(super) fn place(text: &str) -> Result<[i32; 3], Refusal> {
    blocks_in(&unlabelled(text), Coordinates::Place)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seed_is_read_as_the_game_reads_it() {
        let seeds =
            ["-42", " Seed: [\u{2212}42]\r\n", "glacier", "9223372036854775807"].map(|text| seed(text).unwrap());
        assert_eq!(seeds, [-42, -42, 108_181_935, i64::MAX]);
        assert!(seed(" ").is_err());
    }

    #[test]
    fn a_place_may_be_typed_as_the_page_shows_it() {
        for text in ["-72 64 88", "x -72, y 64, z 88", "X=-72 Y: 64 Z=88"] {
            assert_eq!(place(text).ok(), Some([-72, 64, 88]), "{text}");
        }
        assert!(place("x -72, z 88, y 64").is_err());
    }
}
