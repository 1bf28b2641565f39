//! Minecraft Legacy Console Edition regions: Anvil's tables in either byte order, with their own records.

mod outer;
mod salvage;
pub(crate) mod save;
mod writer;

use std::borrow::Cow;

use super::anvil::{self, table};
use super::{Reader, Region, check_size};
use crate::Error;
use crate::bytes::{ByteOrder, clip};
use crate::codec::runs::{self, Scheme};
use crate::codec::{Codec, Decoder, Outcome, StreamFault};
use crate::formats::container::Container;
use crate::game::console::payload;
use crate::limits::{MAX_FILE_BYTES, MAX_RECORD_BYTES};
use crate::model::{
    Code, Content, Fault, Format, Geometry, HeaderRow, HeaderSection, Input, Layer, Layout, Record, Stream, name,
};
use crate::nbt::{Tree, TreeFault};
use crate::words::{count, number};
use table::{HEADER, SECTOR};

const PREFIX: usize = 8;
const LZX: &str = "lzx";
const PS3: &str = "ps3-deflate";

/// The eight bytes before each stream.
#[derive(Clone, Copy)]
struct Prefix {
    run_length_coded: bool,
    /// Set on chunks of versions 12 and 13. It does not affect decoding.
    bit_30: bool,
    stored: usize,
    plain: usize,
}

impl Prefix {
    fn read(bytes: &[u8], start: usize, order: ByteOrder) -> Option<Self> {
        let (first, plain) = (order.u32(bytes, start)?, order.u32(bytes, start + 4)? as usize);
        Some(Self {
            run_length_coded: first >> 31 == 1,
            bit_30: first >> 30 & 1 == 1,
            stored: (first & 0x3fff_ffff) as usize,
            plain,
        })
    }

    fn fits(self, room: usize) -> bool {
        (1..=room - PREFIX).contains(&self.stored) && (1..1 << 24).contains(&self.plain)
    }
}

/// Stricter than a vote, because no table entry vouches for the place.
fn looks_framed(bytes: &[u8], start: usize, order: ByteOrder) -> bool {
    let Some(prefix) = Prefix::read(bytes, start, order).filter(|prefix| prefix.fits(255 * SECTOR)) else {
        return false;
    };
    let stream = &bytes[start + PREFIX..];
    let known = Codec::sniff(stream) == Some(Codec::Zlib)
        || (order == ByteOrder::Big && matches!(stream, [0 | 0x80 | 0xff, ..]));
    (prefix.run_length_coded || prefix.bit_30) && known
}

fn votes(bytes: &[u8], order: ByteOrder) -> (usize, usize) {
    table::votes(bytes, order, |start, room| Prefix::read(bytes, start, order).is_some_and(|prefix| prefix.fits(room)))
}

fn records_in(bytes: &[u8], order: ByteOrder) -> usize {
    (HEADER..bytes.len()).step_by(SECTOR).filter(|&start| looks_framed(bytes, start, order)).count()
}

/// The entries that point at a possible prefix, if they are most of those that point into the file.
pub(super) fn framed_entries(bytes: &[u8]) -> usize {
    let votes = [ByteOrder::Big, ByteOrder::Little].map(|order| votes(bytes, order));
    votes.into_iter().filter(|&(framed, entries)| 2 * framed > entries).map(|(framed, _)| framed).max().unwrap_or(0)
}

pub(super) fn framed_sectors(bytes: &[u8]) -> usize {
    records_in(bytes, ByteOrder::Big).max(records_in(bytes, ByteOrder::Little))
}

/// A split region starts with its expanded size, and then with the zeros that start any table.
pub(super) fn could_be_split(bytes: &[u8]) -> bool {
    ByteOrder::Little.u32(bytes, 0).is_some_and(|size| (HEADER..=1 << 28).contains(&(size as usize)))
}

pub(super) fn is_split(bytes: &[u8]) -> bool {
    // Measuring reads the whole file, which an Anvil region is spared.
    could_be_split(bytes)
        && super::anvil::framed_entries(bytes) == 0
        && ByteOrder::Little.u32(bytes, 0).map(u64::from) == Some(runs::measure(Scheme::Split, &bytes[4..]))
}

/// The dimension and region in `GAMEDATA_DDDDXXZZ`.
pub(crate) fn split_name(path: &str) -> Option<(u16, [i32; 3])> {
    let name = name::file_name(path).to_ascii_lowercase();
    let digits = name.strip_prefix("gamedata_")?.get(..8)?;
    let [high, low, x, z] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some((u16::from_be_bytes([high, low]), [i32::from(x as i8), 0, i32::from(z as i8)]))
}

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let evidence =
        |order| (votes(&input.bytes, order).0, records_in(&input.bytes, order), input.console == Some(order));
    let order = if evidence(ByteOrder::Little) > evidence(ByteOrder::Big) { ByteOrder::Little } else { ByteOrder::Big };
    input.console = Some(order);
    let layout = lay_out(input, order, anvil::GEOMETRY, name::region(&input.path));
    Ok((Box::new(Lce { order, split: false }), layout))
}

pub(super) fn pack_split(expanded: &[u8]) -> Vec<u8> {
    [&(expanded.len() as u32).to_le_bytes()[..], &runs::encode(Scheme::Split, expanded)].concat()
}

/// Expands the file. Everything that is then shown, its size included, is of the expanded bytes.
pub(super) fn read_split(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let stated = ByteOrder::Little.u32(&input.bytes, 0).unwrap_or(0) as usize;
    let coded = input.bytes.get(4..).unwrap_or_default();
    check_size(runs::measure(Scheme::Split, coded))?;
    let mut decoder = Decoder::with_limit(MAX_FILE_BYTES);
    decoder.expand(Scheme::Split, coded);
    input.packed = Some(std::mem::replace(&mut input.bytes, decoder.into_output()));
    let geometry = Geometry { span: 16, ..anvil::GEOMETRY };
    let mut layout = lay_out(input, ByteOrder::Little, geometry, split_name(&input.path).map(|(_, region)| region));
    let size = input.bytes.len();
    if size != stated {
        let code = if size < stated { Code::Truncated } else { Code::BadHeader };
        layout.note(code.at(
            size..size,
            format!("The file should expand to {} bytes, but gives {}.", number(stated), number(size)),
        ));
    }
    Ok((Box::new(Lce { order: ByteOrder::Little, split: true }), layout))
}

fn lay_out(input: &Input, order: ByteOrder, geometry: Geometry, named: Option<[i32; 3]>) -> Layout {
    let mut layout = Layout::new(Format::Lce, geometry, named);
    layout.layer = Some(Layer::BLOCK);
    table::read(&mut layout, &input.bytes, order, HEADER, |record| frame(&input.bytes, order, record));
    // The table's times count play time, not dates.
    layout.records.iter_mut().for_each(|record| record.time = None);
    layout
}

fn frame(bytes: &[u8], order: ByteOrder, record: &mut Record) -> Option<Fault> {
    let start = record.claim.start;
    let Some(prefix) = Prefix::read(bytes, start, order) else {
        return Some(Code::Truncated.at(record.claim.clone(), "The file ends inside its eight-byte prefix."));
    };
    record.stored_bytes = prefix.stored;
    record.codec_id =
        Some(u8::from(prefix.run_length_coded) * writer::RUN_LENGTH_CODED + u8::from(prefix.bit_30) * writer::BIT_30);
    if prefix.stored == 0 || prefix.stored + PREFIX > record.sectors as usize * SECTOR {
        let message = format!(
            "Its length field is {}, and the table gives it {}.",
            number(prefix.stored),
            count(record.sectors as usize, "sector")
        );
        return Some(Code::BadLength.at(start..start + 4, message));
    }
    let stream = clip((start + PREFIX) as u64, prefix.stored as u64, bytes.len());
    match &bytes[stream.clone()] {
        head if Codec::sniff(head) == Some(Codec::Zlib) && head[0] == 0x78 || order == ByteOrder::Little => {
            record.codec = Some(Codec::Zlib)
        }
        [0, ..] => record.own_codec = Some(PS3),
        _ => record.own_codec = Some(LZX),
    }
    let cut = prefix.stored - stream.len();
    record.stream = Some(Stream::inline(stream));
    (cut > 0).then(|| {
        Code::Truncated
            .at(record.claim.clone(), format!("The file ends {} before this record does.", count(cut, "byte")))
    })
}

#[derive(Clone, Copy)]
struct Lce {
    order: ByteOrder,
    split: bool,
}

impl Lce {
    fn prefix(&self, input: &Input, stream: &Stream) -> Option<Prefix> {
        Prefix::read(&input.bytes, stream.range.start.checked_sub(PREFIX)?, self.order)
    }
}

impl Reader for Lce {
    fn title(&self, _region: &Region) -> String {
        match (self.split, self.order) {
            (true, _) => "Console split region, expanded",
            (_, ByteOrder::Big) => "Console region, big-endian",
            (_, ByteOrder::Little) => "Console region, little-endian",
        }
        .into()
    }

    fn container(&self, region: &Region) -> Option<Box<dyn Container>> {
        Some(Box::new(writer::LceContainer::of(*self, region)))
    }

    fn compact_size(&self, region: &Region) -> u64 {
        if region.bytes().is_empty() { 0 } else { writer::LceContainer::of(*self, region).compact_size(region) }
    }

    fn stream_kind(&self, region: &Region) -> Option<String> {
        Some(format!("{:?} {}", self.order, region.sample()?.codec_name()?))
    }

    fn plain_bytes(&self, input: &Input, record: &Record) -> Option<usize> {
        Some(self.prefix(input, record.stream.as_ref()?)?.plain)
    }

    fn expanded<'a>(&self, record: &Record, inflated: &'a [u8]) -> Cow<'a, [u8]> {
        if record.codec_id.is_none_or(|flags| flags & writer::RUN_LENGTH_CODED == 0) {
            return inflated.into();
        }
        let mut decoder = Decoder::default();
        decoder.expand(Scheme::Chunk, inflated);
        decoder.into_output().into()
    }

    fn probe(&self, region: &Region, sector: u32) -> Vec<Record> {
        let claim = region.layout.geometry.bytes(sector, 255, region.bytes().len());
        let mut record = Record { sector, sectors: 255, claim, ..Record::default() };
        let whole = looks_framed(region.bytes(), record.claim.start, self.order)
            && frame(region.bytes(), self.order, &mut record).is_none();
        whole.then_some(record).into_iter().collect()
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection> {
        let mut sections = table::describe(region, self.order, |seconds| {
            format!("{} seconds of the console's clock", number(seconds))
        });
        let row = |record: &Record| {
            let prefix =
                Prefix::read(region.bytes(), Some(&record.claim).filter(|claim| !claim.is_empty())?.start, self.order)?;
            let flags = [(prefix.run_length_coded, ", run-length coded"), (prefix.bit_30, ", bit 30")]
                .map(|(set, text)| if set { text } else { "" });
            let meaning =
                format!("{} bytes stored, {} plain{}", number(prefix.stored), number(prefix.plain), flags.concat());
            Some(HeaderRow::new(record.claim.start, PREFIX, region.label(record.slot()?), meaning))
        };
        sections.push(HeaderSection {
            title: "Chunk headers".into(),
            rows: region.layout.records.iter().filter_map(row).collect(),
        });
        sections
    }

    fn decode(&self, input: &Input, record: &Record, stream: &Stream, decoder: &mut Decoder) -> Outcome {
        let (bytes, prefix) = (stream.bytes(input), self.prefix(input, stream));
        let mut outcome = match record.own_codec {
            Some(PS3) => {
                let inflated = decoder.decode_deflate(bytes.get(4..).unwrap_or_default());
                Outcome { consumed: bytes.len(), ..inflated }
            }
            Some(_) => decoder.decode_lzx(bytes),
            None => decoder.decode(Codec::Zlib, bytes),
        };
        // A stream of several LZX frames starts with a length, which can look like either of the others.
        if self.order == ByteOrder::Big
            && record.own_codec != Some(LZX)
            && decoder.output().len() < 1024
            && matches!(outcome.fault, Some(StreamFault::Corrupt(_)))
        {
            outcome = Some(decoder.decode_lzx(bytes)).filter(|lzx| lzx.fault.is_none()).unwrap_or(outcome);
        }
        if prefix.is_some_and(|prefix| prefix.run_length_coded) && outcome.fault != Some(StreamFault::TooLarge) {
            outcome.fault =
                decoder.expand_output(Scheme::Chunk).fault.filter(|_| outcome.fault.is_none()).or(outcome.fault);
        }
        let expected = prefix.map_or(0, |prefix| prefix.plain);
        if outcome.fault.is_none() && decoder.output().len() != expected.min(MAX_RECORD_BYTES) {
            outcome.fault = Some(StreamFault::Corrupt("it does not give the length that its header states"));
        }
        outcome
    }

    fn examine(&self, _record: &Record, plain: &[u8]) -> Result<Content, TreeFault> {
        payload::examine(plain)
    }

    fn tree(&self, plain: Vec<u8>, _most_tags: usize) -> Tree {
        payload::tree(plain)
    }

    fn conclude(&self, region: &Region) -> Vec<Fault> {
        let mut faults = anvil::conclude_empty_table(region);
        // No console clears entries, and we erase the chunks that we remove.
        faults
            .iter_mut()
            .filter(|fault| fault.code == Code::EmptyTable)
            .for_each(|fault| fault.code = Code::BlankHeader);
        faults
    }
}
