//! The files of one job, before or after it.

use crate::codec::Decoder;
use crate::formats::Region;
use crate::formats::anvil::annex;
use crate::model::{Format, Input, Layer, Record, SkipReason, Slot, name};
use crate::nbt::Tree;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// One save of a chunk.
pub(crate) enum Version<'a> {
    Stored(&'a Region, &'a Record),
    /// Bytes that are not compressed yet.
    Plain(Cow<'a, [u8]>),
}

impl Version<'_> {
    pub(super) fn loads(&self) -> bool {
        !matches!(self, Self::Stored(_, record) if !record.state.loads())
    }

    pub(super) fn stream(&self) -> Option<&[u8]> {
        let Self::Stored(region, record) = self else { return None };
        Some(record.stream.as_ref()?.bytes(&region.input))
    }

    /// Whether `record` holds the same data. Identical streams are not decoded.
    pub(super) fn is_same(&self, region: &Region, record: &Record, decoders: &mut [Decoder; 2]) -> bool {
        match self {
            &Self::Stored(own_region, own) => {
                crate::analysis::compare::same_data((region, record), (own_region, own), decoders)
            }
            Self::Plain(plain) => {
                record.state.loads() && region.plain(record, &mut decoders[0]).is_ok_and(|own| own == *plain)
            }
        }
    }

    /// The chunk's tree. `file` parses the bytes of a `Plain` version.
    pub(super) fn tree(&self, file: &Region) -> Result<Tree, SkipReason> {
        match self {
            Self::Stored(region, record) => region.whole_tree(record),
            Self::Plain(plain) => {
                Some(file.parse(plain.to_vec())).filter(|tree| tree.fault.is_none()).ok_or(SkipReason::TooManyTags)
            }
        }
    }
}

/// The chunks of one region file.
pub(crate) struct Chunks<'a> {
    pub path: &'a str,
    /// The file itself or, before it is written, the one that it replaces.
    pub region: &'a Region,
    pub listed: BTreeMap<Slot, Version<'a>>,
    /// The whole records in its free space.
    pub copies: Vec<&'a Record>,
}

impl<'a> Chunks<'a> {
    /// Lists a region's chunks. A single-layer file's are filed under `layer`, since a change may alter its own label.
    pub(crate) fn of(region: &'a Region, layer: Option<Layer>) -> Self {
        let entry = |record: &'a Record| {
            let slot = Slot {
                layer: layer.filter(|_| region.layout.layer.is_some()).unwrap_or(record.layer),
                index: record.index?,
            };
            Some((slot, Version::Stored(region, record)))
        };
        let listed = region.layout.records.iter().filter_map(entry).collect();
        Self { path: &region.input.path, region, listed, copies: region.orphans.iter().collect() }
    }
}

/// What a file is to the audit.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FileRole {
    /// Audited through chunks: a region, a side file that a listed record uses, or the list of annexes.
    Chunks,
    /// A side file of this slot that no listed record uses.
    Unused(Slot),
    Other,
}

#[derive(Default)]
pub(crate) struct JobState<'a> {
    pub regions: Vec<Chunks<'a>>,
    pub files: BTreeMap<String, (FileRole, &'a [u8])>,
}

impl<'a> JobState<'a> {
    /// Adds a region with its side files. A standalone NBT file is added as a plain file.
    pub(crate) fn add_region(&mut self, region: &'a Region, layer: Option<Layer>) {
        if region.layout.format == Format::Nbt {
            return self.add_file(&region.input.path, region.bytes());
        }
        self.regions.push(Chunks::of(region, layer));
        self.files.insert(region.input.path.clone(), (FileRole::Chunks, region.bytes()));
        for (name, bytes) in &region.input.side_files {
            let path = format!("{}{name}", name::folder(&region.input.path));
            self.files.extend(side_file_role(region, name).map(|role| (path, (role, &bytes[..]))));
        }
    }

    pub(crate) fn add_file(&mut self, path: &str, bytes: &'a [u8]) {
        self.files.insert(path.into(), (FileRole::Other, bytes));
    }

    pub(crate) fn add_documents(&mut self, documents: &'a [Input]) {
        documents.iter().for_each(|document| self.add_file(&document.path, &document.bytes));
    }
}

/// `None` for a file that is not this region's.
fn side_file_role(region: &Region, name: &str) -> Option<FileRole> {
    let Some(slot) = side_file_slot(region, name)? else { return Some(FileRole::Chunks) };
    let is_used = region.live(slot).is_some_and(|record| record.state.loads() && record.files().any(|own| own == name));
    Some(if is_used { FileRole::Chunks } else { FileRole::Unused(slot) })
}

/// The slot whose record or annex a side file holds, or `Some(None)` for the list of annexes. `None` for a file that
/// is not this region's.
pub(crate) fn side_file_slot(region: &Region, name: &str) -> Option<Option<Slot>> {
    let layer = region.layout.layer.unwrap_or_default();
    let owner = name::side_file_region(name)?;
    if ![region.layout.named, region.home].contains(&Some(owner)) && region.home.is_some() {
        return None;
    }
    if let Some((chunk, own_layer)) = name::side_file(name) {
        let slot = Slot { layer: own_layer.unwrap_or(layer), index: region.layout.geometry.place(chunk).1 };
        let proper = region.reader.side_name(region.layout.geometry.absolute(owner, slot.index), slot);
        return (proper.as_deref() == Some(name)).then_some(Some(slot));
    }
    annex::may_have(region).then(|| name::annex(name).map(|(_, index)| Slot { layer, index }))
}
