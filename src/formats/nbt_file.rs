//! A file that is one NBT tree, such as `level.dat`, a player or a schematic.

use crate::bytes::ByteOrder;
use crate::codec::{Codec, Decoder, StreamFault};
use crate::game::content;
use crate::model::{Content, Input, SkipReason, name};
use crate::nbt::{Dialect, Field, Problem, Taping, Tree, TreeFault, count_tags};
use crate::words::count;

/// Bedrock's `level.dat` starts with a version and a length.
pub(crate) const BEDROCK_HEADER: usize = 8;
/// Enough of a compressed file to tell NBT from an archive.
const SAMPLE: usize = 256 << 10;
const GZIP_SIGNATURE: u32 = 0x1f_8b08;
/// Fewer tags than this can come from reading bytes in the wrong order.
const TAGS_BEYOND_CHANCE: usize = 8;
const EXTENSIONS: [&str; 7] = ["dat", "nbt", "schem", "schematic", "litematic", "mcstructure", "dat_old"];

/// An NBT file, decompressed as far as it goes.
pub(crate) struct NbtFile {
    pub encoding: Encoding,
    /// The bytes of the tree. After a fault, those that came before it.
    pub plain: Vec<u8>,
    pub stream_fault: Option<StreamFault>,
}

/// How a file holds its tree.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Encoding {
    /// The bytes before the stream: [`BEDROCK_HEADER`], or none.
    pub header: usize,
    pub codec: Codec,
    /// The byte order, and the form of strings.
    pub dialect: Dialect,
    body: Body,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Body {
    Tag,
    /// See [`is_entity_list`].
    EntityList,
}

impl NbtFile {
    /// Reads any bytes as NBT. Damage is not an error: it is in `stream_fault`, and in the tree's own fault.
    pub(crate) fn open(input: &Input) -> Self {
        let header = if has_bedrock_header(&input.bytes) { BEDROCK_HEADER } else { 0 };
        let body = if is_entity_list(input) { Body::EntityList } else { Body::Tag };
        let known_dialect = match body {
            _ if header > 0 => Some(Dialect::Bedrock),
            Body::EntityList => Some(Dialect::Console),
            Body::Tag => None,
        };
        let codec = if known_dialect.is_some() { Codec::None } else { compression(&input.bytes) };
        let mut decoder = Decoder::default();
        let stream_fault = decoder.decode(codec, &input.bytes[header..]).fault;
        let plain = decoder.into_output();
        let dialect = known_dialect.unwrap_or_else(|| best_dialect(&plain, input.console.is_some()).0);
        Self { encoding: Encoding { header, codec, dialect, body }, plain, stream_fault }
    }

    /// The tree as far as it can be read.
    pub(crate) fn into_tree(self) -> Tree {
        self.encoding.tree(self.plain)
    }

    pub(crate) fn into_whole_tree(self) -> Result<Tree, SkipReason> {
        let is_cut = self.stream_fault.is_some_and(|fault| fault != StreamFault::Unterminated);
        let tree = self.into_tree();
        super::skip_reason(&tree).or(is_cut.then_some(SkipReason::Damaged)).map_or(Ok(tree), Err)
    }

    /// Whether the file is Java Edition's, the only kind that is edited.
    pub(crate) fn is_java(&self) -> bool {
        self.encoding.dialect == Dialect::Java
    }
}

impl Encoding {
    /// Checks decompressed bytes without building a tree.
    pub(crate) fn examine(self, plain: &[u8]) -> Result<Content, TreeFault> {
        match self.body {
            Body::Tag => content::of_any(plain, 0, self.dialect),
            Body::EntityList => {
                tape_entity_list(&mut Taping::default(), plain).map(|end| Content { end, ..Content::default() })
            }
        }
    }

    pub(super) fn tree(self, plain: Vec<u8>) -> Tree {
        if self.body == Body::Tag {
            return Tree::parse(plain, self.dialect);
        }
        let mut taping = Taping::default();
        let fault = tape_entity_list(&mut taping, &plain).err();
        taping.finish(plain, self.dialect, fault)
    }
}

pub(crate) fn is_named(path: &str) -> bool {
    EXTENSIONS.iter().any(|extension| name::has_extension(path, extension))
}

/// The length is tested first, because version 10 also reads as an empty Java compound.
fn has_bedrock_header(bytes: &[u8]) -> bool {
    let length = ByteOrder::Little.u32(bytes, 4).map(|length| length as usize);
    length == bytes.len().checked_sub(BEDROCK_HEADER) && bytes.get(BEDROCK_HEADER) == Some(&10)
}

fn compression(bytes: &[u8]) -> Codec {
    match (Codec::sniff(bytes), bytes) {
        (Some(codec @ (Codec::Gzip | Codec::Zlib)), _) => codec,
        // One flipped bit in gzip's signature can be undone, so such a file is still opened.
        (_, &[a, b, c, 0, ..]) if (u32::from_be_bytes([0, a, b, c]) ^ GZIP_SIGNATURE).count_ones() == 1 => Codec::Gzip,
        _ => Codec::None,
    }
}

/// A split console save's `entities.dat`: a count, then a position and a tree for each chunk.
fn is_entity_list(input: &Input) -> bool {
    let named = name::file_name(&input.path).to_ascii_lowercase().ends_with("entities.dat");
    named && ByteOrder::Big.u32(&input.bytes, 0).is_some_and(|chunks| chunks == 0 || input.bytes.get(12) == Some(&10))
}

/// The dialect that fits, and its reading. In the wrong one, a name's length swallows most of the data and
/// any zero then closes the tree, so the tags that each reads are weighed, not how far it gets.
fn best_dialect(plain: &[u8], console: bool) -> (Dialect, Result<Content, TreeFault>) {
    let read = |dialect| (dialect, content::of_any(plain, 0, dialect));
    let covers_all =
        |reading: &Result<Content, TreeFault>| reading.as_ref().is_ok_and(|content| content.end == plain.len());
    let usual = read(if console { Dialect::Console } else { Dialect::Java });
    if covers_all(&usual.1) {
        return usual;
    }
    let is_credible = |(dialect, reading): &(Dialect, Result<Content, TreeFault>)| match dialect {
        Dialect::Wide => covers_all(reading) || (console && reading.is_ok()),
        _ => covers_all(reading) || count_tags(plain, *dialect) >= TAGS_BEYOND_CHANCE,
    };
    let others = [Dialect::Bedrock, Dialect::Wide].map(read).into_iter().filter(is_credible);
    others.fold(usual, |best, other| if count_tags(plain, other.0) > count_tags(plain, best.0) { other } else { best })
}

pub(crate) fn is_nbt(input: &Input) -> bool {
    explained_bytes(input).is_some()
}

/// How many bytes of the file read as NBT. `None` when it is not NBT at all.
pub(super) fn explained_bytes(input: &Input) -> Option<usize> {
    let bytes = &input.bytes;
    if has_bedrock_header(bytes) || is_entity_list(input) {
        return Some(bytes.len());
    }
    let mut decoder = Decoder::with_limit(SAMPLE);
    let (plain, consumed) = match compression(bytes) {
        Codec::None => (&bytes[..], None),
        codec => {
            let outcome = decoder.decode(codec, bytes);
            let is_sampled = outcome.fault == Some(StreamFault::TooLarge);
            (decoder.output(), Some(if is_sampled { bytes.len() } else { outcome.consumed }))
        }
    };
    let (is_compound, is_compressed) = (plain.first() == Some(&10), consumed.is_some());
    // Few bytes parse as some tag by chance, so short or broken trees need more evidence.
    let is_vouched = is_named(&input.path) || is_compressed;
    let (is_nbt, reach) = match best_dialect(plain, input.console.is_some()).1 {
        Ok(Content { end, .. }) => (end == plain.len() || (is_compound && (is_vouched || end > 16)), end),
        Err(fault) if fault.problem == Problem::Truncated && plain.len() == SAMPLE => (true, fault.offset),
        Err(fault) => (is_compound && (is_vouched || fault.offset > 32) && plain.get(1) == Some(&0), fault.offset),
    };
    (is_nbt || (is_compressed && is_named(&input.path))).then_some(consumed.unwrap_or(reach))
}

fn tape_entity_list(taping: &mut Taping, bytes: &[u8]) -> Result<usize, TreeFault> {
    let int = |at| ByteOrder::Big.i32(bytes, at).ok_or(Problem::Truncated.at(at));
    let chunks = usize::try_from(int(0)?).map_err(|_| Problem::NegativeLength.at(0))?;
    taping.field("entities", "file", 0..0, Field::Group(count(chunks, "chunk")))?;
    let mut at = 4;
    for _ in 0..chunks {
        taping.begin(format!("chunk ({}, {})", int(at)?, int(at + 4)?), "chunk", at)?;
        at = taping.nbt(bytes, at + 8, Dialect::Console)?;
        taping.end(at);
    }
    taping.end(at);
    Ok(at)
}
