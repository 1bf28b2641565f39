//! The one rule that orders the candidates for a slot.

use super::candidates::{Candidate, Grade};
use super::saves::DamagedSave;
use std::cmp::Ordering;

/// Best first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// The slot's own record, as it was written.
    Own,
    /// A sound copy of the save that the slot's own record held.
    SameSave,
    /// The slot's own whole tree, whose checksum fails. Where a hash proves a change, it is broken instead.
    Doubtful,
    /// Any sound copy. Of several, the newest wins.
    Sound,
    /// An unusable, doubtful or broken copy, which is better than nothing.
    LastResort,
}

/// What is known of a slot's latest save.
pub(super) struct Latest<'a> {
    /// The candidate that holds it, if one does.
    pub own: Option<Candidate<'a>>,
    /// What a damaged record still tells of it.
    pub save: Option<DamagedSave<'a>>,
}

pub(super) fn rank(candidate: Candidate, latest: &Latest) -> Rank {
    let is_own = latest.own.is_some_and(|own| own.is(candidate));
    match candidate.grade() {
        Grade::Sound | Grade::Refused if is_own => Rank::Own,
        Grade::Sound if latest.save.as_ref().is_some_and(|save| save.is_held_by(candidate)) => Rank::SameSave,
        Grade::Doubtful if is_own => Rank::Doubtful,
        Grade::Sound => Rank::Sound,
        Grade::Refused | Grade::Doubtful | Grade::Broken => Rank::LastResort,
    }
}

/// The best candidate of each rank from each source, best first. On a tie the file beats its backups.
///
/// `candidates` gives each source's copies newest first, the file's before the backups'.
pub(super) fn ranked<'a>(candidates: &[Candidate<'a>], latest: &Latest) -> Vec<(Rank, Candidate<'a>)> {
    let mut ranking: Vec<(Rank, Candidate)> = Vec::new();
    for &candidate in candidates {
        let rank = rank(candidate, latest);
        if ranking.iter().any(|&(other_rank, other)| other_rank == rank && other.source == candidate.source) {
            continue;
        }
        let loses = |&(other_rank, other): &(Rank, Candidate)| {
            rank < other_rank || (rank == other_rank && candidate.compare(other) == Some(Ordering::Greater))
        };
        ranking.insert(ranking.iter().position(loses).unwrap_or(ranking.len()), (rank, candidate));
    }
    ranking
}

/// Whether another sound copy with other data might be the later one.
pub(super) fn is_guess(chosen: Candidate, candidates: &[Candidate]) -> bool {
    let is_rival = |&other: &Candidate| other.grade() == Grade::Sound && other.stream() != chosen.stream();
    candidates.iter().any(|other| is_rival(other) && chosen.compare(*other).is_none())
}
