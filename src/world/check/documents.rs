//! Findings about `level.dat`, players' files and the game's saved data.

use std::collections::{BTreeSet, HashSet};

use super::{CheckFinding, FindingKind, WorldContext};
use crate::game::generator::LAST_IN_LEVEL;
use crate::model::{Format, Severity, name};
use crate::world::facts::checkup::{Checkup, FileFacts};
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::Given;
use crate::world::layout::paths;

/// Files below this size are never reported as bloated, whatever their share of the world.
const BLOAT_FROM: u64 = 1 << 20;
/// Why the game cannot use a file at all.
fn fault_of(role: Role, checkup: &Checkup) -> Option<String> {
    let facts = match checkup {
        Ok(facts) if facts.format == Format::Nbt => facts,
        Ok(facts) if facts.size == 0 => return Some("It is empty.".into()),
        Ok(_) => return Some("It holds no NBT: it is wiped, or of another kind.".into()),
        Err(reason) => return Some(reason.split_inclusive(". ").next().unwrap_or(reason).trim().into()),
    };
    let file_finding = facts.survey.file_findings.iter().find(|file_finding| file_finding.severity == Severity::Error);
    let is_level = facts.document.as_ref().is_some_and(|document| document.is_level);
    let misfit = match role {
        Role::Level if !is_level => Some("It holds none of a world's settings."),
        Role::Player if is_level => Some("It holds a world's settings, and no player."),
        _ => None,
    };
    file_finding.map(|file_finding| file_finding.message.clone()).or(misfit.map(Into::into))
}

/// Whether the game could load a file in this role.
pub(crate) fn is_fit(role: Role, checkup: &Checkup) -> bool {
    let document = checkup.as_ref().ok().and_then(|facts| facts.document.as_ref());
    fault_of(role, checkup).is_none() && document.is_some_and(|document| !document.lacks_generator(role))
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
    let is_given_whole =
        context.files.is_unpacked(&world.folder) || (context.files.given == Given::Folder && world.other_files.is_root);
    if !is_given_whole {
        return Vec::new();
    }
    let level = context.level();
    let has_moved_it = level.is_some_and(|level| level.generator.is_none() && level.data_version > Some(LAST_IN_LEVEL));
    // A world that was given without its `data` folder may have the file all the same.
    let is_beside_it = |&(_, position): &(Role, usize)| {
        name::folder(&context.inner_path(&context.files.files[position].path)) == name::folder(paths::GENERATOR)
    };
    let paper_dimensions = &world.other_files.paper_dimensions;
    let lacks_generator =
        has_moved_it && paper_dimensions.is_empty() && world.generator.is_none() && documents.iter().any(is_beside_it);
    let mut missing =
        Vec::from_iter(world.vital.is_none().then(|| context.at(paths::LEVEL, FindingKind::Missing(Role::Level))));
    missing.extend(lacks_generator.then(|| context.at(paths::GENERATOR, FindingKind::Missing(Role::Generator))));

    let present: HashSet<&str> =
        documents.iter().map(|&(_, position)| &context.files.files[position].path[..]).collect();
    let on_paper = world.dimensions.iter().filter(|dimension| paper_dimensions.contains(&dimension.folder));
    let overworld = (!paper_dimensions.is_empty() && world.level.is_some()).then(|| context.named_overworld());
    let folders = BTreeSet::from_iter(on_paper.map(|dimension| dimension.folder.clone()).chain(overworld));
    let generators = folders.into_iter().map(|folder| (Role::Generator, folder + paths::GENERATOR));
    let players = world.other_files.old_copies.iter().filter(|(role, _)| *role == Role::Player);
    let players = players
        .filter_map(|&(role, position)| Some((role, context.files.files[position].path.strip_suffix("_old")?.into())));
    let expected =
        generators.chain(players).filter(|(_, path)| !present.contains(&path[..]) && !context.files.may_lack_files());
    missing.extend(expected.map(|(role, path)| CheckFinding::at(&path, FindingKind::Missing(role))));
    missing
}

fn spoiled_copy(context: &WorldContext, finding: &CheckFinding) -> Option<CheckFinding> {
    let (FindingKind::Missing(role) | FindingKind::Unreadable { role, .. }) = finding.kind else { return None };
    let position = context.spare_of(&finding.path)?;
    let reason = fault_of(role, context.knowledge.checkup(&context.files.alone(position))?)?;
    Some(context.about(position, FindingKind::OldCopyUnreadable { role, reason }))
}

fn of_readable(context: &WorldContext, role: Role, facts: &FileFacts) -> Vec<FindingKind> {
    let Some(document) = &facts.document else { return Vec::new() };
    let mut findings = Vec::new();
    if document.lacks_generator(role) {
        findings.push(FindingKind::NoGenerator { role });
    }
    let is_console = || context.region_facts().any(|facts| !facts.is_convertible && facts.chunks > 0);
    if matches!(role, Role::Level | Role::Player) && document.is_java_without_gzip && !is_console() {
        findings.push(FindingKind::NotGzip { role });
    }
    if let Some(player) = document.player.as_ref().filter(|_| matches!(role, Role::Level | Role::Player)) {
        let name = || player.name.clone();
        findings.extend(player.fault.map(|fault| FindingKind::PlayerAstray { name: name(), fault }));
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
