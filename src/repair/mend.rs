//! Plans a repair: for each slot, the best data there is.
//!
//! A repair only changes tables and appends, so whatever it does not use is still in the result.

use super::copies::Copies;
use super::slots::Mender;
use super::steps::{StepKind, Steps};
use super::target::Target;
use super::{Choice, Plan, paths, unlisted};
use crate::Error;
use crate::bytes::{Order, is_zero};
use crate::formats::{Format, anvil, sectorfile};
use crate::region::{Code, Layer, Record, RecordId, Region, Severity, Slot, Trust, name};
use crate::sorting::Distinct;
use crate::words::{agree, count};

/// How to repair. The default puts back what was damaged and leaves deleted chunks deleted.
#[derive(Clone, Default)]
pub struct RepairOptions<'a> {
    pub(crate) choices: Vec<Choice>,
    pub(crate) backups: Vec<&'a Region>,
    pub(crate) now: i64,
    /// Name the result as the game would, whatever the input was called.
    pub(crate) proper_name: bool,
}

impl<'a> RepairOptions<'a> {
    /// Also restores deleted chunks that survive in free space.
    #[must_use]
    pub fn restore_deleted(mut self) -> Self {
        self.choices.push(Choice { step: StepKind::Deleted, item: None, on: true });
        self
    }

    /// Adds a backup of the same region, in any format, for chunks that have no usable copy.
    #[must_use]
    pub fn backup(mut self, backup: &'a Region) -> Self {
        self.backups.push(backup);
        self
    }

    /// The present in Unix milliseconds, for chunks whose own time is lost. The library has no clock.
    #[must_use]
    pub fn now(mut self, milliseconds: i64) -> Self {
        self.now = milliseconds;
        self
    }
}

impl Region {
    /// Plans the repair of an Anvil or SectorFile region. `docs/repair.md` gives the rules.
    ///
    /// # Errors
    ///
    /// When the format is read-only, or a backup is of another region.
    pub fn plan_repair<'a>(&'a self, options: &RepairOptions<'a>) -> Result<Plan<'a>, Error> {
        self.require_writable()?;
        for backup in &options.backups {
            self.require_usable_backup(backup)?;
        }
        let copies = Copies::of(self);
        let listed = self.layout.records.iter().filter_map(Record::slot);
        let in_backups = options.backups.iter().flat_map(|backup| &backup.layout.records).filter_map(Record::slot);
        let ours = |slot: &Slot| self.layout.layer.is_none_or(|layer| layer == slot.layer);
        let slots = listed.chain(copies.slots()).chain(in_backups.filter(ours)).distinct();
        let (astray, right) = self.entries_astray_and_right(&copies);
        let stale = astray > 2 && 4 * astray >= self.layout.records.len();
        let mut mender = Mender {
            region: self,
            options,
            stale,
            foreign: stale && 10 * right < astray,
            copies: &copies,
            steps: Steps::new(&options.choices),
            target: Target::over(self),
            plan: Plan::default(),
            decoders: Default::default(),
        };
        slots.iter().for_each(|&slot| mender.mend(slot));
        mender.settle_positions(&slots);
        Ok(mender.finish())
    }

    /// How many entries land on something other than their chunk, and how many on it.
    fn entries_astray_and_right(&self, copies: &Copies) -> (usize, usize) {
        let (mut astray, mut right) = (0, 0);
        for (index, record) in self.layout.records.iter().enumerate() {
            let Some(slot) = record.slot().filter(|_| !record.external) else { continue };
            let is_own = copies
                .of_slot(slot)
                .iter()
                .any(|copy| copy.id == RecordId::Live(index) || self.has_slipped(record, copy.record));
            let lands_somewhere = !record.claim.is_empty()
                && (record.stream.is_none() || record.best().state.is_whole())
                && !self.starts_with_zeros(record);
            right += usize::from(is_own);
            astray += usize::from(lands_somewhere && !is_own && copies.stranded(slot).is_none());
        }
        (astray, right)
    }

    /// Whether `copy` is the record that an entry means, a few bytes from its place.
    pub(super) fn has_slipped(&self, entry: &Record, copy: &Record) -> bool {
        let geometry = &self.layout.geometry;
        self.is_stray(copy)
            && geometry.offset(entry.sector).abs_diff(copy.claim.start as u64) < geometry.sector_size as u64
    }

    /// No save leaves a sector of zeros, so its entry is not what is wrong.
    pub(super) fn starts_with_zeros(&self, record: &Record) -> bool {
        is_zero(&self.bytes()[self.layout.geometry.bytes(record.sector, 1, self.bytes().len())])
    }

    /// Whether an empty slot of this layer says nothing, because its table is destroyed.
    pub(super) fn table_is_lost(&self, layer: Layer) -> bool {
        let listed =
            |layer| Order::Big.i32(self.bytes(), sectorfile::type_fields(layer).1).is_some_and(|sector| sector != 0);
        let is_broken = |layer| listed(layer) && !sectorfile::table_is_intact(self.bytes(), layer);
        // A file header that fits none of its tables may be another file's, which lacks a layer of this one.
        let is_foreign = || {
            Layer::KNOWN.into_iter().any(is_broken)
                && Layer::KNOWN.into_iter().all(|other| !listed(other) || is_broken(other))
        };
        let broken = self.layout.format == Format::SectorFile && (is_broken(layer) || is_foreign());
        let cut = self.layout.format == Format::Anvil && (1..anvil::table::HEADER).contains(&self.bytes().len());
        self.layout.trust == Trust::Lost || broken || cut
    }

    /// What a repair with its defaults would achieve, in a few words.
    pub(crate) fn outlook(&self) -> Option<String> {
        let plan = (!self.is_healthy()).then(|| self.plan_repair(&RepairOptions::default()))?.ok()?;
        let taken = |kinds: &[StepKind]| {
            plan.steps.iter().filter(|step| kinds.contains(&step.kind)).map(|step| step.chosen).sum::<usize>()
        };
        let (lost, older) = (taken(&[StepKind::Lost, StepKind::Altered]), taken(&[StepKind::Older]));
        Some(match (lost, older) {
            (0, 0) if plan.losses.is_empty() => "Repair puts back every chunk in the file.".into(),
            (0, 0) => return None,
            (0, _) => format!("Repair goes back to an older copy of {}.", count(older, "chunk")),
            _ => format!("{} {} a backup.", count(lost, "chunk"), agree(lost, "needs", "need")),
        })
    }
}

impl<'a> Mender<'a, '_> {
    fn finish(mut self) -> Plan<'a> {
        let region = self.region;
        let of_file =
            |finding: &&crate::region::Finding| finding.record.is_none() && finding.code.severity() == Severity::Error;
        let file_errors: Vec<_> = region
            .layout
            .findings
            .iter()
            .filter(of_file)
            .filter(|finding| finding.code != Code::LimitExceeded)
            .collect();
        self.target.reseal = self.steps.offer_whole(StepKind::Header, file_errors.len().min(1), true, "");
        self.target.now = self.options.now;
        let cut_table =
            |finding: &&&crate::region::Finding| finding.code == Code::Truncated && !finding.range.is_empty();
        for finding in file_errors.iter().filter(cut_table).filter(|_| self.options.backups.is_empty()) {
            self.plan.losses.push(format!("{} Whatever lay past the cut is lost.", finding.message));
        }
        let lost = Layer::KNOWN.into_iter().any(|layer| region.table_is_lost(layer));
        if lost && self.options.backups.is_empty() {
            self.plan.losses.extend(unlisted::losses(region, self.copies));
        }
        let (unplaced, remains) = (self.copies.unplaced, region.remains);
        let warnings = [
            (lost && !region.input.whole_folder).then(|| "If side files (.mcc, .sfe) lie beside this file, add them first. Without a header, nothing else points to their chunks.".to_owned()),
            ((lost || self.foreign) && !region.orphans.is_empty()).then(|| "Without a sound header, deleted chunks cannot be told from the others, so those that survive come back too.".to_owned()),
            (lost || self.stale).then(|| "Nothing sound lists what the file should hold, so a chunk whose latest save was destroyed may be missing or older. Look the result over on the map.".to_owned()),
            (lost && unplaced > 0).then(|| format!("{} not say where in this region {}, and {} out.", count(unplaced, "record") + agree(unplaced, " does", " do"), agree(unplaced, "it belongs", "they belong"), agree(unplaced, "stays", "stay"))),
            (lost && remains > 0).then(|| format!("{} cannot be read. These may be overwritten old copies, or chunks that are lost.", count(remains, "more record"))),
            region.layout.findings.iter().find(|finding| finding.code == Code::ScanIncomplete).map(|finding| finding.message.clone()),
        ];
        self.plan.warnings.extend(self.options.backups.iter().flat_map(|backup| region.doubts_about(backup)));
        self.plan.warnings.extend(warnings.into_iter().flatten());
        let steps = self.steps.finish();
        for step in steps.iter().filter(|step| step.chosen > 0) {
            let cost = format!("{}. {}", step.title(step.chosen), step.explanation());
            match step.kind {
                StepKind::Altered => self.plan.losses.push(cost),
                StepKind::Older | StepKind::Backup | StepKind::Rewrap => self.plan.warnings.push(cost),
                _ => {}
            }
        }
        if self.options.proper_name {
            self.target.path = format!(
                "{}{}",
                name::folder(&region.input.path),
                paths::file_name(region, region.layout.format, self.target.region)
            );
        }
        Plan { steps, targets: vec![self.target], ..self.plan }
    }
}
