//! The choice of data for each slot of a repair.

use super::Plan;
use super::copies::{Copies, Copy, age, how_much_older};
use super::steps::{Item, StepKind, Steps};
use super::target::{Change, Copied, Target, Treatment};
use crate::analysis::compare::same_data;
use crate::bytes::Order;
use crate::codec::{Codec, Decoder};
use crate::formats::{Format, anvil, sectorfile};
use crate::region::{Code, Record, RecordId, Region, Severity, Slot, State};
use crate::words::{capitalised, date, duration, number};

use super::RepairOptions;

/// 2010, before the first region file. An earlier time in a damaged header is not one.
const EARLIEST_TIME: i64 = 1_262_304_000_000;
const DAY: i64 = 86_400_000;

pub(super) struct Mender<'a, 'b> {
    pub region: &'a Region,
    pub options: &'b RepairOptions<'a>,
    pub copies: &'b Copies<'a>,
    /// The table as a whole is older than the data.
    pub stale: bool,
    /// The table fits so badly that its empty slots say nothing either.
    pub foreign: bool,
    pub steps: Steps<'b>,
    pub target: Target<'a>,
    pub plan: Plan<'a>,
    pub decoders: [Decoder; 2],
}

impl<'a> Mender<'a, '_> {
    pub(super) fn offer(
        &mut self,
        kind: StepKind,
        slot: Slot,
        on: bool,
        detail: String,
        record: Option<RecordId>,
    ) -> bool {
        self.steps.offer(kind, Item { slot, on, detail, record })
    }

    /// Offers to make a copy the slot's record, and does so if that is chosen.
    fn adopt(&mut self, kind: StepKind, slot: Slot, copy: Copy<'a>, on: bool, detail: String) -> bool {
        let chosen = self.offer(kind, slot, on, detail, Some(copy.id));
        if chosen {
            let treatment = match copy.record.state {
                State::Unterminated | State::BadChecksum | State::Altered => {
                    Treatment::Recompress(copy.record.codec.unwrap_or(Codec::Zlib))
                }
                _ => Treatment::Untouched,
            };
            let time = self.time_for(slot, copy.record);
            self.target
                .changes
                .insert(slot, Change::Copy(Copied { from: self.region, record: copy.record, time, treatment }));
        }
        chosen
    }

    fn time_for(&self, slot: Slot, record: &Record) -> i64 {
        let now = self.options.now;
        if self.region.layout.format == Format::SectorFile {
            return record.time.unwrap_or(now);
        }
        let time = i64::from(anvil::table::seconds(self.region.bytes(), Order::Big, slot.index)) * 1000;
        let intact = self.region.live(slot).is_some_and(|live| live.state.is_whole());
        if intact || (time >= EARLIEST_TIME && (now == 0 || time <= now + DAY)) { time } else { now }
    }

    pub(super) fn mend(&mut self, slot: Slot) {
        let live = self.region.live(slot);
        let copies = self.copies.of_slot(slot);
        let own = copies.iter().copied().find(|copy| copy.entry == Some(slot));
        let needs_data = live.map_or(self.wants_backup_when_empty(slot) && copies.is_empty(), |live| {
            live.damaged && !own.is_some_and(|own| own.is_usable())
        });
        if !needs_data && self.offer_backup(StepKind::Restore, slot, false) {
            return;
        }
        match (live, own) {
            (None, _) => self.fill_empty(slot),
            (Some(live), Some(own)) if own.is_usable() && !self.is_mods_own(slot, live) => self.keep(slot, live, own),
            (Some(live), _) if live.state == State::Unverified || self.is_mods_own(slot, live) => {
                self.separate_unread(slot, live)
            }
            (Some(live), _) => self.replace(slot, live, own.or(self.copies.stranded(slot))),
        }
    }

    /// Whether a slot without any copy is empty through damage, or the user wants an emptied file back.
    fn wants_backup_when_empty(&self, slot: Slot) -> bool {
        let restoring = || {
            self.options
                .choices
                .iter()
                .rfind(|choice| choice.step == StepKind::Deleted && choice.item.is_none())
                .is_some_and(|choice| choice.on)
        };
        self.region.table_is_lost(slot.layer) || (self.region.layout.records.is_empty() && restoring())
    }

    fn fill_empty(&mut self, slot: Slot) {
        let lost = self.region.table_is_lost(slot.layer);
        let Some(&best) = self.copies.of_slot(slot).first() else {
            if self.wants_backup_when_empty(slot) {
                self.offer_backup(StepKind::Backup, slot, true);
            }
            return;
        };
        // Deleting a chunk stamps its time, so a stale table with no time here never knew of it.
        let never_listed = self.stale
            && self.region.layout.format == Format::Anvil
            && anvil::table::seconds(self.region.bytes(), Order::Big, slot.index) == 0;
        let pointed_at = self.copies.of_slot(slot).iter().any(|copy| copy.entry.is_some());
        let detail = self.whereabouts(slot, best);
        match lost || self.foreign || never_listed || pointed_at {
            true => self.adopt(StepKind::PutBack, slot, best, true, detail),
            false => self.adopt(StepKind::Deleted, slot, best, false, detail),
        };
    }

    fn whereabouts(&self, slot: Slot, copy: Copy) -> String {
        let place = if copy.record.external {
            "in a side file".into()
        } else if self.region.is_stray(copy.record) {
            format!("off its sectors, at byte {}", number(copy.record.claim.start))
        } else {
            format!("at sector {}", number(copy.record.sector))
        };
        let summed = if copy.record.state.loads() { "" } else { " It fails its checks, so some values may be wrong." };
        format!("Found {place}.{summed}{}", self.copies.doubt(slot))
    }

    /// The entry points at the right chunk, and its data is whole.
    fn keep(&mut self, slot: Slot, live: &Record, own: Copy<'a>) {
        let region = self.region;
        let newest = self.copies.of_slot(slot)[0];
        if let (Some(theirs), Some(ours)) = (age(region, newest.record), age(region, own.record))
            && theirs > ours
            && newest.record.state.loads()
        {
            // A world that was rolled back has later ticks in its dead copies, so Anvil needs more evidence.
            let recalculating = region.layout.format == Format::SectorFile && !region.is_healthy();
            let on = recalculating || self.stale || region.table_is_lost(slot.layer) || newest.entry.is_some();
            if self.adopt(
                StepKind::Newer,
                slot,
                newest,
                on,
                format!("It is {} newer.", duration(theirs.saturating_sub(ours))),
            ) {
                return;
            }
        }
        let kind = match own.record.state {
            State::BadChecksum => StepKind::Rewrap,
            State::Unterminated => StepKind::Finish,
            _ if live.salvage.is_some() => StepKind::Reframe,
            _ if self.has(slot, Code::Overlap) => StepKind::Separate,
            _ => return,
        };
        if !self.adopt(kind, slot, own, true, String::new()) && kind == StepKind::Rewrap {
            self.fall_back(slot, live, true);
        }
    }

    /// A record that we cannot read but have no reason to doubt is only ever moved.
    fn separate_unread(&mut self, slot: Slot, live: &'a Record) {
        if self.has(slot, Code::Overlap) && live.stream.is_some() {
            let id = RecordId::Live(self.region.layout.find(slot).unwrap_or(0));
            self.adopt(StepKind::Separate, slot, Copy { id, record: live, entry: Some(slot) }, true, String::new());
        }
    }

    /// The entry leads to nothing that the game can use. `flawed` is what it leads to, if that is whole.
    fn replace(&mut self, slot: Slot, live: &'a Record, flawed: Option<Copy<'a>>) {
        let id = self.region.layout.find(slot).map(RecordId::Live);
        let reason = self.reason(slot);
        let had_alternative = self.copies.of_slot(slot).iter().any(|copy| copy.is_usable());
        // The side files of a renamed region still have their old names, so they were not looked for.
        if live.state == State::Absent
            && !(live.misframed && had_alternative)
            && (!self.region.input.whole_folder || self.region.has_finding(Code::NameMismatch))
            && !self.offer(StepKind::Gone, slot, false, reason.clone(), id)
        {
            return;
        }
        // Over-deep data can be trimmed by hand, which loses less than an older copy does.
        let editable = flawed.is_some_and(|flawed| flawed.record.state.loads() && self.copies.stranded(slot).is_none());
        if self.fall_back(slot, live, !editable) {
            return;
        }
        let last_resort = flawed.or(self
            .copies
            .of_slot(slot)
            .iter()
            .copied()
            .find(|copy| copy.record.state.is_whole() && !copy.is_usable()));
        match last_resort {
            Some(copy) if copy.record.state == State::Altered => {
                self.adopt(StepKind::Altered, slot, copy, true, reason);
            }
            Some(copy) if self.offer(StepKind::Discard, slot, false, reason.clone(), id) => {
                self.clear(slot, &format!("is removed. {}", self.whereabouts(slot, copy)));
            }
            Some(copy)
                if live.salvage.is_some()
                    || !live.state.loads()
                    || flawed.is_none()
                    || self.has(slot, Code::Overlap) =>
            {
                self.adopt(StepKind::Reframe, slot, copy, true, String::new());
            }
            Some(_) => {}
            None if had_alternative => {}
            None if self.is_garbage(slot, live) => {
                if self.offer(StepKind::Garbage, slot, true, String::new(), None) {
                    self.target.changes.insert(slot, Change::Clear { time: 0 });
                }
            }
            None => {
                if self.offer(StepKind::Lost, slot, true, reason.clone(), id) {
                    self.clear(slot, &format!("is lost. {reason}"));
                }
            }
        }
    }

    /// Offers the newest other copy, then the backup. True when one was chosen.
    fn fall_back(&mut self, slot: Slot, live: &Record, on: bool) -> bool {
        let other = self.copies.of_slot(slot).iter().copied().find(|copy| copy.is_usable() && copy.entry != Some(slot));
        let chosen = other.is_some_and(|copy| {
            if self.may_be_older(slot, live, copy) {
                let backed_up = self.in_backup(slot).and_then(|(_, record)| last_update(record));
                let backup_is_newer =
                    backed_up.zip(last_update(copy.record)).is_some_and(|(theirs, ours)| theirs > ours);
                let detail = how_much_older(self.region, live, copy.record) + self.copies.doubt(slot);
                return self.adopt(StepKind::Older, slot, copy, on && !backup_is_newer, detail);
            }
            self.adopt(StepKind::PutBack, slot, copy, on, self.whereabouts(slot, copy))
        });
        chosen || self.offer_backup(StepKind::Backup, slot, true)
    }

    /// Whether the entry may have led to a later save, now destroyed, rather than just to the wrong place.
    fn may_be_older(&self, slot: Slot, live: &Record, copy: Copy) -> bool {
        let region = self.region;
        if copy.entry.is_some() || region.table_is_lost(slot.layer) {
            return false;
        }
        if region.is_stray(copy.record) {
            return !region.has_slipped(live, copy.record);
        }
        match &live.stream {
            _ if live.external && !live.misframed => true,
            Some(_) => !self.has(slot, Code::WrongPosition),
            None if live.claim.is_empty() => self.cause(slot) == Some(Code::Truncated),
            None => region.starts_with_zeros(live) || !(self.stale || self.has(slot, Code::Overlap)),
        }
    }

    fn in_backup(&self, slot: Slot) -> Option<(&'a Region, &'a Record)> {
        let sound = |&backup: &&'a Region| {
            Some((backup, backup.live(slot).filter(|record| record.state.loads() && !record.damaged)?))
        };
        self.options.backups.iter().find_map(sound)
    }

    fn offer_backup(&mut self, kind: StepKind, slot: Slot, on: bool) -> bool {
        let Some((from, record)) = self.in_backup(slot) else { return false };
        let live = self.region.live(slot);
        if kind == StepKind::Restore
            && live.is_some_and(|live| same_data((self.region, live), (from, record), &mut self.decoders))
        {
            return false;
        }
        let detail = record.time.map_or(String::new(), |time| format!("The backup's is from {}.", date(time)));
        let chosen = self.offer(kind, slot, on, detail, self.region.layout.find(slot).map(RecordId::Live));
        if chosen {
            let treatment = Treatment::for_format(record, self.region.layout.format, None);
            self.target.changes.insert(
                slot,
                Change::Copy(Copied { from, record, time: self.region.time_of_new(slot, self.options.now), treatment }),
            );
        }
        chosen
    }

    fn clear(&mut self, slot: Slot, fate: &str) {
        let time = self.region.live(slot).and_then(|live| live.time).unwrap_or(self.options.now);
        self.target.changes.insert(slot, Change::Clear { time });
        self.plan.losses.push(format!("{} {fate}", capitalised(&self.region.label(slot))));
    }

    fn errors(&self, slot: Slot) -> impl Iterator<Item = &'a crate::region::Finding> + use<'a> {
        let id = self.region.layout.find(slot).map(RecordId::Live);
        self.region.findings_of(id).filter(|finding| finding.code.severity() == Severity::Error)
    }

    fn has(&self, slot: Slot, code: Code) -> bool {
        self.errors(slot).any(|finding| finding.code == code)
    }

    fn cause(&self, slot: Slot) -> Option<Code> {
        self.errors(slot).next().map(|finding| finding.cause)
    }

    pub(super) fn reason(&self, slot: Slot) -> String {
        self.errors(slot)
            .min_by_key(|finding| finding.code == Code::Overlap)
            .map_or(String::new(), |finding| finding.message.clone())
    }

    /// An unknown codec is a mod's choice, unless the stream is plainly one of the game's own, or the prefix has shifted.
    fn is_mods_own(&self, slot: Slot, live: &Record) -> bool {
        let games_own = live.salvage.as_ref().is_some_and(|salvage| salvage.codec != Some(Codec::Zstd));
        let has_shifted = |copy: &Copy| {
            let is_wrapped = live
                .inline_range()
                .is_some_and(|stream| stream.start <= copy.record.claim.start && copy.record.claim.end <= stream.end);
            self.region.has_slipped(live, copy.record) && !is_wrapped
        };
        live.state == State::Opaque
            && (live.codec_id == Some(127) || !games_own)
            && !self.copies.of_slot(slot).iter().any(has_shifted)
    }

    /// Whether the entry itself is noise, so that clearing it loses no chunk that we know of.
    fn is_garbage(&self, slot: Slot, live: &Record) -> bool {
        let under_destroyed_header = matches!(self.cause(slot), Some(Code::GarbageHeader | Code::HeaderChecksum));
        // A SectorFile's tables lie apart from its header, and can outlive it.
        let vouched = self.region.layout.format == Format::SectorFile
            && (sectorfile::table_is_intact(self.region.bytes(), slot.layer)
                || (live.claim.is_empty() && self.region.has_finding(Code::Truncated)));
        under_destroyed_header && !vouched && !live.external && (live.stream.is_none() || live.best().state.is_whole())
    }
}

fn last_update(record: &Record) -> Option<i64> {
    record.content.as_ref()?.last_update
}
