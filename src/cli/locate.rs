//! The command that lists the places which a log or a crash report blames.

use super::Failure;
use super::runner::{Outcome, Status};
use crate::change::ops::fix::causes::Evidence;
use crate::nbt::uuid;
use crate::text;
use crate::text::leads::describe;
use crate::words::count;
use crate::world::logs::{self, Lead, Log};
use serde_json::json;
use std::fs::File;
use std::io::{IsTerminal, stdin};
use std::path::Path;

/// How many places are printed. `--json` has all.
const LISTED: usize = 50;

/// Reads a file, or without one standard input.
pub(super) fn read(log: Option<&Path>) -> Result<Log, Failure> {
    match log.filter(|path| *path != Path::new("-")) {
        None if stdin().is_terminal() => Err("give a log or a crash report, or pipe one in.".into()),
        None => logs::read_stream(stdin().lock()).map_err(|error| error.to_string()),
        Some(path) if path.is_dir() => {
            let entries = walkdir::WalkDir::new(path).max_depth(2).into_iter().flatten();
            let held = entries.filter(|entry| logs::is_log(&entry.path().to_string_lossy()));
            let newest = held.max_by_key(|entry| entry.metadata().ok().and_then(|metadata| metadata.modified().ok()));
            let example = newest.map_or(String::new(), |entry| format!(", such as {}", entry.path().display()));
            Err(format!("{}: this is a folder. Give one log or crash report{example}.", path.display()))
        }
        Some(path) => {
            let file = File::open(path).map_err(|error| format!("{}: {error}", path.display()))?;
            logs::read_stream(file).map_err(|error| format!("{}: {error}", path.display()))
        }
    }
}

fn json_line(lead: &Lead) -> String {
    let Lead { dimension, layer, chunk, block, exact, file, id, uuid, world, culprit, count, message, alike } = lead;
    let line = json!({
        "dimension": dimension, "layer": layer, "chunk": chunk, "block": block, "file": file, "id": id, "count": count,
        "world": world, "exact": exact, "uuid": uuid.map(uuid::spelled), "ticking": culprit, "message": message, "alike": alike,
    });
    line.to_string()
}

pub(super) fn locate(log: Option<&Path>, json: bool) -> Result<Status, Failure> {
    let (Log { leads, causes, crash }, mut outcome) = (read(log)?, Outcome::default());
    let advice = causes.iter().map(|cause| text::causes::advice(cause, &Evidence::Nothing));
    let remarks = Vec::from_iter(crash.as_ref().map(text::causes::crash).into_iter().chain(advice));
    // Each line of the JSON is a place, so the rest goes to standard error.
    if json {
        outcome.errors = remarks;
    } else {
        remarks.iter().for_each(|remark| outcome.line(remark));
    }
    if json {
        leads.iter().for_each(|lead| outcome.line(&json_line(lead)));
    } else if leads.is_empty() {
        outcome.line("The text blames no place in a world.");
    } else {
        leads.iter().take(LISTED).for_each(|lead| {
            outcome.line(&describe(lead));
            text::leads::reason(lead).inspect(|reason| outcome.line(&format!("  {reason}")));
        });
        if let more @ 1.. = leads.len().saturating_sub(LISTED) {
            outcome.line(&format!("and {}, which --json lists", count(more, "other place")));
        }
    }
    outcome.deliver()
}
