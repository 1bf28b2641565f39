//! Compares files by their bytes, and the players in those that differ.

use super::contents::{Difference, note_tags};
use super::state::{FileRole, JobState};
use super::{Audit, Intent, Meant};
use crate::formats::NbtFile;
use crate::game::terrain::block::Numbering;
use crate::model::refusal::Unmeant;
use crate::model::{Input, Refusal};
use std::collections::BTreeSet;

pub(super) fn compare(
    before: &JobState,
    after: &JobState,
    intent: &Intent,
    numbering: &Numbering,
    audit: &mut Audit,
) -> Result<(), Refusal> {
    let mut in_players = Difference::default();
    for path in before.files.keys().chain(after.files.keys()).collect::<BTreeSet<_>>() {
        let (old, new) = (before.files.get(path).copied(), after.files.get(path).copied());
        let refusal = |difference| Refusal::FailedAudit { path: path.clone(), chunk: None, difference };
        let is_in = |state: &JobState, bytes: &[u8]| state.files.values().any(|&(_, other)| other == bytes);
        match (old, new, intent.files.get(path)) {
            (Some((FileRole::Chunks, _)), _, _) | (None, Some((FileRole::Chunks | FileRole::Unused(_), _)), _) => {}
            (Some((_, old)), Some((_, new)), _) if old == new => {}
            (Some((FileRole::Unused(slot), old)), _, _) => {
                if !intent.chunks.contains_key(&slot) && !is_in(after, old) {
                    return Err(refusal(Unmeant::Removed));
                }
            }
            (_, Some((_, new)), Some(meant)) => {
                let tree = |bytes: &[u8]| NbtFile::open(&Input::new(path, bytes.to_vec())).into_whole_tree().ok();
                let (old, new) = (old.and_then(|(_, old)| tree(old)), tree(new));
                let difference = Difference::of_players(old.as_ref(), new.as_ref(), numbering);
                difference.require(meant).map_err(refusal)?;
                in_players.add(difference);
                match (meant, old, new) {
                    (Meant::Edit, Some(old), Some(new)) => note_tags(&old, &new, audit),
                    // A file that is no NBT may only be replaced whole.
                    (Meant::Replace, None, None) => {}
                    (_, _, None) => return Err(refusal(Unmeant::Changed)),
                    _ => {}
                }
            }
            // A file that was only renamed or copied is no change.
            (Some((_, old)), None, _) if is_in(after, old) => {}
            (None, Some((_, new)), None) if is_in(before, new) => {}
            (Some(_), None, _) => return Err(refusal(Unmeant::Removed)),
            (None, _, _) => return Err(refusal(Unmeant::Added)),
            (Some(_), Some(_), None) => return Err(refusal(Unmeant::Changed)),
        }
    }
    audit.in_players = in_players.turnover();
    Ok(())
}
