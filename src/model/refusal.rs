//! Why something that was asked for is not done. `text` puts these into words.

use super::dimension::DimensionId;
use super::{ChunkName, Layer, Slot};
use crate::Error;
use crate::codec::Codec;
use crate::model::Format;
use serde::{Deserialize, Serialize};

/// What to do about a file that is too damaged for an operation.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Remedy {
    Repair,
    RestoreDeleted,
    DecideOnNewerCopies,
    DecideOnZeroedEntries,
    DecideOnUnplaced,
    /// Convert the file by itself, since its format cannot be repaired.
    ConvertByItself,
}

/// A way in which a result differs from its draft.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Mismatch {
    OtherFormat,
    /// A console save does not hold the files that were put in it.
    OtherFiles,
    Missing(Slot),
    OtherData(Slot),
    OtherTime(Slot),
    Unplanned(Slot),
    /// A copy of what was rolled back or deleted can still be found.
    Revivable(Slot),
    /// The chunk's own game cannot read the way in which it was stored.
    Illegible(Slot),
    /// The text of an error that was not announced.
    Error(String),
}

/// A difference that the audit found, and that the operation did not mean.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Unmeant {
    Added,
    Removed,
    Changed,
    /// Something of this id goes, comes or stays against the operation's word.
    Thing {
        id: String,
    },
}

/// What a typed text should have been.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Coordinates {
    Area,
    Circle,
    Place,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum BadCoordinates {
    Count(usize),
    NoNumber(String),
    MayBeGrouped(String),
    OutsideAnyWorld(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Refusal {
    // What was typed.
    Coordinates {
        form: Coordinates,
        fault: BadCoordinates,
    },
    NegativeRadius,
    BadTime,
    NoSeed,
    NothingToFind,
    SearchTooLong,
    NothingToRemove,
    GameIsNoMod,

    // The working copy.
    FileGone,
    WorldGone,
    NoSuchDimension {
        id: DimensionId,
        known: Vec<DimensionId>,
    },
    NoTerrainGiven,
    WorkingCopyChanged,
    NotWritten,
    NoChange,
    WrittenTwice {
        path: String,
    },
    /// The result would take the place of a file that is not part of the job.
    Occupied {
        other: String,
    },
    /// Another file is the same region, and nothing tells which is current.
    Rival {
        other: String,
    },
    SideFileFitsSeveral,

    // A file and its format. A `title` is the format's name.
    Damaged {
        path: String,
        verdict: String,
        remedy: Remedy,
    },
    NotWritable {
        title: String,
    },
    NotJava {
        title: String,
    },
    /// Nothing is converted to this format.
    NoTarget,
    NotOnAMap,
    TooLargeForFormat {
        chunk: ChunkName,
        format: Format,
    },
    NoPlaceForLayer {
        layer: Layer,
        format: Format,
    },
    /// The file is laid out anew by any change, which its damage would not survive.
    RepairFirst,
    DamageCannotStay,
    /// A console region has no chunk that shows how its platform compresses.
    ConsoleUnknown,
    NeedsMeta,
    DisagreesWithMeta,
    CodecNotRead {
        codec: Codec,
        others: Vec<Codec>,
    },

    NothingToConvert,
    DifferentRegions,
    DifferentGrids {
        paths: [String; 2],
    },
    HeldTwice {
        chunk: ChunkName,
    },
    AwaitsSideFile,
    SideFileNeedsName,
    NoBlocks,
    /// With the words of the library that encodes a zip or a picture.
    EncoderFailed {
        reason: String,
    },
    PictureTooLarge {
        pixels: [u64; 2],
        finest_scale: u32,
    },
    /// The file was to be repaired only if that loses nothing.
    MayLose,

    // Edits.
    NotJavaNbt,
    HeaderDamaged,
    RecordDamaged,
    TooManyTags,
    OldCopyEdited,
    OnlyRecordDeleted,
    RootDeleted,
    PaletteEntryDeleted,
    EntitiesAndTheirList,
    /// With the words of the NBT editor or parser.
    BadEdit(String),
    Unsaveable {
        chunk: ChunkName,
        fault: String,
    },
    ReplacementNotNbt {
        fault: Option<String>,
    },
    ReplacementIsJson,
    ReplacementNotAChunk,
    ReplacementNotRaw,
    ChunkCannotMove,
    ReplacementOfOtherLayer {
        theirs: Layer,
        ours: Layer,
    },
    NotALevel,
    NotAPlayer,
    NoGenerator,
    NoDimensionList,
    DimensionNotListed {
        id: String,
    },
    CopyUnfit {
        path: String,
    },

    /// With the backup's name, or the path of its file.
    Backup {
        name: String,
        fault: BackupFault,
    },
    BackupRemoved,
    NbtTakesNoBackup,

    // Faults of our own, which the checks of a result caught.
    FailedCheck {
        mismatch: Mismatch,
        chunk: Option<ChunkName>,
    },
    FailedAudit {
        path: String,
        chunk: Option<ChunkName>,
        difference: Unmeant,
    },

    Failed(#[serde(with = "ErrorDefinition")] Error),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum BackupFault {
    NoRegions,
    Unreadable {
        reason: String,
    },
    Destroyed {
        verdict: String,
    },
    OtherKind {
        theirs: String,
        ours: String,
    },
    OtherRegion {
        theirs: Vec<i32>,
        ours: Vec<i32>,
    },
    OtherLayer {
        theirs: Layer,
        ours: Layer,
    },
    OtherLand,
    OtherSeed,
    /// The land that both have lies at other heights.
    OtherGround,
    /// Forge's numbers for blocks differ.
    OtherNumbers,
    /// Nothing ties it to the world, and it is of another version.
    OtherVersion {
        theirs: i32,
        ours: i32,
    },
    /// One side is McRegion and the other is not, and neither game reads the other's chunks.
    OtherEra,
    NoRegionShared,
    LacksDimension(DimensionId),
    SeveralWorlds {
        ours: String,
        theirs: Vec<String>,
    },
}

impl BackupFault {
    pub(crate) fn of(self, name: &str) -> Refusal {
        Refusal::Backup { name: name.into(), fault: self }
    }
}

/// Lets an [`Error`] pass between workers, without promising its form.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Error")]
enum ErrorDefinition {
    Unsupported(String),
    Limit(String),
    Unreadable(String),
    Refused(String),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
