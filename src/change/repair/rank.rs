//! The one rule that orders the candidates for a slot.

use super::candidates::{Candidate, Grade, stamps_records};
use super::saves::Save;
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
    /// Better than nothing.
    LastResort,
}

/// What is known of a slot's latest save.
pub(super) struct Latest<'a> {
    /// The candidate that holds it, if one does.
    pub own: Option<Candidate<'a>>,
    /// What a damaged record still tells of it.
    pub save: Option<Save<'a>>,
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

/// Which of two copies was saved later. `None` where nothing orders them.
pub(super) fn compare_saves(one: Candidate, other: Candidate) -> Option<Ordering> {
    let by_clock = || Some(one.record.time?.cmp(&other.record.time?));
    // A conversion gives records new write times, so between files the game's own clock counts first.
    if one.source == other.source && stamps_records(one.region) {
        return by_clock();
    }
    let stamp = |copy: Candidate| Some((copy.record.last_update()?, copy.record.content.as_ref()?.data_version));
    match stamp(one).zip(stamp(other)) {
        // Tools that have no clock write 0.
        Some((ours, theirs)) if ours != theirs || ours.0 != 0 => Some(ours.cmp(&theirs)),
        _ if one.source == other.source => None,
        _ => by_clock(),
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
            rank < other_rank || (rank == other_rank && compare_saves(candidate, other) == Some(Ordering::Greater))
        };
        ranking.insert(ranking.iter().position(loses).unwrap_or(ranking.len()), (rank, candidate));
    }
    ranking
}

/// Whether another sound copy with other data might be the later one.
pub(super) fn is_guess(chosen: Candidate, candidates: &[Candidate]) -> bool {
    let is_rival = |&other: &Candidate| other.grade() == Grade::Sound && other.stream() != chosen.stream();
    candidates.iter().any(|other| is_rival(other) && compare_saves(chosen, *other).is_none())
}
