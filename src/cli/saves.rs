//! Writes console saves: the results of the jobs on their files are gathered, and packed into each save at the end.

use super::Failure;
use super::destination::Destination;
use super::inputs::Inputs;
use crate::change::run::JobReport;
use crate::change::write::OutputFile;
use crate::formats::archive::Attributes;
use crate::formats::lce::save;
use crate::world::layout::files::FileSet;
use std::sync::{Mutex, PoisonError};

#[derive(Default)]
pub(super) struct SaveChanges(Mutex<Vec<(String, Option<Vec<u8>>)>>);

impl SaveChanges {
    /// Takes the files that lie in a save out of a job's result.
    pub(super) fn take(&self, set: &FileSet, report: &JobReport, files: &mut Vec<OutputFile>) {
        let mut changes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        changes
            .extend(report.removed().filter(|file| set.is_unpacked(&file.path)).map(|file| (file.path.clone(), None)));
        let inner = files.extract_if(.., |file| set.is_unpacked(&file.path));
        changes.extend(inner.filter(|file| file.changed).map(|file| (file.path, Some(file.bytes))));
    }

    /// Writes each save that has changed or was damaged.
    pub(super) fn write(self, inputs: &Inputs, set: &FileSet, destination: &Destination) -> Result<(), Failure> {
        let mut changes = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        for stored in &set.unpacked {
            let own = Vec::from_iter(changes.extract_if(.., |(path, _)| set.save_of(path) == Some(stored)));
            if own.is_empty() && !set.is_damaged_save(stored) {
                continue;
            }
            let item = &inputs.items[stored.blob.0 as usize];
            let input = crate::Input { path: stored.path.clone(), ..item.read()? };
            let bytes =
                destination.watch(save::repack(&input, own).map_err(|refusal| format!("{}: {refusal}", item.path)))?;
            destination.write(&item.relative, &bytes, Attributes { modified: None, ..item.attributes })?;
        }
        Ok(())
    }
}
