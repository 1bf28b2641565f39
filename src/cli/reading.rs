//! The commands that only read: inspect and search.

use super::inputs::{Inputs, Unopened};
use super::runner::{Outcome, Status, Unread, run_all, safe, worst};
use super::{Failure, picture};
use crate::analysis::search::{self, TagHit};
use crate::analysis::verdict;
use crate::formats::Region;
use crate::model::{Severity, Slot};
use crate::nbt::Query;
use crate::words::{count, number, size};
use console::style;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// How many findings of one cause, and differences of one chunk, are printed. `--json` has all findings.
pub(super) const LISTED: usize = 10;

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
pub(super) fn json_line(region: &Region, slot: Slot, own: Value) -> String {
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
