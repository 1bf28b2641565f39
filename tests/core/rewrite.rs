use crate::support::java::*;
use sectorscope::{Codec, Format, Input, Output, Plan, Region};

fn paths(output: &Output) -> Vec<&str> {
    output.files.iter().map(|file| file.path.as_str()).collect()
}

#[test]
fn three_layers_become_one_file_and_come_back_with_their_times() {
    let files = [("entities", entities(1, 0)), ("poi", poi(1, 0)), ("region", chunk(1, 0, 1, 99))]
        .map(|(folder, plain)| (format!("w/{folder}/r.0.0.mca"), Mca::new().add(1, &plain).0));
    let regions = files.clone().map(|(path, bytes)| Region::open(Input::new(path, bytes)).unwrap());
    let joined = Plan::convert(&regions.each_ref(), Format::SectorFile, None).unwrap().apply().unwrap();
    assert_eq!((paths(&joined), joined.remove.len()), (vec!["w/sectors/0.0.sf"], 3));
    let back = Plan::convert(&[&reopen(&joined)], Format::Anvil, None).unwrap().apply().unwrap();
    assert_eq!(back.files.into_iter().map(|file| (file.path, file.bytes)).collect::<Vec<_>>(), files);
}

#[test]
fn a_side_file_is_written_exactly_when_a_record_needs_one() {
    let overhead = chunk(0, 0, 1, 0).len();
    for (to, largest, side) in
        [(Format::SectorFile, 523_232, "sectors/0.0-0.sfe"), (Format::Anvil, 255 * 4096 - 5, "region/c.0.0.mcc")]
    {
        for extra in [0, 1] {
            let plain = chunk(0, 0, 1, largest + extra - overhead);
            let region =
                Region::open(Mca::new().add_stream(0, 130, &[]).input().side_file("c.0.0.mcc", zlib(&plain))).unwrap();
            let output = Plan::convert(&[&region], to, Some(Codec::None)).unwrap().apply().unwrap();
            assert_eq!(paths(&output)[1..], [side][..extra]);
            assert_eq!(chunks(&reopen(&output))[&0], plain);
        }
    }
}

#[test]
fn what_a_rewrite_destroys_is_announced() {
    let region = Mca::with_chunks(3).entry(2, 0, 0).set(8199, &[0xff; 9]).open();
    let plan = region.plan_compact(None).unwrap();
    assert!(plan.losses()[0].starts_with("Chunk (0, 0) is left out."));
    assert!(plan.losses()[1].starts_with("The only copy of 1 chunk that was deleted or damaged"));
    assert_eq!(plan.apply().unwrap().files[0].bytes.len(), 3 * 4096);
}

#[test]
fn an_unseen_side_file_keeps_its_stub_in_compaction_and_blocks_conversion() {
    let region = Mca::with_chunks(1).add(0, &chunk(0, 0, 9, 9)).add_stream(1, 130, &[]).open();
    for codec in [None, Some(Codec::Gzip)] {
        assert_eq!(codes(&reopen(&region.plan_compact(codec).unwrap().apply().unwrap())), ["missing-external"]);
    }
    assert!(Plan::convert(&[&region], Format::SectorFile, None).unwrap().apply().is_err());
}

#[test]
fn anvil_never_gets_zstd() {
    let region = Mca::with_chunks(1).open();
    assert!(region.plan_compact(Some(Codec::Zstd)).is_err());
    let zstd = reopen(&Plan::convert(&[&region], Format::SectorFile, Some(Codec::Zstd)).unwrap().apply().unwrap());
    let back = reopen(&Plan::convert(&[&zstd], Format::Anvil, None).unwrap().apply().unwrap());
    assert_eq!(back.report().records[0].codec.as_deref(), Some("zlib"));
}

#[test]
fn many_losses_start_with_their_total() {
    let file = (1..4).fold(Mca::with_chunks(5), |file, chunk| file.set(8199 + 4096 * chunk, &[0xff; 9])).open();
    let plan = file.plan_compact(None).unwrap();
    assert_eq!((plan.losses()[0].as_str(), plan.losses().len()), ("3 of 5 chunks are left out.", 4));
}

#[test]
fn the_only_copy_of_an_unlisted_entity_chunk_is_not_called_outdated() {
    let file = Mca::new().add(0, &entities(0, 0)).add(1, &crate::support::shaped::herd(1, 0, 1)).entry(1, 0, 0);
    let region = Region::open(Input::new("entities/r.0.0.mca", file.0)).unwrap();
    let plan = region.plan_compact(None).unwrap();
    assert!(matches!(plan.losses(), [loss] if loss.starts_with("Unlisted entities or poi of 1 chunk are erased.")));
    assert!(plan.warnings().is_empty());
}
