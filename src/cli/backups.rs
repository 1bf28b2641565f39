//! The files of a backup, for each region that is being repaired.

use super::Failure;
use super::inputs::{Inputs, Key, Unopened};
use crate::Region;
use crate::model::name;
use crate::world::pairing;
use std::collections::HashMap;

pub(super) struct Backup<'a> {
    /// By the path of the file that they stand for.
    files: HashMap<&'a str, Vec<&'a Unopened>>,
    /// The user named both files, so a mismatch is theirs to hear of.
    is_chosen: bool,
}

impl<'a> Backup<'a> {
    pub(super) fn pair(inputs: &'a Inputs, backup: &'a Inputs) -> Result<Self, Failure> {
        if let Some(unlisted) = backup.files.iter().find(|file| file.item.is_unlisted()) {
            unlisted.item.read().map_err(unreadable)?;
        }
        let is_chosen = inputs.files.len() == 1 && backup.is_file;
        let pairs = match is_chosen {
            true => vec![vec![0]],
            false => pairing::pair(&inputs.full_paths(), &backup.full_paths()).map_err(|error| error.to_string())?,
        };
        let counterparts = |(file, positions): (&'a Unopened, Vec<usize>)| {
            let by_place = positions.into_iter().map(|position| &backup.files[position]);
            let by_name = backup.files.iter().filter(|other| matches!(file.key, Key::Name(_)) && other.key == file.key);
            (file.item.path.as_str(), by_place.chain(by_name.filter(|_| !is_chosen)).collect())
        };
        Ok(Self { files: inputs.files.iter().zip(pairs).map(counterparts).collect(), is_chosen })
    }

    /// The backup's files that may hold chunks of this region.
    pub(super) fn open_for(&self, file: &Unopened, region: &Region) -> Result<Vec<Region>, Failure> {
        let files = self.files.get(file.item.path.as_str()).into_iter().flatten();
        let mut opened = files.map(|other| other.open().map_err(unreadable)).collect::<Result<Vec<_>, _>>()?;
        // Outside the game's folders, only the content tells a file's layer.
        opened.retain(|other| {
            let is_same_layer = other.layout.layer.zip(region.layout.layer).is_none_or(|(theirs, ours)| theirs == ours);
            self.is_chosen
                || is_same_layer
                || (other.chunk_count() == 0 && name::layer_of_folder(&other.input.path).is_none())
        });
        Ok(opened)
    }
}

fn unreadable(failure: Failure) -> Failure {
    format!("the backup cannot be read, so nothing is written for what needs it. {failure}")
}
