//! However a played region is damaged, a repair accounts for every chunk that it held.

use crate::mutations::config;
use crate::support::java::*;
use crate::support::shaped::*;
use proptest::prelude::*;
use sectorscope::{Input, Region, RepairOptions};

#[derive(Debug, Clone)]
enum Damage {
    Bit(usize),
    Bytes(usize, usize),
    Zeros(usize, usize),
    Noise(usize, usize),
    Header(Option<u64>),
    /// The header of an earlier moment.
    OldHeader(usize),
    Entry(usize, u32),
    Misdirected(usize, usize, usize),
    Cut(usize),
    Splice(usize, usize, usize),
    TextMode,
}

fn damage() -> impl Strategy<Value = Damage> {
    let at = || 0..1_usize << 24;
    prop_oneof![
        at().prop_map(Damage::Bit),
        (at(), 2..5_usize).prop_map(|(at, length)| Damage::Bytes(at, length)),
        (prop_oneof![Just(0), at()], 1..40_usize).prop_map(|(at, sectors)| Damage::Zeros(at, sectors)),
        (prop_oneof![Just(0), at()], 1..40_usize).prop_map(|(at, sectors)| Damage::Noise(at, sectors)),
        any::<Option<u64>>().prop_map(Damage::Header),
        at().prop_map(Damage::OldHeader),
        (0..12_usize, prop_oneof![any::<u32>(), 0..8000_u32])
            .prop_map(|(index, location)| Damage::Entry(index, location)),
        (at(), at(), 1..3_usize).prop_map(|(from, to, sectors)| Damage::Misdirected(from, to, sectors)),
        at().prop_map(Damage::Cut),
        (at(), 0..3_usize, 0..3_usize).prop_map(|(at, removed, added)| Damage::Splice(at, removed, added)),
        Just(Damage::TextMode),
    ]
}

/// `header` is the length of the header with its tables.
fn apply(bytes: &mut Vec<u8>, damage: &Damage, past: &[Played], header: usize) {
    let size = bytes.len().max(1);
    let (at, patch) = match *damage {
        Damage::Bit(bit) => {
            (bit / 8 % size, Vec::from_iter(bytes.get(bit / 8 % size).map(|byte| byte ^ 1 << (bit % 8))))
        }
        Damage::Bytes(at, length) => (at % size, noise(at as u64, length)),
        Damage::Zeros(at, sectors) => (at % size / 512 * 512, vec![0; 512 * sectors]),
        Damage::Noise(at, sectors) => (at % size / 512 * 512, noise(at as u64, 512 * sectors)),
        Damage::Header(seed) => (0, seed.map_or(vec![0; header], |seed| noise(seed, header))),
        Damage::OldHeader(moment) => (0, past[moment % past.len()].bytes[..header].to_vec()),
        Damage::Entry(index, location) => (header % 4096 + 4 * index, location.to_be_bytes().to_vec()),
        Damage::Misdirected(from, to, sectors) => (
            to % size / 4096 * 4096,
            bytes.iter().skip(from % size / 4096 * 4096).take(4096 * sectors).copied().collect(),
        ),
        Damage::Cut(at) => return bytes.truncate(1 + at % size),
        Damage::Splice(at, removed, added) => {
            return drop(bytes.splice(at % size..bytes.len().min(at % size + removed), noise(at as u64, added)));
        }
        Damage::TextMode => return *bytes = as_text(bytes),
    };
    bytes.iter_mut().skip(at).zip(patch).for_each(|(byte, new)| *byte = new);
}

/// The region after each of its saves.
fn play(is_anvil: bool, layer: u8, saves: &[u32]) -> Vec<Played> {
    let mut region = if is_anvil { Played::anvil() } else { Played::sector_file(layer) };
    let save = |(step, &index): (usize, &u32)| {
        let (content, tick) = (if layer == 0 { land } else { herd }, 100 * (1 + step as i64));
        region.save(layer, index, tick, content(index as i32, 0, tick));
        region.clone()
    };
    saves.iter().enumerate().map(save).collect()
}

const UNLISTED: &str = "Nothing intact lists what the file should hold";

/// Whether a save's stream is still somewhere in the file, so that no warning excuses its loss.
fn survives(plain: &[u8], bytes: &[u8], is_anvil: bool) -> bool {
    let stream = deflated(plain);
    let record = [&(stream.len() as u32 + 1).to_be_bytes()[..], &[2], &stream].concat();
    is_anvil && bytes.len() > 8192 && (8192..bytes.len()).step_by(4096).any(|start| bytes[start..].starts_with(&record))
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn each_chunk_is_identical_in_the_result_or_named_in_the_plan(
        (is_anvil, layer) in (prop::bool::weighted(0.7), prop_oneof![3 => Just(0_u8), 1 => Just(2)]),
        saves in prop::collection::vec(0..12_u32, 4..40),
        damages in prop::collection::vec(damage(), 1..4),
        backups in prop::collection::vec(0..40_usize, 0..3),
    ) {
        let past = play(is_anvil, layer, &saves);
        let (path, header) = match (is_anvil, layer) {
            (true, 0) => ("region/r.0.0.mca", 8192),
            (true, _) => ("entities/r.0.0.mca", 8192),
            _ => ("sectors/0.0.sf", 9 * 512),
        };
        let open = |bytes: &[u8]| Region::open(Input::new(path, bytes.to_vec()).whole_folder());
        let latest = past.last().unwrap();
        let mut bytes = latest.bytes.clone();
        damages.iter().for_each(|damage| apply(&mut bytes, damage, &past, header));
        let region = open(&bytes).unwrap();
        let backups: Vec<_> = backups.iter().map(|age| open(&past[age % past.len()].bytes).unwrap()).collect();
        let plan = region.plan_repair(&backups.iter().fold(RepairOptions::default(), RepairOptions::backup)).unwrap();
        let result = chunks(&reopen(&plan.apply().unwrap()));

        let said = [plan.losses(), plan.warnings()].concat().join("\n");
        let is_announced = said.contains(UNLISTED) || said.contains("Whatever lay past the cut");
        let table_is_hit = bytes.get(..header) != Some(&latest.bytes[..header]);
        let listed = region.report().records;
        // No warning excuses a chunk that is made up, or the change of one that was sound.
        for (index, plain) in &result {
            let is_a_save = past.iter().any(|moment| moment.chunks.get(index) == Some(plain));
            prop_assert!(is_a_save || said.contains(&format!("({}, {})", index % 32, index / 32)), "chunk {index} is no save:\n{said}");
        }
        for (index, plain) in chunks(&region).iter().filter(|&(index, plain)| !table_is_hit && latest.chunks.get(index) == Some(plain)) {
            prop_assert!(result.get(index) == Some(plain), "chunk {index} was sound, and is changed:\n{said}");
        }
        for (&index, plain) in &latest.chunks {
            let is_empty = listed.iter().all(|record| record.x != Some(index) || record.z != Some(0));
            // Terrain has ticks, so its latest save must be found unless a sound table says that it was deleted.
            if layer == 0 && survives(plain, &bytes, is_anvil) && is_announced && !is_empty {
                prop_assert!(result.get(&index) == Some(plain), "chunk {index} survived, and was not used:\n{said}");
            }
            if result.get(&index) == Some(plain) || said.contains(&format!("({index}, 0)")) || (table_is_hit && is_announced) {
                continue;
            }
            // A file that could have been saved as it is gives nothing away: the slot is as an earlier save left it.
            let reads_as_before = past.iter().any(|moment| moment.chunks.contains_key(&index) && moment.chunks.get(&index) == chunks(&region).get(&index));
            prop_assert!((table_is_hit && is_empty) || reads_as_before, "chunk {index} is not accounted for:\n{:?}\n{said}", plan.steps());
        }
    }
}
