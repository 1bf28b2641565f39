//! Which copy a repair takes, and what it says of the rest.

use crate::support::java::*;
use crate::support::shaped::*;
use sectorscope::{Input, Plan, Region, RepairOptions};

fn plan<'a>(region: &'a Region, backups: &[&'a Region]) -> Plan<'a> {
    region.plan_repair(&backups.iter().copied().fold(RepairOptions::default(), RepairOptions::backup)).unwrap()
}

fn first_chunk(plan: &Plan) -> Vec<u8> {
    chunks(&reopen(&plan.apply().unwrap())).remove(&0).unwrap()
}

/// A stream whose tree is whole, with three bytes near its end changed under the old checksum.
fn altered(plain: &[u8], from_end: usize) -> Vec<u8> {
    let mut changed = plain.to_vec();
    changed[plain.len() - from_end..][..3].iter_mut().for_each(|byte| *byte ^= 0x5a);
    let (old, mut new) = (zlib(plain), zlib(&changed));
    new.splice(new.len() - 4.., old[old.len() - 4..].iter().copied());
    new
}

#[test]
fn an_intact_copy_of_the_same_save_beats_changed_bytes() {
    let (terrain, entities) = (chunk(0, 0, 9, 300), herd(0, 0, 9));
    let overwritten = [&zlib(&entities)[..90], &[0x55; 9], &zlib(&entities)[99..]].concat();
    for (folder, stream, plain) in [("region", altered(&terrain, 50), terrain), ("entities", overwritten, entities)] {
        let open = |file: Mca| Region::open(Input::new(format!("{folder}/r.0.0.mca"), file.0)).unwrap();
        let intact = Mca::new().add(0, &plain);
        let (alone, backup) = (open(Mca::new().add_stream(0, 2, &stream)), open(intact.clone()));
        let with_orphan = open(intact.add_stream(0, 2, &stream));
        for plan in [plan(&alone, &[&backup]), plan(&with_orphan, &[])] {
            assert_eq!(
                (plan.steps(), first_chunk(&plan)),
                (vec!["Use an intact copy of 1 chunk".into()], plain.clone())
            );
        }
    }
}

#[test]
fn changed_bytes_beat_an_older_save_and_are_named_as_doubtful() {
    let region = Mca::new().add_stream(0, 2, &altered(&chunk(0, 0, 9, 300), 50)).open();
    let backup = Mca::new().add(0, &chunk(0, 0, 8, 300)).open();
    let plan = plan(&region, &[&backup]);
    assert_eq!(plan.steps(), ["Give 1 chunk a new checksum"]);
    assert!(plan.warnings()[0].starts_with("Chunk (0, 0) is doubtful"));
}

#[test]
fn under_a_lost_header_the_newest_copy_wins_wherever_it_lies() {
    let region = Mca::new().add(0, &chunk(0, 0, 5, 300)).set(0, &[0; 8192]).open();
    let [older, newer, newest] = [2, 7, 8].map(|tick| Mca::new().add(0, &chunk(0, 0, tick, 300)).open());
    assert_eq!(first_chunk(&plan(&region, &[&older])), chunk(0, 0, 5, 300));
    for backups in [[&newer, &newest, &older], [&newest, &older, &newer]] {
        let plan = plan(&region, &backups);
        assert_eq!(first_chunk(&plan), chunk(0, 0, 8, 300));
        assert!(plan.warnings().iter().any(|warning| warning.starts_with("Chunk (0, 0) goes back")));
    }
}

#[test]
fn copies_that_nothing_orders_are_called_a_guess() {
    let region = Mca::new().add(0, &herd(0, 0, 1)).set(0, &[0; 8192]).open();
    let backup = Mca::new().add(0, &herd(0, 0, 2)).open();
    assert!(plan(&region, &[&backup]).warnings().concat().contains("this is a guess"));
    assert!(!plan(&region, &[]).warnings().concat().contains("this is a guess"));
}

#[test]
fn a_backup_silences_a_loss_only_if_it_fills_what_was_destroyed() {
    let region = Mca::with_chunks(6).set(0, &[0; 5 * 4096]).open();
    let survivors = (3..6).fold(Mca::new(), |file, x| file.add(x, &chunk(x as i32, 0, 5, 300)));
    let losses = |backup: Mca| plan(&region, &[&backup.open()]).losses().len();
    let backups =
        [Mca(Vec::new()), Mca::new(), survivors, Mca::with_chunks(2), Mca::with_chunks(3), Mca::with_chunks(6)];
    assert_eq!(backups.map(losses), [1, 1, 1, 1, 0, 0]);
}

#[test]
fn a_destroyed_backup_is_refused_and_a_damaged_one_gives_what_it_has() {
    let region = Mca::with_chunks(2).set(8199, &[0xff; 9]).open();
    for destroyed in [vec![0; 20_000], noise(1, 20_000)] {
        let backup = Mca(destroyed).open();
        let refusal = region.plan_repair(&RepairOptions::default().backup(&backup)).err().unwrap();
        assert!(refusal.to_string().contains("cannot be read"), "{refusal}");
    }
    let headless = Mca::with_chunks(2).set(0, &[0; 8192]).open();
    assert_eq!(first_chunk(&plan(&region, &[&headless])), chunk(0, 0, 5, 300));
}

#[test]
fn a_stale_table_proves_no_deletion() {
    let sound = Mca::with_chunks(12);
    let stale = (0..4).fold(sound.clone(), |file, index| file.entry(index, 3 + index as u32, 1));
    let stale = (8..12).fold(stale, |file, index| file.entry(index, 0, 0));
    assert_eq!(chunks(&reopen(&plan(&stale.open(), &[]).apply().unwrap())), chunks(&sound.open()));
}

#[test]
fn a_chunk_that_stays_deleted_is_named() {
    let region = Mca::with_chunks(3).entry(1, 0, 0).open();
    assert_eq!(plan(&region, &[]).warnings(), ["1 chunk that the table does not list is not restored: chunk (1, 0)."]);
}

#[test]
fn a_time_that_outlives_its_entry_names_the_lost_chunk() {
    let region = Mca::with_chunks(4).set(0, &noise(5, 4096)).set(3 * 4096, &noise(6, 4096)).open();
    assert!(plan(&region, &[]).losses().iter().any(|loss| loss.starts_with("Chunk (1, 0) is lost")));
}

#[test]
fn a_record_whose_checksum_holds_is_never_cleared_unasked() {
    let pixels = text("Colors", &[0xff, 0x80, 0x10]);
    let cases = [
        (old_chunk(0, 0, 1343, std::slice::from_ref(&pixels)), "bad-data", 1),
        (compound("", &[compound("Level", &[int("xPos", 0), int("zPos", 0), pixels])]), "raw-string", 0),
        (b"no tree at all".to_vec(), "bad-data", 1),
    ];
    for (plain, code, losses) in cases {
        let file = Mca::new().add(0, &plain);
        let region = file.open();
        let plan = plan(&region, &[]);
        assert_eq!((codes(&region), plan.losses().len()), (vec![code.into()], losses));
        assert_eq!(plan.apply().unwrap().files[0].bytes, file.0);
    }
}

#[test]
fn a_broken_side_file_is_never_thrown_away() {
    let cut = zlib(&chunk(1, 0, 9, 999))[..500].to_vec();
    let open = |side: Vec<u8>| {
        Region::open(Mca::with_chunks(1).add_stream(1, 130, &[]).input().side_file("c.1.0.mcc", side).whole_folder())
            .unwrap()
    };
    let (region, backup) = (open(cut.clone()), open(zlib(&chunk(1, 0, 2, 999))));
    let cases = [
        (plan(&region, &[]), "region/c.1.0.mcc"),
        (region.plan_compact(None).unwrap(), "region/c.1.0.mcc"),
        (plan(&region, &[&backup]), "region/c.1.0.mcc.damaged"),
    ];
    for (plan, path) in cases {
        let output = plan.apply().unwrap();
        assert!(
            output.remove.is_empty() && output.files.iter().any(|file| file.path == path && file.bytes == cut),
            "{path}"
        );
    }
}

#[test]
fn a_renamed_region_is_an_error_that_a_repair_announces() {
    let region = Region::open(Input::new("r.5.5.mca", Mca::with_chunks(2).0)).unwrap();
    assert!(!region.is_healthy() && plan(&region, &[]).losses()[0].contains("Paper will discard"));
    assert!(region.plan_compact(None).unwrap().losses().is_empty());
}
