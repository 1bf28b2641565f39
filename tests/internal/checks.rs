//! The check of a result is handed wrong results, and must refuse each.

use super::support::java::*;
use super::support::shaped::{lz4, old_chunk};
use crate::change::ops::edit::{self, Revision};
use crate::change::ops::rewrite::Rewrite;
use crate::change::write::check::{compare, open};
use crate::change::write::draft::{Carry, Draft, Fill};
use crate::change::write::writer::{Unchecked, write};
use crate::model::Slot;
use crate::model::refusal::Mismatch;
use crate::{Codec, Region};

fn slot(index: u32) -> Slot {
    Slot::from_key(index)
}

/// What the check says of a draft's own result after `spoil`.
fn verdict(draft: &Draft, source: &Region, spoil: impl Fn(Mca) -> Mca) -> Result<(), Mismatch> {
    let written = write(draft, &[source], &mut || {}).unwrap();
    let spoiled = Unchecked { bytes: spoil(Mca(written.bytes)).0, ..written };
    compare(draft, &[source], &open(draft, &[source], spoiled).unwrap())
}

fn editing(region: &Region, slot: Slot, revision: Revision) -> Draft {
    edit::propose(region, slot, &revision, 1_800_000_000_000, Default::default()).unwrap().drafts.remove(0)
}

fn compacting(region: &Region, codec: Option<Codec>) -> Draft {
    Rewrite { codec, ..Rewrite::default() }.propose(&[region]).unwrap().drafts.remove(0)
}

#[test]
fn a_wrong_record_is_refused_whether_it_was_kept_copied_recompressed_or_edited() {
    let region = Mca::with_chunks(3).add(0, &chunk(0, 0, 6, 300)).open();
    let drafts = [
        editing(&region, slot(2), Revision::Remove),
        compacting(&region, None),
        compacting(&region, Some(Codec::Gzip)),
        editing(&region, slot(1), Revision::Replace(chunk(1, 0, 8, 9))),
    ];
    for draft in &drafts {
        let time = 4096 + 4;
        assert_eq!(verdict(draft, &region, |file| file), Ok(()));
        assert_eq!(verdict(draft, &region, |file| file.entry(1, 0, 0)), Err(Mismatch::Missing(slot(1))));
        assert_eq!(verdict(draft, &region, |file| file.add(1, &chunk(1, 0, 77, 9))), Err(Mismatch::OtherData(slot(1))));
        assert_eq!(verdict(draft, &region, |file| file.set(time, &[0x60, 0, 0, 0])), Err(Mismatch::OtherTime(slot(1))));
        assert_eq!(verdict(draft, &region, |file| file.add(9, &chunk(9, 0, 1, 9))), Err(Mismatch::Unplanned(slot(9))));
        assert_eq!(verdict(draft, &region, |_| Mca(Sf::with_chunks(3).0)), Err(Mismatch::OtherFormat));
    }
}

#[test]
fn an_error_that_was_not_announced_is_refused() {
    let region = Mca::with_chunks(3).add(0, &chunk(0, 0, 6, 300)).open();
    let overlapping = verdict(&compacting(&region, None), &region, |file| file.entry(0, 2, 2));
    assert!(matches!(overlapping, Err(Mismatch::Error(text)) if text.contains("shares sector")));
}

#[test]
fn a_deleted_or_replaced_chunk_that_can_still_be_found_is_refused() {
    let file = Mca::with_chunks(3);
    let region = file.open();
    let restore_bytes = |result: Mca| Mca([&result.0[..], &file.0[3 * 4096..4 * 4096]].concat());
    for revision in [Revision::Remove, Revision::Replace(chunk(1, 0, 2, 9))] {
        let draft = editing(&region, slot(1), revision);
        assert_eq!(verdict(&draft, &region, restore_bytes), Err(Mismatch::Revivable(slot(1))));
    }
    let deleting = editing(&region, slot(1), Revision::Remove);
    assert_eq!(
        verdict(&deleting, &region, |result| restore_bytes(result).entry(1, 5, 1)),
        Err(Mismatch::Unplanned(slot(1)))
    );
}

#[test]
fn a_codec_or_a_side_file_that_the_chunks_game_lacks_is_refused() {
    let plain = old_chunk(0, 0, 1343, &[]);
    let region = Mca::new().add(0, &plain).open();
    let mut draft = compacting(&region, Some(Codec::Gzip));
    assert_eq!(
        verdict(&draft, &region, |_| Mca::new().add_stream(0, 4, &lz4(&plain))),
        Err(Mismatch::Illegible(slot(0)))
    );

    draft.fills.insert(slot(0), Fill::from(Carry::untouched(0, &region.layout.records[0], 1_700_000_000_000)));
    let external = Unchecked {
        bytes: Mca::new().add_stream(0, 130, &[]).0,
        side_files: [("c.0.0.mcc".into(), zlib(&plain))].into(),
    };
    assert_eq!(
        compare(&draft, &[&region], &open(&draft, &[&region], external).unwrap()),
        Err(Mismatch::Illegible(slot(0)))
    );
}
