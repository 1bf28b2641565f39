use super::spelled;
use super::support::corpus::*;
use crate::codec::Decoder;
use crate::formats::vxr::variant::{self, Engine};
use crate::nbt::{Dialect, Taping};
use crate::{Input, Region};
use serde_json::{Value, json};

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_block_and_unreferenced_record_matches_its_expected_values() {
    for world in find("vxr", &["expected.json"]) {
        for (name, want) in json(&world)["files"].as_object().unwrap() {
            let [bytes, meta] = [name, "meta.vxrm"].map(|name| std::fs::read(world.with_file_name(name)).unwrap());
            let region = Region::open(Input::new(name, bytes.clone()).side_file("meta.vxrm", meta)).unwrap();
            let (report, blocks) = (region.report(), want["blocks"].as_array().unwrap());
            assert_eq!(Region::open(Input::new("", bytes)).unwrap().report().records, report.records);
            let orphans: Vec<_> = report.orphans.iter().map(|orphan| orphan.sector).collect();
            let ours = json!([report.space.header, report.sector_size, report.records.len(), orphans]);
            assert_eq!(
                ours,
                json!([
                    want["header_size"],
                    want["sector_size"],
                    want["block_count"],
                    want["unreferenced_record_sectors"]
                ]),
                "{name}"
            );
            let stale =
                blocks.iter().any(|block| block["status"] != "ok") || (blocks.is_empty() && !orphans.is_empty());
            assert_eq!(
                (report.healthy, report.findings.iter().any(|finding| finding.code == "stale-table")),
                (!stale, stale),
                "{name}"
            );
            for ((record, ours), want) in report.records.iter().zip(&region.layout.records).zip(blocks) {
                let found = json!([
                    record.x,
                    record.y,
                    record.z,
                    record.sector,
                    record.sectors,
                    record.stored_bytes,
                    record.decoded_bytes
                ]);
                let keys = ["x", "y", "z", "sector_offset", "sector_count", "stored_length", "decompressed_length"];
                assert_eq!(found, keys.iter().map(|key| want[key].clone()).collect::<Value>(), "{name} {want}");
                let first_bad = blocks
                    .iter()
                    .filter(|block| block["status"] != "ok")
                    .map(|block| block["sector_offset"].as_u64())
                    .min();
                assert_eq!(
                    record.damaged,
                    first_bad.is_some_and(|first| want["sector_offset"].as_u64() >= first),
                    "{name} {want}"
                );
                let mut decoder = Decoder::default();
                let Ok(plain) = region.plain(ours, &mut decoder) else { continue };
                let tree = region.tree(ours).unwrap();
                let channels = tree.root().unwrap().children().skip(2).take(8);
                let uniform: Vec<_> =
                    channels.map(|channel| channel.text().map(|value| value.parse::<u64>().unwrap())).collect();
                assert_eq!(
                    json!([sha256(&plain), plain[0], uniform]),
                    json!([want["sha256"], want["block_version"], want["uniform"]])
                );
            }
        }
    }
}

/// The numbers in a text, in ascending order: the samples describe matrices by column, and the file stores rows.
fn numbers(text: &str) -> Vec<f64> {
    let mut numbers: Vec<f64> = text
        .split(|c: char| !(c.is_ascii_alphanumeric() || ".-".contains(c)))
        .filter_map(|word| word.parse().ok())
        .collect();
    numbers.sort_by(f64::total_cmp);
    numbers
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn variants_written_by_godot_3_read_to_their_last_byte() {
    for path in find("vxr", &["godot3-variants.json"]) {
        for sample in json(path)["vectors"].as_array().unwrap() {
            let (hex, described) =
                (sample["hex"].as_str().unwrap(), sample["value"].as_str().unwrap().replace("2^40", "1099511627776"));
            let bytes: Vec<u8> =
                (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect();
            let mut taping = Taping::default();
            assert_eq!(
                variant::tape(&mut taping, &bytes, 0, String::new(), Engine::Three),
                Ok(bytes.len()),
                "{described}"
            );
            let value = spelled(taping.finish(bytes, Dialect::Bedrock, None).root().unwrap());
            assert!(described.starts_with("Object") || numbers(&value) == numbers(&described), "{described}: {value}");
            assert!(described.split('\'').skip(1).step_by(2).all(|text| value.contains(text)), "{described}: {value}");
        }
    }
}
