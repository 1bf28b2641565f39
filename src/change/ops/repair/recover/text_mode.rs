//! Undoes a transfer in text mode, which wrote CR LF for every LF.
//!
//! Some programs leave a CR LF that was already there alone. Removing every CR then removes too many,
//! about one in 65,536 bytes, and the checksums say where each belongs.

use crate::analysis::verify;
use crate::codec::line_ends::{self, CR, LF};
use crate::codec::{Codec, Decoder};
use crate::formats::Region;
use crate::formats::container::Container;
use crate::game::content;
use crate::model::{Format, Input};
use crate::nbt::Dialect;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most CRs that are put back into one record, or into the gap before it.
const MAX_IN_RECORD: usize = 8;
const MAX_IN_GAP: usize = 16;
/// Enough of a stream to tell its codec.
const HEAD_OF_STREAM: usize = 16;
/// How many arrangements of CRs are extended by one more, for one record. The right ones nearly always come first.
const MAX_EXTENDED: usize = 64;

/// The file as it was, if that is sounder than the file as it is.
pub(super) fn undo(given: &Region) -> Option<Region> {
    let mut input = given.input.clone();
    let is_converted = line_ends::converted(&input.bytes) > 0;
    let mut restorer = Restorer { decoder: Decoder::default(), budget: input.limits.flip_work };
    let container = given.container().ok().filter(|_| given.is_java() && given.sector_size().is_some());
    let container = container.as_deref();
    let mut has_changed = is_converted;
    for bytes in input.side_files.values_mut().filter(|bytes| line_ends::converted(bytes) > 0) {
        *bytes = restorer.whole_file(&line_ends::restored(bytes), container);
        has_changed = true;
    }
    if is_converted {
        input.bytes = line_ends::restored(&input.bytes);
    }
    let open = |input: Input| verify::open(input).ok().filter(|region| region.layout.format == given.layout.format);
    let mut best = open(has_changed.then_some(input)?)?;
    if is_converted && !best.is_healthy() {
        let bytes = match container {
            Some(container) => restorer.region(best.bytes(), container),
            None => restorer.whole_file(best.bytes(), None),
        };
        best = open(Input { bytes, ..best.input.clone() })
            .filter(|other| soundness(other) > soundness(&best))
            .unwrap_or(best);
    }
    (soundness(&best) > soundness(given)).then_some(best)
}

/// A score to compare files by: loadable records, then undamaged entries, then whether the file is healthy.
fn soundness(region: &Region) -> (usize, usize, bool) {
    let loading = region.all_records().map(|(_, record)| record.best()).filter(|record| record.state.loads());
    // Without a checksum, a tree that happens to close proves little, so it must also use all its bytes.
    let is_exact = |record: &&crate::model::Record| {
        region.layout.format != Format::Nbt
            || record.content.as_ref().map(|content| content.end) == record.decoded_bytes
    };
    let listed = region.layout.records.iter().filter(|record| !record.damaged).count();
    (loading.filter(is_exact).count(), listed, region.is_healthy())
}

struct Restorer {
    decoder: Decoder,
    budget: u64,
}

impl Restorer {
    /// A file that is one stream, or one record.
    fn whole_file(&mut self, bytes: &[u8], container: Option<&dyn Container>) -> Vec<u8> {
        let is_intact = |bytes: &[u8], decoder: &mut Decoder| match Codec::sniff(bytes) {
            Some(codec) => decoder.decode(codec, bytes).fault.is_none(),
            None => container.is_none_or(|container| container.starts_with_intact_record(bytes, decoder)),
        };
        let prefix =
            container.filter(|_| Codec::sniff(bytes).is_none()).map_or(0, |container| container.shape().prefix);
        self.with_returns(bytes, prefix, &is_intact).unwrap_or_else(|| bytes.to_vec())
    }

    /// Puts each record back on its sector, with the CRs that it lost.
    fn region(&mut self, bytes: &[u8], container: &dyn Container) -> Vec<u8> {
        let (sector, header) = (container.shape().geometry.sector_size, container.shape().header);
        let mut result = Vec::with_capacity(bytes.len());
        // Everything before `copied` is in the result, which has `added` bytes more.
        let (mut copied, mut added, mut boundary) = (0, 0, header);
        while boundary < bytes.len() + added {
            let earliest = (boundary - added).saturating_sub(MAX_IN_GAP).max(copied);
            let found = (earliest..=boundary - added)
                .rev()
                .find_map(|start| Some((start, self.record_at(bytes, start, container)?)));
            let Some((start, (record, returns))) = found else {
                boundary += sector;
                continue;
            };
            append_gap(&mut result, &bytes[copied..start], boundary);
            result.extend(&record);
            copied = start + record.len() - returns;
            added = result.len() - copied;
            boundary = result.len().next_multiple_of(sector);
        }
        result.extend(&bytes[copied..]);
        result
    }

    /// The intact record that starts here, and the number of CRs that had to be put back into it.
    fn record_at(&mut self, bytes: &[u8], start: usize, container: &dyn Container) -> Option<(Vec<u8>, usize)> {
        let (rest, prefix) = (&bytes[start..], container.shape().prefix);
        // The length itself may have lost a CR.
        let mut head = rest[..rest.len().min(prefix + HEAD_OF_STREAM)].to_vec();
        let feed = head.iter().take(prefix).position(|&byte| byte == LF);
        let as_it_is = container.framed_length(bytes, start);
        let with_return = feed.and_then(|feed| {
            head.insert(feed, CR);
            container.framed_length(&head, 0)
        });
        let mut lengths =
            as_it_is.into_iter().chain(with_return).filter(|&length| length <= rest.len() + MAX_IN_RECORD);
        lengths.find_map(|length| {
            let stored = &rest[..rest.len().min(length)];
            let mut record = self
                .with_returns(stored, prefix, &|bytes, decoder| container.starts_with_intact_record(bytes, decoder))?;
            let returns = record.len() - stored.len();
            record.truncate(length);
            Some((record, returns))
        })
    }

    /// `bytes` with a CR before those LFs that make it intact. Its stream starts after `prefix` bytes.
    ///
    /// A CR in the right place lets the tree be read further, so the arrangement that gets furthest is extended first.
    fn with_returns(
        &mut self,
        bytes: &[u8],
        prefix: usize,
        is_intact: &dyn Fn(&[u8], &mut Decoder) -> bool,
    ) -> Option<Vec<u8>> {
        if is_intact(bytes, &mut self.decoder) {
            return Some(bytes.to_vec());
        }
        let feeds: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at] == LF).collect();
        // Each arrangement lists positions in `feeds`, rising.
        let mut waiting = BinaryHeap::from([(0, Reverse(0), Vec::<usize>::new())]);
        for _ in 0..MAX_EXTENDED {
            let (_, _, chosen) = waiting.pop()?;
            for feed in chosen.last().map_or(0, |last| last + 1)..feeds.len() {
                let extended = [&chosen[..], &[feed]].concat();
                let mut attempt = bytes.to_vec();
                extended.iter().rev().for_each(|&feed| attempt.insert(feeds[feed], CR));
                self.decoder.charge(attempt.len());
                if is_intact(&attempt, &mut self.decoder) {
                    return Some(attempt);
                }
                if self.decoder.work() > self.budget {
                    return None;
                }
                if extended.len() < MAX_IN_RECORD {
                    let readable = self.readable_bytes(attempt.get(prefix..).unwrap_or_default());
                    waiting.push((readable, Reverse(extended.len()), extended));
                }
            }
        }
        None
    }

    /// How far the tree in a stream can be read.
    fn readable_bytes(&mut self, stream: &[u8]) -> usize {
        self.decoder.decode(Codec::sniff(stream).unwrap_or(Codec::None), stream);
        content::of_any(self.decoder.output(), 0, Dialect::Java).map_or_else(|fault| fault.offset, |whole| whole.end)
    }
}

/// Appends the bytes between two records so that they end at `end`. Where each LF in them must have lost its
/// CR, that is put back. Otherwise nothing tells which did, and zeros make up the length.
fn append_gap(result: &mut Vec<u8>, gap: &[u8], end: usize) {
    let missing = end - result.len() - gap.len();
    let each_lost_one = gap.iter().filter(|&&byte| byte == LF).count() == missing;
    for &byte in gap {
        result.extend((each_lost_one && byte == LF).then_some(CR));
        result.push(byte);
    }
    result.resize(end, 0);
}
