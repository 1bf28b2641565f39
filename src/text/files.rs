//! English for what a folder or an archive holds that does not reach a result.

use crate::model::omission::Omission;
use crate::model::raw_name::legible;

/// Without its path.
pub(crate) fn omission(omission: &Omission) -> String {
    legible(&match omission {
        Omission::Cut => "The archive is cut short. Only the files before the cut are here, so look for a complete copy.".into(),
        Omission::MayBeHidden => {
            "When several folders are dropped on this page, the browser hides files with some names, such as aux.dat. Drop one folder, or choose it, to be sure of every file.".into()
        }
        Omission::DeadLink { target, .. } => format!("It is a link to {target}, which leads nowhere here, or in a circle. What it stood for is left out."),
        Omission::Special { .. } => "It is a pipe, a socket or a device, and is left out.".into(),
        Omission::Superseded { .. } => "The archive has this name more than once. The last is used, and any before it is left out.".into(),
        Omission::Renamed { from, .. } => format!("It is called {from} in the archive, which no folder can hold, so it has this name."),
    })
}

pub(crate) fn omission_with_path(left_out: &Omission) -> String {
    left_out.path().map_or(omission(left_out), |path| format!("{}: {}", legible(path), omission(left_out)))
}
