//! An open file: its bytes, its format's reader, and what is known of its records.

use super::Reader;
use super::annexed::with_annex;
use crate::Error;
use crate::codec::{Decoder, Outcome, StreamFault};
use crate::formats::container::{Container, Stored};
use crate::model::{
    ChunkName, Code, Dates, Finding, Format, Game, Input, Layer, Layout, Position, Record, RecordId, Refusal, Save,
    Severity, SkipReason, Slot, Trust, gaps, name,
};
use crate::nbt::{Problem, Tree};
use crate::words::capitalised;
use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

/// Why a tree is not whole, if it is not.
pub(crate) fn skip_reason(tree: &Tree) -> Option<SkipReason> {
    tree.fault
        .map(|fault| if fault.problem == Problem::TooManyTags { SkipReason::TooManyTags } else { SkipReason::Damaged })
}

/// A region file that has been read and checked.
pub struct Region {
    pub(crate) input: Input,
    pub(crate) reader: Box<dyn Reader>,
    pub(crate) layout: Layout,
    /// Whole records that no entry points to, in file order.
    pub(crate) orphans: Vec<Record>,
    /// The region that the chunks belong to, which is not the named one in a renamed file.
    pub(crate) home: Option<[i32; 3]>,
    /// Free sectors that start like a record which cannot be read.
    pub(crate) remains: usize,
    /// Positions in the list of findings, by record. Filled when that list is final.
    pub(crate) findings_by_record: HashMap<RecordId, Vec<usize>>,
    /// The codes of the other findings. Filled at the same time.
    pub(crate) file_codes: Vec<Code>,
}

impl Region {
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.input.bytes
    }

    /// The file as it is stored, which differs for a split console region.
    pub(crate) fn file_bytes(&self) -> &[u8] {
        self.input.packed.as_deref().unwrap_or(self.bytes())
    }

    /// The side files that are its own. A `meta.vxrm` is its world's.
    pub(crate) fn own_side_files(&self) -> impl Iterator<Item = (&String, &Vec<u8>)> {
        self.input.side_files.iter().filter(|(name, _)| *name != super::vxr::META)
    }

    /// A record that loads, and so shows how the file's writer stores them.
    pub(super) fn sample(&self) -> Option<&Record> {
        self.all_records().map(|(_, record)| record.best()).find(|record| record.state.loads())
    }

    /// A record's stream, to be copied as it is into a file of `container`.
    pub(crate) fn stored<'a>(&'a self, record: &Record, container: &dyn Container, time: i64) -> Stored<'a> {
        let stream = record.stream.as_ref().map_or(&[][..], |stream| stream.bytes(&self.input));
        let plain_bytes = self.reader.plain_bytes(&self.input, record).unwrap_or(0);
        Stored { codec_id: container.id_of(record), stream, plain_bytes, time }
    }

    /// Whether an entry's record fails a checksum. One that is kept outside its stream can fail while the record loads.
    pub(crate) fn fails_checksum(&self, record: &Record) -> bool {
        let id = record.slot().filter(|_| record.damaged).and_then(|slot| self.layout.find(slot));
        let id = id.filter(|&index| self.layout.records[index].stream == record.stream).map(RecordId::Live);
        self.findings_of(id).any(|finding| finding.code == Code::Checksum)
    }

    /// Whether the records in free space may be the only ones, because the table has lost them.
    pub(crate) fn has_unlisted(&self) -> bool {
        let is_unsaved = self.layout.format == Format::Vxr && self.has_finding(Code::InterruptedWrite);
        let is_lost = |code: &Code| {
            code.condemns_header() || matches!(code, Code::StaleTable | Code::EmptyTable | Code::ZeroedEntries)
        };
        self.layout.trust == Trust::Lost || is_unsaved || self.file_codes.iter().any(is_lost)
    }

    pub(crate) fn record(&self, id: RecordId) -> Option<&Record> {
        match id {
            RecordId::Live(index) => self.layout.records.get(index),
            RecordId::Orphan(index) => self.orphans.get(index),
        }
    }

    /// The file and the side files that its table points to.
    pub(crate) fn bytes_in_use(&self) -> usize {
        let external =
            self.layout.records.iter().filter(|record| record.external).filter_map(|record| record.stream.as_ref());
        self.file_bytes().len() + external.map(|stream| stream.buffer(&self.input).len()).sum::<usize>()
    }

    /// Table entries, then orphans.
    pub(crate) fn all_records(&self) -> impl Iterator<Item = (RecordId, &Record)> {
        let live = self.layout.records.iter().enumerate().map(|(index, record)| (RecordId::Live(index), record));
        live.chain(self.orphans.iter().enumerate().map(|(index, record)| (RecordId::Orphan(index), record)))
    }

    pub(crate) fn live(&self, slot: Slot) -> Option<&Record> {
        self.layout.find(slot).map(|index| &self.layout.records[index])
    }

    /// Whether the file as a whole, rather than a record, has this finding.
    pub(crate) fn has_finding(&self, code: Code) -> bool {
        self.file_codes.contains(&code)
    }

    /// A record's findings, the worst first.
    pub(crate) fn findings_of(&self, id: Option<RecordId>) -> impl Iterator<Item = &Finding> {
        let positions = id.and_then(|id| self.findings_by_record.get(&id));
        positions.into_iter().flatten().map(|&position| &self.layout.findings[position])
    }

    /// Whether each record carries its own write time.
    pub(crate) fn stamps_records(&self) -> bool {
        self.layout.format.abilities().dates == Dates::InRecords
    }

    pub(crate) fn save_of(&self, record: &Record) -> Save {
        Save::of(record, self.stamps_records())
    }

    /// The time for new data in a slot. It is later than any old copy's, so that it wins a recalculation.
    pub(crate) fn time_of_new(&self, slot: Slot, now: i64) -> i64 {
        let copies =
            self.live(slot).into_iter().chain(self.orphans.iter().filter(|orphan| orphan.slot() == Some(slot)));
        let latest = copies.filter_map(|record| record.time).max().filter(|_| self.stamps_records());
        latest.map_or(now, |latest| now.max(latest.saturating_add(1)))
    }

    /// World coordinates of a slot, where the region's own are known.
    pub(crate) fn absolute(&self, index: u32) -> Option<[i64; 3]> {
        self.home.map(|home| self.layout.geometry.absolute(home, index))
    }

    /// The position that a chunk in this slot should state.
    pub(crate) fn position_of(&self, slot: Slot) -> Option<Position> {
        self.absolute(slot.index).map(|[x, _, z]| Position { x: x as i32, z: z as i32 })
    }

    /// Whether a stated position is the slot's, as far as the region's own place is known.
    pub(crate) fn is_position_of(&self, slot: Slot, stated: Position) -> bool {
        self.position_of(slot).map_or(self.layout.geometry.place(stated).1 == slot.index, |proper| proper == stated)
    }

    pub(crate) fn chunk_name(&self, slot: Slot) -> ChunkName {
        let [x, y, z] = self.absolute(slot.index).unwrap_or(self.layout.geometry.local(slot.index).map(i64::from));
        let height = (self.layout.format == Format::Vxr).then_some(y);
        ChunkName { slot, position: (self.layout.format != Format::Nbt).then_some([x, z]), height }
    }

    /// A slot in words: `chunk (3, -25)`, `entity chunk (3, -25)`.
    pub(crate) fn label(&self, slot: Slot) -> String {
        let geometry = &self.layout.geometry;
        let [x, y, z] = self.absolute(slot.index).unwrap_or(geometry.local(slot.index).map(i64::from));
        let noun = self.layout.format.noun();
        let layer = if slot.layer == Layer::BLOCK { String::new() } else { format!("{} ", slot.layer) };
        match geometry.is_flat() {
            _ if self.layout.format == Format::Nbt => "the file".into(),
            true => format!("{layer}{noun} ({x}, {z})"),
            false => format!("{layer}{noun} ({x}, {y}, {z})"),
        }
    }

    /// A record's name in a file system: `block.3.7`, with y in the middle in a 3D format.
    pub(crate) fn record_stem(&self, record: &Record) -> String {
        match record.index.map(|index| self.layout.geometry.local(index)) {
            None => format!("{}.sector-{}", record.layer, record.sector),
            Some([x, _, z]) if self.layout.geometry.is_flat() => format!("{}.{x}.{z}", record.layer),
            Some([x, y, z]) => format!("{}.{x}.{y}.{z}", record.layer),
        }
    }

    /// True when no finding is an error.
    pub fn is_healthy(&self) -> bool {
        self.layout.findings.iter().all(|finding| finding.code.severity() != Severity::Error)
    }

    /// A finding's message, led by the chunk that it concerns.
    pub(crate) fn finding_text(&self, finding: &Finding) -> String {
        match finding.record.and_then(|id| self.record(id)?.slot()).filter(|_| self.layout.format != Format::Nbt) {
            Some(slot) => format!("{}: {}", capitalised(&self.label(slot)), finding.message),
            None => finding.message.clone(),
        }
    }

    /// Runs of bytes that neither a header nor an entry claims. Orphans lie in them.
    pub(crate) fn holes(&self) -> Vec<Range<usize>> {
        let claims =
            self.layout.records.iter().map(|record| record.claim.clone()).chain(self.layout.headers.iter().cloned());
        let claims = claims.chain(self.layout.buckets.iter().map(|bucket| bucket.range.clone()));
        gaps(claims, self.bytes().len())
    }

    pub(crate) fn sector_size(&self) -> Option<usize> {
        self.layout.format.abilities().has_sectors.then_some(self.layout.geometry.sector_size)
    }

    /// Whether a record starts inside a sector.
    pub(crate) fn is_stray(&self, record: &Record) -> bool {
        !record.claim.is_empty() && self.layout.geometry.offset(record.sector) != record.claim.start as u64
    }

    /// Decodes as much of a record as there is into `decoder`. `None` when it has no stream.
    pub(crate) fn decode(&self, record: &Record, decoder: &mut Decoder) -> Option<Outcome> {
        decoder.set_limit(self.input.limits.record_bytes);
        Some(self.reader.decode(&self.input, record, record.stream.as_ref()?, decoder))
    }

    /// The tree in a record's decompressed bytes, as far as it can be read.
    pub(crate) fn parse(&self, plain: Vec<u8>) -> Tree {
        self.reader.tree(plain, self.input.limits.tree_tags)
    }

    /// The decompressed bytes of a record whose tree is whole, with its annex.
    pub(crate) fn plain<'a>(&self, record: &Record, decoder: &'a mut Decoder) -> Result<Cow<'a, [u8]>, Error> {
        match self.decode(record, decoder).map(|outcome| outcome.fault) {
            Some(None | Some(StreamFault::Unterminated | StreamFault::Checksum)) if record.state.is_whole() => {
                Ok(with_annex(self, record, decoder))
            }
            _ => Err(Error::Unreadable("The record cannot be read.".into())),
        }
    }

    /// The tree of a record as far as it can be read.
    pub(crate) fn tree(&self, record: &Record) -> Option<Tree> {
        let (record, mut decoder) = (record.best(), Decoder::default());
        self.decode(record, &mut decoder)?;
        let plain =
            if record.annex.is_some() { with_annex(self, record, &mut decoder).into() } else { decoder.into_output() };
        Some(self.parse(plain))
    }

    /// The tree of a record, if all of it can be read.
    pub(crate) fn whole_tree(&self, record: &Record) -> Result<Tree, SkipReason> {
        record.skip_reason().map_or(Ok(()), Err)?;
        let tree = self.tree(record).ok_or(SkipReason::Damaged)?;
        skip_reason(&tree).map_or(Ok(tree), Err)
    }

    /// # Errors
    ///
    /// When the file is not written as a region.
    pub(crate) fn container(&self) -> Result<Box<dyn Container>, Refusal> {
        self.reader.container(self).ok_or_else(|| Refusal::NotWritable { title: self.reader.title(self) })
    }

    pub(crate) fn is_writable(&self) -> bool {
        self.reader.container(self).is_some()
    }

    /// Whether its records are Java Edition chunks, which can go into any of that game's formats.
    pub(crate) fn is_java(&self) -> bool {
        self.layout.format.is_of(Game::Java) && self.layout.geometry.grid == [32, 1, 32]
    }

    pub(crate) fn require_java(&self) -> Result<(), Refusal> {
        self.is_java().then_some(()).ok_or_else(|| Refusal::NotJava { title: self.reader.title(self) })
    }

    /// Whether the records of another file can go into this one.
    pub(crate) fn takes_records_of(&self, other: &Self) -> bool {
        let [ours, theirs] =
            [self, other].map(|file| (file.layout.format, file.layout.geometry.grid, file.layout.geometry.span));
        let kinds = self.reader.stream_kind(self).zip(other.reader.stream_kind(other));
        (self.is_java() && other.is_java()) || (ours == theirs && kinds.is_none_or(|(ours, theirs)| ours == theirs))
    }

    /// Whether its terrain predates Anvil.
    pub(crate) fn is_mcregion(&self) -> bool {
        let mut contents = self.all_records().filter_map(|(_, record)| record.content.as_ref());
        contents.next().map_or(name::has_extension(&self.input.path, "mcr"), |content| content.unsectioned)
    }
}
