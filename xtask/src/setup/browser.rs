//! Chromium and Firefox, for the browser tests.

use anyhow::{Context, Result};

use super::apt;
use crate::process::{Run, command, npm};

pub fn ensure_chromium() -> Result<()> {
    if !is_installed("findChromium") && apt::may_install() {
        apt::install(&["chromium"]).unwrap_or_else(|error| eprintln!("warning: {error:#}"));
    }
    if is_installed("findChromium") {
        return Ok(());
    }
    npm(&["exec", "--", "playwright", "install", "--no-shell"]).arg("chromium").run().context(
        "the browser tests need Chromium, Chrome or Edge: install one, \
             or set SECTORSCOPE_CHROMIUM to its executable",
    )
}

/// Asks the code that the tests use, so that the two cannot disagree.
fn is_installed(finder: &str) -> bool {
    let script =
        format!("import('./www/tooling/browsers.js').then((browsers) => process.exit(browsers.{finder}() ? 0 : 1))");
    command("node", &["--eval", &script]).read().is_some()
}

/// Only a smoke test needs it, and that says so when it is skipped.
pub fn try_for_firefox() {
    if !is_installed("findFirefox") && apt::may_install() {
        apt::install(&["firefox-esr"]).unwrap_or_else(|error| eprintln!("warning: {error:#}"));
    }
}
