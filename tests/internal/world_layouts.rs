//! Servers, mods' folders and the layout of 26.1.

use super::host::{Host, chunks};
use super::spelled_worlds::*;
use super::support::worlds::Files;
use crate::World;
use crate::change::ops::Reach;
use crate::change::ops::repair::Repair;
use crate::change::ops::trim::Trim;
use crate::model::dimension::DimensionId;
use crate::world::layout::files::DimensionRef;
use crate::world::selection::{ChunkSelection, Stroke};

const PLAYER: &str = "playerdata/00000000-0000-4000-8000-000000000001.dat";

fn land() -> Vec<u8> {
    region(&[terrain([0, 0]), terrain([5, 0]), terrain([9, 0])])
}

fn files<const N: usize>(files: [(&str, Vec<u8>); N]) -> Files {
    files.into_iter().map(|(path, bytes)| (path.into(), bytes)).collect()
}

fn worlds(paths: &str) -> Vec<String> {
    World::find(paths.split(' ')).iter().map(|world| world.path().into()).collect()
}

/// How many of the three chunks a trim of all of them deletes.
fn trimmed(host: &mut Host, world: &str, dimension: DimensionId) -> usize {
    let selection = ChunkSelection { strokes: vec![Stroke::Add(chunks([0, 0], [9, 0]))], ..ChunkSelection::default() };
    host.apply(Trim::of(DimensionRef::of(world, &dimension), selection));
    host.summary().audit.deleted.total
}

#[test]
fn a_folder_named_like_bukkits_nether_is_a_world_if_it_has_an_overworld() {
    let bukkit = "s/X/level.dat s/X/region/r.0.0.mca s/X_nether/level.dat s/X_nether/DIM-1/region/r.0.0.mca";
    assert_eq!(worlds(bukkit), ["s/X"]);
    assert_eq!(worlds(&format!("{bukkit} s/X_nether/region/r.0.0.mca")), ["s/X", "s/X_nether"]);
}

#[test]
fn bukkits_other_level_and_data_are_checked_and_mended() {
    let mut all = world([]);
    let nether = [
        ("w_nether/level.dat", vec![0; 99]),
        ("w_nether/level.dat_old", level(1)),
        ("w_nether/DIM-1/data/raids.dat", vec![0; 99]),
    ];
    all.extend(files(nether).into_iter().chain(files([("w_nether/DIM-1/region/r.0.0.mca", land())])));
    let mut host = Host::of(&all);
    let named = host.check_up().findings.into_iter().map(|finding| finding.file);
    assert_eq!(Vec::from_iter(named), ["../w_nether/level.dat", "../w_nether/DIM-1/data/raids.dat"]);
    let raids = document("{data:{}}");
    host.add_backup(&files([
        ("old/level.dat", level(1)),
        ("old/region/r.0.0.mca", land()),
        ("old_nether/DIM-1/data/raids.dat", raids.clone()),
    ]));
    host.apply(Repair::of(Reach::Everything));
    assert_eq!(
        (&host.files()["w_nether/level.dat"], &host.files()["w_nether/DIM-1/data/raids.dat"]),
        (&level(1), &raids)
    );
}

#[test]
fn a_mods_own_folder_is_a_dimension_in_which_a_player_is_spared() {
    let mut host =
        Host::of(&world([("LOST/region/r.0.0.mca", land()), (PLAYER, document("{Pos:[88d,20d,8d],Dimension:111}"))]));
    assert_eq!(host.workspace().files().catalog.worlds.len(), 1);
    assert_eq!(trimmed(&mut host, "w/", DimensionId::typed("LOST")), 2);
}

#[test]
fn a_player_in_a_plugins_world_is_spared_there() {
    let player = document("{Pos:[88d,20d,8d],WorldUUIDMost:0L,WorldUUIDLeast:7L}");
    let mut all = world([("uid.dat", 1_u128.to_be_bytes().into()), (PLAYER, player)]);
    all.extend(files([
        ("hub/uid.dat", 7_u128.to_be_bytes().into()),
        ("hub/level.dat", level(2)),
        ("hub/region/r.0.0.mca", land()),
    ]));
    assert_eq!(trimmed(&mut Host::of(&all), "hub/", DimensionId::Overworld), 1);
}

#[test]
fn a_mods_database_is_not_bedrock() {
    for path in ["data/mod/db/CURRENT", "db/CURRENT"] {
        assert!(Host::of(&world([(path, vec![1; 16])])).check_up().healthy, "{path}");
    }
}

fn generator() -> Vec<u8> {
    document(r#"{data:{seed:5L,dimensions:{"minecraft:overworld":{type:"minecraft:overworld"}}},DataVersion:4790}"#)
}

fn new_layout<const N: usize>(more: [(&str, Vec<u8>); N]) -> Files {
    let mut all = world(more);
    all.remove("w/region/r.0.0.mca");
    all.extend(files([
        ("w/level.dat", document("{Data:{DataVersion:4790,ServerBrands:[a]}}")),
        ("w/dimensions/minecraft/overworld/region/r.0.0.mca", land()),
    ]));
    all
}

#[test]
fn the_old_layout_beside_the_new_is_one_warning_and_no_part_of_the_world() {
    let mut all = new_layout([("data/minecraft/world_gen_settings.dat", generator())]);
    all.insert("w/region/r.0.0.mca".into(), land());
    let mut host = Host::of(&all);
    assert_eq!(host.codes(), ["old-layout"]);
    assert_eq!((trimmed(&mut host, "w/", DimensionId::Overworld), &host.files()["w/region/r.0.0.mca"]), (3, &land()));
}

#[test]
fn papers_generator_comes_back_at_papers_path_from_another_dimension() {
    let mut host = Host::of(&new_layout([
        ("dimensions/minecraft/overworld/data/paper/metadata.dat", document("{data:{}}")),
        ("dimensions/minecraft/the_nether/data/minecraft/world_gen_settings.dat", generator()),
    ]));
    assert_eq!(host.codes(), ["missing-file"]);
    host.apply(Repair::of(Reach::Everything));
    assert_eq!(host.files()["w/dimensions/minecraft/overworld/data/minecraft/world_gen_settings.dat"], generator());
    assert!(host.codes().is_empty());
}

#[test]
fn from_26_1_a_new_level_asks_for_no_seed() {
    let mut all = new_layout([("data/minecraft/world_gen_settings.dat", generator())]);
    all.insert("w/level.dat".into(), Vec::new());
    let mut host = Host::of(&all);
    let fix = host.fixes().remove(0).remove(0);
    assert_eq!(fix.offer.question(), None);
    host.take(fix, "");
    assert_eq!(super::spelled(at(&host.document("w/level.dat"), "Data.DataVersion")), "4790");
}
