use crate::support::java::*;
use crate::support::voxel;
use crate::{Folder, swapped, world, zip};

#[test]
fn extract_names_records_by_their_place() {
    let folder = Folder::with(
        &[&world()[..], &[("r.vxr", voxel::small_region()), ("bad.mca", Mca::with_chunks(2).set(8199, &[0xff; 9]).0)]]
            .concat(),
    );
    assert_eq!(
        ["w/region/r.0.0.mca -o one", "w -o all --as snbt", "r.vxr -o cubes --as json", "bad.mca -o some"]
            .map(|line| folder.run(&format!("extract {line}")).code),
        [0, 0, 0, 1]
    );
    assert_eq!(folder.read("one/block.2.0.bin"), chunk(2, 0, 5, 300));
    assert_eq!(
        folder.read("all/entities/r.0.0.mca/entity.1.0.snbt"),
        b"{\n  Position: [I; 1, 0],\n  Entities: []\n}\n"
    );
    assert_eq!(
        (folder.list("cubes")[5].as_str(), folder.list("some")),
        ("block.1.2.0.json", vec!["block.1.0.bin".into()])
    );
}

#[test]
fn repair_writes_every_region_under_its_own_name_and_leaves_the_input() {
    let folder = Folder::with(
        &[&world()[..], &[("w/DIM1/region/r.0.0.mca", swapped()), ("w/level.dat", crate::support::worlds::level(1))]]
            .concat(),
    );
    assert!(folder.run("repair w -o none --dry-run").out.contains("- Put 2 chunks back in their place"));
    assert!(!folder.0.path().join("none").exists());
    assert_eq!(
        [folder.run("repair w -o out").code, folder.run("inspect out").code, folder.run("repair w").code],
        [0, 0, 2]
    );
    assert_eq!(
        folder.list("out"),
        ["DIM1/region/r.0.0.mca", "entities/r.0.0.mca", "level.dat", "region/r.0.0.mca", "session.lock"]
    );
    assert_eq!(
        [folder.read("w/DIM1/region/r.0.0.mca"), folder.read("out/region/r.0.0.mca")],
        [swapped(), folder.read("w/region/r.0.0.mca")]
    );
}

#[test]
fn repair_exits_1_for_a_loss_unless_a_backup_covers_it() {
    let broken = Mca::with_chunks(3).set(8199, &[0xff; 9]).entry(2, 0, 0);
    let folder = Folder::with(&[
        ("now/region/r.0.0.mca", broken.0),
        ("old.zip", zip(&world())),
        ("old.mca", Mca::with_chunks(1).0),
    ]);
    let chunks_after = |flags: &str| {
        (
            folder.run(&format!("repair {flags} -o out")).code,
            folder.run("inspect out --json").lines()[0]["records"].as_array().unwrap().len(),
        )
    };
    assert_eq!(chunks_after("now"), (1, 1));
    assert_eq!(chunks_after("now --backup old.zip"), (0, 2));
    assert_eq!(chunks_after("now --backup old.mca --restore-deleted"), (0, 3));
}

#[test]
fn compact_and_convert_refuse_a_damaged_file_and_go_on() {
    let folder = Folder::with(&[&world()[..], &[("w/DIM1/region/r.0.0.mca", swapped())]].concat());
    let run = folder.run("compact w -o small");
    assert!(run.code == 1 && run.errors.contains("sectorscope repair"));
    assert_eq!(
        (folder.read("small/region/r.0.0.mca"), folder.list("small")),
        (Mca::with_chunks(3).0, folder.list("w"))
    );
    assert_eq!(folder.run("convert w -o sf --to sectorfile --codec zstd").code, 1);
    assert_eq!(folder.list("sf"), ["DIM1/region/r.0.0.mca", "sectors/0.0.sf", "session.lock"]);
    assert_eq!(["small", "sf"].map(|out| folder.read(&format!("{out}/DIM1/region/r.0.0.mca"))), [swapped(), swapped()]);
    assert_eq!(folder.run("convert sf -o back --to anvil").code, 1);
    assert_eq!((folder.list("back"), folder.run("diff small back").out), (folder.list("small"), String::new()));
    assert_eq!(folder.run("convert sf/sectors/0.0.sf -o one --to anvil").code, 0);
    assert_eq!(folder.list("one"), ["entities/r.0.0.mca", "region/r.0.0.mca"]);
    assert_eq!(
        ["compact small -o z --codec zstd", "compact small -o z --codec brotli", "convert small -o z"]
            .map(|line| folder.run(line).code),
        [2; 3]
    );
}

#[test]
fn a_side_file_goes_along_with_its_region() {
    let folder =
        Folder::with(&[("r.0.0.mca", Mca::new().add_stream(1, 130, &[]).0), ("c.1.0.mcc", zlib(&chunk(1, 0, 1, 9)))]);
    assert_eq!(
        (folder.run("compact r.0.0.mca -o out").code, folder.list("out")),
        (0, vec!["c.1.0.mcc".into(), "r.0.0.mca".into()])
    );
}

#[test]
fn a_folder_that_would_overwrite_the_input_is_refused() {
    let folder = Folder::with(&[&world()[..], &[("b/r.0.0.mca", swapped())]].concat());
    let mut lines = vec![
        "compact w -o w",
        "compact w -o w/new/../sub",
        "compact w/region/r.0.0.mca -o w/region",
        "convert w/region -o w/region --to anvil",
        "repair b/r.0.0.mca -o w/region --backup w",
    ];
    #[cfg(unix)]
    {
        std::fs::create_dir(folder.0.path().join("trap")).unwrap();
        std::os::unix::fs::symlink("../w/region", folder.0.path().join("trap/region")).unwrap();
        lines.push("compact w -o trap");
    }
    for line in lines {
        let run = folder.run(line);
        assert!(run.code == 2 && run.errors.contains("refusing"), "{line}: {}", run.errors);
    }
    assert_eq!((folder.list("w").len(), folder.read("w/region/r.0.0.mca")), (3, world()[0].1.clone()));
}

#[test]
fn a_zip_entry_cannot_lead_outside_the_output() {
    let names = ["../../up/r.0.0.mca", "/abs/r.0.0.mca", "a\\..\\..\\back\\r.0.0.mca"];
    let folder = Folder::with(&[("in/evil.zip", zip(&names.map(|name| (name, Mca::with_chunks(1).0))))]);
    assert_eq!(folder.run("repair in/evil.zip -o deep/out").code, 0);
    assert_eq!(
        folder.list(""),
        ["deep/out/a/back/r.0.0.mca", "deep/out/abs/r.0.0.mca", "deep/out/up/r.0.0.mca", "in/evil.zip"]
    );
}

/// A limit on file size stands in for a full disk: ignoring its signal fails the write, and otherwise the process is killed.
#[cfg(target_os = "linux")]
#[test]
fn a_failed_or_killed_write_leaves_no_half_file() {
    for (prelude, code) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let folder = Folder::with(&[("r.0.0.mca", Mca::with_chunks(99).0), ("out/r.0.0.mca", vec![7])]);
        let script = format!("{prelude} ulimit -c 0; ulimit -f 16; exec \"$0\" repair r.0.0.mca -o out");
        let output = std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_sectorscope")])
            .current_dir(folder.0.path())
            .output()
            .unwrap();
        assert_eq!((output.status.code(), folder.list("out").len(), folder.read("out/r.0.0.mca")), (code, 1, vec![7]));
    }
}

#[test]
fn a_backup_is_matched_by_dimension_at_any_depth_and_is_named() {
    let version = |tick| Mca::new().add(0, &chunk(0, 0, tick, 300));
    let folder = Folder::with(&[
        ("w/DIM-1/region/r.0.0.mca", version(9).set(8199, &[0xff; 9]).0),
        ("old/region/r.0.0.mca", version(1).0),
        ("old/DIM-1/region/r.0.0.mca", version(2).0),
    ]);
    for (number, (path, result)) in
        [("w", "DIM-1/region/"), ("w/DIM-1", "region/"), ("w/DIM-1/region", ""), ("w/DIM-1/region/r.0.0.mca", "")]
            .into_iter()
            .enumerate()
    {
        for backup in ["old", "old/DIM-1", "old/DIM-1/region"] {
            let run = folder.run(&format!("repair {path} --backup {backup} -o out{number}"));
            assert!(run.out.contains("the backup is old/DIM-1/region/r.0.0.mca"), "{path} {backup}: {}", run.out);
            assert_eq!(
                chunks(&Mca(folder.read(&format!("out{number}/{result}r.0.0.mca"))).open()),
                chunks(&version(2).open())
            );
        }
    }
    let run = folder.run("repair w/DIM-1 --backup old/region -o none");
    assert!(run.code == 1 && run.out.contains("the backup has no file for this region"), "{}", run.out);
}

#[test]
fn a_file_of_zeros_is_filled_from_the_backup_and_an_empty_one_when_asked() {
    let folder = Folder::with(&[
        ("zeros/r.0.0.mca", vec![0; 20_480]),
        ("empty/r.0.0.mca", Vec::new()),
        ("old/r.0.0.mca", Mca::with_chunks(3).0),
    ]);
    let restored = |arguments: &str| {
        assert_eq!(folder.run(&format!("repair {arguments} --backup old -o out")).code, 0);
        chunks(&Mca(folder.read("out/r.0.0.mca")).open()).len()
    };
    assert_eq!(["zeros", "empty", "empty --restore-deleted"].map(restored), [3, 0, 3]);
    assert!(folder.run("repair empty --backup old --dry-run").out.contains("would take 3 chunks from the backup"));
    let alone = folder.run("repair zeros -o alone");
    assert!(alone.code == 1 && alone.out.contains("Only a backup"), "{}", alone.out);
    assert_eq!(["zeros", "alone"].map(|path| folder.run(&format!("inspect {path}")).code), [1, 0]);
}

#[test]
fn compacting_is_refused_while_every_chunk_of_a_file_is_unlisted() {
    let folder = Folder::with(&[("r.0.0.mca", Mca::with_chunks(3).set(0, &[0; 4096]).0)]);
    let run = folder.run("compact r.0.0.mca -o out");
    assert!(
        run.code == 1 && run.errors.contains("--restore-deleted") && folder.list("out").is_empty(),
        "{}",
        run.errors
    );
}

#[test]
fn leftovers_never_take_the_place_of_the_live_region() {
    let live = Mca::with_chunks(2).add_stream(2, 130, &[]).0;
    let folder = Folder::with(&[
        ("w/region/r.0.0.mca", live.clone()),
        ("w/region/r.0.0 - Copy.mca", live),
        ("w/region/c.2.0.mcc", zlib(&chunk(2, 0, 5, 300))),
        ("w/region/r.0.0.mcr", Mca::with_chunks(1).0),
    ]);
    assert_eq!((folder.run("repair w -o same").code, folder.list("same").len()), (0, 4));
    let run = folder.run("convert w --to sectorfile -o out");
    assert_eq!((run.code, run.errors.matches("is the same region").count()), (1, 2), "{}", run.errors);
    assert_eq!(folder.run("inspect out --json").lines()[0]["records"].as_array().unwrap().len(), 3);
}

#[test]
fn converting_one_layer_does_not_replace_the_result_of_another() {
    let folder = Folder::with(&world());
    let convert = |path: &str| folder.run(&format!("convert {path} --to sectorfile -o out")).code;
    assert_eq!(["w/entities/r.0.0.mca", "w/region/r.0.0.mca", "w/entities/r.0.0.mca"].map(convert), [0, 2, 0]);
}

#[test]
fn a_backup_that_cannot_be_read_or_matched_stops_the_repair() {
    let folder = Folder::with(&[
        ("w/region/r.0.0.mca", Mca::with_chunks(2).set(8199, &[0xff; 9]).0),
        ("pointer/region/r.0.0.mca", b"version https://git-lfs.github.com/spec/v1\n".to_vec()),
        ("zeros/region/r.0.0.mca", vec![0; 20_480]),
        ("nights/monday/w/region/r.0.0.mca", Mca::with_chunks(2).0),
        ("nights/tuesday/w/region/r.0.0.mca", Mca::with_chunks(2).0),
    ]);
    for (backup, words) in
        [("pointer", "cannot be read"), ("zeros", "cannot be read"), ("nights", "not clear which world")]
    {
        let run = folder.run(&format!("repair w --backup {backup} -o out"));
        assert!(
            run.code == 2 && run.errors.contains(words) && folder.list("out").is_empty(),
            "{backup}: {}",
            run.errors
        );
    }
}
