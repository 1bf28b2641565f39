//! The command that gives the check-up of whole worlds.

use std::path::Path;

use console::style;

use super::reading::mark;
use super::runner::{Outcome, Status, safe};
use super::writing::Session;
use super::{Failure, fixing, locate};
use crate::api::world::report_of;
use crate::change::ops::fix::causes;
use crate::change::ops::fix::offers::{self, Consent};
use crate::change::workspace::reading;
use crate::words::count;
use crate::world::check::WorldContext;
use crate::world::check::verdict::WorldStatus;
use crate::world::layout::catalog::{ListedWorld, has_region_extension};
use crate::world::logs::Log;
use crate::{Severity, WorldReport, text};

/// How many of a world's findings are printed. `--json` has all.
const LISTED: usize = 100;

fn aside(text: &str) -> String {
    format!("          {}\n", style(safe(text)).dim())
}

fn describe(context: &WorldContext, report: &WorldReport) -> String {
    let worst = report.findings.first().map(|finding| finding.severity).filter(|&worst| worst < Severity::Note);
    let worst = worst.or((!report.healthy).then_some(Severity::Warning));
    let mut text = format!("{} {}: {}\n", mark(worst), style(safe(&report.path)).bold(), safe(&report.verdict));
    for unread in report.unread.iter().filter(|unread| report.findings.iter().all(|other| other.file != unread.path)) {
        text += &format!("  {} {}: {}\n", style("unread ").yellow(), safe(&unread.path), safe(&unread.reason));
    }
    for (told, finding) in report.findings.iter().zip(context.findings()).take(LISTED) {
        let file = if told.file.is_empty() { String::new() } else { format!("{}: ", safe(&told.file)) };
        text += &format!("  {} {file}{} [{}]\n", mark(Some(told.severity)), safe(&told.message), told.code);
        for (position, fix) in offers::fixes(context, &finding).iter().enumerate() {
            let is_default =
                position == 0 && (fix.consent == Consent::Automatic || matches!(fix.offer, offers::Offer::Repair));
            let flags =
                if is_default { String::new() } else { format!(" {}", fixing::flags_for(&finding, position, fix)) };
            let lead = if position == 0 { "Fix" } else { "Or" };
            text += &aside(&format!("{lead}: {} (sectorscope repair{flags})", text::findings::offer(&fix.offer)));
        }
    }
    if let more @ 1.. = report.findings.len().saturating_sub(LISTED) {
        text += &format!("  and {}, which --json lists\n", count(more, "other finding"));
    }
    text + &format!("  {}\n", style(safe(&report.checked)).dim())
}

/// What a log says, set against a world.
fn describe_log(context: &WorldContext, log: &Log) -> String {
    let line = |text: &str| format!("  {} {}\n", style("log    ").cyan(), safe(text));
    let (status, mut text) = (
        WorldStatus::of(context),
        log.crash.as_ref().map(text::causes::crash).map(|crash| line(&crash)).unwrap_or_default(),
    );
    for cause in &log.causes {
        let (evidence, fixes) = causes::evidence(context, &status, cause);
        text += &line(&text::causes::advice(cause, &evidence));
        text.extend(
            fixes.first().map(|fix| {
                aside(&format!("Fix: {} (sectorscope repair --log LOG)", text::findings::offer(&fix.offer)))
            }),
        );
    }
    match log.leads.len() {
        0 if log.causes.is_empty() => text + &line("It blames nothing in a world."),
        0 => text,
        places => text + &line(&format!("It blames {}, which `sectorscope locate` lists.", count(places, "place"))),
    }
}

pub(super) fn check(path: &Path, backup: Option<&Path>, log: Option<&Path>, json: bool) -> Result<Status, Failure> {
    let log = log.map(|log| locate::read(Some(log))).transpose()?;
    let mut session = Session::open(path, backup)?;
    // A folder that cannot be listed may hold any part of the world.
    session.inputs.unlisted().try_for_each(|folder| folder.open().map(drop))?;
    session.read(reading::for_check_up)?;
    let workspace = &session.workspace;
    let reports = workspace.files().catalog.checked_worlds().map(|world| (world, report_of(&workspace.context(world))));
    // A folder with only misnamed files counts as a world only if there is something to report.
    let is_a_world = |(world, report): &(&ListedWorld, WorldReport)| {
        let has_files =
            world.regions().next().is_some() || world.vital.is_some() || !world.other_files.documents.is_empty();
        has_files || !report.findings.is_empty() || !report.healthy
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
        let context = workspace.context(world);
        report.path = session.inputs.folder_as_given(&world.folder);
        let refusals = context.added_backups().filter_map(|(_, refusal)| refusal);
        outcome.errors.extend(refusals.map(|refusal| session.as_given(&format!("{}: {refusal}", report.path))));
        if json {
            outcome.line(&report.to_json());
        } else {
            outcome.out += &describe(&context, &report);
            outcome.out.extend(log.as_ref().map(|log| describe_log(&context, log)));
        }
        outcome.status = outcome.status.max(if report.healthy { Status::Fine } else { Status::Faulty });
    }
    let status = outcome.deliver()?;
    session.inputs.require_unchanged(|path| has_region_extension(path) || path.ends_with(".dat")).map(|()| status)
}
