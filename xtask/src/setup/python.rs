//! The Python packages of the corpus's independent readers, in an environment of their own.

use crate::paths;
use crate::process::{Run, command};

const PACKAGES: [&str; 4] = ["numpy", "lz4", "xxhash", "zstandard"];

/// Does nothing without the corpus. A failure is no fault of the project: the tests then say what they skip.
pub fn try_for_readers() {
    let home = paths::root().join("target").join("python");
    let python = home.join("bin").join("python3").to_string_lossy().into_owned();
    let has_them = || command(&python, &["-c", &format!("import {}", PACKAGES.join(", "))]).read().is_some();
    if std::env::var_os("SECTORSCOPE_CORPUS").is_none() || has_them() {
        return;
    }
    let install = || command(&python, &["-m", "pip", "install", "--quiet"]).args(PACKAGES).run();
    if let Err(error) = command("python3", &["-m", "venv"]).arg(&home).run().and_then(|()| install()) {
        eprintln!("The independent readers cannot be set up, so their comparisons are skipped: {error}");
    }
}
