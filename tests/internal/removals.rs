//! Removing entities, blocks and tags, by their id or from a crash report.

use super::host::{Host, sweep};
use super::spelled;
use super::spelled_worlds::*;
use super::support::worlds::Kind;
use crate::change::ops::remove::{Picked, RemovalScope};
use crate::change::workspace::reading;
use crate::game::removal::RemovalTarget;
use crate::game::terrain::Terrain;
use crate::model::area::Shape;
use crate::world::logs;
use crate::world::logs::culprits::{self, CulpritResult};

fn farm() -> Host {
    let rider = format!(",Passengers:[{}]", mob(7, "minecraft:pig", [5.0, 1.0], ""));
    let near = [
        mob(1, "minecraft:cow", [1.0, 1.0], ""),
        mob(2, "minecraft:cow", [2.0, 1.0], ",CustomName:Bess"),
        mob(3, "minecraft:cow", [3.0, 1.0], ",Leash:{X:1}"),
        mob(4, "mod:golem", [4.0, 1.0], ""),
        mob(5, "minecraft:cow", [15.0, 1.0], &rider),
    ];
    let herds = [herd([0, 0], &near), herd([1, 0], &[mob(6, "minecraft:cow", [30.0, 1.0], "")])];
    Host::of(&world([("entities/r.0.0.mca", region(&herds))]))
}

fn first_blocks(host: &Host, x: i32) -> [String; 3] {
    let tree = host.chunk([x, 0], Kind::Terrain);
    let terrain = Terrain::in_tree(&tree).unwrap();
    [[0, 0, 0], [1, 0, 0], [15, 15, 15]].map(|place| terrain.block_at(place, false).unwrap().stored_id())
}

fn crash(section: &str, details: &str) -> String {
    format!(
        "---- Minecraft Crash Report ----\nDescription: Ticking\n\n-- {section} being ticked --\nDetails:\n{details}\n"
    )
}

fn entity_crash(id: &str, x: f64) -> String {
    crash("Entity", &format!("\tEntity Type: {id} (a.B)\n\tEntity's Exact location: {x:.2}, 64.00, 1.00"))
}

fn found(host: &mut Host, report: &str) -> CulpritResult {
    let leads = logs::read(report.as_bytes()).unwrap();
    host.read(|workspace| reading::for_leads(workspace, &leads));
    culprits::find(host.workspace().files(), &host.workspace().knowledge, &leads[0])
}

fn remove_blamed(host: &mut Host, reports: &[String]) {
    let pick = |report: &String| match found(host, report) {
        CulpritResult::One { file, target, culprit } => {
            Picked { file, key: culprit.key, target, spares_protected: false }
        }
        _ => panic!("{report}"),
    };
    let removal = RemovalScope::Picked(reports.iter().map(pick).collect());
    host.apply(removal.into());
}

#[test]
fn named_and_leashed_mobs_and_riders_stay_unless_asked() {
    let mut host = farm();
    host.apply(sweep(RemovalTarget::Entity("Cow".into()), None, false));
    assert_eq!(host.mobs(), [2, 3, 4, 7]);
    host.apply(sweep(RemovalTarget::Entity("minecraft:cow".into()), None, true));
    assert_eq!(host.mobs(), [4, 7]);
    assert!(host.codes().is_empty());
}

#[test]
fn an_area_is_exact_and_other_chunks_keep_their_bytes() {
    let mut host = farm();
    let before = host.land();
    host.apply(sweep(RemovalTarget::Entity("cow".into()), Some(Shape::Box { from: [0, 0], to: [14, 14] }), false));
    assert_eq!(host.mobs(), [2, 3, 4, 5, 6, 7]);
    assert_eq!(host.land().without(&[[0, 0]]), before.without(&[[0, 0]]));
}

#[test]
fn a_mod_loses_its_blocks_and_entities_and_the_game_rebuilds_the_light() {
    let mut host = farm();
    host.apply(sweep(RemovalTarget::Mod("mod".into()), None, false));
    assert_eq!(host.mobs(), [1, 2, 3, 5, 6, 7]);
    assert_eq!(first_blocks(&host, 1), ["minecraft:hopper", "minecraft:air", "minecraft:stone"]);
    let chunk = host.chunk([1, 0], Kind::Terrain);
    assert_eq!(
        (chunk.root().unwrap().get("isLightOn").is_none(), spelled(at(&chunk, "Heightmaps"))),
        (true, "{}".into())
    );
    assert!(!spelled(chunk.root().unwrap()).contains("mod:") && host.codes().is_empty());
    assert!(host.prepare(sweep(RemovalTarget::Mod("minecraft".into()), None, false)).is_err());
}

#[test]
fn a_block_and_its_block_entity_go_together() {
    let hopper = crash(
        "Block entity",
        "\tName: minecraft:hopper // a.B\n\tBlock location: World: (16,0,0), Section: (at 0,0,0)",
    );
    let mut host = farm();
    remove_blamed(&mut host, &[hopper]);
    assert_eq!([0, 1].map(|x| first_blocks(&host, x)[0].clone()), ["minecraft:hopper", "minecraft:air"]);
    host.apply(sweep(RemovalTarget::Block("hopper".into()), None, false));
    assert_eq!(first_blocks(&host, 0), ["minecraft:air", "mod:ore", "minecraft:stone"]);
    assert!([0, 1].iter().all(|&x| at(&host.chunk([x, 0], Kind::Terrain), "block_entities").child_count() == 0));
}

#[test]
fn each_culprit_is_the_nearest_of_its_kind_even_across_a_chunks_border() {
    let mut host = farm();
    remove_blamed(&mut host, &[entity_crash("minecraft:cow", 16.5), entity_crash("mod:golem", 1.0)]);
    assert_eq!(host.mobs(), [1, 2, 3, 6, 7]);
    for crash in [entity_crash("minecraft:cow", 16.5), entity_crash("mod:golem", 1.0)] {
        assert!(matches!(found(&mut host, &crash), CulpritResult::Removed));
    }
}

#[test]
fn a_culprit_that_two_dimensions_have_is_not_guessed() {
    let cows = region(&[herd([0, 0], &[mob(1, "minecraft:cow", [1.0, 1.0], "")])]);
    let mut host = Host::of(&world([("entities/r.0.0.mca", cows.clone()), ("DIM-1/entities/r.0.0.mca", cows)]));
    let report = entity_crash("minecraft:cow", 1.0);
    assert!(matches!(found(&mut host, &report), CulpritResult::Several));
    remove_blamed(
        &mut host,
        &[format!("{report}\n-- Affected level --\nDetails:\n\tLevel dimension: minecraft:the_nether\n")],
    );
    assert_eq!(host.mobs(), [1]);
}

#[test]
fn hits_take_what_holds_them_and_tags_only_themselves() {
    let tree = farm().chunk([0, 0], Kind::Entities);
    let healths = Vec::from_iter(at(&tree, "Entities").children().take(2).map(|mob| mob.get("Health").unwrap().id));
    for (target, left) in [(RemovalTarget::Hits(healths.clone()), 3), (RemovalTarget::Tags(healths), 5)] {
        let mut host = farm();
        let file = host.workspace().files().files.iter().find(|file| file.path.contains("entities")).unwrap().id;
        let key = crate::model::Slot { layer: crate::Layer::ENTITY, index: 0 }.key();
        host.apply(RemovalScope::Picked(vec![Picked { file, key, target, spares_protected: false }]).into());
        let chunk = host.chunk([0, 0], Kind::Entities);
        let mobs = at(&chunk, "Entities");
        assert_eq!((mobs.child_count(), mobs.children().filter(|mob| mob.get("Health").is_some()).count()), (left, 3));
    }
}
