//! Splits an operation into jobs: which files go together, and which backups serve them.

use super::account::{Deed, Heading};
use super::job::{Job, OnDamage, Task};
use super::loan::Loan;
use super::notices::Refusal;
use super::operation::{Operation, Order, Reach};
use super::rewrite::Naming;
use super::workspace::Workspace;
use super::{fixes, remove, rivals, rollback, trim};
use crate::Error;
use crate::codec::Codec;
use crate::model::{Format, Layer, name};
use crate::world::catalog::{Listed, ListedWorld};
use crate::world::checkup::{Checkup, FileFacts};
use crate::world::files::{FileSet, Given, Placed, Realm};
use crate::world::pairing::Pairing;
use std::collections::HashSet;

/// The jobs of one operation. They share no file, so they may run in any order and on any thread.
pub(crate) struct Agenda {
    pub heading: Heading,
    pub jobs: Vec<Job>,
}

/// # Errors
///
/// When the operation as a whole cannot be done. What keeps one file from it is that job's refusal.
pub(crate) fn agenda(workspace: &Workspace, order: &Order) -> Result<Agenda, Error> {
    let planner = Planner { workspace, files: workspace.files(), order };
    match &order.operation {
        Operation::Repair { reach } => planner.repair(reach),
        Operation::Compact { reach, codec } => planner.compact(reach, *codec),
        Operation::Convert { reach, to, codec } => planner.convert(reach, *to, *codec),
        Operation::Trim { realm, selection } => trim::agenda(&planner, realm, selection),
        Operation::Restore { realm, selection, backup } => rollback::agenda(&planner, realm, selection, *backup),
        Operation::Remove { removal } => remove::agenda(&planner, removal),
        Operation::Mend { mends, answer, .. } => fixes::agenda(&planner, mends, answer.as_deref()),
        Operation::Edit { file, key, revision } => {
            let job = planner.job(&[planner.files.find(*file)?], Task::Edit { key: *key, revision: revision.clone() });
            Ok(planner.agenda(Deed::Edit, &Reach::File(*file), vec![job]))
        }
    }
}

pub(super) struct Planner<'a> {
    pub workspace: &'a Workspace,
    pub files: &'a FileSet,
    order: &'a Order,
}

impl<'a> Planner<'a> {
    pub(super) fn job(&self, listed: &[&Listed], task: Task) -> Job {
        let first = listed.first().map_or("", |listed| self.files.path(listed));
        let is_in_a_save = self.files.given == Given::Folder && self.files.is_unpacked(first);
        // Browsers add to the name of a file that was downloaded twice.
        let is_picked = self.files.given == Given::Picked;
        let is_alone = matches!(
            self.order.operation,
            Operation::Edit { .. }
                | Operation::Repair { reach: Reach::File(_) }
                | Operation::Compact { reach: Reach::File(_), .. }
        );
        Job {
            name: self.files.short_path(first).into(),
            sources: listed.iter().map(|listed| self.files.bundle(listed)).collect(),
            loans: Vec::new(),
            task: if is_in_a_save && matches!(task, Task::Edit { .. } | Task::Remove(_)) {
                Task::Refuse(Refusal::InConsoleSave)
            } else {
                task
            },
            choices: self.order.choices.clone(),
            now: self.order.now,
            naming: if is_picked && is_alone { Naming::Proper } else { Naming::AsInput },
        }
    }

    fn agenda(&self, deed: Deed, reach: &Reach, jobs: Vec<Job>) -> Agenda {
        let file = jobs.first().filter(|_| matches!(reach, Reach::File(_))).map(|job| job.name.clone());
        Agenda { heading: Heading { deed, file, warnings: Vec::new() }, jobs }
    }

    pub(super) fn checkup(&self, listed: &Listed) -> Option<&'a Checkup> {
        self.workspace.knowledge.checkup(&self.files.bundle(listed))
    }

    /// The files within reach. Of a world's, those that are known to need nothing are left out.
    fn reached(&self, reach: &Reach, needs_it: impl Fn(&FileFacts) -> bool) -> Result<Vec<&'a Listed>, Error> {
        let may_need_it =
            |listed: &&Listed| self.checkup(listed).is_none_or(|checkup| checkup.as_ref().map_or(true, &needs_it));
        Ok(match reach {
            Reach::File(id) => vec![self.files.find(*id)?],
            Reach::World(folder) => self.files.world(folder)?.regions().filter(may_need_it).collect(),
            Reach::Everything => self.files.regions(),
        })
    }

    fn touches(&self, reach: &Reach, world: &ListedWorld) -> bool {
        match reach {
            Reach::File(id) => world.regions().any(|listed| self.files.files[listed.file].id == *id),
            Reach::World(folder) => *folder == world.folder,
            Reach::Everything => true,
        }
    }

    fn repair(&self, reach: &Reach) -> Result<Agenda, Error> {
        let pairings: Vec<_> = self.workspace.backups().iter().map(|backup| Pairing::new(self.files, backup)).collect();
        for world in self.files.catalog.worlds.iter().filter(|world| self.touches(reach, world)) {
            for pairing in &pairings {
                pairing.require_same_world(&self.workspace.knowledge, &world.folder)?;
            }
        }
        let needs_it = |facts: &FileFacts| facts.format.is_writable() && (facts.worst.is_some() || facts.deleted > 0);
        let reached = self.reached(reach, needs_it)?;
        let is_bulk = matches!(reach, Reach::World(_)) || reached.len() > 1;
        let task = Task::Repair { is_bulk, offers_backups_versions: matches!(reach, Reach::File(_)) };
        let mut jobs = Vec::new();
        for listed in reached {
            jobs.push(Job { loans: Loan::all_for(&pairings, listed)?, ..self.job(&[listed], task.clone()) });
        }
        for world in self
            .files
            .catalog
            .worlds
            .iter()
            .filter(|world| !matches!(reach, Reach::File(_)) && self.touches(reach, world))
        {
            jobs.extend(fixes::automatic_jobs(self, world)?);
        }
        Ok(self.agenda(Deed::Repair, reach, jobs))
    }

    fn compact(&self, reach: &Reach, codec: Option<Codec>) -> Result<Agenda, Error> {
        let needs_it = |facts: &FileFacts| {
            facts.format.is_writable()
                && (facts.reclaimable > 0 || facts.is_damaged() || (codec.is_some() && facts.chunks > 0))
        };
        let task = Task::Rewrite { to: None, codec, on_damage: on_damage(reach) };
        let jobs = self.reached(reach, needs_it)?.into_iter().map(|listed| self.job(&[listed], task.clone()));
        Ok(self.agenda(Deed::Compact, reach, jobs.collect()))
    }

    fn convert(&self, reach: &Reach, to: Format, codec: Option<Codec>) -> Result<Agenda, Error> {
        let mut reached = self.reached(reach, |facts| facts.format != to)?;
        match reach {
            Reach::File(_) if to == Format::SectorFile => reached.extend(self.other_layers(reached[0])),
            Reach::World(folder) => {
                let leftovers = self.files.world(folder)?.dimensions.iter().filter(|dimension| dimension.is_leftover);
                let leftovers: HashSet<_> = leftovers.flat_map(|old| &old.files).map(|old| old.file).collect();
                reached.retain(|listed| !leftovers.contains(&listed.file));
            }
            _ => {}
        }
        let task = Task::Rewrite { to: Some(to), codec, on_damage: on_damage(reach) };
        let jobs = match reach {
            Reach::File(_) => vec![self.job(&reached, task)],
            _ => {
                let rivals = rivals::Rivals::among(self.files, to);
                let job = |group: Vec<&Listed>| match group.iter().find_map(|listed| rivals.of(listed)) {
                    Some(other) => self.job(&group, Task::Refuse(self.rival(other))),
                    None => self.job(&group, task.clone()),
                };
                rivals.groups(&reached).into_iter().map(job).collect()
            }
        };
        Ok(self.agenda(Deed::Convert(to), reach, jobs))
    }

    pub(super) fn rival(&self, other: &Listed) -> Refusal {
        Refusal::Rival { other: self.files.short_path(self.files.path(other)).into() }
    }

    /// The other files of a file's region, one for each layer. Of several, the last that was given.
    fn other_layers(&self, own: &Listed) -> Vec<&'a Listed> {
        let facts = |listed: &Listed| self.checkup(listed).and_then(|checkup| checkup.as_ref().ok());
        let dimensions = self.files.catalog.worlds.iter().flat_map(|world| &world.dimensions);
        let mut homes = dimensions.filter(|dimension| dimension.files.contains(own));
        if let Some(dimension) = homes.next().filter(|_| self.files.given == Given::Folder) {
            return dimension.files.iter().filter(|other| other.region == own.region && *other != own).collect();
        }
        // Outside the game's folders, only the content tells a file's region and layer.
        let place = |listed: &Listed| {
            facts(listed).map(|facts| (facts.format, facts.region, name::dimension_folder(self.files.path(listed))))
        };
        let layer = |listed: &Listed| facts(listed).and_then(|facts| facts.layer);
        let last_of = |wanted: Layer| {
            let alike = self.files.listed().filter(|other| place(other) == place(own) && layer(other) == Some(wanted));
            alike.max_by_key(|other| other.file)
        };
        Layer::KNOWN
            .into_iter()
            .filter(|&other| layer(own).is_some_and(|own| own != other))
            .filter_map(last_of)
            .collect()
    }

    /// Refuses entity and poi files that were given without the terrain that lies beside them.
    pub(super) fn require_terrain(&self, realm: &Realm) -> Result<(), Error> {
        let world = self.files.world(&realm.world)?;
        if world.level.is_some() || world.regions().any(Listed::may_hold_terrain) {
            return Ok(());
        }
        Err(Error::Refused(
            "Only entity or poi files were given. Give the whole world, so that their terrain goes with them.".into(),
        ))
    }

    /// Refuses a dimension that the world does not have.
    pub(super) fn require_dimension(&self, realm: &Realm) -> Result<(), Error> {
        let dimensions = &self.files.world(&realm.world)?.dimensions;
        if dimensions.iter().any(|dimension| dimension.id == realm.dimension) {
            return Ok(());
        }
        let mut known: Vec<_> = dimensions.iter().map(|dimension| dimension.id.to_string()).collect();
        known.dedup();
        Err(Error::Refused(format!("This world has no dimension {}. It has {}.", realm.dimension, known.join(", "))))
    }

    /// A job on all the layers of one region, unless the world holds that region twice.
    pub(super) fn column_job(&self, column: &[Placed], task: Task) -> Job {
        let listed: Vec<_> = column.iter().map(|placed| placed.listed).collect();
        match column.iter().find(|placed| !std::ptr::eq(placed.dimension, column[0].dimension)) {
            Some(other) => self.job(&listed, Task::Refuse(self.rival(other.listed))),
            None => self.job(&listed, task),
        }
    }
}

/// Only someone who reads one file's plan can accept what it loses.
fn on_damage(reach: &Reach) -> OnDamage {
    if matches!(reach, Reach::File(_)) { OnDamage::Ask } else { OnDamage::Refuse }
}
