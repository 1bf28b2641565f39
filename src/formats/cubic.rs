//! The Cubic Chunks mod's region files, which look enough like Anvil that an Anvil repair would destroy them.

use crate::bytes::{ByteOrder, slice};
use crate::codec::Codec;
use crate::model::name;

const SECTOR: usize = 512;
/// The table of a `.2dr`. That of a `.3dr` is four times as long.
const TABLE: usize = 4096;
const LENGTH_FIELD: usize = 4;

pub(super) fn is_named(path: &str) -> bool {
    ["2dr", "3dr"].iter().any(|extension| name::has_extension(path, extension))
}

/// How many entries lead to a length that fits their sectors, with a gzip stream right behind it.
pub(super) fn framed_entries(bytes: &[u8]) -> usize {
    let is_framed = |location: u32| {
        let (start, room) = ((location >> 8) as u64 * SECTOR as u64, (location & 255) as usize * SECTOR);
        let start = usize::try_from(start).ok().filter(|&start| start >= TABLE)?;
        let length = ByteOrder::Big.u32(bytes, start)? as usize;
        Some(length < room && Codec::sniff(slice(bytes, start + LENGTH_FIELD, 3)?) == Some(Codec::Gzip))
    };
    let locations = (0..4 * TABLE).step_by(4).filter_map(|at| ByteOrder::Big.u32(bytes, at));
    locations.filter(|&location| is_framed(location) == Some(true)).count()
}
