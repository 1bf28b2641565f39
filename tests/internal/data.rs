use super::support::corpus::{find, open};
use super::support::java::{compound, ints, tag};
use crate::analysis::search::search_tree;
use crate::game::meaning;
use crate::nbt::diff::differences;
use crate::nbt::trail::follow;
use crate::nbt::{Dialect, Query, Tag, Tree, export, mutf8, snbt};

pub fn tree(text: &str) -> Tree {
    let (tag, payload) = snbt::parse(text).unwrap();
    Tree::parse([vec![tag as u8, 0, 0], payload].concat(), Dialect::Java)
}

/// Allows only the differences that the manual names for these trees: the root's name, and an
/// empty list's element type.
fn assert_survives_snbt(tree: &Tree) {
    let root = tree.root().unwrap();
    let mut expected = tree.bytes().to_vec();
    follow(root, |_, trail| {
        let (node, _) = trail[trail.len() - 1];
        if node.tag() == Tag::List && node.child_count() == 0 {
            expected[node.payload().start] = 0;
        }
    });
    let text = export::snbt(root);
    assert!(
        snbt::parse(&text) == Ok((root.tag(), expected[root.payload()].to_vec())),
        "{}",
        &text[..text.len().min(2000)]
    );
}

fn random_text(random: &mut fastrand::Rng) -> Vec<u8> {
    let units = [0, 9, 10, 32, 34, 39, 92, 0x31, 0x42, 0x62, 0x3b, 0xa7, 0x2028, 0xd83d, 0xde00, 0xfeff];
    let bytes = mutf8::encode_units((0..random.usize(..4)).map(|_| units[random.usize(..units.len())]));
    [(bytes.len() as u16).to_be_bytes().to_vec(), bytes].concat()
}

pub fn random_payload(random: &mut fastrand::Rng, id: u8, depth: usize) -> Vec<u8> {
    let count = if depth > 4 { 0 } else { random.usize(..5) };
    let any = |random: &mut fastrand::Rng| [random.u8(1..13), 9, 10][random.usize(..3)];
    let repeat = |random: &mut fastrand::Rng, id| {
        (count as u32)
            .to_be_bytes()
            .into_iter()
            .chain((0..count).flat_map(|_| random_payload(random, id, depth + 1)))
            .collect::<Vec<_>>()
    };
    match id {
        5 => Some(f32::from_bits(random.u32(..)))
            .filter(|value| !value.is_nan())
            .unwrap_or(f32::NAN)
            .to_be_bytes()
            .into(),
        6 => [f64::from_bits(random.u64(..) & !(1 << 52)), -0.0, f64::NEG_INFINITY, 1e21][random.usize(..4)]
            .to_be_bytes()
            .into(),
        1..=4 => (0..1 << (id - 1)).map(|_| random.u8(..)).collect(),
        7 | 11 | 12 => repeat(random, [1, 3, 4][usize::from(id.saturating_sub(10))]),
        8 => random_text(random),
        9 => {
            let element = any(random);
            [vec![element], repeat(random, element)].concat()
        }
        _ => {
            let names: std::collections::BTreeSet<_> = (0..count).map(|_| random_text(random)).collect();
            let children = names.into_iter().flat_map(|name| {
                let id = any(random);
                [vec![id], name, random_payload(random, id, depth + 1)].concat()
            });
            children.chain([0]).collect()
        }
    }
}

#[test]
fn random_trees_survive_snbt_and_give_valid_json() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let tree = Tree::parse(tag(10, "", &random_payload(&mut random, 10, 0)), Dialect::Java);
        assert_eq!(tree.fault, None);
        assert_survives_snbt(&tree);
        serde_json::from_str::<serde::de::IgnoredAny>(&export::json(tree.root().unwrap())).unwrap();
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_real_java_chunk_survives_snbt() {
    let files = find("anvil", &[".mca", ".mcr", ".linear"])
        .into_iter()
        .chain(find("sectorfile", &[".sf"]))
        .chain(find("damaged", &[".mca"]));
    for region in files.map(|path| open(&path)) {
        let readable = region.layout.records.iter().filter(|record| record.state.loads());
        readable.for_each(|record| assert_survives_snbt(&region.tree(record).unwrap()));
    }
}

#[test]
fn snbt_and_json_are_spelled_as_documented() {
    let tree = tree(r#"{a: 1b, "b c": [1.5f, 2f], m: [1, 'x"', {k: true}], l: [L; 9007199254740993], e: []}"#);
    let snbt = "{\n  a: 1b,\n  \"b c\": [1.5f, 2.0f],\n  m: [\n    1,\n    \"x\\\"\",\n    {\n      k: 1b\n    }\n  ],\n  l: [L; 9007199254740993L],\n  e: []\n}";
    assert_eq!(export::snbt(tree.root().unwrap()), snbt);
    assert_eq!(
        export::json(tree.root().unwrap().get("l").unwrap()),
        r#"{"name":"l","type":"long[]","value":["9007199254740993"]}"#
    );
    assert_eq!(meaning::of(tree.root().unwrap().get("m").unwrap().children().next().unwrap()).unwrap(), "int 1");
}

#[test]
fn bad_snbt_is_refused_with_its_reason_and_place() {
    let cases = [
        ("{a: 300b}", "Line 1, column 5: 300 does not fit a byte, which holds -128 to 127."),
        ("{a: 1,\r\n a: 2}", "Line 2, column 2: This name is already used in the same compound."),
        ("[1 2]", "Line 1, column 4: A comma or ] is expected, but there is '2'."),
        ("{a: \"x}", "Line 1, column 5: This string is never closed."),
        ("[I; 1L]", "Line 1, column 5: \"1L\" is not a whole number, which an int must be."),
        ("1e99f", "Line 1, column 1: 1e99 is too large for a float."),
        (
            "{a: \u{201c}x\u{201d}}",
            "Line 1, column 5: A value is expected, but there is a curly quotation mark. Use a straight one.",
        ),
        ("{} x", "Line 1, column 4: Nothing more is expected, but there is 'x'."),
    ];
    for (text, reason) in cases {
        assert_eq!(snbt::parse(text), Err(reason.to_owned()));
    }
    assert!(snbt::parse(&"[".repeat(100_000)).unwrap_err().contains("limit of 4096"));
}

#[test]
fn a_search_takes_text_a_regular_expression_or_a_path() {
    let tree = tree(
        r#"{Level: {block_entities: [{id: "minecraft:chest", Items: [{id: "mod:Spawner_Egg", count: 64}]}, {id: "minecraft:spawner"}]}, pos: [I; 1, 70], seed: 9007199254740993L}"#,
    );
    let hits = |query: &str| {
        let hits = search_tree(&tree, &mut Query::parse(query).unwrap(), 99).first;
        Vec::from_iter(hits.iter().map(|hit| hit.path.replace("Level.block_entities", ""))).join(" ")
    };
    let cases = [
        ("SPAWNER", "[0].Items[0].id [1].id"),
        ("items", "[0].Items"),
        ("64", "[0].Items[0].count"),
        ("/:s.*r$/", "[1].id"),
        ("block_entities[].id = minecraft:spawner", "[1].id"),
        ("block_entities[0].id", "[0].id"),
        ("id=chest", "[0].id"),
        ("Level.**.id = \"mod:*\"", "[0].Items[0].id"),
        ("count > 63", "[0].Items[0].count"),
        ("pos[1] = 70", "pos"),
        ("pos[0] = 70", ""),
        ("seed = 9007199254740992", ""),
    ];
    for (query, expected) in cases {
        assert_eq!(hits(query), expected, "{query}");
    }
    assert!(["/(/", " ", "/(a{999}){999}/"].into_iter().all(|query| Query::parse(query).is_err()));
}

#[test]
fn values_are_given_their_meaning() {
    let long = |name, value: i64| tag(4, name, &value.to_be_bytes());
    let tags = [
        tag(3, "DataVersion", &3465_i32.to_be_bytes()),
        long("LastPlayed", 1_700_000_000_000),
        ints("UUID", &[-1, 0x1234, 0, 7]),
        long("InhabitedTime", 72_000 * 3),
        long("DayTime", 5_122_412),
        long("Seed", 1_700_000_000_000),
    ];
    let tree = Tree::parse(compound("", &tags), Dialect::Java);
    let meanings: Vec<_> = tree.root().unwrap().children().filter_map(meaning::of).collect();
    assert_eq!(
        meanings,
        [
            "1.20.1",
            "2023-11-14 22:13:20 UTC",
            "ffffffff-0000-1234-0000-000000000007",
            "3 hours of play time",
            "day 213"
        ]
    );
}

#[test]
fn a_difference_shows_only_what_changed() {
    let old = tree(
        "{same: {a: 1}, n: 1, pos: [1d, 2d], e: [{UUID: [I; 1], hp: 5}, {UUID: [I; 2], hp: 5}, {UUID: [I; 3]}], gone: 1b, order: {a: 1, b: 2}}",
    );
    let new = tree(
        "{n: 1L, same: {a: 1}, pos: [2d, 2d], e: [{UUID: [I; 3]}, {UUID: [I; 2], hp: 4}], added: [B; 1], order: {b: 2, a: 1}}",
    );
    let rows = differences(old.root(), new.root()).into_iter().map(|row| {
        format!("{}{} {}>{}", row.depth, row.name, row.before.unwrap_or_default(), row.after.unwrap_or_default())
    });
    let expected = [
        "0root >",
        "1n int 1>long 1",
        "1pos >",
        "2[0] 1.0>2.0",
        "1e >",
        "2[0] 2 tags>",
        "2[1] >",
        "3hp 5>4",
        "1gone 1>",
        "1added >1 value",
    ];
    assert_eq!(rows.collect::<Vec<_>>(), expected);
}
