//! Gathers checked files into one result, and settles what becomes of every side file of the input.

use super::draft::{Draft, Fill};
use super::{Proposal, erase};
use crate::formats::Region;
use crate::formats::anvil::annex;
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

pub(super) struct Delivery<'a> {
    given: &'a [&'a Region],
    output: Output,
}

impl<'a> Delivery<'a> {
    pub(super) fn new(given: &'a [&'a Region]) -> Self {
        Self { given, output: Output::default() }
    }

    pub(super) fn add(&mut self, result: Region) {
        let folder = name::folder(&result.input.path).to_owned();
        self.push(result.input.path, result.input.bytes);
        for (name, bytes) in result.input.side_files {
            self.push(format!("{folder}{name}"), bytes);
        }
    }

    fn push(&mut self, path: String, bytes: Vec<u8>) {
        self.output.files.push(OutputFile { path, bytes, changed: true });
    }

    fn file_at(&self, path: &str) -> Option<&OutputFile> {
        self.output.files.iter().find(|file| file.path == path)
    }

    pub(super) fn finish(mut self, proposal: &Proposal, sources: &[&Region]) -> Output {
        let gone = proposal.superseded.iter().chain(&proposal.deleted);
        self.output.remove.extend(gone.map(|&source| sources[source].input.path.clone()));
        let mut changed = Vec::new();
        for (source, region) in sources.iter().enumerate() {
            let drafts: Vec<_> = proposal.drafts.iter().filter(|draft| draft.replaces.contains(&source)).collect();
            let is_deleted = proposal.deleted.contains(&source);
            if is_deleted || !drafts.is_empty() {
                self.settle_side_files(source, region, &drafts, is_deleted);
                changed.push(self.given[source]);
            }
        }
        let Output { mut files, mut remove } = self.output;
        remove.retain(|path| files.iter().all(|file| file.path != *path));
        for file in &mut files {
            file.changed = !changed.iter().any(|region| holds(region, file));
        }
        Output { files, remove }
    }

    /// A side file goes only when its data is in the result, or the user has done away with its chunk.
    fn settle_side_files(&mut self, source: usize, region: &Region, drafts: &[&Draft], is_deleted: bool) {
        let folder = name::folder(&region.input.path);
        for (name, bytes) in &region.input.side_files {
            let Some(role) = role_of(region, name) else { continue };
            let path = format!("{folder}{name}");
            let is_spent = is_deleted
                || self.output.files.iter().any(|file| file.bytes == *bytes)
                || drafts.iter().any(|draft| spends(draft, source, region, name, role));
            if is_spent {
                self.output.remove.push(path);
            } else if drafts.iter().any(|draft| draft.format == region.layout.format) {
                let path = if self.file_at(&path).is_some() { format!("{path}.damaged") } else { path };
                self.push(path, bytes.clone());
            }
        }
    }
}

/// Whether a file is one that a region was opened from.
fn holds(region: &Region, file: &OutputFile) -> bool {
    let input = &region.input;
    let is_beside = name::folder(&input.path) == name::folder(&file.path);
    (input.path == file.path && input.bytes == file.bytes)
        || (is_beside && input.side_files.get(name::file_name(&file.path)) == Some(&file.bytes))
}

#[derive(Clone, Copy)]
enum Role {
    /// It holds a slot's record or its annex.
    Data(Slot),
    /// It says which slots have an annex, and is written afresh.
    AnnexList,
}

/// `None` for a file that is not this region's.
fn role_of(region: &Region, name: &str) -> Option<Role> {
    let layer = region.layout.layer.unwrap_or_default();
    let owner = name::side_file_region(name)?;
    if ![region.layout.named, region.home].contains(&Some(owner)) && region.home.is_some() {
        return None;
    }
    if let Some((chunk, own_layer)) = name::side_file(name) {
        let slot = Slot { layer: own_layer.unwrap_or(layer), index: region.layout.geometry.place(chunk).1 };
        let proper = region.reader.side_name(region.layout.geometry.absolute(owner, slot.index), slot);
        return (proper.as_deref() == Some(name)).then_some(Role::Data(slot));
    }
    annex::may_have(region).then(|| match name::annex(name) {
        Some((_, index)) => Role::Data(Slot { layer, index }),
        None => Role::AnnexList,
    })
}

fn spends(draft: &Draft, source: usize, region: &Region, name: &str, role: Role) -> bool {
    let Role::Data(slot) = role else { return true };
    let fill = draft.fills.get(&slot);
    let is_carried = fill.and_then(Fill::carry).is_some_and(|carry| {
        let record = &carry.record;
        let annex = record.annex.as_ref().filter(|annex| annex.is_readable).map(|annex| annex.name.as_str());
        carry.source == source && record.state.is_whole() && [record.side_file(), annex].contains(&Some(name))
    });
    let is_overruled = draft.overruled.contains(&slot) && {
        let is_deletion = matches!(fill, None | Some(Fill::Nothing { .. }));
        let mut records =
            region.all_records().map(|(_, record)| record).filter(|record| record.files().any(|own| own == name));
        is_deletion || records.any(|record| erase::is_overruled(draft, region, record.best()))
    };
    is_carried || is_overruled
}
