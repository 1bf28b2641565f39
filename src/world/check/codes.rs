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
        "A player's position, motion, rotation or health, or their mount's, is `NaN`, infinite or past the world's border."
        "Reset what is broken (automatic). A player without a position goes to a safe place at spawn, or at a place that you type.";
    UNREADABLE_REGION "unreadable-region" Error WorldWillNotOpen
        "A file with a region's name is something else, such as a Git LFS pointer."
        "Fetch the real file.";
    CUT_ARCHIVE "cut-archive" Error WorldWillNotOpen
        "The archive ends early. Only the files before the cut are open."
        "Find a whole copy.";
    DAMAGED_SAVE "damaged-save" Error WorldWillNotOpen
        "A console save is cut short, or fails its checksum. The files that can be found in it are open."
        "Find a whole copy. Otherwise repair it, which writes a save of what was salvaged.";
    DEAD_LINK "dead-link" Error WorldWillNotOpen
        "A link in the world leads to nothing that was given, so a part of the world may be missing."
        "Give the files that it leads to. `tar -h` packs those instead of the link.";
    CORRUPT_ENTRY "corrupt-entry" Error WorldWillNotOpen
        "A file in a zip does not match its checksum."
        "Find another copy of the zip, or of that file.";
    UNFINISHED_OUTPUT "unfinished-output" Error WorldWillNotOpen
        "The command line did not finish writing this folder, or made it from a cut archive."
        "Run the command again, on a whole copy. To play what there is, delete the mark.";
    NO_LAND "no-land" Error GetChunksBack
        "The world was played, and has no terrain, or none in its overworld."
        "Restore the land from a backup.";
    NOT_GZIP "not-gzip" Error WorldWillNotOpen
        "`level.dat` or a player's file is sound, but not in gzip, so the game does not load it."
        "Save the same tree in gzip (automatic).";
    WIPED_FILE "wiped-file" Error WorldWillNotOpen
        "A file of the world or the server is 16 or more zeros and nothing else, or is empty though its kind never is."
        "Take a backup's copy, or else set it aside (automatic).";
    CUT_FILE "cut-file" Error WorldWillNotOpen
        "`ops.json`, `usercache.json`, a player's statistics or another such file ends before its content does."
        "Take a backup's copy, or else set it aside (automatic).";
    BACKUP_HAS_MORE "backup-has-more" Warning GetChunksBack
        "A backup that you gave has a player, a `level.dat` or a dimension that the world lacks, or land where a region file is empty."
        "Restore it, unless it was deleted on purpose.";
    SEED_DIFFERS "seed-differs" Warning WorldWillNotOpen
        "A backup of the same land has another seed, so `level.dat` was made anew or is another world's."
        "Take the backup's `level.dat`.";
    NO_META "no-meta" Warning WorldWillNotOpen
        "A Godot Voxel world has no `meta.vxrm`."
        "Write it from the regions (automatic).";
    SALVAGED_SAVE "salvaged-save" Warning WorldWillNotOpen
        "A console save was written from a cut one, and lacks what lay after the cut."
        "Use a complete copy, or check it beside a backup to bring back the land that it lacks.";
    ALSO_LINEAR "also-linear" Warning WorldWillNotOpen
        "A region is there both as Anvil and as Linear."
        "Move the file that your server does not read out of the world.";
    PLAYER_ONLY_OLD "player-only-old" Warning WorldWillNotOpen
        "A player has a `.dat_old` and no `.dat`."
        "Take the `.dat_old`, or a backup's copy (automatic).";
    DATA_PACK_GONE "data-pack-gone" Warning WorldWillNotOpen
        "`level.dat` enables a data pack that is not in `datapacks/`."
        "Put it back. Otherwise take it off the list, and use the game's own generator where the pack's was used.";
    YOUNG_LEVEL "young-level" Warning WorldWillNotOpen
        "`level.dat` has counted less than a hundredth of the time that the chunks have, so it was probably made anew."
        "Take a backup's `level.dat` (automatic).";
    BLOCK_NUMBERS_DIFFER "block-numbers-differ" Warning WorldWillNotOpen
        "Forge's numbers for blocks in `level.dat` differ from a backup's."
        "Take the backup's `level.dat` (automatic if the backup is the older).";
    OLD_LAYOUT "old-layout" Warning WorldWillNotOpen
        "A world of 26.1 or later has regions in the folders of older versions, which the game does not read."
        "Keep them as a backup, or delete them once you know that the world lacks nothing.";
    LOST_DIMENSION "lost-dimension" Warning WorldWillNotOpen
        "The nether or the end has land, but the list of dimensions lacks it."
        "Add the stock ones (automatic).";
    HEAVY_INVENTORY "heavy-inventory" Warning CrashAtOneSpot
        "An inventory with its equipment, or an ender chest, is over the 2 MiB compressed or 8 MiB raw that a client accepts, or one item is over 2 MiB."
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
    REGION_ONLY_IN_BACKUP "region-only-in-backup" Note GetChunksBack
        "A backup that you gave has a region file that the world lacks, as it would after a trim."
        "Restore it, unless it was deleted on purpose.";
    WIPED_SPARE "wiped-spare" Note WorldWillNotOpen
        "The `_old` copy of a sound file is zeros."
        "Nothing. The game writes it again at its next save.";
    LEFT_OUT "left-out" Note WorldWillNotOpen
        "Something in the folder or archive is no file, or cannot keep its name."
        "Copy it by hand if you need it.";
    LARGE_DATA "large-data" Note MakeItSmaller
        "One file in `data/` is most of the world's size."
        "Set it aside.";
}
