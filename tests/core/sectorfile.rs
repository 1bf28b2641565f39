use crate::support::java::*;
use sectorscope::{Layer, Region};

const FIRST: usize = 9 * 512;

#[test]
fn each_inconsistency_of_the_specification_is_reported() {
    let file = || Sf::with_chunks(3);
    let plain = zlib(&chunk(5, 0, 1, 9));
    let mut padded = file().entry(2, 11 << 10 | 2);
    padded.0.extend([0; 900]);
    let cases = [
        (file().flip(3), vec!["header-checksum"]),
        (file().flip(512 + 4000 + 1), vec!["entry-zero-length", "header-checksum"]),
        (file().flip(344 + 4), vec!["entry-out-of-bounds", "header-checksum"]),
        (file().flip(FIRST + 17), vec!["checksum"]),
        (file().flip(FIRST + 99), vec!["checksum"]),
        (file().entry(9, 5000 << 10 | 1), vec!["entry-out-of-bounds"]),
        (file().entry(9, 1), vec!["entry-in-header"]),
        (file().entry(0, 9 << 10), vec!["entry-zero-length"]),
        (file().entry(9, 4 << 10 | 1), vec!["checksum", "overlap"]),
        (file().entry(0, 10 << 10 | 1).entry(1, 9 << 10 | 1), vec!["wrong-position"]),
        (file().add_record(5, &sf_record(2, 5, 1, 2, &plain)), vec!["wrong-position"]),
        (file().add_record(5, &sf_record(0, 5, 1, 9, &plain)), vec!["unknown-codec"]),
        (file().add_record(5, &sf_record(0, 5, 1, 5, &plain)), vec!["undecodable"]),
        (padded, vec!["bad-length"]),
        (file().entry(9, 0xffff_fc00), vec!["missing-external"]),
    ];
    for (file, expected) in cases {
        let region = file.open();
        assert_eq!(codes(&region), expected);
        assert!(!region.is_healthy());
    }
}

#[test]
fn an_external_record_must_fill_its_file_exactly() {
    let plain = chunk(1, 1, 1, 99);
    let record = sf_record(0, 33, 7, 2, &zlib(&plain));
    let open =
        |side: Vec<u8>| Region::open(Sf::new(0).entry(33, 0xffff_fc00).input().side_file("1.1-0.sfe", side)).unwrap();
    assert_eq!(open(record.clone()).read(Layer::BLOCK, 1, 0, 1).unwrap().unwrap(), plain);
    assert_eq!(codes(&open([record.clone(), vec![0]].concat())), ["bad-length"]);
    assert_eq!(codes(&open(record[..20].to_vec())), ["bad-length"]);
}

#[test]
fn the_last_type_is_read_whatever_it_holds() {
    let region = Sf::new(41).add(7, 1, b"not NBT").open();
    assert_eq!(codes(&region), ["unknown-type"]);
    let record = &region.report().records[0];
    assert_eq!(record.layer.to_string(), "type-41");
    assert_eq!(region.read(record.layer, 7, 0, 0).unwrap().unwrap(), b"not NBT");
}

#[test]
fn a_newer_copy_that_the_table_missed_is_an_interrupted_write() {
    let region = Sf::with_chunks(1).add(0, 2000, &chunk(0, 0, 6, 9)).entry(0, 9 << 10 | 1).open();
    assert_eq!(codes(&region), ["interrupted-write", "orphan"]);
    assert!(region.is_healthy());
}
