//! The kinds of block met so far, numbered, so that each name is looked up once.

use super::legacy;
use super::paint::{Form, Paint, clipped};
use std::collections::HashMap;

/// Several times the blocks in the game. Further kinds share one entry.
const MAX_KINDS: usize = 8192;
const AIR: u16 = 0;
const OVERFLOW: u16 = 1;

pub(crate) struct Catalog {
    pub kinds: Vec<(String, Paint)>,
    by_name: HashMap<String, u16>,
    /// By numeric state, then again for waterlogged ones. Zero until met.
    by_state: Vec<u16>,
}

impl Catalog {
    pub(crate) fn new() -> Self {
        let kinds = ["air", "other blocks"].map(|name| (name.to_owned(), Paint::of(name))).into();
        Self { kinds, by_name: HashMap::new(), by_state: vec![0; 2 << 16] }
    }

    /// Called between chunks, so that one with too many kinds does not spoil the next.
    pub(crate) fn make_room(&mut self) {
        if self.kinds.len() > MAX_KINDS / 2 {
            *self = Self::new();
        }
    }

    pub(crate) fn paint(&self, kind: u16) -> Paint {
        self.kinds[usize::from(kind)].1
    }

    pub(crate) fn named(&mut self, name: &str) -> u16 {
        let name = clipped(name);
        if matches!(name, "air" | "cave_air" | "void_air") {
            return AIR;
        }
        if let Some(&kind) = self.by_name.get(name) {
            return kind;
        }
        let kind = self.add(|| (name.to_owned(), Paint::of(name)));
        if kind != OVERFLOW {
            self.by_name.insert(name.to_owned(), kind);
        }
        kind
    }

    /// `state` is `id << 4 | data`.
    #[inline]
    pub(crate) fn numbered(&mut self, state: u16, waterlogged: bool) -> u16 {
        let at = usize::from(waterlogged) << 16 | usize::from(state);
        if state > 15 && self.by_state[at] == AIR {
            self.by_state[at] = self.add(|| describe(state >> 4, state & 15, waterlogged));
        }
        self.by_state[at]
    }

    #[cold]
    fn add(&mut self, kind: impl FnOnce() -> (String, Paint)) -> u16 {
        if self.kinds.len() >= MAX_KINDS {
            return OVERFLOW;
        }
        self.kinds.push(kind());
        (self.kinds.len() - 1) as u16
    }
}

fn describe(id: u16, data: u16, waterlogged: bool) -> (String, Paint) {
    let name = legacy::block_name(id, data);
    let paint = match &name {
        Some(name) => Paint::of(name),
        // The ids that consoles added for the sea are not known. Water is the nearest guess.
        None if waterlogged => Paint { form: Form::Water, ..Paint::muted(id.into()) },
        None => Paint::muted(id.into()),
    };
    let wet = if waterlogged { ", waterlogged" } else { "" };
    (format!("{} ({id}:{data}{wet})", name.as_deref().unwrap_or("block")), paint)
}
