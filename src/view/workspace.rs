//! The working copy as the page shows it: its files, changes, verdicts, backups and selection.

use super::check_up::CheckUpView;
use super::{Typed, Uint8Array};
use crate::Error;
use crate::change::workspace::Workspace;
use crate::text;
use crate::text::world::Scan;
use crate::world::area::SLOTS;
use crate::world::backup::{Backup, BackupId, BackupKind};
use crate::world::catalog::Catalog;
use crate::world::counterparts;
use crate::world::files::{Bundle, Realm, RegionKey, StoredFile};
use crate::world::pairing::Pairing;
use crate::world::selection::{Chosen, ChunkSelection};
use crate::world::verdict::{Condition, Standing, Totals};
use serde::Serialize;
use std::collections::BTreeSet;
use tsify::Tsify;

#[derive(Serialize, Tsify)]
pub(crate) struct ChangeView {
    label: String,
    lossless: bool,
}

#[derive(Serialize, Tsify)]
pub(crate) struct Snapshot<'a> {
    /// The catalog counts positions in this list.
    files: &'a [StoredFile],
    catalog: &'a Catalog,
    changes: Vec<ChangeView>,
    /// The changes before this one are in force.
    cursor: usize,
}

pub(crate) fn snapshot(workspace: &Workspace) -> Snapshot<'_> {
    let accounts = workspace.history().iter().map(|commit| &commit.account);
    let changes =
        accounts.map(|account| ChangeView { label: text::account::label(account), lossless: account.is_lossless() });
    let files = workspace.files();
    Snapshot { files: &files.files, catalog: &files.catalog, changes: changes.collect(), cursor: workspace.cursor() }
}

#[derive(Serialize, Tsify)]
pub(crate) struct SpawnView {
    dimension: String,
    block: [i32; 2],
}

#[derive(Serialize, Tsify)]
pub(crate) struct StandingView {
    condition: Condition,
    verdict: String,
    totals: Totals,
    #[serde(rename = "checkUp")]
    check_up: CheckUpView,
    /// These three are from `level.dat`.
    name: Option<String>,
    version: Option<String>,
    spawn: Option<SpawnView>,
}

/// For each world, in the catalog's order.
pub(crate) fn standings(workspace: &Workspace, scan: Scan) -> Vec<StandingView> {
    let (files, knowledge) = (workspace.files(), &workspace.knowledge);
    let view = |world| {
        let standing = Standing::of(&workspace.patient(world));
        let level = knowledge.level(files, &world.folder).cloned().unwrap_or_default();
        StandingView {
            condition: standing.condition(),
            verdict: text::world::verdict(&standing, scan),
            check_up: CheckUpView::of(&workspace.patient(world), &standing),
            totals: standing.totals,
            name: level.name,
            version: level.version,
            spawn: level.spawn.map(|spawn| SpawnView { dimension: spawn.dimension.to_string(), block: spawn.block }),
        }
    };
    files.catalog.worlds.iter().map(view).collect()
}

#[derive(Serialize, Tsify)]
pub(crate) struct BackupView {
    id: BackupId,
    /// With its date.
    label: String,
    /// What it was added as. Absent for one that was found in the world.
    name: Option<String>,
    files: usize,
}

/// The newest first.
pub(crate) fn backups(workspace: &Workspace) -> Vec<BackupView> {
    let mut backups = Vec::from_iter(workspace.backups());
    backups.sort_by_cached_key(|backup| {
        (backup.kind == BackupKind::Paper, std::cmp::Reverse(backup.date(&workspace.knowledge)))
    });
    let view = |backup: &Backup| BackupView {
        id: backup.id,
        label: text::world::backup_label(backup, &workspace.knowledge),
        name: (backup.kind != BackupKind::Paper).then(|| backup.name.clone()),
        files: backup.regions.len(),
    };
    backups.into_iter().map(view).collect()
}

/// One region in the world and in a backup.
#[derive(Serialize, Tsify)]
pub(crate) struct PairView {
    dimension: String,
    name: String,
    region: [i32; 2],
    ours: Vec<Bundle>,
    theirs: Vec<Bundle>,
}

pub(crate) fn pairs(workspace: &Workspace, world: &str, backup: BackupId) -> Result<Vec<PairView>, Error> {
    let files = workspace.files();
    let pairing = Pairing::new(files, workspace.backup(backup)?);
    pairing.require_same_world(&workspace.knowledge, world)?;
    let is_partial = pairing.backup.kind != BackupKind::Folder;
    let own = files.world(world)?.dimensions.iter().map(|dimension| dimension.id.clone());
    let mut pairs = Vec::new();
    for dimension in own.chain(pairing.dimensions(world)).collect::<BTreeSet<_>>() {
        let realm = Realm { world: world.into(), dimension };
        for region in counterparts::of(files, &pairing, &realm)? {
            pairs.extend((!is_partial || !region.theirs.is_empty()).then(|| PairView {
                dimension: realm.dimension.to_string(),
                name: realm.dimension.short(),
                region: region.key,
                ours: region.ours.iter().map(|placed| files.bundle(placed.listed)).collect(),
                theirs: region.theirs.into_iter().cloned().collect(),
            }));
        }
    }
    Ok(pairs)
}

/// How one chunk of a selection is drawn. The page has a colour for each number.
enum Mark {
    Unselected,
    /// Selected, where the world has no chunk.
    Vacant,
    /// Selected, but spared by trimming.
    Spared,
    Selected,
}

#[derive(Serialize, Tsify)]
pub(crate) struct MarkedRegion {
    x: i32,
    z: i32,
    marks: Uint8Array,
}

#[derive(Default, Serialize, Tsify)]
pub(crate) struct SelectionView {
    regions: Vec<MarkedRegion>,
    /// These count chunks that exist.
    selected: usize,
    trimmed: usize,
    existing: usize,
}

pub(crate) fn selection(workspace: &Workspace, realm: &Realm, selection: &ChunkSelection) -> SelectionView {
    let files = workspace.files();
    // A region that the world has lost can be selected, to bring it back.
    let backed_up = workspace.backups().iter().flat_map(|backup| Pairing::new(files, backup).regions(realm));
    let backed_up: Vec<RegionKey> = backed_up.collect();
    let mut view = SelectionView::default();
    for ([x, z], chosen) in selection.evaluate(files, &workspace.knowledge, realm, &backed_up) {
        let Chosen { selected, existing, .. } = chosen;
        let trimmed = selection.trimmed(&chosen);
        view.selected += (selected & existing).count();
        view.trimmed += (trimmed & existing).count();
        view.existing += existing.count();
        let mark = |index| match (selected.contains(index), existing.contains(index), trimmed.contains(index)) {
            (false, _, _) => Mark::Unselected,
            (true, false, _) => Mark::Vacant,
            (true, true, false) => Mark::Spared,
            (true, true, true) => Mark::Selected,
        };
        if !selected.is_empty() {
            view.regions.push(MarkedRegion { x, z, marks: Typed((0..SLOTS).map(|index| mark(index) as u8).collect()) });
        }
    }
    view
}
