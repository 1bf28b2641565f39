//! Every check, the cheap ones first.

use anyhow::Result;

use crate::process::{Run, cargo, npm};
use crate::wasm::{self, Profile};
use crate::{layers, package, page, paths, setup};

/// Crates outside the workspace.
const SIDE_CRATES: [&str; 2] = ["bench/native/Cargo.toml", "fuzz/Cargo.toml"];

pub fn run(profile: Profile) -> Result<()> {
    layers::run()?;
    setup::rust::ensure_linters()?;
    setup::node::ensure_packages()?;

    cargo(&["fmt", "--all", "--check"]).run()?;
    for manifest in SIDE_CRATES {
        cargo(&["fmt", "--check", "--manifest-path", manifest]).run()?;
    }
    npm(&["run", "lint"]).run()?;
    cargo(&["clippy", "--workspace", "--all-features", "--all-targets"]).args(["--", "-D", "warnings"]).run()?;
    for manifest in SIDE_CRATES {
        cargo(&["clippy", "--manifest-path", manifest, "--", "-D", "warnings"])
            .env("CARGO_TARGET_DIR", paths::target().join("side"))
            .env("RUSTFLAGS", "--cfg fuzzing")
            // Nothing is linked, so libFuzzer's C++ need not be compiled.
            .env("CUSTOM_LIBFUZZER_PATH", "unused/libfuzzer.a")
            .run()?;
    }
    // The tests of limits run in WebAssembly too, and the page's types are generated with the bindings.
    wasm::build(profile)?;
    // Captured output would hide that a corpus test was skipped.
    cargo(&["test", "--workspace", "--all-features", "--", "--nocapture"])
        .env("SECTORSCOPE_WASM", paths::root().join("www").join("pkg"))
        .run()?;

    // Each feature must build by itself, and the crate from only the files that it ships.
    cargo(&["clippy", "--no-default-features", "--", "-D", "warnings"]).run()?;
    cargo(&["package", "--allow-dirty", "--package", "sectorscope"]).run()?;

    npm(&["run", "typecheck"]).run()?;
    page::bundle()?;
    package::pack()?;
    setup::browser::ensure_chromium()?;
    setup::browser::try_for_firefox();
    npm(&["test"]).run()
}
