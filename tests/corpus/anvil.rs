use crate::support::corpus::*;
use sectorscope::{Codec, Format, Layer, Plan, Region, Severity};
use serde_json::{Value, json};
use std::path::Path;

/// The oracle's rows, as objects.
pub fn expected_chunks(path: &Path) -> (Value, Vec<Value>) {
    let expected = json(format!("{}.expected.json", path.display()));
    let columns = expected["columns"].as_array().unwrap();
    let object =
        |row: &Value| columns.iter().map(|name| name.as_str().unwrap()).zip(row.as_array().unwrap().clone()).collect();
    let chunks = expected["chunks"].as_array().unwrap().iter().map(object).collect();
    (expected, chunks)
}

/// Our code for a fault or warning of the oracle's. Others are oddities that the game accepts.
fn code_for(oracle: &str) -> Option<&'static str> {
    Some(match oracle {
        "codec_unknown" => "unknown-codec",
        "stream_corrupt" | "stream_truncated" => "undecodable",
        "nbt_root_not_compound" => "bad-data",
        "zero_sectors" => "entry-zero-length",
        "offset_in_header" => "entry-in-header",
        "offset_past_eof" => "entry-out-of-bounds",
        "length_exceeds_sectors" | "zero_length" => "bad-length",
        "overlap" => "overlap",
        "wrong_slot" => "wrong-position",
        "stream_unterminated" => "unterminated-stream",
        _ => return None,
    })
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_chunk_has_its_expected_place_lengths_hash_and_faults() {
    for path in find("anvil", &[".mca", ".mcr"]) {
        let (region, (expected, chunks)) = (open(&path), expected_chunks(&path));
        let report = region.report();
        assert_eq!(report.records.len(), chunks.len(), "{path:?}");
        assert_eq!(expected["free_runs"], report.efficiency.holes, "{path:?}");
        for (record, chunk) in report.records.iter().zip(&chunks) {
            let context = format!("{path:?} {chunk}");
            assert!(is_at(record, chunk), "{context}");
            let ours = json!([record.sector, record.sectors, record.decoded_bytes]);
            assert_eq!(
                ours,
                json!([chunk["sector_offset"], chunk["sector_count"], chunk["decompressed_length"]]),
                "{context}"
            );
            if chunk["fault"].is_null() {
                assert_eq!(chunk["sha256"], hash_of(&region, record).unwrap(), "{context}");
                assert_eq!(chunk["external"], record.external, "{context}");
                assert!(record.external || chunk["stored_length"] == record.stored_bytes + 1, "{context}");
            }
            let faults = chunk["warnings"].as_array().unwrap().iter().chain([&chunk["fault"]]);
            let codes: Vec<_> = faults.filter_map(|fault| code_for(fault.as_str()?)).collect();
            let here = report.findings.iter().filter(|finding| (finding.x, finding.z) == (record.x, record.z));
            let found: Vec<_> =
                here.filter(|finding| finding.severity != Severity::Note).map(|finding| &finding.code).collect();
            assert_eq!(found, codes, "{context}");
        }
        let whole_file = report.findings.iter().filter(|finding| finding.layer.is_none());
        assert_eq!(whole_file.count(), 0, "{path:?} {:?}", report.findings);
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_file_reads_the_same_without_its_name() {
    for path in find("anvil", &[".mca", ".mcr", ".linear"]) {
        let (named, nameless) = (open(&path).report(), Region::open(input_as(&path, "")).unwrap().report());
        assert_eq!(
            (named.format, named.healthy, named.records),
            (nameless.format, nameless.healthy, nameless.records),
            "{path:?}"
        );
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_linear_chunk_has_its_hash_and_survives_conversion() {
    for path in find("anvil", &[".linear"]) {
        let (region, (_, chunks)) = (open(&path), expected_chunks(&path));
        let converted =
            reopen(&Plan::convert(&[&region], Format::Anvil, Some(Codec::Lz4)).unwrap().apply().unwrap()).remove(0);
        let expected = chunks.iter().map(|chunk| {
            ((Layer::BLOCK, format!("{},{}", chunk["x"], chunk["z"])), chunk["sha256"].as_str().map(String::from))
        });
        assert_eq!(hashes(&region), expected.collect());
        assert_eq!((region.report().findings, hashes(&converted)), (vec![], hashes(&region)));
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_standalone_file_opens_with_and_without_its_name() {
    let files = find("anvil", &[".dat", ".nbt", ".schem", ".litematic"]).into_iter().chain(find("lce", &["level.dat"]));
    for path in files.filter(|path| !path.to_string_lossy().ends_with(".oversized.nbt")) {
        for report in [open(&path).report(), Region::open(input_as(&path, "")).unwrap().report()] {
            assert_eq!((report.format, report.findings), (Format::Nbt, vec![]), "{path:?}");
        }
    }
}
