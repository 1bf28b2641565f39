use crate::files::*;

#[test]
fn every_case_gets_its_verdict_codes_and_slots() {
    for path in find("damaged", &["case.json"]) {
        let case = json(&path);
        let region = open(&path.with_file_name(case["file"].as_str().unwrap()));
        let report = region.report();
        println!("{}: {}", case["story"], region.verdict());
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
