//! The command that gives the check-up of whole worlds.

use super::Failure;
use super::reading::mark;
use super::runner::{Outcome, Status, safe};
use super::writing::Session;
use crate::WorldReport;
use crate::api::world::report_of;
use crate::change::workspace::reading;
use crate::model::Severity;
use crate::words::count;
use crate::world::layout::catalog::ListedWorld;
use console::style;
use std::path::Path;

/// How many of a world's findings are printed. `--json` has all.
const LISTED: usize = 100;

fn describe(report: &WorldReport) -> String {
    let worst = report.findings.first().map(|finding| finding.severity).filter(|&worst| worst < Severity::Note);
    let worst = worst.or((!report.healthy).then_some(Severity::Warning));
    let mut text = format!("{} {}: {}\n", mark(worst), style(safe(&report.path)).bold(), safe(&report.verdict));
    for unread in report.unread.iter().filter(|unread| report.findings.iter().all(|other| other.file != unread.path)) {
        text += &format!("  {} {}: {}\n", style("unread ").yellow(), safe(&unread.path), safe(&unread.reason));
    }
    for finding in report.findings.iter().take(LISTED) {
        let file = if finding.file.is_empty() { String::new() } else { format!("{}: ", safe(&finding.file)) };
        text += &format!("  {} {file}{} [{}]\n", mark(Some(finding.severity)), safe(&finding.message), finding.code);
        if let Some(fix) = &finding.fix {
            text += &format!("          {}\n", style(format!("Fix: {}", safe(fix))).dim());
        }
    }
    if let more @ 1.. = report.findings.len().saturating_sub(LISTED) {
        text += &format!("  and {}, which --json lists\n", count(more, "other finding"));
    }
    if report.findings.iter().any(|finding| finding.fix.is_some()) {
        text += "  `sectorscope repair` applies the fixes that need no decision. The page offers every one.\n";
    }
    text
}

pub(super) fn check(path: &Path, json: bool) -> Result<Status, Failure> {
    let mut session = Session::open(path, None)?;
    // A folder that cannot be listed may hold any part of the world.
    session.inputs.unlisted().try_for_each(|folder| folder.open().map(drop))?;
    session.read(reading::for_check_up)?;
    let workspace = &session.workspace;
    let reports = workspace.files().catalog.worlds.iter().map(|world| (world, report_of(&workspace.context(world))));
    // A folder with only misnamed files counts as a world only if there is something to report.
    let is_a_world = |(world, report): &(&ListedWorld, WorldReport)| {
        world.regions().next().is_some() || world.vital.is_some() || !report.findings.is_empty() || !report.healthy
    };
    let reports: Vec<_> = reports.filter(is_a_world).collect();
    if reports.is_empty() {
        return Err(format!(
            "{}: it is no world, nor a part of one. `sectorscope inspect` checks single files.",
            path.display()
        ));
    }
    let mut outcome = Outcome::default();
    for (world, mut report) in reports {
        report.path = session.inputs.folder_as_given(&world.folder);
        match json {
            true => outcome.line(&report.to_json()),
            false => outcome.out += &describe(&report),
        }
        outcome.status = outcome.status.max(if report.healthy { Status::Fine } else { Status::Faulty });
    }
    outcome.deliver()
}
