//! The one ordering of saves: which of two copies of a chunk, or of a file, is the later.

use super::Record;
use serde::{Deserialize, Serialize};
use std::cmp::{Ordering, Reverse};

pub(crate) const MILLISECONDS_A_TICK: i64 = 50;
/// An earlier save with this much more inhabited time shows that the chunk was reset: five minutes, in ticks.
const RESET_MARGIN: i64 = 6000;

/// What tells when something was saved.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Save {
    /// `LastUpdate`. Entity and poi chunks have none.
    pub ticks: Option<i64>,
    pub data_version: Option<i32>,
    /// Unix milliseconds.
    pub written: Option<i64>,
    /// The record itself carries the write time, as in a SectorFile. Otherwise only the table does.
    pub is_stamped: bool,
}

impl Save {
    pub(crate) fn of(record: &Record, is_stamped: bool) -> Self {
        let content = record.content.as_ref();
        Self {
            ticks: content.and_then(|content| content.last_update),
            data_version: content.and_then(|content| content.data_version),
            written: record.time,
            is_stamped,
        }
    }

    /// The save of a whole file, which has only a date.
    pub(crate) fn dated(written: Option<i64>) -> Self {
        Self { written, ..Self::default() }
    }

    /// Between two copies in one file. `None` where nothing orders them, so that a choice is a guess.
    pub(crate) fn compare_in_file(self, other: Self) -> Option<Ordering> {
        self.by_clock(other).filter(|_| self.is_stamped).or_else(|| self.by_game(other))
    }

    /// Between files. A conversion gives records new write times, so the game's own clock counts first.
    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        self.by_game(other).or_else(|| self.by_clock(other))
    }

    /// Whether it should be taken in the place of `other`, from another file. A known date beats an unknown one.
    pub(crate) fn beats(self, other: Self) -> bool {
        self.compare(other).map_or(self.written.is_some() && other.written.is_none(), Ordering::is_gt)
    }

    /// Whether both are of one save. Equal ticks show that only where no two write times say otherwise.
    pub(crate) fn is_same(self, other: Self) -> bool {
        if self.is_stamped && other.is_stamped && self.written.is_some() && other.written.is_some() {
            return self.written == other.written;
        }
        // Tools that have no clock write 0.
        self.ticks.is_some_and(|ticks| ticks != 0 && other.ticks == Some(ticks))
            && self.data_version.is_none_or(|version| other.data_version == Some(version))
    }

    /// Whether a server that rebuilds a header would surely prefer `other`: both clocks say that this is earlier.
    pub(crate) fn is_surely_before(self, other: Self) -> bool {
        self.ticks.zip(other.ticks).is_some_and(|(ours, theirs)| ours < theirs)
            && self.written.zip(other.written).is_none_or(|(ours, theirs)| ours < theirs)
    }

    /// The clock that orders the copies in its file, in milliseconds.
    pub(crate) fn clock(self) -> Option<i64> {
        if self.is_stamped { self.written } else { self.ticks.map(|ticks| ticks.saturating_mul(MILLISECONDS_A_TICK)) }
    }

    /// Sorts the copies of a chunk in one file, the likeliest latest last. On a tie, the copy that the table lists
    /// wins, and then the one in the lowest sector: a writer takes the first gap that fits.
    pub(crate) fn sort_key(self, record: &Record, is_listed: bool) -> impl Ord + use<> {
        let place = (!record.external, Reverse(record.sector));
        (self.clock(), self.ticks, is_listed, self.data_version, record.state.loads(), place)
    }

    fn by_clock(self, other: Self) -> Option<Ordering> {
        Some(self.written?.cmp(&other.written?)).filter(|order| order.is_ne())
    }

    /// Upgrading a world rewrites its chunks and keeps their `LastUpdate`.
    fn by_game(self, other: Self) -> Option<Ordering> {
        let stamp = |save: Self| Some((save.ticks?, save.data_version));
        Some(stamp(self)?.cmp(&stamp(other)?)).filter(|order| order.is_ne())
    }
}

/// The latest of several things from different files. Of equals, the first.
pub(crate) fn latest<T>(items: impl IntoIterator<Item = T>, save_of: impl Fn(&T) -> Save) -> Option<T> {
    items.into_iter().reduce(|best, next| if save_of(&next).beats(save_of(&best)) { next } else { best })
}

/// Sorts the latest save first, and keeps the order of equals.
pub(crate) fn sort_latest_first<T>(items: &mut [T], save_of: impl Fn(&T) -> Save) {
    for start in 0..items.len() {
        let best = latest(start..items.len(), |&at| save_of(&items[at])).unwrap_or(start);
        items[start..=best].rotate_right(1);
    }
}

/// Inhabited time only grows, so a chunk that has far less than an earlier save of it was generated afresh.
pub(crate) fn was_reset(in_use: &Record, earlier: &Record) -> bool {
    let inhabited = |record: &Record| record.content.as_ref()?.inhabited_time;
    inhabited(in_use)
        .zip(inhabited(earlier))
        .is_some_and(|(now, then)| then >= now.saturating_add(RESET_MARGIN).max(now.saturating_mul(2)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn save(ticks: i64, written: i64, is_stamped: bool) -> Save {
        Save { ticks: Some(ticks), data_version: Some(1), written: Some(written), is_stamped }
    }

    #[test]
    fn equal_ticks_order_nothing_and_never_overrule_a_write_time() {
        assert_eq!(save(5, 1, false).compare_in_file(save(5, 2, false)), None);
        assert_eq!(save(5, 1, true).compare_in_file(save(5, 2, true)), Some(Ordering::Less));
        assert_eq!(save(5, 1, true).compare(save(5, 2, true)), Some(Ordering::Less));
        assert!(!save(5, 1, true).is_same(save(5, 2, true)) && save(5, 1, false).is_same(save(5, 2, false)));
    }

    #[test]
    fn the_write_time_leads_in_a_sectorfile_and_the_games_clock_between_files() {
        assert_eq!(save(9, 1, true).compare_in_file(save(5, 2, true)), Some(Ordering::Less));
        assert_eq!(save(9, 1, true).compare(save(5, 2, true)), Some(Ordering::Greater));
    }
}
