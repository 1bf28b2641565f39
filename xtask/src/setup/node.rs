//! Node.js and the npm packages.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::paths;
use crate::process::{Run, command, npm};

/// Vite's minimum.
const OLDEST_NODE: (u32, u32) = (20, 19);

pub fn ensure_packages() -> Result<()> {
    check_version()?;
    let modified = |path| fs::metadata(paths::root().join(path))?.modified();
    // npm writes its hidden lock file last, so an interrupted install does not count.
    match (modified("node_modules/.package-lock.json"), modified("package-lock.json")) {
        (Ok(installed), Ok(locked)) if installed >= locked => Ok(()),
        _ => npm(&["ci", "--include=dev", "--no-audit", "--no-fund"]).run(),
    }
}

fn check_version() -> Result<()> {
    let (major, minor) = OLDEST_NODE;
    let advice = format!("install Node.js {major}.{minor} or later from https://nodejs.org");
    let version = command("node", &["--print", "process.versions.node"])
        .read()
        .with_context(|| format!("Node.js was not found: {advice}"))?;
    let mut numbers = version.split('.').map(|part| part.parse().unwrap_or(0));
    let found = (numbers.next().unwrap_or(0), numbers.next().unwrap_or(0));
    ensure!(found >= OLDEST_NODE, "Node.js {version} is too old: {advice}");
    Ok(())
}
