//! What the output folder becomes.

use crate::Folder;
use crate::support::worlds::*;

const PLACES: [Place; 5] = [[0, 0], [1, 0], [2, 0], [3, 0], [40, 0]];

fn now() -> Land {
    Land::of(&PLACES, TODAY)
}

fn old() -> Land {
    Land::of(&PLACES, LAST_NIGHT).terrain([-1, 0], LAST_NIGHT, 0)
}

fn folder() -> Folder {
    let mut files = whole("w/", now().anvil("w/"));
    files.insert("w/datapacks/größe.zip".into(), b"not ours to read".to_vec());
    Folder::of([files, whole("old/", old().anvil("old/"))])
}

#[test]
fn commands_chain_because_each_result_is_a_complete_world() {
    let folder = folder();
    let mut swapped = folder.read("w/region/r.0.0.mca");
    swapped.swap(6, 10);
    std::fs::write(folder.0.path().join("w/region/r.0.0.mca"), swapped).unwrap();
    for line in [
        "repair w -o a",
        "restore a -o b --backup old --area 16,0,16,0",
        "trim b -o c --area 48,0,999,0",
        "compact c -o d",
        "convert d -o e --to sectorfile",
        "inspect e",
    ] {
        folder.expect(0, line);
    }
    assert_eq!(folder.land("e"), now().taking(&[[1, 0]], &old()).without(&[[3, 0], [40, 0]]));
    assert_eq!(folder.list("e"), ["datapacks/größe.zip", "level.dat", "sectors/0.0.sf"]);
    assert_eq!(folder.read("e/level.dat"), level(1));
}

#[test]
fn changed_only_writes_what_differs_and_names_what_must_go() {
    let folder = folder();
    let out = folder.expect(0, "trim w -o out --area 32,0,999,0 --changed-only");
    assert_eq!(folder.list("out"), ["poi/r.0.0.mca", "region/r.0.0.mca"]);
    for gone in ["w/region/r.1.0.mca", "w/poi/r.1.0.mca", "w/region/c.3.0.mcc"] {
        assert!(out.contains(&format!("no longer needed: {gone}")), "{out}");
    }
}

#[test]
fn a_dry_run_prints_the_same_plan_and_writes_nothing() {
    let folder = folder();
    for command in [
        "repair w",
        "compact w",
        "convert w --to sectorfile",
        "trim w --area 16,0,16,0",
        "restore w --backup old --area 0,0,0,0",
    ] {
        let plan = folder.expect(0, &format!("{command} -o out --dry-run"));
        assert!(plan.contains(" (dry run)") && !folder.0.path().join("out").exists(), "{command}");
        assert_eq!(plan.replace(" (dry run)", ""), folder.expect(0, &format!("{command} -o out")));
        std::fs::remove_dir_all(folder.0.path().join("out")).unwrap();
    }
}

#[test]
fn a_second_run_into_one_folder_replaces_the_first_or_says_what_is_left_of_it() {
    let folder = folder();
    folder.expect(0, "trim w -o out --area 16,0,16,0");
    folder.expect(0, "trim w -o out --area 48,0,999,0");
    assert_eq!(folder.land("out"), now().without(&[[3, 0], [40, 0]]));
    folder.expect(0, "restore w -o out --backup old --area=-1,0,-1,0");
    let run = folder.run("compact w -o out");
    assert!(run.code == 1 && run.errors.contains("region/r.-1.0.mca"), "{}", run.errors);
    assert_eq!(folder.land("out"), now().taking(&[[-1, 0]], &old()));
}
