//! What an operation does and costs, added up from the reports of its jobs.

use super::audit::Audit;
use super::notices::steps::{StepCount, StepKind};
use super::notices::{Loss, Scope, Warning};
use super::ops::Operation;
use super::ops::planner::Heading;
use super::run::{JobReport, Planned, Sizes};
use crate::model::Refusal;
use std::collections::BTreeMap;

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

#[derive(Debug, Clone)]
pub(crate) struct ChangeSummary {
    pub heading: Heading,
    pub steps: BTreeMap<StepKind, StepCount>,
    pub audit: Audit,
    /// Every loss, with those that the audit found first.
    pub losses: Vec<Notice<Loss>>,
    /// Every warning, with those about the whole operation first.
    pub warnings: Vec<Notice<Warning>>,
    /// The files that the operation covers but leaves unchanged, each with the reason.
    pub refused: Vec<Notice<Refusal>>,
    /// The jobs that change anything.
    pub changed: usize,
    pub sizes: Option<Sizes>,
    pub needs_consent: bool,
}

impl ChangeSummary {
    pub(crate) fn of(mut heading: Heading, mut reports: Vec<JobReport>) -> Self {
        let warnings = heading.warnings.drain(..).map(|what| Notice { subject: Subject::Operation, what }).collect();
        let (steps, audit, losses, refused) = Default::default();
        let sizes = Some(Sizes::default());
        let mut summary =
            Self { heading, steps, audit, losses, warnings, refused, changed: 0, sizes, needs_consent: false };
        reports.sort_by_cached_key(|report| report.name.clone());
        let mut of_files = Vec::new();
        for JobReport { name, outcome, .. } in reports {
            let subject = if summary.heading.file.is_some() { Subject::Operation } else { Subject::File(name) };
            match outcome {
                Ok(planned) => summary.add(&subject, planned, &mut of_files),
                Err(refusal) => summary.refused.push(Notice { subject, what: refusal }),
            }
        }
        summary.warnings.extend(of_files);
        let measured = summary.audit.losses().into_iter().map(|what| Notice { subject: Subject::Operation, what });
        summary.losses.splice(0..0, measured);
        if matches!(summary.heading.operation, Some(Operation::Convert(_)))
            && summary.changed > 0
            && !summary.refused.is_empty()
        {
            let what = Warning::TwoFormats { regions: summary.refused.len() };
            summary.warnings.insert(0, Notice { subject: Subject::Operation, what });
        }
        summary
    }

    fn add(&mut self, subject: &Subject, planned: Planned, of_files: &mut Vec<Notice<Warning>>) {
        if planned.changes_anything() {
            self.changed += 1;
            let sum =
                |(sum, more): (Sizes, Sizes)| Sizes { before: sum.before + more.before, after: sum.after + more.after };
            self.sizes = self.sizes.zip(planned.sizes).map(sum);
        }
        self.audit.add(&planned.audit);
        self.needs_consent |= planned.needs_consent;
        for step in planned.steps {
            let sum = self.steps.entry(step.kind).or_insert(StepCount { amount: 0, chosen: 0, ..step });
            sum.amount += step.amount;
            sum.chosen += step.chosen;
        }
        self.losses.extend(planned.losses.into_iter().map(|what| Notice { subject: subject.clone(), what }));
        for what in planned.warnings {
            match what.class().scope {
                Scope::File => of_files.push(Notice { subject: subject.clone(), what }),
                Scope::Operation => self.add_to_its_like(subject, what),
            }
        }
    }

    fn add_to_its_like(&mut self, subject: &Subject, what: Warning) {
        for notice in &mut self.warnings {
            if notice.what.absorb(&what) {
                notice.subject = match notice.subject {
                    Subject::Files(count) => Subject::Files(count + 1),
                    _ if notice.subject == *subject => subject.clone(),
                    _ => Subject::Files(2),
                };
                return;
            }
        }
        self.warnings.push(Notice { subject: subject.clone(), what });
    }

    pub(crate) fn chosen(&self, kind: StepKind) -> usize {
        self.steps.get(&kind).map_or(0, |tally| tally.chosen)
    }

    /// Whether it is known that nothing is lost, older or doubtful. A file that a repair refused makes that unknown.
    pub(crate) fn is_lossless(&self) -> bool {
        let leaves_damage = matches!(self.heading.operation, Some(Operation::Repair(_))) && !self.refused.is_empty();
        !leaves_damage && self.losses.is_empty() && !self.warnings.iter().any(|warning| warning.what.casts_doubt())
    }
}
