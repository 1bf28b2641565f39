//! The library's way to change files: a proposal together with its sources and its words.

use crate::analysis::Progress;
use crate::change::notices::steps::{Choice, StepKind};
use crate::change::ops::repair::{self, RepairSettings};
use crate::change::ops::rewrite::Rewrite;
use crate::change::write::Proposal;
use crate::change::write::{JobFiles, Output};
use crate::{Codec, Error, Format, Region, text};

/// What would be done, and what it would cost. Nothing happens until [`Plan::apply`].
#[derive(Default)]
pub struct Plan<'a> {
    pub(crate) proposal: Proposal,
    regions: Vec<&'a Region>,
    backups: Vec<&'a Region>,
    losses: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(proposal: Proposal, regions: &[&'a Region], backups: &[&'a Region]) -> Result<Self, Error> {
        let audit = proposal.forecast(JobFiles { regions, backups, documents: &[] })?;
        let losses = proposal.losses.iter().chain(&audit.losses()).map(text::loss).collect();
        let warnings = proposal.warnings.iter().map(|warning| text::warning(warning, usize::MAX)).collect();
        Ok(Self { proposal, regions: regions.to_vec(), backups: backups.to_vec(), losses, warnings })
    }

    /// Plans the conversion of one region: its terrain, entity and poi files to one SectorFile, or
    /// back, or each to Linear or to libclod's compound header. Without a codec, streams are copied where the new format and the chunk's own game accept them.
    ///
    /// ```
    /// use sectorscope::{Codec, Format, Input, Plan, Region};
    ///
    /// let terrain = Region::open(Input::new("world/region/r.1.2.mca", Vec::new()))?;
    /// let entities = Region::open(Input::new("world/entities/r.1.2.mca", Vec::new()))?;
    /// let output = Plan::convert(&[&terrain, &entities], Format::SectorFile, Some(Codec::Zstd))?.apply()?;
    /// assert_eq!(output.files[0].path, "world/sectors/1.2.sf");
    /// assert_eq!(output.remove, ["world/region/r.1.2.mca", "world/entities/r.1.2.mca"]);
    /// # Ok::<(), sectorscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// When the files are not the layers of one Java Edition region, the format or codec cannot be written, or free
    /// space holds what must be decided on first, as for [`Region::plan_compact`].
    pub fn convert(sources: &[&'a Region], to: Format, codec: Option<Codec>) -> Result<Self, Error> {
        Self::new(Rewrite { to: Some(to), codec, ..Rewrite::default() }.propose(sources)?, sources, &[])
    }

    /// Each step that will be carried out, in plain words.
    pub fn steps(&self) -> Vec<String> {
        let taken = self.proposal.steps.iter().filter(|step| step.chosen > 0);
        taken.map(|step| text::title(&step.into(), step.chosen, step.argument.as_ref())).collect()
    }

    /// What will be missing or still damaged afterwards. Empty when nothing is known to be.
    pub fn losses(&self) -> &[String] {
        &self.losses
    }

    /// What else to know before using the result. It names every chunk that is older or doubtful.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the result in memory, and verifies it.
    ///
    /// # Errors
    ///
    /// When the plan needs something that is missing, or the result is not what the plan announced.
    pub fn apply(&self) -> Result<Output, Error> {
        self.apply_with(&mut |_, _| {}, &mut |_| {})
    }

    /// Like [`Self::apply`], and shows `inspect` each region that was written.
    pub(crate) fn apply_with(&self, progress: Progress, inspect: &mut dyn FnMut(&Region)) -> Result<Output, Error> {
        let files = JobFiles { regions: &self.regions, backups: &self.backups, documents: &[] };
        Ok(self.proposal.apply(files, progress, inspect)?.0)
    }
}

/// How to repair. The default puts back what was damaged and leaves deleted chunks deleted.
#[derive(Clone, Default)]
pub struct RepairOptions<'a> {
    choices: Vec<Choice>,
    backups: Vec<&'a Region>,
    now: i64,
}

impl<'a> RepairOptions<'a> {
    /// Also restores deleted chunks that survive in free space.
    #[must_use]
    pub fn restore_deleted(mut self) -> Self {
        self.choices.push(Choice::tick(StepKind::Deleted));
        self
    }

    /// Decides on saves in free space that are newer than the ones in use: takes them, or else erases them.
    #[must_use]
    pub fn use_newer_copies(mut self, uses_them: bool) -> Self {
        self.choices.push(Choice::tick(if uses_them { StepKind::Newer } else { StepKind::EraseNewer }));
        self
    }

    /// Adds a backup of the same region, in any format, for chunks that have no better copy.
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

pub(crate) fn repair<'a>(region: &'a Region, options: &RepairOptions<'a>) -> Result<Plan<'a>, Error> {
    let settings = RepairSettings { choices: &options.choices, now: options.now, ..RepairSettings::default() };
    Plan::new(repair::propose(region, &options.backups, settings, &mut |_, _| {})?, &[region], &options.backups)
}

pub(crate) fn compact(region: &Region, codec: Option<Codec>) -> Result<Plan<'_>, Error> {
    Plan::new(Rewrite { codec, ..Rewrite::default() }.propose(&[region])?, &[region], &[])
}
