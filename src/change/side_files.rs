//! Side files that are given after their world, which have no folder to tell where they belong.

use super::account::{Deed, Heading};
use super::workspace::Workspace;
use crate::Error;
use crate::model::name;
use crate::world::catalog::Listed;
use crate::world::files::{BlobId, FileId, GivenFile};

/// Puts each beside the region that lacks it, as one change, and returns the blobs that this frees.
/// `None` when any of them is no side file that a damaged region of the world could use.
///
/// A name tells neither layer nor dimension, so the region must be the `open` file, or the only one that fits.
pub(crate) fn adopt(
    workspace: &mut Workspace,
    world: &str,
    open: Option<FileId>,
    given: Vec<GivenFile>,
) -> Result<Option<Vec<BlobId>>, Error> {
    let files = workspace.files();
    let is_damaged =
        |listed: &&Listed| workspace.knowledge.facts(&files.bundle(listed)).is_some_and(|facts| facts.is_damaged());
    let damaged: Vec<_> = files.world(world)?.regions().filter(is_damaged).collect();
    let mut placed = Vec::new();
    for GivenFile { path, blob } in given {
        let Some(region) = name::side_file_region(&path).filter(|_| name::folder(&path).is_empty()) else {
            return Ok(None);
        };
        let takers: Vec<_> = damaged.iter().filter(|listed| listed.region == Some(region)).collect();
        let owner = match (takers.iter().find(|listed| Some(files.files[listed.file].id) == open), &takers[..]) {
            (Some(owner), _) | (None, [owner]) => owner,
            (None, []) => return Ok(None),
            (None, _) => {
                let doubt =
                    "Several files of this world could need that side file. Open the right one, and drop it again.";
                return Err(Error::Refused(doubt.into()));
            }
        };
        placed.push(GivenFile { path: format!("{}{}", name::folder(files.path(owner)), name::side_key(&path)), blob });
    }
    let file = placed.first().filter(|_| placed.len() == 1).map(|file| files.short_path(&file.path).to_owned());
    Ok(Some(workspace.commit_files(Heading { deed: Deed::AddSideFiles, file, warnings: Vec::new() }, placed)))
}
