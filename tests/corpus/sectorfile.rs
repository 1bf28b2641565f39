use crate::support::corpus::*;
use sectorscope::{Format, Region, RepairOptions};
use serde_json::json;

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_record_has_its_expected_place_lengths_and_hash() {
    for path in find("sectorfile", &[".sf"]) {
        let (region, expected) = (open(&path), json(path.with_file_name("expected.json")));
        let report = region.report();
        let (readable, unreadable) =
            (expected["records"].as_array().unwrap(), expected["unreadable"].as_array().unwrap());
        assert_eq!(report.format, Format::SectorFile);
        assert_eq!(report.healthy, expected["made_from"].is_null(), "{path:?}");
        assert!(!report.healthy || report.findings.iter().all(|finding| finding.code == "orphan"), "{path:?}");
        assert_eq!(report.records.len(), readable.len() + unreadable.len(), "{path:?}");
        for want in readable.iter().chain(unreadable) {
            let record = report
                .records
                .iter()
                .find(|record| record.layer == layer(&want["type_id"]) && is_at(record, want))
                .unwrap();
            assert_eq!(json!([record.sector, record.sectors]), json!([want["sector_offset"], want["sector_count"]]));
            assert_eq!(record.external, !want["external_file"].is_null());
            assert_eq!(record.damaged, want["sha256"].is_null(), "{path:?} {want}");
            assert_eq!(
                json!([hash_of(&region, record), record.decoded_bytes]),
                json!([want["sha256"], want["decompressed_length"]])
            );
            assert!(record.damaged || want["compressed_length"] == record.stored_bytes);
        }
        if !report.records.is_empty() || !report.orphans.is_empty() {
            assert_eq!(Region::open(input_as(&path, "")).unwrap().report().records, report.records, "{path:?}");
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn repair_recovers_all_that_the_reference_does() {
    for path in find("sectorfile", &[".sf"]) {
        let (region, expected) = (open(&path), json(path.with_file_name("expected.json")));
        let repaired =
            reopen(&region.plan_repair(&RepairOptions::default().restore_deleted()).unwrap().apply().unwrap())
                .remove(0);
        assert!(repaired.is_healthy(), "{path:?}");
        let held = hashes(&repaired);
        let reference = expected.get("after_forced_recalculation").unwrap_or(&expected);
        for want in reference["records"].as_array().unwrap() {
            let slot = (layer(&want["type_id"]), format!("{},{}", want["x"], want["z"]));
            assert_eq!(json!(held.get(&slot)), want["sha256"], "{path:?} {slot:?}");
        }
    }
}
