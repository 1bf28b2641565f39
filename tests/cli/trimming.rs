use crate::Folder;
use crate::support::worlds::*;

const MINUTE: i64 = 20 * 60;

/// A row of ten chunks from spawn. People lived in the fifth, and a player stands in the last.
fn row() -> Land {
    let places = Vec::from_iter((0..10).map(|x| [x, 0]));
    Land::of(&places, TODAY).terrain([4, 0], TODAY, 5 * MINUTE).mobs([2, 0], TODAY, &[1])
}

fn world() -> Files {
    let mut files = whole("w/", row().anvil("w/"));
    files.insert("w/playerdata/a.dat".into(), player([9, 0], 0));
    files.insert("w/playerdata/b.dat".into(), player([7, 0], -1));
    files
}

fn columns(kept: &[i32]) -> Land {
    row().only(|[x, _]| kept.contains(&x))
}

#[test]
fn each_flag_narrows_or_widens_what_is_deleted() {
    let folder = Folder::of([world()]);
    let cases: [(&str, &[i32]); 7] = [
        ("--inhabited-under 5m", &[0, 4, 9]),
        ("--inhabited-under 301s", &[0, 9]),
        ("--inhabited-under 5m --include-spawn-and-players", &[4]),
        ("--inhabited-under 5m --margin 1", &[0, 1, 3, 4, 5, 8, 9]),
        ("--inhabited-under 5m --keep 16,0,16,0 --keep=100,-5,96,5", &[0, 1, 4, 6, 9]),
        ("--inhabited-under 5m --area 47,0,80,0", &[0, 1, 4, 6, 7, 8, 9]),
        ("--area -100,-100,64,100", &[0, 5, 6, 7, 8, 9]),
    ];
    for (number, (flags, kept)) in cases.into_iter().enumerate() {
        let out = folder.expect(0, &format!("trim w -o out{number} {flags}"));
        assert!(
            out.contains(&format!("Trim {} chunks", 10 - kept.len())) && !out.contains("cannot be spared"),
            "{out}"
        );
        assert_eq!(folder.land(&format!("out{number}")), columns(kept), "{flags}");
    }
}

#[test]
fn the_plan_names_what_is_spared_and_warns_when_nearly_all_is_selected() {
    let folder = Folder::of([world(), whole("fixed/", row().terrain([4, 0], TODAY, 0).anvil("fixed/"))]);
    let plan = |arguments: &str| folder.expect(0, &format!("trim {arguments} --dry-run"));
    assert!(plan("w --inhabited-under 5m").contains("2 selected chunks at spawn or where players stand are spared"));
    assert!(plan("fixed --inhabited-under 1s").contains("10 of 10 chunks. No chunk has any inhabited time"));
    assert!(!plan("w --area 16,0,16,0").contains("Nearly"));
}

#[test]
fn a_place_that_cannot_be_spared_is_admitted() {
    let mut files = world();
    files.insert("w/playerdata/a.dat".into(), vec![0; 99]);
    let folder = Folder::of([files]);
    for path in ["w", "w/region"] {
        assert!(folder.expect(0, &format!("trim {path} --inhabited-under 5m --dry-run")).contains("cannot be spared"));
    }
}

#[test]
fn only_the_chosen_dimension_is_trimmed_in_any_layout() {
    let mut modern = level_26("new/", 1);
    modern.insert("new/players/data/b.dat".into(), player([7, 0], -1));
    let [overworld, nether] =
        ["overworld", "the_nether"].map(|name| row().anvil(&format!("new/dimensions/minecraft/{name}/")));
    let bukkit =
        world().into_iter().chain(row().anvil("w_nether/DIM-1/")).map(|(path, bytes)| (format!("s/{path}"), bytes));
    let folder = Folder::of([modern, overworld, nether, bukkit.collect()]);
    for (path, overworld, nether) in
        [("s", "w", "w_nether/DIM-1"), ("new", "dimensions/minecraft/overworld", "dimensions/minecraft/the_nether")]
    {
        folder.expect(0, &format!("trim {path} -o out-{path} --inhabited-under 5m --dimension minecraft:the_nether"));
        assert_eq!(
            [overworld, nether].map(|inner| folder.land(&format!("out-{path}/{inner}"))),
            [row(), columns(&[4, 7])]
        );
    }
    folder.expect(0, "trim new -o spawn --inhabited-under 5m");
    assert_eq!(folder.land("spawn/dimensions/minecraft/overworld"), columns(&[0, 4]));
}

#[test]
fn a_region_with_a_damaged_layer_is_copied_as_it_is() {
    let mut files = world();
    files.get_mut("w/entities/r.0.0.mca").unwrap()[8199..8208].fill(0xff);
    let folder = Folder::of([files]);
    assert!(folder.expect(1, "trim w -o out --inhabited-under 5m").contains("1 region skipped"));
    assert!(folder.files("out") == folder.files("w"));
}

#[test]
fn a_mistake_is_explained_and_nothing_is_written() {
    let folder = Folder::of([world()]);
    for (arguments, words) in [
        ("w", "--inhabited-under"),
        ("w --inhabited-under 5", "a unit"),
        ("w --area 0,0,x,9", "no number"),
        ("w --inhabited-under 5m --keep -1.000,-1.000,1.000,1.000", "thousands"),
        ("w --inhabited-under 5m --margin 33", "33"),
        ("w --inhabited-under 5m --dimension end", "It has minecraft:overworld"),
        ("w/poi --area 0,0,99,99", "Give the whole world"),
    ] {
        folder.expect_refusal(&format!("trim {arguments}"), words);
    }
}
