//! A user's edits of a file, and the plan that saves them.

use super::steps::{StepKind, Steps};
use super::target::{Change, Target};
use super::{Plan, paths};
use crate::codec::{Codec, Decoder};
use crate::formats::{Format, standalone};
use crate::nbt::edit::{self, Patches};
use crate::nbt::{Content, Dialect, Position, Tag, snbt};
use crate::region::{Code, Region, Slot, name};
use crate::sorting::Distinct;
use crate::words::capitalised;
use crate::{Error, Input};

/// One step of an edit history. Each applies to the result of those before it.
#[derive(Debug, Clone)]
pub(crate) enum Revision {
    Patch(Patches),
    Replace(Vec<u8>),
    Remove,
}

impl Region {
    pub(crate) fn require_editable(&self) -> Result<(), Error> {
        if self.layout.format == Format::Nbt {
            let java = self.reader.tree(Vec::new()).dialect == Dialect::Java;
            return if java { Ok(()) } else { Err(Error::Refused("Only Java Edition NBT can be edited.".into())) };
        }
        self.require_writable()?;
        // Saving writes the header, which would make a destroyed one look sound.
        let cut_table = |finding: &crate::region::Finding| {
            finding.record.is_none() && finding.code == Code::Truncated && !finding.range.is_empty()
        };
        match self.layout.findings.iter().any(|finding| finding.code.condemns_header() || cut_table(finding)) {
            true => Err(Error::Refused("The header is damaged. Repair the file before editing it.".into())),
            false => Ok(()),
        }
    }

    /// A slot's decompressed bytes after a history. `None` when it ends up with no record.
    pub(crate) fn revised(&self, slot: Slot, history: &[(Slot, Revision)]) -> Result<Option<Vec<u8>>, Error> {
        let own: Vec<_> = history.iter().filter(|(other, _)| *other == slot).map(|(_, revision)| revision).collect();
        let fresh = own.iter().rposition(|revision| !matches!(revision, Revision::Patch(_)));
        let mut plain = match (fresh.map(|at| own[at]), self.live(slot)) {
            (Some(Revision::Replace(plain)), _) => plain.clone(),
            (None, Some(record)) if record.state.loads() => self.plain(record, &mut Decoder::default())?.to_vec(),
            (None, Some(_)) => {
                return Err(Error::Refused(
                    "This record is damaged. Repair the file, or replace the record, before editing it.".into(),
                ));
            }
            _ => return Ok(None),
        };
        for revision in &own[fresh.map_or(0, |at| at + 1)..] {
            if let Revision::Patch(patches) = revision {
                edit::apply(&mut plain, patches).map_err(Error::Refused)?;
            }
        }
        Ok(Some(plain))
    }

    fn position_of(&self, slot: Slot) -> Option<Position> {
        self.absolute(slot.index).map(|[x, _, z]| Position { x: x as i32, z: z as i32 })
    }

    /// A chunk for a slot from a file of NBT or SNBT, with its position tags set to that slot.
    pub(crate) fn replacement(&self, slot: Slot, file: Input) -> Result<Vec<u8>, Error> {
        let mut plain = if standalone::is_nbt(&file) {
            let opened = Region::open(file)?;
            let is_java = opened.layout.format == Format::Nbt && opened.require_editable().is_ok();
            opened
                .read(crate::Layer::BLOCK, 0, 0, 0)?
                .filter(|_| is_java)
                .ok_or_else(|| Error::Refused("That file is not Java Edition NBT.".into()))?
        } else {
            let text = crate::words::decoded_text(&file.bytes).ok_or_else(|| {
                Error::Refused(
                    "That file is neither NBT nor SNBT in UTF-8 or UTF-16. To take a chunk from a region, use Compare."
                        .into(),
                )
            })?;
            let (tag, payload) = snbt::parse(&text)
                .map_err(|reason| Error::Refused(format!("That file is neither NBT nor valid SNBT. {reason}")))?;
            [vec![tag as u8, 0, 0], payload].concat()
        };
        let content = Content::of(&plain, 0, Dialect::Java)
            .map_err(|_| Error::Refused(format!("A chunk must be a {}.", Tag::Compound.name())))?;
        if let Some(layer) = content.layer.filter(|&layer| layer != slot.layer && self.layout.format != Format::Nbt) {
            return Err(Error::Refused(format!(
                "That file holds {layer} data, and this record is of {} data.",
                slot.layer
            )));
        }
        if content.layer.is_none() && self.layout.format != Format::Nbt && slot.layer.folder().is_some() {
            return Err(Error::Refused("That file is NBT, but not a chunk: it does not say where it lies.".into()));
        }
        if let (Some(tags), Some(Position { x, z })) = (content.position_tags, self.position_of(slot)) {
            tags.into_iter()
                .zip([x, z])
                .for_each(|(at, value)| plain[at..at + 4].copy_from_slice(&value.to_be_bytes()));
        }
        Ok(plain)
    }

    /// Like a repair, this only appends: every other record keeps its bytes and its place.
    pub(crate) fn plan_edits(
        &self,
        history: &[(Slot, Revision)],
        now: i64,
        proper_name: bool,
    ) -> Result<Plan<'_>, Error> {
        self.require_editable()?;
        let (mut plan, mut target, mut steps) =
            (Plan::default(), Target { now, ..Target::over(self) }, Steps::new(&[]));
        let standalone = self.layout.format == Format::Nbt;
        for slot in history.iter().map(|&(slot, _)| slot).distinct() {
            let (label, time) = (capitalised(&self.label(slot)), self.time_of_new(slot, now));
            let Some(plain) = self.revised(slot, history)? else {
                if standalone {
                    return Err(Error::Refused("A standalone file's one record cannot be deleted.".into()));
                }
                steps.offer_whole(StepKind::Remove, 1, true, "");
                plan.losses.push(format!("{label} is deleted."));
                target.changes.insert(slot, Change::Clear { time });
                continue;
            };
            let record = crate::region::Record { layer: slot.layer, ..Default::default() };
            let content = self
                .reader
                .examine(&record, &plain)
                .map_err(|fault| Error::Refused(format!("{label} cannot be saved: {fault}.")))?;
            let misplaced = content.position.is_some_and(|position| {
                self.position_of(slot)
                    .map_or(self.layout.geometry.place(position).1 != slot.index, |proper| proper != position)
            });
            let faults = [
                (misplaced, "its position is not that of its slot"),
                (content.too_deep_at.is_some(), "it nests past the game's 512 levels"),
                (content.layer.is_some_and(|layer| layer != slot.layer), "it holds another layer's data"),
            ];
            for (_, fault) in faults.into_iter().filter(|&(present, _)| present) {
                plan.losses.push(format!("{label} will have an error: {fault}."));
                target.tolerated.insert(slot);
            }
            let was_chunk =
                self.live(slot).is_some_and(|old| old.content.as_ref().is_some_and(|old| old.layer.is_some()));
            if was_chunk && content.layer.is_none() {
                plan.losses.push(format!("{label} no longer says where it lies, so the game may discard it."));
            }
            let codec = self.live(slot).and_then(|record| record.codec).unwrap_or(Codec::Zlib);
            steps.offer_whole(if standalone { StepKind::SaveFile } else { StepKind::Save }, 1, true, "");
            target.changes.insert(slot, Change::Write { plain, codec, time });
        }
        let flawed: Vec<Slot> =
            target.kept().filter(|(_, record)| record.damaged || !record.state.loads()).map(|(slot, _)| slot).collect();
        if !flawed.is_empty() {
            plan.warnings.push("What is damaged in this file stays exactly as it is.".into());
        }
        target.tolerated.extend(flawed);
        if proper_name && !standalone {
            target.path = format!(
                "{}{}",
                name::folder(&self.input.path),
                paths::file_name(self, self.layout.format, target.region)
            );
        }
        Ok(Plan { steps: steps.finish(), targets: vec![target], ..plan })
    }
}
