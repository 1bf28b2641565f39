//! A search through every readable record of a region.

use crate::chunk::meaning;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::formats::annexed::with_annex;
use crate::limits::verify_budget;
use crate::model::Slot;
use crate::nbt::trail::{self, Visit};
use crate::nbt::{NodeId, Query, Tag, Tree};

pub(crate) struct Hit {
    pub slot: Slot,
    /// The tag's path and its value in a few words.
    pub path: String,
    pub value: String,
    pub node: NodeId,
}

/// Gives the first `limit` hits to `found`, and returns the number of all.
pub(crate) fn search_tree(
    tree: &Tree,
    slot: Slot,
    query: &mut Query,
    limit: usize,
    found: &mut dyn FnMut(Hit),
) -> usize {
    let mut hits = 0;
    let Some(root) = tree.root() else { return 0 };
    trail::follow(root, |visit, steps| {
        let node = steps[steps.len() - 1].0;
        let has_meaning = matches!(node.tag(), Tag::Int | Tag::Long | Tag::IntArray);
        if matches!(visit, Visit::Enter)
            && (query.matches(steps) || (has_meaning && query.matches_meaning(|| meaning::of(node))))
        {
            if hits < limit {
                // A UUID says more than "4 values".
                let uuid = (node.tag() == Tag::IntArray).then(|| meaning::of(node)).flatten();
                found(Hit {
                    slot,
                    path: trail::spell(steps),
                    value: uuid.unwrap_or_else(|| node.preview()),
                    node: node.id,
                });
            }
            hits += 1;
        }
    });
    hits
}

/// The tree of every entry, as far as each can be read and until the limit on work.
pub(crate) fn trees(region: &Region) -> impl Iterator<Item = (Slot, Tree)> {
    let mut decoder = Decoder::default();
    let budget = verify_budget(region.input.total_bytes());
    region.layout.records.iter().filter_map(move |record| {
        (decoder.work() <= budget).then(|| region.decode(record.best(), &mut decoder))??;
        Some((record.slot()?, region.reader.tree(with_annex(region, record.best(), &mut decoder).into())))
    })
}
