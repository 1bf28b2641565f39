//! The fixes that take chunks, or things in them, out of a world or back from a backup.

use super::offers::{FindingFixes, Fix, Offer};
use crate::change::ops::Operation;
use crate::change::ops::edit::{EditRecord, Revision};
use crate::change::ops::remove::{Picked, RemovalScope};
use crate::change::ops::rollback::Rollback;
use crate::change::ops::trim::Trim;
use crate::game::removal::RemovalTarget;
use crate::model::area::Shape;
use crate::model::dimension::DimensionId;
use crate::model::{Layer, Slot};
use crate::world::backup::pairing::Pairing;
use crate::world::backup::{Backup, BackupKind, counterparts};
use crate::world::check::{CheckFinding, FindingKind, WorldContext};
use crate::world::layout::files::{DimensionRef, FileId};
use crate::world::selection::{ChunkSelection, Stroke};

impl FindingFixes<'_> {
    /// The dimension that holds the file, told by its folder: a world may have two with the same id.
    fn dimension_ref(&self) -> Option<DimensionRef> {
        let folder = Some(self.context.files.place(&self.finding.path)?.folder);
        Some(DimensionRef { folder, ..DimensionRef::of(&self.context.world.folder, self.finding.dimension.as_ref()?) })
    }

    /// The finding's chunks, or the whole of their regions.
    fn selection(&self, takes_regions: bool) -> ChunkSelection {
        let corner = |chunk: [i64; 2]| chunk.map(|axis| (16 * axis) as i32);
        let mut strokes = Vec::new();
        for spot in self.finding.parts().filter_map(|part| part.spot) {
            let first = spot.region.map(|axis| 32 * i64::from(axis));
            if takes_regions {
                strokes.push(Stroke::Add(Shape::Box { from: corner(first), to: corner(first.map(|axis| axis + 31)) }));
            } else {
                strokes.extend(spot.positions().map(|chunk| Stroke::Add(Shape::at(corner(chunk)))));
            }
        }
        ChunkSelection { strokes, includes_landmarks: true, ..ChunkSelection::default() }
    }

    /// Removes from the chunks of each part of the finding what `target_of` names for it.
    pub(super) fn remove(&self, offer: Offer, target_of: impl Fn(&FindingKind) -> RemovalTarget) -> Option<Fix> {
        let pick_in =
            |part: &CheckFinding| Some(pick(part, part.file?, [Layer::BLOCK, Layer::ENTITY], &target_of(&part.kind)));
        let picked = self.finding.parts().map(pick_in).collect::<Option<Vec<_>>>()?.concat();
        Some(Self::fix(offer, RemovalScope::Picked(picked).into()))
    }

    pub(super) fn delete_other_layers(&self) -> Option<Fix> {
        let (files, mut picked) = (self.context.files, Vec::new());
        for part in self.finding.parts() {
            let mut layers = files.layers_with(files.find(part.file?).ok()?)?;
            layers.retain(|listed| listed.layer != Some(Layer::BLOCK.0));
            for listed in layers {
                picked.extend(pick(
                    part,
                    files.files[listed.file].id,
                    [Layer::ENTITY, Layer::POI],
                    &RemovalTarget::Record,
                ));
            }
        }
        picked.sort_by_key(|picked| (picked.file, picked.key));
        picked.dedup_by_key(|picked| (picked.file, picked.key));
        Some(Self::fix(Offer::RemoveThem, RemovalScope::Picked(picked).into()))
    }

    pub(super) fn merge_annex(&self) -> Option<Fix> {
        let slot = Slot { layer: Layer::BLOCK, index: self.finding.spot?.chunks.indexes().next()? };
        let edit = EditRecord { file: self.finding.file?, key: slot.key(), revision: Revision::Patch(Vec::new()) };
        Some(Self::fix(Offer::MergeAnnex, Operation::Edit(edit)))
    }

    fn newest_backup(&self) -> Option<&Backup> {
        let added =
            self.context.backups.iter().filter(|backup| backup.kind != BackupKind::Paper && !backup.regions.is_empty());
        added.max_by_key(|backup| backup.date(self.context.knowledge))
    }

    pub(super) fn roll_back(&self) -> Option<Fix> {
        let selection = self.selection(matches!(self.finding.kind, FindingKind::TerrainGone));
        Some(Self::fix(Offer::RollBack, Rollback::of(self.dimension_ref()?, selection, self.newest_backup()?.id)))
    }

    /// Takes from a backup every dimension that has no land.
    pub(super) fn restore_land(&self) -> Option<Fix> {
        let (WorldContext { files, world, .. }, backup) = (*self.context, self.newest_backup()?);
        let pairing = Pairing::new(files, backup);
        let has_a_place = |id: &DimensionId| {
            world.dimensions.iter().any(|own| own.id == *id)
                || counterparts::can_bring_back(files, &pairing, &DimensionRef::of(&world.folder, id))
        };
        let mut others = Vec::from_iter(pairing.dimensions(&world.folder));
        others.retain(|id| *id != DimensionId::Overworld && !self.context.has_land(id) && has_a_place(id));
        Some(Self::fix(Offer::RestoreLand, Rollback::whole(&world.folder, others, backup.id)))
    }

    pub(super) fn delete(&self) -> Option<Fix> {
        Some(Self::fix(Offer::Delete, Trim::of(self.dimension_ref()?, self.selection(false))))
    }
}

/// A finding's chunks in these layers of a file.
fn pick(finding: &CheckFinding, file: FileId, layers: [Layer; 2], target: &RemovalTarget) -> Vec<Picked> {
    // A duplicate is removed even if it is protected, because its other copy stays.
    let spares_protected = !matches!(target, RemovalTarget::Uuids(_));
    let indexes = finding.spot.into_iter().flat_map(|spot| spot.chunks.indexes());
    let slots = indexes.flat_map(|index| layers.map(|layer| Slot { layer, index }));
    slots.map(|slot| Picked { file, key: slot.key(), target: target.clone(), spares_protected }).collect()
}
