//! The library's way to change files: a proposal together with its sources and its words.

use crate::analysis::Progress;
use crate::change::rewrite::Rewrite;
use crate::change::steps::{Choice, StepKind};
use crate::change::{Output, Proposal, Unapplied, repair};
use crate::{Codec, Error, Format, Region, text};

/// What would be done, and what it would cost. Nothing happens until [`Plan::apply`].
#[derive(Default)]
pub struct Plan<'a> {
    pub(crate) proposal: Proposal,
    sources: Vec<&'a Region>,
    losses: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(proposal: Proposal, sources: Vec<&'a Region>) -> Self {
        let losses = proposal.losses.iter().map(text::loss).collect();
        let warnings = proposal.warnings.iter().map(|warning| text::warning(warning, usize::MAX)).collect();
        Self { proposal, sources, losses, warnings }
    }

    /// Plans the conversion of one region: its terrain, entity and poi files to one SectorFile, or
    /// back. Without a codec, streams are copied where the new format and the chunk's own game accept them.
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
    /// When the files are not the layers of one Java Edition region, or the format or codec cannot be written.
    pub fn convert(sources: &[&'a Region], to: Format, codec: Option<Codec>) -> Result<Self, Error> {
        Ok(Self::new(Rewrite { to: Some(to), codec, ..Rewrite::default() }.propose(sources)?, sources.to_vec()))
    }

    /// Each step that will be carried out, in plain words.
    pub fn steps(&self) -> Vec<String> {
        let taken = self.proposal.steps.iter().filter(|step| step.chosen > 0);
        taken.map(|step| text::title(step.kind, step.chosen, step.argument.as_ref())).collect()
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
        self.proposal.apply(&self.sources, progress, inspect).map_err(|unapplied| match unapplied {
            Unapplied::AwaitsSideFile => Error::Refused(text::AWAITS_SIDE_FILE.into()),
            Unapplied::FailedCheck(failure) => Error::Refused(text::failed_check(&failure)),
            Unapplied::Failed(error) => error,
        })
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
        self.choices.push(Choice { step: StepKind::Deleted, item: None, on: true });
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
    let request = repair::Request { choices: &options.choices, now: options.now, ..repair::Request::default() };
    let proposal = repair::propose(region, &options.backups, request, &mut |_, _| {})?;
    Ok(Plan::new(proposal, [&[region], &options.backups[..]].concat()))
}

pub(crate) fn compact(region: &Region, codec: Option<Codec>) -> Result<Plan<'_>, Error> {
    Ok(Plan::new(Rewrite { codec, ..Rewrite::default() }.propose(&[region])?, vec![region]))
}
