use super::*;
use crate::limits::{GAME_DEPTH, MAX_DEPTH};

fn nested(levels: usize) -> Vec<u8> {
    [[10, 0, 0].repeat(levels), vec![0; levels]].concat()
}

fn fault(bytes: &[u8]) -> TreeFault {
    let fault = check(bytes, Dialect::Java).err().unwrap();
    assert_eq!(Tree::parse(bytes.to_vec(), Dialect::Java).fault, Some(fault));
    fault
}

#[test]
fn every_tag_keeps_its_exact_value_and_byte_range() {
    let bytes = Writer::root(|w| {
        w.byte("b", -1).short("s", -300).int("i", 7).long("l", i64::MIN + 1);
        w.float("f", 0.5).double("d", -2.25).string("t", "a\0😀");
        w.byte_array("B", &[1, 2]).int_array("I", &[-5]).long_array("L", &[i64::MAX]);
        w.doubles("list", &[1.0, 2.0]);
    });
    let tree = Tree::parse(bytes, Dialect::Java);
    let root = tree.root().unwrap();
    let value = |name| root.get(name).unwrap().value();
    assert_eq!(value("b"), Value::Integer(-1));
    assert_eq!(value("s"), Value::Integer(-300));
    assert_eq!(value("l"), Value::Integer(i64::MIN + 1));
    assert_eq!(value("f"), Value::Float(0.5));
    assert_eq!(value("d"), Value::Double(-2.25));
    assert_eq!(root.get("t").unwrap().text().unwrap(), "a\0😀");
    assert!(matches!(value("L"), Value::Array(array) if array.get(0) == Some(i64::MAX)));
    assert_eq!(root.get("s").unwrap().range(), 8..14);
    assert_eq!(root.range(), 0..tree.bytes().len());
    let last = tree.node_at(tree.bytes().len() - 2).unwrap();
    assert_eq!((last.path().as_str(), last.value()), ("list[1]", Value::Double(2.0)));
    assert_eq!(tree.node_at(tree.bytes().len() - 1).unwrap().id, 0);
}

#[test]
fn strings_follow_java() {
    assert_eq!(*mutf8::encode("\0😀"), [0xc0, 0x80, 0xed, 0xa0, 0xbd, 0xed, 0xb8, 0x80]);
    assert!(mutf8::is_valid(&[0, 0xed, 0xa0, 0xbd]));
    assert!(!mutf8::is_valid("😀".as_bytes()));
    assert!(!mutf8::is_valid(&[0xe0, 0x80]));
    assert_eq!(fault(&[10, 0, 0, 1, 0, 1, 0xff, 0, 0]), Problem::BadString.at(4));
}

#[test]
fn a_string_of_bytes_is_read_and_shown_as_bytes() {
    let bytes = [10, 0, 0, 8, 0, 0, 0, 2, 0xff, 0x10, 0];
    assert_eq!(check(&bytes, Dialect::Java).unwrap().raw_string_at, Some(6));
    assert_eq!(Tree::parse(bytes.to_vec(), Dialect::Java).node(1).unwrap().preview(), "2 bytes, not text: ff 10");
}

#[test]
fn a_fault_keeps_the_tags_before_it() {
    let mut bytes = Writer::root(|w| {
        w.int("first", 1).compound("inner", |w| {
            w.int("second", 2).long("cut", 3);
        });
    });
    bytes.truncate(bytes.len() - 5);
    assert_eq!(fault(&bytes).problem, Problem::Truncated);
    let tree = Tree::parse(bytes, Dialect::Java);
    let inner = tree.root().unwrap().get("inner").unwrap();
    assert_eq!(inner.get("second").unwrap().value(), Value::Integer(2));
    assert_eq!(inner.child_count(), 1);
}

#[test]
fn impossible_lengths_are_refused_before_anything_is_allocated() {
    assert_eq!(fault(&[10, 0, 0, 9, 0, 0, 0, 0, 0, 0, 1, 0]), Problem::UntypedList.at(6));
    assert_eq!(fault(&[10, 0, 0, 9, 0, 0, 1, 255, 0, 0, 0, 0]), Problem::NegativeLength.at(7));
    assert_eq!(fault(&[10, 0, 0, 12, 0, 0, 127, 255, 255, 255, 0]), Problem::Truncated.at(10));
    assert_eq!(fault(&[10, 0, 0, 13, 0, 0]), Problem::UnknownTag(13).at(3));
}

#[test]
fn nesting_is_read_past_the_games_limit_up_to_ours() {
    let too_deep_at = |levels| check(&nested(levels), Dialect::Java).unwrap().too_deep_at;
    assert_eq!(too_deep_at(GAME_DEPTH), None);
    assert_eq!(too_deep_at(GAME_DEPTH + 1), Some(3 * GAME_DEPTH));
    assert!(too_deep_at(MAX_DEPTH).is_some());
    assert_eq!(fault(&nested(MAX_DEPTH + 1)).problem, Problem::TooDeep);
}
