//! Every check, the cheap ones first.

use anyhow::Result;

use crate::process::{Run, cargo, npm};
use crate::wasm::{self, Profile};
use crate::{page, setup};

pub fn run(profile: Profile) -> Result<()> {
    setup::rust::ensure_linters()?;
    setup::node::ensure_packages()?;

    cargo(&["fmt", "--all", "--check"]).run()?;
    npm(&["run", "lint"]).run()?;
    cargo(&["clippy", "--workspace", "--all-features", "--all-targets"]).args(["--", "-D", "warnings"]).run()?;
    // Captured output would hide that a corpus test was skipped.
    cargo(&["test", "--workspace", "--all-features", "--", "--nocapture"]).run()?;

    // The page's types are generated with the bindings.
    wasm::build(profile)?;
    npm(&["run", "typecheck"]).run()?;
    page::bundle()?;
    setup::browser::ensure_chromium()?;
    npm(&["test"]).run()
}
