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

impl Region {
    pub(super) fn commonest_region<'a>(&self, records: impl Iterator<Item = &'a Record>) -> Option<[i32; 3]> {
        let mut votes = BTreeMap::new();
        for position in records.filter_map(|record| stated(record.best())) {
            *votes.entry(self.layout.geometry.place(position).0).or_insert(0) += 1;
        }
        votes.into_iter().max_by_key(|&(_, count)| count).map(|(region, _)| region)
    }

    /// The position that so many slots' records state that it can only be a converter's bug.
    pub(crate) fn position_stated_by_many(&self) -> Option<Position> {
        let mut claims: BTreeMap<(Position, Layer), BTreeSet<_>> = BTreeMap::new();
        // Where records name their own slot in their framing, they testify without a table too.
        let framed =
            self.orphans.iter().filter(|_| self.layout.layer.is_none()).filter(|orphan| orphan.index.is_some());
        let mut seen = BTreeSet::new();
        for record in self.layout.records.iter().chain(framed) {
            // Entries that share a record count once.
            if let Some(position) = stated(record).filter(|_| record.external || seen.insert(record.sector)) {
                claims.entry((position, record.layer)).or_default().insert(record.index);
            }
        }
        let (&(position, layer), slots) = claims.iter().max_by_key(|(_, slots)| slots.len())?;
        let all: usize = claims.iter().filter(|((_, other), _)| *other == layer).map(|(_, slots)| slots.len()).sum();
        let most = slots.len();
        let others_survive = self.orphans.iter().filter_map(stated).any(|other| other != position);
        let unanimous = most >= 2 && most == all;
        (most >= SURELY_A_CONVERTER || (!others_survive && (unanimous || (most >= 4 && 2 * most > all))))
            .then_some(position)
    }

    /// The slot of this file that a record says it belongs to.
    pub(crate) fn own_slot(&self, record: &Record) -> Option<Slot> {
        self.own_slot_in(record, record.layer)
    }

    /// The same, for a record whose framing no longer says which layer it is of.
    pub(crate) fn own_slot_in(&self, record: &Record, layer: Layer) -> Option<Slot> {
        let content = record.content.as_ref()?;
        let (region, index) = self.layout.geometry.place(content.position?);
        let layer = if self.layout.layer.is_none() { content.layer.unwrap_or(layer) } else { layer };
        let fits = self.home.is_none_or(|home| home == region) && content.layer.is_none_or(|own| own == layer);
        fits.then_some(Slot { layer, index })
    }

    pub(super) fn check_positions(&mut self) {
        let bogus = self.position_stated_by_many();
        self.settle_home(bogus);
        for index in 0..self.layout.records.len() {
            let record = &self.layout.records[index];
            let Some(Position { x, z }) = stated(record).filter(|_| self.own_slot(record) != record.slot()) else {
                continue;
            };
            let message = match record.content.as_ref().and_then(|content| content.layer) {
                Some(layer) if layer != record.layer => {
                    format!("The record there holds {layer} data, for chunk ({x}, {z}).")
                }
                _ => format!("The record there says that it is chunk ({x}, {z})."),
            };
            let range = record.entry.map_or(record.claim.clone(), |entry| entry..entry + 4);
            self.layout.blame(index, Code::WrongPosition.at(range, message));
        }
        self.note_missing_positions();
        for index in 0..self.orphans.len() {
            let mut orphan = self.orphans[index].clone();
            if orphan.index.is_none() && stated(&orphan) != bogus {
                if self.layout.layer.is_none() {
                    orphan.layer = orphan.content.as_ref().and_then(|content| content.layer).unwrap_or_default();
                }
                orphan.index = self.own_slot(&orphan).map(|slot| slot.index);
                self.orphans[index] = orphan;
            }
        }
    }

    /// Mods keep data of their own in region files, so only a record among real chunks is expected to be one.
    fn note_missing_positions(&mut self) {
        for (layer, tags) in [(Layer::BLOCK, "xPos and zPos"), (Layer::ENTITY, "Position")] {
            let records = &self.layout.records;
            let loading =
                (0..records.len()).filter(|&index| records[index].layer == layer && records[index].state.loads());
            let (placed, silent): (Vec<_>, Vec<_>) = loading.partition(|&index| stated(&records[index]).is_some());
            if placed.is_empty() {
                continue;
            }
            for index in silent {
                let record = &self.layout.records[index];
                if !record.damaged {
                    let message = format!("Its tree is whole, but does not give {tags}.");
                    self.layout.blame(index, Code::NoPosition.at(record.claim.clone(), message));
                }
            }
        }
    }

    /// The name gives the region, unless every chunk agrees on another.
    fn settle_home(&mut self, bogus: Option<Position>) {
        // The position in a record that fails its checks may be the very thing that changed.
        let speaks = |record: &&Record| {
            record.best().state.loads() && stated(record.best()).is_some_and(|position| Some(position) != bogus)
        };
        let mut witnesses: Vec<&Record> = self.layout.records.iter().filter(speaks).collect();
        if (witnesses.is_empty() && bogus.is_none()) || self.layout.trust == Trust::Lost {
            witnesses.extend(self.orphans.iter().filter(speaks));
        }
        let Some(commonest) = self.commonest_region(witnesses.iter().copied()) else { return };
        let regions = witnesses
            .iter()
            .filter_map(|record| stated(record.best()))
            .map(|chunk| self.layout.geometry.place(chunk).0);
        let (unanimous, chunks) =
            (regions.into_iter().all(|region| region == commonest), count(witnesses.len(), "chunk"));
        match self.layout.named {
            None => self.home = Some(commonest),
            Some(named @ [x, _, z]) if unanimous && named != commonest => {
                self.home = Some(commonest);
                let [own_x, _, own_z] = commonest;
                let message = format!(
                    "The name says region ({x}, {z}), but the data of its {chunks} says region ({own_x}, {own_z})."
                );
                self.layout.note(Code::NameMismatch.at(0..0, message));
            }
            Some(_) => {}
        }
    }
}
