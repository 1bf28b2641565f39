//! The copies in free space that a repair could have offered, and that the result no longer has.

use super::state::{Chunks, JobState, Version};
use super::{Intent, Meant};
use crate::analysis::unlisted::{CopyKind, kind_of};
use crate::model::{Layer, Record};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// How many chunks lose a copy of each kind.
pub(super) fn erased(before: &JobState, after: &JobState, intent: &Intent) -> BTreeMap<CopyKind, usize> {
    let (mut erased, mut streams) = (BTreeSet::new(), None);
    for file in &before.regions {
        for &copy in &file.copies {
            let kind = kind_of(file.region, copy);
            if !is_worth_having(file, copy, kind, after, intent) {
                continue;
            }
            let stream = copy.stream.as_ref().map_or(&[][..], |stream| stream.bytes(&file.region.input));
            let by_length = streams.get_or_insert_with(|| streams_by_length(after));
            let is_kept = by_length.get(&stream.len()).is_some_and(|streams| streams.contains(&stream))
                || (copy.external && after.files.values().any(|(_, bytes)| bytes.ends_with(stream)));
            let is_in_use =
                || successor(after, copy).is_some_and(|new| new.is_same(file.region, copy, &mut Default::default()));
            if !is_kept && !is_in_use() {
                erased.insert((kind, copy.slot().ok_or((file.path, copy.sector))));
            }
        }
    }
    let mut counts = BTreeMap::new();
    erased.into_iter().for_each(|(kind, _)| *counts.entry(kind).or_default() += 1);
    counts
}

fn successor<'a>(after: &'a JobState, copy: &Record) -> Option<&'a Version<'a>> {
    after.regions.iter().find_map(|file| file.listed.get(&copy.slot()?))
}

fn is_worth_having(file: &Chunks, copy: &Record, kind: CopyKind, after: &JobState, intent: &Intent) -> bool {
    let was_listed = copy.slot().is_some_and(|slot| file.region.live(slot).is_some());
    let holds_anything = copy.may_hold_entities()
        || copy.content.as_ref().is_none_or(|content| copy.layer != Layer::ENTITY && content.position.is_some());
    match kind {
        CopyKind::Outdated => false,
        _ if was_listed && copy.slot().and_then(|slot| intent.chunks.get(&slot)) == Some(&Meant::Delete) => false,
        CopyKind::Emptied => holds_anything,
        // No loss if the copy or the listed record was damaged, and the slot ends up with a save that loads.
        CopyKind::Only => !((was_listed || !copy.state.loads()) && successor(after, copy).is_some_and(Version::loads)),
        CopyKind::Newer | CopyKind::BeforeReset | CopyKind::Unplaced => true,
    }
}

fn streams_by_length<'a>(state: &'a JobState) -> HashMap<usize, Vec<&'a [u8]>> {
    let mut by_length: HashMap<usize, Vec<&[u8]>> = HashMap::new();
    for file in &state.regions {
        let copies = file.copies.iter().filter_map(|copy| Some(copy.stream.as_ref()?.bytes(&file.region.input)));
        for stream in file.listed.values().filter_map(Version::stream).chain(copies) {
            by_length.entry(stream.len()).or_default().push(stream);
        }
    }
    by_length
}
