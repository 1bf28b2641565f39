//! Checks that a backup belongs to the file that it is used for.

use crate::analysis::verdict;
use crate::change::notices::Warning;
use crate::formats::Region;
use crate::game::terrain::Terrain;
use crate::model::area::Mask;
use crate::model::refusal::BackupFault;
use crate::model::{Content, Layer, Record, Refusal, name};

/// How many chunks are compared: enough that one large build does not decide the result.
const SAMPLED: usize = 16;

fn name_of(backup: &Region) -> &str {
    name::file_name(&backup.input.path)
}

pub(crate) fn require_same_region(region: &Region, backup: &Region) -> Result<(), Refusal> {
    match region.home.zip(backup.home) {
        Some(([x, _, z], [other_x, _, other_z])) if (x, z) != (other_x, other_z) => {
            Err(BackupFault::OtherRegion { theirs: [other_x, other_z], ours: [x, z] }.of(name_of(backup)))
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

/// Refuses a backup that is not Java, is of another region, or is destroyed and so would pass for an empty one.
pub(super) fn require_usable(region: &Region, backup: &Region) -> Result<(), Refusal> {
    let name = name_of(backup);
    if backup.require_java().is_err() {
        return Err(BackupFault::NotJava { title: backup.reader.title(backup) }.of(name));
    }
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
        matches!(compare_land(region, backup, &Mask::ALL), LandMatch::Other { .. })
            .then(|| Warning::BackupOfOtherLand { name: name() }),
        newer.map(|(theirs, ours)| Warning::BackupFromNewerGame { name: name(), theirs, ours }),
        (!backup.is_healthy()).then(|| Warning::BackupIsDamaged { name: name() }),
    ];
    doubts.into_iter().flatten().collect()
}

/// Whether two files hold the same land in an area, judged by the height of the ground.
#[derive(PartialEq)]
pub(super) enum LandMatch {
    NoneInCommon,
    Same,
    /// Most of the ground lies at another height.
    Other {
        /// Too much differs to have been dug up or built over.
        is_wide: bool,
    },
}

pub(super) fn compare_land(region: &Region, backup: &Region, area: &Mask) -> LandMatch {
    let is_finished = |record: &&Record| {
        record.layer == Layer::BLOCK && !record.damaged && record.content.as_ref().is_some_and(Content::is_finished)
    };
    let pairs: Vec<_> = (region.all_records().map(|(_, record)| record).filter(is_finished))
        .filter(|ours| ours.index.is_some_and(|index| area.contains(index)))
        .filter_map(|ours| Some((ours, backup.live(ours.slot()?).filter(is_finished)?)))
        .collect();
    let (mut same, mut different) = (0, 0);
    for &(ours, theirs) in pairs.iter().step_by(pairs.len().div_ceil(SAMPLED).max(1)) {
        let of = |region: &Region, record| {
            region.tree(record).and_then(|tree| Some(Terrain::in_tree(&tree)?.heights())).unwrap_or_default()
        };
        for (ours, theirs) in of(region, ours).into_iter().zip(of(backup, theirs)) {
            same += usize::from(ours.is_some() && ours == theirs);
            different += usize::from(ours != theirs);
        }
    }
    match (same, different) {
        (0, 0) => LandMatch::NoneInCommon,
        _ if different > 2 * same => LandMatch::Other { is_wide: pairs.len() >= SAMPLED },
        _ => LandMatch::Same,
    }
}
