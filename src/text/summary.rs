//! A whole operation in words: its name in the list of changes, and its notices with their files.

use super::world::minute;
use super::{audit, notices};
use crate::change::notices::steps::StepKind;
use crate::change::notices::{Effect, Loss, Warning};
use crate::change::ops::Operation;
use crate::change::summary::{ChangeSummary, Notice, Subject};
use crate::model::{Format, Refusal, name};
use crate::words::{agree, count, number};

pub(crate) fn label(summary: &ChangeSummary) -> String {
    let files = |noun| summary.heading.file.clone().unwrap_or_else(|| count(summary.changed, noun));
    let first_step =
        || summary.steps.values().find(|step| step.chosen > 0).map(|step| super::title(step, step.chosen, None));
    let Some(operation) = &summary.heading.operation else {
        return format!("Add {}", summary.heading.file.as_deref().unwrap_or("side files"));
    };
    match operation {
        Operation::Repair(_) => format!("Repair {}", files("file")),
        Operation::Compact(_) => format!("Compact {}", files("file")),
        Operation::Convert(convert) => {
            format!(
                "Convert {} to {}",
                files(if convert.to == Format::SectorFile { "region" } else { "file" }),
                convert.to.abilities().name
            )
        }
        Operation::NewMeta(_) => "Write meta.vxrm".into(),
        Operation::Fix(_) => {
            let removal = audit::removal(&summary.audit).filter(|_| summary.chosen(StepKind::DropItem) > 0);
            match removal.or(first_step()).filter(|_| summary.steps.len() == 1 && summary.heading.file.is_some()) {
                Some(step) => format!("Fix {}: {}", files("file"), crate::words::decapitalised(&step)),
                None => format!("Fix {}", files("file")),
            }
        }
        Operation::Remove(_) => audit::removal(&summary.audit).or_else(first_step).unwrap_or("Remove nothing".into()),
        Operation::Edit(_) => {
            let deleted = summary.audit.deleted.first.first().map(|&chunk| format!("Delete {}", notices::named(chunk)));
            match deleted.or(audit::edit(&summary.audit)) {
                Some(edit) => format!("{edit} in {}", files("file")),
                None => format!("Edit {}", files("file")),
            }
        }
        Operation::Trim(trim) => {
            format!(
                "Trim {} from {}",
                count(summary.audit.deleted.total, "chunk"),
                trim.dimension_ref.dimension.short()
            )
        }
        Operation::Rollback(rollback) => {
            let kinds = [StepKind::RollBack, StepKind::BringBack, StepKind::Unmake];
            let chunks = count(kinds.into_iter().map(|kind| summary.chosen(kind)).sum(), "chunk");
            rollback
                .backup_facts
                .date
                .map_or(format!("Roll back {chunks}"), |date| format!("Roll back {chunks} to {}", minute(date)))
        }
    }
}

fn with_subject(subject: &Subject, text: String) -> String {
    match subject {
        Subject::Operation => text,
        Subject::File(file) => format!("{file}: {text}"),
        Subject::Files(files) => format!("{text} ({})", count(*files, "file")),
    }
}

pub(crate) fn loss(summary: &ChangeSummary, Notice { subject, what }: &Notice<Loss>) -> String {
    match (what, &summary.heading.operation, subject) {
        (&Loss::ChunksDeleted { count: deleted, .. }, Some(Operation::Trim(trim)), _) if deleted <= trim.existing => {
            format!(
                "{} of the {} in {} {} deleted, with everything built there.",
                number(deleted),
                count(trim.existing, "chunk"),
                trim.dimension_ref.dimension.short(),
                agree(deleted, "is", "are")
            )
        }
        // It names its own file, but not that file's dimension.
        (Loss::InFile { .. }, _, Subject::File(file)) => {
            format!("{}{}", name::dimension_folder(file), notices::loss(what))
        }
        _ => with_subject(subject, notices::loss(what)),
    }
}

pub(crate) fn losses(summary: &ChangeSummary) -> Vec<String> {
    summary.losses.iter().map(|notice| loss(summary, notice)).collect()
}

/// `most` is the number of chunks that one sentence may name.
pub(crate) fn warning(Notice { subject, what }: &Notice<Warning>, most: usize) -> String {
    match what {
        Warning::NotRolledBack { .. }
        | Warning::ProtectedKept { .. }
        | Warning::ModItemsStay { .. }
        | Warning::EntitiesKeptOnce { .. }
        | Warning::BlocksFromBackup { .. }
        | Warning::ConsoleEntitiesStay
        | Warning::Converted(_) => notices::warning(what, most),
        _ => with_subject(subject, notices::warning(what, most)),
    }
}

pub(crate) fn refused(Notice { subject, what }: &Notice<Refusal>) -> String {
    match subject {
        Subject::File(file) => format!("{file} is left as it is. {what}"),
        _ => what.to_string(),
    }
}

/// All that the operation leaves undone: whole files, and then chunks.
pub(crate) fn skipped(summary: &ChangeSummary, most: usize) -> Vec<String> {
    let undone = summary.warnings.iter().filter(|notice| notice.what.class().effect == Effect::Undone);
    summary.refused.iter().map(refused).chain(undone.map(|notice| warning(notice, most))).collect()
}
