//! Opens a result again, and refuses it unless it is what its draft announced.

use super::draft::{Carry, Draft, Fill};
use super::erase;
use super::writer::Unchecked;
use crate::analysis::verify;
use crate::codec::Decoder;
use crate::formats::container::unsigned_seconds;
use crate::formats::{Region, vxr};
use crate::game::version;
use crate::model::refusal::Mismatch;
use crate::model::{Code, Dates, Finding, Input, Record, Refusal, Severity, Slot, State};

fn slot_of(mismatch: &Mismatch) -> Option<Slot> {
    use Mismatch::*;
    match *mismatch {
        OtherFormat | OtherFiles | Error(_) => None,
        Missing(slot) | OtherData(slot) | OtherTime(slot) | Unplanned(slot) | Revivable(slot) | Illegible(slot) => {
            Some(slot)
        }
    }
}

pub(crate) fn reopen(draft: &Draft, sources: &[&Region], written: Unchecked) -> Result<Region, Refusal> {
    let result = open(draft, sources, written)?;
    match compare(draft, sources, &result) {
        Ok(()) => Ok(result),
        Err(mismatch) => {
            let chunk = slot_of(&mismatch).map(|slot| result.chunk_name(slot));
            Err(Refusal::FailedCheck { mismatch, chunk })
        }
    }
}

pub(crate) fn open(draft: &Draft, sources: &[&Region], written: Unchecked) -> Result<Region, Refusal> {
    let whole_folder = draft.replaces.iter().all(|&source| sources[source].input.whole_folder);
    let Input { limits, console, ref side_files, .. } = sources[draft.replaces[0]].input;
    let meta = side_files.get(vxr::META).map(|meta| (vxr::META.into(), meta.clone()));
    let side_files = written.side_files.into_iter().chain(meta).collect();
    Ok(verify::open(Input { side_files, whole_folder, limits, console, ..Input::new(&draft.path, written.bytes) })?)
}

pub(crate) fn compare(draft: &Draft, sources: &[&Region], result: &Region) -> Result<(), Mismatch> {
    if result.layout.format != draft.format {
        return Err(Mismatch::OtherFormat);
    }
    let mut check = Check { draft, sources, result, decoders: Default::default() };
    let kept = draft.kept(sources);
    for &(slot, before) in &kept {
        check.kept(slot, before)?;
    }
    for (&slot, fill) in &draft.fills {
        check.filled(slot, fill)?;
    }
    let filled = draft.fills.iter().filter(|(_, fill)| !matches!(fill, Fill::Nothing { .. })).map(|(&slot, _)| slot);
    let mut planned: Vec<_> =
        kept.iter().map(|&(slot, _)| slot).chain(filled).map(|slot| check.in_result(slot)).collect();
    planned.sort_unstable();
    if let Some(slot) =
        result.layout.records.iter().filter_map(Record::slot).find(|slot| planned.binary_search(slot).is_err())
    {
        return Err(Mismatch::Unplanned(slot));
    }
    check.nothing_revives()?;
    check.errors_were_announced()
}

struct Check<'a> {
    draft: &'a Draft,
    sources: &'a [&'a Region],
    result: &'a Region,
    decoders: [Decoder; 2],
}

/// A record's stream and its annex.
fn stored<'a>(region: &'a Region, record: &Record) -> [Option<&'a [u8]>; 2] {
    let annex = record.annex.as_ref().and_then(|annex| region.input.side_files.get(&annex.name));
    [record.stream.as_ref().map(|stream| stream.bytes(&region.input)), annex.map(Vec::as_slice)]
}

fn require(holds: bool, mismatch: Mismatch) -> Result<(), Mismatch> {
    if holds { Ok(()) } else { Err(mismatch) }
}

impl<'a> Check<'a> {
    /// A slot as the result labels it. A single-layer file's layer may change with its content.
    fn in_result(&self, slot: Slot) -> Slot {
        Slot { layer: self.result.layout.layer.unwrap_or(slot.layer), ..slot }
    }

    fn written(&self, slot: Slot) -> Result<&'a Record, Mismatch> {
        self.result.live(self.in_result(slot)).ok_or(Mismatch::Missing(slot))
    }

    fn kept(&self, slot: Slot, before: &Record) -> Result<(), Mismatch> {
        let after = self.written(slot)?;
        // Padding and appended records may complete a record that was cut short.
        if !before.state.is_whole() && before.state != State::Opaque && before.decoded_bytes.is_none() {
            return Ok(());
        }
        let base = self.sources[self.draft.replaces[0]];
        require(stored(self.result, after) == stored(base, before), Mismatch::OtherData(slot))?;
        require(after.time == before.time, Mismatch::OtherTime(slot))
    }

    fn filled(&mut self, slot: Slot, fill: &Fill) -> Result<(), Mismatch> {
        let is_as_planned = match fill {
            Fill::Nothing { .. } => return Ok(()),
            Fill::Carry(carry) => self.holds(self.written(slot)?, carry),
            Fill::New { plain, .. } => {
                self.result.plain(self.written(slot)?, &mut self.decoders[0]).is_ok_and(|written| *written == **plain)
            }
        };
        require(is_as_planned, Mismatch::OtherData(slot))?;
        let (abilities, after) = (self.draft.format.abilities(), self.written(slot)?);
        let is_on_time = match abilities.dates {
            Dates::Nowhere => true,
            Dates::InTable => unsigned_seconds(after.time.unwrap_or(0)) == unsigned_seconds(fill.time()),
            // A stub in a SectorFile has no time.
            Dates::InRecords => after.time.is_none_or(|time| time == fill.time()),
        };
        require(is_on_time, Mismatch::OtherTime(slot))?;
        require(!abilities.is_the_games || self.is_legible(slot, fill, after), Mismatch::Illegible(slot))
    }

    fn holds(&mut self, after: &Record, carry: &Carry) -> bool {
        if carry.recompress.is_none() {
            return stored(self.result, after) == stored(self.sources[carry.source], &carry.record);
        }
        let [ours, theirs] = &mut self.decoders;
        matches!((carry.plain(self.sources, ours), self.result.plain(after, theirs)), (Ok(a), Ok(b)) if a == b)
    }

    /// Whether the chunk's own game can read the new record. A codec or side file that it already had is accepted.
    fn is_legible(&self, slot: Slot, fill: &Fill, after: &Record) -> bool {
        let before = match fill.carry() {
            Some(carry) => {
                Some(&carry.record).filter(|_| self.sources[carry.source].layout.format == self.draft.format)
            }
            None => self.draft.base(self.sources).and_then(|base| base.live(slot)),
        };
        let is_own = fill.carry().is_some_and(|carry| self.draft.replaces.contains(&carry.source));
        let content = after.content.as_ref().filter(|_| after.state.loads());
        let codec_was_there = is_own && before.is_some_and(|before| before.codec == after.codec);
        (codec_was_there || after.codec.is_none_or(|codec| version::reads_codec(content, codec)))
            && (!after.external || before.is_some_and(|before| before.external) || version::reads_side_files(content))
    }

    fn nothing_revives(&self) -> Result<(), Mismatch> {
        let overruled: Vec<_> = self.draft.overruled.iter().map(|&slot| self.in_result(slot)).collect();
        for orphan in self.result.orphans.iter().filter(|orphan| orphan.state.loads()) {
            let Some(slot) = erase::claimed_slot(self.result, orphan).filter(|slot| overruled.contains(slot)) else {
                continue;
            };
            let held = self.result.live(slot).map(|live| self.result.save_of(live));
            require(!erase::may_win(self.result.save_of(orphan), held), Mismatch::Revivable(slot))?;
        }
        Ok(())
    }

    fn errors_were_announced(&self) -> Result<(), Mismatch> {
        let mut tolerated: Vec<_> = self.draft.tolerated.iter().map(|&slot| self.in_result(slot)).collect();
        tolerated.sort_unstable();
        let is_announced = |finding: &Finding| match finding.record.and_then(|id| self.result.record(id)?.slot()) {
            Some(slot) => tolerated.binary_search(&slot).is_ok(),
            // A faulty record that stays can show as a fault of the file, such as a cut.
            None => !tolerated.is_empty() || (finding.code == Code::NameMismatch && self.draft.keeps_wrong_name),
        };
        let mut errors =
            self.result.layout.findings.iter().filter(|finding| finding.code.severity() == Severity::Error);
        errors
            .find(|finding| !is_announced(finding))
            .map_or(Ok(()), |finding| Err(Mismatch::Error(self.result.finding_text(finding))))
    }
}
