//! What lies in free space and must be decided on before a file is rewritten.

use crate::Folder;
use crate::support::java::{Mca, chunk, chunks};
use crate::support::worlds::level;

const REGION: &str = "region/r.0.0.mca";
const REWRITES: [&str; 3] = ["compact w", "convert w --to sectorfile", "trim w --area=16,0,16,0"];

fn folder_with(region: &Mca) -> Folder {
    Folder::with(&[("w/level.dat", level(1)), ("w/region/r.0.0.mca", region.0.clone())])
}

fn finding_codes(folder: &Folder, world: &str) -> Vec<String> {
    let report = folder.run(&format!("check {world} --json")).lines().remove(0);
    report["findings"].as_array().unwrap().iter().map(|finding| finding["code"].as_str().unwrap().into()).collect()
}

#[track_caller]
fn assert_every_rewrite_is_refused(folder: &Folder, region: &Mca) {
    for (number, command) in REWRITES.iter().enumerate() {
        let run = folder.run(&format!("{command} -o refused{number} --json"));
        assert!(run.code == 1 && run.errors.contains("sectorscope repair"), "{command}: {}", run.errors);
        assert_eq!(run.lines()[0]["skipped"][0]["file"], REGION);
        assert!(folder.read(&format!("refused{number}/{REGION}")) == region.0);
    }
}

#[test]
fn a_newer_save_in_free_space_stops_every_rewrite_until_it_is_used_or_erased() {
    let (in_use, newer) = (chunk(0, 0, 5, 300), chunk(0, 0, 900_000, 300));
    let region = Mca::with_chunks(2).add(0, &newer).entry(0, 2, 1);
    let folder = folder_with(&region);
    assert_eq!(finding_codes(&folder, "w"), ["newer-copy"]);
    assert_every_rewrite_is_refused(&folder, &region);
    assert!(folder.expect(0, "repair w --dry-run").contains("--use-newer"));
    for (flag, expected) in [("use-newer", newer), ("erase-newer", in_use)] {
        folder.expect(0, &format!("repair w --{flag} -o {flag}"));
        assert!(finding_codes(&folder, flag).is_empty());
        folder.expect(0, &format!("compact {flag} -o small-{flag}"));
        assert_eq!(chunks(&Mca(folder.read(&format!("small-{flag}/{REGION}"))).open())[&0], expected);
    }
}

#[test]
fn a_zeroed_run_of_the_table_is_a_finding_and_repair_lists_its_chunks_again() {
    let whole = [0, 1, 40, 200, 300, 400, 500, 600, 700, 895, 900, 1000]
        .into_iter()
        .fold(Mca::new(), |file, index| file.add(index, &chunk(index as i32 % 32, index as i32 / 32, 5, 300)));
    let region = whole.clone().set(0, &[0; 3584]);
    let folder = folder_with(&region);
    assert_eq!(finding_codes(&folder, "w"), ["zeroed-entries"]);
    assert_every_rewrite_is_refused(&folder, &region);
    let audit = folder.run("repair w -o fixed --json").lines().remove(0);
    assert_eq!((&audit["chunks"]["added"], &audit["lossless"]), (&10.into(), &true.into()));
    assert!(folder.read(&format!("fixed/{REGION}")) == whole.0);

    let audit = folder.run("repair w --erase-unlisted -o erased --json").lines().remove(0);
    assert!(audit["lossless"] == false && finding_codes(&folder, "erased").is_empty());
    assert!(finding_codes(&folder_with(&whole.entry(40, 0, 0)), "w").is_empty());
}
