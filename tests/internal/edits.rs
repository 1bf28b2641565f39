use super::data::{random_payload, tree};
use super::open;
use super::support::java::*;
use crate::change::ops::edit::{Revision, propose, replacement, revised};
use crate::model::Slot;
use crate::nbt::edit::{self, Edit};
use crate::nbt::{Dialect, Node, Tree};
use crate::{Codec, Input, Plan, Region};

pub(super) fn save<'a>(region: &'a Region, slot: Slot, revision: Revision) -> Plan<'a> {
    Plan::new(propose(region, slot, &revision, 1_800_000_000_000, Default::default()).unwrap(), &[region], &[]).unwrap()
}

fn edited(tree: &Tree, node: Node, element: Option<usize>, edit: &Edit) -> Result<Vec<u8>, String> {
    let mut bytes = tree.bytes().to_vec();
    edit::apply(&mut bytes, &edit.patches(node, element)?).map(|()| bytes)
}

#[test]
fn each_edit_gives_exactly_the_tree_that_it_describes() {
    let before = tree("{a: 1b, l: [1, 2], e: [], r: [I; 5, 6]}");
    let at = |name| before.root().unwrap().get(name).unwrap();
    let (set, add) = (
        |text: &str| Edit::Set { text: text.into() },
        |name: &str, snbt: &str| Edit::Add { name: name.into(), snbt: snbt.into() },
    );
    let cases = [
        (at("a"), None, set(" \u{2212}5b "), Ok("{a: -5b, l: [1, 2], e: [], r: [I; 5, 6]}")),
        (at("a"), None, Edit::Rename { name: "é".into() }, Ok("{'é': 1b, l: [1, 2], e: [], r: [I; 5, 6]}")),
        (at("a"), None, Edit::Replace { snbt: "{x: y}".into() }, Ok("{a: {x: 'y'}, l: [1, 2], e: [], r: [I; 5, 6]}")),
        (at("l").children().next().unwrap(), None, Edit::Delete, Ok("{a: 1b, l: [2], e: [], r: [I; 5, 6]}")),
        (at("e"), None, add("", "2s"), Ok("{a: 1b, l: [1, 2], e: [2s], r: [I; 5, 6]}")),
        (at("r"), Some(1), set("7"), Ok("{a: 1b, l: [1, 2], e: [], r: [I; 5, 7]}")),
        (at("r"), Some(0), Edit::Delete, Ok("{a: 1b, l: [1, 2], e: [], r: [I; 6]}")),
        (before.root().unwrap(), None, add("z", "[]"), Ok("{a: 1b, l: [1, 2], e: [], r: [I; 5, 6], z: []}")),
        (at("a"), None, set("128"), Err("128 does not fit a byte, which holds -128 to 127.")),
        (at("a"), None, set("1.5"), Err("\"1.5\" is not a whole number, which a byte must be.")),
        (at("a"), None, Edit::Rename { name: "l".into() }, Err("There is a tag named \"l\" here already.")),
        (at("l"), None, add("", "1b"), Err("This list holds the type int, and the value has the type byte.")),
        (before.root().unwrap(), None, Edit::Delete, Err("The root cannot be deleted.")),
    ];
    for (node, element, edit, expected) in cases {
        assert_eq!(
            edited(&before, node, element, &edit),
            expected.map(|text| tree(text).bytes().to_vec()).map_err(String::from),
            "{edit:?}"
        );
    }
}

#[test]
fn deleting_any_tag_changes_only_its_own_bytes_and_its_lists_count() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let before =
            Tree::parse([tag(10, "named", &random_payload(&mut random, 10, 0)), vec![9, 9]].concat(), Dialect::Java);
        for node in (1..).map_while(|id| before.node(id)) {
            let (after, mut expected) = (edited(&before, node, None, &Edit::Delete).unwrap(), before.bytes().to_vec());
            expected.drain(node.range());
            if node.name().is_none() {
                expected[node.parent().unwrap().payload().start + 4] -= 1;
            }
            assert_eq!((&after, Tree::parse(after.clone(), Dialect::Java).fault), (&expected, None));
        }
    }
}

#[test]
fn saving_leaves_every_other_byte_of_the_file_alone() {
    let file = Mca::with_chunks(4).set(3 * 4096 + 7, &[0xff; 9]).entry(9, 6, 1);
    let (region, new) = (file.open(), chunk(0, 0, 5, 20));
    let first = reopen(&save(&region, Slot::from_key(2), Revision::Remove).apply().unwrap());
    let output = save(&first, Slot::from_key(0), Revision::Replace(new.clone())).apply().unwrap();
    let differing: Vec<_> =
        (0..file.0.len()).filter(|&at| file.0[at] != output.files[0].bytes[at]).map(|at| at / 4).collect();
    let is_expected = |word: &usize| [0, 2, 1024, 1026].contains(word) || [2, 4].contains(&(word / 1024));
    assert!(differing.iter().all(is_expected), "{differing:?}");
    assert_eq!(chunks(&reopen(&output)).into_iter().collect::<Vec<_>>(), [(0, new), (3, chunk(3, 0, 5, 300))]);
}

#[test]
fn a_standalone_file_keeps_its_compression() {
    let (old, new) = (tree("{a: 1}"), tree("{a: 2}"));
    let region = open("raids.dat", &Codec::Gzip.encode(old.bytes()));
    let output = save(&region, Slot::from_key(0), Revision::Patch(vec![(10..11, vec![2])])).apply().unwrap();
    assert_eq!(
        (output.files[0].path.as_str(), &output.files[0].bytes),
        ("raids.dat", &Codec::Gzip.encode(new.bytes()))
    );
}

#[test]
fn a_replacement_may_be_nbt_or_snbt_and_takes_the_slots_position() {
    let region = Mca::with_chunks(2).open();
    let replace = |bytes: Vec<u8>| {
        let slot = Slot::from_key(1);
        let revision = Revision::Replace(replacement::read(&region, slot, Input::new("chunk", bytes))?);
        revised(&region, slot, &revision).map(|chunk| chunk.unwrap().plain)
    };
    let wide: Vec<u8> = "\u{feff}{xPos: 7, zPos: 7}\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [zlib(tree("{xPos: 7, zPos: 7}").bytes()), b"\n{xPos: 7, zPos: 7}".to_vec(), wide] {
        assert_eq!(replace(file).unwrap(), tree("{xPos: 1, zPos: 0}").bytes());
    }
    assert!(replace(entities(1, 0)).unwrap_err().to_string().contains("entity data"));
    assert!(replace(b"{Data: {}}".to_vec()).unwrap_err().to_string().contains("not a chunk"));
}

#[test]
fn an_edit_that_takes_away_a_chunks_position_is_announced() {
    let region = Mca::with_chunks(2).open();
    let losses =
        |snbt: &str| save(&region, Slot::from_key(1), Revision::Replace(tree(snbt).bytes().to_vec())).losses().concat();
    let says_it = |losses: String| losses.contains("no longer says where it lies");
    assert_eq!([losses("{xPos: 1, zPos: 0}"), losses("{zPos: 0}")].map(says_it), [false, true]);
}

#[test]
fn an_edit_that_takes_blocks_or_entities_from_a_chunk_says_how_many() {
    let old = tree(
        "{xPos: 0, zPos: 0, note: 1, sections: [{Y: 0b, block_states: {palette: [{Name: stone}]}}],
          block_entities: [{id: chest}, {id: sign}], entities: [{id: cow}]}",
    );
    let region = Mca::new().add(0, old.bytes()).open();
    let losses_without = |name| {
        let patches = Edit::Delete.patches(old.root().unwrap().get(name).unwrap(), None).unwrap();
        save(&region, Slot::from_key(0), Revision::Patch(patches)).losses().concat()
    };
    assert_eq!(losses_without("sections"), "Gone afterwards: 4,096 blocks of stone.");
    assert_eq!(losses_without("block_entities"), "Gone afterwards: 1 chest and 1 sign.");
    assert_eq!(losses_without("entities"), "Gone afterwards: 1 cow.");
    assert_eq!(losses_without("note"), "Deleted: note.");
}

#[test]
fn a_file_with_a_destroyed_header_is_not_edited() {
    assert!(
        propose(&Sf::with_chunks(2).flip(3).open(), Slot::from_key(0), &Revision::Remove, 0, Default::default())
            .is_err()
    );
}

#[test]
fn every_format_takes_an_edit_and_a_removal() {
    use super::support::{corpus, samples};
    for (path, bytes) in samples::regions().into_iter().skip(2) {
        let region = Region::open(Input::new(path, bytes).whole_folder()).unwrap();
        let (record, mut expected) = (&region.layout.records[0], corpus::decoded(&region));
        let (slot, tree) = (record.slot().unwrap(), region.tree(record).unwrap());
        let result = |revision| corpus::decoded(&corpus::reopen(&save(&region, slot, revision).apply().unwrap())[0]);
        let set = Edit::Set { text: "123".into() };
        let is_free = |node: &Node| {
            ["last update", "LastUpdate", "sdf"]
                .iter()
                .any(|&name| node.name().is_some_and(|own| own.bytes == name.as_bytes()))
        };
        let node = (1..).map_while(|id| tree.node(id)).find(is_free).expect(path);
        let first = expected.first_entry().unwrap().into_mut();
        let changed = edited(&tree, node, None, &set).unwrap();
        assert_ne!(std::mem::replace(first, changed.clone()), changed, "{path}");
        assert_eq!(result(Revision::Patch(set.patches(node, None).unwrap())), expected, "{path}");
        expected.pop_first();
        assert_eq!(result(Revision::Remove), expected, "{path}");
    }
}

#[test]
fn a_chunk_too_large_for_a_console_region_is_refused() {
    let region = Region::open(Input::new("r.0.0.mcr", super::support::console::small_region(true))).unwrap();
    let slot = region.layout.records[0].slot().unwrap();
    let huge = compound(
        "",
        &[compound(
            "Level",
            &[
                tag(3, "xPos", &[0; 4]),
                tag(3, "zPos", &[0; 4]),
                tag(7, "Blocks", &[&1_200_000_u32.to_be_bytes()[..], &noise(1, 1_200_000)].concat()),
            ],
        )],
    );
    let plan = propose(&region, slot, &Revision::Replace(huge), 0, Default::default())
        .map_err(crate::Error::from)
        .and_then(|proposal| Plan::new(proposal, &[&region], &[])?.apply());
    assert!(plan.err().unwrap().to_string().contains("255 sectors"));
}
