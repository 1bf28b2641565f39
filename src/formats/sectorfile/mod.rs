//! PaperMC's SectorFile: 512-byte sectors, 42 types of data, and a hash on everything.

mod describe;
pub(crate) mod record;
mod writer;

use super::anvil::table::{self, SLOTS};
use super::{Reader, Region};
use crate::Error;
use crate::bytes::{ByteOrder, is_zero, slice};
use crate::formats::container::Container;
use crate::game::content;
use crate::model::{
    Code, Content, Fault, Format, Geometry, HeaderSection, Home, Input, Layer, Layout, Record, Slot, Trust, name,
};
use crate::nbt::{Dialect, TreeFault};
use crate::words::number;
use record::{PREFIX, Prefix};
use std::collections::BTreeSet;
use std::ops::Range;

pub(crate) const SECTOR: usize = 512;
pub(crate) const GEOMETRY: Geometry = Geometry::flat(SECTOR);
pub(crate) const TYPES: u8 = 42;
pub(crate) const TYPE_HEADER: usize = 4096;
/// The location of a record that lives in a `.sfe`.
pub(crate) const EXTERNAL: u32 = 0xffff_fc00;

pub(crate) fn hash(bytes: &[u8]) -> u64 {
    xxhash_rust::xxh64::xxh64(bytes, 0)
}

/// Where the file header keeps the hash of a type header, and its first sector.
pub(crate) fn type_fields(layer: Layer) -> (usize, usize) {
    (8 + 8 * usize::from(layer.0), 344 + 4 * usize::from(layer.0))
}

pub(super) fn has_header(bytes: &[u8]) -> bool {
    bytes.len() >= SECTOR && ByteOrder::Big.u64(bytes, 0) == Some(hash(&bytes[8..SECTOR]))
}

pub(super) fn framed_sectors(bytes: &[u8]) -> usize {
    let is_framed = |&start: &usize| Prefix::read(bytes, start).is_some_and(|prefix| prefix.is_intact);
    (SECTOR..bytes.len()).step_by(SECTOR).filter(is_framed).count()
}

/// The bytes of a type's header, if the file header points wholly inside the file.
pub(crate) fn type_header(bytes: &[u8], layer: Layer) -> Option<Range<usize>> {
    let sector = u32::try_from(ByteOrder::Big.i32(bytes, type_fields(layer).1)?).ok().filter(|&sector| sector > 0)?;
    Some(GEOMETRY.bytes(sector, 8, bytes.len())).filter(|range| range.len() == TYPE_HEADER)
}

/// Whether both hashes that cover a type's table hold.
pub(crate) fn table_is_intact(bytes: &[u8], layer: Layer) -> bool {
    let stored = ByteOrder::Big.u64(bytes, type_fields(layer).0);
    has_header(bytes) && type_header(bytes, layer).is_some_and(|range| stored == Some(hash(&bytes[range])))
}

pub(super) fn read(input: &mut Input) -> Result<(Box<dyn Reader>, Layout), Error> {
    let bytes = &input.bytes;
    let mut layout = Layout::new(Format::SectorFile, GEOMETRY, name::region(&input.path));
    layout.headers.push(0..SECTOR.min(bytes.len()));
    if (1..SECTOR).contains(&bytes.len()) {
        let message = format!("The file ends at byte {}, inside its header of 512 bytes.", bytes.len());
        layout.note(Code::Truncated.at(0..bytes.len(), message));
        layout.trust = Trust::Lost;
    } else if bytes.len() > SECTOR && is_zero(bytes) {
        layout.note(table::zeroed(bytes.len()));
        layout.trust = Trust::Lost;
    } else if !bytes.is_empty() {
        if !has_header(bytes) {
            let look = if is_zero(&bytes[..SECTOR]) { "It is all zero." } else { "Its fields cannot be trusted." };
            layout.note(Code::HeaderChecksum.at(0..SECTOR, format!("The file header does not match its hash. {look}")));
            layout.trust = Trust::Lost;
        }
        (0..TYPES).for_each(|id| read_type(&mut layout, bytes, Layer(id)));
        table::note_truncation(&mut layout, bytes.len());
    }
    Ok((Box::new(SectorFile), layout))
}

fn read_type(layout: &mut Layout, bytes: &[u8], layer: Layer) {
    let (hash_at, sector_at) = type_fields(layer);
    let sector = ByteOrder::Big.i32(bytes, sector_at).unwrap_or(0);
    let field = sector_at..sector_at + 4;
    if sector == 0 {
        return;
    }
    let Some(range) = type_header(bytes, layer) else {
        let code = if sector > 0 && has_header(bytes) { Code::Truncated } else { Code::EntryOutOfBounds };
        let message = format!("The {layer} table, at sector {}, is not wholly inside the file.", number(sector));
        layout.note(code.at(field, message));
        layout.trust = layout.trust.max(Trust::Suspect);
        return;
    };
    if layout.headers.iter().any(|other| other.start < range.end && range.start < other.end) {
        layout.note(Code::Overlap.at(field, format!("The {layer} table, at sector {sector}, overlaps another table.")));
        layout.trust = layout.trust.max(Trust::Suspect);
        return;
    }
    if ByteOrder::Big.u64(bytes, hash_at) != Some(hash(&bytes[range.clone()])) {
        let look = table::resemblance(&bytes[range.clone()]);
        layout.note(
            Code::HeaderChecksum
                .at(range.clone(), format!("The {layer} table does not match its hash. Its bytes look like {look}.")),
        );
        layout.trust = layout.trust.max(Trust::Suspect);
    } else if layer.folder().is_none() {
        layout.note(Code::UnknownType.at(field, format!("Type {} has a table but no assigned meaning.", layer.0)));
    }
    layout.headers.push(range.clone());
    for (index, entry) in (0..SLOTS).zip(range.step_by(4)) {
        let location = ByteOrder::Big.u32(bytes, entry).unwrap_or(0);
        if location == 0 {
            continue;
        }
        let mut record = Record {
            layer,
            index: Some(index),
            entry: Some(entry),
            sector: location >> 10,
            sectors: location & 1023,
            external: location == EXTERNAL,
            ..Record::default()
        };
        let fault = match record.external {
            true => None,
            false => table::check_entry(layout, bytes.len(), SECTOR, &mut record)
                .or_else(|| record::read(bytes, Home::File, &mut record)),
        };
        layout.push(record, fault);
    }
}

pub(crate) struct SectorFile;

impl Reader for SectorFile {
    fn container(&self, _region: &Region) -> Option<Box<dyn Container>> {
        Some(Box::new(Self))
    }

    fn title(&self, _region: &Region) -> String {
        "SectorFile".into()
    }

    fn probe(&self, region: &Region, sector: u32) -> Vec<Record> {
        record::probe(region.bytes(), GEOMETRY.offset(sector) as usize).into_iter().collect()
    }

    fn first_stray(&self, region: &Region, range: Range<usize>) -> Option<Record> {
        record::first_stray(region.bytes(), range)
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection> {
        describe::header(region)
    }

    fn compact_size(&self, region: &Region) -> u64 {
        let carried = || region.layout.records.iter().filter(|record| record.is_carried());
        let tables = carried().map(|record| record.layer).collect::<BTreeSet<_>>().len();
        let start = if region.bytes().is_empty() { 0 } else { SECTOR + tables * TYPE_HEADER };
        // Like the reference, we leave the last sector short.
        let inline = carried().filter(|record| !record.external);
        inline.fold(start as u64, |end, record| {
            end.next_multiple_of(SECTOR as u64) + (PREFIX + record.stored_bytes) as u64
        })
    }

    fn side_name(&self, chunk: [i64; 3], slot: Slot) -> Option<String> {
        Some(name::sfe(chunk, slot.layer))
    }

    fn attach(&self, input: &Input, name: &str, record: &mut Record) -> Result<(), Fault> {
        let bytes = input.side_files.get(name).map_or(&[][..], Vec::as_slice);
        record::read(bytes, Home::Side(name.to_owned()), record).map_or(Ok(()), Err)
    }

    fn hash_matches(&self, input: &Input, record: &Record) -> Option<bool> {
        let stream = record.stream.as_ref()?;
        let prefix = Prefix::read(stream.buffer(input), stream.range.start.checked_sub(PREFIX)?)?;
        let matches =
            slice(stream.buffer(input), stream.range.start, prefix.length?).map(hash) == Some(prefix.payload_hash);
        // A prefix that fails its own hash can confirm a payload, but cannot condemn one.
        (matches || prefix.is_intact).then_some(matches)
    }

    fn examine(&self, record: &Record, plain: &[u8]) -> Result<Content, TreeFault> {
        match record.layer.folder() {
            Some(_) => content::of(plain, 0, Dialect::Java),
            // Nobody has said what an unassigned type holds, so we cannot call it malformed.
            None => Ok(Content { end: plain.len(), ..Content::default() }),
        }
    }
}
