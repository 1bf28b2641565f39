//! Splits an operation into jobs: which files go together, and which backups serve them.

use super::account::{Deed, Heading};
use super::job::{Job, Loan, OnDamage, Task};
use super::notices::{Refusal, Warning};
use super::operation::{Operation, Order, Reach};
use super::rewrite::Naming;
use super::workspace::Workspace;
use super::{rivals, rollback};
use crate::Error;
use crate::codec::Codec;
use crate::model::{Format, Layer, name};
use crate::world::backup::BackupKind;
use crate::world::catalog::Listed;
use crate::world::checkup::{Checkup, FileFacts};
use crate::world::files::{FileSet, Given, Placed, Realm};
use crate::world::pairing::Pairing;
use crate::world::selection::ChunkSelection;
use std::collections::HashSet;

/// From this share of a dimension on, a selection is more likely a mistake than a wish.
const NEARLY_ALL: f64 = 0.9;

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
        Operation::Trim { realm, selection } => planner.trim(realm, selection),
        Operation::Restore { realm, selection, backup } => rollback::agenda(&planner, realm, selection, *backup),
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
            task: if is_in_a_save && matches!(task, Task::Edit { .. }) {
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

    fn checkup(&self, listed: &Listed) -> Option<&'a Checkup> {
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

    fn repair(&self, reach: &Reach) -> Result<Agenda, Error> {
        let pairings: Vec<_> = self.workspace.backups().iter().map(|backup| Pairing::new(self.files, backup)).collect();
        let is_reached = |folder: &str, regions: &mut dyn Iterator<Item = &Listed>| match reach {
            Reach::World(wanted) => wanted == folder,
            Reach::File(id) => regions.map(|listed| self.files.files[listed.file].id).any(|own| own == *id),
            Reach::Everything => true,
        };
        for world in self.files.catalog.worlds.iter().filter(|world| is_reached(&world.folder, &mut world.regions())) {
            pairings
                .iter()
                .try_for_each(|pairing| pairing.require_same_world(&self.workspace.knowledge, &world.folder))?;
        }
        let needs_it = |facts: &FileFacts| facts.format.is_writable() && (facts.worst.is_some() || facts.deleted > 0);
        let reached = self.reached(reach, needs_it)?;
        let is_bulk = matches!(reach, Reach::World(_)) || reached.len() > 1;
        let task = Task::Repair { is_bulk, offers_backups_versions: matches!(reach, Reach::File(_)) };
        let job = |listed: &&Listed| Ok(Job { loans: loans(&pairings, listed)?, ..self.job(&[listed], task.clone()) });
        Ok(self.agenda(Deed::Repair, reach, reached.iter().map(job).collect::<Result<_, Error>>()?))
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

    fn trim(&self, realm: &Realm, selection: &ChunkSelection) -> Result<Agenda, Error> {
        self.require_dimension(realm)?;
        let (knowledge, columns) = (&self.workspace.knowledge, self.files.columns(realm));
        let (mut jobs, mut selected, mut existing, mut at_landmarks) = (Vec::new(), 0, 0, 0);
        for (region, chosen) in selection.evaluate(self.files, knowledge, realm, &[]) {
            let area = selection.trimmed(&chosen);
            selected += (chosen.selected & chosen.existing).count();
            existing += chosen.existing.count();
            at_landmarks += (chosen.selected & chosen.existing & chosen.landmarks).count();
            if !area.is_empty() {
                jobs.push(self.column_job(&columns[&region], Task::Trim { area }));
            }
        }
        let placed = || columns.values().flatten();
        let chunks = || {
            placed().filter_map(|placed| self.checkup(placed.listed)?.as_ref().ok()).flat_map(|facts| &facts.terrain)
        };
        let unjudged = placed().filter(|placed| {
            let is_unjudged = |checkup: &Checkup| checkup.as_ref().map_or(true, |facts| facts.hides_terrain);
            selection.rule.is_set() && self.checkup(placed.listed).is_some_and(is_unjudged)
        });
        let unjudged = unjudged.count();
        let is_time_fixed =
            selection.rule.inhabited_under.is_some() && chunks().all(|chunk| chunk.inhabited.unwrap_or(0) == 0);
        let warnings =
            [
                (selected > 0 && selected as f64 >= NEARLY_ALL * existing as f64)
                    .then_some(Warning::NearlyAllSelected { selected, existing, is_time_fixed }),
                (at_landmarks > 0).then_some(match selection.includes_landmarks {
                    true => Warning::LandmarksDeleted { count: at_landmarks },
                    false => Warning::LandmarksSpared { count: at_landmarks },
                }),
                (unjudged > 0).then_some(Warning::RuleSkipsDamaged { files: unjudged }),
                (!self.files.shows_every_layer(&realm.world)).then_some(Warning::OnlyTerrainIsOpen),
            ];
        let deed = Deed::Trim { dimension: realm.dimension.clone(), existing };
        Ok(Agenda { heading: Heading { deed, file: None, warnings: warnings.into_iter().flatten().collect() }, jobs })
    }
}

/// Only someone who reads one file's plan can accept what it loses.
fn on_damage(reach: &Reach) -> OnDamage {
    if matches!(reach, Reach::File(_)) { OnDamage::Ask } else { OnDamage::Refuse }
}

/// What every backup has for one file.
fn loans(pairings: &[Pairing], listed: &Listed) -> Result<Vec<Loan>, Error> {
    let mut loans = Vec::new();
    for pairing in pairings {
        let (is_chosen, is_unasked) = (pairing.is_chosen, pairing.backup.kind == BackupKind::Paper);
        loans.extend(pairing.files_for(listed)?.into_iter().map(|bundle| Loan {
            bundle: bundle.clone(),
            is_chosen,
            is_unasked,
        }));
    }
    Ok(loans)
}
