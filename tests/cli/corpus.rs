//! The corpus's cases that are told as commands. Needs `SECTORSCOPE_CORPUS`.

use crate::support::corpus::{find, hashes, json, open};
use crate::{Folder, Run};
use serde_json::Value;
use std::path::Path;

/// Runs the program in a case's folder. `OUT` stands for the temporary folder.
pub fn run_in(case: &Path, out: &Folder, arguments: &str) -> Run {
    let arguments = arguments.replace("OUT", &out.0.path().to_string_lossy());
    Run::of(out.command(&arguments).current_dir(case.parent().unwrap()))
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_choice_between_copies_is_the_right_one() {
    for path in find("choices", &["case.json"]) {
        let (case, out) = (json(&path), Folder::with(&[]));
        let flags: Vec<_> = case["repair_flags"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let run =
            run_in(&path, &out, &format!("repair {} {} -o OUT", case["input"].as_str().unwrap(), flags.join(" ")));
        assert!(case["exit"].is_null() || case["exit"] == run.code, "{path:?}: {}{}", run.out, run.errors);
        let result = open(&out.0.path().join(case["file"].as_str().unwrap()));
        let held: Value = hashes(&result).into_iter().map(|((_, slot), hash)| (slot, hash)).collect();
        assert_eq!(held, case["after_repair"], "{path:?}");
        for kept in case["keeps"].as_array().unwrap().iter().filter_map(Value::as_str) {
            let before = path.with_file_name(case["input"].as_str().unwrap()).join(kept);
            assert!(
                out.read(kept) == std::fs::read(before).unwrap() && !run.out.contains("no longer needed"),
                "{path:?}"
            );
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_lookalike_is_read_as_what_it_is() {
    for path in find("lookalikes", &["case.json"]) {
        let (case, out) = (json(&path), Folder::with(&[]));
        let file = case["file"].as_str().unwrap();
        let report = run_in(&path, &out, &format!("inspect {file} --json")).lines().remove(0);
        for (key, actual) in [
            ("format", &report["format"]),
            ("healthy", &report["healthy"]),
            ("decodedBytes", &report["records"][0]["decodedBytes"]),
        ] {
            assert!(case[key].is_null() || case[key] == *actual, "{path:?} {key}");
        }
        let finds = |place: &str, words: &str| {
            let mut search = out.command("search");
            Run::of(
                search
                    .args([&place.replace("OUT", &out.0.path().to_string_lossy()), words])
                    .current_dir(path.parent().unwrap()),
            )
            .out
            .contains(words)
        };
        assert!(case["finds"].as_str().is_none_or(|words| finds(file, words)), "{path:?}");
        if report["format"] != "anvil" {
            continue;
        }
        for rewrite in [
            format!("convert {file} --to sectorfile --codec lz4 -o OUT/there"),
            "convert OUT/there --to anvil -o OUT/back".into(),
            format!("compact {file} -o OUT/small"),
        ] {
            assert_eq!(run_in(&path, &out, &rewrite).code, 0, "{path:?} {rewrite}");
        }
        let back = out.run("inspect back --json").lines().remove(0);
        assert!(
            back["records"]
                .as_array()
                .unwrap()
                .iter()
                .all(|record| record["codec"] == "zlib" && record["external"] == false),
            "{path:?}"
        );
        assert!(
            case["finds"]
                .as_str()
                .is_none_or(|words| ["OUT/there", "OUT/back", "OUT/small"].iter().all(|place| finds(place, words))),
            "{path:?}"
        );
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn cubic_chunks_files_are_named_and_never_repaired() {
    for path in find("rescue", &[".2dr"]) {
        let folder =
            Folder::with(&[("r.0.0.mca", std::fs::read(&path).unwrap()), ("0.0.2dr", std::fs::read(&path).unwrap())]);
        for file in ["r.0.0.mca", "0.0.2dr"] {
            let run = folder.run(&format!("repair {file} -o out"));
            assert!(
                run.code == 2 && run.errors.contains("Cubic Chunks") && folder.list("out").is_empty(),
                "{}",
                run.errors
            );
        }
    }
}
