//! A search through every readable record of a region.

use super::verify;
use crate::codec::Decoder;
use crate::formats::annexed::with_annex;
use crate::formats::{Region, skip_reason};
use crate::game::meaning;
use crate::model::{Record, SkipReason, Skips, Slot, State};
use crate::nbt::trail::{self, Visit};
use crate::nbt::{NodeId, Query, Tag, Tree};
use std::collections::HashMap;

#[derive(Clone)]
pub(crate) struct TagHit {
    /// The tag's path and its value in a few words.
    pub path: String,
    pub value: String,
    pub node: NodeId,
}

/// What a search found in one tree.
#[derive(Clone, Default)]
pub(crate) struct Hits {
    /// The first hits, up to the limit.
    pub first: Vec<TagHit>,
    pub total: usize,
    /// Why the tree could not be searched to its end.
    pub skipped: Option<SkipReason>,
}

pub(crate) fn search_tree(tree: &Tree, query: &mut Query, limit: usize) -> Hits {
    let mut hits = Hits { skipped: skip_reason(tree), ..Hits::default() };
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
                hits.first.push(TagHit {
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
/// hit, in the table's order, with the first `limit` hits among them, and what it had to pass over.
pub(crate) fn while_verifying(region: &mut Region, query: &mut Query, limit: usize) -> (Vec<(Slot, Hits)>, Skips) {
    let (mut decoder, mut early, mut room) = (Decoder::default(), HashMap::new(), limit);
    verify::all_observed(region, &mut decoder, &mut |_, _| {}, &mut |region, record, plain| {
        if let Some(stream) = record.stream.as_ref().filter(|_| record.state == State::Sound) {
            let hits = search_tree(&region.parse(plain.to_vec()), query, room);
            room -= hits.first.len();
            early.insert(stream.clone(), hits);
        }
    });
    let (region, mut room, mut skips) = (&*region, limit, Skips::default());
    let limit_of_work = decoder.work() + region.input.verify_budget();
    let search_entry = |record: &Record| {
        // A side file's part of a chunk is joined to it only after that pass.
        let known = record.best().stream.as_ref().filter(|_| record.annex.is_none()).and_then(|own| early.get(own));
        let mut hits = match known.filter(|known| known.first.len() >= known.total.min(room)) {
            Some(known) => known.clone(),
            None if decoder.work() > limit_of_work => Hits { skipped: Some(SkipReason::WorkLimit), ..Hits::default() },
            None if region.decode(record.best(), &mut decoder).is_none() => Hits::default(),
            None => search_tree(&region.parse(with_annex(region, record.best(), &mut decoder).into()), query, room),
        };
        record.skip_reason().or(hits.skipped).inspect(|&reason| skips.add(reason));
        hits.first.truncate(room);
        room -= hits.first.len();
        Some((record.slot()?, hits)).filter(|(_, hits)| hits.total > 0)
    };
    (region.layout.records.iter().filter_map(search_entry).collect(), skips)
}
