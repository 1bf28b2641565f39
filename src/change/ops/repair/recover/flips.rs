//! Finds the records and headers that one flipped bit broke, and flips it back.

use super::Recovery;
use crate::analysis::{Progress, verify};
use crate::bytes::is_zero;
use crate::change::notices::steps::{StepChunk, StepKind, Steps};
use crate::change::notices::{ChunkOutcome, Detail, Warning};
use crate::change::ops::repair::saves::ending;
use crate::codec::Codec;
use crate::codec::flips::{self, DataCheck, Effort, Flip, SearchRange};
use crate::formats::Region;
use crate::formats::container::BrokenSeal;
use crate::formats::sectorfile::hash;
use crate::limits::{FLIP_WORK_A_FILE, WIDE_FLIP_WORK_A_FILE};
use crate::model::{ChunkName, Format, Home, Input, Record, RecordId, Refusal, Slot, State, Stream};
use crate::nbt::{Node, Problem};
use std::collections::HashSet;
use std::ops::Range;

/// Rounds of searching. Header, table, prefix and payload can each be checked only once the one before is right.
const ROUNDS: usize = 4;
/// The flip lies in one of this many tags before the fault, or in this many bytes, whichever reaches further.
const SUSPECT_TAGS: u32 = 12;
const SUSPECT_BYTES: usize = 1024;
/// Bytes searched past a fault: a broken name is reported at its start, though the flip may lie anywhere in it.
const PAST_THE_FAULT: usize = 128;
/// Further bytes searched past an array that has become too short, which is also reported at its start.
const USUAL_ARRAY: usize = 4096;
/// No checksum is this many zeros, so more than one bit is wrong.
const WIPED_ENDING: usize = 8;
/// Each suspect's share of the progress bar.
const PARTS: usize = 100;

/// Bytes that fail their check.
struct Suspect {
    bytes: Stream,
    proof: Proof,
    /// `None` for a header or a table.
    slot: Option<Slot>,
}

#[derive(Clone, Copy)]
enum Proof {
    /// The first eight bytes hash the rest.
    OwnHash,
    Hash(u64),
    Checksum(Codec),
}

pub(in crate::change) fn has_suspects(region: &Region) -> bool {
    suspects(region, &[]).iter().any(|suspect| suspect.slot.is_some())
}

fn suspects(region: &Region, backups: &[&Region]) -> Vec<Suspect> {
    let seals = region.container().map_or(Vec::new(), |container| container.broken_seals(region));
    let sealed = seals.into_iter().map(|BrokenSeal { home, range, hash, slot }| Suspect {
        bytes: Stream { home, range },
        proof: hash.map_or(Proof::OwnHash, Proof::Hash),
        slot,
    });
    let broken = region.layout.records.iter().filter(|record| may_be_one_bit(region, record));
    let summed = broken.filter(|record| !has_intact_twin(region, record, backups)).filter_map(|record| {
        Some(Suspect { bytes: record.stream.clone()?, proof: Proof::Checksum(record.codec?), slot: record.slot() })
    });
    sealed.chain(summed).collect()
}

/// Whether a record's stream is all there, has only its own checksum, and fails it.
fn may_be_one_bit(region: &Region, record: &Record) -> bool {
    let Some(stream) = record.stream.as_ref().map(|stream| stream.bytes(&region.input)) else { return false };
    let is_deflate = matches!(record.codec, Some(Codec::Zlib | Codec::Gzip));
    matches!(record.state, State::BadChecksum | State::Altered | State::Unreadable)
        && record.codec.is_some_and(|codec| codec != Codec::None)
        && !record.best().state.loads()
        && record.decoded_bytes.is_none()
        && stream.len() == record.stored_bytes
        && region.reader.hash_matches(&region.input, record).is_none()
        && !(is_deflate && is_zero(&stream[stream.len().saturating_sub(WIPED_ENDING)..]))
}

/// A sound copy with the same length and checksum is the original for certain. A flip that satisfies
/// Adler-32 need not be: several wrong bytes can look like one wrong bit.
fn has_intact_twin(region: &Region, record: &Record, backups: &[&Region]) -> bool {
    let Some((slot, ours)) = record.slot().zip(ending(region, record)) else { return false };
    let is_twin = |from: &Region, other: &Record| other.state.loads() && ending(from, other) == Some(ours);
    region.orphans.iter().any(|orphan| orphan.slot() == Some(slot) && is_twin(region, orphan))
        || backups.iter().any(|backup| backup.live(slot).is_some_and(|other| is_twin(backup, other)))
}

pub(super) fn undo(
    given: &Region,
    backups: &[&Region],
    steps: &mut Steps,
    recovery: &mut Recovery,
    progress: Progress,
) -> Result<(), Refusal> {
    let mut search = FlipSearch {
        steps,
        work: FLIP_WORK_A_FILE,
        wide_work: WIDE_FLIP_WORK_A_FILE,
        warnings: Vec::new(),
        gave_up: Vec::new(),
    };
    let mut tried = HashSet::new();
    for _ in 0..ROUNDS {
        let region = recovery.region.as_deref().unwrap_or(given);
        let mut suspects = suspects(region, backups);
        suspects.retain(|suspect| tried.insert((suspect.bytes.clone(), suspect.slot)));
        let mut repaired: Option<Input> = None;
        let mut flipped = HashSet::new();
        for (done, suspect) in suspects.iter().enumerate() {
            let mut report = |tried: usize, bits: usize| {
                progress(done * PARTS + tried / bits.div_ceil(PARTS), suspects.len() * PARTS)
            };
            // Two entries may lead to one record, whose bit must be flipped only once.
            if !flipped.contains(&suspect.bytes)
                && let Some(bit) = search.examine(region, suspect, &mut report)
            {
                flips::invert(suspect.bytes.bytes_mut(repaired.get_or_insert_with(|| region.input.clone())), bit);
                flipped.insert(&suspect.bytes);
            }
        }
        let Some(repaired) = repaired else { break };
        recovery.region = Some(Box::new(verify::open(repaired)?));
    }
    recovery
        .warnings
        .extend((!search.gave_up.is_empty()).then_some(Warning::FlipSearchGaveUp { chunks: search.gave_up }));
    recovery.warnings.extend(search.warnings);
    Ok(())
}

struct FlipSearch<'a, 's> {
    steps: &'a mut Steps<'s>,
    /// The work left for this file's narrow searches, and for its wide ones.
    work: u64,
    wide_work: u64,
    warnings: Vec<Warning>,
    gave_up: Vec<ChunkName>,
}

impl FlipSearch<'_, '_> {
    /// The bit of a suspect to flip, if there is exactly one and the user wants it.
    fn examine(&mut self, region: &Region, suspect: &Suspect, progress: Progress) -> Option<usize> {
        let allowed = self.work.min(region.input.limits.flip_work);
        let mut effort = Effort { left: allowed, reach: SearchRange::Nearby, progress };
        let mut flip = search(region, suspect, &mut effort);
        self.work -= allowed - effort.left;
        // The wide search has a limit of its own, so that hopeless records do not starve the likely ones.
        if flip == Flip::NotFound && matches!(suspect.proof, Proof::Checksum(Codec::Zlib | Codec::Gzip)) {
            effort = Effort { left: self.wide_work, reach: SearchRange::Everywhere, progress: effort.progress };
            flip = search(region, suspect, &mut effort);
            self.wide_work = effort.left;
        }
        match (flip, suspect.slot.map(|slot| region.chunk_name(slot))) {
            (Flip::Found(bit), Some(chunk)) => return self.offer(region, suspect, chunk, bit).then_some(bit),
            (Flip::Found(bit), None) => {
                self.steps.require(StepKind::FlipInHeader, 1, None);
                return Some(bit);
            }
            (Flip::Ambiguous, Some(chunk)) => self.warnings.push(Warning::AmbiguousFlip { chunk }),
            (Flip::OutOfWork, Some(chunk)) => self.gave_up.push(chunk),
            _ => {}
        }
        None
    }

    fn offer(&mut self, region: &Region, suspect: &Suspect, chunk: ChunkName, bit: usize) -> bool {
        let side_file = if let Home::Side(name) = &suspect.bytes.home { Some(name.clone()) } else { None };
        let detail = Detail::Flipped { byte: suspect.bytes.range.start + bit / 8, side_file };
        let record = region.layout.find(chunk.slot).map(RecordId::Live);
        let is_wanted = self.steps.offer(StepKind::Flip, StepChunk { chunk, on: true, detail: detail.clone(), record });
        self.warnings.extend(is_wanted.then_some(Warning::Chunk { chunk, outcome: ChunkOutcome::Unflipped, detail }));
        is_wanted
    }
}

fn search(region: &Region, suspect: &Suspect, effort: &mut Effort) -> Flip {
    let bytes = suspect.bytes.bytes(&region.input);
    let record = suspect.slot.and_then(|slot| region.live(slot));
    let check = |hash| record.map(|record| ChunkCheck { region, record, hash });
    match suspect.proof {
        Proof::OwnHash => effort.search_hashed(bytes, |bytes| bytes[..8] == hash(&bytes[8..]).to_be_bytes()),
        Proof::Checksum(codec) => {
            check(None).map_or(Flip::NotFound, |check| effort.search_stream(codec, bytes, &check))
        }
        Proof::Hash(expected) => {
            let flip = effort.search_hashed(bytes, |bytes| hash(bytes) == expected);
            // A payload too long to hash once for each bit may still be narrowed by its own checksum.
            let codec = record.and_then(|record| record.codec).filter(|codec| Codec::SUMMED.contains(codec));
            match codec.zip(check(Some(expected))).filter(|_| flip == Flip::OutOfWork) {
                Some((codec, check)) => effort.search_stream(codec, bytes, &check),
                None => flip,
            }
        }
    }
}

struct ChunkCheck<'a> {
    region: &'a Region,
    record: &'a Record,
    hash: Option<u64>,
}

impl DataCheck for ChunkCheck<'_> {
    fn suspect(&self, plain: &[u8], is_cut: bool) -> Range<usize> {
        // A console's tree starts only after a second layer of coding, so it does not point to the flip.
        if self.region.layout.format == Format::Lce {
            return 0..plain.len() + PAST_THE_FAULT;
        }
        let tree = self.region.parse(plain.to_vec());
        let nodes = || (0..).map_while(|id| tree.node(id));
        // Bytes that have moved can pass for tags for a while, but rarely for ones with proper names.
        let odd = nodes().find(|&node| has_odd_name(node));
        let end = match (odd, tree.fault) {
            (Some(odd), _) => odd.payload().start,
            (None, Some(fault)) if is_cut && fault.problem == Problem::Truncated => plain.len(),
            (None, Some(fault)) if fault.problem == Problem::Truncated => fault.offset + USUAL_ARRAY,
            (None, Some(fault)) => fault.offset,
            (None, None) => tree.root().map_or(0, |root| root.range().end),
        };
        let first_bad = odd.map_or(nodes().count() as u32, |odd| odd.id);
        let start = tree.node(first_bad.saturating_sub(SUSPECT_TAGS)).map_or(0, |node| node.range().start);
        start.min(end.saturating_sub(SUSPECT_BYTES))..end + PAST_THE_FAULT
    }

    fn accepts(&self, stream: &[u8], plain: &[u8]) -> bool {
        let plain = &*self.region.reader.expanded(self.record, plain);
        let Ok(content) = self.region.reader.examine(self.record, plain) else { return false };
        let is_in_place = content
            .position
            .zip(self.record.slot())
            .is_none_or(|(stated, slot)| self.region.is_position_of(slot, stated));
        is_in_place && content.end == plain.len() && self.hash.is_none_or(|expected| hash(stream) == expected)
    }
}

fn has_odd_name(node: Node) -> bool {
    node.name().is_some_and(|name| name.bytes.iter().any(u8::is_ascii_control))
}
