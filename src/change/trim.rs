//! The jobs that delete a selection: one for each region that it touches.

use super::account::{Deed, Heading};
use super::job::Task;
use super::jobs::{Agenda, Planner};
use super::notices::Warning;
use crate::Error;
use crate::world::checkup::Checkup;
use crate::world::files::Realm;
use crate::world::selection::{Chosen, ChunkSelection};

/// From this share of a dimension on, a selection is more likely a mistake than a wish.
const NEARLY_ALL: f64 = 0.9;

/// Of the chunks that a dimension has.
#[derive(Default)]
struct Counts {
    existing: usize,
    selected: usize,
    selected_at_landmarks: usize,
}

impl Counts {
    fn add(&mut self, chosen: &Chosen) {
        let selected = chosen.selected & chosen.existing;
        self.existing += chosen.existing.count();
        self.selected += selected.count();
        self.selected_at_landmarks += (selected & chosen.landmarks).count();
    }
}

pub(super) fn agenda(planner: &Planner, realm: &Realm, selection: &ChunkSelection) -> Result<Agenda, Error> {
    planner.require_terrain(realm)?;
    planner.require_dimension(realm)?;
    let columns = planner.files.columns(realm);
    let (mut jobs, mut counts) = (Vec::new(), Counts::default());
    for (region, chosen) in selection.evaluate(planner.files, &planner.workspace.knowledge, realm, &[]) {
        counts.add(&chosen);
        let area = selection.trimmed(&chosen);
        if !area.is_empty() {
            jobs.push(planner.column_job(&columns[&region], Task::Trim { area }));
        }
    }
    let checkups: Vec<_> = columns.values().flatten().filter_map(|placed| planner.checkup(placed.listed)).collect();
    let mut warnings = of_selection(selection, &counts, &checkups);
    let must_spare = counts.selected > 0 && !selection.includes_landmarks;
    if must_spare && !planner.workspace.knowledge.knows_all_landmarks(planner.files, &realm.world) {
        warnings.push(Warning::LandmarksUnknown);
    }
    if !planner.files.shows_every_layer(&realm.world) {
        warnings.push(Warning::OnlyTerrainIsOpen);
    }
    let deed = Deed::Trim { dimension: realm.dimension.clone(), existing: counts.existing };
    Ok(Agenda { heading: Heading { deed, file: None, warnings }, jobs })
}

/// Where a selection may not be what the user thinks it is.
fn of_selection(selection: &ChunkSelection, counts: &Counts, checkups: &[&Checkup]) -> Vec<Warning> {
    let &Counts { existing, selected, selected_at_landmarks: count } = counts;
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
