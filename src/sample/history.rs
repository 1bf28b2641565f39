//! A region file grown save by save, with the game's way of choosing sectors.

use super::{FIRST_SAVE, chunk};
use crate::analysis::Progress;
use crate::codec::Codec;
use crate::formats::anvil::record::codec_id;
use crate::formats::anvil::sectors_needed;
use crate::formats::anvil::writer::AnvilWriter;
use crate::formats::container::{RegionWriter as _, Stored};
use crate::model::{Layer, Slot};
use crate::nbt::Writer;
use std::collections::BTreeMap;
use std::ops::Range;

const MINUTE: i64 = 60_000;

pub(super) struct History {
    seed: u64,
    writer: AnvilWriter,
    placed: BTreeMap<u32, Range<u32>>,
    clock: i64,
    /// The slot saved last, whose previous copy is sure to survive.
    latest: u32,
}

fn slot(index: u32) -> Slot {
    Slot { layer: Layer::BLOCK, index }
}

impl History {
    fn new(seed: u64) -> Self {
        let writer = AnvilWriter::new();
        Self { seed, writer, placed: BTreeMap::new(), clock: FIRST_SAVE, latest: 0 }
    }

    /// Every chunk is written once.
    pub(super) fn explored(seed: u64, slots: &[u32], progress: Progress) -> Self {
        let mut history = Self::new(seed);
        for (step, &index) in slots.iter().enumerate() {
            progress(step, slots.len());
            history.save(index, MINUTE / 4);
        }
        history
    }

    /// Chunks are saved unfinished, finished later, revisited for weeks, and some are deleted.
    pub(super) fn lived_in(seed: u64, slots: &[u32], progress: Progress) -> Self {
        let mut history = Self::new(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        let (early, late): (Vec<u32>, Vec<u32>) = slots.iter().partition(|_| random.u8(..10) < 6);
        let revisits = slots.len() / 8;
        let total = slots.len() + revisits;
        for (step, &index) in slots.iter().enumerate() {
            progress(step * early.len() / slots.len(), total);
            match late.contains(&index) {
                true => history.write(index, &unfinished(index)),
                false => history.save(index, MINUTE),
            }
        }
        let home = &slots[..slots.len() / 3];
        let visits = (0..revisits).map(|_| home[random.u32(..home.len() as u32) as usize]);
        for (step, index) in late.into_iter().chain(visits).enumerate() {
            progress(early.len() + step, total);
            history.save(index, 200 * MINUTE);
        }
        for &index in
            slots.iter().filter(|&&index| (22..26).contains(&(index % 32)) && (20..23).contains(&(index / 32)))
        {
            history.writer.clear(slot(index), history.clock);
            history.placed.remove(&index);
        }
        history
    }

    fn save(&mut self, index: u32, after: i64) {
        self.clock += after;
        let ticks = (self.clock - FIRST_SAVE) / 50;
        self.write(index, &chunk::terrain(self.seed, index as i32 % 32, index as i32 / 32, ticks));
    }

    /// Takes the first free run that fits, and only then frees the old one.
    fn write(&mut self, index: u32, plain: &[u8]) {
        let stream = Codec::Zlib.encode(plain);
        let sectors = sectors_needed(stream.len(), false);
        let mut taken: Vec<_> = self.placed.values().collect();
        taken.sort_by_key(|range| range.start);
        let sector =
            taken.into_iter().fold(2, |sector, range| if range.start < sector + sectors { range.end } else { sector });
        let stored = Stored { codec_id: codec_id(Codec::Zlib), stream: &stream, plain_bytes: 0, time: self.clock };
        self.writer.put_at(sector, slot(index), stored);
        self.placed.insert(index, sector..sector + sectors);
        self.latest = index;
    }

    pub(super) fn finish(self) -> Vec<u8> {
        Box::new(self.writer).finish(0)
    }

    /// Faults from real bug reports, all of which can be repaired.
    pub(super) fn damage(mut self) -> Vec<u8> {
        let others: Vec<_> = self
            .placed
            .iter()
            .filter(|&(&index, _)| index != self.latest)
            .map(|(&index, range)| (index, range.clone()))
            .collect();
        let [first, second, far, sharing, shared] =
            [20, 23, 45, 70, 72].map(|percent| others[others.len() * percent / 100].clone());
        for (index, range) in [(first.0, second.1), (second.0, first.1), (far.0, 70_000..70_002), (sharing.0, shared.1)]
        {
            self.writer.point(slot(index), range.start, range.len() as u32);
        }
        let broken = self.placed[&self.latest].start as usize * 4096;
        let mut bytes = self.finish();
        bytes[broken + 7..broken + 512].fill(0);
        bytes
    }
}

/// What the game saves at the edge of the explored area.
fn unfinished(index: u32) -> Vec<u8> {
    Writer::root(|chunk| {
        chunk.int("DataVersion", 3955).int("xPos", index as i32 % 32).int("yPos", -4).int("zPos", index as i32 / 32);
        chunk.string("Status", "minecraft:structure_starts").long("LastUpdate", 0).long("InhabitedTime", 0);
    })
}
