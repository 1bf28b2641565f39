//! What a search looks for: plain text, a regular expression, or a path with wildcards.

use super::literal::Literal;
use super::trail::TrailStep;
use super::value::Text;
use super::{Node, Tag, Value, uuid};
use crate::limits::{MAX_QUERY_BYTES, MAX_REGEX_BYTES};
use regex_lite::{Regex, RegexBuilder};
use std::cmp::Ordering;
use std::collections::HashMap;

/// The same few thousand names recur in every chunk, so their answers are remembered.
const REMEMBERED: usize = 1 << 14;

/// A shorter piece of a UUID is more likely a number or a word.
const SHORTEST_UUID_PART: usize = 8;

#[derive(Debug, Clone, PartialEq)]
enum Segment {
    /// In lower case, with `*` for any run of characters.
    Name(String),
    Index(Option<usize>),
    /// Any number of steps.
    Gap,
}

#[derive(Clone, Default)]
pub(crate) struct Query {
    text: Option<String>,
    regex: Option<Regex>,
    path: Vec<Segment>,
    /// `=`, `<` or `>`, and what follows it.
    condition: Option<(char, String)>,
    /// The text, and what follows the condition's sign.
    text_as_number: Number,
    condition_as_number: Number,
    answers: HashMap<Vec<u8>, bool>,
}

fn unquoted(text: &str) -> Option<&str> {
    [('"', '"'), ('\'', '\''), ('\u{201c}', '\u{201d}')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

fn parse_path(mut text: &str) -> Option<Vec<Segment>> {
    let mut path = Vec::new();
    while !text.is_empty() {
        let (segment, rest) = if let Some(inside) = text.strip_prefix('[') {
            let (index, rest) = inside.split_once(']')?;
            (Segment::Index(if matches!(index, "" | "*") { None } else { Some(index.parse().ok()?) }), rest)
        } else if let Some(inside) = text.strip_prefix('"') {
            inside.split_once('"').map(|(name, rest)| (Segment::Name(name.into()), rest))?
        } else {
            let (name, rest) = text.split_at(text.find(['.', '[']).unwrap_or(text.len()));
            let name = Some(name).filter(|name| !name.is_empty() && !name.contains(char::is_whitespace))?;
            (if name == "**" { Segment::Gap } else { Segment::Name(name.into()) }, rest)
        };
        path.push(segment);
        text = rest.strip_prefix('.').unwrap_or(rest);
    }
    Some(path).filter(|path| !path.is_empty())
}

/// Matches `items` against `pattern`, in which `is_star` elements stand for any run of items.
fn glob<P, T>(pattern: &[P], items: &[T], is_star: impl Fn(&P) -> bool, fits: impl Fn(&P, &T) -> bool) -> bool {
    let (mut p, mut i, mut retry) = (0, 0, None);
    while i < items.len() {
        match pattern.get(p) {
            Some(star) if is_star(star) => (p, retry) = (p + 1, Some((p + 1, i + 1))),
            Some(part) if fits(part, &items[i]) => (p, i) = (p + 1, i + 1),
            _ => match retry {
                Some((after_star, next)) => (p, i, retry) = (after_star, next, Some((after_star, next + 1))),
                None => return false,
            },
        }
    }
    pattern[p..].iter().all(is_star)
}

fn fits_text(pattern: &str, text: Text) -> bool {
    let fits = |text: &[u8]| glob(pattern.as_bytes(), text, |&byte| byte == b'*', |a, b| a.eq_ignore_ascii_case(b));
    let fits_with_or_without_namespace = |text: &[u8]| fits(text) || text.strip_prefix(b"minecraft:").is_some_and(fits);
    match text.ascii() {
        Some(ascii) => fits_with_or_without_namespace(ascii),
        None => fits_with_or_without_namespace(text.decoded().to_lowercase().as_bytes()),
    }
}

/// A typed number, read once in each way that a tag may need.
#[derive(Clone, Copy, Default)]
struct Number {
    is_nan: bool,
    integer: Option<i64>,
    float: Option<f32>,
    double: Option<f64>,
}

impl Number {
    fn of(typed: &str) -> Self {
        let digits = Literal::of(typed).digits;
        Self {
            is_nan: digits == "nan",
            integer: digits.parse().ok(),
            float: digits.parse().ok(),
            double: digits.parse().ok(),
        }
    }

    /// Compares without passing a 64-bit integer through a float.
    fn fits(&self, operator: char, value: Value) -> bool {
        let order = match (value, self.integer) {
            (Value::Float(value), _) if self.is_nan => value.is_nan().then_some(Ordering::Equal),
            (Value::Double(value), _) if self.is_nan => value.is_nan().then_some(Ordering::Equal),
            (Value::Integer(value), Some(wanted)) => Some(value.cmp(&wanted)),
            (Value::Integer(value), None) => self.double.and_then(|wanted| (value as f64).partial_cmp(&wanted)),
            (Value::Float(value), _) => self.float.and_then(|wanted| value.partial_cmp(&wanted)),
            (Value::Double(value), _) => self.double.and_then(|wanted| value.partial_cmp(&wanted)),
            _ => None,
        };
        order.is_some_and(|order| ['<', '=', '>'][(order as i8 + 1) as usize] == operator)
    }
}

/// `wanted` is in lower case.
fn ascii_contains(text: &[u8], wanted: &[u8]) -> bool {
    let Some(&first) = wanted.first() else { return true };
    text.windows(wanted.len()).any(|part| part[0].to_ascii_lowercase() == first && part.eq_ignore_ascii_case(wanted))
}

/// Whether a tag is a UUID that has this text in it, with or without the hyphens.
#[inline]
fn fits_uuid(wanted: &str, node: Node) -> bool {
    matches!(node.tag(), Tag::IntArray | Tag::Long)
        && wanted.len() >= SHORTEST_UUID_PART
        && wanted.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-')
        && uuid::of(node).is_some_and(|bits| uuid::spelled(bits).contains(wanted) || format!("{bits:032x}") == wanted)
}

impl Query {
    pub(crate) fn parse(typed: &str) -> Result<Self, String> {
        let mut query = Self::parse_words(typed)?;
        query.text_as_number = query.text.as_deref().map(Number::of).unwrap_or_default();
        query.condition_as_number = query.condition.as_ref().map(|(_, wanted)| Number::of(wanted)).unwrap_or_default();
        Ok(query)
    }

    fn parse_words(typed: &str) -> Result<Self, String> {
        let typed = typed.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        if typed.is_empty() || typed.len() > MAX_QUERY_BYTES {
            return Err(format!("A search needs from 1 to {MAX_QUERY_BYTES} bytes of text."));
        }
        let mut query = Self::default();
        if let Some((pattern, flags @ ("" | "i"))) = typed.strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) {
            let built = RegexBuilder::new(pattern).case_insensitive(flags == "i").size_limit(MAX_REGEX_BYTES).build();
            query.regex = Some(built.map_err(|error| format!("The regular expression cannot be used: {error}."))?);
            return Ok(query);
        }
        let lower = typed.to_lowercase();
        if let Some(literal) = unquoted(&lower).filter(|inner| !inner.contains('"')) {
            query.text = Some(literal.into());
            return Ok(query);
        }
        let (path, condition) = match lower.find(['=', '<', '>']) {
            Some(at) => {
                let wanted = lower[at + 1..].trim();
                (
                    &lower[..at],
                    lower[at..]
                        .chars()
                        .next()
                        .map(|operator| (operator, unquoted(wanted).unwrap_or(wanted).to_owned())),
                )
            }
            None => (&lower[..], None),
        };
        // Text that merely looks like a path is searched for as text too.
        if let Some(path) =
            parse_path(path.trim()).filter(|path| condition.is_some() || path.len() > 1 || lower.contains('*'))
        {
            (query.path, query.condition) = (path.into_iter().rev().chain([Segment::Gap]).collect(), condition);
        }
        query.text = Some(lower);
        Ok(query)
    }

    fn contains(&mut self, text: Text) -> bool {
        if let Some((wanted, ascii)) = self.text.as_ref().zip(text.ascii()) {
            return ascii_contains(ascii, wanted.as_bytes());
        }
        if let Some(&answer) = self.answers.get(text.bytes) {
            return answer;
        }
        let decoded = text.decoded();
        let answer = self.regex.as_ref().is_some_and(|regex| regex.is_match(&decoded))
            || self.text.as_ref().is_some_and(|wanted| decoded.to_lowercase().contains(wanted));
        if self.answers.len() < REMEMBERED && text.bytes.len() < 256 {
            self.answers.insert(text.bytes.to_vec(), answer);
        }
        answer
    }

    /// The path is held backwards, because it matches the end of a tag's path.
    fn fits_path(path: &[Segment], trail: &[TrailStep]) -> bool {
        let fits = |segment: &Segment, (node, position): &TrailStep| match (segment, node.name()) {
            (Segment::Name(pattern), Some(name)) => fits_text(pattern, name),
            (Segment::Name(pattern), None) => pattern == "*",
            (Segment::Index(index), None) => index.is_none_or(|index| index == *position),
            _ => false,
        };
        let last_fits = |first: &Segment| *first == Segment::Gap || trail.last().is_some_and(|last| fits(first, last));
        path.first().is_some_and(last_fits)
            && glob(
                path,
                &trail[1..].iter().rev().copied().collect::<Vec<_>>(),
                |segment| *segment == Segment::Gap,
                fits,
            )
    }

    fn fits_value(&self, value: Value) -> bool {
        match (&self.condition, value) {
            (None, _) => true,
            (Some(('=', wanted)), Value::Text(text)) => fits_text(wanted, text),
            (Some((operator, wanted)), value) => wanted == "*" || self.condition_as_number.fits(*operator, value),
        }
    }

    /// Whether the words that a tree shows beside a value, such as a release, are a hit. Plain text must be all of
    /// them, or a search for a number would find every date.
    pub(crate) fn matches_meaning(&self, meaning: impl FnOnce() -> Option<String>) -> bool {
        match (&self.regex, &self.text) {
            (Some(regex), _) => meaning().is_some_and(|meaning| regex.is_match(&meaning)),
            (_, Some(text)) if text.contains(|letter: char| letter.is_ascii_digit()) => {
                meaning().is_some_and(|meaning| meaning.eq_ignore_ascii_case(text))
            }
            _ => false,
        }
    }

    /// Whether the last node of the trail is a hit.
    pub(crate) fn matches(&mut self, trail: &[TrailStep]) -> bool {
        let node: Node = trail[trail.len() - 1].0;
        let value = node.value();
        let by_path = match (value, &self.path[..]) {
            (Value::Array(array), [Segment::Index(index), rest @ ..]) if Self::fits_path(rest, trail) => {
                let fits = |element: i64| self.fits_value(Value::Integer(element));
                index.map_or_else(|| array.iter().any(fits), |index| array.get(index).is_some_and(fits))
            }
            (_, path) => {
                let is_uuid = || matches!(&self.condition, Some(('=', wanted)) if fits_uuid(wanted, node));
                Self::fits_path(path, trail) && (self.fits_value(value) || is_uuid())
            }
        };
        by_path
            || self.text.as_ref().is_some_and(|wanted| fits_uuid(wanted, node))
            || node.name().is_some_and(|name| trail.len() > 1 && self.contains(name))
            || match value {
                Value::Text(text) => self.contains(text),
                Value::Array(_) | Value::Container => false,
                number => {
                    self.text_as_number.fits('=', number)
                        || self.regex.as_ref().is_some_and(|regex| regex.is_match(&node.preview()))
                }
            }
    }
}
