use crate::support::java::*;
use sectorscope::{Input, Layer, Region};

#[test]
fn space_and_efficiency_have_their_defined_values() {
    let stream = chunk(0, 0, 1, 5000);
    let mut file = Mca::new().add(1, &chunk(1, 0, 1, 10)).entry(1, 0, 0);
    file.0.extend([0; 4096]);
    let report = file.add_stream(0, 3, &stream).open().report();
    let (space, stored) = (report.space, stream.len() as u64);
    assert_eq!((space.header, space.framing, space.payload), (8192, 5, stored));
    assert_eq!((space.padding, space.orphaned, space.free, space.damaged), (8192 - 5 - stored, 4096, 4096, 0));
    assert_eq!(report.efficiency.sector, stored as f64 / 8192.0);
    assert_eq!(report.efficiency.file, stored as f64 / (6.0 * 4096.0));
    assert_eq!((report.efficiency.holes, report.efficiency.reclaimable_bytes), (1, 8192));
}

#[test]
fn oddities_that_the_game_accepts_are_no_findings() {
    let mut unpadded = Mca::with_chunks(2);
    unpadded.0.truncate(3 * 4096 + 500);
    let mut spare_sector = Mca::with_chunks(1).entry(0, 2, 2);
    spare_sector.0.extend([7; 4096]);
    let time_on_empty_slot = Mca::with_chunks(1).set(4096 + 40, &[9; 4]);
    let bytes_after_tree = Mca::new().add(0, &[chunk(0, 0, 1, 9), vec![1, 2, 3]].concat());
    for file in [Mca(Vec::new()), Mca::new(), unpadded, spare_sector, time_on_empty_slot, bytes_after_tree] {
        assert_eq!(codes(&file.open()), [""; 0]);
    }
}

#[test]
fn each_fault_gets_its_own_code() {
    let file = || Mca::with_chunks(3);
    let mut bad_sum = zlib(&chunk(3, 0, 1, 9));
    *bad_sum.last_mut().unwrap() ^= 1;
    let deep = [[10, 0, 0].repeat(513), vec![0; 513]].concat();
    let cases = [
        (file().entry(9, 1, 1), "entry-in-header"),
        (file().entry(9, 0x80_0000, 1), "entry-out-of-bounds"),
        (file().entry(1, 3, 0), "entry-zero-length"),
        (file().entry(0, 2, 2), "overlap"),
        (file().set(8192, &[0; 4]), "bad-length"),
        (file().set(8192, &[0xff; 4]), "bad-length"),
        (file().set(8192, &4093_u32.to_be_bytes()), "bad-length"),
        (file().set(8196, &[9]), "unknown-codec"),
        (file().set(8199, &[0xff; 9]), "undecodable"),
        (file().add_stream(3, 2, &bad_sum), "checksum"),
        (file().add(3, &[10, 0, 0, 99]), "bad-data"),
        (file().add(3, &deep), "too-deep"),
        (file().entry(0, 3, 1).entry(1, 2, 1), "wrong-position"),
        (file().add(3, &entities(3, 0)), "wrong-position"),
        (file().add_stream(3, 130, &[]), "missing-external"),
        (Mca(file().0[..4 * 4096 + 50].to_vec()), "truncated"),
        (Mca(vec![0; 100]), "truncated"),
        (Mca(vec![0; 40_960]), "zeroed"),
    ];
    for (file, code) in cases {
        let region = file.open();
        assert_eq!(codes(&region), [code]);
        assert!(!region.is_healthy(), "{code}");
    }
}

#[test]
fn a_record_without_a_position_is_suspect_only_among_chunks_that_have_one() {
    let other = compound("", &[tag(3, "xPos", &[0; 4])]);
    let region = Mca::with_chunks(2).add(2, &other).open();
    assert_eq!(codes(&region), ["no-position"]);
    assert_eq!(region.verdict(), "Every chunk reads correctly, but 1 chunk has no position.");
    let in_no_folder = |file: Mca| codes(&Region::open(Input::new("r.0.0.mca", file.0)).unwrap());
    assert_eq!(in_no_folder(Mca::new().add(0, &entities(0, 0)).add(1, &other)), ["no-position"]);
    let mods_own = Mca::new().add(0, &other).add(1, &other);
    let poi_without_records = Mca::new().add(0, &poi(0, 0)).add(1, &compound("", &[compound("Sections", &[])]));
    for file in [mods_own, poi_without_records] {
        assert_eq!(in_no_folder(file), [""; 0]);
    }
}

#[test]
fn a_cut_between_two_records_is_one_headline() {
    let region = Mca(Mca::with_chunks(5).0[..4 * 4096].to_vec()).open();
    assert_eq!(codes(&region), ["entry-out-of-bounds", "truncated"]);
    assert_eq!(region.verdict(), "The file is cut short.");
}

#[test]
fn a_garbage_header_is_one_problem_and_its_chunks_are_found() {
    let region = Mca::with_chunks(40).set(0, &noise(1, 8192)).open();
    let report = region.report();
    assert_eq!(region.verdict(), "The header was overwritten with other data.");
    assert_eq!(report.orphans.len(), 40);
    assert!(report.findings.iter().filter(|finding| finding.code != "orphan").count() < 20);
}

#[test]
fn a_blank_header_is_damage_but_cleared_entity_entries_are_not() {
    assert_eq!(codes(&Mca::with_chunks(2).set(0, &[0; 8192]).open()), ["blank-header", "orphan"]);
    let emptied = Mca::new().add(0, &entities(0, 0)).entry(0, 0, 0);
    assert_eq!(
        codes(&sectorscope::Region::open(sectorscope::Input::new("entities/r.0.0.mca", emptied.0.clone())).unwrap()),
        ["orphan"]
    );
    assert_eq!(codes(&emptied.open()), ["orphan", "wrong-folder"]);
    assert_eq!(codes(&Mca::with_chunks(2).set(0, &[0; 4096]).open()), ["empty-table", "orphan"]);
}

#[test]
fn content_decides_the_layer_and_poi_is_placed_by_its_records() {
    let file = Mca::new().add(33, &poi(-31, 1)).set(0, &[0; 8192]);
    let report = Region::open(Input::new("download", file.0)).unwrap().report();
    assert_eq!((report.orphans[0].layer, report.orphans[0].x, report.orphans[0].z), (Layer::POI, Some(1), Some(1)));
}

#[test]
fn a_renamed_file_has_one_error_but_one_position_for_all_has_many() {
    let renamed = Region::open(Input::new("r.4.4.mca", Mca::with_chunks(3).0)).unwrap();
    assert_eq!(codes(&renamed), ["name-mismatch"]);
    assert!(!renamed.is_healthy());
    let zeros = (0..5).fold(Mca::new(), |file, index| file.add(index, &chunk(0, 0, index as i64, 9)));
    assert_eq!(codes(&Region::open(Input::new("r.4.4.mca", zeros.0)).unwrap()), ["wrong-position"]);
}

#[test]
fn a_side_file_is_found_under_any_spelling_and_without_a_region_name() {
    let plain = chunk(-31, 64, 1, 99);
    let file = Mca::new().add_stream(1, 130, &[]);
    for (path, side) in [("r.-1.2.mca", "c.-31.64.mcc"), ("download", "C.-31.64 (1).MCC")] {
        let region = Region::open(Input::new(path, file.0.clone()).side_file(side, zlib(&plain))).unwrap();
        assert_eq!(codes(&region), [""; 0]);
        assert_eq!(region.read(Layer::BLOCK, 1, 0, 0).unwrap().unwrap(), plain);
    }
    let alone = Region::open(Input::new("r.-1.2.mca", file.0)).unwrap().report();
    assert!(alone.findings[0].message.contains("c.-31.64.mcc"));
}

#[test]
fn spigot_and_fireblanket_chunks_are_read_with_a_warning() {
    let (large, small) = (chunk(0, 0, 1, 1_200_000), chunk(1, 0, 1, 99));
    let zstd = ruzstd::encoding::compress_to_vec(&small[..], ruzstd::encoding::CompressionLevel::Fastest);
    let region = Mca::new().add(0, &large).add_stream(1, 53, &zstd).open();
    assert_eq!(codes(&region), ["needs-mod"]);
    assert_eq!(region.read(Layer::BLOCK, 0, 0, 0).unwrap().unwrap(), large);
    assert_eq!(region.read(Layer::BLOCK, 1, 0, 0).unwrap().unwrap(), small);
    assert_eq!(region.report().efficiency.holes, 0);
}

#[test]
fn a_custom_codec_is_named_but_not_decoded() {
    let report = Mca::new().add_stream(0, 127, b"\0\x0amod:brotli....").open().report();
    assert!(report.findings[0].message.contains("mod:brotli"));
    assert_eq!((report.records[0].codec.as_deref(), report.records[0].decoded_bytes), (Some("custom"), None));
}

#[test]
fn an_uncompressed_orphan_under_a_live_chunk_is_not_whole() {
    let inner = Mca::new().add(1, &chunk(1, 0, 1, 9)).0.split_off(8192);
    let file = Mca::new().add_stream(0, 3, &chunk(0, 0, 1, 13_000)).entry(0, 0, 0).set(3 * 4096, &inner).entry(1, 3, 1);
    assert_eq!(file.open().report().orphans, []);
}
