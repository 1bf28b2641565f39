//! Hostile region files under the cap on memory, natively and in WebAssembly.

use super::hostile::{self, Case};
use crate::Folder;
use crate::support::java::*;
use std::io::{Seek, SeekFrom, Write};

impl Folder {
    fn assert_answers(&self, path: &str, answer: &str) {
        let native = self.run_capped(&["inspect", "--json", path]);
        assert!(native.code <= 2, "{path}: {}", native.errors);
        for said in
            [native.out + &native.errors].into_iter().chain(self.run_in_wasm("inspect", &[path]).into_iter().flatten())
        {
            assert!(said.contains(answer), "{path} should say {answer:?}: {said}");
        }
    }
}

fn check(cases: Vec<Case>) {
    let folder = Folder::with(&cases.iter().map(|case| (case.path.as_str(), case.bytes.clone())).collect::<Vec<_>>());
    for case in cases.iter().filter(|case| !case.path.ends_with(".mcc")) {
        folder.assert_answers(&case.path, case.answer);
    }
}

#[test]
fn a_bomb_in_any_codec_or_container_meets_a_named_limit() {
    check(hostile::bombs());
}

#[test]
fn many_large_records_and_near_records_meet_the_limits_on_work() {
    check(hostile::floods());
}

#[test]
fn deep_trees_and_huge_counts_are_findings() {
    check(hostile::depths_and_counts());
}

#[test]
fn a_zip_is_not_trusted_about_its_sizes() {
    check(hostile::zips());
}

#[test]
fn a_region_of_one_gibibyte_is_read_and_one_past_the_limit_is_refused() {
    let last = Mca::with_chunks(1);
    let header = last.clone().entry(0, 1 << 18, 1).0[..8192].to_vec();
    let folder = Folder::with(&[("r.0.0.mca", header.clone()), ("r.1.0.mca", header)]);
    let open = |name: &str| std::fs::File::options().write(true).open(folder.0.path().join(name)).unwrap();
    let mut file = open("r.0.0.mca");
    file.seek(SeekFrom::Start(1 << 30)).unwrap();
    file.write_all(&last.0[8192..]).unwrap();
    folder.assert_answers("r.0.0.mca", r#""healthy":true"#);
    // In 32 bits, this would be the size of a header.
    open("r.1.0.mca").set_len((1 << 32) + 8192).unwrap();
    folder.assert_answers("r.1.0.mca", "limit of 1280 MiB");
}
