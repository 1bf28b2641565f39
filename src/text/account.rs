//! A whole operation in words: its name in the list of changes, and its notices with their files.

use super::notices;
use super::world::minute;
use crate::change::account::{Account, Deed, Notice, Subject};
use crate::change::notices::{Loss, Refusal, Remedy, Warning};
use crate::change::steps::StepKind;
use crate::model::{Format, name};
use crate::words::{count, number};

pub(crate) fn label(account: &Account) -> String {
    let files = |noun| account.heading.file.clone().unwrap_or_else(|| count(account.changed, noun));
    match &account.heading.deed {
        Deed::Repair => format!("Repair {}", files("file")),
        Deed::Compact => format!("Compact {}", files("file")),
        Deed::Convert(Format::SectorFile) => format!("Convert {} to SectorFile", files("region")),
        Deed::Convert(_) => format!("Convert {} to Anvil", files("file")),
        Deed::Mend => format!("Fix {}", files("file")),
        Deed::Remove => match account.steps.values().find(|step| step.chosen > 0) {
            Some(first) => super::title(first.kind, first.chosen, None),
            None => "Remove nothing".into(),
        },
        Deed::Edit => format!("Edit {}", files("file")),
        Deed::AddSideFiles => format!("Add {}", account.heading.file.as_deref().unwrap_or("side files")),
        Deed::Trim { dimension, .. } => {
            let terrain = account.losses.iter().find_map(|loss| match loss.what {
                Loss::Trimmed { count } => Some(count),
                _ => None,
            });
            format!(
                "Trim {} from {}",
                count(terrain.unwrap_or(account.chosen(StepKind::Delete)), "chunk"),
                dimension.short()
            )
        }
        Deed::Restore { date, .. } => {
            let kinds = [StepKind::RollBack, StepKind::BringBack, StepKind::Unmake];
            let chunks = count(kinds.into_iter().map(|kind| account.chosen(kind)).sum(), "chunk");
            date.map_or(format!("Roll back {chunks}"), |date| format!("Roll back {chunks} to {}", minute(date)))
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

pub(crate) fn losses(account: &Account) -> Vec<String> {
    let line = |Notice { subject, what }: &Notice<Loss>| match (what, &account.heading.deed) {
        (Loss::Trimmed { count: deleted }, Deed::Trim { dimension, existing }) => format!(
            "{} of the {} in {} {} deleted, with everything built there.",
            number(deleted),
            count(*existing, "chunk"),
            dimension.short(),
            crate::words::agree(*deleted, "is", "are")
        ),
        // These count chunks, whichever files they are in.
        (Loss::RolledBack { .. } | Loss::NewerThanBackup { .. } | Loss::Removed(_), _) => notices::loss(what),
        // It names its own file, but not that file's dimension.
        (Loss::InFile { .. }, _) => match subject {
            Subject::File(file) => format!("{}{}", name::dimension_folder(file), notices::loss(what)),
            _ => notices::loss(what),
        },
        _ => with_subject(subject, notices::loss(what)),
    };
    account.losses.iter().map(line).collect()
}

/// `most` is the number of chunks that one sentence may name.
pub(crate) fn warning(Notice { subject, what }: &Notice<Warning>, most: usize) -> String {
    match what {
        Warning::NotRolledBack { .. }
        | Warning::CherishedKept { .. }
        | Warning::EntitiesKeptOnce { .. }
        | Warning::NeedsSectorFileServer => notices::warning(what, most),
        _ => with_subject(subject, notices::warning(what, most)),
    }
}

pub(crate) fn skipped(Notice { subject, what }: &Notice<Refusal>) -> String {
    match subject {
        Subject::File(file) => format!("{file} is left as it is. {}", refusal(what)),
        _ => refusal(what),
    }
}

pub(crate) fn refusal(refusal: &Refusal) -> String {
    match refusal {
        Refusal::Damaged { remedy: Remedy::Repair, .. } => "Its region is damaged: repair it first.".into(),
        Refusal::Damaged { remedy: Remedy::RestoreDeleted, .. } => {
            "All its chunks are old copies that the table does not list. Restore them first, or delete the file.".into()
        }
        Refusal::Damaged { remedy: Remedy::ConvertByItself, .. } => {
            "It is damaged. Open it to convert what is readable of it.".into()
        }
        Refusal::Rival { other } => {
            format!("{other} is the same region. Move the outdated one out of the world first.")
        }
        Refusal::Occupied { other } => {
            format!("The result would overwrite {other}. Move the outdated one out of the world first.")
        }
        Refusal::AwaitsSideFile => super::AWAITS_SIDE_FILE.into(),
        Refusal::MayLose => "Its repair may lose something, so read its own plan first.".into(),
        Refusal::InConsoleSave => "It lies inside a console save, which Sectorscope does not write.".into(),
        Refusal::BackupUnreadable { path, reason } => format!("The backup's {path} cannot be read. {reason}"),
        Refusal::BackupOfOtherLand { path } => {
            format!(
                "The land in the backup's {path} is not this region's. It seems to be of another world or dimension. If it is the right one, give both worlds whole, so that their seeds can be compared."
            )
        }
        Refusal::BackupOfOtherEra { path } => format!(
            "The backup's {path} and this world are from either side of Minecraft 1.2, and the game cannot load such a mix. Open the older one in the newer game first."
        ),
        Refusal::FailedCheck(failure) => super::failed_check(failure),
        Refusal::BackupUnusable(reason) | Refusal::Failed(reason) => reason.clone(),
    }
}
