//! The commands that write: extract, repair, compact and convert.

use super::Failure;
use super::destination::Destination;
use super::inputs::{Inputs, Key, Unopened};
use super::runner::{Outcome, Status, Unread, run_all, worst};
use crate::nbt::Notation;
use crate::words::{count, size};
use crate::{Codec, Format, Plan, Region, RepairOptions};
use std::path::Path;
use std::time::{SystemTime, UNIX_EPOCH};

pub(super) fn extract(path: &Path, output: &Path, notation: Notation) -> Result<Status, Failure> {
    let inputs = Inputs::find(path)?;
    let destination = Destination::new(output, [&inputs])?;
    let tally = run_all(&inputs.files, Unread::CarryOn, |file| {
        let (region, mut outcome, mut written) = (file.open()?, Outcome::default(), 0);
        let folder = if inputs.files.len() > 1 { format!("{}/", file.item.relative) } else { String::new() };
        for (name, bytes) in region.extracted(notation) {
            destination.write(&format!("{folder}{name}"), &bytes)?;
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
        output.files.iter().try_for_each(|result| destination.target(file.relative(&result.path)).map(drop))?;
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
    let notes = [("lost", plan.losses()), ("note", plan.warnings())]
        .into_iter()
        .flat_map(|(kind, lines)| lines.iter().map(move |line| format!("{kind}: {line}")));
    let obsolete = output.remove.iter().map(|path| format!("no longer needed: {path}"));
    steps.chain(notes).chain(obsolete).for_each(|line| outcome.line(&format!("  {line}")));
    Ok(outcome)
}

/// The files of a backup that may hold chunks of this region. One that cannot be opened is only reported.
fn backups_for(
    file: &Unopened,
    region: &Region,
    backup: &Inputs,
    sole: bool,
    errors: &mut Vec<Failure>,
) -> Vec<Region> {
    let same = |other: &&Unopened| match (&file.key, &other.key) {
        _ if sole && backup.is_file => true,
        // A lone file, or a folder of one world, may be backed up in a folder of several.
        (
            Key::Place { world, dimension, region },
            Key::Place { world: other_world, dimension: other_dimension, region: other_region },
        ) => {
            let named = |world: &str, path: &str| path.split('/').any(|folder| folder == world);
            let same_world = world == other_world
                || (world.is_empty() && named(other_world, &file.item.path))
                || (other_world.is_empty() && named(world, &other.item.path));
            (dimension, region) == (other_dimension, other_region) && same_world
        }
        (ours, theirs) => ours == theirs,
    };
    let opened =
        backup.files.iter().filter(same).filter_map(|other| other.open().map_err(|failure| errors.push(failure)).ok());
    opened
        .filter(|other| {
            (sole && backup.is_file)
                || other.layout.layer.zip(region.layout.layer).is_none_or(|(theirs, ours)| theirs == ours)
        })
        .collect()
}

pub(super) fn repair(
    path: &Path,
    output: Option<&Path>,
    restore_deleted: bool,
    backup: Option<&Path>,
) -> Result<Status, Failure> {
    let (inputs, backup) = (Inputs::find(path)?, backup.map(Inputs::find).transpose()?);
    let destination =
        output.map(|output| Destination::new(output, [&inputs].into_iter().chain(&backup))).transpose()?;
    let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as i64);
    let tally = run_all(&inputs.files, Unread::CarryOn, |file| {
        let (region, mut errors) = (file.open()?, Vec::new());
        let needed = backup.as_ref().filter(|_| !region.is_healthy());
        let backups = needed
            .map_or(Vec::new(), |backup| backups_for(file, &region, backup, inputs.files.len() == 1, &mut errors));
        let options = backups.iter().fold(RepairOptions::default().now(now), RepairOptions::backup);
        let options = if restore_deleted { options.restore_deleted() } else { options };
        let plan = region.plan_repair(&options).map_err(|error| format!("{}: {error}", file.item.path))?;
        let mut outcome = carry_out(&plan, file, region.bytes_in_use(), destination.as_ref())?;
        if let deleted @ 1.. = plan.deleted_left() {
            outcome.line(&format!("  note: --restore-deleted would bring back {}.", count(deleted, "deleted chunk")));
        }
        Ok(Outcome { status: if plan.losses().is_empty() { Status::Fine } else { Status::Faulty }, errors, ..outcome })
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
    let tally = run_all(&groups, Unread::CarryOn, |files| {
        let regions = files.iter().map(|file| file.open()).collect::<Result<Vec<_>, _>>()?;
        let plan = match to {
            Some(to) => Plan::convert(&regions.iter().collect::<Vec<_>>(), to, codec),
            None => regions[0].plan_compact(codec),
        };
        let plan = plan.map_err(|error| format!("{}: {error}", files[0].item.path))?;
        let refusal = |region: &Region| {
            let remedy = if region.layout.format.is_writable() {
                "Run `sectorscope repair` first."
            } else {
                "The page can convert what is readable of it."
            };
            format!(
                "{}: {} It was not written, because that would destroy what can still be recovered. {remedy}",
                region.input.path,
                region.verdict()
            )
        };
        let errors: Vec<_> = regions.iter().filter(|region| !region.is_healthy()).map(refusal).collect();
        match errors.is_empty() {
            true => carry_out(&plan, files[0], regions.iter().map(Region::bytes_in_use).sum(), Some(&destination)),
            false => Ok(Outcome { errors, status: Status::Faulty, ..Outcome::default() }),
        }
    });
    Ok(worst(tally))
}
