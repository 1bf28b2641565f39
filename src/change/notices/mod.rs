//! What a change tells the user. A `finding` or a `reason` is the message of one of the file's findings.

mod class;
pub(crate) mod steps;

pub(crate) use class::{Effect, Scope};

use crate::analysis::unlisted::CopyKind;
use crate::codec::Codec;
use crate::game::relocate::Unmoved;
use crate::game::tally::Counts;
use crate::model::dimension::DimensionId;
use crate::model::{ChunkName, Format, Layer, SkipReason};
use serde::{Deserialize, Serialize};

/// Where in a file a copy lies.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum CopyLocation {
    Sector(u32),
    OffItsSectors { byte: usize },
    SideFile,
}

/// How much older a copy is than the save that it replaces, in milliseconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Gap {
    Unknown,
    Clock(i64),
    PlayTime(i64),
    /// Play time, estimated from a chunk that was written at about the same time.
    AboutPlayTime(i64),
    BeforeNewestChunk(i64),
}

/// The detail that is shown beside one chunk of a step.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Detail {
    #[default]
    None,
    Reason(String),
    Found {
        place: CopyLocation,
        is_sound: bool,
        is_guess: bool,
    },
    Older {
        gap: Gap,
        is_guess: bool,
    },
    Newer {
        milliseconds: i64,
    },
    InBackup {
        written: Option<i64>,
        is_guess: bool,
    },
    /// A flipped bit. `side_file` is `None` if it is in the region file itself.
    Flipped {
        byte: usize,
        side_file: Option<String>,
    },
}

/// What became of a chunk that is in the result, but not as the table had it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum ChunkOutcome {
    Unflipped,
    SameSave,
    Newer,
    Doubtful,
    /// Nothing proves that the copy in use is its latest save.
    Unproven,
    MayBeMisplaced,
    PlaceGuessed,
    Older,
    FromBackup,
}

/// An error that an edit leaves in its chunk.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum EditFault {
    WrongPosition,
    TooDeep,
    BadPalette,
    WrongLayer,
    RawString,
}

/// Something that will be missing or still damaged afterwards.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Loss {
    // Losses that the audit finds.
    ChunksDeleted {
        count: usize,
        first: Vec<ChunkName>,
    },
    InDeletedChunks(Counts),
    ChunksReplaced {
        count: usize,
    },
    TagsDeleted {
        count: usize,
        first: Vec<String>,
    },
    /// Things removed from players, and from chunks that are not deleted.
    Gone(Counts),
    Unmeasured {
        count: usize,
    },
    CopiesErased {
        kind: CopyKind,
        count: usize,
    },

    // Losses that the audit cannot see, because the data was unreadable before the change too.
    Unrecoverable {
        chunk: ChunkName,
        reason: String,
    },
    Altered {
        chunk: ChunkName,
    },
    KeepsFault {
        chunk: ChunkName,
        reason: String,
    },
    Unchecked {
        chunk: ChunkName,
    },
    KeepsWrongName,
    BlocksCleared {
        count: usize,
    },
    PastTheCut {
        finding: String,
    },
    Zeroed,
    DamagePastHeader {
        sectors: usize,
    },
    ZerosFurtherOn {
        bytes: usize,
    },
    BrokenRecords {
        count: usize,
    },
    OnePositionForAll {
        records: usize,
        chunk: ChunkName,
    },
    SideFileGone,
    SideFileUnreadable {
        name: String,
    },
    LeftOut {
        chunk: ChunkName,
        reason: String,
    },
    NoPlaceForType {
        chunk: ChunkName,
    },
    ManyLeftOut {
        count: usize,
        of: usize,
    },
    ImpossibleEntries {
        count: usize,
    },
    UnlistedLeftOut {
        finding: String,
    },
    EditLeavesFault {
        chunk: ChunkName,
        fault: EditFault,
    },
    EditRemovesPosition {
        chunk: ChunkName,
    },
    /// A file that the game cannot use, and for which there is no copy.
    StaysUnfit,
    /// A file that was set aside, by its name.
    StartsAfresh {
        file: String,
    },
    /// A new `level.dat` lacks Forge's table, if the world had one.
    BlockNumbers,
    SettingsAreDefaults,
    GeneratorIsStock {
        seed: i64,
    },
    DimensionUnlisted {
        id: String,
    },
    /// A loss with the name of its file, in a change of several files.
    InFile {
        file: String,
        loss: Box<Loss>,
    },
}

/// What else to know before using the result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Warning {
    Chunk {
        chunk: ChunkName,
        outcome: ChunkOutcome,
        detail: Detail,
    },
    AmbiguousFlip {
        chunk: ChunkName,
    },
    FlipSearchGaveUp {
        chunks: Vec<ChunkName>,
    },
    StayDeleted {
        chunks: Vec<ChunkName>,
    },
    OnlyInBackup {
        chunks: Vec<ChunkName>,
    },
    AddSideFiles,
    DeletedComeBack,
    NothingListsChunks,
    UnplacedRecords {
        count: usize,
    },
    UnreadableRemains {
        count: usize,
    },
    ScanIncomplete {
        finding: String,
    },
    KeepsName {
        proper: String,
    },
    Unmoved {
        what: Unmoved,
        chunks: Vec<ChunkName>,
    },
    BackupFallsShort,
    BackupUnproven,
    BackupIsDamaged {
        name: String,
    },
    BackupOfOtherLand {
        name: String,
    },
    BackupHasOtherNumbers {
        name: String,
    },
    BackupFromNewerGame {
        name: String,
        theirs: i32,
        ours: i32,
    },
    FromNewerGame {
        chunks: Vec<ChunkName>,
        theirs: i32,
        ours: i32,
    },
    FromOtherEra {
        chunks: Vec<ChunkName>,
        theirs: i32,
        ours: i32,
    },
    CodecTooNew {
        codec: Codec,
        count: usize,
    },
    LargeInline {
        chunks: Vec<ChunkName>,
    },
    CarriedDamaged {
        chunk: ChunkName,
        reason: String,
    },
    OutdatedCopiesDropped {
        count: usize,
    },
    /// The result is in a format that is not the game's own.
    Converted(Format),
    KeptBlocksMayHaveMoved,
    BlocksFromBackup {
        count: usize,
    },
    ConsoleEntitiesStay,
    DamageStays,
    NotRolledBack {
        why: RollbackObstacle,
        chunks: Vec<ChunkName>,
    },
    EntitiesKeptOnce {
        count: usize,
    },
    NearlyAllSelected {
        selected: usize,
        existing: usize,
        is_time_fixed: bool,
    },
    LandmarksSpared {
        count: usize,
    },
    LandmarksDeleted {
        count: usize,
    },
    LandmarksUnknown,
    RuleSkipsDamaged {
        files: usize,
    },
    OnlyTerrainIsOpen,
    FileGoesBack {
        copy: String,
        saved: Option<i64>,
    },
    GeneratorCopied {
        copy: String,
    },
    /// A player is put where there is no terrain to look at, or no safe place in it.
    PlaceUnsafe {
        position: [i32; 3],
    },
    PlayerMoved {
        dimension: DimensionId,
        position: [i32; 3],
    },
    KeptAs {
        name: String,
    },
    ProtectedKept {
        count: usize,
    },
    ModItemsStay {
        stacks: usize,
    },
    Skipped {
        reason: SkipReason,
        chunks: Vec<ChunkName>,
    },
    TwoFormats {
        regions: usize,
    },
}

/// Why a chunk, or one layer of it, is not rolled back.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum RollbackObstacle {
    BackupDamaged,
    RegionMissing,
    LayerMissing(Layer),
}
