//! Seeded properties that hold however a file is damaged.

use crate::build::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sectorscope::{Input, Region};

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
            Mutation::Cut(at) => {
                bytes.truncate(at % size);
                continue;
            }
        };
        bytes.iter_mut().skip(at % size).zip(patch).for_each(|(byte, new)| *byte = new);
    }
}

pub fn samples() -> [(&'static str, Vec<u8>); 2] {
    let anvil = Mca::with_chunks(5).add(2, &chunk(2, 0, 9, 6000)).add_stream(7, 3, &chunk(7, 0, 1, 5000)).add_stream(
        8,
        130,
        &[],
    );
    [("r.0.0.mca", anvil.0), ("0.0.sf", Sf::with_chunks(9).add(2, 2000, &chunk(2, 0, 9, 2000)).0)]
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn space_adds_up_and_findings_stay_inside_the_file(which in 0..2_usize, mutations in prop::collection::vec(mutation(), 1..6)) {
        let (path, mut bytes) = samples()[which].clone();
        mutate(&mut bytes, &mutations);
        if let Ok(region) = Region::open(Input::new(path, bytes)) {
            let report = region.report();
            assert_space_adds_up(&report);
            prop_assert!(report.findings.iter().all(|finding| finding.offset + finding.length <= report.size));
            prop_assert!(!report.healthy || report.records.iter().all(|record| !record.damaged && record.decoded_bytes.is_some()));
        }
    }
}
