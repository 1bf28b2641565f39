//! What the writing commands print: each job's plan, and the sum of them all.

use super::runner::{Outcome, Status};
use super::writing::Session;
use crate::analysis::verdict;
use crate::change::Proposal;
use crate::change::account::{Account, Deed, JobReport, Planned, Sizes, Subject};
use crate::change::job::{Job, Observer, Task};
use crate::change::notices::{Refusal, Remedy, Warning};
use crate::change::steps::StepKind;
use crate::formats::Region;
use crate::model::{Code, Layer};
use crate::text;
use crate::words::{count, size};

/// What a job's report does not keep.
#[derive(Default)]
pub(super) struct Notes {
    steps: Vec<String>,
    backups: Vec<String>,
    lacks_backup: bool,
    is_empty: bool,
    /// Deleted chunks that a repair offers, and was not asked to restore.
    restorable: usize,
}

impl Observer for Notes {
    fn proposed(&mut self, proposal: &Proposal, sources: &[Region], backups: &[Region]) {
        let taken = proposal.steps.iter().filter(|step| step.chosen > 0);
        let needs_backup = |region: &Region| !region.is_healthy() || region.has_finding(Code::EmptyTable);
        *self = Self {
            steps: taken.map(|step| text::title(step.kind, step.chosen, step.argument.as_ref())).collect(),
            backups: backups.iter().map(|backup| backup.input.path.clone()).collect(),
            lacks_backup: backups.is_empty() && sources.iter().any(needs_backup),
            is_empty: sources.iter().all(|region| region.layout.records.is_empty()),
            restorable: proposal.declined(StepKind::Deleted),
        };
    }
}

pub(super) fn of_job(session: &Session, job: &Job, report: &JobReport, notes: &Notes, is_dry_run: bool) -> Outcome {
    let path = job.sources.first().map_or(job.name.clone(), |first| session.as_given(&first.file.path));
    let planned = match &report.outcome {
        Ok(planned) => planned,
        Err(refusal) => return refused(session, &path, refusal),
    };
    let changed = planned.changes_anything();
    let is_about_an_area = matches!(job.task, Task::Trim { .. } | Task::Restore(_) | Task::Remove(_));
    let mut outcome = Outcome { status: status_of(job, planned), ..Outcome::default() };
    if is_about_an_area && !changed && planned.warnings.is_empty() {
        return outcome;
    }
    let summary = planned.sizes.filter(|_| changed).map_or("unchanged".into(), change_of_size);
    outcome.line(&format!("{path}: {summary}{}", if is_dry_run { " (dry run)" } else { "" }));
    // A mend makes no proposal.
    let own_steps = Vec::from_iter(planned.steps.iter().map(|step| text::title(step.kind, step.chosen, None)));
    let steps = if matches!(job.task, Task::Mend(_)) { &own_steps } else { &notes.steps };
    let mut lines: Vec<_> = steps.iter().filter(|_| changed).map(|step| format!("- {step}")).collect();
    lines.extend(planned.losses.iter().map(|loss| format!("lost: {}", text::loss(loss))));
    // In a sound file, chunks that could be restored are only counted. The game leaves them all the time.
    let warnings = planned.warnings.iter().filter(|warning| changed || !warning.is_about_an_offer());
    lines.extend(warnings.map(|warning| format!("note: {}", text::warning(warning, usize::MAX))));
    lines.extend(report.removed().map(|file| format!("no longer needed: {}", file.path)));
    lines.extend(hints(session, job, planned, notes).into_iter().map(|hint| format!("note: {hint}")));
    lines.iter().for_each(|line| outcome.line(&format!("  {}", session.as_given(line))));
    outcome
}

fn change_of_size(Sizes { before, after }: Sizes) -> String {
    format!("{} -> {}", size(before), size(after))
}

/// What the user asked to lose is no fault. What could not be saved or rolled back is.
fn status_of(job: &Job, planned: &Planned) -> Status {
    let falls_short = match job.task {
        Task::Repair { .. } | Task::Mend(_) => !planned.losses.is_empty(),
        _ => planned.warnings.iter().any(Warning::leaves_chunks_behind),
    };
    if falls_short { Status::Faulty } else { Status::Fine }
}

/// The backups that were used, and the flags that would do more.
fn hints(session: &Session, job: &Job, planned: &Planned, notes: &Notes) -> Vec<String> {
    let mut hints = Vec::new();
    if planned.erased > 0 {
        let chunks = count(planned.erased, "deleted chunk");
        hints.push(format!("`repair --restore-deleted` on the original would bring back {chunks}."));
    }
    if !matches!(job.task, Task::Repair { .. }) {
        return hints;
    }
    hints.extend(notes.backups.iter().map(|path| format!("the backup is {path}.")));
    if session.backup.is_some() && notes.lacks_backup {
        hints.push("the backup has no file for this region, dimension and world.".into());
    }
    if notes.is_empty && notes.backups.is_empty() && !notes.lacks_backup && !job.loans.is_empty() {
        let store = session.store();
        let unused = job.loans.iter().filter_map(|loan| loan.bundle.open(&store).ok());
        let is_terrain = |backup: &Region| backup.layout.layer.is_none_or(|layer| layer == Layer::BLOCK);
        if let chunks @ 1.. = unused.filter(is_terrain).map(|backup| verdict::chunk_count(&backup)).sum() {
            hints
                .push(format!("it is empty. --restore-deleted would take {} from the backup.", count(chunks, "chunk")));
        }
    }
    if notes.restorable > 0 {
        hints.push(format!("--restore-deleted would bring back {}.", count(notes.restorable, "deleted chunk")));
    }
    hints
}

fn refused(session: &Session, path: &str, refusal: &Refusal) -> Outcome {
    let (status, message) = match refusal {
        Refusal::Damaged { path, verdict, remedy } => {
            let remedy = match remedy {
                Remedy::Repair => "Run `sectorscope repair` first.",
                Remedy::RestoreDeleted => "Run `sectorscope repair --restore-deleted` first, or delete the file.",
                Remedy::ConvertByItself => "The page can convert what is readable of it.",
            };
            let reason = "It was not changed, because that would destroy what can still be recovered.";
            (Status::Faulty, format!("{path}: {verdict} {reason} {remedy}"))
        }
        Refusal::Rival { .. } | Refusal::Occupied { .. } => {
            (Status::Faulty, format!("{path}: It was not changed. {}", text::account::refusal(refusal)))
        }
        _ => (Status::Unusable, format!("{path}: {}", text::account::refusal(refusal))),
    };
    Outcome { errors: vec![session.as_given(&message)], status, ..Outcome::default() }
}

/// What only the sum of all jobs tells.
pub(super) fn summary(account: &Account, is_dry_run: bool) -> Outcome {
    let mut outcome = Outcome::default();
    if matches!(account.heading.deed, Deed::Trim { .. } | Deed::Restore { .. } | Deed::Remove) {
        let sizes = account.sizes.filter(|_| account.changed > 0).map_or("nothing changes".into(), change_of_size);
        let skipped =
            (!account.skipped.is_empty()).then(|| format!(", {} skipped", count(account.skipped.len(), "region")));
        let dry_run = if is_dry_run { " (dry run)" } else { "" };
        outcome.line(&format!("{}: {sizes}{}{dry_run}", text::account::label(account), skipped.unwrap_or_default()));
    }
    for warning in account.warnings.iter().filter(|warning| warning.subject == Subject::Operation) {
        outcome.line(&format!("note: {}", text::account::warning(warning, usize::MAX)));
    }
    outcome
}
