use crate::support::java::*;
use crate::support::{console, voxel};
use crate::{Folder, swapped, world, zip};
use serde_json::json;
use std::process::Stdio;

#[test]
fn inspect_exits_by_the_worst_file_and_one_bad_file_stops_nothing() {
    let folder = Folder::with(&[
        ("good.mca", Mca::with_chunks(2).0),
        ("r.0.0.mca", swapped()),
        ("a.png", b"\x89PNG....".to_vec()),
    ]);
    let codes = [
        "inspect good.mca",
        "inspect good.mca r.0.0.mca",
        "inspect a.png",
        "inspect nowhere",
        "inspect",
        "inspect good.mca --nope",
        "",
    ]
    .map(|line| folder.run(line).code);
    assert_eq!(codes, [0, 1, 2, 2, 2, 2, 2]);
    let mixed = folder.run("inspect a.png r.0.0.mca nowhere good.mca --json");
    assert_eq!(
        mixed.lines().iter().map(|report| report["path"].as_str().unwrap().to_owned()).collect::<Vec<_>>(),
        ["r.0.0.mca", "good.mca"]
    );
    assert!(mixed.code == 2 && mixed.errors.contains("a.png: This seems to be a PNG image."));
}

#[test]
fn one_file_gets_its_verdict_findings_and_map_without_colour_or_progress_in_a_pipe() {
    let run = Folder::with(&[("r.0.0.mca", swapped())]).run("inspect r.0.0.mca");
    for expected in [
        "r.0.0.mca: 2 chunks are in the wrong place.",
        "[wrong-position]",
        "Chunk (1, 0): The record there says that it is chunk (0, 0). (byte 4)",
        "  HHXX▒\n",
    ] {
        assert!(run.out.contains(expected), "{}", run.out);
    }
    assert!(!run.out.contains('\x1b') && run.errors.is_empty());
}

#[test]
fn the_json_is_the_librarys_report_with_side_files_found() {
    let (region, side) = (Mca::with_chunks(1).add_stream(1, 130, &[]), zlib(&chunk(1, 0, 1, 9)));
    let run = Folder::with(&[("region/r.0.0.mca", region.0.clone()), ("region/c.1.0.mcc", side.clone())])
        .run("inspect region/r.0.0.mca --json");
    let report = sectorscope::Region::open(region.input().side_file("c.1.0.mcc", side)).unwrap().report();
    assert_eq!((run.code, run.out), (0, report.to_json() + "\n"));
}

#[test]
fn a_path_may_be_a_folder_a_zip_or_a_console_save() {
    let save =
        console::container(false, &[("level.dat", compound("", &[])), ("r.0.0.mcr", console::small_region(false))]);
    let others = [
        ("w.zip", zip(&world())),
        ("ps/GAMEDATA", save),
        ("ps/GAMEDATA_00010000", console::split(&console::small_region(false))),
        ("g/regions/lod0/r.0.0.0.vxr", voxel::small_region()),
    ];
    let litter = [("w/region/r.0.0.mca.123.backup", swapped()), ("w/region/r.0.0.mca.json", b"{}".to_vec())];
    let folder = Folder::with(&[&world()[..], &others, &litter].concat());
    for (path, regions) in [("w", 2), ("w.zip", 2), ("w/region", 1), ("ps/GAMEDATA", 2), ("ps", 2), ("g", 1)] {
        let run = folder.run(&format!("inspect {path} --json"));
        assert_eq!((run.code, run.lines().len()), (0, regions), "{path} {}", run.errors);
    }
    assert!(folder.run("inspect w").out.ends_with("2 files: 2 healthy, 0 damaged, 0 unreadable.\n"));
}

#[test]
fn control_characters_from_files_are_escaped() {
    let sign = Mca::new().add(0, &compound("", &[tag(8, "\x1b[2Jsign", b"\0\x06\x1b]0\x07\xc2\x9b")]));
    let folder = Folder::with(&[("a.zip", zip(&[("\x1b[31m\u{9b}/r.0.0.mca", sign.0)]))]);
    for line in
        ["inspect a.zip", "inspect a.zip --json", "search a.zip sign", "search a.zip sign --json", "inspect \x1b[2J"]
    {
        let run = folder.run(line);
        let printed = run.out + &run.errors;
        assert!(
            !printed.is_empty() && printed.chars().all(|letter| letter == '\n' || !letter.is_control()),
            "{printed:?}"
        );
    }
}

#[test]
fn no_color_wins_over_forced_colour() {
    let folder = Folder::with(&[("r.0.0.mca", swapped())]);
    let is_coloured = |no_color: &str| {
        folder
            .command("inspect r.0.0.mca")
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert_eq!([is_coloured(""), is_coloured("1")], [true, false]);
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder = Folder::with(&[("r.0.0.mca", Mca::with_chunks(1024).0)]);
    let mut child = folder
        .command(&format!("inspect --json {}", "r.0.0.mca ".repeat(40)))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn search_prints_a_line_for_each_hit() {
    let folder = Folder::with(&world());
    let hit = json!({ "path": "w/region/r.0.0.mca", "layer": "block", "x": 2, "y": 0, "z": 0, "chunk": [2, 0, 0], "tag": "xPos", "value": "2" });
    assert_eq!(folder.run("search w xPos>1 --json").lines(), [hit]);
    assert_eq!(folder.run("search w Position").out, "w/entities/r.0.0.mca: entity chunk (1, 0): Position = 2 values\n");
    assert_eq!(["search w nothing-like-it", "search w /(/"].map(|line| folder.run(line).code), [0, 2]);
}

#[test]
fn diff_prints_a_line_for_each_differing_chunk_across_formats() {
    let later =
        Sf::new(0).add(0, 1, &chunk(0, 0, 5, 300)).add(1, 1, &chunk(1, 0, 6, 300)).add(7, 1, &chunk(7, 0, 5, 1));
    let folder = Folder::with(&[&world()[..], &[("later/sectors/0.0.sf", later.0)]].concat());
    let changes = |line| {
        folder
            .run(line)
            .lines()
            .iter()
            .map(|line| format!("{} {} {}", line["change"], line["layer"], line["x"]).replace('"', ""))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        changes("diff w later --json"),
        ["changed block 1", "removed block 2", "added block 7", "removed entity 1"]
    );
    assert_eq!(changes("diff w/region/r.0.0.mca later/sectors/0.0.sf --json").len(), 3);
    assert_eq!(changes("diff w w --json"), [""; 0]);
    assert!(folder.run("diff w later").out.contains("LastUpdate: 5 -> 6"));
    assert_eq!(folder.run("diff w nowhere").code, 2);
    let layers = folder.run("diff w/entities/r.0.0.mca w/region/r.0.0.mca");
    assert!(layers.code == 2 && layers.errors.contains("holds entity data"), "{}", layers.errors);
}

#[test]
fn diff_takes_no_garbage_in_a_table_for_a_chunk() {
    let file = || Mca::with_chunks(3);
    let folder = Folder::with(&[("old/r.0.0.mca", file().0), ("new/r.0.0.mca", file().set(8, &noise(1, 512)).0)]);
    let lines = folder.run("diff old new --json").lines();
    assert_eq!(lines.len(), 1);
    assert_eq!((lines[0]["change"].as_str(), lines[0]["x"].as_i64()), (Some("removed"), Some(2)));
}

#[test]
fn help_has_examples_and_completions_name_the_commands() {
    let folder = Folder::with(&[]);
    for command in ["", "inspect", "extract", "repair", "compact", "convert", "search", "diff", "completions"] {
        assert!(folder.run(&format!("{command} --help")).out.contains("Example"), "{command}");
    }
    assert!(folder.run("completions bash").out.contains("--restore-deleted"));
}
