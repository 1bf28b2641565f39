//! Which files of a backup stand for each file of a world. Both are given as paths, as complete as they are known.

use super::placement::{self, Family, Placement};
use crate::Error;
use crate::model::{Layer, name};
use crate::sorting::Distinct;
use std::collections::{BTreeMap, BTreeSet};

struct Filed {
    position: usize,
    place: Placement,
    layer: Option<Layer>,
}

fn filed(paths: &[String]) -> Vec<Filed> {
    let file = |(position, path): (usize, &String)| {
        Some(Filed { position, place: placement::of(path)?, layer: name::layer_of_folder(path) })
    };
    paths.iter().enumerate().filter_map(file).collect()
}

/// For each of `ours`, the positions in `backup` of the files that may hold its chunks.
///
/// # Errors
///
/// When the backup holds several worlds, and their folders do not tell which is meant.
pub(crate) fn pair(ours: &[String], backup: &[String]) -> Result<Vec<Vec<usize>>, Error> {
    let mut pairs = vec![Vec::new(); ours.len()];
    let (ours, theirs) = (filed(ours), filed(backup));
    let [our_worlds, their_worlds] =
        [&ours, &theirs].map(|files| files.iter().map(|file| file.place.main_world()).distinct());
    let mut worlds = BTreeMap::new();
    for world in &our_worlds {
        worlds.insert(world, backup_of(world, &our_worlds, &their_worlds)?);
    }
    let mut by_place: BTreeMap<_, Vec<&Filed>> = BTreeMap::new();
    for file in &theirs {
        by_place.entry((file.place.main_world(), &file.place.dimension, file.place.region)).or_default().push(file);
    }
    for file in &ours {
        let Some(world) = worlds[&file.place.main_world()] else { continue };
        let same_place = by_place.get(&(world.clone(), &file.place.dimension, file.place.region));
        pairs[file.position] = likeliest(file, same_place.map_or(&[], Vec::as_slice));
    }
    Ok(pairs)
}

/// How many folders two paths share at their end.
fn shared_ending(one: &str, other: &str) -> usize {
    let [one, other] = [one, other].map(|path| path.trim_end_matches('/').rsplit('/'));
    one.zip(other).take_while(|(ours, theirs)| ours == theirs).count()
}

/// One world pairs with one backup whatever they are called. Otherwise the world's own folder must have
/// the same name, and the folders above it settle a tie.
fn backup_of<'a>(
    world: &str,
    ours: &BTreeSet<String>,
    theirs: &'a BTreeSet<String>,
) -> Result<Option<&'a String>, Error> {
    if ours.len() == 1 && theirs.len() <= 1 {
        return Ok(theirs.first());
    }
    let best = theirs.iter().map(|other| shared_ending(world, other)).max().unwrap_or(0);
    let alike: Vec<_> = theirs.iter().filter(|other| shared_ending(world, other) == best).collect();
    let has_rival = |backup: &str| ours.iter().any(|other| other != world && shared_ending(other, backup) >= best);
    let has_better_rival = |backup: &str| ours.iter().any(|other| shared_ending(other, backup) > best);
    match alike[..] {
        _ if best == 0 && ours.len() > 1 => Ok(None),
        [backup] if best > 0 && has_better_rival(backup) => Ok(None),
        [backup] if best > 0 && !has_rival(backup) => Ok(Some(backup)),
        _ => {
            let names: Vec<_> = alike.iter().take(4).map(|folder| folder.trim_end_matches('/')).collect();
            Err(Error::Refused(format!(
                "It is not clear which world in the backup belongs to {}: it holds {}. Give one world, and that world's folder as the backup.",
                world.trim_end_matches('/'),
                names.join(", ")
            )))
        }
    }
}

/// Of one region's files in a backup, those that were current: the same format and layout where it has
/// them, since a conversion or an upgrade leaves the old files behind.
fn likeliest(file: &Filed, same_place: &[&Filed]) -> Vec<usize> {
    let fits = |other: &&&Filed| other.layer.zip(file.layer).is_none_or(|(theirs, ours)| theirs == ours);
    let likeness = |other: &Filed| {
        let (ours, theirs) = (&file.place, &other.place);
        let is_same_layout = theirs.folder.strip_prefix(&theirs.world) == ours.folder.strip_prefix(&ours.world);
        (theirs.family == ours.family, theirs.family != Family::McRegion, is_same_layout)
    };
    let best = same_place.iter().filter(fits).map(|other| likeness(other)).max();
    same_place.iter().filter(fits).filter(|other| Some(likeness(other)) == best).map(|other| other.position).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The backup's files for the first of ours.
    fn paired(ours: &str, backup: &str) -> Result<Vec<String>, Error> {
        let [ours, backup] = [ours, backup].map(|paths| Vec::from_iter(paths.split(' ').map(String::from)));
        Ok(pair(&ours, &backup)?[0].iter().map(|&at| backup[at].clone()).collect())
    }

    #[test]
    fn the_worlds_own_folder_chooses_among_several() {
        let both = "b/survival/region/r.0.0.mca b/world/region/r.0.0.mca";
        assert_eq!(paired("survival/world/region/r.0.0.mca", both).unwrap(), ["b/world/region/r.0.0.mca"]);
        let servers = "b/hub/world/region/r.0.0.mca b/survival/world/region/r.0.0.mca";
        assert_eq!(paired("survival/world/region/r.0.0.mca", servers).unwrap(), ["b/survival/world/region/r.0.0.mca"]);
        assert!(paired("other/world/region/r.0.0.mca", servers).is_err());
        assert!(paired("creative/region/r.0.0.mca", both).is_err());
        assert_eq!(paired("s/new/region/r.0.0.mca s/world/region/r.0.0.mca", both).unwrap(), [""; 0]);
    }

    #[test]
    fn bukkits_nether_is_part_of_its_world() {
        let backup = "b/w/region/r.0.0.mca b/w_nether/DIM-1/region/r.0.0.mca";
        assert_eq!(paired("x/DIM-1/region/r.0.0.mca", backup).unwrap(), ["b/w_nether/DIM-1/region/r.0.0.mca"]);
    }

    #[test]
    fn a_leftover_in_another_format_changes_nothing() {
        let ours = "w/sectors/0.0.sf w/region/r.5.5.mca";
        assert_eq!(paired(ours, "b/sectors/0.0.sf").unwrap(), ["b/sectors/0.0.sf"]);
        assert_eq!(paired(ours, "b/region/r.0.0.mca b/sectors/0.0.sf").unwrap(), ["b/sectors/0.0.sf"]);
        let layers = "b/region/r.0.0.mcr b/region/r.0.0.mca b/poi/r.0.0.mca";
        assert_eq!(paired(ours, layers).unwrap(), ["b/region/r.0.0.mca", "b/poi/r.0.0.mca"]);
    }

    #[test]
    fn a_plugin_world_called_nether_is_not_the_nether() {
        let backup =
            "b/dimensions/minecraft/nether/region/r.0.0.mca b/dimensions/minecraft/the_nether/region/r.0.0.mca";
        let [plugin, real] = [0, 1].map(|at| backup.split(' ').nth(at).unwrap());
        assert_eq!(paired("w/DIM-1/region/r.0.0.mca", backup).unwrap(), [real]);
        assert_eq!(paired("w/dimensions/minecraft/nether/region/r.0.0.mca", backup).unwrap(), [plugin]);
    }
}
