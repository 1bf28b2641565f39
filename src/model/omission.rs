//! What a folder or an archive holds that does not reach a result under its own name.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Omission {
    /// The archive breaks off, so any number of files is missing.
    Cut,
    /// The browser listed a folder in a way that passes over some names.
    MayBeHidden,
    /// A link that leads to nothing that was given, or round in a circle.
    DeadLink { path: String, target: String },
    /// A console save that was opened though it is damaged.
    DamagedSave { path: String, damage: SaveDamage },
    /// A pipe, a socket or a device.
    Special { path: String },
    /// An earlier entry of an archive, with the name of a later one.
    Superseded { path: String },
    /// An entry whose own name leads out of the archive, or is also a folder's.
    Renamed { path: String, from: String },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum SaveDamage {
    /// Its list of files is lost, so the files were found and named by what they hold.
    Cut,
    /// Its files are all there, and some may have wrong bytes.
    Checksum,
}

impl Omission {
    /// Whether files of a world may be missing because of it.
    pub(crate) fn hides_files(&self) -> bool {
        matches!(self, Self::Cut | Self::DeadLink { .. } | Self::DamagedSave { .. })
    }

    pub(crate) fn path(&self) -> Option<&str> {
        match self {
            Self::Cut | Self::MayBeHidden => None,
            Self::DeadLink { path, .. }
            | Self::DamagedSave { path, .. }
            | Self::Special { path }
            | Self::Superseded { path }
            | Self::Renamed { path, .. } => Some(path),
        }
    }

    /// The same, with a folder before its path.
    #[cfg(feature = "cli")]
    pub(crate) fn under(mut self, folder: &str) -> Self {
        if let Self::DeadLink { path, .. }
        | Self::DamagedSave { path, .. }
        | Self::Special { path }
        | Self::Superseded { path }
        | Self::Renamed { path, .. } = &mut self
        {
            path.insert_str(0, folder);
        }
        self
    }
}
