//! The command that compares two versions of a region or of a world.

use super::Failure;
use super::inputs::{Inputs, Unopened};
use super::reading::{LISTED, json_line};
use super::runner::{Outcome, Status, Unread, run_all, worst};
use crate::analysis::compare::{Shift, Side, require_comparable};
use crate::formats::Region;
use crate::model::Format;
use crate::nbt::Tree;
use crate::nbt::diff::differences;
use crate::words::number;
use crate::world::backup::counterparts::{self, Versions};
use serde_json::json;
use std::path::Path;

pub(super) fn diff(old: &Path, new: &Path, json: bool) -> Result<Status, Failure> {
    let (old, new) = (Inputs::find(old)?, Inputs::find(new)?);
    let (earlier, later) = (old.file_set(new.blob_count()), new.file_set(0));
    let pairs = counterparts::side_by_side(&earlier, &later).map_err(|error| error.to_string())?;
    let documents = counterparts::documents_side_by_side(&earlier, &later).map_err(|error| error.to_string())?;
    let unopened = |Versions { old: before, new: after }| {
        let before: Vec<_> = before.iter().map(|bundle| old.unopened(bundle)).collect();
        [before, after.iter().map(|bundle| new.unopened(bundle)).collect()]
    };
    let mut pairs: Vec<_> = pairs.into_iter().map(unopened).collect();
    pairs.extend([&old, &new].into_iter().flat_map(Inputs::unlisted).map(|folder| [vec![folder], Vec::new()]));
    let (are_files, are_worlds) = (old.is_file && new.is_file, !old.is_file && !new.is_file);
    let of_regions = run_all(&pairs, Unread::Stop, |[olds, news]| {
        let (olds, news) = (open(olds)?, open(news)?);
        require_comparable(&olds, &news).map_err(|error| error.to_string())?;
        if let ([before], [after], true) = (&olds[..], &news[..], are_files) {
            crate::change::ops::backups::require_same_layer(after, before).map_err(|error| error.to_string())?;
        }
        Ok(describe(&olds, &news, are_worlds, json))
    });
    let documents = Vec::from_iter(documents.into_iter().filter(|_| are_worlds).map(unopened));
    let of_documents = run_all(&documents, Unread::Stop, |versions| of_document(versions, json));
    Ok(worst(of_regions).max(worst(of_documents)).max(old.status()).max(new.status()))
}

fn open(files: &[Unopened]) -> Result<Vec<Region>, Failure> {
    files.iter().map(Unopened::open).collect()
}

fn of_document([old, new]: &[Vec<Unopened>; 2], json: bool) -> Result<Outcome, Failure> {
    let bytes = |files: &[Unopened]| files.first().map(|file| file.item.read().map(|input| input.bytes)).transpose();
    let is_nbt = |files: &Vec<Region>| files.iter().all(|file| file.layout.format == Format::Nbt && file.is_healthy());
    let (mut outcome, is_same) = (Outcome::default(), bytes(old)? == bytes(new)?);
    let Some(file) = new.first().or(old.first()).filter(|_| !is_same) else { return Ok(outcome) };
    if let (Some(olds), Some(news)) = (open(old).ok().filter(is_nbt), open(new).ok().filter(is_nbt)) {
        return Ok(describe(&olds, &news, true, json));
    }
    let change = if old.is_empty() {
        "added"
    } else if new.is_empty() {
        "removed"
    } else {
        "changed"
    };
    match json {
        true => {
            let path = &file.item.path;
            let line = json!({
                "path": path, "layer": "block", "x": 0, "y": 0, "z": 0, "chunk": null, "change": change, "tags": [],
            });
            outcome.line(&line.to_string());
        }
        false => outcome.line(&format!("{change:7} {}: the file, which is damaged or no NBT", file.item.path)),
    }
    Ok(outcome)
}

fn describe(olds: &[Region], news: &[Region], are_worlds: bool, json: bool) -> Outcome {
    let (before, after, mut outcome) = (Side::of(olds), Side::of(news), Outcome::default());
    let doubtful = olds.iter().chain(news).filter(|region| region.has_unlisted());
    outcome.errors.extend(doubtful.map(|region| {
        format!(
            "{}: its table has lost entries, so what it lacks may still be in it. Repair it first.",
            region.input.path
        )
    }));
    for (slot, shift) in before.shifts_to(&after, are_worlds) {
        let lacking = if shift == Shift::Added { olds } else { news };
        let is_unlisted = |region: &Region| region.has_unlisted() && region.layout.records.is_empty();
        if shift != Shift::Changed && lacking.iter().any(is_unlisted) {
            continue;
        }
        let Some((region, _)) = after.get(slot).or(before.get(slot)) else { continue };
        let trees = [&before, &after].map(|side| {
            side.get(slot).filter(|_| shift == Shift::Changed).and_then(|(region, record)| region.tree(record))
        });
        let tags = changed_tags(&trees);
        if json {
            let tags: Vec<_> =
                tags.iter().map(|(tag, before, after)| json!({ "tag": tag, "old": before, "new": after })).collect();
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
    outcome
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
