//! Findings and fixes that depend on which save is the later, or on which folder is in use.

use super::host::Host;
use super::spelled_worlds::*;
use super::support::java::Mca;
use super::support::worlds::{Files, Kind};
use crate::text;

fn take_first_fix(host: &mut Host) {
    let fix = host.fixes().remove(0).remove(0);
    host.take(fix, "");
}

#[test]
fn of_one_villager_in_two_chunks_the_one_that_was_saved_last_stays() {
    for later in [0, 1] {
        let villager =
            |x: i32| herd([x, 0], &[mob(1, "minecraft:villager", [16.0 * f64::from(x), 1.0], ",CustomName:Ada")]);
        let herds =
            Mca(region(&[villager(0), villager(1)])).set(4096 + 4 * later as usize, &1_700_009_999_u32.to_be_bytes());
        let mut host = Host::of(&world([("entities/r.0.0.mca", herds.0)]));
        assert_eq!(host.codes(), ["duplicate-uuid"]);
        take_first_fix(&mut host);
        assert_eq!((host.land().census(), host.codes()), (vec![(1, [later, 0])], Vec::new()));
    }
}

#[test]
fn the_fix_for_a_leftover_nether_leaves_the_live_one_alone() {
    let herds = region(&[herd([0, 0], &[mob(1, "minecraft:blaze", [1.0, 1.0], "")])]);
    let live = [("region", region(&[terrain([0, 0])])), ("entities", herds.clone())];
    let live = Files::from(live.map(|(layer, bytes)| (format!("w_nether/DIM-1/{layer}/r.0.0.mca"), bytes)));
    let mut host = Host::of(&world([("DIM-1/entities/r.0.0.mca", herds)]));
    host.add(&live);
    assert_eq!(host.codes(), ["terrain-gone", "two-copies-of-dimension"]);
    take_first_fix(&mut host);
    assert!(live.iter().all(|(path, bytes)| host.files()[path] == *bytes));
    assert_eq!(host.codes(), ["two-copies-of-dimension"]);
}

#[test]
fn a_chunk_that_was_reset_is_a_warning_and_its_earlier_save_is_offered() {
    let save =
        |tick: i64, inhabited: i64| plain(&format!("{{xPos:0,zPos:0,LastUpdate:{tick}L,InhabitedTime:{inhabited}L}}"));
    let (earlier, fresh) = (save(5, 900_000), save(9, 40));
    let mut host = Host::of(&world([("region/r.0.0.mca", region(&[([0, 0], earlier.clone()), ([0, 0], fresh)]))]));
    assert_eq!(host.codes(), ["chunk-reset"]);
    take_first_fix(&mut host);
    assert_eq!((host.chunk([0, 0], Kind::Terrain).bytes().to_vec(), host.codes()), (earlier, Vec::new()));
    assert!(text::summary::losses(host.summary()).concat().contains("1 chunk goes back to another save"));

    let lived_on = region(&[([0, 0], save(5, 900_000)), ([0, 0], save(9, 900_100))]);
    assert!(Host::of(&world([("region/r.0.0.mca", lived_on)])).codes().is_empty());
}
