//! Standalone NBT files, shown as a region of one record.

use super::{Format, Reader};
use crate::Error;
use crate::bytes::Order;
use crate::codec::{Codec, Decoder};
use crate::nbt::{Content, Dialect, Field, Problem, Taping, Tree, TreeFault};
use crate::region::{Geometry, HeaderRow, HeaderSection, Input, Layout, Record, Region, Stream, name};
use crate::words::count;

/// Bedrock's `level.dat` starts with a version and a length.
pub(crate) const BEDROCK_HEADER: usize = 8;
/// Enough of a compressed file to tell NBT from an archive.
const SAMPLE: usize = 256 << 10;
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
    Codec::sniff(bytes).filter(|codec| matches!(codec, Codec::Gzip | Codec::Zlib)).unwrap_or(Codec::None)
}

/// A split console save's `entities.dat`: a count, then a position and a tree for each chunk.
fn is_entity_list(input: &Input) -> bool {
    let named = name::file_name(&input.path).to_ascii_lowercase().ends_with("entities.dat");
    named && Order::Big.u32(&input.bytes, 0).is_some_and(|chunks| chunks == 0 || input.bytes.get(12) == Some(&10))
}

/// The dialect that fits, and its reading. A wrong one can end early by chance, so the usual one
/// yields only to a reading that gets further.
fn best_dialect(plain: &[u8], console: bool) -> (Dialect, Result<Content, TreeFault>) {
    let read = |dialect| (dialect, Content::of_any(plain, 0, dialect));
    let reach = |reading: &Result<Content, TreeFault>| {
        reading.as_ref().map_or_else(|fault| fault.offset, |content| content.end)
    };
    let usual = read(if console { Dialect::Console } else { Dialect::Java });
    if usual.1.is_ok() {
        return usual;
    }
    let wide =
        Some(read(Dialect::Wide)).filter(|(_, reading)| reading.is_ok() && (console || reach(reading) == plain.len()));
    let others = [Some(read(Dialect::Bedrock)), wide].into_iter().flatten();
    others.fold(usual, |best, other| if reach(&other.1) > reach(&best.1) { other } else { best })
}

pub(crate) fn is_nbt(input: &Input) -> bool {
    let bytes = &input.bytes;
    if has_bedrock_header(bytes) || is_entity_list(input) {
        return true;
    }
    let mut decoder = Decoder::with_limit(SAMPLE);
    let (plain, compressed) = match compression(bytes) {
        Codec::None => (&bytes[..], false),
        codec => {
            decoder.decode(codec, bytes);
            (decoder.output(), true)
        }
    };
    let compound = plain.first() == Some(&10);
    // Few bytes parse as some tag by chance, so short or broken trees need more evidence.
    let vouched = is_named(&input.path) || compressed;
    match best_dialect(plain, input.console.is_some()).1 {
        Ok(content) => content.end == plain.len() || (compound && (vouched || content.end > 16)),
        Err(fault) if fault.problem == Problem::Truncated && plain.len() == SAMPLE => true,
        Err(fault) => {
            (compound && (vouched || fault.offset > 32) && plain.get(1) == Some(&0))
                || (compressed && is_named(&input.path))
        }
    }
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
            false => Content::of_any(plain, 0, self.dialect),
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
