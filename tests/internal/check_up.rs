//! The troubles of a whole world, and their fixes.

use super::host::Host;
use super::spelled;
use super::spelled_worlds::*;
use super::support::worlds::{Files, Kind};
use crate::change::ops::Reach;
use crate::change::ops::fix::offers::Offer;
use crate::change::ops::repair::Repair;

const PLAYER: &str = "playerdata/00000000-0000-4000-8000-000000000001.dat";

fn take_first(host: &mut Host, typed: &str) {
    let fix = host.fixes().remove(0).remove(0);
    host.take(fix, typed);
}

fn renamed(files: Files, folder: &str) -> Files {
    files.into_iter().map(|(path, bytes)| (path.replacen("w/", folder, 1), bytes)).collect()
}

#[test]
fn the_old_copy_replaces_an_empty_level_and_the_broken_file_is_kept() {
    let mut host = Host::of(&world([("level.dat", vec![0; 9]), ("level.dat_old", level(5))]));
    assert_eq!(host.codes(), ["unreadable-file"]);
    host.apply(Repair::of(Reach::Everything));
    let files = host.files();
    assert_eq!((&files["w/level.dat"], &files["w/level.dat.damaged"]), (&level(5), &vec![0; 9]));
    assert!(host.check_up().healthy);
}

#[test]
fn a_second_broken_file_never_overwrites_the_first_that_was_kept() {
    let mut host =
        Host::of(&world([("level.dat", vec![1]), ("level.dat_old", level(5)), ("level.dat.damaged", vec![2])]));
    take_first(&mut host, "");
    let files = host.files();
    assert_eq!((&files["w/level.dat.damaged"], &files["w/level.dat.damaged-2"]), (&vec![2], &vec![1]));
}

#[test]
fn a_level_is_missing_only_where_a_worlds_root_shows() {
    let without_level = |mut files: Files| files.remove("w/level.dat").map(|_| Host::of(&files)).unwrap();
    assert!(without_level(world([])).codes().is_empty());
    for (path, bytes) in [("session.lock", vec![1]), ("level.dat_old", level(1)), (PLAYER, document("{a:1}"))] {
        assert_eq!(without_level(world([(path, bytes)])).codes(), ["missing-file"], "{path}");
    }
}

#[test]
fn the_files_of_mods_and_other_servers_are_not_judged() {
    let theirs = document(&format!("{{Data:{{DataVersion:{VERSION},LevelName:a}}}}"));
    let files = [("level.dat", theirs), ("data/somemod.dat", Vec::new()), ("uid.dat", vec![7; 16])];
    assert!(Host::of(&world(files)).codes().is_empty());
    assert_eq!(Host::of(&world([("data/raids.dat", Vec::new())])).codes(), ["unreadable-file"]);
}

#[test]
fn a_new_level_takes_the_typed_seed_and_the_chunks_version_and_is_never_automatic() {
    let mut host = Host::of(&world([("level.dat", Vec::new())]));
    assert!(host.fix_all().is_none());
    take_first(&mut host, " -42 ");
    let level = host.document("w/level.dat");
    let told = ["Data.WorldGenSettings.seed", "Data.DataVersion"].map(|path| spelled(at(&level, path)));
    assert_eq!(told, ["-42".to_owned(), VERSION.to_string()]);
    assert!(host.codes().is_empty());
}

#[test]
fn a_players_file_comes_only_from_a_backup_of_the_same_world() {
    let player = document("{Pos:[1d,2d,3d]}");
    let mut host = Host::of(&world([(PLAYER, Vec::new())]));
    host.add_backup(&renamed(world([("level.dat", level(2)), (PLAYER, document("{Pos:[9d,9d,9d]}"))]), "other/"));
    assert!(matches!(host.fixes()[0][0].offer, Offer::SetAside));
    host.add_backup(&renamed(world([(PLAYER, player.clone())]), "old/"));
    take_first(&mut host, "");
    assert_eq!(host.files()[&format!("w/{PLAYER}")], player);
}

#[test]
fn a_lost_player_goes_to_spawn_or_to_a_typed_place_and_keeps_the_rest() {
    let lost = world([(PLAYER, document("{Pos:[1e300d,2d,3d],Health:20f,Inventory:[{id:elytra}]}"))]);
    for (choice, expected) in [(0, [8.5, 16.0, 9.5]), (1, [100.5, 80.0, -199.5])] {
        let mut host = Host::of(&lost);
        assert_eq!(host.codes(), ["player-not-a-number"]);
        let fix = host.fixes().remove(0).remove(choice);
        host.take(fix, "100 80 -200");
        let player = host.document(&format!("w/{PLAYER}"));
        assert_eq!(crate::game::Entity(player.root().unwrap()).position(), Some(expected));
        assert_eq!(spelled(at(&player, "Inventory")), "{{elytra}}");
        assert!(host.codes().is_empty());
    }
}

#[test]
fn warnings_are_fixed_one_by_one_and_never_by_fix_all_or_repair() {
    let cow = |x: f64| [mob(1, "minecraft:cow", [x, 1.0], "")];
    let herds =
        [herd([0, 0], &cow(1.0)), herd([1, 0], &cow(17.0)), herd([5, 0], &[mob(2, "minecraft:pig", [81.0, 1.0], "")])];
    let mut host = Host::of(&world([("entities/r.0.0.mca", region(&herds))]));
    assert_eq!(host.codes(), ["no-terrain", "duplicate-uuid"]);
    assert!(host.check_up().healthy && host.fix_all().is_none());
    let repair = host.prepare(Repair::of(Reach::Everything)).unwrap();
    assert!(repair.results.iter().all(|result| result.blobs.is_empty()));
    take_first(&mut host, "");
    assert_eq!(host.mobs(), [1, 1]);
    take_first(&mut host, "");
    assert_eq!((host.mobs(), host.codes()), (vec![1], Vec::new()));
}

#[test]
fn a_copy_takes_its_regions_name_only_while_that_is_free() {
    let copy = region(&[terrain([2, 0])]);
    assert!(!Host::of(&world([("region/r.0.0(1).mca", copy.clone())])).codes().contains(&"misnamed".into()));
    let mut files = world([("region/r.0.0(1).mca", copy.clone())]);
    files.remove("w/region/r.0.0.mca");
    let mut host = Host::of(&files);
    let all = host.fix_all().unwrap();
    host.apply(all);
    assert_eq!(host.files(), world([("region/r.0.0.mca", copy)]));
}

#[test]
fn blocks_past_their_palette_are_replaced_from_a_backup_and_are_otherwise_kept() {
    let text = format!(
        "{{DataVersion:{VERSION},xPos:0,zPos:0,sections:[{{Y:0b,block_states:{{palette:[{{Name:a}},{{Name:b}}],data:[L;1L]}}}}]}}"
    );
    let mut host = Host::of(&world([("region/r.0.0.mca", region(&[([0, 0], plain(&text)), terrain([1, 0])]))]));
    assert_eq!(host.codes(), ["bad-palette"]);
    let alone = host.prepare(Repair::of(Reach::Everything)).unwrap();
    assert!(host.commit(alone).is_err());
    host.add_backup(&renamed(world([]), "old/"));
    host.apply(Repair::of(Reach::Everything));
    assert_eq!(host.chunk([0, 0], Kind::Terrain).bytes(), terrain([0, 0]).1);
    assert!(host.codes().is_empty());
}

#[test]
fn terrain_that_was_not_read_gets_no_green_tick() {
    for path in ["db/000003.ldb", "region3d/0.0.0.3dr", "0/0/c.0.0.dat"] {
        let mut files = world([(path, vec![1; 100])]);
        files.remove("w/region/r.0.0.mca");
        let report = Host::of(&files).check_up();
        assert!(!report.healthy && report.unread.len() == 1, "{path}: {report:?}");
    }
}
