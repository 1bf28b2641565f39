use crate::support::java::*;
use sectorscope::{Input, Region, RepairOptions};

fn repair(region: &Region) -> Region {
    reopen(&region.plan_repair(&RepairOptions::default()).unwrap().apply().unwrap())
}

fn steps(region: &Region) -> Vec<String> {
    region.plan_repair(&RepairOptions::default()).unwrap().steps()
}

#[test]
fn a_healthy_file_comes_back_byte_for_byte() {
    let mut file = Mca::with_chunks(3).entry(1, 0, 0);
    file.0.truncate(4 * 4096 + 999);
    let output = file.open().plan_repair(&RepairOptions::default()).unwrap().apply().unwrap();
    assert_eq!((&output.files[0].bytes, output.files[0].changed), (&file.0, false));
}

#[test]
fn swapped_entries_are_put_back_by_changing_only_the_table() {
    let sound = Mca::with_chunks(3);
    let region = sound.clone().entry(0, 3, 1).entry(1, 2, 1).open();
    assert_eq!(steps(&region), ["Put 2 chunks back in their place"]);
    assert_eq!(region.plan_repair(&RepairOptions::default()).unwrap().apply().unwrap().files[0].bytes, sound.0);
}

#[test]
fn a_destroyed_prefix_is_found_by_its_stream_with_or_without_a_table() {
    let sound = Mca::with_chunks(3);
    for prefix in [
        [0; 5],
        [0x7f; 5],
        [0, 0, 0, 9, 2],
        [0, 0, 0x0f, 0, 1],
        [0x3a, 0xee, 0xaf, 0x39, 0xff],
        [0x9f, 0xd2, 0x39, 0x97, 0x82],
    ] {
        let damaged = sound.clone().set(3 * 4096, &prefix);
        for file in [damaged.clone(), damaged.set(0, &[0; 8192])] {
            assert_eq!(chunks(&repair(&file.open())), chunks(&sound.open()), "{prefix:?}");
        }
    }
    let header_hit = Sf::with_chunks(3).flip(10 * 512 + 25);
    assert_eq!(chunks(&repair(&header_hit.open())), chunks(&Sf::with_chunks(3).open()));
}

#[test]
fn a_broken_record_goes_back_to_its_newest_older_copy() {
    let versions = [100, 2500, 40, 4900].map(|ticks| chunk(0, 0, ticks, 300));
    let file = versions.iter().fold(Mca::new(), |file, plain| file.add(0, plain)).add(1, &chunk(1, 0, 4900, 9));
    let region = file.set(5 * 4096 + 7, &[0xff; 9]).open();
    assert_eq!(steps(&region), ["Go back to an older copy of 1 chunk"]);
    assert_eq!(chunks(&repair(&region))[&0], versions[1]);
}

#[test]
fn a_wrong_checksum_is_rewrapped_and_a_missing_ending_is_finished() {
    let (first, second) = (chunk(0, 0, 9, 300), chunk(1, 0, 9, 300));
    let (mut bad_sum, mut unfinished) = (zlib(&first), zlib(&second));
    *bad_sum.last_mut().unwrap() ^= 1;
    unfinished.truncate(unfinished.len() - 4);
    let repaired =
        repair(&Mca::new().add(0, &chunk(0, 0, 1, 9)).add_stream(0, 2, &bad_sum).add_stream(1, 2, &unfinished).open());
    assert_eq!(codes(&repaired), ["orphan"]);
    assert_eq!(chunks(&repaired).into_values().collect::<Vec<_>>(), [first, second]);
}

#[test]
fn zeros_over_the_end_of_a_stream_are_never_taken_for_a_missing_ending() {
    let number = |at: i32| compound(&format!("tag{at}"), &[tag(3, "value", &(at * at).to_be_bytes())]);
    let position = [tag(3, "xPos", &[0; 4]), tag(3, "zPos", &[0; 4])];
    let stream = zlib(&compound("", &position.into_iter().chain((0..300).map(number)).collect::<Vec<_>>()));
    let backup = Mca::with_chunks(1).open();
    let mut closed_by_chance = 0;
    for from in 100..stream.len() - 50 {
        let damaged = [&stream[..from], &vec![0; stream.len() - from]].concat();
        let region = Mca::new().add_stream(0, 2, &damaged).open();
        closed_by_chance += usize::from(region.report().findings[0].message.contains("partly overwritten"));
        let plan = region.plan_repair(&RepairOptions::default().backup(&backup)).unwrap();
        assert_eq!(plan.steps(), ["Take 1 chunk from the backup"], "{from}");
    }
    assert!(closed_by_chance > 0);
}

#[test]
fn provably_altered_data_yields_to_an_older_copy_and_is_kept_without_one() {
    let (old, new) = (chunk(0, 0, 1, 99), chunk(0, 0, 2, 99));
    let altered = |file: Sf| {
        let file = file.add_record(0, &sf_record(0, 0, 2000, 3, &new));
        let at = file.0.len() - 9;
        file.flip(at).open()
    };
    assert_eq!(chunks(&repair(&altered(Sf::new(0).add(0, 1000, &old))))[&0], old);
    assert!(steps(&altered(Sf::new(0)))[0].contains("whose bytes have changed"));
}

#[test]
fn a_chunk_with_no_copy_is_announced_as_lost_unless_a_backup_has_it() {
    let region = Mca::with_chunks(2).set(8199, &[0xff; 9]).open();
    let plan = region.plan_repair(&RepairOptions::default()).unwrap();
    assert!(plan.losses()[0].starts_with("Chunk (0, 0) is lost."));
    let backup = Sf::new(0).add(0, 1, &chunk(0, 0, 1, 9)).add(1, 1, &chunk(1, 0, 1, 9)).open();
    let plan = region.plan_repair(&RepairOptions::default().backup(&backup)).unwrap();
    assert_eq!(plan.losses(), [""; 0]);
    assert_eq!(
        chunks(&reopen(&plan.apply().unwrap())).into_values().collect::<Vec<_>>(),
        [chunk(0, 0, 1, 9), chunk(1, 0, 5, 300)]
    );
    let elsewhere = Region::open(Input::new("", Mca::new().add(0, &chunk(32, 0, 1, 9)).0)).unwrap();
    assert!(region.plan_repair(&RepairOptions::default().backup(&elsewhere)).is_err());
}

#[test]
fn deleted_chunks_stay_deleted_and_recoverable_through_a_repair() {
    let repaired = repair(&Mca::with_chunks(12).entry(5, 0, 0).entry(0, 3, 1).entry(1, 2, 1).open());
    assert!(!chunks(&repaired).contains_key(&5));
    let restored = reopen(&repaired.plan_repair(&RepairOptions::default().restore_deleted()).unwrap().apply().unwrap());
    assert_eq!(chunks(&restored), chunks(&Mca::with_chunks(12).open()));
}

#[test]
fn a_stub_is_left_alone_until_its_side_file_is_known_to_be_gone() {
    let file = Mca::with_chunks(1).add_stream(0, 130, &[]);
    assert_eq!(codes(&repair(&file.open())), ["missing-external", "orphan"]);
    let seen = Region::open(file.input().whole_folder()).unwrap();
    assert_eq!(chunks(&repair(&seen)), chunks(&Mca::with_chunks(1).open()));
}

#[test]
fn a_side_file_is_found_again_under_a_blank_header() {
    let external = chunk(1, 0, 9, 99);
    let input = Mca::with_chunks(2).set(0, &[0; 8192]).input().side_file("c.1.0.mcc", zlib(&external));
    let region = Region::open(input).unwrap();
    let output = region.plan_repair(&RepairOptions::default()).unwrap().apply().unwrap();
    assert_eq!((output.files[1].path.as_str(), output.files[1].changed), ("region/c.1.0.mcc", false));
    assert_eq!(chunks(&reopen(&output))[&1], external);
}

#[test]
fn a_custom_codec_is_carried_through_repair_and_compaction() {
    let region = Mca::with_chunks(2).add_stream(2, 127, b"\0\x03a:b....").entry(0, 3, 1).entry(1, 2, 1).open();
    let compacted = repair(&region).plan_compact(None).unwrap().apply().unwrap();
    assert_eq!(codes(&reopen(&compacted)), ["unknown-codec"]);
    assert!(compacted.files[0].bytes.windows(10).any(|bytes| bytes == b"\x7f\0\x03a:b...."));
}

fn losses(region: &Region) -> Vec<String> {
    region.plan_repair(&RepairOptions::default()).unwrap().losses().to_vec()
}

#[test]
fn a_wrong_side_file_bit_does_not_lose_an_intact_chunk() {
    let sound = Mca::with_chunks(3);
    let flipped = sound.clone().set(3 * 4096 + 4, &[0x82]);
    for input in [flipped.input(), flipped.input().whole_folder()] {
        assert_eq!(chunks(&repair(&Region::open(input).unwrap())), chunks(&sound.open()));
    }
    // Behind a real stub lie the remains of some earlier record, which prove nothing.
    let stub = Region::open(sound.set(3 * 4096, &[0, 0, 0, 1, 0x82]).input().whole_folder()).unwrap();
    assert_eq!(losses(&stub).len(), 1);
}

#[test]
fn a_renamed_region_keeps_its_stubs_and_is_told_its_name() {
    let file = Mca::with_chunks(2).add_stream(2, 130, &[]);
    let region = Region::open(Input::new("r.5.5.mca", file.0.clone()).whole_folder()).unwrap();
    let plan = region.plan_repair(&RepairOptions::default()).unwrap();
    assert_eq!(plan.apply().unwrap().files[0].bytes, file.0);
    assert!(plan.warnings().iter().any(|warning| warning.contains("r.0.0.mca")));
}

#[test]
fn losses_are_announced_even_when_no_table_lists_them() {
    let blank = Mca::with_chunks(6).set(0, &[0; 8192]);
    let converted = (0..6).fold(Mca::new(), |file, index| file.add(index, &chunk(0, 0, index as i64, 300)));
    let cases = [
        (blank.clone().set(0, &[0; 4 * 4096]), "runs on for 2 sectors"),
        (blank.clone().set(4 * 4096 + 7, &[0xff; 9]), "1 record is damaged"),
        (Mca(blank.0[..7 * 4096 + 99].to_vec()), "1 record is damaged"),
        (blank.clone().set(4 * 4096, &[0; 8192]), "8.2 kB further on are zeros"),
        (converted.set(0, &[0; 8192]), "All 6 records"),
    ];
    for (file, words) in cases {
        assert!(matches!(&losses(&file.open())[..], [loss] if loss.contains(words)), "{words}");
    }
    let overwritten = Mca::new().add(0, &chunk(0, 0, 1, 6000)).set(3 * 4096, &Mca::with_chunks(1).0[8192..]);
    assert_eq!([losses(&blank.open()), losses(&overwritten.set(0, &[0; 8192]).open())], [[""; 0]; 2]);

    let mut cut = Sf::with_chunks(6).flip(3);
    cut.0.truncate(11 * 512);
    assert_eq!(losses(&cut.open()).len(), 4);
}

#[test]
fn of_an_old_copy_and_a_backup_the_newer_is_taken() {
    let version = |tick| chunk(0, 0, tick, 300);
    let broken = Mca::new().add(0, &version(5)).add(0, &version(9)).set(3 * 4096 + 7, &[0xff; 9]).open();
    for (backed_up, expected) in [(2, 5), (7, 7)] {
        let backup = Mca::new().add(0, &version(backed_up)).open();
        let output = broken.plan_repair(&RepairOptions::default().backup(&backup)).unwrap().apply().unwrap();
        assert_eq!(chunks(&reopen(&output))[&0], version(expected));
    }
}

#[test]
fn of_two_copies_of_one_tick_the_upgraded_one_wins() {
    let version = |number: i32| {
        let position = [tag(3, "xPos", &[0; 4]), tag(3, "zPos", &[0; 4])].concat();
        compound("", &[position, tag(4, "LastUpdate", &[0; 8]), tag(3, "DataVersion", &number.to_be_bytes())])
    };
    let region = Mca::new().add(0, &version(2230)).add(0, &version(1139)).set(0, &[0; 8192]).open();
    assert_eq!(chunks(&repair(&region))[&0], version(2230));
}

#[test]
fn chunks_that_a_lost_or_added_byte_shifted_come_back() {
    let (anvil, sector_file) = (Mca::with_chunks(8), Sf::with_chunks(8));
    let expected = chunks(&anvil.open());
    for (name, bytes, padding) in [("r.0.0.mca", anvil.0, 4 * 4096 - 9), ("0.0.sf", sector_file.0, 11 * 512 - 9)] {
        for (removed, added) in [(1, 0), (0, 1), (0, 300)] {
            let shifted = [&bytes[..padding], &vec![7; added], &bytes[padding + removed..]].concat();
            let region = Region::open(Input::new(name, shifted)).unwrap();
            assert_space_adds_up(&region.report());
            assert_eq!(region.verdict(), "6 chunks have slipped off their sectors.");
            assert_eq!(
                (steps(&region), losses(&region)),
                (vec!["Put 6 chunks back in their place".into()], vec![]),
                "{name}"
            );
            assert_eq!(chunks(&repair(&region)), expected, "{name}");
        }
    }
    let behind_a_banner = Mca([b"HTTP/1.1 200 OK\r\n\r\n", &Mca::with_chunks(8).0[..]].concat());
    assert_eq!(chunks(&repair(&behind_a_banner.open())), expected);
}

#[test]
fn the_copy_that_replaces_a_wiped_record_is_announced_as_older() {
    let saves = (0..8).fold(Mca::new(), |file, at| file.add(at % 4, &chunk(at as i32 % 4, 0, at as i64, 300)));
    assert_eq!(steps(&saves.clone().set(6 * 4096, &[0; 4 * 4096]).open()), ["Go back to an older copy of 4 chunks"]);
    assert_eq!(steps(&saves.set(6 * 4096, &[0x55; 4096]).open()), ["Go back to an older copy of 1 chunk"]);
}

#[test]
fn a_sector_file_without_a_header_announces_its_losses_too() {
    let headless = |zeros: usize| [vec![0; zeros], Sf::with_chunks(60).0[zeros..].to_vec()].concat();
    let open = |bytes| Region::open(Input::new("0.0.sf", bytes)).unwrap();
    let cases = [
        (vec![0; 20_000], "Nothing is left"),
        (headless(20_480), "runs on for 15 sectors"),
        (headless(4608)[..20 * 512 + 99].to_vec(), "1 record is damaged"),
    ];
    for (bytes, words) in cases {
        assert!(matches!(&losses(&open(bytes))[..], [loss] if loss.contains(words)), "{words}");
    }
    assert_eq!((codes(&open(vec![0; 20_000])), losses(&open(headless(4608)))), (vec!["zeroed".into()], vec![]));
}

#[test]
fn a_broken_or_absent_side_file_under_a_blank_header_is_a_loss() {
    let input = || Mca::with_chunks(2).add_stream(2, 130, &[]).set(0, &[0; 8192]).input().whole_folder();
    let stream = zlib(&chunk(2, 0, 9, 999));
    let with = |side: &[u8]| losses(&Region::open(input().side_file("c.2.0.mcc", side.to_vec())).unwrap());
    assert_eq!(with(&stream), [""; 0]);
    assert_eq!(with(&stream[..99]), ["c.2.0.mcc cannot be read, so the save that it held is lost."]);
    assert!(losses(&Region::open(input()).unwrap())[0].contains("none is in the folder"));
}

#[test]
fn under_another_regions_table_every_chunk_comes_back() {
    let own = Mca::with_chunks(12);
    let sparse = (0..4).fold(Mca::new(), |file, index| file.add(3 + index, &chunk(0, 0, 1, 300)));
    assert_eq!(
        chunks(&repair(&own.clone().set(0, &sparse.0[..4096]).set(4096, &[1; 4096]).open())),
        chunks(&own.open())
    );
}

#[test]
fn a_chunk_that_fails_its_checksum_does_not_rename_its_file() {
    let mut stream = zlib(&chunk(0, 6400, 1, 99));
    *stream.last_mut().unwrap() ^= 1;
    assert!(!codes(&Mca::new().add_stream(0, 2, &stream).open()).contains(&"name-mismatch".into()));
}
