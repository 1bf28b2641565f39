//! Whether each record lies where it says that it belongs.

use crate::formats::Region;
use crate::model::{Code, Layer, Position, Record, Slot, Trust};
use crate::words::count;
use std::collections::{BTreeMap, BTreeSet};

/// This many records in one position are never just old copies of one chunk.
const SURELY_A_CONVERTER: usize = 32;

pub(crate) fn stated(record: &Record) -> Option<Position> {
    record.content.as_ref()?.position
}

pub(super) fn commonest_region<'a>(region: &Region, records: impl Iterator<Item = &'a Record>) -> Option<[i32; 3]> {
    let mut votes = BTreeMap::new();
    for position in records.filter_map(|record| stated(record.best())) {
        *votes.entry(region.layout.geometry.place(position).0).or_insert(0) += 1;
    }
    votes.into_iter().max_by_key(|&(_, count)| count).map(|(home, _)| home)
}

/// The position that so many slots' records state that it can only be a converter's bug.
pub(crate) fn stated_by_many(region: &Region) -> Option<Position> {
    let mut claims: BTreeMap<(Position, Layer), BTreeSet<_>> = BTreeMap::new();
    // Orphans whose framing names their slot count too, since they need no table.
    let framed =
        region.orphans.iter().filter(|_| region.layout.layer.is_none()).filter(|orphan| orphan.index.is_some());
    let mut seen = BTreeSet::new();
    for record in region.layout.records.iter().chain(framed) {
        // Entries that share a record count once.
        if let Some(position) = stated(record).filter(|_| record.external || seen.insert(record.sector)) {
            claims.entry((position, record.layer)).or_default().insert(record.index);
        }
    }
    let (&(position, layer), slots) = claims.iter().max_by_key(|(_, slots)| slots.len())?;
    let all: usize = claims.iter().filter(|((_, other), _)| *other == layer).map(|(_, slots)| slots.len()).sum();
    let most = slots.len();
    let others_survive = region.orphans.iter().filter_map(stated).any(|other| other != position);
    let unanimous = most >= 2 && most == all;
    (most >= SURELY_A_CONVERTER || (!others_survive && (unanimous || (most >= 4 && 2 * most > all))))
        .then_some(position)
}

/// The slot of this file that a record says it belongs to.
pub(crate) fn own_slot(region: &Region, record: &Record) -> Option<Slot> {
    own_slot_in(region, record, record.layer)
}

/// Like `own_slot`, for a record whose framing does not give its layer.
pub(crate) fn own_slot_in(region: &Region, record: &Record, layer: Layer) -> Option<Slot> {
    let content = record.content.as_ref()?;
    let (stated_home, index) = region.layout.geometry.place(content.position?);
    let layer = if region.layout.layer.is_none() { content.layer.unwrap_or(layer) } else { layer };
    let fits = region.home.is_none_or(|home| home == stated_home) && content.layer.is_none_or(|own| own == layer);
    fits.then_some(Slot { layer, index })
}

pub(super) fn check(region: &mut Region) {
    let bogus = stated_by_many(region);
    settle_home(region, bogus);
    for index in 0..region.layout.records.len() {
        let record = &region.layout.records[index];
        let Some(Position { x, z }) = stated(record).filter(|_| own_slot(region, record) != record.slot()) else {
            continue;
        };
        let message = match record.content.as_ref().and_then(|content| content.layer) {
            Some(layer) if layer != record.layer => {
                format!("The record there holds {layer} data, for chunk ({x}, {z}).")
            }
            _ => format!("The record there says that it is chunk ({x}, {z})."),
        };
        let range = record.entry.map_or(record.claim.clone(), |entry| entry..entry + 4);
        region.layout.blame(index, Code::WrongPosition.at(range, message));
    }
    note_missing_positions(region);
    for index in 0..region.orphans.len() {
        let mut orphan = region.orphans[index].clone();
        if orphan.index.is_none() && stated(&orphan) != bogus {
            if region.layout.layer.is_none() {
                orphan.layer = orphan.content.as_ref().and_then(|content| content.layer).unwrap_or_default();
            }
            orphan.index = own_slot(region, &orphan).map(|slot| slot.index);
            region.orphans[index] = orphan;
        }
    }
}

/// Reports records that state no position, but only among real chunks: mods keep other data in region files.
fn note_missing_positions(region: &mut Region) {
    for (layer, tags) in [(Layer::BLOCK, "xPos and zPos"), (Layer::ENTITY, "Position")] {
        let records = &region.layout.records;
        let loading = (0..records.len()).filter(|&index| records[index].layer == layer && records[index].state.loads());
        let (placed, silent): (Vec<_>, Vec<_>) = loading.partition(|&index| stated(&records[index]).is_some());
        if placed.is_empty() {
            continue;
        }
        for index in silent {
            let record = &region.layout.records[index];
            if !record.damaged {
                let message = format!("Its tree is whole, but does not give {tags}.");
                region.layout.blame(index, Code::NoPosition.at(record.claim.clone(), message));
            }
        }
    }
}

/// Decides the file's region: the one in its name, unless every chunk agrees on another.
fn settle_home(region: &mut Region, bogus: Option<Position>) {
    // The position in a record that fails its checks may be the very thing that changed.
    let speaks = |record: &&Record| {
        record.best().state.loads() && stated(record.best()).is_some_and(|position| Some(position) != bogus)
    };
    let mut observers: Vec<&Record> = region.layout.records.iter().filter(speaks).collect();
    if (observers.is_empty() && bogus.is_none()) || region.layout.trust == Trust::Lost {
        observers.extend(region.orphans.iter().filter(speaks));
    }
    let Some(commonest) = commonest_region(region, observers.iter().copied()) else { return };
    let regions =
        observers.iter().filter_map(|record| stated(record.best())).map(|chunk| region.layout.geometry.place(chunk).0);
    let (unanimous, chunks) = (regions.into_iter().all(|home| home == commonest), count(observers.len(), "chunk"));
    match region.layout.named {
        None => region.home = Some(commonest),
        Some(named @ [x, _, z]) if unanimous && named != commonest => {
            region.home = Some(commonest);
            let [own_x, _, own_z] = commonest;
            let message = format!(
                "The name says region ({x}, {z}), but the data of its {chunks} says region ({own_x}, {own_z})."
            );
            region.layout.note(Code::NameMismatch.at(0..0, message));
        }
        Some(_) => {}
    }
}
