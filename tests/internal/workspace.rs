use super::host::{Host, chunks, overworld, restore, trim};
use super::support::java::{Mca, Sf, chunk};
use super::support::worlds::{Files, LAST_NIGHT, Land, TODAY, whole};
use super::terrain_chunks::{Era, columns, named};
use crate::Format;
use crate::change::notices::Warning;
use crate::change::ops::convert::Convert;
use crate::change::ops::edit::{EditRecord, Revision};
use crate::change::ops::repair::Repair;
use crate::change::ops::trim::Trim;
use crate::change::ops::{Operation, Reach};
use crate::change::workspace::download::{Portion, download_list};
use crate::formats::zip_writer::ZipWriter;
use crate::model::refusal::BackupFault;
use crate::model::{Layer, Refusal, Slot};
use crate::world::layout::files::FileId;
use crate::world::selection::{ChunkSelection, Rule, Stroke};

fn today() -> Land {
    Land::of(&[[0, 0], [1, 0], [2, 0], [40, 0]], TODAY)
}

fn host() -> Host {
    Host::of(&whole("w/", today().anvil("w/")))
}

fn one(path: &str, bytes: Vec<u8>) -> Files {
    [(path.to_owned(), bytes)].into()
}

#[test]
fn a_plan_for_files_that_have_changed_since_is_refused() {
    let mut host = host();
    let stale = host.prepare(trim(chunks([1, 0], [1, 0]))).unwrap();
    host.apply(trim(chunks([2, 0], [2, 0])));
    assert!(host.commit(stale).unwrap_err().to_string().contains("Plan it again"));
    assert_eq!(host.land(), today().without(&[[2, 0]]));
}

#[test]
fn a_result_never_overwrites_a_file_that_its_job_did_not_read() {
    let mut host = host();
    let pending =
        host.prepare(Operation::Convert(Convert { reach: Reach::Everything, to: Format::SectorFile, codec: None }));
    host.add(&one("w/sectors/1.0.SF", vec![7]));
    host.commit(pending.unwrap()).unwrap();
    let paths = Vec::from_iter(host.files().into_keys());
    assert_eq!(paths, ["w/level.dat", "w/poi/r.1.0.mca", "w/region/r.1.0.mca", "w/sectors/0.0.sf", "w/sectors/1.0.SF"]);
    assert!(matches!(host.summary().refused[0].what, Refusal::Occupied { .. }));
}

#[test]
fn a_new_change_drops_what_could_be_redone_and_frees_its_blobs() {
    let mut host = host();
    host.apply(trim(chunks([1, 0], [1, 0])));
    let written = Vec::from_iter(download_list(host.workspace(), Portion::Changes).files.iter().map(|file| file.blob));
    host.history.workspace.move_to(0);
    assert_eq!((written.len(), host.apply(trim(chunks([2, 0], [2, 0])))), (2, written));
    host.history.workspace.move_to(9);
    assert_eq!((host.workspace().cursor(), host.land()), (1, today().without(&[[2, 0]])));
}

#[test]
fn a_download_is_the_whole_world_or_the_changes_with_what_to_remove() {
    let mut host = host();
    host.apply(trim(chunks([2, 0], [40, 0])));
    let [complete, changes] =
        [Portion::Complete, Portion::Changes].map(|portion| download_list(host.workspace(), portion));
    assert!(host.bytes_of(&complete.files) == host.files() && complete.remove.is_empty());
    assert_eq!(Vec::from_iter(host.bytes_of(&changes.files).into_keys()), ["w/poi/r.0.0.mca", "w/region/r.0.0.mca"]);
    assert_eq!(changes.remove, ["w/poi/r.1.0.mca", "w/region/r.1.0.mca"]);
    assert_eq!((complete.superseded.len(), changes.superseded.len()), (4, 4));
    host.history.workspace.move_to(0);
    assert!(download_list(host.workspace(), Portion::Changes).files.is_empty());
}

#[test]
fn a_chunk_that_was_spared_by_hand_stays_spared_when_the_rule_changes() {
    let rules = [
        Rule { inhabited_under: Some(100), ..Rule::default() },
        Rule { written_before: Some(i64::MAX), ..Rule::default() },
    ];
    let strokes = vec![Stroke::Subtract(chunks([2, 0], [2, 0]))];
    for rule in rules {
        let mut host = host();
        let selection = ChunkSelection { rule, strokes: strokes.clone(), ..ChunkSelection::default() };
        host.apply(Trim::of(overworld(), selection));
        assert_eq!(host.land(), today().without(&[[1, 0], [40, 0]]));
    }
}

#[test]
fn papers_backup_file_serves_a_repair_and_a_useless_one_is_passed_over() {
    let sound = Mca::with_chunks(2);
    let mut files = one("w/region/r.0.0.mca", sound.clone().set(8199, &[0xff; 9]).0);
    files.insert("w/region/r.0.0.mca.1.backup".into(), b"not a region".to_vec());
    files.insert("w/region/r.0.0.mca.2.backup".into(), sound.0);
    let mut host = Host::of(&files);
    host.apply(Repair::of(Reach::World("w/".into())));
    assert_eq!(Vec::from_iter(host.land().0.values().map(|saved| saved.plain())), [0, 1].map(|x| chunk(x, 0, 5, 300)));
}

#[test]
fn editing_one_chunk_again_and_again_does_not_grow_its_file() {
    for (path, bytes) in [("w/region/r.0.0.mca", Mca::with_chunks(3).0), ("w/sectors/0.0.sf", Sf::with_chunks(3).0)] {
        let mut host = Host::of(&one(path, bytes));
        let sizes = [6, 7, 8, 9].map(|tick| {
            let (key, revision) =
                (Slot { layer: Layer::BLOCK, index: 1 }.key(), Revision::Replace(chunk(1, 0, tick, 300)));
            host.apply(Operation::Edit(EditRecord { file: FileId(0), key, revision }));
            host.files()[path].len()
        });
        assert_eq!(sizes, [sizes[0]; 4], "{path}");
        assert_eq!(
            Vec::from_iter(host.land().0.values().map(|saved| saved.plain())),
            [(0, 5), (1, 9), (2, 5)].map(|(x, tick)| chunk(x, 0, tick, 300))
        );
    }
}

#[test]
fn zip_entries_are_marked_as_made_on_unix() {
    let mut zip = ZipWriter::new(1_700_000_000_000);
    zip.add("Wörld/level.dat", b"data").unwrap();
    let directory = zip.finish().unwrap();
    let entry = directory.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
    let (system, names_are_utf8) = (directory[entry + 5], directory[entry + 9] & 8 != 0);
    assert_eq!((system, names_are_utf8), (3, true));
}

#[test]
fn an_entity_in_a_chunk_that_cannot_be_rolled_back_is_not_restored_in_another_region() {
    let mut host = Host::of(&whole("w/", today().mobs([40, 0], TODAY, &[7]).anvil("w/")));
    let mut old =
        whole("old/", Land::of(&[[1, 0], [40, 0]], LAST_NIGHT).mobs([1, 0], LAST_NIGHT, &[7, 8]).anvil("old/"));
    old.get_mut("old/region/r.1.0.mca").unwrap()[8199..8208].fill(0xff);
    let backup = host.add_backup(&old);
    host.apply(restore(chunks([1, 0], [40, 0]), backup));
    assert_eq!(host.land().census(), [(7, [40, 0]), (8, [1, 0])]);
}

/// Rolls back the first `selected` of `count` chunks to a backup, with no seed to go by.
fn roll_back(count: usize, selected: i32, now: &[u8], old: &[u8]) -> Result<Vec<Warning>, Refusal> {
    let region = |plain| (0..count).fold(Mca::new(), |file, index| file.add(index, plain)).0;
    let mut host = Host::of(&one("w/region/r.0.0.mca", region(now)));
    let backup = host.add_backup(&one("old/region/r.0.0.mca", region(old)));
    let mut pending = host.prepare(restore(chunks([0, 0], [selected - 1, 0]), backup)).unwrap();
    pending.results.remove(0).report.outcome.map(|planned| planned.warnings)
}

fn ground(height: i32) -> Vec<u8> {
    named(Era::Modern, 4..5, "plains", &move |[_, y, _]| if y <= height { "stone" } else { "air" })
}

#[test]
fn other_land_is_noticed_even_when_the_area_covers_all_of_it() {
    let (high, low) = (ground(70), ground(66));
    assert!(matches!(roll_back(4, 1, &high, &low), Err(Refusal::Backup { fault: BackupFault::OtherLand, .. })));
    assert!(matches!(roll_back(20, 20, &high, &low), Err(Refusal::Backup { fault: BackupFault::OtherLand, .. })));
    assert!(matches!(roll_back(2, 2, &high, &low).unwrap()[..], [Warning::BackupOfOtherLand { .. }]));
    assert_eq!(roll_back(20, 20, &high, &high), Ok(Vec::new()));
}

#[test]
fn a_mcregion_chunk_is_never_rolled_into_an_anvil_world() {
    let outcome = roll_back(1, 1, &ground(70), &columns(128, &|_| 16));
    assert!(matches!(outcome, Err(Refusal::Backup { fault: BackupFault::OtherEra, .. })), "{outcome:?}");
}
