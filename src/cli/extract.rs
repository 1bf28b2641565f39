//! The command that writes each record to a file of its own.

use super::Failure;
use super::destination::Destination;
use super::inputs::Inputs;
use super::runner::{Outcome, Status, Unread, run_all, worst};
use crate::analysis::{extract, verdict};
use crate::formats::archive::Attributes;
use crate::model::SkipReason;
use crate::nbt::Notation;
use crate::words::count;
use std::path::Path;

pub(super) fn extract(path: &Path, output: &Path, notation: Notation) -> Result<Status, Failure> {
    let inputs = Inputs::find(path)?;
    let destination = Destination::new(output, [&inputs])?;
    let tally = run_all(&inputs.files, Unread::CarryOn, |file| {
        let (region, mut outcome, mut written) = (file.open()?, Outcome::default(), 0);
        let folder = if inputs.files.len() > 1 { format!("{}/", inputs.inner_path(&file.item)) } else { String::new() };
        for (record, bytes) in extract::records(&region, &region.layout.records, notation) {
            let bytes = match bytes {
                Ok(bytes) => bytes,
                Err(SkipReason::Damaged) => continue,
                Err(reason) => {
                    let stem = region.record_stem(record);
                    outcome.errors.push(format!(
                        "{}: {stem} is not written: {}.",
                        file.item.path,
                        crate::text::skip_cause(reason)
                    ));
                    continue;
                }
            };
            destination.write(
                &format!("{folder}{}.{}", region.record_stem(record), notation.extension()),
                &bytes,
                Attributes::default(),
            )?;
            written += 1;
        }
        outcome.line(&format!("{}: {} written.", file.item.path, count(written, "record")));
        if written < region.layout.records.len() || verdict::chunk_count(&region) > written {
            outcome.errors.push(format!("{}: not every record could be read. {}", file.item.path, region.verdict()));
            outcome.status = Status::Faulty;
        }
        Ok(outcome)
    });
    Outcome { errors: destination.notices(), ..Outcome::default() }.print();
    Ok(worst(tally).max(inputs.status_after_reading()))
}
