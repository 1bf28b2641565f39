//! Writes regions in another format.

mod rivals;

use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::rewrite::Rewrite;
use super::{Op, Operation, Reach};
use crate::analysis::Progress;
use crate::change::write::Proposal;
use crate::codec::Codec;
use crate::model::{Format, Layer, Refusal, name};
use crate::world::layout::catalog::Listed;
use crate::world::layout::files::Given;
use serde::{Deserialize, Serialize};
use std::collections::HashSet;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Convert {
    pub reach: Reach,
    pub to: Format,
    /// The codec to recompress with. `None` copies the streams.
    #[serde(default)]
    pub codec: Option<Codec>,
}

impl Op for Convert {
    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let mut reached = planner.reached(&self.reach, |facts| facts.format != self.to)?;
        let job = |group: &[&Listed]| planner.job(group, Operation::Convert(self.clone()));
        match &self.reach {
            Reach::File(_) => {
                reached.extend(other_layers(planner, reached[0]).into_iter().filter(|_| self.to == Format::SectorFile));
                return Ok(planner.job_list(&self.reach, vec![job(&reached)]));
            }
            Reach::World(folder) => {
                let leftovers =
                    planner.files.world(folder)?.dimensions.iter().filter(|dimension| dimension.is_leftover);
                let leftovers: HashSet<_> = leftovers.flat_map(|old| &old.files).map(|old| old.file).collect();
                reached.retain(|listed| !leftovers.contains(&listed.file));
            }
            Reach::Everything => {}
        }
        let rivals = rivals::TargetConflicts::among(planner.files, self.to);
        let bulk_job = |group: Vec<&Listed>| {
            let refusal = group.iter().find_map(|listed| rivals.of(listed)).map(|other| planner.rival(other));
            Job { is_bulk: true, refusal, ..job(&group) }
        };
        Ok(planner.job_list(&self.reach, rivals.groups(&reached).into_iter().map(bulk_job).collect()))
    }

    fn propose(&self, job: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        Rewrite { to: Some(self.to), codec: self.codec, ..Rewrite::for_job(job) }.propose(&files.regions())
    }
}

/// The other files of a file's region, one for each layer. Of several, the last that was given.
fn other_layers<'a>(planner: &Planner<'a>, own: &Listed) -> Vec<&'a Listed> {
    let files = planner.files;
    if let Some(column) = files.layers_with(own).filter(|_| files.given == Given::Folder) {
        return column.into_iter().filter(|other| *other != own).collect();
    }
    // Outside the game's folders, only the content tells a file's region and layer.
    let facts = |listed: &Listed| planner.checkup(listed).and_then(|checkup| checkup.as_ref().ok());
    let place = |listed: &Listed| {
        facts(listed).map(|facts| (facts.format, facts.region, name::dimension_folder(files.path(listed))))
    };
    let layer = |listed: &Listed| facts(listed).and_then(|facts| facts.layer);
    let last_of = |wanted: Layer| {
        let alike = files.listed().filter(|other| place(other) == place(own) && layer(other) == Some(wanted));
        alike.max_by_key(|other| other.file)
    };
    Layer::KNOWN.into_iter().filter(|&other| layer(own).is_some_and(|own| own != other)).filter_map(last_of).collect()
}
