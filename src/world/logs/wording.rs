//! What a message's words say: whether it reports a problem, how grave, and in which layer.

use super::Weight;
use crate::model::Layer;

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Level {
    Info,
    Warning,
    Error,
}

/// Lines that hold coordinates and blame nothing that is stored there, though many are logged as warnings.
const HARMLESS: [&str; 24] = [
    "entity aabb:",
    ": velocity: ",
    "logged in with",
    "issued server command",
    "moved too quickly",
    "moved wrongly",
    " died",
    "teleported ",
    "mismatch in destroy block",
    "too far away from hit block",
    "packet for removed entity",
    "setblock in a far chunk",
    "can't keep up",
    // Spigot follows another message with this, and gives blocks in it.
    "chunk coordinates:",
    "spawn location:",
    "all players:",
    "player count:",
    "forced entities:",
    "retry entities:",
    "entity's momentum:",
    "entity's passengers:",
    "entity's vehicle:",
    "entity's rider:",
    "chunk stats:",
];

pub(super) fn is_harmless(lower: &str) -> bool {
    HARMLESS.iter().any(|phrase| lower.contains(phrase))
}

/// A player can type anything, a server's message included.
pub(super) fn is_chat(lower: &str) -> bool {
    let names_a_player = |(before, rest): (&str, &str)| {
        let opens = before.is_empty() || ["] ", "]: ", "| ", "info ", "info: "].iter().any(|end| before.ends_with(end));
        opens && !before.contains(['=', '{']) && rest.split_once("> ").is_some_and(|(name, _)| name.len() <= 48)
    };
    lower.split_once('<').is_some_and(names_a_player) || lower.contains("[chat]") || lower.contains("chat thread")
}

pub(super) fn level_of_word(word: &str) -> Option<Level> {
    match word {
        "INFO" | "DEBUG" | "TRACE" | "FINE" => Some(Level::Info),
        "WARN" | "WARNING" => Some(Level::Warning),
        "ERROR" | "SEVERE" | "FATAL" => Some(Level::Error),
        _ => None,
    }
}

/// A line's level, and where that word ends. A panel may have put a level of its own before the server's.
pub(super) fn level(text: &str) -> Option<(Level, usize)> {
    const LONGEST_PREFIX: usize = 160;
    let (mut found, mut at) = (None, 0);
    for word in text.as_bytes()[..text.len().min(LONGEST_PREFIX)].split(|byte| !byte.is_ascii_alphabetic()) {
        at += word.len();
        if word.last().is_some_and(u8::is_ascii_uppercase)
            && let Some(level) = level_of_word(&text[at - word.len()..at])
            && found.is_none_or(|(earlier, _)| level > earlier)
        {
            found = Some((level, at));
        }
        at += 1;
    }
    found
}

/// What the words of one message add up to.
#[derive(Default)]
pub(super) struct Wording {
    fails: bool,
    /// The message speaks of reading or writing, so a failure concerns stored data.
    stores: bool,
    damages: bool,
    complains: bool,
    pub names_chunk: bool,
    pub names_block: bool,
    pub names_entity: bool,
    pub names_block_entity: bool,
    layer: Option<Layer>,
}

impl Wording {
    pub(super) fn of(lower: &str) -> Self {
        let (mut wording, mut previous) = (Self::default(), "");
        for word in lower.split(|letter: char| !letter.is_ascii_alphabetic()).filter(|word| !word.is_empty()) {
            wording.note(previous, word);
            previous = word;
        }
        wording
    }

    fn note(&mut self, previous: &str, word: &str) {
        match (previous, word) {
            ("could" | "can", "not")
            | (_, "failed" | "failure" | "error" | "couldn" | "cannot" | "unable" | "exception") => self.fails = true,
            (_, "load" | "loading" | "read" | "reading" | "parse" | "parsing" | "decompress" | "serialize")
            | (_, "deserialize" | "save" | "saving" | "store" | "write" | "writing" | "upgrading" | "convert") => {
                self.stores = true;
            }
            ("wrong", "location")
            | ("invalid", "sector" | "header" | "chunk")
            | ("but", "got")
            | (_, "corrupt" | "corrupted" | "truncated" | "overlaps" | "relocating" | "lost") => self.damages = true,
            ("already", "exists")
            | ("was", "stored")
            | ("is", "not")
            | ("backed", "up")
            | ("chunk", "wait")
            | ("large", "chunk")
            | ("too", "large" | "big" | "many")
            | (_, "invalid" | "wrong" | "missing" | "unknown" | "mismatch" | "duplicate" | "oversized" | "errors")
            | (_, "ignoring" | "skipping" | "discarding" | "attempted" | "tried" | "illegal" | "negative") => {
                self.complains = true;
            }
            (_, "poi") => self.layer = self.layer.or(Some(Layer::POI)),
            ("entity", "data" | "chunk") | (_, "entitylookup" | "cpos") if !self.names_block_entity => {
                self.layer = self.layer.or(Some(Layer::ENTITY));
            }
            _ if word.ends_with("exception") => self.fails = true,
            _ => {}
        }
        match (previous, word) {
            ("block" | "tile", "entity") => self.names_block_entity = true,
            (_, "regionfile" | "section") => self.names_chunk = true,
            _ if word.starts_with("tileentity") || word.ends_with("blockentity") => self.names_block_entity = true,
            _ if word.starts_with("entity") || word.ends_with("entity") => self.names_entity = true,
            _ if word.starts_with("chunk") || word.ends_with("chunk") => self.names_chunk = true,
            _ if word.starts_with("block") || word == "poi" => self.names_block = true,
            _ => {}
        }
    }

    /// How likely the message is to be the cause. `None` if it reports no problem.
    pub(super) fn weight(&self, level: Option<Level>) -> Option<Weight> {
        match level {
            _ if self.damages || (self.fails && self.stores) => Some(Weight::Damage),
            // Commands and plugins tell players of what they could not do.
            Some(Level::Info) if !self.names_chunk && !self.names_entity && !self.names_block_entity => None,
            _ if self.fails => Some(Weight::Failure),
            Some(Level::Error) => Some(Weight::Failure),
            Some(Level::Warning) => Some(Weight::Warning),
            _ => self.complains.then_some(Weight::Warning),
        }
    }

    /// The layer that a message is about. `None` for most entities, whose layer depends on the game's version.
    pub(super) fn layer(&self, lower: &str) -> Option<Layer> {
        match self.layer {
            Some(layer) => Some(layer),
            // The message for terrain goes on with "; relocating".
            None if lower.contains("wrong location. (expected") => Some(Layer::ENTITY),
            None if self.names_entity && !self.names_block_entity => None,
            None => Some(Layer::BLOCK),
        }
    }
}
