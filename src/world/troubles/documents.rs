//! Troubles of `level.dat`, the players' files and the game's saved data, and the copies that could replace them.

use super::{Diagnosis, Patient, Trouble};
use crate::model::{Format, Severity, name};
use crate::world::catalog::roles::{Role, role_of};
use crate::world::checkup::{Checkup, FileFacts};
use crate::world::dimension::DimensionId;
use crate::world::documents::{DocumentFacts, Generator, LAST_WITH_GENERATOR_IN_LEVEL, LISTS_DIMENSIONS};
use crate::world::files::{Bundle, Given};
use crate::world::pairing::Pairing;

/// A smaller file is no burden, whatever its share of the world.
const BLOAT_FROM: u64 = 1 << 20;
const GENERATOR_FILE: &str = "data/minecraft/world_gen_settings.dat";

/// A file that could take another's place.
pub(crate) struct Spare {
    pub bundle: Bundle,
    /// The name of its backup. `None` for the game's own `_old` copy.
    pub backup: Option<String>,
}

/// Why the game cannot use a file at all.
fn fault_of(role: Role, checkup: &Checkup) -> Option<String> {
    let facts = match checkup {
        Ok(facts) if facts.format == Format::Nbt => facts,
        Ok(facts) if facts.size == 0 => return Some("It is empty.".into()),
        Ok(_) => return Some("It holds no NBT: it is wiped, or of another kind.".into()),
        Err(reason) => return Some(reason.split_inclusive(". ").next().unwrap_or(reason).trim().into()),
    };
    let flaw = facts.survey.flaws.iter().find(|flaw| flaw.severity == Severity::Error);
    let is_hollow = role == Role::Level && !facts.document.as_ref().is_some_and(|document| document.is_level);
    flaw.map(|flaw| flaw.message.clone()).or(is_hollow.then(|| "It holds none of a world's settings.".into()))
}

fn is_complete(generator: &Generator) -> bool {
    generator.has_seed
        && generator.dimensions.iter().any(|entry| DimensionId::named(&entry.id) == DimensionId::Overworld)
}

/// Whether the file should list the seed and the dimensions, and does not.
fn lacks_generator(role: Role, document: &DocumentFacts) -> bool {
    let keeps_it = |version| (LISTS_DIMENSIONS..=LAST_WITH_GENERATOR_IN_LEVEL).contains(&version);
    let should = role == Role::Generator
        || (role == Role::Level && document.is_the_games && document.data_version.is_some_and(keeps_it));
    should && !document.generator.as_ref().is_some_and(is_complete)
}

/// Whether the game could load a file in this role.
pub(crate) fn is_fit(role: Role, checkup: &Checkup) -> bool {
    let document = checkup.as_ref().ok().and_then(|facts| facts.document.as_ref());
    fault_of(role, checkup).is_none() && document.is_some_and(|document| !lacks_generator(role, document))
}

/// The copies of a file that is missing or unfit: the game's own first, then each backup's.
pub(crate) fn copies_of(patient: &Patient, diagnosis: &Diagnosis) -> Vec<Spare> {
    if !matches!(diagnosis.trouble, Trouble::Missing(_) | Trouble::Unreadable { .. } | Trouble::NoGenerator { .. }) {
        return Vec::new();
    }
    let Patient { files, knowledge, world, backups } = *patient;
    let is_its_copy = |position: &&usize| files.files[**position].path.strip_suffix("_old") == Some(&diagnosis.path);
    let own = world
        .belongings
        .old_copies
        .iter()
        .filter(is_its_copy)
        .map(|&position| Spare { bundle: files.alone(position), backup: None });
    let backed_up = backups.iter().filter(|backup| !backup.documents.is_empty()).filter_map(|backup| {
        let pairing = Pairing::new(files, backup);
        pairing.require_same_world(knowledge, &world.folder).ok()?;
        let bundle = pairing.document(&world.folder, &patient.inner_path(&diagnosis.path))?.clone();
        Some(Spare { bundle, backup: Some(backup.name.clone()) })
    });
    own.chain(backed_up).collect()
}

pub(super) fn diagnoses(patient: &Patient) -> Vec<Diagnosis> {
    let mut found = missing(patient);
    for &(role, position) in &patient.world.belongings.documents {
        let Some(checkup) = patient.knowledge.checkup(&patient.files.alone(position)) else { continue };
        let troubles = match (fault_of(role, checkup), checkup) {
            (Some(reason), _) => vec![Trouble::Unreadable { role, reason }],
            (None, Ok(facts)) => of_readable(patient, role, facts),
            (None, Err(_)) => Vec::new(),
        };
        found.extend(troubles.into_iter().map(|trouble| patient.about(position, trouble)));
    }
    let spoiled: Vec<_> = found.iter().flat_map(|diagnosis| spoiled_copy(patient, diagnosis)).collect();
    found.extend(spoiled);
    // A console save that could not be unpacked stands for its level.dat.
    let save = patient.world.vital.filter(|&vital| patient.world.level != Some(vital));
    found.extend(save.and_then(|save| {
        let reason = patient.knowledge.checkup(&patient.files.alone(save))?.as_ref().err()?.clone();
        Some(patient.about(save, Trouble::Unreadable { role: Role::SavedData, reason }))
    }));
    found
}

fn missing(patient: &Patient) -> Vec<Diagnosis> {
    let (world, documents) = (patient.world, &patient.world.belongings.documents);
    if patient.files.given != Given::Folder || !world.belongings.is_root {
        return Vec::new();
    }
    let level = world.level.and_then(|position| patient.facts(position)?.document.as_ref());
    let has_moved_it =
        level.is_some_and(|level| level.generator.is_none() && level.data_version > Some(LAST_WITH_GENERATOR_IN_LEVEL));
    // A world that was given without its `data` folder may have the file all the same.
    let is_beside_it = |&(_, position): &(Role, usize)| {
        name::folder(&patient.inner_path(&patient.files.files[position].path)) == name::folder(GENERATOR_FILE)
    };
    let lacks_generator = has_moved_it && world.generator.is_none() && documents.iter().any(is_beside_it);
    let missing = [
        world.vital.is_none().then(|| patient.at("level.dat", Trouble::Missing(Role::Level))),
        lacks_generator.then(|| patient.at(GENERATOR_FILE, Trouble::Missing(Role::Generator))),
    ];
    missing.into_iter().flatten().collect()
}

fn spoiled_copy(patient: &Patient, diagnosis: &Diagnosis) -> Option<Diagnosis> {
    let role = role_of(&patient.inner_path(&diagnosis.path), false)?;
    let is_its_copy =
        |position: &&usize| patient.files.files[**position].path.strip_suffix("_old") == Some(&diagnosis.path);
    let is_needed = matches!(diagnosis.trouble, Trouble::Missing(_) | Trouble::Unreadable { .. });
    let position = *patient.world.belongings.old_copies.iter().filter(|_| is_needed).find(is_its_copy)?;
    let reason = fault_of(role, patient.knowledge.checkup(&patient.files.alone(position))?)?;
    Some(patient.about(position, Trouble::OldCopyUnreadable { role, reason }))
}

fn of_readable(patient: &Patient, role: Role, facts: &FileFacts) -> Vec<Trouble> {
    let Some(document) = &facts.document else { return Vec::new() };
    let mut troubles = Vec::new();
    if lacks_generator(role, document) {
        troubles.push(Trouble::NoGenerator { role });
    } else if let Some(generator) = document
        .generator
        .as_ref()
        .filter(|generator| matches!(role, Role::Level | Role::Generator) && is_complete(generator))
    {
        troubles.extend(of_dimensions(patient, generator));
    }
    if let Some(player) = document.player.as_ref().filter(|_| matches!(role, Role::Level | Role::Player)) {
        let name = || player.name.clone();
        troubles.extend(
            (player.is_lost || player.has_no_health)
                .then(|| Trouble::PlayerAstray { name: name(), is_lost: player.is_lost }),
        );
        troubles.extend(player.overload.map(|bytes| Trouble::PlayerOverloaded { name: name(), bytes }));
    }
    if role == Role::SavedData && facts.size >= BLOAT_FROM {
        let total = size_of_world(patient);
        troubles.extend(
            total.filter(|&total| 2 * facts.size > total).map(|total| Trouble::Bloat { bytes: facts.size, total }),
        );
    }
    troubles
}

/// `None` until its regions have been read.
fn size_of_world(patient: &Patient) -> Option<u64> {
    let of_regions = patient
        .world
        .regions()
        .map(|listed| patient.knowledge.facts(&patient.files.bundle(listed)).map(|facts| facts.size));
    let of_documents = patient
        .world
        .belongings
        .documents
        .iter()
        .filter_map(|&(_, position)| patient.facts(position))
        .map(|facts| facts.size);
    Some(of_regions.sum::<Option<u64>>()? + of_documents.sum::<u64>())
}

fn of_dimensions(patient: &Patient, generator: &Generator) -> Vec<Trouble> {
    let is_listed = |id: &DimensionId| generator.dimensions.iter().any(|entry| DimensionId::named(&entry.id) == *id);
    let has_land = |id: &DimensionId| {
        patient.world.dimensions.iter().any(|dimension| dimension.id == *id && !dimension.files.is_empty())
    };
    let ids: Vec<_> = [DimensionId::Nether, DimensionId::End].into_iter().filter(|id| !is_listed(id)).collect();
    // A server may leave them out on purpose, and then they hold no land.
    let lost = ids.iter().any(has_land).then_some(Trouble::LostDimensions { ids });
    let of_mods = generator
        .dimensions
        .iter()
        .filter_map(|entry| Some(Trouble::ModDimension { id: entry.id.clone(), namespace: entry.needs.clone()? }));
    lost.into_iter().chain(of_mods).collect()
}
