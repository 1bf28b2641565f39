//! Runs the program and the WebAssembly under a cap on memory.

use crate::support::java::*;
use crate::support::samples;
use crate::{Folder, Run};
use sectorscope::{Input, Region};
use std::process::Command;

const CAP_MIB: usize = 1536;

impl Folder {
    pub fn run_capped(&self, arguments: &[&str]) -> Run {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -d {} && exec \"$@\"", CAP_MIB << 10), "sh"]);
        Run::of(shell.arg(env!("CARGO_BIN_EXE_sectorscope")).args(arguments).current_dir(self.0.path()))
    }

    /// One line for each path: the answer of a task in `in-wasm.js`, or why it is refused. `None` without the built module.
    pub fn run_in_wasm(&self, task: &str, paths: &[&str]) -> Option<Vec<String>> {
        let Some(bindings) = std::env::var_os("SECTORSCOPE_WASM") else {
            eprintln!("skipped in WebAssembly: SECTORSCOPE_WASM is not set");
            return None;
        };
        let mut node = Command::new("node");
        node.arg(format!("--wasm-max-mem-pages={}", CAP_MIB * 16));
        node.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/in-wasm.js")).arg(bindings).arg(task);
        let run = Run::of(node.args(paths).current_dir(self.0.path()));
        assert_eq!(run.code, 0, "{}", run.errors);
        assert_eq!(run.out.lines().count(), paths.len());
        Some(run.out.lines().map(String::from).collect())
    }
}

#[test]
fn a_pattern_that_would_backtrack_for_ever_is_answered_and_a_huge_one_is_refused() {
    let text = [&60_000_u16.to_be_bytes()[..], &[b'a'; 60_000]].concat();
    let folder = Folder::with(&[("r.0.0.mca", Mca::new().add(0, &compound("", &[tag(8, "text", &text)])).0)]);
    let search = |query| folder.run_capped(&["search", "--json", "r.0.0.mca", query]);
    assert_eq!([search("/^(a+)+b$/"), search("/^(a+)+$/")].map(|run| (run.code, run.lines().len())), [(0, 0), (0, 1)]);
    let huge = search("/((a{99}){99}){99}/");
    assert!(huge.code == 2 && huge.errors.contains("limit"), "{}", huge.errors);
}

/// `usize` has 32 bits in WebAssembly, and overflow is silent there.
#[test]
fn extreme_lengths_and_offsets_give_the_same_report_in_32_bits() {
    const EXTREMES: [u32; 6] = [0x7fff_ffff, 0x8000_0000, 0xffff_ffff, 0xffff_fff0, 0x1000_0201, 0x4000_0001];
    let mut random = fastrand::Rng::with_seed(1);
    let mut files = Vec::new();
    for (name, sample) in samples::all() {
        // Fields lie where data starts after a stretch of zeros, and at the ends.
        let near_start =
            |&at: &usize| at < 64 || at + 160 > sample.len() || sample[at.saturating_sub(48)..][..8] == [0; 8];
        let fields: Vec<_> =
            (0..sample.len() - 4).filter(|&at| sample[at..at + 4] != [0; 4]).filter(near_start).collect();
        for _ in 0..150 {
            let (mut bytes, value) = (sample.clone(), EXTREMES[random.usize(..EXTREMES.len())]);
            let at = fields[random.usize(..fields.len())] & if random.u8(..4) > 0 { !3 } else { !0 };
            bytes[at..at + 4].copy_from_slice(&if random.bool() { value.to_be_bytes() } else { value.to_le_bytes() });
            files.push((format!("{}/{name}", files.len()), bytes));
        }
    }
    let answer = |(path, bytes): &(String, Vec<u8>)| {
        let input = Input::new(path, bytes.clone()).whole_folder();
        let inputs = input.unpack_save()?.unwrap_or(vec![input]);
        let reports = inputs.into_iter().map(|input| Region::open(input).map(|region| region.report()));
        let reports: Vec<_> = reports.collect::<Result<_, _>>()?;
        reports.iter().for_each(assert_space_adds_up);
        Ok(reports.iter().map(sectorscope::Report::to_json).collect::<String>())
    };
    let native: Vec<Result<String, sectorscope::Error>> = files.iter().map(answer).collect();
    let (reports, damaged) = (
        native.iter().flatten().count(),
        native.iter().flatten().filter(|report| report.contains("\"healthy\":false")).count(),
    );
    assert!(4 * reports > 3 * files.len() && 2 * damaged > reports, "{reports} reports, {damaged} of damage");
    let native = native.into_iter().map(|answer| answer.unwrap_or_else(|error| error.to_string()));
    let folder = Folder::with(&files.iter().map(|(path, bytes)| (path.as_str(), bytes.clone())).collect::<Vec<_>>());
    let paths: Vec<_> = files.iter().map(|(path, _)| path.as_str()).collect();
    for (wasm, native) in folder.run_in_wasm("inspect", &paths).into_iter().flatten().zip(native) {
        assert_eq!(wasm, native.replace('\n', " "));
    }
}
