//! The numbers that a Forge world gave to its mods' blocks, items and biomes before 1.13.

use crate::nbt::{Node, Tree};
use std::collections::HashMap;

/// Ids by number. All are empty for a world without Forge.
#[derive(Debug, Default)]
pub(crate) struct Registry {
    pub blocks: HashMap<u32, String>,
    pub items: HashMap<u32, String>,
    pub biomes: HashMap<u32, String>,
}

fn entries(list: Option<Node<'_>>) -> impl Iterator<Item = (u32, String)> {
    let entry = |entry: Node| Some((entry.get("V")?.value().integer()? as u32, entry.get("K")?.text()?.into_owned()));
    list.into_iter().flat_map(Node::children).filter_map(entry)
}

impl Registry {
    /// From the tree of `level.dat`.
    pub(crate) fn of(level: &Tree) -> Self {
        let Some(forge) = level.root().and_then(|root| root.get("FML")) else { return Self::default() };
        // Through 1.7 there is one list, in which a control character tells blocks from items.
        let marked = |mark: char| {
            entries(forge.get("ItemData")).filter_map(move |(number, id)| Some((number, id.strip_prefix(mark)?.into())))
        };
        let listed = |kind: &str| {
            let named = |namespace| forge.get("Registries")?.get(&format!("{namespace}:{kind}"))?.get("ids");
            entries(named("minecraft").or_else(|| named("fml")))
        };
        Self {
            blocks: marked('\u{1}').chain(listed("blocks")).collect(),
            items: marked('\u{2}').chain(listed("items")).collect(),
            biomes: listed("biomes").collect(),
        }
    }
}
