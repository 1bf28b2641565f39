//! Debian's packages: the way out on machines that can reach no other download.

use anyhow::Result;

use crate::process::{Run, command};

/// We never ask for a password, so only root installs.
pub fn may_install() -> bool {
    command("apt-get", &["--version"]).read().is_some() && command("id", &["-u"]).read().as_deref() == Some("0")
}

pub fn install(packages: &[&str]) -> Result<()> {
    // One unreachable source fails the update, though the others may have all that we need.
    if let Err(error) = command("apt-get", &["update"]).run() {
        eprintln!("warning: {error:#}");
    }
    command("apt-get", &["install", "-y", "--no-install-recommends"])
        .args(packages)
        .env("DEBIAN_FRONTEND", "noninteractive")
        .run()
}
