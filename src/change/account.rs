//! What an operation does and costs, added up from the reports of its jobs.

use super::job::is_at;
use super::notices::{Loss, Refusal, Warning};
use super::steps::{Step, StepKind};
use crate::model::Format;
use crate::world::dimension::DimensionId;
use crate::world::files::{FileId, StoredFile};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Deed {
    Repair,
    Compact,
    Convert(Format),
    Edit,
    Trim {
        dimension: DimensionId,
        /// The chunks that the dimension has.
        existing: usize,
    },
    Restore {
        dimension: DimensionId,
        /// Of the backup, in Unix milliseconds.
        date: Option<i64>,
    },
    AddSideFiles,
    Remove,
    Mend,
}

/// What is known of an operation before any of its jobs has run.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub deed: Deed,
    /// Set when it is about one file.
    pub file: Option<String>,
    pub warnings: Vec<Warning>,
}

/// One kind of step, without its chunks.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub kind: StepKind,
    pub amount: usize,
    pub chosen: usize,
}

impl From<&Step> for Tally {
    fn from(step: &Step) -> Self {
        Self { kind: step.kind, amount: step.amount, chosen: step.chosen }
    }
}

/// In bytes, side files included.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Sizes {
    pub before: u64,
    pub after: u64,
}

/// A job that can be carried out, or has been.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Planned {
    pub steps: Vec<Tally>,
    pub losses: Vec<Loss>,
    pub warnings: Vec<Warning>,
    /// The paths of the files that are new or differ. Until they are written, of the regions only.
    pub written: Vec<String>,
    pub removed: Vec<FileId>,
    /// `None` until the result is written, where only compressing would tell.
    pub sizes: Option<Sizes>,
    /// Deleted chunks that can be restored now, and no longer afterwards.
    pub erased: usize,
    /// It loses what a repair might have saved.
    pub needs_consent: bool,
}

impl Planned {
    pub(crate) fn changes_anything(&self) -> bool {
        !self.written.is_empty() || !self.removed.is_empty()
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct JobReport {
    pub name: String,
    /// The files that it may change, as they were when it read them.
    pub inputs: Vec<StoredFile>,
    pub outcome: Result<Planned, Refusal>,
}

impl JobReport {
    /// The inputs that the result does without.
    pub(crate) fn removed(&self) -> impl Iterator<Item = &StoredFile> {
        self.inputs
            .iter()
            .filter(|input| self.outcome.as_ref().is_ok_and(|planned| planned.removed.contains(&input.id)))
    }

    /// The input whose place a file of the result takes.
    pub(crate) fn input_at(&self, path: &str) -> Option<&StoredFile> {
        self.inputs.iter().find(|input| is_at(input, path))
    }
}

/// Where a loss, a warning or a refusal applies.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Subject {
    Operation,
    File(String),
    Files(usize),
}

#[derive(Debug, Clone)]
pub(crate) struct Notice<T> {
    pub subject: Subject,
    pub what: T,
}

/// A notice of which many files may give the same kind.
pub(crate) trait Summable: Sized {
    /// Whether it names no chunk or file, so that it can be said once for all.
    fn is_general(&self) -> bool;

    /// Adds a notice of the same kind to this one. False if it is of another.
    fn absorb(&mut self, other: &Self) -> bool;
}

/// Notices in the order in which they are shown: the general ones first.
#[derive(Debug, Clone)]
pub(crate) struct Notices<T> {
    general: Vec<Notice<T>>,
    particular: Vec<Notice<T>>,
}

impl<T: Summable> Notices<T> {
    fn new() -> Self {
        Self { general: Vec::new(), particular: Vec::new() }
    }

    fn add(&mut self, subject: Subject, what: T) {
        if !what.is_general() {
            return self.particular.push(Notice { subject, what });
        }
        for notice in &mut self.general {
            if notice.what.absorb(&what) {
                notice.subject = match notice.subject {
                    Subject::Files(count) => Subject::Files(count + 1),
                    _ if notice.subject == subject => subject,
                    _ => Subject::Files(2),
                };
                return;
            }
        }
        self.general.push(Notice { subject, what });
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Notice<T>> {
        self.general.iter().chain(&self.particular)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Account {
    pub heading: Heading,
    pub steps: BTreeMap<StepKind, Tally>,
    pub losses: Notices<Loss>,
    pub warnings: Notices<Warning>,
    /// Files that the operation is for, and that stay as they are.
    pub skipped: Vec<Notice<Refusal>>,
    /// The jobs that change anything.
    pub changed: usize,
    pub sizes: Option<Sizes>,
    pub erased: usize,
    pub needs_consent: bool,
}

impl Account {
    pub(crate) fn of(mut heading: Heading, mut reports: Vec<JobReport>) -> Self {
        let mut warnings = Notices::new();
        heading.warnings.drain(..).for_each(|warning| warnings.add(Subject::Operation, warning));
        let mut account = Self {
            heading,
            steps: BTreeMap::new(),
            losses: Notices::new(),
            warnings,
            skipped: Vec::new(),
            changed: 0,
            sizes: Some(Sizes::default()),
            erased: 0,
            needs_consent: false,
        };
        reports.sort_by_cached_key(|report| report.name.clone());
        for JobReport { name, outcome, .. } in reports {
            let subject = if account.heading.file.is_some() { Subject::Operation } else { Subject::File(name) };
            match outcome {
                Ok(planned) => account.add(&subject, planned),
                Err(refusal) => account.skipped.push(Notice { subject, what: refusal }),
            }
        }
        if matches!(account.heading.deed, Deed::Convert(_)) && account.changed > 0 && !account.skipped.is_empty() {
            let what = Warning::TwoFormats { regions: account.skipped.len() };
            account.warnings.general.insert(0, Notice { subject: Subject::Operation, what });
        }
        account
    }

    fn add(&mut self, subject: &Subject, planned: Planned) {
        if planned.changes_anything() {
            self.changed += 1;
            self.sizes = self
                .sizes
                .zip(planned.sizes)
                .map(|(sum, more)| Sizes { before: sum.before + more.before, after: sum.after + more.after });
        }
        self.erased += planned.erased;
        self.needs_consent |= planned.needs_consent;
        for step in planned.steps {
            let sum = self.steps.entry(step.kind).or_insert(Tally { amount: 0, chosen: 0, ..step });
            sum.amount += step.amount;
            sum.chosen += step.chosen;
        }
        planned.losses.into_iter().for_each(|loss| self.losses.add(subject.clone(), loss));
        planned.warnings.into_iter().for_each(|warning| self.warnings.add(subject.clone(), warning));
    }

    pub(crate) fn chosen(&self, kind: StepKind) -> usize {
        self.steps.get(&kind).map_or(0, |tally| tally.chosen)
    }

    /// Whether it is known that nothing is lost, older or doubtful. Of a file that was skipped, nothing is known.
    pub(crate) fn is_lossless(&self) -> bool {
        let leaves_damage = self.heading.deed == Deed::Repair && !self.skipped.is_empty();
        !leaves_damage
            && self.losses.iter().next().is_none()
            && !self.warnings.iter().any(|warning| warning.what.casts_doubt())
    }
}
