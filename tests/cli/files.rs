//! Every file of an input is in the result, or is named.

use crate::Folder;
use crate::support::samples::zip;
use crate::support::shaped::gzip;
use crate::support::worlds::*;

const MARK: &str = "SECTORSCOPE-UNFINISHED.txt";

fn world(folder: &str) -> Files {
    whole(folder, Land::of(&[[1, 0]], TODAY).anvil(folder))
}

fn zip_of(files: &Files) -> Vec<u8> {
    zip(&Vec::from_iter(files.iter().map(|(path, bytes)| (path.as_str(), bytes.clone()))))
}

/// A tar of files, and then of links: whether each is hard, its path and its target.
fn tar_of(files: &Files, links: &[(bool, &str, &str)]) -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    let header = |kind, size: usize| {
        let mut header = tar::Header::new_gnu();
        header.set_entry_type(kind);
        header.set_size(size as u64);
        header.set_mode(0o750);
        header.set_mtime(LAST_NIGHT.into());
        header
    };
    for (path, bytes) in files {
        let kind = if path.ends_with('/') { tar::EntryType::Directory } else { tar::EntryType::Regular };
        builder.append_data(&mut header(kind, bytes.len()), path, &bytes[..]).unwrap();
    }
    for &(is_hard, path, target) in links {
        let kind = if is_hard { tar::EntryType::Link } else { tar::EntryType::Symlink };
        builder.append_link(&mut header(kind, 0), path, target).unwrap();
    }
    builder.into_inner().unwrap()
}

#[test]
#[cfg(unix)]
fn a_colon_in_a_name_is_kept() {
    let mut files = world("backup 12:30/w/");
    files.extend([("backup 12:30/w/a:b.dat".into(), vec![1]), ("backup 12:30/w/a_b.dat".into(), vec![2])]);
    let folder = Folder::with(&[("w.zip", zip_of(&files))]);
    folder.expect(0, "compact w.zip -o out");
    assert_eq!(folder.files("out"), files);
}

#[test]
fn two_worlds_whose_names_are_in_a_code_page_stay_two() {
    let mut archive = zip_of(&world("~1/").into_iter().chain(world("~2/")).collect());
    for (stand_in, name) in [(b"~1/", b"\x8c\xa8/"), (b"~2/", b"\x84\xae/")] {
        while let Some(at) = archive.windows(3).position(|bytes| bytes == stand_in) {
            archive[at..at + 3].copy_from_slice(name);
        }
    }
    let folder = Folder::with(&[("saves.zip", archive)]);
    folder.expect(0, "compact saves.zip -o out");
    assert_eq!([folder.files("out/\u{ee}\u{bf}"), folder.files("out/\u{e4}\u{ab}")], [world(""), world("")]);
}

#[test]
fn links_in_a_tar_are_followed_and_a_dead_one_is_named() {
    let links = [
        (true, "tue/level.dat", "mon/level.dat"),
        (false, "tue/region", "../mon/region"),
        (false, "tue/poi", "../mon/poi"),
    ];
    let only_level = [("w/level.dat".into(), level(1))].into();
    let folder = Folder::with(&[
        ("a.tar", tar_of(&world("mon/"), &links)),
        ("b.tar", tar_of(&only_level, &[(false, "w/region", "/mnt/region")])),
    ]);
    folder.expect(0, "compact a.tar -o out");
    assert_eq!([folder.files("out/mon"), folder.files("out/tue")], [world(""), world("")]);
    assert!(folder.expect(1, "check b.tar").contains("region: It is a link to /mnt/region"));
    assert!(folder.run("compact b.tar -o lacking").errors.contains("incomplete world"));
}

#[test]
#[cfg(unix)]
fn modes_times_and_empty_folders_are_kept() {
    use std::os::unix::fs::MetadataExt;
    let mut files = world("w/");
    files.extend([("start.sh".into(), vec![1]), ("w/datapacks/".into(), Vec::new())]);
    let folder = Folder::with(&[("a.tar", tar_of(&files, &[]))]);
    folder.expect(0, "repair a.tar -o first");
    folder.expect(0, "repair first -o second");
    for path in ["start.sh", "w/region/r.0.0.mca", "w/datapacks"] {
        let metadata = folder.0.path().join("second").join(path).metadata().unwrap();
        assert_eq!((metadata.mode() & 0o777, metadata.mtime()), (0o750, LAST_NIGHT.into()), "{path}");
    }
}

#[test]
fn a_gzip_may_be_padded_or_in_parts_but_not_wrong() {
    let plain = tar_of(&world("w/"), &[]);
    let mut wrong = gzip(&plain);
    let checksum = wrong.len() - 8;
    wrong[checksum] ^= 1;
    let padded = [gzip(&plain), vec![0; 999]].concat();
    let folder = Folder::with(&[
        ("a.tgz", padded),
        ("b.tgz", [gzip(&plain[..700]), gzip(&plain[700..])].concat()),
        ("c.tgz", wrong),
    ]);
    assert_eq!(["a", "b", "c"].map(|name| folder.run(&format!("check {name}.tgz")).code), [0, 0, 2]);
}

#[test]
fn check_verifies_every_entry_and_a_result_that_lacks_one_is_unfinished() {
    let mut files = world("w/");
    files.insert("w/datapacks/a/pack.mcmeta".into(), b"{sound}".into());
    let mut archive = zip_of(&files);
    let at = archive.windows(5).position(|bytes| bytes == b"sound").unwrap();
    archive[at] = b'w';
    let folder = Folder::with(&[("w.zip", archive)]);
    assert!(
        folder.expect(1, "check w.zip").contains("datapacks/a/pack.mcmeta: pack.mcmeta does not match its checksum")
    );
    folder.expect(2, "compact w.zip -o out");
    for path in ["out", "out/w"] {
        assert!(folder.expect(1, &format!("check {path}")).contains("[unfinished-output]"));
    }
    folder.expect(0, "compact out/w -o copy");
    assert!(folder.list("copy").contains(&MARK.into()));
}

#[test]
fn files_in_the_way_move_beside_the_output() {
    let mut other = whole("other/", Land::of(&[[2, 0]], LAST_NIGHT).anvil("other/"));
    other.insert("other/notes.txt".into(), vec![1]);
    let folder = Folder::of([world("w/"), other]);
    let mut before = folder.files("other");
    let run = folder.run("compact w -o other");
    let aside = run.errors.trim_end().trim_end_matches('.').rsplit(['/', '\\']).next().unwrap();
    // The same level.dat is in nobody's way.
    before.retain(|path, _| path.ends_with(".mca"));
    assert_eq!((run.code, folder.files(aside), folder.land("other")), (0, before, folder.land("w")));
    assert_eq!(folder.read("other/notes.txt"), [1]);
}

#[test]
#[cfg(unix)]
fn an_input_that_changes_during_the_run_leaves_the_output_unfinished() {
    use std::io::Write;
    let folder = Folder::of([world("w/")]);
    let pipe = folder.0.path().join("backup.mca");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    std::thread::scope(|scope| {
        let run = scope.spawn(|| folder.run("repair w -o out --backup backup.mca"));
        // The backup is opened after the world is listed, and the run waits for it.
        let mut backup = std::fs::File::create(&pipe).unwrap();
        std::fs::write(folder.0.path().join("w/level.dat"), [level(1), vec![0]].concat()).unwrap();
        backup.write_all(&folder.read("w/region/r.0.0.mca")).unwrap();
        drop(backup);
        let run = run.join().unwrap();
        assert!(run.code == 2 && run.errors.contains("level.dat changed during the run"), "{}", run.errors);
    });
    assert!(folder.list("out").contains(&MARK.into()));
}

#[test]
fn a_mods_own_region_is_copied_and_not_rewritten() {
    let padded = [world("")["region/r.0.0.mca"].clone(), vec![0; 8192]].concat();
    let theirs = ["w/data/mod/region/r.0.0.mca", "w/mod/r.0.0.mca"].map(|path| (path.to_owned(), padded.clone()));
    let folder = Folder::of([world("w/"), theirs.clone().into()]);
    assert_eq!(folder.run("check w --json").lines().len(), 1);
    folder.expect(0, "convert w -o out --to sectorfile");
    assert!(theirs.iter().all(|(path, bytes)| folder.read(&path.replacen("w/", "out/", 1)) == *bytes));
}

#[cfg(target_os = "linux")]
mod odd_names {
    use std::collections::BTreeMap;
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    use std::path::{Path, PathBuf};

    use proptest::prelude::*;

    use super::*;

    #[derive(Debug, Clone)]
    enum Entry {
        File,
        /// To the entry with this number.
        Link(usize),
        DeadLink,
    }

    fn name() -> impl Strategy<Value = Vec<u8>> {
        let pieces: &[&[u8]] =
            &[b"a", b"A", b":", b"_", b"\\", b" ", b".", b"\xe9", b"\xe8", b"\n", b"aux", b"\xd0\xbc", b"\xef\x9f\xa9"];
        prop::collection::vec(prop::sample::select(pieces), 1..4)
            .prop_map(|pieces| [b"n".to_vec(), pieces.concat()].concat())
    }

    fn contents(root: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
        let files = walkdir::WalkDir::new(root)
            .follow_links(true)
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        files
            .map(|entry| (entry.path().strip_prefix(root).unwrap().into(), std::fs::read(entry.path()).unwrap()))
            .collect()
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 40, failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn each_file_of_a_folder_or_a_tar_is_in_the_result_or_named(
            entries in prop::collection::btree_map(name(), prop_oneof![3 => Just(Entry::File), 1 => (0..8_usize).prop_map(Entry::Link), 1 => Just(Entry::DeadLink)], 1..8),
            inner in name(),
        ) {
            let folder = Folder::of([world("w/")]);
            let (root, names) = (folder.0.path().join("w"), Vec::from_iter(entries.keys().map(|name| OsStr::from_bytes(name))));
            let home = root.join(OsStr::from_bytes(&inner));
            std::fs::create_dir(&home).unwrap();
            for (name, entry) in names.iter().zip(entries.values()) {
                match entry {
                    Entry::File => std::fs::write(home.join(name), name.as_bytes()),
                    Entry::Link(target) => std::os::unix::fs::symlink(names[target % names.len()], home.join(name)),
                    Entry::DeadLink => std::os::unix::fs::symlink("nowhere", home.join(name)),
                }.unwrap();
            }
            let mut builder = tar::Builder::new(std::fs::File::create(folder.0.path().join("w.tar")).unwrap());
            builder.follow_symlinks(false);
            builder.append_dir_all(".", &root).and_then(|()| builder.finish()).unwrap();
            let dead = names.iter().filter(|name| !home.join(name).exists()).count();
            for input in ["w", "w.tar"] {
                let run = folder.run(&format!("repair {input} -o out-{input} --json"));
                prop_assert_eq!(contents(&folder.0.path().join(format!("out-{input}"))), contents(&root));
                prop_assert_eq!((run.code, run.lines()[0]["skipped"].as_array().unwrap().len()), ((dead > 0).into(), dead));
                prop_assert_eq!(run.errors.matches("It is a link to").count(), dead);
            }
        }
    }
}
