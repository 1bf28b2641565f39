//! A tag as SNBT, as JSON that keeps its types, or as binary NBT.

use super::trail::{TrailStep, Visit, follow};
use super::value::{Array, Text};
use super::{Node, Tag, Value};
use std::fmt::Write;

/// Deeper lines are not indented further, or a deep tree would be mostly spaces.
const MAX_INDENT: usize = 24;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Notation {
    Raw,
    Snbt,
    Json,
}

impl Notation {
    pub(crate) fn extension(self) -> &'static str {
        ["bin", "snbt", "json"][self as usize]
    }

    pub(crate) fn write(self, node: Node) -> Vec<u8> {
        match self {
            Self::Raw => binary(node),
            Self::Snbt => (snbt(node) + "\n").into_bytes(),
            Self::Json => (json(node) + "\n").into_bytes(),
        }
    }
}

/// A file of this one tag. A list element gets the type and the empty name that it lacks.
fn binary(node: Node) -> Vec<u8> {
    let head: &[u8] = if node.name().is_some() { &[] } else { &[node.tag() as u8, 0, 0] };
    [head, node.bytes()].concat()
}

/// The same quoting serves SNBT and JSON.
fn quote(out: &mut String, text: Text) {
    out.push('"');
    for unit in char::decode_utf16(text.units()) {
        let _ = match unit {
            Ok(special @ ('"' | '\\')) => write!(out, "\\{special}"),
            Ok('\n') => out.write_str("\\n"),
            Ok(control) if control.is_control() => write!(out, "\\u{:04x}", u32::from(control)),
            Ok(letter) => out.write_char(letter),
            Err(lone) => write!(out, "\\u{:04x}", lone.unpaired_surrogate()),
        };
    }
    out.push('"');
}

fn suffix(tag: Tag) -> &'static str {
    match tag {
        Tag::Byte => "b",
        Tag::Short => "s",
        Tag::Long => "L",
        Tag::Float => "f",
        Tag::Double => "d",
        _ => "",
    }
}

/// Fields of other formats may be unsigned or of 16 bits, which only a long array holds.
fn element_of(node: Node, array: Array) -> Tag {
    if node.is_field() { Tag::Long } else { array.element }
}

fn real(value: Value) -> String {
    let text = match value {
        Value::Float(value) => format!("{value:?}"),
        Value::Double(value) => format!("{value:?}"),
        _ => String::new(),
    };
    text.replace("inf", "Infinity")
}

/// Whether a list is just what the game stores for elements of several types.
fn is_mixed(list: Node) -> bool {
    let inner = |element: Node| element.unwrapped().map_or(element.tag(), Node::tag);
    let needs_wrapper = |inner: Node| inner.tag() != Tag::Compound || inner.unwrapped().is_some();
    let first = list.children().next().filter(|first| list.tag() == Tag::List && first.tag() == Tag::Compound);
    first.is_some_and(|first| list.children().any(|element| inner(element) != inner(first)))
        && list.children().all(|element| element.unwrapped().is_none_or(needs_wrapper))
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Lines,
    Inline,
    /// Its elements are written without their wrappers.
    Mixed,
    /// A wrapper, of which nothing is written.
    Hidden,
}

pub(crate) fn snbt(root: Node) -> String {
    let mut out = String::new();
    let mut styles: Vec<Style> = Vec::new();
    let line = |out: &mut String, depth: usize| *out += &format!("\n{:1$}", "", 2 * depth.min(MAX_INDENT));
    follow(root, |visit, trail: &[TrailStep]| {
        let (node, position) = trail[trail.len() - 1];
        let brackets = if node.tag() == Tag::List { ['[', ']'] } else { ['{', '}'] };
        if let Visit::Leave = visit {
            match styles.pop() {
                Some(Style::Hidden) => return,
                Some(Style::Lines | Style::Mixed) => line(&mut out, styles.len()),
                _ => {}
            }
            return out.push(brackets[1]);
        }
        let around = styles.last().copied().unwrap_or(Style::Hidden);
        if around != Style::Hidden {
            out += [["", ","], ["", ", "]][usize::from(around == Style::Inline)][position.min(1)];
            if around != Style::Inline {
                line(&mut out, styles.len());
            }
            node.name().inspect(|&name| key(&mut out, name));
        }
        if around == Style::Mixed && node.unwrapped().is_some() {
            return styles.push(Style::Hidden);
        }
        let _ = match node.value() {
            Value::Integer(value) => write!(out, "{value}{}", suffix(node.tag())),
            value @ (Value::Float(_) | Value::Double(_)) => write!(out, "{}{}", real(value), suffix(node.tag())),
            Value::Text(text) => {
                quote(&mut out, text);
                Ok(())
            }
            Value::Array(array) => {
                let element = element_of(node, array);
                out += &format!("[{};", element.name()[..1].to_uppercase());
                let values = array.iter().enumerate().try_for_each(|(at, value)| {
                    write!(out, "{} {value}{}", if at > 0 { "," } else { "" }, suffix(element))
                });
                values.and(out.write_char(']'))
            }
            Value::Container => {
                let short =
                    node.children().next().is_none_or(|first| node.tag() == Tag::List && first.tag().width().is_some());
                styles.push(if short {
                    Style::Inline
                } else if is_mixed(node) {
                    Style::Mixed
                } else {
                    Style::Lines
                });
                out.write_char(brackets[0])
            }
        };
    });
    out
}

fn key(out: &mut String, name: Text) {
    let text = name.decoded();
    let word = text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "_.+-".contains(c));
    match word && !["true", "false"].iter().any(|literal| text.eq_ignore_ascii_case(literal)) {
        true => *out += &text,
        false => quote(out, name),
    }
    *out += ": ";
}

/// Each tag is `{"type": …, "value": …}`. What a JSON number cannot hold exactly is a string.
pub(crate) fn json(root: Node) -> String {
    let mut out = String::new();
    let integer = |out: &mut String, tag: Tag, value: i64| {
        if tag == Tag::Long { write!(out, "\"{value}\"") } else { write!(out, "{value}") }
    };
    follow(root, |visit, trail: &[TrailStep]| {
        let (node, position) = trail[trail.len() - 1];
        if let Visit::Leave = visit {
            return out.push_str(if node.tag() == Tag::List { "]}" } else { "}}" });
        }
        out += if position > 0 { "," } else { "" };
        match node.name() {
            Some(name) if trail.len() > 1 => {
                quote(&mut out, name);
                out += ":{";
            }
            Some(name) => {
                out += "{\"name\":";
                quote(&mut out, name);
                out.push(',');
            }
            None => out.push('{'),
        }
        out += &format!("\"type\":\"{}\",", node.type_name());
        if node.tag() == Tag::List {
            out += &format!(
                "\"of\":\"{}\",",
                node.payload_bytes().first().and_then(|&id| Tag::from_id(id)).unwrap_or(Tag::End).name()
            );
        }
        out += "\"value\":";
        let _ = match node.value() {
            Value::Container => return out.push(if node.tag() == Tag::List { '[' } else { '{' }),
            Value::Integer(value) => integer(&mut out, node.tag(), value),
            Value::Text(text) => {
                quote(&mut out, text);
                Ok(())
            }
            Value::Array(array) => {
                out.push('[');
                let values = array.iter().enumerate().try_for_each(|(at, value)| {
                    out.write_str(if at > 0 { "," } else { "" }).and(integer(&mut out, array.element, value))
                });
                values.and(out.write_char(']'))
            }
            value => match real(value) {
                text if text.ends_with(|c: char| c.is_ascii_digit()) => out.write_str(&text),
                text => write!(out, "\"{text}\""),
            },
        };
        out.push('}');
    });
    out
}
