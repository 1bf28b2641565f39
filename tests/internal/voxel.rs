use super::support::java::codes;
use super::support::voxel::*;
use super::{Pack, first_tree, open, spelled};
use crate::formats::vxr::meta;
use crate::{Input, Layer, Region};

const META: &str = "{\n\t\"block_size_po2\": 3,\n\t\"region_size_po2\": 1,\n\t\"sector_size\": 100,\n\t\"channel_depths\": [2,1,0,3,1,0,0,0]\n}";

fn metadata_of(version: u8, metadata: &[u8]) -> String {
    let region = open(
        "",
        &region(&v3_header([2; 3], 512, false), 8, 512, &[tagged(2, &block(version, 2, [0; 8], 1, metadata))]),
    );
    assert_eq!(codes(&region), [""; 0]);
    spelled(first_tree(&region).root().unwrap().get("metadata").unwrap())
}

#[test]
fn every_container_holds_every_block_version_at_every_depth() {
    let containers: [Pack; 6] =
        [bare, |b| tagged(0, b), |b| tagged(1, b), |b| tagged(2, b), |b| tagged(3, b), |b| [vec![1], bare(b)].concat()];
    let shapes = (2..=4)
        .flat_map(|version| (0..4).map(move |depth| (version, [depth; 8])))
        .chain([(1, [1, 1, 0, 1, 1, 0, 0, 0])]);
    for (version, depths) in shapes {
        let plain = block(version, 16, depths, 3, &[]);
        let region = open("", &region(&v3_header([2, 3, 4], 300, true), 24, 300, &containers.map(|pack| pack(&plain))));
        assert_eq!(codes(&region), [""; 0]);
        // Index 5 is y = 2 of x = 1.
        assert_eq!((region.report().records[5].x, region.report().records[5].y), (Some(1), Some(2)));
        assert!((0..6).all(|index| region.read(Layer::BLOCK, index / 3, index % 3, 0).unwrap().unwrap() == plain));
    }
}

#[test]
fn a_lone_old_region_has_its_sizes_inferred_and_labelled() {
    for (version, edge, sector_size, block_edge, depth) in
        [(1, 16_usize, 512, 16, 0), (2, 4, 100, 8, 0), (2, 32, 64, 32, 0), (2, 2, 4096, 4, 1)]
    {
        let streams: Vec<_> =
            (0..7).map(|seed| bare(&block(1, block_edge, [depth, 0, 0, 0, 0, 0, 0, 0], seed, &[]))).collect();
        let region = open("", &region(&[b'V', b'X', b'R', b'_', version], edge.pow(3), sector_size, &streams));
        let report = region.report();
        assert_eq!(
            (codes(&region), report.sector_size, report.records.len()),
            (vec!["inferred".into()], Some(sector_size as u32), 7)
        );
        assert!(
            report.findings[0].message.contains(&format!("{edge}×{edge}×{edge} blocks, blocks of {block_edge} voxels"))
        );
    }
}

#[test]
fn the_meta_file_is_read_as_editors_save_it() {
    let wide = |unit: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{META}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let retyped = format!("\u{feff}{}\r\n", META.replace('\n', "\r\n").replace("100", "1.0e2").replace(": 3", ": 3.0"));
    let file = region(b"VXR_\x02", 8, 100, &[bare(&block(1, 8, [2, 1, 0, 3, 1, 0, 0, 0], 1, &[]))]);
    for text in [
        META.into(),
        retyped.into_bytes(),
        wide(u16::to_le_bytes, "\u{feff}"),
        wide(u16::to_be_bytes, "\u{feff}"),
        wide(u16::to_le_bytes, ""),
    ] {
        assert_eq!(
            codes(&Region::open(Input::new("r.0.0.0.vxr", file.clone()).side_file("meta.vxrm", text)).unwrap()),
            [""; 0]
        );
    }
    assert_eq!(meta::parse(br#"{"block_size": [8, 8, 8], "region_size": [4, 4, 4]}"#).unwrap().grid, [4; 3]);
    assert!(meta::parse(META.replace("100", "0.5").as_bytes()).unwrap_err().contains("sector_size is 0.5"));
    let disagreeing = Input::new("", small_region()).side_file("meta.vxrm", META.into());
    assert_eq!(codes(&Region::open(disagreeing).unwrap()), ["bad-header"]);
}

#[test]
fn metadata_of_each_generation_becomes_a_tree() {
    let voxel = vec![1, 0, 2, 0, 3, 0];
    // Godot 3's Vector3 is type 7, and Godot 4's is 9.
    let vector = |id| words(&[id, 1.0_f32.to_bits(), 0, 0]);
    assert_eq!(metadata_of(2, &[words(&[0]), voxel.clone(), vector(7)].concat()), "{null (1.0, 0.0, 0.0)}");
    assert_eq!(metadata_of(3, &vector(9)), "{(1.0, 0.0, 0.0)}");
    assert_eq!(
        metadata_of(4, &[vec![1], vec![0xff; 8], voxel, vec![40, 5, 6]].concat()),
        "{18446744073709551615 [40, 5, 6]}"
    );
    let typed_dictionary = words(&[27 | 1 << 16 | 2 << 18, 21, 1, 0x41, 1, 21, 1, 0x6b, 6, u32::MAX, 2]);
    assert_eq!(metadata_of(4, &[vec![32], typed_dictionary].concat()), "{{k (-1, 2)}}");
    let doubles = [words(&[35 | 1 << 16, 1]), 0.1_f64.to_le_bytes().repeat(2)].concat();
    assert_eq!(metadata_of(4, &[vec![32], doubles].concat()), "{{(0.1, 0.1)}}");
}

#[test]
fn a_block_without_its_epilogue_is_malformed() {
    let mut plain = block(4, 2, [0; 8], 1, &[]);
    *plain.last_mut().unwrap() = 0;
    assert_eq!(codes(&open("", &region(&v3_header([2; 3], 512, false), 8, 512, &[tagged(2, &plain)]))), ["bad-data"]);
}

#[test]
fn an_old_table_over_moved_blocks_is_recognised() {
    let streams: Vec<_> = [6, 0, 5, 1, 4].map(|seed| tagged(2, &block(4, 16, [0; 8], seed, &[]))).into();
    let build = |streams: &[Vec<u8>]| region(&v3_header([2; 3], 64, false), 8, 64, streams);
    let moved = [&streams[1..], &streams[..1]].concat();
    let region = open("", &[&build(&streams)[..52], &build(&moved)[52..]].concat());
    assert_eq!(region.verdict(), "The table is older than the data.");
}

#[test]
fn a_channel_is_drawn_with_y_running_fastest_in_the_file() {
    let mut plain = block(4, 2, [0; 8], 1, &[]);
    plain[8..16].copy_from_slice(&[0, 1, 2, 3, 4, 5, 6, 7]);
    plain[17] = 0x81;
    let region = open("", &region(&v3_header([2; 3], 512, false), 8, 512, &[tagged(2, &plain)]));
    let volumes = region.reader.volumes(&first_tree(&region)).unwrap();
    assert_eq!([volumes[0].get(0, 1, 0), volumes[0].get(1, 0, 0), volumes[0].get(0, 0, 1)], [1.0, 2.0, 4.0]);
    assert_eq!(volumes[1].get(1, 1, 1), -1.0);
}
