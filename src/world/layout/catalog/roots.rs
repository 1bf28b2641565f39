//! The parts of a world that are no region files, and worlds that have nothing else.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::ListedWorld;
use super::names::{has_region_extension, is_litter, is_region_like, is_set_aside};
use super::roles::{Role, Unread, lone_role_of, role_of, unread_terrain};
use crate::model::name;
use crate::world::layout::placement::{self, Family};
use crate::world::layout::world_folders::WorldFolders;
use crate::world::layout::{bukkit, paths};

/// A folder of recovered files is searched for regions only up to this many.
const MAX_NAMELESS: usize = 10_000;

/// A world's files other than regions, as indexes into the list of paths.
#[derive(Debug, Default)]
pub(crate) struct OtherFiles {
    /// The game's own NBT files.
    pub documents: Vec<(Role, usize)>,
    /// The game's `_old` copies of those.
    pub old_copies: Vec<(Role, usize)>,
    /// The folder is known to be the root of a world, and not just a part of one.
    pub is_root: bool,
    pub unread: BTreeSet<(Unread, String)>,
    /// Files that may be regions or a `level.dat` under a name that the game ignores.
    pub strays: Vec<usize>,
    /// The files that we do not interpret: mods' data, settings and so on. A server's own go to its main world.
    pub opaque: Vec<usize>,
    /// The marks that a run of ours left, because it did not finish.
    pub unfinished: Vec<usize>,
    /// The folders of its dimensions that Paper, from 26.1 on, keeps settings in.
    pub paper_dimensions: BTreeSet<String>,
    /// Bukkit's `uid.dat`.
    pub uid: Option<usize>,
}

/// The folders that are worlds though they may have no region file.
pub(super) fn bare_roots(paths: &[String], known: &BTreeSet<String>, folders: &WorldFolders) -> BTreeSet<String> {
    let root_of = |path: &String| match unread_terrain(path) {
        Some((Unread::Alpha, _)) => None,
        Some((_, folder)) => {
            Some(paths::parent(folder).to_owned()).filter(|root| !known.iter().any(|world| root.starts_with(world)))
        }
        None => matches!(name::file_name(path), paths::LEVEL | "level.dat_old").then(|| name::folder(path).to_owned()),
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
        !known.contains(root)
            && !is_in_another(root)
            && folders.bukkit_main_world(root).is_none_or(|(main, _)| !all.contains(&main))
    });
    if roots.is_empty() && known.is_empty() && paths.len() <= MAX_NAMELESS {
        // What an undelete tool leaves: regions whose names no longer tell where they lie.
        let is_nameless = |path: &str| has_region_extension(path) && name::coordinates(path).is_empty();
        let is_telling = |path: &&String| is_nameless(path) || name::file_name(path) == paths::UNFINISHED;
        roots.extend(
            paths.iter().filter(|path| !is_litter(path)).find(is_telling).map(|path| name::folder(path).to_owned()),
        );
    }
    roots
}

/// Which world each folder's files go to.
struct Owners {
    /// The worlds' own folders, and Bukkit's beside them.
    inside: HashMap<String, usize>,
    /// Each folder above a world, with the main world under it: the first that has players.
    around: HashMap<String, usize>,
}

impl Owners {
    fn of(worlds: &[ListedWorld], folders: &WorldFolders) -> Self {
        let (mut inside, mut around) = (HashMap::new(), HashMap::new());
        let mut ranked = Vec::from_iter(worlds.iter().enumerate());
        ranked.sort_by_key(|(_, world)| (world.players.is_empty(), world.folder.len()));
        for (position, world) in ranked {
            inside.insert(world.folder.clone(), position);
            for beside in
                bukkit::worlds_beside(&world.folder).filter(|beside| folders.bukkit_main_world(beside).is_some())
            {
                inside.entry(beside).or_insert(position);
            }
            for above in paths::ancestors(&world.folder) {
                around.entry(above.into()).or_insert(position);
            }
        }
        Self { inside, around }
    }
}

/// Gives each path to the innermost world whose folder holds it, or else to the main world of its server.
pub(super) fn share_out(paths: &[String], worlds: &mut [ListedWorld], folders: &WorldFolders) {
    let has_playerdata = paths.iter().any(|path| path.contains("playerdata/"));
    let regions = worlds.iter().flat_map(ListedWorld::regions);
    let placed: HashSet<usize> = regions.flat_map(|listed| listed.sides.iter().copied().chain([listed.file])).collect();
    let owners = Owners::of(worlds, folders);
    for (position, path) in
        paths.iter().enumerate().filter(|(position, path)| !is_litter(path) && !placed.contains(position))
    {
        let inside = paths::ancestors(path).find_map(|folder| Some((folder, *owners.inside.get(folder)?)));
        let around = || paths::ancestors(path).find_map(|folder| owners.around.get(folder).copied());
        let Some(owner) = inside.map(|(_, owner)| owner).or_else(around) else { continue };
        let world = &mut worlds[owner];
        let file = WorldFile { position, path, has_playerdata, is_among_few: paths.len() <= MAX_NAMELESS };
        match inside {
            _ if name::file_name(path) == paths::UNFINISHED => world.other_files.unfinished.push(position),
            Some((folder, _)) if file.add_to(world, folder, folders) => {}
            // A running game locks `session.lock`, and what was set aside is damaged by design.
            _ if name::file_name(path) == "session.lock" || is_set_aside(path) => {}
            _ => world.other_files.opaque.push(position),
        }
    }
}

struct WorldFile<'a> {
    position: usize,
    path: &'a str,
    has_playerdata: bool,
    is_among_few: bool,
}

impl WorldFile<'_> {
    /// Notes what the file means to its world, whose own or Bukkit's `folder` holds it. False if we do not read it.
    fn add_to(&self, world: &mut ListedWorld, folder: &str, folders: &WorldFolders) -> bool {
        let Self { position, path, .. } = *self;
        let (inner, has_regions) = (&path[folder.len()..], world.regions().next().is_some());
        let is_nameless = !has_regions && world.level.is_none() && name::folder(inner).is_empty() && self.is_among_few;
        let is_misnamed = self.is_misnamed_region(world, folder, folders);
        let (is_own, other_files) = (folder == world.folder, &mut world.other_files);
        let old = inner.strip_suffix("_old").and_then(|inner| role_of(inner, self.has_playerdata));
        let role = role_of(inner, self.has_playerdata);
        let marks_root =
            inner == "session.lock" || old == Some(Role::Level) || matches!(role, Some(Role::Level | Role::Player));
        other_files.is_root |= is_own && marks_root;
        if let Some(dimension) =
            name::folder(path).strip_suffix("data/paper/").filter(|_| inner.starts_with("dimensions/"))
        {
            other_files.paper_dimensions.insert(dimension.into());
        }
        if is_own && inner == bukkit::UID_FILE {
            other_files.uid = Some(position);
        }
        match (role, old, unread_terrain(path)) {
            (Some(role), _, _) => other_files.documents.push((role, position)),
            (_, Some(role), _) => other_files.old_copies.push((role, position)),
            // A converted world keeps its old chunks, which the game never reads again.
            (_, _, Some((Unread::Alpha, _))) if has_regions => {}
            // Bedrock's database lies in the world's own folder. Any other is a mod's.
            (_, _, Some((Unread::Bedrock, database))) if paths::parent(database) != folder || has_regions => {
                return false;
            }
            (_, _, Some((kind, folder))) => _ = other_files.unread.insert((kind, folder.into())),
            _ if is_misnamed || (is_nameless && inner != "session.lock") => other_files.strays.push(position),
            _ => return false,
        }
        true
    }

    /// Whether it has a region's ending and lies where the game looks for regions, under a name that the game ignores.
    fn is_misnamed_region(&self, world: &ListedWorld, folder: &str, folders: &WorldFolders) -> bool {
        if !has_region_extension(self.path)
            || name::layer_of_folder(self.path).is_none()
            || folders.is_a_mods(self.path)
        {
            return false;
        }
        let home = name::dimension_folder(self.path);
        let is_dimension = placement::split_dimension(home, Family::Anvil).0 == folder
            || world.dimensions.iter().any(|dimension| dimension.folder == home);
        is_dimension && is_region_like(self.path) && placement::of(self.path).is_none()
    }
}

/// The `level.dat`s and players among files that were given by themselves and are in no world.
pub(super) fn lone_documents(paths: &[String], worlds: &[ListedWorld]) -> Option<ListedWorld> {
    let taken: HashSet<_> =
        worlds.iter().flat_map(|world| &world.other_files.documents).map(|&(_, file)| file).collect();
    let lone = paths.iter().enumerate().filter(|(position, _)| !taken.contains(position));
    let documents = Vec::from_iter(lone.filter_map(|(position, path)| Some((lone_role_of(path)?, position))));
    let folder = name::folder(&paths[documents.first()?.1]).into();
    let level = documents.iter().find(|(role, _)| *role == Role::Level).map(|&(_, position)| position);
    let other_files = OtherFiles { documents, ..OtherFiles::default() };
    Some(ListedWorld { folder, level, other_files, ..ListedWorld::default() })
}
