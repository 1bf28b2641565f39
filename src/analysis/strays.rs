//! The search for records that lie off their sectors, because bytes were lost from the file or added to it.

use crate::codec::Decoder;
use crate::formats::Region;
use crate::limits::MAX_RECORDS;
use crate::model::{Record, State, Trust, gaps};
use crate::sorting::Sort;
use std::ops::Range;

/// The least work that one try counts for, so that a file full of look-alikes meets the limit.
const TRY: usize = 4096;

impl Region {
    /// Tries every byte that no readable record accounts for. Returns where it stopped, if at a limit.
    pub(super) fn add_strays(&mut self, budget: u64, decoder: &mut Decoder) -> Option<usize> {
        let records = &self.layout.records;
        let is_broken = |record: &Record| {
            matches!(record.state, State::Unreadable | State::Altered | State::Opaque) || record.misframed
        };
        if self.layout.trust == Trust::Sound && !records.is_empty() && !records.iter().any(is_broken) {
            return None;
        }
        let stopped = self.unexplained().into_iter().find_map(|gap| self.search_gap(gap, budget, decoder));
        self.orphans.order_by(|orphan| orphan.claim.start);
        stopped
    }

    fn unexplained(&self) -> Vec<Range<usize>> {
        let readable = self.all_records().map(|(_, record)| record.best()).filter(|record| record.state.loads());
        let used =
            readable.filter_map(|record| Some(record.claim.start..record.inline_range()?.start + record.consumed));
        gaps(used, self.bytes().len())
    }

    fn search_gap(&mut self, mut gap: Range<usize>, budget: u64, decoder: &mut Decoder) -> Option<usize> {
        let geometry = self.layout.geometry;
        while let Some(mut record) = self.reader.first_stray(self, gap.clone()) {
            if decoder.work() > budget || self.orphans.len() >= MAX_RECORDS {
                return Some(record.claim.start);
            }
            decoder.charge(TRY);
            self.assess(&mut record, decoder);
            gap.start = record.claim.start + 1;
            if self.is_self_checking(&record) {
                gap.start = record.inline_range().map_or(gap.start, |stream| stream.start + record.consumed);
                record.sector = ((record.claim.start - geometry.origin) / geometry.sector_size) as u32;
                record.sectors = geometry.sectors_in(record.claim.end) - record.sector;
                self.orphans.push(Record { misframed: true, ..record });
            }
        }
        None
    }
}
