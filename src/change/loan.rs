//! The files of backups that a job may read.

use super::backups;
use super::notices::Refusal;
use crate::Error;
use crate::analysis::verdict;
use crate::formats::Region;
use crate::model::name;
use crate::world::backup::BackupKind;
use crate::world::catalog::Listed;
use crate::world::files::{Bundle, Store};
use crate::world::pairing::Pairing;
use serde::{Deserialize, Serialize};

/// How a file came to serve a job, which decides what happens if it is of no use.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Origin {
    /// The user named it for this very file, so it is used or refused.
    Chosen,
    /// It is part of a backup that the user gave. It is passed over only if it holds another layer.
    Paired,
    /// Nobody asked for it, so it is passed over.
    Found,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Loan {
    pub bundle: Bundle,
    pub origin: Origin,
}

impl Loan {
    /// What every backup has for one file.
    pub(super) fn all_for(pairings: &[Pairing], listed: &Listed) -> Result<Vec<Self>, Error> {
        let mut loans = Vec::new();
        for pairing in pairings {
            let origin = match pairing.backup.kind {
                BackupKind::Paper => Origin::Found,
                _ if pairing.is_chosen => Origin::Chosen,
                _ => Origin::Paired,
            };
            loans.extend(pairing.files_for(listed)?.into_iter().map(|bundle| Self { bundle: bundle.clone(), origin }));
        }
        Ok(loans)
    }

    pub(super) fn open(&self, store: &dyn Store) -> Result<Region, Refusal> {
        let path = self.bundle.file.path.clone();
        self.bundle.open(store).map_err(|error| Refusal::BackupUnreadable { path, reason: error.to_string() })
    }

    /// `None` when it is passed over.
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
        backups::require_usable(region, &backup).map_err(|error| Refusal::BackupUnusable(error.to_string()))?;
        Ok(Some(backup))
    }
}

/// Outside the game's folders, only the content tells a file's layer.
fn is_of_another_layer(region: &Region, backup: &Region) -> bool {
    let differs = backup.layout.layer.zip(region.layout.layer).is_some_and(|(theirs, ours)| theirs != ours);
    differs && (verdict::chunk_count(backup) > 0 || name::layer_of_folder(&backup.input.path).is_some())
}
