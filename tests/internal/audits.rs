//! The audit is handed results that lack one thing, and must refuse each.

use super::host::Host;
use super::open;
use super::spelled_worlds::*;
use crate::Input;
use crate::change::audit::state::JobState;
use crate::change::audit::{self, Audit, Intent, Meant};
use crate::change::ops::Operation;
use crate::change::ops::edit::{EditRecord, Revision, replacement};
use crate::game::Chunk;
use crate::game::tally::Tally;
use crate::game::terrain::block::Numbering;
use crate::model::refusal::Unmeant;
use crate::model::{Refusal, Slot};
use crate::nbt::edit::Edit;
use crate::nbt::{Dialect, Notation, Tree};
use crate::text;

/// A zombie is to go. It rides a horse.
fn before() -> String {
    let zombie = mob(1, "minecraft:zombie", [1.0, 1.0], "");
    let horse = mob(2, "minecraft:horse", [1.0, 1.0], &format!(",Passengers:[{zombie}]"));
    let section = format!(
        r#"{{Y:0b,block_states:{{palette:[{{Name:stone}},{{Name:chest}},{{Name:air}}],data:[L;1L{}]}}}}"#,
        ",0L".repeat(255)
    );
    let chest = "{id:chest,x:0,y:0,z:0,Items:[{id:diamond,Count:3b}]}";
    format!("{{DataVersion:{VERSION},xPos:0,zPos:0,sections:[{section}],block_entities:[{chest}],entities:[{horse}]}}")
}

fn as_meant() -> String {
    before().replace(&mob(1, "minecraft:zombie", [1.0, 1.0], ""), "")
}

fn audit_of(after: Option<&str>, files: [&[(&str, &str)]; 2]) -> Result<Audit, Unmeant> {
    let (tree, numbering) = (Tree::parse(plain(&before()), Dialect::Java), Numbering::default());
    let (mut zombie, mut intent) = (Tally::default(), Intent::default());
    zombie.add_entity(Chunk::of(&tree).unwrap().entities()[1], &numbering);
    intent.chunks.insert(Slot::from_key(0), Meant::Loses(zombie));
    intent.files.insert("player.dat".into(), Meant::Loses(Tally::default()));

    let regions = [Some(before().as_str()), after].map(|text| {
        let chunks = Vec::from_iter(text.map(|text| ([0, 0], plain(text))).into_iter().chain([terrain([1, 0])]));
        open("region/r.0.0.mca", &region(&chunks))
    });
    let documents =
        files.map(|files| Vec::from_iter(files.iter().map(|&(path, text)| Input::new(path, document(text)))));
    let [old, new] = [0, 1].map(|side| {
        let mut state = JobState::default();
        state.add_region(&regions[side], None);
        state.add_documents(&documents[side]);
        state
    });
    audit::compare(&old, &new, &intent, &numbering).map_err(|refusal| match refusal {
        Refusal::FailedAudit { difference, .. } => difference,
        other => panic!("{other}"),
    })
}

fn lacks(id: &str) -> Result<Audit, Unmeant> {
    Err(Unmeant::Thing { id: id.into() })
}

#[test]
fn the_result_that_was_meant_passes_and_its_loss_is_told() {
    let audit = audit_of(Some(&as_meant()), [&[]; 2]).unwrap();
    assert_eq!(Vec::from_iter(audit.losses().iter().map(text::loss)), ["Gone afterwards: 1 zombie."]);
    assert_eq!((audit.added, audit.removed, audit.changed), (0, 0, 1));
}

#[test]
fn one_entity_block_block_entity_or_item_too_few_is_refused() {
    let spoiled = |from: &str, to: &str| {
        assert!(as_meant().contains(from), "{from}");
        audit_of(Some(&as_meant().replace(from, to)), [&[]; 2])
    };
    assert_eq!(spoiled(&mob(2, "minecraft:horse", [1.0, 1.0], ",Passengers:[]"), ""), lacks("minecraft:horse"));
    assert_eq!(spoiled("[L;1L,0L", "[L;1L,2L"), lacks("stone"));
    assert_eq!(spoiled("{id:chest,x:0", "{id:chest,x:1"), lacks("chest"));
    assert_eq!(spoiled("Count:3b", "Count:2b"), lacks("minecraft:diamond"));
    assert_eq!(audit_of(None, [&[]; 2]), Err(Unmeant::Removed));
}

#[test]
fn a_thing_that_should_be_gone_and_is_not_is_refused() {
    assert_eq!(audit_of(Some(&before()), [&[]; 2]), lacks("minecraft:zombie"));
}

#[test]
fn one_file_or_one_of_a_players_items_too_few_is_refused() {
    let with = |old: &[(&str, &str)], new: &[(&str, &str)]| audit_of(Some(&as_meant()), [old, new]).map(drop);
    let map = [("map_0.dat", "{a:1}")];
    assert_eq!(
        [with(&map, &map), with(&map, &[]), with(&[], &map)],
        [Ok(()), Err(Unmeant::Removed), Err(Unmeant::Added)]
    );
    assert_eq!(with(&map, &[("map_0.dat", "{a:2}")]), Err(Unmeant::Changed));
    let [rich, poor] = ["{Pos:[0d,0d,0d],EnderItems:[{id:elytra,Count:1b}]}", "{Pos:[0d,0d,0d],EnderItems:[]}"];
    assert_eq!(with(&[("player.dat", rich)], &[("player.dat", poor)]), lacks("minecraft:elytra").map(drop));
}

/// The line in the list of changes, or the refusal.
fn edit_level(revision: impl Fn(&Tree) -> Revision) -> Result<String, Refusal> {
    let mut host = Host::of(&world([]));
    let revision = revision(&host.document("w/level.dat"));
    let pending =
        host.prepare(Operation::Edit(EditRecord { file: host.file("w/level.dat"), key: 0, revision })).unwrap();
    pending.results[0].report.outcome.as_ref().map_err(Clone::clone)?;
    host.commit(pending).unwrap();
    Ok(text::summary::label(host.summary()))
}

#[test]
fn an_edit_of_level_dat_is_named_and_one_that_ruins_it_is_refused() {
    let edit = |path: &str, edit: Edit| edit_level(|tree| Revision::Patch(edit.patches(at(tree, path), None).unwrap()));
    assert_eq!(edit("Data.SpawnY", Edit::Set { text: "80".into() }).unwrap(), "Set SpawnY to 80 in level.dat");
    assert_eq!(edit("Data.WorldGenSettings", Edit::Delete), Err(Refusal::NoGenerator));
    assert_eq!(edit("Data", Edit::Delete), Err(Refusal::NotALevel));
    assert_eq!(edit_level(|_| Revision::Replace(terrain([0, 0]).1)), Err(Refusal::NotALevel));

    let region = open("level.dat", &level(1));
    let json = Notation::Json.write(super::first_tree(&region).root().unwrap());
    assert_eq!(
        replacement::read(&region, Slot::from_key(0), Input::new("level.json", json)),
        Err(Refusal::ReplacementIsJson)
    );
}
