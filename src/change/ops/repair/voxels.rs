//! The repair of a Godot Voxel region. A block says nothing of its place, so only a trusted entry or a backup gives it one.

use super::placement::{self, Faces, Found, Listed};
use super::propose::RepairSettings;
use crate::analysis::compare::same_data;
use crate::analysis::verify;
use crate::change::audit::Meant;
use crate::change::notices::steps::{StepChunk, StepKind, Steps};
use crate::change::notices::{ChunkOutcome, Detail, Loss, Warning};
use crate::change::ops::backups;
use crate::change::write::Proposal;
use crate::change::write::draft::{Carry, Draft};
use crate::formats::{Region, vxr};
use crate::model::{Code, Finding, Record, RecordId, Refusal, Slot, State};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The file under the header that its world calls for, if its own is wrong. The blocks must bear that out.
pub(super) fn with_mended_header(given: &Region) -> Result<Option<Region>, Refusal> {
    if !given.has_finding(Code::BadHeader) {
        return Ok(None);
    }
    let mended = verify::open(vxr::with_header_of_world(&given.input).ok_or(Refusal::NeedsMeta)?)?;
    let loading = |region: &Region| region.all_records().filter(|(_, record)| record.state.loads()).count();
    let fits = loading(&mended) == 0 || mended.reader.voxel_facts(&mended).is_some_and(|facts| facts.own.is_some());
    let is_better = fits && loading(&mended) >= loading(given) && !mended.has_finding(Code::BadHeader);
    is_better.then_some(Some(mended)).ok_or(Refusal::DisagreesWithMeta)
}

/// Larger blocks would make a guess too slow.
const MAX_GUESSED_EDGE: i32 = 32;

/// The block that each entry of a stale table probably led to.
fn guesses(region: &Region) -> HashMap<Slot, (RecordId, &Record)> {
    let mut entries = Vec::from_iter(region.layout.records.iter().filter_map(|record| Some((record.slot()?, record))));
    entries.sort_by_key(|(_, record)| record.sector);
    let whole = region.all_records().filter(|(_, record)| record.state.loads());
    let by_sector: BTreeMap<_, _> = whole.map(|(id, record)| (record.sector, (id, record))).collect();
    let geometry = region.layout.geometry;
    let block = |(id, record): (RecordId, &'_ Record)| {
        let faces = Faces::of(&region.reader.voxels(region, &region.tree(record)?)?).into();
        Some((id, Found { sectors: vxr::sectors_of(record, geometry), faces }))
    };
    let (ids, found): (Vec<_>, Vec<_>) = by_sector.into_values().filter_map(block).unzip();
    let listed = Vec::from_iter(entries.iter().map(|(slot, record)| Listed {
        place: geometry.local(slot.index).map(|axis| axis as i32),
        sectors: record.sectors,
    }));
    let named = |(entry, block): (usize, usize)| Some((entries[entry].0, (ids[block], region.record(ids[block])?)));
    placement::guess(&listed, &found).into_iter().filter_map(named).collect()
}

/// How far an entry can be believed.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Trusted,
    /// Only its count of sectors is wrong.
    Miscounted,
    /// It leads to a whole block, which may be another place's.
    Distrusted,
    /// Its record is well framed, and we cannot read it or have not.
    Unread,
    Broken,
}

struct VoxelRepair<'a> {
    region: &'a Region,
    backups: &'a [&'a Region],
    is_bulk: bool,
    /// An empty slot says nothing, since the table is lost or older than the data.
    may_lack_entries: bool,
    entries_by_sector: HashMap<u32, usize>,
    guesses: HashMap<Slot, (RecordId, &'a Record)>,
    miscounted: usize,
    steps: Steps<'a>,
    draft: Draft,
    proposal: Proposal,
    cleared: usize,
    from_backup: usize,
}

pub(super) fn propose<'a>(
    region: &'a Region,
    backups: &'a [&'a Region],
    settings: RepairSettings,
    steps: Steps<'a>,
) -> Result<Proposal, Refusal> {
    let (records, mut entries_by_sector) = (&region.layout.records, HashMap::new());
    records.iter().for_each(|record| *entries_by_sector.entry(record.sector).or_default() += 1);
    let is_lost = region.container()?.table_is_lost(region, Default::default());
    let may_guess = region.has_finding(Code::StaleTable)
        && !settings.is_bulk
        && !settings.is_forecast
        && region.reader.block_edge().is_some_and(|edge| edge <= MAX_GUESSED_EDGE);
    let mut repair = VoxelRepair {
        guesses: if may_guess { guesses(region) } else { HashMap::new() },
        region,
        backups,
        is_bulk: settings.is_bulk,
        may_lack_entries: is_lost || region.has_unlisted(),
        entries_by_sector,
        miscounted: region.layout.findings.iter().filter(|finding| finding.code == Code::BadLength).count(),
        steps,
        draft: Draft { in_place: false, ..Draft::over(0, region, settings.now) },
        proposal: Proposal::default(),
        cleared: 0,
        from_backup: 0,
    };
    let listed = records.iter().chain(backups.iter().flat_map(|backup| &backup.layout.records));
    listed.filter_map(Record::slot).collect::<BTreeSet<_>>().into_iter().for_each(|slot| repair.decide(slot));
    Ok(repair.finish(is_lost))
}

impl<'a> VoxelRepair<'a> {
    fn standing(&self, id: RecordId, record: &Record) -> Standing {
        let has = |code| self.region.findings_of(Some(id)).any(|finding| finding.code == code);
        let is_moved = self.region.has_finding(Code::StaleTable) || self.entries_by_sector[&record.sector] > 1;
        match record.state {
            State::Unverified if record.stream.is_some() && !is_moved => Standing::Unread,
            _ if !record.damaged => Standing::Trusted,
            _ if has(Code::BadData) && !has(Code::BadLength) && !is_moved => Standing::Unread,
            state if !state.loads() => Standing::Broken,
            _ if is_moved || (has(Code::BadLength) && self.miscounted > 1) => Standing::Distrusted,
            _ if has(Code::BadLength) => Standing::Miscounted,
            // Another entry reaches into its sectors.
            _ if self.may_lack_entries => Standing::Distrusted,
            _ => Standing::Trusted,
        }
    }

    /// The first backup that can be believed about a slot.
    fn backed_up(&self, slot: Slot) -> Option<Carry> {
        let sound = |(source, backup): (usize, &&Region)| {
            let record = backup.live(slot).filter(|record| record.state.loads() && !record.damaged)?;
            Some(Carry::untouched(source, record, 0))
        };
        (1..).zip(self.backups).find_map(sound)
    }

    fn offer(&mut self, kind: StepKind, slot: Slot, on: bool) -> bool {
        let record = self.region.layout.find(slot).map(RecordId::Live);
        let reason = self.region.findings_of(record).next().map(|finding| Detail::Reason(finding.message.clone()));
        self.steps.offer(
            kind,
            StepChunk { chunk: self.region.chunk_name(slot), on, detail: reason.unwrap_or_default(), record },
        )
    }

    fn takes_backup(&mut self, slot: Slot, entry: Option<(&Record, Standing)>) -> bool {
        let Some(copy) = self.backed_up(slot) else { return false };
        let theirs = (self.backups[copy.source - 1], &copy.record);
        let (kind, meant) = match entry {
            None if self.may_lack_entries => (StepKind::Backup, Meant::Update),
            Some((_, Standing::Broken | Standing::Distrusted)) => (StepKind::Backup, Meant::Update),
            Some((own, _)) if same_data((self.region, own), theirs, &mut Default::default()) => return false,
            _ if self.is_bulk => return false,
            _ => (StepKind::Restore, Meant::Replace),
        };
        let is_taken = self.offer(kind, slot, kind == StepKind::Backup);
        if is_taken {
            self.from_backup += 1;
            self.draft.fills.insert(slot, copy.into());
            self.proposal.intent.chunks.insert(slot, meant);
        }
        is_taken
    }

    fn takes_guess(&mut self, slot: Slot) -> bool {
        let Some(&(id, record)) = self.guesses.get(&slot) else { return false };
        let chunk = self.region.chunk_name(slot);
        let is_taken = self
            .steps
            .offer(StepKind::GuessPlace, StepChunk { chunk, on: false, detail: Detail::None, record: Some(id) });
        if is_taken {
            self.draft.fills.insert(slot, Carry::untouched(0, record, 0).into());
            self.proposal.intent.chunks.insert(slot, Meant::Replace);
            self.proposal.warnings.push(Warning::Chunk {
                chunk,
                outcome: ChunkOutcome::PlaceGuessed,
                detail: Detail::None,
            });
        }
        is_taken
    }

    fn decide(&mut self, slot: Slot) {
        let region = self.region;
        let entry = region.layout.find(slot).map(|index| {
            let record = &region.layout.records[index];
            (record, self.standing(RecordId::Live(index), record))
        });
        if matches!(entry, Some((_, Standing::Broken | Standing::Distrusted))) && self.takes_guess(slot) {
            return;
        }
        let (false, Some((record, standing))) = (self.takes_backup(slot, entry), entry) else { return };
        let chunk = region.chunk_name(slot);
        let is_kept = match standing {
            Standing::Trusted => true,
            Standing::Miscounted => self.offer(StepKind::Reframe, slot, true),
            Standing::Distrusted => !self.offer(StepKind::Distrust, slot, true),
            Standing::Unread => !self.offer(StepKind::Discard, slot, false),
            Standing::Broken => {
                self.steps.require(StepKind::ClearEntries, 1, None);
                false
            }
        };
        if !is_kept {
            self.cleared += 1;
            self.proposal.intent.chunks.insert(slot, Meant::Clear);
            return;
        }
        self.draft.fills.insert(slot, Carry::untouched(0, record, 0).into());
        if standing == Standing::Unread {
            self.draft.tolerated.insert(slot);
            self.proposal.losses.push(Loss::KeepsFault { chunk, reason: "Sectorscope cannot read it.".into() });
        } else if standing != Standing::Trusted {
            self.proposal.warnings.push(Warning::Chunk {
                chunk,
                outcome: ChunkOutcome::MayBeMisplaced,
                detail: Detail::None,
            });
        }
    }

    fn finish(self, is_lost: bool) -> Proposal {
        let Self { region, backups, mut steps, mut draft, mut proposal, cleared, from_backup, .. } = self;
        let is_unsaved = region.is_healthy() && region.has_finding(Code::InterruptedWrite);
        let erases = is_unsaved && steps.suggest(StepKind::EraseUnplaced, region.orphans.len(), None);
        if region.is_healthy() && !erases {
            // The blocks that no entry points to stay behind the others.
            draft.in_place = true;
            draft.fills.retain(|_, fill| fill.carry().is_some_and(|carry| carry.source > 0));
        }
        steps.require(StepKind::Header, usize::from(!region.is_healthy()), None);
        let hides_blocks = |finding: &&Finding| {
            is_lost && finding.record.is_none() && finding.code.severity() == crate::Severity::Error
        };
        let hidden = region.layout.findings.iter().find(hides_blocks);
        proposal.losses.extend((cleared > 0).then_some(Loss::BlocksCleared { count: cleared }));
        proposal.losses.extend(hidden.map(|finding| Loss::UnlistedLeftOut { finding: finding.message.clone() }));
        let keeps_own = draft.fills.values().any(|fill| fill.carry().is_some_and(|carry| carry.source == 0));
        proposal
            .warnings
            .extend((region.has_finding(Code::StaleTable) && keeps_own).then_some(Warning::KeptBlocksMayHaveMoved));
        proposal.warnings.extend((from_backup > 0).then_some(Warning::BlocksFromBackup { count: from_backup }));
        proposal.warnings.extend(backups.iter().flat_map(|backup| backups::doubts(region, backup)));
        Proposal { steps: steps.finish(), drafts: vec![draft], ..proposal }
    }
}
