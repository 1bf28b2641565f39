//! Changes to worlds that people played, held against the independent `census.py`. Needs `SECTORSCOPE_CORPUS`.

use crate::support::corpus::find;
use crate::{Folder, Run};
use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A mod of each modded world, by the start of its folder's name.
const MODS: [(&str, &str); 4] = [
    ("forge-1.6.4", "CarpentersBlocks"),
    ("forge-1.7.10", "Thaumcraft"),
    ("forge-1.12.2", "tconstruct"),
    ("forge-1.20.1", "create"),
];

pub fn played() -> PathBuf {
    find("played", &["SOURCES.md"])[0].parent().unwrap().into()
}

/// The Python that `cargo xtask test` sets up for the corpus's readers.
fn python() -> Command {
    Command::new(Path::new(env!("CARGO_MANIFEST_DIR")).join("target/python/bin/python3"))
}

/// Says that the test is skipped if the packages are not there.
pub fn python_with_packages() -> Option<Command> {
    let has_them = python().args(["-c", "import numpy"]).status().is_ok_and(|status| status.success());
    if !has_them {
        // Written past the harness, which hides what a passing test prints.
        std::io::Write::write_all(
            &mut std::io::stderr(),
            b"Skipped: the corpus's readers need Python and its packages.\n",
        )
        .unwrap();
    }
    has_them.then(python)
}

fn census(before: &Path, after: &Path) -> Value {
    let mut python = python();
    let run = Run::of(python.arg("-B").arg(played().join("../../tools/census.py")).args([before, after]).arg("--json"));
    serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{}", run.errors))
}

fn commonest(counts: &Value) -> &str {
    counts.as_object().unwrap().iter().max_by_key(|(_, count)| count.as_i64()).unwrap().0
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn the_audit_of_a_removal_agrees_with_the_census_and_find_sees_nothing_left() {
    if python_with_packages().is_none() {
        return;
    }
    let worlds = std::fs::read_dir(played()).unwrap().map(|entry| entry.unwrap().path());
    for world in worlds.filter(|path| path.is_dir()) {
        let all = census(Folder::with(&[]).0.path(), &world);
        let of_world = MODS.iter().filter(|(name, _)| world.file_name().unwrap().to_string_lossy().starts_with(name));
        let targets = [("--entity", commonest(&all["entities"])), ("--block", commonest(&all["blocks"]))];
        for (flag, id) in targets.into_iter().chain(of_world.map(|&(_, name)| ("--mod", name))) {
            let folder = Folder::with(&[]);
            let run = Run::of(folder.command("remove --include-named -o out --json").arg(&world).args([flag, id]));
            let (audit, counted) = (run.lines().remove(0), census(&world, &folder.0.path().join("out")));
            assert!(run.code == 0 && audit["lossless"] == false, "{world:?} {id}: {audit}");
            for (ours, theirs) in
                [("entities", "entities"), ("blockEntities", "block_entities"), ("blocks", "blocks"), ("poi", "poi")]
            {
                assert_eq!(audit[ours], counted[theirs], "{world:?} {id}");
            }
            for change in ["added", "removed", "changed"] {
                assert_eq!(
                    audit["chunks"][change],
                    counted[format!("chunks_{change}")].as_array().unwrap().len(),
                    "{world:?} {id}"
                );
            }
            let sought = if flag == "--mod" { vec![id] } else { vec![flag, id] };
            let is_the_mods = |hit: &&Value| {
                flag != "--mod" || hit["id"].as_str().unwrap().to_lowercase().starts_with(&id.to_lowercase())
            };
            let left = Run::of(folder.command("find out --json").args(sought)).lines();
            assert_eq!(left.iter().filter(is_the_mods).find(|hit| hit["kind"] != "item"), None, "{world:?} {id}");
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn the_chunk_that_was_reset_is_offered_back() {
    let (world, folder) =
        (find("reports/chunk-reset-old-copy", &["case.json"])[0].with_file_name("world"), Folder::with(&[]));
    let codes = |world: &Path| Run::of(folder.command("check --json").arg(world)).out;
    assert!(codes(&world).contains("\"chunk-reset\""));
    let audit = Run::of(folder.command("repair --restore-reset -o out --json").arg(&world)).lines().remove(0);
    assert!(audit["chunks"]["changed"] == 1 && !codes(Path::new("out")).contains("\"chunk-reset\""), "{audit}");
}

/// A copy of a played world as `w`, without the files whose paths hold one of `lost`.
fn copy_without(world: &str, lost: &[&str]) -> Folder {
    let (folder, root) = (Folder::with(&[]), played().join(world));
    for file in walkdir::WalkDir::new(&root).into_iter().flatten().filter(|entry| entry.file_type().is_file()) {
        let path = Path::new("w").join(file.path().strip_prefix(&root).unwrap());
        if !lost.iter().any(|part| path.to_string_lossy().contains(part)) {
            std::fs::create_dir_all(folder.0.path().join(path.parent().unwrap())).unwrap();
            std::fs::write(folder.0.path().join(path), std::fs::read(file.path()).unwrap()).unwrap();
        }
    }
    folder
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn what_only_the_backup_has_is_named_and_comes_back() {
    for lost in ["DIM-1/", "playerdata/", "world_nether/level.dat"] {
        let folder = copy_without("paper-1.21.5", &[lost]);
        let run = |line: &str| Run::of(folder.command(line).arg("--backup").arg(played().join("paper-1.21.5")));
        assert!(run("check w").out.contains("[backup-has-more]"), "{lost}");
        assert_eq!(run("repair w -o out --fix backup-has-more").code, 0, "{lost}");
        assert!(run("check out").out.contains("is healthy"), "{lost}");
    }
    let folder = copy_without("paper-26.1.2", &["overworld/data/"]);
    assert!(folder.run("check w").out.contains("[missing-file]"));
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn a_nether_does_not_tie_another_worlds_level_dat_to_this_one() {
    let folder = copy_without("forge-1.7.10", &["world/region/", "level.dat"]);
    let run = Run::of(folder.command("repair w -o out --backup").arg(played().join("forge-1.12.2")));
    assert!(run.code == 2 && run.errors.contains("another world"), "{}", run.errors);
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn a_level_dat_without_forges_numbers_and_a_cut_list_are_found() {
    let folder = copy_without("forge-1.12.2", &["level.dat"]);
    folder.run("repair w -o out --fix missing-file --seed 1");
    std::fs::write(folder.0.path().join("out/usercache.json"), "[{\"name\":\"Player1\",\"uu").unwrap();
    let out = Run::of(folder.command("check out --backup").arg(played().join("forge-1.12.2"))).out;
    assert!(out.contains("[block-numbers-differ]") && out.contains("[cut-file]"), "{out}");
}
