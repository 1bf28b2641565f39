//! The copies that could take the place of a file that is missing, unfit or wrong.

use super::{CheckFinding, FindingKind, WorldContext};
use crate::model::dimension::DimensionId;
use crate::world::layout::catalog::roles::Role;
use crate::world::layout::files::Bundle;
use crate::world::layout::paths::{self, DimensionFolders};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum CopySource {
    /// The game's own `_old` copy.
    Spare,
    /// With the backup's name.
    Backup(String),
    /// Paper keeps the same generator in each of the game's three dimensions.
    OtherDimension,
}

pub(crate) struct CopyCandidate {
    pub bundle: Bundle,
    pub source: CopySource,
}

impl WorldContext<'_> {
    /// The position of the game's `_old` copy of a file.
    pub(crate) fn spare_of(&self, path: &str) -> Option<usize> {
        let mut spares = self.world.other_files.old_copies.iter().map(|&(_, position)| position);
        spares.find(|&position| self.files.files[position].path.strip_suffix("_old") == Some(path))
    }
}

/// The world's other files that hold the same generator as the one at `path`.
fn generators_beside(context: &WorldContext, path: &str) -> Vec<usize> {
    let vanilla = [DimensionId::Overworld, DimensionId::Nether, DimensionId::End];
    let homes =
        vanilla.map(|id| paths::dimension_folder(&id, DimensionFolders::Named)).into_iter().chain([String::new()]);
    let shared = Vec::from_iter(homes.map(|home| format!("{}{home}{}", context.world.folder, paths::GENERATOR)));
    let is_another = |other: &String| other != path && shared.contains(other) && shared.iter().any(|own| own == path);
    let documents = context.world.other_files.documents.iter().map(|&(_, position)| position);
    documents.filter(|&position| is_another(&context.files.files[position].path)).collect()
}

/// The copies that a finding may be fixed with: the game's own first, then each backup's, then another dimension's.
pub(crate) fn copies_of(context: &WorldContext, finding: &CheckFinding) -> Vec<CopyCandidate> {
    let WorldContext { files, world, .. } = *context;
    let (path, role) = match &finding.kind {
        &FindingKind::Missing(role) | &FindingKind::Unreadable { role, .. } | &FindingKind::NoGenerator { role } => {
            (finding.path.clone(), Some(role))
        }
        FindingKind::Wiped { is_spare: false, .. }
        | FindingKind::YoungLevel { .. }
        | FindingKind::CutShort
        | FindingKind::FileOnlyInBackup { .. }
        | FindingKind::SeedDiffers { .. }
        | FindingKind::NumbersDiffer { .. } => (finding.path.clone(), None),
        FindingKind::PacksGone { names, .. } => (format!("{}{}{}", world.folder, paths::DATA_PACKS, names[0]), None),
        _ => return Vec::new(),
    };
    let own = |position, source| CopyCandidate { bundle: files.alone(position), source };
    let spare = role.and_then(|_| context.spare_of(&path)).map(|position| own(position, CopySource::Spare));
    let backed_up = context.added_backups().filter(|(_, refusal)| refusal.is_none()).filter_map(|(pairing, _)| {
        let bundle = pairing.document(&world.folder, &path)?.clone();
        Some(CopyCandidate { bundle, source: CopySource::Backup(pairing.backup.name.clone()) })
    });
    let beside = if role == Some(Role::Generator) { generators_beside(context, &path) } else { Vec::new() };
    spare
        .into_iter()
        .chain(backed_up)
        .chain(beside.into_iter().map(|position| own(position, CopySource::OtherDimension)))
        .collect()
}
