//! Every check, the cheap ones first. `--full` adds the slow ones.

use std::process::Command;
use std::thread;

use anyhow::{Result, anyhow};

use crate::process::{Run, cargo, npm};
use crate::setup::rust::WasmToolchain;
use crate::stages::Stages;
use crate::wasm::{self, Profile};
use crate::{layers, package, page, paths, setup};

/// Crates outside the workspace.
const SIDE_CRATES: [&str; 2] = ["bench/native/Cargo.toml", "fuzz/Cargo.toml"];
const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];

pub fn run(is_full: bool) -> Result<()> {
    let stages = Stages::start();
    let outcome = run_stages(&stages, is_full);
    stages.print();
    outcome
}

fn run_stages(stages: &Stages, is_full: bool) -> Result<()> {
    stages.run("layers", layers::run)?;
    stages.run("set-up", set_up)?;
    stages.run("rustfmt and Biome", check_format)?;
    // Much of each build keeps only one core busy.
    together(|| build_page(stages, is_full), || lint_and_build_tests(stages, is_full))?;
    stages.run("Rust tests", || run_rust_tests(is_full))?;
    let browser_tests: &[_] =
        if is_full { &["test"] } else { &["test", "--", "--project", "served", "--grep", "@quick"] };
    stages.run("browser tests", || npm(browser_tests).run())
}

/// Runs both to their end, and fails if either does.
fn together(first: impl FnOnce() -> Result<()> + Send, second: impl FnOnce() -> Result<()>) -> Result<()> {
    thread::scope(|scope| {
        let first = scope.spawn(first);
        let second = second();
        first.join().map_err(|_| anyhow!("a task panicked"))?.and(second)
    })
}

fn set_up() -> Result<()> {
    setup::rust::ensure_linters()?;
    setup::node::ensure_packages()?;
    setup::python::try_for_readers();
    WasmToolchain::ensure().map(drop)
}

fn check_format() -> Result<()> {
    cargo(&["fmt", "--all", "--check"]).run()?;
    for manifest in SIDE_CRATES {
        cargo(&["fmt", "--check", "--manifest-path", manifest]).run()?;
    }
    npm(&["run", "lint"]).run()
}

/// A cargo command on the crate with all its features. Some of its tests run the WebAssembly too.
fn on_crate(arguments: &[&str]) -> Command {
    let mut command = cargo(arguments);
    command.arg("--all-features").env("SECTORSCOPE_WASM", paths::root().join("www").join("pkg"));
    command
}

fn on_xtask(arguments: &[&str]) -> Command {
    let mut command = cargo(arguments);
    command.args(["--package", "xtask", "--profile", "tool"]);
    command
}

/// The page's types are generated with the bindings.
fn build_page(stages: &Stages, is_full: bool) -> Result<()> {
    stages.run("wasm", || wasm::build(if is_full { Profile::Release } else { Profile::Quick }))?;
    stages.run("tsc and the page", || npm(&["run", "typecheck"]).run().and_then(|()| page::bundle()))?;
    stages.run("Chromium", setup::browser::ensure_chromium)?;
    if is_full {
        setup::browser::try_for_firefox();
        stages.run("npm package", package::pack)?;
    }
    Ok(())
}

fn lint_and_build_tests(stages: &Stages, is_full: bool) -> Result<()> {
    stages.run("clippy", || {
        on_crate(&["clippy", "--all-targets"]).args(DENY_WARNINGS).run()?;
        on_xtask(&["clippy", "--all-targets"]).args(DENY_WARNINGS).run()
    })?;
    if is_full {
        stages.run("clippy on the benchmark and the fuzzer", lint_side_crates)?;
        stages.run("crate package", check_package)?;
    }
    stages.run("building the Rust tests", || on_crate(&["test", "--no-run"]).run())
}

fn lint_side_crates() -> Result<()> {
    for manifest in SIDE_CRATES {
        cargo(&["clippy", "--manifest-path", manifest])
            .args(DENY_WARNINGS)
            .env("CARGO_TARGET_DIR", paths::target().join("side"))
            .env("RUSTFLAGS", "--cfg fuzzing")
            // Nothing is linked, so libFuzzer's C++ need not be compiled.
            .env("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a")
            .run()?;
    }
    Ok(())
}

/// The crate must build without its features, and from only the files that it ships.
fn check_package() -> Result<()> {
    cargo(&["clippy", "--no-default-features"]).args(DENY_WARNINGS).run()?;
    cargo(&["package", "--allow-dirty", "--package", "sectorscope"]).env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").run()
}

fn run_rust_tests(is_full: bool) -> Result<()> {
    on_xtask(&["test"]).run()?;
    match is_full {
        true => on_crate(&["test"]).run(),
        false => on_crate(&["test"]).args(["--", "--skip", "full_size::"]).env("SECTORSCOPE_FEW_CASES", "1").run(),
    }
}
