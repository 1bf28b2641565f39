use crate::support::java::*;
use crate::support::shaped::{gzip, int};
use sectorscope::{Format, Input, Region};

fn open(path: &str, bytes: &[u8]) -> Result<Region, String> {
    Region::open(Input::new(path, bytes.to_vec())).map_err(|error| error.to_string())
}

#[test]
fn content_beats_the_name_even_with_the_header_destroyed() {
    let png = [&b"\x89PNG\r\n\x1a\n"[..], &noise(3, 504)].concat();
    for header in [vec![], vec![0; 512], noise(2, 512), png, b"[12:00:01] Saving chunks\n".repeat(20)] {
        for (mut bytes, path, format) in
            [(Mca::with_chunks(3).0, "0.0.sf", Format::Anvil), (Sf::with_chunks(3).0, "r.0.0.mca", Format::SectorFile)]
        {
            bytes[..header.len()].copy_from_slice(&header);
            assert_eq!(open(path, &bytes).unwrap().report().format, format);
            assert_eq!(open("", &bytes).unwrap().report().format, format);
        }
    }
}

#[test]
fn an_empty_file_is_a_healthy_empty_region() {
    for (path, format) in [("r.0.0.mca", Format::Anvil), ("0.0.sf", Format::SectorFile), ("", Format::Anvil)] {
        let region = open(path, &[]).unwrap();
        assert_eq!((region.report().format, region.verdict().as_str()), (format, "This is a healthy, empty region."));
    }
}

#[test]
fn a_foreign_file_is_told_what_it_seems_to_be() {
    let table = [noise(1, 9000), b"\x57\xfb\x80\x8b\x24\x75\x47\xdb".to_vec()].concat();
    let cases: [(&str, &[u8], &str); 6] = [
        ("r.0.0.mca", b"\x89PNG\r\n\x1a\n\0\0", "a PNG image"),
        ("notes", "größer als gedacht\n".as_bytes(), "a text file"),
        ("notes", b"\xff\xfeh\0i\0", "a text file"),
        ("r.0.0.mca", b"<!DOCTYPE html><title>404</title>", "a web page"),
        ("000005.ldb", &table, "Bedrock"),
        ("data.bin", &noise(4, 50_000), "Nothing in this file"),
    ];
    for (path, bytes, expected) in cases {
        let message = open(path, bytes).err().unwrap();
        assert!(message.contains(expected) && message.contains(".mca"), "{message}");
    }
}

#[test]
fn a_lone_side_file_names_its_region() {
    assert!(open("c.-1.32.mcc", &zlib(&chunk(-1, 32, 1, 9))).err().unwrap().contains("r.-1.1.mca"));
}

#[test]
fn formats_that_resemble_ours_are_named_and_refused() {
    let mut cubic = vec![0; 4096];
    for index in 0..20_u32 {
        let stream = gzip(&chunk(index as i32, 0, 1, 99));
        cubic[4 * index as usize..][..4].copy_from_slice(&((8 + index) << 8 | 1).to_be_bytes());
        cubic.extend([&(stream.len() as u32).to_be_bytes()[..], &stream].concat());
        cubic.resize(cubic.len().next_multiple_of(512), 0);
    }
    let padded = |start: &[u8]| [start, &noise(1, 20_000)].concat();
    let cases = [
        (cubic, "Cubic Chunks"),
        (padded(b"HytaleIndexedStorage\0\0\0\x01"), "Hytale"),
        ([&b"\0\x05\x16\x07\0\x02\0\0Mac OS X        "[..], &[0; 4072]].concat(), "AppleDouble"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12345\n".to_vec(), "Git LFS"),
    ];
    for (bytes, expected) in cases {
        for path in ["r.0.0.mca", "level.dat", "unnamed"] {
            assert!(open(path, &bytes).err().is_some_and(|message| message.contains(expected)), "{path}: {expected}");
        }
    }
}

#[test]
fn bytes_inside_sound_nbt_do_not_make_it_a_region() {
    let console = b"\x80\0\0\x20\0\0\x10\0\0".to_vec();
    for lookalike in [console, Mca::with_chunks(1).0[8192..8192 + 400].to_vec()] {
        let mut bytes = chunk(0, 0, 1, 30_000);
        bytes[8192..][..lookalike.len()].copy_from_slice(&lookalike);
        for path in ["house.schematic", "unnamed"] {
            let report = open(path, &bytes).unwrap().report();
            assert_eq!((report.format, report.healthy), (Format::Nbt, true), "{path}");
        }
    }
}

#[test]
fn a_broken_java_tree_is_never_taken_for_a_short_bedrock_one() {
    let rules: Vec<_> = (0..150).map(|number| int(&format!("rule{number}"), number)).collect();
    let sound = compound("", &[compound("Data", &rules)]);
    let tags = (0..sound.len()).filter(|&at| sound[at] == 3 && sound[at..].get(3..7) == Some(b"rule"));
    for at in tags {
        let mut broken = sound.clone();
        broken[at] = 77;
        assert!(!open("level.dat", &gzip(&broken)).unwrap().is_healthy(), "{at}");
    }
}
