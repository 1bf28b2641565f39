//! A search through every readable record of a region.

use super::verify;
use crate::chunk::meaning;
use crate::codec::Decoder;
use crate::formats::Region;
use crate::formats::annexed::with_annex;
use crate::limits::verify_budget;
use crate::model::{Record, Slot, State};
use crate::nbt::trail::{self, Visit};
use crate::nbt::{NodeId, Query, Tag, Tree};
use std::collections::HashMap;

#[derive(Clone)]
pub(crate) struct Hit {
    /// The tag's path and its value in a few words.
    pub path: String,
    pub value: String,
    pub node: NodeId,
}

/// What a search found in one tree.
#[derive(Clone, Default)]
pub(crate) struct Hits {
    /// As many as there was room for.
    pub first: Vec<Hit>,
    pub total: usize,
}

pub(crate) fn search_tree(tree: &Tree, query: &mut Query, limit: usize) -> Hits {
    let mut hits = Hits::default();
    let Some(root) = tree.root() else { return hits };
    trail::follow(root, |visit, steps| {
        let node = steps[steps.len() - 1].0;
        let has_meaning = matches!(node.tag(), Tag::Int | Tag::Long | Tag::IntArray);
        if matches!(visit, Visit::Enter)
            && (query.matches(steps) || (has_meaning && query.matches_meaning(|| meaning::of(node))))
        {
            if hits.total < limit {
                // A UUID says more than "4 values".
                let uuid = (node.tag() == Tag::IntArray).then(|| meaning::of(node)).flatten();
                hits.first.push(Hit {
                    path: trail::spell(steps),
                    value: uuid.unwrap_or_else(|| node.preview()),
                    node: node.id,
                });
            }
            hits.total += 1;
        }
    });
    hits
}

/// Completes a region from [`verify::lay_out`], and searches its entries in the same pass. Returns those that have a
/// hit, in the table's order, with the first `limit` hits among them.
pub(crate) fn while_verifying(region: &mut Region, query: &mut Query, limit: usize) -> Vec<(Slot, Hits)> {
    let (mut decoder, mut early, mut room) = (Decoder::default(), HashMap::new(), limit);
    verify::all_witnessed(region, &mut decoder, &mut |_, _| {}, &mut |region, record, plain| {
        if let Some(stream) = record.stream.as_ref().filter(|_| record.state == State::Sound) {
            let hits = search_tree(&region.reader.tree(plain.to_vec()), query, room);
            room -= hits.first.len();
            early.insert(stream.clone(), hits);
        }
    });
    let (mut reader, mut room) = (Reader::of(region), limit);
    let search_entry = |record: &Record| {
        // A side file's part of a chunk is joined to it only after that pass.
        let known = record.best().stream.as_ref().filter(|_| record.annex.is_none()).and_then(|own| early.get(own));
        let mut hits = match known.filter(|known| known.first.len() >= known.total.min(room)) {
            Some(known) => known.clone(),
            None => search_tree(&reader.tree(record)?, query, room),
        };
        hits.first.truncate(room);
        room -= hits.first.len();
        Some((record.slot()?, hits)).filter(|(_, hits)| hits.total > 0)
    };
    region.layout.records.iter().filter_map(search_entry).collect()
}

/// The tree of every entry, as far as each can be read and until the limit on work.
pub(crate) fn trees(region: &Region) -> impl Iterator<Item = (Slot, Tree)> {
    let mut reader = Reader::of(region);
    region.layout.records.iter().filter_map(move |record| record.slot().zip(reader.tree(record)))
}

struct Reader<'a> {
    region: &'a Region,
    decoder: Decoder,
}

impl<'a> Reader<'a> {
    fn of(region: &'a Region) -> Self {
        Self { region, decoder: Decoder::default() }
    }

    fn tree(&mut self, record: &Record) -> Option<Tree> {
        let Self { region, decoder } = self;
        (decoder.work() <= verify_budget(region.input.total_bytes()))
            .then(|| region.decode(record.best(), decoder))??;
        Some(region.reader.tree(with_annex(region, record.best(), decoder).into()))
    }
}
