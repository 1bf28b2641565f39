//! The way from bytes to findings: layout, verify, scan, positions.

use super::{Progress, assess, overlap, position, scan, verdict};
use crate::Error;
use crate::codec::{Decoder, line_ends};
use crate::formats::{self, Region};
use crate::model::{Code, Fault, Input, Record, State, Trust, name};
use crate::words::{count, number, size};
use std::collections::HashMap;

/// Lays a file out and verifies it.
pub(crate) fn open(input: Input) -> Result<Region, Error> {
    let mut region = lay_out(input)?;
    all(&mut region, &mut Decoder::default(), &mut |_, _| {});
    Ok(region)
}

/// Reads tables and prefixes only, which is enough to draw the map.
pub(crate) fn lay_out(input: Input) -> Result<Region, Error> {
    let mut region = formats::read(input)?;
    overlap::find(&mut region);
    Ok(region)
}

/// Completes a region from [`lay_out`]. Call it once.
pub(crate) fn all(region: &mut Region, decoder: &mut Decoder, progress: Progress) {
    all_observed(region, decoder, progress, &mut |_, _, _| {});
}

/// A callback for each entry's record and its decompressed bytes, while those are at hand.
pub(crate) type RecordObserver<'a> = &'a mut dyn FnMut(&Region, &Record, &[u8]);

pub(crate) fn all_observed(region: &mut Region, decoder: &mut Decoder, progress: Progress, observer: RecordObserver) {
    let (records, sectors) =
        (region.layout.records.len(), region.layout.geometry.sectors_in(region.bytes().len()) as usize);
    // Either half can dominate, so each gets half of the bar.
    let total = 2 * records.max(1) * 1000;
    let budget = decoder.work() + region.input.verify_budget();
    verify_records(region, false, budget, decoder, &mut |done| progress(done * 1000, total), observer);
    find_side_files(region);
    verify_records(region, true, budget, decoder, &mut |_| {}, observer);
    let scanned = |sector: usize| total / 2 + (sector as u64 * (total / 2) as u64 / sectors.max(1) as u64) as usize;
    scan::free_space(region, decoder, &mut |sector| progress(scanned(sector), total));
    for (index, fault) in region.reader.audit(region, decoder) {
        region.layout.blame(index, fault);
    }
    settle_layer(region);
    position::check(region);
    super::annexes::attach(region, budget, decoder);
    for fault in region.reader.conclude(region) {
        if matches!(fault.code, Code::Zeroed | Code::BlankHeader) {
            region.layout.trust = Trust::Lost;
        }
        region.layout.note(fault);
    }
    note_text_mode(region);
    super::unlisted::note(region);
    scan::note_orphans(region);
    verdict::group_by_cause(region);
}

fn verify_records(
    region: &mut Region,
    external: bool,
    budget: u64,
    decoder: &mut Decoder,
    progress: &mut dyn FnMut(usize),
    observer: RecordObserver,
) {
    // Many entries may point at one record, which is then read once.
    let mut seen: HashMap<_, (usize, Option<Fault>)> = HashMap::new();
    let mut skipped = 0;
    for index in 0..region.layout.records.len() {
        let record = &region.layout.records[index];
        if record.external != external || record.state != State::Unverified {
            continue;
        }
        let key = (record.stream.clone(), record.layer);
        let mut record = record.clone();
        let fault = if let Some((first, fault)) = seen.get(&key) {
            let Record { state, consumed, decoded_bytes, content, .. } = region.layout.records[*first].clone();
            record = Record { state, consumed, decoded_bytes, content, ..record };
            fault.clone()
        } else if decoder.work() > budget {
            skipped += 1;
            continue;
        } else {
            let fault = assess::record(region, &mut record, decoder);
            observer(region, &record, decoder.output());
            seen.insert(key, (index, fault.clone()));
            fault
        };
        let modded = region.reader.needs_mod(&record).filter(|_| record.state.loads());
        let modded = modded.map(|reason| Code::NeedsMod.at(record.claim.clone(), reason));
        region.layout.records[index] = record;
        fault.into_iter().chain(modded).for_each(|fault| region.layout.blame(index, fault));
        progress(index);
    }
    if skipped > 0 {
        let limit = size(region.input.verify_budget());
        let message = format!(
            "The limit of {limit} of work for this file was reached with {} unchecked.",
            count(skipped, "record")
        );
        region.layout.note(Code::LimitExceeded.at(0..0, message));
    }
}

/// Points each external record at its side file, or says which file is missing.
fn find_side_files(region: &mut Region) {
    let geometry = region.layout.geometry;
    let stated = position::commonest_region(region, region.layout.records.iter());
    for index in 0..region.layout.records.len() {
        let mut record = region.layout.records[index].clone();
        let Some(slot) = record.slot().filter(|_| record.external && record.state == State::Unverified) else {
            continue;
        };
        // With no name and no inline chunk, only the side files themselves tell the region.
        let supplied = region.input.side_files.keys().filter_map(|name| name::side_file(name));
        let guessed =
            supplied.map(|(chunk, _)| geometry.place(chunk).0).filter(|_| region.layout.named.or(stated).is_none());
        let regions = region.layout.named.into_iter().chain(stated).chain(guessed);
        let names: Vec<_> =
            regions.filter_map(|home| region.reader.side_name(geometry.absolute(home, slot.index), slot)).collect();
        let fault = if let Some(name) = names.iter().find(|name| region.input.side_files.contains_key(*name)) {
            region.reader.attach(&region.input, name, &mut record).err()
        } else {
            record.state = State::Absent;
            let name = names.first().map_or("a side file", String::as_str);
            let missing = if region.input.whole_folder {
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
        region.layout.records[index] = record;
        fault.into_iter().for_each(|fault| region.layout.blame(index, fault));
    }
}

fn note_text_mode(region: &mut Region) {
    let feeds = if region.is_healthy() { 0 } else { line_ends::converted(region.bytes()) };
    if feeds >= line_ends::CONCLUSIVE {
        let message = format!("All {} bytes of value 10 (LF) follow one of value 13 (CR).", number(feeds));
        region.layout.note(Code::TextMode.at(0..0, message));
    }
}

/// In a format with one layer a file, content decides the layer and the folder is only a hint.
fn settle_layer(region: &mut Region) {
    let Some(hinted) = region.layout.layer else { return };
    let votes = |layer| {
        region
            .all_records()
            .filter(|(_, record)| record.best().content.as_ref().is_some_and(|content| content.layer == Some(layer)))
            .count()
    };
    let layer = crate::Layer::KNOWN.into_iter().max_by_key(|&layer| (votes(layer), layer == hinted)).unwrap_or(hinted);
    region.layout.layer = Some(layer);
    if name::layer_of_folder(&region.input.path).is_some_and(|folder| folder != layer) {
        let message = format!("Its data belongs in the folder \"{}\".", layer.folder().unwrap_or_default());
        region.layout.note(Code::WrongFolder.at(0..0, message));
    }
    for record in region.layout.records.iter_mut().chain(&mut region.orphans) {
        record.layer = layer;
        record.salvage.iter_mut().for_each(|salvage| salvage.layer = layer);
    }
}
