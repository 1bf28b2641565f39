use crate::support::java::Mca;
use crate::support::worlds::{Files, Land, TODAY, whole};
use sectorscope::{Severity, World, WorldReport};

fn check(files: &Files) -> Vec<WorldReport> {
    World::find(files.keys()).iter().map(|world| world.check(|path| Ok(files[path].clone()))).collect()
}

fn sound(folder: &str) -> Files {
    whole(folder, Land::of(&[[0, 0], [1, 0]], TODAY).anvil(folder))
}

#[test]
fn each_world_of_a_server_has_its_own_report_and_bukkits_nether_is_part_of_one() {
    let mut files = sound("s/world/");
    files.extend(sound("s/hub/"));
    files.insert("s/world_nether/DIM-1/region/r.0.0.mca".into(), Mca::with_chunks(2).set(12_295, &[0xff; 9]).0);
    let [hub, world] = &check(&files)[..] else { panic!("there are two worlds") };
    assert_eq!((hub.path.as_str(), hub.healthy, hub.findings.len()), ("s/hub", true, 0));
    let finding = &world.findings[0];
    assert_eq!((world.healthy, finding.severity, finding.chunk), (false, Severity::Error, Some([1, 0])));
    assert_eq!(finding.file, "../world_nether/DIM-1/region/r.0.0.mca");
    assert_eq!(finding.dimension.as_deref(), Some("minecraft:the_nether"));
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_the_world_is_not_healthy() {
    let files = sound("w/");
    let read = |path: &str| match path {
        "w/poi/r.0.0.mca" => Err(std::io::Error::other("the disk is gone")),
        _ => Ok(files[path].clone()),
    };
    let report: serde_json::Value = serde_json::from_str(&World::find(files.keys())[0].check(read).to_json()).unwrap();
    assert!(report["schema"] == 1 && report["healthy"] == false && report["unread"][0]["path"] == "poi/r.0.0.mca");
    assert!(report["unread"][0]["reason"].as_str().unwrap().contains("the disk is gone"));
}

#[test]
fn sound_regions_do_not_make_up_for_a_broken_level_dat() {
    let mut files = sound("w/");
    files.get_mut("w/level.dat").unwrap().truncate(20);
    let report = check(&files).remove(0);
    assert!(!report.healthy && report.verdict.contains("level.dat"), "{report:?}");
}

#[test]
fn a_folder_without_regions_holds_no_world() {
    assert!(World::find(["notes.txt", "region/r.0.0 - Copy.mca"]).is_empty());
}
