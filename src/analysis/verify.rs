//! The way from bytes to findings: layout, verify, scan, positions.

use super::Progress;
use crate::Error;
use crate::codec::{Decoder, line_ends};
use crate::formats::{self, Region};
use crate::limits::verify_budget;
use crate::model::{Code, Fault, Input, Record, State, Trust, name};
use crate::words::{count, number, size};
use std::collections::HashMap;

impl Region {
    /// Detects the format, decompresses every record, checks its tree and position, and searches
    /// free space for records that no entry points to.
    ///
    /// # Errors
    ///
    /// Only when the file is no region file, or is past a limit. Damage is in the [report](Self::report).
    pub fn open(input: Input) -> Result<Self, Error> {
        let mut region = Self::lay_out(input)?;
        region.verify(&mut Decoder::default(), &mut |_, _| {});
        Ok(region)
    }

    /// Reads tables and prefixes only, which is enough to draw the map.
    pub(crate) fn lay_out(input: Input) -> Result<Self, Error> {
        let mut region = formats::read(input)?;
        region.find_overlaps();
        Ok(region)
    }

    /// Completes a region from [`Self::lay_out`]. Call it once.
    pub(crate) fn verify(&mut self, decoder: &mut Decoder, progress: Progress) {
        let (records, sectors) =
            (self.layout.records.len(), self.layout.geometry.sectors_in(self.bytes().len()) as usize);
        // Either half can dominate, so each gets half of the bar.
        let total = 2 * records.max(1) * 1000;
        let budget = decoder.work() + verify_budget(self.input.total_bytes());
        self.verify_records(false, budget, decoder, &mut |done| progress(done * 1000, total));
        self.find_side_files();
        self.verify_records(true, budget, decoder, &mut |_| {});
        let scanned = |sector: usize| total / 2 + (sector as u64 * (total / 2) as u64 / sectors.max(1) as u64) as usize;
        self.scan(decoder, &mut |sector| progress(scanned(sector), total));
        for (index, fault) in self.reader.audit(self, decoder) {
            self.layout.blame(index, fault);
        }
        self.settle_layer();
        self.check_positions();
        super::annexes::attach(self, budget, decoder);
        for fault in self.reader.conclude(self) {
            if matches!(fault.code, Code::Zeroed | Code::BlankHeader) {
                self.layout.trust = Trust::Lost;
            }
            self.layout.note(fault);
        }
        self.note_text_mode();
        self.note_orphans();
        self.group_by_cause();
    }

    fn verify_records(&mut self, external: bool, budget: u64, decoder: &mut Decoder, progress: &mut dyn FnMut(usize)) {
        // Many entries may point at one record, which is then read once.
        let mut seen: HashMap<_, (usize, Option<Fault>)> = HashMap::new();
        let mut skipped = 0;
        for index in 0..self.layout.records.len() {
            let record = &self.layout.records[index];
            if record.external != external || record.state != State::Unverified {
                continue;
            }
            let key = (record.stream.clone(), record.layer);
            let mut record = record.clone();
            let fault = if let Some((first, fault)) = seen.get(&key) {
                let Record { state, consumed, decoded_bytes, content, .. } = self.layout.records[*first].clone();
                record = Record { state, consumed, decoded_bytes, content, ..record };
                fault.clone()
            } else if decoder.work() > budget {
                skipped += 1;
                continue;
            } else {
                let fault = self.assess(&mut record, decoder);
                seen.insert(key, (index, fault.clone()));
                fault
            };
            let modded = self.reader.needs_mod(&record).filter(|_| record.state.loads());
            let modded = modded.map(|reason| Code::NeedsMod.at(record.claim.clone(), reason));
            self.layout.records[index] = record;
            fault.into_iter().chain(modded).for_each(|fault| self.layout.blame(index, fault));
            progress(index);
        }
        if skipped > 0 {
            let limit = size(verify_budget(self.input.total_bytes()));
            let message = format!(
                "The limit of {limit} of work for this file was reached with {} unchecked.",
                count(skipped, "record")
            );
            self.layout.note(Code::LimitExceeded.at(0..0, message));
        }
    }

    /// Points each external record at its side file, or says which file is missing.
    fn find_side_files(&mut self) {
        let geometry = self.layout.geometry;
        let stated = self.commonest_region(self.layout.records.iter());
        for index in 0..self.layout.records.len() {
            let mut record = self.layout.records[index].clone();
            let Some(slot) = record.slot().filter(|_| record.external && record.state == State::Unverified) else {
                continue;
            };
            // With no name and no inline chunk, only the side files themselves tell the region.
            let supplied = self.input.side_files.keys().filter_map(|name| name::side_file(name));
            let guessed =
                supplied.map(|(chunk, _)| geometry.place(chunk).0).filter(|_| self.layout.named.or(stated).is_none());
            let regions = self.layout.named.into_iter().chain(stated).chain(guessed);
            let names: Vec<_> = regions
                .filter_map(|region| self.reader.side_name(geometry.absolute(region, slot.index), slot))
                .collect();
            let fault = if let Some(name) = names.iter().find(|name| self.input.side_files.contains_key(*name)) {
                self.reader.attach(&self.input, name, &mut record).err()
            } else {
                record.state = State::Absent;
                let name = names.first().map_or("a side file", String::as_str);
                let missing = if self.input.whole_folder {
                    "is not in the folder"
                } else {
                    "was not supplied. Add it to check this chunk"
                };
                let entry = record.entry.map_or(0..0, |entry| entry..entry + 4);
                let range = if record.claim.is_empty() { entry } else { record.claim.clone() };
                Some(Code::MissingExternal.at(range, format!("It is stored in {name}, which {missing}.")))
            };
            if fault.is_some() && record.state == State::Unverified {
                record.state = State::Unreadable;
            }
            self.layout.records[index] = record;
            fault.into_iter().for_each(|fault| self.layout.blame(index, fault));
        }
    }

    fn note_text_mode(&mut self) {
        let feeds = if self.is_healthy() { 0 } else { line_ends::converted(self.bytes()) };
        if feeds >= line_ends::CONCLUSIVE {
            let message = format!("All {} bytes of value 10 (LF) follow one of value 13 (CR).", number(feeds));
            self.layout.note(Code::TextMode.at(0..0, message));
        }
    }

    /// In a format with one layer a file, content decides the layer and the folder is only a hint.
    fn settle_layer(&mut self) {
        let Some(hinted) = self.layout.layer else { return };
        let votes = |layer| {
            self.all_records()
                .filter(|(_, record)| {
                    record.best().content.as_ref().is_some_and(|content| content.layer == Some(layer))
                })
                .count()
        };
        let layer =
            crate::Layer::KNOWN.into_iter().max_by_key(|&layer| (votes(layer), layer == hinted)).unwrap_or(hinted);
        self.layout.layer = Some(layer);
        if name::layer_of_folder(&self.input.path).is_some_and(|folder| folder != layer) {
            let message = format!("Its data belongs in the folder \"{}\".", layer.folder().unwrap_or_default());
            self.layout.note(Code::WrongFolder.at(0..0, message));
        }
        for record in self.layout.records.iter_mut().chain(&mut self.orphans) {
            record.layer = layer;
            record.salvage.iter_mut().for_each(|salvage| salvage.layer = layer);
        }
    }
}
