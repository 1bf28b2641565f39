//! Makes an output folder a complete world around what the jobs write, and marks it as unfinished until it is one.

use std::collections::{BTreeSet, HashSet};

use super::Failure;
use super::destination::Destination;
use super::inputs::Inputs;
use super::runner::{Outcome, Status, Unread, run_all, worst};
use crate::change::run::JobReport;
use crate::words::count;
use crate::world::layout::files::{BlobId, FileSet};
use crate::world::layout::paths::UNFINISHED;

const MARK: &str = "Sectorscope has not finished this folder, or made it from a cut archive, so files may be missing or out of date.\nRun the command again, on a whole copy. To play what there is, delete this file.\n";

pub(super) struct Completion<'a> {
    inputs: &'a Inputs,
    destination: &'a Destination,
    is_changed_only: bool,
    /// The paths of the marks: one in the output folder, and one in each world under it.
    marks: BTreeSet<String>,
}

impl<'a> Completion<'a> {
    /// Call it before anything is written.
    pub(super) fn begin(
        inputs: &'a Inputs,
        files: &FileSet,
        destination: &'a Destination,
        is_changed_only: bool,
    ) -> Result<Self, Failure> {
        let worlds = files.catalog.worlds.iter().filter(|world| world.other_files.is_root && !is_changed_only);
        let inner = worlds
            .filter(|world| !files.is_unpacked(&world.folder))
            .map(|world| format!("{}{UNFINISHED}", world.folder));
        let mut marks =
            BTreeSet::from_iter(inner.map(|path| inputs.relative(&path).to_owned()).chain([UNFINISHED.into()]));
        // The copy of an unfinished world is unfinished too.
        marks.retain(|mark| !inputs.is_file && inputs.items.iter().all(|item| item.relative != *mark));
        marks.iter().try_for_each(|mark| destination.set(mark, Some(MARK.as_bytes())))?;
        Ok(Self { inputs, destination, is_changed_only, marks })
    }

    /// Copies what no job wrote, unless only the changes are wanted.
    pub(super) fn copy_the_rest(&self, reports: &[JobReport]) -> Status {
        let Self { inputs, destination, .. } = *self;
        if inputs.is_file {
            return Status::Fine;
        }
        let removed: HashSet<BlobId> = reports.iter().flat_map(JobReport::removed).map(|file| file.blob).collect();
        let stored = (0..inputs.blob_count()).zip(&inputs.items).filter(|(_, item)| item.is_stored());
        let rest: Vec<_> = stored.filter(|(_, item)| !destination.was_written(&item.relative)).collect();
        let tally = run_all(&rest, Unread::CarryOn, |&(blob, item)| {
            match (removed.contains(&BlobId(blob)), self.is_changed_only) {
                (true, _) => destination.move_aside(&item.relative)?,
                (false, false) => destination.copy(item)?,
                (false, true) => {}
            }
            Ok(Outcome::default())
        });
        if self.is_changed_only { worst(tally) } else { worst(tally).max(self.report_strays()) }
    }

    /// Takes the marks away if the folder `is_whole`, and tells what became of files that were in the way.
    pub(super) fn end(self, is_whole: bool) -> Result<(), Failure> {
        let mut errors = self.destination.notices();
        if is_whole && !self.destination.has_failed() {
            let folders = if self.is_changed_only { &[][..] } else { &self.inputs.folders };
            self.marks.iter().try_for_each(|mark| self.destination.set(mark, None))?;
            folders.iter().try_for_each(|(path, attributes)| self.destination.add_folder(path, *attributes))?;
        } else if !self.marks.is_empty() {
            errors.push(format!("the output is unfinished, and is marked so with {UNFINISHED}."));
        }
        Outcome { errors, ..Outcome::default() }.print();
        Ok(())
    }

    /// Regions that the destination held before would be loaded as part of the result. They may be
    /// someone's only copy, so they are named and left alone.
    fn report_strays(&self) -> Status {
        let given: HashSet<&str> = self.inputs.items.iter().map(|item| item.relative.as_str()).collect();
        let is_ours = |path: &&str| given.contains(path) || self.destination.was_written(path);
        let held = self.destination.regions();
        let mut strays = Vec::new();
        for world in &held.catalog.worlds {
            let (ours, others): (Vec<_>, Vec<_>) = world.regions().map(|listed| held.path(listed)).partition(is_ours);
            if !ours.is_empty() {
                strays.extend(others);
            }
        }
        let Some(first) = strays.first() else { return Status::Fine };
        let message = format!(
            "the output folder also holds {} from before, such as {first}, which the game would load with the result. Write to an empty folder.",
            count(strays.len(), "region file")
        );
        Outcome { errors: vec![message], ..Outcome::default() }.print();
        Status::Faulty
    }
}
