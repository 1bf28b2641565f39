//! The codes that the check-up adds to those of a single file.

use crate::model::{Severity, Topic};

pub(crate) struct WorldCode {
    pub name: &'static str,
    pub severity: Severity,
    pub topic: Topic,
    /// What it means and what to do about it, in Markdown. The page has words for the case at hand instead.
    #[cfg(test)]
    pub manual: [&'static str; 2],
}

macro_rules! world_codes {
    ($($code:ident $name:literal $severity:ident $topic:ident $meaning:literal $remedy:literal;)*) => {
        $(pub(super) const $code: WorldCode = WorldCode {
            name: $name,
            severity: Severity::$severity,
            topic: Topic::$topic,
            #[cfg(test)]
            manual: [$meaning, $remedy],
        };)*

        #[cfg(test)]
        pub(crate) const ALL: &[WorldCode] = &[$($code),*];
    };
}

world_codes! {
    MISSING_FILE "missing-file" Error WorldWillNotOpen
        "`level.dat` is not there, or from 26.1 on `world_gen_settings.dat`."
        "Take the newest intact `_old` copy or backup (automatic). Without one, write it anew from the seed.";
    UNREADABLE_FILE "unreadable-file" Error WorldWillNotOpen
        "One of the game's own NBT files is empty, wiped or broken."
        "Undo a flipped bit or a transfer as text, or take the newest intact copy (automatic). Without one, write `level.dat` anew, or set a player or data file aside so that the game starts it afresh.";
    NO_GENERATOR "no-generator" Error WorldWillNotOpen
        "The file that says how land is generated lacks the seed or the overworld."
        "Take the newest intact copy (automatic). Without one, write it anew from the seed.";
    PLAYER_NOT_A_NUMBER "player-not-a-number" Error WorldWillNotOpen
        "A player's position, motion or health is `NaN`, infinite or past the world's border."
        "Move them to spawn or restore their health (automatic), or move them to a place that you type.";
    UNREADABLE_REGION "unreadable-region" Error WorldWillNotOpen
        "A file with a region's name is something else, such as a Git LFS pointer."
        "Fetch the real file.";
    CUT_ARCHIVE "cut-archive" Error WorldWillNotOpen
        "The archive ends early. Only the files before the cut are open."
        "Find a whole copy.";
    LOST_DIMENSION "lost-dimension" Warning WorldWillNotOpen
        "The nether or the end has land, but the list of dimensions lacks it."
        "Add the stock ones (automatic).";
    HEAVY_INVENTORY "heavy-inventory" Warning CrashAtOneSpot
        "An inventory or ender chest is over the 2 MiB that a client accepts."
        "Remove the heavy items.";
    HEAVY_CHUNK "heavy-chunk" Warning CrashAtOneSpot
        "A chunk sends over 2 MiB of block entities. What vanilla containers hold is not sent."
        "Remove those of 16 KiB or more, with their blocks.";
    CROWDED_CHUNK "crowded-chunk" Warning CrashAtOneSpot
        "A chunk has 2,000 entities or more."
        "Remove those of the commonest id.";
    DUPLICATE_UUID "duplicate-uuid" Warning CrashAtOneSpot
        "Two chunks of a dimension hold the same entity."
        "Remove the copies that were saved earlier.";
    BLOCK_ENTITY_IN_AIR "block-entity-in-air" Warning CrashAtOneSpot
        "A block entity's block is air."
        "Remove the block entity.";
    NEWER_CHUNKS "newer-chunks" Warning WorldWillNotOpen
        "Chunks were saved by a newer game than `level.dat`."
        "Run the newer game. Otherwise restore them from a backup, or delete them.";
    NO_TERRAIN "no-terrain" Warning GetChunksBack
        "Entities or poi lie in a chunk without terrain."
        "Restore the chunk, or remove them.";
    TERRAIN_GONE "terrain-gone" Warning GetChunksBack
        "A region has entities or poi, and its terrain file is empty or missing."
        "Restore the region from a backup, or remove them.";
    ONLY_IN_BACKUP "only-in-backup" Warning GetChunksBack
        "A `.backup` that Paper left holds chunks which its region lacks."
        "Take them from it.";
    PAPER_OVERSIZED "paper-oversized" Warning RepairChunks
        "Part of a chunk lies in a side file that only Paper reads."
        "Merge it into the chunk.";
    MISNAMED "misnamed" Warning WorldWillNotOpen
        "A file such as `r.0.0(1).mca` or `f0002.bin` holds a region or a `level.dat` that the world lacks."
        "Rename it, as Fix all does. The files of a folder that holds no region yet are renamed together.";
    TWO_COPIES_OF_DIMENSION "two-copies-of-dimension" Warning WorldWillNotOpen
        "A nether or end lies both in the world and in a Bukkit folder beside it."
        "Keep the one that your server reads. The message says which that is.";
    MOD_DIMENSION "mod-dimension" Note WorldWillNotOpen
        "A dimension needs a mod or a data pack."
        "If the mod is gone, remove the dimension's entry. Its files stay.";
    LARGE_DATA "large-data" Note MakeItSmaller
        "One file in `data/` is most of the world's size."
        "Set it aside.";
}
