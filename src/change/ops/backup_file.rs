//! The files of backups that a job may read.

use super::backups;
use crate::analysis::verdict;
use crate::formats::Region;
use crate::model::refusal::BackupFault;
use crate::model::{Refusal, name};
use crate::world::backup::BackupKind;
use crate::world::backup::pairing::Pairing;
use crate::world::layout::catalog::Listed;
use crate::world::layout::files::{Bundle, Store};
use serde::{Deserialize, Serialize};

/// Where a backup file came from, which decides what happens if it is unusable.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Origin {
    /// The user chose it for this very file. If it is unusable, the job is refused.
    Chosen,
    /// Part of a backup that the user gave. Skipped only if it holds another layer.
    Paired,
    /// One of Paper's backups, found in the world. Skipped if it is unusable.
    Found,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct BackupFile {
    pub bundle: Bundle,
    pub origin: Origin,
}

impl BackupFile {
    /// The files that match `listed`, from every backup.
    pub(super) fn all_for(pairings: &[Pairing], listed: &Listed) -> Result<Vec<Self>, Refusal> {
        let mut backup_files = Vec::new();
        for pairing in pairings {
            let origin = match pairing.backup.kind {
                BackupKind::Paper => Origin::Found,
                _ if pairing.is_chosen => Origin::Chosen,
                _ => Origin::Paired,
            };
            backup_files
                .extend(pairing.files_for(listed)?.into_iter().map(|bundle| Self { bundle: bundle.clone(), origin }));
        }
        Ok(backup_files)
    }

    pub(super) fn open(&self, store: &dyn Store) -> Result<Region, Refusal> {
        self.bundle
            .open(store)
            .map_err(|error| BackupFault::Unreadable { reason: error.to_string() }.of(&self.bundle.file.path))
    }

    /// Opens the file as a backup of `region`. `None` if it is skipped.
    pub(super) fn open_for_repair(&self, store: &dyn Store, region: &Region) -> Result<Option<Region>, Refusal> {
        match self.open_if_usable(store, region) {
            Err(_) if self.origin == Origin::Found => Ok(None),
            outcome => outcome,
        }
    }

    fn open_if_usable(&self, store: &dyn Store, region: &Region) -> Result<Option<Region>, Refusal> {
        let backup = self.open(store)?;
        if self.origin != Origin::Chosen && is_of_another_layer(region, &backup) {
            return Ok(None);
        }
        backups::require_usable(region, &backup)?;
        Ok(Some(backup))
    }
}

/// Outside the game's folders, only the content tells a file's layer.
fn is_of_another_layer(region: &Region, backup: &Region) -> bool {
    let differs = backup.layout.layer.zip(region.layout.layer).is_some_and(|(theirs, ours)| theirs != ours);
    differs && (verdict::chunk_count(backup) > 0 || name::layer_of_folder(&backup.input.path).is_some())
}
