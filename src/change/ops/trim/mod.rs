//! Deletes a selection of chunks, with one job for each region that it touches.

use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::rewrite::Rewrite;
use super::{Op, Operation};
use crate::analysis::Progress;
use crate::change::notices::Warning;
use crate::change::notices::steps::StepKind;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::{self, Reading};
use crate::change::write::Proposal;
use crate::model::Refusal;
use crate::world::facts::checkup::Checkup;
use crate::world::layout::files::DimensionRef;
use crate::world::selection::{Chosen, ChunkSelection};
use serde::{Deserialize, Serialize};

/// From this share of a dimension on, a selection is more likely a mistake than a wish.
const NEARLY_ALL: f64 = 0.9;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Trim {
    pub dimension_ref: DimensionRef,
    pub selection: ChunkSelection,
    /// How many chunks the dimension has. Filled in when the operation is split into jobs.
    #[serde(default)]
    pub existing: usize,
}

impl Trim {
    pub(crate) fn of(dimension_ref: DimensionRef, selection: ChunkSelection) -> Operation {
        Operation::Trim(Self { dimension_ref, selection, existing: 0 })
    }
}

/// How many chunks a dimension has, and how many of them are selected.
#[derive(Default)]
struct SelectionCounts {
    existing: usize,
    selected: usize,
    selected_at_landmarks: usize,
}

impl SelectionCounts {
    fn add(&mut self, chosen: &Chosen) {
        let selected = chosen.selected & chosen.existing;
        self.existing += chosen.existing.count();
        self.selected += selected.count();
        self.selected_at_landmarks += (selected & chosen.landmarks).count();
    }
}

impl Op for Trim {
    fn readings(&self, workspace: &Workspace) -> Vec<Reading> {
        reading::for_selecting(workspace, &self.dimension_ref)
    }

    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let Self { dimension_ref, selection, .. } = self;
        planner.require_terrain(dimension_ref)?;
        planner.require_dimension(dimension_ref)?;
        let columns = planner.files.columns(dimension_ref);
        let (mut jobs, mut counts) = (Vec::new(), SelectionCounts::default());
        for (region, chosen) in selection.evaluate(planner.files, &planner.workspace.knowledge, dimension_ref, &[]) {
            counts.add(&chosen);
            let area = selection.trimmed(&chosen);
            if !area.is_empty() {
                let operation = Self::of(dimension_ref.clone(), ChunkSelection::default());
                jobs.push(Job { area, is_bulk: true, ..planner.column_job(&columns[&region], operation) });
            }
        }
        let checkups: Vec<_> = columns.values().flatten().filter_map(|placed| planner.checkup(placed.listed)).collect();
        let mut warnings = of_selection(selection, &counts, &checkups);
        let must_spare = counts.selected > 0 && !selection.includes_landmarks;
        if must_spare && !planner.workspace.knowledge.knows_all_landmarks(planner.files, &dimension_ref.world) {
            warnings.push(Warning::LandmarksUnknown);
        }
        warnings.extend(planner.layers_left_out(dimension_ref));
        Ok(JobList::of(Operation::Trim(Self { existing: counts.existing, ..self.clone() }), jobs, warnings))
    }

    /// A region that holds no chunk of the area stays as it is.
    fn propose(&self, job: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        let proposal = Rewrite { delete: job.area, ..Rewrite::for_job(job) }.propose(&files.regions())?;
        Ok(if proposal.chosen(StepKind::Delete) == 0 { Proposal::default() } else { proposal })
    }
}

/// Warnings about a selection that may not be what the user intends.
fn of_selection(selection: &ChunkSelection, counts: &SelectionCounts, checkups: &[&Checkup]) -> Vec<Warning> {
    let &SelectionCounts { existing, selected, selected_at_landmarks: count } = counts;
    let mut warnings = Vec::new();
    if selected > 0 && selected as f64 >= NEARLY_ALL * existing as f64 {
        let mut chunks = checkups.iter().filter_map(|checkup| checkup.as_ref().ok()).flat_map(|facts| &facts.terrain);
        let is_time_fixed =
            selection.rule.inhabited_under.is_some() && chunks.all(|chunk| chunk.inhabited.unwrap_or(0) == 0);
        warnings.push(Warning::NearlyAllSelected { selected, existing, is_time_fixed });
    }
    if count > 0 {
        warnings.push(match selection.includes_landmarks {
            true => Warning::LandmarksDeleted { count },
            false => Warning::LandmarksSpared { count },
        });
    }
    let unjudged = checkups.iter().filter(|checkup| checkup.as_ref().map_or(true, |facts| facts.hides_terrain)).count();
    if unjudged > 0 && selection.rule.is_set() {
        warnings.push(Warning::RuleSkipsDamaged { files: unjudged });
    }
    warnings
}
