//! Gathers checked files into one result, and settles what becomes of every side file of the input.

use super::draft::{Draft, Fill};
use super::{JobFiles, Proposal, erase};
use crate::change::audit::Meant;
use crate::change::audit::state::side_file_slot;
use crate::formats::{Region, vxr};
use crate::model::{Slot, name};

/// One file of a result.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutputFile {
    /// Relative to whatever the input's path was relative to.
    pub path: String,
    /// The whole content.
    pub bytes: Vec<u8>,
    /// False when the input already has this file, byte for byte.
    pub changed: bool,
}

/// The result of a plan, already opened again and checked against it.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    /// The region files, every side file that they need and that was supplied, and every side file
    /// that still holds the only copy of something.
    pub files: Vec<OutputFile>,
    /// Paths of input files that the result no longer uses.
    pub remove: Vec<String>,
}

/// What a result holds besides its regions and their side files, and what it does without.
#[derive(Default)]
pub(super) struct SideFiles {
    pub kept: Vec<(String, Vec<u8>)>,
    pub remove: Vec<String>,
}

/// A region's file and its side files, with their paths.
fn files_of(region: &Region) -> impl Iterator<Item = (String, &[u8])> {
    let folder = name::folder(&region.input.path);
    let sides = region.own_side_files().map(move |(name, bytes)| (format!("{folder}{name}"), &bytes[..]));
    [(region.input.path.clone(), region.file_bytes())].into_iter().chain(sides)
}

impl SideFiles {
    /// Decides which side files stay. One goes only if its data is in the result, or the user discarded its chunk.
    pub(super) fn of(proposal: &Proposal, sources: &[&Region], results: &[Region]) -> Self {
        let written: Vec<_> = results.iter().flat_map(files_of).collect();
        let gone = proposal.superseded.iter().chain(&proposal.deleted);
        let mut delivery =
            Self { kept: Vec::new(), remove: gone.map(|&source| sources[source].input.path.clone()).collect() };
        for (source, region) in sources.iter().enumerate() {
            let drafts: Vec<_> = proposal.drafts.iter().filter(|draft| draft.replaces.contains(&source)).collect();
            let is_deleted = proposal.deleted.contains(&source);
            for (name, bytes) in region.input.side_files.iter().filter(|_| is_deleted || !drafts.is_empty()) {
                let Some(slot) = side_file_slot(region, name) else { continue };
                let path = format!("{}{name}", name::folder(&region.input.path));
                let is_spent = slot.is_none_or(|slot| {
                    (is_deleted && matches!(proposal.intent.chunks.get(&slot), Some(Meant::Delete | Meant::Replace)))
                        || drafts.iter().any(|draft| spends(draft, source, region, name, slot))
                });
                if is_spent || written.iter().any(|(_, other)| other == bytes) {
                    delivery.remove.push(path);
                } else if drafts.iter().any(|draft| draft.format == region.layout.format) {
                    let is_taken = written.iter().any(|(other, _)| *other == path);
                    delivery.kept.push((if is_taken { format!("{path}.damaged") } else { path }, bytes.clone()));
                }
            }
        }
        delivery.remove.retain(|path| written.iter().all(|(other, _)| other != path));
        delivery
    }

    pub(super) fn finish(self, proposal: &Proposal, given: JobFiles, results: Vec<Region>) -> Output {
        let Self { kept, mut remove } = self;
        let mut files = Vec::new();
        for Region { input, .. } in results {
            let folder = name::folder(&input.path).to_owned();
            files.push((input.path, input.packed.unwrap_or(input.bytes)));
            let own = input.side_files.into_iter().filter(|(name, _)| name != vxr::META);
            files.extend(own.map(|(name, bytes)| (format!("{folder}{name}"), bytes)));
        }
        files.extend(kept);
        for (path, bytes) in &proposal.documents {
            match bytes {
                Some(bytes) => files.push((path.clone(), bytes.clone())),
                None => remove.push(path.clone()),
            }
        }
        let before: Vec<_> = given.regions.iter().flat_map(|region| files_of(region)).collect();
        let file = |(path, bytes): (String, Vec<u8>)| {
            let changed = !before.iter().any(|(old_path, old)| *old_path == path && *old == bytes);
            OutputFile { path, bytes, changed }
        };
        Output { files: files.into_iter().map(file).collect(), remove }
    }
}

fn spends(draft: &Draft, source: usize, region: &Region, name: &str, slot: Slot) -> bool {
    let fill = draft.fills.get(&slot);
    let is_carried = fill.and_then(Fill::carry).is_some_and(|carry| {
        let record = &carry.record;
        let annex = record.annex.as_ref().filter(|annex| annex.is_readable).map(|annex| annex.name.as_str());
        carry.source == source && record.state.is_whole() && [record.side_file(), annex].contains(&Some(name))
    });
    let is_overruled = draft.overruled.contains(&slot) && {
        let is_deletion = matches!(fill, Some(Fill::Nothing { .. })) || (fill.is_none() && !draft.in_place);
        let mut records =
            region.all_records().map(|(_, record)| record).filter(|record| record.files().any(|own| own == name));
        is_deletion || records.any(|record| erase::is_overruled(draft, region, record.best()))
    };
    is_carried || is_overruled
}
