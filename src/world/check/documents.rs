//! Findings about `level.dat`, players' files and the game's saved data, and the copies that could replace them.

use super::{CheckFinding, FindingKind, WorldContext};
use crate::game::generator::LAST_IN_LEVEL;
use crate::model::dimension::DimensionId;
use crate::model::{Format, Severity, name};
use crate::world::backup::pairing::Pairing;
use crate::world::facts::checkup::{Checkup, FileFacts};
use crate::world::facts::documents::GeneratorFacts;
use crate::world::layout::catalog::roles::{Role, role_of};
use crate::world::layout::files::{Bundle, Given};

/// Files below this size are never reported as bloated, whatever their share of the world.
const BLOAT_FROM: u64 = 1 << 20;
const GENERATOR_FILE: &str = "data/minecraft/world_gen_settings.dat";

/// A file that could take another's place.
pub(crate) struct CopyCandidate {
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
    let file_finding = facts.survey.file_findings.iter().find(|file_finding| file_finding.severity == Severity::Error);
    let is_hollow = role == Role::Level && !facts.document.as_ref().is_some_and(|document| document.is_level);
    file_finding
        .map(|file_finding| file_finding.message.clone())
        .or(is_hollow.then(|| "It holds none of a world's settings.".into()))
}

/// Whether the game could load a file in this role.
pub(crate) fn is_fit(role: Role, checkup: &Checkup) -> bool {
    let document = checkup.as_ref().ok().and_then(|facts| facts.document.as_ref());
    fault_of(role, checkup).is_none() && document.is_some_and(|document| !document.lacks_generator(role))
}

/// The copies of a file that is missing or unfit: the game's own first, then each backup's.
pub(crate) fn copies_of(context: &WorldContext, finding: &CheckFinding) -> Vec<CopyCandidate> {
    if !matches!(
        finding.kind,
        FindingKind::Missing(_) | FindingKind::Unreadable { .. } | FindingKind::NoGenerator { .. }
    ) {
        return Vec::new();
    }
    let WorldContext { files, knowledge, world, backups } = *context;
    let is_its_copy = |position: &&usize| files.files[**position].path.strip_suffix("_old") == Some(&finding.path);
    let own = world
        .other_files
        .old_copies
        .iter()
        .filter(is_its_copy)
        .map(|&position| CopyCandidate { bundle: files.alone(position), backup: None });
    let backed_up = backups.iter().filter(|backup| !backup.documents.is_empty()).filter_map(|backup| {
        let pairing = Pairing::new(files, backup);
        pairing.require_same_world(knowledge, &world.folder).ok()?;
        let bundle = pairing.document(&world.folder, &context.inner_path(&finding.path))?.clone();
        Some(CopyCandidate { bundle, backup: Some(backup.name.clone()) })
    });
    own.chain(backed_up).collect()
}

pub(super) fn findings(context: &WorldContext) -> Vec<CheckFinding> {
    let mut found = missing(context);
    for &(role, position) in &context.world.other_files.documents {
        let Some(checkup) = context.knowledge.checkup(&context.files.alone(position)) else { continue };
        let findings = match (fault_of(role, checkup), checkup) {
            (Some(reason), _) => vec![FindingKind::Unreadable { role, reason }],
            (None, Ok(facts)) => of_readable(context, role, facts),
            (None, Err(_)) => Vec::new(),
        };
        found.extend(findings.into_iter().map(|kind| context.about(position, kind)));
    }
    let spoiled: Vec<_> = found.iter().flat_map(|finding| spoiled_copy(context, finding)).collect();
    found.extend(spoiled);
    // A console save that could not be unpacked stands for its level.dat.
    let save = context.world.vital.filter(|&vital| context.world.level != Some(vital));
    found.extend(save.and_then(|save| {
        let reason = context.knowledge.checkup(&context.files.alone(save))?.as_ref().err()?.clone();
        Some(context.about(save, FindingKind::Unreadable { role: Role::SavedData, reason }))
    }));
    found
}

fn missing(context: &WorldContext) -> Vec<CheckFinding> {
    let (world, documents) = (context.world, &context.world.other_files.documents);
    if context.files.given != Given::Folder || !world.other_files.is_root {
        return Vec::new();
    }
    let level = context.level();
    let has_moved_it = level.is_some_and(|level| level.generator.is_none() && level.data_version > Some(LAST_IN_LEVEL));
    // A world that was given without its `data` folder may have the file all the same.
    let is_beside_it = |&(_, position): &(Role, usize)| {
        name::folder(&context.inner_path(&context.files.files[position].path)) == name::folder(GENERATOR_FILE)
    };
    let lacks_generator = has_moved_it && world.generator.is_none() && documents.iter().any(is_beside_it);
    let missing = [
        world.vital.is_none().then(|| context.at("level.dat", FindingKind::Missing(Role::Level))),
        lacks_generator.then(|| context.at(GENERATOR_FILE, FindingKind::Missing(Role::Generator))),
    ];
    missing.into_iter().flatten().collect()
}

fn spoiled_copy(context: &WorldContext, finding: &CheckFinding) -> Option<CheckFinding> {
    let role = role_of(&context.inner_path(&finding.path), false)?;
    let is_its_copy =
        |position: &&usize| context.files.files[**position].path.strip_suffix("_old") == Some(&finding.path);
    let is_needed = matches!(finding.kind, FindingKind::Missing(_) | FindingKind::Unreadable { .. });
    let position = *context.world.other_files.old_copies.iter().filter(|_| is_needed).find(is_its_copy)?;
    let reason = fault_of(role, context.knowledge.checkup(&context.files.alone(position))?)?;
    Some(context.about(position, FindingKind::OldCopyUnreadable { role, reason }))
}

fn of_readable(context: &WorldContext, role: Role, facts: &FileFacts) -> Vec<FindingKind> {
    let Some(document) = &facts.document else { return Vec::new() };
    let mut findings = Vec::new();
    if document.lacks_generator(role) {
        findings.push(FindingKind::NoGenerator { role });
    } else if let Some(generator) = document
        .generator
        .as_ref()
        .filter(|generator| matches!(role, Role::Level | Role::Generator) && generator.is_complete())
    {
        findings.extend(of_dimensions(context, generator));
    }
    if let Some(player) = document.player.as_ref().filter(|_| matches!(role, Role::Level | Role::Player)) {
        let name = || player.name.clone();
        findings.extend(
            (player.is_lost || player.has_no_health)
                .then(|| FindingKind::PlayerAstray { name: name(), is_lost: player.is_lost }),
        );
        findings.extend(player.overload.map(|bytes| FindingKind::PlayerOverloaded { name: name(), bytes }));
    }
    if role == Role::SavedData && facts.size >= BLOAT_FROM {
        let total = size_of_world(context);
        findings.extend(
            total.filter(|&total| 2 * facts.size > total).map(|total| FindingKind::Bloat { bytes: facts.size, total }),
        );
    }
    findings
}

/// The size of the world. `None` until its regions have been read.
fn size_of_world(context: &WorldContext) -> Option<u64> {
    let of_regions = context
        .world
        .regions()
        .map(|listed| context.knowledge.facts(&context.files.bundle(listed)).map(|facts| facts.size));
    let of_documents = context
        .world
        .other_files
        .documents
        .iter()
        .filter_map(|&(_, position)| context.facts(position))
        .map(|facts| facts.size);
    Some(of_regions.sum::<Option<u64>>()? + of_documents.sum::<u64>())
}

fn of_dimensions(context: &WorldContext, generator: &GeneratorFacts) -> Vec<FindingKind> {
    let has_land = |id: &DimensionId| {
        context.world.dimensions.iter().any(|dimension| dimension.id == *id && !dimension.files.is_empty())
    };
    let ids: Vec<_> = [DimensionId::Nether, DimensionId::End].into_iter().filter(|id| !generator.lists(id)).collect();
    // A server may leave these dimensions out on purpose, so they count as lost only if one has land.
    let lost = ids.iter().any(has_land).then_some(FindingKind::LostDimensions { ids });
    let of_mods = generator
        .dimensions
        .iter()
        .filter_map(|entry| Some(FindingKind::ModDimension { id: entry.id.clone(), namespace: entry.needs.clone()? }));
    lost.into_iter().chain(of_mods).collect()
}
