//! What a tag means to the game.

use super::release::release;
use crate::nbt::{Node, Tag, Value, uuid};
use crate::words::{date, duration};

const DATES: [&str; 9] = [
    "lastplayed",
    "firstplayed",
    "lastlogin",
    "lastseen",
    "timecreated",
    "timemodified",
    "date",
    "created",
    "timestamp",
];
const TICKS: [&str; 4] = ["inhabitedtime", "lastupdate", "time", "gametime"];
const TICKS_A_DAY: i64 = 24_000;
const UUID_WORDS: [&str; 8] = ["uuid", "owner", "thrower", "target", "angry", "love", "trusted", "conversionplayer"];

/// Whether a tag holds blocks, biomes or heights that are only readable when decoded.
pub(crate) fn is_packed(node: Node) -> bool {
    let named = |tag: Node, names: &[&str]| tag.name().is_some_and(|name| names.iter().any(|known| name.is(known)));
    node.tag().element().is_some()
        && (named(node, &["BlockStates", "Blocks", "Biomes", "HeightMap"])
            || node.parent().is_some_and(|parent| named(parent, &["block_states", "biomes", "Heightmaps"])))
}

/// What the value stands for, where its name tells.
pub(crate) fn of(node: Node) -> Option<String> {
    let in_list = node.parent().filter(|parent| parent.tag() == Tag::List);
    if let Some(inner) = node.unwrapped().filter(|_| in_list.is_some()) {
        return Some(format!("{} {}", inner.type_name(), inner.preview()));
    }
    let name = node.name().or_else(|| in_list?.name())?.decoded().to_ascii_lowercase().replace('_', "");
    match (node.tag(), node.value()) {
        (Tag::Int, Value::Integer(value)) if name.ends_with("dataversion") => Some(release(value as i32)),
        (Tag::Long, Value::Integer(value)) if DATES.contains(&&name[..]) => match value {
            1_000_000_000..5_000_000_000 => Some(date(1000 * value)),
            1_000_000_000_000..5_000_000_000_000 => Some(date(value)),
            _ => None,
        },
        (Tag::Long, Value::Integer(ticks @ 0..)) if name == "daytime" => Some(format!("day {}", ticks / TICKS_A_DAY)),
        (Tag::Long, Value::Integer(ticks @ 20..)) if TICKS.contains(&&name[..]) => {
            Some(format!("{} of play time", duration(ticks.saturating_mul(50))))
        }
        (Tag::Long, _) => uuid::of(node).map(uuid::spelled),
        (Tag::IntArray, _) if name == "id" || UUID_WORDS.iter().any(|word| name.contains(word)) => {
            uuid::of(node).map(uuid::spelled)
        }
        _ => None,
    }
}
