//! A tag in a few words: its value, and what that value means.

use super::{Node, Tag, Value, version};
use crate::words::{count, date, duration};

const PREVIEW_CHARACTERS: usize = 200;
/// A compound with more tags than this is not searched for an id, which keeps a row's cost bounded.
const IDENTIFIED_UP_TO: usize = 256;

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

fn uuid(bits: u128) -> String {
    let hex = format!("{bits:032x}");
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

impl Node<'_> {
    pub(crate) fn preview(self) -> String {
        match self.value() {
            Value::Integer(value) => value.to_string(),
            Value::Float(value) => format!("{value:?}"),
            Value::Double(value) => format!("{value:?}"),
            Value::Text(text) => text.visible().chars().take(PREVIEW_CHARACTERS).collect(),
            Value::Array(array) => count(array.len(), "value"),
            Value::Container if self.is_field() => {
                self.summary().map_or_else(|| count(self.child_count(), "field"), Into::into)
            }
            Value::Container if self.tag() == Tag::List => count(self.child_count(), "item"),
            Value::Container => {
                let tags = count(self.child_count(), "tag");
                // An id tells one entity or block from the next without unfolding it.
                let keys = ["id", "Name"].into_iter().filter(|_| self.child_count() <= IDENTIFIED_UP_TO);
                let identity = keys.filter_map(|key| self.get(key)).find(|child| child.tag() == Tag::String);
                identity.map_or(tags.clone(), |identity| format!("{} · {tags}", identity.preview()))
            }
        }
    }

    /// Whether it holds blocks, biomes or heights that are only readable when decoded.
    pub(crate) fn is_packed(self) -> bool {
        let named =
            |node: Self, names: &[&str]| node.name().is_some_and(|name| names.iter().any(|known| name.is(known)));
        self.tag().element().is_some()
            && (named(self, &["BlockStates", "Blocks", "Biomes", "HeightMap"])
                || self.parent().is_some_and(|parent| named(parent, &["block_states", "biomes", "Heightmaps"])))
    }

    /// What the value stands for, where its name tells.
    pub(crate) fn meaning(self) -> Option<String> {
        let in_list = self.parent().filter(|parent| parent.tag() == Tag::List);
        if let Some(inner) = self.unwrapped().filter(|_| in_list.is_some()) {
            return Some(format!("{} {}", inner.type_name(), inner.preview()));
        }
        let name = self.name().or_else(|| in_list?.name())?.decoded().to_ascii_lowercase().replace('_', "");
        match (self.tag(), self.value()) {
            (Tag::Int, Value::Integer(value)) if name.ends_with("dataversion") => Some(version::release(value as i32)),
            (Tag::Long, Value::Integer(value)) if DATES.contains(&&name[..]) => match value {
                1_000_000_000..5_000_000_000 => Some(date(1000 * value)),
                1_000_000_000_000..5_000_000_000_000 => Some(date(value)),
                _ => None,
            },
            (Tag::Long, Value::Integer(ticks @ 0..)) if name == "daytime" => {
                Some(format!("day {}", ticks / TICKS_A_DAY))
            }
            (Tag::Long, Value::Integer(ticks @ 20..)) if TICKS.contains(&&name[..]) => {
                Some(format!("{} of play time", duration(ticks.saturating_mul(50))))
            }
            (Tag::Long, Value::Integer(most)) => {
                let stem = self.name()?.decoded().strip_suffix("Most")?.to_owned();
                let least = self.parent()?.get(&format!("{stem}Least"))?.value().integer()?;
                Some(uuid(u128::from(most as u64) << 64 | u128::from(least as u64)))
            }
            (Tag::IntArray, Value::Array(array))
                if array.len() == 4 && (name == "id" || UUID_WORDS.iter().any(|word| name.contains(word))) =>
            {
                Some(uuid(array.iter().fold(0, |bits, word| bits << 32 | u128::from(word as u32))))
            }
            _ => None,
        }
    }
}
