//! What the game that saved a chunk can read.

use crate::codec::Codec;
use crate::model::Content;

/// The `DataVersion` of 1.15, which brought side files and uncompressed records.
const SIDE_FILES: i32 = 2225;
/// The `DataVersion` of 1.20.5, which brought LZ4.
const LZ4: i32 = 3837;
/// The `DataVersion` of the snapshot that replaced numeric block ids.
const PALETTES: i32 = 1451;
/// The `DataVersion` of the snapshot that moved a chunk's fields out of `Level`.
const FLAT_ROOT: i32 = 2842;

/// The ways in which the game has laid a chunk out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Era {
    McRegion,
    NumericIds,
    Palettes,
    FlatRoot,
}

/// A chunk's `DataVersion`: 0 for one from before there were any, and `None` for data that is not the game's.
pub(crate) fn saved_by(content: &Content) -> Option<i32> {
    content.data_version.or(content.has_level.then_some(0))
}

pub(crate) fn era(content: &Content) -> Option<Era> {
    Some(match saved_by(content)? {
        _ if content.unsectioned => Era::McRegion,
        ..PALETTES => Era::NumericIds,
        PALETTES..FLAT_ROOT => Era::Palettes,
        FLAT_ROOT.. => Era::FlatRoot,
    })
}

fn is_at_least(content: Option<&Content>, version: i32) -> bool {
    content.and_then(saved_by).is_none_or(|own| own >= version)
}

/// The first `DataVersion` whose game reads a codec in a region file.
pub(crate) fn first_with(codec: Codec) -> i32 {
    match codec {
        Codec::None => SIDE_FILES,
        Codec::Lz4 => LZ4,
        _ => i32::MIN,
    }
}

pub(crate) fn reads_codec(content: Option<&Content>, codec: Codec) -> bool {
    is_at_least(content, first_with(codec))
}

pub(crate) fn reads_side_files(content: Option<&Content>) -> bool {
    is_at_least(content, SIDE_FILES)
}

/// Whether Java Edition wrote it. PocketMine shares the format, but keeps neither a version nor a clock.
pub(crate) fn is_from_java(content: &Content) -> bool {
    content.data_version.is_some() || content.last_update.is_some_and(|ticks| ticks > 0)
}
