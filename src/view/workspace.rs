//! The working copy as the page shows it: its files, changes, verdicts, backups and selection.

use super::check_up::CheckUpView;
use super::{Typed, Uint8Array};
use crate::change::history::History;
use crate::change::workspace::Workspace;
use crate::model::Refusal;
use crate::model::area::RegionKey;
use crate::text;
use crate::text::world::Scan;
use crate::world::backup::pairing::Pairing;
use crate::world::backup::{Backup, BackupId, BackupKind, counterparts};
use crate::world::check::verdict::{Condition, Totals, WorldStatus};
use crate::world::layout::catalog::Catalog;
use crate::world::layout::files::{Bundle, DimensionRef, StoredFile};
use crate::world::selection::{Chosen, ChunkSelection};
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
    /// Every file. The catalog refers to them by index.
    files: &'a [StoredFile],
    catalog: &'a Catalog,
    changes: Vec<ChangeView>,
    /// The changes before this one are in force.
    cursor: usize,
    /// A console save is damaged, so its download differs from it without any change.
    #[serde(rename = "hasDamagedSave")]
    has_damaged_save: bool,
}

pub(crate) fn snapshot(History { workspace, summaries }: &History) -> Snapshot<'_> {
    let changes = summaries
        .iter()
        .map(|summary| ChangeView { label: text::summary::label(summary), lossless: summary.is_lossless() });
    let files = workspace.files();
    Snapshot {
        files: &files.files,
        catalog: &files.catalog,
        changes: changes.collect(),
        cursor: workspace.cursor(),
        has_damaged_save: files.unpacked.iter().any(|save| files.is_damaged_save(save)),
    }
}

#[derive(Serialize, Tsify)]
pub(crate) struct SpawnView {
    dimension: String,
    block: [i32; 2],
}

#[derive(Serialize, Tsify)]
pub(crate) struct WorldStatusView {
    condition: Condition,
    verdict: String,
    totals: Totals,
    #[serde(rename = "checkUp")]
    check_up: CheckUpView,
    /// `name`, `version` and `spawn` come from `level.dat`.
    name: Option<String>,
    version: Option<String>,
    spawn: Option<SpawnView>,
}

/// The status of each world, in the catalog's order.
pub(crate) fn statuses(workspace: &Workspace, scan: Scan) -> Vec<WorldStatusView> {
    let files = workspace.files();
    let view = |world| {
        let status = WorldStatus::of(&workspace.context(world));
        let level = workspace.context(world).level().cloned().unwrap_or_default();
        WorldStatusView {
            condition: status.condition(),
            verdict: text::world::verdict(&status, scan),
            check_up: CheckUpView::of(&workspace.context(world), &status),
            totals: status.totals,
            name: level.name,
            version: level.version_name,
            spawn: level.spawn.map(|spawn| SpawnView {
                dimension: spawn.dimension.to_string(),
                block: [spawn.position[0], spawn.position[2]],
            }),
        }
    };
    files.catalog.worlds.iter().map(view).collect()
}

#[derive(Serialize, Tsify)]
pub(crate) struct BackupView {
    id: BackupId,
    /// The backup's label, with its date.
    label: String,
    /// The name under which the backup was added. Absent for one that was found in the world.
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

pub(crate) fn pairs(workspace: &Workspace, world: &str, backup: BackupId) -> Result<Vec<PairView>, Refusal> {
    let files = workspace.files();
    let pairing = Pairing::new(files, workspace.backup(backup)?);
    pairing.require_same_world(&workspace.knowledge, world)?;
    let is_partial = pairing.backup.kind != BackupKind::Folder;
    let own = files.world(world)?.dimensions.iter().map(|dimension| dimension.id.clone());
    let mut pairs = Vec::new();
    for dimension in own.chain(pairing.dimensions(world)).collect::<BTreeSet<_>>() {
        let dimension_ref = DimensionRef::of(world, &dimension);
        for region in counterparts::of(files, &pairing, &dimension_ref)? {
            pairs.extend((!is_partial || !region.theirs.is_empty()).then(|| PairView {
                dimension: dimension_ref.dimension.to_string(),
                name: dimension_ref.dimension.short(),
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
    /// By column, `x + span * z`.
    marks: Uint8Array,
}

#[derive(Default, Serialize, Tsify)]
pub(crate) struct SelectionView {
    regions: Vec<MarkedRegion>,
    /// `selected`, `trimmed` and `existing` count only chunks that exist.
    selected: usize,
    trimmed: usize,
    existing: usize,
}

pub(crate) fn selection(
    workspace: &Workspace,
    dimension_ref: &DimensionRef,
    selection: &ChunkSelection,
) -> SelectionView {
    let files = workspace.files();
    // A region that the world has lost can be selected, to bring it back.
    let backed_up = workspace.backups().iter().flat_map(|backup| Pairing::new(files, backup).regions(dimension_ref));
    let backed_up: Vec<RegionKey> = backed_up.collect();
    let (mut view, span) = (SelectionView::default(), files.span(dimension_ref));
    for ([x, z], chosen) in selection.evaluate(files, &workspace.knowledge, dimension_ref, &backed_up) {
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
            view.regions.push(MarkedRegion {
                x,
                z,
                marks: Typed((0..span * span).map(|column| mark(column % span + 32 * (column / span)) as u8).collect()),
            });
        }
    }
    view
}
