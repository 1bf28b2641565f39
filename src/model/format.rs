//! The formats that are read.

use crate::codec::Codec;
use serde::{Deserialize, Serialize};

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

    /// Whether the format's real readers know a codec.
    pub(crate) fn accepts(self, codec: Codec) -> bool {
        Codec::ALL.contains(&codec) && (self == Self::SectorFile || codec != Codec::Zstd)
    }
}
