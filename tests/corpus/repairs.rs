//! Real files, damaged here, against what they held before.

use crate::support::corpus::*;
use crate::support::java::{as_text_sparing_pairs, chunks};
use sectorscope::{Input, Region, RepairOptions};
use std::path::Path;

fn repaired(path: &Path, bytes: Vec<u8>) -> Region {
    let damaged = Region::open(Input::new(path.to_string_lossy(), bytes).whole_folder()).unwrap();
    reopen(&damaged.plan_repair(&RepairOptions::default()).unwrap().apply().unwrap()).remove(0)
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn text_mode_is_undone_even_where_it_left_existing_line_ends_alone() {
    for path in find("anvil/anvil-1.21.1/", &[".mca"]) {
        let converted = as_text_sparing_pairs(&std::fs::read(&path).unwrap());
        assert!(chunks(&repaired(&path, converted)) == chunks(&open(&path)), "{path:?}");
    }
}

/// Entity chunks have no tick of their own, so only their places in the file order them.
#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn under_a_lost_header_entity_chunks_get_the_copy_that_was_in_use() {
    let mut ties = 0;
    for path in
        find("anvil/server-1.21.3", &[".mca"]).iter().filter(|path| path.parent().unwrap().ends_with("entities"))
    {
        let (before, mut bytes) = (open(path), std::fs::read(path).unwrap());
        ties += before.report().findings.iter().filter(|finding| finding.message.contains("Another copy")).count();
        bytes.iter_mut().take(8192).for_each(|byte| *byte = 0);
        let after = chunks(&repaired(path, bytes));
        assert!(chunks(&before).iter().all(|(index, plain)| after[index] == *plain), "{path:?}");
    }
    assert!(ties >= 7, "only {ties} chunks had a second copy");
}
