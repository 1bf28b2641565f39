//! Every check, the cheap ones first.

use std::process::Command;
use std::thread;

use anyhow::{Result, anyhow};

use crate::process::{Run, cargo, npm};
use crate::setup::rust::WasmToolchain;
use crate::wasm::{self, Profile};
use crate::{layers, package, page, paths, setup};

/// Crates outside the workspace.
const SIDE_CRATES: [&str; 2] = ["bench/native/Cargo.toml", "fuzz/Cargo.toml"];

pub fn run(profile: Profile) -> Result<()> {
    layers::run()?;
    setup::rust::ensure_linters()?;
    setup::node::ensure_packages()?;
    WasmToolchain::ensure()?;

    cargo(&["fmt", "--all", "--check"]).run()?;
    for manifest in SIDE_CRATES {
        cargo(&["fmt", "--check", "--manifest-path", manifest]).run()?;
    }
    npm(&["run", "lint"]).run()?;

    // Most of the wasm's build keeps only one core busy.
    together(|| build_page(profile), lint_and_build_tests)?;
    workspace(&["test"]).run()?;
    npm(&["test"]).run()
}

/// Runs both to their end, and fails if either does.
fn together(first: impl FnOnce() -> Result<()> + Send, second: impl FnOnce() -> Result<()>) -> Result<()> {
    thread::scope(|scope| {
        let first = scope.spawn(first);
        let second = second();
        first.join().map_err(|_| anyhow!("a task panicked"))?.and(second)
    })
}

/// A cargo command on all the code. The tests of limits run in WebAssembly too.
fn workspace(arguments: &[&str]) -> Command {
    let mut command = cargo(arguments);
    command.args(["--workspace", "--all-features"]).env("SECTORSCOPE_WASM", paths::root().join("www").join("pkg"));
    command
}

/// The page's types are generated with the bindings.
fn build_page(profile: Profile) -> Result<()> {
    wasm::build(profile)?;
    npm(&["run", "typecheck"]).run()?;
    page::bundle()?;
    package::pack()?;
    setup::browser::ensure_chromium()?;
    setup::browser::try_for_firefox();
    Ok(())
}

fn lint_and_build_tests() -> Result<()> {
    workspace(&["clippy", "--all-targets"]).args(["--", "-D", "warnings"]).run()?;
    for manifest in SIDE_CRATES {
        cargo(&["clippy", "--manifest-path", manifest, "--", "-D", "warnings"])
            .env("CARGO_TARGET_DIR", paths::target().join("side"))
            .env("RUSTFLAGS", "--cfg fuzzing")
            // Nothing is linked, so libFuzzer's C++ need not be compiled.
            .env("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a")
            .run()?;
    }
    // Each feature must build by itself, and the crate from only the files that it ships.
    cargo(&["clippy", "--no-default-features", "--", "-D", "warnings"]).run()?;
    cargo(&["package", "--allow-dirty", "--package", "sectorscope"]).run()?;
    workspace(&["test", "--no-run"]).run()
}
