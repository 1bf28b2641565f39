//! `check` and `remove`.

use crate::corpus::run_in;
use crate::support::corpus::{find, json};
use crate::support::java::{Mca, compound, ints, tag};
use crate::support::worlds::*;
use crate::{Folder, Run};
use serde_json::{Value, json};

const CRASH: &str = "---- Minecraft Crash Report ----
-- Entity being ticked --
Details:
\tEntity Type: mod:golem (a.B)
\tEntity's Exact location: 2.00, 64.00, 2.00
";

fn mob(number: i32, id: &str, name: &str) -> Vec<u8> {
    let text = |name, value: &str| tag(8, name, &[&(value.len() as u16).to_be_bytes()[..], value.as_bytes()].concat());
    let position = [number, 64, 2].map(|axis| f64::from(axis).to_be_bytes()).concat();
    let position = tag(9, "Pos", &[&[6, 0, 0, 0, 3][..], &position].concat());
    [text("id", id), text("CustomName", name), ints("UUID", &[0, 0, 0, number]), position, vec![0]].concat()
}

fn world() -> Files {
    let mobs = [vec![10, 0, 0, 0, 3], mob(1, "mod:golem", "Gus"), mob(2, "mod:golem", ""), mob(9, "mod:golem", "")];
    let herd = compound("", &[ints("Position", &[0, 0]), tag(9, "Entities", &mobs.concat())]);
    let mut files = whole("w/", Land::of(&[[0, 0]], TODAY).put([0, 0], Kind::Entities, TODAY, &herd).anvil("w/"));
    files.insert("crash.txt".into(), CRASH.into());
    files
}

#[test]
fn check_covers_what_inspect_does_not_and_repair_takes_the_old_copy() {
    let broken = [("w/level.dat".into(), Vec::new()), ("w/level.dat_old".into(), level(1))];
    let folder = Folder::of([world(), broken.into()]);
    folder.expect(0, "inspect w");
    assert!(folder.expect(1, "check w").contains("level.dat_old"));
    let report = folder.run("check w --json").lines().remove(0);
    assert_eq!([&report["schema"], &report["path"], &report["healthy"]], [&json!(1), &json!("w"), &json!(false)]);
    let finding = &report["findings"][0];
    assert_eq!(
        [&finding["file"], &finding["severity"], &finding["chunk"]],
        [&json!("level.dat"), &json!("error"), &Value::Null]
    );
    assert!(folder.expect(0, "repair w -o fixed").contains("level.dat.damaged"));
    folder.expect(0, "check fixed");
    assert_eq!((folder.read("fixed/level.dat"), folder.land("fixed")), (level(1), folder.land("w")));
}

#[test]
fn check_gives_one_line_for_each_world_and_refuses_what_is_none() {
    let lone = [("s/b/region/r.0.0.mca".into(), Mca::with_chunks(1).entry(0, 9, 1).0), ("empty/a.txt".into(), vec![1])];
    let folder = Folder::of([whole("s/a/", Land::of(&[[0, 0]], TODAY).anvil("s/a/")), lone.into()]);
    let run = folder.run("check s --json");
    let told = Vec::from_iter(run.lines().iter().map(|report| (report["path"].clone(), report["healthy"].clone())));
    assert_eq!((run.code, told), (1, vec![(json!("s/a"), json!(true)), (json!("s/b"), json!(false))]));
    for arguments in ["check empty", "check nowhere", "check"] {
        folder.expect(2, arguments);
    }
}

#[test]
fn remove_takes_what_each_flag_names_and_leaves_a_complete_world() {
    let folder = Folder::of([world()]);
    let cases: [(&str, &[i32]); 6] = [
        ("--log crash.txt", &[1, 9]),
        ("--entity mod:golem", &[1]),
        ("--mod mod --include-named", &[]),
        ("--mod mod --area=-5,0,8,8", &[1, 9]),
        ("--entity golem", &[1, 2, 9]),
        ("--block mod:golem", &[1, 2, 9]),
    ];
    for (number, (flags, left)) in cases.into_iter().enumerate() {
        folder.expect(0, &format!("remove w -o out{number} {flags}"));
        let mobs = folder.land(&format!("out{number}")).census().into_iter().map(|(mob, _)| mob);
        assert_eq!(Vec::from_iter(mobs), left, "{flags}");
        folder.expect(0, &format!("check out{number}"));
    }
    let strange = compound("", &[tag(3, "xPos", &[0; 4]), tag(3, "zPos", &[0; 4]), tag(7, "Blocks", &[0, 0, 0, 1, 1])]);
    let strange = Folder::of([whole("w/", Land::default().put([0, 0], Kind::Terrain, TODAY, &strange).anvil("w/"))]);
    assert!(strange.expect(1, "remove w --dry-run --block 1").contains("1 chunk keeps blocks in a form"));
    assert!(folder.expect(1, "remove out2 -o again --log crash.txt").contains("It is not in these files"));
    folder.expect_refusal("remove w --log w/level.dat", "no log or crash report");
    // Run again, the report fits only a named neighbour.
    assert!(folder.expect(1, "remove out0 -o again --log crash.txt").contains("--include-named"));
    folder.expect_refusal("remove w --log crash.txt --area=50,50,60,60", "names no ticking entity");
    folder.expect_refusal("remove w --mod minecraft", "the game itself");
    folder.expect_refusal("remove w --mod a --entity b", "cannot be used with");
    folder.expect_refusal("remove w --mod a --dimension nether", "nether");
}

pub fn verdict_of(run: &Run) -> &'static str {
    let reports = run.lines();
    let findings = Vec::from_iter(reports.iter().flat_map(|report| report["findings"].as_array().unwrap()));
    let has = |severity| findings.iter().any(|finding| finding["severity"] == severity);
    match run.code {
        1 if has("error") => "damaged",
        1 => "unread",
        0 if has("warning") => "warning",
        0 => "healthy",
        _ => "refused",
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_troubled_world_gets_its_verdict_at_its_place() {
    for path in find("rescue", &["case.json"]) {
        let (case, out) = (json(&path), Folder::with(&[]));
        let run = run_in(&path, &out, &format!("check {} --json", case["input"].as_str().unwrap()));
        assert_eq!(verdict_of(&run), case["verdict"], "{path:?}\n{}{}", run.out, run.errors);
        let findings = run.lines().remove(0)["findings"].as_array().unwrap().clone();
        for file in case["damaged"].as_array().into_iter().flatten() {
            assert!(findings.iter().any(|own| own["file"] == *file && own["severity"] == "error"), "{path:?} {file}");
        }
        for key in ["file", "chunk"].into_iter().filter(|&key| case["verdict"] != "healthy" && !case[key].is_null()) {
            assert!(findings.iter().any(|own| own[key] == case[key]), "{path:?} {key}\n{}", run.out);
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_real_crash_report_removes_its_culprit_once() {
    for path in find("rescue", &[".txt"]).into_iter().filter(|path| path.to_string_lossy().contains("ticking-")) {
        let (out, log) = (Folder::with(&[]), path.file_name().unwrap().to_string_lossy());
        let run = run_in(&path, &out, &format!("remove world -o OUT/a --log {log}"));
        assert!(run.code == 0 && run.out.contains("Remove 1 "), "{path:?}\n{}{}", run.out, run.errors);
        out.expect(0, "check a");
        assert_eq!(run_in(&path, &out, &format!("remove OUT/a --dry-run --log {log}")).code, 1, "{path:?}");
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn no_real_healthy_world_raises_an_alarm() {
    for path in [find("whole", &["level.dat"]), find("modded", &["level.dat"])].concat() {
        let run = run_in(&path, &Folder::with(&[]), "check . --json");
        assert!(run.code == 0, "{path:?}\n{}{}", run.out, run.errors);
    }
}

#[test]
fn a_lone_level_or_player_gets_the_checks_of_its_world() {
    let (name, bare) =
        ("00000000-0000-4000-8000-000000000001.dat", compound("", &[compound("Data", &[tag(1, "a", &[1])])]));
    let folder = Folder::with(&[("level.dat", bare), (name, player([3_000_000, 0], 0)), ("sound/level.dat", level(1))]);
    assert!(folder.expect(1, "check level.dat").contains("[not-gzip]"));
    assert!(folder.expect(1, &format!("check {name}")).contains("--fix player-not-a-number --place X,Y,Z"));
    folder.expect(0, "check sound/level.dat");
    folder.expect(0, "repair level.dat -o out");
    folder.expect_refusal(&format!("repair {name} --fix player-not-a-number"), "needs --place");
    folder.expect(0, &format!("repair {name} -o out --fix player-not-a-number --place 1,70,2"));
    assert_eq!(["level.dat", name].map(|file| folder.run(&format!("check out/{file}")).code), [0, 0]);
}
