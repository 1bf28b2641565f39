//! Which files of a backup belong to a region that is being repaired.

use super::Failure;
use super::inputs::{Inputs, Key, Unopened};
use crate::Region;

/// The files of a backup that may hold chunks of this region. One that cannot be opened is only reported.
pub(super) fn backups_for(
    file: &Unopened,
    region: &Region,
    backup: &Inputs,
    sole: bool,
    errors: &mut Vec<Failure>,
) -> Vec<Region> {
    let same = |other: &&Unopened| match (&file.key, &other.key) {
        _ if sole && backup.is_file => true,
        // A lone file, or a folder of one world, may be backed up in a folder of several.
        (
            Key::Place { world, dimension, region },
            Key::Place { world: other_world, dimension: other_dimension, region: other_region },
        ) => {
            let named = |world: &str, path: &str| path.split('/').any(|folder| folder == world);
            let same_world = world == other_world
                || (world.is_empty() && named(other_world, &file.item.path))
                || (other_world.is_empty() && named(world, &other.item.path));
            (dimension, region) == (other_dimension, other_region) && same_world
        }
        (ours, theirs) => ours == theirs,
    };
    let opened =
        backup.files.iter().filter(same).filter_map(|other| other.open().map_err(|failure| errors.push(failure)).ok());
    opened
        .filter(|other| {
            (sole && backup.is_file)
                || other.layout.layer.zip(region.layout.layer).is_none_or(|(theirs, ours)| theirs == ours)
        })
        .collect()
}
