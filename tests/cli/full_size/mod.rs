//! The limits at their real size, which takes gigabytes. Only `cargo xtask test --full` runs these.

mod files;
mod hostile;
mod tasks;
