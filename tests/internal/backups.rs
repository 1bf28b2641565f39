use super::open;
use super::support::java::{Mca, compound, tag};
use super::terrain_chunks::{Era, named};
use crate::{Region, RepairOptions};

fn warnings(region: &Region, backup: &Region) -> String {
    region.plan_repair(&RepairOptions::default().backup(backup)).unwrap().warnings().concat()
}

/// Four chunks whose ground lies at these heights.
fn land(heights: [i32; 4]) -> Region {
    let chunk =
        |height| named(Era::Modern, 4..5, "plains", &move |[_, y, _]| if y <= height { "stone" } else { "air" });
    heights.into_iter().enumerate().fold(Mca::new(), |file, (index, height)| file.add(index, &chunk(height))).open()
}

#[test]
fn a_backup_with_other_land_is_doubted_but_not_one_from_before_a_build() {
    let region = land([70; 4]);
    assert!(warnings(&region, &land([66; 4])).contains("another world"));
    assert_eq!(warnings(&region, &land([66, 66, 70, 70])), "");
}

#[test]
fn a_backup_from_a_newer_game_is_doubted() {
    let of = |version: i32| Mca::new().add(0, &compound("", &[tag(3, "DataVersion", &version.to_be_bytes())])).open();
    assert!(warnings(&of(2865), &of(3465)).contains("is from 1.20.1, and this file from 1.18.1"));
    assert_eq!(warnings(&of(3465), &of(2865)), "");
}

#[test]
fn a_backup_that_is_no_region_is_named() {
    let (region, level) = (Mca::with_chunks(1).open(), open("level.dat", &compound("", &[])));
    let refusal = region.plan_repair(&RepairOptions::default().backup(&level)).err().unwrap();
    assert!(refusal.to_string().starts_with("The backup level.dat (NBT) is from another game"), "{refusal}");
}
