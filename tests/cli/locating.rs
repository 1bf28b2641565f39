use crate::support::corpus;
use crate::{Folder, Run};
use serde_json::{Value, json};

const LOG: &str = "[07:08:09 ERROR]: Failed to load chunk 3,-4
[07:08:10 ERROR]: BlockEntity threw exception at w_nether:17,5,-1
[07:08:11 ERROR]: Failed to load chunk 3,-4
";

#[test]
fn locate_reads_a_file_or_standard_input() {
    let folder = Folder::with(&[("a.log", LOG.into()), ("quiet.log", b"Done".into())]);
    let run = folder.run("locate a.log --json");
    let fields =
        |line: &Value| json!(["dimension", "layer", "chunk", "block", "file", "id", "count"].map(|key| &line[key]));
    assert_eq!(
        Vec::from_iter(run.lines().iter().map(fields)),
        [
            json!(["minecraft:the_nether", "block", [1, -1], [17, 5, -1], null, null, 1]),
            json!([null, "block", [3, -4], null, null, null, 2])
        ]
    );
    let piped =
        Run::of(folder.command("locate --json").stdin(std::fs::File::open(folder.0.path().join("a.log")).unwrap()));
    assert_eq!((piped.code, piped.out), (0, run.out));
    assert!(folder.expect(0, "locate a.log").contains("chunk (3, -4) · region/r.0.-1.mca · 2 times\n  \u{201c}"));
    assert_eq!(folder.expect(0, "locate quiet.log --json"), "");
    folder.expect(2, "locate absent.log");
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_message_of_the_corpus_is_read_right() {
    for path in corpus::find("", &["log-lines.jsonl"]) {
        for case in std::fs::read_to_string(path).unwrap().lines() {
            let case: Value = serde_json::from_str(case).unwrap();
            let found =
                Folder::with(&[("a.log", case["text"].as_str().unwrap().into())]).run("locate a.log --json").lines();
            assert_eq!(found.len(), 1, "{case}");
            for key in ["dimension", "layer", "chunk", "file"].into_iter().filter(|key| !case[key].is_null()) {
                assert_eq!(found[0][key], case[key], "{case}");
            }
        }
    }
}

#[test]
#[cfg_attr(not(has_corpus), ignore = "SECTORSCOPE_CORPUS is not set")]
fn every_crash_report_of_the_corpus_gives_its_chunk() {
    for path in corpus::find("rescue", &["crash-modded.txt", "crash-short.txt"]) {
        let case = corpus::json(path.with_file_name("case.json"));
        let found = Folder::with(&[("a.txt", std::fs::read(&path).unwrap())]).run("locate a.txt --json").lines();
        assert_eq!((found.len(), &found[0]["chunk"]), (1, &case["chunk"]), "{path:?}");
        assert_eq!(
            found[0]["dimension"] == "minecraft:the_nether",
            case["file"].as_str().unwrap().starts_with("DIM-1")
        );
        assert!(found[0]["ticking"].is_string() && found[0]["id"].is_string());
    }
}
