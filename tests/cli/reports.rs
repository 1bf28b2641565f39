//! The corpus's bug reports and pitfalls: each gets its verdict, and a fix that leaves a healthy world.

use std::path::PathBuf;

use crate::Folder;
use crate::checking::verdict_of;
use crate::corpus::run_in;
use crate::support::corpus::{find, json};

fn case(name: &str) -> PathBuf {
    find(name, &["case.json"]).remove(0)
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_report_gets_its_verdict() {
    for path in find("reports", &["case.json"]) {
        let case = json(&path);
        if ["console-crash-at-one-chunk", "inventory-emptied"].contains(&case["case"].as_str().unwrap()) {
            continue;
        }
        let backup = case["backup"].as_str().map_or(String::new(), |backup| format!("--backup {backup}"));
        let run =
            run_in(&path, &Folder::with(&[]), &format!("check {} --json {backup}", case["input"].as_str().unwrap()));
        assert_eq!(verdict_of(&run), case["verdict"], "{path:?}\n{}{}", run.out, run.errors);
        let findings = run.lines().remove(0)["findings"].as_array().unwrap().clone();
        for file in case["damaged"].as_array().into_iter().flatten() {
            let is_it = |own: &serde_json::Value| own["file"].as_str().unwrap().trim_start_matches("../") == file;
            assert!(findings.iter().any(|own| is_it(own) && own["severity"] == "error"), "{path:?} {file}");
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn each_fix_says_what_it_does_and_leaves_nothing_to_warn_of() {
    let cases = [
        ("reports/data-pack-gone", "repair world --fix data-pack-gone", "game's own generator"),
        ("reports/data-pack-gone", "repair world --log latest.log", "game's own generator"),
        ("reports/forge-numbers-shuffled", "repair world --backup backup.zip", "It goes back to"),
        ("reports/forge-world-not-listed", "repair world --fix unreadable-file --seed 1", "played with Forge"),
        ("reports/mod-file-in-world-folder", "repair world", "scanner.dat.damaged"),
        ("reports/new-world-over-old", "repair world --backup backup.zip", "It goes back to"),
        ("reports/sponge-level-empty", "repair world", "level_sponge.dat_old.damaged"),
        ("reports/stale-biome-source", "repair world --log latest.log", "examplemod:frost"),
        ("reports/usercache-zeroed", "repair game", "usercache.json.damaged"),
        ("pitfalls/bukkit-nether-wiped", "repair server --fix unreadable-file", "level.dat_old"),
        ("pitfalls/level-not-gzip", "repair world", "in gzip"),
        ("pitfalls/paper-generator-missing", "repair world --backup backup", "It goes back to"),
        ("pitfalls/paper-generator-missing", "repair world", "The seed and the generator come from"),
        ("pitfalls/player-only-old", "repair world", ".dat_old"),
        ("pitfalls/regions-deleted", "restore world --backup backup --area=0,0,511,511", "Roll back 1 chunk"),
        ("pitfalls/regions-deleted", "repair world --backup backup --fix no-land", "Roll back 1 chunk"),
        ("pitfalls/rotation-not-a-number", "repair world", "Reset the broken numbers"),
        ("pitfalls/spawn-in-stone", "repair world", "stands at 8 80 8"),
    ];
    for (name, command, words) in cases {
        let out = Folder::with(&[]);
        let run = run_in(&case(name), &out, &format!("{command} -o OUT/fixed"));
        assert!(run.code < 2 && run.out.contains(words), "{name}\n{}{}", run.out, run.errors);
        let after = out.run("check fixed --json");
        assert_eq!(verdict_of(&after), "healthy", "{name}\n{}", after.out);
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn each_log_and_each_pitfall_is_answered() {
    let cases = [
        (
            "reports/mod-fails-on-sound-world",
            "check world --log latest.log",
            0,
            "the mod examplemod. The world's files are sound",
        ),
        ("reports/stale-biome-source", "check world --log latest.log", 0, "concerns the dimension examplemod:frost"),
        ("reports/mod-file-in-world-folder", "check world --log crash-server.txt", 1, "agrees: scanner.dat is wiped"),
        ("reports/sponge-level-empty", "check world --log crash-server.txt", 1, "agrees: level_sponge.dat is empty"),
        ("reports/usercache-zeroed", "check game --log crash-client.txt", 1, "agrees: usercache.json is wiped"),
        ("pitfalls/all-regions-empty", "check world", 1, "[no-land]"),
        ("pitfalls/dimension-in-own-folder", "trim world --dry-run --area=0,0,5,5 --dimension LOST", 0, "from LOST"),
        (
            "pitfalls/level-of-another-world",
            "repair world --dry-run --backup backup",
            2,
            "seems to be of another world",
        ),
        ("pitfalls/level-versions-differ", "check world", 0, "This world is healthy"),
        ("pitfalls/leveldb-of-a-mod", "check world", 0, "This world is healthy"),
        ("pitfalls/name-ends-in-nether", "check saves", 0, "saves/Survival_nether: This world is healthy"),
        ("pitfalls/old-layout-left", "check world", 0, "there is 1 warning"),
        ("pitfalls/tar-link-to-elsewhere", "check world.tar", 1, "[dead-link]"),
        ("pitfalls/zip-bad-checksum", "check tonight.zip", 1, "pack.mcmeta does not match"),
    ];
    for (name, command, code, words) in cases {
        let run = run_in(&case(name), &Folder::with(&[]), command);
        assert!(
            run.code == code && (run.out.clone() + &run.errors).contains(words),
            "{name}\n{}{}",
            run.out,
            run.errors
        );
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn no_played_world_gets_an_error_or_a_warning() {
    let sources = find("played", &["SOURCES.md"]).remove(0);
    for command in [
        "check . --json",
        "check forge-1.7.10 --json --backup forge-1.7.10-backup",
        "check paper-1.21.5 --json --backup paper-1.21.5-backup",
    ] {
        let run = run_in(&sources, &Folder::with(&[]), command);
        assert_eq!((verdict_of(&run), &run.errors[..]), ("healthy", ""), "{}", run.out);
    }
}
