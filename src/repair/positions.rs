//! Chunks whose tags disagree with their place: a new name, new tags, or an announced fault.

use super::paths;
use super::steps::StepKind;
use super::target::{Change, Copied, Treatment};
use crate::analysis::position::stated;
use crate::nbt::Position;
use crate::region::{RecordId, Slot, State, name};
use crate::words::capitalised;
use std::collections::BTreeSet;

use super::slots::Mender;

impl<'a> Mender<'a, '_> {
    /// The record that a slot will hold, as things stand.
    fn outcome(&self, slot: Slot) -> Option<Copied<'a>> {
        match self.target.changes.get(&slot) {
            Some(Change::Copy(copied)) => Some(*copied),
            Some(_) => None,
            None => self.region.live(slot).map(|record| Copied {
                from: self.region,
                record,
                time: record.time.unwrap_or(0),
                treatment: Treatment::Untouched,
            }),
        }
    }

    /// Offers a new name or new tags where chunks and file disagree, and notes what will stay wrong.
    pub(super) fn settle_positions(&mut self, slots: &BTreeSet<Slot>) {
        let (region, geometry) = (self.region, self.region.layout.geometry);
        let tagged =
            |copied: &Copied| copied.record.content.as_ref().is_some_and(|content| content.position_tags.is_some());
        let renamed = region.layout.named.is_some() && region.layout.named != region.home;
        let (mut home, mut retag_all) = (region.home, false);
        if renamed {
            let proper = paths::file_name(region, region.layout.format, region.home);
            if self.steps.offer_whole(StepKind::Rename, 1, false, &format!(", {proper}")) {
                self.target.region = region.home;
                self.target.path = format!("{}{proper}", name::folder(&region.input.path));
                self.plan.superseded.push(region.input.path.clone());
            } else {
                let amount = slots.iter().filter_map(|&slot| self.outcome(slot)).filter(tagged).count();
                retag_all = self.steps.offer_whole(StepKind::Retag, amount, false, "");
                home = if retag_all { region.layout.named } else { home };
                if !retag_all {
                    self.plan
                        .warnings
                        .push(format!("The file keeps its name, though its chunks are those of {proper}."));
                }
            }
        }
        for &slot in slots {
            let Some(mut copied) = self.outcome(slot) else { continue };
            let proper = home
                .map(|home| geometry.absolute(home, slot.index))
                .map(|[x, _, z]| Position { x: x as i32, z: z as i32 });
            let content = copied.record.content.as_ref();
            let wrong_layer = content.and_then(|content| content.layer).is_some_and(|layer| layer != slot.layer);
            let elsewhere = |position: Position| {
                proper.map_or(geometry.place(position).1 != slot.index, |proper| proper != position)
            };
            let mut misplaced = stated(copied.record).is_some_and(elsewhere);
            let belongs_nowhere_else = self.copies.stranded(slot).is_some()
                || self.copies.of_slot(slot).iter().any(|copy| std::ptr::eq(copy.record, copied.record));
            if let Some(proper) = proper.filter(|_| misplaced && !wrong_layer && tagged(&copied))
                && (retag_all
                    || (!renamed
                        && belongs_nowhere_else
                        && self.offer(
                            StepKind::Retag,
                            slot,
                            false,
                            self.reason(slot),
                            region.layout.find(slot).map(RecordId::Live),
                        )))
            {
                copied.treatment = Treatment::Retag(proper);
                self.target.changes.insert(slot, Change::Copy(copied));
                misplaced = false;
            }
            let untouched_damage = !self.target.changes.contains_key(&slot) && copied.record.damaged;
            if misplaced
                || wrong_layer
                || untouched_damage
                || content.is_none_or(|content| content.too_deep_at.is_some())
            {
                self.target.tolerated.insert(slot);
                let reason = if copied.record.state == State::Unverified && !copied.record.damaged {
                    "It was not checked.".into()
                } else {
                    self.reason(slot)
                };
                self.plan
                    .losses
                    .push(format!("{} keeps its fault. {reason}", capitalised(&region.label(slot))).trim_end().into());
            }
        }
    }
}
