//! One module for each format. Each fills the model, and answers the questions of [`Reader`].

pub(crate) mod anvil;
pub(crate) mod container;
mod cubic;
mod detect;
pub(crate) mod foreign;
pub(crate) mod lce;
mod libclod;
mod linear;
pub(crate) mod sectorfile;
mod sheet;
pub(crate) mod standalone;
pub(crate) mod vxr;

pub(crate) use detect::{check_size, read};

use crate::Error;
use crate::codec::{Codec, Decoder, Outcome, StreamFault};
use crate::nbt::{Content, Dialect, Tree, TreeFault};
use crate::region::{Fault, HeaderSection, Input, Record, Region, Slot, Stream, name};
use crate::volume::Volume;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A region file format.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Java Edition's `.mca`, and McRegion's `.mcr`.
    Anvil,
    /// PaperMC's `.sf`.
    SectorFile,
    /// Minecraft Legacy Console Edition.
    Lce,
    /// libclod's own and compound headers.
    Libclod,
    /// Godot Voxel's `.vxr`.
    Vxr,
    /// `.linear`, versions 1 and 2.
    Linear,
    /// A standalone NBT file, shown as a region of one record.
    Nbt,
}

impl Format {
    /// What the format's users call one record.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Vxr => "block",
            Self::Nbt => "record",
            _ => "chunk",
        }
    }

    pub(crate) fn has_sectors(self) -> bool {
        !matches!(self, Self::Linear | Self::Nbt)
    }

    pub(crate) fn is_writable(self) -> bool {
        self.container().is_ok()
    }

    /// Whether the format's real readers know a codec.
    pub(crate) fn accepts(self, codec: Codec) -> bool {
        Codec::ALL.contains(&codec) && (self == Self::SectorFile || codec != Codec::Zstd)
    }
}

impl Region {
    pub(crate) fn require_writable(&self) -> Result<(), Error> {
        self.require_java()?;
        match self.layout.format.is_writable() {
            true => Ok(()),
            false => Err(Error::Refused(format!(
                "{} files are not written. Convert this one to Anvil or SectorFile.",
                self.reader.title(self)
            ))),
        }
    }

    /// Whether its records are Java Edition chunks, which can go into Anvil and SectorFile.
    pub(crate) fn require_java(&self) -> Result<(), Error> {
        match self.layout.format {
            Format::Anvil | Format::SectorFile | Format::Linear | Format::Libclod
                if self.layout.geometry.grid == [32, 1, 32] =>
            {
                Ok(())
            }
            _ => Err(Error::Refused(format!("This file is read-only in Sectorscope: {}.", self.reader.title(self)))),
        }
    }

    /// Whether its terrain predates Anvil.
    pub(crate) fn is_mcregion(&self) -> bool {
        let mut contents = self.all_records().filter_map(|(_, record)| record.content.as_ref());
        contents.next().map_or(name::has_extension(&self.input.path, "mcr"), |content| content.unsectioned)
    }
}

/// What analysis needs from a format after its layout is read.
pub(crate) trait Reader: Send + Sync {
    /// The format's name as people know it.
    fn title(&self, region: &Region) -> String;

    /// Readings of a free sector as the start of a record, most likely first. Must be cheap.
    fn probe(&self, _region: &Region, _sector: u32) -> Vec<Record> {
        Vec::new()
    }

    /// The first thing that is framed like a record and starts in `range`, but not at a sector. Its claim is its bytes.
    fn first_stray(&self, _region: &Region, _range: Range<usize>) -> Option<Record> {
        None
    }

    fn header(&self, region: &Region) -> Vec<HeaderSection>;

    /// A header that is itself a tree.
    fn header_tree(&self, _region: &Region) -> Option<Tree> {
        None
    }

    /// The size of the file after compaction. By default, without its holes.
    fn compact_size(&self, region: &Region) -> u64 {
        (region.bytes().len() - region.holes().iter().map(ExactSizeIterator::len).sum::<usize>()) as u64
    }

    /// The name of the file that would hold this slot's record if it were too large.
    fn side_name(&self, _chunk: [i64; 3], _slot: Slot) -> Option<String> {
        None
    }

    /// Points an external record at its side file.
    fn attach(&self, _input: &Input, _name: &str, _record: &mut Record) -> Result<(), Fault> {
        Ok(())
    }

    /// Whether the stored bytes match the hash in their framing. `None` where there is no hash.
    fn hash_matches(&self, _input: &Input, _record: &Record) -> Option<bool> {
        None
    }

    /// Why the unmodified game cannot read a record that is intact.
    fn needs_mod(&self, _record: &Record) -> Option<&'static str> {
        None
    }

    fn decode(&self, input: &Input, record: &Record, stream: &Stream, decoder: &mut Decoder) -> Outcome {
        match record.codec {
            Some(codec) => decoder.decode(codec, stream.bytes(input)),
            None => Outcome::failed(0, StreamFault::Corrupt("its compression is unknown")),
        }
    }

    /// Checks decompressed bytes without building a tree.
    fn examine(&self, _record: &Record, plain: &[u8]) -> Result<Content, TreeFault> {
        Content::of(plain, 0, Dialect::Java)
    }

    fn tree(&self, plain: Vec<u8>) -> Tree {
        Tree::parse(plain, Dialect::Java)
    }

    /// Faults of single records that show only when all are known, by position in the table.
    fn audit(&self, _region: &Region, _decoder: &mut Decoder) -> Vec<(usize, Fault)> {
        Vec::new()
    }

    /// The grids of values in a record that can be drawn.
    fn volumes(&self, tree: &Tree) -> Vec<Volume> {
        crate::terrain::volumes(tree)
    }

    /// Adds the findings that only this format knows, once records and orphans are known.
    fn conclude(&self, _region: &Region) -> Vec<Fault> {
        Vec::new()
    }
}
