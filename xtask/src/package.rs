//! The npm package: the wasm core behind a small typed wrapper.

use std::fs;

use anyhow::{Context, Result};

use crate::paths;
use crate::process::{Run, npm};
use crate::setup;
use crate::wasm::{self, Profile};

/// The generated types that the wrapper exports. The page's own are no promise, so they stay out.
const PUBLIC_TYPES: [&str; 11] = [
    "Codec",
    "Efficiency",
    "Format",
    "Report",
    "ReportFinding",
    "ReportRecord",
    "Severity",
    "Space",
    "UnreadFile",
    "WorldFinding",
    "WorldReport",
];

pub fn build(profile: Profile) -> Result<()> {
    setup::node::ensure_packages()?;
    wasm::build(profile)?;
    pack()
}

/// Writes `target/npm/sectorscope-VERSION.tgz` from the bindings that are already in `www/pkg`.
pub fn pack() -> Result<()> {
    let (root, output) = (paths::root(), paths::target().join("npm"));
    let staged = output.join("package");
    if output.exists() {
        fs::remove_dir_all(&output)?;
    }
    npm(&["exec", "--", "tsc", "--project", "npm", "--outDir"]).arg(&staged).run()?;
    let copies = [
        ("www/pkg/sectorscope.js", "sectorscope.js"),
        ("www/pkg/sectorscope_bg.wasm", "sectorscope_bg.wasm"),
        ("docs/reference/libraries.md", "README.md"),
        ("LICENSE-MIT", "LICENSE-MIT"),
        ("LICENSE-APACHE", "LICENSE-APACHE"),
    ];
    for (from, to) in copies {
        fs::copy(root.join(from), staged.join(to))?;
    }
    let generated = fs::read_to_string(root.join("www/pkg/sectorscope.d.ts"))?;
    let types: Result<Vec<_>> = PUBLIC_TYPES.into_iter().map(|name| declaration(&generated, name)).collect();
    fs::write(staged.join("sectorscope.d.ts"), types?.join("\n\n") + "\n")?;

    let version = version()?;
    let package = fs::read_to_string(root.join("npm/package.json"))?;
    fs::write(staged.join("package.json"), package.replacen('{', &format!("{{\n  \"version\": \"{version}\","), 1))?;
    npm(&["pack", "--silent", "--pack-destination"]).arg(&output).arg(&staged).run()
}

/// That of the crate, which everything that is released shares.
pub fn version() -> Result<String> {
    let manifest = fs::read_to_string(paths::root().join("Cargo.toml"))?;
    let quoted = manifest.lines().find_map(|line| line.strip_prefix("version = "));
    Ok(quoted.context("Cargo.toml has no version")?.trim_matches('"').to_owned())
}

/// Declarations are separated by empty lines, and each starts with its comment.
fn declaration<'a>(generated: &'a str, name: &str) -> Result<&'a str> {
    let heads = [format!("export interface {name} "), format!("export type {name} ")];
    generated
        .split("\n\n")
        .find(|block| heads.iter().any(|head| block.contains(head)))
        .with_context(|| format!("no type {name} was generated"))
}
