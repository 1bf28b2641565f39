//! Writes Linear files. Chunks are compressed together, so every change writes the file anew.

use super::{BUCKET_ENTRY, PRESENCE, SIGNATURE, bucket_slots};
use crate::codec::{self, LONG_ZSTD_LEVEL};
use crate::formats::Region;
use crate::formats::container::{Container, ContainerShape, RegionWriter, Stored, unsigned_seconds};
use crate::model::area::SLOTS;
use crate::model::{Code, Geometry, Layer, Record, Refusal, Slot};
use std::collections::BTreeMap;
use xxhash_rust::xxh64::xxh64;

/// What a file keeps when it is written again.
#[derive(Clone)]
pub(crate) enum Version {
    /// With its version byte.
    One(u8),
    Two {
        grid: u32,
        region: Option<[i32; 3]>,
        features: Vec<u8>,
    },
}

/// Every reader of Linear knows version 1.
pub(in crate::formats) const TARGET: Version = Version::One(1);

struct LinearWriter {
    version: Version,
    /// Each chunk's time in Unix milliseconds, and its bytes.
    chunks: BTreeMap<u32, (i64, Vec<u8>)>,
}

impl LinearWriter {
    fn version_1(&self, file: &mut Vec<u8>) {
        let entry = |index| {
            self.chunks.get(&index).map_or([0; 2], |(time, plain)| [plain.len() as u32, unsigned_seconds(*time)])
        };
        let mut body = Vec::from_iter((0..SLOTS).flat_map(entry).flat_map(u32::to_be_bytes));
        self.chunks.values().for_each(|(_, plain)| body.extend(plain));
        let stream = codec::encode_long_zstd(&body);
        file.push(LONG_ZSTD_LEVEL);
        file.extend((self.chunks.len() as u16).to_be_bytes());
        file.extend((stream.len() as u32).to_be_bytes());
        file.extend([0; 8]);
        file.extend(stream);
    }

    fn bucket(&self, slots: &[u32]) -> Vec<u8> {
        let mut body = Vec::new();
        for chunk in slots.iter().map(|index| self.chunks.get(index)) {
            // The size counts the time.
            body.extend(chunk.map_or(0, |(_, plain)| plain.len() as u32 + 8).to_be_bytes());
            body.extend(chunk.map_or(0, |(time, _)| time / 1000).to_be_bytes());
            body.extend(chunk.map_or(&[][..], |(_, plain)| plain));
        }
        if slots.iter().any(|index| self.chunks.contains_key(index)) {
            codec::encode_long_zstd(&body)
        } else {
            Vec::new()
        }
    }

    fn version_2(&self, file: &mut Vec<u8>, grid: u32, [x, _, z]: [i32; 3], features: &[u8]) {
        file.push(grid as u8);
        file.extend([x, z].into_iter().flat_map(i32::to_be_bytes));
        file.resize(PRESENCE + SLOTS as usize / 8, 0);
        self.chunks.keys().for_each(|index| file[PRESENCE + *index as usize / 8] |= 0x80 >> (index % 8));
        file.extend(features);
        let buckets = Vec::from_iter((0..grid * grid).map(|bucket| self.bucket(&bucket_slots(grid, bucket))));
        file.reserve(BUCKET_ENTRY * buckets.len());
        for stream in &buckets {
            file.extend((stream.len() as u32).to_be_bytes());
            file.push(LONG_ZSTD_LEVEL);
            file.extend(xxh64(stream, 0).to_be_bytes());
        }
        file.extend(buckets.concat());
    }
}

impl RegionWriter for LinearWriter {
    fn put_inline(&mut self, slot: Slot, stored: Stored) {
        self.chunks.insert(slot.index, (stored.time, stored.stream.into()));
    }

    fn finish(self: Box<Self>, _now: i64) -> Vec<u8> {
        let newest = self.chunks.values().map(|(time, _)| time / 1000).max().unwrap_or(0);
        let byte = if let Version::One(byte) = self.version { byte } else { 3 };
        let mut file = [SIGNATURE, &[byte], &newest.to_be_bytes()].concat();
        match &self.version {
            Version::One(_) => self.version_1(&mut file),
            Version::Two { grid, region, features } => {
                self.version_2(&mut file, *grid, region.unwrap_or_default(), features)
            }
        }
        file.extend(SIGNATURE);
        file
    }
}

impl Container for Version {
    fn shape(&self) -> ContainerShape {
        ContainerShape::of(Geometry::flat(4096), 0, 0)
    }

    fn create(&self, _layers: &[Layer], own: Option<[i32; 3]>) -> Box<dyn RegionWriter> {
        let mut version = self.clone();
        if let Self::Two { region, .. } = &mut version {
            *region = own.or(*region);
        }
        Box::new(LinearWriter { version, chunks: BTreeMap::new() })
    }

    fn extend(&self, old: &Region, kept: &[&Record]) -> Result<Box<dyn RegionWriter>, Refusal> {
        let mut writer = self.create(&[], None);
        for record in kept {
            // A new stream would vouch for whatever the damaged one gave.
            let slot = record.slot().filter(|_| record.stream.is_some() && !old.fails_checksum(record));
            writer
                .put_inline(slot.ok_or(Refusal::DamageCannotStay)?, old.stored(record, self, record.time.unwrap_or(0)));
        }
        Ok(writer)
    }

    fn is_too_large(&self, _stream: usize) -> bool {
        false
    }

    fn table_is_lost(&self, region: &Region, _layer: Layer) -> bool {
        let has_presence_bits = || {
            region
                .bytes()
                .get(PRESENCE..PRESENCE + SLOTS as usize / 8)
                .is_some_and(|bits| bits.iter().any(|&byte| byte != 0))
        };
        let is_damaged = region.layout.buckets.iter().any(|bucket| bucket.damaged);
        region.has_finding(Code::Undecodable)
            || (region.layout.buckets.is_empty() && !region.is_healthy())
            || (is_damaged && matches!(self, Self::Two { .. }) && !has_presence_bits())
    }
}
