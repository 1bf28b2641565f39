use crate::Folder;
use crate::support::corpus;
use crate::support::samples::{tar, zip};
use crate::support::shaped::gzip;
use crate::support::worlds::*;

type Pack = fn(&[(&str, Vec<u8>)]) -> Vec<u8>;

fn land(time: u32) -> Land {
    Land::of(&[[0, 0], [40, 0]], time)
}

/// `level.dat` comes first, and the second region last.
fn entries(files: &Files) -> Vec<(&str, Vec<u8>)> {
    let mut entries = Vec::from_iter(files.iter().map(|(path, bytes)| (path.as_str(), bytes.clone())));
    entries.sort_by_key(|(path, _)| (path.ends_with("region/r.1.0.mca"), !path.ends_with("level.dat")));
    entries
}

/// Each kind of archive, cut inside its last file.
fn cut(files: &Files) -> Files {
    let entries = entries(files);
    let before_last = |pack: Pack| pack(&entries)[..pack(&entries[..entries.len() - 1]).len() + 99].to_vec();
    let packed = gzip(&before_last(tar));
    [("cut.zip", before_last(zip)), ("cut.tar", before_last(tar)), ("cut.tgz", packed[..packed.len() - 8].to_vec())]
        .map(|(name, bytes)| (name.into(), bytes))
        .into()
}

#[test]
fn a_tar_opens_as_a_world_and_as_a_backup_whatever_it_is_called() {
    let old = whole("./", land(LAST_NIGHT).anvil("./"));
    let archives = [("old.tar".into(), tar(&entries(&old))), ("download".into(), gzip(&tar(&entries(&old))))];
    let folder = Folder::of([whole("w/", land(TODAY).anvil("w/")), archives.into()]);
    for name in ["old.tar", "download"] {
        folder.expect(0, &format!("repair {name} -o copy-{name}"));
        assert_eq!(folder.files(&format!("copy-{name}")), whole("", land(LAST_NIGHT).anvil("")));
        folder.expect(0, &format!("restore w -o back-{name} --backup {name} --area 0,0,700,0"));
        assert_eq!(folder.land(&format!("back-{name}")), land(LAST_NIGHT));
    }
}

#[test]
fn every_command_says_that_an_archive_is_cut() {
    let files = whole("w/", land(TODAY).anvil("w/"));
    let folder = Folder::of([cut(&files), files]);
    for name in ["cut.zip", "cut.tar", "cut.tgz"] {
        for command in
            ["inspect @", "inspect @ --json", "search @ x", "diff @ w", "extract @ -o x-@", "repair @ -o out-@"]
        {
            let run = folder.run(&command.replace('@', name));
            assert!(run.code == 1 && run.errors.contains("is cut short"), "{command} {name}: {}", run.errors);
            assert_eq!(run.errors.contains("incomplete world"), command.starts_with("repair"));
        }
        let mut whole = folder.files("w");
        whole.remove("region/r.1.0.mca").unwrap();
        let mut written = folder.files(&format!("out-{name}/w"));
        written.remove("SECTORSCOPE-UNFINISHED.txt").unwrap();
        assert_eq!(written, whole);
    }
}

#[test]
fn a_region_that_lay_after_the_cut_of_a_backup_is_not_deleted() {
    let folder =
        Folder::of([cut(&whole("old/", land(LAST_NIGHT).anvil("old/"))), whole("w/", land(TODAY).anvil("w/"))]);
    for name in ["cut.zip", "cut.tgz"] {
        folder.expect(1, &format!("restore w -o out-{name} --backup {name} --area 0,0,700,0"));
        assert_eq!(folder.land(&format!("out-{name}")), land(TODAY).taking(&[[0, 0]], &land(LAST_NIGHT)));
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn the_backups_of_the_corpus_open() {
    for path in corpus::find("rescue", &["backup.tar", "backup.tar.gz", "backup.zip"]) {
        let run = Folder::with(&[("backup", std::fs::read(&path).unwrap())]).run("inspect backup --json");
        let is_cut = corpus::json(path.with_file_name("case.json"))["verdict"] == "damaged";
        assert_eq!((run.code, run.errors.contains("cut short")), (is_cut.into(), is_cut), "{path:?}");
        assert!(!run.lines().is_empty(), "{path:?}");
    }
}
