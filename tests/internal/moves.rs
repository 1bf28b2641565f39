//! Chunks that are moved, rolled back or deleted.

use super::data::tree;
use super::edits::save;
use super::support::java::*;
use crate::change::notices::steps::{Choice, StepKind};
use crate::change::ops::edit::Revision;
use crate::change::ops::repair::{self, RepairSettings};
use crate::game::relocate::{Unmoved, relocate};
use crate::model::{Position, Slot};
use crate::{Input, Output, Plan, Region};

fn bytes(snbt: &str) -> Vec<u8> {
    tree(snbt).bytes().to_vec()
}

fn repair_with<'a>(region: &'a Region, backups: &[&'a Region], step: StepKind) -> Plan<'a> {
    let settings = RepairSettings { choices: &[Choice::tick(step)], ..RepairSettings::default() };
    Plan::new(repair::propose(region, backups, settings, &mut |_, _| {}).unwrap(), &[region], backups).unwrap()
}

#[test]
fn everything_that_has_a_position_moves_with_its_chunk() {
    let cases = [
        (
            "{xPos: 1, zPos: 2, block_entities: [{x: 17, y: 5, z: 47}], block_ticks: [{x: 16, z: 32}], fluid_ticks: [{x: 31, z: 33}]}",
            "{xPos: -1, zPos: 0, block_entities: [{x: -15, y: 5, z: 15}], block_ticks: [{x: -16, z: 0}], fluid_ticks: [{x: -1, z: 1}]}",
        ),
        (
            "{Level: {xPos: 1, zPos: 2, TileEntities: [{x: 17, z: 47}], TileTicks: [{x: 16, z: 32}], Entities: [{Pos: [16.5d, 9d, 32.25d], TileX: 16, TileZ: 32, Leash: {X: 15, Y: 9, Z: 32}}]}}",
            "{Level: {xPos: -1, zPos: 0, TileEntities: [{x: -15, z: 15}], TileTicks: [{x: -16, z: 0}], Entities: [{Pos: [-15.5d, 9d, 0.25d], TileX: -16, TileZ: 0, Leash: {X: -17, Y: 9, Z: 0}}]}}",
        ),
        (
            "{Position: [I; 1, 2], Entities: [{Pos: [20d, 9d, 40d], Passengers: [{Pos: [20d, 10d, 40d], Brain: {memories: {home: {value: {pos: [I; 21, 9, 41]}}}}}]}]}",
            "{Position: [I; -1, 0], Entities: [{Pos: [-12d, 9d, 8d], Passengers: [{Pos: [-12d, 10d, 8d], Brain: {memories: {home: {value: {pos: [I; -11, 9, 9]}}}}}]}]}",
        ),
        (
            "{Sections: {'4': {Records: [{pos: [I; 17, 64, 47]}]}}}",
            "{Sections: {'4': {Records: [{pos: [I; -15, 64, 15]}]}}}",
        ),
        // Only the tags were wrong, so the chest is where it should be.
        ("{xPos: 0, zPos: 0, block_entities: [{x: -3, z: 4}]}", "{xPos: -1, zPos: 0, block_entities: [{x: -3, z: 4}]}"),
    ];
    for (before, after) in cases {
        let moved = relocate(&bytes(before), Position { x: -1, z: 0 });
        assert_eq!((moved.plain, moved.unmoved.len()), (bytes(after), 0), "{before}");
    }
}

#[test]
fn what_cannot_be_moved_is_named() {
    let snbt = "{xPos: 9, zPos: 9, structures: {References: {village: [L; 7L]}}, block_entities: [{id: 'pipes:pump', x: 144, z: 144}, {x: 145, z: 145, ExitPortal: {}}]}";
    let unmoved = relocate(&bytes(snbt), Position { x: 0, z: 0 }).unmoved;
    assert_eq!(Vec::from_iter(unmoved), [Unmoved::Structures, Unmoved::GatewayExits, Unmoved::Mod("pipes".into())]);
    let region = Mca::with_chunks(1).open();
    let plan = save(&region, Slot::from_key(0), Revision::Replace(bytes(snbt)));
    assert_eq!(plan.warnings()[0], "Structures cannot be moved, and keep their old coordinates, in chunk (0, 0).");
}

#[test]
fn a_renamed_file_is_healthy_after_either_way_out() {
    for (folder, plain, moved) in [
        (
            "region",
            bytes("{xPos: 1, zPos: 0, block_entities: [{x: 17, z: 2}]}"),
            bytes("{xPos: 33, zPos: 0, block_entities: [{x: 529, z: 2}]}"),
        ),
        ("poi", poi(1, 0), poi(33, 0)),
    ] {
        let region = Region::open(Input::new(format!("{folder}/r.1.0.mca"), Mca::new().add(1, &plain).0)).unwrap();
        for (step, name, expected) in [(StepKind::Rename, "r.0.0.mca", &plain), (StepKind::Retag, "r.1.0.mca", &moved)]
        {
            let output = repair_with(&region, &[], step).apply().unwrap();
            assert!(reopen(&output).is_healthy() && output.files[0].path.ends_with(name));
            assert_eq!(&chunks(&reopen(&output))[&1], expected);
        }
    }
}

/// What a server finds when it rebuilds the header, as a repair does when the header is gone.
fn after_a_rebuild(mut output: Output) -> Option<Vec<u8>> {
    let header = if output.files[0].path.ends_with(".sf") { 9 * 512 } else { 8192 };
    output.files[0].bytes[..header].fill(0);
    let headless = reopen(&output);
    chunks(&reopen(&repair_with(&headless, &[], StepKind::PutBack).apply().unwrap())).remove(&0)
}

#[test]
fn a_rebuild_of_the_header_does_not_undo_a_rollback_or_a_deletion() {
    let version = |tick| chunk(0, 0, tick, 300);
    let anvil = [7, 1, 9].into_iter().fold(Mca::with_chunks(2), |file, tick| file.add(0, &version(tick)));
    let sector_file =
        [7, 1, 9].into_iter().fold(Sf::with_chunks(2), |file, tick| file.add(0, 2000 + tick, &version(tick)));
    let loose = anvil.input().side_file("c.0.0.mcc", zlib(&version(8)));
    let backup = Mca::new().add(0, &version(3)).open();
    for region in [anvil.open(), sector_file.open(), Region::open(loose).unwrap()] {
        let by_edit = |revision| save(&region, Slot::from_key(0), revision).apply().unwrap();
        assert_eq!(after_a_rebuild(by_edit(Revision::Remove)), None);
        assert_eq!(after_a_rebuild(by_edit(Revision::Replace(version(3)))), Some(version(3)));
        let restored = repair_with(&region, &[&backup], StepKind::Restore).apply().unwrap();
        assert_eq!(restored.remove.len(), region.input.side_files.len());
        assert_eq!(after_a_rebuild(restored), Some(version(3)));
    }
}

#[test]
fn the_sound_copy_that_is_offered_instead_of_a_doubtful_one_can_be_ticked() {
    let mut stream = zlib(&chunk(0, 0, 9, 300));
    *stream.last_mut().unwrap() ^= 0x77;
    let region = Mca::new().add(0, &chunk(0, 0, 2, 300)).add_stream(0, 2, &stream).open();
    let plan = repair_with(&region, &[], StepKind::Instead);
    assert_eq!(plan.steps(), ["Use the newest intact copy of 1 chunk instead"]);
    assert_eq!(after_a_rebuild(plan.apply().unwrap()), Some(chunk(0, 0, 2, 300)));
}
