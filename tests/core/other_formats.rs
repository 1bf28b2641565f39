use crate::support::java::*;
use crate::support::others::*;
use sectorscope::{Format, Input, Plan, Region};
use std::collections::BTreeMap;

fn open(bytes: &[u8]) -> Region {
    Region::open(Input::new("", bytes.to_vec())).unwrap()
}

fn flipped(mut bytes: Vec<u8>, at: usize) -> Region {
    bytes[at] ^= 1;
    open(&bytes)
}

fn expected() -> BTreeMap<u32, Vec<u8>> {
    three_chunks().into_iter().map(|(index, plain)| (index as u32, plain)).collect()
}

#[test]
fn linear_and_libclod_are_read_and_convert_to_both_formats() {
    let compound = Clod { compound: true, ..Clod::default() }.build();
    for (bytes, format) in [
        (linear_v1(), Format::Linear),
        (linear_v2(), Format::Linear),
        (Clod::default().build(), Format::Libclod),
        (compound, Format::Libclod),
    ] {
        let region = open(&bytes);
        assert_eq!((region.report().format, codes(&region), chunks(&region)), (format, vec![], expected()));
        assert_eq!(region.report().efficiency.holes, 0);
        for to in [Format::Anvil, Format::SectorFile] {
            let converted = reopen(&Plan::convert(&[&region], to, None).unwrap().apply().unwrap());
            assert_eq!(
                (chunks(&converted), converted.report().records[0].codec.as_deref()),
                (expected(), Some("zlib"))
            );
        }
    }
}

#[test]
fn damage_to_one_linear_bucket_spares_the_others() {
    let file = linear_v2();
    let cut = open(&file[..file.len() - 200]);
    assert_eq!(codes(&cut), ["truncated", "undecodable"]);
    assert_eq!(chunks(&cut).into_keys().collect::<Vec<_>>(), [0, 1]);
    assert!(Plan::convert(&[&cut], Format::Anvil, None).unwrap().losses()[0].starts_with("Chunk (0, 20) is left out."));
    assert_eq!(codes(&flipped(file.clone(), 161 + 5)), ["checksum"]);
    assert_eq!(codes(&flipped(file.clone(), file.len() - 1)), ["bad-header"]);
    assert_eq!(codes(&flipped(linear_v1(), 19)), ["bad-header"]);
    let mut pumpkin = file;
    pumpkin[8] = 2;
    assert!(Region::open(Input::new("", pumpkin)).err().unwrap().to_string().contains("Pumpkin"));
}

#[test]
fn libclod_is_read_under_each_reading_that_its_specification_allows() {
    let variants = [
        Clod { sector_size: 512, ..Clod::default() },
        Clod { sector_size: 160, offsets_in_bytes: true, ..Clod::default() },
        Clod { covered: |record, _| record[4..].to_vec(), ..Clod::default() },
        Clod { covered: |record, _| record.to_vec(), ..Clod::default() },
        Clod { covered: |_, plain| plain.to_vec(), ..Clod::default() },
    ];
    for clod in variants {
        let region = open(&clod.build());
        assert_eq!((codes(&region), chunks(&region)), (vec![], expected()));
    }
    let record = &open(&Clod { dimensions: 3, ..Clod::default() }.build()).report().records[2];
    assert_eq!((record.x, record.y, record.z), (Some(0), Some(0), Some(5)));
}

#[test]
fn libclod_checks_its_header_its_chunks_and_its_generation() {
    let file = Clod::default().build();
    let column = |name: &[u8]| file.windows(name.len()).position(|window| window == name).unwrap() + name.len() + 7;
    let mut unchecked = file.clone();
    unchecked[128..132].fill(0);
    assert_eq!(codes(&flipped(file.clone(), 130)), ["header-checksum"]);
    assert_eq!(codes(&flipped(unchecked.clone(), column(b"Checksum"))), ["checksum"]);
    assert_eq!(codes(&flipped(unchecked, column(b"UncompressedSize"))), ["bad-length"]);
    assert_eq!(codes(&flipped(file, 139)), ["interrupted-write"]);
}

#[test]
fn an_overwritten_compound_header_falls_back_to_vanilla() {
    let file = Clod { compound: true, ..Clod::default() }.build();
    let (partly, wholly) = (flipped(file.clone(), 3 * 4096), flipped(file.clone(), 8192));
    assert_eq!(
        (partly.report().format, codes(&partly), chunks(&partly)),
        (Format::Anvil, vec!["vanilla-fallback".into()], expected())
    );
    assert_eq!((wholly.report().format, codes(&wholly)), (Format::Anvil, vec![]));
    assert!(flipped(file, 8448).report().findings[0].message.contains("later draft"));
}

#[test]
fn standalone_nbt_opens_in_any_wrapping_and_with_any_root() {
    let little = [&[10, 0, 0, 3, 1, 0, b'a', 7, 0, 0, 0, 8, 1, 0, b'b', 2, 0][..], b"hi\0"].concat();
    let bedrock_level = [&[10, 0, 0, 0, little.len() as u8, 0, 0, 0][..], &little].concat();
    let java = chunk(5, 5, 1, 9);
    for (bytes, plain) in [
        (java.clone(), &java),
        (zlib(&java), &java),
        (little.clone(), &little),
        (bedrock_level, &little),
        (ints("", &[1, 2]), &ints("", &[1, 2])),
    ] {
        let region = open(&bytes);
        assert_eq!((region.report().format, codes(&region), &chunks(&region)[&0]), (Format::Nbt, vec![], plain));
    }
    assert_eq!(codes(&open(&java[..java.len() - 3])), ["bad-data"]);
}
