//! Copies regions without their free space.

use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::rewrite::Rewrite;
use super::{Op, Operation, Reach};
use crate::analysis::Progress;
use crate::change::write::Proposal;
use crate::codec::Codec;
use crate::model::Refusal;
use crate::world::facts::checkup::FileFacts;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Compact {
    pub reach: Reach,
    /// The codec to recompress with. `None` copies the streams.
    #[serde(default)]
    pub codec: Option<Codec>,
}

impl Op for Compact {
    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let needs_it = |facts: &FileFacts| {
            facts.is_writable
                && (facts.reclaimable > 0 || facts.is_damaged() || (self.codec.is_some() && facts.chunks > 0))
        };
        let job = |listed| Job {
            is_bulk: !self.reach.is_one_file(),
            naming: planner.naming(&self.reach),
            ..planner.job(&[listed], Operation::Compact(self.clone()))
        };
        Ok(planner.job_list(&self.reach, planner.reached(&self.reach, needs_it)?.into_iter().map(job).collect()))
    }

    fn propose(&self, job: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        Rewrite { codec: self.codec, ..Rewrite::for_job(job) }.propose(&files.regions())
    }
}
