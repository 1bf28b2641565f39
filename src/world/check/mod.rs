//! The check-up: everything that is wrong with a world, worked out from what is known of its files.

pub(crate) mod codes;
mod documents;
mod land;
pub(crate) mod verdict;

pub(crate) use documents::{CopyCandidate, copies_of, is_fit};

use super::backup::{Backup, BackupKind};
use super::facts::checkup::{FileFacts, Knowledge};
use super::facts::chunk_findings::{ChunkFinding, FileFinding};
use super::facts::documents::DocumentFacts;
use super::layout::catalog::ListedWorld;
use super::layout::catalog::roles::{Role, Unread};
use super::layout::files::{Bundle, FileId, FileSet};
use crate::game::Uuid;
use crate::model::area::{Mask, RegionKey};
use crate::model::dimension::DimensionId;
use crate::model::{Severity, Topic, name};

#[derive(Debug, Clone)]
pub(crate) enum FindingKind {
    /// A finding within one region file.
    FileFinding(FileFinding),
    /// A file that the game would load as a region, with the reason why it is none.
    Unopenable(String),
    CutArchive,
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
    PlayerAstray {
        name: Option<String>,
        is_lost: bool,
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
}

/// What all findings of one kind share.
pub(crate) struct FindingClass<'a> {
    pub code: &'a str,
    pub severity: Severity,
    pub topic: Topic,
}

impl CheckFinding {
    pub(crate) fn severity(&self) -> Severity {
        self.class().severity
    }

    pub(crate) fn class(&self) -> FindingClass<'_> {
        let code = match &self.kind {
            FindingKind::FileFinding(file_finding) => {
                return FindingClass {
                    code: &file_finding.code,
                    severity: file_finding.severity,
                    topic: file_finding.topic,
                };
            }
            FindingKind::Unopenable(_) => codes::UNREADABLE_REGION,
            FindingKind::CutArchive => codes::CUT_ARCHIVE,
            FindingKind::Missing(_) => codes::MISSING_FILE,
            FindingKind::Unreadable { .. } | FindingKind::OldCopyUnreadable { .. } => codes::UNREADABLE_FILE,
            FindingKind::NoGenerator { .. } => codes::NO_GENERATOR,
            FindingKind::LostDimensions { .. } => codes::LOST_DIMENSION,
            FindingKind::ModDimension { .. } => codes::MOD_DIMENSION,
            FindingKind::PlayerAstray { .. } => codes::PLAYER_NOT_A_NUMBER,
            FindingKind::PlayerOverloaded { .. } => codes::HEAVY_INVENTORY,
            FindingKind::Bloat { .. } => codes::LARGE_DATA,
            FindingKind::InChunk(ChunkFinding::Crowded { .. }) => codes::CROWDED_CHUNK,
            FindingKind::InChunk(ChunkFinding::TooLargeForClients { .. }) => codes::HEAVY_CHUNK,
            FindingKind::InChunk(ChunkFinding::BlockEntityInAir { .. }) => codes::BLOCK_ENTITY_IN_AIR,
            FindingKind::InChunk(ChunkFinding::Annexed { .. }) => codes::PAPER_OVERSIZED,
            FindingKind::NewerThanLevel { .. } => codes::NEWER_CHUNKS,
            FindingKind::Duplicates { .. } => codes::DUPLICATE_UUID,
            FindingKind::WithoutTerrain => codes::NO_TERRAIN,
            FindingKind::TerrainGone => codes::TERRAIN_GONE,
            FindingKind::OnlyInPapersBackup => codes::ONLY_IN_BACKUP,
            FindingKind::Misnamed { .. } => codes::MISNAMED,
            FindingKind::TwoNethers { .. } => codes::TWO_COPIES_OF_DIMENSION,
        };
        FindingClass { code: code.name, severity: code.severity, topic: code.topic }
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
}

/// One world, with all that the check-up may look at.
#[derive(Clone, Copy)]
pub(crate) struct WorldContext<'a> {
    pub files: &'a FileSet,
    pub knowledge: &'a Knowledge,
    pub world: &'a ListedWorld,
    pub backups: &'a [Backup],
}

impl<'a> WorldContext<'a> {
    fn facts(&self, position: usize) -> Option<&'a FileFacts> {
        self.knowledge.facts(&self.files.alone(position))
    }

    pub(crate) fn level(&self) -> Option<&'a DocumentFacts> {
        self.facts(self.world.level?)?.document.as_ref()
    }

    /// A finding about one of the files that were given.
    fn about(&self, position: usize, kind: FindingKind) -> CheckFinding {
        let file = &self.files.files[position];
        CheckFinding { kind, path: file.path.clone(), file: Some(file.id), dimension: None, spot: None }
    }

    /// A finding about a path in the world's folder at which there is no file.
    fn at(&self, inner: &str, kind: FindingKind) -> CheckFinding {
        CheckFinding { kind, path: format!("{}{inner}", self.world.folder), file: None, dimension: None, spot: None }
    }

    /// Makes a path relative to the world's folder. Bukkit's nether and end lie beside that, under `../`.
    pub(crate) fn inner_path(&self, path: &str) -> String {
        let beside =
            || Some(format!("../{}", path.strip_prefix(name::folder(self.world.folder.trim_end_matches('/')))?));
        path.strip_prefix(&self.world.folder).map(Into::into).or_else(beside).unwrap_or_else(|| path.into())
    }

    pub(crate) fn unread_terrain(&self) -> impl Iterator<Item = &'a (Unread, String)> + use<'a> {
        self.world.other_files.unread.iter()
    }

    /// The files besides its regions that must be read next. Copies are read only for a file that is unfit.
    pub(crate) fn unread_documents(&self) -> Vec<Bundle> {
        let other_files = &self.world.other_files;
        let own = other_files
            .documents
            .iter()
            .map(|&(_, position)| position)
            .chain(other_files.strays.iter().copied())
            .chain(self.world.vital);
        let papers_backups =
            self.backups.iter().filter(|backup| backup.kind == BackupKind::Paper).flat_map(|backup| &backup.regions);
        let mut wanted: Vec<_> =
            own.map(|position| self.files.alone(position)).chain(papers_backups.cloned()).collect();
        wanted.retain(|bundle| self.knowledge.checkup(bundle).is_none());
        if wanted.is_empty() {
            wanted = documents::findings(self)
                .iter()
                .flat_map(|finding| copies_of(self, finding))
                .map(|copy| copy.bundle)
                .collect();
            wanted.retain(|bundle| self.knowledge.checkup(bundle).is_none());
        }
        wanted.sort_by_key(|bundle| bundle.file.blob);
        wanted.dedup();
        wanted
    }

    /// What is wrong with the game's own NBT files.
    pub(crate) fn findings_of_documents(&self) -> Vec<CheckFinding> {
        documents::findings(self)
    }

    /// Every finding, the worst first. Those that depend on all regions are left out until all have been read.
    pub(crate) fn findings(&self) -> Vec<CheckFinding> {
        let mut all = Vec::from_iter(self.files.is_cut.then(|| self.at("", FindingKind::CutArchive)));
        all.extend(documents::findings(self));
        all.extend(land::findings(self));
        all.sort_by_key(CheckFinding::severity);
        all
    }
}
