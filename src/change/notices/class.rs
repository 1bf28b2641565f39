//! What each warning means for a plan. A new one does not compile until it has its line here.

use super::{ChunkOutcome, RollbackObstacle, Warning};

/// How often a warning is said in an operation on many files.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// Once for each file that has the warning.
    File,
    /// Once for the whole operation, added up.
    Operation,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Effect {
    /// The plan may still say "nothing is lost".
    Harmless,
    /// The warning names the chunks of a step that is not ticked.
    Offer,
    /// Something in the result may be older, wrong or missing.
    Doubt,
    /// A part of the work was not done.
    Undone,
}

pub(crate) struct WarningClass {
    pub scope: Scope,
    pub effect: Effect,
}

impl Warning {
    pub(crate) fn class(&self) -> WarningClass {
        use Effect::*;
        use Warning::*;
        let (scope, effect) = match self {
            Chunk { outcome: ChunkOutcome::Unflipped | ChunkOutcome::SameSave | ChunkOutcome::Newer, .. } => {
                (Scope::File, Harmless)
            }
            Chunk {
                outcome:
                    ChunkOutcome::Doubtful
                    | ChunkOutcome::Unproven
                    | ChunkOutcome::MayBeMisplaced
                    | ChunkOutcome::PlaceGuessed
                    | ChunkOutcome::Older
                    | ChunkOutcome::FromBackup,
                ..
            }
            | ScanIncomplete { .. }
            | FileGoesBack { .. }
            | PlaceUnsafe { .. }
            | UnplacedRecords { .. }
            | UnreadableRemains { .. } => (Scope::File, Doubt),
            NothingListsChunks | KeptBlocksMayHaveMoved | BlocksFromBackup { .. } | BackupHasOtherNumbers { .. } => {
                (Scope::Operation, Doubt)
            }
            StayDeleted { .. } | OnlyInBackup { .. } => (Scope::File, Offer),
            Skipped { .. } => (Scope::File, Undone),
            NotRolledBack { why: RollbackObstacle::BackupDamaged | RollbackObstacle::RegionMissing, .. } => {
                (Scope::Operation, Undone)
            }
            AmbiguousFlip { .. }
            | FlipSearchGaveUp { .. }
            | KeepsName { .. }
            | Unmoved { .. }
            | BackupIsDamaged { .. }
            | BackupOfOtherLand { .. }
            | BackupFromNewerGame { .. }
            | FromNewerGame { .. }
            | FromOtherEra { .. }
            | LargeInline { .. }
            | CarriedDamaged { .. }
            | GeneratorCopied { .. }
            | PlayerMoved { .. }
            | KeptAs { .. } => (Scope::File, Harmless),
            NotRolledBack { why: RollbackObstacle::LayerMissing(_), .. }
            | AddSideFiles
            | DeletedComeBack
            | BackupFallsShort
            | BackupUnproven
            | CodecTooNew { .. }
            | OutdatedCopiesDropped { .. }
            | Converted(_)
            | ConsoleEntitiesStay
            | DamageStays
            | EntitiesKeptOnce { .. }
            | NearlyAllSelected { .. }
            | LandmarksSpared { .. }
            | LandmarksDeleted { .. }
            | LandmarksUnknown
            | RuleSkipsDamaged { .. }
            | OnlyTerrainIsOpen
            | ProtectedKept { .. }
            | ModItemsStay { .. }
            | TwoFormats { .. } => (Scope::Operation, Harmless),
        };
        WarningClass { scope, effect }
    }

    /// Whether this warning keeps a plan from saying that nothing is lost.
    pub(crate) fn casts_doubt(&self) -> bool {
        self.class().effect == Effect::Doubt
    }

    pub(crate) fn chunks_skipped(&self) -> usize {
        if let Self::Skipped { chunks, .. } | Self::NotRolledBack { chunks, .. } = self { chunks.len() } else { 0 }
    }

    /// Adds another file's warning to this one. False if they are of different kinds.
    pub(crate) fn absorb(&mut self, other: &Self) -> bool {
        match (self, other) {
            (Self::OutdatedCopiesDropped { count }, Self::OutdatedCopiesDropped { count: more })
            | (Self::BlocksFromBackup { count }, Self::BlocksFromBackup { count: more })
            | (Self::ProtectedKept { count }, Self::ProtectedKept { count: more })
            | (Self::ModItemsStay { stacks: count }, Self::ModItemsStay { stacks: more })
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
