//! What the writing commands print: each job's plan, and the sum of them all.

use super::runner::{Outcome, Status};
use super::writing::Session;
use crate::analysis::unlisted::CopyKind;
use crate::analysis::verdict;
use crate::change::notices::Effect;
use crate::change::notices::steps::StepKind;
use crate::change::ops::Operation;
use crate::change::ops::job::Job;
use crate::change::run::{JobReport, Observer, Planned, Sizes};
use crate::change::summary::{ChangeSummary, Subject};
use crate::change::write::Proposal;
use crate::formats::Region;
use crate::model::refusal::Remedy;
use crate::model::{Code, Layer, Refusal};
use crate::text;
use crate::words::{count, size};

/// The details to print about a job that its report does not keep.
#[derive(Default)]
pub(super) struct Notes {
    steps: Vec<String>,
    backups: Vec<String>,
    lacks_backup: bool,
    is_empty: bool,
    /// What the flags that were not given would do.
    offers: Vec<String>,
}

impl Observer for Notes {
    fn proposed(&mut self, proposal: &Proposal, sources: &[Region], backups: &[Region]) {
        let taken = proposal.steps.iter().filter(|step| step.chosen > 0);
        let needs_backup = |region: &Region| !region.is_healthy() || region.has_finding(Code::EmptyTable);
        *self = Self {
            steps: taken.map(|step| text::title(&step.into(), step.chosen, step.argument.as_ref())).collect(),
            backups: backups.iter().map(|backup| backup.input.path.clone()).collect(),
            lacks_backup: backups.is_empty() && sources.iter().any(needs_backup),
            is_empty: sources.iter().all(|region| region.layout.records.is_empty()),
            offers: OFFERS.iter().filter_map(|&(kind, template, noun)| offer(proposal, kind, template, noun)).collect(),
        };
    }
}

const OFFERS: [(StepKind, &str, &str); 3] = [
    (StepKind::Deleted, "--restore-deleted would bring back {n}.", "deleted chunk"),
    (
        StepKind::Newer,
        "{n} [has|have] a newer save in free space. --use-newer takes [it|them], and --erase-newer erases [it|them].",
        "chunk",
    ),
    (StepKind::UndoReset, "{n} [seems|seem] to have been reset. --restore-reset puts the earlier save back.", "chunk"),
];

fn offer(proposal: &Proposal, kind: StepKind, template: &str, noun: &str) -> Option<String> {
    let is_settled = kind == StepKind::Newer && proposal.chosen(StepKind::EraseNewer) > 0;
    (proposal.declined(kind) > 0 && !is_settled).then(|| verdict::headline(template, proposal.declined(kind), noun))
}

/// Whether an operation leaves most files alone, so that only the totals show what it did.
fn is_about_an_area(operation: &Operation) -> bool {
    matches!(operation, Operation::Trim(_) | Operation::Rollback(_) | Operation::Remove(_))
}

pub(super) fn of_job(session: &Session, job: &Job, report: &JobReport, notes: &Notes, is_dry_run: bool) -> Outcome {
    let path = job.sources.first().map_or(job.name.clone(), |first| session.as_given(&first.file.path));
    let planned = match &report.outcome {
        Ok(planned) => planned,
        Err(refusal) => return refused(session, &path, refusal),
    };
    let changed = planned.changes_anything();
    let mut outcome = Outcome { status: status_of(job, planned), ..Outcome::default() };
    if is_about_an_area(&job.operation) && !changed && planned.warnings.is_empty() {
        return outcome;
    }
    let summary = planned.sizes.filter(|_| changed).map_or("unchanged".into(), change_of_size);
    outcome.line(&format!("{path}: {summary}{}", if is_dry_run { " (dry run)" } else { "" }));
    let mut lines: Vec<_> = notes.steps.iter().filter(|_| changed).map(|step| format!("- {step}")).collect();
    lines.extend(planned.all_losses().iter().map(|loss| format!("lost: {}", text::loss(loss))));
    // In a sound file, chunks that could be restored are only counted. The game leaves them all the time.
    let warnings = planned.warnings.iter().filter(|warning| changed || warning.class().effect != Effect::Offer);
    lines.extend(warnings.map(|warning| format!("note: {}", text::warning(warning, usize::MAX))));
    lines.extend(report.removed().map(|file| format!("no longer needed: {}", file.path)));
    lines.extend(hints(session, job, planned, notes).into_iter().map(|hint| format!("note: {hint}")));
    lines.iter().for_each(|line| outcome.line(&format!("  {}", session.as_given(line))));
    outcome
}

fn change_of_size(Sizes { before, after }: Sizes) -> String {
    format!("{} -> {}", size(before), size(after))
}

/// A job's exit status. Damage that remains or work left undone is a fault; a loss that the user asked for is not.
fn status_of(job: &Job, planned: &Planned) -> Status {
    let leaves_damage = matches!(job.operation, Operation::Repair(_) | Operation::Fix(_)) && !planned.losses.is_empty();
    let falls_short = leaves_damage || planned.warnings.iter().any(|warning| warning.class().effect == Effect::Undone);
    if falls_short { Status::Faulty } else { Status::Fine }
}

/// The backups that were used, and the flags that would do more.
fn hints(session: &Session, job: &Job, planned: &Planned, notes: &Notes) -> Vec<String> {
    let mut hints = Vec::new();
    if let Some(&erased) =
        planned.audit.erased.get(&CopyKind::Only).filter(|_| !matches!(job.operation, Operation::Repair(_)))
    {
        let chunks = count(erased, "deleted chunk");
        hints.push(format!("`repair --restore-deleted` on the original would bring back {chunks}."));
    }
    if !matches!(job.operation, Operation::Repair(_)) {
        return hints;
    }
    hints.extend(notes.backups.iter().map(|path| format!("the backup is {path}.")));
    if session.backup.is_some() && notes.lacks_backup {
        hints.push("the backup has no file for this region, dimension and world.".into());
    }
    if notes.is_empty && notes.backups.is_empty() && !notes.lacks_backup && !job.backup_files.is_empty() {
        let store = session.store();
        let unused = job.backup_files.iter().filter_map(|backup_file| backup_file.bundle.open(&store).ok());
        let is_terrain = |backup: &Region| backup.layout.layer.is_none_or(|layer| layer == Layer::BLOCK);
        if let chunks @ 1.. = unused.filter(is_terrain).map(|backup| verdict::chunk_count(&backup)).sum() {
            hints
                .push(format!("it is empty. --restore-deleted would take {} from the backup.", count(chunks, "chunk")));
        }
    }
    hints.extend(notes.offers.iter().cloned());
    hints
}

fn refused(session: &Session, path: &str, refusal: &Refusal) -> Outcome {
    let (status, message) = match refusal {
        Refusal::Damaged { path, verdict, remedy } => {
            let remedy = match remedy {
                Remedy::Repair => "Run `sectorscope repair` first.",
                Remedy::RestoreDeleted => "Run `sectorscope repair --restore-deleted` first, or delete the file.",
                Remedy::DecideOnNewerCopies => "Run `sectorscope repair` first, with --use-newer or --erase-newer.",
                Remedy::DecideOnZeroedEntries => {
                    "Run `sectorscope repair` first. It lists the chunks again, or erases them with --erase-unlisted."
                }
                Remedy::DecideOnUnplaced => "Run `sectorscope repair` first, for a Godot region with --erase-unlisted.",
                Remedy::ConvertByItself => "The page can convert what is readable of it.",
            };
            let reason = "It was not changed, because that would destroy what can still be recovered.";
            (Status::Faulty, format!("{path}: {verdict} {reason} {remedy}"))
        }
        Refusal::Rival { .. } | Refusal::Occupied { .. } => {
            (Status::Faulty, format!("{path}: It was not changed. {refusal}"))
        }
        _ => (Status::Unusable, format!("{path}: {refusal}")),
    };
    Outcome { errors: vec![session.as_given(&message)], status, ..Outcome::default() }
}

/// The lines that sum up all jobs.
pub(super) fn summary(summary: &ChangeSummary, is_dry_run: bool) -> Outcome {
    let mut outcome = Outcome::default();
    if summary.heading.operation.as_ref().is_some_and(is_about_an_area) {
        let sizes = summary.sizes.filter(|_| summary.changed > 0).map_or("nothing changes".into(), change_of_size);
        let skipped =
            (!summary.refused.is_empty()).then(|| format!(", {} skipped", count(summary.refused.len(), "region")));
        let dry_run = if is_dry_run { " (dry run)" } else { "" };
        outcome.line(&format!("{}: {sizes}{}{dry_run}", text::summary::label(summary), skipped.unwrap_or_default()));
        if matches!(summary.heading.operation, Some(Operation::Remove(_)))
            && summary.changed == 0
            && summary.warnings.is_empty()
        {
            outcome.line(
                "note: nothing there has that id. `sectorscope find PATH WORD` shows how the world spells its ids.",
            );
        }
        let totals = summary.losses.iter().filter(|loss| summary.changed > 1 && loss.subject == Subject::Operation);
        totals.for_each(|loss| outcome.line(&format!("  lost: {}", text::summary::loss(summary, loss))));
    }
    for warning in summary.warnings.iter().filter(|warning| warning.subject == Subject::Operation) {
        outcome.line(&format!("note: {}", text::summary::warning(warning, usize::MAX)));
    }
    outcome
}
