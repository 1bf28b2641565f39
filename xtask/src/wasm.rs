//! Compiling the core to WebAssembly, and generating its JavaScript bindings.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::paths;
use crate::process::Run;
use crate::setup::rust::{WASM_TARGET, WasmToolchain};

#[derive(Clone, Copy, Default)]
pub enum Profile {
    #[default]
    Release,
    Quick,
}

impl Profile {
    fn name(self) -> &'static str {
        match self {
            Self::Release => "web",
            Self::Quick => "quick",
        }
    }
}

pub fn build(profile: Profile) -> Result<()> {
    let toolchain = WasmToolchain::ensure()?;
    // A directory of its own, so that a long build does not lock out the host's.
    let target_dir = paths::target().join("wasm");
    toolchain
        .cargo("rustc")
        .args(["--lib", "--crate-type", "cdylib", "--no-default-features", "--features", "wasm"])
        .args(["--profile", profile.name()])
        .env("CARGO_TARGET_DIR", &target_dir)
        .env("CARGO_ENCODED_RUSTFLAGS", rustflags(&toolchain, &target_dir).join("\x1f"))
        .run()?;

    let output = target_dir.join(WASM_TARGET).join(profile.name());
    generate_bindings(&output.join("sectorscope.wasm"), profile).context("cannot generate the bindings")
}

fn rustflags(toolchain: &WasmToolchain, target_dir: &Path) -> Vec<String> {
    // Panic messages name source files, and must not publish the builder's directories.
    // Cargo already gives the crate's own files by relative path.
    let library = toolchain.library_source();
    let prefixes = [
        (paths::cargo_home(), "cargo"),
        (fs::canonicalize(&library).ok(), "rust"),
        (Some(library), "rust"),
        (Some(target_dir.to_owned()), "target"),
    ];
    prefixes
        .into_iter()
        .filter_map(|(from, to)| Some(format!("--remap-path-prefix={}={to}", from?.display())))
        .chain(["-Ctarget-feature=+simd128".to_owned()])
        .collect()
}

fn generate_bindings(wasm: &Path, profile: Profile) -> Result<()> {
    Bindgen::new()
        .input_path(wasm)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        // Function names make stack traces readable, but are a large part of the download.
        .remove_name_section(matches!(profile, Profile::Release) && std::env::var_os("SECTORSCOPE_NAMES").is_none())
        .generate(paths::root().join("www").join("pkg"))
}
