//! The command that finds blocks, entities, items and players.

use super::Failure;
use super::arguments::{Extent, Sought};
use super::runner::{Outcome, Status, Unread, run_all, worst};
use super::writing::Session;
use crate::limits::{MAX_HITS, MAX_USER_CACHE_BYTES};
use crate::model::Input;
use crate::model::dimension::DimensionId;
use crate::text::finds;
use crate::words::count;
use crate::world::explore::directory::Directory;
use crate::world::explore::find::{Finder, Hit};
use crate::world::explore::people::UserCache;
use crate::world::explore::wanted::{Thing, Wanted};
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::files::Bundle;
use serde_json::json;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

struct Search<'a> {
    session: &'a Session,
    wanted: Wanted,
    extent: &'a Extent,
    dimension: Option<DimensionId>,
    json: bool,
    total: AtomicU64,
    /// How many chunks and players' files were not searched.
    skipped: AtomicU64,
}

fn wanted(Sought { words, block, entity, item, player }: Sought) -> Result<Wanted, Failure> {
    let by_id = |(id, thing): (Option<String>, Thing)| Some(Wanted::id(&id?, thing));
    let by_words = |(text, thing): (Option<String>, Thing)| Some(Wanted::words(&text?, Some(thing)));
    let wanted = [(block, Thing::Block), (entity, Thing::Entity)].into_iter().find_map(by_id);
    let wanted = wanted.or_else(|| [(item, Thing::Item), (player, Thing::Player)].into_iter().find_map(by_words));
    wanted.unwrap_or_else(|| Wanted::words(&words.join(" "), None)).map_err(|error| error.to_string())
}

/// A server keeps it beside the world's folder, and so outside the PATH.
fn user_cache_beside(world: &ListedWorld) -> Option<UserCache> {
    let file = std::fs::File::open(Path::new(&world.folder).parent()?.join("usercache.json")).ok()?;
    let mut bytes = Vec::new();
    file.take(MAX_USER_CACHE_BYTES as u64 + 1).read_to_end(&mut bytes).ok()?;
    Some(UserCache::parse(&bytes))
}

pub(super) fn find(path: &Path, sought: Sought, extent: &Extent, json: bool) -> Result<Status, Failure> {
    let (wanted, session) = (wanted(sought)?, Session::open(path, None)?);
    let dimension = extent.dimension.as_deref().map(DimensionId::typed);
    let search = Search {
        session: &session,
        wanted,
        extent,
        dimension,
        json,
        total: AtomicU64::new(0),
        skipped: AtomicU64::new(0),
    };
    let worlds = &session.workspace.files().catalog.worlds;
    let has = |id: &DimensionId| worlds.iter().flat_map(|world| &world.dimensions).any(|own| own.id == *id);
    if let Some(id) = search.dimension.as_ref().filter(|id| !has(id) && !search.wanted.is_only(Thing::Player)) {
        return Err(format!("{}: it has no region files of {id}.", path.display()));
    }
    let mut status = session.inputs.status();
    for world in worlds {
        status = status.max(search.of_world(world)?);
    }
    if worlds.is_empty() {
        let files = session.workspace.files();
        let regions: Vec<_> = files.regions().into_iter().map(|listed| (None, files.bundle(listed))).collect();
        status = status.max(search.of_regions(&regions, "", &Arc::default()));
    }
    let unlisted = Vec::from_iter(session.inputs.unlisted());
    status = status.max(session.inputs.status_after_reading());
    status = status.max(worst(run_all(&unlisted, Unread::Stop, |folder| folder.open().map(|_| Outcome::default()))));
    if !json {
        let total = count(search.total.into_inner() as usize, "hit");
        let rest =
            if search.skipped.into_inner() > 0 || status != Status::Fine { " in what could be searched" } else { "" };
        Outcome { out: format!("{total}{rest}.\n"), ..Outcome::default() }.deliver()?;
    }
    Ok(status)
}

impl Search<'_> {
    fn finder(&self) -> Finder<'_> {
        Finder::new(&self.wanted, self.extent.area, MAX_HITS)
    }

    fn takes(&self, dimension: &DimensionId) -> bool {
        self.dimension.as_ref().is_none_or(|wanted| wanted == dimension)
    }

    fn of_world(&self, world: &ListedWorld) -> Result<Status, Failure> {
        let (files, store) = (self.session.workspace.files(), self.session.store());
        let (directory, mut outcome) = (Directory::of(files, world), Outcome::default());
        let names = directory.user_cache(&store).or_else(|| user_cache_beside(world)).unwrap_or_default();
        let unread = directory.search(&store, &names, &|| self.finder(), &mut |dimension, file, finder| {
            if self.takes(dimension) {
                self.tell(Some(dimension), &world.folder, &file.path, &finder, &mut outcome);
            }
        });
        outcome
            .errors
            .extend((unread > 0).then(|| format!("{} could not be searched.", count(unread, "damaged player file"))));
        self.skipped.fetch_add(unread as u64, Ordering::Relaxed);
        outcome.deliver()?;
        let dimensions = world.dimensions.iter().filter(|own| !own.is_leftover && self.takes(&own.id));
        let regions = dimensions.flat_map(|own| own.files.iter().map(|listed| (Some(&own.id), files.bundle(listed))));
        let regions: Vec<_> = regions.filter(|_| !self.wanted.is_only(Thing::Player)).collect();
        Ok(self.of_regions(&regions, &world.folder, &Arc::new(directory.registry(&store))))
    }

    fn of_regions(
        &self,
        regions: &[(Option<&DimensionId>, Bundle)],
        world: &str,
        registry: &Arc<crate::model::Registry>,
    ) -> Status {
        let store = self.session.store();
        worst(run_all(regions, Unread::Stop, |(dimension, bundle)| {
            let (mut finder, mut outcome) = (self.finder(), Outcome::default());
            let searched = bundle
                .read(&store)
                .and_then(|input| finder.search_region(Input { registry: registry.clone(), ..input }));
            searched.map_err(|error| self.session.as_given(&format!("{}: {error}", bundle.file.path)))?;
            self.tell(*dimension, world, &bundle.file.path, &finder, &mut outcome);
            Ok(outcome)
        }))
    }

    fn tell(&self, dimension: Option<&DimensionId>, world: &str, path: &str, finder: &Finder, outcome: &mut Outcome) {
        let inner = path.strip_prefix(world).filter(|_| !world.is_empty());
        let (file, given) = (inner.unwrap_or(self.session.inputs.relative(path)), self.session.as_given(path));
        for hit in &finder.hits {
            outcome.line(&if self.json { as_json(hit, dimension, file) } else { in_words(hit, dimension) });
        }
        self.total.fetch_add(finder.total, Ordering::Relaxed);
        self.skipped.fetch_add(finder.skips.total() as u64, Ordering::Relaxed);
        outcome.errors.extend(crate::text::skips(&finder.skips, "chunk").iter().map(|skip| format!("{given}: {skip}")));
        let (listed, total) = (count(finder.hits.len(), "hit"), crate::words::number(finder.total));
        let is_cut = finder.total > finder.hits.len() as u64;
        outcome.errors.extend(
            is_cut.then(|| format!("{given}: only {listed} of its {total} are listed. Narrow the search with --area.")),
        );
    }
}

fn as_json(hit: &Hit, dimension: Option<&DimensionId>, file: &str) -> String {
    let holders: Vec<_> = hit.holders.iter().map(|holder| &holder.id).collect();
    let line = json!({
        "dimension": dimension, "position": hit.position, "id": hit.named.id, "file": file, "kind": hit.thing,
        "name": hit.named.name, "count": hit.count, "holders": holders, "held": Some(finds::holders(hit)).filter(|held| !held.is_empty()),
    });
    line.to_string()
}

fn in_words(hit: &Hit, dimension: Option<&DimensionId>) -> String {
    let ([x, y, z], held) = (hit.position, finds::holders(hit));
    let place = dimension.map_or(String::new(), |dimension| format!("{} ", dimension.short()));
    format!(
        "{place}{x} {y} {z}: {}{}{held}",
        finds::stack(&hit.named, hit.count),
        if held.is_empty() { "" } else { ", " }
    )
}
