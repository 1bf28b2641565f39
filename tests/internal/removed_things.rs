//! What goes with a removed entity or block, and what stays, in every era.

use super::host::{Host, sweep};
use super::spelled;
use super::spelled_worlds::*;
use super::support::java::noise;
use super::support::worlds::Kind;
use crate::game::removal::RemovalTarget::{self, Block, Entity, Mod};
use crate::model::{Input, SkipReason};
use crate::nbt::{Node, Value};
use crate::text;
use crate::world::explore::find::Finder;
use crate::world::explore::wanted::{Thing, Wanted};

const TERRAIN: &str = "w/region/r.0.0.mca";

/// A world of one chunk from before 1.13. `fields` are the further tags of its `Level`.
fn old_world(fields: &str) -> Host {
    let chunk = plain(&format!("{{Level:{{xPos:0,zPos:0,{fields}}}}}"));
    let table = r#"FML:{ItemData:[{K:"\u0001Big|Mod:pump",V:4150}]}"#;
    let level = document(&format!("{{Data:{{RandomSeed:1L}},{table}}}"));
    Host::of(&world([("level.dat", level), ("region/r.0.0.mca", region(&[([0, 0], chunk)]))]))
}

/// `length` bytes that start with these and go on with zeros.
fn bytes(start: &[u8], length: usize) -> String {
    let all = start.iter().chain(std::iter::repeat(&0)).take(length).map(|&byte| format!("{}b", byte as i8));
    format!("[B;{}]", Vec::from_iter(all).join(","))
}

fn start_of(array: Node, length: usize) -> Vec<u8> {
    let Value::Array(array) = array.value() else { panic!("it is no array") };
    array.bytes[..length].to_vec()
}

/// How many `find` sees in the terrain file.
fn found(host: &Host, id: &str, thing: Thing) -> u64 {
    let wanted = Wanted::id(id, thing).unwrap();
    let registry = crate::game::Level::of(&host.document("w/level.dat")).unwrap().registry().into();
    let mut finder = Finder::new(&wanted, None, 0);
    finder.search_region(Input { registry, ..Input::new(TERRAIN, host.files()[TERRAIN].clone()) }).unwrap();
    finder.total
}

/// Returns the line in the list of changes.
fn remove(host: &mut Host, target: RemovalTarget) -> String {
    host.apply(sweep(target, None, false));
    assert!(host.codes().is_empty() && text::summary::skipped(host.summary(), 9).is_empty());
    text::summary::label(host.summary())
}

#[test]
fn a_named_horse_outlives_the_zombie_inside_which_it_is_stored() {
    let horse = mob(2, "EntityHorse", [1.0, 1.0], ",CustomName:Star");
    let mut host = old_world(&format!("Entities:[{}]", mob(1, "Zombie", [1.0, 1.0], &format!(",Riding:{horse}"))));
    assert_eq!(found(&host, "horse", Thing::Entity), 1);
    assert_eq!(remove(&mut host, Entity("Zombie".into())), "Remove 1 zombie");
    assert_eq!(
        host.chunk([0, 0], Kind::Terrain).bytes(),
        plain(&format!("{{Level:{{xPos:0,zPos:0,Entities:[{horse}]}}}}"))
    );
}

#[test]
fn find_and_remove_take_an_entitys_name_of_any_era() {
    for (stored, typed) in
        [("VillagerGolem", "iron_golem"), ("minecraft:iron_golem", "VillagerGolem"), ("Big|Mod.Robot", "big|mod.robot")]
    {
        let mut host =
            old_world(&format!("Entities:[{},{}]", mob(1, stored, [1.0, 1.0], ""), mob(2, "Cow", [1.0, 1.0], "")));
        assert_eq!(found(&host, typed, Thing::Entity), 1, "{typed}");
        remove(&mut host, Entity(typed.into()));
        assert_eq!((host.mobs(), found(&host, typed, Thing::Entity)), (vec![2], 0), "{typed}");
    }
}

#[test]
fn what_a_player_rides_is_removed_from_their_file_and_a_rider_stays() {
    const PLAYER: &str = "playerdata/00000000-0000-4000-8000-000000000001.dat";
    let boat = |riders: &str| mob(1, "minecraft:boat", [1.0, 1.0], riders);
    let pig = mob(2, "minecraft:pig", [1.0, 1.0], "");
    let player = |seat: i32, vehicle: &str| {
        format!("{{Pos:[1d,64d,1d],RootVehicle:{{Attach:[I;0,0,0,{seat}],Entity:{vehicle}}}}}")
    };
    let files = world([(PLAYER, document(&player(1, &boat(&format!(",Passengers:[{pig}]")))))]);
    for (id, expected) in [("pig", player(1, &boat(",Passengers:[]"))), ("boat", player(2, &pig))] {
        let mut host = Host::of(&files);
        assert_eq!(remove(&mut host, Entity(id.into())), format!("Remove 1 {id}"));
        assert_eq!(host.document(&format!("w/{PLAYER}")).bytes(), plain(&expected));
    }
}

/// Cell 0 is a chest, and cells 2 and 4 are the blocks 4150 and 4096, whose low bytes are a chest's and air's.
fn sections() -> [String; 4] {
    let (low, none) = (bytes(&[54, 0, 54], 4096), bytes(&[], 2048));
    [
        format!("Blocks:{low},Data:{none},BlocksB2Hi:{}", bytes(&[0, 1, 1], 2048)),
        format!("Blocks:{low},Data:{none},Add2:{}", bytes(&[0, 1, 1], 2048)),
        format!("Data:{none},Blocks16:{}", bytes(&[0, 54, 0, 0, 16, 54, 0, 0, 16, 0], 8192)),
        format!("Blocks:{},Data:{},Palette:[I;0,864,66400,65536]", bytes(&[], 4096), bytes(&[1, 2, 3], 2048)),
    ]
}

#[test]
fn only_the_block_that_was_asked_for_goes_however_a_mod_stores_its_number() {
    let holders = "TileEntities:[{id:Chest,x:0,y:0,z:0},{id:Pump,x:2,y:0,z:0},{id:Tank,x:4,y:0,z:0}]";
    let targets = [
        (Block("54".into()), "{{Pump 2 0 0} {Tank 4 0 0}}", [0, 1, 1]),
        (Block("chest".into()), "{{Pump 2 0 0} {Tank 4 0 0}}", [0, 1, 1]),
        (Block("Big|Mod:pump".into()), "{{Chest 0 0 0} {Tank 4 0 0}}", [1, 0, 1]),
        (Block("4096".into()), "{{Chest 0 0 0} {Pump 2 0 0}}", [1, 1, 0]),
    ];
    for section in sections() {
        for (target, staying, expected) in targets.clone() {
            let mut host = old_world(&format!("Sections:[{{Y:0b,{section}}}],{holders}"));
            let counts =
                |host: &Host| ["minecraft:chest", "big|mod:pump", "4096"].map(|id| found(host, id, Thing::Block));
            assert_eq!((counts(&host), host.codes()), ([1, 1, 1], Vec::new()), "{}", &section[..9]);
            remove(&mut host, target);
            assert_eq!(counts(&host), expected, "{}", &section[..9]);
            assert_eq!(spelled(at(&host.chunk([0, 0], Kind::Terrain), "Level.TileEntities")), staying);
        }
    }
}

#[test]
fn a_mod_with_only_blocks_is_listed_and_removed_and_a_number_without_a_name_is_said() {
    let mut host = old_world(&format!("Sections:[{{Y:0b,{}}}]", sections()[0]));
    let registry = crate::game::Level::of(&host.document("w/level.dat")).unwrap().registry().into();
    let (mods, skips) =
        crate::world::explore::mods_in(Input { registry, ..Input::new(TERRAIN, host.files()[TERRAIN].clone()) })
            .unwrap();
    assert_eq!(Vec::from_iter(mods.iter().map(|(name, counts)| (name.as_str(), counts.blocks))), [("big|mod", 1)]);
    assert_eq!(Vec::from_iter(skips.0), [(SkipReason::UnnamedBlocks, 1)]);
    assert_eq!(remove(&mut host, Mod("Big|Mod".into())), "Remove 1 × Big|Mod:pump");
    assert_eq!(["54", "4150", "4096"].map(|id| found(&host, id, Thing::Block)), [1, 0, 1]);
    let unknown = host.prepare(sweep(Mod("uninstalled".into()), None, false)).unwrap().results.remove(0);
    assert!(
        text::warning(&unknown.report.outcome.unwrap().warnings[0], 9).contains("numbers no table in level.dat names")
    );
}

#[test]
fn a_block_of_beta_is_removed_with_its_data() {
    let mut host =
        old_world(&format!("Blocks:{},Data:{}", bytes(&[7, 35, 35, 1], 32_768), bytes(&[0xe0, 0x01], 16_384)));
    assert_eq!(remove(&mut host, Block("red_wool".into())), "Remove 1 block of red wool");
    let chunk = host.chunk([0, 0], Kind::Terrain);
    assert_eq!(
        (start_of(at(&chunk, "Level.Blocks"), 4), start_of(at(&chunk, "Level.Data"), 2)),
        (vec![7, 0, 35, 1], vec![0, 1])
    );
}

#[test]
fn paper_lights_a_changed_chunk_again() {
    let light = bytes(&[9], 2048);
    let section =
        format!(r#"{{Y:0b,block_states:{{palette:[{{Name:"minecraft:lava"}}]}},BlockLight:{light},SkyLight:{light}}}"#);
    let text = format!(
        r#"{{DataVersion:{VERSION},xPos:0,zPos:0,isLightOn:0b,"starlight.light_version":9,sections:[{section}]}}"#
    );
    let mut host = Host::of(&world([("region/r.0.0.mca", region(&[([0, 0], plain(&text))]))]));
    assert_eq!(remove(&mut host, Block("lava".into())), "Remove 4,096 blocks of lava");
    let air = r#"{Y:0b,block_states:{palette:[{Name:"minecraft:air"}]}}"#;
    assert_eq!(
        host.chunk([0, 0], Kind::Terrain).bytes(),
        plain(&format!("{{DataVersion:{VERSION},xPos:0,zPos:0,sections:[{air}]}}"))
    );
}

#[test]
fn a_poi_goes_with_its_block_and_another_stays() {
    let poi =
        |records: &str| plain(&format!("{{DataVersion:{VERSION},Sections:{{0:{{Valid:1b,Records:[{records}]}}}}}}"));
    let other = r#"{type:"minecraft:home",pos:[I;5,0,0]}"#;
    let both = poi(&format!(r#"{{type:"minecraft:meeting",pos:[I;0,0,0]}},{other}"#));
    let mut host = Host::of(&world([("poi/r.0.0.mca", region(&[([0, 0], both)]))]));
    assert_eq!(remove(&mut host, Block("hopper".into())), "Remove 2 hoppers and 1 point of interest");
    assert_eq!(host.chunk([0, 0], Kind::Poi).bytes(), poi(other));
}

#[test]
fn removing_from_every_chunk_does_not_grow_the_file() {
    let herd_at = |x: i32| {
        let ballast = format!(",Ballast:{}", bytes(&noise(x as u64, 3000 * (1 + x as usize % 4)), 12_000));
        herd(
            [x, 0],
            &[mob(2 * x, "minecraft:bat", [0.0, 0.0], ""), mob(2 * x + 1, "minecraft:cow", [0.0, 0.0], &ballast)],
        )
    };
    let (terrain, herds) =
        (region(&Vec::from_iter((0..20).map(|x| terrain([x, 0])))), region(&Vec::from_iter((0..20).map(herd_at))));
    let mut host = Host::of(&world([("region/r.0.0.mca", terrain), ("entities/r.0.0.mca", herds.clone())]));
    assert_eq!(remove(&mut host, Entity("bat".into())), "Remove 20 bats");
    assert!(host.files()["w/entities/r.0.0.mca"].len() <= herds.len());
}

#[test]
fn a_chunk_past_the_limit_of_tags_is_skipped_and_said() {
    let mut host = Host::of(&world([]));
    host.set_limits(crate::limits::Limits { tree_tags: 20, ..Default::default() });
    let pending = host.prepare(sweep(Block("hopper".into()), None, false)).unwrap();
    let planned = pending.results[0].report.outcome.as_ref().unwrap();
    assert!(
        !planned.changes_anything()
            && text::warning(&planned.warnings[0], 9).starts_with("2 chunks have more than the limit of")
    );

    let wanted = Wanted::id("hopper", Thing::Block).unwrap();
    let (mut finder, mut input) = (Finder::new(&wanted, None, 0), Input::new(TERRAIN, host.files()[TERRAIN].clone()));
    input.limits.tree_tags = 20;
    finder.search_region(input).unwrap();
    assert_eq!((finder.total, Vec::from_iter(finder.skips.0)), (0, vec![(SkipReason::TooManyTags, 2)]));
}
