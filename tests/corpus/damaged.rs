use crate::support::corpus::*;
use sectorscope::RepairOptions;
use serde_json::Value;

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_case_gets_its_verdict_codes_and_slots() {
    for path in find("damaged", &["case.json"]) {
        let case = json(&path);
        let region = open(&path.with_file_name(case["file"].as_str().unwrap()));
        let report = region.report();

        assert_eq!(case["healthy"], report.healthy, "{path:?} {:?}", report.findings);
        for either in case["findings"].as_array().unwrap() {
            let found = |code| report.findings.iter().any(|finding| finding.code == code);
            assert!(either.as_str().unwrap().split('|').any(found), "{path:?} lacks {either}");
        }
        for slot in case["at"].as_array().unwrap() {
            let mut damaged = report.records.iter().filter(|record| record.damaged);
            assert!(
                damaged.any(|record| *slot == format!("{},{}", record.x.unwrap(), record.z.unwrap())),
                "{path:?} {slot}"
            );
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_case_repairs_to_exactly_its_expected_chunks() {
    for path in find("damaged", &["case.json"]) {
        let case = json(&path);
        let region = open(&path.with_file_name(case["file"].as_str().unwrap()));
        let restoring = case["repair_flags"].as_array().unwrap().iter().any(|flag| flag == "--restore-deleted");
        let options = if restoring { RepairOptions::default().restore_deleted() } else { RepairOptions::default() };
        let plan = region.plan_repair(&options).unwrap();

        let repaired = reopen(&plan.apply().unwrap()).remove(0);
        assert!(repaired.is_healthy() || !plan.losses().is_empty(), "{path:?}");
        let held: Value = hashes(&repaired).into_iter().map(|((_, slot), hash)| (slot, hash)).collect();
        assert!(case["after_repair"].is_null() || case["after_repair"] == held, "{path:?}");
    }
}
