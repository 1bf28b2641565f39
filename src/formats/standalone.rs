//! Standalone NBT files, shown as a region of one record.

use super::{Reader, Region};
use crate::Error;
use crate::bytes::Order;
use crate::chunk::content;
use crate::codec::{Codec, Decoder, StreamFault};
use crate::model::{Content, Format, Geometry, HeaderRow, HeaderSection, Input, Layout, Record, Stream, name};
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

pub(crate) fn is_named(path: &str) -> bool {
    EXTENSIONS.iter().any(|extension| name::has_extension(path, extension))
}

/// The length is tested first, because version 10 also reads as an empty Java compound.
fn has_bedrock_header(bytes: &[u8]) -> bool {
    let length = Order::Little.u32(bytes, 4).map(|length| length as usize);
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
    named && Order::Big.u32(&input.bytes, 0).is_some_and(|chunks| chunks == 0 || input.bytes.get(12) == Some(&10))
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

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let bytes = &input.bytes;
    let (entity_list, header) = (is_entity_list(input), if has_bedrock_header(bytes) { BEDROCK_HEADER } else { 0 });
    let codec = if header > 0 || entity_list { Codec::None } else { compression(bytes) };
    let dialect = if header > 0 {
        Dialect::Bedrock
    } else if entity_list {
        Dialect::Console
    } else {
        let mut decoder = Decoder::default();
        decoder.decode(codec, bytes);
        best_dialect(decoder.output(), input.console.is_some()).0
    };
    let mut layout = Layout::new(Format::Nbt, Geometry { grid: [1; 3], ..Geometry::flat(4096) }, None);
    layout.headers.push(0..header);
    let stream = header..bytes.len();
    let record = Record {
        index: Some(0),
        claim: stream.clone(),
        codec: Some(codec),
        stored_bytes: stream.len(),
        stream: Some(Stream::inline(stream)),
        ..Record::default()
    };
    layout.push(record, None);
    Ok((Box::new(Standalone { dialect, entity_list }), layout))
}

struct Standalone {
    dialect: Dialect,
    entity_list: bool,
}

fn tape_entity_list(taping: &mut Taping, bytes: &[u8]) -> Result<usize, TreeFault> {
    let int = |at| Order::Big.i32(bytes, at).ok_or(Problem::Truncated.at(at));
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

impl Reader for Standalone {
    fn title(&self, _region: &Region) -> String {
        match self.dialect {
            Dialect::Java => "NBT",
            Dialect::Console | Dialect::Wide => "Console NBT",
            Dialect::Bedrock => "Bedrock NBT",
        }
        .into()
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection> {
        let word = |at, label| Some(HeaderRow::new(at, 4, label, Order::Little.u32(region.bytes(), at)?.to_string()));
        let rows = [word(0, "version"), word(4, "length")].into_iter().flatten().collect();
        has_bedrock_header(region.bytes())
            .then(|| HeaderSection { title: "Bedrock header".into(), rows })
            .into_iter()
            .collect()
    }

    fn examine(&self, _record: &Record, plain: &[u8]) -> Result<Content, TreeFault> {
        match self.entity_list {
            true => tape_entity_list(&mut Taping::default(), plain).map(|end| Content { end, ..Content::default() }),
            false => content::of_any(plain, 0, self.dialect),
        }
    }

    fn tree(&self, plain: Vec<u8>) -> Tree {
        if !self.entity_list {
            return Tree::parse(plain, self.dialect);
        }
        let mut taping = Taping::default();
        let fault = tape_entity_list(&mut taping, &plain).err();
        taping.finish(plain, self.dialect, fault)
    }
}
