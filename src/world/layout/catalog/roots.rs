//! The parts of a world that are no region files, and worlds that have nothing else.

use super::names::{has_region_extension, is_litter};
use super::roles::{Role, Unread, role_of, unread_terrain};
use super::{ListedWorld, bukkit_main_world, placement};
use crate::model::name;
use std::collections::BTreeSet;

/// A folder of recovered files is searched for regions only up to this many.
const MAX_NAMELESS: usize = 10_000;

/// A world's files other than regions, as indexes into the list of paths.
#[derive(Debug, Default)]
pub(crate) struct OtherFiles {
    /// The game's own NBT files.
    pub documents: Vec<(Role, usize)>,
    /// The game's `_old` copies of those.
    pub old_copies: Vec<usize>,
    /// The folder is known to be the root of a world, and not just a part of one.
    pub is_root: bool,
    pub unread: BTreeSet<(Unread, String)>,
    /// Files that may be regions or a `level.dat` under a name that the game ignores.
    pub strays: Vec<usize>,
}

/// The folders that are worlds though they may have no region file.
pub(super) fn bare_roots(paths: &[String], known: &BTreeSet<String>) -> BTreeSet<String> {
    let root_of = |path: &String| match unread_terrain(path) {
        Some((Unread::Alpha, _)) => None,
        Some((_, folder)) => Some(name::folder(folder.trim_end_matches('/')).to_owned())
            .filter(|root| !known.iter().any(|world| root.starts_with(world))),
        None => matches!(name::file_name(path), "level.dat" | "level.dat_old").then(|| name::folder(path).to_owned()),
    };
    let mut roots = paths.iter().filter(|path| !is_litter(path)).filter_map(root_of).collect::<BTreeSet<_>>();
    let all: BTreeSet<_> = roots.iter().chain(known).cloned().collect();
    let is_in_another = |root: &String| {
        all.iter().any(|other| {
            other != root
                && root
                    .strip_prefix(other)
                    .is_some_and(|inner| inner.starts_with("DIM") || inner.starts_with("dimensions/"))
        })
    };
    roots.retain(|root| {
        !known.contains(root) && !is_in_another(root) && bukkit_main_world(root).is_none_or(|main| !all.contains(&main))
    });
    if roots.is_empty() && known.is_empty() && paths.len() <= MAX_NAMELESS {
        // What an undelete tool leaves: regions whose names no longer tell where they lie.
        let nameless = paths
            .iter()
            .find(|path| !is_litter(path) && has_region_extension(path) && name::coordinates(path).is_empty());
        roots.extend(nameless.map(|path| name::folder(path).to_owned()));
    }
    roots
}

/// Gives each path to the innermost world whose folder holds it.
pub(super) fn share_out(paths: &[String], worlds: &mut [ListedWorld]) {
    let has_playerdata = paths.iter().any(|path| path.contains("playerdata/"));
    for (position, path) in paths.iter().enumerate().filter(|(_, path)| !is_litter(path)) {
        let holders = worlds.iter_mut().filter(|world| path.starts_with(&world.folder));
        let Some(world) = holders.max_by_key(|world| world.folder.len()) else { continue };
        let (inner, has_regions) = (&path[world.folder.len()..], world.regions().next().is_some());
        let is_nameless =
            !has_regions && world.level.is_none() && name::folder(inner).is_empty() && paths.len() <= MAX_NAMELESS;
        let other_files = &mut world.other_files;
        let old = inner.strip_suffix("_old").and_then(|inner| role_of(inner, has_playerdata));
        let role = role_of(inner, has_playerdata);
        other_files.is_root |=
            inner == "session.lock" || old == Some(Role::Level) || matches!(role, Some(Role::Level | Role::Player));
        match (role, unread_terrain(path)) {
            (Some(role), _) => other_files.documents.push((role, position)),
            _ if old.is_some() => other_files.old_copies.push(position),
            // A converted world keeps its old chunks, which the game never reads again.
            (_, Some((Unread::Alpha, _))) if has_regions => {}
            (_, Some((kind, folder))) => _ = other_files.unread.insert((kind, folder.into())),
            _ if is_nameless && inner != "session.lock" => other_files.strays.push(position),
            _ if has_region_extension(path)
                && name::layer_of_folder(path).is_some()
                && placement::of(path).is_none() =>
            {
                other_files.strays.push(position)
            }
            _ => {}
        }
    }
}
