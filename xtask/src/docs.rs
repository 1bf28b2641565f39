//! The parts of the docs that are generated.

use anyhow::Result;

use crate::process::{Run, cargo, npm};
use crate::wasm::Profile;
use crate::{page, setup};

/// The test that finds the tables stale can also write them.
pub fn write_findings() -> Result<()> {
    cargo(&["test", "--lib", "--all-features", "the_tables_of_findings"]).env("SECTORSCOPE_WRITE_FINDINGS", "1").run()
}

pub fn take_pictures(profile: Profile) -> Result<()> {
    page::build(profile)?;
    setup::browser::ensure_chromium()?;
    npm(&["exec", "--", "playwright", "test", "--config", "www/pictures"]).run()?;
    // The page's own guide shows them.
    page::bundle()
}
