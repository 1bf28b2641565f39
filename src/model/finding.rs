use super::{Code, RecordId};
use std::ops::Range;

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
#[cfg_attr(feature = "wasm", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The game loses or refuses data.
    Error,
    /// It loads, but something is wrong.
    Warning,
    /// Harmless.
    Note,
}

/// Something wrong, and the bytes of the file that show it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Fault {
    pub code: Code,
    pub message: String,
    pub range: Range<usize>,
}

impl Code {
    pub(crate) fn at(self, range: Range<usize>, message: impl Into<String>) -> Fault {
        Fault { code: self, message: message.into(), range }
    }
}

/// A fault, with the record that it concerns.
#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub code: Code,
    /// The headline that it is shown under: its own code, unless it follows from a larger fault.
    pub cause: Code,
    pub message: String,
    pub range: Range<usize>,
    pub record: Option<RecordId>,
}

impl Finding {
    pub(crate) fn new(Fault { code, message, range }: Fault, record: Option<RecordId>) -> Self {
        Self { code, cause: code, message, range, record }
    }

    /// Whether it says that the file ends inside a table, or before one.
    pub(crate) fn cuts_a_table(&self) -> bool {
        self.record.is_none() && self.code == Code::Truncated && !self.range.is_empty()
    }
}
