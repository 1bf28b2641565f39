//! libclod's extended header, alone or behind the vanilla tables. Built from its specification:
//! no program writes it yet, and where that is silent each reading is tried against the data.

pub(super) mod writer;

use crate::Error;
use crate::bytes::{ByteOrder, clip, slice};
use crate::codec::{Codec, Decoder};
use crate::formats::anvil::{self, Anvil, record, table};
use crate::formats::container::Container;
use crate::formats::{Reader, Region, rows};
use crate::game::content;
use crate::model::{
    Code, Content, Fault, Format, Geometry, HeaderRow, HeaderSection, Input, Layer, Layout, Record, Slot, State, name,
};
use crate::nbt::{Dialect, Node, Tree, TreeFault, Value};
use crate::words::{count, date, number};
use std::ops::Range;
use std::sync::OnceLock;

const MAGIC: &[u8] =
    b"\n\nlibclod extended region file format version 1.\nSee github.com/stewi1014/clod for format details.\n\n\n";
const STATIC_HEADER: usize = 256;
/// Later drafts keep the magic but have a fixed header of this size and no NBT.
const DRAFT_HEADER: usize = 20_480;
/// The size of the NBT that the specification describes.
const USUAL_NBT: usize = 17_596;

fn base(bytes: &[u8]) -> Option<usize> {
    [0, table::HEADER]
        .into_iter()
        .find(|&base| slice(bytes, base, STATIC_HEADER).is_some_and(|header| header.starts_with(MAGIC)))
}

pub(super) fn has_signature(bytes: &[u8]) -> bool {
    base(bytes).is_some()
}

/// One of the header's arrays of 1,024.
#[derive(Default)]
struct Column {
    values: Vec<u32>,
    offset: usize,
    width: usize,
}

impl Column {
    fn of(chunks: Option<Node>, key: &str) -> Self {
        let Some((node, Value::Array(array))) =
            chunks.and_then(|chunks| chunks.get(key)).map(|node| (node, node.value()))
        else {
            return Self::default();
        };
        let mask = if array.width() == 1 { 0xff } else { u32::MAX };
        Self {
            values: array.iter().take(1024).map(|value| value as u32 & mask).collect(),
            offset: node.payload().start + 4,
            width: array.width(),
        }
    }

    fn is_whole(&self) -> bool {
        self.values.len() == 1024
    }

    /// Zero means "not set".
    fn get(&self, index: u32) -> Option<u32> {
        self.values.get(index as usize).copied().filter(|&value| value != 0)
    }
}

/// What a chunk's CRC-32 may cover.
const COVERAGE: [&str; 4] =
    ["the compressed bytes", "the type byte and the compressed bytes", "the whole record", "the decompressed bytes"];

struct Libclod {
    base: usize,
    nbt: Range<usize>,
    /// The NBT is whole, and passes its checksum.
    is_sound: bool,
    has_offsets_in_bytes: bool,
    dimensions: u32,
    /// The prefix and extension of side files.
    side: (String, String),
    checksums: Column,
    sizes: Column,
    /// Which coverage the file follows, and the CRC under it of each record.
    computed: OnceLock<(usize, Vec<Option<u32>>)>,
}

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let bytes = &input.bytes;
    let base = base(bytes).unwrap_or(0);
    let [crc, size, generation] = [128, 132, 136].map(|at| ByteOrder::Big.u32(bytes, base + at).unwrap_or(0));
    let nbt = clip((base + STATIC_HEADER) as u64, size.into(), bytes.len());
    let tree = Tree::parse(bytes[nbt.clone()].to_vec(), Dialect::Java);
    let fault = if nbt.len() != size as usize {
        Some(Code::Truncated.at(base + 132..base + 136, "The file ends inside the header's NBT."))
    } else if crc != 0 && crc != crc32fast::hash(tree.bytes()) {
        Some(Code::HeaderChecksum.at(nbt.clone(), "The header's NBT does not match its CRC-32."))
    } else {
        tree.fault.map(|fault| Code::BadHeader.at(nbt.clone(), format!("In the header's NBT, {fault}.")))
    };
    if let Some(fault) = fault.as_ref().filter(|_| base > 0) {
        return Ok((Box::new(Anvil), vanilla_fallback(input, &fault.message)));
    }
    let root = tree.root();
    let integer = |key| root.and_then(|root| root.get(key)?.value().integer()).filter(|_| base == 0);
    let text = |key, default: &str| {
        root.and_then(|root| root.get(key)?.text())
            .filter(|_| base == 0)
            .map_or(default.into(), |text| text.to_lowercase())
    };
    let chunks = root.and_then(|root| root.get("Chunks"));
    let (dimensions, sector_size) = (integer("Dimensions").unwrap_or(2), integer("SectorSize").unwrap_or(4096));
    let usable = (1..=10).contains(&dimensions) && (1..=1 << 24).contains(&sector_size);
    let (dimensions, geometry) = if usable {
        (dimensions as u32, geometry(dimensions as u32, sector_size as usize))
    } else {
        (2, anvil::GEOMETRY)
    };
    // A wrong size must not hide the chunks behind the header.
    let end = if fault.is_some() { nbt.end.min(nbt.start + USUAL_NBT) } else { nbt.end };
    let is_sound = fault.is_none() && usable;
    let header = (end as u64).next_multiple_of(geometry.sector_size as u64).min(bytes.len() as u64) as usize;
    let (mut layout, has_offsets_in_bytes) = match base {
        0 => own_tables(input, geometry, chunks, nbt.clone(), header),
        _ => (anvil::lay_out(input, Format::Libclod, header), false),
    };
    fault.into_iter().for_each(|fault| layout.note(fault));
    if !usable {
        layout.note(
            Code::BadHeader.at(nbt.clone(), "Dimensions or SectorSize is out of range. 2 and 4,096 are assumed."),
        );
    }
    if generation % 2 == 1 {
        layout.note(Code::InterruptedWrite.at(
            base + 136..base + 140,
            format!("The generation, {generation}, is odd: a write began and never ended."),
        ));
    }
    let side = (text("ChunkFilePrefix", "c"), text("ChunkFileExtension", "mcc"));
    let (checksums, sizes) = (Column::of(chunks, "Checksum"), Column::of(chunks, "UncompressedSize"));
    Ok((
        Box::new(Libclod {
            base,
            nbt,
            is_sound,
            has_offsets_in_bytes,
            dimensions,
            side,
            checksums,
            sizes,
            computed: OnceLock::new(),
        }),
        layout,
    ))
}

/// The game takes a compound header for free sectors, and sooner or later saves over it.
fn vanilla_fallback(input: &Input, reason: &str) -> Layout {
    let bytes = &input.bytes;
    let in_use =
        table::entries(bytes, ByteOrder::Big).any(|entry| (entry.sector as usize) < DRAFT_HEADER / table::SECTOR);
    let draft = bytes.get(table::HEADER + STATIC_HEADER) != Some(&10) && !in_use;
    let mut layout = if draft {
        anvil::lay_out(input, Format::Libclod, DRAFT_HEADER)
    } else {
        anvil::lay_out(input, Format::Anvil, table::HEADER)
    };
    let message = if draft { "It is of a later draft of the format, which has no NBT." } else { reason };
    layout.note(Code::VanillaFallback.at(table::HEADER..table::HEADER + STATIC_HEADER, message));
    layout
}

/// Ten bits of index are shared among the axes, the first lowest. Axes past the third fold into z.
fn geometry(dimensions: u32, sector_size: usize) -> Geometry {
    let x = 10_u32.div_ceil(dimensions);
    let y = if dimensions > 2 { (10 - x).div_ceil(dimensions - 1) } else { 0 };
    Geometry { grid: [1 << x, 1 << y, 1 << (10 - x - y)], span: 1 << x, ..Geometry::flat(sector_size) }
}

/// The layout, and whether offsets count bytes rather than sectors.
fn own_tables(
    input: &Input,
    geometry: Geometry,
    chunks: Option<Node>,
    nbt: Range<usize>,
    header: usize,
) -> (Layout, bool) {
    let bytes = &input.bytes;
    let named = match name::coordinates(&input.path)[..] {
        [x, z] if geometry.grid == [32, 1, 32] => Some([x, 0, z]),
        [x, y, z] if geometry.grid == [16, 8, 8] => Some([x, y, z]),
        _ => None,
    };
    let mut layout = Layout::new(Format::Libclod, geometry, named);
    layout.layer = Some(name::layer_of_folder(&input.path).unwrap_or_default());
    layout.headers.push(0..header);
    let [offsets, sectors, times] =
        ["FileOffset", "FileSectors", "ModificationTime"].map(|key| Column::of(chunks, key));
    let framed = |unit: u64| {
        offsets
            .values
            .iter()
            .filter(|&&offset| record::looks_framed(bytes, clip(u64::from(offset) * unit, 0, bytes.len()).start))
            .count()
    };
    let in_bytes = framed(1) > framed(geometry.sector_size as u64);
    let entry = |index: u32| {
        let (offset, sectors) = (offsets.get(index).unwrap_or(0), sectors.get(index).unwrap_or(0));
        (offset != 0 || sectors != 0).then(|| Record {
            index: Some(index),
            entry: Some(nbt.start + offsets.offset + 4 * index as usize),
            sector: if in_bytes { offset.div_ceil(geometry.sector_size as u32) } else { offset },
            sectors,
            time: times.get(index).map(|seconds| i64::from(seconds) * 1000),
            ..Record::default()
        })
    };
    table::place(&mut layout, bytes, (0..1024).filter_map(entry).collect(), header, |record| {
        if let Some(offset) = record.index.and_then(|index| offsets.get(index)).filter(|_| in_bytes) {
            record.claim = clip(offset.into(), u64::from(record.sectors) * geometry.sector_size as u64, bytes.len());
        }
        let fault = record::read(bytes, &geometry, record);
        // libclod defines no ids of its own, so a stream with another id is known by its first bytes.
        let unknown = fault.as_ref().is_some_and(|fault| fault.code == Code::UnknownCodec);
        let Some(codec) = record.inline_range().filter(|_| unknown).and_then(|stream| Codec::sniff(&bytes[stream]))
        else {
            return fault;
        };
        (record.codec, record.state) = (Some(codec), State::Unverified);
        None
    });
    (layout, in_bytes)
}

fn side_name((prefix, extension): &(String, String), dimensions: u32, [x, y, z]: [i64; 3]) -> String {
    if dimensions == 2 { format!("{prefix}.{x}.{z}.{extension}") } else { format!("{prefix}.{x}.{y}.{z}.{extension}") }
}

impl Libclod {
    fn computed(&self, region: &Region, decoder: &mut Decoder) -> &(usize, Vec<Option<u32>>) {
        self.computed.get_or_init(|| {
            let mut crcs = |record: &Record| {
                self.checksums.get(record.index?).filter(|_| record.state.is_whole())?;
                let stream = record.stream.as_ref()?;
                let with = |prefix: usize| {
                    crc32fast::hash(
                        &stream.buffer(&region.input)[stream.range.start.saturating_sub(prefix)..stream.range.end],
                    )
                };
                Some([with(0), with(1), with(record::PREFIX), crc32fast::hash(&region.plain(record, decoder).ok()?)])
            };
            // Entries that share sectors are faulty already, and must not multiply the work.
            let all: Vec<_> =
                region.layout.records.iter().map(|record| if record.damaged { None } else { crcs(record) }).collect();
            let stored = |record: &Record| self.checksums.get(record.index?);
            let matches = |coverage: usize| {
                region
                    .layout
                    .records
                    .iter()
                    .zip(&all)
                    .filter(|(record, crcs)| crcs.is_some_and(|crcs| Some(crcs[coverage]) == stored(record)))
                    .count()
            };
            let coverage = (0..COVERAGE.len()).rev().max_by_key(|&coverage| matches(coverage)).unwrap_or(0);
            (coverage, all.into_iter().map(|crcs| Some(crcs?[coverage])).collect())
        })
    }

    fn field(&self, column: &Column, index: u32) -> usize {
        self.nbt.start + column.offset + 4 * index as usize
    }
}

impl Reader for Libclod {
    fn title(&self, _region: &Region) -> String {
        match (self.base, self.dimensions) {
            (0, 2) => "libclod".into(),
            (0, dimensions) => format!("libclod, {}", count(dimensions as usize, "dimension")),
            _ => "libclod compound".into(),
        }
    }

    fn probe(&self, region: &Region, sector: u32) -> Vec<Record> {
        record::probe(region, sector)
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection> {
        let (bytes, base) = (region.bytes(), self.base);
        let word = |at| ByteOrder::Big.u32(bytes, base + at).unwrap_or(0);
        let crc = match word(128) {
            0 => HeaderRow::new(base + 128, 4, "NBT CRC-32", "not set"),
            stored => HeaderRow::hash(
                base + 128,
                4,
                "NBT CRC-32",
                stored.into(),
                crc32fast::hash(&bytes[self.nbt.clone()]).into(),
            ),
        };
        let odd = (word(136) % 2 == 1).then(|| "It is odd, so a write was interrupted.".into());
        let rows = vec![
            HeaderRow::new(base, 128, "magic", "libclod, version 1"),
            crc,
            HeaderRow::new(base + 132, 4, "NBT size", count(word(132) as usize, "byte")),
            HeaderRow { fault: odd, ..HeaderRow::new(base + 136, 4, "generation", number(word(136))) },
        ];
        let mut sections = vec![HeaderSection { title: "libclod header".into(), rows }];
        let listed = || {
            region
                .layout
                .records
                .iter()
                .enumerate()
                .filter_map(|(position, record)| Some((position, record, record.slot()?)))
        };
        if base > 0 {
            sections.extend(table::describe(region, ByteOrder::Big, |seconds| date(i64::from(seconds) * 1000)));
        } else {
            let rows = listed().map(|(_, record, slot)| rows::location(region, slot, record.entry.unwrap_or(0)));
            sections.push(HeaderSection { title: "Locations".into(), rows: rows.collect() });
        }
        let (coverage, crcs) = self.computed(region, &mut Decoder::default());
        let rows = listed().filter_map(|(position, _, slot)| {
            let (stored, computed) = (self.checksums.get(slot.index)?, crcs[position]?);
            Some(HeaderRow::hash(
                self.field(&self.checksums, slot.index),
                4,
                region.label(slot),
                stored.into(),
                computed.into(),
            ))
        });
        sections.push(HeaderSection { title: format!("CRC-32 of {}", COVERAGE[*coverage]), rows: rows.collect() });
        sections
    }

    fn header_tree(&self, region: &Region) -> Option<Tree> {
        Some(Tree::parse(region.bytes()[self.nbt.clone()].to_vec(), Dialect::Java))
    }

    fn container(&self, region: &Region) -> Option<Box<dyn Container>> {
        Some(Box::new(writer::Header::of(self, region)))
    }

    fn compact_size(&self, region: &Region) -> u64 {
        writer::Header::of(self, region).compact_size(region)
    }

    fn side_name(&self, chunk: [i64; 3], _slot: Slot) -> Option<String> {
        Some(side_name(&self.side, self.dimensions, chunk))
    }

    fn attach(&self, input: &Input, name: &str, record: &mut Record) -> Result<(), Fault> {
        Anvil.attach(input, name, record)
    }

    fn examine(&self, _record: &Record, plain: &[u8]) -> Result<Content, TreeFault> {
        match self.dimensions {
            2 => content::of(plain, 0, Dialect::Java),
            // Only two dimensions make it a Minecraft world. Anything else may hold any bytes.
            _ => Ok(Content { end: plain.len(), layer: Some(Layer::BLOCK), ..Content::default() }),
        }
    }

    fn audit(&self, region: &Region, decoder: &mut Decoder) -> Vec<(usize, Fault)> {
        let (coverage, crcs) = self.computed(region, decoder);
        let check = |(position, record): (usize, &Record)| {
            let index = record.index?;
            let at = |column| self.field(column, index)..self.field(column, index) + 4;
            if crcs[position].is_some() && crcs[position] != self.checksums.get(index) {
                let message = format!("The header's CRC-32 does not match {}.", COVERAGE[*coverage]);
                return Some((position, Code::Checksum.at(at(&self.checksums), message)));
            }
            let (stated, actual) = (self.sizes.get(index)? as usize, record.decoded_bytes?);
            let message =
                format!("The header gives its uncompressed size as {}, but it is {}.", number(stated), number(actual));
            (stated != actual).then(|| (position, Code::BadLength.at(at(&self.sizes), message)))
        };
        region.layout.records.iter().enumerate().filter_map(check).collect()
    }

    fn conclude(&self, region: &Region) -> Vec<Fault> {
        let is_new = region.bytes().len() <= region.layout.headers[0].end;
        if self.base > 0 && !is_new { anvil::conclude_empty_table(region) } else { Vec::new() }
    }
}
