//! Which format a file is in. The weight of the evidence decides; the name only settles what content cannot.

use super::{Reader, Region, anvil, cubic, foreign, lce, libclod, linear, nbt_file, sectorfile, standalone, vxr};
use crate::Error;
use crate::codec::{Decoder, line_ends};
use crate::limits::MAX_FILE_BYTES;
use crate::model::{Input, Layout, Record, name};
use crate::words::size;

type Read = fn(&mut Input) -> Result<(Box<dyn Reader>, Layout), Error>;
type Test = fn(&[u8]) -> bool;
type Count = fn(&[u8]) -> usize;

/// Formats that a hash, a long signature or an exact length proves.
const BY_PROOF: &[(Test, Read)] = &[
    (sectorfile::has_header, sectorfile::read),
    (linear::has_signature, linear::read),
    (vxr::has_signature, vxr::read),
    (libclod::has_signature, libclod::read),
    (lce::save::is_save, lce::save::refuse),
    (lce::is_split, lce::read_split),
];

/// Formats without a signature, and the number of places that look like their records. The strictest test is first.
const BY_TABLE: &[(Count, Read)] = &[(anvil::framed_entries, anvil::read), (lce::framed_entries, lce::read)];

/// Like `BY_TABLE`, for files whose header is destroyed.
const BY_RECORDS: &[(Count, Read)] = &[
    (sectorfile::framed_sectors, sectorfile::read),
    (anvil::framed_sectors, anvil::read),
    (lce::framed_sectors, lce::read),
];

/// Fewer look-alikes than this can be chance, so one of them must also decode.
const BEYOND_CHANCE: usize = 4;
/// The work of finding out how much of a file really decodes.
const WEIGHING_WORK: u64 = 256 << 20;

const BY_EXTENSION: &[(&str, Read)] = &[
    ("sf", sectorfile::read),
    ("mca", anvil::read),
    ("mcr", anvil::read),
    ("linear", linear::read),
    ("vxr", vxr::read),
];

pub(crate) fn check_size(bytes: u64) -> Result<(), Error> {
    if bytes <= MAX_FILE_BYTES as u64 {
        return Ok(());
    }
    let limit = MAX_FILE_BYTES >> 20;
    Err(Error::Limit(format!("This file is {}, which is past the limit of {limit} MiB for one file.", size(bytes))))
}

enum Detected {
    Nbt,
    Region(Read),
}

/// Reads a file's tables and record prefixes. An NBT file becomes a region of one record.
pub(crate) fn read(mut input: Input) -> Result<Region, Error> {
    // A split region that was open has been expanded, and may have been changed since.
    if input.packed.take().is_some() {
        input.bytes = lce::pack_split(&input.bytes);
    }
    match detect(&input)? {
        Detected::Nbt => read_as(standalone::read, input),
        Detected::Region(read) => read_as(read, input),
    }
}

fn detect(input: &Input) -> Result<Detected, Error> {
    check_size(input.bytes.len() as u64)?;
    // A transfer in text mode moves everything, so such a file is judged by what it was.
    let restored =
        (line_ends::converted(&input.bytes) > 0).then(|| with_bytes(input, line_ends::restored(&input.bytes)));
    restored.and_then(|restored| choose(&restored).ok()).map_or_else(|| choose(input), Ok)
}

fn with_bytes(input: &Input, bytes: Vec<u8>) -> Input {
    Input { console: input.console, ..Input::new(&input.path, bytes) }
}

fn read_as(read: Read, mut input: Input) -> Result<Region, Error> {
    let (reader, layout) = read(&mut input)?;
    Ok(Region {
        home: layout.named,
        input,
        reader,
        layout,
        orphans: Vec::new(),
        remains: 0,
        file_codes: Vec::new(),
        findings_by_record: Default::default(),
    })
}

/// A region format that a file resembles, and in how many places.
#[derive(Clone, Copy)]
struct Likeness {
    read: Read,
    places: usize,
}

/// The format that matches in the most places. On a tie, the first.
fn likeliest(formats: &[(Count, Read)], bytes: &[u8]) -> Option<Likeness> {
    let all = formats.iter().map(|&(count, read)| Likeness { read, places: count(bytes) });
    all.filter(|likeness| likeness.places > 0).rev().max_by_key(|likeness| likeness.places)
}

/// Whether a format's records, really decoded, account for more than `rival` bytes of the file.
fn outweighs(read: Read, input: &Input, rival: usize) -> bool {
    let Ok(region) = read_as(read, with_bytes(input, input.bytes.clone())) else { return false };
    let mut decoder = Decoder::default();
    let mut weight = |record: &Record| {
        let outcome = region.reader.decode(&region.input, record, record.stream.as_ref()?, &mut decoder);
        let content = region.reader.examine(record, decoder.output()).ok().filter(|_| outcome.fault.is_none());
        Some((content.map_or(0, |content| outcome.consumed.min(content.end)), decoder.work()))
    };
    let listed = region.layout.records.iter().cloned();
    let found = (0..region.layout.geometry.sectors_in(input.bytes.len()))
        .flat_map(|sector| region.reader.probe(&region, sector).into_iter().take(1));
    let (mut total, mut seen) = (0, std::collections::HashSet::new());
    for (bytes, work) in
        listed.chain(found).filter(|record| seen.insert(record.sector)).filter_map(|record| weight(&record))
    {
        total += bytes;
        if total > rival || work > WEIGHING_WORK {
            break;
        }
    }
    total > rival
}

fn choose(input: &Input) -> Result<Detected, Error> {
    let (path, bytes) = (input.path.as_str(), input.bytes.as_slice());
    if let Some(part) = foreign::part_of_a_region(path, bytes) {
        return Err(part);
    }
    if let Some(&(_, read)) = BY_PROOF.iter().find(|(test, _)| test(bytes)) {
        return Ok(Detected::Region(read));
    }
    let named = BY_EXTENSION.iter().find(|(extension, _)| name::has_extension(path, extension)).map(|&(_, read)| read);
    let by_table = BY_TABLE.iter().find_map(|format| likeliest(&[*format], bytes));
    let likeness = by_table.or_else(|| likeliest(BY_RECORDS, bytes));
    let is_cubic = cubic::is_named(path) || cubic::framed_entries(bytes) > anvil::framed_sectors(bytes);
    let signature = if is_cubic { Some(foreign::CUBIC_CHUNKS) } else { foreign::identify(bytes) };
    // A file with a region's name and size is a region, even if NBT has overwritten its header.
    let as_nbt = nbt_file::explained_bytes(input).filter(|_| named.is_none() || bytes.len() < anvil::table::HEADER);
    // Archives hold whole regions, so their records count for nothing.
    let is_archive = signature.is_some_and(|kind| kind.is_archive) && named.is_none() && by_table.is_none();
    if let Some(Likeness { read, places }) = likeness.filter(|_| !is_archive) {
        let is_vouched = named.is_some() || input.console.is_some() || places >= BEYOND_CHANCE;
        let has_rival =
            as_nbt.is_some() || signature.is_some_and(|kind| kind.has_records_of_its_own || named.is_none());
        if (is_vouched && !has_rival) || outweighs(read, input, as_nbt.unwrap_or(0)) {
            return Ok(Detected::Region(read));
        }
    }
    if input.console.is_some() && name::has_extension(path, "mcr") {
        return Ok(Detected::Region(lce::read));
    }
    match (signature, named) {
        _ if as_nbt.is_some() && !is_cubic => Ok(Detected::Nbt),
        (Some(kind), _) => Err(foreign::refusal(path, Some(kind))),
        (None, Some(read)) => Ok(Detected::Region(read)),
        (None, None) if lce::split_name(path).is_some() && (lce::could_be_split(bytes) || bytes.is_empty()) => {
            Ok(Detected::Region(lce::read_split))
        }
        (None, None) if anvil::framed_entries(bytes) > 0 => Ok(Detected::Region(anvil::read)),
        (None, None) if anvil::could_be_bare_header(bytes) && !nbt_file::is_named(path) => {
            Ok(Detected::Region(anvil::read))
        }
        (None, None) => Err(foreign::refusal(path, None)),
    }
}
