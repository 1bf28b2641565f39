//! The words that players gave to things: custom names, titles and the lines of signs, in every era.

use crate::nbt::{Node, Tag};
use serde_json::Value as Json;

/// More than a sign or an anvil takes.
const MAX_LETTERS: usize = 400;
/// Components nest a few levels. Anything deeper is no name.
const MAX_NESTING: usize = 16;

fn add_json(component: &Json, words: &mut String) {
    match component {
        Json::String(text) => words.push_str(text),
        Json::Array(parts) => parts.iter().for_each(|part| add_json(part, words)),
        Json::Object(fields) => {
            let own = ["text", "fallback", "translate"].into_iter().find_map(|key| fields.get(key));
            own.into_iter().chain(fields.get("extra")).for_each(|part| add_json(part, words));
        }
        _ => {}
    }
}

/// A component is plain text, then JSON in a string, and from 1.21.5 NBT.
fn add_component(component: Node, nesting: usize, words: &mut String) {
    if let Some(text) = component.text() {
        let may_be_json = nesting == 0 && (text.starts_with(['{', '[', '"']) || text == "null");
        match may_be_json.then(|| serde_json::from_str::<Json>(&text).ok()).flatten() {
            // `[1]` on a sign is text.
            Some(json) if !json.as_array().is_some_and(|parts| parts.iter().all(Json::is_number)) => {
                add_json(&json, words)
            }
            _ => words.push_str(&text),
        }
    } else if nesting < MAX_NESTING && component.tag() == Tag::List {
        component.children().for_each(|part| add_component(part, nesting + 1, words));
    } else if nesting < MAX_NESTING {
        let own = ["text", "", "fallback", "translate"].into_iter().find_map(|key| component.get(key));
        own.into_iter().chain(component.get("extra")).for_each(|part| add_component(part, nesting + 1, words));
    }
}

pub(super) fn without_colour_codes(text: &str) -> String {
    let parts = text.split('§').enumerate();
    parts.flat_map(|(index, part)| part.chars().skip(usize::from(index > 0))).collect()
}

/// Joins lines into one text, without colour codes. `None` if there are no words.
fn joined<'a>(lines: impl Iterator<Item = Node<'a>>) -> Option<String> {
    let mut words = String::new();
    for line in lines {
        add_component(line, 0, &mut words);
        words.push(' ');
    }
    let plain = without_colour_codes(&words);
    let words: Vec<_> = plain
        .split(|letter: char| letter.is_whitespace() || letter.is_control())
        .filter(|word| !word.is_empty())
        .collect();
    (!words.is_empty()).then(|| words.join(" ").chars().take(MAX_LETTERS).collect())
}

fn at<'a>(start: Node<'a>, path: &[&str]) -> Option<Node<'a>> {
    path.iter().try_fold(start, |node, key| node.get(key))
}

/// The custom name of an item, an entity or a block entity, or a book's title.
pub(crate) fn custom_name(thing: Node) -> Option<String> {
    const PLACES: [&[&str]; 7] = [
        &["CustomName"],
        &["components", "minecraft:custom_name"],
        &["components", "minecraft:item_name"],
        &["components", "minecraft:written_book_content", "title", "raw"],
        &["components", "minecraft:written_book_content", "title"],
        &["tag", "display", "Name"],
        &["tag", "title"],
    ];
    PLACES.into_iter().find_map(|path| joined(at(thing, path).into_iter()))
}

/// The text on a sign: the front, then the back.
pub(crate) fn sign_text(sign: Node) -> Option<String> {
    let old = ["Text1", "Text2", "Text3", "Text4", "Text"].into_iter().filter_map(|line| sign.get(line));
    let sides = ["front_text", "back_text"].into_iter().filter_map(|side| at(sign, &[side, "messages"]));
    joined(old.chain(sides.flat_map(Node::children)))
}

/// The id of the mob that a spawner makes.
pub(crate) fn spawned_id(spawner: Node) -> Option<String> {
    const PLACES: [&[&str]; 3] = [&["SpawnData", "entity", "id"], &["SpawnData", "id"], &["EntityId"]];
    PLACES.into_iter().find_map(|path| Some(at(spawner, path)?.text()?.into_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, caption: fn(Node) -> Option<String>) -> Option<String> {
        let tree = crate::game::spelled_tree(text);
        caption(tree.root().unwrap())
    }

    #[test]
    fn a_name_reads_the_same_in_every_era() {
        for item in [
            r#"{tag:{display:{Name:"§bOld Bess"}}}"#,
            r#"{tag:{display:{Name:'{"text":"Old ","extra":[{"text":"Bess","bold":true}]}'}}}"#,
            r#"{components:{"minecraft:custom_name":'"Old Bess"'}}"#,
            r#"{components:{"minecraft:custom_name":{text:"Old ",extra:["Bess"]}}}"#,
            r#"{components:{"minecraft:written_book_content":{title:{raw:"Old Bess"}}}}"#,
        ] {
            assert_eq!(read(item, custom_name).as_deref(), Some("Old Bess"), "{item}");
        }
    }

    #[test]
    fn a_sign_joins_its_lines_and_a_blank_one_says_nothing() {
        assert_eq!(read(r#"{Text1:"[Shop]",Text2:"null",Text3:"[12]"}"#, sign_text).as_deref(), Some("[Shop] [12]"));
        let both = r#"{front_text:{messages:['"Keep"','""']},back_text:{messages:[{text:"out"}]}}"#;
        assert_eq!(read(both, sign_text).as_deref(), Some("Keep out"));
        assert_eq!(read(r#"{Text1:'{"text":""}'}"#, sign_text), None);
    }
}
