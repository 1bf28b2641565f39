//! Compares the chunks that the tables list.

use super::contents::{Difference, note_tags};
use super::state::{Chunks, JobState, Version};
use super::{Audit, Intent, Meant};
use crate::codec::Decoder;
use crate::formats::Region;
use crate::game::Chunk;
use crate::game::tally::Tally;
use crate::game::terrain::block::Numbering;
use crate::model::refusal::Unmeant;
use crate::model::{Layer, Record, Refusal, Slot};
use std::collections::{BTreeMap, BTreeSet};

/// A slot, and its file's path if both states have that path. Converted or renamed files are matched by slot alone.
type Key<'a> = (Slot, Option<&'a str>);
type Listed<'a> = BTreeMap<Key<'a>, (&'a Chunks<'a>, &'a Version<'a>)>;

fn listed<'a>(state: &'a JobState, other: &JobState) -> Listed<'a> {
    let mut listed = Listed::new();
    for file in &state.regions {
        let path = other.regions.iter().any(|theirs| theirs.path == file.path).then_some(file.path);
        for (&slot, version) in &file.listed {
            let key = if listed.contains_key(&(slot, path)) { (slot, Some(file.path)) } else { (slot, path) };
            listed.insert(key, (file, version));
        }
    }
    listed
}

struct Comparison<'a> {
    numbering: &'a Numbering,
    audit: &'a mut Audit,
    decoders: [Decoder; 2],
    /// The difference in content of the chunks that are not deleted.
    difference: Difference,
    /// The table indexes that lose or gain terrain. Terrain is compared first, so other layers can rely on these.
    without_terrain: BTreeSet<u32>,
    with_new_terrain: BTreeSet<u32>,
    replaced: BTreeSet<u32>,
}

pub(super) fn compare(
    before: &JobState,
    after: &JobState,
    intent: &Intent,
    numbering: &Numbering,
    audit: &mut Audit,
) -> Result<(), Refusal> {
    let (old, new) = (listed(before, after), listed(after, before));
    let (decoders, difference, without_terrain, with_new_terrain, replaced) = Default::default();
    let mut comparison =
        Comparison { numbering, audit, decoders, difference, without_terrain, with_new_terrain, replaced };
    for key @ (slot, _) in old.keys().chain(new.keys()).collect::<BTreeSet<_>>() {
        let (old, new) = (old.get(key), new.get(key));
        let Some(&(file, _)) = old.or(new) else { continue };
        let stored =
            old.and_then(|(_, version)| if let Version::Stored(_, record) = version { Some(*record) } else { None });
        let meant = intent.chunks.get(slot);
        comparison.slot(file.region, *slot, stored, new.map(|&(_, version)| version), meant).map_err(|difference| {
            Refusal::FailedAudit { path: file.path.into(), chunk: Some(file.region.chunk_name(*slot)), difference }
        })?;
    }
    comparison.audit.replaced = comparison.replaced.len();
    comparison.audit.in_chunks = comparison.difference.turnover();
    Ok(())
}

/// Whether an entry leads to its own chunk, and that loads.
fn is_own(region: &Region, slot: Slot, record: &Record) -> bool {
    let stated = crate::analysis::position::stated(record);
    let is_of_its_layer =
        record.content.as_ref().and_then(|content| content.layer).is_none_or(|layer| layer == slot.layer);
    // Where records hold no position, only a sound entry says whose one is.
    let is_vouched = region.layout.format.is_on_a_map() || !record.damaged;
    record.state.loads()
        && is_vouched
        && is_of_its_layer
        && stated.is_none_or(|stated| region.is_position_of(slot, stated))
}

impl Comparison<'_> {
    fn slot(
        &mut self,
        region: &Region,
        slot: Slot,
        old: Option<&Record>,
        new: Option<&Version>,
        meant: Option<&Meant>,
    ) -> Result<(), Unmeant> {
        match (old, new) {
            (Some(old), Some(new)) => self.both(region, slot, old, new, meant),
            (Some(old), None) => self.removed(region, slot, old, meant),
            (None, Some(new)) => self.added(region, slot, new, meant),
            (None, None) => Ok(()),
        }
    }

    fn added(&mut self, region: &Region, slot: Slot, new: &Version, meant: Option<&Meant>) -> Result<(), Unmeant> {
        if !matches!(meant, Some(Meant::Update | Meant::Replace | Meant::Edit)) {
            return Err(Unmeant::Added);
        }
        self.audit.added += 1;
        self.came(region, slot, new);
        Ok(())
    }

    /// Records a new save in a slot that had no loadable one.
    fn came(&mut self, region: &Region, slot: Slot, new: &Version) {
        if slot.layer == Layer::BLOCK {
            self.with_new_terrain.insert(slot.index);
        } else if !self.with_new_terrain.contains(&slot.index) {
            self.difference.add(Difference::of_chunks(None, new.tree(region).ok().as_ref(), self.numbering));
        }
    }

    fn removed(&mut self, region: &Region, slot: Slot, old: &Record, meant: Option<&Meant>) -> Result<(), Unmeant> {
        let is_terrain = slot.layer == Layer::BLOCK;
        self.audit.removed += 1;
        match meant {
            Some(Meant::Clear) if !is_own(region, slot, old) => return Ok(()),
            Some(Meant::Replace) if !is_terrain => _ = self.replaced.insert(slot.index),
            Some(Meant::Delete) if self.without_terrain.contains(&slot.index) => {}
            Some(Meant::Delete) => {
                self.without_terrain.extend(is_terrain.then_some(slot.index));
                self.audit.deleted.push(region.chunk_name(slot));
            }
            _ => return Err(Unmeant::Removed),
        }
        if !self.without_terrain.contains(&slot.index) {
            self.difference.add(Difference::of_chunks(region.whole_tree(old).ok().as_ref(), None, self.numbering));
        } else if old.may_hold_entities() || old.content.as_ref().is_some_and(|content| content.block_entities > 0) {
            let tree = region.whole_tree(old).ok();
            let tally = tree.as_ref().and_then(Chunk::of).map(|chunk| Tally::of_chunk(chunk, self.numbering));
            self.audit.in_deleted.add_all(&tally.unwrap_or_default().counts());
        }
        Ok(())
    }

    fn both(
        &mut self,
        region: &Region,
        slot: Slot,
        old: &Record,
        new: &Version,
        meant: Option<&Meant>,
    ) -> Result<(), Unmeant> {
        let is_same = new.is_same(region, old, &mut self.decoders);
        let meant = match meant {
            Some(Meant::Delete | Meant::Clear) => return Err(Unmeant::Changed),
            Some(Meant::Loses(things)) if is_same => {
                return things.any_id().map_or(Ok(()), |id| Err(Unmeant::Thing { id }));
            }
            _ if is_same => return Ok(()),
            // Padding and appended records may complete a record that was cut short.
            None if !old.state.is_whole() && !old.external && old.decoded_bytes.is_none() => return Ok(()),
            None => return Err(Unmeant::Changed),
            Some(meant) => meant,
        };
        self.audit.changed += 1;
        let is_exact = matches!(meant, Meant::Loses(_) | Meant::Move);
        if !is_exact && !is_own(region, slot, old) && (*meant != Meant::Edit || !old.state.loads()) {
            // What lay behind an entry that led to another chunk is accounted for at that chunk's place.
            if !old.state.loads() {
                self.came(region, slot, new);
            }
            return Ok(());
        }
        self.replaced.extend((*meant == Meant::Replace).then_some(slot.index));
        let (Ok(old), Ok(new)) = (region.whole_tree(old), new.tree(region)) else {
            self.audit.unmeasured += 1;
            return if matches!(meant, Meant::Loses(_)) { Err(Unmeant::Changed) } else { Ok(()) };
        };
        let difference = Difference::of_chunks(Some(&old), Some(&new), self.numbering);
        difference.require(meant)?;
        self.audit.unmeasured += usize::from(difference.is_partial);
        match meant {
            Meant::Move => return Ok(()),
            Meant::Edit => note_tags(&old, &new, self.audit),
            _ => {}
        }
        self.difference.add(difference);
        Ok(())
    }
}
