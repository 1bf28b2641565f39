//! Every check, the cheap ones first.

use anyhow::Result;

use crate::process::{Run, cargo, npm};
use crate::wasm::{self, Profile};
use crate::{package, page, setup};

pub fn run(profile: Profile) -> Result<()> {
    setup::rust::ensure_linters()?;
    setup::node::ensure_packages()?;

    cargo(&["fmt", "--all", "--check"]).run()?;
    npm(&["run", "lint"]).run()?;
    cargo(&["clippy", "--workspace", "--all-features", "--all-targets"]).args(["--", "-D", "warnings"]).run()?;
    // Captured output would hide that a corpus test was skipped.
    cargo(&["test", "--workspace", "--all-features", "--", "--nocapture"]).run()?;

    // Each feature must build by itself, and the crate from only the files that it ships.
    cargo(&["clippy", "--no-default-features", "--", "-D", "warnings"]).run()?;
    cargo(&["package", "--allow-dirty", "--package", "sectorscope"]).run()?;

    // The page's types are generated with the bindings.
    wasm::build(profile)?;
    npm(&["run", "typecheck"]).run()?;
    page::bundle()?;
    package::pack()?;
    setup::browser::ensure_chromium()?;
    setup::browser::try_for_firefox();
    npm(&["test"]).run()
}
