use super::support::corpus::*;
use crate::game::console::blocks::ConsoleBlocks;
use crate::nbt::{Node, Value as Nbt};
use crate::{Format, Input, Layer, Region};
use serde_json::{Value, json};

/// The blocks of a chunk in NBT form, in the order of the binary form's.
fn blocks_of_nbt(level: Node) -> Vec<u16> {
    let [Nbt::Array(ids), Nbt::Array(data)] = ["Blocks", "Data"].map(|name| level.get(name).unwrap().value()) else {
        panic!()
    };
    let state = |at: usize| {
        let index = (at % 256 / 128) * 32_768 + at / 256 * 128 + at % 128;
        ids.bytes
            .get(index)
            .map_or(0, |&id| u16::from(id) << 4 | u16::from(data.bytes[index / 2] >> (4 * (index % 2)) & 15))
    };
    (0..65_536).map(state).collect()
}

fn check_region(input: Input, expected: &Value) -> usize {
    let (nameless, chunks) = (Input::new("", input.bytes().to_vec()), expected["chunks"].as_array().unwrap());
    let region = Region::open(input).unwrap();
    let report = region.report();
    assert_eq!(
        json!([report.size, sha256(region.bytes()), report.records.len()]),
        json!([expected["length"], expected["sha256"], chunks.len()])
    );
    assert!(
        report.healthy && report.findings.iter().all(|finding| finding.code == "orphan"),
        "{} {:?}",
        report.path,
        report.findings
    );
    if !chunks.is_empty() {
        assert_eq!(
            (report.format, Region::open(nameless).unwrap().report().records),
            (Format::Lce, report.records.clone())
        );
    }
    let sections = region.reader.header(&region);
    for (position, ((record, ours), want)) in report.records.iter().zip(&region.layout.records).zip(chunks).enumerate()
    {
        let (plain, content) = (
            region.read(Layer::BLOCK, record.x.unwrap(), 0, record.z.unwrap()).unwrap().unwrap(),
            ours.content.as_ref().unwrap(),
        );
        let (tree, flags, time) = (
            region.tree(ours).unwrap(),
            &sections[2].rows[position].meaning,
            &sections[1].rows[ours.index.unwrap() as usize].meaning,
        );
        let (root, version) =
            (tree.root().unwrap(), tree.root().unwrap().get("version").and_then(|node| node.value().integer()));
        let mut found = json!({
            "x": record.x, "z": record.z, "sector_offset": record.sector, "sector_count": record.sectors,
            "timestamp": time.split(' ').next().unwrap().replace(',', "").parse().unwrap_or(0_u32),
            "stored_length": record.stored_bytes, "rle": flags.contains("run-length"), "bit30": flags.contains("bit 30"),
            "decompressed_length": record.decoded_bytes, "codec": record.codec, "sha256": sha256(&plain),
            "format_version": version.map_or(json!("nbt"), |version| json!(version)),
            "chunk_x": content.position.unwrap().x, "chunk_z": content.position.unwrap().z,
            "nbt_offset": version.map_or(0, |_| root.children().last().unwrap().range().start),
            "entities": content.entities, "tile_entities": content.block_entities,
        });
        if want.get("blocks_sha256").is_some() {
            let states = root.get("Level").map_or_else(|| ConsoleBlocks::of(&plain).unwrap().states, blocks_of_nbt);
            found["blocks_sha256"] =
                sha256(&states.iter().flat_map(|state| state.to_le_bytes()).collect::<Vec<_>>()).into();
        }
        assert_eq!(&found, want, "{}", report.path);
    }
    chunks.len()
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_console_chunk_matches_its_expected_values() {
    let (sets, mut chunks) = (find("lce", &["expected.json"]), 0);
    for set in &sets {
        for file in json(set)["files"].as_array().unwrap() {
            let name = file["file"].as_str().unwrap();
            let input = Input::new(name, std::fs::read(set.with_file_name(name)).unwrap());
            let Some(inner) = input.unpack_save().unwrap() else {
                assert_ne!(file["kind"], "container");
                chunks += check_region(input, &file["regions"][0]);
                continue;
            };
            assert_eq!(inner.len(), file["inner_files"].as_array().unwrap().len());
            for (input, want) in inner.into_iter().zip(file["inner_files"].as_array().unwrap()) {
                let inner_name = input.path()[name.len() + 1..].to_owned();
                assert_eq!(json!([inner_name, input.bytes().len()]), json!([want["name"], want["length"]]));
                if let Some(region) =
                    file["regions"].as_array().unwrap().iter().find(|region| region["name"] == inner_name)
                {
                    chunks += check_region(input, region);
                } else if inner_name.ends_with(".dat") && !inner_name.contains("largeMap") {
                    let report =
                        Region::open(input).unwrap_or_else(|error| panic!("{set:?} {inner_name}: {error}")).report();
                    assert_eq!((report.format, report.findings), (Format::Nbt, vec![]), "{set:?} {inner_name}");
                }
            }
        }
    }
    assert!(sets.is_empty() || chunks >= 6665, "{chunks}");
}
