//! Every fix that the corpus's troubled worlds are offered. Needs `SECTORSCOPE_CORPUS`.

use super::host::Host;
use super::support::corpus::{find, json};
use super::support::worlds::Files;
use crate::Severity;
use crate::change::ops::fix::offers::Offer;
use std::path::Path;

/// Only the owner knows which server will run the world.
const BEYOND_A_FIX: [&str; 1] = ["two-copies-of-dimension"];

fn files_of(folder: &Path) -> Files {
    let entries = walkdir::WalkDir::new(folder).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let inner = |path: &Path| path.strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/");
    entries.map(|entry| (format!("w/{}", inner(entry.path())), std::fs::read(entry.path()).unwrap())).collect()
}

/// Takes all that lose nothing, then the first fix on offer until there is none, and returns what is left.
fn left_after_fixing(host: &mut Host) -> Vec<String> {
    if let Some(all) = host.fix_all() {
        let pending = host.prepare(all).unwrap();
        // It is refused where each repair would lose something.
        let _ = host.commit(pending);
    }
    for _ in 0..10 {
        let Some(fix) = host.fixes().into_iter().flatten().find(|fix| !matches!(fix.offer, Offer::TryRecovery)) else {
            break;
        };
        host.take(fix, "1");
    }
    let findings = host.check_up().findings.into_iter().filter(|finding| finding.severity != Severity::Note);
    findings.filter(|finding| !BEYOND_A_FIX.contains(&finding.code.as_str())).map(|finding| finding.message).collect()
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn the_fixes_of_every_troubled_world_leave_nothing_to_find() {
    let mut failures = Vec::new();
    for path in find("rescue", &["case.json"]) {
        let case = json(&path);
        let input = path.with_file_name(case["input"].as_str().unwrap());
        // Archives are opened by the command line's tests.
        if !input.is_dir() {
            continue;
        }
        let mut host = Host::of(&files_of(&input));
        if host.codes().iter().any(|code| code == "bad-palette") {
            host.add_backup(&files_of(&path.with_file_name("../control/world")));
        }
        // What is no region at all, such as a Git LFS pointer, must be left as it is.
        let must_stay = host.codes().iter().any(|code| code == "unreadable-region");
        let left = left_after_fixing(&mut host);
        let is_right = if must_stay { host.files() == files_of(&input) } else { left.is_empty() };
        let mut names = case["names"].as_object().into_iter().flat_map(|names| names.values());
        if !is_right || names.any(|name| !host.files().contains_key(&format!("w/{}", name.as_str().unwrap()))) {
            failures.push(format!("{}: {left:?}", case["case"]));
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}
