//! The kinds of block and the biomes met so far, numbered, so that each is looked up once.

use super::block::{Block, Number, Numbering};
use super::legacy;
use super::packed::{entry_name, entry_properties};
use super::paint::{Form, Paint};
use crate::game::id::clipped;
use crate::model::Input;
use crate::nbt::Node;
use std::collections::HashMap;
use xxhash_rust::xxh3::Xxh3DefaultBuilder;

/// More than any real area holds. Further kinds share one entry.
const MAX_KINDS: usize = 8192;
/// Further biomes count as none.
const MAX_BIOMES: usize = 1024;
/// An entry that is longer is no block state of any game.
const MAX_ENTRY_BYTES: usize = 1024;
pub(crate) const AIR: u16 = 0;
const OVERFLOW: u16 = 1;

impl Number {
    /// The number's index in a table of all that the unmodified game can store.
    #[inline]
    fn common_index(self) -> Option<usize> {
        let index = || usize::from(self.is_waterlogged) << 16 | (self.id as usize) << 4 | usize::from(self.data);
        (self.id < 4096 && self.data < 16).then(index)
    }
}

/// A block in one state.
pub(crate) struct BlockKind {
    /// Without the game's own namespace. `None` for a number that nothing names.
    pub name: Option<String>,
    /// As `facing=north,half=top`.
    pub properties: String,
    pub number: Option<Number>,
}

impl BlockKind {
    /// Its name, with its number if it has one.
    pub(crate) fn label(&self) -> String {
        let name = self.name.as_deref().unwrap_or("block");
        match self.number {
            Some(Number { id, data, is_waterlogged: true }) => format!("{name} ({id}:{data}, waterlogged)"),
            Some(Number { id, data, .. }) => format!("{name} ({id}:{data})"),
            None => name.into(),
        }
    }

    pub(crate) fn property(&self, key: &str) -> Option<&str> {
        self.properties.split(',').find_map(|pair| pair.strip_prefix(key)?.strip_prefix('='))
    }
}

pub(crate) struct BlockCatalog {
    pub kinds: Vec<BlockKind>,
    paints: Vec<Paint>,
    /// By the bytes of a palette's entry.
    by_entry: HashMap<Vec<u8>, u16, Xxh3DefaultBuilder>,
    /// By [`Number::common_index`]. Zero until met, and empty until the first number is.
    by_common_number: Vec<u16>,
    by_number: HashMap<Number, u16, Xxh3DefaultBuilder>,
    /// The biomes' names. Index 0 means no biome.
    pub biomes: Vec<String>,
    biomes_by_name: HashMap<Vec<u8>, u16, Xxh3DefaultBuilder>,
    biomes_by_number: HashMap<i64, u16, Xxh3DefaultBuilder>,
    pub numbering: Numbering,
}

impl BlockCatalog {
    pub(crate) fn new() -> Self {
        let names = ["air", "other blocks"];
        Self {
            kinds: names
                .map(|name| BlockKind { name: Some(name.into()), properties: String::new(), number: None })
                .into(),
            paints: names.map(Paint::of).into(),
            by_entry: HashMap::default(),
            by_common_number: Vec::new(),
            by_number: HashMap::default(),
            biomes: vec!["none".into()],
            biomes_by_name: HashMap::default(),
            biomes_by_number: HashMap::default(),
            numbering: Numbering::default(),
        }
    }

    /// A new catalog for the chunks of a file.
    pub(crate) fn of(input: &Input) -> Self {
        Self { numbering: Numbering::of(input), ..Self::new() }
    }

    /// Called between chunks, so that one with too many kinds does not spoil the next. Returns whether
    /// the kinds are numbered anew.
    pub(crate) fn make_room(&mut self) -> bool {
        let is_crowded = self.kinds.len() > MAX_KINDS / 2;
        if is_crowded {
            self.kinds.truncate(2);
            self.paints.truncate(2);
            (self.by_entry, self.by_common_number, self.by_number) = Default::default();
        }
        is_crowded
    }

    #[inline]
    pub(crate) fn paint(&self, kind: u16) -> Paint {
        self.paints[usize::from(kind)]
    }

    pub(crate) fn kind(&self, kind: u16) -> &BlockKind {
        &self.kinds[usize::from(kind)]
    }

    /// The kind that an entry of a palette stands for.
    pub(crate) fn entry(&mut self, entry: Node) -> u16 {
        let key = entry.payload_bytes();
        if let Some(&kind) = self.by_entry.get(key) {
            return kind;
        }
        let kind = match entry_name(entry) {
            _ if key.len() > MAX_ENTRY_BYTES => return OVERFLOW,
            Some(name) => self.spelled(&name, entry_properties(entry)),
            None => AIR,
        };
        if self.by_entry.len() < 2 * MAX_KINDS {
            self.by_entry.insert(key.to_vec(), kind);
        }
        kind
    }

    /// A new kind for a name, which may end in its properties: `oak_log[axis=x]`.
    pub(crate) fn spelled(&mut self, spelling: &str, properties: String) -> u16 {
        let (name, properties) = match spelling.split_once('[') {
            Some((name, own)) => (clipped(name), own.trim_end_matches(']').chars().take(MAX_ENTRY_BYTES).collect()),
            None => (clipped(spelling), properties),
        };
        if super::block::is_air(name) {
            return AIR;
        }
        self.add(BlockKind { name: Some(name.into()), properties, number: None })
    }

    #[inline]
    pub(crate) fn numbered(&mut self, number: Number) -> u16 {
        match number.common_index().and_then(|index| self.by_common_number.get(index)) {
            _ if number.id == 0 => AIR,
            Some(&kind) if kind != AIR => kind,
            _ => self.rarely_numbered(number),
        }
    }

    fn rarely_numbered(&mut self, number: Number) -> u16 {
        if let Some(&kind) = self.by_number.get(&number) {
            return kind;
        }
        if self.kinds.len() >= MAX_KINDS {
            return OVERFLOW;
        }
        let name = self.numbering.name(&Block::Numbered(number));
        let kind = self.add(BlockKind { name, properties: String::new(), number: Some(number) });
        self.by_number.insert(number, kind);
        if let Some(index) = number.common_index() {
            self.by_common_number.resize(2 << 16, AIR);
            self.by_common_number[index] = kind;
        }
        kind
    }

    fn add(&mut self, kind: BlockKind) -> u16 {
        if self.kinds.len() >= MAX_KINDS {
            return OVERFLOW;
        }
        let is_wet = kind.property("waterlogged") == Some("true") || kind.number.is_some_and(|own| own.is_waterlogged);
        let unnamed = Paint::muted(kind.number.map_or(0, |number| number.id));
        self.paints.push(match &kind.name {
            Some(name) => Paint { is_wet, ..Paint::of(name) },
            // The ids that consoles added for the sea are not known. Water is the nearest guess.
            None if is_wet => Paint { form: Form::Water, ..unnamed },
            None => unnamed,
        });
        self.kinds.push(kind);
        (self.kinds.len() - 1) as u16
    }

    /// The biome that an entry of a palette stands for.
    pub(crate) fn biome_entry(&mut self, entry: Node) -> u16 {
        let key = entry.payload_bytes();
        match self.biomes_by_name.get(key) {
            Some(&biome) => biome,
            None if self.biomes.len() >= MAX_BIOMES || key.len() > MAX_ENTRY_BYTES => 0,
            None => {
                self.biomes.push(clipped(&entry_name(entry).unwrap_or_default()).into());
                *self.biomes_by_name.entry(key.to_vec()).or_insert(self.biomes.len() as u16 - 1)
            }
        }
    }

    /// The game writes -1 for a biome that it has not chosen yet.
    pub(crate) fn numbered_biome(&mut self, id: i64) -> u16 {
        match self.biomes_by_number.get(&id) {
            Some(&biome) => biome,
            None if self.biomes.len() >= MAX_BIOMES || id == -1 => 0,
            None => {
                let listed = u32::try_from(id).ok().and_then(|id| self.numbering.registry.biomes.get(&id));
                let of_a_mod = listed.filter(|name| !name.starts_with("minecraft:"));
                self.biomes
                    .push(of_a_mod.map_or_else(|| legacy::biome_name(id), |name| format!("{} ({id})", clipped(name))));
                *self.biomes_by_number.entry(id).or_insert(self.biomes.len() as u16 - 1)
            }
        }
    }
}
