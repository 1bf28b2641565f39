//! Removes entities, blocks or tags from many chunks at once, and entities from what players ride.

mod propose;

use super::job::{Job, OpenFiles};
use super::planner::{JobList, Planner};
use super::{Op, Operation};
use crate::analysis::Progress;
use crate::change::notices::Warning;
use crate::change::workspace::Workspace;
use crate::change::workspace::reading::{self, Reading};
use crate::change::write::Proposal;
use crate::game::removal::RemovalTarget;
use crate::model::area::{Mask, RegionKey, Shape};
use crate::model::dimension::DimensionId;
use crate::model::{Layer, Refusal};
use crate::words::tidied;
use crate::world::explore::directory::Directory;
use crate::world::layout::catalog::{Listed, ListedWorld};
use crate::world::layout::files::{DimensionRef, FileId, StoredFile};
use crate::world::selection::ChunkSelection;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct Remove {
    pub scope: RemovalScope,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum RemovalScope {
    Picked(Vec<Picked>),
    Sweep(Sweep),
}

/// A removal target in one record. A target given by node numbers must be the only one for its record.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Picked {
    pub file: FileId,
    /// The slot, by its key.
    pub key: u32,
    pub target: RemovalTarget,
    /// Named, tamed and leashed mobs stay.
    #[serde(default)]
    pub spares_protected: bool,
}

/// A target in every chunk of a world, or of a part of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Sweep {
    pub world: String,
    pub target: RemovalTarget,
    /// `None` is every dimension.
    #[serde(default)]
    #[cfg_attr(feature = "wasm", tsify(type = "string | undefined"))]
    pub dimension: Option<DimensionId>,
    /// Whole chunks. `None` is all of them.
    #[serde(default)]
    pub selection: Option<ChunkSelection>,
    /// Exactly these blocks.
    #[serde(default)]
    pub within: Option<Shape>,
    /// Named, tamed and leashed mobs go too.
    pub takes_protected: bool,
}

impl From<RemovalScope> for Operation {
    fn from(scope: RemovalScope) -> Self {
        Self::Remove(Remove { scope })
    }
}

impl Op for Remove {
    fn readings(&self, workspace: &Workspace) -> Vec<Reading> {
        match &self.scope {
            RemovalScope::Sweep(Sweep { world, dimension: Some(dimension), selection: Some(_), .. }) => {
                reading::for_selecting(workspace, &DimensionRef::of(world, dimension))
            }
            _ => Vec::new(),
        }
    }

    fn split(&self, planner: &Planner) -> Result<JobList, Refusal> {
        let (mut jobs, warnings) = match &self.scope {
            RemovalScope::Picked(picked) => (picked_jobs(planner, picked)?, Vec::new()),
            RemovalScope::Sweep(sweep) => {
                let lacks_poi = sweep.target.is_of_blocks() && !planner.files.shows_every_layer(&sweep.world);
                (sweep.jobs(planner)?, Vec::from_iter(lacks_poi.then_some(Warning::OnlyTerrainIsOpen)))
            }
        };
        for job in &mut jobs {
            let path = job.inputs().next().map_or(String::new(), |file| file.path.clone());
            job.level = planner.level_for(&path);
        }
        Ok(JobList::of(Operation::Remove(self.clone()), jobs, warnings))
    }

    fn propose(&self, job: &Job, files: &OpenFiles, _: Progress) -> Result<Proposal, Refusal> {
        propose::propose(&self.scope, job, files)
    }
}

/// Groups picked targets into jobs. A job that removes blocks also takes the poi file, to remove their poi.
fn picked_jobs(planner: &Planner, picked: &[Picked]) -> Result<Vec<Job>, Refusal> {
    let (mut by_file, mut by_first_file) =
        (BTreeMap::<FileId, Vec<_>>::new(), BTreeMap::<usize, (Vec<&Listed>, Vec<_>)>::new());
    picked.iter().for_each(|pick| by_file.entry(pick.file).or_default().push(pick.clone()));
    for (file, picks) in by_file {
        let own = planner.files.find(file)?;
        let layers = planner.files.layers_with(own).unwrap_or(vec![own]);
        let takes_blocks = picks.iter().any(|pick| pick.target.is_of_blocks());
        let (listed, all) = by_first_file.entry(layers[0].file).or_default();
        listed.extend(
            layers.into_iter().filter(|layer| *layer == own || (takes_blocks && layer.layer == Some(Layer::POI.0))),
        );
        all.extend(picks);
    }
    let job = |(mut listed, picks): (Vec<&Listed>, _)| {
        listed.sort_by_key(|listed| listed.layer);
        listed.dedup();
        planner.job(&listed, RemovalScope::Picked(picks).into())
    };
    Ok(by_first_file.into_values().map(job).collect())
}

impl Sweep {
    fn require_sensible(&self) -> Result<(), Refusal> {
        match &self.target {
            RemovalTarget::Entity(id) | RemovalTarget::Block(id) | RemovalTarget::Mod(id) if tidied(id).is_empty() => {
                Err(Refusal::NothingToRemove)
            }
            target if target.namespace().as_deref() == Some("minecraft") => Err(Refusal::GameIsNoMod),
            _ => Ok(()),
        }
    }

    fn narrowed(&self) -> Operation {
        RemovalScope::Sweep(Self { selection: None, ..self.clone() }).into()
    }

    /// The selected chunks of each region of a dimension. `None` where all are.
    fn selected(&self, planner: &Planner, dimension: &DimensionId) -> Option<BTreeMap<RegionKey, Mask>> {
        let dimension_ref = DimensionRef::of(&self.world, dimension);
        let chosen =
            self.selection.as_ref()?.evaluate(planner.files, &planner.workspace.knowledge, &dimension_ref, &[]);
        Some(chosen.into_iter().map(|(region, chosen)| (region, chosen.selected)).collect())
    }

    fn jobs(&self, planner: &Planner) -> Result<Vec<Job>, Refusal> {
        self.dimension
            .iter()
            .try_for_each(|dimension| planner.require_dimension(&DimensionRef::of(&self.world, dimension)))?;
        self.require_sensible()?;
        let world = planner.files.world(&self.world)?;
        let mut jobs = Vec::new();
        for dimension in world.dimensions.iter().filter(|dimension| !dimension.is_leftover) {
            if self.dimension.as_ref().is_some_and(|wanted| *wanted != dimension.id) {
                continue;
            }
            let selected = self.selected(planner, &dimension.id);
            for layers in dimension.files.chunk_by(|one, next| one.region == next.region) {
                let key = layers[0].key();
                let area =
                    selected.as_ref().map_or(Mask::ALL, |selected| selected.get(&key).copied().unwrap_or_default())
                        & self.within.map_or(Mask::ALL, |shape| shape.mask(key));
                let layers = Vec::from_iter(layers.iter().filter(|listed| self.may_lie_in(planner, listed)));
                if !area.is_empty() && !layers.is_empty() {
                    jobs.push(Job { area, ..planner.job(&layers, self.narrowed()) });
                }
            }
        }
        if !matches!(self.target, RemovalTarget::Block(_)) {
            jobs.extend(self.player_jobs(planner, world));
        }
        Ok(jobs)
    }

    fn may_lie_in(&self, planner: &Planner, listed: &Listed) -> bool {
        let facts = planner.checkup(listed).and_then(|checkup| checkup.as_ref().ok());
        match self.target {
            RemovalTarget::Block(_) => listed.layer != Some(Layer::ENTITY.0),
            RemovalTarget::Mod(_) => true,
            _ => {
                listed.layer != Some(Layer::POI.0) && facts.is_none_or(|facts| facts.has_entities || facts.is_damaged())
            }
        }
    }

    /// The jobs for players' files, which hold what each player rode on logging out.
    fn player_jobs(&self, planner: &Planner, world: &ListedWorld) -> Vec<Job> {
        let selected = self.dimension.as_ref().and_then(|dimension| self.selected(planner, dimension));
        let area_of = |file: &StoredFile| {
            let Some(selected) = &selected else { return Some(Mask::ALL) };
            let [x, _, z] = planner.workspace.knowledge.landmarks.get(&file.blob)?.places.last()?.position;
            selected.get(&[x >> 9, z >> 9]).copied()
        };
        let job = |file: &StoredFile| {
            let name = planner.files.short_path(&file.path).into();
            Some(Job { name, area: area_of(file)?, documents: vec![file.clone()], ..planner.job(&[], self.narrowed()) })
        };
        Directory::of(planner.files, world).player_files().filter_map(job).collect()
    }
}
