//! Random chains of operations on random worlds.

use super::host::{Host, chunks, restore, sweep, trim};
use super::support::java::{Mca, chunk, reopen};
use super::support::worlds::{Files, Kind, LAST_NIGHT, Land, Place, TODAY, whole};
use crate::change::notices::steps::Choice;
use crate::change::ops::compact::Compact;
use crate::change::ops::convert::Convert;
use crate::change::ops::edit::{EditRecord, Revision};
use crate::change::ops::fix::offers::Fix;
use crate::change::ops::repair::Repair;
use crate::change::ops::{Operation, Reach};
use crate::game::removal::RemovalTarget;
use crate::game::tally::Category;
use crate::model::area::Shape;
use crate::model::name;
use crate::nbt::uuid;
use crate::world::backup::BackupId;
use crate::{Format, Input, Region, RepairOptions, text};
use fastrand::Rng;
use std::collections::BTreeSet;

const SPAWN: Place = [0, 0];
const MOBS: i32 = 14;

/// Around the corner at which four regions meet. Any of them but spawn's may be missing.
fn random_land(rng: &mut Rng, time: u32) -> Land {
    let has_region = [true, rng.u8(..4) > 0, rng.u8(..4) > 0, rng.u8(..4) > 0];
    let mut places: Vec<Place> = (0..36).map(|at| [at % 6 - 3, at / 6 - 3]).collect();
    places.retain(|&[x, z]| [x, z] != SPAWN && has_region[usize::from(x < 0) + 2 * usize::from(z < 0)] && rng.bool());
    let homes: Vec<_> = (0..MOBS).map(|_| rng.choice(&places).copied().filter(|_| rng.u8(..5) > 0)).collect();
    let mut land = Land::of(&[SPAWN], time).mobs(SPAWN, time, &[MOBS]);
    for &place in &places {
        // Some chunks have not been saved since the backup.
        let time = if rng.u8(..4) == 0 { LAST_NIGHT } else { time };
        let mobs: Vec<_> = (0..MOBS).filter(|&mob| homes[mob as usize] == Some(place)).collect();
        land = land.terrain(place, time, 0);
        land = if rng.bool() { land.poi(place, time) } else { land };
        land = if mobs.is_empty() { land } else { land.mobs(place, time, &mobs) };
    }
    land
}

fn in_any_format(rng: &mut Rng, land: &Land, folder: &str) -> Files {
    whole(folder, if rng.u8(..3) == 0 { land.sector_files(folder) } else { land.anvil(folder) })
}

/// Gives some files a hole or a deleted chunk, and may wreck the header of a SectorFile or swap two chunks of an Anvil file.
fn wear(rng: &mut Rng, files: &mut Files) {
    for (path, bytes) in files.iter_mut().filter(|(path, _)| path.ends_with(".mca") || path.ends_with(".sf")) {
        bytes.resize(bytes.len() + 4096 * rng.usize(..2), 0);
        if path.ends_with("region/r.0.0.mca") && rng.bool() {
            *bytes = Mca(bytes.clone()).add(330, &chunk(10, 10, 5, 300)).entry(330, 0, 0).0;
        }
        let is_inline =
            |index: &usize| bytes[4 * index + 3] == 1 && bytes[4096 * bytes[4 * index + 2] as usize + 4] == 2;
        if path.ends_with(".sf") {
            bytes[0] ^= u8::from(rng.u8(..4) == 0);
        } else if let (true, [one, other, ..]) =
            (path.contains("/region/") && rng.bool(), &Vec::from_iter((0..1024).filter(is_inline))[..])
        {
            bytes.swap(4 * one + 2, 4 * other + 2);
        }
    }
}

/// The chunks between two corners.
struct Area([Place; 2]);

impl Area {
    fn random(rng: &mut Rng) -> Self {
        Self([(); 2].map(|()| [rng.i32(-4..4), rng.i32(-4..4)]))
    }

    fn shape(&self) -> Shape {
        chunks(self.0[0], self.0[1])
    }

    fn holds(&self, place: Place) -> bool {
        let [from, to] = self.0;
        (0..2).all(|axis| (from[axis].min(to[axis])..=from[axis].max(to[axis])).contains(&place[axis]))
    }
}

fn data(land: &Land) -> Vec<((Place, Kind), Vec<u8>)> {
    land.0.iter().map(|(&key, saved)| (key, saved.plain())).collect()
}

struct Chain {
    seed: u64,
    host: Host,
    old: Land,
    backup: BackupId,
    /// The files before the first change, and after each.
    states: Vec<Files>,
    lossless: usize,
    fixes: usize,
}

/// Every save that the files hold in use, or that a repair would bring back if it were asked to.
fn all_that_repair_offers(files: &Files) -> BTreeSet<Vec<u8>> {
    let mut saves = BTreeSet::new();
    for (path, bytes) in files.iter().filter(|(path, _)| path.ends_with(".mca") || path.ends_with(".sf")) {
        let beside =
            files.iter().filter(|(other, _)| name::folder(other) == name::folder(path) && other.ends_with(".mcc"));
        let input =
            beside.fold(Input::new(path, bytes.clone()), |input, (name, bytes)| input.side_file(name, bytes.clone()));
        let region = Region::open(input.whole_folder()).unwrap();
        let options = RepairOptions::default().restore_deleted().use_newer_copies(true);
        for region in [&reopen(&region.plan_repair(&options).unwrap().apply().unwrap()), &region] {
            saves.extend(
                region
                    .layout
                    .records
                    .iter()
                    .filter_map(|record| Some(region.whole_tree(record).ok()?.bytes().to_vec())),
            );
        }
    }
    saves
}

impl Chain {
    fn run(&mut self, operation: Operation) {
        self.run_with(operation, Vec::new());
    }

    fn run_with(&mut self, operation: Operation, choices: Vec<Choice>) {
        let before = self.host.files();
        let pending = self.host.prepare_with(operation, choices).unwrap();
        let mut changes = false;
        for result in &pending.results {
            let refusal = result.report.outcome.as_ref().err();
            assert_eq!(refusal, None, "seed {}: {}", self.seed, result.report.name);
            changes |= result.report.outcome.as_ref().is_ok_and(|planned| planned.changes_anything());
        }
        if changes {
            self.host.commit(pending).unwrap();
            self.states.push(self.host.files());
            if self.host.summary().is_lossless() {
                let (had, has) = (all_that_repair_offers(&before), all_that_repair_offers(&self.host.files()));
                assert!(had.is_subset(&has), "seed {}: {}", self.seed, text::summary::label(self.host.summary()));
                self.lossless += 1;
            }
        }
    }

    fn check_removal(&mut self, mobs: &[i32]) {
        let (mut expected, terrain) = (self.host.land().census(), |land: Land| data(&land.of_kind(Kind::Terrain)));
        let (gone, before) =
            (expected.extract_if(.., |(mob, _)| mobs.contains(mob)).count(), terrain(self.host.land()));
        self.run(sweep(
            RemovalTarget::Uuids(mobs.iter().map(|&mob| uuid::spelled(mob as u128)).collect()),
            None,
            false,
        ));
        assert!(self.host.land().census() == expected && terrain(self.host.land()) == before, "seed {}", self.seed);
        assert!(
            gone == 0 || self.host.summary().audit.gone().total(Category::Entity) == gone as u64,
            "seed {}",
            self.seed
        );
    }

    /// Deletes one terrain chunk by hand, and then takes the fixes for what that leaves behind.
    fn check_fixes(&mut self, place @ [x, z]: Place) {
        let expected = self.host.land().without(&[place]);
        let paths = [format!("w/region/r.{}.{}.mca", x >> 5, z >> 5), format!("w/sectors/{}.{}.sf", x >> 5, z >> 5)];
        let Some(file) = paths.iter().find_map(|path| self.host.workspace().file_at(path)) else { return };
        let key = ((x & 31) + 32 * (z & 31)) as u32;
        self.run(Operation::Edit(EditRecord { file: file.id, key, revision: Revision::Remove }));
        // Land that was trimmed earlier is offered back from the backup, which is no such fix.
        let is_wanted = |fix: &Fix| !matches!(fix.operation, Operation::Rollback(_));
        while let Some(fix) = self.host.fixes().into_iter().filter_map(|fixes| fixes.into_iter().last()).find(is_wanted)
        {
            let changes = self.states.len();
            self.run_with(fix.operation, fix.choices);
            assert!(self.states.len() > changes, "seed {}: a fix changed nothing", self.seed);
            self.fixes += 1;
        }
        assert_eq!(self.host.land().without(&[place]), expected, "seed {}", self.seed);
        assert!(self.host.land().census().iter().all(|&(_, home)| home != place), "seed {}", self.seed);
    }

    fn check_restore(&mut self, area: &Area) {
        let (seed, outside) = (self.seed, self.host.land().only(|place| !area.holds(place)));
        self.run(restore(area.shape(), self.backup));
        assert_eq!(self.host.land().only(|place| !area.holds(place)), outside, "seed {seed}");
        let mut expected = self.old.only(|place| area.holds(place));
        for ((place, _), saved) in expected.0.clone().into_iter().filter(|((_, kind), _)| *kind == Kind::Entities) {
            let mut mobs = saved.mobs();
            mobs.retain(|mob| outside.census().iter().all(|(other, _)| other != mob));
            expected = expected.mobs(place, saved.time, &mobs);
        }
        let inside = self.host.land().only(|place| area.holds(place));
        assert!(
            data(&inside) == data(&expected),
            "seed {seed}: {inside:?}\n{expected:?}\n{:?}",
            self.host.summary().warnings
        );
    }

    fn check_leaves(&mut self, operation: Operation, stays: impl Fn(Place) -> bool) {
        let expected = self.host.land().only(stays);
        self.run(operation);
        assert_eq!(self.host.land(), expected, "seed {}", self.seed);
    }
}

#[test]
fn any_chain_of_operations_touches_only_its_areas_and_can_be_undone() {
    let (mut changes, mut lossless, mut fixes) = (0, 0, 0);
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (old, now) = (random_land(rng, LAST_NIGHT), random_land(rng, TODAY));
        let mut files = in_any_format(rng, &now, "w/");
        wear(rng, &mut files);
        let mut host = Host::of(&files);
        let backup = host.add_backup(&in_any_format(rng, &old, "old/"));
        let mut chain = Chain { seed, host, old, backup, states: vec![files], lossless: 0, fixes: 0 };
        let world = || Reach::World("w/".into());
        chain.run(Repair::of(world()));
        assert!(data(&chain.host.land()) == data(&now), "seed {seed}");
        for _ in 0..8 {
            let area = Area::random(rng);
            match rng.u8(..12) {
                7..9 => chain.check_removal(&[(); 4].map(|()| rng.i32(0..MOBS))),
                9 => {
                    let to = if rng.bool() { Format::Anvil } else { Format::SectorFile };
                    chain.check_leaves(Operation::Convert(Convert { reach: world(), to, codec: None }), |_| true);
                }
                10.. => {
                    let homes = chain.host.land().census().into_iter().map(|(_, place)| place);
                    rng.choice(Vec::from_iter(homes.filter(|&place| place != SPAWN)))
                        .inspect(|&place| chain.check_fixes(place));
                }
                0..3 => chain.check_restore(&area),
                3..5 => chain.check_leaves(trim(area.shape()), |place| place == SPAWN || !area.holds(place)),
                5 => chain.check_leaves(Operation::Compact(Compact { reach: world(), codec: None }), |_| true),
                _ => chain.check_leaves(Repair::of(world()), |_| true),
            }
            let census = chain.host.land().census();
            assert!(census.windows(2).all(|pair| pair[0].0 != pair[1].0), "seed {seed}: {census:?}");
        }
        for cursor in (0..chain.states.len()).rev().chain(0..chain.states.len()) {
            chain.host.history.workspace.move_to(cursor);
            assert!(chain.host.files() == chain.states[cursor], "seed {seed}, after {cursor} changes");
        }
        changes += chain.states.len() - 1;
        (lossless, fixes) = (lossless + chain.lossless, fixes + chain.fixes);
    }
    assert!(changes > 200 && lossless > 40 && fixes > 10, "only {changes} changes, {lossless} lossless, {fixes} fixes");
}
