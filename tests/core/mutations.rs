//! Seeded properties that hold however a file is damaged.

use crate::support::corpus::decoded;
use crate::support::java::*;
use crate::support::samples;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sectorscope::{Format, Input, Output, Plan, Region, RepairOptions};
use std::sync::LazyLock;

/// `cargo xtask test` tries a fifth of the cases, unless it is given `--full`.
pub fn share_of(cases: u32) -> u32 {
    if std::env::var_os("SECTORSCOPE_FEW_CASES").is_some() { cases.div_ceil(5) } else { cases }
}

pub fn config(cases: u32) -> ProptestConfig {
    let cases = share_of(cases);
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

/// The findings for which a rewrite is refused.
const UNDECIDED: [&str; 3] = ["newer-copy", "interrupted-write", "zeroed-entries"];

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
        let report = region.report();
        let is_java = matches!(report.format, Format::Anvil | Format::SectorFile | Format::Linear | Format::Libclod);
        let awaits_decision = report.findings.iter().any(|finding| UNDECIDED.contains(&finding.code.as_str()));
        let sound = report.records.iter().filter(|record| !record.damaged).filter_map(|record| Some(record.x? + 32 * record.z?));
        let mut expected = chunks(&region);
        let sound = Vec::from_iter(sound);
        expected.retain(|index, _| sound.contains(index));
        let keeps_sound_chunks = |output: &Output| {
            let kept: Vec<_> = crate::support::corpus::reopen(output).iter().flat_map(chunks).collect();
            expected.iter().all(|(index, plain)| kept.iter().any(|(at, own)| at == index && own == plain))
        };
        for format in [Format::Anvil, Format::SectorFile, Format::Linear, Format::Libclod] {
            match Plan::convert(&[&region], format, None) {
                Ok(plan) => prop_assert!(keeps_sound_chunks(&plan.apply().unwrap()), "{format:?}"),
                Err(error) => prop_assert!(!is_java || awaits_decision || expected.is_empty() || (format == report.format && !report.healthy), "{error}"),
            }
        }
        if !matches!(region.report().format, Format::Anvil | Format::SectorFile) {
            return Ok(());
        }
        let plan = region.plan_repair(&RepairOptions::default()).unwrap();
        let repaired = reopen(&plan.apply().unwrap());
        // Only a fault that is named as staying may stay.
        let stays = |loss: &String| ["keeps its fault", "still does not match", "was not checked"].iter().any(|words| loss.contains(words));
        prop_assert!(repaired.is_healthy() || plan.losses().iter().any(stays), "{:?}", plan.losses());
        let again = repaired.plan_repair(&RepairOptions::default()).unwrap();
        prop_assert!(!again.apply().unwrap().files[0].changed, "{:?}", again.steps());
        match region.plan_compact(None) {
            Ok(plan) => prop_assert!(keeps_sound_chunks(&plan.apply().unwrap())),
            Err(error) => prop_assert!(awaits_decision, "{error}"),
        }
    }

    #[test]
    fn every_other_writer_keeps_the_sound_records(which in 2..10_usize, mutations in prop::collection::vec(mutation(), 1..4)) {
        let (path, mut bytes) = samples::regions().swap_remove(which);
        mutate(&mut bytes, &mutations);
        let Ok(region) = Region::open(Input::new(path, bytes).whole_folder()) else { return Ok(()) };
        let (report, mut sound) = (region.report(), decoded(&region));
        sound.retain(|&(_, at), _| report.records.iter().any(|record| !record.damaged && [record.x, record.y.or(Some(0)), record.z] == at.map(Some)));
        for plan in [region.plan_repair(&RepairOptions::default()), region.plan_compact(None)].into_iter().flatten() {
            // A refusal loses nothing, but a file with sound records must not get one.
            let output = plan.apply();
            prop_assert!(output.is_ok() || sound.is_empty(), "{:?} {:?}", output.as_ref().err(), report.findings);
            let Ok(output) = output else { continue };
            let kept = crate::support::corpus::reopen(&output).first().map(decoded).unwrap_or_default();
            prop_assert!(sound.iter().all(|(at, plain)| kept.get(at) == Some(plain)), "{:?}", plan.steps());
        }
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
