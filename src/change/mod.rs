//! Changes to files. A change is proposed first, never touches its input, and checks what it writes.
//!
//! Nothing here is in English: steps, losses and warnings are values, which `text` puts into words.

pub(crate) mod account;
pub(crate) mod backups;
pub(crate) mod check;
mod deliver;
pub(crate) mod download;
pub(crate) mod draft;
pub(crate) mod edit;
mod erase;
pub(crate) mod fixes;
pub(crate) mod job;
pub(crate) mod jobs;
mod legible;
mod loan;
pub(crate) mod mend;
pub(crate) mod notices;
pub(crate) mod operation;
mod paths;
pub(crate) mod reading;
mod recover;
mod refusal;
pub(crate) mod remove;
pub(crate) mod repair;
pub(crate) mod restore;
pub(crate) mod rewrite;
mod rivals;
mod rollback;
mod settings;
pub(crate) mod side_files;
pub(crate) mod steps;
mod trim;
pub(crate) mod workspace;
pub(crate) mod write;

pub use deliver::{Output, OutputFile};

use crate::Error;
use crate::analysis::Progress;
use crate::formats::Region;
use deliver::Delivery;
use draft::{Draft, Fill};
use notices::{Loss, Refusal, Warning};
use steps::{Step, StepKind};

/// What would be done, and what it would cost. It borrows nothing: it names its sources by their
/// position in the list that it was made from, the files to change first and then the backups.
#[derive(Default)]
pub(crate) struct Proposal {
    pub steps: Vec<Step>,
    pub losses: Vec<Loss>,
    pub warnings: Vec<Warning>,
    /// It cannot be applied until a side file is supplied, or is said to be gone.
    pub awaits_side_file: bool,
    pub drafts: Vec<Draft>,
    /// Sources that the result replaces under another name, or with nothing.
    pub superseded: Vec<usize>,
    /// Sources that are deleted with all their side files.
    pub deleted: Vec<usize>,
    /// The first source with its exactly reversible damage undone. The drafts read this in its place.
    pub recovered: Option<Box<Region>>,
}

/// Why a proposal gave no output.
pub(crate) enum Unapplied {
    AwaitsSideFile,
    /// What was written is not what its draft announced.
    FailedCheck(check::Failure),
    /// The result could not be written, or not be opened again.
    Failed(Error),
}

impl From<Error> for Unapplied {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl From<Unapplied> for Refusal {
    fn from(unapplied: Unapplied) -> Self {
        match unapplied {
            Unapplied::AwaitsSideFile => Self::AwaitsSideFile,
            Unapplied::FailedCheck(failure) => Self::FailedCheck(failure),
            Unapplied::Failed(error) => error.into(),
        }
    }
}

impl Proposal {
    /// How many of a kind of step are ticked.
    pub(crate) fn chosen(&self, kind: StepKind) -> usize {
        self.steps.iter().filter(|step| step.kind == kind).map(|step| step.chosen).sum()
    }

    /// How many of a kind of step are offered and not ticked.
    pub(crate) fn declined(&self, kind: StepKind) -> usize {
        self.steps.iter().filter(|step| step.kind == kind).map(|step| step.amount - step.chosen).sum()
    }

    /// Whether it is known that nothing is lost, older or doubtful.
    pub(crate) fn is_lossless(&self) -> bool {
        self.losses.is_empty() && !self.warnings.iter().any(Warning::casts_doubt)
    }

    /// The sources as the drafts read them.
    pub(crate) fn sources<'a>(&'a self, given: &[&'a Region]) -> Vec<&'a Region> {
        let first = self.recovered.as_deref().or(given.first().copied());
        first.into_iter().chain(given.iter().skip(1).copied()).collect()
    }

    /// The files that it leaves exactly as they are, of those that it was asked to change.
    fn untouched<'a>(&self, ours: &[&'a Region]) -> impl Iterator<Item = &'a Region> {
        let is_touched = |source: &usize| {
            self.deleted.contains(source) || self.drafts.iter().any(|draft| draft.replaces.contains(source))
        };
        (0..ours.len()).filter(move |source| !is_touched(source)).map(|source| ours[source])
    }

    /// The bytes of the result, if copying streams is all that it takes to tell. The first `ours` sources are changed.
    fn size_without_compressing(&self, given: &[&Region], ours: usize) -> Option<u64> {
        let mut fills = self.drafts.iter().flat_map(|draft| draft.fills.values());
        if fills.any(Fill::needs_compressing) {
            return None;
        }
        let mut size = self.untouched(&given[..ours]).map(Region::bytes_in_use).sum::<usize>();
        for draft in &self.drafts {
            let written = write::write(draft, &self.sources(given), &mut || {}).ok()?;
            size += written.bytes.len() + written.side_files.values().map(Vec::len).sum::<usize>();
        }
        Some(size as u64)
    }

    /// Writes each file, opens it again, and shows it to `inspect` once it has passed its check.
    pub(crate) fn apply(
        &self,
        given: &[&Region],
        progress: Progress,
        inspect: &mut dyn FnMut(&Region),
    ) -> Result<Output, Unapplied> {
        if self.awaits_side_file {
            return Err(Unapplied::AwaitsSideFile);
        }
        let sources = self.sources(given);
        let mut delivery = Delivery::new(given);
        let total = self.drafts.iter().map(|draft| draft.fills.len()).sum();
        let mut done = 0;
        for draft in &self.drafts {
            let written = write::write(draft, &sources, &mut || {
                done += 1;
                progress(done, total);
            })?;
            let result = check::reopen(draft, &sources, written)?;
            inspect(&result);
            delivery.add(result);
        }
        Ok(delivery.finish(self, &sources))
    }
}
