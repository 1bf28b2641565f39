//! Numbers, sizes and times as they appear in messages.

/// `1234567` as `1,234,567`.
pub(crate) fn number(value: impl ToString) -> String {
    let digits = value.to_string();
    let mut grouped = String::new();
    for (index, digit) in digits.char_indices() {
        let follows_digit = grouped.ends_with(|last: char| last.is_ascii_digit());
        if follows_digit && (digits.len() - index).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// `1 chunk`, `2 chunks`, `2 table entries`.
pub(crate) fn count(amount: usize, noun: &str) -> String {
    match (amount, noun.strip_suffix('y').filter(|stem| !stem.ends_with('a'))) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{} {stem}ies", number(amount)),
        (_, None) => format!("{} {noun}s", number(amount)),
    }
}

/// The form of a word that agrees with `amount`.
pub(crate) fn agree<'a>(amount: usize, one: &'a str, many: &'a str) -> &'a str {
    if amount == 1 { one } else { many }
}

/// A size in decimal units, as file managers on macOS and Linux show it.
pub(crate) fn size(bytes: u64) -> String {
    let mut value = bytes as f64;
    for unit in ["B", "kB", "MB", "GB"] {
        if value < 999.5 {
            let decimals = usize::from(unit != "B" && value < 99.95);
            return format!("{value:.decimals$} {unit}");
        }
        value /= 1000.0;
    }
    format!("{value:.1} TB")
}

/// Unix milliseconds as `2024-07-26 16:06:00 UTC`.
pub(crate) fn date(milliseconds: i64) -> String {
    let time = rawzip::time::UtcDateTime::from_unix(milliseconds.div_euclid(1000));
    let day = format!("{}-{:02}-{:02}", time.year(), time.month(), time.day());
    format!("{day} {:02}:{:02}:{:02} UTC", time.hour(), time.minute(), time.second())
}

/// A span of milliseconds in its largest fitting unit.
pub(crate) fn duration(milliseconds: i64) -> String {
    let units = [(86_400_000, "day"), (3_600_000, "hour"), (60_000, "minute"), (1000, "second")];
    let unit = units.into_iter().find(|&(length, _)| milliseconds >= length + if length > 1000 { length } else { 0 });
    unit.map_or("less than a second".into(), |(length, name)| {
        count((milliseconds / length).min(1 << 30) as usize, name)
    })
}

/// Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. Our texts start
/// with ASCII, so a zero among the first two bytes gives UTF-16 away.
pub(crate) fn decoded_text(bytes: &[u8]) -> Option<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>()).ok()
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).ok(),
    };
    Some(text?.trim_matches(['\u{feff}', '\0', '\u{1a}']).to_owned())
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(letters).collect()
}

pub(crate) fn decapitalised(text: &str) -> String {
    let mut letters = text.chars();
    let first = letters.next().into_iter().flat_map(char::to_lowercase);
    first.chain(letters).collect()
}

/// `a, b and c`.
pub(crate) fn listed(parts: &[String]) -> String {
    match parts.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => parts.concat(),
    }
}

/// What a person typed or pasted, without the spaces and invisible marks around it.
pub(crate) fn tidied(text: &str) -> &str {
    text.trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'))
}

/// A share, rounded as the page rounds it.
pub(crate) fn percent(part: u64, whole: u64) -> String {
    match 100.0 * part as f64 / whole.max(1) as f64 {
        share if share > 0.0 && share < 1.0 => "<1%".into(),
        share => format!("{}%", share.round()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_nouns_agree() {
        assert_eq!(number(-123_456), "-123,456");
        assert_eq!(count(1024, "table entry"), "1,024 table entries");
        assert_eq!(count(2, "day"), "2 days");
        assert_eq!(size(999), "999 B");
        assert_eq!(size(544_768), "545 kB");
        assert_eq!(size(999_900), "1.0 MB");
    }

    #[test]
    fn dates_handle_leap_days_and_the_epoch() {
        assert_eq!(date(0), "1970-01-01 00:00:00 UTC");
        assert_eq!(date(951_827_696_000), "2000-02-29 12:34:56 UTC");
        assert_eq!(date(-1), "1969-12-31 23:59:59 UTC");
    }
}
