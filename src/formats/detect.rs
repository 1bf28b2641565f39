//! Which format a file is in. Content decides; the name only settles what content cannot.

use super::{Reader, anvil, foreign, lce, libclod, linear, sectorfile, standalone, vxr};
use crate::Error;
use crate::limits::MAX_FILE_BYTES;
use crate::region::{Input, Layout, Region, name};
use crate::words::size;

type Read = fn(&mut Input) -> Result<(Box<dyn Reader>, Layout), Error>;
type Test = fn(&[u8]) -> bool;

/// Formats known by an intact header, the surest signature first.
const BY_HEADER: &[(Test, Read)] = &[
    (sectorfile::has_header, sectorfile::read),
    (linear::has_signature, linear::read),
    (vxr::has_signature, vxr::read),
    (libclod::has_signature, libclod::read),
    (lce::save::is_save, lce::save::refuse),
    (anvil::has_table, anvil::read),
    (lce::has_table, lce::read),
    (lce::is_split, lce::read_split),
];

/// Formats known by their records, for when the header is destroyed.
const BY_RECORDS: &[(Test, Read)] =
    &[(sectorfile::has_records, sectorfile::read), (anvil::has_records, anvil::read), (lce::has_records, lce::read)];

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

/// Reads a file's tables and record prefixes. Nothing is decompressed yet.
pub(crate) fn read(mut input: Input) -> Result<Region, Error> {
    check_size(input.bytes.len() as u64)?;
    let (reader, layout) = choose(&input)?(&mut input)?;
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

fn choose(input: &Input) -> Result<Read, Error> {
    let (path, bytes) = (input.path.as_str(), input.bytes.as_slice());
    let first = |tests: &[(Test, Read)]| tests.iter().find(|(test, _)| test(bytes)).map(|&(_, read)| read);
    let named = BY_EXTENSION.iter().find(|(extension, _)| name::has_extension(path, extension)).map(|&(_, read)| read);
    if let Some(part) = foreign::part_of_a_region(path, bytes) {
        return Err(part);
    }
    if let Some(read) = first(BY_HEADER) {
        return Ok(read);
    }
    // Another file's bytes may have overwritten the header, so records count for more than a
    // foreign signature. Archives are the exception: they hold whole regions.
    let signature = foreign::identify(bytes);
    let archive = signature.is_some_and(|kind| kind.is_archive) && named.is_none();
    if let Some(read) = first(BY_RECORDS).filter(|_| !archive) {
        return Ok(read);
    }
    if input.console.is_some() && name::has_extension(path, "mcr") {
        return Ok(lce::read);
    }
    if standalone::is_nbt(input) && !(named.is_some() && bytes.len() >= anvil::table::HEADER) {
        return Ok(standalone::read);
    }
    match (signature, named) {
        (Some(kind), _) => Err(foreign::refusal(path, Some(kind))),
        (None, Some(read)) => Ok(read),
        (None, None) if lce::split_name(path).is_some() && lce::could_be_split(bytes) => Ok(lce::read_split),
        (None, None) if anvil::could_be_bare_header(bytes) && !standalone::is_named(path) => Ok(anvil::read),
        (None, None) => Err(foreign::refusal(path, None)),
    }
}
