//! The commands that write: extract, repair, compact and convert.

use super::backups::Backup;
use super::destination::Destination;
use super::inputs::{Inputs, Unopened};
use super::runner::{Outcome, Status, Unread, run_all, worst};
use super::{Failure, clashes};
use crate::change::steps::StepKind;
use crate::model::{Code, name};
use crate::nbt::Notation;
use crate::words::{count, size};
use crate::{Codec, Format, Plan, Region, RepairOptions, text};
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

pub(super) fn extract(path: &Path, output: &Path, notation: Notation) -> Result<Status, Failure> {
    let inputs = Inputs::find(path)?;
    let destination = Destination::new(output, [&inputs])?;
    let tally = run_all(&inputs.files, Unread::CarryOn, |file| {
        let (region, mut outcome, mut written) = (file.open()?, Outcome::default(), 0);
        let folder = if inputs.files.len() > 1 { format!("{}/", file.item.relative) } else { String::new() };
        for (record, bytes) in region.extracted(&region.layout.records, notation) {
            let Some(bytes) = bytes else { continue };
            destination.write(&format!("{folder}{}.{}", region.record_stem(record), notation.extension()), &bytes)?;
            written += 1;
        }
        outcome.line(&format!("{}: {} written.", file.item.path, count(written, "record")));
        if written < region.layout.records.len() || region.chunk_count() > written {
            outcome.errors.push(format!("{}: not every record could be read. {}", file.item.path, region.verdict()));
            outcome.status = Status::Faulty;
        }
        Ok(outcome)
    });
    Ok(worst(tally))
}

/// Prints a plan and, given somewhere to write, carries it out.
fn carry_out(
    plan: &Plan,
    file: &Unopened,
    before: usize,
    destination: Option<&Destination>,
) -> Result<Outcome, Failure> {
    let output = plan.apply().map_err(|error| format!("{}: {error}", file.item.path))?;
    if let Some(destination) = destination {
        for result in &output.files {
            let target = destination.target(file.relative(&result.path))?;
            if name::has_extension(&result.path, "sf") && !name::has_extension(&file.item.path, "sf") {
                clashes::require_no_layer_lost(&target, &result.bytes)?;
            }
        }
        // Side files come first, so that no region ever points to one that is not there yet.
        output
            .files
            .iter()
            .rev()
            .try_for_each(|result| destination.write(file.relative(&result.path), &result.bytes))?;
    }
    let mut outcome = Outcome::default();
    let after: usize = output.files.iter().map(|result| result.bytes.len()).sum();
    let changed = output.files.iter().any(|result| result.changed);
    let summary =
        if changed { format!("{} -> {}", size(before as u64), size(after as u64)) } else { "unchanged".into() };
    outcome.line(&format!("{}: {summary}{}", file.item.path, if destination.is_some() { "" } else { " (dry run)" }));
    let steps = plan.steps().into_iter().filter(|_| changed).map(|step| format!("- {step}"));
    // In a sound file, chunks that could be restored are only counted. The game leaves them all the time.
    let warnings = plan.proposal.warnings.iter().filter(|warning| changed || !warning.is_about_an_offer());
    let notes = (plan.losses().iter().map(|loss| format!("lost: {loss}")))
        .chain(warnings.map(|warning| format!("note: {}", text::warning(warning, usize::MAX))));
    let obsolete = output.remove.iter().map(|path| format!("no longer needed: {path}"));
    steps.chain(notes).chain(obsolete).for_each(|line| outcome.line(&format!("  {line}")));
    Ok(outcome)
}

pub(super) fn repair(
    path: &Path,
    output: Option<&Path>,
    restore_deleted: bool,
    backup: Option<&Path>,
) -> Result<Status, Failure> {
    let (inputs, backup) = (Inputs::find(path)?, backup.map(Inputs::find).transpose()?);
    let paired = backup.as_ref().map(|backup| Backup::pair(&inputs, backup)).transpose()?;
    let destination =
        output.map(|output| Destination::new(output, [&inputs].into_iter().chain(&backup))).transpose()?;
    let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64);
    let tally = run_all(&inputs.files, Unread::CarryOn, |file| {
        let region = file.open()?;
        let needed = paired.as_ref().filter(|_| {
            !region.is_healthy()
                || region.has_finding(Code::EmptyTable)
                || (restore_deleted && region.layout.records.is_empty())
        });
        let backups = needed.map_or(Ok(Vec::new()), |backup| backup.open_for(file, &region))?;
        let unasked = paired.as_ref().filter(|_| needed.is_none() && region.layout.records.is_empty());
        let unused = unasked.and_then(|backup| backup.open_for(file, &region).ok()).unwrap_or_default();
        let unused: usize = unused.iter().map(Region::chunk_count).sum();
        let options = backups.iter().fold(RepairOptions::default().now(now), RepairOptions::backup);
        let options = if restore_deleted { options.restore_deleted() } else { options };
        let plan = region.plan_repair(&options).map_err(|error| format!("{}: {error}", file.item.path))?;
        let mut outcome = carry_out(&plan, file, region.bytes_in_use(), destination.as_ref())?;
        for backup in &backups {
            outcome.line(&format!("  note: the backup is {}.", backup.input.path));
        }
        if needed.is_some() && backups.is_empty() {
            outcome.line("  note: the backup has no file for this region, dimension and world.");
        }
        if unused > 0 {
            outcome.line(&format!(
                "  note: it is empty. --restore-deleted would take {} from the backup.",
                count(unused, "chunk")
            ));
        }
        if let deleted @ 1.. = plan.proposal.declined(StepKind::Deleted) {
            outcome.line(&format!("  note: --restore-deleted would bring back {}.", count(deleted, "deleted chunk")));
        }
        Ok(Outcome { status: if plan.losses().is_empty() { Status::Fine } else { Status::Faulty }, ..outcome })
    });
    Ok(worst(tally))
}

/// Compacts or, given a format, converts.
pub(super) fn rewrite(path: &Path, output: &Path, to: Option<Format>, codec: Option<Codec>) -> Result<Status, Failure> {
    let inputs = Inputs::find(path)?;
    let destination = Destination::new(output, [&inputs])?;
    // A SectorFile takes all layers of a region at once. Otherwise each file stands alone.
    let groups: Vec<Vec<&Unopened>> = match to {
        Some(Format::SectorFile) => inputs.by_key().into_values().collect(),
        _ => inputs.files.iter().map(|file| vec![file]).collect(),
    };
    let rivals = to.map(|to| clashes::rivals(&inputs.files, to)).unwrap_or_default();
    let tally = run_all(&groups, Unread::CarryOn, |files| {
        if let Some(rival) = files.iter().find_map(|file| rivals.get(file.item.path.as_str())) {
            let (path, rival) = (&files[0].item.path, &rival.item.path);
            let refusal = format!(
                "{path}: It was not written, because {rival} is the same region. To use this one, convert it by itself."
            );
            return Ok(Outcome { errors: vec![refusal], status: Status::Faulty, ..Outcome::default() });
        }
        let regions = files.iter().map(|file| file.open()).collect::<Result<Vec<_>, _>>()?;
        let plan = match to {
            Some(to) => Plan::convert(&regions.iter().collect::<Vec<_>>(), to, codec),
            None => regions[0].plan_compact(codec),
        };
        let plan = plan.map_err(|error| format!("{}: {error}", files[0].item.path))?;
        let refusal = |region: &Region| {
            let remedy = match (region.layout.format.is_writable(), region.is_healthy()) {
                (true, false) => "Run `sectorscope repair` first.",
                (true, true) => "Run `sectorscope repair --restore-deleted` first, or delete the file.",
                (false, _) => "The page can convert what is readable of it.",
            };
            format!(
                "{}: {} It was not written, because that would destroy what can still be recovered. {remedy}",
                region.input.path,
                region.verdict()
            )
        };
        let needs_recovery = |region: &&Region| !region.is_healthy() || region.has_finding(Code::EmptyTable);
        let errors: Vec<_> = regions.iter().filter(needs_recovery).map(refusal).collect();
        if !errors.is_empty() {
            return Ok(Outcome { errors, status: Status::Faulty, ..Outcome::default() });
        }
        let mut outcome =
            carry_out(&plan, files[0], regions.iter().map(Region::bytes_in_use).sum(), Some(&destination))?;
        if let deleted @ 1.. = regions.iter().map(Region::deleted_count).sum() {
            let chunks = count(deleted, "deleted chunk");
            outcome.line(&format!("  note: `repair --restore-deleted` on the original would bring back {chunks}."));
        }
        Ok(outcome)
    });
    Ok(worst(tally))
}
