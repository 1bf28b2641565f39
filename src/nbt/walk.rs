//! The only NBT parser. It reports tags to a visitor and keeps nothing but a stack.

use super::{Tag, mutf8};
use crate::bytes::ByteOrder;
use crate::limits::{GAME_DEPTH, MAX_DEPTH, MAX_FIELDS, MAX_TREE_NODES};
use crate::words::number;
use std::fmt;

/// The ways in which editions write the same structure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Big-endian, with names checked as Java checks them.
    Java,
    /// The same, with strings in either kind of UTF-8.
    Console,
    /// Strings as a count of UTF-16 units, as consoles were first described.
    Wide,
    /// Little-endian, with UTF-8 strings.
    Bedrock,
}

impl Dialect {
    #[inline(always)]
    pub(crate) fn order(self) -> ByteOrder {
        if self == Self::Bedrock { ByteOrder::Little } else { ByteOrder::Big }
    }

    /// The bytes that each count of a string's length stands for.
    #[inline(always)]
    pub(crate) fn unit(self) -> usize {
        if self == Self::Wide { 2 } else { 1 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Problem {
    Truncated,
    UnknownTag(u8),
    NegativeLength,
    UntypedList,
    BadString,
    RootNotCompound,
    TooDeep,
    TooManyTags,
    /// A fault of a structure that is not NBT.
    Malformed(&'static str),
}

/// Where a tree stops making sense, in its own decompressed bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TreeFault {
    pub problem: Problem,
    pub offset: usize,
}

impl Problem {
    pub(crate) fn at(self, offset: usize) -> TreeFault {
        TreeFault { problem: self, offset }
    }
}

impl fmt::Display for TreeFault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.problem {
            Problem::Malformed(reason) => out.write_str(reason),
            Problem::Truncated => write!(out, "a value runs past the end of the data"),
            Problem::UnknownTag(id) => write!(out, "tag type {id} does not exist"),
            Problem::NegativeLength => write!(out, "a length is negative"),
            Problem::UntypedList => write!(out, "a list has elements but no element type"),
            Problem::BadString => write!(out, "a string is not valid modified UTF-8"),
            Problem::RootNotCompound => write!(out, "the data does not start with an NBT compound"),
            Problem::TooDeep => write!(out, "nesting passes the limit of {} levels", number(MAX_DEPTH)),
            Problem::TooManyTags => write!(
                out,
                "the tree passes the limit of {} tags or {} fields",
                number(MAX_TREE_NODES),
                number(MAX_FIELDS)
            ),
        }?;
        write!(out, " (at decompressed byte {})", number(self.offset))
    }
}

/// One tag, reported before its children.
pub(crate) struct WalkedTag<'a> {
    pub tag: Tag,
    /// Empty for a list element.
    pub name: &'a [u8],
    /// The type byte, or the payload of a list element.
    pub start: usize,
    pub payload: usize,
    /// The end of a leaf, or the first child of a container.
    pub end: usize,
    /// The declared length of a list or an array.
    pub count: usize,
    /// The number of containers around it.
    pub depth: usize,
}

pub(crate) trait Visitor {
    /// Whether to be told of each number in a list. Otherwise such a list is stepped over at once.
    const NUMBERS_IN_LISTS: bool;

    fn tag(&mut self, found: &WalkedTag) -> Result<(), Problem>;

    /// The innermost open container ends at `end`.
    fn close(&mut self, _end: usize) {}
}

pub(crate) struct Walked {
    pub end: usize,
    /// The first container that nests past what the game allows.
    pub too_deep_at: Option<usize>,
    /// The first string value that Java cannot read. Other programs store bytes so.
    pub raw_string_at: Option<usize>,
}

/// An open container. A compound has no element type.
#[derive(Clone, Copy)]
struct Frame {
    element: Option<Tag>,
    left: u32,
}

/// The page's build is optimised for size, and inlines only what it is told to. So these methods,
/// which run for every tag, say so and use patterns rather than helpers.
struct Cursor<'a> {
    rest: &'a [u8],
    /// The size of the whole input.
    size: usize,
    dialect: Dialect,
    raw_string_at: Option<usize>,
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn take(&mut self, length: usize) -> Result<&'a [u8], TreeFault> {
        let Some((taken, rest)) = self.rest.split_at_checked(length) else { return Err(self.truncated()) };
        self.rest = rest;
        Ok(taken)
    }

    #[inline(always)]
    fn at(&self) -> usize {
        self.size - self.rest.len()
    }

    #[inline(always)]
    fn truncated(&self) -> TreeFault {
        TreeFault { problem: Problem::Truncated, offset: self.at() }
    }

    #[inline(always)]
    fn tag(&mut self) -> Result<Tag, TreeFault> {
        let [id, rest @ ..] = self.rest else { return Err(self.truncated()) };
        let Some(tag) = Tag::from_id(*id) else { return Err(Problem::UnknownTag(*id).at(self.at())) };
        self.rest = rest;
        Ok(tag)
    }

    #[inline(always)]
    fn count(&mut self) -> Result<usize, TreeFault> {
        let &[a, b, c, d, ref rest @ ..] = self.rest else { return Err(self.truncated()) };
        let count = i32::from_le_bytes(if matches!(self.dialect.order(), ByteOrder::Big) {
            [d, c, b, a]
        } else {
            [a, b, c, d]
        });
        if count < 0 {
            return Err(Problem::NegativeLength.at(self.at()));
        }
        self.rest = rest;
        Ok(count as usize)
    }

    #[inline(always)]
    fn unchecked_string(&mut self) -> Result<&'a [u8], TreeFault> {
        let &[a, b, ref rest @ ..] = self.rest else { return Err(self.truncated()) };
        self.rest = rest;
        let length = u16::from_le_bytes(if matches!(self.dialect.order(), ByteOrder::Big) { [b, a] } else { [a, b] });
        self.take(usize::from(length) * self.dialect.unit())
    }

    #[inline(always)]
    fn string(&mut self) -> Result<&'a [u8], TreeFault> {
        let (start, from) = (self.at(), self.rest);
        let text = self.unchecked_string()?;
        if matches!(self.dialect, Dialect::Java) && !starts_with_ascii(&from[2..], text.len()) && !mutf8::is_valid(text)
        {
            return Err(Problem::BadString.at(start));
        }
        Ok(text)
    }

    /// Reads a leaf, or the head of a container. Returns the declared length and the new frame.
    #[inline(always)]
    fn payload(&mut self, tag: Tag) -> Result<(usize, Option<Frame>), TreeFault> {
        match tag {
            Tag::Compound => Ok((0, Some(Frame { element: None, left: 0 }))),
            Tag::String => match self.string() {
                Ok(_) => Ok((0, None)),
                Err(TreeFault { problem: Problem::BadString, offset }) => {
                    self.raw_string_at.get_or_insert(offset);
                    Ok((0, None))
                }
                Err(fault) => Err(fault),
            },
            Tag::List => {
                let start = self.at();
                let (id, count) = (self.take(1)?[0], self.count()?);
                // The game looks at the element type only when there is an element.
                let element = match Tag::from_id(id) {
                    _ if count == 0 => Tag::End,
                    Some(Tag::End) => return Err(Problem::UntypedList.at(start)),
                    Some(element) => element,
                    None => return Err(Problem::UnknownTag(id).at(start)),
                };
                Ok((count, Some(Frame { element: Some(element), left: count as u32 })))
            }
            Tag::ByteArray | Tag::IntArray | Tag::LongArray => {
                let count = self.count()?;
                let width = if let Some(element) = tag.element() { element.bytes() } else { 1 };
                self.take(count.saturating_mul(width))?;
                Ok((count, None))
            }
            _ => {
                self.take(tag.bytes())?;
                Ok((0, None))
            }
        }
    }
}

/// Whether the first `length` bytes are surely ASCII. It reads whole words, since most names fit one or two.
#[inline(always)]
fn starts_with_ascii(mut bytes: &[u8], mut length: usize) -> bool {
    while let &[a, b, c, d, e, f, g, h, ref rest @ ..] = bytes {
        let high_bits = u64::from_le_bytes([a, b, c, d, e, f, g, h]) & 0x8080_8080_8080_8080;
        if length <= 8 || high_bits != 0 {
            return high_bits.trailing_zeros() as usize / 8 >= length;
        }
        (bytes, length) = (rest, length - 8);
    }
    false
}

/// Walks the named tag at `start`. Bytes after it are left alone.
pub(crate) fn walk<V: Visitor>(
    bytes: &[u8],
    start: usize,
    dialect: Dialect,
    visitor: &mut V,
) -> Result<Walked, TreeFault> {
    let rest = bytes.get(start..).ok_or(Problem::Truncated.at(start))?;
    let mut cursor = Cursor { rest, size: bytes.len(), dialect, raw_string_at: None };
    let mut stack: Vec<Frame> = Vec::with_capacity(16);
    let mut too_deep_at = None;
    let mut start = start;
    let mut tag = cursor.tag()?;
    if tag == Tag::End {
        return Err(Problem::RootNotCompound.at(start));
    }
    // The game skips the root's name without decoding it.
    let mut name = cursor.unchecked_string()?;
    loop {
        let (payload, depth) = (cursor.at(), stack.len());
        let (count, frame) = cursor.payload(tag)?;
        if frame.is_some() && depth >= GAME_DEPTH {
            too_deep_at.get_or_insert(start);
            if depth >= MAX_DEPTH {
                return Err(Problem::TooDeep.at(start));
            }
        }
        let found = WalkedTag { tag, name, start, payload, end: cursor.at(), count, depth };
        if let Err(problem) = visitor.tag(&found) {
            return Err(problem.at(start));
        }
        if let Some(mut frame) = frame {
            if let Some(element) = frame.element
                && !V::NUMBERS_IN_LISTS
                && element.bytes() > 0
            {
                cursor.take(count.saturating_mul(element.bytes()))?;
                frame.left = 0;
            }
            stack.push(frame);
        }
        (tag, name) = loop {
            start = cursor.at();
            match stack.last_mut() {
                None => return Ok(Walked { end: start, too_deep_at, raw_string_at: cursor.raw_string_at }),
                Some(Frame { element: None, .. }) => match cursor.tag()? {
                    Tag::End => {}
                    child => break (child, cursor.string()?),
                },
                Some(Frame { left: 0, .. }) => {}
                Some(Frame { element: Some(element), left }) => {
                    *left -= 1;
                    break (*element, &[][..]);
                }
            }
            stack.pop();
            visitor.close(cursor.at());
        };
    }
}

struct Counter(usize);

impl Visitor for Counter {
    const NUMBERS_IN_LISTS: bool = false;

    fn tag(&mut self, _found: &WalkedTag) -> Result<(), Problem> {
        self.0 += 1;
        Ok(())
    }
}

/// Checks the tag at the start of `bytes` without keeping anything of it.
pub(crate) fn check(bytes: &[u8], dialect: Dialect) -> Result<Walked, TreeFault> {
    walk(bytes, 0, dialect, &mut Counter(0))
}

/// How many tags can be read before the tree ends or breaks.
pub(crate) fn count_tags(bytes: &[u8], dialect: Dialect) -> usize {
    let mut counter = Counter(0);
    let _ = walk(bytes, 0, dialect, &mut counter);
    counter.0
}
