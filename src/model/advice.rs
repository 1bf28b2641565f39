//! What to do about each finding, and the page of the guide that shows how.

use super::Code;
use serde::{Deserialize, Serialize};

/// A page of `docs/guide/`, whose file has this name.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Topic {
    WorldWillNotOpen,
    CrashAtOneSpot,
    RepairChunks,
    GetChunksBack,
    MakeItSmaller,
    ReadASectorMap,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Advice {
    pub remedy: &'static str,
    pub topic: Topic,
}

impl Topic {
    pub(crate) fn advises(self, remedy: &'static str) -> Advice {
        Advice { remedy, topic: self }
    }
}

impl Code {
    pub(crate) fn advice(self) -> Advice {
        use Code::*;
        use Topic::*;
        match self {
            StaleTable => RepairChunks.advises("Add a backup, and repair it. What neither can place is cleared."),
            BadHeader => RepairChunks.advises("Repair it, with its whole world if that has a meta.vxrm."),
            TextMode => RepairChunks.advises("Repair it, or transfer it again in binary mode."),
            Zeroed => RepairChunks.advises("Add a backup, and repair it."),
            BlankHeader | GarbageHeader | HeaderChecksum => RepairChunks.advises(
                "Repair it before the game opens it again. The header is rebuilt from the chunks that are found.",
            ),
            Truncated => RepairChunks.advises("Look for a complete copy. Otherwise add a backup, and repair it."),
            Shifted | EntryInHeader | EntryOutOfBounds | EntryZeroLength | WrongPosition | Overlap | BadLength => {
                RepairChunks.advises(
                    "Repair it. A chunk that is still in the file is put back, and a backup fills in the rest.",
                )
            }
            NameMismatch => RepairChunks
                .advises("Repair it, and choose between giving the file its name back and moving its chunks."),
            MissingExternal => RepairChunks.advises("Drop the side file here. If it is gone, add a backup and repair."),
            UnknownCodec => RepairChunks.advises("If a mod wrote it, keep that mod. Otherwise repair it."),
            Undecodable | Checksum | BadData => RepairChunks
                .advises("Add a backup if you have one, and repair it. A single flipped bit is undone without one."),
            BadPalette | NoPosition => RepairChunks
                .advises("Take the chunk from a backup. Without one, delete it, and the game generates it afresh."),
            TooDeep => CrashAtOneSpot.advises("Open the chunk's tree, choose Deepest, and delete the outermost item."),
            LimitExceeded => CrashAtOneSpot.advises("Take the chunk from a backup, or delete it."),
            WrongFolder => WorldWillNotOpen.advises("Move the file to the folder that the message names."),
            EmptyTable => GetChunksBack.advises("If nobody meant to delete the chunks, restore them."),
            UnterminatedStream => RepairChunks.advises("Repair it if another tool refuses it. Nothing is lost."),
            InterruptedWrite | NewerCopy => RepairChunks.advises("Repair it, and decide on what the later save left."),
            ZeroedEntries => GetChunksBack
                .advises("Repair it, which lists the chunks again. If they were meant to go, erase them there."),
            ChunkReset => {
                GetChunksBack.advises("If something was built there, repair it and put the earlier save back.")
            }
            RawString | NeedsMod | UnknownType => {
                ReadASectorMap.advises("Nothing, as long as you keep the server that wrote it.")
            }
            VanillaFallback => ReadASectorMap.advises("Nothing, or convert it to a plain Anvil file."),
            BadMeta => WorldWillNotOpen.advises("Repair the world, which writes it anew from the regions."),
            ScanIncomplete => ReadASectorMap.advises("Nothing, unless you are looking for a deleted chunk."),
            Inferred => ReadASectorMap.advises("Open the whole world, with its meta.vxrm."),
            Orphan => GetChunksBack.advises("Nothing. Deleted chunks can be restored until the file is compacted."),
        }
    }
}
