//! Writing console saves, Godot worlds and Linear worlds.

use crate::support::corpus::{decoded, find};
use crate::support::java::{Mca, compound, tag, zlib};
use crate::support::{console, voxel};
use crate::{Folder, Run};
use sectorscope::{Input, Layer, Region};
use std::collections::BTreeMap;
use std::path::Path;

type Records = BTreeMap<(String, Layer, [u32; 3]), Vec<u8>>;

/// The files under a folder, with those of each console save in its place.
fn unpacked(root: &Path) -> Vec<Input> {
    let files = walkdir::WalkDir::new(root).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let inputs = files.map(|file| {
        Input::new(file.path().strip_prefix(root).unwrap().to_string_lossy(), std::fs::read(file.path()).unwrap())
    });
    inputs.flat_map(|input| input.unpack_save().unwrap().unwrap_or(vec![input])).collect()
}

/// Every record of every region and NBT file.
fn records(inputs: Vec<Input>) -> Records {
    let named = |region: Region| {
        let path = region.report().path;
        decoded(&region).into_iter().map(move |((layer, at), plain)| ((path.clone(), layer, at), plain))
    };
    inputs.into_iter().flat_map(Region::open).flat_map(named).collect()
}

impl Folder {
    fn records(&self, folder: &str) -> Records {
        records(unpacked(&self.0.path().join(folder)))
    }

    /// A copy of a folder of the corpus, as `w`.
    fn copy_of(source: &Path) -> Self {
        let files = walkdir::WalkDir::new(source).into_iter().flatten().filter(|entry| entry.file_type().is_file());
        let path = |file: &Path| format!("w/{}", file.strip_prefix(source).unwrap().display());
        Self::of([files.map(|file| (path(file.path()), std::fs::read(file.path()).unwrap())).collect()])
    }

    /// Copies a result over `w`, as its owner would.
    fn put_back(&self, result: &str) {
        for (path, bytes) in self.files(result) {
            std::fs::write(self.0.path().join("w").join(path), bytes).unwrap();
        }
    }
}

fn save(region: Vec<u8>) -> Vec<u8> {
    let level = compound("", &[compound("Data", &[tag(4, "RandomSeed", &[7; 8])])]);
    console::container(true, &[("level.dat", level), ("r.0.0.mcr", region), ("unknown.bin", vec![5; 3000])])
}

fn three_chunks(version: u16) -> Vec<u8> {
    console::region(true, console::zlib, true, &[0, 1, 2].map(|x| console::binary_chunk(version, x, 0, &[])))
}

#[test]
fn a_save_is_repaired_as_a_save_with_its_other_files_as_they_were() {
    let mut wiped = three_chunks(9);
    wiped[..8192].fill(0);
    let folder = Folder::with(&[("w/GAMEDATA", save(wiped)), ("good/GAMEDATA", save(three_chunks(9)))]);
    folder.expect(0, "repair w -o out");
    assert_eq!(folder.list("out"), ["GAMEDATA"]);
    assert_eq!(folder.records("out"), folder.records("good"));
    assert_eq!(unpacked(&folder.0.path().join("out"))[2].bytes(), [5; 3000]);
}

#[test]
fn a_save_is_trimmed_and_rolled_back() {
    let folder = Folder::with(&[("w/GAMEDATA", save(three_chunks(9))), ("old/GAMEDATA", save(three_chunks(8)))]);
    let second = ("GAMEDATA/r.0.0.mcr".to_string(), Layer::BLOCK, [1, 0, 0]);
    let mut expected = folder.records("w");
    folder.expect(0, "trim w -o trimmed --area 16,0,31,15");
    assert!(expected.remove(&second).is_some());
    assert_eq!(folder.records("trimmed"), expected);
    folder.expect(0, "restore w -o restored --backup old --area 16,0,31,15");
    expected.insert(second.clone(), folder.records("old")[&second].clone());
    assert_eq!(folder.records("restored"), expected);
}

#[test]
fn a_cut_save_gives_up_the_files_before_the_cut() {
    let whole = save(three_chunks(9));
    let folder = Folder::with(&[("w/GAMEDATA", whole[..whole.len() - 2000].to_vec()), ("good/GAMEDATA", whole)]);
    assert!(folder.expect(1, "check w").contains("cut"));
    folder.run("repair w -o out");
    // Chunks without bedrock are taken for the End's, so only the contents are compared.
    let contents = |name| std::collections::BTreeSet::from_iter(folder.records(name).into_values());
    assert!(contents("out").is_superset(&contents("good")));
    assert!(folder.run("check out").out.contains("salvaged-save"));
}

#[test]
fn a_region_that_is_both_anvil_and_linear_is_a_warning() {
    let folder = Folder::with(&[
        ("w/region/r.0.0.mca", Mca::with_chunks(3).0),
        ("w/level.dat", crate::support::worlds::level(1)),
    ]);
    assert!(!folder.expect(0, "convert w -o linear --to linear").contains("zlib"));
    assert!(!folder.expect(0, "convert linear -o back --to anvil").contains("older version"));
    folder.put_back("linear");
    assert!(folder.run("check w").out.contains("also-linear"));
}

#[test]
fn a_godot_world_gets_its_meta_file_from_its_regions() {
    let block = voxel::tagged(2, &voxel::block(4, 16, voxel::DEPTHS, 1, &[]));
    let region = voxel::region(&voxel::v3_header([4, 4, 4], 512, false), 64, 512, &[block]);
    let folder = Folder::with(&[("w/regions/lod0/r.0.0.0.vxr", region)]);
    folder.expect(0, "repair w -o out");
    let meta: serde_json::Value = serde_json::from_slice(&folder.read("out/meta.vxrm")).unwrap();
    assert_eq!([&meta["block_size_po2"], &meta["region_size_po2"], &meta["sector_size"]], [4, 2, 512]);
    folder.put_back("out");
    folder.expect(0, "check w");
}

#[test]
fn a_linear_world_is_trimmed_as_linear() {
    let folder = Folder::with(&[("w/region/r.0.0.mca", Mca::with_chunks(3).0)]);
    folder.expect(0, "convert w -o linear --to linear");
    folder.expect(0, "trim linear -o out --area 0,0,15,15");
    assert_eq!(folder.list("out"), ["region/r.0.0.linear"]);
    assert!(folder.records("out").into_values().eq(folder.records("w").into_values().skip(1)));
}

#[test]
fn an_encrypted_save_is_refused() {
    Folder::with(&[("GAMEDATA", crate::support::java::noise(1, 20_000))])
        .expect_refusal("repair GAMEDATA", "encrypted");
}

#[test]
fn diff_does_not_call_unlisted_chunks_removed() {
    let folder = Folder::with(&[
        ("a/r.0.0.mca", Mca::with_chunks(3).0),
        ("b/r.0.0.mca", Mca::with_chunks(3).set(0, &[0; 8192]).0),
    ]);
    let run = folder.run("diff a/r.0.0.mca b/r.0.0.mca");
    assert!(run.errors.contains("Repair it first") && !run.out.contains("removed"), "{}", run.out);
}

#[test]
fn diff_covers_the_nbt_files_of_two_worlds() {
    let world = |name: &str, rain: u8| {
        let level = zlib(&compound("", &[compound("Data", &[tag(1, "raining", &[rain])])]));
        [(format!("{name}/level.dat"), level), (format!("{name}/region/r.0.0.mca"), Mca::with_chunks(1).0)].into()
    };
    let out = Folder::of([world("a", 0), world("b", 1)]).expect(0, "diff a b");
    assert!(out.contains("level.dat") && out.contains("raining"), "{out}");
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn real_files_survive_compaction() {
    let listings = [find("lce", &["expected.json"]), find("vxr", &["expected.json"]), find("anvil", &[".linear"])];
    for source in listings.concat().iter().map(|file| file.parent().unwrap()) {
        let folder = Folder::copy_of(source);
        if source.ends_with("spellbox") {
            folder.run("repair w -o repaired --erase-unlisted");
            folder.put_back("repaired");
            folder.expect(0, "inspect w");
        }
        let before = folder.records("w");
        folder.expect(0, "compact w -o out");
        folder.put_back("out");
        assert!(!before.is_empty() && folder.records("w") == before, "{source:?}");
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn the_oracle_reads_our_linear_and_compound_files() {
    let Some(mut python) = crate::played::python_with_packages() else { return };
    let source = find("played", &["region/r.0.0.mca"]).remove(0);
    python.arg("-B").arg(crate::played::played().join("../../tools/oracle.py"));
    let folder = Folder::with(&[("r.0.0.mca", std::fs::read(source).unwrap())]);
    folder.expect(0, "convert r.0.0.mca -o a --to linear");
    folder.expect(0, "convert r.0.0.mca -o b --to compound");
    let run = Run::of(
        python
            .args(["r.0.0.mca", &format!("a/{}", folder.list("a")[0]), &format!("b/{}", folder.list("b")[0])])
            .current_dir(folder.0.path()),
    );
    let hashes = |file: Result<serde_json::Value, _>| {
        let file = file.unwrap();
        let column = file["columns"].as_array().unwrap().iter().position(|name| name == "sha256").unwrap();
        Vec::from_iter(file["chunks"].as_array().unwrap().iter().map(|row| row[column].as_str().map(String::from)))
    };
    let read = Vec::from_iter(serde_json::Deserializer::from_str(&run.out).into_iter().map(hashes));
    assert!(read.len() == 3 && read[0].iter().all(Option::is_some) && !read[0].is_empty(), "{}", run.errors);
    assert!(read[1] == read[0] && read[2] == read[0]);
}
