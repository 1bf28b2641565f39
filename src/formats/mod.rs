//! One module for each format. Each fills the model, and answers the questions of [`Reader`].

pub(crate) mod annexed;
pub(crate) mod anvil;
pub(crate) mod archive;
mod archive_listing;
mod buffer;
pub(crate) mod container;
mod cubic;
mod detect;
pub(crate) mod foreign;
pub(crate) mod gzip;
pub(crate) mod lce;
mod libclod;
mod linear;
pub(crate) mod nbt_file;
mod region;
mod rows;
pub(crate) mod sectorfile;
mod standalone;
pub(crate) mod tar_reader;
pub(crate) mod vxr;
mod zip_entry;
pub(crate) mod zip_reader;
mod zip_walk;
pub(crate) mod zip_writer;

pub(crate) use detect::{check_size, read};
pub(crate) use nbt_file::NbtFile;
pub use region::Region;
pub(crate) use region::skip_reason;

use crate::codec::{Decoder, Outcome, StreamFault};
use crate::formats::container::Container;
use crate::game::content;
use crate::game::volume::{Volume, Voxels};
use crate::model::{Content, Fault, HeaderSection, Input, Record, Slot, Stream};
use crate::nbt::{Dialect, Tree, TreeFault};
use std::borrow::Cow;
use std::ops::Range;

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

    /// How the file is written. `None` for one that is only read.
    fn container(&self, _region: &Region) -> Option<Box<dyn Container>> {
        None
    }

    /// What another file of the format must share with this one, for its streams to be copied here. `None` if any will do.
    fn stream_kind(&self, _region: &Region) -> Option<String> {
        None
    }

    /// The plain size that goes with a record's stream when that is copied.
    fn plain_bytes(&self, _input: &Input, record: &Record) -> Option<usize> {
        record.decoded_bytes
    }

    /// A record's bytes, from what its codec alone gives.
    fn expanded<'a>(&self, _record: &Record, inflated: &'a [u8]) -> Cow<'a, [u8]> {
        inflated.into()
    }

    fn voxel_facts(&self, _region: &Region) -> Option<vxr::meta::VoxelFacts> {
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
        content::of(plain, 0, Dialect::Java)
    }

    fn tree(&self, plain: Vec<u8>, most_tags: usize) -> Tree {
        Tree::parse_at_most(plain, Dialect::Java, most_tags)
    }

    /// Faults of single records that show only when all are known, by position in the table.
    fn audit(&self, _region: &Region, _decoder: &mut Decoder) -> Vec<(usize, Fault)> {
        Vec::new()
    }

    /// The grids of values in a record that is not a Minecraft chunk.
    fn volumes(&self, _tree: &Tree) -> Option<Vec<Volume>> {
        None
    }

    /// The voxels along the side of a record, in a format whose records are cubes.
    fn block_edge(&self) -> Option<i32> {
        None
    }

    /// `None` for a block of another size than its file's.
    fn voxels(&self, _region: &Region, _tree: &Tree) -> Option<Voxels> {
        None
    }

    /// Adds the findings that only this format knows, once records and orphans are known.
    fn conclude(&self, _region: &Region) -> Vec<Fault> {
        Vec::new()
    }
}
