//! What a world's files say to a cause that a log names, and what can be done about it.

use super::FixAction;
use super::offers::{self, Consent, FindingFixes, Fix, Offer};
use crate::game::id;
use crate::model::dimension::DimensionId;
use crate::model::name;
use crate::world::check::verdict::WorldStatus;
use crate::world::check::{CheckFinding, FindingKind, WorldContext};
use crate::world::layout::catalog::roles::Role;
use crate::world::logs::causes::Cause;

/// What a cause comes down to in a world.
pub(crate) enum Evidence {
    /// The check-up has found it too.
    Finding(Box<CheckFinding>),
    /// The generator's entry for this dimension.
    Dimension(String),
    /// A file that reads well, by its path.
    SoundFile(String),
    /// Nothing, and the world has no error.
    WorldIsSound,
    Nothing,
}

/// The name of a file in `data/` as a log gives it.
fn is_saved_as(path: &str, id: &str) -> bool {
    name::file_name(path).strip_suffix(".dat") == id.rsplit([':', '/']).next()
}

fn is_explained_by(cause: &Cause, finding: &CheckFinding) -> bool {
    let is_unreadable = matches!(
        finding.kind,
        FindingKind::Wiped { is_spare: false, .. } | FindingKind::Unreadable { .. } | FindingKind::NotGzip { .. }
    );
    match (cause, &finding.kind) {
        (Cause::DataPack(pack), FindingKind::PacksGone { names, .. }) => names.contains(pack),
        (Cause::UnknownId(id), FindingKind::PacksGone { needs, .. }) => {
            needs.iter().any(|(_, needed)| id::namespace(needed) == id::namespace(id))
        }
        (Cause::SavedData(id), _) => is_unreadable && is_saved_as(&finding.path, id),
        (Cause::UnnamedFile, _) => is_unreadable && !finding.path.ends_with(".json"),
        (Cause::UserCache, _) => is_unreadable && name::file_name(&finding.path) == "usercache.json",
        _ => false,
    }
}

pub(crate) fn evidence(context: &WorldContext, status: &WorldStatus, cause: &Cause) -> (Evidence, Vec<Fix>) {
    if let Some(finding) = status.findings.iter().find(|finding| is_explained_by(cause, finding)) {
        return (Evidence::Finding(finding.clone().into()), offers::fixes(context, finding));
    }
    // Fixes take their file from a finding, whatever its kind.
    let about = |position| context.about(position, FindingKind::Corrupt);
    if let Some((position, generator)) = context.generator() {
        let entry = generator.dimensions.iter().find(|entry| match cause {
            Cause::UnknownId(id) => entry.foreign_ids.contains(id),
            Cause::Dimension(id) => entry.id == *id && !DimensionId::named(id).is_vanilla(),
            _ => false,
        });
        if let Some(entry) = entry {
            let fix = FindingFixes { context, finding: &about(position) }.drop_dimension(&entry.id);
            return (Evidence::Dimension(entry.id.clone()), vec![fix]);
        }
    }
    if let Cause::SavedData(id) = cause {
        let other_files = &context.world.other_files;
        let own =
            other_files.documents.iter().filter(|(role, _)| *role == Role::SavedData).map(|&(_, position)| position);
        let is_it = |&position: &usize| {
            let path = &context.files.files[position].path;
            is_saved_as(path, id) && context.inner_path(path).split('/').any(|part| part == "data")
        };
        // Each dimension may have a file of that name, and the log does not say which is meant.
        if let [position] = Vec::from_iter(own.chain(other_files.opaque.iter().copied()).filter(is_it))[..] {
            let finding = about(position);
            let fix = FindingFixes { context, finding: &finding }.file_fix(
                Offer::SetAside,
                Consent::OnRequest,
                FixAction::SetAside,
            );
            return (Evidence::SoundFile(context.inner_path(&finding.path)), vec![fix]);
        }
    }
    (if status.is_healthy() { Evidence::WorldIsSound } else { Evidence::Nothing }, Vec::new())
}
