//! What is written, the chunk's own game can read, and all of the chunk is in it.

use crate::support::java::*;
use crate::support::shaped::*;
use sectorscope::{Codec, Format, Input, Output, Plan, Region, RepairOptions};

fn converted(region: &Region, to: Format, codec: Option<Codec>) -> Output {
    Plan::convert(&[region], to, codec).unwrap().apply().unwrap()
}

fn codecs(output: &Output) -> Vec<String> {
    reopen(output).report().records.into_iter().filter_map(|record| record.codec).collect()
}

#[test]
fn a_codec_goes_only_to_chunks_whose_game_reads_it() {
    let versions = [1343, 2865, 3837].into_iter().zip(0..);
    let region =
        versions.fold(Mca::new(), |file, (version, x)| file.add(x, &old_chunk(x as i32, 0, version, &[]))).open();
    for (codec, expected) in [(Codec::Lz4, ["zlib", "zlib", "lz4"]), (Codec::None, ["zlib", "none", "none"])] {
        let compacting = region.plan_compact(Some(codec)).unwrap();
        assert!(compacting.warnings()[0].contains("zlib, not"));
        assert_eq!(codecs(&compacting.apply().unwrap()), expected);

        let sector_file = reopen(&converted(&region, Format::SectorFile, Some(codec)));
        assert_eq!(codecs(&converted(&sector_file, Format::Anvil, None)), expected);

        let wiped = Mca(vec![0; 5 * 4096]).open();
        let restoring = wiped.plan_repair(&RepairOptions::default().backup(&sector_file)).unwrap();
        assert_eq!(codecs(&restoring.apply().unwrap()), expected);
    }
}

#[test]
fn a_large_chunk_gets_a_side_file_only_from_1_15_on() {
    let ballast = tag(7, "Ballast", &[&1_100_000_u32.to_be_bytes()[..], &noise(1, 1_100_000)].concat());
    for (version, files) in [(1343, 1), (2225, 2)] {
        let plain = old_chunk(0, 0, version, std::slice::from_ref(&ballast));
        let sector_file = reopen(&converted(&Mca::new().add(0, &plain).open(), Format::SectorFile, None));
        let back = Plan::convert(&[&sector_file], Format::Anvil, None).unwrap();
        assert_eq!(back.warnings().concat().contains("only Spigot and Paper"), files == 1);
        let output = back.apply().unwrap();
        assert_eq!((output.files.len(), &chunks(&reopen(&output))[&0]), (files, &plain));
    }
}

#[test]
fn a_chunk_from_a_newer_game_or_another_era_is_named() {
    let file = Mca::new().add(0, &old_chunk(0, 0, 2586, &[])).add(1, &old_chunk(1, 0, 2586, &[]));
    let region = file.set(8199, &[0xff; 20]).open();
    let warnings = |version| {
        let backup = Mca::new().add(0, &old_chunk(0, 0, version, &[])).open();
        region.plan_repair(&RepairOptions::default().backup(&backup)).unwrap().warnings().concat()
    };
    assert!(warnings(2730).contains("1 chunk is from a newer game (1.17.1): chunk (0, 0)."));
    assert!(warnings(1343).contains("1 chunk is from another era of the game (1.12.2): chunk (0, 0)."));
    assert!(!warnings(2230).contains("is from a"));
}

fn chest(name: &str) -> Vec<Vec<u8>> {
    vec![text("CustomName", name.as_bytes())]
}

fn with_chests(names: &[&str]) -> Vec<u8> {
    old_chunk(1, 0, 1343, &[list("TileEntities", &Vec::from_iter(names.iter().map(|name| chest(name))))])
}

const ANNEX: &str = "r.0.0_oversized_1_0.nbt";
const MARKS: &str = "r.0.0.oversized.nbt";

fn marked(file: &Mca) -> Input {
    let mut marks = vec![0; 1024];
    marks[1] = 1;
    file.input().side_file(MARKS, marks).whole_folder()
}

fn with_annex(file: &Mca) -> Region {
    let annex = compound("", &[compound("Level", &[list("TileEntities", &[chest("heavy")])])]);
    Region::open(marked(file).side_file(ANNEX, zlib(&annex))).unwrap()
}

#[test]
fn no_rewrite_leaves_out_what_paper_keeps_beside_a_chunk() {
    let file = Mca::with_chunks(1).add(1, &with_chests(&["light"]));
    let (region, headless, wiped) =
        (with_annex(&file), with_annex(&file.clone().set(0, &[0; 8192])), Mca(vec![0; 16_384]).open());
    let beside = [
        region.plan_compact(None),
        headless.plan_repair(&RepairOptions::default()),
        wiped.plan_repair(&RepairOptions::default().backup(&region)),
    ];
    for plan in beside {
        let output = plan.unwrap().apply().unwrap();
        assert_eq!(Vec::from_iter(output.files[1..].iter().map(|file| &file.path["region/".len()..])), [MARKS, ANNEX]);
        assert_eq!(
            chunks(&reopen(&converted(&reopen(&output), Format::SectorFile, None)))[&1],
            with_chests(&["light", "heavy"])
        );
    }
    let merged = region.plan_compact(Some(Codec::Gzip)).unwrap().apply().unwrap();
    assert_eq!(chunks(&reopen(&merged))[&1], with_chests(&["light", "heavy"]));
    assert_eq!(merged.remove, [MARKS, ANNEX].map(|name| format!("region/{name}")));
}

#[test]
fn a_marked_annex_that_is_missing_or_broken_is_an_error() {
    let file = Mca::with_chunks(1).add(1, &with_chests(&[]));
    for (input, code) in
        [(marked(&file), "missing-external"), (marked(&file).side_file(ANNEX, vec![1; 9]), "undecodable")]
    {
        let region = Region::open(input).unwrap();
        let plan = region.plan_repair(&RepairOptions::default()).unwrap();
        assert_eq!((codes(&region), plan.losses().len()), (vec![code.into()], 1));
        assert!(plan.apply().unwrap().remove.is_empty());
    }
}
