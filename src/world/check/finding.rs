//! What the check-up can find.

use std::collections::HashMap;
use std::mem::discriminant;

use super::codes;
use crate::game::Uuid;
use crate::game::player::PlayerFault;
use crate::model::area::{Mask, RegionKey};
use crate::model::dimension::DimensionId;
use crate::model::omission::Omission;
use crate::model::{Severity, Topic, name};
use crate::world::facts::chunk_findings::{ChunkFinding, FileFinding};
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::FileId;

#[derive(Debug, Clone)]
pub(crate) enum FindingKind {
    /// A finding within one region file.
    FileFinding(FileFinding),
    /// A file that the game would load as a region, with the reason why it is none.
    Unopenable(String),
    /// Something in the folder or archive that is not among the files. `matters` if it may be a part of the world.
    LeftOut {
        omission: Omission,
        matters: bool,
    },
    /// A Godot Voxel world has no `meta.vxrm`.
    NoMeta,
    SalvagedSave,
    /// An Anvil file that has a Linear file of the same name beside it.
    AlsoLinear,
    /// A run of ours did not finish writing the folder.
    Unfinished,
    /// A file that we do not interpret is zeros, or is empty and never should be. A spare is the game's `_old` copy.
    Wiped {
        is_empty: bool,
        is_spare: bool,
    },
    /// A file that we know by name ends before its content does.
    CutShort,
    /// A backup has a player, a `level.dat` or a generator that the world lacks.
    FileOnlyInBackup {
        role: Role,
        backup: String,
    },
    /// A backup has the terrain of a region that is empty or missing. Trimming too removes files from among others.
    LandOnlyInBackup {
        backup: String,
        may_be_trimmed: bool,
    },
    /// A backup of the same land has another seed.
    SeedDiffers {
        backup: String,
    },
    /// A file does not match its checksum in a zip.
    Corrupt,
    Missing(Role),
    Unreadable {
        role: Role,
        reason: String,
    },
    /// The `_old` copy of an unreadable file is no better.
    OldCopyUnreadable {
        role: Role,
        reason: String,
    },
    NotGzip {
        role: Role,
    },
    NoGenerator {
        role: Role,
    },
    LostDimensions {
        ids: Vec<DimensionId>,
    },
    ModDimension {
        id: String,
        namespace: String,
    },
    /// `needs` has each of the game's own dimensions that is generated with a foreign id, and one such id.
    PacksGone {
        names: Vec<String>,
        needs: Vec<(DimensionId, String)>,
    },
    /// The world's time and a typical chunk's, in ticks.
    YoungLevel {
        time: i64,
        of_chunks: i64,
    },
    NumbersDiffer {
        blocks: usize,
        backup: String,
    },
    PlayerAstray {
        name: Option<String>,
        fault: PlayerFault,
    },
    PlayerOverloaded {
        name: Option<String>,
        bytes: usize,
    },
    Bloat {
        bytes: u64,
        total: u64,
    },
    InChunk(ChunkFinding),
    NewerThanLevel {
        theirs: i32,
        ours: i32,
    },
    /// Entities of this chunk that another chunk has too.
    Duplicates {
        uuids: Vec<Uuid>,
        other: [i64; 2],
    },
    /// A world that was played has no terrain in its overworld.
    NoLand,
    WithoutTerrain,
    /// The file that should hold these chunks' terrain is empty or missing.
    TerrainGone,
    OnlyInPapersBackup,
    /// A file under a name that the game ignores. `proper` is the right path, from the world's folder.
    Misnamed {
        proper: String,
    },
    TwoNethers {
        bukkit: String,
        own: String,
    },
    /// Regions in the folders from before 26.1, from the world's folder.
    OldLayout {
        folders: Vec<String>,
    },
}

/// Some chunks of one region.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ChunkSet {
    pub region: RegionKey,
    pub chunks: Mask,
}

impl ChunkSet {
    /// In the world's coordinates.
    pub(crate) fn positions(&self) -> impl Iterator<Item = [i64; 2]> + use<> {
        let [x, z] = self.region.map(i64::from);
        self.chunks.indexes().map(move |index| [32 * x + i64::from(index % 32), 32 * z + i64::from(index / 32)])
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CheckFinding {
    pub kind: FindingKind,
    /// The file's full path. The file may be missing.
    pub path: String,
    pub file: Option<FileId>,
    pub dimension: Option<DimensionId>,
    pub spot: Option<ChunkSet>,
    /// The same cause in other files and chunks of the dimension.
    pub others: Vec<CheckFinding>,
}

/// What all findings of one kind share.
pub(crate) struct FindingClass<'a> {
    pub code: &'a str,
    pub severity: Severity,
    pub topic: Topic,
}

impl CheckFinding {
    pub(super) fn at(path: &str, kind: FindingKind) -> Self {
        Self { kind, path: path.into(), file: None, dimension: None, spot: None, others: Vec::new() }
    }

    /// Itself, and the others of its cause.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        [self].into_iter().chain(&self.others)
    }

    pub(crate) fn severity(&self) -> Severity {
        self.class().severity
    }

    pub(crate) fn class(&self) -> FindingClass<'_> {
        let code = match &self.kind {
            FindingKind::FileFinding(FileFinding { code, severity, topic, .. }) => {
                return FindingClass { code, severity: *severity, topic: *topic };
            }
            FindingKind::Unopenable(_) => codes::UNREADABLE_REGION,
            FindingKind::LeftOut { omission: Omission::Cut, .. } => codes::CUT_ARCHIVE,
            FindingKind::LeftOut { omission: Omission::DamagedSave { .. }, .. } => codes::DAMAGED_SAVE,
            FindingKind::NoMeta => codes::NO_META,
            FindingKind::SalvagedSave => codes::SALVAGED_SAVE,
            FindingKind::AlsoLinear => codes::ALSO_LINEAR,
            FindingKind::LeftOut { matters: true, .. } => codes::DEAD_LINK,
            FindingKind::LeftOut { matters: false, .. } => codes::LEFT_OUT,
            FindingKind::Unfinished => codes::UNFINISHED_OUTPUT,
            FindingKind::Wiped { is_spare: false, .. } => codes::WIPED_FILE,
            FindingKind::Wiped { is_spare: true, .. } => codes::WIPED_SPARE,
            FindingKind::Corrupt => codes::CORRUPT_ENTRY,
            FindingKind::CutShort => codes::CUT_FILE,
            FindingKind::LandOnlyInBackup { may_be_trimmed: true, .. } => codes::REGION_ONLY_IN_BACKUP,
            FindingKind::FileOnlyInBackup { .. } | FindingKind::LandOnlyInBackup { .. } => codes::BACKUP_HAS_MORE,
            FindingKind::SeedDiffers { .. } => codes::SEED_DIFFERS,
            FindingKind::Missing(Role::Player) => codes::PLAYER_ONLY_OLD,
            FindingKind::Missing(_) => codes::MISSING_FILE,
            FindingKind::Unreadable { .. } | FindingKind::OldCopyUnreadable { .. } => codes::UNREADABLE_FILE,
            FindingKind::NotGzip { .. } => codes::NOT_GZIP,
            FindingKind::NoGenerator { .. } => codes::NO_GENERATOR,
            FindingKind::LostDimensions { .. } => codes::LOST_DIMENSION,
            FindingKind::ModDimension { .. } => codes::MOD_DIMENSION,
            FindingKind::PacksGone { .. } => codes::DATA_PACK_GONE,
            FindingKind::YoungLevel { .. } => codes::YOUNG_LEVEL,
            FindingKind::NumbersDiffer { .. } => codes::BLOCK_NUMBERS_DIFFER,
            FindingKind::PlayerAstray { .. } => codes::PLAYER_NOT_A_NUMBER,
            FindingKind::PlayerOverloaded { .. } => codes::HEAVY_INVENTORY,
            FindingKind::Bloat { .. } => codes::LARGE_DATA,
            FindingKind::InChunk(ChunkFinding::Crowded { .. }) => codes::CROWDED_CHUNK,
            FindingKind::InChunk(ChunkFinding::TooLargeForClients { .. }) => codes::HEAVY_CHUNK,
            FindingKind::InChunk(ChunkFinding::BlockEntityInAir { .. }) => codes::BLOCK_ENTITY_IN_AIR,
            FindingKind::InChunk(ChunkFinding::Annexed { .. }) => codes::PAPER_OVERSIZED,
            FindingKind::NewerThanLevel { .. } => codes::NEWER_CHUNKS,
            FindingKind::Duplicates { .. } => codes::DUPLICATE_UUID,
            FindingKind::NoLand => codes::NO_LAND,
            FindingKind::WithoutTerrain => codes::NO_TERRAIN,
            FindingKind::TerrainGone => codes::TERRAIN_GONE,
            FindingKind::OnlyInPapersBackup => codes::ONLY_IN_BACKUP,
            FindingKind::Misnamed { .. } => codes::MISNAMED,
            FindingKind::TwoNethers { .. } => codes::TWO_COPIES_OF_DIMENSION,
            FindingKind::OldLayout { .. } => codes::OLD_LAYOUT,
        };
        FindingClass { code: code.name, severity: code.severity, topic: code.topic }
    }

    /// The order among findings of one severity: why files may be missing, then what stops the world, then the rest.
    pub(super) fn urgency(&self) -> u8 {
        match &self.kind {
            FindingKind::Unfinished | FindingKind::LeftOut { .. } => 0,
            FindingKind::Missing(role)
            | FindingKind::Unreadable { role, .. }
            | FindingKind::OldCopyUnreadable { role, .. }
            | FindingKind::NotGzip { role }
            | FindingKind::NoGenerator { role }
                if matches!(role, Role::Level | Role::Generator) =>
            {
                1
            }
            FindingKind::NoLand
            | FindingKind::PacksGone { .. }
            | FindingKind::YoungLevel { .. }
            | FindingKind::SeedDiffers { .. }
            | FindingKind::NumbersDiffer { .. } => 2,
            FindingKind::Wiped { .. } => 3,
            FindingKind::TwoNethers { .. } | FindingKind::OldLayout { .. } => 5,
            _ => 4,
        }
    }

    pub(crate) fn chunk(&self) -> Option<[i64; 2]> {
        match &self.kind {
            FindingKind::FileFinding(file_finding) => file_finding.chunk,
            _ => self.spot?.positions().next(),
        }
    }

    /// Whether the finding is damage within a region file, which the verdict counts separately.
    pub(crate) fn is_of_a_region_file(&self) -> bool {
        matches!(self.kind, FindingKind::FileFinding(_) | FindingKind::Unopenable(_)) && self.dimension.is_some()
    }

    /// Whether it is of a kind that one event leaves in many files and chunks.
    fn spreads(&self) -> bool {
        use FindingKind::*;
        matches!(
            self.kind,
            WithoutTerrain
                | TerrainGone
                | LandOnlyInBackup { .. }
                | NewerThanLevel { .. }
                | Duplicates { .. }
                | InChunk(ChunkFinding::BlockEntityInAir { .. })
        )
    }
}

/// Makes one finding of all that have one cause in one dimension's folder.
pub(super) fn merged_by_cause(findings: Vec<CheckFinding>) -> Vec<CheckFinding> {
    let (mut merged, mut firsts) = (Vec::<CheckFinding>::new(), HashMap::new());
    for finding in findings {
        let cause =
            || (discriminant(&finding.kind), finding.severity(), name::dimension_folder(&finding.path).to_owned());
        let first = finding.spreads().then(|| *firsts.entry(cause()).or_insert(merged.len()));
        match first.and_then(|first| merged.get_mut(first)) {
            Some(first) => first.others.push(finding),
            None => merged.push(finding),
        }
    }
    merged
}
