//! Anvil and McRegion, which share one container.

pub(crate) mod annex;
pub(crate) mod record;
pub(crate) mod table;
pub(crate) mod writer;

use super::{Reader, Region};
use crate::Error;
use crate::bytes::{ByteOrder, is_zero};
use crate::codec::Codec;
use crate::formats::container::Container;
use crate::model::{
    Code, Fault, Format, Geometry, HeaderSection, Home, Input, Layer, Layout, Record, Slot, Stream, name,
};
use crate::words::count;
use std::ops::Range;
use table::{HEADER, SECTOR};

pub(crate) const GEOMETRY: Geometry = Geometry::flat(SECTOR);

/// The entries that point at something framed like a chunk, if they are most of those that point into the file.
pub(super) fn framed_entries(bytes: &[u8]) -> usize {
    let (framed, entries) = table::votes(bytes, ByteOrder::Big, |start, _| record::looks_framed(bytes, start));
    if 2 * framed > entries { framed } else { 0 }
}

pub(super) fn framed_sectors(bytes: &[u8]) -> usize {
    (HEADER..bytes.len()).step_by(SECTOR).filter(|&start| record::looks_framed(bytes, start)).count()
}

/// An empty file, a header without chunks, or the start of a header whose entries are all possible.
pub(super) fn could_be_bare_header(bytes: &[u8]) -> bool {
    let mut sectors: Vec<_> =
        table::entries(bytes, ByteOrder::Big).map(|entry| (entry.sector, entry.sectors)).collect();
    sectors.sort_unstable();
    let apart = sectors.windows(2).all(|pair| pair[0].0 + pair[0].1 <= pair[1].0);
    let possible = sectors.iter().all(|&(sector, count)| (2..table::MAX_USED_SECTORS).contains(&sector) && count > 0);
    (matches!(bytes.len(), 0 | HEADER) || sectors.len() >= 4) && apart && possible
}

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    Ok((Box::new(Anvil), lay_out(input, Format::Anvil, HEADER)))
}

/// Reads the tables of a file whose header takes `header` bytes.
pub(super) fn lay_out(input: &Input, format: Format, header: usize) -> Layout {
    let mut layout = Layout::new(format, GEOMETRY, name::region(&input.path));
    layout.layer = Some(name::layer_of_folder(&input.path).unwrap_or_default());
    table::read(&mut layout, &input.bytes, ByteOrder::Big, header, |record| {
        record::read(&input.bytes, &GEOMETRY, record)
    });
    layout
}

/// The sectors that a compacted file gives a record.
pub(crate) fn sectors_needed(stream_bytes: usize, external: bool) -> u32 {
    match GEOMETRY.sectors_for(record::PREFIX + stream_bytes) {
        _ if external => 1,
        sectors @ ..=255 => sectors,
        _ => record::spigot_sectors(stream_bytes + 1),
    }
}

pub(super) struct Anvil;

impl Reader for Anvil {
    fn title(&self, region: &Region) -> String {
        if region.is_mcregion() { "McRegion" } else { "Anvil" }.into()
    }

    fn probe(&self, region: &Region, sector: u32) -> Vec<Record> {
        record::probe(region, sector)
    }

    fn first_stray(&self, region: &Region, range: Range<usize>) -> Option<Record> {
        record::first_stray(region, range)
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection> {
        table::describe(region, ByteOrder::Big, |seconds| crate::words::date(i64::from(seconds) * 1000))
    }

    fn container(&self, region: &Region) -> Option<Box<dyn Container>> {
        // libclod's later drafts are read through these tables, and have a header that we cannot keep true.
        (region.layout.format == Format::Anvil).then(|| Box::new(Self) as _)
    }

    fn compact_size(&self, region: &Region) -> u64 {
        let carried = region.layout.records.iter().filter(|record| record.is_carried());
        let sectors: u64 = carried.map(|record| u64::from(sectors_needed(record.stored_bytes, record.external))).sum();
        if region.bytes().is_empty() { 0 } else { HEADER as u64 + sectors * SECTOR as u64 }
    }

    fn side_name(&self, chunk: [i64; 3], _slot: Slot) -> Option<String> {
        Some(name::mcc(chunk))
    }

    fn attach(&self, input: &Input, name: &str, record: &mut Record) -> Result<(), Fault> {
        let bytes = input.side_files.get(name).map_or(&[][..], Vec::as_slice);
        record.stored_bytes = bytes.len();
        record.stream = Some(Stream { home: Home::Side(name.to_owned()), range: 0..bytes.len() });
        // Only the stub names the codec, and a side file that no entry points to has no stub.
        if record.codec_id.is_none() {
            record.codec = Codec::sniff(bytes);
            record.codec_id = record.codec.map(record::codec_id);
        }
        Ok(())
    }

    fn needs_mod(&self, record: &Record) -> Option<&'static str> {
        record::needs_mod(record)
    }

    fn conclude(&self, region: &Region) -> Vec<Fault> {
        conclude_empty_table(region)
    }
}

/// Tells a header that was wiped from one that the game emptied, which keeps its times.
pub(super) fn conclude_empty_table(region: &Region) -> Vec<Fault> {
    let bytes = region.bytes();
    if !region.layout.records.is_empty() || bytes.len() <= HEADER {
        return Vec::new();
    }
    let found = count(region.orphans.len(), "whole chunk");
    let fault = if is_zero(bytes) {
        table::zeroed(bytes.len())
    } else if is_zero(&bytes[..HEADER]) {
        Code::BlankHeader.at(0..HEADER, format!("Both tables are all zero. The data behind them holds {found}."))
    } else if region.layout.layer == Some(Layer::BLOCK) && !region.orphans.is_empty() {
        // The game clears entity chunks as they empty, but never terrain.
        Code::EmptyTable.at(0..SECTOR, format!("No entry is in use, yet the file holds {found}."))
    } else {
        return Vec::new();
    };
    vec![fault]
}
