//! Signs that chunks are lost, in a file whose table cannot say which, and whether a backup makes them good.

use super::case::{Evidence, FileCopies};
use crate::analysis::verdict;
use crate::bytes::is_zero;
use crate::change::notices::Loss;
use crate::change::write::draft::{Carry, Draft, Fill};
use crate::formats::Region;
use crate::model::{Code, Record, Slot, State, name};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// The game alternates between two or three places when it saves a lone chunk.
const MORE_THAN_OLD_COPIES: usize = 4;

/// Bytes that held something and are destroyed.
struct DestroyedBytes {
    loss: Loss,
    ranges: Vec<Range<usize>>,
}

impl DestroyedBytes {
    fn of(loss: Loss, range: Range<usize>) -> Self {
        Self { loss, ranges: vec![range] }
    }
}

pub(super) fn losses(evidence: &Evidence, draft: &Draft) -> Vec<Loss> {
    let survey = RecordStarts::of(evidence);
    let destroyed: Vec<_> = match evidence.region.has_finding(Code::Zeroed) {
        true => vec![DestroyedBytes::of(Loss::Zeroed, survey.header..survey.bytes.len())],
        false if evidence.container.shape().zeroes_free_sectors => {
            let overwritten = survey.past_the_header().filter(|gap| !is_zero(&survey.bytes[gap.ranges[0].clone()]));
            overwritten.into_iter().chain(survey.broken_records()).collect()
        }
        false => [survey.past_the_header(), survey.zeros(), survey.broken_records()].into_iter().flatten().collect(),
    };
    let from_backups = draft.fills.iter().filter_map(|(&slot, fill)| Some((slot, fill.carry()?)));
    let from_backups: BTreeMap<Slot, &Carry> = from_backups.filter(|(_, carry)| carry.source > 0).collect();
    let is_made_good = backups_account_for(evidence, &destroyed, &from_backups);
    let mut losses: Vec<_> = destroyed.into_iter().filter(|_| !is_made_good).map(|destroyed| destroyed.loss).collect();
    losses.extend(survey.side_files(&from_backups));
    losses.extend(one_position_for_all(evidence, draft));
    losses
}

/// Whether the chunks taken from backups would fill all that was destroyed. Free sectors count too, where a
/// backup of the very same saves shows that they were free.
fn backups_account_for(evidence: &Evidence, destroyed: &[DestroyedBytes], taken: &BTreeMap<Slot, &Carry>) -> bool {
    let (region, shape) = (evidence.region, evidence.container.shape());
    let ranges = || destroyed.iter().flat_map(|destroyed| &destroyed.ranges);
    let whole_sectors = |bytes: usize| bytes.next_multiple_of(shape.geometry.sector_size);
    // A record that its entry still leads to is reported by name, so it is not counted among the destroyed bytes.
    let unlisted = taken.iter().filter(|&(&slot, _)| region.live(slot).is_none_or(|entry| entry.stream.is_none()));
    let size =
        |record: &Record| if record.external { shape.stub.unwrap_or(0) } else { shape.prefix + record.stored_bytes };
    let supplied: usize = unlisted.map(|(_, carry)| whole_sectors(size(&carry.record))).sum();
    let current = evidence.backups.iter().find(|backup| is_current(&evidence.file, backup));
    let unused = current.map_or(Vec::new(), |backup| unused_bytes(backup.candidates.region));
    let shared = |range: &Range<usize>| -> usize {
        unused.iter().map(|free| free.end.min(range.end).saturating_sub(free.start.max(range.start))).sum()
    };
    let destroyed: usize = ranges().map(|range| range.len() - shared(range)).sum();
    !evidence.backups.is_empty() && supplied >= destroyed
}

/// Whether every chunk that survives lies in the backup at the same place, in the same bytes.
fn is_current(file: &FileCopies, backup: &FileCopies) -> bool {
    let is_shared = |slot| {
        backup.candidates.of_slot(slot).iter().any(|theirs| {
            let ours = file.candidates.of_slot(slot)[0];
            theirs.record.claim.start == ours.record.claim.start && theirs.stream() == ours.stream()
        })
    };
    let [ours, theirs] = [file, backup].map(|copies| copies.candidates.region);
    ours.layout.format == theirs.layout.format
        && theirs.is_healthy()
        && verdict::chunk_count(theirs) > 0
        && file.candidates.slots().all(is_shared)
}

/// The parts of a sound file that its entries do not claim.
fn unused_bytes(region: &Region) -> Vec<Range<usize>> {
    let claims = region.layout.records.iter().map(|record| record.claim.clone());
    crate::model::gaps(claims, region.bytes().len())
}

fn one_position_for_all(evidence: &Evidence, draft: &Draft) -> Option<Loss> {
    let candidates = &evidence.file.candidates;
    let [only] = candidates.slots().collect::<Vec<_>>()[..] else { return None };
    let records = candidates.of_slot(only).len();
    let filled = draft.fills.values().filter(|fill| !matches!(fill, Fill::Nothing { .. })).count();
    let is_suspect = records >= MORE_THAN_OLD_COPIES && filled < records && evidence.file.table.is_lost(only);
    is_suspect.then(|| Loss::OnePositionForAll { records, chunk: evidence.region.chunk_name(only) })
}

/// Where records start in a file, found without its table.
struct RecordStarts<'a> {
    evidence: &'a Evidence<'a>,
    bytes: &'a [u8],
    sector: usize,
    header: usize,
    /// The most bytes that tables may take outside the header. They may lie anywhere, and be all zero.
    tables: usize,
    /// The end of each record that is accounted for, by its start.
    whole: BTreeMap<usize, usize>,
    starts: Vec<usize>,
}

impl<'a> RecordStarts<'a> {
    fn of(evidence: &'a Evidence<'a>) -> Self {
        let (region, shape) = (evidence.region, evidence.container.shape());
        let (bytes, sector, header) = (region.bytes(), shape.geometry.sector_size, shape.header);
        let records = region.all_records().map(|(_, record)| record.best());
        let accounted = records.filter(|record| record.state.is_whole() || record.state == State::Opaque);
        let whole: BTreeMap<_, _> = accounted
            .filter_map(|record| Some((record.claim.start, record.inline_range()?.end.max(record.claim.end))))
            .collect();
        let framed = (header..bytes.len())
            .step_by(sector)
            .filter(|&start| evidence.container.framed_length(bytes, start).is_some());
        let starts = framed.chain(whole.keys().copied()).collect::<BTreeSet<_>>().into_iter().collect();
        Self { evidence, bytes, sector, header, tables: shape.roaming_tables, whole, starts }
    }

    fn first_start(&self) -> usize {
        self.starts.first().copied().unwrap_or(self.bytes.len())
    }

    fn length_at(&self, start: usize) -> usize {
        self.evidence.container.framed_length(self.bytes, start).unwrap_or(0)
    }

    fn is_stub(&self, start: usize) -> bool {
        self.evidence.container.shape().stub == Some(self.length_at(start))
    }

    /// The destroyed bytes between the header and the first record found. The game leaves no gap there.
    fn past_the_header(&self) -> Option<DestroyedBytes> {
        let sectors = self.first_start().checked_sub(self.header + self.tables)? / self.sector;
        let range = self.header..self.header + self.tables + sectors * self.sector;
        (sectors > 0).then_some(DestroyedBytes::of(Loss::DamagePastHeader { sectors }, range))
    }

    /// Runs of zeroed sectors. They show damage, because freed sectors keep their old bytes.
    fn zeros(&self) -> Option<DestroyedBytes> {
        let is_used = |start: usize| self.whole.range(..=start).next_back().is_some_and(|(_, &end)| start < end);
        let is_wiped = |&start: &usize| {
            start > self.first_start()
                && !is_used(start)
                && self.bytes.get(start..start + self.sector).is_some_and(is_zero)
        };
        let wiped: Vec<_> = (self.header..self.bytes.len()).step_by(self.sector).filter(is_wiped).collect();
        let runs =
            wiped.chunk_by(|one, next| one + self.sector == *next).map(|run| run[0]..run[0] + run.len() * self.sector);
        let ranges: Vec<_> = runs.filter(|run| run.len() > self.tables).collect();
        let bytes = ranges.iter().map(Range::len).sum();
        (bytes > 0).then_some(DestroyedBytes { loss: Loss::ZerosFurtherOn { bytes }, ranges })
    }

    /// Unlisted records that are unreadable though no later save overwrote them, which shows damage.
    fn broken_records(&self) -> Option<DestroyedBytes> {
        let listed = self.evidence.region.layout.records.iter().filter(|entry| entry.stream.is_some());
        let named = listed.map(|entry| entry.claim.start).collect::<BTreeSet<_>>();
        let broken = self.starts.iter().enumerate().filter(|&(position, &start)| {
            let is_overwritten = self
                .starts
                .get(position + 1)
                .is_some_and(|&next| next - start < self.length_at(start) && next.is_multiple_of(self.sector));
            !self.is_stub(start) && !self.whole.contains_key(&start) && !named.contains(&start) && !is_overwritten
        });
        let ranges: Vec<_> =
            broken.map(|(_, &start)| start..start + self.length_at(start).next_multiple_of(self.sector)).collect();
        (!ranges.is_empty()).then_some(DestroyedBytes { loss: Loss::BrokenRecords { count: ranges.len() }, ranges })
    }

    /// Side files that hold no readable record, or else stubs that have no side file.
    fn side_files(&self, taken: &BTreeMap<Slot, &Carry>) -> Vec<Loss> {
        let region = self.evidence.region;
        let supplied: Vec<_> =
            region.input.side_files.keys().filter_map(|name| Some((name, self.slot_of(name)?))).collect();
        let has_stub = self.starts.iter().any(|&start| self.is_stub(start));
        if supplied.is_empty()
            && has_stub
            && region.input.whole_folder
            && !taken.values().any(|carry| carry.record.external)
        {
            return vec![Loss::SideFileGone];
        }
        let used = region.all_records().filter_map(|(_, record)| record.side_file()).collect::<BTreeSet<_>>();
        let unreadable =
            supplied.into_iter().filter(|(name, slot)| !used.contains(name.as_str()) && !taken.contains_key(slot));
        unreadable.map(|(name, _)| Loss::SideFileUnreadable { name: name.clone() }).collect()
    }

    /// The slot of this file that a side file is named after.
    fn slot_of(&self, side_file: &str) -> Option<Slot> {
        let region = self.evidence.region;
        let (chunk, layer) = name::side_file(side_file)?;
        let (home, index) = region.layout.geometry.place(chunk);
        let slot = Slot { layer: layer.or(region.layout.layer)?, index };
        let proper = self.evidence.container.side_name(region.layout.geometry.absolute(home, index), slot.layer);
        (proper? == side_file && region.home.is_none_or(|own| own == home)).then_some(slot)
    }
}
