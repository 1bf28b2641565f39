//! A world's verdict, and the names of its backups.

use super::findings;
use crate::analysis::verdict::{headline, saving};
use crate::model::Severity;
use crate::words::{agree, count, date, listed, number};
use crate::world::backup::{Backup, BackupKind};
use crate::world::check::FindingKind;
use crate::world::check::verdict::{Condition, Totals, WorldStatus};
use crate::world::facts::knowledge::Knowledge;

/// Whether the files that are not checked yet are on their way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scan {
    Running,
    Stopped,
}

pub(crate) fn verdict(status: &WorldStatus, scan: Scan) -> String {
    let WorldStatus { totals, findings, unread, unread_documents, unchecked, .. } = status;
    let totals = &Totals { files: totals.files - status.unchecked_regions, ..totals.clone() };
    let of_regions = regions_verdict(totals, scan);
    let is_sound = matches!(totals.condition(), Condition::Healthy | Condition::Warning);
    let others =
        |severity| findings.iter().filter(move |found| !found.is_of_a_region_file() && found.severity() == severity);
    if let Some(worst) = others(Severity::Error).next() {
        let more = others(Severity::Error).count() - 1;
        let rest = match (more, totals.files) {
            (1.., _) if is_sound => format!(" There {} {}.", agree(more, "is", "are"), count(more, "other error")),
            _ if totals.files == 0 || (is_sound && totals.chunks == 0) => String::new(),
            _ if is_sound => " No region file is damaged.".into(),
            _ => format!(" {of_regions}"),
        };
        return format!("{}{rest}", findings::gist(worst));
    }
    let warnings = others(Severity::Warning).count();
    match (unread.first(), scan) {
        _ if !is_sound => of_regions,
        (_, Scan::Running) if *unread_documents > 0 => {
            format!("No region file is damaged. Checking {}.", count(*unread_documents, "other file"))
        }
        _ if *unread_documents > 0 => format!(
            "No region file is damaged. {} not checked yet.",
            headline("{n} [is|are]", *unread_documents, "other file")
        ),
        (Some((kind, _)), _) => findings::unread(*kind).into(),
        _ if !unchecked.is_empty() => {
            format!("{} could not be checked. Nothing else is damaged.", count(unchecked.len(), "file"))
        }
        _ if others(Severity::Warning)
            .any(|found| matches!(found.kind, FindingKind::TerrainGone | FindingKind::LandOnlyInBackup { .. })) =>
        {
            format!("Land is missing, though no file is damaged.{}", restorable(totals))
        }
        _ if warnings > 0 => format!(
            "Nothing is damaged, but there {} {}.{}",
            agree(warnings + totals.warned, "is", "are"),
            count(warnings + totals.warned, "warning"),
            restorable(totals)
        ),
        _ if totals.files == 0 => "There are no region files here, and nothing else is damaged.".into(),
        _ if totals.chunks == 0 && totals.warned == 0 => {
            format!("Nothing is damaged, but there is no land here.{}", restorable(totals))
        }
        _ => of_regions,
    }
}

/// What the verdict rests on, and what it does not cover.
pub(crate) fn coverage(status: &WorldStatus) -> String {
    let regions =
        (status.totals.checked > 0).then(|| format!("every chunk of {}", count(status.totals.checked, "region file")));
    let documents = (status.documents > 0).then(|| format!("{} of the game's own NBT files", number(status.documents)));
    let read = Vec::from_iter(regions.into_iter().chain(documents));
    let read = if read.is_empty() { String::new() } else { format!("Checked: {}. ", listed(&read)) };
    let probed = match status.probed {
        0 => String::new(),
        probed => format!(
            "Of {}, such as mods' data and settings, only that {} not wiped. ",
            count(probed, "other file"),
            agree(probed, "it is", "they are")
        ),
    };
    format!("{read}{probed}Not checked: whether your mods and plugins work.")
}

fn regions_verdict(totals: &Totals, scan: Scan) -> String {
    let Totals { files, checked, damaged, warned, .. } = *totals;
    let all = count(files, "region file");
    if checked < files {
        let so_far = if damaged > 0 { number(damaged) } else { "none".into() };
        return match scan {
            Scan::Running => format!("Checking {all}: {so_far} damaged so far."),
            Scan::Stopped => format!("The check stopped after {} of {all}: {so_far} damaged so far.", number(checked)),
        };
    }
    match totals.condition() {
        Condition::Error if files == 1 => "Its one region file is damaged.".into(),
        Condition::Error => format!("{} of {all} {} damaged.", number(damaged), agree(damaged, "is", "are")),
        Condition::Warning => format!(
            "No region file is damaged, but {} of {} {} a warning.{}",
            number(warned),
            number(files),
            agree(warned, "has", "have"),
            restorable(totals)
        ),
        _ => {
            let read = if files == 1 { "its one region file reads".into() } else { format!("all {all} read") };
            let saving = saving(totals.compaction_saves, totals.size);
            format!("This world is healthy: {read} correctly.{}{saving}", restorable(totals))
        }
    }
}

/// A sentence to append, if there is anything to say.
fn restorable(totals: &Totals) -> String {
    match totals.deleted {
        0 => String::new(),
        deleted => format!(" {} can still be restored.", count(deleted, "deleted chunk")),
    }
}

/// `2024-07-26 16:06 UTC`.
pub(crate) fn minute(milliseconds: i64) -> String {
    let full = date(milliseconds);
    format!("{} UTC", full.rsplit_once(':').map_or(full.as_str(), |(minute, _)| minute))
}

pub(crate) fn backup_label(backup: &Backup, knowledge: &Knowledge) -> String {
    let noun = if backup.kind == BackupKind::Paper { "Paper's .backup files" } else { "Backup" };
    backup.date(knowledge).map_or(format!("{noun} of unknown date"), |date| format!("{noun} of {}", minute(date)))
}
