//! Shows each chunk to a visitor while its file is verified, so that it is decompressed only once.

use super::{Progress, verify};
use crate::codec::Decoder;
use crate::formats::annexed::with_annex;
use crate::formats::{Region, skip_reason};
use crate::model::{Record, SkipReason, Skips, Slot, Trust};
use crate::nbt::Tree;
use std::collections::{BTreeMap, HashSet};

/// A callback for a record that has a slot, and its whole tree. The region may not be fully verified yet.
pub(crate) type ChunkVisitor<'a> = &'a mut dyn FnMut(&Region, &Record, &Tree);

fn says_it_lies_here(region: &Region, record: &Record) -> bool {
    let stated = record.content.as_ref().and_then(|content| content.position);
    stated.is_none_or(|stated| Some(region.layout.geometry.place(stated).1) == record.index)
}

/// Completes a region from [`verify::lay_out`], and visits each of its [`current_records`] records once.
/// Returns what it had to pass over.
pub(crate) fn verify_and_visit(region: &mut Region, progress: Progress, visit: ChunkVisitor) -> Skips {
    let (mut decoder, mut visited) = (Decoder::default(), HashSet::new());
    // A side file may hold a part of a chunk, and is joined to it only later.
    let is_early = region.input.side_files.is_empty();
    let mut visit_early = |region: &Region, record: &Record, plain: &[u8]| {
        if is_early && record.state.loads() && says_it_lies_here(region, record) {
            let tree = region.parse(plain.to_vec());
            if tree.fault.is_none() {
                visited.extend(record.stream.clone().map(|stream| (stream, record.index)));
                visit(region, record, &tree);
            }
        }
    };
    verify::all_observed(region, &mut decoder, progress, &mut visit_early);
    let is_visited = |record: &Record| record.stream.clone().is_some_and(|own| visited.contains(&(own, record.index)));
    let rest = current_records(region).filter(|record| !is_visited(record));
    let mut skips = visit_each(region, rest, &mut decoder, visit);
    let found: HashSet<_> = current_records(region).filter_map(Record::slot).collect();
    let unread = region.layout.records.iter().filter(|record| record.slot().is_none_or(|slot| !found.contains(&slot)));
    unread.filter_map(Record::skip_reason).for_each(|reason| skips.add(reason));
    skips
}

/// Visits those of these records whose tree is whole, until the limit on work.
pub(crate) fn visit_each<'a>(
    region: &Region,
    records: impl Iterator<Item = &'a Record>,
    decoder: &mut Decoder,
    visit: ChunkVisitor,
) -> Skips {
    let (limit, mut skips) = (decoder.work().saturating_add(region.input.verify_budget()), Skips::default());
    for record in records.filter(|record| record.index.is_some()) {
        if decoder.work() > limit {
            skips.add(SkipReason::WorkLimit);
        } else if region.decode(record.best(), decoder).is_some() {
            let tree = region.parse(with_annex(region, record.best(), decoder).into());
            match skip_reason(&tree) {
                Some(reason) => skips.add(reason),
                None => visit(region, record, &tree),
            }
        }
    }
    skips
}

/// The record that stands for each slot of a verified region: its entry's or, where the table is
/// lost, the newest copy that was found.
pub(crate) fn current_records(region: &Region) -> impl Iterator<Item = &Record> {
    let is_lost = region.layout.trust == Trust::Lost;
    let mut found: Vec<&Record> = region.orphans.iter().filter(|_| is_lost).collect();
    found.sort_by_cached_key(|record| region.save_of(record).sort_key(record, false));
    let is_credible = |record: &&Record| !is_lost || says_it_lies_here(region, record.best());
    let records = found.into_iter().chain(region.layout.records.iter().filter(is_credible));
    let whole = records.filter(|record| record.best().state.is_whole());
    whole.filter_map(|record| Some((record.slot()?, record))).collect::<BTreeMap<Slot, _>>().into_values()
}
