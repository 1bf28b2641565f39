use crate::support::java::*;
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
