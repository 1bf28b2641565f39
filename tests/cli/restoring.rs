use crate::support::worlds::*;
use crate::{Folder, zip};

/// Chunks (1, 0) to (4, 0).
const AREA: &str = "--area 16,0,79,15";
const INSIDE: [Place; 4] = [[1, 0], [2, 0], [3, 0], [4, 0]];

fn old() -> Land {
    Land::of(&[[0, 0], [1, 0], [3, 0], [4, 0], [6, 0], [-1, 0]], LAST_NIGHT).mobs([1, 0], LAST_NIGHT, &[1])
}

fn now() -> Land {
    Land::of(&[[0, 0], [1, 0], [2, 0], [3, 0], [6, 0], [40, 0]], TODAY).mobs([3, 0], TODAY, &[2])
}

fn world() -> Files {
    whole("w/", now().anvil("w/"))
}

fn backup() -> Files {
    whole("old/", old().anvil("old/"))
}

#[test]
fn an_area_goes_back_in_every_layer_from_a_backup_in_any_form() {
    let zipped = backup();
    let zipped = zip(&Vec::from_iter(zipped.iter().map(|(path, bytes)| (path.as_str(), bytes.clone()))));
    let folder =
        Folder::of([world(), backup(), whole("sf/", old().sector_files("sf/")), [("old.zip".into(), zipped)].into()]);
    for backup in ["old", "sf", "old.zip"] {
        let out = folder.expect(0, &format!("restore w -o out-{backup} --backup {backup} {AREA}"));
        assert!(out.contains("Roll back 4 chunks"), "{out}");
        assert_eq!(folder.land(&format!("out-{backup}")), now().taking(&INSIDE, &old()), "{backup}");
    }
    assert_eq!(folder.land("w"), now());
}

#[test]
fn regions_that_only_one_side_has_come_back_or_go() {
    let folder = Folder::of([world(), backup()]);
    folder.expect(0, "restore w -o out --backup old --area -16,0,-1,0 --area=640,0,640,0");
    assert_eq!(folder.land("out"), now().taking(&[[-1, 0], [40, 0]], &old()));
    assert!(!folder.files("out").contains_key("region/r.1.0.mca"));
}

#[test]
fn a_region_that_a_partial_backup_lacks_is_not_deleted() {
    let long_there = now().terrain([40, 0], LAST_NIGHT - 86_400, 0);
    let folder = Folder::of([world(), backup(), old().anvil("part/"), whole("aged/", long_there.anvil("aged/"))]);
    for (path, backup, land) in [("w", "part", now()), ("aged", "old", long_there)] {
        let out = folder.expect(1, &format!("restore {path} -o out-{path} --backup {backup} --area 640,0,640,0"));
        assert!(out.contains("not rolled back"), "{out}");
        assert_eq!(folder.land(&format!("out-{path}")), land);
    }
}

#[test]
fn an_emptied_file_in_the_backup_does_not_wipe_mobs_that_were_there_before_it() {
    let (land, mut emptied) = (now().mobs([3, 0], LAST_NIGHT - 86_400, &[2]), backup());
    emptied.insert("old/entities/r.0.0.mca".into(), Vec::new());
    let folder = Folder::of([whole("w/", land.anvil("w/")), emptied]);
    assert!(folder.expect(0, &format!("restore w -o out --backup old {AREA}")).contains("present entity data"));
    assert_eq!(folder.land("out").census(), [(2, [3, 0])]);
}

#[test]
fn a_lost_region_comes_back_from_its_one_file_with_a_doubt() {
    let lost = Land::default().terrain([-1, 0], LAST_NIGHT, 0);
    let folder = Folder::of([world(), backup()]);
    let out = folder.expect(0, "restore w -o out --backup old/region/r.-1.0.mca --area=-1,0,-1,0");
    assert!(out.contains("Nothing shows that the backup is of this world"), "{out}");
    assert_eq!(folder.land("out"), now().taking(&[[-1, 0]], &lost));
}

#[test]
fn a_backup_of_terrain_alone_leaves_the_other_layers_and_says_so() {
    let folder = Folder::of([world(), backup()]);
    let out = folder.expect(0, "restore w -o out --backup old/region --area 48,0,48,0");
    assert!(out.contains("present entity data") && out.contains("present poi data"), "{out}");
    assert_eq!(folder.land("out"), now().terrain([3, 0], LAST_NIGHT, 0));
}

#[test]
fn a_chunk_that_is_damaged_in_the_backup_stays_in_every_layer() {
    let mut damaged = backup();
    damaged.remove("old/poi/c.3.0.mcc");
    let folder = Folder::of([world(), damaged]);
    assert!(folder.expect(1, &format!("restore w -o out --backup old {AREA}")).contains("the backup is damaged"));
    assert_eq!(folder.land("out"), now().taking(&[[1, 0], [2, 0], [4, 0]], &old()));
}

#[test]
fn an_entity_that_walked_into_another_dimension_is_kept_once() {
    let folder =
        Folder::of([world(), backup(), Land::of(&[[5, 5]], TODAY).mobs([5, 5], TODAY, &[1]).anvil("w/DIM-1/")]);
    assert!(folder.expect(0, &format!("restore w -o out --backup old {AREA}")).contains("now lives elsewhere"));
    assert_eq!((folder.land("out").census(), folder.land("out/DIM-1").census()), (vec![], vec![(1, [5, 5])]));
}

#[test]
fn bukkits_nether_is_rolled_back_with_its_server_or_by_itself() {
    let nether = |server: &str, land: Land| {
        whole(&format!("{server}/w_nether/"), land.anvil(&format!("{server}/w_nether/DIM-1/")))
    };
    let main = |server: &str| whole(&format!("{server}/w/"), now().anvil(&format!("{server}/w/")));
    let mut other = nether("other", old());
    other.insert("other/w_nether/level.dat".into(), level(2));
    let folder = Folder::of([main("s"), nether("s", now()), main("b"), nether("b", old()), main("lost"), other]);
    let flags = format!("{AREA} --dimension nether");
    folder.expect(0, &format!("restore s -o all --backup b {flags}"));
    folder.expect(0, &format!("restore s/w_nether -o alone --backup b/w_nether {flags}"));
    let expected = now().taking(&INSIDE, &old());
    assert_eq!(
        ["all/w_nether/DIM-1", "alone/DIM-1", "all/w"].map(|path| folder.land(path)),
        [expected.clone(), expected, now()]
    );
    folder.expect_refusal(&format!("restore s/w_nether --backup other/w_nether {flags}"), "another world");
    // The nether lies beside this folder unseen, and must not be made anew.
    folder.expect_refusal(&format!("restore s/w --backup b {flags}"), "no dimension");
}

#[test]
fn a_lost_dimension_comes_back_where_the_worlds_own_layout_has_it() {
    let modern = now().anvil("new/dimensions/minecraft/overworld/");
    let folder = Folder::of([world(), backup(), old().anvil("old/DIM-1/"), modern, level_26("new/", 1)]);
    for (path, nether) in [("w", "DIM-1"), ("new", "dimensions/minecraft/the_nether")] {
        folder.expect(0, &format!("restore {path} -o out-{path} --backup old {AREA} --dimension DIM-1"));
        assert_eq!(folder.land(&format!("out-{path}/{nether}")), old().only(|place| INSIDE.contains(&place)));
    }
    folder.expect_refusal(&format!("restore w/region --backup old {AREA} --dimension nether"), "no dimension");
}

#[test]
fn a_mistake_is_explained_and_nothing_is_written() {
    let mut other = whole("other/", old().anvil("other/"));
    other.insert("other/level.dat".into(), level(2));
    let modern = |folder: &str| now().anvil(&format!("{folder}/dimensions/minecraft/overworld/"));
    let seeds = [level_26("a/", 1), level_26("b/", 2), modern("a"), modern("b"), level_26("empty/", 1)];
    let folder = Folder::of([world(), backup(), other, old().anvil("hell/DIM-1/")].into_iter().chain(seeds));
    for (arguments, words) in [
        ("w --backup other", "another world"),
        ("a --backup b", "another world"),
        ("w --backup hell", "no region of this world's overworld"),
        ("w --backup empty", "no region of this world's overworld"),
        ("w --backup old --dimension moon", "no dimension minecraft:moon"),
        ("w --backup old --area 1,2,3", "four numbers"),
        ("w/entities --backup old", "Give the whole world"),
    ] {
        folder.expect_refusal(&format!("restore {arguments} {AREA}"), words);
    }
}
