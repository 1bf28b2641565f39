//! Every whole copy of each chunk in a file, newest first.

use crate::analysis::position::stated;
use crate::formats::Format;
use crate::nbt::Position;
use crate::region::{Record, RecordId, Region, Slot, State};
use crate::sorting::Sort;
use crate::words::duration;
use std::cmp::Reverse;
use std::collections::BTreeMap;

const MILLISECONDS_A_TICK: i64 = 50;
/// Chunks written this close together come from one autosave, and share its game time.
const SAME_SAVE: i64 = 5 * 60_000;

#[derive(Clone, Copy)]
pub(super) struct Copy<'a> {
    pub id: RecordId,
    pub record: &'a Record,
    /// The slot whose entry points at it.
    pub entry: Option<Slot>,
}

impl Copy<'_> {
    /// Whether the game will take it once it is framed and summed correctly.
    pub(super) fn is_usable(&self) -> bool {
        self.record.state < State::Altered
            && self.record.content.as_ref().is_some_and(|content| content.too_deep_at.is_none())
    }
}

pub(super) struct Copies<'a> {
    region: &'a Region,
    bogus: Option<Position>,
    by_slot: BTreeMap<Slot, Vec<Copy<'a>>>,
    /// Whole orphans that do not say where in this region they belong.
    pub unplaced: usize,
}

impl<'a> Copies<'a> {
    pub(super) fn of(region: &'a Region) -> Self {
        let mut copies =
            Self { region, bogus: region.position_stated_by_many(), by_slot: BTreeMap::new(), unplaced: 0 };
        for (id, listed) in region.all_records() {
            let entry = listed.slot().filter(|_| matches!(id, RecordId::Live(_)));
            let record = listed.best();
            if entry.is_some() && !record.state.is_whole() {
                continue;
            }
            match copies.destination(record, entry) {
                Some(slot) => copies.by_slot.entry(slot).or_default().push(Copy { id, record, entry }),
                None => copies.unplaced += usize::from(entry.is_none()),
            }
        }
        let sector_file = region.layout.format == Format::SectorFile;
        for (&slot, list) in &mut copies.by_slot {
            list.order_by(|copy| {
                // On a tie SectorFile takes the lower sector and Paper the higher. Both prefer inline.
                let sector = i64::from(copy.record.sector) * if sector_file { -1 } else { 1 };
                let tiers = (copy.is_usable(), copy.record.state.is_whole(), age(region, copy.record));
                // Upgrading a world rewrites its chunks and keeps their `LastUpdate`.
                let version = copy.record.content.as_ref().and_then(|content| content.data_version);
                Reverse((tiers, copy.entry == Some(slot), version, !copy.record.external, sector))
            });
        }
        copies
    }

    /// A record's own position beats its framing and the table, unless a converter wrote it.
    fn destination(&self, record: &Record, entry: Option<Slot>) -> Option<Slot> {
        let framed = record.slot();
        match stated(record) {
            Some(position) if Some(position) != self.bogus => {
                let layer = framed.or(entry).map_or(record.layer, |slot| slot.layer);
                let own = self.region.own_slot_in(record, layer);
                own.or(framed.filter(|_| entry.is_none()))
            }
            _ => framed.or(entry),
        }
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = Slot> {
        self.by_slot.keys().copied()
    }

    pub(super) fn of_slot(&self, slot: Slot) -> &[Copy<'a>] {
        self.by_slot.get(&slot).map_or(&[], Vec::as_slice)
    }

    /// A whole record that an entry points at, and that has no other place in this file.
    pub(super) fn stranded(&self, slot: Slot) -> Option<Copy<'a>> {
        let index = self.region.layout.find(slot)?;
        let record = self.region.layout.records[index].best();
        let stranded = record.state.is_whole() && self.destination(record, Some(slot)).is_none();
        stranded.then_some(Copy { id: RecordId::Live(index), record, entry: Some(slot) })
    }

    /// Says so when the best copy was picked from several that nothing orders.
    pub(super) fn doubt(&self, slot: Slot) -> &'static str {
        let stream = |copy: &Copy| copy.record.stream.as_ref().map(|stream| stream.bytes(&self.region.input));
        match self.of_slot(slot) {
            [best, others @ ..]
                if age(self.region, best.record).is_none()
                    && others.iter().any(|other| stream(other) != stream(best)) =>
            {
                " Nothing says which of its copies is newest, so this is a guess."
            }
            _ => "",
        }
    }
}

/// What orders copies: the write time in SectorFile and `LastUpdate` in Anvil, both as milliseconds.
pub(super) fn age(region: &Region, record: &Record) -> Option<i64> {
    match region.layout.format {
        Format::SectorFile => record.time,
        _ => record.content.as_ref()?.last_update.map(|ticks| ticks.saturating_mul(MILLISECONDS_A_TICK)),
    }
}

/// How much older a copy is than the unusable record that it replaces.
pub(super) fn how_much_older(region: &Region, broken: &Record, copy: &Record) -> String {
    let Some(then) = age(region, copy) else { return "How much older it is cannot be told.".into() };
    let gap = |now: i64| duration(now.saturating_sub(then));
    let sound = || region.layout.records.iter().filter(|record| !record.damaged);
    let newest = sound().filter_map(|record| age(region, record)).max().unwrap_or(then).max(then);
    let plausible = |now: &i64| (then..=newest.saturating_add(86_400_000)).contains(now);
    if let Some(now) = age(region, broken).filter(|_| region.layout.format == Format::SectorFile) {
        return format!("It is {} older.", gap(now));
    }
    if region.layout.format != Format::SectorFile {
        if let Some(now) = last_update_before_the_fault(region, broken).filter(plausible) {
            return format!("It is {} of play time older.", gap(now));
        }
        let apart =
            |record: &&Record| Some(record.time?.abs_diff(broken.time?)).filter(|&apart| apart <= SAME_SAVE as u64);
        let neighbour = sound().filter(|record| apart(record).is_some()).min_by_key(apart);
        if let Some(now) = neighbour.and_then(|record| age(region, record)).filter(plausible) {
            return format!("It is about {} of play time older.", gap(now));
        }
    }
    format!("It was saved {} before the newest chunk in this file.", gap(newest))
}

fn last_update_before_the_fault(region: &Region, broken: &Record) -> Option<i64> {
    let tree = region.tree(broken)?;
    let root = tree.root()?;
    let ticks = root.get("Level").unwrap_or(root).get("LastUpdate")?.value().integer()?;
    ticks.checked_mul(MILLISECONDS_A_TICK)
}
