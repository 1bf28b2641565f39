//! A world's verdict, and the names of its backups.

use crate::words::{agree, count, date, number};
use crate::world::backup::{Backup, BackupKind};
use crate::world::checkup::Knowledge;
use crate::world::verdict::{Condition, Standing, Totals};

/// Whether the files that are not checked yet are on their way.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scan {
    Running,
    Stopped,
}

pub(crate) fn verdict(standing: &Standing, scan: Scan) -> String {
    let of_regions = regions_verdict(&standing.totals, scan);
    let is_sound = standing.totals.condition() == Condition::Healthy;
    match standing.vital.as_ref().map(|vital| (vital.condition, &vital.name)) {
        Some((Condition::Waiting, name)) if is_sound => {
            format!("No region file is damaged. {name} is not checked yet.")
        }
        Some((Condition::Error, name)) if is_sound => format!("{name} cannot be read. No region file is damaged."),
        Some((Condition::Error, name)) => format!("{name} cannot be read. {of_regions}"),
        _ => of_regions,
    }
}

fn regions_verdict(totals: &Totals, scan: Scan) -> String {
    let Totals { files, checked, damaged, warned, deleted, .. } = *totals;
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
            "No region file is damaged, but {} of {} {} a warning.",
            number(warned),
            number(files),
            agree(warned, "has", "have")
        ),
        _ => {
            let sound = if files == 1 { "its one region file reads".into() } else { format!("all {all} read") };
            let restorable =
                (deleted > 0).then(|| format!(" {} can still be restored.", count(deleted, "deleted chunk")));
            format!("This world is healthy: {sound} correctly.{}", restorable.unwrap_or_default())
        }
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
