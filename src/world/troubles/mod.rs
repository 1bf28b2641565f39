//! The check-up: everything that is wrong with a world, worked out from what is known of its files.

pub(crate) mod codes;
mod documents;
mod land;

pub(crate) use documents::{Spare, copies_of, is_fit};

use super::area::Mask;
use super::backup::{Backup, BackupKind};
use super::catalog::ListedWorld;
use super::catalog::roles::{Role, Unread};
use super::checkup::{FileFacts, Knowledge};
use super::dimension::DimensionId;
use super::files::{Bundle, FileId, FileSet, RegionKey};
use super::oddities::{Flaw, Oddity};
use crate::chunk::entities::Uuid;
use crate::model::{Severity, Topic, name};

#[derive(Debug, Clone)]
pub(crate) enum Trouble {
    /// A finding of a region file's own.
    Flaw(Flaw),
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
    Odd(Oddity),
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
    /// The file that should hold their terrain is empty or gone.
    TerrainGone,
    OnlyInPapersBackup,
    /// With the path from the world's folder that the game would read.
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
pub(crate) struct Spot {
    pub region: RegionKey,
    pub chunks: Mask,
}

impl Spot {
    /// In the world's coordinates.
    pub(crate) fn positions(&self) -> impl Iterator<Item = [i64; 2]> + use<> {
        let [x, z] = self.region.map(i64::from);
        self.chunks.indexes().map(move |index| [32 * x + i64::from(index % 32), 32 * z + i64::from(index / 32)])
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Diagnosis {
    pub trouble: Trouble,
    /// In full. The file may be missing.
    pub path: String,
    pub file: Option<FileId>,
    pub dimension: Option<DimensionId>,
    pub spot: Option<Spot>,
}

/// What a diagnosis shares with all others of its kind.
pub(crate) struct Class<'a> {
    pub code: &'a str,
    pub severity: Severity,
    pub topic: Topic,
}

impl Diagnosis {
    pub(crate) fn severity(&self) -> Severity {
        self.class().severity
    }

    pub(crate) fn class(&self) -> Class<'_> {
        let code = match &self.trouble {
            Trouble::Flaw(flaw) => return Class { code: &flaw.code, severity: flaw.severity, topic: flaw.topic },
            Trouble::Unopenable(_) => codes::UNREADABLE_REGION,
            Trouble::CutArchive => codes::CUT_ARCHIVE,
            Trouble::Missing(_) => codes::MISSING_FILE,
            Trouble::Unreadable { .. } | Trouble::OldCopyUnreadable { .. } => codes::UNREADABLE_FILE,
            Trouble::NoGenerator { .. } => codes::NO_GENERATOR,
            Trouble::LostDimensions { .. } => codes::LOST_DIMENSION,
            Trouble::ModDimension { .. } => codes::MOD_DIMENSION,
            Trouble::PlayerAstray { .. } => codes::PLAYER_NOT_A_NUMBER,
            Trouble::PlayerOverloaded { .. } => codes::HEAVY_INVENTORY,
            Trouble::Bloat { .. } => codes::LARGE_DATA,
            Trouble::Odd(Oddity::Crowded { .. }) => codes::CROWDED_CHUNK,
            Trouble::Odd(Oddity::TooLargeForClients { .. }) => codes::HEAVY_CHUNK,
            Trouble::Odd(Oddity::BlockEntityInAir { .. }) => codes::BLOCK_ENTITY_IN_AIR,
            Trouble::Odd(Oddity::Annexed { .. }) => codes::PAPER_OVERSIZED,
            Trouble::NewerThanLevel { .. } => codes::NEWER_CHUNKS,
            Trouble::Duplicates { .. } => codes::DUPLICATE_UUID,
            Trouble::WithoutTerrain => codes::NO_TERRAIN,
            Trouble::TerrainGone => codes::TERRAIN_GONE,
            Trouble::OnlyInPapersBackup => codes::ONLY_IN_BACKUP,
            Trouble::Misnamed { .. } => codes::MISNAMED,
            Trouble::TwoNethers { .. } => codes::TWO_COPIES_OF_DIMENSION,
        };
        Class { code: code.name, severity: code.severity, topic: code.topic }
    }

    pub(crate) fn chunk(&self) -> Option<[i64; 2]> {
        match &self.trouble {
            Trouble::Flaw(flaw) => flaw.chunk,
            _ => self.spot?.positions().next(),
        }
    }

    /// Whether it is only that a region file cannot be read, which the verdict counts by itself.
    pub(crate) fn is_of_a_region_file(&self) -> bool {
        matches!(self.trouble, Trouble::Flaw(_) | Trouble::Unopenable(_)) && self.dimension.is_some()
    }
}

/// One world, with all that the check-up may look at.
#[derive(Clone, Copy)]
pub(crate) struct Patient<'a> {
    pub files: &'a FileSet,
    pub knowledge: &'a Knowledge,
    pub world: &'a ListedWorld,
    pub backups: &'a [Backup],
}

impl<'a> Patient<'a> {
    fn facts(&self, position: usize) -> Option<&'a FileFacts> {
        self.knowledge.facts(&self.files.alone(position))
    }

    /// A trouble with one of the files that were given.
    fn about(&self, position: usize, trouble: Trouble) -> Diagnosis {
        let file = &self.files.files[position];
        Diagnosis { trouble, path: file.path.clone(), file: Some(file.id), dimension: None, spot: None }
    }

    /// A trouble with a path in the world's folder at which there is no file.
    fn at(&self, inner: &str, trouble: Trouble) -> Diagnosis {
        Diagnosis { trouble, path: format!("{}{inner}", self.world.folder), file: None, dimension: None, spot: None }
    }

    /// A path from the world's folder. Bukkit's nether and end lie beside that.
    pub(crate) fn inner_path(&self, path: &str) -> String {
        let beside =
            || Some(format!("../{}", path.strip_prefix(name::folder(self.world.folder.trim_end_matches('/')))?));
        path.strip_prefix(&self.world.folder).map(Into::into).or_else(beside).unwrap_or_else(|| path.into())
    }

    pub(crate) fn unread_terrain(&self) -> impl Iterator<Item = &'a (Unread, String)> + use<'a> {
        self.world.belongings.unread.iter()
    }

    /// The files besides its regions that must be read next. Copies are read only for a file that is unfit.
    pub(crate) fn unread_papers(&self) -> Vec<Bundle> {
        let belongings = &self.world.belongings;
        let own = belongings
            .documents
            .iter()
            .map(|&(_, position)| position)
            .chain(belongings.strays.iter().copied())
            .chain(self.world.vital);
        let papers =
            self.backups.iter().filter(|backup| backup.kind == BackupKind::Paper).flat_map(|backup| &backup.regions);
        let mut wanted: Vec<_> = own.map(|position| self.files.alone(position)).chain(papers.cloned()).collect();
        wanted.retain(|bundle| self.knowledge.checkup(bundle).is_none());
        if wanted.is_empty() {
            wanted = documents::diagnoses(self)
                .iter()
                .flat_map(|diagnosis| copies_of(self, diagnosis))
                .map(|copy| copy.bundle)
                .collect();
            wanted.retain(|bundle| self.knowledge.checkup(bundle).is_none());
        }
        wanted.sort_by_key(|bundle| bundle.file.blob);
        wanted.dedup();
        wanted
    }

    /// What is wrong with the game's own NBT files.
    pub(crate) fn troubles_of_documents(&self) -> Vec<Diagnosis> {
        documents::diagnoses(self)
    }

    /// The worst first. What takes every region to tell is left out until all have been read.
    pub(crate) fn troubles(&self) -> Vec<Diagnosis> {
        let mut all = Vec::from_iter(self.files.is_cut.then(|| self.at("", Trouble::CutArchive)));
        all.extend(documents::diagnoses(self));
        all.extend(land::diagnoses(self));
        all.sort_by_key(Diagnosis::severity);
        all
    }
}
