//! The commands that only read: inspect, search and diff.

use super::inputs::{Inputs, Unopened};
use super::runner::{Outcome, Status, Unread, run_all, safe, worst};
use super::{Failure, picture};
use crate::analysis::compare::{Shift, Side, require_comparable};
use crate::analysis::search::{self, TagHit};
use crate::analysis::verdict;
use crate::formats::Region;
use crate::model::{Severity, Slot};
use crate::nbt::diff::differences;
use crate::nbt::{Query, Tree};
use crate::words::{count, number, size};
use crate::world::backup::counterparts::{self, Versions};
use console::style;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// How many findings of one cause, and differences of one chunk, are printed. `--json` has all findings.
const LISTED: usize = 10;

pub(super) fn mark(severity: Option<Severity>) -> String {
    match severity {
        None => style("ok     ").green(),
        Some(Severity::Error) => style("error  ").red().bold(),
        Some(Severity::Warning) => style("warning").yellow(),
        Some(_) => style("note   ").dim(),
    }
    .to_string()
}

fn describe(region: &Region, alone: bool) -> Outcome {
    let mut text = format!(
        "{} {}: {}\n",
        mark(verdict::worst(region)),
        style(safe(&region.input.path)).bold(),
        safe(&region.verdict())
    );
    if alone {
        let about = [
            Some(region.reader.title(region)),
            verdict::releases(region),
            Some(count(verdict::chunk_count(region), region.layout.format.noun())),
            Some(size(region.bytes().len() as u64)),
        ];
        text += &format!("        {}\n", about.into_iter().flatten().collect::<Vec<_>>().join(" · "));
    }
    for group in verdict::groups(region).iter().filter(|group| alone || group.cause.severity() < Severity::Note) {
        let meaning = group.cause.meaning();
        text += &format!("  {} {} [{}]\n", mark(Some(meaning.severity)), group.headline, meaning.name);
        if alone {
            text += &format!("          {}\n", style(meaning.consequence).dim());
        }
        let listed = if meaning.severity == Severity::Note { LISTED / 3 } else { LISTED };
        for finding in group.findings.iter().take(listed) {
            let place =
                if finding.range.end > 0 { format!(" (byte {})", number(finding.range.start)) } else { String::new() };
            text += &format!("          {}{place}\n", safe(&region.finding_text(finding)));
        }
        if let more @ 1.. = group.findings.len().saturating_sub(listed) {
            text += &format!("          and {} more\n", number(more));
        }
    }
    if let Some(outlook) = crate::text::outlook(region) {
        text += &format!("  {outlook} Run `sectorscope repair`.\n");
    }
    if alone && region.layout.format != crate::Format::Nbt && !region.bytes().is_empty() {
        text += &format!("\n{}", picture::draw(region));
    }
    Outcome { out: text, ..Outcome::default() }
}

pub(super) fn inspect(paths: &[PathBuf], json: bool) -> Status {
    let found: Vec<_> = paths.iter().map(|path| Inputs::find(path)).collect();

    let has_folder = found.iter().flatten().any(|inputs| !inputs.is_file);
    let jobs_of = |inputs: &Result<Inputs, Failure>| match inputs {
        Ok(inputs) => inputs.files.iter().cloned().map(Ok).collect(),
        Err(failure) => vec![Err(failure.clone())],
    };
    let jobs: Vec<Result<Unopened, Failure>> = found.iter().flat_map(jobs_of).collect();
    let tally = run_all(&jobs, Unread::Stop, |job| {
        let region = job.as_ref().map_err(Clone::clone)?.open()?;
        let mut outcome = if json { Outcome::default() } else { describe(&region, jobs.len() == 1) };
        if json {
            outcome.line(&region.report().to_json());
        }
        Ok(Outcome { status: if region.is_healthy() { Status::Fine } else { Status::Faulty }, ..outcome })
    });
    let at_best = found.iter().flatten().map(Inputs::status_after_reading).max().unwrap_or_default();
    if !json && has_folder {
        let pointer = "`sectorscope check` also reads level.dat, players and data.";
        Outcome { out: format!("{}\n", style(pointer).dim()), ..Outcome::default() }.print();
    }
    if !json && jobs.len() > 1 {
        let [healthy, damaged, unreadable] = tally.map(number);
        Outcome {
            out: format!(
                "\n{}: {healthy} healthy, {damaged} damaged, {unreadable} unreadable.\n",
                count(jobs.len(), "file")
            ),
            ..Outcome::default()
        }
        .print();
    }
    worst(tally).max(at_best)
}

/// The fields that place a record, followed by a command's own.
fn json_line(region: &Region, slot: Slot, own: Value) -> String {
    let [x, y, z] = region.layout.geometry.local(slot.index);
    let mut line = json!({ "path": region.input.path, "layer": slot.layer, "x": x, "y": y, "z": z, "chunk": region.absolute(slot.index) });
    line.as_object_mut().zip(own.as_object()).into_iter().for_each(|(line, own)| line.extend(own.clone()));
    line.to_string()
}

pub(super) fn search(path: &Path, query: &str, json: bool) -> Result<Status, Failure> {
    let query = Query::parse(query)?;
    let inputs = Inputs::find(path)?;
    let tally = run_all(&inputs.files, Unread::Stop, |file| {
        let (mut region, mut outcome, mut room) = (file.lay_out()?, Outcome::default(), crate::limits::MAX_HITS);
        let (entries, skips) = search::while_verifying(&mut region, &mut query.clone(), room);
        for (slot, hits) in entries {
            room -= hits.first.len();
            for TagHit { path, value, .. } in hits.first {
                match json {
                    true => outcome.line(&json_line(&region, slot, json!({ "tag": path, "value": value }))),
                    false => outcome.line(&format!("{}: {}: {path} = {value}", region.input.path, region.label(slot))),
                }
            }
        }
        outcome
            .errors
            .extend(crate::text::skips(&skips, "record").iter().map(|skip| format!("{}: {skip}", region.input.path)));
        outcome.errors.extend((room == 0).then(|| {
            format!(
                "{}: stopped at the limit of {} for one file.",
                region.input.path,
                count(crate::limits::MAX_HITS, "hit")
            )
        }));
        Ok(outcome)
    });
    Ok(worst(tally).max(inputs.status_after_reading()))
}

pub(super) fn diff(old: &Path, new: &Path, json: bool) -> Result<Status, Failure> {
    let (old, new) = (Inputs::find(old)?, Inputs::find(new)?);
    let (earlier, later) = (old.file_set(new.blob_count()), new.file_set(0));
    let pairs = counterparts::side_by_side(&earlier, &later).map_err(|error| error.to_string())?;
    let unopened = |Versions { old: before, new: after }| {
        let before: Vec<_> = before.iter().map(|bundle| old.unopened(bundle)).collect();
        [before, after.iter().map(|bundle| new.unopened(bundle)).collect()]
    };
    let mut pairs: Vec<_> = pairs.into_iter().map(unopened).collect();
    pairs.extend([&old, &new].into_iter().flat_map(Inputs::unlisted).map(|folder| [vec![folder], Vec::new()]));
    let tally = run_all(&pairs, Unread::Stop, |[olds, news]| {
        let open = |files: &[Unopened]| files.iter().map(Unopened::open).collect::<Result<Vec<_>, _>>();
        let (olds, news, mut outcome) = (open(olds)?, open(news)?, Outcome::default());
        require_comparable(&olds, &news).map_err(|error| error.to_string())?;
        if let ([before], [after], true) = (&olds[..], &news[..], old.is_file && new.is_file) {
            crate::change::ops::backups::require_same_layer(after, before).map_err(|error| error.to_string())?;
        }
        let (before, after) = (Side::of(&olds), Side::of(&news));
        for (slot, shift) in before.shifts_to(&after, !old.is_file && !new.is_file) {
            let Some((region, _)) = after.get(slot).or(before.get(slot)) else { continue };
            let trees = [&before, &after].map(|side| {
                side.get(slot).filter(|_| shift == Shift::Changed).and_then(|(region, record)| region.tree(record))
            });
            let tags = changed_tags(&trees);
            if json {
                let tags: Vec<_> = tags
                    .iter()
                    .map(|(tag, before, after)| json!({ "tag": tag, "old": before, "new": after }))
                    .collect();
                outcome.line(&json_line(region, slot, json!({ "change": shift, "tags": tags })));
                continue;
            }
            outcome.line(&format!(
                "{:7} {}: {}",
                json!(shift).as_str().unwrap_or_default(),
                region.input.path,
                region.label(slot)
            ));
            for (tag, before, after) in tags.iter().take(LISTED) {
                outcome.line(&format!(
                    "          {tag}: {} -> {}",
                    before.as_deref().unwrap_or("(none)"),
                    after.as_deref().unwrap_or("(none)")
                ));
            }
            if tags.len() > LISTED {
                outcome.line(&format!("          and {} more", number(tags.len() - LISTED)));
            }
        }
        Ok(outcome)
    });
    Ok(worst(tally).max(old.status()).max(new.status()))
}

/// Each difference with its whole path, its old value and its new one.
fn changed_tags([old, new]: &[Option<Tree>; 2]) -> Vec<(String, Option<String>, Option<String>)> {
    let mut names: Vec<String> = Vec::new();
    let rows = differences(old.as_ref().and_then(Tree::root), new.as_ref().and_then(Tree::root)).into_iter();
    let leaves = rows.filter_map(|row| {
        names.truncate(row.depth);
        names.push(if row.name.starts_with('[') || row.depth <= 1 { row.name } else { format!(".{}", row.name) });
        (row.before.is_some() || row.after.is_some())
            .then(|| (names[usize::from(row.depth > 0)..].concat(), row.before, row.after))
    });
    leaves.collect()
}
