//! Generated worlds, for the page's examples, the tests and the benchmark.

mod chunk;
mod history;
mod inhabitants;
mod landscape;
mod noise;
mod world;

use crate::analysis::Progress;
use crate::codec::Codec;
use crate::formats::container::{Container, Stored};
use crate::formats::sectorfile::SectorFile;
use crate::model::{Layer, Slot};
use history::History;

const SEED: u64 = 7;
/// 2026-03-14, when the example worlds were started.
const FIRST_SAVE: i64 = 1_773_500_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Example {
    Healthy,
    Fragmented,
    Damaged,
    SectorFile,
    World,
}

impl Example {
    /// Paths and contents.
    pub(crate) fn files(self, progress: Progress) -> Vec<(String, Vec<u8>)> {
        let (path, bytes) = match self {
            Self::World => return world::files(progress),
            Self::Healthy => ("healthy/region/r.0.0.mca", History::explored(SEED, &explored(), progress).finish()),
            Self::Fragmented => {
                ("fragmented/region/r.0.0.mca", History::lived_in(SEED, &explored(), progress).finish())
            }
            Self::Damaged => ("damaged/region/r.0.0.mca", History::lived_in(SEED, &explored(), progress).damage()),
            Self::SectorFile => ("sectorfile/sectors/0.0.sf", sector_file(progress)),
        };
        vec![(path.to_owned(), bytes)]
    }
}

/// A region in which every chunk exists.
pub(crate) fn full_region() -> Vec<u8> {
    History::explored(SEED, &Vec::from_iter(0..1024), &mut |_, _| {}).finish()
}

/// A few chunks, which exercise the same code as a real region.
pub(crate) fn small_region() -> Vec<u8> {
    History::explored(SEED, &[330, 331, 332, 333], &mut |_, _| {}).finish()
}

/// The small, damaged region that the start page draws.
pub(crate) fn preview_region() -> Vec<u8> {
    let slots: Vec<u32> =
        (0..1024).filter(|index| (7..22).contains(&(index % 32)) && (7..16).contains(&(index / 32))).collect();
    History::lived_in(SEED, &slots, &mut |_, _| {}).damage()
}

/// Slots around a player's walk, in the order of their discovery.
fn explored() -> Vec<u32> {
    const WALK: [(i32, i32); 4] = [(10, 10), (17, 13), (21, 20), (13, 22)];
    let discovery = |index: u32| {
        let distance = |(x, z): (i32, i32)| (index as i32 % 32 - x).pow(2) + (index as i32 / 32 - z).pow(2);
        WALK.into_iter().map(distance).enumerate().find(|&(_, distance)| distance <= 72)
    };
    let mut slots: Vec<u32> = (0..1024).filter(|&index| discovery(index).is_some()).collect();
    slots.sort_by_key(|&index| discovery(index));
    slots
}

fn sector_file(progress: Progress) -> Vec<u8> {
    let mut writer = SectorFile.create(&Layer::KNOWN, None);
    let slots = explored();
    for (step, &index) in slots.iter().enumerate() {
        progress(step, slots.len());
        let (x, z) = (index as i32 % 32, index as i32 / 32);
        for (layer, plain) in world::layers(x, z, step as i64 * 40) {
            let (codec_id, time) = (SectorFile.codec_id(Codec::Zstd), FIRST_SAVE + step as i64 * 2000);
            writer.put_inline(
                Slot { layer, index },
                Stored { codec_id, stream: &Codec::Zstd.encode(&plain), plain_bytes: 0, time },
            );
        }
    }
    writer.finish(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Input, Region};

    fn open(example: Example) -> Region {
        let (path, bytes) = example.files(&mut |_, _| {}).remove(0);
        Region::open(Input::new(path, bytes)).unwrap()
    }

    #[test]
    fn each_example_shows_what_its_name_says() {
        assert_eq!(open(Example::Healthy).report().findings, []);
        assert_eq!(open(Example::SectorFile).report().findings, []);
        let fragmented = open(Example::Fragmented).report();
        assert!(fragmented.healthy && fragmented.efficiency.holes > 30, "{:?}", fragmented.efficiency);
        let damaged = open(Example::Damaged).report();
        for code in ["wrong-position", "entry-out-of-bounds", "overlap", "undecodable", "orphan"] {
            assert!(damaged.findings.iter().any(|finding| finding.code == code), "{code}");
        }
    }
}
