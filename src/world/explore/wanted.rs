//! What a search in plain words asks for, and whether a thing answers it.

use crate::game::id::snake_case;
use crate::game::terrain::block::{Block, Numbering};
use crate::game::{Entity, Id};
use crate::limits::MAX_QUERY_BYTES;
use crate::model::Refusal;
use crate::words::tidied;
use serde::Serialize;

/// Ids that people call something else.
const SYNONYMS: [(&str, &str); 2] = [("golden", "gold"), ("wooden", "wood")];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Thing {
    Block,
    Entity,
    Item,
    Player,
}

#[derive(Debug, Clone)]
pub(crate) struct Wanted {
    /// `None` for things of every kind.
    only: Option<Thing>,
    /// The whole text, as `remove` would take it.
    pub id: Id,
    /// Only `id` itself matches, and not other ids with the same words.
    is_exact: bool,
    /// The whole text in lower case, and its words.
    phrase: String,
    words: Vec<String>,
    /// Names and the words on signs count too.
    reads_captions: bool,
}

fn words_of(text: &str) -> Vec<String> {
    let text = snake_case(text);
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(Into::into).collect()
}

fn is_same_word(typed: &str, own: &str) -> bool {
    let is_plural = |long: &str, short: &str| matches!(long.strip_prefix(short), Some("s" | "es")) && short.len() > 2;
    typed == own || is_plural(typed, own) || is_plural(own, typed) || SYNONYMS.contains(&(own, typed))
}

impl Wanted {
    /// Anything whose id or name has all these words. An id with its namespace means only itself.
    pub(crate) fn words(text: &str, only: Option<Thing>) -> Result<Self, Refusal> {
        let text = tidied(text).trim_matches(['"', '\'', '“', '”']);
        if text.len() > MAX_QUERY_BYTES {
            return Err(Refusal::SearchTooLong);
        }
        let phrase = text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
        if phrase.is_empty() {
            return Err(Refusal::NothingToFind);
        }
        let is_exact = phrase.contains(':') && !phrase.contains(' ');
        Ok(Self { only, id: Id::typed(text), is_exact, words: words_of(text), phrase, reads_captions: true })
    }

    /// Blocks or entities of exactly this id, in its spelling of any era.
    pub(crate) fn id(text: &str, only: Thing) -> Result<Self, Refusal> {
        Ok(Self { is_exact: true, reads_captions: false, ..Self::words(text, Some(only))? })
    }

    pub(crate) fn covers(&self, thing: Thing) -> bool {
        self.only.is_none_or(|only| only == thing)
    }

    pub(crate) fn is_only(&self, thing: Thing) -> bool {
        self.only == Some(thing)
    }

    pub(crate) fn reads_captions(&self) -> bool {
        self.reads_captions
    }

    fn has_words(&self, own: &[String]) -> bool {
        // `glow stone` finds `glowstone`.
        let is_joined = || own.iter().any(|own| *own == self.words.concat());
        !self.words.is_empty()
            && (self.words.iter().all(|typed| own.iter().any(|own| is_same_word(typed, own))) || is_joined())
    }

    /// Whether an id, in today's spelling, matches.
    pub(crate) fn is_id(&self, id: &str) -> bool {
        self.id.is_named(id) || (!self.is_exact && self.has_words(&words_of(id)))
    }

    pub(crate) fn is_entity(&self, entity: Entity) -> bool {
        self.id.is_entity(&entity.stored_id()) || (!self.is_exact && self.is_id(&entity.id()))
    }

    pub(crate) fn is_block(&self, block: &Block, numbering: &Numbering) -> bool {
        self.id.is_block(block, numbering)
            || (!self.is_exact && numbering.name(block).is_some_and(|name| self.is_id(&name)))
    }

    /// Whether a thing's name, or its name with its id, has the words.
    pub(crate) fn is_caption(&self, id: &str, caption: &str) -> bool {
        let has_words = || !self.is_exact && self.has_words(&words_of(&format!("{id} {caption}")));
        self.reads_captions && (caption.to_lowercase().contains(&self.phrase) || has_words())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finds(text: &str, id: &str) -> bool {
        Wanted::words(text, None).unwrap().is_id(id)
    }

    #[test]
    fn words_match_whole_words_in_any_spelling() {
        for text in [
            "diamond sword",
            "\u{feff} Diamond\u{a0}Swords\r\n",
            "“sword diamond”",
            "DiamondSword",
            "minecraft:diamond_sword",
        ] {
            assert!(finds(text, "diamond_sword"), "{text}");
        }
        assert!(finds("gold apple", "golden_apple"));
        assert!(!finds("stone", "redstone") && !finds("minecraft:diamond", "diamond_sword") && !finds("!", "stone"));
    }

    #[test]
    fn an_id_means_only_itself() {
        let villager = Wanted::id("Villager", Thing::Entity).unwrap();
        assert!(
            villager.is_id("villager") && !villager.is_id("zombie_villager") && !villager.is_caption("cow", "Villager")
        );
        let spawner = Block::Named("minecraft:spawner".into());
        for wanted in [Wanted::id("minecraft:mob_spawner", Thing::Block), Wanted::words("mob spawner", None)] {
            assert!(wanted.unwrap().is_block(&spawner, &Numbering::default()));
        }
    }
}
