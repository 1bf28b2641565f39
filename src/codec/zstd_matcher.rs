//! Finds the repeats that the zstd encoder codes.
//!
//! The library's own matcher links the searches of all 22 levels, a seventh of the page's download.
//! This one is a hash chain that looks one byte ahead.

use structured_zstd::encoding::{CompressionLevel, HistoryBuf, Matcher, Sequence};

const WINDOW: usize = 1 << 20;
const HASH_BITS: u32 = 16;
const MIN_MATCH: usize = 4;
const CANDIDATES: usize = 6;
/// Of a longer match only the end is indexed: its start is already there, in the earlier copy.
const INDEXED_TAIL: usize = 32;

#[derive(Clone, Copy)]
struct Repeat {
    offset: usize,
    length: usize,
    /// Roughly the bits that it saves.
    gain: isize,
}

pub(super) struct Chains {
    history: HistoryBuf,
    /// The block being matched. What follows it has been read but is not the encoder's yet.
    block: std::ops::Range<usize>,
    /// For each hash its latest position, and for each position the one before. Both count from 1.
    latest: Vec<u32>,
    earlier: Vec<u32>,
    /// The offsets last used, which zstd codes almost for free.
    recent: [usize; 2],
}

impl Chains {
    pub(super) fn for_length(length: usize) -> Self {
        let earlier = vec![0; length.min(WINDOW).next_power_of_two()];
        Self { history: HistoryBuf::new(), block: 0..0, latest: vec![0; 1 << HASH_BITS], earlier, recent: [1, 4] }
    }

    /// Indexes a position, and returns the latest other one with its hash.
    fn insert(&mut self, at: usize) -> usize {
        let Some(&word) = self.history[at..].first_chunk::<MIN_MATCH>() else { return 0 };
        let hash = u32::from_le_bytes(word).wrapping_mul(0x9e37_79b1) >> (32 - HASH_BITS);
        let previous = std::mem::replace(&mut self.latest[hash as usize], at as u32 + 1);
        let ring = self.earlier.len() - 1;
        self.earlier[at & ring] = previous;
        previous as usize
    }

    fn best_at(&mut self, at: usize) -> Option<Repeat> {
        let mut candidate = self.insert(at);
        let data = &self.history[..self.block.end];
        let mut best: Option<Repeat> = None;
        let mut consider = |offset: usize, cost: u32| {
            let length = common_length(&data[at - offset..], &data[at..]);
            let gain = 4 * length as isize - cost as isize;
            if length >= MIN_MATCH && gain > best.map_or(0, |best| best.gain) {
                best = Some(Repeat { offset, length, gain });
            }
        };
        self.recent.into_iter().filter(|&offset| offset <= at).for_each(|offset| consider(offset, 0));
        for _ in 0..CANDIDATES {
            let offset = (at + 1).saturating_sub(candidate);
            if candidate == 0 || !(1..self.earlier.len()).contains(&offset) {
                break;
            }
            consider(offset, offset.ilog2() + 1);
            candidate = self.earlier[(candidate - 1) & (self.earlier.len() - 1)] as usize;
        }
        best
    }
}

fn common_length(earlier: &[u8], later: &[u8]) -> usize {
    let mut length = 0;
    while let (Some(&a), Some(&b)) = (earlier[length..].first_chunk(), later[length..].first_chunk()) {
        match u64::from_le_bytes(a) ^ u64::from_le_bytes(b) {
            0 => length += 8,
            difference => return length + difference.trailing_zeros() as usize / 8,
        }
    }
    length + earlier[length..].iter().zip(&later[length..]).take_while(|(a, b)| a == b).count()
}

impl Matcher for Chains {
    fn start_matching(&mut self, mut emit: impl FnMut(Sequence)) {
        let (mut literals, mut at) = (self.block.start, self.block.start);
        while at < self.block.end {
            let Some(mut repeat) = self.best_at(at) else {
                at += 1;
                continue;
            };
            while let Some(better) = self.best_at(at + 1).filter(|next| next.gain > repeat.gain + 4) {
                (at, repeat) = (at + 1, better);
            }
            let Repeat { offset, length, .. } = repeat;
            emit(Sequence::Triple { literal_len: at - literals, offset, match_len: length });
            if offset != self.recent[0] {
                self.recent = [offset, self.recent[0]];
            }
            literals = at + length;
            for skipped in (at + 2).max(literals.saturating_sub(INDEXED_TAIL))..literals {
                self.insert(skipped);
            }
            at = literals;
        }
        if literals < at {
            emit(Sequence::Literals { len: at - literals });
        }
    }

    fn skip_matching(&mut self) {}

    fn fill_in_place(&mut self, room: usize, fill: &mut dyn FnMut(&mut HistoryBuf) -> (usize, bool)) -> (usize, bool) {
        self.history.reserve(room);
        fill(&mut self.history)
    }

    fn uncommitted_input(&self) -> &[u8] {
        &self.history[self.block.end..]
    }

    fn commit_filled(&mut self, length: usize) {
        self.block = self.block.end..self.block.end + length;
    }

    fn get_last_space(&mut self) -> &[u8] {
        &self.history[self.block.clone()]
    }

    fn reset(&mut self, _: CompressionLevel) {
        self.history.clear();
        self.latest.fill(0);
        self.block = 0..0;
    }

    fn window_size(&self) -> u64 {
        WINDOW as u64
    }
}

#[cfg(test)]
mod tests {
    use crate::codec::{Codec, Decoder, Outcome};

    /// Noise, runs, and copies from any distance, also from beyond the window.
    fn patchwork(seed: u64, length: usize) -> Vec<u8> {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bytes = vec![random.u8(..)];
        while bytes.len() < length {
            let longest = 1 << random.u32(1..18);
            let (piece, from) = (random.usize(1..longest), random.usize(..bytes.len()));
            match random.u8(..3) {
                0 => bytes.extend((0..piece).map(|_| random.u8(..))),
                1 => bytes.resize(bytes.len() + piece, bytes[from]),
                _ => bytes.extend_from_within(from..bytes.len().min(from + piece)),
            }
        }
        bytes.truncate(length);
        bytes
    }

    #[test]
    fn any_input_comes_back_across_the_edges_of_blocks_and_the_window() {
        let edges = [1 << 17, 1 << 20, 3 << 20].into_iter().flat_map(|edge| edge - 4..edge + 4);
        let mut decoder = Decoder::default();
        for length in (0..300).chain(edges) {
            let plain = patchwork(length as u64, length);
            let stream = Codec::Zstd.encode(&plain);
            assert_eq!(decoder.decode(Codec::Zstd, &stream), Outcome::whole(stream.len()), "{length}");
            assert!(decoder.output() == plain, "{length}");
        }
    }

    #[test]
    fn a_repeat_in_a_later_block_costs_almost_nothing() {
        let once = patchwork(1, 300_000);
        let sizes = [1, 3].map(|times| Codec::Zstd.encode(&once.repeat(times)).len());
        assert!(sizes[1] < sizes[0] + sizes[0] / 10, "{sizes:?}");
    }
}
