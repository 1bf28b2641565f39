//! What a change tells the user. A `finding` or a `reason` is the message of one of the file's findings.

use super::account::Summable;
pub(crate) use super::refusal::{Refusal, Remedy};
use crate::chunk::relocate::Unmoved;
use crate::chunk::removal::Haul;
use crate::codec::Codec;
use crate::formats::Region;
use crate::model::{Format, Layer, Slot};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ChunkName {
    pub slot: Slot,
    /// In the world where the region's place is known, else in the region. `None` for an NBT file's one tree.
    pub position: Option<[i64; 2]>,
}

impl ChunkName {
    pub(crate) fn of(region: &Region, slot: Slot) -> Self {
        let [x, _, z] = region.absolute(slot.index).unwrap_or(region.layout.geometry.local(slot.index).map(i64::from));
        Self { slot, position: (region.layout.format != Format::Nbt).then_some([x, z]) }
    }
}

/// Where in a file a copy lies.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Whereabouts {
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
    /// Judged by a chunk that was written at about the same time.
    AboutPlayTime(i64),
    BeforeNewestChunk(i64),
}

/// What sets one chunk of a step apart.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Detail {
    #[default]
    None,
    Reason(String),
    Found {
        place: Whereabouts,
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
    /// The side file is `None` for the region itself.
    Flipped {
        byte: usize,
        side_file: Option<String>,
    },
}

/// What became of a chunk that is in the result, but not as the table had it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Fate {
    Unflipped,
    SameSave,
    Newer,
    Doubtful,
    /// Nothing proves that the copy in use is its latest save.
    Unproven,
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
    Unrecoverable {
        chunk: ChunkName,
        reason: String,
    },
    Altered {
        chunk: ChunkName,
    },
    Deleted {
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
    OnlyCopiesErased {
        count: usize,
    },
    EditLeavesFault {
        chunk: ChunkName,
        fault: EditFault,
    },
    EditRemovesPosition {
        chunk: ChunkName,
    },
    /// By how many an edit reduces each.
    EditRemoves {
        chunk: ChunkName,
        sections: usize,
        block_entities: usize,
        entities: usize,
    },
    Trimmed {
        count: usize,
    },
    RolledBack {
        count: usize,
    },
    /// Chunks that a rollback deletes, because they did not exist yet.
    NewerThanBackup {
        count: usize,
    },
    Removed(Haul),
    /// A file that the game cannot use, and for which there is no copy.
    StaysUnfit,
    /// A file that was set aside, by its name.
    StartsAfresh {
        file: String,
    },
    SettingsAreDefaults,
    GeneratorIsStock {
        seed: i64,
    },
    DimensionUnlisted {
        id: String,
    },
    ItemRemoved {
        id: String,
        bytes: usize,
    },
    /// In a change of several files, the one that a loss is in.
    InFile {
        file: String,
        loss: Box<Loss>,
    },
}

/// What else to know before using the result.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Warning {
    Chunk { chunk: ChunkName, fate: Fate, detail: Detail },
    AmbiguousFlip { chunk: ChunkName },
    FlipSearchGaveUp { chunks: Vec<ChunkName> },
    StayDeleted { chunks: Vec<ChunkName> },
    OnlyInBackup { chunks: Vec<ChunkName> },
    AddSideFiles,
    DeletedComeBack,
    NothingListsChunks,
    UnplacedRecords { count: usize },
    UnreadableRemains { count: usize },
    ScanIncomplete { finding: String },
    KeepsName { proper: String },
    Unmoved { what: Unmoved, chunks: Vec<ChunkName> },
    BackupFallsShort,
    BackupUnproven,
    BackupIsDamaged { name: String },
    BackupOfOtherLand { name: String },
    BackupFromNewerGame { name: String, theirs: i32, ours: i32 },
    FromNewerGame { chunks: Vec<ChunkName>, theirs: i32, ours: i32 },
    FromOtherEra { chunks: Vec<ChunkName>, theirs: i32, ours: i32 },
    CodecTooNew { codec: Codec, count: usize },
    LargeInline { chunks: Vec<ChunkName> },
    CarriedDamaged { chunk: ChunkName, reason: String },
    EmptiedChunksErased,
    OutdatedCopiesDropped { count: usize },
    NeedsSectorFileServer,
    DamageStays,
    NotRolledBack { why: Hindrance, chunks: Vec<ChunkName> },
    EntitiesKeptOnce { count: usize },
    NearlyAllSelected { selected: usize, existing: usize, is_time_fixed: bool },
    LandmarksSpared { count: usize },
    LandmarksDeleted { count: usize },
    LandmarksUnknown,
    RuleSkipsDamaged { files: usize },
    OnlyTerrainIsOpen,
    FileGoesBack { copy: String, saved: Option<i64> },
    KeptAs { name: String },
    CherishedKept { count: usize },
    NotSearched { chunks: Vec<ChunkName> },
    BlocksNotSearched { chunks: Vec<ChunkName> },
    TwoFormats { regions: usize },
}

/// Why a chunk, or one layer of it, is not rolled back.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Hindrance {
    BackupDamaged,
    RegionMissing,
    LayerMissing(Layer),
}

impl Summable for Loss {
    fn is_general(&self) -> bool {
        matches!(self, Self::Removed(_) | Self::Trimmed { .. } | Self::RolledBack { .. } | Self::NewerThanBackup { .. })
    }

    fn absorb(&mut self, other: &Self) -> bool {
        match (self, other) {
            (Self::Trimmed { count }, Self::Trimmed { count: more })
            | (Self::RolledBack { count }, Self::RolledBack { count: more })
            | (Self::NewerThanBackup { count }, Self::NewerThanBackup { count: more }) => *count += more,
            (Self::Removed(haul), Self::Removed(more)) => *haul = haul.plus(*more),
            _ => return false,
        }
        true
    }
}

impl Summable for Warning {
    fn is_general(&self) -> bool {
        use Warning::*;
        let is_of_operation = matches!(
            self,
            NearlyAllSelected { .. }
                | LandmarksSpared { .. }
                | LandmarksDeleted { .. }
                | LandmarksUnknown
                | RuleSkipsDamaged { .. }
                | OnlyTerrainIsOpen
        );
        let is_summed = matches!(
            self,
            OutdatedCopiesDropped { .. }
                | CherishedKept { .. }
                | EntitiesKeptOnce { .. }
                | CodecTooNew { .. }
                | NotRolledBack { .. }
        );
        let is_repeated = matches!(
            self,
            AddSideFiles
                | DeletedComeBack
                | NothingListsChunks
                | BackupFallsShort
                | BackupUnproven
                | EmptiedChunksErased
                | NeedsSectorFileServer
                | DamageStays
        );
        is_of_operation || is_summed || is_repeated
    }

    fn absorb(&mut self, other: &Self) -> bool {
        match (self, other) {
            (Self::OutdatedCopiesDropped { count }, Self::OutdatedCopiesDropped { count: more })
            | (Self::CherishedKept { count }, Self::CherishedKept { count: more })
            | (Self::EntitiesKeptOnce { count }, Self::EntitiesKeptOnce { count: more }) => *count += more,
            (Self::CodecTooNew { codec, count }, Self::CodecTooNew { codec: theirs, count: more })
                if codec == theirs =>
            {
                *count += more
            }
            (Self::NotRolledBack { why, chunks }, Self::NotRolledBack { why: theirs, chunks: more })
                if why == theirs =>
            {
                chunks.extend(more)
            }
            (same, other) => return same == other,
        }
        true
    }
}

impl Warning {
    /// Whether it forbids saying that nothing is lost.
    pub(crate) fn casts_doubt(&self) -> bool {
        match self {
            Self::Chunk { fate, .. } => !matches!(fate, Fate::Unflipped | Fate::SameSave | Fate::Newer),
            Self::NothingListsChunks | Self::ScanIncomplete { .. } | Self::FileGoesBack { .. } => true,
            _ => false,
        }
    }

    /// Whether a rollback leaves chunks of its area as they are now.
    pub(crate) fn leaves_chunks_behind(&self) -> bool {
        matches!(self, Self::NotRolledBack { why: Hindrance::BackupDamaged | Hindrance::RegionMissing, .. })
    }

    /// Whether it only names the chunks of a step that is not ticked.
    pub(crate) fn is_about_an_offer(&self) -> bool {
        matches!(self, Self::StayDeleted { .. } | Self::OnlyInBackup { .. })
    }
}
