//! Files that are written anew, for a world that has lost its own.

use serde::{Deserialize, Serialize};

use super::generator::{self, LAST_IN_LEVEL, LISTS_DIMENSIONS};
use super::release::release;
use crate::model::refusal::Refusal;
use crate::nbt::snbt;

/// The numbers by which `level.dat` tells the format of the regions.
const MC_REGION: i32 = 19132;
const ANVIL: i32 = 19133;
/// The `DataVersion` from which blocks have names, during the snapshots of 1.13.
const NAMED_BLOCKS: i32 = 1451;

/// What the rest of a world tells about the `level.dat` that it needs.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
pub(crate) struct WorldAge {
    /// The highest `DataVersion`. 0 for a world from before there were any.
    pub version: i32,
    /// The highest `LastUpdate`, in ticks. Cooldowns and anger are stored as absolute times.
    pub time: i64,
    pub is_mcregion: bool,
}

impl WorldAge {
    pub(crate) fn keeps_seed_in_level(self) -> bool {
        self.version <= LAST_IN_LEVEL
    }

    /// Whether only Forge's table in `level.dat` would say what a mod's blocks are.
    pub(crate) fn has_numbered_blocks(self) -> bool {
        self.version < NAMED_BLOCKS && !self.is_mcregion
    }

    /// A `level.dat` with the game's defaults. `forge` is a whole `FML` tag, or nothing.
    pub(crate) fn new_level(self, name: &str, seed: i64, forge: &[u8], now: i64) -> Result<Vec<u8>, Refusal> {
        let Self { version, time, is_mcregion } = self;
        let name: String = name.chars().filter(|letter| !letter.is_control() && !"\"\\".contains(*letter)).collect();
        let generator = match version {
            ..LISTS_DIMENSIONS => {
                format!(r#"RandomSeed:{seed}L,generatorName:"default",generatorVersion:1,MapFeatures:1b,"#)
            }
            LISTS_DIMENSIONS..=LAST_IN_LEVEL => format!("WorldGenSettings:{},", generator::stock(seed, version)),
            _ => String::new(),
        };
        let versioned = match version {
            ..=0 => String::new(),
            _ => format!(r#"DataVersion:{version},Version:{{Id:{version},Name:"{}",Snapshot:0b}},"#, release(version)),
        };
        let format = if is_mcregion { MC_REGION } else { ANVIL };
        // A world that is not initialised has the game look for a safe spawn.
        let rest =
            format!(r#"version:{format},LevelName:"{name}",LastPlayed:{now}L,Time:{time}L,GameType:0,initialized:0b"#);
        let mut plain =
            snbt::document(&format!("{{Data:{{{generator}{versioned}{rest}}}}}")).map_err(Refusal::BadEdit)?;
        let end_of_root = plain.len() - 1;
        plain.splice(end_of_root..end_of_root, forge.iter().copied());
        Ok(plain)
    }

    /// A file that says which map was made last, and whether the game wants it in gzip.
    pub(crate) fn new_map_count(self, last: i32) -> Result<(Vec<u8>, bool), Refusal> {
        let is_saved_data = self.version >= NAMED_BLOCKS;
        let text = match is_saved_data {
            true => format!("{{data:{{map:{last}}},DataVersion:{}}}", self.version),
            false => format!("{{map:{}s}}", last.min(i16::MAX.into())),
        };
        Ok((snbt::document(&text).map_err(Refusal::BadEdit)?, is_saved_data))
    }
}
