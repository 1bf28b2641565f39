//! The check-up: everything that is wrong with a world, worked out from what is known of its files.

mod backed_up;
pub(crate) mod codes;
mod copies;
mod documents;
mod files;
mod finding;
mod folders;
mod land;
mod level;
pub(crate) mod verdict;

pub(crate) use copies::{CopyCandidate, CopySource, copies_of};
pub(crate) use documents::is_fit;
pub(crate) use finding::{CheckFinding, ChunkSet, FindingKind};

use crate::game::new_files::WorldAge;
use crate::model::Refusal;
use crate::world::backup::pairing::Pairing;
use crate::world::backup::{Backup, BackupKind};
use crate::world::facts::checkup::FileFacts;
use crate::world::facts::documents::{DocumentFacts, GeneratorFacts};
use crate::world::facts::knowledge::Knowledge;
use crate::world::layout::catalog::ListedWorld;
use crate::world::layout::catalog::roles::{Role, Unread};
use crate::world::layout::files::{BlobId, Bundle, FileSet, Given};
use crate::world::layout::paths;

/// No world has been played for this many ticks, and a JavaScript number still holds it.
const LATEST_TICK: i64 = 1 << 50;

/// One world, with all that the check-up may look at.
#[derive(Clone, Copy)]
pub(crate) struct WorldContext<'a> {
    pub files: &'a FileSet,
    pub knowledge: &'a Knowledge,
    pub world: &'a ListedWorld,
    pub backups: &'a [Backup],
}

impl<'a> WorldContext<'a> {
    pub(crate) fn facts(&self, position: usize) -> Option<&'a FileFacts> {
        self.knowledge.facts(&self.files.alone(position))
    }

    pub(crate) fn level(&self) -> Option<&'a DocumentFacts> {
        self.facts(self.world.level?)?.document.as_ref()
    }

    /// How the world's land is generated, and the position of the file that says so.
    pub(crate) fn generator(&self) -> Option<(usize, &'a GeneratorFacts)> {
        let of = |position| Some((position, self.facts(position)?.document.as_ref()?.generator.as_ref()?));
        self.world.level.into_iter().chain(self.world.generator).find_map(of)
    }

    fn region_facts(&self) -> impl Iterator<Item = &'a FileFacts> + use<'a> {
        let Self { files, knowledge, world, .. } = *self;
        let read =
            world.dimensions.iter().filter(|dimension| !dimension.is_leftover).flat_map(|dimension| &dimension.files);
        read.filter_map(|listed| knowledge.facts(&files.bundle(listed)))
    }

    /// The highest version that saved one of its chunks.
    fn chunk_version(&self) -> Option<i32> {
        self.region_facts().flat_map(|facts| &facts.survey.versions).map(|&(version, _)| version).max()
    }

    /// What its chunks and its data files tell of it.
    pub(crate) fn age(&self) -> WorldAge {
        let documents = self.world.other_files.documents.iter().filter(|(role, _)| *role != Role::Player);
        let of_documents = documents.filter_map(|&(_, position)| self.facts(position)?.document.as_ref()?.data_version);
        let mut terrain = self.region_facts().filter(|facts| !facts.terrain.is_empty()).peekable();
        WorldAge {
            version: of_documents.chain(self.chunk_version()).max().unwrap_or(0),
            time: self
                .region_facts()
                .filter_map(|facts| facts.survey.last_updates)
                .map(|ticks| ticks.highest)
                .max()
                .unwrap_or(0)
                .clamp(0, LATEST_TICK),
            is_mcregion: terrain.peek().is_some() && terrain.all(|facts| facts.is_mcregion),
        }
    }

    /// Whether the world's own folder was given, so that what is not there is missing.
    fn is_whole(&self) -> bool {
        self.files.given == Given::Folder && self.world.other_files.is_root && !self.files.may_lack_files()
    }

    /// Whether every region has been checked.
    pub(crate) fn has_read_regions(&self) -> bool {
        self.world.regions().all(|listed| self.knowledge.checkup(&self.files.bundle(listed)).is_some())
    }

    /// The backups that the user added, each with the reason why its `level.dat` and the like must not be used, if any.
    pub(crate) fn added_backups(&self) -> impl Iterator<Item = (Pairing<'a>, Option<Refusal>)> + use<'a> {
        let context = *self;
        self.backups.iter().filter(|backup| backup.kind != BackupKind::Paper).map(move |backup| {
            let pairing = Pairing::new(context.files, backup);
            let has_chunks = context.region_facts().any(|facts| facts.survey.last_updates.is_some());
            let version = context.chunk_version().or(has_chunks.then_some(0));
            let refusal = pairing.require_same_files(context.knowledge, context.world, version).err();
            (pairing, refusal)
        })
    }

    /// A finding about one of the files that were given.
    pub(crate) fn about(&self, position: usize, kind: FindingKind) -> CheckFinding {
        let file = &self.files.files[position];
        CheckFinding { file: Some(file.id), ..CheckFinding::at(&file.path, kind) }
    }

    /// A finding about a path in the world's folder at which there is no file.
    fn at(&self, inner: &str, kind: FindingKind) -> CheckFinding {
        CheckFinding::at(&format!("{}{inner}", self.world.folder), kind)
    }

    /// Makes a path relative to the world's folder. Bukkit's nether and a server's own files lie under `../`.
    pub(crate) fn inner_path(&self, path: &str) -> String {
        paths::relative(&self.world.folder, path)
    }

    pub(crate) fn unread_terrain(&self) -> impl Iterator<Item = &'a (Unread, String)> + use<'a> {
        self.world.other_files.unread.iter()
    }

    /// The positions of the files besides its regions that are opened.
    fn opened_files(&self) -> impl Iterator<Item = usize> + use<'a> {
        let other_files = &self.world.other_files;
        let documents = other_files.documents.iter().map(|&(_, position)| position);
        documents.chain(other_files.strays.iter().copied()).chain(self.world.vital)
    }

    /// The positions of the files that are only probed.
    fn probed_files(&self) -> impl Iterator<Item = usize> + use<'a> {
        let (other_files, vital) = (&self.world.other_files, self.world.vital);
        let old_copies = other_files.old_copies.iter().map(|&(_, position)| position);
        other_files.opaque.iter().copied().chain(old_copies).filter(move |&position| Some(position) != vital)
    }

    fn copies_for(&self, findings: &[CheckFinding]) -> Vec<Bundle> {
        findings.iter().flat_map(|finding| copies_of(self, finding)).map(|copy| copy.bundle).collect()
    }

    /// The files besides its regions that must be read next. Copies are read only for a file that is unfit.
    pub(crate) fn unread_documents(&self) -> Vec<Bundle> {
        let papers_backups =
            self.backups.iter().filter(|backup| backup.kind == BackupKind::Paper).flat_map(|backup| &backup.regions);
        let mut wanted: Vec<_> =
            self.opened_files().map(|position| self.files.alone(position)).chain(papers_backups.cloned()).collect();
        wanted.retain(|bundle| self.knowledge.is_unread(bundle));
        if wanted.is_empty() {
            wanted = [self.copies_for(&documents::findings(self)), backed_up::wanted(self)].concat();
            wanted.retain(|bundle| self.knowledge.is_unread(bundle));
        }
        wanted.sort_by_key(|bundle| bundle.file.blob);
        wanted.dedup();
        wanted
    }

    /// The files that must be probed next: the world's own, and then the copies of those that are wiped or gone.
    pub(crate) fn unprobed(&self) -> Vec<BlobId> {
        let is_unprobed = |blob: &BlobId| self.knowledge.is_unprobed(*blob);
        let own =
            Vec::from_iter(self.probed_files().map(|position| self.files.files[position].blob).filter(is_unprobed));
        if !own.is_empty() || self.backups.is_empty() {
            return own;
        }
        let findings = [files::findings(self), level::packs_gone(self)].concat();
        self.copies_for(&findings).iter().map(|copy| copy.file.blob).filter(is_unprobed).collect()
    }

    /// The files that could not be checked, each with the reason.
    pub(crate) fn unchecked(&self) -> Vec<(&'a str, &'a str)> {
        let positions =
            self.world.regions().map(|listed| listed.file).chain(self.opened_files()).chain(self.probed_files());
        let files = positions.map(|position| &self.files.files[position]);
        let mut unchecked = Vec::from_iter(
            files.filter_map(|file| Some((&file.path[..], &self.knowledge.failures.get(&file.blob)?[..]))),
        );
        unchecked.sort_unstable();
        unchecked.dedup();
        unchecked
    }

    /// What is wrong with its files other than regions.
    pub(crate) fn findings_of_documents(&self) -> Vec<CheckFinding> {
        let mut found = documents::findings(self);
        let mut of_files = files::findings(self);
        of_files.retain(|finding| found.iter().all(|other| other.path != finding.path));
        found.extend(of_files);
        found.extend(level::findings(self));
        found
    }

    /// Every finding: the worst first, and among those what stops the world. Those that depend on all regions are
    /// left out until all have been read.
    pub(crate) fn findings(&self) -> Vec<CheckFinding> {
        let mut all = [self.findings_of_documents(), folders::findings(self), land::findings(self)].concat();
        land::drop_what_can_come_back(self, &mut all);
        backed_up::add_findings(self, &mut all);
        let mut all = finding::merged_by_cause(all);
        all.sort_by_key(|finding| (finding.severity(), finding.urgency()));
        all
    }
}
