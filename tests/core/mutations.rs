//! Seeded properties that hold however a file is damaged.

use crate::support::java::*;
use crate::support::samples;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sectorscope::{Format, Input, Plan, Region, RepairOptions};
use std::sync::LazyLock;

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

#[derive(Debug, Clone)]
pub enum Mutation {
    Byte(usize, u8),
    /// Near the start of a sector, where the lengths and entries are.
    Word(usize, usize, u32),
    Fill(usize, usize, u8),
    Noise(usize, usize),
    Copy(usize, usize, usize),
    Cut(usize),
    /// Removes some bytes and adds others, which shifts all that follows.
    Splice(usize, usize, usize),
}

pub fn mutation() -> impl Strategy<Value = Mutation> {
    let at = || 0..1_usize << 20;
    let word = prop_oneof![Just(0), Just(i32::MAX as u32), Just(1 << 31), Just(u32::MAX), 0..20_000_u32, any::<u32>()];
    prop_oneof![
        (at(), any::<u8>()).prop_map(|(at, byte)| Mutation::Byte(at, byte)),
        (prop_oneof![0..2_usize, 0..200_usize], 0..9_usize, word)
            .prop_map(|(sector, word, value)| Mutation::Word(sector, word, value)),
        (at(), 0..9000_usize, prop_oneof![Just(0), Just(255)])
            .prop_map(|(at, length, byte)| Mutation::Fill(at, length, byte)),
        (at(), 0..9000_usize).prop_map(|(at, length)| Mutation::Noise(at, length)),
        (0..200_usize, 0..200_usize, 1..17_usize).prop_map(|(from, to, sectors)| Mutation::Copy(from, to, sectors)),
        at().prop_map(Mutation::Cut),
        (at(), 0..4_usize, 0..4_usize).prop_map(|(at, removed, added)| Mutation::Splice(at, removed, added)),
    ]
}

pub fn mutate(bytes: &mut Vec<u8>, mutations: &[Mutation]) {
    for mutation in mutations {
        let size = bytes.len().max(1);
        let (at, patch) = match *mutation {
            Mutation::Byte(at, byte) => (at, vec![byte]),
            Mutation::Word(sector, word, value) => (512 * sector + 4 * word, value.to_be_bytes().to_vec()),
            Mutation::Fill(at, length, byte) => (at, vec![byte; length]),
            Mutation::Noise(at, length) => (at, noise(at as u64, length)),
            Mutation::Copy(from, to, sectors) => {
                (512 * to, bytes.iter().skip(512 * from % size).take(512 * sectors).copied().collect())
            }
            Mutation::Splice(at, removed, added) => {
                let end = bytes.len().min(at % size + removed);
                bytes.splice(at % size..end, noise(at as u64, added));
                continue;
            }
            Mutation::Cut(at) => {
                bytes.truncate(at % size);
                continue;
            }
        };
        bytes.iter_mut().skip(at % size).zip(patch).for_each(|(byte, new)| *byte = new);
    }
}

static SAMPLES: LazyLock<Vec<(&str, Vec<u8>)>> = LazyLock::new(samples::all);

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn space_adds_up_and_findings_stay_inside_the_file(which in 0..SAMPLES.len(), mutations in prop::collection::vec(mutation(), 1..6)) {
        let (path, mut bytes) = SAMPLES[which].clone();
        mutate(&mut bytes, &mutations);
        let input = Input::new(path, bytes);
        let files = input.unpack_save().ok().flatten().unwrap_or(vec![input]);
        for region in files.into_iter().flat_map(Region::open) {
            let report = region.report();
            assert_space_adds_up(&report);
            prop_assert!(report.findings.iter().all(|finding| finding.offset + finding.length <= report.size));
            prop_assert!(!report.healthy || report.records.iter().all(|record| !record.damaged && record.decoded_bytes.is_some()));
        }
    }

    #[test]
    fn every_plan_passes_its_own_check_and_repairing_twice_changes_nothing(which in prop_oneof![0..2_usize, 0..2_usize, 2..6_usize], mutations in prop::collection::vec(mutation(), 1..6)) {
        let (path, mut bytes) = SAMPLES[which].clone();
        mutate(&mut bytes, &mutations);
        let Ok(region) = Region::open(Input::new(path, bytes).whole_folder()) else { return Ok(()) };
        for format in [Format::Anvil, Format::SectorFile] {
            Plan::convert(&[&region], format, None).iter().for_each(|plan| drop(plan.apply().unwrap()));
        }
        if !matches!(region.report().format, Format::Anvil | Format::SectorFile) {
            return Ok(());
        }
        let plan = region.plan_repair(&RepairOptions::default()).unwrap();
        let repaired = reopen(&plan.apply().unwrap());
        prop_assert!(repaired.is_healthy() || !plan.losses().is_empty());
        let again = repaired.plan_repair(&RepairOptions::default()).unwrap();
        prop_assert!(!again.apply().unwrap().files[0].changed, "{:?}", again.steps());
        region.plan_compact(None).unwrap().apply().unwrap();
    }

    #[test]
    fn whatever_is_done_to_a_header_every_chunk_comes_back(which in 0..4_usize, mutations in prop::collection::vec(mutation(), 1..8), entries in prop::collection::vec((0..12_usize, 0..24_u32, 0..4_u32), 0..12)) {
        let layer = |content: fn(i32, i32) -> Vec<u8>| (0..9).fold(Mca::new(), |file, x| file.add(x, &content(x as i32, 0)));
        let terrain = Mca::with_chunks(9).add(9, &chunk(9, 0, 1, 9000));
        let anvil = [terrain, layer(entities), layer(poi)].get(which).cloned();
        let (path, original, header) = anvil.clone().map_or(("0.0.sf", Sf::with_chunks(9).0, 9 * 512), |file| ("r.0.0.mca", file.0, 8192));
        let mut bytes = match anvil {
            Some(file) => entries.iter().fold(file, |file, &(index, sector, sectors)| file.entry(index, sector, sectors)).0,
            None => entries.iter().fold(Sf::with_chunks(9), |file, &(index, sector, sectors)| file.entry(index as u16, sector << 10 | sectors)).0,
        };
        let mut head = bytes[..header].to_vec();
        mutate(&mut head, &mutations);
        head.resize(header, 0);
        bytes[..header].copy_from_slice(&head);
        let region = Region::open(Input::new(path, bytes).whole_folder()).unwrap();
        let repaired = reopen(&region.plan_repair(&RepairOptions::default().restore_deleted()).unwrap().apply().unwrap());
        prop_assert!(repaired.is_healthy());
        prop_assert_eq!(chunks(&repaired), chunks(&Region::open(Input::new(path, original)).unwrap()));
    }
}
