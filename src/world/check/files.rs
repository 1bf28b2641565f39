//! Findings about files that we do not interpret, and about what was not given as a file at all.

use super::{CheckFinding, FindingKind, WorldContext};
use crate::model::name;
use crate::model::omission::Omission;
use crate::world::facts::probe::Probe;
use crate::world::layout::bukkit;
use crate::world::layout::catalog::{ListedWorld, is_never_empty, is_region_like};

pub(super) fn findings(context: &WorldContext) -> Vec<CheckFinding> {
    let unfinished =
        context.world.other_files.unfinished.iter().max_by_key(|&&position| context.files.files[position].path.len());
    let mut found = Vec::from_iter(unfinished.map(|&position| context.about(position, FindingKind::Unfinished)));
    found.extend(context.files.omissions.iter().filter_map(|omission| left_out(context, omission)));
    found.extend(
        context.probed_files().filter_map(|position| Some(context.about(position, of_probe(context, position)?))),
    );
    found
}

fn of_probe(context: &WorldContext, position: usize) -> Option<FindingKind> {
    let file = &context.files.files[position];
    let is_empty = match context.knowledge.probes.get(&file.blob)? {
        Probe::Corrupt => return Some(FindingKind::Corrupt),
        // A region without chunks is zeros too, and so may be what a console keeps in its save.
        Probe::Wiped if !is_region_like(&file.path) && !context.files.is_unpacked(&file.path) => false,
        Probe::Empty if is_never_empty(&file.path) => true,
        Probe::CutJson if is_never_empty(&file.path) => return Some(FindingKind::CutShort),
        Probe::Short if name::file_name(&file.path) == bukkit::UID_FILE => return Some(FindingKind::CutShort),
        _ => return None,
    };
    let is_spare = context.world.other_files.old_copies.iter().any(|&(_, spare)| spare == position);
    Some(FindingKind::Wiped { is_empty, is_spare })
}

/// Whether a path lies in a world's folder or in one of Bukkit's beside it, or is such a folder.
fn is_part_of(world: &ListedWorld, path: &str) -> bool {
    let path = format!("{path}/");
    bukkit::worlds_beside(&world.folder).chain([world.folder.clone()]).any(|folder| path.starts_with(&folder))
}

/// What lies in no world is told with the first.
fn left_out(context: &WorldContext, omission: &Omission) -> Option<CheckFinding> {
    let worlds = &context.files.catalog.worlds;
    let path = omission.path().unwrap_or(&context.world.folder);
    let is_ours = is_part_of(context.world, path);
    let is_nobodys = || {
        worlds.first().is_some_and(|first| std::ptr::eq(first, context.world))
            && !worlds.iter().any(|world| is_part_of(world, path))
    };
    let kind = FindingKind::LeftOut { omission: omission.clone(), matters: is_ours && omission.hides_files() };
    (is_ours || is_nobodys()).then(|| CheckFinding::at(path, kind))
}
