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
        let keeps_a_fault =
            plan.losses().iter().any(|loss| loss.contains("keeps its fault") || loss.contains("still does not match"));
        assert_eq!(repaired.is_healthy(), !keeps_a_fault, "{path:?} {:?}", plan.losses());
        // Where the case gives no answer, every chunk that was sound must at least be unchanged.
        let (before, after) = (region.report().records, hashes(&repaired));
        for record in before.iter().filter(|record| !record.damaged && case["after_repair"].is_null()) {
            assert_eq!(
                after[&(record.layer, format!("{},{}", record.x.unwrap(), record.z.unwrap()))],
                hash_of(&region, record),
                "{path:?}"
            );
        }
        let held: Value = hashes(&repaired).into_iter().map(|((_, slot), hash)| (slot, hash)).collect();
        assert!(case["after_repair"].is_null() || case["after_repair"] == held, "{path:?}");
    }
}
