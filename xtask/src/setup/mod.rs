//! Finding each tool, installing it where we may, and otherwise saying what to install.

mod apt;
pub mod browser;
pub mod node;
pub mod python;
pub mod rust;
