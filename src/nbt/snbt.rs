//! Reads SNBT into binary NBT, without recursion.

use super::literal::{Literal, integer_bytes, string_of};
use super::template::{Spot, TypeTemplate};
use super::{Node, Tag, Value, uuid};
use crate::limits::MAX_DEPTH;
use std::collections::HashSet;

/// A value's type and its payload.
pub(crate) type Parsed = (Tag, Vec<u8>);

/// Why the text is refused, and the byte at which that shows.
type Failure = (usize, String);

enum Frame {
    /// With where the latest child's type byte goes, and the names so far.
    Compound(usize, HashSet<Vec<u8>>),
    /// With where its head goes, and each element's type and start.
    List(usize, Vec<(Tag, usize)>),
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    out: Vec<u8>,
    /// Each open container, with its place in the type template.
    stack: Vec<(Frame, Option<Spot>)>,
    template: &'a TypeTemplate,
}

/// The reason for a failure starts with its line and column.
pub(crate) fn parse(text: &str) -> Result<Parsed, String> {
    parse_into(text, &TypeTemplate::default(), None)
}

/// Parses a text as a whole tree, whose root has no name.
pub(crate) fn document(text: &str) -> Result<Vec<u8>, String> {
    let (tag, payload) = parse(text)?;
    Ok([vec![tag as u8, 0, 0], payload].concat())
}

/// Parses a text that replaces `old`. A value without a suffix keeps the type that it has there.
pub(super) fn parse_over(text: &str, old: Node) -> Result<Parsed, String> {
    parse_into(text, &TypeTemplate::of(old), Some(TypeTemplate::ROOT))
}

/// Parses a new element of `list`, which takes its types from the others.
pub(super) fn parse_element(text: &str, list: Node) -> Result<Parsed, String> {
    let template = TypeTemplate::of(list);
    parse_into(text, &template, template.child(Some(TypeTemplate::ROOT), None))
}

fn parse_into(text: &str, template: &TypeTemplate, spot: Option<Spot>) -> Result<Parsed, String> {
    let mut parser = Parser { text, at: 0, out: Vec::new(), stack: Vec::new(), template };
    match parser.document(spot) {
        Ok(tag) => Ok((tag, parser.out)),
        Err((at, reason)) => {
            let (before, line) = (&text[..at], text[..at].matches('\n').count() + 1);
            let column = before.rsplit('\n').next().map_or(0, |last| last.chars().count()) + 1;
            Err(format!("Line {line}, column {column}: {reason}"))
        }
    }
}

impl<'a> Parser<'a> {
    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        let rest = self.text[self.at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        self.at = self.text.len() - rest.len();
        rest.chars().next()
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        self.at += usize::from(found);
        found
    }

    fn expected<T>(&mut self, what: &str) -> Result<T, Failure> {
        let found = match self.peek() {
            None => "the text ends".into(),
            Some('\u{201c}' | '\u{201d}' | '\u{2018}' | '\u{2019}') => {
                "there is a curly quotation mark. Use a straight one".into()
            }
            Some(other) => format!("there is {other:?}"),
        };
        Err((self.at, format!("{what} is expected, but {found}.")))
    }

    fn word(&mut self) -> &'a str {
        self.peek();
        let rest = &self.text[self.at..];
        let word =
            &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric() && !"_.+-".contains(c)).unwrap_or(rest.len())];
        self.at += word.len();
        word
    }

    /// A quoted string with its length, if one comes next.
    fn quoted(&mut self) -> Result<Option<Vec<u8>>, Failure> {
        let Some(mark @ ('"' | '\'')) = self.peek() else { return Ok(None) };
        let (start, mut units) = (self.at, Vec::new());
        let mut letters = self.text[start + 1..].chars();
        loop {
            let at = self.text.len() - letters.as_str().len();
            let mut hex = |letters: &mut std::str::Chars, digits: usize| {
                let text: String = letters.take(digits).collect();
                let code =
                    u32::from_str_radix(&text, 16).ok().filter(|_| text.len() == digits && !text.starts_with('+'));
                match code.map(|code| (u16::try_from(code), char::from_u32(code))) {
                    Some((Ok(unit), _)) => units.push(unit),
                    Some((_, Some(wide))) => units.extend(wide.encode_utf16(&mut [0; 2]).iter()),
                    _ => return Err((at, format!("This escape needs {digits} hexadecimal digits of a character."))),
                }
                Ok(())
            };
            let letter = match letters.next() {
                None => return Err((start, "This string is never closed.".into())),
                Some(letter) if letter == mark => break,
                Some('\\') => match letters.next() {
                    Some(form @ ('x' | 'u' | 'U')) => {
                        hex(&mut letters, [2, 4, 8]["xuU".find(form).unwrap_or(0)])?;
                        continue;
                    }
                    Some('N') => {
                        return Err((
                            at,
                            "Characters are not known by name here. Type it, or write \\u and its code.".into(),
                        ));
                    }
                    escaped => {
                        let known = escaped.and_then(|escaped| "\\\"'nrtbfs".find(escaped));
                        known
                            .and_then(|index| "\\\"'\n\r\t\x08\x0c ".chars().nth(index))
                            .ok_or((at, "This escape does not exist. Write \\\\ for a backslash.".to_owned()))?
                    }
                },
                Some(letter) => letter,
            };
            units.extend(letter.encode_utf16(&mut [0; 2]).iter());
        }
        self.at = self.text.len() - letters.as_str().len();
        string_of(units).map(Some).map_err(|reason| (start, reason))
    }

    /// A string or a number. `old` is the type of the value that it replaces.
    fn scalar(&mut self, old: Option<Tag>) -> Result<Parsed, Failure> {
        if let Some(string) = self.quoted()? {
            return Ok((Tag::String, string));
        }
        let (start, word) = (self.at, self.word());
        let literal = Literal::of(word);
        let is_special = matches!(literal.digits, "NaN" | "Infinity" | "inf");
        let is_text = word.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
        let kept = old.filter(|old| literal.tag.is_none() && (old.width().is_some() || *old == Tag::String));
        let (tag, literal) = match kept.or(literal.tag) {
            _ if word.is_empty() => return self.expected("A value"),
            _ if word.eq_ignore_ascii_case("true") || word.eq_ignore_ascii_case("false") => {
                (kept.filter(|&old| old == Tag::String).unwrap_or(Tag::Byte), Literal::bare(word))
            }
            Some(tag @ (Tag::Float | Tag::Double)) if is_special => (tag, literal),
            _ if is_text => (Tag::String, literal),
            tag => (tag.unwrap_or(literal.own_tag()), literal),
        };
        let payload = if tag == Tag::String { string_of(word.encode_utf16()) } else { literal.bytes(tag) };
        let advice = if kept.is_some() { " To change the type, add a suffix such as L or d." } else { "" };
        payload.map(|payload| (tag, payload)).map_err(|reason| (start, reason + advice))
    }

    /// Takes `name(` if that comes next.
    fn eat_call(&mut self, name: &str) -> bool {
        let before = self.at;
        let found = self.word() == name && self.eat('(');
        self.at = if found { self.at } else { before };
        found
    }

    fn end_call(&mut self) -> Result<(), Failure> {
        self.eat(',');
        if self.eat(')') { Ok(()) } else { self.expected("A closing bracket") }
    }

    /// After `uuid(`.
    fn uuid(&mut self) -> Result<Parsed, Failure> {
        self.peek();
        let start = self.at;
        let text =
            self.quoted()?.map_or_else(|| self.word().into(), |text| String::from_utf8_lossy(&text[2..]).into_owned());
        let bits = uuid::parse(&text)
            .ok_or((start, "A UUID is five groups of hexadecimal digits with hyphens between them.".to_owned()))?;
        self.end_call().map(|()| (Tag::IntArray, [&4_u32.to_be_bytes()[..], &bits.to_be_bytes()].concat()))
    }

    /// A scalar, or the result of `bool()` or `uuid()`.
    fn leaf(&mut self, old: Option<Tag>) -> Result<Parsed, Failure> {
        if self.eat_call("uuid") {
            return self.uuid();
        }
        let calls = std::iter::from_fn(|| self.eat_call("bool").then_some(())).count();
        if calls == 0 {
            return self.scalar(old);
        }
        let (start, (tag, payload)) = (self.at, self.scalar(None)?);
        let is_true = match Value::read(tag, &payload, 0, super::Dialect::Java) {
            Value::Integer(value) => value != 0,
            Value::Float(value) => value != 0.0,
            Value::Double(value) => value != 0.0,
            _ => return Err((start, "bool() takes a number, true or false.".into())),
        };
        (0..calls).try_for_each(|_| self.end_call()).map(|()| (Tag::Byte, vec![is_true.into()]))
    }

    /// After `[B;`, `[I;` or `[L;`.
    fn array(&mut self, element: Tag) -> Result<(), Failure> {
        let (head, mut count) = (self.out.len(), 0_u32);
        self.out.extend([0; 4]);
        while !self.eat(']') {
            if count > 0 && !self.eat(',') {
                return self.expected("A comma or ]");
            } else if self.eat(']') {
                break;
            }
            self.peek();
            let (start, word) = (self.at, self.word());
            match (element, word.strip_suffix(['b', 'B']).unwrap_or(word).parse::<i8>()) {
                // Light and block arrays make up most of a chunk.
                (Tag::Byte, Ok(byte)) => self.out.push(byte as u8),
                _ if word.is_empty() => return self.expected("A number"),
                _ => {
                    let is_narrower = |tag: Tag| tag.is_integer() && tag.width() <= element.width();
                    let literal = Some(Literal::of(word)).filter(|literal| literal.tag.is_some_and(is_narrower));
                    let literal = literal.unwrap_or(Literal::bare(word));
                    let value = literal.integer(literal.tag.unwrap_or(element)).map_err(|reason| (start, reason))?;
                    self.out.extend(integer_bytes(element, value));
                }
            }
            count += 1;
        }
        self.out[head..head + 4].copy_from_slice(&count.to_be_bytes());
        Ok(())
    }

    /// Writes a leaf or opens a container.
    fn value(&mut self, spot: Option<Spot>) -> Result<Tag, Failure> {
        let old = self.template.tag(spot);
        if self.stack.len() >= MAX_DEPTH && matches!(self.peek(), Some('{' | '[')) {
            return Err((self.at, format!("Nesting passes the limit of {MAX_DEPTH} levels.")));
        }
        if self.eat('{') {
            self.stack.push((Frame::Compound(0, HashSet::new()), spot));
            return Ok(Tag::Compound);
        }
        if !self.eat('[') {
            let (tag, payload) = self.leaf(old)?;
            self.out.extend(payload);
            return Ok(tag);
        }
        let before = self.at;
        let arrays = [('B', Tag::ByteArray), ('I', Tag::IntArray), ('L', Tag::LongArray)];
        if let Some((_, tag)) = arrays.into_iter().find(|&(letter, _)| self.eat(letter)).filter(|_| self.eat(';')) {
            return self.array(tag.element().unwrap_or(Tag::Long)).map(|()| tag);
        }
        self.at = before;
        if let Some((tag, element)) = old.zip(old.and_then(Tag::element))
            && matches!(self.peek(), Some('0'..='9' | '-' | '+' | ']'))
        {
            return self.array(element).map(|()| tag);
        }
        self.stack.push((Frame::List(self.out.len(), Vec::new()), spot));
        self.out.extend([0; 5]);
        Ok(Tag::List)
    }

    /// Writes the name of a compound's next child, after room for its type. Returns its place in the type template.
    fn key(&mut self, parent: Option<Spot>) -> Result<Option<Spot>, Failure> {
        self.peek();
        let start = self.at;
        let name = match self.quoted()? {
            Some(name) => name,
            None => match self.word() {
                "" => self.expected("A name")?,
                word => string_of(word.encode_utf16()).map_err(|reason| (start, reason))?,
            },
        };
        let spot = self.template.child(parent, Some(&name[2..]));
        if let Some((Frame::Compound(type_at, names), _)) = self.stack.last_mut() {
            *type_at = self.out.len();
            self.out.push(0);
            self.out.extend(&name);
            if !names.insert(name) {
                return Err((start, "This name is already used in the same compound.".into()));
            }
        }
        if self.eat(':') { Ok(spot) } else { self.expected("A colon") }
    }

    fn close(&mut self) {
        let Some((Frame::List(head, elements), _)) = self.stack.pop() else { return self.out.push(0) };
        let mut element = elements.first().map_or(Tag::End, |&(tag, _)| tag);
        if elements.iter().any(|&(tag, _)| tag != element) {
            // A mixed list is stored as compounds, with each other value as `{"": value}`.
            let payloads = self.out.split_off(head + 5);
            let ends = elements.iter().skip(1).map(|&(_, start)| start - head - 5).chain([payloads.len()]);
            for (&(tag, start), end) in elements.iter().zip(ends) {
                let payload = &payloads[start - head - 5..end];
                let bare = tag == Tag::Compound && !is_wrapper(payload);
                self.out.extend(if bare { payload.to_vec() } else { [&[tag as u8, 0, 0], payload, &[0]].concat() });
            }
            element = Tag::Compound;
        }
        self.out[head] = element as u8;
        self.out[head + 1..head + 5].copy_from_slice(&(elements.len() as u32).to_be_bytes());
    }

    fn document(&mut self, spot: Option<Spot>) -> Result<Tag, Failure> {
        let root = self.value(spot)?;
        while let Some(&(ref frame, parent)) = self.stack.last() {
            let (closer, is_first) = match frame {
                Frame::Compound(_, names) => ('}', names.is_empty()),
                Frame::List(_, elements) => (']', elements.is_empty()),
            };
            let separated = is_first || self.eat(',');
            if self.eat(closer) {
                self.close();
                continue;
            } else if !separated {
                return self.expected(&format!("A comma or {closer}"));
            }
            let spot = if closer == '}' { self.key(parent)? } else { self.template.child(parent, None) };
            self.peek();
            let (owner, start, at) = (self.stack.len() - 1, self.out.len(), self.at);
            let tag = self.value(spot)?;
            let held_numbers = self.template.tag(spot).is_some_and(|old| old.width().is_some());
            match &mut self.stack[owner].0 {
                Frame::Compound(type_at, _) => self.out[*type_at] = tag as u8,
                // A mixed list is stored as compounds, in which the game would find no numbers.
                Frame::List(_, elements) if held_numbers && elements.first().is_some_and(|first| first.0 != tag) => {
                    let (first, this) = (elements[0].0.name(), tag.name());
                    return Err((at, format!("This list holds the type {first}, and the value has the type {this}.")));
                }
                Frame::List(_, elements) => elements.push((tag, start)),
            }
        }
        if self.peek().is_some() { self.expected("Nothing more") } else { Ok(root) }
    }
}

/// Whether a compound's payload is one child with an empty name.
fn is_wrapper(payload: &[u8]) -> bool {
    matches!(payload, [_, 0, 0, ..])
        && super::check(payload, super::Dialect::Java).is_ok_and(|child| child.end + 1 == payload.len())
}
