//! Chromium, for the browser tests.

use anyhow::{Context, Result};

use super::apt;
use crate::process::{Run, command, npm};

pub fn ensure_chromium() -> Result<()> {
    if !is_installed() && apt::may_install() {
        apt::install(&["chromium"]).unwrap_or_else(|error| eprintln!("warning: {error:#}"));
    }
    if is_installed() {
        return Ok(());
    }
    npm(&["exec", "--", "playwright", "install", "--no-shell"]).arg("chromium").run().context(
        "the browser tests need Chromium, Chrome or Edge: install one, \
             or set SECTORSCOPE_CHROMIUM to its executable",
    )
}

/// Asks the code that the tests use, so that the two cannot disagree.
fn is_installed() -> bool {
    let script = "import('./www/tooling/chromium.js')\
        .then(({ findChromium }) => process.exit(findChromium() ? 0 : 1))";
    command("node", &["--eval", script]).read().is_some()
}
