use super::{Registry, name};
use crate::bytes::ByteOrder;
use crate::limits::{Limits, WORK_A_BYTE};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The bytes of one file, with the files that belong to it.
#[derive(Clone)]
pub struct Input {
    pub(crate) path: String,
    pub(crate) bytes: Vec<u8>,
    /// By lower-case file name.
    pub(crate) side_files: BTreeMap<String, Vec<u8>>,
    pub(crate) whole_folder: bool,
    /// The byte order of the console save that it came out of.
    pub(crate) console: Option<ByteOrder>,
    pub(crate) expanded: Vec<u8>,
    /// A split console region as it is stored. `bytes` then holds what it expands to.
    pub(crate) packed: Option<Vec<u8>>,
    /// What its world calls the numbers in it.
    pub(crate) registry: Arc<Registry>,
    pub(crate) limits: Limits,
}

impl Input {
    /// The path is never opened. It gives coordinates and hints, and may be wrong or empty.
    pub fn new(path: impl Into<String>, bytes: Vec<u8>) -> Self {
        Self {
            path: path.into(),
            bytes,
            side_files: BTreeMap::new(),
            whole_folder: false,
            console: None,
            expanded: Vec::new(),
            packed: None,
            registry: Arc::default(),
            limits: Limits::default(),
        }
    }

    /// Adds a file that lies beside this one, such as a `.mcc`, a `.sfe`, one of Paper's `oversized` files or `meta.vxrm`.
    #[must_use]
    pub fn side_file(mut self, name: &str, bytes: Vec<u8>) -> Self {
        self.side_files.insert(name::side_key(name), bytes);
        self
    }

    /// States that every side file that exists was added, so that a missing one is really gone.
    #[must_use]
    pub fn whole_folder(mut self) -> Self {
        self.whole_folder = true;
        self
    }

    /// The path that it was given.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The content of the file.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The work that one pass over its records may take.
    pub(crate) fn verify_budget(&self) -> u64 {
        self.limits.verify_work + WORK_A_BYTE * self.total_bytes() as u64
    }

    /// The work that the scan of its free space may take.
    pub(crate) fn scan_budget(&self) -> u64 {
        self.limits.scan_work + WORK_A_BYTE * self.total_bytes() as u64
    }

    pub(crate) fn total_bytes(&self) -> usize {
        self.bytes.len() + self.expanded.len() + self.side_files.values().map(Vec::len).sum::<usize>()
    }
}
