//! Writes a Godot Voxel world's `meta.vxrm` from what its regions say.

use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::{Op, Operation};
use crate::analysis::Progress;
use crate::change::audit::Meant;
use crate::change::notices::Warning;
use crate::change::notices::steps::{StepKind, Steps};
use crate::change::write::Proposal;
use crate::formats::vxr::META;
use crate::model::dimension::DimensionId;
use crate::model::{Refusal, name};
use crate::world::layout::catalog::ListedWorld;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct NewMeta {
    path: String,
    text: Vec<u8>,
    /// A free path at which the file as it was can be kept.
    keep_at: String,
}

impl NewMeta {
    /// Its text is filled in when the operation is split.
    pub(crate) fn of(world: &str) -> Operation {
        Operation::NewMeta(Self { path: format!("{world}{META}"), text: Vec::new(), keep_at: String::new() })
    }

    /// The job for a world whose `meta.vxrm` is missing, unreadable or contradicted by every region.
    pub(super) fn job(planner: &Planner, world: &ListedWorld) -> Option<Job> {
        let context = planner.workspace.context(world);
        let all = Vec::from_iter(world.regions().filter_map(|listed| planner.checkup(listed)?.as_ref().ok()?.voxel));
        let own = Vec::from_iter(all.iter().filter_map(|facts| facts.own));
        let votes = |settings| own.iter().filter(|&&other| other == settings).count();
        let (settings, stated) = (own.iter().take(64).copied().max_by_key(|&settings| votes(settings))?, all[0].world);
        let (path, old) = (format!("{}{META}", world.folder), context.voxel_meta());
        let is_wrong = stated.is_none_or(|stated| stated != settings && votes(settings) == own.len());
        (is_wrong && (old.is_some() || context.lacks_voxel_meta())).then_some(())?;
        let levels = world
            .dimensions
            .iter()
            .map(|dimension| if let DimensionId::Lod(level) = dimension.id { u32::from(level) + 1 } else { 1 });
        let text = settings.meta_file(all.iter().map(|facts| facts.version).max()?, levels.max()?)?;
        let operation = Operation::NewMeta(Self { keep_at: planner.files.free_path_beside(&path), path, text });
        Some(Job { name: META.into(), documents: old.cloned().into_iter().collect(), ..planner.job(&[], operation) })
    }
}

impl Op for NewMeta {
    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let job = Self::job(planner, planner.files.world(name::folder(&self.path))?);
        Ok(JobList::of(Operation::NewMeta(self.clone()), job.into_iter().collect(), Vec::new()))
    }

    fn propose(&self, _: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        let (mut proposal, mut steps) = (Proposal::default(), Steps::new(&[]));
        steps.require(StepKind::NewMeta, 1, None);
        proposal.intent.files.insert(self.path.clone(), Meant::Replace);
        proposal.documents.push((self.path.clone(), Some(self.text.clone())));
        if let Some(old) = files.documents.first() {
            proposal.warnings.push(Warning::KeptAs { name: name::file_name(&self.keep_at).into() });
            proposal.documents.push((self.keep_at.clone(), Some(old.bytes.clone())));
        }
        Ok(Proposal { steps: steps.finish(), ..proposal })
    }
}
