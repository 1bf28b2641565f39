//! Each format is repaired and compacted in its own format.

use super::support::corpus::{decoded, find, reopen};
use super::support::java::{Mca, chunk, codes};
use super::support::{console, others, samples, voxel};
use crate::{Codec, Format, Input, Plan, Region, RepairOptions};

fn open(path: &str, bytes: Vec<u8>) -> Region {
    Region::open(Input::new(path, bytes).whole_folder()).unwrap()
}

fn result(plan: Plan) -> Region {
    reopen(&plan.apply().unwrap()).remove(0)
}

#[test]
fn compaction_keeps_the_format_and_every_record() {
    for (path, bytes) in samples::regions().into_iter().skip(1) {
        let before = open(path, bytes);
        let after = result(before.plan_compact(None).unwrap());
        assert_eq!((after.report().format, decoded(&after)), (before.report().format, decoded(&before)), "{path}");
        assert!(after.is_healthy() && !decoded(&after).is_empty(), "{path}");
        let again = after.plan_compact(None).unwrap().apply().unwrap();
        assert!(!again.files[0].changed, "{path}");
    }
}

#[test]
fn a_console_region_without_a_table_gets_its_own_bytes_back() {
    let chunks = [console::binary_chunk(8, 0, 0, &[]), console::binary_chunk(9, 1, 0, &[])];
    for (big, pack) in [(true, console::lzx as fn(&[u8]) -> Vec<u8>), (true, console::ps3), (false, console::zlib)] {
        let whole = console::region(big, pack, true, &chunks);
        let mut bytes = whole.clone();
        bytes[..8192].fill(0);
        let damaged = open("r.0.0.mcr", bytes);
        let repaired = result(damaged.plan_repair(&RepairOptions::default()).unwrap());
        assert!(repaired.is_healthy() && !damaged.is_healthy());
        assert_eq!(repaired.bytes()[..whole.len()], whole);
    }
}

#[test]
fn a_stale_godot_table_takes_from_a_backup_what_it_would_clear() {
    let streams = Vec::from_iter((0..6).map(|seed| voxel::tagged(0, &voxel::block(4, 4, voxel::DEPTHS, seed, &[]))));
    let whole = voxel::region(&voxel::v3_header([2, 3, 4], 64, false), 24, 64, &streams);
    // The third block shrank by a sector, and the later ones slid down.
    let (table, sectors) = (20 + 4 * 24, (streams[0].len() + 4).div_ceil(64));
    let mut bytes = whole.clone();
    bytes.drain(table + 64 * 2 * sectors..table + 64 * (2 * sectors + 1));
    bytes.extend([0; 64]);
    let (stale, backup) = (open("r.0.0.0.vxr", bytes), open("r.0.0.0.vxr", whole));
    let alone = stale.plan_repair(&RepairOptions::default()).unwrap();
    assert!(alone.losses().iter().any(|loss| loss.contains("4 blocks")), "{:?}", alone.losses());
    let alone = result(alone);
    assert!(alone.is_healthy(), "{:?}", codes(&alone));
    assert_eq!(
        decoded(&alone),
        decoded(&backup).into_iter().filter(|(at, _)| at.1 == [0, 0, 0] || at.1 == [0, 1, 0]).collect()
    );
    let restored = result(stale.plan_repair(&RepairOptions::default().backup(&backup)).unwrap());
    assert_eq!(decoded(&restored), decoded(&backup));
}

#[test]
fn linear_and_the_compound_header_convert_there_and_back() {
    let anvil = Mca::with_chunks(5).open();
    for format in [Format::Linear, Format::Libclod] {
        let there = result(Plan::convert(&[&anvil], format, None).unwrap());
        let back = result(Plan::convert(&[&there], Format::Anvil, None).unwrap());
        assert_eq!((there.report().format, back.report().format), (format, Format::Anvil));
        assert_eq!([decoded(&there), decoded(&back)], [decoded(&anvil), decoded(&anvil)]);
    }
}

#[test]
fn the_compound_header_notices_a_changed_byte_that_anvil_cannot() {
    let anvil = Mca::new().add(0, &chunk(0, 0, 1, 900)).open();
    let plain = result(anvil.plan_compact(Some(Codec::None)).unwrap());
    let compound = result(Plan::convert(&[&plain], Format::Libclod, None).unwrap());
    let flipped = |region: &Region| {
        let mut bytes = region.bytes().to_vec();
        bytes[region.report().records[0].sector as usize * 4096 + 500] ^= 1;
        open("r.0.0.mca", bytes).is_healthy()
    };
    assert_eq!([flipped(&plain), flipped(&compound)], [true, false]);
}

#[test]
fn linear_keeps_its_version() {
    for bytes in [others::linear_v1(), others::linear_v2()] {
        let before = open("r.0.0.linear", bytes);
        assert_eq!(result(before.plan_compact(None).unwrap()).bytes()[..9], before.bytes()[..9]);
    }
}

#[test]
fn consoles_and_godot_are_not_converted() {
    for region in [open("r.0.0.mcr", console::small_region(true)), open("r.0.0.0.vxr", voxel::small_region())] {
        assert!(Plan::convert(&[&region], Format::Linear, None).is_err());
        assert!(Plan::convert(&[&Mca::with_chunks(1).open()], region.report().format, None).is_err());
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_real_console_chunk_comes_back_without_its_table() {
    let mut chunks = 0;
    let files = find("lce", &[""])
        .into_iter()
        .filter(|path| path.is_file())
        .map(|path| Input::new(path.to_string_lossy(), std::fs::read(&path).unwrap()));
    for input in files.flat_map(|input| input.unpack_save().unwrap().unwrap_or(vec![input])) {
        let Ok(region) = Region::open(input) else { continue };
        let (path, whole) = (region.report().path, decoded(&region));
        if region.report().format != Format::Lce || whole.is_empty() {
            continue;
        }
        let mut bytes = region.bytes().to_vec();
        bytes[..4096].fill(0);
        let stored = if path.contains("GAMEDATA_") { console::split(&bytes) } else { bytes };
        let damaged = Region::open(Input::new(&path, stored)).unwrap();
        let output = damaged.plan_repair(&Default::default()).unwrap().apply().unwrap();
        assert!(decoded(&reopen(&output)[0]) == whole, "{path}");
        chunks += whole.len();
    }
    assert!(chunks > 1000, "{chunks}");
}
