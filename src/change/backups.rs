//! Whether a backup is of the file that it is to serve.

use super::notices::Warning;
use crate::Error;
use crate::analysis::verdict;
use crate::chunk::terrain::heights;
use crate::formats::Region;
use crate::model::{Content, Layer, Record, name};
use crate::world::area::Mask;

/// Enough chunks that a large build does not decide it.
const SAMPLED: usize = 16;

fn name_of(backup: &Region) -> &str {
    name::file_name(&backup.input.path)
}

pub(crate) fn require_same_region(region: &Region, backup: &Region) -> Result<(), Error> {
    match region.home.zip(backup.home) {
        Some(([x, _, z], [other_x, _, other_z])) if (x, z) != (other_x, other_z) => Err(Error::Refused(format!(
            "The backup {} is of region ({other_x}, {other_z}), not ({x}, {z}).",
            name_of(backup)
        ))),
        _ => require_same_layer(region, backup),
    }
}

pub(crate) fn require_same_layer(region: &Region, backup: &Region) -> Result<(), Error> {
    match region.layout.layer.zip(backup.layout.layer) {
        Some((ours, theirs))
            if ours != theirs && verdict::chunk_count(region) > 0 && verdict::chunk_count(backup) > 0 =>
        {
            Err(Error::Refused(format!(
                "The backup {} holds {theirs} data, and this file holds {ours} data.",
                name_of(backup)
            )))
        }
        _ => Ok(()),
    }
}

/// A backup that gives nothing because it is destroyed must not pass for one from before the chunks existed.
pub(super) fn require_usable(region: &Region, backup: &Region) -> Result<(), Error> {
    let name = name_of(backup);
    if backup.require_java().is_err() {
        let title = backup.reader.title(backup);
        return Err(Error::Refused(format!("The backup {name} is no Java Edition region. It is {title}.")));
    }
    if !backup.is_healthy() && !backup.all_records().any(|(_, record)| record.best().state.loads()) {
        let verdict = verdict::sentence(backup);
        return Err(Error::Refused(format!(
            "The backup {name} cannot be read. {verdict} Use another backup, or repair without one."
        )));
    }
    require_same_region(region, backup)
}

/// Every world and dimension has files of the same names, so only content shows a mix-up.
pub(super) fn doubts(region: &Region, backup: &Region) -> Vec<Warning> {
    let name = || name_of(backup).to_owned();
    let newest =
        |region: &Region| region.all_records().filter_map(|(_, record)| record.content.as_ref()?.data_version).max();
    let newer = newest(backup).zip(newest(region)).filter(|(theirs, ours)| theirs > ours);
    let doubts = [
        matches!(compare_land(region, backup, &Mask::ALL), Land::Other { .. })
            .then(|| Warning::BackupOfOtherLand { name: name() }),
        newer.map(|(theirs, ours)| Warning::BackupFromNewerGame { name: name(), theirs, ours }),
        (!backup.is_healthy()).then(|| Warning::BackupIsDamaged { name: name() }),
    ];
    doubts.into_iter().flatten().collect()
}

/// What the ground that two files both hold in an area says of them.
#[derive(PartialEq)]
pub(super) enum Land {
    NoneInCommon,
    Same,
    /// Most of it lies at another height.
    Other {
        /// It is too much land to have been dug up or built over.
        is_wide: bool,
    },
}

pub(super) fn compare_land(region: &Region, backup: &Region, area: &Mask) -> Land {
    let is_finished = |record: &&Record| {
        record.layer == Layer::BLOCK && !record.damaged && record.content.as_ref().is_some_and(Content::is_finished)
    };
    let pairs: Vec<_> = (region.all_records().map(|(_, record)| record).filter(is_finished))
        .filter(|ours| ours.index.is_some_and(|index| area.contains(index)))
        .filter_map(|ours| Some((ours, backup.live(ours.slot()?).filter(is_finished)?)))
        .collect();
    let (mut same, mut different) = (0, 0);
    for &(ours, theirs) in pairs.iter().step_by(pairs.len().div_ceil(SAMPLED).max(1)) {
        let of = |region: &Region, record| region.tree(record).map_or(Vec::new(), |tree| heights(&tree));
        for (ours, theirs) in of(region, ours).into_iter().zip(of(backup, theirs)) {
            same += usize::from(ours.is_some() && ours == theirs);
            different += usize::from(ours != theirs);
        }
    }
    match (same, different) {
        (0, 0) => Land::NoneInCommon,
        _ if different > 2 * same => Land::Other { is_wide: pairs.len() >= SAMPLED },
        _ => Land::Same,
    }
}
