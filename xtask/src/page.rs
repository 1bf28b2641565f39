//! Building and serving the page.

use anyhow::Result;

use crate::process::{Run, npm};
use crate::setup;
use crate::wasm::{self, Profile};

pub fn build(profile: Profile) -> Result<()> {
    setup::node::ensure_packages()?;
    wasm::build(profile)?;
    bundle()
}

/// Writes both page builds from the bindings that are already in `www/pkg`.
pub fn bundle() -> Result<()> {
    npm(&["run", "build"]).run()
}

pub fn serve(profile: Profile, port: Option<u16>) -> Result<()> {
    build(profile)?;
    let mut server = npm(&["run", "preview"]);
    if let Some(port) = port {
        server.args(["--", "--strictPort", "--port", &port.to_string()]);
    }
    server.run()
}
