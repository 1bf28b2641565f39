//! A header as labelled fields, which each format describes in the same shape.

use super::Slot;
use std::ops::Range;

pub(crate) struct HeaderSection {
    pub title: String,
    pub rows: Vec<HeaderRow>,
}

#[derive(Clone)]
pub(crate) struct HeaderRow {
    pub range: Range<usize>,
    pub label: String,
    pub meaning: String,
    /// A fault of the field itself. A table entry's come from its record's findings.
    pub fault: Option<String>,
    pub slot: Option<Slot>,
    /// Unused, so hidden unless every row is asked for.
    pub empty: bool,
}

impl HeaderRow {
    pub(crate) fn new(offset: usize, length: usize, label: impl Into<String>, meaning: impl Into<String>) -> Self {
        let (label, meaning) = (label.into(), meaning.into());
        Self { range: offset..offset + length, label, meaning, fault: None, slot: None, empty: false }
    }

    /// A stored hash beside the one computed over what it covers.
    pub(crate) fn hash(offset: usize, length: usize, label: impl Into<String>, stored: u64, computed: u64) -> Self {
        let digits = 2 * length;
        let meaning = format!("stored {stored:0digits$x}, computed {computed:0digits$x}");
        let fault = (stored != computed).then(|| "The stored hash does not match.".to_owned());
        Self { fault, ..Self::new(offset, length, label, meaning) }
    }
}
