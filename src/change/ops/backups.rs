//! Checks that a backup belongs to the file that it is used for.

use crate::analysis::verdict;
use crate::change::notices::Warning;
use crate::formats::Region;
use crate::model::area::Mask;
use crate::model::refusal::BackupFault;
use crate::model::{Refusal, name};
use crate::world::facts::land::{LandComparison, LandMatch};

fn name_of(backup: &Region) -> &str {
    name::file_name(&backup.input.path)
}

pub(crate) fn require_same_region(region: &Region, backup: &Region) -> Result<(), Refusal> {
    match region.home.zip(backup.home) {
        Some((ours, theirs)) if ours != theirs => {
            let axes = |[x, y, z]: [i32; 3]| if region.layout.geometry.is_flat() { vec![x, z] } else { vec![x, y, z] };
            Err(BackupFault::OtherRegion { theirs: axes(theirs), ours: axes(ours) }.of(name_of(backup)))
        }
        _ => require_same_layer(region, backup),
    }
}

pub(crate) fn require_same_layer(region: &Region, backup: &Region) -> Result<(), Refusal> {
    match region.layout.layer.zip(backup.layout.layer) {
        Some((ours, theirs))
            if ours != theirs && verdict::chunk_count(region) > 0 && verdict::chunk_count(backup) > 0 =>
        {
            Err(BackupFault::OtherLayer { theirs, ours }.of(name_of(backup)))
        }
        _ => Ok(()),
    }
}

pub(crate) fn require_same_kind(region: &Region, backup: &Region) -> Result<(), Refusal> {
    let [ours, theirs] = [region, backup].map(|file| file.reader.title(file));
    region.takes_records_of(backup).then_some(()).ok_or(BackupFault::OtherKind { theirs, ours }.of(name_of(backup)))
}

/// Refuses a backup that is of another kind, is of another region, or is destroyed and so would pass for an empty one.
pub(super) fn require_usable(region: &Region, backup: &Region) -> Result<(), Refusal> {
    let name = name_of(backup);
    require_same_kind(region, backup)?;
    if !backup.is_healthy() && !backup.all_records().any(|(_, record)| record.best().state.loads()) {
        return Err(BackupFault::Destroyed { verdict: verdict::sentence(backup) }.of(name));
    }
    require_same_region(region, backup)
}

/// Warns of a backup that is of other land, from a newer game, or damaged. File names cannot show a mix-up.
pub(super) fn doubts(region: &Region, backup: &Region) -> Vec<Warning> {
    let name = || name_of(backup).to_owned();
    let newest =
        |region: &Region| region.all_records().filter_map(|(_, record)| record.content.as_ref()?.data_version).max();
    let newer = newest(backup).zip(newest(region)).filter(|(theirs, ours)| theirs > ours);
    let doubts = [
        matches!(LandComparison::of(region, backup, &Mask::ALL).verdict(), LandMatch::Other { .. })
            .then(|| Warning::BackupOfOtherLand { name: name() }),
        newer.map(|(theirs, ours)| Warning::BackupFromNewerGame { name: name(), theirs, ours }),
        (!backup.is_healthy()).then(|| Warning::BackupIsDamaged { name: name() }),
    ];
    doubts.into_iter().flatten().collect()
}
