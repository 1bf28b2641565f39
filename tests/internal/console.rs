use super::support::console::*;
use super::support::java::{chunk, codes, compound, noise, tag};
use super::{Pack, first_tree, open, spelled};
use crate::game::console::blocks::ConsoleBlocks;
use crate::{Format, Input, Layer, Region};

#[test]
fn every_version_is_read_under_every_codec_byte_order_and_flag() {
    let mut chunks: Vec<_> = (8..=13).map(|version| binary_chunk(version, i32::from(version) - 8, 0, &[])).collect();
    // Long enough for several LZX frames.
    chunks.push(chunk(6, 0, 1, 70_000));
    let platforms: [(bool, Pack, _); 4] =
        [(true, lzx, "lzx"), (true, ps3, "ps3-deflate"), (true, zlib, "zlib"), (false, zlib, "zlib")];
    for (big, pack, codec) in platforms {
        for run_length in [true, false] {
            let region = open("", &region(big, pack, run_length, &chunks));
            assert_eq!((region.report().format, codes(&region)), (Format::Lce, vec![]), "{codec}");
            assert_eq!(region.report().records[0].codec.as_deref(), Some(codec));
            for (x, plain) in (0..).zip(&chunks) {
                assert_eq!(region.read(Layer::BLOCK, x, 0, 0).unwrap().as_ref(), Some(plain));
            }
        }
    }
}

#[test]
fn a_binary_chunk_is_a_tree_and_has_blocks() {
    for version in 8..=13 {
        let plain = binary_chunk(version, 0, 0, &[]);
        assert_eq!(ConsoleBlocks::of(&plain).unwrap().states[256 * 77..][..5], [16, 16, 16, 16, 0]);
        let tree = first_tree(&open("", &region(true, zlib, true, &[plain])));
        let root = tree.root().unwrap();
        assert_eq!(root.get("inhabited time").map(spelled), (version >= 9).then(|| "99".into()));
        assert_eq!(spelled(root.get("terrain flags").unwrap()), "2046");
        assert!(root.children().last().unwrap().get("TileEntities").is_some());
    }
}

#[test]
fn a_liquid_layer_does_not_disturb_the_blocks_before_it() {
    // Cube 0 has format 3: two values, one plane of blocks with only cell 0 set, one of liquids.
    let section =
        [&[0, 0x30][..], &[0; 126], &[16, 0, 35, 0], &[0x80, 0, 0, 0, 0, 0, 0, 0], &[0xff; 8], &[0; 108]].concat();
    let store = [&[0, 1][..], &[0; 32], &[1], &[0; 15], &section].concat();
    assert_eq!(ConsoleBlocks::of(&binary_chunk(12, 0, 0, &store)).unwrap().states[..2], [35, 16]);
}

#[test]
fn strings_are_read_as_utf8_or_as_utf16() {
    let wide = |text: &str| {
        [text.encode_utf16().count() as u16]
            .into_iter()
            .chain(text.encode_utf16())
            .flat_map(u16::to_be_bytes)
            .collect::<Vec<_>>()
    };
    let position = |name| [vec![3], wide(name), vec![0, 0, 0, 5]].concat();
    let utf16 =
        [vec![10, 0, 0], position("xPos"), position("zPos"), vec![8], wide("Text1"), wide("§😀"), vec![0]].concat();
    let utf8 = compound("", &[tag(8, "Text1", &[&[0, 6], "§😀".as_bytes()].concat())]);
    for (plain, expected) in [(utf16, vec!["wrong-position"]), (utf8, vec![])] {
        let region = open("r.0.0.mcr", &region(true, zlib, true, &[plain]));
        assert_eq!(codes(&region), expected);
        assert_eq!(spelled(first_tree(&region).root().unwrap().get("Text1").unwrap()), "§😀");
    }
}

#[test]
fn every_outer_layer_gives_the_same_files() {
    let files = |big| {
        [
            ("level.dat", [compound("", &[tag(1, "a", &[1])]), vec![9; 40]].concat()),
            ("DIM-1r.0.0.mcr", small_region(big)),
            ("r.1.1.mcr", vec![0; 8192]),
        ]
    };
    let (be, le) = (container(true, &files(true)), container(false, &files(false)));
    let (be_size, le_size, none) = (word(true, be.len()), word(false, le.len()), [0; 4]);
    let saves = [
        ("PS3", true, be.clone()),
        ("PS3, compressed", true, [&none[..], &be_size, &ps3(&be)].concat()),
        ("Wii U", true, [&none[..], &be_size, &zlib(&be)].concat()),
        ("Windows64", false, [&none[..], &le_size, &zlib(&le)].concat()),
        ("Vita", false, [&none[..], &le_size, &zero_runs(&le, 255)].concat()),
        ("Xbox 360", true, [&word(true, lzx(&be).len() + 8)[..], &none, &be_size, &lzx(&be), &[0; 99]].concat()),
        ("Xbox 360 .mcs", true, [&none[..], &be_size, &lzx(&be)].concat()),
    ];
    for (platform, big, bytes) in saves {
        let inner = Input::new("save", bytes).unpack_save().unwrap().expect(platform);
        assert_eq!(inner.iter().map(|file| (&file.path()[5..], file.bytes().to_vec())).collect::<Vec<_>>(), files(big));
        let reports: Vec<_> = inner.into_iter().map(|file| Region::open(file).unwrap().report()).collect();
        let read: Vec<_> =
            reports.iter().map(|report| (report.format, report.records.len(), report.findings.len())).collect();
        assert_eq!(read, [(Format::Nbt, 1, 0), (Format::Lce, 2, 0), (Format::Lce, 0, 0)], "{platform}");
    }
}

#[test]
fn a_split_region_spans_sixteen_chunks() {
    let file = split(&region(false, zlib, true, &[binary_chunk(11, -16, 32, &[])]));
    assert_eq!(codes(&open("GAMEDATA_0001ff02", &file)), [""; 0]);
    assert_eq!(codes(&open("", &file)), [""; 0]);
    assert_eq!(codes(&open("GAMEDATA_00010002", &file)), ["name-mismatch"]);
    assert_eq!(codes(&open("GAMEDATA_0001ff02", &file[..file.len() - 30])), ["truncated"]);
}

#[test]
fn chunks_are_found_under_a_blank_header_and_compaction_says_what_it_would_erase() {
    for big in [true, false] {
        let mut file = small_region(big);
        file[..8192].fill(0);
        let region = open("", &file);
        assert_eq!(
            (codes(&region), region.report().orphans[1].x),
            (vec!["blank-header".into(), "orphan".into()], Some(1))
        );
        assert!(!region.plan_compact(None).unwrap().losses().is_empty());
    }
}

#[test]
fn console_files_that_do_not_open_are_explained() {
    let refusal = |path: &str, bytes: Vec<u8>| Region::open(Input::new(path, bytes)).err().unwrap().to_string();
    assert!(refusal("GAMEDATA", noise(1, 50_000)).contains("decrypted copy"));
    let save = container(false, &[("level.dat", noise(2, 9000))]);
    let vita = [&[0; 4][..], &word(false, save.len()), &zero_runs(&save, 255)].concat();
    assert!(refusal("GAMEDATA", vita[..5000].to_vec()).contains("This console save is damaged"));
    assert!(refusal("data/largeMapDataMappings.dat", vec![0; 40]).contains("normal part of a console save"));
    assert!(refusal("Save.bin", [b"CON ".to_vec(), small_region(true)].concat()).contains("savegame.dat"));
}
