//! What "healthy" asks of a world besides sound regions, and the fixes of its files.

use super::host::Host;
use super::spelled;
use super::spelled_worlds::*;
use super::support::java::noise;
use super::support::worlds::Files;
use crate::change::notices::Loss;
use crate::change::ops::Reach;
use crate::change::ops::fix::offers::Offer;
use crate::change::ops::repair::Repair;
use crate::change::workspace::reading::{self, Reading};
use crate::world::check::verdict::{Condition, WorldStatus};

const PLAYER: &str = "playerdata/00000000-0000-4000-8000-000000000001.dat";

fn backup(files: Files) -> Files {
    files.into_iter().map(|(path, bytes)| (path.replacen("w/", "old/", 1), bytes)).collect()
}

fn take_first(host: &mut Host, typed: &str) {
    let fix = host.fixes().remove(0).remove(0);
    host.take(fix, typed);
}

fn repaired(host: &mut Host) -> Files {
    host.apply(Repair::of(Reach::Everything));
    assert_eq!(host.codes(), [""; 0]);
    host.files()
}

/// A region of one chunk from before 1.13, whose uneven ground depends on `shape`.
fn hills(shape: u64, last_update: i64) -> Vec<u8> {
    let heights = noise(shape, 256);
    let blocks = Vec::from_iter(
        (0..4096).map(|cell| if cell / 256 <= usize::from(heights[cell % 256] % 16) { "1b" } else { "0b" }),
    );
    let section = format!("{{Y:0b,Blocks:[B;{}],Data:[B;{}]}}", blocks.join(","), ["0b"; 2048].join(","));
    region(&[(
        [0, 0],
        plain(&format!("{{DataVersion:1343,Level:{{xPos:0,zPos:0,LastUpdate:{last_update}L,Sections:[{section}]}}}}")),
    )])
}

fn forge_level(seed: i64, time: i64, number_of_ore: i32) -> Vec<u8> {
    let forge = format!(r#"FML:{{Registries:{{"minecraft:blocks":{{ids:[{{K:"mod:ore",V:{number_of_ore}}}]}}}}}}"#);
    document(&format!("{{{forge},Data:{{DataVersion:1343,RandomSeed:{seed}L,Time:{time}L,LevelName:a}}}}"))
}

fn forge_world(level: Vec<u8>, shape: u64) -> Files {
    world([("level.dat", level), ("region/r.0.0.mca", hills(shape, 9_000_000))])
}

#[test]
fn a_played_world_without_land_is_damaged_and_comes_back_whole() {
    let nether = ("DIM-1/region/r.0.0.mca", region(&[terrain([3, 3])]));
    let whole = world([(PLAYER, document("{Pos:[1d,2d,3d]}")), nether]);
    let emptied = whole
        .iter()
        .map(|(path, bytes)| (path.clone(), if path.ends_with(".mca") { Vec::new() } else { bytes.clone() }));
    let deleted = whole.clone().into_iter().filter(|(path, _)| !path.ends_with(".mca"));
    for files in [emptied.collect(), deleted.collect()] {
        let mut host = Host::of(&files);
        assert_eq!((host.codes(), host.check_up().healthy), (vec!["no-land".into()], false));
        host.add_backup(&backup(whole.clone()));
        take_first(&mut host, "");
        assert_eq!((host.land(), host.summary().audit.added), (Host::of(&whole).land(), 3));
    }
}

#[test]
fn a_level_or_a_player_without_gzip_gets_it_with_the_same_tree() {
    for (path, text) in [("level.dat", "{Data:{LevelName:a}}"), (PLAYER, "{Pos:[1d,2d,3d]}")] {
        for bytes in [plain(text), crate::Codec::Zlib.encode(&plain(text))] {
            let mut host = Host::of(&world([(path, bytes)]));
            assert_eq!(host.codes(), ["not-gzip"]);
            assert_eq!(repaired(&mut host)[&format!("w/{path}")], document(text));
        }
    }
}

#[test]
fn a_player_with_only_an_old_copy_is_put_back() {
    let player = document("{Pos:[1d,2d,3d]}");
    let mut host = Host::of(&world([(&format!("{PLAYER}_old"), player.clone())]));
    assert_eq!(host.codes(), ["player-only-old"]);
    assert_eq!(repaired(&mut host)[&format!("w/{PLAYER}")], player);
}

#[test]
fn only_the_broken_numbers_of_a_player_or_a_mount_are_reset() {
    let player = |turn: &str, mount: &str| {
        document(&format!(
            "{{Pos:[1d,2d,3d],Motion:[0d,1d,0d],Rotation:[{turn}f,0f],RootVehicle:{{Entity:{{id:pig,Pos:[{mount}d,2d,3d]}}}}}}"
        ))
    };
    for (broken, mended) in [(player("NaN", "4"), player("0", "4")), (player("9", "NaN"), player("9", "1"))] {
        let mut host = Host::of(&world([(PLAYER, broken)]));
        assert_eq!(host.codes(), ["player-not-a-number"]);
        assert_eq!(repaired(&mut host)[&format!("w/{PLAYER}")], mended);
    }
}

#[test]
fn a_player_goes_to_the_spawns_dimension_and_stands_on_the_stone() {
    let level = document(r#"{Data:{spawn:{pos:[I;8,5,8],dimension:"minecraft:the_end"}}}"#);
    let player = document(r#"{Pos:[NaNd,2d,3d],Dimension:"minecraft:the_nether"}"#);
    let mut host = Host::of(&world([
        ("level.dat", level),
        (PLAYER, player),
        ("DIM1/region/r.0.0.mca", region(&[terrain([0, 0])])),
    ]));
    assert_eq!(
        repaired(&mut host)[&format!("w/{PLAYER}")],
        document(r#"{Pos:[8.5d,16d,8.5d],Dimension:"minecraft:the_end"}"#)
    );
}

#[test]
fn a_wiped_file_of_any_kind_is_an_error_and_an_empty_one_only_by_its_name() {
    let mut files = world([
        ("scanner.dat", vec![0; 16]),
        ("level_sponge.dat", Vec::new()),
        ("NEI.dat", Vec::new()),
        ("count", vec![0; 15]),
    ]);
    files.insert("usercache.json".into(), vec![0; 99]);
    let mut host = Host::of(&files);
    let named = host.check_up().findings.into_iter().map(|finding| finding.file);
    assert_eq!(Vec::from_iter(named), ["../usercache.json", "level_sponge.dat", "scanner.dat"]);
    host.add_backup(&backup(world([("scanner.dat", b"sound".into()), ("level_sponge.dat", Vec::new())])));
    let after = repaired(&mut host);
    assert_eq!((&after["w/scanner.dat"][..], &after["usercache.json.damaged"]), (&b"sound"[..], &vec![0; 99]));
    assert!(!after.contains_key("w/level_sponge.dat"));
}

#[test]
fn the_count_of_maps_starts_again_after_the_highest() {
    let map = document("{data:{}}");
    let mut host = Host::of(&world([
        ("data/idcounts.dat", vec![0; 40]),
        ("data/map_2.dat", map.clone()),
        ("data/map_31.dat", map),
    ]));
    repaired(&mut host);
    assert_eq!(spelled(at(&host.document("w/data/idcounts.dat"), "data.map")), "31");
}

#[test]
fn a_missing_data_pack_is_a_warning_and_only_then_is_the_overworlds_generator_replaced() {
    let overworld = r#""minecraft:overworld":{type:"minecraft:overworld",generator:{biome_source:{biomes:[{biome:"retro:meadow"}]}}}"#;
    let packs = r#"DataPacks:{Enabled:[vanilla,"file/bukkit","file/retro.zip"]}"#;
    let level = document(&format!(
        "{{Data:{{DataVersion:{VERSION},{packs},WorldGenSettings:{{seed:1L,dimensions:{{{overworld}}}}}}}}}"
    ));
    let mut host = Host::of(&world([("level.dat", level.clone()), ("datapacks/retro.zip", vec![1])]));
    assert_eq!((host.codes(), host.fixes()[0].len()), (vec!["mod-dimension".into()], 0));
    let mut host = Host::of(&world([("level.dat", level)]));
    assert_eq!(host.codes(), ["data-pack-gone"]);
    take_first(&mut host, "");
    assert_eq!(
        (host.codes().len(), spelled(at(&host.document("w/level.dat"), "Data.WorldGenSettings.seed"))),
        (0, "1".into())
    );
}

#[test]
fn a_young_level_is_replaced_by_that_of_a_backup_with_another_seed_only_if_the_land_is_the_same() {
    let (young, old) = (forge_level(42, 600, 300), forge_level(7, 9_000_000, 300));
    let mut host = Host::of(&forge_world(young.clone(), 1));
    assert_eq!(host.codes(), ["young-level"]);
    host.add_backup(&backup(forge_world(old.clone(), 1)));
    assert_eq!(repaired(&mut host)["w/level.dat"], old);

    let mut host = Host::of(&forge_world(young, 1));
    host.add_backup(&backup(forge_world(old, 2)));
    assert!(host.prepare(Repair::of(Reach::Everything)).is_err_and(|error| error.to_string().contains("another seed")));
}

#[test]
fn without_a_seed_the_level_of_another_world_is_not_taken() {
    let theirs = forge_level(7, 9_000_000, 300);
    let elsewhere =
        Files::from([("old/level.dat".into(), theirs.clone()), ("old/region/r.5.5.mca".into(), hills(1, 0))]);
    for (other, is_taken) in [
        (backup(forge_world(theirs.clone(), 1)), true),
        (backup(forge_world(theirs.clone(), 2)), false),
        (elsewhere, false),
    ] {
        let mut host = Host::of(&forge_world(Vec::new(), 1));
        host.add_backup(&other);
        assert_eq!(
            (host.fix_all().is_some(), host.prepare(Repair::of(Reach::Everything)).is_ok()),
            (is_taken, is_taken)
        );
    }
}

#[test]
fn forges_numbers_are_compared_with_a_backups_and_no_land_is_taken_until_they_agree() {
    let mut host = Host::of(&forge_world(forge_level(7, 9_000_000, 301), 1));
    assert!(host.codes().is_empty());
    let old = host.add_backup(&backup(forge_world(forge_level(7, 9_000_000, 300), 1)));
    assert_eq!(host.codes(), ["block-numbers-differ"]);
    let rollback = || super::host::restore(super::host::chunks([0, 0], [0, 0]), old);
    assert!(host.prepare(rollback()).is_err_and(|error| error.to_string().contains("other numbers")));
    assert_eq!(repaired(&mut host)["w/level.dat"], forge_level(7, 9_000_000, 300));
    assert!(host.prepare(rollback()).is_ok());
}

#[test]
fn a_new_level_keeps_forges_numbers_if_they_can_be_read_and_otherwise_leads_with_their_loss() {
    let whole = crate::formats::nbt_file::NbtFile::open(&crate::Input::new("", forge_level(7, 1, 300))).plain;
    for (broken, is_kept) in [(crate::Codec::Gzip.encode(&whole[..whole.len() - 30]), true), (vec![0; 99], false)] {
        let mut host = Host::of(&forge_world(broken, 1));
        assert!(matches!(host.fixes()[0][0].offer, Offer::WriteAnew { loses_numbers, .. } if loses_numbers != is_kept));
        take_first(&mut host, "7");
        let level = host.document("w/level.dat");
        assert_eq!(crate::game::Level::of(&level).unwrap().registry().blocks.contains_key(&300), is_kept);
        assert_eq!(
            (host.summary().losses[0].what == Loss::BlockNumbers, spelled(at(&level, "Data.Time"))),
            (!is_kept, "9000000".into())
        );
    }
}

#[test]
fn a_new_level_for_mcregion_does_not_claim_anvil() {
    let chunk = plain(&format!("{{Level:{{xPos:0,zPos:0,Blocks:[B;{}]}}}}", ["1b"; 32_768].join(",")));
    let mut host = Host::of(
        &[("w/level.dat".into(), Vec::new()), ("w/region/r.0.0.mcr".into(), region(&[([0, 0], chunk)]))].into(),
    );
    take_first(&mut host, "1");
    assert_eq!(spelled(at(&host.document("w/level.dat"), "Data.version")), "19132");
}

#[test]
fn chunks_are_not_newer_than_the_game_that_saved_the_level() {
    let level = |id| document(&format!("{{Data:{{DataVersion:3000,Version:{{Id:{id}}}}}}}"));
    assert_eq!([VERSION, 3000].map(|id| Host::of(&world([("level.dat", level(id))])).codes().len()), [0, 1]);
}

#[test]
fn one_cause_in_many_files_is_one_finding_with_one_fix() {
    let land =
        super::support::worlds::Land::of(&[[40, 0], [80, 0], [120, 0]], 1).of_kind(super::support::worlds::Kind::Poi);
    let mut host = Host::of(&world([]).into_iter().chain(land.anvil("w/")).collect());
    assert_eq!(host.codes(), ["terrain-gone"]);
    take_first(&mut host, "");
    assert!(host.codes().is_empty());
}

#[test]
fn an_inventory_is_heavy_by_its_compressed_size_with_its_equipment() {
    let item = |bytes: Vec<u8>| {
        format!(
            "{{id:book,data:[L;{}]}}",
            Vec::from_iter(bytes.as_chunks().0.iter().map(|&long| format!("{}L", i64::from_be_bytes(long)))).join(",")
        )
    };
    for (bytes, findings) in [(noise(1, 1_200_000), 1), (vec![7; 1_200_000], 0)] {
        let player = document(&format!("{{Pos:[1d,2d,3d],Inventory:[{0}],equipment:{{head:{0}}}}}", item(bytes)));
        assert_eq!(Host::of(&world([(PLAYER, player)])).codes().len(), findings);
    }
}

#[test]
fn a_file_whose_worker_died_is_neither_damaged_nor_healthy() {
    let mut host = Host::of(&world([]));
    let region: Reading = reading::for_check_up(host.workspace()).remove(0);
    host.history.workspace.learn(region.failed("It ran out of memory.".into()));
    let report = host.check_up();
    assert!(
        !report.healthy && report.findings.is_empty() && report.verdict.contains("1 file could not be checked"),
        "{report:?}"
    );
    host.history.workspace.knowledge.failures.clear();
    host.check_up();
    let workspace = host.workspace();
    assert_eq!(
        WorldStatus::of(&workspace.context(&workspace.files().catalog.worlds[0])).condition(),
        Condition::Healthy
    );
}
