//! Damage that a repair undoes exactly: a flipped bit, and a transfer in text mode.

use crate::support::java::*;
use crate::support::shaped::*;
use sectorscope::{Codec, Format, Input, Output, Plan, Region, RepairOptions};

fn repaired(path: &str, bytes: Vec<u8>) -> (Output, String) {
    let region = Region::open(Input::new(path, bytes).whole_folder()).unwrap();
    let plan = region.plan_repair(&RepairOptions::default()).unwrap();
    (plan.apply().unwrap(), [&plan.steps(), plan.losses(), plan.warnings()].concat().join("\n"))
}

/// Bits spread over a stream, and more at its two ends.
fn bits_of(length: usize, spread: usize) -> impl Iterator<Item = usize> {
    let mut random = fastrand::Rng::with_seed(length as u64);
    let ends = (0..160).step_by(13).flat_map(move |bit| [bit, 8 * length - 1 - bit]);
    (0..spread).map(move |_| random.usize(..8 * length)).chain(ends)
}

#[test]
fn one_flipped_bit_is_undone_in_every_codec_with_a_checksum() {
    let plain = land(0, 0, 7);
    for (id, stream, spread) in [(2, deflated(&plain), 150), (1, gzip(&plain), 60), (4, lz4(&plain), 6)] {
        let (mut undone, mut ambiguous, spread) = (0, 0, crate::mutations::share_of(spread) as usize);
        for bit in bits_of(stream.len(), spread) {
            let (output, said) = repaired("r.0.0.mca", Mca::new().add_stream(0, id, &flipped(&stream, bit)).0);
            let is_exact = chunks(&reopen(&output)).get(&0) == Some(&plain);
            assert!(is_exact || said.contains("ambiguous"), "codec {id}, bit {bit}: {said}");
            undone += usize::from(said.contains("Undo a flipped bit in 1 chunk"));
            ambiguous += usize::from(!is_exact);
        }
        assert!(undone >= spread && 20 * ambiguous <= undone, "codec {id}: {undone} undone, {ambiguous} ambiguous");
    }
}

#[test]
fn any_bit_of_a_sector_file_is_put_right_by_its_hashes() {
    let anvil = Mca::new().add(0, &land(0, 0, 7)).open();
    let sound =
        Plan::convert(&[&anvil], Format::SectorFile, Some(Codec::Zstd)).unwrap().apply().unwrap().files.remove(0).bytes;
    let prefix = (8 * 9 * 512..).step_by(17).take(15);
    for bit in bits_of(sound.len(), 30).chain(prefix) {
        assert!(repaired("0.0.sf", flipped(&sound, bit)).0.files[0].bytes == sound, "bit {bit}");
    }
}

#[test]
fn a_flipped_bit_in_a_side_file_is_undone() {
    let stream = deflated(&land(1, 0, 7));
    let input = Mca::with_chunks(1).add_stream(1, 130, &[]).input().side_file("c.1.0.mcc", flipped(&stream, 4000));
    let output = Region::open(input).unwrap().plan_repair(&RepairOptions::default()).unwrap().apply().unwrap();
    assert_eq!(Vec::from_iter(output.files.iter().map(|file| file.changed)), [false, true]);
    assert_eq!(output.files[1].bytes, stream);
}

#[test]
fn a_flipped_bit_in_a_gzipped_nbt_file_is_undone() {
    let sound = gzip(&herd(0, 0, 3));
    for bit in bits_of(sound.len(), 40).filter(|bit| !(24..80).contains(bit)) {
        let (output, said) = repaired("level.dat", flipped(&sound, bit));
        assert!(chunks(&reopen(&output)).get(&0) == Some(&herd(0, 0, 3)), "bit {bit}: {said}");
    }
    let (output, said) = repaired("level.dat", sound[..99].to_vec());
    assert!(!output.files[0].changed && said.starts_with("The file keeps its fault"), "{said}");
}

#[test]
fn two_bits_that_both_satisfy_the_checksum_are_called_ambiguous() {
    // Adler-32 cannot tell bytes 65,521 apart.
    let mut plain = chunk(0, 0, 1, 70_000);
    (plain[100], plain[100 + 65_521]) = (0, 1);
    let stream = miniz_oxide::deflate::compress_to_vec_zlib(&plain, 0);
    let (_, said) = repaired("r.0.0.mca", Mca::new().add_stream(0, 2, &flipped(&stream, 8 * 107)).0);
    assert!(said.contains("ambiguous") && said.contains("Chunk (0, 0) is doubtful"), "{said}");
}

#[test]
fn a_flip_that_gives_another_chunk_is_not_taken() {
    let (_, said) = repaired("r.0.0.mca", Mca::new().add_stream(0, 2, &flipped(&deflated(&land(3, 0, 7)), 17)).0);
    assert!(said.contains("Chunk (0, 0) is lost") && !said.contains("flipped"), "{said}");
}

#[test]
fn a_search_past_its_limit_says_so() {
    let region = Sf::new(0).add_record(0, &flipped(&sf_record(0, 0, 9, 3, &chunk(0, 0, 1, 400_000)), 9000));
    assert!(repaired("0.0.sf", region.0).1.contains("reached its limit of work in 1 chunk: chunk (0, 0)"));
}

#[test]
fn a_transfer_in_text_mode_is_undone() {
    let heavy = |x: i32| chunk(x, 0, 5, 15_000);
    let anvil = (0..24).fold(Mca::new(), |file, x| file.add(x, &heavy(x as i32))).0;
    let sector_file = (0..24).fold(Sf::new(0), |file, x| file.add(x, 9, &heavy(x.into()))).0;
    let mut with_pair = heavy(0);
    with_pair[999..1001].copy_from_slice(b"\r\n");
    let files = [("r.0.0.mca", anvil), ("unnamed", sector_file), ("level.dat", gzip(&with_pair))];
    for (path, sound) in files {
        assert!(as_text(&sound) != as_text_sparing_pairs(&sound), "{path} has no CR LF of its own");
        for converted in [as_text(&sound), as_text_sparing_pairs(&sound)] {
            let verdict = Region::open(Input::new(path, converted.clone())).unwrap().verdict();
            let (output, said) = repaired(path, converted);
            assert_eq!(
                (verdict.as_str(), said.as_str()),
                ("The file was transferred as text.", "Undo a transfer in text mode"),
                "{path}"
            );
            assert!(output.files[0].bytes == sound, "{path}");
        }
    }
    assert_eq!(repaired("house.nbt", as_text(&herd(0, 0, 1))).0.files[0].bytes, herd(0, 0, 1));
}
