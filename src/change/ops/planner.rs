//! What the operations share in splitting their work into jobs.

use super::job::Job;
use super::{Operation, Order, Reach};
use crate::change::notices::Warning;
use crate::change::workspace::Workspace;
use crate::change::write::paths::Naming;
use crate::model::Refusal;
use crate::model::area::Mask;
use crate::world::facts::checkup::{Checkup, FileFacts};
use crate::world::layout::catalog::Listed;
use crate::world::layout::files::{DimensionRef, FileSet, Given, Placed, StoredFile};
use crate::world::layout::placement::Family;
use serde::{Deserialize, Serialize};

/// What is known of a change before any of its jobs has run.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Heading {
    /// `None` where files were only added.
    pub operation: Option<Operation>,
    /// The file, if the change concerns only one.
    pub file: Option<String>,
    pub warnings: Vec<Warning>,
}

/// The jobs of one operation. They share no file, so they may run in any order and on any thread.
pub(crate) struct JobList {
    pub heading: Heading,
    pub jobs: Vec<Job>,
}

impl JobList {
    pub(super) fn of(operation: Operation, jobs: Vec<Job>, warnings: Vec<Warning>) -> Self {
        Self { heading: Heading { operation: Some(operation), file: None, warnings }, jobs }
    }
}

pub(crate) struct Planner<'a> {
    pub workspace: &'a Workspace,
    pub files: &'a FileSet,
    pub order: &'a Order,
}

impl<'a> Planner<'a> {
    pub(super) fn job(&self, listed: &[&Listed], operation: Operation) -> Job {
        Job {
            name: self.files.short_path(listed.first().map_or("", |listed| self.files.path(listed))).into(),
            operation,
            sources: listed.iter().map(|listed| self.files.bundle(listed)).collect(),
            absent: Vec::new(),
            documents: Vec::new(),
            backup_files: Vec::new(),
            level: None,
            area: Mask::ALL,
            is_bulk: false,
            must_be_lossless: false,
            refusal: None,
            choices: self.order.choices.clone(),
            now: self.order.now,
            naming: Naming::AsInput,
        }
    }

    /// A job on all the layers of one region, which is refused if the world holds that region twice.
    pub(super) fn column_job(&self, column: &[Placed], operation: Operation) -> Job {
        let listed: Vec<_> = column.iter().map(|placed| placed.listed).collect();
        let other = column.iter().find(|placed| !std::ptr::eq(placed.dimension, column[0].dimension));
        let level = listed.first().and_then(|first| self.level_for(self.files.path(first)));
        Job { level, refusal: other.map(|other| self.rival(other.listed)), ..self.job(&listed, operation) }
    }

    pub(super) fn rival(&self, other: &Listed) -> Refusal {
        Refusal::Rival { other: self.files.short_path(self.files.path(other)).into() }
    }

    /// What a change of an area leaves out, because it was not given or lies in no region.
    pub(super) fn layers_left_out(&self, dimension_ref: &DimensionRef) -> Option<Warning> {
        let is_split =
            self.files.columns(dimension_ref).values().flatten().any(|placed| placed.dimension.family == Family::Split);
        let lacks_layers = !self.files.shows_every_layer(&dimension_ref.world);
        is_split.then_some(Warning::ConsoleEntitiesStay).or(lacks_layers.then_some(Warning::OnlyTerrainIsOpen))
    }

    /// How results are named. A single picked file gets the game's name, since browsers rename repeated downloads.
    pub(super) fn naming(&self, reach: &Reach) -> Naming {
        if self.files.given == Given::Picked && reach.is_one_file() { Naming::Proper } else { Naming::AsInput }
    }

    /// The `level.dat` of the world that holds a path.
    pub(super) fn level_for(&self, path: &str) -> Option<StoredFile> {
        let holds = |dimension: &crate::world::layout::catalog::ListedDimension| path.starts_with(&dimension.folder);
        let worlds = self
            .files
            .catalog
            .worlds
            .iter()
            .filter(|world| path.starts_with(&world.folder) || world.dimensions.iter().any(holds));
        Some(self.files.files[worlds.max_by_key(|world| world.folder.len())?.level?].clone())
    }

    /// The jobs of the operation that was ordered.
    pub(super) fn job_list(&self, reach: &Reach, jobs: Vec<Job>) -> JobList {
        let file = jobs.first().filter(|_| reach.is_one_file()).map(|job| job.name.clone());
        JobList { heading: Heading { operation: Some(self.order.operation.clone()), file, warnings: Vec::new() }, jobs }
    }

    pub(super) fn checkup(&self, listed: &Listed) -> Option<&'a Checkup> {
        self.workspace.knowledge.checkup(&self.files.bundle(listed))
    }

    /// The files that `reach` covers. For a world, those known not to need the operation are left out.
    pub(super) fn reached(
        &self,
        reach: &Reach,
        needs_it: impl Fn(&FileFacts) -> bool,
    ) -> Result<Vec<&'a Listed>, Refusal> {
        let may_need_it =
            |listed: &&Listed| self.checkup(listed).is_none_or(|checkup| checkup.as_ref().map_or(true, &needs_it));
        Ok(match reach {
            Reach::File(id) => vec![self.files.find(*id)?],
            Reach::World(folder) => self.files.world(folder)?.regions().filter(may_need_it).collect(),
            Reach::Everything => self.files.own_regions(),
        })
    }

    /// Refuses entity and poi files that were given without the terrain that lies beside them.
    pub(super) fn require_terrain(&self, dimension_ref: &DimensionRef) -> Result<(), Refusal> {
        let world = self.files.world(&dimension_ref.world)?;
        if world.dimensions.iter().any(|dimension| dimension.family == Family::Voxel) {
            return Err(Refusal::NotOnAMap);
        }
        let has_terrain = world.level.is_some() || world.regions().any(Listed::may_hold_terrain);
        has_terrain.then_some(()).ok_or(Refusal::NoTerrainGiven)
    }

    /// Refuses a dimension that the world does not have.
    pub(super) fn require_dimension(&self, dimension_ref: &DimensionRef) -> Result<(), Refusal> {
        let mut known = Vec::from_iter(
            self.files.world(&dimension_ref.world)?.dimensions.iter().map(|dimension| dimension.id.clone()),
        );
        known.dedup();
        if known.contains(&dimension_ref.dimension) {
            Ok(())
        } else {
            Err(Refusal::NoSuchDimension { id: dimension_ref.dimension.clone(), known })
        }
    }
}
