//! One block, by name or by number, and the names that a world gives to numbers.

use super::legacy;
use crate::game::id::clipped;
use crate::model::{Input, Registry, name};
use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;
use xxhash_rust::xxh3::Xxh3DefaultBuilder;

/// A block before 1.13.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    pub id: u32,
    pub data: u16,
    /// Only consoles have it.
    pub is_waterlogged: bool,
}

impl Number {
    /// `state` is `id << 4 | data`.
    #[inline]
    pub(crate) fn of_state(state: u32) -> Self {
        Self { id: state >> 4, data: (state & 15) as u16, is_waterlogged: false }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Block<'a> {
    /// As its palette spells it, without its properties.
    Named(Cow<'a, str>),
    Numbered(Number),
}

impl Block<'_> {
    pub(crate) const AIR: Block<'static> = Block::Numbered(Number { id: 0, data: 0, is_waterlogged: false });

    pub(crate) fn is_air(&self) -> bool {
        match self {
            Self::Named(name) => is_air(clipped(name)),
            Self::Numbered(number) => number.id == 0,
        }
    }

    /// Its name, or `ID:DATA`.
    pub(crate) fn stored_id(&self) -> String {
        match self {
            Self::Named(name) => name.to_string(),
            Self::Numbered(Number { id, data, .. }) => format!("{id}:{data}"),
        }
    }
}

/// Whether a name, without the game's namespace, is a kind of air.
pub(super) fn is_air(name: &str) -> bool {
    matches!(name, "air" | "cave_air" | "void_air")
}

/// What the numbers in one file mean.
#[derive(Clone, Default)]
pub(crate) struct Numbering {
    pub registry: Arc<Registry>,
    /// The file is a `.mcapm`, which has its own order of axes and a few numbers of its own.
    pub is_pocketmine: bool,
}

impl Numbering {
    pub(crate) fn of(input: &Input) -> Self {
        Self { registry: input.registry.clone(), is_pocketmine: name::has_extension(&input.path, "mcapm") }
    }

    /// A block's name in today's spelling, without the game's own namespace. `None` for an unknown number.
    pub(crate) fn name(&self, block: &Block) -> Option<String> {
        let Number { id, data, .. } = match block {
            Block::Named(name) => return Some(clipped(name).into()),
            Block::Numbered(number) => *number,
        };
        let own = self.is_pocketmine.then(|| legacy::pocketmine_block_name(id, data)).flatten();
        match self.registry.blocks.get(&id) {
            // Our table also knows the variants, such as the colours of wool.
            Some(listed) if id > 255 || !listed.starts_with("minecraft:") => Some(clipped(listed).into()),
            _ => own.or_else(|| legacy::block_name(id, data)),
        }
    }

    /// Its name, or else its number.
    pub(crate) fn label(&self, block: &Block) -> String {
        match (self.name(block), block) {
            (None, Block::Numbered(number)) => number.id.to_string(),
            (name, _) => name.unwrap_or_default(),
        }
    }

    /// What the game called a number at the time, such as `planks` for every wood.
    pub(crate) fn old_name(&self, number: Number) -> Option<&str> {
        let listed = self.registry.blocks.get(&number.id).map(String::as_str);
        listed.or_else(|| legacy::old_block_name(number.id).filter(|_| !self.is_pocketmine))
    }
}

/// A test of blocks that is worked out once for each.
pub(crate) struct BlockFilter<'f> {
    test: Box<dyn Fn(&Block) -> bool + 'f>,
    by_name: HashMap<String, bool, Xxh3DefaultBuilder>,
    by_number: HashMap<Number, bool, Xxh3DefaultBuilder>,
}

impl<'f> BlockFilter<'f> {
    pub(crate) fn new(test: impl Fn(&Block) -> bool + 'f) -> Self {
        Self { test: Box::new(test), by_name: HashMap::default(), by_number: HashMap::default() }
    }

    /// Air never passes.
    pub(crate) fn passes(&mut self, block: &Block) -> bool {
        let test = || !block.is_air() && (self.test)(block);
        match block {
            Block::Numbered(number) => *self.by_number.entry(*number).or_insert_with(test),
            Block::Named(name) => match self.by_name.get(&**name) {
                Some(&passes) => passes,
                None => *self.by_name.entry(name.to_string()).or_insert(test()),
            },
        }
    }
}
