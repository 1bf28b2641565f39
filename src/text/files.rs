//! English for what a folder or an archive holds that does not reach a result.

use crate::model::omission::{Omission, SaveDamage};
use crate::model::raw_name::legible;

/// Without its path.
pub(crate) fn omission(omission: &Omission) -> String {
    legible(&match omission {
        Omission::Cut => "The archive is cut short. Only the files before the cut are here, so look for a complete copy.".into(),
        Omission::MayBeHidden => {
            "When several folders are dropped on this page, the browser hides files with some names, such as aux.dat. Drop one folder, or choose it, to be sure of every file.".into()
        }
        Omission::DeadLink { target, .. } => format!("It is a link to {target}, which leads nowhere here, or in a circle. What it stood for is left out."),
        Omission::DamagedSave { damage: SaveDamage::Cut, .. } => "This console save is cut short or broken, and has lost its list of files. Those before the break were salvaged, and named by what they hold. Any whose name that does not tell, such as players and maps, lie under salvaged/, where the game ignores them. Look for a complete copy. A repair adds no file from a backup: check its result beside the backup to bring back the land after the cut.".into(),
Omission::DamagedSave { damage: SaveDamage::Checksum, .. } => "This console save fails its checksum, so any file in it may have wrong values. A result gets a new checksum all the same. Look for another copy.".into(),
Omission::Special { .. } => "It is a pipe, a socket or a device, and is left out.".into(),
        Omission::Superseded { .. } => "The archive has this name more than once. The last is used, and any before it is left out.".into(),
        Omission::Renamed { from, .. } => format!("It is called {from} in the archive, which no folder can hold, so it has this name."),
    })
}

pub(crate) fn omission_with_path(left_out: &Omission) -> String {
    left_out.path().map_or(omission(left_out), |path| format!("{}: {}", legible(path), omission(left_out)))
}
