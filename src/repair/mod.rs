//! Plans and their results. A plan is shown first, never touches its input, and checks what it writes.

mod backups;
mod check;
mod copies;
mod edits;
mod mend;
mod paths;
mod positions;
mod rewrite;
mod slots;
mod steps;
mod target;
mod unlisted;

pub(crate) use edits::Revision;
pub use mend::RepairOptions;
pub(crate) use rewrite::Rewrite;
pub(crate) use steps::{Choice, Item, Step, StepKind};

use crate::Error;
use crate::analysis::Progress;
use crate::region::Region;
use target::Target;

/// What would be done, and what it would cost. Nothing happens until [`Plan::apply`].
#[derive(Default)]
pub struct Plan<'a> {
    pub(crate) steps: Vec<Step>,
    pub(crate) losses: Vec<String>,
    pub(crate) warnings: Vec<String>,
    /// Why it cannot be applied as it stands.
    pub(crate) blocker: Option<String>,
    targets: Vec<Target<'a>>,
    /// Input files that the result replaces under another name.
    superseded: Vec<String>,
}

/// One file of a result.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutputFile {
    /// Relative to whatever the input's path was relative to.
    pub path: String,
    /// The whole content.
    pub bytes: Vec<u8>,
    /// False when the input already has this file, byte for byte.
    pub changed: bool,
}

/// The result of a plan, already opened again and checked against it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// The region files, and every side file that they need and that was supplied.
    pub files: Vec<OutputFile>,
    /// Paths of input files that the result no longer uses.
    pub remove: Vec<String>,
}

impl Plan<'_> {
    /// Each step that will be carried out, in plain words.
    pub fn steps(&self) -> Vec<String> {
        self.steps.iter().filter_map(Step::taken).collect()
    }

    /// What will be missing or still damaged afterwards. Empty when nothing is.
    pub fn losses(&self) -> &[String] {
        &self.losses
    }

    /// What else to know before using the result.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Deleted chunks that it could restore, and was not asked to.
    pub(crate) fn deleted_left(&self) -> usize {
        self.steps.iter().filter(|step| step.kind == StepKind::Deleted).map(|step| step.amount - step.chosen).sum()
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
        if let Some(blocker) = &self.blocker {
            return Err(Error::Refused(blocker.clone()));
        }
        let mut output = Output { files: Vec::new(), remove: self.superseded.clone() };
        let total = self.targets.iter().map(|target| target.changes.len()).sum();
        let mut done = 0;
        for target in &self.targets {
            let written = target.write(&mut || {
                done += 1;
                progress(done, total);
            })?;
            let result = check::reopen(target, written)?;
            inspect(&result);
            target.deliver(result, &mut output);
        }
        output.remove.retain(|path| output.files.iter().all(|file| file.path != *path));
        Ok(output)
    }
}
