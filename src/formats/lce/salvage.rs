//! Finds the files of a save that has lost its table, and names each by what it holds.

use super::save::{Entry, HEADER};
use super::{PREFIX, Prefix, looks_framed};
use crate::bytes::ByteOrder;
use crate::codec::Decoder;
use crate::formats::NbtFile;
use crate::formats::anvil::table::{self, MAX_USED_SECTORS, SECTOR};
use crate::game::console::dimension::dimension_of;
use crate::game::content;
use crate::model::dimension::DimensionId;
use crate::model::{Input, gaps};
use crate::nbt::{Dialect, Tree};
use std::collections::BTreeMap;
use std::ops::Range;

/// A region's first chunk is looked for this far behind its tables.
const LAST_FIRST_SECTOR: usize = 64;
/// The chunks that decide a region's place.
const SAMPLE: usize = 16;
/// The tables that are tried in one save, and the trees that turn out to be none.
const MAX_TRIES: usize = 100_000;
const MAX_FALSE_TREES: usize = 2000;
/// The count and the position before the first tree of a list of entities.
const ENTITY_LIST_HEAD: usize = 12;

/// A file's bytes, and the name that the game would give it or else what kind it is.
type Found = (Range<usize>, Result<String, &'static str>);

/// The length of the region that starts `bytes` and has a chunk at `sector`. It may be cut short.
fn region_length(bytes: &[u8], order: ByteOrder, sector: usize) -> Option<usize> {
    let is_possible = |entry: &crate::model::Record| (2..MAX_USED_SECTORS).contains(&entry.sector) && entry.sectors > 0;
    let starts =
        table::entries(bytes, order).map(|entry| is_possible(&entry).then_some(entry.sector as usize * SECTOR));
    let starts = starts.collect::<Option<Vec<_>>>().filter(|starts| starts.contains(&(sector * SECTOR)))?;
    let end =
        |&start: &usize| Prefix::read(bytes, start, order).map_or(bytes.len(), |prefix| start + PREFIX + prefix.stored);
    Some(
        starts
            .iter()
            .filter(|&&start| start + PREFIX >= bytes.len() || looks_framed(bytes, start, order))
            .map(end)
            .max()?
            .min(bytes.len()),
    )
}

fn region_name(bytes: &[u8], order: ByteOrder) -> Option<String> {
    let mut input = Input { console: Some(order), ..Input::new("", bytes.to_vec()) };
    let (reader, layout) = super::read(&mut input).ok()?;
    let (mut decoder, mut votes) = (Decoder::default(), BTreeMap::new());
    let places = layout.records.iter().filter_map(|record| {
        reader.decode(&input, record, record.stream.as_ref()?, &mut decoder).fault.is_none().then_some(())?;
        let position = reader.examine(record, decoder.output()).ok()?.position?;
        Some((layout.geometry.place(position).0, dimension_of(decoder.output())?))
    });
    places.take(SAMPLE).for_each(|place| *votes.entry(place).or_insert(0) += 1);
    let (([x, _, z], dimension), _) = votes.into_iter().max_by_key(|&(_, votes)| votes)?;
    let prefix = match dimension {
        DimensionId::Nether => "DIM-1",
        DimensionId::End => "DIM1/",
        _ => "",
    };
    Some(format!("{prefix}r.{x}.{z}.mcr"))
}

fn regions(data: &[u8], order: ByteOrder, gap: Range<usize>, tries: &mut usize) -> Vec<Found> {
    let (mut found, mut free, mut at) = (Vec::new(), gap.start, gap.start + table::HEADER);
    while at < gap.end && *tries < MAX_TRIES {
        let sectors = 2..=if looks_framed(data, at, order) { LAST_FIRST_SECTOR.min((at - free) / SECTOR) } else { 0 };
        let region = sectors.inspect(|_| *tries += 1).find_map(|sector| {
            let start = at - sector * SECTOR;
            Some(start..start + region_length(&data[start..gap.end], order, sector)?)
        });
        at += 1;
        if let Some(range) = region {
            (free, at) = (range.end, range.end + table::HEADER);
            found.push((range.clone(), region_name(&data[range], order).ok_or("region")));
        }
    }
    found
}

/// The file whose first tree starts at `at`.
fn document(data: &[u8], gap: &Range<usize>, at: usize) -> Option<Found> {
    let end = content::of_any(&data[..gap.end], at, Dialect::Console).ok()?.end;
    let tree = Tree::parse(data[at..end].to_vec(), Dialect::Console);
    let has = |name| tree.root().and_then(|root| root.get(name)).is_some();
    if has("Entities") {
        let start = at.checked_sub(ENTITY_LIST_HEAD).filter(|&start| start >= gap.start)?;
        let list = NbtFile::open(&Input::new("entities.dat", data[start..gap.end].to_vec()));
        return Some((start..start + list.encoding.examine(&list.plain).ok()?.end, Err("entities")))
            .filter(|(range, _)| range.end >= end);
    }
    let kinds = [("Data", Ok("level.dat".into())), ("Inventory", Err("player")), ("data", Err("data"))];
    Some((at..end, kinds.into_iter().find(|(tag, _)| has(tag))?.1))
}

fn documents(data: &[u8], gap: Range<usize>, misses: &mut usize) -> Vec<Found> {
    let (mut found, mut at) = (Vec::new(), gap.start);
    while at < gap.end && *misses < MAX_FALSE_TREES {
        // An unnamed compound, whose first tag has a short name.
        let is_start = matches!(data[at..gap.end], [10, 0, 0, 1..=11, 0, 1..=64, ..]);
        let file = is_start.then(|| document(data, &gap, at)).flatten();
        *misses += usize::from(is_start && file.is_none());
        at = file.as_ref().map_or(at + 1, |(range, _)| range.end);
        found.extend(file);
    }
    found
}

/// Adds the files in the bytes that no entry covers. One whose name cannot be told goes under `salvaged/`.
pub(super) fn add_unlisted(data: &[u8], order: ByteOrder, entries: &mut Vec<Entry>) {
    let free = |found: &[Found]| {
        let ranges = entries.iter().map(|entry| &entry.range).chain(found.iter().map(|(range, _)| range));
        gaps(ranges.cloned().chain(std::iter::once(0..HEADER)).filter(|range| range.end <= data.len()), data.len())
    };
    let (mut tries, mut misses) = (0, 0);
    let mut found = Vec::from_iter(free(&[]).into_iter().flat_map(|gap| regions(data, order, gap, &mut tries)));
    found.extend(free(&found).into_iter().flat_map(|gap| documents(data, gap, &mut misses)));
    for ((range, name), number) in found.into_iter().take(crate::limits::MAX_RECORDS).zip(1..) {
        let name = match name {
            Ok(name) if entries.iter().all(|entry| entry.name != name) => name,
            Ok(taken) => format!("salvaged/{number}-{}", taken.replace('/', "")),
            Err("region") => format!("salvaged/{number}-region.mcr"),
            Err(kind) => format!("salvaged/{number}-{kind}.dat"),
        };
        entries.push(Entry { name, range, row: Vec::new() });
    }
}
