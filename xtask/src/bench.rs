//! The benchmark: builds the product and its peers for release, then runs `bench/`.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, absolute};

use anyhow::{Result, ensure};

use crate::options::Options;
use crate::process::{Run, cargo, command, npm};
use crate::wasm::Profile;
use crate::{page, paths, setup};

pub fn run(options: Options) -> Result<()> {
    let file = options.file.map(absolute).transpose()?;
    if let Some(file) = &file {
        ensure!(file.exists(), "{} does not exist", file.display());
    }
    page::build(Profile::Release)?;
    setup::browser::ensure_chromium()?;
    npm(&["ci", "--prefix", "bench", "--include=dev", "--no-audit", "--no-fund"]).run()?;
    npm(&["exec", "--", "tsc", "--project", "bench"]).run()?;

    let program = |target: &Path, name: &str| target.join("release").join(format!("{name}{EXE_SUFFIX}"));
    let peers = paths::target().join("peers");
    cargo(&["build", "--release", "--manifest-path", "bench/native/Cargo.toml", "--target-dir"]).arg(&peers).run()?;
    let mut bench = command("node", &["bench/build/main.js"]);
    bench.arg("--scratch").arg(paths::target().join("bench"));
    bench.arg("--fastanvil").arg(program(&peers, "fastanvil-peer"));
    bench.arg("--limit").arg(program(&peers, "inflate-limit"));
    if !options.without_worlds {
        cargo(&["build", "--release", "--package", "sectorscope"]).run()?;
        bench.arg("--program").arg(program(&paths::target(), "sectorscope"));
    }
    bench.args(file).run()
}
