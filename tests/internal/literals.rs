use super::data::tree;
use crate::analysis::search::search_tree;
use crate::nbt::edit::{self, Edit};
use crate::nbt::{Query, export, snbt};

const UUID: &str = "fffffffe-0000-1234-0000-00000000000a";

#[test]
fn snbt_takes_the_literals_of_recent_versions() {
    let same = [
        ("[240ub, -16sb, 0xF0uB, 0b11110000b]", "[-16b, -16b, -16b, -16b]"),
        (
            "[0b101, 0xFFFFFFFF, 0Xbad, 0x11b, 0b10_01, 5i, 4294967295ui, -0x1, +7, 0x1e]",
            "[5, -1, 2989, 283, 9, 5, -1, -1, 7, 30]",
        ),
        ("[15sS, 65535Us, 0xFFFFs]", "[15s, -1s, -1s]"),
        ("[0xFFFFFFFFFFFFFFFFL, 18446744073709551615ul]", "[-1L, -1L]"),
        ("[.5, 5., 1_2e0_1, 1.2E+3]", "[0.5d, 5d, 120d, 1200d]"),
        ("[0b, bool(0), bool(5), bool(0.0f), bool( bool(true) )]", "[false, false, true, false, true]"),
        ("[I; 240ub, 2s, 3i, 0xFFFFFFFF,]", "[I; -16, 2, 3, -1]"),
        ("[B; 0b, 0b1, 0xff]", "[B; 0, 1, -1]"),
        (&format!("[uuid('{UUID}'), uuid({UUID})]"), "[[I; -2, 4660, 0, 10], [I; -2, 4660, 0, 10]]"),
        ("[bool, uuid, NaN, inf, Us]", "['bool', 'uuid', 'NaN', 'inf', 'Us']"),
    ];
    for (text, plain) in same {
        assert_eq!(snbt::parse(text), Ok(snbt::parse(plain).unwrap()), "{text}");
    }
    for text in [
        "240sb",
        "256ub",
        "-87ui",
        "82u",
        "30bu",
        "0x1FFFFFFFF",
        "0x-1",
        "1.5ub",
        "[I; 300b]",
        "bool('a')",
        "bool(1",
        "uuid('1-2')",
    ] {
        assert!(snbt::parse(text).is_err(), "{text}");
    }
}

#[test]
fn snbt_that_is_typed_over_a_tag_keeps_its_types() {
    let edited = |old: &str, edit: Edit| {
        let before = tree(&format!("{{a: {old}}}"));
        let mut bytes = before.bytes().to_vec();
        edit::apply(&mut bytes, &edit.patches(before.root().unwrap().get("a").unwrap(), None)?).map(|()| bytes)
    };
    let cases = [
        ("[1d, 2d, 3d]", "[100, 80.5, 200]", Some("[100d, 80.5d, 200d]")),
        (
            "{Health: 2f, Name: a, Age: 1L}",
            "{Age: 5, Health: NaN, Name: 7, New: 1}",
            Some("{Age: 5L, Health: NaNf, Name: '7', New: 1}"),
        ),
        ("[{Count: 1b}]", "[{Count: 2}, {Count: 3}]", Some("[{Count: 2b}, {Count: 3b}]")),
        ("[{v: 1b}, {v: 2}]", "[{v: 2}]", Some("[{v: 2}]")),
        ("[L; 1]", "[2, 3]", Some("[L; 2, 3]")),
        ("1b", "300i", Some("300")),
        ("[1d]", "[1f, 2f]", Some("[1f, 2f]")),
        ("1b", "300", None),
        ("1", "1.5", None),
        ("[1d, 2d]", "[1f, 2]", None),
    ];
    for (old, typed, new) in cases {
        let expected = new.map(|new| tree(&format!("{{a: {new}}}")).bytes().to_vec());
        assert_eq!(edited(old, Edit::Replace { snbt: typed.into() }).ok(), expected, "{typed} over {old}");
    }
    assert_eq!(
        edited("[1f]", Edit::Add { name: String::new(), snbt: "2".into() }).unwrap(),
        tree("{a: [1f, 2f]}").bytes()
    );
    let mixed = "[1b, 2, {x: [3s]}, {x: [4]}, [I; 5], [6]]";
    let unchanged = Edit::Replace { snbt: export::snbt(tree(mixed).root().unwrap()) };
    assert_eq!(edited(mixed, unchanged).unwrap(), tree(&format!("{{a: {mixed}}}")).bytes());
}

#[test]
fn a_search_finds_what_the_tree_shows() {
    let tree = tree(&format!(
        "{{UUID: uuid({UUID}), LoveMost: 0xfffffffe00001234L, LoveLeast: 10L, Pos: [NaNd, 1d], Far: Infinityf, DataVersion: 3465}}"
    ));
    let cases = [
        (UUID, "UUID LoveMost"),
        (&UUID.to_uppercase().replace('-', ""), "UUID LoveMost"),
        ("fffffffe", "UUID LoveMost"),
        ("/-1234-/", "UUID LoveMost"),
        (&format!("uuid = {UUID}"), "UUID"),
        (&UUID.replace('a', "b"), ""),
        ("1234", ""),
        ("NaN", "Pos[0]"),
        ("Pos[] = NaN", "Pos[0]"),
        ("Pos[] > NaN", ""),
        ("inf", "Far"),
        ("1.20.1", "DataVersion"),
    ];
    for (query, expected) in cases {
        let hits = search_tree(&tree, &mut Query::parse(query).unwrap(), 9).first;
        let paths = Vec::from_iter(hits.into_iter().map(|hit| hit.path));
        assert_eq!(paths.join(" "), expected, "{query}");
    }
}
