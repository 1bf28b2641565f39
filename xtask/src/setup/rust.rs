//! Rust's linters, and a toolchain that can build WebAssembly.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::apt;
use crate::process::{Run, cargo, command};

pub const WASM_TARGET: &str = "wasm32-unknown-unknown";

const RUSTUP_TIME_LIMIT: Duration = Duration::from_secs(90);
const DEBIAN_RUSTC: &str = "/usr/bin/rustc";
const DEBIAN_CARGO: &str = "/usr/bin/cargo";
const DEBIAN_PACKAGES: [&str; 3] = ["rustc-web", "cargo-web", "rust-web-src"];
const LIBRARY_SOURCE: &str = "lib/rustlib/src/rust";

pub fn ensure_linters() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if cargo(&[subcommand, "--version"]).read().is_none() {
            rustup(&["component", "add", component])
                .with_context(|| format!("{component} is missing: install it and try again"))?;
        }
    }
    Ok(())
}

pub struct WasmToolchain {
    sysroot: PathBuf,
    kind: Kind,
}

enum Kind {
    /// The toolchain on the PATH, with a compiled standard library for the target.
    Prebuilt,
    /// Debian's, which has to compile the standard library from source.
    Debian { linker: String },
}

impl WasmToolchain {
    /// Prefers what is installed to any download, and rustup to system packages.
    pub fn ensure() -> Result<Self> {
        if let Some(toolchain) = Self::prebuilt().or_else(Self::debian) {
            return Ok(toolchain);
        }
        if let Err(error) = rustup(&["target", "add", WASM_TARGET]) {
            eprintln!("warning: {error:#}");
        }
        if let Some(toolchain) = Self::prebuilt() {
            return Ok(toolchain);
        }
        Self::install_debian().with_context(|| {
            format!(
                "no Rust toolchain here can build WebAssembly.\n\
                 With rustup:  rustup target add {WASM_TARGET}\n\
                 On Debian 12: sudo apt-get install {} lld-N\n\
                 (N is the major LLVM version that `{DEBIAN_RUSTC} -vV` prints)\n\
                 Installing them automatically failed",
                DEBIAN_PACKAGES.join(" ")
            )
        })
    }

    /// A Cargo subcommand that builds for WebAssembly.
    pub fn cargo(&self, subcommand: &str) -> Command {
        let arguments = [subcommand, "--target", WASM_TARGET];
        match &self.kind {
            Kind::Prebuilt => cargo(&arguments),
            Kind::Debian { linker } => {
                let mut cargo = command(DEBIAN_CARGO, &arguments);
                cargo
                    .arg("-Zbuild-std=std,panic_abort")
                    .env("RUSTC", DEBIAN_RUSTC)
                    // Lets a stable compiler accept `-Zbuild-std`.
                    .env("RUSTC_BOOTSTRAP", "1")
                    .env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
                cargo
            }
        }
    }

    /// Where the standard library's source is, if it is installed.
    pub fn library_source(&self) -> PathBuf {
        self.sysroot.join(LIBRARY_SOURCE)
    }

    fn prebuilt() -> Option<Self> {
        let sysroot = sysroot("rustc")?;
        let has_target = sysroot.join("lib/rustlib").join(WASM_TARGET).is_dir();
        has_target.then_some(Self { sysroot, kind: Kind::Prebuilt })
    }

    fn debian() -> Option<Self> {
        let sysroot = sysroot(DEBIAN_RUSTC)?;
        let linker = format!("wasm-ld-{}", debian_llvm_version()?);
        let is_complete = Path::new(DEBIAN_CARGO).exists()
            && sysroot.join(LIBRARY_SOURCE).is_dir()
            && command(&linker, &["--version"]).read().is_some();
        is_complete.then_some(Self { sysroot, kind: Kind::Debian { linker } })
    }

    fn install_debian() -> Result<Self> {
        ensure!(apt::may_install(), "it needs apt-get and root");
        apt::install(&DEBIAN_PACKAGES)?;
        let llvm = debian_llvm_version().context("Debian's rustc names no LLVM version")?;
        apt::install(&[&format!("lld-{llvm}")])?;
        Self::debian().context("Debian's toolchain is still incomplete")
    }
}

fn rustup(arguments: &[&str]) -> Result<()> {
    command("rustup", arguments).run_within(RUSTUP_TIME_LIMIT)
}

fn sysroot(rustc: &str) -> Option<PathBuf> {
    let path = command(rustc, &["--print", "sysroot"]).read()?;
    Some(path.into())
}

fn debian_llvm_version() -> Option<u32> {
    let details = command(DEBIAN_RUSTC, &["-vV"]).read()?;
    let (_, version) = details.split_once("LLVM version: ")?;
    version.split('.').next()?.parse().ok()
}
