//! The limits on one file, made small. `tests/cli/limits.rs` meets them at their real size.

use super::support::java::*;
use super::support::shaped::{flipped, gzip, int, lz4};
use crate::limits::Limits;
use crate::{Codec, Input, Region, RepairOptions};

const MIB: usize = 1 << 20;

pub fn small() -> Limits {
    Limits { record_bytes: MIB, tree_tags: 500, verify_work: 2 << 20, scan_work: 1 << 20, flip_work: 1 << 20 }
}

fn open(input: Input) -> Region {
    Region::open(Input { limits: small(), ..input }).unwrap()
}

#[track_caller]
fn assert_says(input: Input, words: &str) {
    assert!(!Region::open(input.clone()).unwrap().report().to_json().contains(words));
    let report = open(input).report().to_json();
    assert!(report.contains(words), "{report}");
}

fn ballast(bytes: usize) -> Vec<u8> {
    let array = tag(7, "Ballast", &[&(bytes as u32).to_be_bytes()[..], &vec![0; bytes]].concat());
    compound("", &[int("xPos", 0), int("zPos", 0), array])
}

#[test]
fn a_record_past_the_limit_is_a_finding_in_every_codec() {
    let plain = ballast(MIB);
    for (codec, stream) in [(1, gzip(&plain)), (2, zlib(&plain)), (4, lz4(&plain))] {
        assert_says(Mca::new().add_stream(0, codec, &stream).input(), "limit of 1 MiB");
    }
    let record = sf_record(0, 0, 5, 5, &Codec::Zstd.encode(&plain));
    assert_says(Sf::new(0).add_record(0, &record).input(), "limit of 1 MiB");
}

#[test]
fn many_large_records_meet_the_limits_on_work_listed_or_not() {
    let stream = zlib(&ballast(MIB - 100));
    let listed = (0..40).fold(Mca::new(), |file, index| file.add_stream(index, 2, &stream));
    let unlisted = (1..40).fold(listed.clone(), |file, index| file.entry(index, 0, 0));
    assert_says(listed.input(), "of work for this file was reached");
    assert_says(unlisted.input(), "search of free space stopped");
}

#[test]
fn the_search_for_a_bit_stops_at_its_limit_and_says_so() {
    let stream = zlib(&ballast(MIB / 2));
    let region = open(Mca::new().add_stream(0, 2, &flipped(&stream, 8 * stream.len() - 1)).input());
    let plan = region.plan_repair(&RepairOptions::default()).unwrap();
    assert!(plan.warnings().concat().contains("reached its limit of work"), "{:?}", plan.warnings());
}
