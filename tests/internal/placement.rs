//! Guessing the places of Godot Voxel blocks, measured by simulating the engine's allocator.

use super::support::corpus::find;
use super::support::voxel;
use crate::change::notices::steps::{Choice, StepKind};
use crate::change::ops::repair::placement::{Faces, Found, Listed, guess};
use crate::change::ops::repair::{RepairSettings, propose};
use crate::{Input, Plan, Region};

/// A row of blocks of one, two or three sectors. Each face is noise that only its neighbour shares.
fn row(blocks: std::ops::Range<u64>) -> Vec<Vec<u8>> {
    let block = |at: u64| {
        let face = |seed| super::support::java::noise(seed, 16).into_iter().map(|byte| byte % 3).collect::<Vec<_>>();
        let types = (0..64).map(|index| [face(at + 1), face(at + 2)][index / 4 % 4 / 2][index % 4 + index / 16 * 4]);
        let channels = types.flat_map(|kind| [kind, 0]);
        let uniform = voxel::DEPTHS[1..].iter().flat_map(|&depth| [vec![depth << 4 | 1], vec![0; 1 << depth]].concat());
        let head = [4, 4, 0, 4, 0, 4, 0, 0x10];
        voxel::tagged(0, &head.into_iter().chain(channels).chain(uniform).chain(voxel::EPILOGUE).collect::<Vec<_>>())
    };
    blocks.map(block).collect()
}

#[test]
fn a_guess_is_offered_unticked_and_puts_blocks_back() {
    let mut header = voxel::v3_header([12, 1, 1], 64, false);
    // Blocks are 2^2 voxels a side.
    header[5] = 2;
    let whole = voxel::region(&header, 12, 64, &row(0..12));
    // The table is from before the third block shrank by a sector.
    let mut earlier = row(0..12);
    earlier[2].extend([0; 64]);
    let table = header.len() + 4 * 12;
    let bytes = [&voxel::region(&header, 12, 64, &earlier)[..table], &whole[table..], &[0; 64]].concat();
    let [stale, whole] = [bytes, whole].map(|bytes| Region::open(Input::new("r.0.0.0.vxr", bytes)).unwrap());
    let repaired = |choices| {
        let settings = RepairSettings { choices, ..Default::default() };
        let plan = Plan::new(propose(&stale, &[], settings, &mut |_, _| {}).unwrap(), &[&stale], &[]).unwrap();
        let result = &super::support::corpus::reopen(&plan.apply().unwrap())[0];
        (super::support::corpus::decoded(result), plan.warnings().join(" ").contains("guess"))
    };
    let (choices, all) = ([Choice::tick(StepKind::GuessPlace)], super::support::corpus::decoded(&whole));
    let ((plain, warns_of_none), (guessed, warns)) = (repaired(&[]), repaired(&choices));
    assert_eq!((plain.len(), warns_of_none, warns), (2, false, true));
    assert!(guessed.len() >= 9 && guessed.iter().all(|(at, block)| all[at] == *block), "{}", guessed.len());
}

/// A session whose table was never written. The real blocks are its end. Gives the table and the blocks' order.
fn session(blocks: &[(Listed, Found)], random: &mut fastrand::Rng) -> (Vec<Listed>, Vec<usize>) {
    let old = blocks.len() - random.usize(..=blocks.len() / 4);
    let (start, rate) = (random.usize(..old), 0.3 * random.f64());
    let (mut table, mut last) =
        (Vec::from_iter(blocks[..old].iter().map(|block| block.0)), Vec::from_iter(old..blocks.len()));
    for (at, entry) in table.iter_mut().enumerate().skip(start) {
        if at > start && random.f64() >= rate {
        } else if random.f64() < 0.25 {
            entry.sectors += 1;
        } else if entry.sectors > 1 {
            entry.sectors -= 1;
            last.push(at);
        }
    }
    random.shuffle(&mut last);
    let stayed = Vec::from_iter((0..old).filter(|at| !last.contains(at)));
    (table, [stayed, last].concat())
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn at_least_95_of_100_guesses_are_right() {
    let (mut random, mut right, mut placed, mut lost) = (fastrand::Rng::with_seed(1), 0, 0, 0);
    for path in find("vxr", &[".vxr"]) {
        let region = super::support::corpus::open(&path);
        let mut records = region.layout.records.clone();
        records.sort_by_key(|record| record.sector);
        if !region.is_healthy() || records.len() < 7 {
            continue;
        }
        let trees = Vec::from_iter(records.iter().map(|record| region.tree(record).unwrap()));
        let blocks = Vec::from_iter(records.iter().zip(&trees).map(|(record, tree)| {
            let place = region.layout.geometry.local(record.index.unwrap()).map(|axis| axis as i32);
            let faces = Faces::of(&region.reader.voxels(&region, tree).unwrap()).into();
            (Listed { place, sectors: record.sectors }, Found { sectors: record.sectors, faces })
        }));
        for _ in 0..20 {
            let (table, order) = session(&blocks, &mut random);
            let found = Vec::from_iter(order.iter().map(|&at| blocks[at].1.clone()));
            lost += table.len()
                - table.iter().zip(&found).take_while(|(entry, block)| entry.sectors == block.sectors).count();
            for (entry, block) in guess(&table, &found) {
                placed += 1;
                right += usize::from(trees[entry].bytes() == trees[order[block]].bytes());
            }
        }
    }
    println!("{right} right of {placed} placed, of {lost} lost");
    assert!(100 * right >= 95 * placed && 10 * placed >= lost, "{right} right of {placed} placed, of {lost} lost");
}
