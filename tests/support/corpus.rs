use sectorscope::{Input, Layer, Output, OutputFile, Region, Report, ReportRecord};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The files under a folder of the corpus whose names end in one of `endings`.
pub fn find(folder: &str, endings: &[&str]) -> Vec<PathBuf> {
    let root = std::env::var_os("SECTORSCOPE_CORPUS").expect("a test that reads the corpus is ignored without it");
    let (mut folders, mut found) = (vec![Path::new(&root).join(folder)], Vec::new());
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if endings.iter().any(|ending| path.to_string_lossy().ends_with(ending)) {
                found.push(path);
            }
        }
    }
    assert!(!found.is_empty(), "the corpus has no {endings:?} under {folder}");
    found.sort();
    found
}

pub fn json(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// A file with its side files, under a name of the caller's choice.
pub fn input_as(path: &Path, name: &str) -> Input {
    let siblings = std::fs::read_dir(path.parent().unwrap()).unwrap().map(|entry| entry.unwrap().path());
    let sides =
        siblings.filter(|side| side.extension().is_some_and(|extension| extension == "mcc" || extension == "sfe"));
    let input = Input::new(name, std::fs::read(path).unwrap()).whole_folder();
    sides.fold(input, |input, side| input.side_file(&side.to_string_lossy(), std::fs::read(&side).unwrap()))
}

pub fn open(path: &Path) -> Region {
    let region =
        Region::open(input_as(path, &path.to_string_lossy())).unwrap_or_else(|error| panic!("{path:?}: {error}"));
    let Report { space: s, size, .. } = region.report();
    assert_eq!(s.header + s.framing + s.payload + s.padding + s.orphaned + s.free + s.damaged, size, "{path:?}");
    region
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The hash of a record's decompressed bytes, if it can be read.
pub fn hash_of(region: &Region, record: &ReportRecord) -> Option<String> {
    let plain = region.read(record.layer, record.x?, record.y?, record.z?).ok()??;
    Some(sha256(&plain))
}

pub fn layer(type_id: &Value) -> Layer {
    [Layer::BLOCK, Layer::POI, Layer::ENTITY][type_id.as_u64().unwrap() as usize]
}

pub fn is_at(record: &ReportRecord, expected: &Value) -> bool {
    expected["x"] == record.x.unwrap() && expected["z"] == record.z.unwrap()
}

/// The regions of a result, each with the side files in its folder.
pub fn reopen(output: &Output) -> Vec<Region> {
    let (sides, regions): (Vec<_>, Vec<_>) =
        output.files.iter().partition(|file| file.path.ends_with(".mcc") || file.path.ends_with(".sfe"));
    let open = |file: &OutputFile| {
        let beside = sides.iter().filter(|side| Path::new(&side.path).parent() == Path::new(&file.path).parent());
        let input = Input::new(&file.path, file.bytes.clone()).whole_folder();
        Region::open(beside.fold(input, |input, side| input.side_file(&side.path, side.bytes.clone()))).unwrap()
    };
    regions.into_iter().map(open).collect()
}

/// The hash of every record, by layer and `x,z`.
pub fn hashes(region: &Region) -> BTreeMap<(Layer, String), Option<String>> {
    let entry = |record: &ReportRecord| {
        ((record.layer, format!("{},{}", record.x.unwrap(), record.z.unwrap())), hash_of(region, record))
    };
    region.report().records.iter().map(entry).collect()
}

/// The decompressed bytes of every record that can be read, by layer and position.
pub fn decoded(region: &Region) -> BTreeMap<(Layer, [u32; 3]), Vec<u8>> {
    let entry = |record: &ReportRecord| {
        let at @ [x, y, z] = [record.x?, record.y.unwrap_or(0), record.z?];
        Some(((record.layer, at), region.read(record.layer, x, y, z).ok()??))
    };
    region.report().records.iter().filter_map(entry).collect()
}
