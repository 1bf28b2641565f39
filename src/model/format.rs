//! The formats, and the one table of what each can do.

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
    /// libclod's own and compound headers. A conversion writes the compound one.
    Libclod,
    /// Godot Voxel's `.vxr`.
    Vxr,
    /// `.linear`, versions 1 and 2. A conversion writes version 1.
    Linear,
    /// A standalone NBT file, shown as a region of one record.
    Nbt,
}

/// Whose records a format holds. Records pass only between formats of one game.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Game {
    Java,
    Console,
    Godot,
}

/// Where a format keeps the date of each save.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Dates {
    Nowhere,
    /// In seconds. Only `LastUpdate` then orders the copies in free space.
    InTable,
    InRecords,
}

pub(crate) struct Abilities {
    pub name: &'static str,
    /// `None` for a file that is no region. The others are repaired, compacted and edited in their own format.
    pub game: Option<Game>,
    pub has_sectors: bool,
    /// A record that is too large goes to a file of its own. Otherwise it is refused.
    pub has_side_files: bool,
    pub dates: Dates,
    /// Unmodified Java Edition reads it, so the game's version limits what may be written.
    pub is_the_games: bool,
    /// The codecs to choose from. Empty where the format or the platform decides.
    pub codecs: &'static [Codec],
}

const OF_THE_GAME: &[Codec] = &[Codec::Gzip, Codec::Zlib, Codec::None, Codec::Lz4];

impl Format {
    #[rustfmt::skip]
    pub(crate) fn abilities(self) -> Abilities {
        use Dates::*;
        use Game::*;
        let (name, game, has_sectors, has_side_files, dates, is_the_games, codecs): (_, _, _, _, _, _, &[_]) = match self {
            Self::Anvil =>      ("Anvil",       Some(Java),    true,  true,  InTable,   true,  OF_THE_GAME),
            Self::SectorFile => ("SectorFile",  Some(Java),    true,  true,  InRecords, false, &Codec::ALL),
            Self::Libclod =>    ("libclod",     Some(Java),    true,  true,  InTable,   true,  OF_THE_GAME),
            Self::Linear =>     ("Linear",      Some(Java),    false, false, InTable,   false, &[]),
            Self::Lce =>        ("console",     Some(Console), true,  false, Nowhere,   false, &[]),
            Self::Vxr =>        ("Godot Voxel", Some(Godot),   true,  false, Nowhere,   false, &[]),
            Self::Nbt =>        ("NBT",         None,          false, false, Nowhere,   false, &[]),
        };
        Abilities { name, game, has_sectors, has_side_files, dates, is_the_games, codecs }
    }

    pub(crate) fn is_of(self, game: Game) -> bool {
        self.abilities().game == Some(game)
    }

    /// Whether its records are chunks that say where on a map they lie, so that an area can be trimmed or rolled back.
    pub(crate) fn is_on_a_map(self) -> bool {
        self.is_of(Game::Java) || self.is_of(Game::Console)
    }

    /// What the format's users call one record.
    pub(crate) fn noun(self) -> &'static str {
        match self.abilities().game {
            Some(Game::Godot) => "block",
            Some(_) => "chunk",
            None => "record",
        }
    }

    /// Whether the format's real readers know a codec.
    pub(crate) fn accepts(self, codec: Codec) -> bool {
        self.abilities().codecs.contains(&codec)
    }

    /// The codec of a record for which no other will do. Linear compresses its records together.
    pub(crate) fn usual_codec(self) -> Codec {
        if self == Self::Linear { Codec::None } else { Codec::Zlib }
    }
}
