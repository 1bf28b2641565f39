//! What leaves the workspace: the complete working copy, or only what differs from the files as given.

use super::Workspace;
use crate::model::name;
use crate::model::omission::Omission;
use crate::world::layout::files::{BlobId, Given, StoredFile};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, HashSet};

#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Portion {
    /// Ready to take the old folder's place.
    Complete,
    /// To be merged into the old folder.
    Changes,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct DownloadList {
    /// No two have one path.
    pub files: Vec<StoredFile>,
    /// What must be taken out of the old folder by hand. Empty for a complete copy.
    pub remove: Vec<String>,
    /// The originals that the download replaces or removes. Anything saved to one since it was read would be lost.
    pub superseded: Vec<BlobId>,
    /// Files of the world may be missing from the working copy, so no download of it is the complete world.
    #[serde(rename = "mayLackFiles")]
    pub may_lack_files: bool,
}

pub(crate) fn download_list(workspace: &Workspace, portion: Portion) -> DownloadList {
    let current = workspace.files();
    let now = || current.files.iter().chain(&current.unpacked);
    let originals: HashSet<BlobId> = workspace.originals().map(|file| file.blob).collect();
    let unchanged: HashSet<BlobId> = now().map(|file| file.blob).filter(|blob| originals.contains(blob)).collect();
    let superseded: Vec<_> = workspace.originals().filter(|file| !unchanged.contains(&file.blob)).collect();
    let files: Vec<_> = match portion {
        // A console save goes back as the one file that it was.
        Portion::Complete => now().filter(|file| !current.is_unpacked(&file.path)).cloned().collect(),
        Portion::Changes => now().filter(|file| !unchanged.contains(&file.blob)).cloned().collect(),
    };
    let files = if current.given == Given::Picked { named_apart(workspace, files) } else { last_of_each_path(files) };
    let paths: HashSet<&str> = now().map(|file| file.path.as_str()).collect();
    let mut remove: Vec<_> = (superseded.iter().map(|file| &file.path))
        .filter(|path| portion == Portion::Changes && !paths.contains(path.as_str()))
        .cloned()
        .collect();
    remove.dedup();
    let may_lack_files = current.may_lack_files() || current.omissions.contains(&Omission::MayBeHidden);
    DownloadList { files, remove, may_lack_files, superseded: superseded.iter().map(|file| file.blob).collect() }
}

/// An archive may hold one path twice, and the later is the one in the world.
fn last_of_each_path(files: Vec<StoredFile>) -> Vec<StoredFile> {
    let mut by_path = BTreeMap::new();
    by_path.extend(files.into_iter().map(|file| (file.path.clone(), file)));
    by_path.into_values().collect()
}

/// Picked files that share a name go into the folders of their layers, or else into numbered ones.
fn named_apart(workspace: &Workspace, mut files: Vec<StoredFile>) -> Vec<StoredFile> {
    let current = workspace.files();
    let layer_folder = |file: &StoredFile| {
        let bundle = current
            .listed()
            .map(|listed| current.bundle(listed))
            .find(|bundle| bundle.files().any(|own| own.id == file.id))?;
        workspace.knowledge.facts(&bundle)?.layer?.folder()
    };
    let distinct: HashSet<_> = files.iter().map(|file| file.path.clone()).collect();
    if distinct.len() == files.len() {
        return files;
    }
    let mut taken = HashSet::new();
    for file in &mut files {
        let folder = layer_folder(file).filter(|_| name::folder(&file.path).is_empty());
        let path = folder.map_or(file.path.clone(), |folder| format!("{folder}/{}", file.path));
        file.path = if taken.insert(path.clone()) { path } else { format!("{}/{path}", file.id.0) };
    }
    files
}
