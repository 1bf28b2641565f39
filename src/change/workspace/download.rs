//! What leaves the workspace: the complete working copy, or only what differs from the files as given.

use super::Workspace;
use crate::model::name;
use crate::model::omission::Omission;
use crate::world::layout::files::{BlobId, Given, StoredFile};
use crate::world::layout::paths;
use crate::world::layout::placement::Family;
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
    /// The console saves among `files` that must be packed again.
    pub saves: Vec<ChangedSave>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct ChangedSave {
    pub save: StoredFile,
    /// The files in it that are new or differ, and the paths of those that are gone.
    pub changed: Vec<StoredFile>,
    pub removed: Vec<String>,
}

pub(crate) fn download_list(workspace: &Workspace, portion: Portion) -> DownloadList {
    let current = workspace.files();
    let now = || current.files.iter().chain(&current.unpacked);
    let originals: HashSet<BlobId> = workspace.originals().map(|file| file.blob).collect();
    let unchanged: HashSet<BlobId> = now().map(|file| file.blob).filter(|blob| originals.contains(blob)).collect();
    let superseded: Vec<_> = workspace.originals().filter(|file| !unchanged.contains(&file.blob)).collect();
    let paths: HashSet<&str> = now().map(|file| file.path.as_str()).collect();
    let gone = || superseded.iter().map(|file| &file.path).filter(|path| !paths.contains(path.as_str()));
    let changed_save = |save: &StoredFile| {
        let is_inside = |path: &str| current.save_of(path) == Some(save);
        let changed =
            Vec::from_iter(now().filter(|file| is_inside(&file.path) && !unchanged.contains(&file.blob)).cloned());
        let removed = Vec::from_iter(gone().filter(|path| is_inside(path)).cloned());
        (!changed.is_empty() || !removed.is_empty() || current.is_damaged_save(save)).then(|| ChangedSave {
            save: save.clone(),
            changed,
            removed,
        })
    };
    let saves = Vec::from_iter(current.unpacked.iter().filter_map(changed_save));
    let is_wanted = |file: &&StoredFile| {
        portion == Portion::Complete
            || !unchanged.contains(&file.blob)
            || saves.iter().any(|changed| changed.save == **file)
    };
    // A console save goes back as the one file that it was.
    let files = Vec::from_iter(now().filter(|file| !current.is_unpacked(&file.path)).filter(is_wanted).cloned());
    let files = if current.given == Given::Picked { named_apart(workspace, files) } else { last_of_each_path(files) };
    // A file that was picked has no folder, so a result of its name takes its place.
    let is_replaced =
        |path: &str| current.given == Given::Picked && files.iter().any(|file| name::file_name(&file.path) == path);
    let mut remove = Vec::from_iter(
        gone().filter(|path| portion == Portion::Changes && !current.is_unpacked(path) && !is_replaced(path)).cloned(),
    );
    remove.dedup();
    let may_lack_files = current.may_lack_files() || current.omissions.contains(&Omission::MayBeHidden);
    DownloadList { files, remove, may_lack_files, saves, superseded: superseded.iter().map(|file| file.blob).collect() }
}

/// An archive may hold one path twice, and the later is the one in the world.
fn last_of_each_path(files: Vec<StoredFile>) -> Vec<StoredFile> {
    let mut by_path = BTreeMap::new();
    by_path.extend(files.into_iter().map(|file| (file.path.clone(), file)));
    by_path.into_values().collect()
}

/// Picked files that belong in different folders go into those, and any that still share a path into numbered ones.
fn named_apart(workspace: &Workspace, mut files: Vec<StoredFile>) -> Vec<StoredFile> {
    let current = workspace.files();
    let proper_folder = |file: &StoredFile| {
        let bundle = current
            .listed()
            .map(|listed| current.bundle(listed))
            .find(|bundle| bundle.files().any(|own| own.id == file.id))?;
        let facts = workspace.knowledge.facts(&bundle)?;
        match &facts.document {
            Some(document) if document.player.is_some() && !document.is_level => {
                Some(paths::player_folder(document.data_version).into())
            }
            _ => facts
                .is_convertible
                .then(|| Family::of_name(&bundle.file.path).layer_folder(facts.layer.unwrap_or_default())),
        }
    };
    let folder_of = |file: &StoredFile| {
        Some(name::folder(&file.path).to_owned()).filter(|own| !own.is_empty()).or_else(|| proper_folder(file))
    };
    let (folders, distinct) = (
        Vec::from_iter(files.iter().map(folder_of)),
        HashSet::<_>::from_iter(files.iter().map(|file| &file.path)).len(),
    );
    if distinct == files.len() && folders.iter().all(|folder| *folder == folders[0]) {
        return files;
    }
    let mut taken = HashSet::new();
    for (file, folder) in files.iter_mut().zip(folders) {
        let path = folder.unwrap_or_default() + name::file_name(&file.path);
        file.path = if taken.insert(path.clone()) { path } else { format!("{}/{path}", file.id.0) };
    }
    files
}
